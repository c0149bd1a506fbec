"""Where a node's name goes, so that it covers no other."""

import numpy as np

from byway.graph.arrays import Floats

_VIEW = np.array([600, 580])  # The pixels that the network takes in a laptop's window, before any zoom.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)])


class LabelPlacer:
    """Gives each label in turn the side of its node on which it covers least."""

    def __init__(self, places: Floats) -> None:
        self._scale = float((_VIEW / np.maximum(np.ptp(places, axis=0), 1e-9)).min())
        self._middle = (places.min(axis=0) + places.max(axis=0)) / 2 * self._scale
        self._taken = np.empty((0, 4))  # Boxes in pixels: centre x and y, half width and half height.

    def avoid(self, places: Floats, radius: float) -> None:
        boxes = np.hstack([places * self._scale, np.full(places.shape, radius)])
        self._taken = np.vstack([self._taken, boxes])

    def offset(self, place: Floats, name: str, font_size: int, gap: int, optional: bool) -> Floats | None:
        """The pixels from a node to its label's centre, or None for an optional one that has no room."""
        half = np.array([0.31 * len(name) + 0.1, 0.55]) * font_size
        offsets = _SIDES * gap + np.sign(_SIDES) * half
        apart = np.abs((place * self._scale + offsets)[:, None] - self._taken[:, :2])
        shared = np.clip(half + self._taken[:, 2:] - apart, 0, 2 * np.minimum(half, self._taken[:, 2:]))
        outside = np.abs(place * self._scale + offsets - self._middle) + half - 0.53 * _VIEW
        covered = shared.prod(axis=2).sum(axis=1) + 4 * font_size * outside.clip(0).sum(axis=1)
        best: Floats = offsets[covered.argmin()]
        if optional and covered.min() > 20:
            return None
        self._taken = np.vstack([self._taken, np.r_[place * self._scale + best, half]])
        return best
