"""How many neighbours a member of a star must keep to be sure of a short path to the root.

These are claims 5.7 and 5.9 of the paper, with the star's own degrees in place of their minimum. A
member of the first layer is *cut* if its edge to the root has failed, and at most `tolerance` are.
"""

import numpy as np

from byway.graph.arrays import Longs
from byway.methods._clusters.certificate import Tier

NEAR_HOPS = 4  # Between the ends of an edge, when both have a neighbour that is not cut.
ONE_HOP_HOPS = 6
TWO_HOP_HOPS = 7


def certify_one_hop(inner: Longs, tolerance: int, faults: int, hops: int) -> Tier:
    """`inner` holds the ascending degrees of the first layer.

    With `tolerance` neighbours a cut member has one that is not cut. With fewer it is still within 3
    hops of the root, unless it and all those neighbours have lost every edge to a member that is not cut.
    """
    near = max(tolerance - 1, 0)
    stranded = _most_that_can_lose(inner - tolerance, faults - tolerance)
    if hops < ONE_HOP_HOPS or stranded - 1 >= near:
        return Tier(near, NEAR_HOPS)
    return Tier(max(stranded - 1, 0), ONE_HOP_HOPS)


def certify_two_hop(inner: Longs, outer: Longs, tolerance: int, faults: int) -> Tier | None:
    """`inner` and `outer` hold the layers' ascending degrees. None if members need decoding from the start.

    A cut member is within 3 hops of the root unless all its neighbours have lost every edge to a member
    that is not cut. One of the second layer is within 4 unless all its neighbours are cut and keep too few.
    """
    for_inner = _most_that_can_lose(outer - tolerance, faults - tolerance)
    for_outer = min(tolerance, _most_that_can_lose(inner - for_inner, faults))
    threshold = max(for_inner, for_outer)
    return Tier(threshold, TWO_HOP_HOPS) if threshold < min(inner[0], outer[0]) else None


def tolerance_for(covers: int, faults: int) -> int:
    """The least with which so many stars cover an edge, by `cover_credit`."""
    return min((faults + covers * (covers - 1) // 2) // covers, faults)


def covers_needed(tolerance: int, faults: int) -> int:
    """How many stars of a tolerance from `tolerance_for` it takes to cover an edge."""
    covers = credit = 0
    while credit <= faults:
        covers, credit = covers + 1, credit + tolerance + 1 - covers
    return covers


def _most_that_can_lose(losses: Longs, budget: int) -> int:
    """How many members can each lose that many edges, given ascending, before the budget is spent."""
    return int(np.searchsorted(np.cumsum(np.maximum(losses, 0)), budget, side="right"))
