"""Finds edges by their ends and weight."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Floats, Ints
from byway.kernels.jit import kernel


class Rows(NamedTuple):
    """The edges of an `EdgeList`: those from node v lie at `first[v]` up to `first[v + 1]`."""

    first: Ints
    targets: Ints
    weights: Floats


@kernel
def find_copies(rows: Rows, source: int, target: int, weight: float) -> tuple[int, int]:
    """The range of positions that hold this edge, or any edge of the pair for a NaN. It may be empty."""
    start, end = np.int64(rows.first[source]), np.int64(rows.first[source + 1])
    stop = end
    while start < stop:
        middle = (start + stop) >> 1
        if rows.targets[middle] < target or (
            rows.targets[middle] == target and rows.weights[middle] < weight
        ):
            start = middle + 1
        else:
            stop = middle
    while stop < end and rows.targets[stop] == target and not rows.weights[stop] > weight:
        stop += 1
    return int(start), int(stop)


@kernel
def match_rows(
    rows: Rows, sources: Ints, targets: Ints, weights: Floats, dead: Bools, failed: Ints, taken: Ints
) -> int:
    """Fails the edges that the rows of a `Failures` name, and returns how many there are.

    Each is set in `dead` and listed in `failed`. `taken[i]` becomes the number of edges that row i was the
    first to fail, or -1 if it names none.
    """
    count = 0
    for row in range(len(sources)):
        start, stop = find_copies(rows, sources[row], targets[row], weights[row])
        before = count
        for edge in range(start, stop):
            if not dead[edge]:
                dead[edge] = True
                failed[count] = edge
                count += 1
                if weights[row] >= 0:
                    break
        taken[row] = count - before if start < stop else -1
    return count
