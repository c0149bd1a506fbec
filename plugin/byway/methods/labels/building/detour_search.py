"""Searches for the ways around an edge: from one of its ends to the other, without it."""

from dataclasses import dataclass

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Bools, Floats, Longs
from byway.kernels.bundle import Bundle
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods.labels.paths import SearchGraph

_STEPS_PER_NODE = 12  # A node's turn in the heap, counted in scanned arcs.
_LISTED_AT_ONCE = 1 << 18


@dataclass(frozen=True, eq=False)
class Workspace(Bundle):
    """A graph, and scratch space. Each side of a search has a row of the arrays that have two."""

    first_out: Longs
    heads: Longs
    edges: Longs
    ends: Array  # The sources and the targets.
    lengths: Floats
    shortest: Floats  # Of all edges, in one number.
    banned: Bools
    assumed_alive: Longs  # By edge: 1 + the level of the enumeration that settled this, or 0.
    listed: Longs  # The result.
    is_listed: Bools  # By edge: whether it is among the detours of the edge at hand.
    distances: Array
    entered_by: Array
    heap_keys: Array
    heap_nodes: Array
    touched: Longs
    paths: Array  # The edges of a path for each level.
    follows: Array  # Whether such an edge shares a node of degree 2 with the one before it.
    frames: Array  # By level: the edges of its path, and how many of them have had their turn.
    steps: Longs  # The work so far, in one number.


def workspace(edges: EdgeList, search: SearchGraph, levels: int) -> Workspace:
    node_count, edge_count, arc_count = edges.node_count, len(edges), len(search.heads)
    return Workspace(
        first_out=search.first_out,
        heads=search.heads,
        edges=search.edges,
        ends=np.array([edges.sources, edges.targets], np.int64),
        lengths=edges.weights,
        shortest=edges.weights.min(initial=np.inf, keepdims=True),
        banned=np.zeros(edge_count, bool),
        assumed_alive=np.zeros(edge_count, np.int64),
        listed=np.empty(edge_count + _LISTED_AT_ONCE, np.int64),
        is_listed=np.zeros(edge_count, bool),
        distances=np.full((2, node_count), np.inf),
        entered_by=np.empty((2, node_count), np.int64),
        heap_keys=np.empty((2, arc_count + 2)),
        heap_nodes=np.empty((2, arc_count + 2), np.int64),
        touched=np.empty(2 * node_count, np.int64),
        paths=np.empty((levels, 2 * node_count), np.int64),
        follows=np.empty((levels, 2 * node_count), bool),
        frames=np.empty((levels, 2), np.int64),
        steps=np.zeros(1, np.int64),
    )


@lean_kernel
def list_detours(
    space: Workspace,
    asked: Longs,
    faults: int,
    disjoint: bool,
    most_edges: int,
    most_steps: int,
    last_step: int,
    counts: Longs,
    longest: Floats,
) -> int:
    """Lists the edges of detours around the first edges of `asked`, and returns for how many.

    These are `faults` disjoint detours of up to `most_edges` edges, or else the shortest detour under every
    `faults` - 1 other failures. `longest` bounds one that survives any such failures. It is 0 for a bridge,
    and inf where none need survive, or where the searches gave up: at `last_step`, or after `most_steps`.
    """
    used, listed = 0, space.listed
    for row in range(len(asked)):
        if used + len(space.lengths) > len(listed):
            return row
        edge, start, level = asked[row], used, 0
        give_up = min(space.steps[0] + most_steps, last_step)
        space.banned[edge], longest[row] = True, 0.0
        while level >= 0:
            frame = 0 if disjoint else level
            length = _shortest_detour(space, edge, frame, give_up)
            hops = space.frames[frame, 0]
            if hops > most_edges or space.steps[0] > give_up:
                hops, longest[row] = 0, np.inf
            elif hops or level:
                longest[row] = max(longest[row], length)
            for hop in range(hops):
                other = space.paths[frame, hop]
                space.banned[other] |= disjoint
                if not space.is_listed[other]:
                    space.is_listed[other], listed[used] = True, other
                    used += 1
            if disjoint:
                level = level + 1 if hops and level + 1 < faults else -1
            else:
                level = _fail_another(space, level, faults if space.steps[0] <= give_up else 0)
        space.banned[edge], counts[row] = False, used - start
        for at in range(start, used):
            space.banned[listed[at]] = space.is_listed[listed[at]] = False
    return len(asked)


