"""Bounds on the eigenvalues of a connected graph's normalized adjacency matrix, its top one (1) aside.

An iterative solver approaches them from the inside and may miss one, so `estimate` only guides the
search. Nothing is stored on the strength of a bound that `proves` has not accepted.
"""

import math
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Floats, Ints, Longs
from byway.kernels.jit import kernel
from byway.methods._clusters.subgraph import Subgraph

_LANCZOS_STEPS = 32
_GRID = 1024  # Bounds are multiples of 1/_GRID, so that a solver's last digits do not shape the index.
_DENSE_LIMIT = 2500  # Nodes. The matrix then takes 50 MB.
_ROUNDING = 1e-6  # Far above the backward error of a Cholesky factorization of that size.
_SLACK = 1.03  # How much wider than its estimate an interval is.
_MISS_CHANCE = 1e-15
_ERROR_PROBABILITY = 1e-12  # The chance of a miss, with room for rounding in the recurrence.


class Spectrum(NamedTuple):
    """An interval for every eigenvalue but the top one."""

    low: float
    high: float

    @property
    def centre(self) -> float:
        return (self.high + self.low) / 2

    @property
    def radius(self) -> float:
        return (self.high - self.low) / 2

    def widened(self, factor: float) -> "Spectrum":
        low, high = self.centre - self.radius * factor, self.centre + self.radius * factor
        return Spectrum((math.floor(low * _GRID) - 1) / _GRID, (math.ceil(high * _GRID) + 1) / _GRID)


def estimate(graph: Subgraph) -> tuple[Spectrum, Floats]:
    """A likely interval, and a place on a line for each node along which the graph cuts well."""
    scale, top, vector = _start(graph, seed=0)
    basis = np.zeros((min(_LANCZOS_STEPS, graph.size - 1), graph.size))
    diagonal, beside = [], [0.0]
    for step in range(len(basis)):
        basis[step] = vector / math.sqrt(_dot(vector, vector))
        vector = _multiply(graph.first, graph.heads, scale, basis[step])
        diagonal.append(_dot(vector, basis[step]))
        _orthogonalize(vector, top, basis[: step + 1])
        beside.append(math.sqrt(_dot(vector, vector)))
        if beside[-1] < 1e-7:
            break
    values, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside[1:-1], -1))
    second = vectors[:, -1] * math.copysign(1, vectors[0, -1])
    places = (second[:, None] * basis[: len(second)]).sum(axis=0) * scale
    return Spectrum(float(values[0]), float(values[-1])).widened(_SLACK * _SLACK), places


def proves(graph: Subgraph, spectrum: Spectrum) -> bool:
    """Whether the interval holds. True is wrong with at most the `error_probability`."""
    return (_factorizes if graph.size <= _DENSE_LIMIT else _stays_bounded)(graph, spectrum)


def error_probability(size: int) -> float:
    """Of `proves` on a graph of so many nodes, over its random start. Small graphs are factorized."""
    return 0.0 if size <= _DENSE_LIMIT else _ERROR_PROBABILITY


def sweep_cut(graph: Subgraph, places: Floats) -> Bools:
    """One side of the cut of least conductance among those that split the line of `places`."""
    order = np.argsort(places.round(9), kind="stable")
    ranks = np.empty(graph.size, np.int64)
    ranks[order] = np.arange(graph.size)
    degrees = graph.degrees
    cuts = np.cumsum((degrees - 2 * _earlier_neighbours(graph.first, graph.heads, ranks))[order])[:-1]
    volumes = np.cumsum(degrees[order])[:-1]
    return np.asarray(ranks <= np.argmin(cuts / np.minimum(volumes, len(graph.heads) - volumes)))


def sides(graph: Subgraph) -> Bools:
    """Two sides that most edges join, if there are such: the signs of the lowest eigenvector."""
    scale, _, vector = _start(graph, seed=0)
    for _ in range(_LANCZOS_STEPS):
        vector -= _multiply(graph.first, graph.heads, scale, vector)
    return vector > 0


def _factorizes(graph: Subgraph, spectrum: Spectrum) -> bool:
    """Whether N - low and high - N, with the top eigenvalue moved away, are both positive definite."""
    from scipy.linalg.lapack import dpotrf

    scale, top, _ = _start(graph, seed=0)
    matrix = np.empty((graph.size, graph.size))
    for sign, shift in (1, -spectrum.low), (-1, spectrum.high):
        np.outer(top, 2 * top, out=matrix)
        for node in range(graph.size):
            heads = graph.heads[graph.first[node] : graph.first[node + 1]]
            matrix[node, heads] += sign * scale[node] * scale[heads]
            matrix[node, node] += shift - _ROUNDING
        if dpotrf(matrix.T, clean=False, overwrite_a=True)[1] != 0:
            return False
    return True


def _stays_bounded(graph: Subgraph, spectrum: Spectrum) -> bool:
    """Applies a Chebyshev polynomial that is at most 1 on a narrower interval to a Gaussian vector.

    An eigenvalue outside `spectrum` would multiply the vector's component along it by at least
    `limit / _MISS_CHANCE`. To stay under the limit, that component must be below `_MISS_CHANCE`.
    """
    scale, top, vector = _start(graph, seed=1)
    limit = 2 * math.sqrt(graph.size) + 8
    radius = spectrum.radius / _SLACK
    before, no_basis = vector, np.empty((0, graph.size))
    for step in range(math.ceil(math.acosh(limit / _MISS_CHANCE) / math.acosh(_SLACK))):
        moved = (_multiply(graph.first, graph.heads, scale, vector) - spectrum.centre * vector) / radius
        before, vector = vector, 2 * moved - before if step else moved
        _orthogonalize(vector, top, no_basis)
        if _dot(vector, vector) > limit**2:
            return False
    return True


def _start(graph: Subgraph, seed: int) -> tuple[Floats, Floats, Floats]:
    """1/sqrt(degree), the top eigenvector, and a Gaussian vector at right angles to it."""
    top = np.sqrt(graph.degrees / len(graph.heads))
    vector = np.random.default_rng(seed).standard_normal(graph.size)
    return 1 / np.sqrt(graph.degrees), top, vector - _dot(vector, top) * top


@kernel
def _dot(left: Floats, right: Floats) -> float:
    """Unlike BLAS, this sums in one order on every machine."""
    total = 0.0
    for at in range(len(left)):
        total += left[at] * right[at]
    return total


@kernel
def _orthogonalize(vector: Floats, top: Floats, basis: Floats) -> None:
    """A Lanczos vector lies mostly along the last two of its basis, so those are taken out twice."""
    for start in max(len(basis) - 2, 0), 0:
        for row in range(start, len(basis) + 1):
            other = top if row == len(basis) else basis[row]
            overlap = _dot(vector, other)
            for at in range(len(vector)):
                vector[at] -= overlap * other[at]


@kernel
def _multiply(first: Longs, heads: Ints, scale: Floats, vector: Floats) -> Floats:
    scaled, product = np.empty(len(vector)), np.empty(len(vector))
    for node in range(len(vector)):
        scaled[node] = scale[node] * vector[node]
    for node in range(len(vector)):
        total = 0.0
        for head in heads[first[node] : first[node + 1]]:
            total += scaled[np.uint32(head)]
        product[node] = scale[node] * total
    return product


@kernel
def _earlier_neighbours(first: Longs, heads: Ints, ranks: Longs) -> Longs:
    counts = np.zeros(len(ranks), np.int64)
    for node in range(len(ranks)):
        for entry in range(first[node], first[node + 1]):
            counts[node] += ranks[heads[entry]] < ranks[node]
    return counts
