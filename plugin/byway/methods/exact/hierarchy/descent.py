"""The ways down to one node from its row, given what a sweep has passed on to each depth."""

import numpy as np

from byway.kernels.jit import lean_part
from byway.methods.exact.hierarchy.instructions import keep_rolled, prefetch
from byway.methods.exact.hierarchy.layout import Hierarchy, at
from byway.methods.exact.hierarchy.repair import true_weight
from byway.methods.exact.hierarchy.workspace import FAILED, Workspace

_ARCS_AHEAD = 256  # The processor does not foresee rows that are read forward but visited backward.


@lean_part
def is_nearer(distance: float, source: int, best: float, best_source: int) -> bool:
    return (distance < best) | ((distance == best) & (source < best_source))


@lean_part
def least_stored(hierarchy: Hierarchy, work: Workspace, node: int, side: int) -> float:
    """The distance down to a node over its stored arcs.

    Four arcs at a time, with some taken twice, leave most rows without a branch to mispredict.
    """
    start, last = hierarchy.first_out[at(node)], hierarchy.first_out[at(node + 1)] - 1
    if last < start:
        return np.inf
    prefetch(hierarchy.weights[at(side)], start - _ARCS_AHEAD)
    second, third = start + (start < last), start + 2 if start + 2 < last else last
    best = _least_of(hierarchy, work, side, start, second, third, last)
    while last > start + 3:
        keep_rolled()
        best = _lesser(_least_of(hierarchy, work, side, last - 4, last - 3, last - 2, last - 1), best)
        last -= 4
    return best


@lean_part
def _least_of(hierarchy: Hierarchy, work: Workspace, side: int, a: int, b: int, c: int, d: int) -> float:
    weights, depths, passed = hierarchy.weights[at(side)], hierarchy.head_depths, work.passed
    return _lesser(
        _lesser(passed[depths[at(a)]] + weights[at(a)], passed[depths[at(b)]] + weights[at(b)]),
        _lesser(passed[depths[at(c)]] + weights[at(c)], passed[depths[at(d)]] + weights[at(d)]),
    )


@lean_part
def source_of(hierarchy: Hierarchy, work: Workspace, node: int, side: int, best: float) -> tuple[int, bool]:
    """The first source that the stored arcs bring at this distance, and whether they bring no other."""
    source = first = len(hierarchy.parents)
    last = -1
    for arc in range(hierarchy.first_out[at(node)], hierarchy.first_out[at(node + 1)]):
        keep_rolled()
        level = hierarchy.head_depths[at(arc)]
        passed, other = work.passed[level], work.passed_sources[level]
        if passed < np.inf:
            first, last = other if other < first else first, other if other > last else last
            source = (
                other
                if (passed + hierarchy.weights[at(side), at(arc)] == best) & (other < source)
                else source
            )
    return source, first == last


@lean_part
def _lesser(first: float, second: float) -> float:
    return first if first < second else second


@lean_part
def best_repaired(
    hierarchy: Hierarchy, work: Workspace, node: int, side: int, best: float, source: int, limit: float
) -> tuple[float, int]:
    """Improves a distance and its source by the true arcs. It repairs the best, then those that can win."""
    start, weights = hierarchy.first_out[node], hierarchy.weights[side]
    least = least_stored(hierarchy, work, node, side)
    if work.flags[node] & FAILED:
        return np.inf, source
    if least > limit or least > best:
        return best, source
    for cutoff in (least, limit):
        for arc in range(start, hierarchy.first_out[node + 1]):
            level = at(hierarchy.head_depths[at(arc)])
            bound, other = work.passed[level] + weights[at(arc)], work.passed_sources[level]
            if bound <= cutoff and is_nearer(bound, other, best, source):
                total = work.passed[level] + true_weight(hierarchy, work, node, arc - start, side)
                if is_nearer(total, other, best, source):
                    best, source = total, other
        if best <= cutoff:
            break
    return best, source


@lean_part
def is_sealed(hierarchy: Hierarchy, work: Workspace, node: int, limit: float) -> bool:
    """Whether the node's row is beyond the limit. With the node, that is every way into its subtree."""
    for arc in range(hierarchy.first_out[at(node)], hierarchy.first_out[at(node + 1)]):
        if work.passed[at(hierarchy.head_depths[at(arc)])] <= limit:
            return False
    return True