@lean_part
def _fail_another(space: Workspace, level: int, faults: int) -> int:
    """Bans the edges of the next set of failures. Returns how many they are, or -1 after the last set.

    Failures that spare a level's path need no other. The rest are told apart by the first edge of the path
    that they hit, so the edges before that one are alive in all deeper levels. An edge that only continues
    a chain needs no turn: its failure does what that of the edge before it does.
    """
    while level >= 0:
        hops, turn = space.frames[level, 0], space.frames[level, 1]
        if turn:
            space.banned[space.paths[level, turn - 1]] = False
        for hop in range(max(turn - 1, 0), hops if level + 1 < faults else 0):
            edge = space.paths[level, hop]
            if not space.assumed_alive[edge]:
                if hop >= turn and not space.follows[level, hop]:
                    space.banned[edge], space.frames[level, 1] = True, hop + 1
                    return level + 1
                space.assumed_alive[edge] = level + 1
        for hop in range(hops):
            if space.assumed_alive[space.paths[level, hop]] == level + 1:
                space.assumed_alive[space.paths[level, hop]] = 0
        level -= 1
    return -1


@lean_part
def _shortest_detour(space: Workspace, edge: int, frame: int, give_up: int) -> float:
    """Bidirectional Dijkstra between an edge's ends, growing the cheaper side. The path goes in `frame`."""
    first_out, distances, keys, queue = space.first_out, space.distances, space.heap_keys, space.heap_nodes
    for side in range(2):
        node = space.ends[side, edge]
        distances[side, node], space.entered_by[side, node] = 0.0, -1
        keys[side, 0], queue[side, 0], space.touched[side] = 0.0, node, node
    best, middle, touched, sizes, scanned = np.inf, -1, 2, (1, 1), (0, 0)

    # A path that neither side has seen has at least one edge between their frontiers.
    while sizes[0] and sizes[1] and keys[0, 0] + keys[1, 0] + space.shortest[0] < best:
        if space.steps[0] > give_up:
            break
        forward = scanned[0] + first_out[queue[0, 0] + 1] - first_out[queue[0, 0]]
        backward = scanned[1] + first_out[queue[1, 0] + 1] - first_out[queue[1, 0]]
        side = 1 if backward < forward else 0
        own_keys, own_queue, distance, node = keys[side], queue[side], keys[side, 0], queue[side, 0]
        size, beyond = heap_pop(own_keys, own_queue, sizes[side]), keys[1 - side, 0] + space.shortest[0]
        space.steps[0] += _STEPS_PER_NODE
        if distance == distances[side, node]:
            scanned = (scanned[0], backward) if side else (forward, scanned[1])
            for arc in range(first_out[node], first_out[node + 1]):
                space.steps[0] += 1
                head, reached = space.heads[arc], distance + space.lengths[space.edges[arc]]
                if reached < distances[side, head] and not space.banned[space.edges[arc]]:
                    if distances[side, head] == np.inf:
                        space.touched[touched] = head
                        touched += 1
                    distances[side, head], space.entered_by[side, head] = reached, space.edges[arc]
                    size = heap_push(own_keys, own_queue, size, reached, head)
                    if reached + distances[1 - side, head] < best:
                        best, middle = reached + distances[1 - side, head], head
                        if distance + beyond >= best:
                            break
        sizes = (sizes[0], size) if side else (size, sizes[1])

    hops = 0
    for side in range(2 if middle >= 0 else 0):
        node = middle
        while space.entered_by[side, node] >= 0:
            other = space.paths[frame, hops] = space.entered_by[side, node]
            space.follows[frame, hops] = node != middle and first_out[node + 1] - first_out[node] == 2
            node = space.ends[0, other] + space.ends[1, other] - node
            hops += 1
    space.frames[frame, 0], space.frames[frame, 1] = hops, 0
    for row in range(touched):
        distances[0, space.touched[row]] = distances[1, space.touched[row]] = np.inf
    return best
