"""The two families of trees in the labels: neighbourhood covers, and Thorup-Zwick clusters."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Floats, Longs, offsets_of
from byway.kernels.jit import kernel
from byway.methods.labels.paths import Terrain, Tree, ball, grow

# Sums of one path's weights in two orders differ by far less than this share.
_ROUNDING = 1e-9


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
    def positions(self) -> Longs:
        return np.arange(len(self.nodes)) - self.first_slot[self.trees]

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
    rows, spans = _tour(np.where(parents < 0, -1, parents + first_slot[owners]))
    return Forest(first_slot, owners, nodes[rows], depths[rows], edges[rows], spans[rows])


def neighbourhood_cover(terrain: Terrain, costs: Floats, reach: float, slack: int, centres: Longs) -> Cover:
    """Covers every ball of radius `reach` with balls of up to `slack` times that radius.

    Around each centre that is still uncovered, it takes the radius that spends the fewest members on each
    newly covered node. `centres` lists the nodes that have an edge.
    """
    homes = np.full(len(terrain.ceiling), -1, np.int64)
    radii = np.arange(slack, 0, -1) * reach * (1 + 1000 * _ROUNDING)
    trees: list[Tree] = []
    closed = True
    for centre in centres.tolist():
        if homes[centre] >= 0:
            continue
        widest = ball(terrain, costs, centre, radii[0])
        sizes = np.searchsorted(widest.distances, radii, "right")
        size, whole = _settle(terrain, costs, widest.nodes, sizes, reach * (1 + _ROUNDING), homes, len(trees))
        trees.append(Tree(*(column[:size] for column in widest)))  # type: ignore[arg-type]
        closed &= whole
    return Cover(forest_of(trees), homes, closed)


def hub_forest(terrain: Terrain, costs: Floats, levels: int) -> Forest:
    """The Thorup-Zwick cluster of every node that has an edge, the top level first.

    Two connected nodes share a tree in which their depths add up to at most 2 * levels - 1 times their
    distance. Nodes of high degree are likelier to be drawn into the upper levels.
    """
    degrees = np.diff(terrain.first_out)
    hubs = np.flatnonzero(degrees)
    hubs = hubs[np.argsort(np.random.default_rng(0).exponential(size=len(hubs)) / degrees[hubs])]
    ceiling = np.full(len(degrees), np.inf)
    pruned = terrain._replace(ceiling=ceiling)
    trees: list[Tree] = []
    start = 0
    for level in range(1, levels + 1):
        stop = round(len(hubs) ** (level / levels))
        trees += [ball(pruned, costs, hub) for hub in hubs[start:stop].tolist()]
        nearest = grow(terrain, costs, hubs[:stop], np.zeros(stop), np.inf, -1)
        ceiling[nearest.nodes] = nearest.distances
        start = stop
    return forest_of([tree for tree in trees if len(tree.nodes) > 1])


@kernel
def _tour(parents: Longs) -> tuple[Longs, Longs]:
    """The rows in preorder, and each row's subtree size. A parent stands before its children."""
    count = len(parents)
    spans, rows, free = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count, np.int64)
    spans[:] = 1
    for row in range(count - 1, -1, -1):
        if parents[row] >= 0:
            spans[parents[row]] += spans[row]
    for row in range(count):
        slot = row
        if parents[row] >= 0:
            slot = free[parents[row]]
            free[parents[row]] += spans[row]
        rows[slot], free[row] = row, slot + 1
    return rows, spans


@kernel
def _settle(
    terrain: Terrain, costs: Floats, nodes: Longs, sizes: Longs, reach: float, homes: Longs, cluster: int
) -> tuple[int, bool]:
    """Picks one of the descending `sizes` for a prefix of `nodes`, and makes it the home of what it covers.

    Also returns whether no edge leaves that prefix.
    """
    best_size, best_gain, best_exposed = 1, 0, nodes[:0]
    for row in range(len(sizes)):
        size = sizes[row]
        if row > 0 and size == sizes[row - 1]:
            continue
        exposed = _exposed(terrain, costs, nodes[:size], reach)
        gain = 0
        for node in nodes[:size]:
            gain += homes[node] < 0
        for node in exposed:
            gain -= homes[node] < 0
        if gain * best_size > best_gain * size:
            best_size, best_gain, best_exposed = size, gain, exposed
    for node in nodes[:best_size]:
        if homes[node] < 0:
            homes[node] = cluster
    for node in best_exposed:
        if homes[node] == cluster:
            homes[node] = -1
    return best_size, len(best_exposed) == 0


@kernel
def _exposed(terrain: Terrain, costs: Floats, members: Longs, reach: float) -> Longs:
    """The members within `reach` of a node that is no member."""
    inside: Bools = np.zeros(len(terrain.ceiling), np.bool_)
    for node in members:
        inside[node] = True
    exits = np.empty(len(members))
    for row, node in enumerate(members):
        exits[row] = np.inf
        for arc in range(terrain.first_out[node], terrain.first_out[node + 1]):
            if not inside[terrain.heads[arc]]:
                exits[row] = min(exits[row], costs[terrain.edges[arc]])
    near = grow(terrain, costs, members, exits, reach, np.int64(-1)).nodes  # type: ignore[arg-type]
    count = 0
    for node in near:
        if inside[node]:
            near[count] = node
            count += 1
    return near[:count]
