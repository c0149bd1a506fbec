"""What the adjacency oracles keep, and how little they read."""

from functools import cache

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, maximum_flow

import byway
from byway.graph import MemoryAdjacency
from byway.methods.adjacency import METHOD
from byway.methods.adjacency.sampling import Sampler
from tests.methods.backbones.definitions import is_spanner, kept_mask, subgraph, two_cliques, uneven
from tests.support.networks import gnp, grid, multigraph, real
from tests.support.reference import Network

CONSTRUCTIONS = [{}, {"faults": 2}, {"stretch": 3}, {"stretch": 5}, {"stretch": 7}]
every_construction = pytest.mark.parametrize("options", CONSTRUCTIONS, ids=str)


def oracle(network, **options):
    return byway.build(network.graph(), "adjacency", **options)


def component_count(network):
    return connected_components(network.surviving()[0])[0]


def longest_detour(network, kept, sources):
    """Over the edges at these sources."""
    rows = subgraph(network, kept).distances(sources)
    return max(
        row[network.targets[network.sources == source]].max(initial=0)
        for source, row in zip(sources, rows, strict=True)
    )


@pytest.mark.parametrize("faults", [0, 1, 2])
def test_no_set_of_failures_parts_the_certificate_alone(faults):
    for seed in range(4):
        for network in (gnp(11, 0.85, seed), two_cliques(7, 2), multigraph(9, 55, seed, weights=None)):
            kept = kept_mask(network, oracle(network, faults=faults, epsilon=1, seed=seed))
            assert not kept[network.sources != network.targets].all()
            assert is_spanner(network, kept, None, faults, edges=True)


@pytest.mark.parametrize("stretch", [3, 5, 7, 9, 101])
def test_no_distance_stretches_too_far(stretch):
    for seed in range(6):
        for network in (gnp(50, 0.6, seed), uneven(90, seed), multigraph(40, 500, seed, weights=None)):
            index = oracle(network, stretch=stretch, seed=seed)
            kept = kept_mask(network, index)
            assert not kept[network.sources != network.targets].all()
            assert is_spanner(network, kept, stretch)


@pytest.mark.parametrize("stretch", [3, 5, 7])
def test_the_recorded_edges_alone_give_each_dropped_edge_its_detour(stretch):
    for seed in range(4):
        points = np.random.default_rng(seed).random((300, 2))
        near = np.linalg.norm(points[:, None] - points, axis=2) < 0.17
        network = Network(300, *np.nonzero(np.triu(near, 1)))
        index = oracle(network, stretch=stretch, seed=seed)
        recorded = Network.of([(u, v) for u in range(300) for v in index.describe(u)["recorded"]], 300)
        assert near[recorded.sources, recorded.targets].all()
        assert kept_mask(recorded, index).all()
        dropped = subgraph(network, ~kept_mask(network, index))
        hops = recorded.distances(range(300))
        assert hops[dropped.sources, dropped.targets].max() <= stretch
        for node in range(300):
            for level, centre in enumerate(index.describe(node)["clusters"]):
                assert hops[node, centre] <= (level if stretch == 7 else 1)


@every_construction
def test_the_edge_between_two_cliques_is_kept(options):
    network = two_cliques(60)
    (bridge,) = network.triples([-1])
    for seed in range(20):
        assert oracle(network, seed=seed, **options).keeps(*bridge)
    assert kept_mask(network, oracle(network, **options)).mean() < 0.3


@every_construction
def test_keeps_is_symmetric_in_any_order_and_after_loading(options, tmp_path):
    network = uneven(150)
    index = oracle(network, **options)
    index.save(tmp_path / "backbone.byway")
    loaded, order = (
        byway.load(tmp_path / "backbone.byway"),
        np.random.default_rng(0).permutation(network.edge_count),
    )
    assert [loaded.keeps(v, u) for u, v, _ in network.triples(order)] == kept_mask(network, index)[
        order
    ].tolist()


@pytest.mark.parametrize(("faults", "epsilon"), [(0, 0.02), (0, 0.3), (3, 0.05)])
def test_the_size_holds_where_samples_miss_the_edges_between_communities(faults, epsilon):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        community = np.arange(600) // 60
        chosen = (community[:, None] == community) | (rng.random((600, 600)) < 0.0004)
        network = Network(600, *np.nonzero(np.triu(chosen, 1)))
        kept = kept_mask(network, oracle(network, faults=faults, epsilon=epsilon, seed=seed))
        assert kept.sum() <= (1 + epsilon) * (faults + 1) * 600
        assert component_count(subgraph(network, kept)) == component_count(network)


@cache
def dense():
    network = gnp(4000, 0.5)
    return network, network.graph()


@pytest.mark.parametrize(("faults", "per_node", "probed"), [(0, 1.1, 0.05), (2, 3.3, 0.15)])
def test_a_dense_graph_has_a_small_certificate_from_few_probes(faults, per_node, probed):
    network, graph = dense()
    index = byway.build(graph, "adjacency", faults=faults, epsilon=0.1)
    clusters = np.array([index.describe(node)["clusters"][0] for node in range(4000)])
    between = np.count_nonzero(clusters[network.sources] != clusters[network.targets])
    assert index.explicit_edges + between <= per_node * 4000
    assert index.probes < probed * 2 * network.edge_count
    sample = network.triples(range(0, network.edge_count, 200))
    assert np.mean([index.keeps(*edge) for edge in sample]) < 2 * per_node * 4000 / network.edge_count


