"""Theorem 6.1: the hub trees under compiled failures, which answer a question in O(k + log f) steps."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from byway.methods.labels import format as fmt
from byway.methods.labels.decoding.cuts import Cuts
from byway.methods.labels.decoding.discovered import Discovered, Links, rows_of, stacked
from byway.methods.lookup import Bounds

_TREES_FOLLOWED = 8  # The proof needs the best one. The others often avoid the failures.
_ROOT = -1  # In place of a cut, for the component of a tree's root.


class PivotQuery:
    """A walk goes up a tree to the top of its component, from there to the other node's top, and down.

    A top is the root or the lower end of a failed edge, and compiling finds the distances between tops.
    """

    def __init__(self, build: fmt.Build, failed: Sequence[fmt.EdgeLabel]) -> None:
        self._levels, self._tolerance = build.hub_levels, build.tolerance
        self._ends: dict[int, int] = {}  # The row of the table, by node.
        self._borders_of_tree: dict[int, tuple[int, int]] = {}
        self._top_depths = [0.0]  # By cut, and last for the root.
        if on_trees := [label for label in failed if len(label.branches.trees)]:
            self._compile(Discovered(failed), on_trees)

    def measure(self, source: fmt.NodeLabel, target: fmt.NodeLabel) -> Bounds:
        near, far = source.places, target.places
        shared = {tree for tree in source.pivots if tree in far} | {t for t in target.pivots if t in near}
        if not shared:
            return math.inf, math.inf
        best = heapq.nsmallest(_TREES_FOLLOWED, [(near[tree][1] + far[tree][1], tree) for tree in shared])
        distance = min([self._along(tree, *near[tree], *far[tree]) for _, tree in best])
        if source.node in self._ends and target.node in self._ends:
            distance = min(distance, self._table.item(self._ends[source.node], self._ends[target.node]))

        # A depth is a true distance, so no path is shorter than the difference of two.
        lower, widened = best[0][0] / (2 * self._levels - 1), 1 + self._tolerance
        for tree in shared:
            one, other = near[tree][1], far[tree][1]
            lower = max(lower, one - other * widened, other - one * widened)
        return lower, distance

    def _along(
        self, tree: int, position: int, depth: float, other_position: int, other_depth: float
    ) -> float:
        if tree not in self._borders_of_tree:
            return depth + other_depth
        cut, other_cut = self._cut_around(tree, position), self._cut_around(tree, other_position)
        to_tops = (depth - self._top_depths[cut]) + (other_depth - self._top_depths[other_cut])
        if cut == other_cut:
            return to_tops
        if _ROOT in (cut, other_cut):
            return to_tops + self._from_root.item(max(cut, other_cut))
        return to_tops + self._table.item(self._lower_ends[cut], self._lower_ends[other_cut])

    def _cut_around(self, tree: int, position: int) -> int:
        start, stop = self._borders_of_tree[tree]
        border = bisect_right(self._borders, position, start, stop) - 1
        return self._cut_from_border[border] if border >= start else _ROOT

    def _compile(self, graph: Discovered, failed: Sequence[fmt.EdgeLabel]) -> None:
        branches = stacked([label.branches for label in failed])
        cuts, order = Cuts.sorted(branches.trees, branches.positions, branches.spans)
        branches = rows_of(branches, order)
        ends = [end for label in failed for end in (label.source, label.target)]
        owners = np.repeat(np.arange(len(failed)), [len(label.branches.trees) for label in failed])[order]
        lower_ends, vertices = 2 * owners + ~branches.source_is_lower, graph.vertices(ends)
        top_depths = np.append(branches.depths * (1 - self._tolerance), 0.0)

        # Each upper end still reaches the top of its component. A root is a vertex of its own.
        trees, rows = np.unique(cuts.trees, return_inverse=True)
        roots, parents = graph.vertex_count + rows, cuts.parents()
        tops = np.where(parents == _ROOT, roots, vertices[lower_ends[parents]])
        lengths = np.maximum(branches.upper_depths - top_depths[parents], 0)
        self._table, self._from_root = np.empty((len(ends), len(ends))), np.empty(len(roots))
        for end, reached in enumerate(
            graph.searches(vertices, Links(vertices[lower_ends ^ 1], tops, lengths))
        ):
            below = lower_ends == end
            self._table[end], self._from_root[below] = reached[vertices], reached[roots[below]]

        # From one border of a cut to the next, a tree's positions lie in one component.
        borders = np.unique(np.concatenate([rows << 32 | cuts.starts, rows << 32 | cuts.stops]))
        rows, positions = borders >> 32, borders & 0xFFFFFFFF
        first = np.searchsorted(rows, np.arange(len(trees) + 1)).tolist()
        self._borders_of_tree = dict(zip(trees.tolist(), pairwise(first), strict=True))
        self._borders: list[int] = positions.tolist()
        self._cut_from_border: list[int] = cuts.around(trees[rows], positions).tolist()
        self._top_depths, self._lower_ends = top_depths.tolist(), lower_ends.tolist()
        self._ends = {node: end for end, node in enumerate(ends)}
