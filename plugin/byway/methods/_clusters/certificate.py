"""What a cluster's degrees and eigenvalues guarantee, whichever of its edges fail.

Volumes here are shares of the cluster's. By the mixing lemma, disjoint sets of volumes a and b are
joined by at least this share of it in edges:

    cross(a, b) = (1 - centre) a b - radius sqrt(a (1 - a) b (1 - b))

Where that is positive it grows with a and with b, so lower bounds on volumes are all that is needed.
"""

from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Floats, Longs
from byway.methods._clusters.spectrum import Spectrum

_MAX_RADIUS = 16
_ROUNDING = 1e-9


class Tier(NamedTuple):
    """For members that keep more than `threshold` different neighbours in their cluster.

    Two members in tiers of one cluster are joined by a surviving path of at most the mean of their
    `hops`. Edges added between members later only help.
    """

    threshold: int
    hops: int


def certify(degrees: Longs, spectrum: Spectrum, faults: int, hops: int) -> tuple[Tier, ...]:
    """Tiers of at most `hops`, by falling threshold and rising hops.

    The last has the least threshold that can be certified (k in the paper). There are none unless
    every member passes it while nothing has failed.
    """
    ordered = np.sort(degrees)
    volume = int(ordered.sum())
    cuttable = faults / volume + _ROUNDING
    # Entry i bounds the ball around a member that keeps i + 1 neighbours.
    balls = np.cumsum(ordered)[1 : ordered[-1] + 1] / volume
    overlapping: list[Tier] = []
    touching: list[Tier] = []
    for radius in range(1, min(hops // 2, _MAX_RADIUS) + 1):
        overlap = balls > 0.5 + _ROUNDING
        _extend(overlapping, overlap, 2 * radius)
        if 2 * radius < hops:
            cross = (1 - spectrum.centre) * balls**2 - spectrum.radius * balls * (1 - balls)
            _extend(touching, overlap | (cross > cuttable), 2 * radius + 1)
        balls = grown(balls, spectrum, cuttable)

    def looseness(tiers: list[Tier]) -> tuple[int, int]:
        usual = next(tier for tier in tiers if tier.threshold < ordered[len(ordered) // 2])
        return tiers[-1].threshold, usual.hops

    usable = [tiers for tiers in (overlapping, touching) if tiers and tiers[-1].threshold < ordered[0]]
    return tuple(min(usable, key=looseness, default=()))


def _extend(tiers: list[Tier], large_enough: Bools, hops: int) -> None:
    threshold = int(np.flatnonzero(~large_enough).max(initial=-1)) + 1
    if threshold < (tiers[-1].threshold if tiers else len(large_enough)):
        tiers.append(Tier(threshold, hops))


def grown(balls: Floats, spectrum: Spectrum, cuttable: float) -> Floats:
    """The balls one hop later. Only failed edges join a ball to what then still lies beyond it.

    So the volume beyond is at most the larger root b of cross(ball, b) = cuttable.
    """
    pull = (1 - spectrum.centre) * balls
    noise = spectrum.radius**2 * balls * (1 - balls)
    root = np.sqrt(noise * (noise + 4 * cuttable * np.maximum(pull - cuttable, 0)))
    beyond = (2 * pull * cuttable + noise + root) / (2 * (pull**2 + noise))
    return np.where(pull > cuttable, np.maximum(balls, 1 - beyond - _ROUNDING), balls)
