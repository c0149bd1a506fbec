"""Searches the explicit and the recovered edges. `SpannerSketchLookup` in Java is the twin."""

from functools import cache
from typing import Any

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints
from byway.methods._backbone import decoded
from byway.methods._clusters.hits import Pairs, cluster_hits, distinct_pairs
from byway.methods._clusters.lookup import ClusterLookup
from byway.methods._search import EdgeTable, Search, SearchView
from byway.methods.contents import Contents
from byway.methods.lookup import Bounds, Failures, Path, View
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
        hits = cluster_hits(*self._tables, forgotten, down, self._faults)
        self._check_budget(cost, failures.nodes)

        found, hiding = zip(*(cluster.recover(dead, down, hits) for cluster in self._clusters), strict=True)
        spanner = self._explicit.without(failed, failures.nodes)
        if any(map(len, found)):
            weights = np.repeat([cluster.weight for cluster in self._clusters], list(map(len, found)))
            codes, firsts = np.unique(np.concatenate(found), return_index=True)
            kept, (sources, targets) = spanner.edges(), decoded(codes)
            ends = np.r_[kept.sources, sources], np.r_[kept.targets, targets]
            edges = EdgeList.sorted(kept.node_count, *ends, np.r_[kept.weights, weights[firsts]], False)
            spanner = Search(EdgeTable(edges)).without(_NOTHING, _NOTHING)
        return _RecoveredView(spanner, np.concatenate(hiding), self._clusters[0].weight, self._stretch)

    def edges(self) -> EdgeList:
        return self.without(Failures(_NOTHING, _NOTHING, np.empty(0), _NOTHING)).edges()

    def describe(self, node: int) -> dict[str, Any]:
        described = super().describe(node)
        shown = "cluster", "size", "max_hops", "degree", "sketch"
        return {**described, "clusters": [{name: c[name] for name in shown} for c in described["clusters"]]}


class _RecoveredView(View):
    """An edge that is missing from the spanner joins two `hiding` nodes, and weighs `lightest` or more."""

    def __init__(self, spanner: SearchView, hiding: Ints, lightest: float, stretch: float) -> None:
        def approach(node: int) -> float:
            if node in hiding:
                return 0.0
            return float(spanner.matrix(np.array([node], np.int32), hiding).min(initial=np.inf))

        self._spanner = spanner
        self._approach = cache(approach)
        self._lightest = lightest
        self._stretch = stretch

    def bounds(self, source: int, target: int) -> Bounds:
        """A shorter path would have to get to a hiding node from each end, and take a missing edge."""
        distance = self._spanner.distance(source, target)
        if distance <= self._lightest or distance == np.inf:
            return distance, distance
        shortcut = self._approach(source) + self._lightest + self._approach(target)
        return max(distance / self._stretch, min(distance, shortcut)), distance

    def route(self, source: int, target: int) -> Path | None:
        return self._spanner.route(source, target)

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        return self._spanner.matrix(sources, targets)

    def edges(self) -> EdgeList:
        return self._spanner.edges()
