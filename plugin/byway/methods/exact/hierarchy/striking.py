"""Tells a memo what has failed."""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.edge_table import Rows, fail_copies
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.layout import DOWN, RAISED, STRUCK, UNKNOWN, Hierarchy, Memo, offset_of
from byway.methods.exact.hierarchy.repair import slot_of


@lean_part
def _mark(hierarchy: Hierarchy, memo: Memo, node: int) -> None:
    first, counts = hierarchy.first, memo.counts
    while node >= 0 and not memo.slots[node]:
        memo.slots[node], memo.marked[counts[1]] = counts[2], node
        counts[1] += 1
        counts[2] += len(hierarchy.weights) * (first[node + 1] - first[node])
        node = hierarchy.parents[node]


@lean_kernel
def strike(
    hierarchy: Hierarchy, rows: Rows, memo: Memo, sources: Ints, targets: Ints, weights: Floats, nodes: Ints
) -> int:
    """Resets the memo to these `Failures`. Returns the first row that names no edge, or else -1."""
    first, counts = hierarchy.first, memo.counts
    for place in range(counts[0]):
        memo.dead[memo.failed[place]] = False
    for place in range(counts[1]):
        memo.slots[memo.marked[place]] = memo.rows[memo.marked[place]] = 0
    states = memo.states[: counts[2]]
    for slot in range(len(states)):
        states[slot] = UNKNOWN
    counts[0], counts[1], counts[2] = 0, 0, 1 + memo.labels.size
    for row in range(len(sources)):
        count = fail_copies(rows, sources[row], targets[row], weights[row], memo.dead, memo.failed, counts[0])
        if count < 0:
            return row
        counts[0] = count
        low, high, side = hierarchy.rank_of[sources[row]] + 0, hierarchy.rank_of[targets[row]] + 0, 0
        if low > high:
            low, high, side = high, low, 1
        if low != high:
            _mark(hierarchy, memo, low)
            offset = offset_of(hierarchy.heads, first[low], first[low + 1], high)
            memo.states[slot_of(hierarchy, memo, low, offset, side)] = STRUCK
    for place in range(len(nodes)):
        node = hierarchy.rank_of[nodes[place]] + 0
        _mark(hierarchy, memo, node)
        memo.rows[node] = DOWN
        start = memo.slots[node]
        for slot in range(start, start + len(hierarchy.weights) * (first[node + 1] - first[node])):
            memo.states[slot], memo.values[slot] = RAISED, np.inf
    return -1
