"""Neighbourhood covers: overlapping clusters, each with a shortest-path tree."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Longs, offsets_of
from byway.kernels.jit import kernel, subroutine
from byway.methods.labels.paths import SearchGraph, dijkstra, preorder

# Sums of one path's weights in two orders differ by far less than this share.
ROUNDING = 1e-9
_MOST_RADII = 16
_BATCH_SLOTS, _BATCH_STEPS = 1 << 16, 1 << 21
_STEPS_PER_CLUSTER = 100


class Forest(NamedTuple):
    """Trees laid end to end, each in the order in which its Euler tour first meets its nodes.

    A row is a slot: one node in one tree. A subtree is the `spans[slot]` slots from its top.
    """

    first_slot: Longs
    trees: Longs
    nodes: Longs
    depths: Floats
    edges: Longs  # To the parent, or -1.
    spans: Longs

    @property
    def radii(self) -> Floats:
        return np.maximum.reduceat(self.depths, self.first_slot[:-1])

    def totals(self, slot_weights: Longs) -> Longs:
        return np.add.reduceat(slot_weights, self.first_slot[:-1])

    def members(self, tree: int) -> Longs:
        """The root comes first."""
        return self.nodes[self.first_slot[tree] : self.first_slot[tree + 1]]


class Cover(NamedTuple):
    """Every node's neighbourhood lies inside its home cluster. A node with no edge has no cluster."""

    clusters: Forest
    homes: Longs  # By node, or -1.
    closed: bool  # Whether every cluster is a whole component, and so holds paths of any length.


def neighbourhood_cover(
    search: SearchGraph,
    costs: Floats,
    reach: float,
    slack: int,
    centres: Longs,
    report: Callable[[int, int], None],
) -> Cover:
    """Covers every ball of radius `reach` with balls of up to `slack` times that radius.

    Around each centre that is still uncovered, it takes the radius that spends the fewest members on each
    newly covered node. `centres` lists the nodes that have an edge. Now and then `report` hears how many
    slots the clusters have so far, and how many more arcs were scanned for them.
    """
    homes = np.full(len(search.ceiling), -1, np.int64)
    radii = np.linspace(slack, 1, min(slack, _MOST_RADII)) * reach * (1 + 1000 * ROUNDING)
    batches: list[tuple[Array, ...]] = []
    closed, cluster_count, slot_count = True, 0, 0
    while not batches or len(centres):
        done, steps, whole, table, depths, sizes = _cover_some(
            search, costs, centres, radii, reach * (1 + ROUNDING), homes, cluster_count
        )
        batches.append((sizes.copy(), depths.copy(), *table[:, : len(depths)].copy()))
        centres, closed = centres[done:], closed and whole
        cluster_count, slot_count = cluster_count + len(sizes), slot_count + len(depths)
        report(slot_count, steps)
    sizes, depths, nodes, edges, spans = map(np.concatenate, zip(*batches, strict=True))
    trees = np.repeat(np.arange(len(sizes)), sizes)
    return Cover(Forest(offsets_of(sizes), trees, nodes, depths, edges, spans), homes, closed)


@kernel
def _cover_some(
    search: SearchGraph,
    costs: Floats,
    centres: Longs,
    radii: Floats,
    reach: float,
    homes: Longs,
    first_cluster: int,
) -> tuple[int, int, bool, Array, Floats, Longs]:
    """Goes through the first centres. Returns how many, the arcs scanned, whether no edge leaves a cluster,
    the slots' nodes, edges and spans as one table, their depths, and the clusters' sizes."""
    room = _BATCH_SLOTS + len(homes)
    table, depths, sizes = np.empty((3, room), np.int64), np.empty(room), np.empty(room, np.int64)
    inside, zero = np.zeros(len(homes), np.bool_), np.zeros(1)
    done, steps, closed, count, used = 0, 0, True, 0, 0
    while done < len(centres) and used < _BATCH_SLOTS and steps < _BATCH_STEPS:
        done += 1
        if homes[centres[done - 1]] >= 0:
            continue
        tree = dijkstra(search, costs, centres[done - 1 : done], zero, radii[0])
        size, best_size, best_gain, best_rim = len(tree.nodes) + 1, 1, 0, tree.nodes[:0]
        for radius in radii:
            if size <= len(tree.nodes) and tree.distances[size - 1] <= radius:
                continue
            size -= 1
            while tree.distances[size - 1] > radius:
                size -= 1
            rim, gain = _rim(search, costs, tree.nodes[:size], reach, inside), 0
            for node in tree.nodes[:size]:
                gain += homes[node] < 0
                steps += 2 + search.first_out[node + 1] - search.first_out[node]
            for node in rim:
                gain -= homes[node] < 0
            if gain * best_size > best_gain * size:
                best_size, best_gain, best_rim = size, gain, rim

        rows, spans = preorder(tree.parents[:best_size])
        for row in rows:
            node = table[0, used] = tree.nodes[row]
            table[1, used], table[2, used], depths[used] = tree.edges[row], spans[row], tree.distances[row]
            used += 1
            if homes[node] < 0:
                homes[node] = first_cluster + count
        for node in best_rim:
            if homes[node] == first_cluster + count:
                homes[node] = -1
        sizes[count], closed = best_size, closed and len(best_rim) == 0
        count, steps = count + 1, steps + _STEPS_PER_CLUSTER
    return done, steps, closed, table, depths[:used], sizes[:count]


@subroutine
def _rim(search: SearchGraph, costs: Floats, members: Longs, reach: float, inside: Bools) -> Longs:
    """The members within `reach` of a node that is no member. `inside` is scratch space, all false."""
    for node in members:
        inside[node] = True
    exits = np.empty(len(members))
    for row, node in enumerate(members):
        exits[row] = np.inf
        for arc in range(search.first_out[node], search.first_out[node + 1]):
            if not inside[search.heads[arc]]:
                exits[row] = min(exits[row], costs[search.edges[arc]])
    near = dijkstra(search, costs, members, exits, reach).nodes
    count = 0
    for node in near:
        if inside[node]:
            near[count] = node
            count += 1
    for node in members:
        inside[node] = False
    return near[:count]
