"""True weights under failures, found only where a question needs them.

Every arc and label is the least of some sums of two others, and its stored value is a lower bound. It
stands if its best sum does. Otherwise the other sums are tried in the order of their bounds, for as long as
one can still win. Rounded addition is monotone, so the result is to the last bit what a hierarchy built
without the failed edges would hold.

The time goes to cache misses. So a triangle through an unmarked node, which cannot have changed, is taken
at its stored sum, and what the next step may read is prefetched.
"""

import numpy as np

from byway.kernels.edge_table import Rows, find_copies
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import lean_kernel, lean_part
from byway.kernels.prefetch import prefetch
from byway.methods.exact.hierarchy.layout import (
    EDGE,
    HAS_EDGE,
    LABEL,
    RAISED,
    STANDS,
    STRUCK,
    Hierarchy,
    Memo,
    at,
    offset_of,
    pack,
    unpack,
)

WHOLE_PATH = -1  # in place of a node: the least sum of two labels, which has slot 0

_NONE = -2  # in place of a via


@lean_part
def slot_of(hierarchy: Hierarchy, memo: Memo, node: int, offset: int, side: int) -> int:
    """The slot of a label, or of an arc of a marked node."""
    if offset == LABEL:
        return int(1 + side * memo.labels.shape[1] + hierarchy.depth[at(node)])
    if side and len(hierarchy.weights) > 1:
        offset += hierarchy.first[at(node + 1)] - hierarchy.first[at(node)]
    return int(memo.slots[at(node)] + offset)


@lean_part
def known(hierarchy: Hierarchy, memo: Memo, node: int, offset: int, side: int) -> tuple[float, bool]:
    """A lower bound on an arc or a label, and whether it is the true value."""
    state = STANDS + 0
    if offset == LABEL or memo.slots[at(node)]:
        slot = slot_of(hierarchy, memo, node, offset, side)
        state = memo.states[at(slot)]
        if state == RAISED:
            return memo.values[at(slot)], True
    if offset == LABEL:
        return memo.labels[at(side), at(hierarchy.depth[at(node)])], state == STANDS
    return hierarchy.weights[
        at(side & len(hierarchy.weights) - 1), at(hierarchy.first[at(node)] + offset)
    ], state == STANDS


@lean_part
def _prefetch_via(hierarchy: Hierarchy, node: int, offset: int, side: int) -> None:
    line = side & len(hierarchy.weights) - 1
    prefetch(hierarchy.vias, line * hierarchy.vias.shape[1] + hierarchy.first[at(node)] + offset)


@lean_part
def _surviving_edge(hierarchy: Hierarchy, rows: Rows, memo: Memo, node: int, offset: int, side: int) -> float:
    source, target = (
        hierarchy.node_of[node],
        hierarchy.node_of[hierarchy.heads[hierarchy.first[node] + offset]],
    )
    if side if len(hierarchy.weights) > 1 else source > target:
        source, target = target, source
    start, stop = find_copies(rows, source, target, np.nan)
    while start < stop and memo.dead[start]:
        start += 1
    return rows.weights[start] if start < stop else np.inf


@lean_part
def _list_triangles(
    hierarchy: Hierarchy, memo: Memo, node: int, offset: int, side: int, limit: float, end: int
) -> int:
    """Appends to `candidates` an arc's lower triangles whose stored sum is below the limit, and the sums."""
    runs, flip = hierarchy.runs, len(hierarchy.weights) - 1
    near, far = hierarchy.columns[flip & ~side], hierarchy.columns[flip & side]
    head = hierarchy.heads[at(hierarchy.first[at(node)] + offset)]
    far_run = hierarchy.first_run[at(head)] + 0
    for run in range(hierarchy.first_run[at(node)], hierarchy.first_run[at(node + 1)]):
        below = runs[at(run), 0] + 0
        while runs[at(far_run), 0] < below:  # The run that holds the arc itself ends this.
            far_run += 1
        if runs[at(far_run), 0] == below:
            near_start, far_start = runs[at(run), 2], runs[at(far_run), 2]
            via = pack(below, runs[at(run), 1] + 0, runs[at(far_run), 1] + 0)
            for step in range(runs[at(run + 1), 2] - near_start):
                # Writing each spares a branch.
                total = near[at(near_start + step)] + far[at(far_start + step)]
                memo.candidates[at(end)], memo.candidate_bounds[at(end)] = via + (step << 32), total
                end += total < limit
    return end


@lean_part
def _list_steps(
    hierarchy: Hierarchy, memo: Memo, below: int, node: int, side: int, limit: float, end: int
) -> int:
    """Appends a label's last steps, from `below` and its ancestors, whose stored sum is within the limit."""
    first, heads = hierarchy.first, hierarchy.heads
    weights = hierarchy.weights[side & len(hierarchy.weights) - 1]
    while below < node:
        last = hierarchy.top[below] if hierarchy.top[below] < node else node - 1
        offset = offset_of(heads, first[last], first[last + 1], node)
        if heads[first[last] + offset] == node:
            depth = hierarchy.depth[below] + below
            for lower in range(below, last + 1):
                if memo.labels[side, depth - lower] + weights[first[lower] + offset] <= limit:
                    memo.candidates[end] = pack(lower, LABEL + 0, offset)
                    end += 1
        below = hierarchy.parents[last]
    return end


