"""Simple undirected graphs on some of the nodes, and the ways in which a build cuts them down."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Ints, Longs, offsets_of
from byway.kernels.jit import kernel


class Subgraph(NamedTuple):
    """Local node i is the ordinal `nodes[i]`, and its local neighbours are `heads[first[i]:first[i + 1]]`.

    `nodes` ascends. Each edge stands at both its ends. There are no loops and no parallel edges.
    """

    nodes: Ints
    first: Longs
    heads: Ints

    @classmethod
    def of(cls, node_count: int, sources: Ints, targets: Ints) -> "Subgraph":
        """From different pairs of different ordinals. Every ordinal is a node, and its own local number."""
        degrees = np.bincount(sources, minlength=node_count) + np.bincount(targets, minlength=node_count)
        first = offsets_of(degrees)
        return cls(np.arange(node_count, dtype=np.int32), first, _both_ways(first, sources, targets))

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def edge_count(self) -> int:
        return len(self.heads) // 2

    @property
    def degrees(self) -> Longs:
        return np.diff(self.first)

    def pairs(self) -> tuple[Ints, Ints]:
        """Each edge once, as ordinals, the lower one first."""
        tails = np.repeat(np.arange(self.size, dtype=np.int32), self.degrees)
        upward = tails < self.heads
        return self.nodes[tails[upward]], self.nodes[self.heads[upward]]

    def induced(self, chosen: Bools) -> "Subgraph":
        return self if chosen.all() else self.on(np.flatnonzero(chosen))

    def on(self, chosen: Longs) -> "Subgraph":
        """The subgraph induced by these ascending local nodes."""
        return Subgraph(self.nodes[chosen], *_induced(self.first, self.heads, chosen))

    def keeping(self, entries: Bools) -> "Subgraph":
        """The same nodes with the chosen entries of `heads`. Both entries of an edge must agree."""
        return Subgraph(self.nodes, _kept_offsets(self.first, entries), self.heads[entries])

    def crossing(self, groups: Longs) -> "Subgraph":
        """The same nodes, less each edge whose ends share a group. The group -1 is no group."""
        return self.keeping(_crossing(self.first, self.heads, groups))

    def core(self, degree: int) -> "Subgraph":
        """What is left after peeling every node with fewer neighbours than `degree`."""
        return self.induced(_peel(self.first, self.heads, degree))

    def components(self) -> list["Subgraph"]:
        labels = _component_labels(self.first, self.heads)
        if not labels.any():
            return [self] if self.size else []
        order = np.argsort(labels, kind="stable")
        return [self.on(nodes) for nodes in np.split(order, np.cumsum(np.bincount(labels))[:-1])]


@kernel
def _both_ways(first: Longs, sources: Ints, targets: Ints) -> Ints:
    heads = np.empty(first[-1], np.int32)
    free = first.copy()
    for edge in range(len(sources)):
        source, target = sources[edge], targets[edge]
        heads[free[source]] = target
        heads[free[target]] = source
        free[source] += 1
        free[target] += 1
    return heads


@kernel
def _induced(first: Longs, heads: Ints, chosen: Longs) -> tuple[Longs, Ints]:
    renumbered = np.zeros(len(first), np.int32)  # 0 for a node that goes
    room = 0
    for local in range(len(chosen)):
        renumbered[chosen[local]] = local + 1
        room += first[chosen[local] + 1] - first[chosen[local]]
    new_first = np.zeros(len(chosen) + 1, np.int64)
    new_heads = np.empty(room + 1, np.int32)
    used = 0
    for local in range(len(chosen)):
        for entry in range(first[chosen[local]], first[chosen[local] + 1]):
            new_heads[used] = renumbered[heads[entry]] - 1
            used += new_heads[used] >= 0
        new_first[local + 1] = used
    return new_first, new_heads[:used]


@kernel
def _kept_offsets(first: Longs, entries: Bools) -> Longs:
    offsets = np.zeros(len(first), np.int64)
    kept = 0
    for node in range(len(first) - 1):
        for entry in range(first[node], first[node + 1]):
            kept += entries[entry]
        offsets[node + 1] = kept
    return offsets


@kernel
def _crossing(first: Longs, heads: Ints, groups: Longs) -> Bools:
    crossing = np.empty(len(heads), np.bool_)
    for node in range(len(groups)):
        for entry in range(first[node], first[node + 1]):
            crossing[entry] = groups[node] < 0 or groups[node] != groups[heads[entry]]
    return crossing


@kernel
def _peel(first: Longs, heads: Ints, degree: int) -> Bools:
    size = len(first) - 1
    left = np.empty(size, np.int64)
    stays = np.empty(size, np.bool_)
    doomed = np.empty(size, np.int64)
    waiting = 0
    for node in range(size):
        left[node] = first[node + 1] - first[node]
        stays[node] = left[node] >= degree
        if not stays[node]:
            doomed[waiting] = node
            waiting += 1
    while waiting:
        waiting -= 1
        node = doomed[waiting]
        for entry in range(first[node], first[node + 1]):
            head = heads[entry]
            left[head] -= 1
            if stays[head] and left[head] < degree:
                stays[head] = False
                doomed[waiting] = head
                waiting += 1
    return stays


@kernel
def _component_labels(first: Longs, heads: Ints) -> Longs:
    labels = np.zeros(len(first) - 1, np.int64)
    seen = np.zeros(len(labels), np.bool_)
    stack = np.empty(len(labels), np.int64)
    label = 0
    for start in range(len(labels)):
        if seen[start]:
            continue
        seen[start], stack[0], waiting = True, start, 1
        while waiting:
            waiting -= 1
            node = stack[waiting]
            labels[node] = label
            for entry in range(first[node], first[node + 1]):
                if not seen[heads[entry]]:
                    seen[heads[entry]] = True
                    stack[waiting] = heads[entry]
                    waiting += 1
        label += 1
    return labels
