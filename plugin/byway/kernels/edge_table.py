"""Finds edges by their ends and weight."""

from dataclasses import dataclass

from byway.graph.arrays import Bools, Floats, Ints
from byway.kernels.bundle import Bundle
from byway.kernels.jit import lean_kernel, lean_part


@dataclass(frozen=True, eq=False)
class Rows(Bundle):
    """The edges of an `EdgeList`: those from node v lie at `first[v]` up to `first[v + 1]`."""

    first: Ints
    targets: Ints
    weights: Floats


@lean_kernel
def find_copies(rows: Rows, source: int, target: int, weight: float) -> tuple[int, int]:
    """The range of positions that hold this edge, or any edge of the pair for a NaN. It may be empty."""
    start, end = rows.first[source], rows.first[source + 1]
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


@lean_part
def fail_copies(rows: Rows, triples: Floats, row: int, dead: Bools, failed: Ints, count: int) -> int:
    """Sets in `dead` what one row of a `Failures` names, and adds it to the `count` edges in `failed`.

    Returns their new number, or -1 if the row names no edge.
    """
    weight = triples[3 * row + 2]
    start, stop = find_copies(rows, int(triples[3 * row]), int(triples[3 * row + 1]), weight)
    for edge in range(start, stop):
        if not dead[edge]:
            dead[edge], failed[count] = True, edge
            count += 1
            if weight >= 0:
                break
    return count if start < stop else -1


@lean_kernel
def match_rows(rows: Rows, triples: Floats, dead: Bools, failed: Ints, taken: Ints) -> tuple[int, int]:
    """Lists in `failed` the edges that the rows of a `Failures` name. `dead` is false before and after.

    `taken[i]`, as far as there is room, becomes the number of edges that row i was the first to fail, or -1
    if it names none. Returns the number of edges, and the first such row or else -1.
    """
    count, unknown = 0, -1
    for row in range(len(triples) // 3):
        more = fail_copies(rows, triples, row, dead, failed, count)
        if row < len(taken):
            taken[row] = more - count if more >= 0 else -1
        if more >= 0:
            count = more
        elif unknown < 0:
            unknown = row
    for place in range(count):
        dead[failed[place]] = False
    return count, unknown
