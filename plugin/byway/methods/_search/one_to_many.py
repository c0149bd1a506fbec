"""Searches from some nodes to many others. Side 1 goes against the arcs."""

import numpy as np

from byway.graph.arrays import Floats, Ints
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import kernel, lean_kernel, lean_part
from byway.methods._search.arcs import FAILED, QUEUED, TERMINAL, WANTED, Arcs, Scratch, span, toggle

_HEAP_SIZE, _VISITED = 0, 1  # the places in `counts`


@lean_kernel
def spread(
    arcs: Arcs,
    added: Arcs,
    unused: Arcs,
    scratch: Scratch,
    edges: Ints,
    nodes: Ints,
    side: int,
    sources: Ints,
    known: int,
    limit: float,
) -> int:
    """Dijkstra's algorithm from all the sources at once. Returns the number of nodes in `visited[0]`.

    The first `known` of those have `distances[0]` and `nearest` already, which took every arc into account
    but the `unused` ones. If that is 0, the search starts afresh. The caller resets the distances.
    """
    toggle(scratch, edges, nodes)
    scratch.counts[_HEAP_SIZE], scratch.counts[_VISITED] = 0, known
    if known:
        for node in scratch.visited[0, :known]:
            start, stop = span(unused, side, node)
            if start < stop and not scratch.flags[node] & TERMINAL:
                _relax(unused, scratch, side, node, scratch.distances[0, node], scratch.nearest[node], limit)
        for position in range(len(sources)):
            _relax(unused, scratch, side, sources[position], 0.0, position, limit)
    else:
        _start(arcs, added, scratch, side, sources, limit)
    _settle(arcs, added, scratch, side, limit, -1)
    toggle(scratch, edges, nodes)
    return int(scratch.counts[_VISITED])


@lean_kernel
def table_by_distance(
    arcs: Arcs,
    added: Arcs,
    scratch: Scratch,
    edges: Ints,
    nodes: Ints,
    side: int,
    starts: Ints,
    ends: Ints,
    table: Floats,
) -> None:
    """Writes the distance from each start to each of the distinct ends, by a search from each start."""
    toggle(scratch, edges, nodes)
    distances, flags = scratch.distances[0], scratch.flags
    for end in ends:
        flags[end] ^= WANTED
    for row in range(len(starts)):
        _start(arcs, added, scratch, side, starts[row : row + 1], np.inf)
        _settle(arcs, added, scratch, side, np.inf, len(ends) - (flags[starts[row]] & WANTED > 0))
        for column in range(len(ends)):
            table[row, column] = distances[ends[column]]
        for node in scratch.visited[0, : scratch.counts[_VISITED]]:
            distances[node], flags[node] = np.inf, flags[node] & ~QUEUED
    for end in ends:
        flags[end] ^= WANTED
    toggle(scratch, edges, nodes)


@lean_part
def _start(arcs: Arcs, added: Arcs, scratch: Scratch, side: int, sources: Ints, limit: float) -> None:
    """Settles the sources. Only here does a terminal pass anything on."""
    scratch.counts[_HEAP_SIZE], scratch.counts[_VISITED] = 0, len(sources)
    for position in range(len(sources)):
        node = scratch.visited[0, position] = sources[position]
        scratch.distances[0, node], scratch.nearest[node] = 0.0, position
    for position in range(len(sources)):
        for layer in (arcs, added):
            _relax(layer, scratch, side, sources[position], 0.0, position, limit)


@lean_part
def _settle(arcs: Arcs, added: Arcs, scratch: Scratch, side: int, limit: float, missing: int) -> None:
    """Empties the heap, or stops once that many wanted nodes are settled."""
    keys, queued, counts = scratch.heap_keys[0], scratch.heap_nodes[0], scratch.counts
    while counts[_HEAP_SIZE] and missing:
        distance, node = keys[0], queued[0]
        counts[_HEAP_SIZE] = heap_pop(keys, queued, counts[_HEAP_SIZE])
        if distance == scratch.distances[0, node]:
            flags = scratch.flags[node] = scratch.flags[node] & ~QUEUED
            missing -= flags & WANTED > 0
            if not flags & TERMINAL:
                _relax(arcs, scratch, side, node, distance, scratch.nearest[node], limit)
                if len(added.heads):
                    _relax(added, scratch, side, node, distance, scratch.nearest[node], limit)


@lean_kernel
def _relax(
    arcs: Arcs, scratch: Scratch, side: int, node: int, distance: float, source: int, limit: float
) -> None:
    """An earlier source at the same distance is an improvement too, and queues a settled node again."""
    distances, counts = scratch.distances[0], scratch.counts
    start, stop = span(arcs, side, node)
    for arc in range(start, stop):
        head, reached = arcs.heads[arc], distance + (arcs.weights[arc] if len(arcs.weights) else 1.0)
        old = distances[head]
        if reached > old or reached > limit or (reached == old and source >= scratch.nearest[head]):
            continue
        if scratch.flags[head] & FAILED or scratch.dead[arcs.edges[arc]]:
            continue
        if old == np.inf:
            scratch.visited[0, counts[_VISITED]] = head
            counts[_VISITED] += 1
        distances[head], scratch.nearest[head] = reached, source
        if reached < old or not scratch.flags[head] & QUEUED:
            scratch.flags[head] |= QUEUED
            counts[_HEAP_SIZE] = heap_push(
                scratch.heap_keys[0], scratch.heap_nodes[0], counts[_HEAP_SIZE], reached, head
            )


@kernel
def table_by_levels(
    arcs: Arcs, scratch: Scratch, edges: Ints, nodes: Ints, side: int, starts: Ints, ends: Ints, table: Floats
) -> None:
    """`table_by_distance` without weights. Up to 64 starts advance together, as the bits of a word."""
    toggle(scratch, edges, nodes)
    node_count, visited = len(scratch.flags), scratch.visited
    column_of = np.zeros(node_count, np.int32)
    for column in range(len(ends)):
        column_of[ends[column]] = column + 1
    reached, fresh = np.zeros(node_count, np.int64), np.zeros((2, node_count), np.int64)
    count = 0
    for row in range(len(starts)):
        if not reached[starts[row]]:
            visited[0, count] = starts[row]
            count += 1
        reached[starts[row]] |= 1 << row
        fresh[0, starts[row]] |= 1 << row
    hops, missing = 0, len(starts) * len(ends)
    while count and missing:
        now, next_count = hops & 1, 0
        for place in range(count):
            node = visited[now, place]
            bits, fresh[now, node] = fresh[now, node], 0
            if column_of[node]:
                for row in range(len(starts)):
                    if bits >> row & 1:
                        table[row, column_of[node] - 1] = hops
                        missing -= 1
            if hops and scratch.flags[node] & TERMINAL:
                continue
            run = side * arcs.backward + node
            for arc in range(arcs.first[run], arcs.first[run + 1]):
                head = arcs.heads[arc]
                news = bits & ~reached[head]
                if news and not scratch.flags[head] & FAILED and not scratch.dead[arcs.edges[arc]]:
                    if not fresh[1 - now, head]:
                        visited[1 - now, next_count] = head
                        next_count += 1
                    fresh[1 - now, head] |= news
                    reached[head] |= news
        hops, count = hops + 1, next_count
    toggle(scratch, edges, nodes)
