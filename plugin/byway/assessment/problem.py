"""An index, its demand and the scenarios as plain arrays: all that a worker needs."""

import math
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from byway.analysis.scenarios import Scenario, blamed_on
from byway.assessment.demand import Pairs
from byway.assessment.kernels.layout import Arcs, Scenarios
from byway.errors import BywayError
from byway.graph.arrays import Array, Floats, Ints, Longs, offsets_of
from byway.graph.links import Ways
from byway.index import Index
from byway.index.link_table import LinkTable
from byway.index.resolving import resolve_links
from byway.index.rounding import decimals_of


class Runs(NamedTuple):
    """Lists laid end to end: list i is `values[first[i] : first[i + 1]]`."""

    first: Longs
    values: Ints

    @classmethod
    def of(cls, lists: list[list[int]]) -> "Runs":
        lengths = np.fromiter(map(len, lists), np.int64, len(lists))
        return cls(offsets_of(lengths), np.fromiter(chain.from_iterable(lists), np.int32))

    @classmethod
    def grouping(cls, owners: Array, count: int) -> "Runs":
        """For each owner, its positions in `owners`."""
        order = np.argsort(owners, kind="stable").astype(np.int32)
        return cls(offsets_of(np.bincount(owners, minlength=count)), order)

    @property
    def owners(self) -> Longs:
        """The list of each value."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def chosen(self, lists: Array) -> "Runs":
        lengths = np.diff(self.first)[lists]
        first = offsets_of(lengths)
        places = np.arange(first[-1]) + np.repeat(self.first[lists] - first[:-1], lengths)
        return Runs(first, self.values[places])


class Failed(NamedTuple):
    """The rows of the links, and the nodes, that each scenario fails."""

    rows: Runs
    nodes: Runs

    @classmethod
    def of(cls, index: Index, scenarios: list[Scenario]) -> "Failed":
        rows, nodes = [], []
        for scenario in scenarios:
            with blamed_on(scenario):
                changes = resolve_links(index._keys, index._table, scenario._changes)
            rows.append(sorted(changes.failed))
            nodes.append(changes.nodes.tolist())
        return cls(Runs.of(rows), Runs.of(nodes))


@dataclass(frozen=True)
class Problem:
    """Root i has demand with `others[starts[i] : stops[i]]`. Arc j is `way_of[j]` among the `Ways`."""

    arcs: Arcs
    way_of: Ints
    scale: float  # by which the weights were multiplied
    roots: Ints
    starts: Longs
    stops: Longs
    others: Ints
    volumes: Floats
    units: float  # of load, to a volume of 1
    failed: Runs  # arcs, by scenario
    capacities: Floats | None  # by arc

    @classmethod
    def of(
        cls, ways: Ways, terminal: Array, pairs: Pairs, failed: Failed, loads: bool, capacities: Floats | None
    ) -> "Problem":
        """Loads need a tree for each target. Without them, the side with fewer nodes gives the roots."""
        forward = not loads and len(np.unique(pairs.sources)) <= len(np.unique(pairs.targets))
        tails, heads = (ways.sources, ways.targets) if forward else (ways.targets, ways.sources)
        leaving = Runs.grouping(tails, len(terminal))
        way_of = leaving.values
        tails, heads = tails[way_of], heads[way_of]
        entering = Runs.grouping(heads, len(terminal))
        weights, scale, least = _summable(ways.weights[way_of])
        arcs = Arcs(leaving.first, tails, heads, weights, *entering, weights <= least, terminal)
        if not pairs.total < 1e290:
            raise BywayError("The volumes of the demand add up to more than 1e290.")
        return cls(
            arcs,
            way_of,
            scale,
            *_by_root(*(pairs[:2] if forward else pairs[1::-1]), pairs.volumes),
            2.0 ** min(1000, 61 - math.frexp(pairs.total)[1]),
            _failed_arcs(failed, arcs, ways.rows[way_of]),
            None if capacities is None else capacities[way_of],
        )

    def scenarios(self, chosen: Array) -> Scenarios:
        return Scenarios(*self.failed.chosen(chosen))


def ways_of(table: LinkTable) -> Ways:
    """Each way of each open link, in the order of the links. In an undirected graph each has two."""
    ways = table.links.ways()
    if not table.directed:
        back: tuple[Array, ...] = ways.rows, ways.targets, ways.sources, ways.weights
        proper = ways.sources != ways.targets
        ways = Ways(*(np.r_[one, other[proper]] for one, other in zip(ways, back, strict=True)))
    order = np.argsort(ways.rows, kind="stable")
    return Ways._make(column[order] for column in ways)


def _summable(weights: Floats) -> tuple[Floats, float, float]:
    """Whole weights whose sums are exact, so that routes which tie are seen to; and the factor to them.

    Decimals are shifted. Other weights go to the nearest multiple of a power of two, unless that would
    cost the least of them a billionth. The last result is the greatest weight that rounding may swallow.
    """
    total, decimals = float(weights.sum()), decimals_of(weights)
    if decimals is not None and total * 10.0**decimals < 2.0**52:
        return np.rint(weights * 10.0**decimals), 10.0**decimals, 0.0
    scale = 2.0 ** min(1000, 52 - math.frexp(total)[1])
    if weights[weights > 0].min() * scale >= 2.0**30:
        return np.rint(weights * scale), scale, 0.0
    return weights, 1.0, total * 2.0**-44


def _by_root(roots: Ints, others: Ints, volumes: Floats | None) -> tuple[Ints, Longs, Longs, Ints, Floats]:
    if volumes is None:
        count = len(roots)
        return roots, np.zeros(count, np.int64), np.full(count, count, np.int64), others, np.ones(count)
    order = np.argsort(roots, kind="stable")
    distinct, counts = np.unique(roots, return_counts=True)
    first = offsets_of(counts)
    return distinct, first[:-1], first[1:], others[order], volumes[order]


def _failed_arcs(failed: Failed, arcs: Arcs, row_of: Ints) -> Runs:
    """A failed node fails every arc at it."""
    row_count = 1 + max(row_of.max(initial=0), failed.rows.values.max(initial=0))
    ends = Runs.grouping(np.r_[arcs.tails, arcs.heads], len(arcs.terminal))
    owners, values = [], []
    for named, lists in ((failed.rows, Runs.grouping(row_of, row_count)), (failed.nodes, ends)):
        found = lists.chosen(named.values)
        owners.append(named.owners[found.owners])
        values.append(found.values % max(1, len(row_of)))
    first, order = Runs.grouping(np.concatenate(owners), len(failed.rows.first) - 1)
    return Runs(first, np.concatenate(values)[order].astype(np.int32))
