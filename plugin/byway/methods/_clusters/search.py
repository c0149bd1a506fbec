"""Shortest paths over explicit edges, decoded edges and a hub for each cluster."""

import numpy as np

from byway.graph.arrays import Bools, Floats
from byway.kernels.heap import heap_pop, heap_push
from byway.kernels.jit import kernel
from byway.methods._clusters.residual import Residual
from byway.methods._clusters.tables import Clusters, Slots
from byway.methods._search.arcs import Arcs


@kernel
def search(
    arcs: Arcs,
    slots: Slots,
    clusters: Clusters,
    residual: Residual,
    dead: Bools,
    down: Bools,
    source: int,
    target: int,
    upper: bool,
) -> tuple[float, bool, Floats]:
    """Bidirectional Dijkstra. Returns the length of the best path, whether that is an estimate rather than
    the sum of real edges, and the distances from the source.

    With a target of -1 it searches from the source alone, and only then are those distances complete.
    For an `upper` bound a hub costs the certified hops at the cluster's heaviest weight. For a lower
    bound it costs one edge of the lightest. Vertex n + c is the hub of cluster c.
    """
    node_count = len(down)
    vertices = node_count + len(clusters.roots)
    weights = clusters.heaviest if upper else clusters.lightest
    distances = np.full((2, vertices), np.inf)
    room = len(arcs.heads) + len(residual.arc_heads) + 2 * len(slots.nodes) + 2
    keys, queued = np.empty((2, room)), np.empty((2, room), np.int32)
    heads, lengths = np.empty(room, np.int32), np.empty(room)
    estimated, best_is_estimated = np.zeros((2, vertices), np.bool_), False
    distances[0, source] = keys[0, 0] = keys[1, 0] = 0
    queued[0, 0], queued[1, 0] = source, target
    if target >= 0:
        distances[1, target] = 0
    side, size, other_size, best = 0, 1, 1, np.inf
    while size and keys[0, 0] + keys[1, 0] < best:
        if target >= 0 and keys[1 - side, 0] <= keys[side, 0]:
            side, size, other_size = 1 - side, other_size, size
        own_keys, own_queued, beyond = keys[side], queued[side], keys[1 - side, 0]
        distance, vertex = own_keys[0], own_queued[0]
        size = heap_pop(own_keys, own_queued, size)
        if distance > distances[side, vertex]:
            continue
        count = real = 0  # The steps before `real` are estimates.
        if vertex >= node_count:
            cluster = vertex - node_count
            for slot in clusters.slots[clusters.first[cluster] : clusters.first[cluster + 1]]:
                heads[count] = slots.nodes[slot]
                lengths[count] = (residual.hops[slot] if upper else 1) * 0.5 * weights[cluster]
                count += residual.hops[slot] >= 0
            real = count
        else:
            for slot in range(slots.first[vertex], slots.first[vertex + 1]):
                heads[count] = node_count + slots.clusters[slot]
                lengths[count] = (residual.hops[slot] if upper else 1) * 0.5 * weights[slots.clusters[slot]]
                count += residual.hops[slot] >= 0
            real = count
            for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
                heads[count], lengths[count] = arcs.heads[arc], arcs.weights[arc] if len(arcs.weights) else 1
                count += not (dead[arcs.edges[arc]] or down[arcs.heads[arc]])
            decoded = residual.first_arc[vertex] - 1
            while decoded >= 0:
                cluster = residual.arc_clusters[decoded]
                heads[count], lengths[count] = residual.arc_heads[decoded], weights[cluster]
                if clusters.lightest[cluster] < clusters.heaviest[cluster]:
                    heads[real], heads[count] = heads[count], heads[real]
                    lengths[real], lengths[count] = lengths[count], lengths[real]
                    real += 1
                count += 1
                decoded = residual.next_arc[decoded]
        for step in range(count):
            head, reached = heads[step], distance + lengths[step]
            if reached < distances[side, head]:
                distances[side, head] = reached
                estimated[side, head] = estimated[side, vertex] or step < real
                if reached + distances[1 - side, head] < best:
                    best = reached + distances[1 - side, head]
                    best_is_estimated = estimated[0, head] or estimated[1, head]
                if reached + beyond < best:
                    size = heap_push(own_keys, own_queued, size, reached, head)
    return best, best_is_estimated, distances[0]
