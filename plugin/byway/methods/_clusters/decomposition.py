"""From a simple graph to certified expanders and the edges that none of them holds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from byway.methods._clusters.certificate import Tier, certify
from byway.methods._clusters.cluster import EDGE_BYTES, Cluster, stored_bytes
from byway.methods._clusters.spectrum import Spectrum, estimate, proves, sweep_cut
from byway.methods._clusters.subgraph import Subgraph

LEAST_DEGREE = 4
_MAX_LEVELS = 16
_MAX_DEPTH = 24
_LAST_LEVEL = 0.02  # A level that takes a smaller share of the edges than this is the last.
_GOOD_ENOUGH = 0.85  # A piece that saves this share of its edges' bytes is not split in search of more.


class _Candidate(NamedTuple):
    graph: Subgraph
    spectrum: Spectrum  # Not yet proved.
    saving: int  # Bytes.


def decompose(graph: Subgraph, faults: int, hops: int) -> tuple[list[Cluster], Subgraph]:
    """Clusters whose tiers hold under `faults` failures and have at most `hops`, and the other edges.

    The clusters come level by level, and those of one level share no node. An edge is in the first
    cluster that holds both its ends, so no edge that is left over lies within a cluster. The choice
    of clusters is a heuristic that aims at the fewest bytes. Only their certificates are proved.
    """
    clusters: list[Cluster] = []
    for _ in range(_MAX_LEVELS):
        groups = np.full(graph.size, -1)
        for candidate in _best_level(graph, faults, hops):
            if tiers := _proved_tiers(candidate, faults, hops):
                groups[np.searchsorted(graph.nodes, candidate.graph.nodes)] = len(clusters)
                clusters.append(Cluster.of(candidate.graph, tiers, faults))
        before, graph = graph.edge_count, graph.crossing(groups)
        if graph.edge_count >= (1 - _LAST_LEVEL) * before:
            break
    return clusters, graph


def cores(graph: Subgraph) -> Iterator[tuple[int, Subgraph]]:
    """Least degrees that rise by about a third, each with the core that it leaves, while there is one."""
    degree = LEAST_DEGREE
    while (graph := graph.core(degree)).size:
        degree = max(degree, int(graph.degrees.min()) * 3 // 4)
        yield degree, graph
        degree += degree // 3


def _best_level(graph: Subgraph, faults: int, hops: int) -> list[_Candidate]:
    best: list[_Candidate] = []
    for degree, core in cores(graph):
        if EDGE_BYTES * core.edge_count <= _saving(best):
            break
        best = max(best, _search(core, degree, faults, hops, _MAX_DEPTH), key=_saving)
    return best


def _search(graph: Subgraph, degree: int, faults: int, hops: int, depth: int) -> list[_Candidate]:
    """For each component of the core, itself or the best of its two sides, whichever saves more."""
    found = []
    for piece in graph.core(degree).components():
        degrees, worth = piece.degrees, EDGE_BYTES * piece.edge_count
        # No piece of least degree d certifies a threshold much under faults / d.
        if stored_bytes(degrees, min(faults // int(degrees.max()), degree), faults) >= worth:
            continue
        spectrum, places = estimate(piece)
        tiers = certify(degrees, spectrum, faults, hops)
        saving = worth - stored_bytes(degrees, tiers[-1].threshold, faults) if tiers else 0
        best = [_Candidate(piece, spectrum, saving)] if saving > 0 else []
        if depth and saving < _GOOD_ENOUGH * worth:
            side = sweep_cut(piece, places)
            halves = piece.induced(side), piece.induced(~side)
            if EDGE_BYTES * sum(half.edge_count for half in halves) > saving:
                parts = [part for half in halves for part in _search(half, degree, faults, hops, depth - 1)]
                best = max(best, parts, key=_saving)
        found += best
    return found


def _saving(candidates: list[_Candidate]) -> int:
    return sum(candidate.saving for candidate in candidates)


def _proved_tiers(candidate: _Candidate, faults: int, hops: int) -> tuple[Tier, ...]:
    graph, spectrum, _ = candidate
    for attempt in spectrum, spectrum.widened(1.1), spectrum.widened(1.5):
        if proves(graph, attempt):
            return certify(graph.degrees, attempt, faults, hops)
    return ()
