"""The search up the elimination tree, and the repair of the labels that it leaves."""

import numpy as np

from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.instructions import BLOCK, keep_rolled, relax_block
from byway.methods.exact.hierarchy.layout import (
    LABEL,
    LONGEST,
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
    first, depth, row_labels = hierarchy.first_out, hierarchy.depth, work.row_labels
    labels, side, node, known_from = work.labels[search], stored_side(hierarchy, search), end, 0
    for level in range(depth[end]):
        labels[level] = np.inf
    work.ends[search], labels[depth[end]] = end, 0.0
    while node >= 0:
        # The rows of a supernode share their heads, so its labels are gathered once, in the row's order.
        row, level = hierarchy.head_depths[first[at(node)] :], depth[at(node)]
        size, last = first[at(node + 1)] - first[at(node)], hierarchy.supernode_end[at(node)]
        for offset in range(size):
            keep_rolled()
            row_labels[offset] = labels[at(row[offset])]
        row_labels[size] = labels[at(level)]
        for lower in range(node, last + 1):
            label, flags = row_labels[at(size)], work.flags[at(lower)]
            weights = hierarchy.weights[at(side), first[at(lower)] :]
            labels[at(level)], work.label_nodes[at(search), at(level)] = label, lower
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
                for start in range(0, size, BLOCK):
                    keep_rolled()
                    relax_block(row_labels, label, weights, start)
            size, level = size - 1, level - 1
        for offset in range(size + 1):
            keep_rolled()
            labels[at(row[offset])] = row_labels[offset]
        node = hierarchy.parents[at(last)]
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
def repair_label(hierarchy: Hierarchy, work: Workspace, search: int, level: int) -> None:
    """Makes a finite label known. It checks the best last step, until one stays ahead of the runner-up."""
    labels, known, vias = work.labels[search], work.label_known[search], work.label_vias[search]
    side, runners_up, size = stored_side(hierarchy, search), work.waiting_runners_up, 1
    work.waiting[0], vias[level] = level, NO_VIA
    while size:
        level = work.waiting[at(size - 1)]
        if vias[level] == NO_VIA:
            labels[level], vias[level], runners_up[level] = _best_step(hierarchy, work, search, level)
        if vias[level] != NO_VIA:
            lower, _, offset = unpack(vias[level])
            below = hierarchy.depth[at(lower)]
            if not known[below]:
                work.waiting[at(size)], vias[below] = below, NO_VIA
                size += 1
                continue
            total = labels[below] + true_weight(hierarchy, work, lower, offset, side)
            if total > labels[level] and total >= runners_up[level]:
                vias[level] = NO_VIA
                continue
            labels[level] = total
        known[level] = True
        size -= 1


@lean_part
def _best_step(hierarchy: Hierarchy, work: Workspace, search: int, level: int) -> tuple[float, int, float]:
    """The least bound on a lower label plus its arc to this one, that step, and a bound on all the others.

    The lowest step wins a tie. Below a row that lacks the node, every row does.
    """
    first, heads, side = hierarchy.first_out, hierarchy.heads, stored_side(hierarchy, search)
    labels, nodes, weights = work.labels[search], work.label_nodes[search], hierarchy.weights[side]
    node, end, offset = nodes[level], work.ends[search], -1
    best, via, runner_up = np.inf, NO_VIA, LONGEST
    for below in range(level + 1, hierarchy.depth[end] + 1):
        lower = nodes[at(below)]
        start = first[at(lower)]
        if offset < 0 or hierarchy.supernode_end[at(lower)] == lower:
            offset = offset_of(heads, start, first[at(lower + 1)], node)
            if heads[at(start + offset)] != node:
                break
        if labels[at(below)] + weights[at(start + offset)] <= runner_up:
            total = labels[at(below)] + known_weight(hierarchy, work, lower, offset, side)[0]
            if total > runner_up or (work.flags[at(lower)] & TERMINAL and lower != end):
                continue
            if total <= best:
                best, via, total = total, pack(lower, LABEL, offset), best
            runner_up = total if total < runner_up else runner_up
    return best, via, runner_up
