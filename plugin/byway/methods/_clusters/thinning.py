"""For a dense graph whose weights span too many scales to cluster: keeps a spanner, or rounds the weights.

Both leave loops and parallel edges as they are, so that a failure still names one copy by its weight.
`Thinning` in Java is the twin of the lookups.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Bools, Floats, Ints
from byway.methods._backbone import degrees_of, lone_edges, pair_codes
from byway.methods._clusters.classes import weight_classes
from byway.methods._clusters.failures import Pairs
from byway.methods._clusters.packing import FORGOTTEN, pack
from byway.methods._search import (
    EdgeTable,
    RoundingMargin,
    Search,
    SearchView,
    SpannerView,
    narrowest_weights,
)
from byway.methods.coding import damaged, encode
from byway.methods.contents import Contents
from byway.methods.lookup import Bounds, Failures, View
from byway.methods.spanner.greedy import Promise, kept_edges

_LIGHTEST_DROPPED = "lightest_dropped"
_CLASS_BOUNDS = "rounded_lightest", "rounded_heaviest"
_MOST_KEPT = 0.8
_LIGHT_EACH = 8  # Edges for each node, whose classes are as wide as this power of the stretch:
_LIGHT_POWER = 1 / 8


def spanner_may_drop(degrees: Array, faults: int) -> bool:
    """Whether it is worth trying, when each node keeps `faults` + 1 of its edges or all of them."""
    return bool(np.minimum(degrees, faults + 1).sum() <= _MOST_KEPT * degrees.sum())


def spanned(edges: EdgeList, faults: int, stretch: float) -> Iterator[Contents]:
    """The edges of a spanner that holds under `faults` failed edges, if it drops any."""
    degrees = degrees_of(edges)
    if not spanner_may_drop(degrees, faults):
        return
    # One failure can name all the copies of a pair, so detours may use only its lightest.
    lightest = np.diff(pair_codes(edges.sources, edges.targets), prepend=-1) != 0
    simple, dropped = edges.subset(lightest), lone_edges(edges)
    dropped[lightest] &= ~kept_edges(simple, degrees_of(simple), Promise(faults, stretch, False), None)
    if dropped.any():
        kept, forgotten = pack([], edges.subset(~dropped), len(edges), faults), edges.subset(dropped)
        arrays = {
            FORGOTTEN: encode(degrees_of(forgotten)),
            _LIGHTEST_DROPPED: forgotten.weights.min(keepdims=True),
        }
        note = (
            "The weights span too many scales for clusters, so the index keeps only the edges that routes "
            "need under these faults. It cannot tell an edge that it dropped from one that never existed."
        )
        yield _thinned(kept, stretch, arrays, "spanner", note)


def rounded(edges: EdgeList, faults: int, stretch: float) -> Iterator[Contents]:
    """Every edge, at the heaviest weight of its class, if that changes any."""
    lone = lone_edges(edges)
    if stretch == 1 or not lone.any():
        return
    lightest, heaviest = _rounding_classes(np.sort(edges.weights[lone]), edges.node_count, stretch)
    if (widest := float((heaviest[lightest > 0] / lightest[lightest > 0]).max(initial=1))) > 1:
        kept = pack([], _reweighed(edges, lone, heaviest, heaviest), len(edges), faults)
        arrays = dict(zip(_CLASS_BOUNDS, map(narrowest_weights, (lightest, heaviest)), strict=True))
        note = (
            "The weights span too many scales for clusters, so the index keeps every edge and rounds the "
            f"weights up into {len(heaviest)} classes."
        )
        yield _thinned(kept, min(widest, stretch), arrays, "rounding", note)


def _rounding_classes(weights: Floats, node_count: int, stretch: float) -> tuple[Floats, Floats]:
    """Shortest paths are made of the few lightest edges, so narrow classes for those cost little and pay."""
    light = weights[min(_LIGHT_EACH * node_count, len(weights) // 8)]
    parts = np.split(weights, [np.searchsorted(weights, light, side="right")])
    bounds = [
        (part[start], part[stop - 1])
        for part, width in zip(parts, (stretch**_LIGHT_POWER, stretch), strict=True)
        for start, stop in weight_classes(part, width, least=1)
    ]
    return np.array(bounds)[:, 0].copy(), np.array(bounds)[:, 1].copy()


def _thinned(kept: Contents, stretch: float, arrays: dict[str, Array], kind: str, note: str) -> Contents:
    facts = {**kept.facts, "thinning": kind, "note": note}
    return replace(kept, stretch=stretch, arrays={**kept.arrays, **arrays}, facts=facts)


def _reweighed(edges: EdgeList, lone: Bools, heaviest: Floats, weights: Floats) -> EdgeList:
    """Gives each lone edge the entry of `weights` for its class."""
    classes = np.searchsorted(heaviest, edges.weights)
    return replace(edges, weights=np.where(lone, weights.take(classes, mode="clip"), edges.weights))


class Thinning:
    """How the stored edges of an index without clusters stand for the graph. Here they are the graph."""

    def __init__(self, stored: Search) -> None:
        self._stored = stored

    @staticmethod
    def of(contents: Contents, stored: Search, forgotten_degrees: Array) -> "Thinning":
        if _LIGHTEST_DROPPED in contents.arrays:
            return _Spanned(contents, stored, forgotten_degrees)
        return _Rounded(contents, stored) if _CLASS_BOUNDS[0] in contents.arrays else Thinning(stored)

    def as_stored(self, failures: Failures) -> Failures:
        """The same failures, with the weights that the stored edges have."""
        return failures

    def could_exist(self, pairs: Pairs) -> Bools:
        return pairs.explicit

    def without(self, failed: Ints, nodes: Ints) -> View:
        return self._stored.without(failed, nodes)


class _Spanned(Thinning):
    def __init__(self, contents: Contents, stored: Search, forgotten_degrees: Array) -> None:
        super().__init__(stored)
        lightest = contents.arrays[_LIGHTEST_DROPPED]
        self._lightest, self._stretch = float(lightest[0]), contents.stretch or 1.0
        self._has_dropped = forgotten_degrees > 0
        self._margin = RoundingMargin.of(contents.node_count, stored.table.edges.weights, lightest)

    def could_exist(self, pairs: Pairs) -> Bools:
        both = self._has_dropped[pairs.sources] & self._has_dropped[pairs.targets]
        return np.asarray(pairs.explicit | (both & ~(pairs.weights < self._lightest)))

    def without(self, failed: Ints, nodes: Ints) -> View:
        return SpannerView(self._stored.without(failed, nodes), self._stretch, self._lightest, self._margin)


class _Rounded(Thinning):
    def __init__(self, contents: Contents, stored: Search) -> None:
        super().__init__(stored)
        self._lightest, self._heaviest = (contents.arrays[name].astype(np.float64) for name in _CLASS_BOUNDS)
        edges = stored.table.edges
        lone = lone_edges(edges)
        if (
            len(self._lightest) != len(self._heaviest)
            or not np.isin(edges.weights[lone], self._heaviest).all()
        ):
            raise damaged("its weights do not fit their classes")
        self._unrounded = pair_codes(edges.sources[~lone], edges.targets[~lone])
        self._lighter = Search(EdgeTable(_reweighed(edges, lone, self._heaviest, self._lightest)))
        self._margin = RoundingMargin.of(contents.node_count, self._lighter.table.edges.weights)

    def as_stored(self, failures: Failures) -> Failures:
        weights, rows = failures.weights, failures.rows.copy()
        classes = np.searchsorted(self._heaviest[:-1], weights)
        inside = (self._lightest[classes] <= weights) & (weights <= self._heaviest[classes])
        inside &= ~np.isin(pair_codes(failures.sources, failures.targets), self._unrounded)
        rows[:, 2] = np.where(inside, self._heaviest[classes], weights)
        return Failures.of(rows, failures.nodes)

    def without(self, failed: Ints, nodes: Ints) -> View:
        return _RoundedView(
            self._lighter.without(failed, nodes), self._stored.without(failed, nodes), self._margin
        )


class _RoundedView(View):
    def __init__(self, lighter: SearchView, heavier: SearchView, margin: RoundingMargin) -> None:
        self._lighter = lighter
        self._heavier = heavier
        self._margin = margin

    def bounds(self, source: int, target: int) -> Bounds:
        return self._margin.between(
            self._lighter.distance(source, target), self._heavier.distance(source, target)
        )

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        return self._heavier.matrix(sources, targets)
