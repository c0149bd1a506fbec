"""Dense graphs whose weights span many scales are kept as a spanner, or with rounded weights."""

import numpy as np
import pytest

import byway
from byway import BywayError
from tests.methods.dense.attacks import attacks_on_routes
from tests.methods.dense.graphs import THINNED, case, scales
from tests.support.networks import gnp, grid, real
from tests.support.reference import Network, check_answer


@pytest.mark.parametrize("name", THINNED)
def test_answers_keep_their_bounds_under_attack(name):
    network, index = case(name)
    assert index.summary["thinning"] == ("spanner" if "spanned" in name else "rounding")
    assert "too sparse" not in index.summary["note"]
    assert index.nbytes < 0.75 * byway.build(network.graph(), engine="search").nbytes
    assert index.stretch <= THINNED[name][1].get("stretch", 7)
    everyone = range(network.node_count)
    for (source, _), failed, nodes in attacks_on_routes(network, index.faults):
        outage = index.without(network.triples(failed), nodes)
        answers = [outage.distance(source, target) for target in everyone]
        for answer, truth in zip(answers, network.distances([source], failed, nodes)[0], strict=True):
            check_answer(answer, truth, index.stretch)
            assert answer.exact or answer.lower_bound <= truth
        assert outage.matrix([source], everyone)[0] == pytest.approx([answer.distance for answer in answers])


