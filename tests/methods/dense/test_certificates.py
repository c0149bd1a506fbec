"""The spectral proof against LAPACK's eigenvalues, and the tiers against cuts that exist."""

from itertools import combinations, product

import numpy as np
import pytest

from byway.methods._clusters import spectrum
from byway.methods._clusters.certificate import certify
from byway.methods._clusters.spectrum import Spectrum, estimate, proves
from byway.methods._clusters.subgraph import Subgraph
from byway.methods.stars.certificate import certify_one_hop, certify_two_hop
from tests.methods.dense.graphs import joined, multipartite, ring, skewed
from tests.support.networks import gnp
from tests.support.reference import Network

GRAPHS = {
    "random": gnp(150, 0.3),
    "skewed": skewed(),
    "bipartite": multipartite(30, 50, probability=0.7),
    "ring": ring(9, 10),
    "barbell": joined(gnp(40, 0.9), gnp(12, 1), extra=[(0, 40)]),
}


def subgraph(network):
    return Subgraph.of(network.node_count, *np.array([network.sources, network.targets], np.int32))


def true_spectrum(network):
    adjacency = network.surviving()[0].toarray()
    degrees = adjacency.sum(axis=1)
    values = np.linalg.eigvalsh(adjacency / np.sqrt(np.outer(degrees, degrees)))
    return Spectrum(values[0], values[-2])


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("dense_limit", [0, 2500])
def test_only_a_true_interval_is_proved(monkeypatch, name, dense_limit):
    monkeypatch.setattr(spectrum, "_DENSE_LIMIT", dense_limit)
    graph, truth = subgraph(GRAPHS[name]), true_spectrum(GRAPHS[name])
    wide = truth.widened(1.05)
    assert proves(graph, wide)
    assert proves(graph, estimate(graph)[0])
    assert not proves(graph, Spectrum(truth.low + 1e-9, wide.high))
    assert not proves(graph, Spectrum(wide.low, truth.high - 1e-9))


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("faults", [0, 20, 60, 200, 600])
def test_no_group_that_the_budget_cuts_off_passes_the_threshold(name, faults):
    """Groups grow greedily from each node. In one that is cut off, nobody may count as well connected."""
    network = GRAPHS[name]
    adjacency = network.surviving()[0].toarray()
    degrees = adjacency.sum(axis=1).astype(np.int64)
    tiers = certify(degrees, true_spectrum(network), faults, 32)
    assert tiers or faults or name == "barbell"
    for start in range(network.node_count) if tiers else ():
        inside, kept = np.arange(network.node_count) == start, adjacency[start].copy()
        for _ in range(network.node_count // 2):
            if kept[~inside].sum() <= faults:
                assert kept[inside].max() <= tiers[-1].threshold
            node = np.where(inside, np.inf, degrees - 2 * kept).argmin()
            inside[node] = True
            kept += adjacency[node]


def strand(edges, failed, victim):
    """A star's degrees, and how far the victim is from the root, node 0, after the failures."""
    network = Network.of(edges)
    distance = network.distance(0, victim, [edges.index(edge) for edge in failed])
    return np.bincount(np.ravel(edges)), distance


@pytest.mark.parametrize("kept", [1, 2, 3])
def test_a_one_hop_threshold_is_the_most_that_a_stranded_member_keeps(kept):
    """Nodes 1 to 8 are cut. Node 1 hangs on a few of them, which lose their edges to the rest of a clique."""
    near, uncut = range(2, 2 + kept), range(9, 40)
    edges = [*product([0], range(1, 40)), *product([1], near), *combinations(range(2, 40), 2)]
    failed = [*product([0], range(1, 9)), *product(near, uncut)]
    degrees, distance = strand(edges, failed, 1)
    assert distance > 3
    assert certify_one_hop(np.sort(degrees[1:]), 8, len(failed), 7).threshold == kept


@pytest.mark.parametrize("kept", [1, 2, 3])
def test_a_two_hop_threshold_is_the_most_that_a_stranded_member_keeps(kept):
    """Nodes 1 to 8 are cut. Node 1 hangs on a few of the second layer, which keep only cut neighbours."""
    near, uncut = range(40, 40 + kept), range(9, 40)
    edges = [
        *product([0], range(1, 40)),
        *product([1], near),
        (1, 199),
        *product(range(2, 40), range(40, 200)),
    ]
    failed = [*product([0], range(1, 9)), (1, 199), *product(uncut, near)]
    degrees, distance = strand(edges, failed, 1)
    assert distance > 3
    assert certify_two_hop(np.sort(degrees[1:40]), np.sort(degrees[40:]), 8, len(failed)).threshold == kept
