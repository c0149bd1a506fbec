"""An opened hierarchy."""

from functools import cached_property
from math import inf

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Floats, Ints
from byway.methods._search import EdgeTable, SearchLookup, in_batches
from byway.methods.exact.hierarchy.query import distances
from byway.methods.exact.opening import contracted
from byway.methods.exact.overlay import OverlayView
from byway.methods.exact.view import LAZY_QUESTIONS, HierarchyView
from byway.methods.exact.workspaces import Workspaces
from byway.methods.lookup import Additions, Bounds, Failures, Lookup, View

_PAIRS_AT_ONCE = 4096


class HierarchyLookup(Lookup):
    def __init__(self, table: EdgeTable, order: Array) -> None:
        self.table = table
        self.hierarchy = contracted(table, order.astype(np.int32))
        self._workspaces = Workspaces(self.hierarchy)

    def without(self, failures: Failures) -> View:
        return HierarchyView(self.table, self._workspaces, failures)

    def changed(self, failures: Failures, additions: Additions) -> View:
        view = HierarchyView(self.table, self._workspaces, failures, additions)
        if view.overlay is None:
            return view
        return OverlayView(view, view.overlay, lambda: self._search.changed(failures, additions))

    def bounds(self, source: int, target: int, failures: Failures) -> Bounds:
        workspaces = self._workspaces
        work = workspaces.under(failures)
        length = workspaces.distance(self.hierarchy, work, source, target, False, inf)
        workspaces.spare.append(work)
        return length, length

    def distances(self, sources: Ints, targets: Ints, failures: Failures) -> Floats:
        work, lengths = self._workspaces.under(failures), np.empty(len(sources))
        for starts, ends, out in in_batches(sources, targets, lengths, _PAIRS_AT_ONCE):
            distances(self.hierarchy, work, starts, ends, len(sources) > LAZY_QUESTIONS, out)
        self._workspaces.spare.append(work)
        return lengths

    def edges(self) -> EdgeList:
        return self.table.edges

    @cached_property
    def _search(self) -> SearchLookup:
        return SearchLookup(self.table)
