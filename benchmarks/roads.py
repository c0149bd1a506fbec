"""A generated road-like graph of any size."""

import numpy as np

from tests.support.reference import Network

ROAD_NY_NODES = 264_346

_TOWN = 16  # junctions along the side of a town


def road_like(node_count, seed=0):
    """Towns of jittered street grids, with about 1.4 edges a node and lengths as whole numbers.

    Streets are missing at random. Borders between towns are crossed by few roads, and those between
    blocks of 4, 16 and 64 towns by fewer still, as rivers and hills would have it.
    """
    rng = np.random.default_rng(seed)
    side = round(node_count**0.5)
    nodes = np.arange(side * side).reshape(side, side)
    sources = np.r_[nodes[:, :-1].ravel(), nodes.T[:, :-1].ravel()]
    targets = np.r_[nodes[:, 1:].ravel(), nodes.T[:, 1:].ravel()]
    line = np.tile(np.arange(1, side), 2 * side)
    chance = np.full(len(line), 0.73)
    for span, crossed in ((1, 0.3), (4, 0.2), (16, 0.12), (64, 0.08)):
        chance[line % (span * _TOWN) == 0] = crossed
    built = rng.random(len(line)) < chance
    sources, targets = sources[built], targets[built]
    places = np.stack(np.divmod(nodes.ravel(), side)) + rng.uniform(-0.4, 0.4, (2, side * side))
    lengths = np.hypot(*(places[:, sources] - places[:, targets])) * rng.uniform(1000, 1300, len(sources))
    return Network(side * side, sources, targets, np.round(lengths))
