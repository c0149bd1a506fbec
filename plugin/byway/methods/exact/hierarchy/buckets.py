"""Distances between many nodes, with one upward search for each."""

from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel
from byway.methods.exact.hierarchy.labels import upward_search
from byway.methods.exact.hierarchy.layout import Hierarchy
from byway.methods.exact.hierarchy.workspace import Workspace


@lean_kernel
def fill_buckets(hierarchy: Hierarchy, work: Workspace, side: int, ends: Ints, buckets: Floats) -> None:
    """Writes the true labels of these ranks, by depth and then by end."""
    for column in range(len(ends)):
        upward_search(hierarchy, work, side, ends[column], True)
        for level in range(hierarchy.depth[ends[column]] + 1):
            buckets[level, column] = work.labels[side, level]


@lean_kernel
def scan_buckets(
    hierarchy: Hierarchy, work: Workspace, side: int, starts: Ints, ends: Ints, buckets: Floats, table: Floats
) -> None:
    """Lowers `table` to the distances between ranks, given the buckets of the other side.

    The ends ascend, so those below any ancestor of a start lie together.
    """
    for row in range(len(starts)):
        node = starts[row]
        upward_search(hierarchy, work, side, node, True)
        low = high = 0
        while high < len(ends) and ends[high] <= node:
            low = high = high + 1
        for level in range(hierarchy.depth[node], -1, -1):
            while low and ends[low - 1] >= hierarchy.subtree_start[node]:
                low -= 1
            while high < len(ends) and ends[high] <= node:
                high += 1
            first = low
            if hierarchy.terminal[node] and node != starts[row]:  # Then it is only the way to itself.
                first = high - 1 if high and ends[high - 1] == node else high
            label, cells, others = (
                work.labels[side, level],
                table[row, first:high],
                buckets[level, first:high],
            )
            for column in range(len(cells)):
                through = label + others[column]
                cells[column] = through if through < cells[column] else cells[column]
            node = hierarchy.parents[node]
