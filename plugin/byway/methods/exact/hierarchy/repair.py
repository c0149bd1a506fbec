"""The true weight of an arc under failures, found only when a question needs it.

An arc weighs the least of its edges and its lower triangles, and its stored weight is a lower bound. It is
unchanged if its stored triangle is. If that has risen to the runner-up, the others are tried in the order of
their bounds, for as long as one can still win. Rounded addition is monotone, and ties go to the edge and then
to the lowest triangle. So the weight and the via are those of a hierarchy built without the failed edges,
whatever was asked before.

The time goes to cache misses. So a triangle through an unmarked node, which cannot have changed, is taken
at its stored sum, and what the next step may read is prefetched.
"""

from typing import Any

import numpy as np

from byway.kernels.edge_table import find_copies
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.instructions import keep_rolled, prefetch
from byway.methods.exact.hierarchy.layout import (
    EDGE,
    HAS_EDGE,
    LONGEST,
    NO_VIA,
    Hierarchy,
    at,
    pack,
    stored_side,
    unpack,
)
from byway.methods.exact.hierarchy.workspace import (
    EDGE_CHANGED,
    MARKED,
    REPAIRED,
    UNCHANGED,
    Workspace,
    known_weight,
    slot_of,
)

Frame = Any
"""An arc under repair, with the `best` weight so far, its `choice` of via, and the `candidate` being tried.

Once they are `listed`, its other candidates form a heap from `start` to `end` of the workspace's.
"""


@lean_kernel
def repair(hierarchy: Hierarchy, work: Workspace, node: int, offset: int, side: int) -> float:
    """Finds and records the true weight of an arc that is not known, and whose stored weight is finite.

    It is a recursion as deep as the tree, so it keeps its own stack.
    """
    frames, level = work.frames, 0
    _begin(hierarchy, work, frames[0], node, offset, side, 0)
    while True:
        frame = frames[at(level)]
        if frame.candidate >= 0 and _try_candidate(hierarchy, work, frame, frames[at(level + 1)]):
            level += 1
            continue
        if not frame.listed and _is_contested(hierarchy, work, frame):
            _list_candidates(hierarchy, work, frame)
        if _next_candidate(work, frame):
            continue
        _record(work, frame)
        if level == 0:
            return float(frame.best)
        level -= 1


@lean_part
def true_weight(hierarchy: Hierarchy, work: Workspace, node: int, offset: int, side: int) -> float:
    weight, known = known_weight(hierarchy, work, node, offset, side)
    return weight if known or weight == np.inf else repair(hierarchy, work, node, offset, side)


@lean_part
def _begin(
    hierarchy: Hierarchy, work: Workspace, frame: Frame, node: int, offset: int, side: int, start: int
) -> None:
    """Makes the stored via the first candidate, or accepts it if it cannot have changed."""
    arc, slot = hierarchy.first_out[at(node)] + offset, slot_of(hierarchy, work, node, offset, side)
    via, stored = hierarchy.vias[at(side), at(arc)], hierarchy.weights[at(side), at(arc)]
    frame.node, frame.offset, frame.side, frame.slot, frame.stored = node, offset, side, slot, stored
    frame.best, frame.choice, frame.candidate, frame.listed = np.inf, NO_VIA, NO_VIA, 0
    frame.start = frame.end = start
    if via != EDGE and work.flags[at(via >> 32)] & MARKED:
        frame.candidate = via & ~HAS_EDGE
        prefetch(hierarchy.runners_up, side * hierarchy.vias.shape[1] + arc)
        prefetch(hierarchy.heads, arc)
        prefetch(hierarchy.runs, 3 * hierarchy.first_run[at(node)])
    elif via != EDGE or work.states[at(slot)] != EDGE_CHANGED:
        frame.best = stored


@lean_part
def _can_win(frame: Frame, weight: float, via: int) -> bool:
    return bool(weight < frame.best or (weight == frame.best and via < frame.choice))


@lean_part
def _try_candidate(hierarchy: Hierarchy, work: Workspace, frame: Frame, inner: Frame) -> bool:
    """Weighs the candidate. If one of its arcs must be repaired first, begins that and returns True."""
    below, near, far = unpack(frame.candidate)
    side, near_side = frame.side, stored_side(hierarchy, frame.side + 1)
    row, line = hierarchy.first_out[at(below)], hierarchy.vias.shape[1]
    prefetch(hierarchy.vias, near_side * line + row + near)
    prefetch(hierarchy.vias, side * line + row + far)
    near_weight, near_known = known_weight(hierarchy, work, below, near, near_side)
    far_weight, far_known = known_weight(hierarchy, work, below, far, side)
    if not _can_win(frame, near_weight + far_weight, frame.candidate):
        return False
    if near_known and far_known:
        frame.best, frame.choice = near_weight + far_weight, frame.candidate
        return False
    offset, side = (far, side) if near_known else (near, near_side)
    _begin(hierarchy, work, inner, below, offset, side, frame.end)
    return True


