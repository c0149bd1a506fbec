"""Small dense graphs, and options under which each gives clusters of a wanted kind."""

import re
from functools import cache

import numpy as np

import byway
from tests.support.networks import gnp
from tests.support.reference import Network


def joined(*parts, extra=()):
    """The parts side by side, with further (source, target) edges."""
    starts = np.cumsum([0, *(part.node_count for part in parts)])
    rows = [np.c_[part.sources, part.targets] + start for part, start in zip(parts, starts, strict=False)]
    ends = np.concatenate([*rows, np.array(extra, np.int64).reshape(-1, 2)])
    return Network(max(starts[-1], ends.max() + 1), ends[:, 0], ends[:, 1])


def multipartite(*sizes, probability=1.0):
    parts = np.repeat(np.arange(len(sizes)), sizes)
    whole = gnp(len(parts), probability)
    across = parts[whole.sources] != parts[whole.targets]
    return Network(len(parts), whole.sources[across], whole.targets[across])


def towns():
    """Three dense groups, joined by a few edges, with a tail that ends at node 152."""
    bridges = [(0, 60), (1, 61), (2, 61), (62, 110), (3, 111), (112, 150), (150, 151), (151, 152)]
    return joined(gnp(60, 0.6, 1), gnp(50, 0.8, 2), gnp(40, 0.9, 3), extra=bridges)


def ring(groups, size):
    """Cliques in a circle, each fully joined to the next: dense, and yet several hops across."""
    whole = gnp(groups * size, 1)
    near = np.isin((whole.targets // size - whole.sources // size) % groups, (0, 1, groups - 1))
    return Network(groups * size, whole.sources[near], whole.targets[near])


def skewed(node_count=110):
    """Degrees from about a tenth of the nodes to nearly all."""
    pull = np.linspace(0.25, 1.3, node_count)
    chosen = np.random.default_rng(4).random((node_count, node_count)) < np.outer(pull, pull) ** 1.5
    return Network(node_count, *np.nonzero(np.triu(chosen, 1)))


def tangled(weights=(2, 2.25, 2.5, 40, 44)):
    """A multigraph with loops, twins and three bands of weights, one of them zero, on the same nodes."""
    rng = np.random.default_rng(5)
    whole = gnp(90, 0.95, 5)
    weights = rng.choice(np.array(weights, float), whole.edge_count)
    weights[(whole.sources >= 66) & (whole.targets >= 66)] = 0
    twins = rng.integers(whole.edge_count, size=12)
    return Network(
        90,
        np.r_[whole.sources, whole.targets[twins], 7, 7],
        np.r_[whole.targets, whole.sources[twins], 7, 7],
        np.r_[weights, weights[twins[:6]], [1, 3, 9, 50, 2, 2], 0, 2],
    )


def scales(node_count=70, whole=True, seed=6):
    """A dense multigraph whose weights span six powers of ten, with zeros, twins and loops."""
    rng = np.random.default_rng(seed)
    simple = gnp(node_count, 0.9, seed)
    twins = rng.integers(simple.edge_count, size=12)
    weights = 10 ** rng.uniform(0, 6, simple.edge_count)
    weights = np.floor(weights) if whole else weights / 1000
    weights[rng.integers(simple.edge_count, size=5)] = 0
    return Network(
        node_count,
        np.r_[simple.sources, simple.targets[twins], 7, 7],
        np.r_[simple.targets, simple.sources[twins], 7, 7],
        np.r_[weights, weights[twins] + np.arange(12) % 2, 0, 2],
    )


THINNED = {
    "expander-spanned": (scales, {"faults": 4}),
    "expander-spanned-exactly": (lambda: scales(whole=False), {"faults": 3, "stretch": 1}),
    "expander-rounded": (scales, {"faults": 70}),
    "stars-rounded": (lambda: scales(whole=False), {"faults": 66}),
    "spanner-sketch-spanned": (lambda: scales(whole=False), {"faults": 5}),
}

CASES = {
    "expander-towns": (towns, {"faults": 70}),
    "expander-skewed": (skewed, {"faults": 90, "stretch": 9}),
    "expander-tight": (lambda: gnp(70, 0.7), {"faults": 60, "stretch": 3}),
    "expander-bipartite": (lambda: multipartite(45, 45, probability=0.8), {"faults": 80}),
    "expander-ring": (lambda: ring(9, 14), {"faults": 60, "stretch": 30}),
    "expander-multigraph": (tangled, {"faults": 45, "stretch": 9}),
    "stars-towns": (towns, {"faults": 35}),
    "stars-skewed": (skewed, {"faults": 50}),
    "stars-covers": (lambda: gnp(70, 0.95), {"faults": 130}),
    "stars-joint": (lambda: gnp(260, 0.7), {"faults": 300}),
    "stars-bipartite": (lambda: multipartite(60, 40, probability=0.85), {"faults": 40}),
    "stars-classes": (tangled, {"faults": 20}),
    "stars-multigraph": (lambda: tangled((2, 2.1, 2.2, 2.3, 2.3, 2.3, 40)), {"faults": 45}),
}


@cache
def case(name):
    """The network and its index."""
    make, options = (CASES | THINNED)[name]
    network = make()
    return network, byway.build(network.graph(), re.match("spanner-sketch|[a-z]+", name)[0], **options)
