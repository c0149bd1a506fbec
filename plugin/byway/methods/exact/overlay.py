"""Answers from a hierarchy and from the added edges that it cannot take."""

from collections.abc import Callable
from functools import cached_property
from math import inf

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints
from byway.methods._search import SearchView, by_ordinal
from byway.methods.exact.hierarchy.overlay import overlay_distance
from byway.methods.exact.hierarchy.workspace import MOST_OVERLAY_EDGES, SOURCE, TARGET
from byway.methods.exact.view import HierarchyView
from byway.methods.lookup import Additions, Bounds, Path, Reached, View


class OverlayView(View):
    """`search` makes a view of the same changed graph, which answers if the overlay is too large."""

    def __init__(self, base: HierarchyView, overlay: Additions, search: Callable[[], SearchView]) -> None:
        self._base = base
        self._overlay = overlay
        self._make_search = search
        self._too_large = len(overlay.sources) > MOST_OVERLAY_EDGES

    @cached_property
    def _search(self) -> SearchView:
        return self._make_search()

    def bounds(self, source: int, target: int) -> Bounds:
        return self.bounds_within(source, target, inf)

    def bounds_within(self, source: int, target: int, limit: float) -> Bounds:
        if self._too_large:
            return self._search.bounds_within(source, target, limit)
        work = self._base.borrow()
        length = overlay_distance(self._base.hierarchy, work, source, target, float(limit))
        self._base.keep(work)
        return length, length

    def route(self, source: int, target: int) -> Path | None:
        if self._too_large:
            return self._search.route(source, target)
        if not (legs := self._legs(source, target)):
            return None
        nodes: list[int] = []
        weights: list[float] = []
        for start, end, weight in legs:
            leg = None if start == end else self._base.route(start, end)
            nodes += leg.nodes.tolist() if leg else [start]
            weights += [*(leg.weights.tolist() if leg else []), weight]
        return _without_cycles(nodes, weights)

    def reach(self, sources: Ints, limit: float, towards: bool) -> Reached:
        """Only a node that the overlay brings nearer leaves the sums of the sweep."""
        swept = self._base.reach(sources, limit, towards)
        return self._search.improved(swept, sources, self._overlay, limit, towards)

    def all_distances(self, sources: Ints, towards: bool) -> Floats:
        return by_ordinal(self.reach(sources, inf, towards), len(self._base.hierarchy.rank_of))

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        """Floyd and Warshall's algorithm over the overlay's edges, on one matrix of the hierarchy."""
        if self._too_large:
            return self._search.matrix(sources, targets)
        hierarchy, (tails, heads, weights) = self._base.hierarchy, self._overlay
        if len(hierarchy.weights) == 1:
            tails, heads, weights = np.r_[tails, heads], np.r_[heads, tails], np.r_[weights, weights]
        starts, ends = np.r_[heads, sources], np.r_[tails, targets]
        table, count = self._base.matrix(starts, ends), len(weights)
        table[starts[:, None] == ends] = 0
        for edge, weight in enumerate(weights):
            before, after = table[:, edge] + weight, table[edge].copy()
            if hierarchy.terminal[hierarchy.rank_of[tails[edge]]]:
                before[:count] = before[starts != tails[edge]] = inf
            if hierarchy.terminal[hierarchy.rank_of[heads[edge]]]:
                after[:count] = after[ends != heads[edge]] = inf
            np.minimum(table, before[:, None] + after, out=table)
        return table[count:, count:]

    def edges(self) -> EdgeList:
        return self._base.edges()

    def _legs(self, source: int, target: int) -> list[tuple[int, int, float]]:
        """The ends of each leg of the route, and the weight of the overlay's edge that follows it."""
        self._base.forget()  # Earlier repairs raise lower bounds, which would decide between tied routes.
        hierarchy, work, legs = self._base.hierarchy, self._base.borrow(), []
        if overlay_distance(hierarchy, work, source, target, inf) < inf:
            start = end = TARGET
            while start != SOURCE:
                start = work.overlay_parents.item(start)
                first, last = hierarchy.node_of[work.ends[[start, end]]].tolist()
                legs.append((first, last, work.overlay_weights.item(end)))
                end = start ^ 1
        self._base.keep(work)
        return legs[::-1]


def _without_cycles(nodes: list[int], weights: list[float]) -> Path:
    """The walk that leaves each node where it last left it. `weights[i]` follows `nodes[i]`."""
    last = {node: place for place, node in enumerate(nodes)}
    places = [last[nodes[0]]]
    while places[-1] < len(nodes) - 1:
        places.append(last[nodes[places[-1] + 1]])
    return Path(np.array(nodes, np.int32)[places], np.array(weights)[places[:-1]])
