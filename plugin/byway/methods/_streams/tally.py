"""The linear sketches of one cluster, to which edges are added and from which they are taken."""

import copy
from typing import NamedTuple, Self

import numpy as np

from byway.graph.arrays import Array, Ints, Longs
from byway.kernels.jit import kernel, subroutine
from byway.kernels.power_sums import prime_for, sketch_rows
from byway.methods._clusters.certificate import Tier


class Certified(NamedTuple):
    """A cluster as it was found. Its tiers rest on the edges that gave it these degrees."""

    members: Ints
    degrees: Longs
    tiers: tuple[Tier, ...]


class Tally:
    """Each neighbour of member i is counted in one level of `rows[i]`, which `level_of` picks.

    A level is the count of its neighbours, and then the power sums of their numbers.
    """

    def __init__(self, base: Certified, levels: int, capacity: int, seed: int = 0) -> None:
        size = len(base.members)
        self.base = base
        self.seed = seed
        self.prime = prime_for(size)
        self.degrees = np.zeros(size, np.int64)
        self.rows = np.zeros((size, levels, capacity + 2), np.min_scalar_type(self.prime))
        self._powers = np.ones((size, capacity + 2), self.rows.dtype)
        # The sketches of a graph in which each member has itself for its one neighbour.
        alone = np.arange(size + 1), np.arange(size, dtype=np.int32)
        self._powers[:, 1:] = sketch_rows(*alone, capacity + 1)

    @property
    def capacity(self) -> int:
        """How many neighbours one level recovers, with a word to spare."""
        return int(self.rows.shape[2]) - 2

    def add(self, tails: Ints, heads: Ints, sign: int) -> None:
        """Adds edges between these places in `members`, or takes them out for a sign of -1."""
        powers = self._powers if sign > 0 else self.prime - self._powers
        _add(self.rows, self.degrees, powers, self.prime, self.seed, tails, heads, sign)

    def is_overdrawn(self) -> bool:
        """Whether a degree shows that edges were taken out which were never added."""
        return bool(self.degrees.min() < 0 or self.rows[self.degrees == 0].any())

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.degrees, twin.rows = self.degrees.copy(), self.rows.copy()
        return twin


@subroutine
def level_of(seed: int, member: int, neighbour: int, levels: int) -> int:
    """Level j has a chance of 2^-(j+1), and the last one takes what is left. The two are numbers, from 1."""
    bits = np.uint64(member << 32 | neighbour) + np.uint64(seed) * np.uint64(0x9E3779B97F4A7C15)
    for factor in np.uint64(0xFF51AFD7ED558CCD), np.uint64(0xC4CEB9FE1A85EC53):  # MurmurHash3's finalizer
        bits = (bits ^ bits >> np.uint64(33)) * factor
    level = 0
    while level < levels - 1 and bits >> np.uint64(63 - level) == 0:
        level += 1
    return level


@kernel
def _add(
    rows: Array, degrees: Longs, powers: Array, prime: int, seed: int, tails: Ints, heads: Ints, sign: int
) -> None:
    modulus = np.uint32(prime)
    for edge in range(len(tails)):
        for member, other in (tails[edge], heads[edge]), (heads[edge], tails[edge]):
            degrees[member] += sign
            level = level_of(seed, member + 1, other + 1, rows.shape[1])
            row, terms = rows[member, level], powers[other]
            for word in range(len(row)):
                total = np.uint32(row[word] + terms[word])
                row[word] = min(total, np.uint32(total - modulus))  # Below the prime, the second wraps.
