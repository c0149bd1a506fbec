"""Graphs and failures that reach the hard parts of the labels."""

import math
from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

import networkx as nx
import numpy as np

import byway
from byway.graph import EdgeList
from byway.methods.labels.building import fingerprints
from byway.methods.labels.decoding.discovered import NO_LINKS, Discovered
from tests.support.reference import Network

# Small clusters and eager cuts, so that a few dozen nodes get several levels.
EAGER = {"depth": 3, "cover_slack": 1, "routing_slack": 1, "congestion": 4}
ROOMY = {"depth": 1, "cover_slack": 16, "routing_slack": 2, "congestion": 16}
WILD = (0, 5e-324, 1e-300, 1 / 3, math.pi, 1e12 / 7, 1e290)


def labelled(network, **options):
    return byway.build(network.graph(), method="labels", **options)


def edge_list(network):
    """The network with its edges in the order of a build, and those edges."""
    edges = EdgeList.sorted(network.node_count, network.sources, network.targets, network.costs, False)
    return Network(edges.node_count, edges.sources, edges.targets, edges.weights), edges


@contextmanager
def no_detours():
    """Builds only what the proof of a hierarchy relies on, so that detours cannot hide a fault in it."""
    with patch.object(fingerprints, "_MOST_DETOUR_EDGES", 0):
        yield


@contextmanager
def lacking(kind):
    """Decodes with no "heavy_links" or no "upper_links", to show where they decide an answer."""
    discover = Discovered.__init__

    def discover_less(graph, *labels):
        discover(graph, *labels)
        setattr(graph, kind, NO_LINKS)

    with patch.object(Discovered, "__init__", discover_less):
        yield


def decided_by(kind, index, network, questions):
    """The questions whose distance grows when the discovered graph lacks this kind of link."""

    def distances():
        return [index.distance(s, t, network.triples(failed)).distance for s, t, failed in questions]

    full = distances()
    with lacking(kind):
        return [question for question, a, b in zip(questions, full, distances(), strict=True) if b > a]


def each_edge_down(network):
    """For every edge, the question about its two ends once it has failed."""
    return [
        (source, target, [edge])
        for edge, (source, target, _) in enumerate(network.triples(range(network.edge_count)))
    ]


def expander(node_count, seed=1):
    return Network.of(list(nx.random_regular_graph(4, node_count, seed).edges))


def necklace(beads, size, links=1):
    """A ring of cliques, each joined to the next by a few edges."""
    edges = [(b * size + u, b * size + v) for b in range(beads) for u in range(size) for v in range(u)]
    edges += [
        (b * size + k, (b + 1) % beads * size + size - 1 - k) for b in range(beads) for k in range(links)
    ]
    return Network.of(edges)


def reweighted(network, weights, seed=0):
    costs = np.random.default_rng(seed).choice(np.array(weights, float), network.edge_count)
    return Network(network.node_count, network.sources, network.targets, costs)


def attacks(network, count, faults, seed=0):
    """Yields (source, target, failed). Each failure hits the route that the ones before it left.

    Every other pair is the two ends of an edge, where an additive error weighs the most.
    """
    rng = np.random.default_rng(seed)
    for turn in range(count):
        source, target = rng.integers(network.node_count, size=2).tolist()
        if turn % 2:
            edge = rng.integers(network.edge_count)
            source, target = int(network.sources[edge]), int(network.targets[edge])
        failed = []
        while len(failed) < faults and (route := network.route(source, target, failed)):
            failed.append(route[rng.integers(len(route))])
        yield source, target, failed


def edge_labels(index, network, edges):
    """A label of its own for each edge position, equal twins included."""
    copies, labels = Counter(), []
    for source, target, weight in network.triples(edges):
        edge = (min(source, target), max(source, target), weight)
        labels.append(index.edge_label(*edge, copy=copies[edge]))
        copies[edge] += 1
    return labels


def communities(count, size, links, seed=0):
    """Random 6-regular graphs, with random edges between them."""
    rng = np.random.default_rng(seed)
    edges = []
    for block in range(count):
        # The union of three random cycles.
        for _ in range(3):
            cycle = block * size + rng.permutation(size)
            edges += zip(cycle, np.roll(cycle, 1), strict=True)
    for _ in range(links):
        edges.append(rng.choice(count, 2, replace=False) * size + rng.integers(size, size=2))
    return Network.of(edges)
