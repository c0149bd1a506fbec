"""What a build stores and says."""

import lzma

import numpy as np
import pytest

import byway
from byway.graph import EdgeList
from byway.methods._clusters import spectrum
from byway.methods.lossless import lossless_facts
from tests.methods.dense.attacks import Adversary
from tests.methods.dense.graphs import CASES, case, joined
from tests.methods.dense.targets import TARGETS
from tests.support.networks import gnp, grid, multigraph
from tests.support.reference import Network, check_answer

METHODS = ["expander", "stars"]


@pytest.mark.parametrize("target", TARGETS, ids=lambda target: f"{target.method}-{target.graph}")
def test_large_graphs_shrink_and_withstand_attack(target):
    network = target.network()
    index = byway.build(network.graph(), target.method, **target.options)
    assert index.nbytes <= target.share * 4 * network.edge_count
    assert index.explicit_edges <= target.share * network.edge_count
    assert index.stretch <= target.options.get("stretch", 7)
    rng = np.random.default_rng(0)
    for victims, failed, nodes in Adversary(network, index).attacks(clusters=1):
        outage = index.without(network.triples(failed), nodes)
        truths = network.distances(victims[:1], failed, nodes)[0]
        for node in [*victims, *rng.integers(network.node_count, size=20).tolist()]:
            check_answer(outage.distance(victims[0], node), truths[node], index.stretch)


@pytest.mark.parametrize("name", ["expander-multigraph", "expander-towns", "stars-multigraph", "stars-towns"])
def test_the_same_edges_in_any_order_give_the_same_bytes(tmp_path, name):
    network, index = case(name)
    order = np.random.default_rng(0).permutation(network.edge_count)
    shuffled = Network(
        network.node_count, network.targets[order], network.sources[order], network.costs[order]
    )
    index.save(tmp_path / "first")
    byway.build(shuffled.graph(), index.method, **CASES[name][1]).save(tmp_path / "second")
    assert (tmp_path / "first").read_bytes() == (tmp_path / "second").read_bytes()


@pytest.mark.parametrize("method", METHODS)
def test_the_file_has_no_room_for_the_edges(tmp_path, method):
    """A random half of 1,000 nodes' pairs takes a bit for each pair, however it is written."""
    network = gnp(1000, 0.5)
    index = byway.build(network.graph(), method, faults=8)
    index.save(tmp_path / "index")
    assert (tmp_path / "index").stat().st_size * 8 < 1000 * 999 / 2
    assert byway.load(tmp_path / "index").distance(0, 1) == index.distance(0, 1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("network", [grid(12, 9), multigraph(60, 150), Network.of([], node_count=9)])
def test_a_sparse_graph_is_kept_whole_and_answered_exactly(method, network):
    index = byway.build(network.graph(), method, faults=5)
    assert "too sparse to compress" in index.summary["note"]
    assert (index.summary["clusters"], index.explicit_edges, index.stretch) == (0, network.edge_count, 1)
    for target in range(1, 9):
        failed = network.route(0, target)[:5]
        check_answer(index.distance(0, target, network.triples(failed)), network.distance(0, target, failed))


@pytest.mark.parametrize("method", METHODS)
def test_clusters_that_make_the_index_larger_are_dropped(method):
    """The clique has a tenth of the edges, but listing each node's clusters costs more than they do."""
    network = joined(gnp(60, 1), grid(90, 90))
    assert byway.build(network.graph(), method, faults=5).stretch == 1
    assert byway.build(joined(gnp(200, 1), grid(90, 90)).graph(), method, faults=5).stretch > 1


def test_the_summary_counts_clusters_edges_and_bytes():
    network, index = case("expander-towns")
    summary = index.summary
    assert (summary["clusters"], summary["clustered_nodes"], summary["explicit_edges"]) == (3, 150, 8)
    assert summary["nbytes"] < summary["edge_list_bytes"] == 4 * network.edge_count
    assert (summary["stretch"], summary["error_probability"]) == (7, 0)


def test_a_cluster_too_large_to_factorize_states_its_error_probability(monkeypatch):
    monkeypatch.setattr(spectrum, "_DENSE_LIMIT", 50)
    index = byway.build(gnp(80, 0.6).graph(), "expander", faults=20)
    assert 0 < index.summary["error_probability"] < 1e-9


@pytest.mark.parametrize("stretch", [1, 2, 3, 4.5, 7, 20])
def test_the_certified_stretch_is_within_the_option(stretch):
    network = gnp(120, 0.8)
    network.weights = np.random.default_rng(0).uniform(10, 14, network.edge_count)
    index = byway.build(network.graph(), "expander", faults=10, stretch=stretch)
    assert index.stretch <= stretch
    assert index.summary["clusters"] > 0 or stretch < 4
    for target, truth in enumerate(network.distances([0])[0]):
        check_answer(index.distance(0, target), truth, index.stretch)


@pytest.mark.parametrize("method", METHODS)
def test_shortcuts_keep_most_answers_near_the_truth(method):
    """No true distance is over 2, and a hub alone would charge 4 or more."""
    network = gnp(200, 0.7)
    index = byway.build(network.graph(), method, faults=40)
    assert 0 < index.summary["shortcut_edges"] < 0.1 * network.edge_count
    assert index.matrix(range(20), range(20, 200)).mean() < 2.1


def test_stars_compress_with_a_fault_for_each_node():
    network = gnp(1100, 0.5)
    index = byway.build(network.graph(), "stars", faults=1100)
    assert index.explicit_edges < 0.11 * network.edge_count
    assert all(star["joint"] for star in index.describe(0)["clusters"])


def test_the_summary_sets_the_size_beside_lossless():
    network = gnp(300, 0.5)
    gaps = np.diff(network.targets, prepend=0)
    gaps = np.where(np.diff(network.sources, prepend=-1), network.targets - network.sources, gaps)
    through_xz = len(lzma.compress(bytes(gaps.tolist()))) + 300
    small, large = (
        byway.build(network.graph(), method, faults=3).summary for method in ("expander", "spanner")
    )
    assert small["lossless_bytes"] == large["lossless_bytes"] == pytest.approx(through_xz, rel=0.03)
    assert (small["lossless_wins"], large["lossless_wins"], small["lossless_estimated"]) == (
        False,
        True,
        False,
    )


def test_lossless_of_a_large_graph_is_estimated_closely():
    network = multigraph(40_000, 110_000, weights=np.arange(1000))
    edges = EdgeList.sorted(40_000, network.sources, network.targets, network.weights, directed=False)
    estimate, whole = lossless_facts(edges), lossless_facts(edges, np.inf)
    assert (estimate["lossless_estimated"], whole["lossless_estimated"]) == (True, False)
    assert estimate["lossless_bytes"] == pytest.approx(whole["lossless_bytes"], rel=0.05)
