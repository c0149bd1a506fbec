"""From the path that a memo holds to the edges of a route."""

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel
from byway.methods.exact.hierarchy.layout import (
    DOWNWARD,
    EDGE,
    LABEL,
    RAISED,
    UPWARD,
    Hierarchy,
    Memo,
    pack,
    unpack,
)
from byway.methods.exact.hierarchy.repair import known, slot_of


@lean_kernel
def trace(hierarchy: Hierarchy, memo: Memo, source: int, place_of: Ints, steps: Ints, weights: Floats) -> int:
    """Unpacks the path that `distance` found, from the target back to the source. Returns its edge count.

    The walk skips any part that ends at a node where it has been, so that edges of weight zero lead to no
    repeated node. `place_of` starts as 0. On return `steps[0]` lists nodes, and `weights[0]` edges.
    """
    stack, size = memo.candidates, 2
    top = memo.choices[0] >> 32
    stack[0], stack[1] = pack(top, LABEL + 0, DOWNWARD + 0), pack(top, LABEL + 0, UPWARD + 0)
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
