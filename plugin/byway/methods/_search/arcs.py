"""The arrays that a search of the graph reads, and those that it works in."""

from dataclasses import dataclass

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Bools, Floats, Ints, Longs, offsets_of
from byway.kernels.bundle import Bundle
from byway.kernels.jit import lean_part
from byway.methods.lookup import Additions

# The bits of a node's flags. That of being seen is shifted left by the side.
SEEN, FAILED, TERMINAL, QUEUED, WANTED = 1, 4, 8, 16, 32

_NONE = np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Arcs(Bundle):
    """Both ways to walk a graph of n nodes, loops left out.

    Run v of `first` holds the arcs that leave node v, and run `backward + v` those that enter it.
    `backward` is n, or 0 in an undirected graph. `edges` gives each arc's position in the edge list, and
    `weights` is empty if all are 1. Added edges are few, so in place of `first` they have each arc's run.
    """

    first: Ints
    heads: Ints
    edges: Ints
    weights: Floats
    backward: int
    runs: Ints

    @classmethod
    def of(cls, edges: EdgeList, weighted: bool) -> "Arcs":
        backward = edges.node_count if edges.directed else 0
        runs, heads, positions = _by_run(edges.sources, edges.targets, backward)
        first = offsets_of(np.bincount(runs, minlength=edges.node_count + backward)).astype(np.int32)
        return cls(
            first, heads, positions, edges.weights[positions] if weighted else np.empty(0), backward, _NONE
        )

    @classmethod
    def added(cls, edges: EdgeList, additions: Additions) -> "Arcs":
        """They have the position after the last edge, which never fails."""
        backward = edges.node_count if edges.directed else 0
        runs, heads, positions = _by_run(additions.sources, additions.targets, backward)
        return cls(
            _NONE, heads, np.full_like(heads, len(edges)), additions.weights[positions], backward, runs
        )


NO_ARCS = Arcs(_NONE, _NONE, _NONE, np.empty(0), 0, _NONE)


def _by_run(sources: Ints, targets: Ints, backward: int) -> tuple[Ints, Ints, Ints]:
    """The run, the head and the edge of each arc."""
    proper = np.flatnonzero(sources != targets).astype(np.int32)
    sources, targets = sources[proper], targets[proper]
    runs = np.concatenate([targets + backward, sources])
    order = np.argsort(runs, kind="stable")
    return runs[order], np.concatenate([sources, targets])[order], np.tile(proper, 2)[order]


@dataclass(frozen=True, eq=False)
class Scratch(Bundle):
    """One thread's working space. Lines 0 and 1 serve the search from the source and from the target.

    Between calls no edge is dead, only terminals have flags, and every distance is infinite.
    """

    failed: Ints
    dead: Bools
    flags: Array
    distances: Floats
    parents: Ints
    parent_weights: Floats
    nearest: Ints
    visited: Ints
    heap_keys: Floats
    heap_nodes: Ints
    counts: Longs
    room: int  # for so many added arcs

    @classmethod
    def sized(cls, edges: EdgeList, room: int) -> "Scratch":
        """The system provides only the pages that are touched."""
        lines, heap_size = (2, edges.node_count), 2 * (len(edges) + edges.node_count) + 3 * room
        flags = np.zeros(edges.node_count, np.uint8)
        flags[edges.terminals] = TERMINAL
        return cls(
            failed=np.empty(len(edges), np.int32),
            dead=np.zeros(len(edges) + 1, np.bool_),
            flags=flags,
            distances=np.full(lines, np.inf),
            parents=np.empty(lines, np.int32),
            parent_weights=np.empty(lines),
            nearest=np.zeros(edges.node_count, np.int32),
            visited=np.empty(lines, np.int32),
            heap_keys=np.empty((2, heap_size)),
            heap_nodes=np.empty((2, heap_size), np.int32),
            counts=np.zeros(2, np.int64),
            room=room,
        )


@lean_part
def span(arcs: Arcs, side: int, node: int) -> tuple[int, int]:
    """Where the arcs that leave a node, or on side 1 enter it, start and stop."""
    run = side * arcs.backward + node
    if len(arcs.first):
        return int(arcs.first[run]), int(arcs.first[run + 1])
    start, stop = 0, len(arcs.runs)
    while start < stop:
        middle = (start + stop) >> 1
        start, stop = (middle + 1, stop) if arcs.runs[middle] < run else (start, middle)
    while stop < len(arcs.runs) and arcs.runs[stop] == run:
        stop += 1
    return start, stop


@lean_part
def toggle(scratch: Scratch, edges: Ints, nodes: Ints) -> None:
    """Marks these failures, which have no repeats, or clears them again."""
    for edge in edges:
        scratch.dead[edge] = not scratch.dead[edge]
    for node in nodes:
        scratch.flags[node] ^= FAILED
