"""Exact distances, routes and matrices in an edge table, by searching it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints, offsets_of
from byway.kernels import search
from byway.kernels.edge_table import match_rows
from byway.kernels.jit import entry_point
from byway.kernels.search import Arcs, Scratch
from byway.methods._search.table import EdgeTable, plain
from byway.methods.lookup import Bounds, Failures, Lookup, Path, UnknownEdgeError, View

_STARTS_AT_ONCE = 64
_NONE = np.empty(0, np.int32)


def _arcs_of(edges: EdgeList, weighted: bool) -> Arcs:
    proper = np.flatnonzero(edges.sources != edges.targets).astype(np.int32)
    sources, targets = edges.sources[proper], edges.targets[proper]
    backward = edges.node_count if edges.directed else 0
    runs = np.concatenate([targets + backward, sources])
    order = np.argsort(runs, kind="stable")
    first = offsets_of(np.bincount(runs, minlength=edges.node_count + backward)).astype(np.int32)
    positions = np.tile(proper, 2)[order]
    weights = edges.weights[positions] if weighted else np.empty(0)
    return Arcs(first, np.concatenate([sources, targets])[order], positions, weights, backward)


class Search:
    """An edge table that can be searched. Threads may share it."""

    def __init__(self, table: EdgeTable) -> None:
        self.table = table
        self.weighted = table.edges.weighted
        self.arcs = _arcs_of(table.edges, self.weighted)
        self.idle: list[Scratch] = []

    def without(self, failed: Ints, nodes: Ints) -> "SearchView":
        """The graph less the edges at these distinct positions and these distinct nodes. It costs nothing."""
        return SearchView(self, failed, nodes)

    def borrow(self) -> Scratch:
        """Working space, to be put back in `idle` unless an exception may have left it dirty."""
        try:
            return self.idle.pop()
        except IndexError:
            return Scratch.sized(self.table.edges.node_count, len(self.table.edges), self.weighted)

    @cached_property
    def meet(self) -> Callable[[Arcs, Scratch, Ints, Ints, int, int], tuple[float, int]]:
        meet = search.meet_by_distance if self.weighted else search.meet_by_levels
        return entry_point(meet, self.arcs, Scratch.sized(1, 1, self.weighted), _NONE, _NONE, 0, 0)


class SearchView(View):
    """Exact answers about what survives of an edge table."""

    def __init__(self, graph: Search, failed: Ints, nodes: Ints) -> None:
        self._graph = graph
        self._failed = np.ascontiguousarray(failed, np.int32)
        self._nodes = np.ascontiguousarray(nodes, np.int32)

    def distance(self, source: int, target: int) -> float:
        """Between two different live nodes."""
        scratch = self._graph.borrow()
        distance = self._meet(scratch, source, target)[0]
        self._graph.idle.append(scratch)
        return distance

    def bounds(self, source: int, target: int) -> Bounds:
        distance = self.distance(source, target)
        return distance, distance

    def route(self, source: int, target: int) -> Path | None:
        edges, scratch, path = self._graph.table.edges, self._graph.borrow(), None
        meeting = self._meet(scratch, source, target)[1]
        if meeting >= 0:
            before, after = (
                search.trace(self._graph.arcs, scratch, edges.sources, edges.targets, side, meeting, end)
                for side, end in enumerate((source, target))
            )
            path = path_along(
                edges, source, np.r_[scratch.visited[0, :before][::-1], scratch.visited[1, :after]]
            )
        self._graph.idle.append(scratch)
        return path

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        if len(sources) * len(targets) <= 4 * min(len(sources), len(targets)):
            return super().matrix(sources, targets)
        side = int(len(targets) < len(sources))
        starts, ends = (targets, sources) if side else (sources, targets)
        ends, columns = np.unique(ends.astype(np.int32), return_inverse=True)
        table = np.full((len(starts), len(ends)), np.inf)
        fill = search.table_by_distance if self._graph.weighted else search.table_by_levels
        scratch = self._graph.borrow()
        for row in range(0, len(starts), _STARTS_AT_ONCE):
            rows = slice(row, row + _STARTS_AT_ONCE)
            batch = starts[rows].astype(np.int32)
            fill(self._graph.arcs, scratch, self._failed, self._nodes, side, batch, ends, table[rows])
        self._graph.idle.append(scratch)
        return table[:, columns].T if side else table[:, columns]

    def edges(self) -> EdgeList:
        return self._graph.table.surviving(self._failed, self._nodes)

    def _meet(self, scratch: Scratch, source: int, target: int) -> tuple[float, int]:
        return self._graph.meet(self._graph.arcs, scratch, self._failed, self._nodes, source, target)


class SearchLookup(Lookup):
    """Exact answers for a table that holds the whole graph."""

    def __init__(self, table: EdgeTable) -> None:
        self._graph = Search(table)
        example = _NONE, _NONE, np.empty(0), np.empty(0, np.bool_), _NONE, _NONE
        self._match = entry_point(match_rows, table.rows, *example)

    def without(self, failures: Failures) -> SearchView:
        return self._graph.without(self._graph.table.failed(failures), failures.nodes)

    def bounds(self, source: int, target: int, failures: Failures) -> Bounds:
        graph, scratch = self._graph, self._graph.borrow()
        sources, targets, weights, nodes = plain(failures)
        count, unknown = self._match(
            graph.table.rows, sources, targets, weights, scratch.dead, scratch.failed, _NONE
        )
        if unknown >= 0:
            raise UnknownEdgeError(unknown)
        distance = graph.meet(graph.arcs, scratch, scratch.failed[:count], nodes, source, target)[0]
        graph.idle.append(scratch)
        return distance, distance

    def edges(self) -> EdgeList:
        return self._graph.table.edges


def path_along(edges: EdgeList, source: int, positions: Ints) -> Path:
    """The path that starts at `source` and follows the edges at these positions."""
    steps = np.r_[source, edges.sources[positions] ^ edges.targets[positions]]
    return Path(np.bitwise_xor.accumulate(steps).astype(np.int32), edges.weights[positions])
