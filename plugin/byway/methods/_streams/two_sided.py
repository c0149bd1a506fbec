"""Clusters with two sides. A stream that is sorted by source fills its buffer with a bipartite graph.

Its lowest eigenvalue is -1, which leaves the usual certificate nothing to work with. But the mixing lemma
holds between the sides, with the second eigenvalue as the radius and with volumes as shares of one side.
"""

from collections.abc import Iterator

import numpy as np

from byway.graph.arrays import Bools, Floats, Ints, Longs
from byway.methods._clusters.certificate import Tier, grown
from byway.methods._clusters.cluster import EDGE_BYTES, stored_bytes
from byway.methods._clusters.decomposition import LEAST_DEGREE, cores
from byway.methods._clusters.spectrum import Spectrum, estimate, proves, sides, sweep_cut
from byway.methods._clusters.subgraph import Subgraph
from byway.methods._streams.tally import Certified

_LEAST_CROSSING = 0.7  # The share of a component's edges that must join its sides.
_WEAKLY_JOINED = 0.5  # A second eigenvalue above this suggests that a cut would help.
_MAX_DEPTH = 24
_MAX_RADIUS = 16
_ROUNDING = 1e-9


def two_sided_clusters(graph: Subgraph, faults: int, hops: int) -> Iterator[Certified]:
    """Clusters that share no node. Their degrees count only the edges that join the sides."""
    for component in graph.core(LEAST_DEGREE).components():
        left = sides(component)
        across = component.crossing(left.astype(np.int64))
        if across.edge_count >= _LEAST_CROSSING * component.edge_count:
            yield from _search(across, component.nodes[left], faults, hops, _MAX_DEPTH)


def certify_sides(degrees: Longs, left: Bools, second: float, faults: int, hops: int) -> tuple[Tier, ...]:
    """`certify` for a bipartite graph whose second eigenvalue is at most `second`.

    A member has a tier once its ball holds over half of one side. Two such balls meet if that is the same
    side, and otherwise more than `faults` edges join them.
    """
    ordered = np.sort(degrees[left]), np.sort(degrees[~left])
    edges, least = int(ordered[0].sum()), int(degrees.min())
    cuttable = faults / edges + _ROUNDING
    spectrum = Spectrum(-max(second, _ROUNDING), max(second, _ROUNDING))
    if (1 - spectrum.radius) / 4 <= cuttable:
        return ()
    shares = [np.r_[0, np.cumsum(side)] / edges for side in ordered]
    # Entry k is for a member that keeps k + 1 neighbours. Later edges may put half of them on each side.
    counts = np.arange(least) // 2 + 1
    balls = [share.take(counts, mode="clip") for share in shares]
    tiers: list[Tier] = []
    for radius in range(1, min((hops - 1) // 2, _MAX_RADIUS) + 1):
        enough = np.minimum(*balls) > 0.5 + _ROUNDING
        threshold = int(np.flatnonzero(~enough).max(initial=-1)) + 1
        if threshold < (tiers[-1].threshold if tiers else least):
            tiers.append(Tier(threshold, 2 * radius + 1))
        balls = [_across(ball, spectrum, cuttable) for ball in reversed(balls)]
        if radius == 1:
            # Of j neighbours on one side, some one has lost no more than faults / j of its own.
            for side in 0, 1:
                reached = ordered[1 - side][0] - faults // counts
                balls[side] = np.maximum(balls[side], shares[side].take(reached, mode="clip"))
    return tuple(tiers)


def _across(balls: Floats, spectrum: Spectrum, cuttable: float) -> Floats:
    """The share of the other side that these shares of one side have surviving edges to."""
    return np.maximum(grown(np.clip(balls, _ROUNDING, 1), spectrum, cuttable) - cuttable, 0)


def _search(graph: Subgraph, lefts: Ints, faults: int, hops: int, depth: int) -> Iterator[Certified]:
    """For each component its largest core that can be certified, since later edges come free there."""
    for piece in graph.core(LEAST_DEGREE).components():
        for _, core in cores(piece):
            left, degrees = np.isin(core.nodes, lefts), core.degrees
            if not _worthwhile(core, certify_sides(degrees, left, 0, faults, hops), faults):
                continue
            spectrum, places = estimate(core)
            tiers = certify_sides(degrees, left, spectrum.high, faults, hops)
            if _worthwhile(core, tiers, faults) and proves(core, spectrum):
                yield Certified(core.nodes, degrees, tiers)
                break
            if depth and spectrum.high > _WEAKLY_JOINED:
                side = sweep_cut(core, places)
                for half in side, ~side:
                    yield from _search(core.induced(half), lefts, faults, hops, depth - 1)
                break


def _worthwhile(graph: Subgraph, tiers: tuple[Tier, ...], faults: int) -> bool:
    worth = EDGE_BYTES * graph.edge_count
    return bool(tiers) and stored_bytes(graph.degrees, tiers[-1].threshold, faults) < worth
