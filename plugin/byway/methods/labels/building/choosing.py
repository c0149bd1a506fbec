"""Chooses a hierarchy for the graph, among a few that differ widely, and writes its part of the labels."""

import math
from collections.abc import Callable
from typing import NamedTuple

from byway.graph.arrays import Bools
from byway.methods.contents import Fact
from byway.methods.labels.building.fingerprints import Fingerprints
from byway.methods.labels.building.hierarchy import Budget, OutOfWorkError, Scale, Settings, scales
from byway.methods.labels.building.limit import Limit, TooLargeError
from byway.methods.labels.building.writing import Input, Runs, Sampled
from byway.methods.labels.options import LabelsOptions
from byway.progress import step

_CANDIDATES = (
    Settings(depth=0, cover_slack=64, routing_slack=1.0, congestion=16.0),  # Few clusters, for small labels.
    Settings(depth=0, cover_slack=2, routing_slack=1.0, congestion=16.0),  # Tight ones, for a low stretch.
    Settings(depth=1, cover_slack=16, routing_slack=2.0, congestion=16.0),  # Cuts, for bottlenecks.
)
_STEPS = 1.2e8  # For them all.


class Written(NamedTuple):
    stretch: int
    facts: dict[str, Fact]
    of_edges: Runs
    of_nodes: Runs | None  # In the one-stage scheme.


class _Candidate(NamedTuple):
    stretch: int
    facts: dict[str, Fact]
    parts: list[Sampled]  # Of the edges, and in the one-stage scheme of the nodes.

    @property
    def estimate(self) -> float:
        return sum(part.estimate for part in self.parts)


def write_hierarchy(
    graph: Input, hub_edges: Bools, hub_levels: int, options: LabelsOptions, limit: Limit
) -> Written:
    """Of the candidates that fit, takes the one with the least product of size and stretch."""
    stated = ({"depth": 1} if options.congestion else {}) | options.of_hierarchy  # Only cuts heed congestion.
    candidates = list(dict.fromkeys(settings._replace(**stated) for settings in _CANDIDATES))
    steps = limit.work(_STEPS)

    def cost(candidate: _Candidate) -> tuple[bool, float]:
        size = limit.spent + candidate.estimate
        return (False, size * candidate.stretch) if size <= limit.max_bytes else (True, size)

    best, refusal = None, None
    with step("Certifying clusters", int(steps)) as advance:
        for turn, settings in enumerate(candidates):
            if refusal and not best and settings.depth == candidates[0].depth:
                continue  # Smaller clusters overlap more, so without other cuts this cannot fit either.
            budget = Budget(steps / len(candidates), turn > 0, advance)
            try:
                drafted = _drafted(graph, hub_edges, hub_levels, options.faults, settings, budget, limit)
                best = min(best or drafted, drafted, key=cost)
            except TooLargeError as error:
                refusal = refusal or str(error)
            except OutOfWorkError:
                pass
    if best is None:
        raise TooLargeError(refusal)
    with step("Writing labels", sum(part.count - part.done for part in best.parts)) as advance:
        runs = [_finished(part, limit, advance) for part in best.parts]
    return Written(best.stretch, best.facts, runs[0], None if hub_levels else runs[1])


def _drafted(
    graph: Input,
    hub_edges: Bools,
    hub_levels: int,
    faults: int,
    settings: Settings,
    budget: Budget,
    limit: Limit,
) -> _Candidate:
    hierarchy = list(scales(graph, settings, faults, budget, limit))
    fingerprints = Fingerprints(graph, hierarchy, hub_edges, faults)
    parts = [Sampled(len(graph.edges), fingerprints.of_edges)]
    stretch = math.ceil(max((scale.stretch for scale in hierarchy), default=1))
    if hub_levels:
        stretch = 2 * hub_levels * (stretch + 1) - 1  # Lemma 6.4
    else:
        parts.append(Sampled(graph.edges.node_count, fingerprints.of_nodes))
    for part in parts:
        while not part.telling:
            part.advance()
        part.check(limit)
    return _Candidate(stretch, {**settings._asdict(), **hierarchy_facts(hierarchy)}, parts)


def _finished(part: Sampled, limit: Limit, advance: Callable[[int], None]) -> Runs:
    part.check(limit)
    while part.done < part.count:
        advance(part.advance())
        part.check(limit)
    return part.settle(limit)


def hierarchy_facts(hierarchy: list[Scale]) -> dict[str, Fact]:
    layers = [layer for scale in hierarchy for layer in scale.layers]
    return {
        "scales": len(hierarchy),
        "levels": max((len(scale.layers) for scale in hierarchy), default=0),
        "cut_edges": sum(int(layer.counted.sum()) for scale in hierarchy for layer in scale.layers[1:2]),
        "clusters": sum(len(layer.certified) for layer in layers),
        "certified_clusters": sum(int(layer.certified.sum()) for layer in layers),
        "heavy_threshold": max((layer.threshold for layer in layers), default=0),
    }
