"""The distance between two nodes, from the labels of their common ancestors."""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.instructions import BLOCK, prefetch
from byway.methods.exact.hierarchy.labels import repair_label, upward_search
from byway.methods.exact.hierarchy.layout import Hierarchy, at
from byway.methods.exact.hierarchy.workspace import SOURCE, TARGET, TERMINAL, Workspace

_COLD_SUPERNODES = 16


@lean_kernel
def distance(
    hierarchy: Hierarchy, work: Workspace, source: int, target: int, eager: bool, limit: float
) -> float:
    """Between two different live ordinals. It is infinite beyond the limit."""
    start, end = hierarchy.rank_of[source], hierarchy.rank_of[target]
    _prefetch_rows(hierarchy, work, start, end)
    upward_search(hierarchy, work, SOURCE, start, eager)
    upward_search(hierarchy, work, TARGET, end, eager)
    return shortest(hierarchy, work, SOURCE, TARGET, limit)[0]


@lean_kernel
def distances(
    hierarchy: Hierarchy, work: Workspace, sources: Ints, targets: Ints, eager: bool, out: Floats
) -> None:
    for pair in range(len(sources)):
        out[pair] = distance(hierarchy, work, sources[pair], targets[pair], eager, np.inf)


@lean_kernel
def shortest(hierarchy: Hierarchy, work: Workspace, up: int, down: int, limit: float) -> tuple[float, int]:
    """`best_meeting`, once the labels there are known. It repairs those of the best one until they are."""
    while True:
        length, node = best_meeting(hierarchy, work, up, down)
        if node < 0 or length > limit:
            return np.inf, -1
        level = hierarchy.depth[at(node)]
        for search in (up, down):
            if (
                not work.label_known[search, level]
                and work.labels[up, level] + work.labels[down, level] == length
            ):
                repair_label(hierarchy, work, search, level)
        if work.labels[up, level] + work.labels[down, level] == length:
            return length, node


@lean_part
def best_meeting(hierarchy: Hierarchy, work: Workspace, up: int, down: int) -> tuple[float, int]:
    """The least sum of the labels of two searches, and the lowest node that has it, or -1."""
    start, end, best, meeting = work.ends[up], work.ends[down], np.inf, -1
    ups, downs, node = work.labels[up], work.labels[down], _common_ancestor(hierarchy, start, end)
    while node >= 0:
        base, last = hierarchy.depth[at(node)] + node, hierarchy.supernode_end[at(node)]
        for upper in range(node, last + 1):
            total = ups[at(base - upper)] + downs[at(base - upper)]
            if total < best and (not work.flags[at(upper)] & TERMINAL or upper in (start, end)):
                best, meeting = total, upper
        node = hierarchy.parents[at(last)]
    return best, meeting


@lean_part
def _common_ancestor(hierarchy: Hierarchy, node: int, other: int) -> int:
    """The lowest, or -1. Subtrees lie together, so it is the lesser's first ancestor from the greater on."""
    if node > other:
        node, other = other, node
    while node >= 0 and hierarchy.supernode_end[at(node)] < other:
        node = hierarchy.parents[at(hierarchy.supernode_end[at(node)])]
    return other if 0 <= node < other else node


@lean_part
def _prefetch_rows(hierarchy: Hierarchy, work: Workspace, start: int, end: int) -> None:
    """The lowest supernodes are seldom in the cache, and a search would wait for each in turn."""
    down = (len(hierarchy.weights) - 1) * hierarchy.weights.shape[1]
    for _ in range(_COLD_SUPERNODES):
        start, end = (
            _prefetch_supernode(hierarchy, work, start, 0),
            _prefetch_supernode(hierarchy, work, end, down),
        )


@lean_part
def _prefetch_supernode(hierarchy: Hierarchy, work: Workspace, node: int, line: int) -> int:
    """Returns the next node up."""
    if node < 0:
        return node
    row = hierarchy.first_out[at(node)]
    prefetch(hierarchy.head_depths, row)
    prefetch(hierarchy.depth, node)
    prefetch(work.flags, node)
    prefetch(hierarchy.weights, line + row)
    prefetch(hierarchy.weights, line + row + BLOCK)
    return int(hierarchy.parents[at(hierarchy.supernode_end[at(node)])])
