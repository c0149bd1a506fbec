"""Answers from labels alone, in two stages (section 6): compile the failures, then ask about any pair."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Floats, Longs
from byway.kernels.jit import kernel
from byway.methods.labels import format as fmt
from byway.methods.labels.discovered import Cuts, Discovered, Links
from byway.methods.lookup import Bounds

# A difference of two float depths is trusted only to this share of them.
_CANCELLATION = 2.0**-30


class Place(NamedTuple):
    """A node in its hub trees under the failures: the cut that it lies under, and that cut's depth."""

    trees: Longs
    depths: Floats
    cuts: Longs
    cut_depths: Floats


class Endpoint(NamedTuple):
    build: fmt.Build
    node: int
    place: Place
    to_terminals: Floats  # Along a hub tree that no failure breaks on the way.
    through_terminals: Floats  # The same, and then through the discovered graph.


class Decoder:
    """The failed edges' labels, compiled into distances between the terminals: the ends of those edges."""

    def __init__(self, failed_labels: Iterable[bytes]) -> None:
        labels = [fmt.read_edge(data) for data in dict.fromkeys(failed_labels)]
        self._build = labels[0].build if labels else None
        if self._build:
            _check_one_build(self._build, *(label.build for label in labels))
            labels = list({label.edge: label for label in labels}.values())
            check_failure_count(len(labels), self._build.faults)
        self._slop = _slop(self._build) if self._build else 0.0

        branches = [label.branches for label in labels]
        none = np.empty(0, np.int64)
        self._cuts, order = Cuts.sorted(
            np.concatenate([none, *(table.trees for table in branches)]),
            np.concatenate([none, *(np.maximum(t.source_positions, t.target_positions) for t in branches)]),
            np.concatenate([none, *(table.spans for table in branches)]),
        )
        depths = np.concatenate(
            [np.empty(0), *(np.maximum(t.source_depths, t.target_depths) for t in branches)]
        )
        self._cut_depths = np.append(depths[order], 0.0)  # Cut -1 is the root.

        nodes: list[int] = []
        self._terminals: list[Place] = []
        for label, table in zip(labels, branches, strict=True):
            if len(table.trees):
                nodes += [label.source, label.target]
                self._terminals += [
                    self._place(fmt.Bunch(table.trees, table.source_positions, table.source_depths)),
                    self._place(fmt.Bunch(table.trees, table.target_positions, table.target_depths)),
                ]
        self._table = self._between_terminals(labels, nodes) if nodes else np.empty((0, 0))

    def endpoint(self, node_label: bytes) -> Endpoint:
        label = fmt.read_node(node_label)
        _check_one_build(self._build or label.build, label.build)
        place = self._place(label.bunch)
        direct = self._to_terminals(place)
        through = (direct[:, None] + self._table).min(axis=0, initial=np.inf)
        return Endpoint(label.build, label.node, place, direct, through)

    def bounds(self, source: Endpoint, target: Endpoint) -> Bounds:
        build = source.build
        _check_one_build(build, target.build)
        if source.node == target.node:
            return 0.0, 0.0
        distance, unfailed, gap = _meet(*source.place, *target.place, _slop(build))
        if self._terminals:
            distance = min(distance, float((source.through_terminals + target.to_terminals).min()))
        if distance == math.inf:
            return distance, distance
        lower = max(gap, unfailed / (2 * build.hub_levels - 1), distance / build.stretch)
        lower = min(math.ceil(lower) if build.unit else lower, distance)
        return lower / (build.unit or 1), distance / (build.unit or 1)

    def _place(self, bunch: fmt.Bunch) -> Place:
        cuts = self._cuts.around(bunch.trees, bunch.positions)
        return Place(bunch.trees, bunch.depths, cuts, self._cut_depths[cuts])

    def _to_terminals(self, place: Place) -> Floats:
        return np.array([_meet(*place, *terminal, self._slop)[0] for terminal in self._terminals])

    def _between_terminals(self, labels: list[fmt.EdgeLabel], nodes: list[int]) -> Floats:
        try:
            graph = Discovered(labels)
        except IndexError:
            raise fmt.damaged() from None
        vertices = graph.vertices(np.array(nodes))
        along_trees = np.concatenate([self._to_terminals(terminal) for terminal in self._terminals])
        further = Links(np.repeat(vertices, len(nodes)), np.tile(vertices, len(nodes)), along_trees)
        return graph.distances(vertices, [further])


def check_failure_count(count: int, faults: int) -> None:
    if count > faults:
        raise BywayError(
            f"{count} edges failed, but these labels tolerate {faults}. "
            f"Build them with faults={count}, or use method='exact', which takes any number."
        )


def _check_one_build(first: fmt.Build, *others: fmt.Build) -> None:
    if any(other != first for other in others):
        raise BywayError("The labels come from different builds. Take them all from one index.")


def _slop(build: fmt.Build) -> float:
    return 0.0 if build.unit else _CANCELLATION


@kernel
def _meet(
    trees: Longs,
    depths: Floats,
    cuts: Longs,
    cut_depths: Floats,
    other_trees: Longs,
    other_depths: Floats,
    other_cuts: Longs,
    _other_cut_depths: Floats,
    slop: float,
) -> tuple[float, float, float]:
    """Over the trees that two places share: the shortest surviving walk, the shortest walk through a root
    if nothing had failed, and the largest difference in depth, which no path can beat."""
    surviving, unfailed, gap = np.inf, np.inf, 0.0
    other = 0
    for row in range(len(trees)):
        while other < len(other_trees) and other_trees[other] < trees[row]:
            other += 1
        if other < len(other_trees) and other_trees[other] == trees[row]:
            near, far = min(depths[row], other_depths[other]), max(depths[row], other_depths[other])
            unfailed = min(unfailed, near + far)
            gap = max(gap, far - near * (1 + slop))
            if cuts[row] == other_cuts[other]:
                top = cut_depths[row] * (1 - slop)
                surviving = min(surviving, (near - top) + (far - top))
    return surviving, unfailed, gap
