"""Distances, routes and matrices from a hierarchy under failures."""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.edge_table import Rows, fail_copies
from byway.kernels.hierarchy.layout import (
    BLOCK,
    DOWN,
    EDGE,
    LABEL,
    RAISED,
    STANDS,
    STRUCK,
    UNKNOWN,
    Hierarchy,
    Memo,
    offset_of,
    pack,
    unpack,
)
from byway.kernels.hierarchy.repair import WHOLE_PATH, known, settle, slot_of
from byway.kernels.jit import lean_kernel, lean_part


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
            bag[offset] = labels[depth[row[offset]]]
        bag[size] = labels[level]
        for lower in range(node, last + 1):
            label, weights = bag[size], hierarchy.weights[line, first[lower] :]
            if memo.slots[lower]:
                if memo.rows[lower] == DOWN:
                    label = np.inf
                elif thorough or memo.rows[lower] >> line & 1:
                    values = memo.values[slot_of(hierarchy, memo, lower, 0 + 0, side) :]
                    if not memo.rows[lower] >> line & 1:
                        for offset in range(size):
                            value, true = known(hierarchy, memo, lower, offset, side)
                            if not true and value < np.inf:
                                value = settle(
                                    hierarchy, rows, memo, (node, node, node), lower, offset, side, value
                                )
                            values[offset] = value
                        memo.rows[lower] |= 1 << line
                    weights = values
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
            labels[depth[row[offset]]] = bag[offset]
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
    whole, label, side = WHOLE_PATH + 0, LABEL + 0, 1 + 0
    return settle(hierarchy, rows, memo, (source, target, common), whole, label, side, bound)


@lean_kernel
def trace(hierarchy: Hierarchy, memo: Memo, source: int, place_of: Ints, steps: Ints, weights: Floats) -> int:
    """Unpacks the path that `distance` found, from the target back to the source. Returns its edge count.

    The walk skips any part that ends at a node where it has been, so that edges of weight zero lead to no
    repeated node. `place_of` starts as 0. On return `steps[0]` lists nodes, and `weights[0]` edges.
    """
    stack, size = memo.candidates, 2
    top = memo.choices[0] >> 32
    stack[0], stack[1] = pack(top, LABEL + 0, 1 + 0), pack(top, LABEL + 0, 0 + 0)
    start = hierarchy.rank_of[source]
    count = here = place_of[start] = 1
    steps[1, 1] = start
    while size:
        size -= 1
        node, offset, side = unpack(stack[size])
        arc, end = hierarchy.first[node] + offset, node
        if offset != LABEL:
            end = node if side else hierarchy.heads[arc]
            if place_of[end]:
                here = place_of[end]
                continue
        slot = slot_of(hierarchy, memo, node, offset, side)
        if (offset == LABEL or memo.slots[node]) and memo.states[slot] == RAISED:
            via = memo.choices[slot]
        elif offset == LABEL:
            continue
        else:
            via = hierarchy.vias[side & len(hierarchy.weights) - 1, arc]
        if via == EDGE:
            count += 1
            steps[1, count], steps[2, count] = end, here
            weights[1, count] = known(hierarchy, memo, node, offset, side)[0]
            here = place_of[end] = count
        else:
            below, near, far = unpack(via)
            stack[size + 1 - side] = pack(below, near, side if offset == LABEL else 1 - side)
            stack[size + side] = pack(below, far, side)
            size += 2
    count = 0
    while here > 1:
        steps[0, count], weights[0, count] = hierarchy.node_of[steps[1, here]], weights[1, here]
        count, here = count + 1, steps[2, here]
    steps[0, count] = source
    return count


@lean_kernel
def gather(hierarchy: Hierarchy, rows: Rows, memo: Memo, side: int, ends: Ints, labels: Floats) -> None:
    """Writes the true labels of these ranks, by depth and then by end."""
    for column in range(len(ends)):
        climb(hierarchy, rows, memo, ends[column] + 0, side, side >= 0)
        for level in range(hierarchy.depth[ends[column]] + 1):
            labels[level, column] = memo.labels[side, level]


@lean_kernel
def join(
    hierarchy: Hierarchy,
    rows: Rows,
    memo: Memo,
    side: int,
    starts: Ints,
    ends: Ints,
    labels: Floats,
    table: Floats,
) -> None:
    """Lowers `table` to the distances between ranks, given what `gather` wrote for the other side.

    The ends ascend, so those below any ancestor of a start lie together.
    """
    for row in range(len(starts)):
        node = starts[row] + 0
        climb(hierarchy, rows, memo, node, side, side >= 0)
        low = high = 0
        while high < len(ends) and ends[high] <= node:
            low = high = high + 1
        for level in range(hierarchy.depth[node], -1, -1):
            while low and ends[low - 1] >= hierarchy.lowest[node]:
                low -= 1
            while high < len(ends) and ends[high] <= node:
                high += 1
            label, cells, others = memo.labels[side, level], table[row, low:high], labels[level, low:high]
            for column in range(len(cells)):
                through = label + others[column]
                cells[column] = through if through < cells[column] else cells[column]
            node = hierarchy.parents[node]
