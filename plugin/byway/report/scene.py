"""What a report shows: the routes, the failures, and as much of the network as can be drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from byway.analysis import Scenario
from byway.graph import EdgeList, Key, Keys
from byway.graph.arrays import Array, Floats
from byway.index import Index, Route
from byway.report import layout
from byway.report.stretches import LONG_ROUTE, Stretch

MAX_LINKS = 20_000  # More than these are a grey blot, and make the page slow.
MAX_UNPLACED_LINKS = 500  # Without coordinates, more than these are a tangle.
CROWDED = 200  # Among more links than these, one is hard to see without zooming.
_CONTEXT = 8  # A layout measures distances over this many times the links that it draws.


@dataclass(frozen=True)
class Findings:
    """The answers. `critical` ranks the links of the route `after` the failures."""

    source: Key
    target: Key
    failed: Scenario
    before: Route
    after: Route
    critical: list[Stretch]

    @property
    def named_nodes(self) -> list[Key]:
        ends = [end for edge in self.failed.failed_edges for end in edge[:2]]
        routes = [*self.after.nodes, *self.before.nodes]
        return list(dict.fromkeys([self.source, self.target, *ends, *self.failed.failed_nodes, *routes]))


@dataclass(frozen=True)
class Scene:
    """The drawn part of a network, over ordinals of its own. `guessed` nodes had no coordinates."""

    keys: Keys
    edges: EdgeList
    places: Floats
    guessed: int

    def places_of(self, keys: Sequence[Key]) -> Floats:
        return self.places[self.keys.ordinals(keys)]

    def segments(self, edges: Sequence[Sequence[Any]]) -> Floats:
        """A row (x0, y0, x1, y1) for each edge."""
        return self.places_of([end for edge in edges for end in edge[:2]]).reshape(-1, 4)


def scene_of(index: Index, findings: Findings) -> Scene:
    context = edges = index._lookup.edges()
    named = index._keys.ordinals(findings.named_nodes)
    coordinates = index._file.coordinates
    most = MAX_UNPLACED_LINKS if coordinates is None else MAX_LINKS
    count = min(MAX_LINKS, 150 + len(named) * (6 + len(named) // 8))  # A long route needs a wide margin.
    count = max(count, most // 6)
    if len(edges) > max(most, count):
        nearest = _by_nearness(edges, named)
        context, edges = (edges.subset(np.sort(nearest[:size])) for size in (_CONTEXT * count, count))
    nodes = np.union1d(np.r_[edges.sources, edges.targets], named)
    if coordinates is not None and max(index.node_count, index.edge_count) <= MAX_LINKS:
        nodes = np.union1d(nodes, np.flatnonzero(np.isfinite(coordinates).all(axis=1)))
    ends = np.searchsorted(nodes, [edges.sources, edges.targets]).astype(np.int32)
    drawn = EdgeList(len(nodes), ends[0], ends[1], edges.weights, edges.directed)
    placed = None if coordinates is None else layout.by_coordinates(drawn, coordinates[nodes])
    places, guessed = placed or (layout.by_distances(context, nodes), len(nodes))
    return Scene(Keys(index._keys.values[nodes]), drawn, places, guessed)


def close_up(scene: Scene, findings: Findings) -> Floats | None:
    """Two corners around what matters, if it is hard to see in the whole.

    That is the failures and the detour, or else the worst stretch, and all of a short route.
    """
    failed, before, after = findings.failed, findings.before, findings.after
    edges = [*failed.failed_edges, *(set(before.edges) ^ set(after.edges) if after.reachable else ())]
    if not edges and not failed.failed_nodes and findings.critical:
        edges = [*findings.critical[0].edges]
    if len(before.edges) <= LONG_ROUTE:
        edges += [*before.edges, *after.edges]
    places = np.vstack([scene.segments(edges).reshape(-1, 2), scene.places_of(failed.failed_nodes)])
    if len(scene.edges) <= CROWDED or not len(places):
        return None
    low, high, whole = places.min(axis=0), places.max(axis=0), np.ptp(scene.places, axis=0).max()
    if (high - low).max() >= 0.35 * whole:
        return None
    half = np.maximum(0.6 * (high - low), whole / 40)
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


def _by_nearness(edges: EdgeList, named: Array) -> Array:
    """The positions of the links that the named nodes reach, nearest first."""
    away = dijkstra(layout.lengths(edges), indices=named, min_only=True)
    ends = away[edges.sources], away[edges.targets]
    order = np.lexsort((np.minimum(*ends), np.maximum(*ends)))
    return np.asarray(order[np.isfinite(ends[0][order])])
