"""From a cluster and its failures to surviving edges that are checked to span it."""

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Bools, Ints, Longs
from byway.methods._backbone import edge_codes
from byway.methods._clusters.failures import Removals, weights_needed
from byway.methods._clusters.subgraph import Subgraph
from byway.methods._clusters.tables import Clusters, Slots
from byway.methods._search import EdgeTable
from byway.methods.spanner_sketch.reach import all_within, outliers
from byway.methods.spanner_sketch.samplers import INCONSISTENT, WHOLE, Shape, open_samplers

_FEW_EDGES = 8  # An outlier with this many usually does without its samplers.


class SketchedCluster:
    """A member's place is its number less 1. The sample is the explicit edges inside that are no heavier."""

    def __init__(
        self, table: EdgeTable, slots: Slots, clusters: Clusters, cluster: int, shape: Shape
    ) -> None:
        self._slots = slots
        self._own = clusters.slots[clusters.first[cluster] : clusters.first[cluster + 1]]
        self._table = table
        self.shape = shape
        self.nodes = slots.nodes[self._own]
        self.weight = float(clusters.lightest[cluster])
        self.hops = int(clusters.tier_hops[cluster])
        starts = table.rows.first[self.nodes]
        counts = table.rows.first[self.nodes + 1] - starts
        tails = np.repeat(np.arange(len(self.nodes), dtype=np.int32), counts)
        positions = np.arange(len(tails)) + (starts - np.cumsum(counts) + counts)[tails]
        targets = table.edges.targets[positions]
        heads = np.searchsorted(self.nodes, targets).astype(np.int32)
        inside = (self.nodes.take(heads, mode="clip") == targets) & (tails != heads)
        inside &= table.edges.weights[positions] <= self.weight
        self._positions, self._tails, self._heads = positions[inside], tails[inside], heads[inside]

    def recover(self, dead: Bools, down: Bools, removals: Removals) -> tuple[Longs, Ints]:
        """The edges that were read from samplers, and the nodes that may have further ones.

        Any two of those nodes are within `hops` of each other, or this raises `BywayError`.
        """
        live = ~down[self.nodes]
        alive = ~dead[self._positions] & live[self._tails] & live[self._heads]
        tails, heads = self._tails[alive], self._heads[alive]
        sampled = len(tails)
        hiding = live & (self._slots.degrees[self._own] > 0)
        unopened = self._slots.first_word[self._own + 1] > self._slots.first_word[self._own]
        graph = Subgraph.of(len(live), tails, heads)
        far = outliers(graph, hiding, self.hops)
        for most in _FEW_EDGES, np.inf:
            if places := np.flatnonzero(far & unopened & (graph.degrees < most)).tolist():
                unopened[places] = False
                found = [self._open(place, removals, live, hiding) for place in places]
                tails = np.concatenate([tails, np.repeat(places, list(map(len, found)))], dtype=np.int32)
                heads = np.concatenate([heads, *found], dtype=np.int32)
                graph = Subgraph.of(len(live), tails, heads)
                far = outliers(graph, hiding, self.hops)
            if all_within(graph.first, graph.heads, np.flatnonzero(far), hiding, self.hops):
                return edge_codes(self.nodes[tails[sampled:]], self.nodes[heads[sampled:]]), self.nodes[
                    hiding
                ]
        unsure = np.isin(removals.slots[::2], self._own) & ~removals.sure
        if unsure.any():
            raise weights_needed(removals.rows[unsure])
        raise BywayError(
            f"A sampler failed: the edges recovered under these failures miss the stretch of {self.hops}. "
            "That is rare unless the failures depend on the seed, as those picked from this index's own "
            "routes do. Build it with another seed, or use method='expander'.",
            code=Code.UNSUPPORTED,
        )

    def _open(self, place: int, removals: Removals, live: Bools, hiding: Bools) -> Longs:
        """The places of surviving neighbours. Clears `hiding[place]` if there are no others.

        Failed nodes and unsure removals stay in the samplers, and are dropped from what those yield.
        """
        slots, slot = self._slots, self._own[place]
        ends = np.flatnonzero(removals.slots == slot)
        named, sure = slots.numbers[removals.slots[ends ^ 1]], removals.sure[ends // 2]
        words = slots.words[slots.first_word[slot] : slots.first_word[slot + 1]]
        found, state = open_samplers(words, self.shape, len(live), place + 1, named[sure])
        node = int(self.nodes[place])
        if state == INCONSISTENT or any(
            number in named[sure] or self._is_explicit(node, int(self.nodes[number - 1])) for number in found
        ):
            rows = ", ".join(map(str, np.sort(removals.rows[ends // 2] + 1)[:20])) or "none"
            raise BywayError(
                f"A node's samplers do not fit its failed edges (number {rows}). One of those is not in the "
                "graph, or a stream with no ledger repeated an edge or deleted one that it did not have.",
                code=Code.UNKNOWN_LINK,
            )
        hiding[place] = state != WHOLE
        return np.asarray(found[live[found - 1] & ~np.isin(found, named)] - 1)

    def _is_explicit(self, node: int, other: int) -> bool:
        return bool(self._table.copies(min(node, other), max(node, other), np.nan))
