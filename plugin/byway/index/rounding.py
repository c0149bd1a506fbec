"""Telling a real change of distance from the rounding of a sum, with no tolerance that could hide one.

Weights count as the decimals that print them, so 0.1 + 0.2 ties with 0.3, while 1e13 + 8 exceeds 1e13 + 1.
"""

import math
from collections.abc import Iterable
from decimal import Decimal, localcontext

import numpy as np

from byway.graph.arrays import Floats

_DIGITS = 1000  # enough to add any floats exactly
_MOST_DECIMALS = 12


def is_close(before: float, after: float) -> bool:
    """Whether subtracting these would lose so many digits that `exact_detour` should settle it."""
    return abs(after - before) <= 1e-6 * before < math.inf


def exact_detour(before: Iterable[float], after: Iterable[float]) -> float:
    """By how much the weights `after` add up to more than those `before`."""
    with localcontext(prec=_DIGITS):
        sums = [sum(map(Decimal, map(repr, weights))) for weights in (before, after)]
        return float(sums[1] - sums[0])


def decimals_of(weights: Floats) -> int | None:
    """The fewest decimal places that hold every weight, or None if there are very many.

    Two distances then differ by a whole unit of the last place, or not at all.
    """
    for places in range(_MOST_DECIMALS + 1):
        weights = weights[np.rint(weights * 10.0**places) / 10.0**places != weights]
        if not len(weights):
            return places
    return None


def detour(before: float, after: float) -> float:
    """`after - before` for print: less the digits that subtracting made noise, if others are left."""
    difference = after - before
    if not 0 < max(before, after) < math.inf or difference.is_integer():
        return difference
    rounded = round(difference, 13 - math.floor(math.log10(max(before, after))))
    return rounded if math.isclose(rounded, difference, rel_tol=1e-3) else difference
