"""The arrays of a hierarchy and of a thread's memo, and how their entries are addressed.

An *arc* joins a node to an ancestor in the elimination tree, and is known by its lower node and its
*offset* in that node's row. *Side* 0 walks it upward and side 1 downward. A *label* is the length of the
best upward path from the source (side 0), or downward path to the target (side 1); it is addressed like
an arc, with the offset `LABEL`.

A *via* packs a node and two offsets, and so names two things that meet at that node: two arcs for a lower
triangle, a label and an arc for a step of the search, or two labels for the top of a path.
"""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Ints, Longs
from byway.kernels.jit import lean_part

at = np.uint64  # An unsigned index spares hot loops the test for a negative one.

UPWARD, DOWNWARD = 0, 1  # the sides

LABEL = 0x7FFF  # also the mask of an offset, and more than any row is long
HAS_EDGE = 1 << 30  # in an arc's stored via: the graph has an edge along this arc
EDGE = -1  # the via of an arc whose best path is that edge; it has the bit HAS_EDGE

BLOCK = 16  # rows are relaxed in whole blocks of this many entries, so arrays of rows end in a spare one

# What a memo knows of an arc or a label.
UNKNOWN, STRUCK, STANDS, RAISED = range(4)

# What a memo knows of a marked node's row, as bits: that it is complete for a side, or that the node is down.
DOWN = 4


class Hierarchy(NamedTuple):
    """Node x has the row `first[x]` up to `first[x + 1]` of `heads`, highest first and its parent last.

    The nodes from x to `top[x]` form a *segment*: each has the row of the one before, less the last entry.
    Those from `lowest[x]` to x are its subtree.
    `weights`, `vias` and `columns` have a line for each side, or one for both if the graph is undirected.

    `columns` repeats the weights by upper node. Those of node v come in the *runs* `first_run[v]` up to
    `first_run[v + 1]`, one for each segment. A run is (lowest node, offset of v, start in `columns`).
    """

    rank_of: Ints
    node_of: Ints
    first: Ints
    heads: Ints
    parents: Ints  # -1 for a root
    top: Ints
    depth: Ints
    lowest: Ints
    first_run: Ints
    runs: Ints
    weights: Floats
    vias: Longs
    columns: Floats


class Memo(NamedTuple):
    """What is known under one set of failures.

    A node is *marked* if it is, or is an ancestor of, a failed node or a failed edge's lower end. Only its
    arcs can have changed, and they have *slots* in `states`, `values` and `choices` from `slots[x]` on.
    That is 0 for other nodes. The first slots belong to the labels.
    """

    counts: Longs  # of failed edges, marked nodes and slots in use
    dead: Bools
    failed: Ints
    marked: Ints
    slots: Ints
    rows: Array
    states: Array
    values: Floats
    choices: Longs
    labels: Floats  # lower bounds, by side and depth
    bag: Floats
    frames: Longs
    frame_bests: Floats
    candidate_bounds: Floats
    candidates: Longs

    @classmethod
    def sized(cls, hierarchy: Hierarchy, edge_count: int) -> "Memo":
        """Has room for the worst case, but the system provides only the pages that are touched."""
        node_count, height = len(hierarchy.depth), int(hierarchy.depth.max()) + 1
        slot_count = 2 * height + 1 + hierarchy.weights.size
        candidate_count = height + 2 * len(hierarchy.heads)
        return cls(
            np.zeros(3, np.int64),
            np.zeros(edge_count, np.bool_),
            np.empty(edge_count, np.int32),
            np.empty(node_count, np.int32),
            np.zeros(node_count, np.int32),
            np.zeros(node_count, np.uint8),
            np.zeros(slot_count, np.uint8),
            np.empty(slot_count),
            np.empty(slot_count, np.int64),
            np.empty((2, height)),
            np.zeros(height + BLOCK),
            np.empty((height + 3, 5), np.int64),
            np.empty((height + 3, 2)),
            np.empty(candidate_count),
            np.empty(candidate_count, np.int64),
        )


@lean_part
def pack(node: int, near: int, far: int) -> int:
    return node << 32 | near << 15 | far


@lean_part
def unpack(via: int) -> tuple[int, int, int]:
    return via >> 32, via >> 15 & LABEL, via & LABEL


@lean_part
def offset_of(heads: Ints, start: int, stop: int, head: int) -> int:
    """Where `head` is, or would be, in the row from `start` to `stop`."""
    low, size = start + 0, stop - start
    while size > 1:
        half = size >> 1
        low += half * (heads[low + half] >= head)
        size -= half
    return low - start
