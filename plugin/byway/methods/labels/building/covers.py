"""Neighbourhood covers: overlapping clusters, each with a shortest-path tree."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Floats, Longs, offsets_of
from byway.kernels.jit import kernel
from byway.methods.labels.paths import SearchGraph, Tree, ball, dijkstra, preorder

# Sums of one path's weights in two orders differ by far less than this share.
ROUNDING = 1e-9
_MOST_RADII = 16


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


def forest_of(trees: Sequence[Tree]) -> Forest:
    empty = Tree(np.empty(0, np.int64), np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64))
    nodes, depths, parents, edges = map(np.concatenate, zip(empty, *trees, strict=True))
    sizes = np.array([len(tree.nodes) for tree in trees], np.int64)
    first_slot, owners = offsets_of(sizes), np.repeat(np.arange(len(sizes)), sizes)
    rows, spans = preorder(np.where(parents < 0, -1, parents + first_slot[owners]))
    return Forest(first_slot, owners, nodes[rows], depths[rows], edges[rows], spans[rows])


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
    newly covered node. `centres` lists the nodes that have an edge. `report` hears of each cluster how many
    nodes it has, and how many were looked at for it.
    """
    homes = np.full(len(search.ceiling), -1, np.int64)
    radii = np.linspace(slack, 1, min(slack, _MOST_RADII)) * reach * (1 + 1000 * ROUNDING)
    trees: list[Tree] = []
    closed = True
    for centre in centres.tolist():
        if homes[centre] >= 0:
            continue
        widest = ball(search, costs, centre, radii[0])
        sizes = np.searchsorted(widest.distances, radii, "right")
        size, whole = _choose_radius(
            search, costs, widest.nodes, sizes, reach * (1 + ROUNDING), homes, len(trees)
        )
        trees.append(Tree(*(column[:size].copy() for column in widest)))  # type: ignore[arg-type]
        closed &= whole
        report(size, sum(set(sizes.tolist())) + len(widest.nodes))
    return Cover(forest_of(trees), homes, closed)


@kernel
def _choose_radius(
    search: SearchGraph, costs: Floats, nodes: Longs, sizes: Longs, reach: float, homes: Longs, cluster: int
) -> tuple[int, bool]:
    """Picks one of the descending `sizes` for a prefix of `nodes`, and makes it the home of what it covers.

    Also returns whether no edge leaves that prefix.
    """
    best_size, best_gain, best_near_outside = 1, 0, nodes[:0]
    for row in range(len(sizes)):
        size = sizes[row]
        if row > 0 and size == sizes[row - 1]:
            continue
        near_outside = _near_outside(search, costs, nodes[:size], reach)
        gain = 0
        for node in nodes[:size]:
            gain += homes[node] < 0
        for node in near_outside:
            gain -= homes[node] < 0
        if gain * best_size > best_gain * size:
            best_size, best_gain, best_near_outside = size, gain, near_outside
    for node in nodes[:best_size]:
        if homes[node] < 0:
            homes[node] = cluster
    for node in best_near_outside:
        if homes[node] == cluster:
            homes[node] = -1
    return best_size, len(best_near_outside) == 0


@kernel
def _near_outside(search: SearchGraph, costs: Floats, members: Longs, reach: float) -> Longs:
    """The members within `reach` of a node that is no member."""
    inside: Bools = np.zeros(len(search.ceiling), np.bool_)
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
    return near[:count]
