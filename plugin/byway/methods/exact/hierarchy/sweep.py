"""The distance from the nearest of some sources to every node: one sweep up the ranks, and one down.

This is PHAST (Delling, Goldberg, Nowatzyk and Werneck). A limit only skips subtrees, so it changes no sum.
"""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.layout import LONGEST, Hierarchy, at, stored_side
from byway.methods.exact.hierarchy.repair import true_weight
from byway.methods.exact.hierarchy.workspace import FAILED, MARKED, TERMINAL, Workspace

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

    If `nodes` is empty, it writes only the distances of the reached nodes, by ordinal.
    `work.distances` has what a node passes on, which is nothing at a terminal that is not a source.
    """
    limit = limit if limit < LONGEST else LONGEST
    place = _list_ancestors(hierarchy, work, sources, positions)
    _sweep_up(hierarchy, work, stored_side(hierarchy, side), place, limit)
    side, count, place = stored_side(hierarchy, side + 1), 0, place - 1
    node = ancestor = work.ancestors[place, 0]
    while node >= 0:
        best, source, own, flags = np.inf, _NO_SOURCE, _NO_SOURCE, work.flags[at(node)]
        above_source = node == ancestor
        if above_source:
            best, source, own = work.distances[node], work.nearest[node], work.ancestors[place, 1]
            place -= 1
            ancestor = work.ancestors[place, 0] if place >= 0 else -1
        if flags & FAILED:
            best = np.inf
        elif flags & MARKED:
            best, source = _best_repaired(hierarchy, work, node, side, best, source, limit)
        else:
            best, source = _best_stored(hierarchy, work, node, side, best, source)
        if best > limit:
            best = np.inf
        elif len(nodes):
            nodes[at(count)], distances[at(count)], nearest[at(count)] = (
                hierarchy.node_of[at(node)],
                best,
                source,
            )
            count += 1
        else:
            distances[at(hierarchy.node_of[at(node)])] = best
        if flags & TERMINAL:
            best, source = np.inf if own == _NO_SOURCE else 0.0, own
        work.distances[at(node)], work.nearest[at(node)] = best, source
        if best == np.inf and not above_source and _is_sealed(hierarchy, work, node):
            node = hierarchy.subtree_start[at(node)] if hierarchy.parents[at(node)] >= 0 else ancestor + 1
        node -= 1
    return count


@lean_part
def _list_ancestors(hierarchy: Hierarchy, work: Workspace, sources: Ints, positions: Ints) -> int:
    """Lists the sources and their ancestors, ascending, each with its position as a source. Counts them."""
    count = 0
    for place in range(len(sources)):
        node, own = sources[place], positions[place]
        stop = sources[place + 1] if place + 1 < len(sources) else len(hierarchy.parents)
        while 0 <= node < stop:  # Any higher ones are ancestors of the next source too.
            work.ancestors[count, 0], work.ancestors[count, 1] = node, own
            work.distances[node], work.nearest[node] = np.inf if own == _NO_SOURCE else 0.0, own
            node, own, count = hierarchy.parents[node], _NO_SOURCE, count + 1
    return count


@lean_part
def _is_nearer(distance: float, source: int, best: float, best_source: int) -> bool:
    return (distance < best) | ((distance == best) & (source < best_source))


@lean_part
def _sweep_up(hierarchy: Hierarchy, work: Workspace, side: int, count: int, limit: float) -> None:
    distances, nearest, weights = work.distances, work.nearest, hierarchy.weights[side]
    for place in range(count):
        node, own = work.ancestors[place, 0], work.ancestors[place, 1]
        label, source, start = distances[node], nearest[node], hierarchy.first_out[node]
        if work.flags[node] & TERMINAL:
            label, source = np.inf if own == _NO_SOURCE else 0.0, own
        if label > limit or work.flags[node] & FAILED:
            continue
        for arc in range(start, hierarchy.first_out[node + 1]):
            head, bound = at(hierarchy.heads[at(arc)]), label + weights[at(arc)]
            if bound <= limit and _is_nearer(bound, source, distances[head], nearest[head]):
                total = label + true_weight(hierarchy, work, node, arc - start, side)
                if total <= limit and _is_nearer(total, source, distances[head], nearest[head]):
                    distances[head], nearest[head] = total, source


@lean_part
def _best_stored(
    hierarchy: Hierarchy, work: Workspace, node: int, side: int, best: float, source: int
) -> tuple[float, int]:
    """Improves a distance and its source by the stored arcs from the node's ancestors."""
    weights = hierarchy.weights[at(side)]
    for arc in range(hierarchy.first_out[at(node)], hierarchy.first_out[at(node + 1)]):
        head = at(hierarchy.heads[at(arc)])
        total, other = work.distances[head] + weights[at(arc)], work.nearest[head]
        source = other if _is_nearer(total, other, best, source) else source
        best = total if total < best else best
    return best, source


@lean_kernel
def _best_repaired(
    hierarchy: Hierarchy, work: Workspace, node: int, side: int, best: float, source: int, limit: float
) -> tuple[float, int]:
    """`_best_stored` for a marked node. It repairs the best arc, and then those that can still win."""
    start, weights = hierarchy.first_out[node], hierarchy.weights[side]
    least = _best_stored(hierarchy, work, node, side, best, source)[0]
    if least > limit:
        return np.inf, source
    for cutoff in (least, limit):
        for arc in range(start, hierarchy.first_out[node + 1]):
            head = at(hierarchy.heads[at(arc)])
            label, other = work.distances[head], work.nearest[head]
            bound = label + weights[at(arc)]
            if bound <= cutoff and _is_nearer(bound, other, best, source):
                total = label + true_weight(hierarchy, work, node, arc - start, side)
                if _is_nearer(total, other, best, source):
                    best, source = total, other
        if best <= cutoff:
            break
    return best, source


@lean_part
def _is_sealed(hierarchy: Hierarchy, work: Workspace, node: int) -> bool:
    """Whether nothing is passed on by the node's row, which with the node is every way into its subtree."""
    for arc in range(hierarchy.first_out[at(node)], hierarchy.first_out[at(node + 1)]):
        if work.distances[at(hierarchy.heads[at(arc)])] < np.inf:
            return False
    return True
