"""Distances over a few added edges that would lower the hierarchy's arcs, or that have none.

A route alternates between those edges and *legs* through the hierarchy. Edge i has the upward searches
2 + 2i from its target and 3 + 2i from its source. So a leg runs from one search's end to another's, and
after a leg to search s the next begins at search s ^ 1. Dijkstra's algorithm runs over the legs' lower
bounds, and only the legs of its best route are repaired, until it finds a route whose legs are all known.
"""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.exact.hierarchy.labels import upward_search
from byway.methods.exact.hierarchy.layout import Hierarchy
from byway.methods.exact.hierarchy.query import best_meeting, shortest
from byway.methods.exact.hierarchy.workspace import SOURCE, TARGET, TERMINAL, USED_SEARCHES, Workspace

_UNMEASURED = -1.0


@lean_kernel
def lay_overlay(hierarchy: Hierarchy, work: Workspace, sources: Ints, targets: Ints, weights: Floats) -> None:
    """Searches upward from the ends of these edges, once for all later questions."""
    count = work.counts[USED_SEARCHES] = 2 + 2 * len(sources)
    for search in range(2, count):
        edge = search // 2 - 1
        end = sources[edge] if search & 1 else targets[edge]
        upward_search(hierarchy, work, search, hierarchy.rank_of[end], False)
        work.overlay_weights[search] = weights[edge]
        for other in range(2, count):
            work.legs[search, other], work.leg_known[search, other] = _UNMEASURED, False


@lean_kernel
def overlay_distance(hierarchy: Hierarchy, work: Workspace, source: int, target: int, limit: float) -> float:
    """It is infinite beyond the limit. Otherwise `overlay_parents` lead back from `TARGET` to `SOURCE`."""
    upward_search(hierarchy, work, SOURCE, hierarchy.rank_of[source], False)
    upward_search(hierarchy, work, TARGET, hierarchy.rank_of[target], False)
    for search in range(work.counts[USED_SEARCHES]):
        work.legs[SOURCE, search] = work.legs[search, TARGET] = _UNMEASURED
        work.leg_known[SOURCE, search] = work.leg_known[search, TARGET] = False
    while True:
        length = _best_route(hierarchy, work)
        if length > limit or length == np.inf:
            return np.inf
        if _repair_legs(hierarchy, work):
            return length


@lean_part
def _best_route(hierarchy: Hierarchy, work: Workspace) -> float:
    count, distances, settled = work.counts[USED_SEARCHES], work.overlay_distances, work.overlay_settled
    for search in range(count):
        distances[search], settled[search] = np.inf, search > TARGET and _is_barred(work, search)
    start, distances[SOURCE] = SOURCE, 0.0
    while start != TARGET:
        settled[start], nearest = True, TARGET
        # In an undirected graph either end of an edge will do, since both sides have the same labels.
        for end in range(TARGET, count, len(hierarchy.weights)):
            following = end if end == TARGET else end ^ 1
            if settled[following]:
                continue
            if work.legs[start, end] == _UNMEASURED:
                work.legs[start, end] = best_meeting(hierarchy, work, start, end)[0]
            total = distances[start] + work.legs[start, end] + work.overlay_weights[end]
            if total < distances[following]:
                distances[following], work.overlay_parents[following] = total, start
            if distances[following] < distances[nearest]:
                nearest = following
        start = nearest
    return float(distances[TARGET])


@lean_part
def _is_barred(work: Workspace, search: int) -> bool:
    """Whether this search's edge touches a terminal that is no end of the question."""
    for node in (work.ends[search], work.ends[search ^ 1]):
        if work.flags[node] & TERMINAL and node != work.ends[SOURCE] and node != work.ends[TARGET]:
            return True
    return False


@lean_part
def _repair_legs(hierarchy: Hierarchy, work: Workspace) -> bool:
    """Makes the legs of the best route known until one rises. Returns whether none did."""
    start, end = work.overlay_parents[TARGET], TARGET
    while True:
        if not work.leg_known[start, end]:
            bound, length = work.legs[start, end], shortest(hierarchy, work, start, end, np.inf)[0]
            work.legs[start, end], work.leg_known[start, end] = length, True
            if length > bound:
                return False
        if start == SOURCE:
            return True
        start, end = work.overlay_parents[start], start ^ 1
