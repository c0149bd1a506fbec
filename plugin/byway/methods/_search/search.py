"""Exact answers about an edge table, by searching it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import entry_point
from byway.methods._search.arcs import NO_ARCS, Arcs, Scratch
from byway.methods._search.bidirectional import distance_without, list_path, meet, meet_all
from byway.methods._search.one_to_many import spread, table_by_distance, table_by_levels
from byway.methods._search.table import EdgeTable
from byway.methods.lookup import (
    NO_FAILURES,
    Additions,
    Bounds,
    Failures,
    Lookup,
    Path,
    Reached,
    UnknownEdgeError,
    View,
)

_STARTS_AT_ONCE = 64
_PAIRS_AT_ONCE = 256
_NONE = np.empty(0, np.int32)
_NOTHING_REACHED = Reached(_NONE, np.empty(0), _NONE)


class Search:
    """An edge table that can be searched. Threads may share it."""

    def __init__(self, table: EdgeTable) -> None:
        self.table = table
        self.weighted = table.edges.weighted
        self.arcs = Arcs.of(table.edges, self.weighted)
        self.idle: list[Scratch] = []

    def without(self, failed: Ints, nodes: Ints) -> "SearchView":
        """The graph less the edges at these distinct positions and these distinct nodes. It costs nothing."""
        return SearchView(self, failed, nodes)

    def borrow(self, room: int = 0) -> Scratch:
        """Working space with room for so many added arcs.

        It is to be put back in `idle`, unless an exception may have left it dirty.
        """
        try:
            if (scratch := self.idle.pop()).room >= room:
                return scratch
        except IndexError:
            pass
        return Scratch.sized(self.table.edges, 2 * room)

    @cached_property
    def meet(self) -> Callable[[Arcs, Arcs, Scratch, Ints, Ints, int, int, float], tuple[float, int]]:
        self.idle.append(scratch := self.borrow())
        return entry_point(meet, self.arcs, NO_ARCS, scratch, _NONE, _NONE, 0, 0, inf)


class SearchView(View):
    """Exact answers about what survives of an edge table, and the edges that are added to it."""

    def __init__(self, graph: Search, failed: Ints, nodes: Ints, additions: Additions | None = None) -> None:
        self._graph = graph
        self._failures = np.ascontiguousarray(failed, np.int32), np.ascontiguousarray(nodes, np.int32)
        self._additions = additions
        self._added = NO_ARCS if additions is None else Arcs.added(graph.table.edges, additions)
        self._room = len(self._added.heads)
        self._weighted = graph.weighted or self._room > 0

    def distance(self, source: int, target: int) -> float:
        """Between two different live nodes."""
        return self.bounds_within(source, target, inf)[1]

    def bounds(self, source: int, target: int) -> Bounds:
        return self.bounds_within(source, target, inf)

    def bounds_within(self, source: int, target: int, limit: float) -> Bounds:
        graph, scratch = self._graph, self._graph.borrow(self._room)
        distance = graph.meet(graph.arcs, self._added, scratch, *self._failures, source, target, limit)[0]
        graph.idle.append(scratch)
        return distance, distance

    def distances(self, sources: Ints, targets: Ints) -> Floats:
        scratch, lengths = self._graph.borrow(self._room), np.empty(len(sources))
        for starts, ends, out in in_batches(sources, targets, lengths, _PAIRS_AT_ONCE):
            meet_all(self._graph.arcs, self._added, scratch, *self._failures, starts, ends, out)
        self._graph.idle.append(scratch)
        return lengths

    def route(self, source: int, target: int) -> Path | None:
        graph, scratch, path = self._graph, self._graph.borrow(self._room), None
        meeting = graph.meet(graph.arcs, self._added, scratch, *self._failures, source, target, inf)[1]
        if meeting >= 0:
            before = scratch.visited[0, : list_path(scratch, 0, meeting, int(source))][::-1]
            after = scratch.visited[1, : list_path(scratch, 1, meeting, int(target))]
            nodes = np.r_[source, before, after[1:], [target] * bool(len(after))].astype(np.int32)
            weights = np.r_[scratch.parent_weights[0, before], scratch.parent_weights[1, after]]
            path = Path(nodes, weights if self._weighted else np.ones(len(weights)))
        graph.idle.append(scratch)
        return path

    def reach(self, sources: Ints, limit: float, towards: bool) -> Reached:
        return self._spread(_NOTHING_REACHED, NO_ARCS, sources, limit, towards)

    def improved(
        self, reached: Reached, sources: Ints, unused: Additions, limit: float, towards: bool
    ) -> Reached:
        """`reach`, given its answer without some of the additions. What they do not improve is kept."""
        return self._spread(reached, Arcs.added(self._graph.table.edges, unused), sources, limit, towards)

    def all_distances(self, sources: Ints, towards: bool) -> Floats:
        return by_ordinal(self.reach(sources, inf, towards), self._graph.table.edges.node_count)

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        if len(sources) * len(targets) <= 4 * min(len(sources), len(targets)):
            return super().matrix(sources, targets)
        side = int(len(targets) < len(sources))
        starts, ends = (targets, sources) if side else (sources, targets)
        ends, columns = np.unique(ends.astype(np.int32), return_inverse=True)
        table = np.full((len(starts), len(ends)), inf)
        arcs, scratch = self._graph.arcs, self._graph.borrow(self._room)
        for row in range(0, len(starts), _STARTS_AT_ONCE):
            rows = slice(row, row + _STARTS_AT_ONCE)
            question = *self._failures, side, starts[rows].astype(np.int32), ends, table[rows]
            if self._weighted:
                table_by_distance(arcs, self._added, scratch, *question)
            else:
                table_by_levels(arcs, scratch, *question)
        self._graph.idle.append(scratch)
        return table[:, columns].T if side else table[:, columns]

    def edges(self) -> EdgeList:
        return changed_edges(self._graph.table, *self._failures, self._additions)

    def _spread(self, known: Reached, unused: Arcs, sources: Ints, limit: float, towards: bool) -> Reached:
        scratch, count = self._graph.borrow(self._room), len(known.nodes)
        visited, distances = scratch.visited[0], scratch.distances[0]
        visited[:count], distances[known.nodes], scratch.nearest[known.nodes] = known
        arcs, side, starts = self._graph.arcs, int(towards), np.ascontiguousarray(sources, np.int32)
        count = spread(arcs, self._added, unused, scratch, *self._failures, side, starts, count, float(limit))
        nodes = visited[:count].copy()
        reached = Reached(nodes, distances[nodes], scratch.nearest[nodes])
        distances[nodes] = inf
        self._graph.idle.append(scratch)
        return reached


class SearchLookup(Lookup):
    """Exact answers for a table that holds the whole graph."""

    def __init__(self, table: EdgeTable) -> None:
        self._graph = Search(table)

    @cached_property
    def _distance(self) -> Callable[..., float]:
        graph = self._graph
        graph.idle.append(scratch := graph.borrow())
        example = graph.table.rows, *NO_FAILURES, 0, 0
        return entry_point(distance_without, graph.arcs, NO_ARCS, scratch, *example)

    def without(self, failures: Failures) -> SearchView:
        return self._graph.without(self._graph.table.failed(failures), failures.nodes)

    def changed(self, failures: Failures, additions: Additions) -> SearchView:
        return SearchView(self._graph, self._graph.table.failed(failures), failures.nodes, additions)

    def bounds(self, source: int, target: int, failures: Failures) -> Bounds:
        graph, scratch = self._graph, self._graph.borrow()
        triples, nodes = failures
        distance = self._distance(
            graph.arcs, NO_ARCS, scratch, graph.table.rows, triples, nodes, source, target
        )
        graph.idle.append(scratch)
        if distance < 0:
            raise UnknownEdgeError(-1 - int(distance))
        return distance, distance

    def distances(self, sources: Ints, targets: Ints, failures: Failures) -> Floats:
        return self.without(failures).distances(sources, targets)

    def edges(self) -> EdgeList:
        return self._graph.table.edges


def changed_edges(table: EdgeTable, failed: Ints, nodes: Ints, additions: Additions | None) -> EdgeList:
    """The table's edges but those at these positions, and the additions, less all that touch these nodes."""
    edges = table.surviving(failed, nodes)
    if additions is None:
        return edges
    alive = ~(np.isin(additions.sources, nodes) | np.isin(additions.targets, nodes))
    sources = np.r_[edges.sources, additions.sources[alive]]
    targets = np.r_[edges.targets, additions.targets[alive]]
    weights = np.r_[edges.weights, additions.weights[alive]]
    return replace(
        EdgeList.sorted(edges.node_count, sources, targets, weights, edges.directed),
        terminals=edges.terminals,
    )


def by_ordinal(reached: Reached, node_count: int) -> Floats:
    distances = np.full(node_count, inf)
    distances[reached.nodes] = reached.distances
    return distances


def in_batches(sources: Ints, targets: Ints, out: Floats, size: int) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Pairs and the room for their answers, in parts between which Python can take an interrupt."""
    sources, targets = np.ascontiguousarray(sources, np.int32), np.ascontiguousarray(targets, np.int32)
    for start in range(0, len(out), size):
        yield sources[start : start + size], targets[start : start + size], out[start : start + size]
