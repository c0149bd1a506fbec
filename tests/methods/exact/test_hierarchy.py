"""What is special to the hierarchy: its repairs, its workspaces, and its stored order."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

import byway
from byway.methods._search import EdgeTable
from byway.methods.exact import METHOD
from byway.methods.exact.building import ExactOptions
from byway.methods.exact.lookup import HierarchyLookup
from byway.methods.exact.opening import contracted
from byway.methods.exact.ordering import Elimination, in_postorder
from byway.methods.lookup import NO_FAILURES
from tests.methods.exact.cases import adversarial_questions, edges_of, failures_of
from tests.support.networks import gnp, grid, multigraph
from tests.support.reference import Network, check_answer

HIERARCHY = ExactOptions(engine="hierarchy")


def lookup_in(edges, order):
    order = np.array(order, np.int32)
    return HierarchyLookup(EdgeTable(edges), in_postorder(order, Elimination(edges, order).fill(10**9)))


def weighted_grid(side, seed=0):
    network = grid(side, side)
    return replace(network, weights=np.random.default_rng(seed).random(network.edge_count))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_repair_equals_a_rebuild_to_the_last_bit(directed, seed):
    """The rebuilt hierarchy has the same arcs, since its failed edges are still there but infinitely long."""
    rng = np.random.default_rng(seed)
    edges = edges_of(multigraph(60, 240, seed, directed, (0, 0.1, 0.2, 0.3, 1 / 3, 0.7, 1e-17, 1e15)))
    lookup = lookup_in(edges, rng.permutation(60))
    failed, nodes = rng.permutation(240)[: 12 + 10 * seed], np.arange(seed % 3)
    gone = np.isin(edges.sources, nodes) | np.isin(edges.targets, nodes) | np.isin(np.arange(240), failed)
    rebuilt = lookup_in(
        replace(edges, weights=np.where(gone, np.inf, edges.weights)), lookup.hierarchy.node_of
    )
    assert np.array_equal(rebuilt.hierarchy.node_of, lookup.hierarchy.node_of)

    live, failures = np.arange(len(nodes), 60), failures_of(edges, failed, nodes)
    expected = rebuilt.without(NO_FAILURES).matrix(live, live)
    assert not np.array_equal(lookup.without(NO_FAILURES).matrix(live, live), expected)
    np.testing.assert_array_equal(lookup.without(failures).matrix(live, live), expected)
    view, unfailed = lookup.without(failures), rebuilt.without(NO_FAILURES)
    for row, column in permutations(range(len(live)), 2):
        ends = int(live[row]), int(live[column])
        assert lookup.bounds(*ends, failures)[1] == view.bounds(*ends)[1] == expected[row, column]
        if expected[row, column] < math.inf:
            assert view.route(*ends).nodes.tolist() == unfailed.route(*ends).nodes.tolist()


@pytest.mark.parametrize("directed", [False, True])
def test_every_order_and_every_pair_of_failures_of_a_tiny_graph(directed):
    rows = [(0, 1, 1), (0, 1, 1), (1, 2, 0), (2, 0, 2), (2, 3, 1), (3, 1, 0), (3, 0, 5)]
    edges = edges_of(Network.of(rows, directed=directed))
    network = Network(4, edges.sources, edges.targets, edges.weights, directed)
    lookups = [lookup_in(edges, order) for order in permutations(range(4))]
    for failed in map(list, combinations(range(len(rows)), 2)):
        truth, failures = network.distances(range(4), failed), failures_of(edges, failed)
        for source, target in permutations(range(4), 2):
            assert {lookup.bounds(source, target, failures)[1] for lookup in lookups} == {
                truth[source, target]
            }


def test_a_tree_as_deep_as_the_graph_is_long_needs_no_deep_stack():
    nodes = np.arange(65_000)
    edges = edges_of(Network(len(nodes), nodes, np.roll(nodes, 1)))
    path = lookup_in(edges, nodes).without(failures_of(edges, [-1])).route(len(nodes) - 2, len(nodes) - 1)
    assert path.nodes.tolist() == [*nodes[-2::-1], nodes[-1]]


@pytest.mark.slow
def test_depths_beyond_16_bits(interpret):
    """It is interpreted, since the wider type would compile every kernel again."""
    interpret(True)
    nodes = np.arange(2**16 + 2)
    edges = edges_of(Network(len(nodes), nodes[:-1], nodes[1:]))
    assert lookup_in(edges, nodes).bounds(0, len(nodes) - 1, NO_FAILURES)[1] == len(nodes) - 1


@pytest.mark.parametrize("engine", ["hierarchy", "search"])
def test_threads_and_more_outages_than_workspaces_share_an_index(engine):
    network = weighted_grid(25)
    index = byway.build(network.graph(), engine=engine)
    questions = list(adversarial_questions(network, 20, seed=1))
    truths = [network.distances([source], failed, nodes)[0] for source, _, failed, nodes in questions]
    outages = [index.without(network.triples(failed), nodes) for _, _, failed, nodes in questions]

    def ask(seed):
        rng = np.random.default_rng(seed)
        for number in rng.integers(len(questions), size=400):
            source, target, failed, nodes = questions[number]
            check_answer(
                index.distance(source, target, network.triples(failed), nodes), truths[number][target]
            )
            other = int(rng.integers(network.node_count))
            check_answer(outages[number].distance(source, other), truths[number][other])

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(ask, range(4)))


@pytest.mark.parametrize("engine", ["hierarchy", "search"])
def test_an_unknown_edge_is_named_and_leaves_no_failure_behind(engine):
    index = byway.build(grid(3, 3).graph(), engine=engine)
    for ask in (lambda failed: index.distance(0, 2, failed), index.without):
        with pytest.raises(byway.BywayError, match="no edge from 0 to 8"):
            ask([(0, 1), (0, 8), (1, 7)])
        assert index.distance(0, 2).distance == 2
    assert index.distance(0, 2, [(0, 1), (0, 3)]).distance == math.inf


def test_a_matrix_wider_than_one_batch():
    network = weighted_grid(34)
    failed, nodes = network.route(0, network.node_count - 1)[::5], np.arange(network.node_count)
    matrix = byway.build(network.graph()).matrix(nodes, nodes[::-1], network.triples(failed))
    np.testing.assert_allclose(matrix, network.distances(nodes, failed)[:, ::-1], rtol=1e-12)


def test_auto_searches_where_a_hierarchy_would_fill_in():
    def engine(network):
        return byway.build(network.graph()).summary["engine"]

    assert engine(weighted_grid(60)) == "hierarchy"
    assert engine(grid(300, 4)) == "hierarchy"
    assert engine(multigraph(3000, 15000)) == "search"
    assert engine(gnp(300, 0.3)) == "search"


def test_a_long_chain_and_a_tree_get_shallow_hierarchies():
    nodes = np.arange(1, 20_000)
    for parents in (nodes - 1, nodes // 3, nodes * 0):
        lookup = METHOD.open(METHOD.build(edges_of(Network(20_000, parents, nodes)), HIERARCHY))
        assert lookup.hierarchy.depth.max() < 40


def test_new_weights_reuse_the_order_and_new_edges_do_not():
    before, after = weighted_grid(12, seed=1), weighted_grid(12, seed=2)
    earlier = METHOD.build(edges_of(before), HIERARCHY)
    contents = METHOD.rebuild(edges_of(after), HIERARCHY, earlier.arrays)
    assert (earlier.facts["order_reused"], contents.facts["order_reused"]) == (False, True)
    assert METHOD.open(contents).bounds(0, 143, NO_FAILURES)[1] == pytest.approx(after.distance(0, 143))

    rewired = replace(after, targets=np.r_[143, after.targets[1:]])
    assert not METHOD.rebuild(edges_of(rewired), HIERARCHY, earlier.arrays).facts["order_reused"]
    broken = {**earlier.arrays, "order": np.zeros(144, np.uint8)}
    assert not METHOD.rebuild(edges_of(after), HIERARCHY, broken).facts["order_reused"]


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 1, 2, 2], [0, 1, 2, 4], [0, 3, 1, 2]])
def test_an_order_that_does_not_fit_is_refused(order):
    """The last one lists every node, but tears a subtree of the path apart."""
    with pytest.raises(byway.DamagedIndexError, match="order does not fit"):
        contracted(EdgeTable(edges_of(grid(4, 1))), np.array(order, np.int32))