@lean_part
def _is_contested(hierarchy: Hierarchy, work: Workspace, frame: Frame) -> bool:
    """Whether the stored via has risen so far that another may win."""
    if frame.best == frame.stored:
        return False
    runner_up = hierarchy.runners_up[at(frame.side), at(hierarchy.first_out[at(frame.node)] + frame.offset)]
    return bool(frame.best >= runner_up or work.states[at(frame.slot)] == EDGE_CHANGED)


@lean_part
def _list_candidates(hierarchy: Hierarchy, work: Workspace, frame: Frame) -> None:
    """Weighs the arc's edges and its known triangles, and queues the other triangles that can win."""
    bounds, candidates = work.candidate_bounds[frame.start :], work.candidates[frame.start :]
    side, near_side, size = frame.side, stored_side(hierarchy, frame.side + 1), 0
    weight = _lightest_edge(hierarchy, work, frame)
    if _can_win(frame, weight, EDGE):
        frame.best, frame.choice = weight, EDGE
    for place in range(_list_triangles(hierarchy, work, frame)):
        weight, via, known = bounds[place], candidates[place], True
        below, near, far = unpack(via)
        if weight <= frame.best and work.flags[at(below)] & MARKED:
            near_weight, near_known = known_weight(hierarchy, work, below, near, near_side)
            far_weight, far_known = known_weight(hierarchy, work, below, far, side)
            weight, known = near_weight + far_weight, near_known and far_known
        if _can_win(frame, weight, via):
            if known:
                frame.best, frame.choice = weight, via
            else:
                size = heap_push(bounds, candidates, size, weight, via)
    frame.listed, frame.end = 1, frame.start + size


@lean_part
def _lightest_edge(hierarchy: Hierarchy, work: Workspace, frame: Frame) -> float:
    """The least weight of a surviving or added edge along the arc."""
    arc = hierarchy.first_out[at(frame.node)] + frame.offset
    weight = work.values[at(frame.slot)] if work.states[at(frame.slot)] == EDGE_CHANGED else np.inf
    if hierarchy.vias[at(frame.side), at(arc)] & HAS_EDGE:
        source, target = hierarchy.node_of[frame.node], hierarchy.node_of[hierarchy.heads[arc]]
        if frame.side or (len(hierarchy.weights) == 1 and source > target):
            source, target = target, source
        start, stop = find_copies(hierarchy.edges, source, target, np.nan)
        while start < stop and work.dead[start]:
            start += 1
        if start < stop and hierarchy.edges.weights[start] < weight:
            weight = hierarchy.edges.weights[start]
    return float(weight)


@lean_part
def _list_triangles(hierarchy: Hierarchy, work: Workspace, frame: Frame) -> int:
    """Writes as candidates the arc's lower triangles whose stored sum is at most its best. Counts them."""
    runs, node, end = hierarchy.runs, frame.node, frame.start
    limit = frame.best if frame.best < LONGEST else LONGEST
    near, far = hierarchy.columns[stored_side(hierarchy, frame.side + 1)], hierarchy.columns[frame.side]
    far_run = hierarchy.first_run[at(hierarchy.heads[at(hierarchy.first_out[at(node)] + frame.offset)])]
    for run in range(hierarchy.first_run[at(node)], hierarchy.first_run[at(node + 1)]):
        below = runs[at(run), 0]
        while runs[at(far_run), 0] < below:  # The run that holds the arc itself ends this.
            keep_rolled()
            far_run += 1
        if runs[at(far_run), 0] == below:
            near_start, far_start = runs[at(run), 2], runs[at(far_run), 2]
            via = pack(below, runs[at(run), 1], runs[at(far_run), 1])
            for step in range(runs[at(run + 1), 2] - near_start):
                keep_rolled()
                # Writing each spares a branch.
                total = near[at(near_start + step)] + far[at(far_start + step)]
                work.candidates[at(end)], work.candidate_bounds[at(end)] = via + (step << 32), total
                end += total <= limit
    return int(end - frame.start)


@lean_part
def _next_candidate(work: Workspace, frame: Frame) -> bool:
    start = frame.start
    if frame.end == start or work.candidate_bounds[at(start)] > frame.best:
        return False
    frame.candidate = work.candidates[at(start)]
    frame.end = start + heap_pop(work.candidate_bounds[start:], work.candidates[start:], frame.end - start)
    return True


@lean_part
def _record(work: Workspace, frame: Frame) -> None:
    slot = at(frame.slot)
    if frame.listed or frame.best > frame.stored:
        work.states[slot], work.values[slot], work.choices[slot] = REPAIRED, frame.best, frame.choice
    else:
        work.states[slot] = UNCHANGED
