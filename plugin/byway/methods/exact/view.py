"""Answers from a hierarchy under fixed changes."""

from math import inf

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints
from byway.methods._search import EdgeTable, changed_edges
from byway.methods.exact.hierarchy.buckets import fill_buckets, scan_buckets
from byway.methods.exact.hierarchy.changes import apply_additions
from byway.methods.exact.hierarchy.overlay import lay_overlay
from byway.methods.exact.hierarchy.sweep import sweep
from byway.methods.exact.hierarchy.unpacking import route
from byway.methods.exact.hierarchy.workspace import MOST_OVERLAY_EDGES, Workspace
from byway.methods.exact.workspaces import Workspaces
from byway.methods.lookup import Additions, Bounds, Failures, Path, Reached, View

LAZY_QUESTIONS = 256  # After this many, whole rows are repaired, so that later questions need no repair.

_FEW_CELLS = 32  # A matrix of up to this many is quicker pair by pair, since that repairs less.
_ENDS_AT_ONCE = 1024
_NONE = np.empty(0, np.int32)


class HierarchyView(View):
    """Its answers leave out `overlay`, the additions that the hierarchy cannot take."""

    def __init__(
        self, table: EdgeTable, workspaces: Workspaces, failures: Failures, additions: Additions | None = None
    ) -> None:
        self.hierarchy = workspaces.hierarchy
        self.overlay: Additions | None = None
        self._table = table
        self._workspaces = workspaces
        self._failures = failures
        self._additions = additions
        self._questions = 0
        self.keep(self._prepared())

    def __del__(self) -> None:
        self.forget()

    def bounds(self, source: int, target: int, limit: float = inf) -> Bounds:
        work, workspaces = self.borrow(), self._workspaces
        length = workspaces.distance(
            self.hierarchy, work, source, target, self._questions > LAZY_QUESTIONS, limit
        )
        workspaces.keep(id(self), work)
        return length, length

    def bounds_within(self, source: int, target: int, limit: float) -> Bounds:
        return self.bounds(source, target, limit)

    def route(self, source: int, target: int) -> Path | None:
        work, size = self.borrow(), self._table.edges.node_count + 1
        steps, weights = np.empty((4, size), np.int32), np.empty((2, size))
        steps[3] = 0
        count = route(self.hierarchy, work, source, target, steps, weights)
        self.keep(work)
        return Path(steps[0, count::-1].copy(), weights[0, count - 1 :: -1].copy()) if count else None

    def reach(self, sources: Ints, limit: float, towards: bool) -> Reached:
        size = self._table.edges.node_count
        nodes, distances, nearest = np.empty(size, np.int32), np.empty(size), np.empty(size, np.int32)
        count = self._sweep(sources, limit, towards, nodes, distances, nearest)
        if 2 * count < size:  # A small answer should not hold on to room for every node.
            return Reached(nodes[:count].copy(), distances[:count].copy(), nearest[:count].copy())
        return Reached(nodes[:count], distances[:count], nearest[:count])

    def all_distances(self, sources: Ints, towards: bool) -> Floats:
        distances = np.full(self._table.edges.node_count, inf)
        self._sweep(sources, inf, towards, _NONE, distances, _NONE)
        return distances

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        if len(sources) * len(targets) <= _FEW_CELLS:
            return super().matrix(sources, targets)
        side, rank_of = int(len(sources) < len(targets)), self.hierarchy.rank_of
        starts, ends = (targets, sources) if side else (sources, targets)
        starts, rows = np.unique(rank_of[starts], return_inverse=True)
        ends, columns = np.unique(rank_of[ends], return_inverse=True)
        work, parts = self.borrow(), []
        for batch in np.split(ends, range(_ENDS_AT_ONCE, len(ends), _ENDS_AT_ONCE)):
            buckets = np.empty((work.labels.shape[1], len(batch)))
            parts.append(np.full((len(starts), len(batch)), inf))
            fill_buckets(self.hierarchy, work, 1 - side, batch, buckets)
            scan_buckets(self.hierarchy, work, side, starts, batch, buckets, parts[-1])
        self.keep(work)
        table = np.hstack(parts)[np.ix_(rows, columns)]
        return table.T if side else table

    def edges(self) -> EdgeList:
        table, failures = self._table, self._failures
        return changed_edges(table, table.failed(failures), failures.nodes, self._additions)

    def borrow(self) -> Workspace:
        """The view's workspace, to be handed to `keep` after the question."""
        work = self._workspaces.kept.pop(id(self), None)
        self._questions = self._questions + 1 if work else 0
        return work or self._prepared()

    def keep(self, work: Workspace) -> None:
        self._workspaces.keep(id(self), work)

    def forget(self) -> None:
        """Gives up the repairs made so far."""
        self._workspaces.release(id(self))

    def _prepared(self) -> Workspace:
        work = self._workspaces.under(self._failures)
        if self._additions is not None:
            left = np.zeros(len(self._additions.sources), np.bool_)
            apply_additions(self.hierarchy, work, *self._additions, left)
            if left.any():
                sources, targets, weights = self._additions
                self.overlay = Additions(sources[left], targets[left], weights[left])
                if len(self.overlay.sources) <= MOST_OVERLAY_EDGES:
                    lay_overlay(self.hierarchy, work, *self.overlay)
        return work

    def _sweep(
        self, sources: Ints, limit: float, towards: bool, nodes: Ints, distances: Floats, nearest: Ints
    ) -> int:
        if not len(sources):
            return 0
        work, ranks = self.borrow(), self.hierarchy.rank_of[sources]
        positions = ranks.argsort().astype(np.int32)
        ranks = ranks[positions]
        if not len(nearest):
            positions[:] = 0  # Sources that need not be told apart are quicker as one.
        count = sweep(
            self.hierarchy,
            work,
            int(towards),
            ranks,
            positions,
            float(limit),
            nodes,
            distances,
            nearest,
        )
        self.keep(work)
        return count
