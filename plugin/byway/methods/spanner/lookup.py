"""Searches the kept edges. `SpannerLookup` in Java is the twin."""

from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import EdgeList
from byway.graph.arrays import Ints
from byway.methods._backbone import column_edges, edge_codes
from byway.methods._search import EdgeTable, RoundingMargin, Search, SpannerView
from byway.methods.contents import Contents
from byway.methods.lookup import Failures, Lookup, View


class SpannerLookup(Lookup):
    """A pair that is recorded c times keeps its c lightest edges. Of equal copies, kept ones fail first."""

    def __init__(self, contents: Contents) -> None:
        self._stretch = contents.stretch or 1.0
        self._faults = contents.faults or 0
        self._node_faults = bool(contents.arrays["node_faults"][0])
        self._runs = contents.node_columns["recorded"]
        self._whole = EdgeTable.of(contents)
        edges = self._whole.edges
        self._pairs = edge_codes(edges.sources, edges.targets)

        recorded = np.sort(edge_codes(*column_edges(self._runs)))
        places = np.arange(len(recorded), dtype=np.int32)
        kept = np.searchsorted(self._pairs, recorded) + places - np.searchsorted(recorded, recorded)
        self._kept_place = np.full(len(edges), -1, np.int32)
        self._kept_place[kept] = places
        self._backbone = Search(EdgeTable(edges.subset(kept)))
        dropped = (self._kept_place < 0) & (edges.sources != edges.targets)
        self._lightest_dropped = float(edges.weights[dropped].min(initial=np.inf))
        self._margin = RoundingMargin.of(edges.node_count, edges.weights)

    def without(self, failures: Failures) -> View:
        failed = self._whole.failed(failures)
        if len(failures.nodes) and not self._node_faults:
            raise BywayError(
                "This spanner was built for failed edges only. "
                "Build one with fault_model='node', or use method='exact'.",
                code=Code.UNSUPPORTED,
            )
        named = len(failed) + len(failures.nodes)
        if named > self._faults and (count := self._count(failed, failures.nodes)) > self._faults:
            raise BywayError(
                f"Too many failures: {count}, where this spanner tolerates {self._faults}. "
                f"Build one with faults={count}, or use method='exact'.",
                code=Code.TOO_MANY_FAILURES,
            )
        places = self._kept_place[failed]
        view = self._backbone.without(places[places >= 0], failures.nodes)
        return SpannerView(view, self._stretch, self._lightest_dropped, self._margin)

    def _count(self, failed: Ints, nodes: Ints) -> int:
        """How many of an edge's detours these could break. Loops and the edges of failed nodes add none."""
        sources, targets = self._whole.edges.sources[failed], self._whole.edges.targets[failed]
        counted = (sources != targets) & ~np.isin(sources, nodes) & ~np.isin(targets, nodes)
        pairs, counts = np.unique(self._pairs[failed[counted]], return_counts=True)
        if self._node_faults:
            # Detours that share no node share no pair, and a pair with no edge left needs no detour.
            copies = np.searchsorted(self._pairs, pairs, "right") - np.searchsorted(self._pairs, pairs)
            counts[counts == copies] = 1
        return len(nodes) + int(counts.sum())

    def edges(self) -> EdgeList:
        return self._backbone.table.edges

    def keeps(self, source: int, target: int, weight: float) -> bool:
        return bool(self._backbone.table.copies(source, target, weight))

    def describe(self, node: int) -> dict[str, Any]:
        return {"recorded": self._runs[node].tolist()}
