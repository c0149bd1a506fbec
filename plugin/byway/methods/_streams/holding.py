"""Where the edges of a build are: in a buffer, or in the sketches of the first cluster with both ends."""

import copy
from collections.abc import Iterator, Sequence
from typing import Protocol, Self

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Ints, Longs, offsets_of
from byway.kernels.jit import kernel
from byway.methods._backbone import decoded
from byway.methods._clusters.decomposition import decompose
from byway.methods._clusters.subgraph import Subgraph
from byway.methods._streams.counting import in_unsorted
from byway.methods._streams.tally import Certified, Tally
from byway.methods._streams.two_sided import two_sided_clusters
from byway.methods.contents import Contents

NO_EDGES: Longs = np.empty(0, np.int64)
BATCH = 1 << 18  # Edges that are worked on at once.


class Sketcher(Protocol):
    """What a method keeps of a cluster."""

    faults: int
    hops: int
    least_degree: int  # A node with fewer edges is not worth a place in a cluster.

    def start(self, base: Certified, graph: Subgraph, last: bool) -> tuple[Tally, Longs] | None:
        """An empty tally and the edges of `graph` that are to stay explicit, or None to decline.

        `last` says that no more edges will come.
        """

    def pack(self, tallies: Sequence[Tally], explicit: EdgeList, edge_count: int, faults: int) -> Contents:
        """The index, for the `faults` that deletions have left."""


class Holding:
    def __init__(self, node_count: int, sketcher: Sketcher) -> None:
        self.node_count = node_count
        self.tallies: list[Tally] = []
        self.buffered = 0
        self._sketcher = sketcher
        self._buffer: list[Longs] = []
        self._kept = NO_EDGES  # Explicit for good, although a cluster may hold both their ends.
        self._list_members()

    def add(self, codes: Longs) -> None:
        for start in range(0, len(codes), BATCH):
            batch = codes[start : start + BATCH]
            homeless = batch[self._sketch(batch, 1) < 0]
            self._buffer.append(homeless)
            self.buffered += len(homeless)

    def fitting(self, codes: Longs, room: int) -> int:
        """How many of these edges to add before the buffer holds `room`. Those in clusters take none."""
        free = room - self.buffered
        if free >= len(codes):
            return len(codes)
        homeless = np.flatnonzero(self.homes(codes) < 0)
        return int(homeless[free - 1]) + 1 if free <= len(homeless) else len(codes)

    def take_out(self, codes: Longs) -> None:
        """From the sketches, which must have these edges."""
        self._sketch(codes, -1)

    def homes(self, codes: Longs) -> Ints:
        """The first cluster that holds both ends of each edge, or -1."""
        return _locate(*self._memberships, codes)[0]

    def explicit(self) -> Longs:
        """The edges that are in no sketch, ascending."""
        codes = np.concatenate([self._kept, *self._buffer])
        codes.sort()
        return codes

    def explicit_copies(self, codes: Longs) -> Longs:
        if len(self._buffer) != 1:
            self._buffer = [np.concatenate([NO_EDGES, *self._buffer])]
        return in_unsorted(self._kept, codes) + in_unsorted(self._buffer[0], codes)

    def compact(self, last: bool) -> bool:
        """Moves what can be certified of the buffer into new clusters. Returns whether there are any."""
        codes = np.concatenate([NO_EDGES, *self._buffer])
        codes.sort()
        self._buffer = [codes]
        graph = _simple_graph(self.node_count, codes).core(self._sketcher.least_degree)
        found = list(self._find(graph))  # The search lets go of its copies before the tallies take room.
        attempts = [self._sketcher.start(base, graph, last) for base in found]
        del graph
        started = [attempt for attempt in attempts if attempt]
        if not started:
            return False
        self.tallies += [tally for tally, _ in started]
        self._list_members()
        kept = np.searchsorted(codes, np.unique(np.concatenate([sample for _, sample in started])))
        self._kept = np.concatenate([self._kept, codes[kept]])
        self._buffer, self.buffered = [], 0
        codes = np.delete(codes, kept)
        self.add(codes)
        return True

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.tallies, twin._buffer = [tally.copy() for tally in self.tallies], list(self._buffer)
        return twin

    def _find(self, graph: Subgraph) -> Iterator[Certified]:
        faults, hops = self._sketcher.faults, self._sketcher.hops
        groups = np.full(graph.size, -1)
        for number, found in enumerate(two_sided_clusters(graph, faults, hops)):
            groups[np.searchsorted(graph.nodes, found.members)] = number
            yield found
        if (groups >= 0).any():
            graph = graph.crossing(groups).core(self._sketcher.least_degree)
        for cluster in decompose(graph, faults, hops)[0]:
            yield Certified(cluster.members, cluster.degrees, cluster.tiers)

    def _list_members(self) -> None:
        """For each node, its clusters in order and its place in each."""
        sizes = np.array([len(tally.degrees) for tally in self.tallies], np.int64)
        nodes = np.concatenate([NO_EDGES, *(tally.base.members for tally in self.tallies)])
        order = np.argsort(nodes, kind="stable")
        clusters = np.repeat(np.arange(len(sizes)), sizes)[order]
        first = offsets_of(np.bincount(nodes, minlength=self.node_count))
        self._memberships = first, clusters, order - offsets_of(sizes)[clusters]

    def _sketch(self, codes: Longs, sign: int) -> Ints:
        homes, tails, heads = _locate(*self._memberships, codes)
        order = np.argsort(homes, kind="stable")
        first = np.searchsorted(homes[order], np.arange(len(self.tallies) + 1))
        for cluster in np.flatnonzero(np.diff(first)).tolist():
            chosen = order[first[cluster] : first[cluster + 1]]
            self.tallies[cluster].add(tails[chosen], heads[chosen], sign)
        return homes


def _simple_graph(node_count: int, codes: Longs) -> Subgraph:
    """From ascending codes, less the loops and the repeats."""
    sources, targets = decoded(codes)
    proper = sources != targets
    proper[1:] &= codes[1:] != codes[:-1]
    if not proper.all():
        sources, targets = sources[proper], targets[proper]
    return Subgraph.of(node_count, sources, targets)


@kernel
def _locate(first: Longs, clusters: Longs, places: Longs, codes: Longs) -> tuple[Ints, Ints, Ints]:
    """Each edge's cluster, or -1, and the places of its ends there."""
    homes = np.full(len(codes), -1, np.int32)
    tails, heads = np.empty(len(codes), np.int32), np.empty(len(codes), np.int32)
    for edge in range(len(codes)):
        source, target = codes[edge] >> 32, codes[edge] & 0xFFFFFFFF
        slot, other = first[source], first[target]
        while source != target and slot < first[source + 1] and other < first[target + 1]:
            if clusters[slot] == clusters[other]:
                homes[edge], tails[edge], heads[edge] = clusters[slot], places[slot], places[other]
                break
            if clusters[slot] < clusters[other]:
                slot += 1
            else:
                other += 1
    return homes, tails, heads
