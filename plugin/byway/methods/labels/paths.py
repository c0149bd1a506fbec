"""Shortest-path trees, from which covers, routings, hubs and answers are all grown."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Floats, Longs, offsets_of
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import kernel


class Terrain(NamedTuple):
    """An undirected graph, with scratch space for one search at a time. A cost of inf bans an edge."""

    first_out: Longs
    heads: Longs
    edges: Longs
    ceiling: Floats  # A search enters a node only below this distance.
    tentative: Floats
    previous: Longs
    entered_by: Longs
    settled: Longs
    heap_keys: Floats
    heap_nodes: Longs


class Tree(NamedTuple):
    """Nodes, nearest first. `parents` are rows of this table. A seed's parent and edge are -1."""

    nodes: Longs
    distances: Floats
    parents: Longs
    edges: Longs


def terrain_of(node_count: int, sources: Array, targets: Array) -> Terrain:
    tails, heads = np.concatenate([sources, targets]), np.concatenate([targets, sources])
    order = np.argsort(tails, kind="stable")
    return Terrain(
        offsets_of(np.bincount(tails, minlength=node_count)),
        heads[order].astype(np.int64),
        order % max(len(sources), 1),
        np.full(node_count, np.inf),
        np.full(node_count, np.inf),
        np.empty(node_count, np.int64),
        np.empty(node_count, np.int64),
        np.empty(node_count, np.int64),
        np.empty(node_count + len(tails)),
        np.empty(node_count + len(tails), np.int64),
    )


def ranges(starts: Array, stops: Array) -> Longs:
    """The integers of each half-open range, laid end to end."""
    lengths = stops - starts
    ends = np.cumsum(lengths)
    return np.asarray(np.repeat(stops - ends, lengths) + np.arange(ends[-1] if len(ends) else 0), np.int64)


@kernel
def grow(terrain: Terrain, costs: Floats, seeds: Longs, starts: Floats, limit: float, goal: int) -> Tree:
    """Dijkstra from distinct seeds at their starting distances, up to `limit` or the node `goal`."""
    first_out, heads, edges, ceiling, tentative, previous, entered_by, settled, keys, queue = terrain
    size = 0
    for row in range(len(seeds)):
        node = seeds[row]
        if starts[row] <= limit and starts[row] < ceiling[node]:
            tentative[node], previous[node], entered_by[node] = starts[row], -1, -1
            size = heap_push(keys, queue, size, starts[row], node)
    count = 0
    while size:
        distance, node = keys[0], queue[0]
        size = heap_pop(keys, queue, size)
        if distance > tentative[node]:
            continue
        settled[count] = node
        count += 1
        if node == goal:
            break
        for arc in range(first_out[node], first_out[node + 1]):
            head, reached = heads[arc], distance + costs[edges[arc]]
            if reached < tentative[head] and reached <= limit and reached < ceiling[head]:
                tentative[head], previous[head], entered_by[head] = reached, count - 1, edges[arc]
                size = heap_push(keys, queue, size, reached, head)
    nodes, parents, entries = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count, np.int64)
    distances = np.empty(count)
    for row in range(count):
        node = nodes[row] = settled[row]
        distances[row], parents[row], entries[row] = tentative[node], previous[node], entered_by[node]
        tentative[node] = np.inf
    for node in queue[:size]:
        tentative[node] = np.inf
    return Tree(nodes, distances, parents, entries)


def ball(terrain: Terrain, costs: Floats, root: int, limit: float = np.inf, goal: int = -1) -> Tree:
    return grow(terrain, costs, np.array([root], np.int64), np.zeros(1), float(limit), int(goal))
