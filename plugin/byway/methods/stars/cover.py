"""Chooses stars, until each edge is covered by enough of them or is not worth covering.

The choice is greedy and aims at the fewest bytes. Where that fails, `joint` chooses the stars together.
An edge counts as covered by `cover_credit` alone.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Bools, Longs
from byway.methods._clusters.certificate import Tier
from byway.methods._clusters.cluster import EDGE_BYTES, Cluster, Star, stored_bytes
from byway.methods._clusters.decomposition import LEAST_DEGREE, cores
from byway.methods._clusters.subgraph import Subgraph
from byway.methods.stars.certificate import (
    NEAR_HOPS,
    TWO_HOP_HOPS,
    certify_one_hop,
    certify_two_hop,
    tolerance_for,
)
from byway.methods.stars.joint import joint_cover

_COVERS = (1, 2, 3, 4, 6, 9)  # A star's tolerance is such that so many stars like it cover an edge.
_PARTIAL_WORTH = (0.0, 0.6)  # Of a step toward a cover that may never be completed. Each is tried.
_PATIENCE = 48  # Roots in a row that yield no star.
_ENOUGH = 0.5  # Stars that are chosen one by one are kept if they cover this share of the edges.
_HOPELESS_COVERS = 4  # They do not where edges need this many covers, and on a large graph are slow to fail.
_LARGE = 100_000


class _Candidate(NamedTuple):
    score: float
    cost: int
    graph: Subgraph  # Its nodes are local nodes of the whole graph.
    edges: Longs
    tier: Tier
    star: Star


def cover_by_stars(graph: Subgraph, faults: int, hops: int) -> tuple[list[Cluster], Subgraph]:
    """Stars with different roots, in order, and the edges that they do not cover."""
    joint = joint_cover(graph, faults, hops)
    if joint and joint.covers >= _HOPELESS_COVERS and graph.edge_count > _LARGE:
        return joint.clusters()
    attempts = [_Covering(graph, faults, hops, worth).run() for worth in _PARTIAL_WORTH]
    saving, clusters, rest = max(attempts, key=lambda attempt: attempt[0])
    if joint and joint.saving > saving and rest.edge_count > (1 - _ENOUGH) * graph.edge_count:
        return joint.clusters()
    return clusters, rest


class _Covering:
    """An edge is open until its credit exceeds the faults. A star takes every open edge that fits it."""

    def __init__(self, graph: Subgraph, faults: int, hops: int, partial_worth: float) -> None:
        self._graph, self._faults, self._hops, self._partial_worth = graph, faults, hops, partial_worth
        tails = np.repeat(np.arange(graph.size), graph.degrees)
        keys = np.minimum(tails, graph.heads) * graph.size + np.maximum(tails, graph.heads)
        self._edge_at = np.unique(keys, return_inverse=True)[1]
        self._credit = np.zeros(graph.edge_count, np.int64)
        self._stars = np.zeros(graph.edge_count, np.int64)
        covers = _COVERS if partial_worth else (1,)
        self._tolerances = sorted({tolerance_for(count, faults) for count in covers})

    def run(self) -> tuple[int, list[Cluster], Subgraph]:
        """The bytes saved, with the stars and the open edges, at the point where most were saved."""
        graph, savings = self._graph, [0]
        clusters: list[Cluster] = []
        open_degrees = graph.degrees  # Negative once a node has been tried as a root.
        covered_by = np.full(graph.edge_count, graph.size)
        misses = 0
        while misses < _PATIENCE and self._hops >= NEAR_HOPS:
            root = int(open_degrees.argmax())
            if open_degrees[root] < max(LEAST_DEGREE, self._tolerances[0] + 1):
                break
            open_degrees[root] = -1
            best = max(self._candidates(root), key=lambda candidate: candidate.score, default=None)
            if best is None or best.score <= 0:
                misses += 1
                continue
            self._credit[best.edges] += self._gains(best.edges, best.star.tolerance)
            self._stars[best.edges] += 1
            closed = best.edges[self._credit[best.edges] > self._faults]
            covered_by[closed] = len(clusters)
            members = best.graph.nodes
            entries, rows = self._entries(members)
            np.subtract.at(
                open_degrees, members[rows[covered_by[self._edge_at[entries]] == len(clusters)]], 1
            )
            star = best.star._replace(root=int(graph.nodes[root]))
            named = best.graph._replace(nodes=graph.nodes[members])
            clusters.append(Cluster.of(named, (best.tier,), self._faults, star=star))
            savings.append(savings[-1] + EDGE_BYTES * len(closed) - best.cost)
            misses = 0
        count = int(np.argmax(savings))
        return savings[count], clusters[:count], graph.keeping((covered_by >= count)[self._edge_at])

    def _candidates(self, root: int) -> Iterator[_Candidate]:
        graph = self._graph
        layers = np.full(graph.size, 2, np.int8)
        entries, _ = self._entries(np.array([root]))
        inner = graph.heads[entries[self._credit[self._edge_at[entries]] <= self._faults]]
        layers[inner], layers[root] = 1, 0
        entries, rows = self._entries(inner)
        tails, heads, edges = inner[rows], graph.heads[entries], self._edge_at[entries]
        is_open, beyond = self._credit[edges] <= self._faults, layers[heads]
        shapes = [(beyond == 0) | ((beyond == 1) & (tails < heads))]
        if self._hops >= TWO_HOP_HOPS:
            shapes.append(beyond != 1)
        for shape in shapes:
            chosen = shape & is_open
            yield from self._cores(root, layers == 2, tails[chosen], heads[chosen], edges[chosen])

    def _cores(
        self, root: int, outer: Bools, tails: Array, heads: Array, edges: Longs
    ) -> Iterator[_Candidate]:
        """A star's cores are stars too: the root has an edge to all that is left of the first layer."""
        size = 0
        for _, core in cores(Subgraph.of(self._graph.size, tails, heads)):
            if core.size == size:
                continue
            size = core.size
            stays = np.zeros(self._graph.size, np.bool_)
            stays[core.nodes] = True
            within = stays[tails] & stays[heads]
            tails, heads, edges = tails[within], heads[within], edges[within]
            degrees, is_outer = core.degrees, outer[core.nodes]
            first, second = np.sort(degrees[~is_outer & (core.nodes != root)]), np.sort(degrees[is_outer])
            for tolerance in self._tolerances:
                if tolerance >= len(first):  # A failed root must have lost more than it tolerates.
                    break
                tier = (
                    certify_two_hop(first, second, tolerance, self._faults)
                    if len(second)
                    else certify_one_hop(first, tolerance, self._faults, self._hops)
                )
                if tier and (cost := stored_bytes(degrees, tier.threshold, self._faults)) < EDGE_BYTES * len(
                    edges
                ):
                    before = self._credit[edges]
                    gained = self._worth(before + self._gains(edges, tolerance)) - self._worth(before)
                    star = Star(root, tolerance, is_outer)
                    yield _Candidate(EDGE_BYTES * gained - cost, cost, core, edges, tier, star)

    def _gains(self, edges: Longs, tolerance: int) -> Longs:
        """`cover_credit` for each of these edges."""
        return np.maximum(tolerance + 1 - self._stars[edges], 0)

    def _worth(self, credits: Longs) -> float:
        """In covered edges."""
        covered = credits > self._faults
        return int(covered.sum()) + self._partial_worth * int(credits[~covered].sum()) / (self._faults + 1)

    def _entries(self, nodes: Array) -> tuple[Longs, Longs]:
        """The positions in `heads` of these nodes' neighbours, and for each which of the nodes has it."""
        starts = self._graph.first[nodes]
        counts = self._graph.first[nodes + 1] - starts
        rows = np.repeat(np.arange(len(nodes)), counts)
        return np.arange(len(rows)) + (starts - np.cumsum(counts) + counts)[rows], rows
