"""Answers from a hierarchy, and the memos that its questions borrow."""

from collections import OrderedDict
from contextlib import suppress

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Floats, Ints
from byway.kernels.jit import entry_point
from byway.methods._search import EdgeTable, plain
from byway.methods.exact.hierarchy.climbing import distance
from byway.methods.exact.hierarchy.layout import Memo
from byway.methods.exact.hierarchy.matrices import gather, join
from byway.methods.exact.hierarchy.striking import strike
from byway.methods.exact.hierarchy.unpacking import trace
from byway.methods.exact.opening import contracted
from byway.methods.lookup import Bounds, Failures, Lookup, Path, UnknownEdgeError, View

_KEPT_MEMOS = 8  # Beyond this many views, the one that was asked longest ago loses its memo.
_LAZY_QUESTIONS = 256  # After this many, a view repairs whole rows, so that later questions need no repair.
_FEW_CELLS = 32  # A matrix of up to this many is quicker pair by pair, since that repairs less.
_ENDS_AT_ONCE = 1024


class HierarchyLookup(Lookup):
    """A memo is in `spare` or `kept` only while nobody uses it. One that an exception met is dropped."""

    def __init__(self, table: EdgeTable, order: Array) -> None:
        self.table = table
        self.hierarchy = contracted(table.edges, order.astype(np.int32))
        self.spare = [Memo.sized(self.hierarchy, len(table.edges))]
        self.kept: OrderedDict[int, Memo] = OrderedDict()
        fixed, ranks = (self.hierarchy, table.rows, self.spare[0]), self.hierarchy.rank_of
        self._strike = entry_point(strike, *fixed, ranks, ranks, np.empty(0), ranks)
        self.distance = entry_point(distance, *fixed, 0, 0, False, False)

    def without(self, failures: Failures) -> "HierarchyView":
        return HierarchyView(self, failures)

    def bounds(self, source: int, target: int, failures: Failures) -> Bounds:
        memo = self.struck(failures)
        length = self.distance(self.hierarchy, self.table.rows, memo, source, target, False, False)
        self.spare.append(memo)
        return length, length

    def edges(self) -> EdgeList:
        return self.table.edges

    def struck(self, failures: Failures) -> Memo:
        """Lends a memo that knows these failures and nothing else."""
        try:
            memo = self.spare.pop()
        except IndexError:
            memo = Memo.sized(self.hierarchy, len(self.table.edges))
        unknown = self._strike(self.hierarchy, self.table.rows, memo, *plain(failures))
        if unknown >= 0:
            self.spare.append(memo)
            raise UnknownEdgeError(unknown)
        return memo


class HierarchyView(View):
    def __init__(self, lookup: HierarchyLookup, failures: Failures) -> None:
        self._lookup = lookup
        self._arrays = lookup.hierarchy, lookup.table.rows
        self._failures = failures
        self._questions = 0
        self._keep(lookup.struck(failures))

    def __del__(self) -> None:
        if memo := self._lookup.kept.pop(id(self), None):
            self._lookup.spare.append(memo)

    def bounds(self, source: int, target: int) -> Bounds:
        memo = self._borrow()
        thorough = self._questions > _LAZY_QUESTIONS
        length = self._lookup.distance(*self._arrays, memo, source, target, thorough, False)
        self._keep(memo)
        return length, length

    def route(self, source: int, target: int) -> Path | None:
        memo, path = self._borrow(), None
        if self._lookup.distance(*self._arrays, memo, source, target, False, True) < np.inf:
            size = self._lookup.table.edges.node_count + 1
            steps, weights = np.empty((3, size), np.int32), np.empty((2, size))
            count = trace(self._lookup.hierarchy, memo, source, np.zeros(size, np.int32), steps, weights)
            path = Path(steps[0, : count + 1][::-1].copy(), weights[0, :count][::-1].copy())
        self._keep(memo)
        return path

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        if len(sources) * len(targets) <= _FEW_CELLS:
            return super().matrix(sources, targets)
        side, rank_of = int(len(sources) < len(targets)), self._lookup.hierarchy.rank_of
        starts, ends = (targets, sources) if side else (sources, targets)
        starts, rows = np.unique(rank_of[starts], return_inverse=True)
        ends, columns = np.unique(rank_of[ends], return_inverse=True)
        memo, parts = self._borrow(), []
        for batch in np.split(ends, range(_ENDS_AT_ONCE, len(ends), _ENDS_AT_ONCE)):
            labels = np.empty((memo.labels.shape[1], len(batch)))
            parts.append(np.full((len(starts), len(batch)), np.inf))
            gather(*self._arrays, memo, 1 - side, batch, labels)
            join(*self._arrays, memo, side, starts, batch, labels, parts[-1])
        self._keep(memo)
        table = np.hstack(parts)[np.ix_(rows, columns)]
        return table.T if side else table

    def edges(self) -> EdgeList:
        table = self._lookup.table
        return table.surviving(table.failed(self._failures), self._failures.nodes)

    def _borrow(self) -> Memo:
        memo = self._lookup.kept.pop(id(self), None)
        self._questions = self._questions + 1 if memo else 0
        return memo or self._lookup.struck(self._failures)

    def _keep(self, memo: Memo) -> None:
        kept = self._lookup.kept
        kept[id(self)] = memo
        if len(kept) > _KEPT_MEMOS:
            with suppress(KeyError):
                self._lookup.spare.append(kept.popitem(last=False)[1])
