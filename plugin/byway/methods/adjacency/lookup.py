"""Judges an edge with a few hash look-ups. `AdjacencyLookup` in Java is the twin."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from byway.methods._backbone import column_edges, edge_codes, pair_codes
from byway.methods.contents import Contents
from byway.methods.lookup import Lookup


class AdjacencyLookup(Lookup):
    """Keeps an edge unless the clusters guarantee a detour, on the deepest level that both ends have.

    They do if the ends share a cluster. In a spanner they also do if a recorded edge of that level links
    one end, or for stretch 5 its cluster, to the other end's cluster.
    """

    def __init__(self, contents: Contents) -> None:
        clusters = contents.node_columns["clusters"]
        values = clusters.values.tolist()
        self._clusters = [tuple(values[start:stop]) for start, stop in pairwise(clusters.offsets.tolist())]
        self._runs = contents.node_columns["recorded"]
        self._between_clusters = contents.stretch == 5
        holders, others = column_edges(self._runs)
        self._recorded = frozenset(edge_codes(holders, others).tolist())

        tails, heads = np.append(holders, others), np.append(others, holders)
        depths = np.minimum(clusters.lengths[tails], clusters.lengths[heads])
        self._connections = []
        for level in range(int(clusters.lengths.max(initial=0))):
            linking = (depths == level + 1) & (contents.stretch is not None)
            near, far = (clusters.values[clusters.offsets[ends[linking]] + level] for ends in (tails, heads))
            owners = near if self._between_clusters else tails[linking]
            self._connections.append(frozenset(pair_codes(owners, far).tolist()))

    def keeps(self, source: int, target: int, weight: float) -> bool:
        if source == target or not (weight == 1 or math.isnan(weight)):
            return False
        ours, theirs = self._clusters[source], self._clusters[target]
        level = min(len(ours), len(theirs)) - 1
        if level < 0 or (source << 32 | target) in self._recorded:
            return True
        near, far, links = ours[level], theirs[level], self._connections[level]
        if self._between_clusters:
            source, target = near, far
        return not (near == far or (source << 32 | far) in links or (target << 32 | near) in links)

    def describe(self, node: int) -> dict[str, Any]:
        return {"clusters": list(self._clusters[node]), "recorded": self._runs[node].tolist()}
