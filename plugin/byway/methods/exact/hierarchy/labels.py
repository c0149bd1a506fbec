"""The search up the elimination tree, and the repair of the labels that it leaves."""

import numpy as np

from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.layout import (
    BLOCK,
    LABEL,
    NO_VIA,
    Hierarchy,
    at,
    offset_of,
    pack,
    stored_side,
    unpack,
)
from byway.methods.exact.hierarchy.repair import true_weight
from byway.methods.exact.hierarchy.workspace import (
    FAILED,
    MARKED,
    ROW_COMPLETE,
    TERMINAL,
    Workspace,
    known_weight,
    slot_of,
)


@lean_kernel
def upward_search(hierarchy: Hierarchy, work: Workspace, search: int, end: int, eager: bool) -> None:
    """Writes the labels of a node's ancestors. Those above a marked row are only lower bounds.

    If `eager`, it completes the repair of each marked row on the way, so that all are known.
    """
    first, heads, depth, row_labels = hierarchy.first_out, hierarchy.heads, hierarchy.depth, work.row_labels
    labels, side, node, known_from = work.labels[search], stored_side(hierarchy, search), end, 0
    for level in range(depth[end]):
        labels[level] = np.inf
    work.ends[search], labels[depth[end]] = end, 0.0
    while node >= 0:
        # The rows of a supernode share their heads, so its labels are gathered once, in the row's order.
        row, level = heads[first[at(node)] : first[at(node + 1)]], depth[at(node)]
        size = len(row)
        for offset in range(size):
            row_labels[offset] = labels[at(depth[at(row[offset])])]
        row_labels[size] = labels[at(level)]
        for lower in range(node, hierarchy.supernode_end[at(node)] + 1):
            label, flags = row_labels[at(size)], work.flags[at(lower)]
            weights = hierarchy.weights[at(side), first[at(lower)] :]
            labels[at(level)] = label
            if flags & FAILED:
                labels[at(level)] = label = np.inf
            elif flags & TERMINAL and lower != end:
                label = np.inf
            elif flags & MARKED:
                if eager or flags & ROW_COMPLETE << side:
                    if not flags & ROW_COMPLETE << side:
                        _complete_row(hierarchy, work, lower, side)
                    weights = work.values[slot_of(hierarchy, work, lower, 0, side) :]
                elif not known_from:
                    known_from = level
            if label < np.inf:
                # The labels past the row have been read already, so whole blocks do no harm.
                for offset in range((size + BLOCK - 1) & -BLOCK if size > 4 else size):
                    reached = label + weights[offset]
                    row_labels[offset] = reached if reached < row_labels[offset] else row_labels[offset]
            size, level = size - 1, level - 1
        for offset in range(size + 1):
            labels[at(depth[at(row[offset])])] = row_labels[offset]
        node = row[at(size)] if size >= 0 else -1
    known = work.label_known[search]
    for level in range(depth[end] + 1):
        known[level] = level >= known_from


@lean_kernel
def _complete_row(hierarchy: Hierarchy, work: Workspace, node: int, side: int) -> None:
    """Puts the true weights of a marked node's row in its slots."""
    start = slot_of(hierarchy, work, node, 0, side)
    for offset in range(hierarchy.first_out[node + 1] - hierarchy.first_out[node]):
        work.values[at(start + offset)] = true_weight(hierarchy, work, node, offset, side)
    work.flags[node] |= ROW_COMPLETE << side


@lean_kernel
def repair_label(hierarchy: Hierarchy, work: Workspace, search: int, node: int) -> None:
    """Makes a finite label known: it checks the best last step, and takes the next best if that has risen."""
    labels, known, vias = work.labels[search], work.label_known[search], work.label_vias[search]
    depth, side, size = hierarchy.depth, stored_side(hierarchy, search), 1
    work.waiting[0], vias[depth[node]] = node, NO_VIA
    while size:
        node = work.waiting[at(size - 1)]
        level = at(depth[at(node)])
        if vias[level] == NO_VIA:
            labels[level], vias[level] = _best_step(hierarchy, work, search, node)
        if vias[level] != NO_VIA:
            lower, _, offset = unpack(vias[level])
            below = at(depth[at(lower)])
            if not known[below]:
                work.waiting[at(size)], vias[below] = lower, NO_VIA
                size += 1
                continue
            if labels[below] + true_weight(hierarchy, work, lower, offset, side) > labels[level]:
                vias[level] = NO_VIA
                continue
        known[level] = True
        size -= 1


@lean_part
def _best_step(hierarchy: Hierarchy, work: Workspace, search: int, node: int) -> tuple[float, int]:
    """The least bound on a lower label plus its arc to this node, and that step. The lowest wins a tie."""
    first, heads, side = hierarchy.first_out, hierarchy.heads, stored_side(hierarchy, search)
    labels, weights, end = work.labels[search], hierarchy.weights[side], work.ends[search]
    below, best, via = end, np.inf, NO_VIA
    while below < node:
        last = hierarchy.supernode_end[at(below)]
        last = last if last < node else node - 1
        offset = offset_of(heads, first[at(last)], first[at(last + 1)], node)
        if heads[at(first[at(last)] + offset)] == node:
            base = hierarchy.depth[at(below)] + below
            for lower in range(below, last + 1):
                label = labels[at(base - lower)]
                if label + weights[at(first[at(lower)] + offset)] < best:
                    total = label + known_weight(hierarchy, work, lower, offset, side)[0]
                    if total < best and (lower == end or not work.flags[at(lower)] & TERMINAL):
                        best, via = total, pack(lower, LABEL, offset)
        below = hierarchy.parents[at(last)]
    return best, via
