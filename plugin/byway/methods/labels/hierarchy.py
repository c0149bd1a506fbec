"""The nested length-constrained hierarchy of each scale, and the stretch that it proves.

Cuts are integral, so a hierarchy is a level for each edge. G_j has the edges up to level j, and the
weighting A_j counts a node's edges from level j up, which nests the weightings (Definition 4.1).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Bools, Floats, Longs
from byway.methods.labels.forests import Cover, neighbourhood_cover
from byway.methods.labels.options import LabelsOptions
from byway.methods.labels.paths import Terrain
from byway.methods.labels.routing import Area

_SCALE_RATIO = 4
_TRIAL_TARGETS = 32
_FINAL_TARGETS = 1024
_MOST_ROUNDS = 48  # Of cutting, in one scale. What is left uncut raises a threshold, and is still correct.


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
        longest = to_hub = radius_below = length_below = 0.0
        for level, layer in enumerate(self.layers):
            radius = float(layer.cover.clusters.radii.max(initial=0))
            climb = max(2 * radius, to_hub + length_below) if level else 2 * radius
            to_hub = climb + 2 * radius_below + layer.length
            longest = max(longest, 2 * to_hub if layer.certified.any() else 2 * radius)
            radius_below, length_below = radius, layer.length
        return max(1.0, longest / self.shortest) if self.shortest else 1.0


def scales(graph: EdgeList, terrain: Terrain, options: LabelsOptions) -> Iterator[Scale]:
    """Scales that together hold every path. Edges of weight zero get one of their own, with no length."""
    weights = graph.weights
    shortest = float(weights.min(initial=np.inf))
    while shortest < np.inf:
        reach = shortest * _SCALE_RATIO
        layers = _Hierarchy(graph, terrain, reach, options).layers()
        yield Scale(shortest, layers)
        closed = all(layer.cover.closed for layer in layers)
        shortest = float(weights[weights > reach].min(initial=np.inf)) if closed else reach


class _Hierarchy:
    """The hierarchy for paths up to the length `reach`, over the edges that such a path can have."""

    def __init__(self, graph: EdgeList, terrain: Terrain, reach: float, options: LabelsOptions) -> None:
        self._graph, self._terrain, self._reach, self._options = graph, terrain, reach, options
        self._levels = np.where(graph.weights <= reach, 0, -1)
        self._rounds_left = _MOST_ROUNDS
        self._ties = np.random.default_rng(0).permutation(graph.node_count)

    def layers(self) -> list[Layer]:
        self._stabilise(0)
        layers: list[Layer] = []
        for level in range(self._levels.max() + 1):
            layers.append(self._certify(level, layers[-1].cover if layers else None))
        return layers

    def _stabilise(self, level: int) -> None:
        """Algorithm 3. A cut further up adds weight at this level, which must then expand again."""
        while level < self._options.depth and self._cut_until_certify(level):
            self._stabilise(level + 1)

    def _cut_until_certify(self, level: int) -> bool:
        """Algorithm 2. Returns whether it cut anything."""
        before = self._rounds_left
        while self._rounds_left and self._cut_once(level):
            self._rounds_left -= 1
        return self._rounds_left < before

    def _cut_once(self, level: int) -> bool:
        """Cuts each congested cluster, but for those that an earlier cut of this round has touched."""
        congestion = self._options.congestion
        costs, weights = self._costs(level), self._degrees(self._levels >= level)
        clusters = self._cover(costs).clusters
        touched = np.zeros(self._graph.node_count, bool)
        for cluster in np.flatnonzero(clusters.totals(weights[clusters.nodes]) >= 2 * congestion).tolist():
            members = clusters.members(cluster)
            if touched[members].any():
                continue
            area = self._area(costs, members, weights)
            trial = area.route(_TRIAL_TARGETS)
            if trial.threshold(1) >= congestion:
                cut = area.sparse_cut(trial, congestion)
                self._levels[cut], costs[cut] = level + 1, np.inf
                touched[self._graph.sources[cut]] = touched[self._graph.targets[cut]] = True
        return bool(touched.any())

    def _certify(self, level: int, below: Cover | None) -> Layer:
        """Routes the clusters, heaviest first, until the rest are light under the threshold so far."""
        counted = self._levels >= level
        costs, weights = self._costs(level), self._degrees(counted)
        cover = self._cover(costs)
        totals = cover.clusters.totals(weights[cover.clusters.nodes])
        threshold, lengths = 0, np.zeros(len(totals))
        for cluster in np.argsort(-totals, kind="stable").tolist():
            if totals[cluster] <= threshold:
                break
            region = cover.clusters.members(cluster)
            if below is not None:
                trees, nodes = below.clusters.trees, below.clusters.nodes
                region = np.concatenate([region, nodes[np.isin(trees, trees[np.isin(nodes, region)])]])
            routing = self._area(costs, region, weights).route(_FINAL_TARGETS)
            threshold = max(threshold, min(routing.threshold(self._options.faults), int(totals[cluster])))
            lengths[cluster] = routing.length
        return Layer(counted, weights, cover, threshold, float(lengths[totals > threshold].max(initial=0)))

    def _costs(self, level: int) -> Floats:
        return np.where((self._levels >= 0) & (self._levels <= level), self._graph.weights, np.inf)

    def _degrees(self, edges: Bools) -> Longs:
        ends = np.concatenate([self._graph.sources[edges], self._graph.targets[edges]])
        return np.bincount(ends, minlength=self._graph.node_count)

    def _cover(self, costs: Floats) -> Cover:
        degrees = self._degrees(np.isfinite(costs))
        centres = np.lexsort((self._ties, -degrees))[: np.count_nonzero(degrees)]
        return neighbourhood_cover(self._terrain, costs, self._reach, self._options.cover_slack, centres)

    def _area(self, costs: Floats, region: Longs, weights: Longs) -> Area:
        return Area(self._graph, self._terrain, costs, region, weights, self._options.routing_slack)
