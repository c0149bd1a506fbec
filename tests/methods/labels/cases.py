"""Graphs and failures that reach the hard parts of the labels."""

from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

import networkx as nx
import numpy as np

import byway
from byway.methods.labels import writing
from byway.methods.labels.discovered import Discovered, Links
from tests.support.reference import Network

# Small clusters and eager cuts, so that a few dozen nodes get several levels.
EAGER = {"depth": 3, "cover_slack": 1, "routing_slack": 1, "congestion": 4}


def labelled(network, **options):
    return byway.build(network.graph(), method="labels", **options)


@contextmanager
def no_detours():
    """Builds only what the proof relies on, so that the explicit detours cannot hide a fault in it."""
    with patch.object(writing, "_MOST_DETOURS", 0):
        yield


@contextmanager
def lacking(kind):
    """Decodes with no "jumps" or no "climbs" in the discovered graph, to show where they decide an answer."""
    discover = Discovered.__init__

    def discover_less(graph, labels):
        discover(graph, labels)
        setattr(graph, kind, Links(*(column[:0] for column in getattr(graph, kind))))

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
