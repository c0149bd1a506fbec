"""From a node order to the arcs of a hierarchy and their weights."""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.layout import EDGE, HAS_EDGE, Hierarchy, at, offset_of, pack


@lean_kernel
def fill_in(
    lows: Ints, highs: Ints, parents: Ints, degrees: Ints, seen: Ints, first: Ints, heads: Ints, limit: int
) -> bool:
    """Finds the elimination tree and each node's number of upward arcs, given edges sorted by upper end.

    `parents` starts as -1, `degrees` and `seen` as 0. Given `first`, it writes `heads` too. Returns False as
    soon as there are more arcs than `limit`.
    """
    for edge in range(len(lows)):
        node, head = lows[edge], highs[edge]
        while node != head and seen[node] != head:
            seen[node] = head
            degrees[node] += 1
            limit -= 1
            if len(first):
                heads[first[node + 1] - degrees[node]] = head
            if parents[node] < 0:
                parents[node] = head
            node = parents[node]
        if limit < 0:
            return False
    return True


@lean_kernel
def postorder(parents: Ints, turns: Ints, sizes: Ints, places: Ints) -> None:
    """Gives each subtree consecutive places, its root last. Of siblings, the first in `turns` is last.

    The roots have the extra last entry of `sizes` and `places` for a parent. `turns` lists parents before
    their children, and `sizes` starts as 1.
    """
    for node in range(len(parents)):
        sizes[parents[node]] += sizes[node]
    sizes[-1] = len(parents)
    for node in turns:
        end = sizes[parents[node]]  # Once a node is placed, this is where its next child's subtree ends.
        sizes[parents[node]] -= sizes[node]
        places[node] = sizes[node] = end - 1


@lean_kernel
def find_depths(parents: Ints, depth: Ints) -> None:
    for node in range(len(parents) - 1, -1, -1):
        depth[node] = depth[parents[node]] + 1 if parents[node] >= 0 else 0


@lean_kernel
def lay_out(hierarchy: Hierarchy, next_run: Ints, next_column: Ints) -> bool:
    """Writes `head_depths`, `subtree_start` and `runs`, given where each node's runs and column start.

    `subtree_start` starts as the ranks. Returns whether the nodes of each subtree lie together.
    """
    first, heads, parents = hierarchy.first_out, hierarchy.heads, hierarchy.parents
    supernode_end, subtree_start = hierarchy.supernode_end, hierarchy.subtree_start
    for node in range(len(supernode_end) - 1, -1, -1):
        parent, above = parents[node], node + 1
        if parent >= 0:
            while above < parent and parents[above] >= 0:
                above = parents[above]
            if above != parent:
                return False
    for arc in range(len(heads)):
        hierarchy.head_depths[arc] = hierarchy.depth[at(heads[arc])]
    for node in range(len(supernode_end)):
        if parents[node] >= 0 and subtree_start[node] < subtree_start[parents[node]]:
            subtree_start[parents[node]] = subtree_start[node]
        if node == 0 or supernode_end[node - 1] < node:
            for arc in range(first[node], first[node + 1]):
                head = heads[arc]
                run = next_run[head]
                hierarchy.runs[run, 0] = node
                hierarchy.runs[run, 1] = arc - first[node]
                hierarchy.runs[run, 2] = next_column[head]
                next_run[head] += 1
                next_column[head] += (supernode_end[node] + 1 if supernode_end[node] < head else head) - node
    return True


@lean_kernel
def customize(hierarchy: Hierarchy, sources: Ints, targets: Ints, costs: Floats, arc_to: Ints) -> None:
    """Gives each arc the least of its edges and its lower triangles. They start as infinite.

    No triangle leads through a terminal. Of tied ways the edge wins, and then the lowest triangle.
    """
    first, heads, runs = hierarchy.first_out, hierarchy.heads, hierarchy.runs
    weights, flip = hierarchy.weights, len(hierarchy.weights) - 1
    for edge in range(len(costs)):
        low, high, side = hierarchy.rank_of[sources[edge]], hierarchy.rank_of[targets[edge]], 0
        if low > high:
            low, high, side = high, low, flip
        if low != high:
            arc = first[low] + offset_of(heads, first[low], first[low + 1], high)
            _offer(hierarchy, side, arc, costs[edge], EDGE)
    for node in range(len(arc_to)):
        for arc in range(first[node], first[node + 1]):
            arc_to[heads[arc]] = arc
        for run in range(hierarchy.first_run[node], hierarchy.first_run[node + 1]):
            near = runs[run, 1]
            for column in range(runs[run, 2], runs[run + 1, 2]):
                below = runs[run, 0] + column - runs[run, 2]
                row = first[below]
                for side in range(flip + 1):
                    if hierarchy.terminal[below]:
                        hierarchy.columns[side, column] = np.inf
                        continue
                    hierarchy.columns[side, column] = weights[side, row + near]
                    near_weight = weights[flip - side, row + near]
                    for far in range(near):
                        arc, weight = (
                            arc_to[at(heads[at(row + far)])],
                            near_weight + weights[side, at(row + far)],
                        )
                        _offer(hierarchy, side, arc, weight, pack(below, near, far))


@lean_part
def _offer(hierarchy: Hierarchy, side: int, arc: int, weight: float, via: int) -> None:
    place = at(side), at(arc)
    best, runner_up = hierarchy.weights[place], hierarchy.runners_up[place]
    loser = best if weight < best else weight
    hierarchy.runners_up[place] = loser if loser < runner_up else runner_up
    if weight < best:
        hierarchy.weights[place], hierarchy.vias[place] = weight, hierarchy.vias[place] & HAS_EDGE | via
