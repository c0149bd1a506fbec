"""Answers from labels alone: compile the failed edges' labels once, and then ask about any pair."""

import math
from collections.abc import Iterable, Sequence
from typing import Protocol

from byway.errors import BywayError, Code
from byway.methods.labels import format as fmt
from byway.methods.labels.decoding.discovered import Discovered
from byway.methods.labels.decoding.hub_trees import PivotQuery
from byway.methods.labels.decoding.reading import read_edge
from byway.methods.labels.decoding.version1 import AllTreesQuery
from byway.methods.lookup import Bounds


class _Query(Protocol):
    def measure(self, source: fmt.NodeLabel, target: fmt.NodeLabel) -> Bounds:
        """A lower bound, and at least the length of a surviving walk, in the labels' unit."""


class _OneStageQuery:
    """Theorem 5.1: the two nodes join the discovered graph, which is searched anew for each question."""

    def __init__(self, build: fmt.Build, failed: Sequence[fmt.EdgeLabel]) -> None:
        self._failed = failed

    def measure(self, source: fmt.NodeLabel, target: fmt.NodeLabel) -> Bounds:
        graph = Discovered(self._failed, [source, target])
        start, goal = graph.vertices([source.node, target.node])
        return 0.0, float(next(graph.searches([start]))[goal])


class Decoder:
    def __init__(self, failed_labels: Iterable[bytes]) -> None:
        labels = [read_edge(data) for data in dict.fromkeys(failed_labels)]
        self._build = labels[0].build if labels else None
        if self._build:
            _check_one_build(self._build, *(label.build for label in labels))
            labels = list({label.name: label for label in labels}.values())
            check_failure_count(len(labels), self._build.faults)
            self._query = _compiled(self._build, labels)

    def bounds(self, source: fmt.NodeLabel, target: fmt.NodeLabel) -> Bounds:
        build = source.build
        if self._build is None:  # Nothing failed, so only the nodes' labels tell the scheme.
            self._build, self._query = build, _compiled(build, [])
        _check_one_build(self._build, build, target.build)
        if source.node == target.node:
            return 0.0, 0.0
        lower, distance = self._query.measure(source, target)
        if distance == math.inf:
            return distance, distance
        lower = max(lower, distance / build.stretch)
        lower = min(math.ceil(lower) if build.unit else lower, distance)
        return lower / (build.unit or 1), distance / (build.unit or 1)


def check_failure_count(count: int, faults: int) -> None:
    if count > faults:
        raise BywayError(
            f"{count} edges failed, but these labels tolerate {faults}. "
            f"Build them with faults={count}, or use method='exact', which takes any number.",
            code=Code.TOO_MANY_FAILURES,
        )


def _compiled(build: fmt.Build, failed: Sequence[fmt.EdgeLabel]) -> _Query:
    if build.version == 1:
        return AllTreesQuery(build, failed)
    return PivotQuery(build, failed) if build.hub_levels else _OneStageQuery(build, failed)


def _check_one_build(first: fmt.Build, *others: fmt.Build) -> None:
    for other in others:
        if other != first:
            raise BywayError("The labels come from different builds. Take them all from one index.")
