"""Searches the explicit and the recovered edges. `SpannerSketchLookup` in Java is the twin."""

from functools import cache
from typing import Any

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Ints
from byway.methods._backbone import decoded, joined
from byway.methods._clusters.failures import Pairs, cluster_removals, distinct_pairs
from byway.methods._clusters.lookup import ClusterLookup
from byway.methods._search import EdgeTable, RoundingMargin, Search, SearchView, SpannerView
from byway.methods.contents import Contents
from byway.methods.lookup import NO_FAILURES, Failures, View
from byway.methods.spanner_sketch.recovery import SketchedCluster
from byway.methods.spanner_sketch.samplers import SHAPE_ARRAYS, Shape

_NOTHING = np.empty(0, np.int32)


class SpannerSketchLookup(ClusterLookup):
    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        self._stretch = contents.stretch or 1.0
        self._clusters: list[SketchedCluster] = []
        if self._tables:
            shapes = map(Shape, *(contents.arrays[name].tolist() for name in SHAPE_ARRAYS))
            for number, shape in enumerate(shapes):
                self._clusters.append(SketchedCluster(self._explicit.table, *self._tables, number, shape))

    def without(self, failures: Failures) -> View:
        if self._tables is None:
            return super().without(failures)
        table = self._explicit.table
        down, dead = np.zeros(len(self._degrees), np.bool_), np.zeros(len(table.edges), np.bool_)
        down[failures.nodes] = True
        pairs, failed, cost = distinct_pairs(table, failures, down)
        dead[failed] = True
        forgotten = Pairs._make(column[~pairs.explicit] for column in pairs)
        removals = cluster_removals(*self._tables, forgotten, down, self._faults)
        self._check_budget(cost, failures.nodes)

        found, hiding = zip(
            *(cluster.recover(dead, down, removals) for cluster in self._clusters), strict=True
        )
        spanner = self._explicit.without(failed, failures.nodes)
        if any(map(len, found)):
            weights = np.repeat([cluster.weight for cluster in self._clusters], list(map(len, found)))
            codes, firsts = np.unique(np.concatenate(found), return_index=True)
            recovered = EdgeList(len(down), *decoded(codes), weights[firsts], False)
            spanner = Search(EdgeTable(joined(spanner.edges(), recovered))).without(_NOTHING, _NOTHING)
        return _RecoveredView(
            spanner, self._stretch, self._clusters[0].weight, self._margin, np.concatenate(hiding)
        )

    def edges(self) -> EdgeList:
        return self.without(NO_FAILURES).edges()

    def describe(self, node: int) -> dict[str, Any]:
        described = super().describe(node)
        shown = "cluster", "size", "max_hops", "degree", "sketch"
        return {**described, "clusters": [{name: c[name] for name in shown} for c in described["clusters"]]}


class _RecoveredView(SpannerView):
    """An edge that is missing from the spanner joins two `hiding` nodes, and weighs `lightest` or more."""

    def __init__(
        self, spanner: SearchView, stretch: float, lightest: float, margin: RoundingMargin, hiding: Ints
    ) -> None:
        def approach(node: int) -> float:
            if node in hiding:
                return 0.0
            return float(spanner.matrix(np.array([node], np.int32), hiding).min(initial=np.inf))

        super().__init__(spanner, stretch, lightest, margin)
        self._approach = cache(approach)

    def _through_dropped(self, source: int, target: int, distance: float) -> float:
        """Such a path has to get to a hiding node from each end."""
        shortest = self._approach(source) + self._lightest_dropped + self._approach(target)
        return self._margin.between(shortest, distance)[0]
