"""The subgraphs in which the paper's algorithms look for detours, and how many must have one.

A trial sorts all nodes into buckets. Its subgraph for an edge is two buckets that hold the edge's ends.
"""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from byway.kernels.jit import subroutine

ERROR_PROBABILITY = 1e-9
"""That a randomized build drops any edge which some set of failures would need."""

_DIVERGENCE = 0.25 * math.log(0.5) + 0.75 * math.log(1.5)
"""Of t fair coins, under a quarter show heads with a probability of at most exp(-t times this)."""


class Trials(NamedTuple):
    """An edge is dropped once `needed` of the `total` subgraphs have a detour for it."""

    total: int
    needed: int
    buckets: int
    polynomial: bool
    fresh: bool = False  # Whether each edge gets buckets of its own.
    salt: int = 0


class Subgraph(NamedTuple):
    """The nodes that the hash function `key` puts in the bucket `one` or `other`."""

    trials: Trials
    key: int
    one: int
    other: int


def random_trials(node_count: int, edge_count: int, faults: int, seed: int, fresh: bool) -> Trials:
    """Algorithm 1 if `fresh`, and otherwise algorithm 2. A node is in a subgraph with probability 1/(2f).

    Failures that leave an edge no detour are all absent from a subgraph with probability 1/2 or more.
    Subgraphs that are drawn beforehand shape the spanner, so they must hold for all n^f sets at once.
    """
    events = math.log(max(edge_count, 1)) + (0 if fresh else faults * math.log(node_count))
    total = math.ceil((events - math.log(ERROR_PROBABILITY)) / _DIVERGENCE)
    salt = int(np.random.default_rng(seed).integers(2**62))
    return Trials(total, 3 * total // 4 + 1, 4 * faults, False, fresh, salt)


def hashed_trials(node_count: int, faults: int) -> Trials:
    """Section 5 with theorem 5.2: trial a reads a node's digits in a prime base as a polynomial in a.

    Two nodes of d digits share a bucket in at most d - 1 trials. So f failed nodes reach the buckets of
    an edge's ends in at most 2f(d - 1), and one detour more than that is certain to survive.
    """
    for base in count(4 * faults):
        digits = next(length for length in count(2) if base**length >= node_count)
        spoiled = 2 * faults * (digits - 1)
        if base >= 2 * spoiled and all(base % factor for factor in range(2, math.isqrt(base) + 1)):
            break
    return Trials(base, spoiled + 1, base, True)


@subroutine
def _scrambled(value: int) -> int:
    """SplitMix64's output function, cut to 62 bits."""
    bits = np.uint64(value) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((bits ^ bits >> np.uint64(31)) >> np.uint64(2)))


@subroutine
def trial_key(trials: Trials, trial: int, edge: int) -> int:
    """What picks the hash function of this trial."""
    if trials.polynomial:
        return trial
    return _scrambled(trials.salt + trial + (edge * trials.total if trials.fresh else 0))


@subroutine
def bucket_of(trials: Trials, key: int, node: int) -> int:
    if not trials.polynomial:
        return (_scrambled(key + node) >> 31) * trials.buckets >> 31
    value, power, rest = 0, 1, int(np.int64(node))
    while rest:
        value += rest % trials.buckets * power
        power = power * key % trials.buckets
        rest //= trials.buckets
    return value % trials.buckets


@subroutine
def holds(subgraph: Subgraph, node: int) -> bool:
    bucket = bucket_of(subgraph.trials, subgraph.key, node)
    return bucket == subgraph.one or bucket == subgraph.other
