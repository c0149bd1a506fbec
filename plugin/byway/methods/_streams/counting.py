"""How often some edges occur among others."""

import numpy as np

from byway.graph.arrays import Array, Longs
from byway.kernels.jit import kernel


def in_sorted(ascending: Array, wanted: Array) -> Longs:
    return np.searchsorted(ascending, wanted, "right") - np.searchsorted(ascending, wanted)


def in_unsorted(values: Array, wanted: Array) -> Longs:
    """Reads the values once, and copies none."""
    distinct, which = np.unique(wanted, return_inverse=True)
    return _count(values, distinct)[which]


@kernel
def _count(values: Array, distinct: Array) -> Longs:
    counts = np.zeros(len(distinct), np.int64)
    for value in values:
        if len(distinct) and distinct[0] <= value <= distinct[-1]:
            place = np.searchsorted(distinct, value)
            counts[place] += distinct[place] == value
    return counts
