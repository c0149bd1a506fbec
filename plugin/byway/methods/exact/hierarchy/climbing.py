"""The search up the elimination tree from both ends of a question."""

import numpy as np

from byway.kernels.edge_table import Rows
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.layout import (
    BLOCK,
    DOWN,
    DOWNWARD,
    LABEL,
    STANDS,
    UNKNOWN,
    Hierarchy,
    Memo,
    at,
)
from byway.methods.exact.hierarchy.repair import WHOLE_PATH, known, settle, slot_of


@lean_part
def _complete_row(hierarchy: Hierarchy, rows: Rows, memo: Memo, node: int, side: int) -> None:
    """Puts the true weights of a marked node's row in its slots."""
    for offset in range(hierarchy.first[node + 1] - hierarchy.first[node] + 0):
        value, true = known(hierarchy, memo, node, offset, side)
        if not true and value < np.inf:
            value = settle(hierarchy, rows, memo, (node, node, node), node, offset, side, value)
        memo.values[slot_of(hierarchy, memo, node, offset, side)] = value


@lean_kernel
def climb(hierarchy: Hierarchy, rows: Rows, memo: Memo, node: int, side: int, thorough: bool) -> int:
    """Writes the labels of a node's ancestors, and returns a depth from which down they are true.

    If `thorough`, it completes each marked row on the way, so that all are true.
    """
    first, heads, depth, bag = hierarchy.first, hierarchy.heads, hierarchy.depth, memo.bag
    labels, line = memo.labels[side], side & len(hierarchy.weights) - 1
    for level in range(depth[node]):
        labels[level] = np.inf
    labels[depth[node]], true_from = 0, 0
    while True:
        last, row = hierarchy.top[node], heads[first[node] : first[node + 1]]
        size, level = len(row), depth[node] + 0
        for offset in range(size):
            bag[offset] = labels[at(depth[at(row[offset])])]
        bag[size] = labels[level]
        for lower in range(node, last + 1):
            label, weights = bag[size], hierarchy.weights[line, first[lower] :]
            if memo.slots[lower]:
                if memo.rows[lower] == DOWN:
                    label = np.inf
                elif thorough or memo.rows[lower] >> line & 1:
                    if not memo.rows[lower] >> line & 1:
                        _complete_row(hierarchy, rows, memo, lower + 0, side)
                        memo.rows[lower] |= 1 << line
                    weights = memo.values[slot_of(hierarchy, memo, lower, 0, side) :]
                elif not true_from:
                    true_from = level
            labels[level] = label
            if label < np.inf:
                # Entries of the bag past the row have been read already, so whole blocks do no harm.
                for offset in range((size + BLOCK - 1) & -BLOCK if size > 4 else size):
                    reached = label + weights[offset]
                    bag[offset] = reached if reached < bag[offset] else bag[offset]
            size, level = size - 1, level - 1
        if size < 0:
            return true_from
        for offset in range(size + 1):
            labels[at(depth[at(row[offset])])] = bag[offset]
        node = row[size]


@lean_kernel
def distance(
    hierarchy: Hierarchy, rows: Rows, memo: Memo, source: int, target: int, thorough: bool, traced: bool
) -> float:
    """The distance between two different live nodes. If `traced`, the memo is left ready for `trace`."""
    depth, height = hierarchy.depth, memo.labels.shape[1]
    source, target = hierarchy.rank_of[source] + 0, hierarchy.rank_of[target] + 0
    common, other = source, target
    while common != other:
        if common > other:
            common, other = other, common
        common = other if hierarchy.top[common] >= other else hierarchy.parents[hierarchy.top[common]]
        if common < 0:
            return np.inf
    doubted = traced
    for side in range(2):
        end = target if side else source
        true_from = climb(hierarchy, rows, memo, end, side, thorough)
        doubted |= true_from > 0
        states = memo.states[1 + side * height :]
        for level in range(depth[end] + 1):
            states[level] = UNKNOWN if level < (depth[end] if traced else true_from) else STANDS
    bound = np.inf
    for level in range(depth[common] + 1):
        through = memo.labels[0, level] + memo.labels[1, level]
        bound = through if through < bound else bound
    if not doubted or bound == np.inf:
        return bound
    ends = source, target, common
    return settle(hierarchy, rows, memo, ends, WHOLE_PATH + 0, LABEL + 0, DOWNWARD + 0, bound)
