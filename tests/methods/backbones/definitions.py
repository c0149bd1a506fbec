"""Checkers written from the definitions of a fault-tolerant spanner and of a connectivity certificate."""

from collections import Counter
from itertools import combinations

import numpy as np

from tests.support.reference import TOLERANCE, Network


def listed(network, index):
    """A mask of the edges in `index.edges()`, each of which must be an edge of its own."""
    left = Counter(index.edges())
    mask = np.zeros(network.edge_count, bool)
    for position, (u, v, weight) in enumerate(network.triples(range(network.edge_count))):
        if left[edge := (min(u, v), max(u, v), weight)]:
            left[edge] -= 1
            mask[position] = True
    assert left.total() == 0
    return mask


def kept_mask(network, index):
    """A mask of the edges that `index.keeps`."""
    return np.array([index.keeps(*edge) for edge in network.triples(range(network.edge_count))], bool)


def subgraph(network, mask):
    return Network(network.node_count, network.sources[mask], network.targets[mask], network.costs[mask])


def survivors(network, faults, nodes, edges):
    """A row of surviving edges for every set of up to `faults` failures. A failed node loses its edges."""
    everything = np.arange(network.edge_count)
    parts = [
        (network.sources == v) | (network.targets == v) for v in range(network.node_count if nodes else 0)
    ]
    parts += [everything == edge for edge in everything if edges]
    parts = np.array([*parts, everything < 0])
    sets = [c for size in range(faults + 1) for c in combinations(range(len(parts) - 1), size)]
    padded = np.array([(*c, *[-1] * (faults - len(c))) for c in sets], int).reshape(len(sets), faults)
    return ~parts[padded].any(axis=1)


def all_distances(network, alive):
    """Floyd and Warshall's algorithm, for each row of surviving edges."""
    nodes = np.arange(network.node_count)
    table = np.full((len(nodes), len(nodes), len(alive)), np.inf)
    table[nodes, nodes] = 0
    for edge, (u, v, weight) in enumerate(network.triples(range(network.edge_count))):
        table[u, v] = table[v, u] = np.minimum(table[u, v], np.where(alive[:, edge], weight, np.inf))
    for via in nodes:
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table


def is_spanner(network, kept, stretch, faults=0, nodes=False, edges=False):
    """Whether no set of failures stretches any distance too far. A stretch of None asks for a path only."""
    alive = survivors(network, faults, nodes, edges)
    truth, found = all_distances(network, alive), all_distances(network, alive & kept)
    if stretch is None:
        return bool((np.isfinite(truth) == np.isfinite(found)).all())
    return bool((found <= stretch * truth * (1 + TOLERANCE)).all())


def two_cliques(size, bridges=1):
    """The last edges are the only ones between the cliques."""
    ends = np.array(np.triu_indices(size, 1))
    across = np.arange(bridges) + np.array([[size // 2], [size + size // 3]])
    return Network(2 * size, *np.hstack([ends, ends + size, across]))


def uneven(node_count, seed=0):
    """A random graph whose degrees run from none to nearly all."""
    rng = np.random.default_rng(seed)
    pull = rng.permutation(np.geomspace(0.02, 2, node_count))
    chosen = rng.random((node_count, node_count)) < np.outer(pull, pull)
    return Network(node_count, *np.nonzero(np.triu(chosen, 1)))
