"""Distances between many nodes, with one climb for each."""

from byway.graph.arrays import Floats, Ints
from byway.kernels.edge_table import Rows
from byway.kernels.jit import lean_kernel
from byway.methods.exact.hierarchy.climbing import climb
from byway.methods.exact.hierarchy.layout import Hierarchy, Memo


@lean_kernel
def gather(hierarchy: Hierarchy, rows: Rows, memo: Memo, side: int, ends: Ints, labels: Floats) -> None:
    """Writes the true labels of these ranks, by depth and then by end."""
    for column in range(len(ends)):
        climb(hierarchy, rows, memo, ends[column] + 0, side, side >= 0)  # True, but no literal
        for level in range(hierarchy.depth[ends[column]] + 1):
            labels[level, column] = memo.labels[side, level]


@lean_kernel
def join(
    hierarchy: Hierarchy,
    rows: Rows,
    memo: Memo,
    side: int,
    starts: Ints,
    ends: Ints,
    labels: Floats,
    table: Floats,
) -> None:
    """Lowers `table` to the distances between ranks, given what `gather` wrote for the other side.

    The ends ascend, so those below any ancestor of a start lie together.
    """
    for row in range(len(starts)):
        node = starts[row] + 0
        climb(hierarchy, rows, memo, node, side, side >= 0)  # True, but no literal
        low = high = 0
        while high < len(ends) and ends[high] <= node:
            low = high = high + 1
        for level in range(hierarchy.depth[node], -1, -1):
            while low and ends[low - 1] >= hierarchy.lowest[node]:
                low -= 1
            while high < len(ends) and ends[high] <= node:
                high += 1
            label, cells, others = memo.labels[side, level], table[row, low:high], labels[level, low:high]
            for column in range(len(cells)):
                through = label + others[column]
                cells[column] = through if through < cells[column] else cells[column]
            node = hierarchy.parents[node]
