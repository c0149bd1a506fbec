"""The nested length-constrained hierarchy of each scale, and the stretch that it proves.

Cuts are integral, so a hierarchy is a level for each edge. G_j has the edges up to level j, and the
weighting A_j counts a node's edges from level j up, which nests the weightings (Definition 4.1).
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Floats, Longs
from byway.methods.labels.building.covers import Cover, neighbourhood_cover
from byway.methods.labels.building.limit import Limit
from byway.methods.labels.building.routing import Subnetwork
from byway.methods.labels.building.writing import Input
from byway.methods.labels.paths import ball

_TRIAL_TARGETS = 32
_FEWEST_TARGETS, _MOST_TARGETS = 8, 1024
_MOST_ROUNDS = 48  # Of cutting, in one scale. What is left uncut raises a threshold, and is still correct.
_MOST_PLANNED_SCALES = 24
_STEPS_PER_SUBNETWORK = 10_000  # What the interpreter costs, in scanned arcs.
_LEAST_SLOT_BYTES = 32  # A node in a cluster has rows in the labels of the edges around it.


class Settings(NamedTuple):
    """The options of a hierarchy, all decided."""

    depth: int
    cover_slack: int
    routing_slack: float
    congestion: float

    @property
    def scale_ratio(self) -> int:
        """Closer scales halve the stretch and double the size, which pays where clusters are tight."""
        return 2 if self.cover_slack <= 2 else 4


class OutOfWorkError(Exception):
    """The covers alone take more work than an optional hierarchy is worth."""


class Budget:
    """The steps that a hierarchy may take. With fewer it is as correct, but its thresholds are higher."""

    def __init__(self, steps: float, optional: bool, advance: Callable[[int], None]) -> None:
        self.left, self._advance = steps, advance
        self._least = -steps / 2 if optional else -math.inf

    def spend(self, steps: float) -> None:
        self._advance(int(min(steps, max(self.left, 0))))
        self.left -= steps
        if self.left < self._least:
            raise OutOfWorkError


class Layer(NamedTuple):
    """One level of one scale.

    A cluster is certified if it weighs more than `threshold`. Any two sets heavier than that, inside it or
    inside clusters of the level below that meet it, stay within twice `length` under any allowed failures.
    """

    counted: Bools  # The edges from this level up.
    weights: Longs
    cover: Cover
    threshold: int
    length: float

    @property
    def certified(self) -> Bools:
        clusters = self.cover.clusters
        return clusters.totals(self.weights[clusters.nodes]) > self.threshold


class Scale(NamedTuple):
    """The layers that answer for paths of at least the length `shortest` which no earlier scale holds."""

    shortest: float
    layers: list[Layer]

    @property
    def stretch(self) -> float:
        """By how much the discovered graph can lengthen such a path between waypoints (Lemmas 5.11, 5.12)."""
        longest = to_centre = radius_below = length_below = 0.0
        for level, layer in enumerate(self.layers):
            radius = float(layer.cover.clusters.radii.max(initial=0))
            to_boundary = max(2 * radius, to_centre + length_below) if level else 2 * radius
            to_centre = to_boundary + 2 * radius_below + layer.length
            longest = max(longest, 2 * to_centre if layer.certified.any() else 2 * radius)
            radius_below, length_below = radius, layer.length
        return max(1.0, longest / self.shortest) if self.shortest else 1.0


def scales(graph: Input, settings: Settings, faults: int, budget: Budget, limit: Limit) -> Iterator[Scale]:
    """Scales that together hold every path. Edges of weight zero get one of their own, with no length."""
    weights, planned, estimate = graph.edges.weights, _planned_scales(graph, settings), 0.0
    shortest = float(weights.min(initial=np.inf))
    while shortest < np.inf:
        reach = shortest * settings.scale_ratio
        hierarchy = _Hierarchy(graph, reach, settings, faults, budget, limit, estimate)
        layers = hierarchy.layers(budget.left / max(planned, 2))
        planned, estimate = planned - 1, hierarchy.estimate
        yield Scale(shortest, layers)
        closed = all(layer.cover.closed for layer in layers)
        shortest = float(weights[weights > reach].min(initial=np.inf)) if closed else reach


def _planned_scales(graph: Input, settings: Settings) -> float:
    """About how many there will be, to share out the budget."""
    weights = graph.edges.weights
    centre = int(np.diff(graph.search.first_out).argmax())
    radius = float(ball(graph.search, weights, centre).distances[-1]) / settings.cover_slack
    longest = float(weights[weights < np.inf].max(initial=radius))
    ratio = longest / float(weights[weights > 0].min(initial=np.inf))
    return min(math.log(max(ratio, 1), settings.scale_ratio), _MOST_PLANNED_SCALES)


class _Hierarchy:
    """The hierarchy for paths up to the length `reach`, over the edges that such a path can have.

    `estimate` is well under the bytes that the layers so far, of all scales, will take in the labels.
    """

    def __init__(
        self,
        graph: Input,
        reach: float,
        settings: Settings,
        faults: int,
        budget: Budget,
        limit: Limit,
        estimate: float,
    ) -> None:
        self._graph, self._search, self._reach, self._settings = graph.edges, graph.search, reach, settings
        self._faults, self._budget, self._limit, self.estimate = faults, budget, limit, estimate
        weights = graph.edges.weights
        self._levels = np.where((weights <= reach) & (weights < np.inf), 0, -1)
        self._rounds_left = _MOST_ROUNDS
        self._ties = np.random.default_rng(0).permutation(graph.edges.node_count)

    def layers(self, steps: float) -> list[Layer]:
        """Spends about this many steps, up to half of them on cutting."""
        self._reserve = self._budget.left - steps / 2  # Cutting leaves this much of the budget.
        self._stabilise(0)
        layers: list[Layer] = []
        count = self._levels.max() + 1
        steps = max(steps / 2, self._budget.left - self._reserve + steps / 2)
        for level in range(count):
            layers.append(self._certify(level, layers[-1].cover if layers else None, steps / count))
        return layers

    def _stabilise(self, level: int) -> None:
        """Algorithm 3. A cut further up adds weight at this level, which must then expand again."""
        while level < self._settings.depth and self._cut_until_certify(level):
            self._stabilise(level + 1)

    def _cut_until_certify(self, level: int) -> bool:
        """Algorithm 2. Returns whether it cut anything."""
        before = self._rounds_left
        while self._rounds_left and self._budget.left > self._reserve and self._cut_once(level):
            self._rounds_left -= 1
        return self._rounds_left < before

    def _cut_once(self, level: int) -> bool:
        """Cuts each congested cluster, but for those that an earlier cut of this round has touched."""
        congestion = self._settings.congestion
        costs, weights = self._costs(level), self._degrees(self._levels >= level)
        clusters = self._cover(costs).clusters
        touched, radii = np.zeros(self._graph.node_count, bool), clusters.radii
        for cluster in np.flatnonzero(clusters.totals(weights[clusters.nodes]) >= 2 * congestion).tolist():
            members = clusters.members(cluster)
            if touched[members].any() or self._budget.left <= self._reserve:
                continue
            subnetwork = self._subnetwork(costs, members, radii[cluster], weights)
            if self._budget.left - _TRIAL_TARGETS * subnetwork.steps_per_target < self._reserve:
                continue
            trial = subnetwork.route(_TRIAL_TARGETS)
            self._budget.spend(trial.steps)
            if trial.threshold(1) >= congestion:
                cut = subnetwork.sparse_cut(trial, congestion)
                self._levels[cut], costs[cut] = level + 1, np.inf
                touched[self._graph.sources[cut]] = touched[self._graph.targets[cut]] = True
        return bool(touched.any())

    def _certify(self, level: int, below: Cover | None, steps: float) -> Layer:
        """Routes the clusters, heaviest first, until the rest are light under the threshold so far.

        When the steps run out, the threshold rises to make the rest light.
        """
        counted = self._levels >= level
        costs, weights = self._costs(level), self._degrees(counted)
        cover = self._cover(costs)
        totals, radii = cover.clusters.totals(weights[cover.clusters.nodes]), cover.clusters.radii
        margin = 2 * below.clusters.radii.max(initial=0) if below else 0
        threshold, lengths, reserve = 0, np.zeros(len(totals)), self._budget.left - steps
        for cluster in np.argsort(-totals, kind="stable").tolist():
            if totals[cluster] <= threshold or self._budget.left <= reserve:
                threshold = max(threshold, int(totals[cluster]))
                break
            region = cover.clusters.members(cluster)
            if below is not None:
                trees, nodes = below.clusters.trees, below.clusters.nodes
                region = np.concatenate([region, nodes[np.isin(trees, trees[np.isin(nodes, region)])]])
                self._budget.spend(len(nodes) / 4)
            subnetwork = self._subnetwork(costs, region, radii[cluster] + margin, weights)
            share = steps * totals[cluster] / totals[totals > threshold].sum() / subnetwork.steps_per_target
            routing = subnetwork.route(int(np.clip(share, _FEWEST_TARGETS, _MOST_TARGETS)))
            self._budget.spend(routing.steps)
            threshold = max(threshold, min(routing.threshold(self._faults), int(totals[cluster])))
            lengths[cluster] = routing.length

        # In the lowest level, each tree edge lists the nodes after it, up to the threshold.
        sizes = np.diff(cover.clusters.first_slot)
        listed = 0 if level else sizes * np.minimum(threshold / totals, 1)
        self.estimate += float((sizes * (_LEAST_SLOT_BYTES + listed)).sum())
        self._limit.check(self.estimate, "the clusters so far")
        return Layer(counted, weights, cover, threshold, float(lengths[totals > threshold].max(initial=0)))

    def _costs(self, level: int) -> Floats:
        return np.where((self._levels >= 0) & (self._levels <= level), self._graph.weights, np.inf)

    def _degrees(self, edges: Bools) -> Longs:
        ends = np.concatenate([self._graph.sources[edges], self._graph.targets[edges]])
        return np.bincount(ends, minlength=self._graph.node_count)

    def _cover(self, costs: Floats) -> Cover:
        degrees = self._degrees(np.isfinite(costs))
        centres = np.lexsort((self._ties, -degrees))[: np.count_nonzero(degrees)]

        def report(slots: int, steps: int) -> None:
            self._limit.check(self.estimate + _LEAST_SLOT_BYTES * slots, "the clusters so far")
            self._budget.spend(steps)

        self._budget.spend(len(self._graph) + self._graph.node_count)
        slack = self._settings.cover_slack
        return neighbourhood_cover(self._search, costs, self._reach, slack, centres, report)

    def _subnetwork(self, costs: Floats, region: Longs, most_radius: float, weights: Longs) -> Subnetwork:
        slack = self._settings.routing_slack
        subnetwork = Subnetwork(self._graph, self._search, costs, region, most_radius, weights, slack)
        self._budget.spend(
            _STEPS_PER_SUBNETWORK + self._graph.node_count / 64 + 2 * subnetwork.steps_per_target
        )
        return subnetwork
