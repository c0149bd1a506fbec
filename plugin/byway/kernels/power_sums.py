"""Deterministic sparse recovery: a set of at most k numbers, from k of its power sums modulo a prime.

The numbers run from 1 to a `universe` below the prime, and each stands for a point of the field. Word j
of a sketch is the sum of the points' (j+1)-th powers, so sketches add and subtract as their sets do.
The reader knows how many numbers are left, which is why k words do the work of a Reed-Solomon syndrome's
2k. Further words are checks.
"""

import numpy as np

from byway.graph.arrays import Array, Ints, Longs
from byway.kernels.jit import kernel

SMALL_PRIME = 65_521  # The largest that fits two bytes.
LARGE_PRIME = 2**31 - 1
_GENERATOR = 40_512  # A primitive root of both.


@kernel
def prime_for(universe: int) -> int:
    return SMALL_PRIME if universe < SMALL_PRIME else LARGE_PRIME


@kernel
def point_for(number: int, prime: int) -> int:
    """The generator to the power of the number.

    The number itself would be a poor point: sums of small numbers coincide so often that checks would
    pass by accident.
    """
    point, square = 1, _GENERATOR
    while number:
        if number & 1:
            point = point * square % prime
        square = square * square % prime
        number >>= 1
    return point


@kernel
def add(sketch: Longs, number: int, copies: int, prime: int) -> None:
    """Adds a number to a sketch in place. `copies` is 1, or -1 to take it out."""
    point, power = point_for(number, prime), 1
    for word in range(len(sketch)):
        power = power * point % prime
        sketch[word] = (sketch[word] + copies * power + prime) % prime


@kernel
def sketch_rows(first: Longs, heads: Ints, words: int) -> Array:
    """A sketch for each row of a square adjacency structure. Column c is the number c + 1."""
    size = len(first) - 1
    powers = np.zeros((size, words), np.int64)
    prime = prime_for(size)
    for column in range(size):
        add(powers[column], column + 1, 1, prime)
    sketches = np.zeros((size, words), np.int64)
    for row in range(size):
        for entry in range(first[row], first[row + 1]):
            for word in range(words):
                sketches[row, word] += powers[heads[entry], word]
        for word in range(words):
            sketches[row, word] %= prime
    return sketches


@kernel
def recover(sketch: Longs, count: int, universe: int, found: Longs) -> bool:
    """Writes to `found`, ascending, the `count` different numbers that have this sketch.

    Returns False if there is no such set, which takes every word into account. It needs
    `count <= len(sketch)`. With one word to spare, taking out one number that was never added always
    gives False; several escape with a chance of about one in the prime.
    """
    prime = prime_for(universe)
    # Newton's identities give the coefficients of the monic polynomial whose roots are the points.
    coefficients = np.ones(count + 1, np.int64)
    inverses = np.ones(count + 1, np.int64)
    for order in range(1, count + 1):
        if order > 1:
            inverses[order] = (prime - prime // order) * inverses[prime % order] % prime
        total = 0
        for lag in range(1, order + 1):
            total = (total + coefficients[order - lag] * sketch[lag - 1]) % prime
        coefficients[order] = (prime - total) * inverses[order] % prime
    rest = sketch.copy()
    roots, point = 0, 1
    for number in range(1, universe + 1):
        if roots == count:
            break
        point, value = point * _GENERATOR % prime, 1
        for order in range(1, count + 1):
            value = value * point + coefficients[order]
            # A constant modulus compiles to multiplications.
            value = value % SMALL_PRIME if prime == SMALL_PRIME else value % LARGE_PRIME
        if value == 0:
            found[roots] = number
            roots += 1
            add(rest, number, -1, prime)
    for word in range(len(rest)):
        if rest[word]:
            return False
    return roots == count
