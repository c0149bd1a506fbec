"""Shortest-path trees, from which covers, routings, hub trees and answers are all grown."""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Floats, Longs, offsets_of
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import kernel


class SearchGraph(NamedTuple):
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


def search_graph(node_count: int, sources: Array, targets: Array) -> SearchGraph:
    tails, heads = np.concatenate([sources, targets]), np.concatenate([targets, sources])
    order = np.argsort(tails, kind="stable")
    return SearchGraph(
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
def dijkstra(graph: SearchGraph, costs: Floats, seeds: Longs, starts: Floats, limit: float) -> Tree:
    """From distinct seeds at their starting distances, up to `limit`."""
    first_out, heads, edges, ceiling, tentative, previous, entered_by, settled, keys, queue = graph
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
    return Tree(nodes, distances, parents, entries)


def ball(graph: SearchGraph, costs: Floats, root: int, limit: float = np.inf) -> Tree:
    return dijkstra(graph, costs, np.array([root], np.int64), np.zeros(1), float(limit))


@kernel
def preorder(parents: Longs) -> tuple[Longs, Longs]:
    """The rows of trees in preorder, and each row's subtree size. A parent stands before its children."""
    count = len(parents)
    spans, rows, free = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count, np.int64)
    for row in range(count):
        spans[row] = 1
    for row in range(count - 1, -1, -1):
        if parents[row] >= 0:
            spans[parents[row]] += spans[row]
    for row in range(count):
        slot = row
        if parents[row] >= 0:
            slot = free[parents[row]]
            free[parents[row]] += spans[row]
        rows[slot], free[row] = row, slot + 1
    return rows, spans
