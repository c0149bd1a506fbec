"""Sparse recovery, against sums taken with Python's integers."""

from itertools import combinations

import numpy as np
import pytest

from byway.kernels.power_sums import (
    LARGE_PRIME,
    SMALL_PRIME,
    add,
    point_for,
    prime_for,
    recover,
    sketch_rows,
)


def sketch_of(numbers, words, universe, less=()):
    prime = prime_for(universe)
    terms = [(1, number) for number in numbers] + [(-1, number) for number in less]
    sums = [sum(sign * pow(40_512, n * power, prime) for sign, n in terms) for power in range(1, words + 1)]
    return np.array([total % prime for total in sums], np.int64)


def recovered(sketch, count, universe):
    found = np.empty(count, np.int64)
    return found.tolist() if recover(sketch, count, universe, found) else None


@pytest.mark.parametrize(
    ("prime", "factors"), [(SMALL_PRIME, (2, 3, 5, 7, 13)), (LARGE_PRIME, (2, 3, 7, 11, 31, 151, 331))]
)
def test_different_numbers_have_different_points(prime, factors):
    """The generator's order is no proper divisor of the group's."""
    assert point_for(prime - 1, prime) == 1
    assert all(point_for((prime - 1) // factor, prime) != 1 for factor in factors)


def test_every_small_set_comes_back():
    for count in range(5):
        for numbers in combinations(range(1, 11), count):
            assert recovered(sketch_of(numbers, 4, 10), count, 10) == list(numbers)


@pytest.mark.parametrize("universe", [300, SMALL_PRIME - 1, SMALL_PRIME, 200_000])
def test_what_is_left_after_taking_numbers_out_comes_back(universe):
    numbers = [1, universe, *(np.random.default_rng(0).permutation(universe - 2)[:200] + 2).tolist()]
    sketch = sketch_of(numbers, 41, universe)
    for number in numbers[40:]:
        add(sketch, number, -1, prime_for(universe))
    assert recovered(sketch, 40, universe) == sorted(numbers[:40])


def test_rows_are_sketched_by_their_columns():
    sketches = sketch_rows(np.array([0, 2, 2, 3]), np.array([1, 2, 0], np.int32), 3)
    assert sketches.tolist() == [sketch_of(numbers, 3, 3).tolist() for numbers in ([2, 3], [], [1])]


def test_one_number_that_was_never_added_always_shows():
    for count in range(3):
        for numbers in combinations(range(1, 13), count + 1):
            for stranger in set(range(1, 13)) - set(numbers):
                assert recovered(sketch_of(numbers, count + 1, 12, [stranger]), count, 12) is None


def test_strangers_with_the_same_sum_as_the_members_show():
    for low in range(1, 30):
        for gap in range(3, 30):
            sketch = sketch_of([low, low + gap], 1, 60, [low + 1, low + gap - 1])
            assert recovered(sketch, 0, 60) is None
