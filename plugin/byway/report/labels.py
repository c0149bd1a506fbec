"""Where a node's name goes, so that it covers no other."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Floats

_VIEW = np.array([600, 580])  # The pixels that the network takes in a laptop's window, before any zoom.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)])
_ANCHORS = ("center_left", "center_right", "bottom_center", "top_center",
            "bottom_left", "bottom_right", "top_left", "top_right")  # fmt: skip


class Label(NamedTuple):
    """The point of a label that faces its node, and the pixels to it. So the gap holds in any font."""

    anchor: str
    right: float
    down: float


class LabelPlacer:
    """Gives each label in turn the side of its node on which it covers least."""

    def __init__(self, places: Floats) -> None:
        self._scale = float((_VIEW / np.maximum(np.ptp(places, axis=0), 1e-9)).min())
        self._middle = (places.min(axis=0) + places.max(axis=0)) / 2 * self._scale
        self._taken = np.empty((0, 4))  # Boxes in pixels: centre x and y, half width and half height.

    def avoid(self, places: Floats, radius: float) -> None:
        boxes = np.hstack([places * self._scale, np.full(places.shape, radius)])
        self._taken = np.vstack([self._taken, boxes])

    def place(self, place: Floats, name: str, font_size: int, gap: int, optional: bool) -> Label | None:
        """None for an optional label that has no room."""
        half = np.array([0.31 * len(name) + 0.1, 0.55]) * font_size
        offsets = _SIDES * gap + np.sign(_SIDES) * half
        apart = np.abs((place * self._scale + offsets)[:, None] - self._taken[:, :2])
        shared = np.clip(half + self._taken[:, 2:] - apart, 0, 2 * np.minimum(half, self._taken[:, 2:]))
        outside = np.abs(place * self._scale + offsets - self._middle) + half - 0.53 * _VIEW
        covered = shared.prod(axis=2).sum(axis=1) + 4 * font_size * outside.clip(0).sum(axis=1)
        best = covered.argmin()
        if optional and covered.min() > 20:
            return None
        self._taken = np.vstack([self._taken, np.r_[place * self._scale + offsets[best], half]])
        right, up = (_SIDES[best] * gap).tolist()
        return Label(_ANCHORS[best], right, -up)
