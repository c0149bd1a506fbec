"""The distance from the nearest of some sources to every node: one sweep up the ranks, and one down.

This is PHAST (Delling, Goldberg, Nowatzyk and Werneck). A limit only skips subtrees, so it changes no sum.
"""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.descent import best_repaired, is_nearer, is_sealed, least_stored, source_of
from byway.methods.exact.hierarchy.layout import LONGEST, Hierarchy, at, stored_side
from byway.methods.exact.hierarchy.repair import true_weight
from byway.methods.exact.hierarchy.workspace import FAILED, TERMINAL, Workspace

_NO_SOURCE = -1


@lean_kernel
def sweep(
    hierarchy: Hierarchy,
    work: Workspace,
    side: int,
    sources: Ints,
    positions: Ints,
    limit: float,
    nodes: Ints,
    distances: Floats,
    nearest: Ints,
) -> int:
    """Writes a `Reached` for these ascending ranks, which have these positions. Returns its length.

    If `nodes` is empty, it writes only the distances, by ordinal.
    """
    limit = limit if limit < LONGEST else LONGEST
    place = _list_ancestors(hierarchy, work, sources, positions)
    _sweep_up(hierarchy, work, stored_side(hierarchy, side), place, limit)
    side, count, place = stored_side(hierarchy, side + 1), 0, place - 1
    node = ancestor = work.ancestors[place, 0]
    while node >= 0:
        best, source, own, above_source = np.inf, _NO_SOURCE, _NO_SOURCE, node == ancestor
        if above_source:
            best, source, own = work.from_below[node], work.from_below_sources[node], work.ancestors[place, 1]
            place -= 1
            ancestor = work.ancestors[place, 0] if place >= 0 else -1
        best, source = best_repaired(hierarchy, work, node, side, best, source, limit)
        level = hierarchy.depth[node]
        work.passed[level], work.passed_sources[level] = _passed_on(work, node, best, source, own)
        work.one_source[level] = False
        if best <= limit:
            _report(nodes, distances, nearest, count, hierarchy.node_of[node], best, source)
            count += 1
        elif not above_source and is_sealed(hierarchy, work, node, limit):
            node = hierarchy.subtree_start[node] if hierarchy.parents[node] >= 0 else ancestor + 1
        node, count = _sweep_plain(
            hierarchy, work, side, node - 1, ancestor, limit, nodes, distances, nearest, count
        )
    return count


@lean_kernel
def _sweep_plain(
    hierarchy: Hierarchy,
    work: Workspace,
    side: int,
    node: int,
    ancestor: int,
    limit: float,
    nodes: Ints,
    distances: Floats,
    nearest: Ints,
    count: int,
) -> tuple[int, int]:
    """Goes on down while nodes are reached, and have no flag and no source below. Nearly all are such.

    A row lies within its parent and the parent's row. So where those have one source, it is the node's too.
    """
    while node > ancestor and not work.flags[at(node)]:
        best, level = least_stored(hierarchy, work, node, side), hierarchy.depth[at(node)]
        if best > limit:
            break
        source, one_source = work.passed_sources[at(level - 1)], work.one_source[at(level - 1)]
        if not one_source:
            source, one_source = source_of(hierarchy, work, node, side, best)
        work.passed[at(level)], work.passed_sources[at(level)], work.one_source[at(level)] = (
            best,
            source,
            one_source,
        )
        _report(nodes, distances, nearest, count, hierarchy.node_of[at(node)], best, source)
        node, count = node - 1, count + 1
    return node, count


@lean_part
def _report(
    nodes: Ints, distances: Floats, nearest: Ints, count: int, ordinal: int, distance: float, source: int
) -> None:
    if len(nodes):
        nodes[at(count)], distances[at(count)], nearest[at(count)] = ordinal, distance, source
    else:
        distances[at(ordinal)] = distance


@lean_part
def _list_ancestors(hierarchy: Hierarchy, work: Workspace, sources: Ints, positions: Ints) -> int:
    """Lists the sources and their ancestors, ascending, each with its position as a source. Counts them."""
    count = 0
    for place in range(len(sources)):
        node, own = sources[place], positions[place]
        stop = sources[place + 1] if place + 1 < len(sources) else len(hierarchy.parents)
        while 0 <= node < stop:  # Any higher ones are ancestors of the next source too.
            work.ancestors[count, 0], work.ancestors[count, 1] = node, own
            work.from_below[node], work.from_below_sources[node] = np.inf if own == _NO_SOURCE else 0.0, own
            node, own, count = hierarchy.parents[node], _NO_SOURCE, count + 1
    return count


@lean_part
def _sweep_up(hierarchy: Hierarchy, work: Workspace, side: int, count: int, limit: float) -> None:
    distances, nearest, weights = work.from_below, work.from_below_sources, hierarchy.weights[side]
    for place in range(count):
        node, own = work.ancestors[place, 0], work.ancestors[place, 1]
        label, source = _passed_on(work, node, distances[node], nearest[node], own)
        start = hierarchy.first_out[node]
        if label > limit:
            continue
        for arc in range(start, hierarchy.first_out[node + 1]):
            head, bound = at(hierarchy.heads[at(arc)]), label + weights[at(arc)]
            if bound <= limit and is_nearer(bound, source, distances[head], nearest[head]):
                total = label + true_weight(hierarchy, work, node, arc - start, side)
                if total <= limit and is_nearer(total, source, distances[head], nearest[head]):
                    distances[head], nearest[head] = total, source


@lean_part
def _passed_on(work: Workspace, node: int, distance: float, source: int, own: int) -> tuple[float, int]:
    """A terminal passes on only its own start, if it is a source."""
    if work.flags[node] & TERMINAL:
        return np.inf if own == _NO_SOURCE else 0.0, own
    return np.inf if work.flags[node] & FAILED else distance, source
