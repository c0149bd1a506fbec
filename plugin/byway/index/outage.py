"""Many questions under one set of changes."""

import math
import threading
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import EdgeList, Key, Keys
from byway.graph.arrays import Floats, Ints
from byway.index import reaching, rounding
from byway.index.answers import Affected, Answer, CriticalLink, Edge, Reach, Route
from byway.index.changes import checked_flag, checked_limit
from byway.index.failures import reworded
from byway.index.resolving import EdgeChanges, LinkChanges, Resolved
from byway.methods.lookup import NO_FAILURES, Bounds, Path, Reached, UnknownEdgeError, View

if TYPE_CHECKING:
    from byway.index.local import Index

T = TypeVar("T")

_NO_ROUTE = (math.inf, math.inf)


class Outage:
    """An index with changes applied, from `Index.without`. Threads may share it, and take turns."""

    def __init__(self, index: "Index", changes: Resolved) -> None:
        self._index = index
        self._keys = index._keys
        self._changes = changes
        self._failures = failures = changes.failures
        self._down = set(failures.nodes.tolist())
        self._turn = threading.Lock()
        lookup, additions = index._lookup, changes.additions
        self._view: View = (
            self._ask(lookup.without, failures)
            if additions is None
            else self._ask(lookup.changed, failures, additions)
        )

    def distance(self, source: Key, target: Key, *, limit: float | None = None) -> Answer:
        """Beyond `limit` the search stops, and the answer is unreachable."""
        start, end = self._keys.ordinal(source), self._keys.ordinal(target)
        if limit is not None or start == end or self._down:
            lower_bound, distance = self._bounds(start, end, checked_limit(limit))
            return Answer(distance, lower_bound)
        try:  # `_ask`, whose call would be a tenth of the usual question
            with self._turn:
                lower_bound, distance = self._view.bounds(start, end)
        except UnknownEdgeError as error:
            raise reworded(error, self._keys, self._failures) from None
        return Answer(distance, lower_bound)

    def distances(self, sources: Iterable[Key], targets: Iterable[Key]) -> Floats:
        """The `distance` from `sources[i]` to `targets[i]`, for every i."""
        starts, ends = self._keys.ordinals(sources), self._keys.ordinals(targets)
        if len(starts) != len(ends):
            raise BywayError(f"There are {len(starts)} sources but {len(ends)} targets. Or use `matrix`.")
        alive = self._alive(starts) & self._alive(ends)
        distances, asked = np.where(alive, 0.0, np.inf), alive & (starts != ends)
        starts, ends = starts[asked], ends[asked]
        if self._changes.additions is None:
            distances[asked] = self._index._lookup.distances(starts, ends, self._failures)
        else:
            distances[asked] = [bounds[1] for bounds in map(self._bounds, starts.tolist(), ends.tolist())]
        return distances

    def route(
        self, source: Key, target: Key, *, via: Iterable[Key] | None = None, limit: float | None = None
    ) -> Route:
        """A shortest path, which passes the nodes of `via` in order. One beyond `limit` is unreachable."""
        between = [] if via is None else self._keys.ordinals(via).tolist()
        legs = list(pairwise([self._keys.ordinal(source), *between, self._keys.ordinal(target)]))
        if (most := checked_limit(limit)) < math.inf:
            bounds = [self._bounds(*leg, most) for leg in legs]
            if not reaching.within((sum(b[0] for b in bounds), sum(b[1] for b in bounds)), most):
                return Route(math.inf, [], [])
        paths = [path for leg in legs if (path := self._path(*leg)) is not None]
        if len(paths) < len(legs):
            return Route(math.inf, [], [])
        nodes = np.concatenate([paths[0].nodes[:1], *(path.nodes[1:] for path in paths)])
        return self._named(Path(nodes, np.concatenate([path.weights for path in paths])))

    def matrix(self, sources: Iterable[Key], targets: Iterable[Key]) -> Floats:
        """The `distance` from each source (a row) to each target (a column)."""
        starts, ends = self._keys.ordinals(sources), self._keys.ordinals(targets)
        rows, columns = self._alive(starts), self._alive(ends)
        distances = np.full((len(starts), len(ends)), np.inf)
        if rows.any() and columns.any():
            live = self._ask(self._view.matrix, starts[rows], ends[columns])
            live[starts[rows, None] == ends[columns]] = 0
            distances[np.ix_(rows, columns)] = live
        return distances

    def critical(self, source: Key, target: Key) -> list[CriticalLink]:
        """Every link of the route, by the detour that its failure causes: disconnections first.

        Equal detours keep the route's order. The list is empty when there is no route.
        """
        if self._index.stretch != 1:
            raise _needs_exact("Ranking links")
        start, end = self._keys.ordinal(source), self._keys.ordinal(target)
        if (path := self._path(start, end)) is None:
            return []
        route, links = self._named(path), []
        for edge, link, hop in zip(route.edges, route.links, pairwise(path.nodes.tolist()), strict=True):
            changes = self._changes.also_failing(*hop, edge[2])
            if changes.additions is None:
                distance = self._index._lookup.bounds(start, end, changes.failures)[1]
            else:
                distance = Outage(self._index, changes)._bounds(start, end)[1]
            detour = distance - route.distance
            if rounding.is_close(route.distance, distance):
                detour = Outage(self._index, changes)._detour(route)
                distance = route.distance + detour
            links.append(CriticalLink(edge, distance, detour, link))
        return sorted(links, key=lambda link: -link.detour)

    def reach(self, sources: Iterable[Key], *, limit: float | None = None, towards: bool = False) -> Reach:
        """Every node within `limit` of the nearest source: on the way from it, or with `towards` to it."""
        starts = self._distinct(self._keys.ordinals(sources))
        nodes, distances, nearest = self._reached(
            starts, checked_limit(limit), checked_flag(towards, "towards")
        )
        keys = self._keys.take(starts)
        named = np.full(len(nodes), keys[0], keys.dtype) if len(keys) == 1 else keys.take(nearest)
        return Reach(self._keys.take(nodes), distances, named)

    def affected(self, sources: Iterable[Key], *, towards: bool = False) -> Affected:
        """The nodes whose distance from the nearest source changes: those cut off, then by largest change."""
        index, towards = self._index, checked_flag(towards, "towards")
        if index.method != "exact":
            raise _needs_exact("`affected`")
        named = self._keys.ordinals(sources)
        before, after = (
            outage._ask(outage._view.all_distances, outage._distinct(named), towards)
            for outage in (Outage(index, EdgeChanges(NO_FAILURES, index.directed)), self)
        )
        decimals, additions = index._decimals, self._changes.additions
        if decimals is not None and additions is not None:
            more = rounding.decimals_of(additions.weights)
            decimals = None if more is None else max(decimals, more)
        nodes = reaching.changed_nodes(before, after, decimals)
        return Affected(self._keys.values[nodes], before[nodes], after[nodes])

    def edges(self) -> list[Edge]:
        """The surviving edges that the index holds or recovers, as (source, target, weight)."""
        return keyed_edges(self._keys, self._ask(self._view.edges))

    def __reduce__(self) -> tuple[Any, ...]:
        """A table of links is large, and the other process can make its own from the index."""
        changes = self._changes
        if isinstance(changes, LinkChanges):
            return _with_table, (self._index, changes.nodes, changes.failed, changes.weights, changes.added)
        return Outage, (self._index, changes)

    def _alive(self, nodes: Ints) -> Any:
        return ~np.isin(nodes, self._failures.nodes) if self._down else np.ones(len(nodes), np.bool_)

    def _distinct(self, nodes: Ints) -> Ints:
        """The live ones, each once, in their order."""
        return np.array([node for node in dict.fromkeys(nodes.tolist()) if node not in self._down], np.int32)

    def _bounds(self, start: int, end: int, limit: float = math.inf) -> Bounds:
        if start in self._down or end in self._down:
            return _NO_ROUTE
        if start == end:
            return 0.0, 0.0
        if limit == math.inf:
            bounds: Bounds = self._ask(self._view.bounds, start, end)
            return bounds
        bounds = self._ask(self._view.bounds_within, start, end, limit)
        return bounds if reaching.within(bounds, limit) else _NO_ROUTE

    def _path(self, start: int, end: int) -> Path | None:
        if start in self._down or end in self._down:
            return None
        if start == end:
            return Path(np.array([start], np.int32), np.empty(0))
        return self._ask(self._view.route, start, end)

    def _named(self, path: Path) -> Route:
        nodes, weights, ordinals = self._keys.at(path.nodes), path.weights.tolist(), path.nodes.tolist()
        links: list[Any] = [None] * len(weights)
        if isinstance(changes := self._changes, LinkChanges) and changes.table.links.ids is not None:
            links = list(map(changes.link_on, ordinals, ordinals[1:], weights))
        return Route(math.fsum(weights), nodes, list(zip(nodes, nodes[1:], weights, strict=False)), links)

    def _detour(self, before: Route) -> float:
        """Exactly how much longer the way between the ends of this route has become, if it has."""
        after = self._path(self._keys.ordinal(before.nodes[0]), self._keys.ordinal(before.nodes[-1]))
        if after is None:
            return math.inf
        return max(0.0, rounding.exact_detour((edge[2] for edge in before.edges), after.weights.tolist()))

    def _reached(self, sources: Ints, limit: float, towards: bool) -> Reached:
        index = self._index
        if not len(sources):
            return Reached(sources, np.empty(0), sources)
        if index.method == "exact":
            return self._ask(self._view.reach, sources, limit, towards)
        nodes = np.delete(np.arange(index.node_count, dtype=np.int32), self._failures.nodes)
        return self._ask(
            reaching.reach_by_bounds, self._view, sources, nodes, limit, index.stretch or math.inf
        )

    def _ask(self, question: Callable[..., T], *arguments: Any) -> T:
        try:
            with self._turn:
                return question(*arguments)
        except UnknownEdgeError as error:
            raise reworded(error, self._keys, self._failures) from None


def keyed_edges(keys: Keys, edges: EdgeList) -> list[Edge]:
    return list(zip(keys.at(edges.sources), keys.at(edges.targets), edges.weights.tolist(), strict=True))


def _with_table(index: "Index", *changes: Any) -> Outage:
    return Outage(index, LinkChanges(index._table, *changes))


def _needs_exact(subject: str) -> BywayError:
    return BywayError(
        f"{subject} needs exact distances. Build an index with method='exact'.", code=Code.UNSUPPORTED
    )