@lean_part
def _list_tops(hierarchy: Hierarchy, memo: Memo, node: int, limit: float, end: int) -> int:
    """Appends those of a common ancestor and its ancestors whose labels' stored sum is within the limit."""
    for depth in range(hierarchy.depth[node], -1, -1):
        if memo.labels[0, depth] + memo.labels[1, depth] <= limit:
            memo.candidates[end] = pack(node, LABEL + 0, LABEL + 0)
            end += 1
        node = hierarchy.parents[node]
    return end


@lean_kernel
def settle(
    hierarchy: Hierarchy,
    rows: Rows,
    memo: Memo,
    ends: tuple[int, int, int],
    node: int,
    offset: int,
    side: int,
    bound: float,
) -> float:
    """Finds and records the true value of an arc, a label or the whole path, whose stored value is `bound`.

    `ends` are the source, the target and their lowest common ancestor. A frame waits on the stack while one
    of the two parts of its candidate `via` is settled. Its other candidates, once listed, form a heap from
    `start` to `end`.
    """
    frames, bounds, candidates = memo.frames, memo.candidate_bounds, memo.candidates
    flip = len(hierarchy.weights) - 1
    level = start = end = 0
    via = choice = _NONE
    best, listed = np.inf, False
    while True:
        near_side = side if offset == LABEL and node != WHOLE_PATH else 1 - side
        if via >= 0:
            below, near, far = unpack(via)
            if offset != LABEL:
                _prefetch_via(hierarchy, below, near, near_side)
            if far != LABEL:
                _prefetch_via(hierarchy, below, far, side)
            near_value, near_true = known(hierarchy, memo, below, near, near_side)
            far_value, far_true = known(hierarchy, memo, below, far, side)
            if near_true and far_true:
                if near_value + far_value < best:
                    best, choice = near_value + far_value, via
            elif near_value + far_value < best:
                frames[level, 0], frames[level, 1] = pack(node, offset, 2 * listed + side), via
                frames[level, 2], frames[level, 3], frames[level, 4] = choice, start, end
                memo.frame_bests[level, 0], memo.frame_bests[level, 1] = best, bound
                level += 1
                node, offset, side, bound = (
                    (below, far, side, far_value) if near_true else (below, near, near_side, near_value)
                )
                via = choice = _NONE
                best, listed, start = np.inf, False, end
                continue
        slot = 0 if node == WHOLE_PATH else slot_of(hierarchy, memo, node, offset, side)
        if via == _NONE and offset != LABEL:
            via = hierarchy.vias[side & flip, hierarchy.first[node] + offset]
            if via != EDGE and memo.slots[at(via >> 32)]:
                prefetch(hierarchy.heads, hierarchy.first[at(node)] + offset)
                prefetch(hierarchy.runs, 3 * hierarchy.first_run[at(node)])
                continue
            if via != EDGE or memo.states[slot] != STRUCK:
                best, choice = bound, via
        if not listed and best > bound:
            limit = bound if via == _NONE else best
            if node == WHOLE_PATH:
                stop = _list_tops(hierarchy, memo, ends[2], limit, start)
            elif offset == LABEL:
                stop = _list_steps(hierarchy, memo, ends[side], node, side, limit, start)
            else:
                if hierarchy.vias[side & flip, hierarchy.first[node] + offset] & HAS_EDGE:
                    weight = _surviving_edge(hierarchy, rows, memo, node, offset, side)
                    if weight <= best:
                        best, choice = weight, EDGE
                stop = _list_triangles(hierarchy, memo, node, offset, side, best, start)
            if via == _NONE:
                via = candidates[start]
                continue
            listed = True
            for place in range(start, stop):
                below, near, far = unpack(candidates[place])
                if offset != LABEL:
                    if bounds[place] >= best:
                        continue
                    if not memo.slots[at(below)]:
                        best, choice = bounds[place], candidates[place]
                        continue
                near_value, near_true = known(hierarchy, memo, below, near, near_side)
                far_value, far_true = known(hierarchy, memo, below, far, side)
                if near_value + far_value < best:
                    if near_true and far_true:
                        best, choice = near_value + far_value, candidates[place]
                    else:
                        heap_push(
                            bounds[start:],
                            candidates[start:],
                            end - start,
                            near_value + far_value,
                            candidates[place],
                        )
                        end += 1
        if end > start and bounds[start] < best:
            via = candidates[start]
            end = start + heap_pop(bounds[start:], candidates[start:], end - start)
            continue
        if listed or offset == LABEL:
            memo.states[slot], memo.values[slot], memo.choices[slot] = RAISED, best, choice
        else:
            memo.states[slot] = STANDS
        if level == 0:
            return best
        level -= 1
        node, offset, side = unpack(frames[level, 0])
        listed, side = side > 1, side & 1
        via, choice, start, end = frames[level, 1], frames[level, 2], frames[level, 3], frames[level, 4]
        best, bound = memo.frame_bests[level, 0], memo.frame_bests[level, 1]
