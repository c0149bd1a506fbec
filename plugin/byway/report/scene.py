"""As much of a network as a page can draw, and where."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.sparse.csgraph import dijkstra

from byway.graph import EdgeList, Key, Keys
from byway.graph.arrays import Array, Floats
from byway.index import Index
from byway.report import layout

MAX_LINKS = 20_000  # More than these are a grey blot, and make the page slow.
MAX_UNPLACED_LINKS = 500  # Without coordinates, more than these are a tangle.
CROWDED = 200  # Among more links than these, one is hard to see without zooming.
_CONTEXT = 8  # A layout measures distances over this many times the links that it draws.


@dataclass(frozen=True)
class Scene:
    """The drawn part of a network, over ordinals of its own. `guessed` nodes had no coordinates."""

    keys: Keys
    edges: EdgeList
    places: Floats
    guessed: int
    partial: bool
    squeeze: float | None  # from a coordinate x to its place, where the places come from coordinates

    @classmethod
    def of(cls, index: Index, edges: EdgeList, nodes: Array, context: EdgeList, partial: bool) -> Self:
        """These edges, in their order, and these nodes. A layout measures distances along `context`."""
        coordinates = index._file.coordinates
        nodes = np.union1d(np.r_[edges.sources, edges.targets], nodes)
        if coordinates is not None and max(index.node_count, index.edge_count) <= MAX_LINKS:
            nodes = np.union1d(nodes, np.flatnonzero(np.isfinite(coordinates).all(axis=1)))
        ends = np.searchsorted(nodes, [edges.sources, edges.targets]).astype(np.int32)
        drawn = EdgeList(len(nodes), ends[0], ends[1], edges.weights, edges.directed)
        keys = Keys(index._keys.values[nodes])
        if coordinates is not None and (placed := layout.by_coordinates(drawn, coordinates[nodes])):
            return cls(keys, drawn, *placed, partial, layout.squeeze(coordinates[nodes]))
        return cls(keys, drawn, layout.by_distances(context, nodes), len(nodes), partial, None)

    @classmethod
    def around(cls, index: Index, named: Sequence[Key]) -> Self:
        """The whole network, or if that is too large the surroundings of these nodes."""
        edges, nodes = index._lookup.edges(), index._keys.ordinals(named)
        most = MAX_UNPLACED_LINKS if index._file.coordinates is None else MAX_LINKS
        count = min(MAX_LINKS, 150 + len(nodes) * (6 + len(nodes) // 8))  # A long route needs a wide margin.
        count = max(count, most // 6)
        if len(edges) <= max(most, count):
            return cls.of(index, edges, nodes, edges, partial=False)
        nearest = by_nearness(edges, nodes)
        context, edges = (edges.subset(np.sort(nearest[:size])) for size in (_CONTEXT * count, count))
        return cls.of(index, edges, nodes, context, partial=True)

    def places_of(self, keys: Sequence[Key]) -> Floats:
        return self.places[self.keys.ordinals(keys)]

    def segments(self, edges: Sequence[Sequence[Any]]) -> Floats:
        """A row (x0, y0, x1, y1) for each edge."""
        return self.places_of([end for edge in edges for end in edge[:2]]).reshape(-1, 4)

    def window(self, edges: Sequence[Sequence[Any]], nodes: Sequence[Key]) -> Floats | None:
        """Two corners around these, if they are hard to see in the whole."""
        places = np.vstack([self.segments(edges).reshape(-1, 2), self.places_of(nodes)])
        if len(self.edges) <= CROWDED or not len(places):
            return None
        low, high, whole = places.min(axis=0), places.max(axis=0), np.ptp(self.places, axis=0).max()
        if (high - low).max() >= 0.35 * whole:
            return None
        half = np.maximum(0.6 * (high - low), whole / 40)
        return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


def by_nearness(edges: EdgeList, named: Array) -> Array:
    """The positions of the links that the named nodes reach, nearest first."""
    away = dijkstra(layout.lengths(edges), indices=named, min_only=True)
    ends = away[edges.sources], away[edges.targets]
    order = np.lexsort((np.minimum(*ends), np.maximum(*ends)))
    return np.asarray(order[np.isfinite(ends[0][order])])
