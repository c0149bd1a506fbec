"""Shortest paths in a graph with failed edges and nodes, without any preparation."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Ints
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import kernel, lean_kernel, lean_part


class Arcs(NamedTuple):
    """Both ways to walk a graph of n nodes, loops left out.

    Run v of `first` holds the arcs that leave node v, and run `backward + v` those that enter it.
    `backward` is n, or 0 in an undirected graph. `edges` gives each arc's position in the edge list.
    """

    first: Ints
    heads: Ints
    edges: Ints
    weights: Floats
    backward: int


class Scratch(NamedTuple):
    """One thread's working space. Rows 0 and 1 serve the search from the source and from the target.

    Between calls nothing is dead, down or seen, and every distance is infinite.
    """

    failed: Ints
    dead: Bools
    down: Bools
    seen: Array
    distances: Floats
    parent_arcs: Ints
    visited: Ints
    heap_keys: Floats
    heap_nodes: Ints

    @classmethod
    def sized(cls, node_count: int, edge_count: int, weighted: bool) -> "Scratch":
        heap_size = 2 * edge_count + 2 if weighted else 0
        return cls(
            np.empty(edge_count, np.int32),
            np.zeros(edge_count, np.bool_),
            np.zeros(node_count, np.bool_),
            np.zeros(node_count, np.uint8),
            np.full((2, node_count if weighted else 0), np.inf),
            np.empty((2, node_count), np.int32),
            np.empty((2, node_count), np.int32),
            np.empty((2, heap_size)),
            np.empty((2, heap_size), np.int32),
        )


@lean_part
def _toggle(scratch: Scratch, edges: Ints, nodes: Ints) -> None:
    """Marks these failures, which have no repeats, or clears them again."""
    for edge in edges:
        scratch.dead[edge] ^= True
    for node in nodes:
        scratch.down[node] ^= True


@lean_kernel
def meet_by_levels(
    arcs: Arcs, scratch: Scratch, edges: Ints, nodes: Ints, source: int, target: int
) -> tuple[float, int]:
    """Bidirectional breadth-first search that grows the side with fewer arcs to scan.

    Returns the distance and a node of the path, from which `parent_arcs` lead to both ends.
    """
    _toggle(scratch, edges, nodes)
    first, heads, seen, visited = arcs.first, arcs.heads, scratch.seen, scratch.visited
    visited[0, 0], visited[1, 0] = source, target
    seen[source], seen[target] = 1, 2
    side, start, stop, cost = 0, 0, 1, np.int64(first[source + 1] - first[source])
    other_start, other_stop = 0, 1
    other_cost = np.int64(first[arcs.backward + target + 1] - first[arcs.backward + target])
    hops, meeting = 0, -1
    while meeting < 0 and start < stop:
        if other_cost < cost:
            side, cost, other_cost = 1 - side, other_cost, cost
            start, stop, other_start, other_stop = other_start, other_stop, start, stop
        runs, level_end = side * arcs.backward, stop
        hops, cost = hops + 1, np.int64(0)
        while start < level_end and meeting < 0:
            run = runs + visited[side, start]
            start += 1
            for arc in range(first[run], first[run + 1]):
                head = heads[arc]
                if seen[head] == side + 1 or scratch.down[head] or scratch.dead[arcs.edges[arc]]:
                    continue
                scratch.parent_arcs[side, head] = arc
                if seen[head]:
                    meeting = head
                    break
                seen[head] = side + 1
                visited[side, stop] = head
                stop += 1
                cost += first[runs + head + 1] - first[runs + head]
    for place in range(stop):
        seen[visited[side, place]] = 0
    for place in range(other_stop):
        seen[visited[1 - side, place]] = 0
    _toggle(scratch, edges, nodes)
    return (float(hops) if meeting >= 0 else np.inf), meeting


@lean_kernel
def meet_by_distance(
    arcs: Arcs, scratch: Scratch, edges: Ints, nodes: Ints, source: int, target: int
) -> tuple[float, int]:
    """`meet_by_levels` for weights: bidirectional Dijkstra that grows the side that has scanned less.

    No node is settled from both sides, so the path repeats none, whatever weighs zero.
    """
    _toggle(scratch, edges, nodes)
    distances, visited = scratch.distances, scratch.visited
    for side, end in enumerate((source, target)):
        distances[side, end] = scratch.heap_keys[side, 0] = 0
        visited[side, 0] = scratch.heap_nodes[side, 0] = end
    side, size, count, other_size, other_count, lead = 0, 1, 1, 1, 1, 0
    best, meeting = np.inf, -1
    while size and scratch.heap_keys[0, 0] + scratch.heap_keys[1, 0] < best:
        if lead > 0:
            side, lead = 1 - side, -lead
            size, count, other_size, other_count = other_size, other_count, size, count
        keys, queued = scratch.heap_keys[side], scratch.heap_nodes[side]
        distance, node, beyond = keys[0], queued[0], scratch.heap_keys[1 - side, 0]
        size = heap_pop(keys, queued, size)
        if distance > distances[side, node]:
            continue
        run = side * arcs.backward + node
        lead += arcs.first[run + 1] - arcs.first[run]
        for arc in range(arcs.first[run], arcs.first[run + 1]):
            head, reached = arcs.heads[arc], distance + arcs.weights[arc]
            if reached >= distances[side, head] or scratch.down[head] or scratch.dead[arcs.edges[arc]]:
                continue
            if distances[side, head] == np.inf:
                visited[side, count] = head
                count += 1
            distances[side, head], scratch.parent_arcs[side, head] = reached, arc
            if reached + distances[1 - side, head] < best:
                best, meeting = reached + distances[1 - side, head], head
            if reached + beyond < best:
                size = heap_push(keys, queued, size, reached, head)
    for place in range(count):
        distances[side, visited[side, place]] = np.inf
    for place in range(other_count):
        distances[1 - side, visited[1 - side, place]] = np.inf
    _toggle(scratch, edges, nodes)
    return best, meeting


@lean_kernel
def trace(arcs: Arcs, scratch: Scratch, sources: Ints, targets: Ints, side: int, node: int, end: int) -> int:
    """Lists in `visited[side]` the edges from a meeting node to one end. Returns how many there are."""
    count = 0
    while node != end:
        edge = arcs.edges[scratch.parent_arcs[side, node]]
        scratch.visited[side, count] = edge
        count += 1
        node = sources[edge] + targets[edge] - node
    return count


@kernel
def table_by_levels(
    arcs: Arcs, scratch: Scratch, edges: Ints, nodes: Ints, side: int, starts: Ints, ends: Ints, table: Floats
) -> None:
    """Writes the hops from each start to each end that it reaches, against the arcs if `side` is 1.

    The searches from up to 64 starts advance together, as the bits of a word. The ends are distinct.
    """
    _toggle(scratch, edges, nodes)
    node_count, visited = len(scratch.down), scratch.visited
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
            run = side * arcs.backward + node
            for arc in range(arcs.first[run], arcs.first[run + 1]):
                head = arcs.heads[arc]
                news = bits & ~reached[head]
                if news and not scratch.down[head] and not scratch.dead[arcs.edges[arc]]:
                    if not fresh[1 - now, head]:
                        visited[1 - now, next_count] = head
                        next_count += 1
                    fresh[1 - now, head] |= news
                    reached[head] |= news
        hops, count = hops + 1, next_count
    _toggle(scratch, edges, nodes)


@lean_kernel
def table_by_distance(
    arcs: Arcs, scratch: Scratch, edges: Ints, nodes: Ints, side: int, starts: Ints, ends: Ints, table: Floats
) -> None:
    """`table_by_levels` for weights: a Dijkstra search from each start, until it has settled every end."""
    _toggle(scratch, edges, nodes)
    distances, visited, wanted = scratch.distances[0], scratch.visited[0], scratch.seen
    keys, queued = scratch.heap_keys[0], scratch.heap_nodes[0]
    for end in ends:
        wanted[end] = 1
    for row in range(len(starts)):
        distances[starts[row]] = keys[0] = 0
        visited[0] = queued[0] = starts[row]
        size, count, missing = 1, 1, len(ends)
        while size and missing:
            distance, node = keys[0], queued[0]
            size = heap_pop(keys, queued, size)
            if distance > distances[node]:
                continue
            missing -= wanted[node]
            run = side * arcs.backward + node
            for arc in range(arcs.first[run], arcs.first[run + 1]):
                head, reached = arcs.heads[arc], distance + arcs.weights[arc]
                if reached < distances[head] and not scratch.down[head] and not scratch.dead[arcs.edges[arc]]:
                    if distances[head] == np.inf:
                        visited[count] = head
                        count += 1
                    distances[head] = reached
                    size = heap_push(keys, queued, size, reached, head)
        for column in range(len(ends)):
            table[row, column] = distances[ends[column]]
        for place in range(count):
            distances[visited[place]] = np.inf
    for end in ends:
        wanted[end] = 0
    _toggle(scratch, edges, nodes)
