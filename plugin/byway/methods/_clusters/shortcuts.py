"""A few real edges of the clusters, which are stored although the clusters stand in for them.

A hub charges the hops that hold under the worst failures. An edge from each member to its best-connected
neighbour gives true paths of two or three hops, and those usually survive.
"""

from collections.abc import Sequence

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Ints, Longs
from byway.methods._search import coded_bytes, table_arrays

PREFIX = "shortcut"
_MOST_EACH = 6
_SHARE = 0.07  # Of the index's bytes, which a member's second and further shortcuts must keep to.
_FREE_BYTES = 512


def shortcuts(edges: EdgeList, classes: Sequence[Longs], index_bytes: int) -> tuple[int, dict[str, Array]]:
    """Their number and their stored form. `classes` has the positions of each class's forgotten edges."""
    turns = np.full(len(edges), _MOST_EACH, np.uint8)
    for positions in classes:
        turns[positions] = _turns(edges.sources[positions], edges.targets[positions], edges.node_count)
    best: tuple[int, dict[str, Array]] = 0, {}
    for each in range(1, _MOST_EACH + 1):
        chosen = edges.subset(turns < each)
        arrays = table_arrays(chosen, PREFIX)
        if each > 1 and coded_bytes(arrays) > max(_SHARE * index_bytes, _FREE_BYTES):
            break
        best = len(chosen), arrays
    return best


def _turns(sources: Ints, targets: Ints, node_count: int) -> Array:
    """When each edge is first picked, as every node picks its neighbours by falling degree."""
    degrees = np.bincount(sources, minlength=node_count) + np.bincount(targets, minlength=node_count)
    ranks = np.argsort(np.argsort(-degrees, kind="stable")).astype(np.int32)
    ways = (sources, ranks[targets]), (targets, ranks[sources])
    turns = np.full(len(sources), _MOST_EACH, np.uint8)
    for turn in range(_MOST_EACH):
        best = np.full(node_count, node_count - 1, np.int32)
        for nodes, others in ways:
            np.minimum.at(best, nodes, others)
        for nodes, others in ways:
            picked = np.flatnonzero(others == best[nodes])
            turns[picked] = np.minimum(turns[picked], turn)
            others[picked] = node_count
    return turns
