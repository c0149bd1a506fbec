"""The truth that answers are held against: SciPy's Dijkstra on what survives."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import byway

TOLERANCE = 1e-9


@dataclass
class Network:
    """A multigraph on the nodes 0 to n-1. Failures name edges by their positions in these arrays."""

    node_count: int
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None = None
    directed: bool = False

    @classmethod
    def of(cls, edges, node_count=None, directed=False):
        """From rows of (source, target) or (source, target, weight)."""
        columns = list(zip(*edges, strict=True)) or [(), ()]
        sources, targets = np.array(columns[0], np.int64), np.array(columns[1], np.int64)
        weights = np.array(columns[2], float) if len(columns) == 3 else None
        return cls(
            node_count or int(max(sources.max(), targets.max())) + 1, sources, targets, weights, directed
        )

    @property
    def edge_count(self):
        return len(self.sources)

    @property
    def costs(self):
        return np.ones(self.edge_count) if self.weights is None else self.weights

    def graph(self):
        nodes = np.arange(self.node_count)
        return byway.Graph.from_edges(self.sources, self.targets, self.weights, self.directed, nodes=nodes)

    def triples(self, edges):
        """Edge positions as `failed_edges`."""
        costs = self.costs
        return [(int(self.sources[e]), int(self.targets[e]), float(costs[e])) for e in edges]

    def alive(self, failed=(), failed_nodes=()):
        alive = ~(np.isin(self.sources, list(failed_nodes)) | np.isin(self.targets, list(failed_nodes)))
        alive[list(failed)] = False
        return alive

    @cached_property
    def _arcs(self):
        """Every way to travel an edge, as (edge, tail, head), by pair and then by cost."""
        edges, tails, heads = np.arange(self.edge_count), self.sources, self.targets
        if not self.directed:
            edges, tails, heads = np.tile(edges, 2), np.r_[tails, heads], np.r_[heads, tails]
        order = np.lexsort((self.costs[edges], heads, tails))
        return edges[order], tails[order].astype(np.int64), heads[order].astype(np.int32)

    def surviving(self, failed=(), failed_nodes=()):
        """A sparse matrix of each pair's cheapest surviving edge, and those edges' positions by pair."""
        edges, tails, heads = self._arcs
        arcs = np.flatnonzero(self.alive(failed, failed_nodes)[edges])
        arcs = arcs[np.diff(tails[arcs] * self.node_count + heads[arcs], prepend=-1) != 0]
        first = np.r_[0, np.bincount(tails[arcs], minlength=self.node_count).cumsum()].astype(np.int32)
        entries = (self.costs[edges[arcs]], heads[arcs], first)
        return csr_array(entries, shape=(self.node_count,) * 2), edges[arcs]

    def distances(self, sources, failed=(), failed_nodes=()):
        """A row of true distances for each source."""
        rows = dijkstra(self.surviving(failed, failed_nodes)[0], indices=list(sources))
        rows[:, list(failed_nodes)] = np.inf
        rows[np.isin(list(sources), list(failed_nodes))] = np.inf
        return rows

    def distance(self, source, target, failed=(), failed_nodes=()):
        return float(self.distances([source], failed, failed_nodes)[0, target])

    def route(self, source, target, failed=(), failed_nodes=()):
        """The positions of a shortest path's edges: where an adversary strikes next."""
        matrix, edges = self.surviving(failed, failed_nodes)
        _, before = dijkstra(matrix, indices=source, return_predecessors=True)
        route = []
        while (tail := before[target]) >= 0:
            start, stop = matrix.indptr[tail : tail + 2]
            route.append(int(edges[start + np.searchsorted(matrix.indices[start:stop], target)]))
            target = tail
        return route[::-1]

    def check_route(self, route, source, target, failed=(), failed_nodes=()):
        """Asserts that a route is a simple path of surviving edges that is as long as it says."""
        assert (route.nodes[0], route.nodes[-1]) == (source, target)
        assert len(set(route.nodes)) == len(route.nodes)
        assert [edge[:2] for edge in route.edges] == list(zip(route.nodes, route.nodes[1:], strict=False))
        near = self.alive(failed, failed_nodes) & np.isin(self.sources, route.nodes)
        left = Counter(self.triples(np.flatnonzero(near)))
        for u, v, weight in route.edges:
            assert left[u, v, weight] or (not self.directed and left[v, u, weight])
        assert route.distance == pytest.approx(sum(edge[2] for edge in route.edges), rel=TOLERANCE)


def check_answer(answer, truth, stretch=1):
    """Asserts lower_bound <= truth <= distance <= stretch * truth, and that reachability is exact."""
    assert answer.reachable == (truth != math.inf), (answer, truth)
    assert answer.lower_bound <= truth * (1 + TOLERANCE), (answer, truth)
    assert truth * (1 - TOLERANCE) <= answer.distance <= stretch * truth * (1 + TOLERANCE), (answer, truth)
    if stretch == 1 or not answer.reachable:
        assert answer.exact, answer
