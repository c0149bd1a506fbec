"""What the spanner's four algorithms keep."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import byway
from byway.methods.spanner.trials import bucket_of, hashed_trials, random_trials
from tests.methods.backbones.definitions import is_spanner, kept_mask, listed, subgraph, two_cliques
from tests.support.networks import gnp, multigraph, real
from tests.support.reference import Network, check_answer

ALGORITHMS = ["disjoint-paths", "sampled", "presampled", "hashed"]
every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def spanner(network, **options):
    return byway.build(network.graph(), "spanner", **options)


def pairs_of(edges):
    return {(min(u, v), max(u, v)) for u, v, _ in edges if u != v}


def weighted(network, seed):
    return replace(network, weights=np.random.default_rng(seed).uniform(1, 4, network.edge_count))


def test_the_checker_notices_a_missing_edge():
    square = Network.of([(0, 1), (1, 2), (2, 3), (3, 0)])
    path = np.array([True, True, True, False])
    assert is_spanner(square, path, 3)
    assert not is_spanner(square, path, 2)
    assert not is_spanner(square, path, 3, faults=1, nodes=True)
    assert not is_spanner(square, path, None, faults=1, edges=True)


@every_algorithm
@pytest.mark.parametrize("fault_model", ["node", "edge"])
@pytest.mark.parametrize("stretch", [2, 3, 4.5])
def test_every_single_failure_leaves_a_spanner(algorithm, fault_model, stretch):
    for seed in range(3):
        for network in (gnp(20, 0.9, seed), weighted(gnp(20, 0.9, seed), seed), multigraph(14, 170, seed)):
            options = {"fault_model": fault_model, "stretch": stretch, "algorithm": algorithm, "seed": seed}
            index = spanner(network, faults=1, **options)
            kept = listed(network, index)
            assert index.summary["kept_pairs"] < index.summary["pairs"]
            assert is_spanner(network, kept, stretch, 1, nodes=fault_model == "node", edges=True)


@pytest.mark.parametrize("algorithm", ALGORITHMS[:3])
@pytest.mark.parametrize("fault_model", ["node", "edge"])
def test_every_two_failures_leave_a_spanner(algorithm, fault_model):
    for network in (gnp(12, 1), weighted(gnp(12, 1), 1), multigraph(8, 70, 2)):
        kept = listed(network, spanner(network, faults=2, fault_model=fault_model, algorithm=algorithm))
        assert not kept[network.sources != network.targets].all()
        assert is_spanner(network, kept, 3, 2, nodes=fault_model == "node", edges=True)


@every_algorithm
def test_every_two_failed_nodes_leave_a_spanner_of_a_larger_graph(algorithm):
    network = weighted(gnp(36, 1), 0)
    kept = listed(network, spanner(network, faults=2, algorithm=algorithm))
    assert not kept.all()
    assert is_spanner(network, kept, 3, 2, nodes=True)


@pytest.mark.parametrize("fault_model", ["node", "edge"])
def test_every_three_failures_leave_a_spanner(fault_model):
    network = multigraph(7, 40, 5)
    kept = listed(network, spanner(network, faults=3, fault_model=fault_model))
    assert not kept[network.sources != network.targets].all()
    assert is_spanner(network, kept, 3, 3, nodes=fault_model == "node", edges=True)


@every_algorithm
def test_without_faults_it_is_the_classic_greedy_spanner(algorithm):
    network = weighted(gnp(40, 0.5), 3)
    greedy = nx.empty_graph(40)
    for u, v, weight in sorted(network.triples(range(network.edge_count)), key=lambda edge: edge[2]):
        if v not in nx.single_source_dijkstra_path_length(greedy, u, cutoff=2.5 * weight):
            greedy.add_edge(u, v, weight=weight)
    index = spanner(network, faults=0, stretch=2.5, algorithm=algorithm)
    assert pairs_of(index.edges()) == pairs_of(greedy.edges(data="weight"))


@every_algorithm
@pytest.mark.parametrize("faults", [0, 1, 2])
def test_the_edge_between_two_cliques_is_kept(algorithm, faults):
    network = two_cliques(40)
    for seed in range(3):
        kept = kept_mask(network, spanner(network, faults=faults, algorithm=algorithm, seed=seed))
        assert kept[-1]
        assert not kept.all()


def test_the_edge_model_lets_detours_share_a_node():
    spokes = [(0, leaf, 1) for leaf in range(1, 6)] * 2
    network = Network.of([*spokes, (1, 2, 1.5), (3, 4, 1.5)])
    assert spanner(network, faults=1, fault_model="node").keeps(1, 2)
    assert not spanner(network, faults=1, fault_model="edge").keeps(1, 2)


def test_keeps_is_symmetric_and_agrees_with_edges_in_any_order():
    network = multigraph(20, 300)
    index = spanner(network, faults=1)
    edges = set(index.edges())
    for u, v, weight in network.triples(np.random.default_rng(0).permutation(network.edge_count)):
        assert index.keeps(u, v, weight) == index.keeps(v, u, weight) == ((*sorted((u, v)), weight) in edges)
        assert index.keeps(u, v) == index.keeps(v, u) == (tuple(sorted((u, v))) in pairs_of(edges))


@pytest.mark.parametrize("algorithm", ["sampled", "presampled"])
def test_the_seed_decides_a_randomized_build(algorithm):
    network = gnp(50, 0.6)
    first, again, other = (spanner(network, algorithm=algorithm, seed=seed) for seed in (1, 1, 2))
    assert first.edges() == again.edges() != other.edges()
    assert first.summary["error_probability"] == 1e-9


@pytest.mark.parametrize(("node_count", "faults"), [(2, 1), (25, 1), (130, 1), (130, 2), (40, 5)])
def test_failed_nodes_spoil_too_few_hashed_trials(node_count, faults):
    trials = hashed_trials(node_count, faults)
    buckets = np.array([[bucket_of(trials, a, v) for a in range(trials.total)] for v in range(node_count)])
    collisions = max((one == other).sum() for one, other in combinations(buckets, 2))
    assert 2 * faults * collisions < trials.needed <= trials.total


def test_random_trials_meet_their_error_probability():
    from scipy.stats import binom

    for fresh, events in ((True, 5000), (False, 5000 * 300**2)):
        trials = random_trials(300, 5000, 2, 0, fresh)
        survives = 1 - (1 - 2 / trials.buckets) ** 2
        assert events * binom.sf(trials.needed - 1, trials.total, survives) <= 1e-9


def test_a_hub_stores_few_of_its_edges():
    index = spanner(gnp(200, 1), faults=2)
    runs = [index.describe(node)["recorded"] for node in range(200)]
    assert max(map(len, runs)) <= 3
    assert pairs_of((u, v, 1) for u, run in enumerate(runs) for v in run) == pairs_of(index.edges())


def longest_detour(index, source, target, fault_model, faults, edges=(), nodes=()):
    """The worst that any failures can do, with those failures: one of them must lie on the present route."""
    route = index.route(source, target, edges, nodes)
    attacks = [((*edges, edge), nodes) for edge in route.edges]
    if fault_model == "node":
        attacks += [(edges, (*nodes, node)) for node in route.nodes[1:-1]]
    outcomes = [longest_detour(index, source, target, fault_model, faults - 1, *s) for s in attacks if faults]
    return max([(route.distance, edges, nodes), *outcomes])


def attack(network, index, count=25):
    """Fails the detours of dropped edges, and holds the worst answers against the reference."""
    sources, targets = network.sources, network.targets
    rng, options = np.random.default_rng(0), index.options
    candidates = network.triples(rng.permutation(np.flatnonzero(sources != targets))[:500])
    dropped = [edge for edge in candidates if not index.keeps(*edge)][:count]
    assert len(dropped) == count
    for number, (u, v, weight) in enumerate(dropped):
        distance, edges, nodes = longest_detour(index, u, v, options["fault_model"], options["faults"])
        assert distance <= 3 * weight * (1 + 1e-9)
        if number < 3:
            failed = []
            for a, b, cost in edges:
                same = (np.minimum(sources, targets) == min(a, b)) & (
                    np.maximum(sources, targets) == max(a, b)
                )
                failed.append(
                    next(e for e in np.flatnonzero(same & (network.costs == cost)) if e not in failed)
                )
            check_answer(index.distance(u, v, edges, nodes), network.distance(u, v, failed, nodes), 3)
            network.check_route(index.route(u, v, edges, nodes), u, v, failed, nodes)


@pytest.mark.parametrize("fault_model", ["node", "edge"])
@pytest.mark.parametrize(
    ("name", "share"), [("wormnet", 0.12), ("blogcatalog", 0.14), ("openflights-km", 0.55)]
)
def test_real_graphs_shrink_and_withstand_targeted_failures(name, share, fault_model):
    network = real(name, directed=False)
    index = spanner(network, faults=2, stretch=3, fault_model=fault_model)
    assert len(pairs_of(index.edges())) <= share * len(pairs_of(network.triples(range(network.edge_count))))
    attack(network, index)


@every_algorithm
def test_the_brain_shrinks_and_withstands_targeted_failures(algorithm):
    network = real("brain-mouse", weighted=False)
    index = spanner(network, faults=1, algorithm=algorithm)
    assert len(index.edges()) < network.edge_count / 2
    attack(network, index)
    backbone, pairs = subgraph(network, listed(network, index)), (network.sources, network.targets)
    degrees = np.bincount(np.append(backbone.sources, backbone.targets))
    for hub in np.argsort(-degrees)[:3]:
        distances = backbone.distances(range(network.node_count), failed_nodes=[hub])
        assert (distances[pairs][network.alive(failed_nodes=[hub])] <= 3).all()
