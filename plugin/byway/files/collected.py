"""What a reader gathers on its way to a graph."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from byway.graph import Keys, Links, Network
from byway.graph.arrays import Array, Floats, Ints

_NOT_AN_INTEGER = re.compile(r"^(?!(?:0|-?[1-9][0-9]{0,18})$)", re.MULTILINE)


class Collected:
    """Edges and places, over codes that are given to the ids in the order of their first appearance."""

    def __init__(self, directed: bool = False) -> None:
        self.directed = directed
        self.codes: dict[str, int] = defaultdict(count().__next__)
        self._sources: list[Ints] = [np.empty(0, np.int32)]
        self._targets: list[Ints] = [np.empty(0, np.int32)]
        self._weights: list[Floats] = []
        self._places: list[tuple[Ints, Floats]] = []

    def add_nodes(self, ids: Sequence[str]) -> Ints:
        return np.fromiter(map(self.codes.__getitem__, ids), np.int32, len(ids))

    def add_integers(self, ids: Array) -> Ints:
        """`add_nodes` for ids that are integers in their plain spelling, in an array of any shape."""
        distinct, which = np.unique(ids.astype(np.int64), return_inverse=True)
        return np.asarray(self.add_nodes(list(map(str, distinct.tolist())))[which], np.int32)

    def add_edges(self, sources: Ints, targets: Ints, weights: Floats | None) -> None:
        self._sources.append(sources)
        self._targets.append(targets)
        if weights is not None:
            self._weights.append(weights)

    def add_places(self, nodes: Ints, x: Floats, y: Floats) -> None:
        placed = np.isfinite(x) & np.isfinite(y)
        if placed.any():
            self._places.append((nodes[placed], np.column_stack([x, y])[placed]))

    def keys(self) -> Array:
        """The key of each code: integers if every id is one in its plain spelling, and otherwise strings."""
        ids = list(self.codes)
        if not _NOT_AN_INTEGER.search("\n".join(ids)):
            try:
                return np.fromiter(map(int, ids), np.int64, len(ids))
            except (OverflowError, ValueError):
                pass
        return np.array(ids, object)

    def graph(self) -> Network:
        keys, (ordinals,) = Keys.number(self.keys())
        coordinates = None
        if self._places:
            coordinates = np.full((len(keys), 2), np.nan)
            for nodes, places in self._places:
                coordinates[ordinals[nodes]] = places
        sources, targets = ordinals[np.concatenate(self._sources)], ordinals[np.concatenate(self._targets)]
        weights = np.concatenate(self._weights) if self._weights else np.ones(len(sources))
        return Network(
            keys, Links(sources, targets, weights, self.directed), bool(self._weights), coordinates
        )
