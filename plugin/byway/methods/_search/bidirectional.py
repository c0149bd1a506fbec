"""The shortest path between two nodes, by a search from both."""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.edge_table import Rows, match_rows
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import lean_kernel, lean_part
from byway.methods._search.arcs import SEEN, Arcs, Scratch, span, toggle

_at = np.uint64  # An unsigned index spares hot loops the test for a negative one.

# A search stops this far beyond a limit, since its sums are rounded in another order than a path's.
_MARGIN = 1 + 1e-9


@lean_kernel
def meet(
    arcs: Arcs,
    added: Arcs,
    scratch: Scratch,
    edges: Ints,
    nodes: Ints,
    source: int,
    target: int,
    limit: float,
) -> tuple[float, int]:
    """The distance without these edges and nodes, and a node from which `parents` lead to both ends.

    They are infinite and -1 if there is no path, and may be so beyond the limit.
    """
    toggle(scratch, edges, nodes)
    flags = scratch.flags
    source_flags, target_flags = flags[source], flags[target]
    flags[source] = flags[target] = 0  # Any flag bars the way, but an end may be a terminal.
    if len(arcs.weights) or len(added.heads):
        distance, meeting = _meet_by_distance(arcs, added, scratch, source, target, limit * _MARGIN)
    else:
        distance, meeting = _meet_by_levels(arcs, scratch, source, target, limit)
    flags[source], flags[target] = source_flags, target_flags
    toggle(scratch, edges, nodes)
    return distance, meeting


@lean_kernel
def distance_without(
    arcs: Arcs,
    added: Arcs,
    scratch: Scratch,
    rows: Rows,
    triples: Floats,
    nodes: Ints,
    source: int,
    target: int,
) -> float:
    """`meet` under a `Failures`, in one call. If its row i is the first to name no edge, it is -1 - i."""
    count, unknown = match_rows(rows, triples, scratch.dead, scratch.failed, nodes[:0])
    if unknown >= 0:
        return -1.0 - unknown
    return meet(arcs, added, scratch, scratch.failed[:count], nodes, source, target, np.inf)[0]


@lean_kernel
def meet_all(
    arcs: Arcs,
    added: Arcs,
    scratch: Scratch,
    edges: Ints,
    nodes: Ints,
    sources: Ints,
    targets: Ints,
    out: Floats,
) -> None:
    toggle(scratch, edges, nodes)
    for pair in range(len(sources)):
        out[pair] = meet(arcs, added, scratch, edges[:0], nodes[:0], sources[pair], targets[pair], np.inf)[0]
    toggle(scratch, edges, nodes)


@lean_kernel
def list_path(scratch: Scratch, side: int, node: int, end: int) -> int:
    """Lists in `visited[side]` the nodes from a meeting up to, but not with, one end. Counts them."""
    count = 0
    while node != end:
        scratch.visited[side, count] = node
        count, node = count + 1, scratch.parents[side, node]
    return count


@lean_part
def _meet_by_levels(
    arcs: Arcs, scratch: Scratch, source: int, target: int, limit: float
) -> tuple[float, int]:
    """Breadth-first search that grows the side with fewer arcs to scan."""
    first, heads, flags, visited = arcs.first, arcs.heads, scratch.flags, scratch.visited
    visited[0, 0], visited[1, 0] = source, target
    flags[source], flags[target] = SEEN, SEEN << 1
    side, start, stop, cost = 0, 0, 1, first[source + 1] - first[source]
    other_start, other_stop = 0, 1
    other_cost = first[arcs.backward + target + 1] - first[arcs.backward + target]
    hops, meeting = 0, -1
    while start < stop and hops + 1 <= limit:
        if other_cost < cost:
            side, cost, other_cost = 1 - side, other_cost, cost
            start, stop, other_start, other_stop = other_start, other_stop, start, stop
        hops, meeting = hops + 1, _touch(arcs, scratch, side, start, stop)
        if meeting >= 0:
            break
        runs, queue, level_end, cost = side * arcs.backward, visited[side], stop, 0
        for node in queue[start:level_end]:
            for arc in range(first[_at(runs + node)], first[_at(runs + node + 1)]):
                head = heads[_at(arc)]
                if not flags[_at(head)] and not scratch.dead[_at(arcs.edges[_at(arc)])]:
                    flags[_at(head)], scratch.parents[_at(side), _at(head)] = SEEN << side, node
                    queue[_at(stop)] = head
                    stop += 1
                    cost += first[_at(runs + head + 1)] - first[_at(runs + head)]
        start = level_end
    for node in visited[side, :stop]:
        flags[_at(node)] = 0
    for node in visited[1 - side, :other_stop]:
        flags[_at(node)] = 0
    return (float(hops) if meeting >= 0 else np.inf), meeting