@pytest.mark.parametrize("stretch", [3, 5, 7])
def test_a_dense_graph_has_a_small_spanner_from_few_probes(stretch):
    network, graph = dense()
    index = byway.build(graph, "adjacency", stretch=stretch)
    sample = network.triples(range(0, network.edge_count, 200))
    assert np.mean([index.keeps(*edge) for edge in sample]) < 0.25
    assert index.probes < 0.5 * 2 * network.edge_count


@pytest.mark.parametrize("stretch", [3, 5, 7])
@pytest.mark.parametrize("name", ["wormnet", "brain-mouse"])
def test_real_graphs_keep_their_stretch(name, stretch):
    network = real(name, weighted=False)
    kept = kept_mask(network, oracle(network, stretch=stretch))
    assert kept.mean() < 0.5
    assert longest_detour(network, kept, range(0, network.node_count, 9)) <= stretch


@pytest.mark.parametrize("name", ["wormnet", "brain-mouse"])
def test_no_two_failures_part_a_dropped_edges_ends_in_real_graphs(name):
    network = real(name, weighted=False)
    kept = kept_mask(network, oracle(network, faults=2))
    assert kept.sum() <= 3.3 * network.node_count
    ends = network.sources[kept].astype(np.int32), network.targets[kept].astype(np.int32)
    links = coo_array((np.ones(kept.sum(), np.int32), ends), shape=(network.node_count,) * 2)
    links = (links + links.T).tocsr()
    for u, v, _ in network.triples(np.random.default_rng(0).choice(np.flatnonzero(~kept), 60)):
        assert maximum_flow(links, u, v).flow_value >= 3


class Counting(MemoryAdjacency):
    def __init__(self, edges):
        super().__init__(edges)
        self.calls = []

    def neighbours(self, nodes, positions):
        assert ((positions >= 0) & (positions < self.degrees()[nodes])).all()
        self.calls.append(list(zip(nodes.tolist(), positions.tolist(), strict=True)))
        return super().neighbours(nodes, positions)


@every_construction
def test_probes_come_in_few_rounds_and_each_is_counted(options):
    graph = uneven(500).graph()
    adjacency = Counting(graph._edge_list())
    contents = METHOD.probe(adjacency, METHOD.options.parse(options, "the test"))
    entries = [entry for call in adjacency.calls for entry in call]
    assert len(adjacency.calls) <= 12
    assert len(entries) == len(set(entries)) == contents.facts["probes"] < 2 * graph.edge_count
    built = byway.build(graph, "adjacency", **options)
    assert built.probes == len(entries)
    assert all(
        built.describe(v)["recorded"] == contents.node_columns["recorded"][v].tolist() for v in range(500)
    )


def test_the_sampler_returns_true_entries_at_the_rate_asked():
    network = gnp(300, 0.5)
    sampler = Sampler(MemoryAdjacency(network.graph()._edge_list()), 0)
    adjacent = network.surviving()[0].toarray() > 0
    for rate in (0.1, 0.6, 0.3, 1.0):
        nodes, neighbours = sampler.sample(np.full(300, rate))
        assert adjacent[nodes, neighbours].all()
        assert len(set(zip(nodes, neighbours, strict=True))) == pytest.approx(rate * adjacent.sum(), rel=0.05)


@every_construction
def test_sparse_and_empty_graphs(options):
    path = grid(30, 1)
    assert kept_mask(path, oracle(path, **options)).all()
    loop = byway.build(byway.Graph.from_edges([0], [0]), "adjacency", **options)
    assert (loop.probes, loop.keeps(0, 0)) == (0, False)


def test_stretch_one_and_endless_faults_keep_everything():
    network = gnp(20, 0.8)
    assert kept_mask(network, oracle(network, stretch=1)).all()
    assert kept_mask(network, oracle(network, faults=10**9)).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"faults": 2, "stretch": 3}, "stretch and faults contradict.*method='spanner'"),
        ({"epsilon": 0.1, "stretch": 3}, "stretch and epsilon contradict"),
        ({"stretch": 4}, "must be odd, such as 3 or 5"),
        ({"stretch": 2.5}, "stretch=2.5"),
        ({"epsilon": 0}, "epsilon=0"),
        ({"faults": -1}, "faults=-1"),
        ({"fault_model": "node"}, "no option 'fault_model'"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(byway.BywayError, match=message):
        oracle(gnp(5, 1), **options)


@every_construction
def test_weights_are_refused(options):
    with pytest.raises(byway.BywayError, match=r"unweighted graphs only.*method='spanner'"):
        oracle(multigraph(5, 9), **options)


@every_construction
def test_stored_options_build_the_same_index_again(options):
    index = oracle(uneven(60), **options)
    assert oracle(uneven(60), **index.options).summary == index.summary


def test_other_questions_name_the_method_that_answers_them():
    index = oracle(gnp(5, 1))
    with pytest.raises(byway.BywayError, match=r"does not give distances.*'exact'"):
        index.distance(0, 1)
    with pytest.raises(byway.BywayError, match=r"does not give a list of edges.*'spanner'"):
        index.edges()
