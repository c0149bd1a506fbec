"""The only way in which the constructions see the graph, and what they hand back."""

from typing import NamedTuple

import numpy as np

from byway.graph import Adjacency
from byway.graph.arrays import Array, Floats, Ints, Longs, offsets_of

_NEARLY_ALL = 0.9


class Clustering(NamedTuple):
    """What a construction found.

    Node v is in the cluster `clusters[i][v]` on each level i below `depths[v]`. A cluster is named by
    one of its nodes. `recorded` holds `edge_codes`, and may repeat them.
    """

    clusters: list[Ints]
    depths: Longs
    recorded: Longs


class Sampler:
    """Reads random adjacency entries, and asks the graph for none of them twice."""

    def __init__(self, adjacency: Adjacency, seed: int) -> None:
        self.degrees = adjacency.degrees()
        self.node_count = len(self.degrees)
        self.rng = np.random.default_rng(seed)
        self._adjacency = adjacency
        self._first = offsets_of(self.degrees)
        self._read = np.empty(0, np.int64)
        self._heads = np.empty(0, np.int32)

    @property
    def probes(self) -> int:
        return len(self._read)

    def rates(self, wanted: Array | float) -> Floats:
        """The share of its entries at which each node yields about `wanted` of them."""
        rates = wanted / np.maximum(self.degrees, 1)
        return np.where(rates > _NEARLY_ALL, 1.0, rates)

    def sample(self, rates: Floats) -> tuple[Ints, Ints]:
        """Each entry of node v independently with probability `rates[v]`, as (v, neighbour), in one call."""
        whole = rates == 1
        # A Poisson number of uniform draws picks the entries independently.
        draws = self.rng.poisson(-np.log1p(-np.where(whole, 0, rates)) * self.degrees)
        counts = np.where(whole, self.degrees, draws)
        nodes = np.repeat(np.arange(self.node_count, dtype=np.int32), counts)
        positions = np.arange(len(nodes)) - offsets_of(counts)[nodes]
        drawn = ~whole[nodes]
        positions[drawn] = self.rng.integers(self.degrees[nodes[drawn]])
        entries = np.sort(self._first[nodes] + positions)
        distinct = np.diff(entries, prepend=-1) != 0
        return nodes[distinct], self._fetch(nodes[distinct], entries[distinct])

    def _fetch(self, nodes: Ints, entries: Longs) -> Ints:
        places = np.searchsorted(self._read, entries)
        new = np.append(self._read, -1)[places] != entries
        if new.any():
            heads = self._adjacency.neighbours(nodes[new], entries[new] - self._first[nodes[new]])
            self._read = np.insert(self._read, places[new], entries[new])
            self._heads = np.insert(self._heads, places[new], heads)
        return np.asarray(self._heads[places + np.cumsum(new) - new], np.int32)

    def one_each(self, groups: Array) -> Longs:
        """The position of one random member of each group. Taking the first would crowd onto low ordinals."""
        order = self.rng.permutation(len(groups))
        return order[np.unique(groups[order], return_index=True)[1]]
