"""The search for a short detour around an edge, in a spanner that is still growing."""

from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints, Longs, offsets_of
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import subroutine
from byway.methods.spanner.trials import Subgraph, holds


class Growing(NamedTuple):
    """The kept edges. The arcs of node v lie at `first[v]` up to `end[v]`, lightest first."""

    first: Longs
    end: Longs
    heads: Ints
    edges: Ints
    weights: Floats

    @classmethod
    def with_room(cls, degrees: Longs) -> "Growing":
        first, arcs = offsets_of(degrees), int(degrees.sum())
        return cls(first, first.copy(), np.empty(arcs, np.int32), np.empty(arcs, np.int32), np.empty(arcs))


class Scratch(NamedTuple):
    """Rows 0 and 1 serve the searches from the two ends. Between searches every distance is infinite."""

    distances: Floats
    parents: Ints
    parent_edges: Ints
    reached: Ints
    heap_keys: Floats
    heap_nodes: Ints
    tallies: Longs
    node_taken_by: Ints  # The last edge under test that has a detour through the node.
    edge_taken_by: Ints
    path_nodes: Ints
    path_edges: Ints

    @classmethod
    def sized(cls, edges: EdgeList) -> "Scratch":
        nodes, heap = (2, edges.node_count), (2, 2 * len(edges) + 2)
        return cls(
            np.full(nodes, np.inf),
            np.empty(nodes, np.int32),
            np.empty(nodes, np.int32),
            np.empty(nodes, np.int32),
            np.empty(heap),
            np.empty(heap, np.int32),
            np.empty((3, 2), np.int64),
            np.full(edges.node_count, -1, np.int32),
            np.full(len(edges), -1, np.int32),
            np.empty(2 * edges.node_count, np.int32),
            np.empty(2 * edges.node_count, np.int32),
        )


class Question(NamedTuple):
    """An edge under test, the longest detour that will do, and the least weight in the graph."""

    edge: int
    source: int
    target: int
    limit: float
    lightest: float


@subroutine
def find_detour(spanner: Growing, scratch: Scratch, question: Question, subgraph: Subgraph | None) -> int:
    """Bidirectional Dijkstra that stops at the first path of two or more edges within the limit.

    It avoids what this edge's earlier detours have taken, and stays in the subgraph if there is one.
    Returns the number of edges, or 0 for no path. The edges are then in `path_edges` and the inner nodes
    in `path_nodes`, in no order.
    """
    distances, keys, queued = scratch.distances, scratch.heap_keys, scratch.heap_nodes
    sizes, labelled, backlog = scratch.tallies[0], scratch.tallies[1], scratch.tallies[2]
    ends = (question.source, question.target)
    for side in range(2):
        distances[side, ends[side]] = keys[side, 0] = 0
        scratch.reached[side, 0] = queued[side, 0] = ends[side]
        sizes[side] = labelled[side] = 1
        backlog[side] = spanner.end[ends[side]] - spanner.first[ends[side]]

    length = 0
    while length == 0 and sizes[0] and sizes[1]:
        if keys[0, 0] + keys[1, 0] + question.lightest > question.limit:
            break
        side = int(backlog[1] < backlog[0])
        near, node, beyond = keys[side, 0], queued[side, 0], keys[1 - side, 0]
        sizes[side] = heap_pop(keys[side], queued[side], sizes[side])
        backlog[side] -= spanner.end[node] - spanner.first[node]
        if near > distances[side, node]:
            continue
        for arc in range(spanner.first[node], spanner.end[node]):
            head, distance = spanner.heads[arc], near + spanner.weights[arc]
            if distance > question.limit:
                break
            meets = distance + distances[1 - side, head] <= question.limit
            promising = distance + beyond + question.lightest <= question.limit
            if not (meets or (promising and distance < distances[side, head])):
                continue
            edge = spanner.edges[arc]
            if scratch.node_taken_by[head] == question.edge or scratch.edge_taken_by[edge] == question.edge:
                continue
            if node == ends[side] and head == ends[1 - side]:
                continue
            if subgraph is not None and not holds(subgraph, head):
                continue
            if meets:
                scratch.path_edges[0] = edge
                length = 1
                for way, step in ((side, node), (1 - side, head)):
                    while step != ends[way]:
                        scratch.path_nodes[length - 1] = step
                        scratch.path_edges[length] = scratch.parent_edges[way, step]
                        step = scratch.parents[way, step]
                        length += 1
                break
            if distances[side, head] == np.inf:
                scratch.reached[side, labelled[side]] = head
                labelled[side] += 1
            distances[side, head] = distance
            scratch.parents[side, head], scratch.parent_edges[side, head] = node, edge
            sizes[side] = heap_push(keys[side], queued[side], sizes[side], distance, head)
            backlog[side] += spanner.end[head] - spanner.first[head]

    for side in range(2):
        for place in range(labelled[side]):
            distances[side, scratch.reached[side, place]] = np.inf
    return length
