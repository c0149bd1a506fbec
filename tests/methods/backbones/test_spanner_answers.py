"""What a spanner answers, and what it refuses."""

import math

import numpy as np
import pytest

import byway
from tests.support.networks import gnp, multigraph
from tests.support.reference import Network, check_answer


def spanner(network, **options):
    return byway.build(network.graph(), "spanner", **options)


@pytest.mark.parametrize("fault_model", ["node", "edge"])
@pytest.mark.parametrize("weights", [None, (0, *[2, 2.5, 3] * 9), (3, 4.1, 5, 9)])
def test_answers_hold_under_failures_on_the_route(fault_model, weights):
    rng = np.random.default_rng(1)
    network = multigraph(40, 260, 3, weights=weights)
    index = spanner(network, faults=2, fault_model=fault_model)
    assert index.explicit_edges < 0.8 * network.edge_count
    stretched = 0
    for source, target in rng.integers(40, size=(40, 2)).tolist():
        failed, nodes = [], []
        for _ in range(2):
            if route := network.route(source, target, failed, nodes):
                edge = route[len(route) // 2]
                if fault_model == "node" and rng.random() < 0.5:
                    nodes.append(int(network.sources[edge]))
                else:
                    failed.append(edge)
        outage = index.without(network.triples(failed), nodes)
        answer, truth = outage.distance(source, target), network.distance(source, target, failed, nodes)
        check_answer(answer, truth, 3)
        stretched += answer.distance > truth
        assert outage.matrix(range(40), range(8))[source, 5] == pytest.approx(
            outage.distance(source, 5).distance
        )
        if answer.reachable:
            route = outage.route(source, target)
            network.check_route(route, source, target, failed, nodes)
            assert route.distance == pytest.approx(answer.distance)
            assert all(index.keeps(*edge) for edge in route.edges)
    assert stretched


@pytest.mark.parametrize("fault_model", ["node", "edge"])
def test_parallel_edges_take_over_from_each_other(fault_model):
    network = Network.of([(0, 1, 50), (1, 0, 60), (0, 1, 40)])
    index = spanner(network, faults=3, fault_model=fault_model)
    cheapest = [(0, 1, 40), (0, 1, 50), (0, 1, 60)]
    assert [index.distance(0, 1, cheapest[:count]).distance for count in range(4)] == [40, 50, 60, math.inf]
    assert spanner(network, faults=1, fault_model=fault_model).edges() == cheapest[:2]


def test_an_answer_is_exact_where_no_dropped_edge_could_shorten_it():
    index = spanner(Network.of([(0, 1, 4), (1, 2, 4), (2, 3, 4), (0, 3, 10), (0, 0, 1)]), faults=0)
    assert index.distance(0, 2) == byway.Answer(8, 8)
    assert index.distance(0, 3) == byway.Answer(12, 10)


def test_the_outage_lists_the_kept_edges_that_survive():
    index = spanner(gnp(12, 1), faults=2)
    first, *rest = index.edges()
    assert index.without([first], [11]).edges() == [edge for edge in rest if 11 not in edge[:2]]


@pytest.mark.parametrize("fault_model", ["node", "edge"])
def test_dropped_edges_count_as_failures_and_unknown_ones_are_errors(fault_model):
    network = gnp(12, 1)
    index = spanner(network, faults=1, fault_model=fault_model)
    dropped = [edge for edge in network.triples(range(network.edge_count)) if not index.keeps(*edge)]
    assert index.distance(*dropped[0][:2], [dropped[0][:2]] * 2).distance == 2
    with pytest.raises(byway.BywayError, match=r"Too many failures: 2, .* tolerates 1.*faults=2.*'exact'"):
        index.distance(0, 1, dropped[:2])
    with pytest.raises(byway.BywayError, match="no edge from 0 to 1 with the weight 2"):
        index.distance(0, 1, [(0, 1, 2)])


def test_a_pair_counts_as_its_copies_under_the_edge_model_and_once_under_the_node_model():
    network = Network.of([(0, 1, 1), (0, 1, 1), (0, 1, 2), (0, 2, 5), (2, 1, 5)])
    with pytest.raises(byway.BywayError, match="Too many failures: 3"):
        spanner(network, faults=2, fault_model="edge").distance(0, 1, [(0, 1)])
    index = spanner(network, faults=1, fault_model="node")
    assert index.distance(0, 1, [(1, 0)]).distance == 10
    assert index.distance(0, 1, [(0, 1, 1)]).distance == 1
    with pytest.raises(byway.BywayError, match="Too many failures: 2"):
        index.distance(0, 1, [(0, 1, 1), (0, 1, 1)])


def test_nodes_and_edges_share_one_allowance_that_loops_and_a_failed_nodes_edges_leave_alone():
    index = spanner(Network.of([(0, 1), (1, 2), (2, 3), (3, 0), (0, 0)]), faults=1)
    assert index.distance(0, 2, [(0, 0), (0, 1), (1, 2)], [1]).distance == 2
    with pytest.raises(byway.BywayError, match="Too many failures: 2"):
        index.distance(0, 2, [(2, 3)], [1])
    with pytest.raises(byway.BywayError, match="Too many failures: 2"):
        index.without(failed_nodes=[1, 3])


def test_the_edge_model_refuses_a_failed_node():
    with pytest.raises(byway.BywayError, match="fault_model='node'"):
        spanner(gnp(5, 1), fault_model="edge").distance(0, 1, failed_nodes=[2])


@pytest.mark.parametrize("algorithm", ["disjoint-paths", "sampled", "presampled", "hashed"])
def test_graphs_and_options_at_the_extremes(algorithm):
    lonely = byway.build(byway.Graph.from_edges([0], [0], nodes=[1]), "spanner", algorithm=algorithm)
    assert lonely.edges() == []
    assert not lonely.distance(0, 1).reachable
    assert len(spanner(gnp(6, 1), faults=10**9, algorithm=algorithm).edges()) == 15
    heavy = Network.of([(0, 1, 1e290), (1, 2, 1e290), (2, 3, 1e290), (0, 2, 1e290)])
    index = spanner(heavy, faults=0, stretch=1e300, algorithm=algorithm)
    assert len(index.edges()) == 3
    assert all(index.distance(0, node).reachable for node in range(4))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stretch": 0.5}, "stretch=0.5"),
        ({"stretch": math.inf}, "stretch=inf"),
        ({"faults": -1}, "faults=-1"),
        ({"fault_model": "vertex"}, "'node' or 'edge'"),
        ({"algorithm": "greedy"}, "'disjoint-paths', 'sampled'"),
        ({"epsilon": 0.1}, "no option 'epsilon'"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(byway.BywayError, match=message):
        spanner(gnp(5, 1), **options)


def test_a_directed_graph_is_refused():
    with pytest.raises(byway.BywayError, match="undirected graphs only"):
        spanner(multigraph(5, 9, directed=True))
