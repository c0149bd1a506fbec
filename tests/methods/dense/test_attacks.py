"""Every answer keeps its bounds while an adversary spends the whole budget."""

import math
from itertools import combinations

import numpy as np
import pytest

import byway
from byway.methods._clusters import decomposition
from byway.methods._clusters.residual import DECODED, DETACHED
from byway.methods.stars import cover
from tests.methods.dense.attacks import Adversary
from tests.methods.dense.graphs import CASES, case, joined, multipartite
from tests.support.networks import gnp
from tests.support.reference import Network, check_answer


@pytest.fixture
def any_price(monkeypatch):
    """Builds take every cluster that they can certify, however little it saves."""
    for module in decomposition, cover:
        monkeypatch.setattr(module, "EDGE_BYTES", 1000)


def check_outage(network, index, sources, failed, nodes=()):
    """Holds the answers from these sources to every node against the truth. Returns each slot's state."""
    outage, everyone = index.without(network.triples(failed), nodes), range(network.node_count)
    truths, distances = network.distances(sources, failed, nodes), outage.matrix(sources, everyone)
    for source, truth_row, row in zip(sources, truths.tolist(), distances.tolist(), strict=True):
        for target in everyone:
            answer = outage.distance(source, target)
            check_answer(answer, truth_row[target], index.stretch)
            assert math.isclose(answer.distance, row[target], rel_tol=1e-12)
    return outage._view.residual.hops


@pytest.mark.parametrize("name", CASES)
def test_answers_keep_their_bounds_under_attack(name):
    network, index = case(name)
    assert index.summary["clusters"] > 0
    assert index.explicit_edges < 0.7 * network.edge_count
    decoded = 0
    for victims, failed, nodes in Adversary(network, index).attacks():
        decoded += (check_outage(network, index, victims[:2], failed, nodes) == DECODED).sum()
    assert decoded > 0


@pytest.mark.parametrize("name", CASES)
def test_a_node_counts_the_edges_that_the_manual_gives_its_clusters(name):
    network, index = case(name)
    adversary = Adversary(network, index)
    assert index.explicit_edges == (~adversary.forgotten).sum()
    for cluster, members in adversary.members.items():
        for node, membership in members.items():
            assert membership["degree"] == len(adversary.at(node, cluster))
    assert [index.describe(n)["degree"] for n in range(network.node_count)] == adversary.degrees.tolist()


def test_the_last_star_answers_when_the_other_roots_have_fallen():
    network, index = case("stars-covers")
    adversary = Adversary(network, index)
    assert adversary.covers.min() == 3
    _, (victims, failed, _), *_ = adversary.strip_roots(0)
    states = check_outage(network, index, victims, failed)
    assert (states == DETACHED).mean() == pytest.approx(2 / 3)


@pytest.mark.parametrize(("method", "options"), [("expander", {"stretch": 40}), ("stars", {})])
@pytest.mark.parametrize("bridges", [11, 12, 13])
def test_a_cut_about_as_large_as_the_budget(any_price, method, options, bridges):
    """Two cliques look like one cluster to a certificate that is too bold."""
    network = joined(gnp(20, 1), gnp(20, 1), extra=[(node, 20 + node) for node in range(bridges)])
    index = byway.build(network.graph(), method, faults=12, **options)
    cut = list(range(network.edge_count))[-bridges:][:12]
    check_outage(network, index, [0, 19], cut)
    assert index.distance(19, 39, network.triples(cut)).reachable == (bridges > 12)


@pytest.mark.parametrize(
    ("method", "parts", "faults"),
    [
        ("expander", (1, 1, 1, 1, 1), 7),
        ("expander", (2, 2, 2), 5),
        ("expander", (4, 4), 4),
        ("stars", (1, 1, 1, 1, 1), 5),
        ("stars", (1, 1, 1, 1, 1), 6),
        ("stars", (1, 1, 2, 2), 5),
        ("stars", (4, 4), 4),
    ],
)
def test_tiny_graphs_under_every_failure_set(any_price, method, parts, faults):
    network = multipartite(*parts)
    index = byway.build(network.graph(), method, faults=faults)
    assert index.explicit_edges == 0
    everyone, decoded = list(range(network.node_count)), 0
    for nodes in [(), *combinations(everyone, 1)]:
        alive = np.flatnonzero(network.alive((), nodes)).tolist()
        for count in range(faults - (network.edge_count - len(alive)) + 1):
            for failed in combinations(alive, count):
                decoded += DECODED in check_outage(network, index, everyone[:-1], failed, nodes)
    assert decoded > 0


@pytest.mark.parametrize("method", ["expander", "stars"])
def test_random_small_multigraphs(any_price, method):
    """Overlapping weight classes, zeros, twins and loops, with budgets that are large beside the degrees."""
    clustered = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        simple = gnp(int(rng.integers(14, 30)), rng.uniform(0.8, 1), seed)
        extra = rng.integers(simple.node_count, size=(2, 4))
        palette = rng.choice([0, 1e-300, 1, 1.1, 1.3, 5, 1e280], rng.integers(1, 3))
        weights = rng.choice(palette, simple.edge_count + 4)
        ends = np.r_[simple.sources, extra[0]], np.r_[simple.targets, extra[1]]
        network = Network(simple.node_count, *ends, weights)
        index = byway.build(network.graph(), method, faults=int(rng.integers(6, 30)))
        if index.summary["clusters"]:
            clustered += 1
            for victims, failed, nodes in Adversary(network, index, seed).attacks(clusters=2):
                check_outage(network, index, victims[:1], failed, nodes)
    assert clustered >= 8
