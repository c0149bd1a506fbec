"""What one thread knows of a hierarchy under one set of changes."""

from dataclasses import dataclass

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Ints, Longs
from byway.kernels.bundle import Bundle
from byway.kernels.jit import lean_part
from byway.methods.exact.hierarchy.instructions import BLOCK
from byway.methods.exact.hierarchy.layout import Hierarchy, at

# The bits of a node's flags. That of a completely repaired row is shifted left by the side.
ROW_COMPLETE, MARKED, FAILED, TERMINAL = 1, 4, 8, 16

# The states of an arc. The weight is known from UNCHANGED on.
UNKNOWN, EDGE_CHANGED, UNCHANGED, REPAIRED = range(4)

# The places in `counts`.
FAILED_EDGES, MARKED_NODES, USED_SLOTS, USED_SEARCHES = range(4)

SOURCE, TARGET = 0, 1  # the searches from the ends of a question
MOST_OVERLAY_EDGES = 64  # With more, their table takes longer than a search of the graph.
_SEARCHES = 2 + 2 * MOST_OVERLAY_EDGES

_INTEGERS = ("node", "offset", "side", "slot", "candidate", "choice", "listed", "start", "end")
_FRAME = np.dtype([*((name, np.int64) for name in _INTEGERS), ("stored", float), ("best", float)])


@dataclass(frozen=True, eq=False)
class Workspace(Bundle):
    """A node is *marked* if it is, or is an ancestor of, a failed node or a failed edge's lower end.

    Only its arcs can have changed, and they have *slots* from `slots[x]` on. Upward *searches* are numbered:
    an even one follows side 0, and an odd one side 1.
    """

    counts: Longs
    dead: Bools  # by edge
    failed: Ints
    flags: Array  # by node
    slots: Ints
    marked: Ints

    # By slot. While an arc is EDGE_CHANGED, its value is the least weight of an added edge along it.
    states: Array
    values: Floats
    choices: Longs

    # By search, and then by depth. A label is a lower bound until it is known.
    ends: Ints
    label_nodes: Ints
    labels: Floats
    label_known: Bools
    label_vias: Longs

    # For one call of a kernel.
    row_labels: Floats
    waiting: Ints
    waiting_runners_up: Floats
    frames: Array
    candidates: Longs
    candidate_bounds: Floats

    # For the overlay, by search.
    overlay_weights: Floats
    legs: Floats
    leg_known: Bools
    overlay_distances: Floats
    overlay_settled: Bools
    overlay_parents: Ints

    # For a sweep. What reaches a source's ancestor from below is by rank, and what is passed down by depth.
    ancestors: Ints
    from_below: Floats
    from_below_sources: Ints
    passed: Floats
    passed_sources: Ints
    one_source: Bools

    @classmethod
    def sized(cls, hierarchy: Hierarchy) -> "Workspace":
        """Has room for the worst case, but the system provides only the pages that are touched."""
        node_count, edge_count = len(hierarchy.depth), len(hierarchy.edges.targets)
        height, slot_count = int(hierarchy.depth.max()) + 1, hierarchy.weights.size
        candidate_count = 2 * (height + len(hierarchy.heads))
        return cls(
            counts=np.zeros(4, np.int64),
            dead=np.zeros(edge_count, np.bool_),
            failed=np.empty(edge_count, np.int32),
            flags=hierarchy.terminal * np.uint8(TERMINAL),
            slots=np.empty(node_count, np.int32),
            marked=np.empty(node_count, np.int32),
            states=np.zeros(slot_count, np.uint8),
            values=np.zeros(slot_count),
            choices=np.empty(slot_count, np.int64),
            ends=np.empty(_SEARCHES, np.int32),
            label_nodes=np.empty((_SEARCHES, height), np.int32),
            labels=np.empty((_SEARCHES, height)),
            label_known=np.zeros((_SEARCHES, height), np.bool_),
            label_vias=np.empty((_SEARCHES, height), np.int64),
            row_labels=_aligned(height + BLOCK),
            waiting=np.empty(height, np.int32),
            waiting_runners_up=np.empty(height),
            frames=np.empty(height + 1, _FRAME),
            candidates=np.empty(candidate_count, np.int64),
            candidate_bounds=np.empty(candidate_count),
            overlay_weights=np.zeros(_SEARCHES),
            legs=np.empty((_SEARCHES, _SEARCHES)),
            leg_known=np.zeros((_SEARCHES, _SEARCHES), np.bool_),
            overlay_distances=np.empty(_SEARCHES),
            overlay_settled=np.zeros(_SEARCHES, np.bool_),
            overlay_parents=np.empty(_SEARCHES, np.int32),
            ancestors=np.empty((node_count, 2), np.int32),
            from_below=np.empty(node_count),
            from_below_sources=np.empty(node_count, np.int32),
            passed=np.zeros(height),
            one_source=np.zeros(height, np.bool_),
            passed_sources=np.zeros(height, np.int32),
        )


def _aligned(size: int) -> Floats:
    """Zeros whose blocks each lie in one cache line."""
    floats = np.zeros(size + BLOCK)
    return floats[-floats.ctypes.data // floats.itemsize % BLOCK :]


@lean_part
def slot_of(hierarchy: Hierarchy, work: Workspace, node: int, offset: int, side: int) -> int:
    """The slot of a marked node's arc. Here and in the repair, a side is a `stored_side`."""
    if side:
        offset += hierarchy.first_out[at(node + 1)] - hierarchy.first_out[at(node)]
    return int(work.slots[at(node)] + offset)


@lean_part
def known_weight(
    hierarchy: Hierarchy, work: Workspace, node: int, offset: int, side: int
) -> tuple[float, bool]:
    """A lower bound on an arc's weight, and whether it is the true weight."""
    known = True
    if work.flags[at(node)] & MARKED:
        slot = slot_of(hierarchy, work, node, offset, side)
        if work.states[at(slot)] == REPAIRED:
            return work.values[at(slot)], True
        known = work.states[at(slot)] == UNCHANGED
    return hierarchy.weights[at(side), at(hierarchy.first_out[at(node)] + offset)], known