@pytest.mark.parametrize("faults", [0, 1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_a_dropped_edge_has_a_detour_however_its_detours_are_cut(seed, faults):
    """Pivots drop most of these edges without a search. Each failure is tried on each edge of the detour."""
    network = gnp(40, 0.9, seed)
    network.weights = np.random.default_rng(seed).uniform(1, 3 ** (seed + 1), network.edge_count)
    index = byway.build(network.graph(), "spanner", faults=faults, stretch=4, fault_model="edge")
    assert len(index.edges()) < network.edge_count / 2

    def longest(source, target, failed):
        route = index.route(source, target, failed)
        deeper = route.edges if len(failed) < faults else []
        return max([route.distance, *(longest(source, target, [*failed, edge]) for edge in deeper)])

    dropped = [edge for edge in network.triples(range(network.edge_count)) if not index.keeps(*edge)]
    for source, target, weight in sorted(dropped, key=lambda edge: edge[2])[:60]:
        assert longest(source, target, []) <= 4 * weight


@pytest.mark.parametrize("name", ["expander-spanned", "expander-rounded"])
def test_twins_fail_one_at_a_time_by_their_own_weights(name):
    network, index = case(name)
    pairs = np.sort(np.c_[network.sources, network.targets], axis=1)
    for edge in range(network.edge_count - 14, network.edge_count - 2):
        source, target = pairs[edge].tolist()
        copies = np.flatnonzero((pairs == pairs[edge]).all(axis=1))
        twice = [edge] if len(set(network.costs[copies])) > 1 else copies
        for named, failed in (network.triples([edge, edge]), twice), ([(target, source)], copies):
            answer = index.distance(source, target, named)
            check_answer(answer, network.distance(source, target, failed), index.stretch)
        with pytest.raises(BywayError, match="no edge from"):
            index.distance(0, 1, [(source, target, network.costs[edge] + 0.5)])


def test_a_dropped_edge_costs_budget_and_routes_are_real():
    network, index = case("expander-spanned")
    heaviest = network.triples(np.argsort(-network.costs)[:5])
    assert index.distance(0, 1, heaviest[:4]) == index.distance(0, 1)
    network.check_route(index.route(0, 1), 0, 1)
    for failures in (heaviest, ()), ((), [9]):
        with pytest.raises(BywayError, match="tolerates 4 failed edges") as refusal:
            index.distance(0, 1, *failures)
        assert refusal.value.code == "Byway.TooManyFailures"
    with pytest.raises(BywayError, match="no edge from"):
        index.distance(0, 1, [(*heaviest[0][:2], 0.5)])


def test_rounded_weights_give_no_routes_and_know_every_pair():
    network, index = case("expander-rounded")
    strangers = set(range(1, 70)) - set(network.targets[network.sources == 0].tolist())
    with pytest.raises(BywayError, match="no edge from"):
        index.distance(0, 1, [(0, min(strangers))])
    with pytest.raises(BywayError, match="does not give routes"):
        index.route(0, 1)


def test_a_sparse_weighted_graph_is_still_answered_exactly():
    network = grid(30, 30)
    network.weights = 10 ** np.random.default_rng(0).uniform(0, 6, network.edge_count)
    index = byway.build(network.graph(), "expander", faults=1)
    assert index.stretch == 1
    assert "too sparse" in index.summary["note"]


def test_a_dense_graph_that_nothing_shrinks_is_not_called_sparse():
    summary = byway.build(scales().graph(), "expander", faults=70, stretch=1).summary
    assert summary["stretch"] == 1
    assert "weights differ too widely" in summary["note"]


@pytest.mark.slow
@pytest.mark.parametrize(("faults", "most_bytes"), [(32, 10_000), (332, 20_000)])
def test_a_brain_shrinks_and_withstands_attack(faults, most_bytes):
    network = real("brain-mouse")
    index = byway.build(network.graph(), "expander", faults=faults)
    assert index.nbytes <= most_bytes
    for (source, target), failed, nodes in attacks_on_routes(network, faults, count=2):
        answer = index.distance(source, target, network.triples(failed), nodes)
        check_answer(answer, network.distance(source, target, failed, nodes), index.stretch)


FAR = [(0, 1, 1e13), (1, 2, 1), (1, 3, 4), (3, 2, 4)]
APPROXIMATE = ["expander", "stars", "spanner-sketch", "spanner"]


@pytest.mark.parametrize("method", APPROXIMATE)
def test_a_small_detour_beside_a_large_distance_is_kept(method):
    index = byway.build(Network.of(FAR).graph(), method, faults=1)
    answer = index.distance(0, 2, [(1, 2)])
    assert answer.lower_bound <= 10000000000008 <= answer.distance


@pytest.mark.parametrize("weight", [1, 0.1, 1 / 3])
@pytest.mark.parametrize("far", [0.7, 1e13])
@pytest.mark.parametrize("method", APPROXIMATE)
def test_no_lower_bound_passes_the_truth_by_even_one_bit(method, far, weight):
    """The dense part is reached over one edge, which is long enough to swallow its stretch in a tolerance."""
    dense = gnp(120, 0.8)
    weights = np.r_[np.full(dense.edge_count, weight), far]
    network = Network(121, np.r_[dense.sources, 5], np.r_[dense.targets, 120], weights)
    index = byway.build(network.graph(), method, faults=2)
    assert index.stretch > 1
    inexact = 0
    for source in 120, 7:
        for target, truth in enumerate(network.distances([source])[0]):
            answer = index.distance(source, target)
            assert answer.lower_bound <= truth or answer.distance == pytest.approx(truth, rel=3e-16)
            inexact += not answer.exact
    assert inexact > 60


def test_a_quotient_that_rounds_up_is_no_lower_bound():
    """0.1 + 0.1 + 0.1 is over three times 0.1 in floats."""
    square = [(0, 1, 0.1), (1, 2, 0.1), (2, 3, 0.1), (0, 3, 0.1)]
    index = byway.build(Network.of(square).graph(), "spanner", faults=0, stretch=3)
    assert len(index.edges()) == 3
    assert all(index.distance(source, target).lower_bound <= 0.1 for source, target, _ in square)


@pytest.mark.slow
def test_a_sketch_that_needs_the_weights_asks_for_them():
    network = gnp(700, 0.95)
    network.weights = np.random.default_rng(0).choice([2.0, 9.0], network.edge_count)
    index = byway.build(network.graph(), "spanner-sketch", faults=700)
    _, *failed = own = np.flatnonzero(network.sources == 0).tolist()
    with pytest.raises(BywayError, match=r"as \(source, target, weight\)") as refusal:
        index.distance(0, 699, [edge[:2] for edge in network.triples(failed)])
    assert "seed" not in str(refusal.value)
    assert index.route(0, 699, network.triples(failed)).nodes[1] == network.targets[own[0]]


def test_two_copies_of_one_pair_are_not_two_detours():
    sources, targets = (ends.tolist() for ends in np.triu_indices(24, 1))
    weights = (10 ** np.random.default_rng(0).uniform(1, 12, len(sources))).tolist()
    graph = byway.Graph.from_edges([*sources, 0, 0, 1], [*targets, 24, 24, 24], [*weights, 1, 1, 2e12])
    index = byway.build(graph, "expander", faults=1)
    assert index.summary["thinning"] == "spanner"
    assert index.distance(1, 24, [(0, 24)]).distance == 2e12
