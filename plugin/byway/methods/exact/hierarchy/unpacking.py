"""From the best meeting of two searches to the edges of a route."""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.labels import upward_search
from byway.methods.exact.hierarchy.layout import (
    DOWNWARD,
    EDGE,
    LABEL,
    UPWARD,
    Hierarchy,
    pack,
    stored_side,
    unpack,
)
from byway.methods.exact.hierarchy.query import shortest
from byway.methods.exact.hierarchy.workspace import (
    MARKED,
    REPAIRED,
    SOURCE,
    TARGET,
    Workspace,
    known_weight,
    slot_of,
)


@lean_kernel
def route(
    hierarchy: Hierarchy, work: Workspace, source: int, target: int, steps: Ints, weights: Floats
) -> int:
    """Returns the number of edges between two different live ordinals, or 0 if there is no route.

    `steps[0]` then lists the nodes and `weights[0]` the edges, from the target back. The other lines are
    room to work in, and `steps[3]` starts as 0.
    """
    for search, ordinal in ((SOURCE, source), (TARGET, target)):
        end = hierarchy.rank_of[ordinal]
        upward_search(hierarchy, work, search, end, False)
        for level in range(hierarchy.depth[end]):
            work.label_known[search, level] = False  # Only a repair finds a label's last step.
    meeting = shortest(hierarchy, work, SOURCE, TARGET, np.inf)[1]
    if meeting < 0:
        return 0
    count, here = 0, _unpack_path(hierarchy, work, meeting, steps, weights[1])
    while here > 1:
        steps[0, count], weights[0, count] = hierarchy.node_of[steps[1, here]], weights[1, here]
        count, here = count + 1, steps[2, here]
    steps[0, count] = source
    return count


@lean_part
def _unpack_path(hierarchy: Hierarchy, work: Workspace, meeting: int, steps: Ints, weights: Floats) -> int:
    """Walks the path as steps from 1 on, each with its node, the step before and a weight. Returns the last.

    It skips any part that ends at a node where it has been, so that edges of weight zero repeat no node.
    """
    nodes, before, step_at, stack = steps[1], steps[2], steps[3], work.candidates
    stack[0], stack[1] = pack(meeting, LABEL, DOWNWARD), pack(meeting, LABEL, UPWARD)
    size, count, here = 2, 1, 1
    nodes[1], step_at[work.ends[SOURCE]] = work.ends[SOURCE], 1
    while size:
        size -= 1
        node, offset, side = unpack(stack[size])
        if offset == LABEL:
            if node == work.ends[side]:
                continue
            via = work.label_vias[side, hierarchy.depth[node]]
        else:
            end = node if side else hierarchy.heads[hierarchy.first_out[node] + offset]
            if step_at[end]:
                here = step_at[end]
                continue
            via = _via_of(hierarchy, work, node, offset, stored_side(hierarchy, side))
            if via == EDGE:
                count += 1
                nodes[count], before[count] = end, here
                weights[count] = known_weight(hierarchy, work, node, offset, stored_side(hierarchy, side))[0]
                here = step_at[end] = count
                continue
        below, near, far = unpack(via)
        stack[size + 1 - side] = pack(below, near, side if offset == LABEL else 1 - side)
        stack[size + side] = pack(below, far, side)
        size += 2
    return here


@lean_part
def _via_of(hierarchy: Hierarchy, work: Workspace, node: int, offset: int, side: int) -> int:
    if work.flags[node] & MARKED:
        slot = slot_of(hierarchy, work, node, offset, side)
        if work.states[slot] == REPAIRED:
            return int(work.choices[slot])
    return int(hierarchy.vias[side, hierarchy.first_out[node] + offset])
