"""Tells a workspace what has failed, and which edges are added."""

import numpy as np

from byway.graph.arrays import Bools, Floats, Ints
from byway.kernels.edge_table import fail_copies
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.layout import Hierarchy, at, offset_of, stored_side
from byway.methods.exact.hierarchy.workspace import (
    EDGE_CHANGED,
    FAILED,
    FAILED_EDGES,
    MARKED,
    MARKED_NODES,
    REPAIRED,
    TERMINAL,
    UNKNOWN,
    USED_SLOTS,
    Workspace,
    slot_of,
)


@lean_part
def _clear(work: Workspace) -> None:
    counts = work.counts
    for edge in work.failed[: counts[FAILED_EDGES]]:
        work.dead[at(edge)] = False
    for node in work.marked[: counts[MARKED_NODES]]:
        work.flags[at(node)] &= TERMINAL
    states = work.states[: counts[USED_SLOTS]]
    for slot in range(len(states)):
        states[slot] = UNKNOWN
    counts[FAILED_EDGES] = counts[MARKED_NODES] = counts[USED_SLOTS] = 0


@lean_part
def _mark(hierarchy: Hierarchy, work: Workspace, node: int) -> None:
    """Marks a node and its ancestors."""
    first, count, slot = hierarchy.first_out, work.counts[MARKED_NODES], work.counts[USED_SLOTS]
    while node >= 0 and not work.flags[at(node)] & MARKED:
        work.flags[at(node)] |= MARKED
        work.slots[at(node)], work.marked[at(count)] = slot, node
        count += 1
        slot += len(hierarchy.weights) * (first[at(node + 1)] - first[at(node)])
        node = hierarchy.parents[at(node)]
    work.counts[MARKED_NODES], work.counts[USED_SLOTS] = count, slot


@lean_part
def _arc_of(hierarchy: Hierarchy, source: int, target: int) -> tuple[int, int, int]:
    """The lower node, offset and side of the arc between two ordinals. The offset is -1 if there is none."""
    low, high, side = hierarchy.rank_of[source], hierarchy.rank_of[target], 0
    if low > high:
        low, high, side = high, low, stored_side(hierarchy, 1)
    start, stop = hierarchy.first_out[low], hierarchy.first_out[low + 1]
    offset = offset_of(hierarchy.heads, start, stop, high)
    return int(low), offset if start < stop and hierarchy.heads[start + offset] == high else -1, side


@lean_kernel
def apply_failures(hierarchy: Hierarchy, work: Workspace, triples: Floats, nodes: Ints) -> int:
    """Resets the workspace to these `Failures`. Returns the first row that names no edge, or else -1."""
    first, counts = hierarchy.first_out, work.counts
    _clear(work)
    for row in range(len(triples) // 3):
        count = fail_copies(hierarchy.edges, triples, row, work.dead, work.failed, counts[FAILED_EDGES])
        if count < 0:
            return row
        counts[FAILED_EDGES] = count
        low, offset, side = _arc_of(hierarchy, int(triples[3 * row]), int(triples[3 * row + 1]))
        if offset >= 0:
            _mark(hierarchy, work, low)
            slot = slot_of(hierarchy, work, low, offset, side)
            work.states[slot], work.values[slot] = EDGE_CHANGED, np.inf
    for ordinal in nodes:
        node = hierarchy.rank_of[ordinal]
        _mark(hierarchy, work, node)
        work.flags[node] |= FAILED
        start = work.slots[node]
        for slot in range(start, start + len(hierarchy.weights) * (first[node + 1] - first[node])):
            work.states[slot], work.values[slot] = REPAIRED, np.inf
    return -1


@lean_kernel
def apply_additions(
    hierarchy: Hierarchy, work: Workspace, sources: Ints, targets: Ints, weights: Floats, overlay: Bools
) -> None:
    """Follows `apply_failures`, and sets in `overlay` the `Additions` that the hierarchy cannot take.

    It takes an edge that weighs at least the stored weight of its arc, which then stays a lower bound.
    """
    for row in range(len(sources)):
        source, target = sources[row], targets[row]
        flags = work.flags[hierarchy.rank_of[source]] | work.flags[hierarchy.rank_of[target]]
        if source == target or flags & FAILED:
            continue
        low, offset, side = _arc_of(hierarchy, source, target)
        if offset < 0 or weights[row] < hierarchy.weights[side, hierarchy.first_out[low] + offset]:
            overlay[row] = True
        elif work.flags[low] & MARKED:
            slot = slot_of(hierarchy, work, low, offset, side)
            if work.states[slot] != EDGE_CHANGED or weights[row] < work.values[slot]:
                work.states[slot], work.values[slot] = EDGE_CHANGED, weights[row]
