"""Reads surviving neighbours from a member's samplers: power sums over ever smaller random shares of them."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Ints, Longs
from byway.kernels.jit import kernel
from byway.kernels.power_sums import add, prime_for, recover
from byway.methods._streams.tally import level_of

WHOLE, PARTIAL, INCONSISTENT = range(3)
SHAPE_ARRAYS = "sampler_lowest", "sampler_levels", "sampler_capacities", "sampler_seeds"


class Shape(NamedTuple):
    """A cluster stores the levels from `lowest` up to `levels`. Each yields up to `capacity` neighbours."""

    lowest: int
    levels: int
    capacity: int
    seed: int


@kernel
def open_samplers(words: Ints, shape: Shape, size: int, member: int, failed: Ints) -> tuple[Longs, int]:
    """The neighbours in every level that has few enough left, and whether those are all. All are numbers.

    It is `INCONSISTENT` if a level is no set of neighbours once the `failed` ones are taken out.
    """
    prime = prime_for(size)
    rows = words.astype(np.int64).reshape(-1, shape.capacity + 2)
    for number in failed:
        row = level_of(shape.seed, member, number, shape.levels) - shape.lowest
        if row >= 0:
            rows[row, 0] -= 1
            add(rows[row, 1:], int(number), -1, prime)
    found, used = np.empty(len(rows) * shape.capacity, np.int64), 0
    state = PARTIAL if shape.lowest else WHOLE
    for row in range(len(rows)):
        count = rows[row, 0]
        if count > shape.capacity:
            state = PARTIAL
        elif count >= 0 and recover(rows[row, 1:], count, size, found[used:]):
            used += count
        else:
            return found[:0], INCONSISTENT
    return found[:used], state
