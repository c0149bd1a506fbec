"""What a graph accepts as keys and weights, and how it refuses the rest."""

import math
from decimal import Decimal

import numpy as np
import pytest

import byway
from byway import BywayError, Graph


def built(*arguments, **options):
    return byway.build(Graph.from_edges(*arguments, **options), engine="search")


def test_keys_of_both_kinds_stay_apart_and_come_back_as_they_were(tmp_path):
    keys = [7, "7", "007", "", "Zürich\0🛣", "\ud800", -(2**63), 2**63 - 1]
    built(keys[:-1], keys[1:]).save(tmp_path / "index")
    route = byway.load(tmp_path / "index").route(keys[0], keys[-1])
    assert [(type(key), key) for key in route.nodes] == [(type(key), key) for key in keys]


@pytest.mark.parametrize(
    "column", [tuple, iter, np.array, lambda keys: np.array(keys, np.uint8), lambda keys: map(np.int16, keys)]
)
def test_any_collection_serves_as_a_column(column):
    index = built(column([1, 2]), column([2, 3]), column([4, 5]))
    assert index.route(1, 3).edges == [(1, 2, 4.0), (2, 3, 5.0)]


def test_the_order_and_the_direction_of_listing_do_not_change_the_bytes(tmp_path):
    built(["A", "B", "A"], ["B", "C", "B"], [1, 2, 0.0]).save(tmp_path / "one")
    built(["B", "C", "B"], ["A", "B", "A"], [-0.0, 2, Decimal(1)]).save(tmp_path / "other")
    assert (tmp_path / "one").read_bytes() == (tmp_path / "other").read_bytes()


def test_a_node_without_edges_is_known_and_unreachable():
    index = built(["A"], ["B"], nodes=["C"])
    assert index.nodes() == ["A", "B", "C"]
    assert index.distance("A", "C") == byway.Answer(math.inf, math.inf)


@pytest.mark.parametrize("weight", [-1, math.inf, 1e300, 10**400, "3", True, [1], 1j])
def test_a_bad_weight_names_its_edge(weight):
    with pytest.raises(BywayError, match="The edge from 'B' to 'C' has the weight"):
        Graph.from_edges(["A", "B"], ["B", "C"], [1.0, weight], default_weight=1)


def test_a_missing_weight_needs_a_default():
    graph = Graph.from_edges(["A", "B"], ["B", "C"], [1, None])
    with pytest.raises(BywayError, match=r"from 'B' to 'C' has no weight.*default_weight"):
        byway.build(graph)
    with pytest.raises(BywayError, match="default_weight is -1"):
        byway.build(graph, default_weight=-1)
    assert byway.build(graph, default_weight=2.5, engine="search").distance("A", "C").distance == 3.5


REFUSED = [
    (lambda: Graph.from_edges([1, 2], [2]), "2 sources but 1 targets"),
    (lambda: Graph.from_edges([1], [2], [1, 2]), "1 edges but 2 weights"),
    (lambda: Graph.from_edges("AB", "BC"), "Expected a list of node keys"),
    (lambda: Graph.from_edges([1.5], [2]), "string or a 64-bit integer, not 1.5"),
    (lambda: Graph.from_edges([None], [2]), "not None"),
    (lambda: Graph.from_edges([True], [2]), "not True"),
    (lambda: Graph.from_edges(np.array([2**63], np.uint64), [2]), "64-bit integer"),
    (lambda: Graph.from_edges([1], [2], directed="no"), "directed must be True or False"),
    (lambda: Graph.from_edges([1], [2], coordinates={1: (0, 0, 0)}), "pair of numbers"),
    (lambda: byway.build(Graph.from_edges([], [])), "no nodes"),
    (lambda: byway.build([(1, 2)]), "needs a byway.Graph"),
    (lambda: byway.build(Graph.from_edges([1], [2]), "expnder"), "Did you mean 'expander'"),
    (lambda: byway.build(Graph.from_edges([1], [2]), engin="search"), "Did you mean 'engine'"),
    (lambda: built([1], [2]).distance("1", 2), "no node '1'. It has the integer key 1"),
    (lambda: built(["1"], ["2"]).distance(1, "2"), "It has the string key '1'"),
    (lambda: built(["Muenchen"], ["Ulm"]).distance("Munchen", "Ulm"), "Did you mean 'Muenchen'"),
    (lambda: built([1], [2]).distance([1], 2), r"no node \[1\]"),
    (lambda: built([1], [2]).matrix(np.array([1, 3]), [2]), "no node 3"),
    (lambda: built([1], [2]).distance(1, 2, (1, 2)), "An edge is"),
    (lambda: built([1], [2]).distance(1, 2, [(1, 2, "1")]), "An edge is"),
    (lambda: built([1], [2]).distance(1, 1, [(1, 2, 5)]), "no edge from 1 to 2 with the weight 5"),
    (lambda: built([1], [2]).distance(1, 2, failed_nodes=1), "Expected a list of failed nodes"),
    (lambda: built([1], [2]).node_label(1), "method='labels'"),
    (lambda: built([1], [2]).probes, "method='adjacency'"),
]


@pytest.mark.parametrize(("call", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(BywayError, match=message):
        call()


@pytest.mark.parametrize("keys", [(5, 6, 7), (-1, 0, 1), (5, 6, 8), (2**63 - 3, 2**63 - 2, 2**63 - 1)])
def test_integer_keys_with_and_without_gaps(keys):
    low, middle, high = keys
    index = byway.build(byway.Graph.from_edges([middle, high], [low, middle], weights=[1, 2]))
    assert [index.distance(low, key).distance for key in (*keys, np.int64(high))] == [0, 1, 3, 3]
    for stranger in {low - 1, middle + 1, high + 1, str(low)} - {high}:
        with pytest.raises(byway.BywayError, match="has no node"):
            index.distance(low, stranger)
