"""The arrays of a hierarchy, and how their entries are addressed.

An *arc* joins a node to an ancestor in the elimination tree, and is known by its lower node and its
*offset* in that node's row. *Side* 0 walks it upward and side 1 downward. A *label* is the length of the
best upward path from a start, or downward path to an end, for one ancestor of that node.

A *via* packs a node and two offsets, and so names two things that meet at that node: two arcs for a lower
triangle, or for a step of the search the node's label, under the offset `LABEL`, and an arc.
"""

from dataclasses import dataclass

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Ints, Longs
from byway.kernels.bundle import Bundle
from byway.kernels.edge_table import Rows
from byway.kernels.jit import lean_part

at = np.uint64  # An unsigned index spares hot loops the test for a negative one.

UPWARD, DOWNWARD = 0, 1  # the sides

LABEL = 0x7FFF  # also the mask of an offset, and more than any row is long
HAS_EDGE = 1 << 30  # in an arc's stored via: the graph has an edge along this arc
EDGE = -1  # the via of an arc whose best path is that edge; it has the bit HAS_EDGE
NO_VIA = -2

LONGEST = float(np.finfo(np.float64).max)  # as a limit, it keeps out only what is infinite


@dataclass(frozen=True, eq=False)
class Hierarchy(Bundle):
    """Node x has the row `first_out[x]` up to `first_out[x + 1]` of `heads`: highest first, its parent last.

    The nodes from x to `supernode_end[x]` form a *supernode*: each has the row of the one before, less the
    last entry. Those from `subtree_start[x]` to x are its subtree.
    Arrays by arc have a line for each side, or one for both if the graph is undirected. Rows are relaxed in
    whole blocks, so a line ends in a spare one.

    `columns` repeats the weights by upper node. Those of node v come in the *runs* `first_run[v]` up to
    `first_run[v + 1]`, one for each supernode. A run is (lowest node, offset of v, start in `columns`).
    """

    edges: Rows
    terminal: Bools
    rank_of: Ints
    node_of: Ints
    first_out: Ints
    heads: Ints
    head_depths: Array
    parents: Ints  # -1 for a root
    supernode_end: Ints
    depth: Ints
    subtree_start: Ints
    first_run: Ints
    runs: Ints
    weights: Floats
    vias: Longs
    runners_up: Floats  # the least weight of a way other than the via
    columns: Floats


@lean_part
def stored_side(hierarchy: Hierarchy, side: int) -> int:
    """The line of `weights` for an even (upward) or odd (downward) number."""
    return side & len(hierarchy.weights) - 1


@lean_part
def pack(node: int, near: int, far: int) -> int:
    return node << 32 | near << 15 | far


@lean_part
def unpack(via: int) -> tuple[int, int, int]:
    return via >> 32, via >> 15 & LABEL, via & LABEL


@lean_part
def offset_of(heads: Ints, start: int, stop: int, head: int) -> int:
    """Where `head` is, or would be, in the row from `start` to `stop`."""
    low, size = start, stop - start
    while size > 1:
        half = size >> 1
        low += half * (heads[at(low + half)] >= head)
        size -= half
    return low - start