@lean_part
def _touch(arcs: Arcs, scratch: Scratch, side: int, start: int, stop: int) -> int:
    """The first neighbour of a level that the other side has seen, or -1.

    The last level is by far the largest, and looking first spares it every write.
    """
    runs, other = side * arcs.backward, SEEN << 1 - side
    for node in scratch.visited[side, start:stop]:
        for arc in range(arcs.first[_at(runs + node)], arcs.first[_at(runs + node + 1)]):
            head = arcs.heads[_at(arc)]
            if scratch.flags[_at(head)] == other and not scratch.dead[arcs.edges[arc]]:
                scratch.parents[side, head] = node
                return int(head)
    return -1


@lean_part
def _meet_by_distance(
    arcs: Arcs, added: Arcs, scratch: Scratch, source: int, target: int, limit: float
) -> tuple[float, int]:
    """Dijkstra's algorithm, which grows the side that has scanned less.

    No node is settled from both sides, so the path repeats none, whatever weighs zero.
    """
    distances, visited, heap_keys = scratch.distances, scratch.visited, scratch.heap_keys
    for side, end in ((0, source), (1, target)):
        distances[side, end] = heap_keys[side, 0] = 0.0
        visited[side, 0] = scratch.heap_nodes[side, 0] = end
    side, size, count, other_size, other_count, lead = 0, 1, 1, 1, 1, 0
    best, meeting = np.inf, -1
    while size and heap_keys[0, 0] + heap_keys[1, 0] < best:
        if heap_keys[0, 0] + heap_keys[1, 0] > limit:
            best, meeting = np.inf, -1
            break
        if lead > 0:
            side, lead = 1 - side, -lead
            size, count, other_size, other_count = other_size, other_count, size, count
        keys, queued, own, others = (
            heap_keys[side],
            scratch.heap_nodes[side],
            distances[side],
            distances[1 - side],
        )
        distance, node, beyond = keys[0], queued[0], heap_keys[1 - side, 0]
        size = heap_pop(keys, queued, size)
        if distance > own[node]:
            continue
        for layer in (arcs, added):
            start, stop = span(layer, side, node)
            lead += stop - start
            for arc in range(start, stop):
                head, weight = (
                    _at(layer.heads[_at(arc)]),
                    layer.weights[_at(arc)] if len(layer.weights) else 1.0,
                )
                reached = distance + weight
                if reached + (others[head] if others[head] < beyond else beyond) >= best:
                    continue
                if reached >= own[head] or scratch.flags[head] or scratch.dead[_at(layer.edges[_at(arc)])]:
                    continue
                if own[head] == np.inf:
                    visited[side, count] = head
                    count += 1
                own[head], scratch.parents[side, head], scratch.parent_weights[side, head] = (
                    reached,
                    node,
                    weight,
                )
                if reached + others[head] < best:
                    best, meeting = reached + others[head], layer.heads[arc]
                if reached + beyond < best:
                    size = heap_push(keys, queued, size, reached, layer.heads[arc])
    for node in visited[side, :count]:
        distances[side, node] = np.inf
    for node in visited[1 - side, :other_count]:
        distances[1 - side, node] = np.inf
    return best, meeting
