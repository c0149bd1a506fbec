"""Links fail whole, and are named by their ids."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest

import byway
from byway import BywayError, Graph
from tests.support.mixed import Mixed


def street(**more):
    """A two-way street that is steeper one way, a one-way street beside it, and a way round."""
    options = {"one_way": [False, True, False, False], "reverse_weights": [5, None, None, None]} | more
    return Graph.from_edges(list("AAAC"), list("BBCB"), [3, 3, 10, 10], ids=["L1", "L2", 3, 4], **options)


def test_a_two_way_link_fails_both_ways():
    index = byway.build(street())
    assert index.edge_count == 4
    assert (index.route("B", "A").links, index.distance("B", "A").distance) == (["L1"], 5)
    for failure in (
        {"failed_links": ["L1"]},
        {"failed_edges": [("B", "A")]},
        {"failed_edges": [("A", "B", 3)]},
    ):
        assert index.distance("B", "A", **failure).distance == 20
        assert index.route("A", "B", **failure).links == ["L2"]
    assert index.route("A", "B", [("A", "B")]).links == [3, 4]
    assert index.distance("A", "B", [("A", "B", 3)] * 2).distance == 20


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_failures_of_every_kind_against_scipy(seed, directed, tmp_path):
    network, rng = Mixed.random(seed, directed=directed), np.random.default_rng(seed)
    byway.build(network.graph()).save(tmp_path / "mixed.byway")
    index, nodes = byway.load(tmp_path / "mixed.byway"), range(network.node_count)
    for _ in range(10):
        changes = {name: some for name, some in network.random_changes(rng).items() if "failed" in name}
        left = network.changed(**changes)
        assert np.array_equal(index.matrix(nodes, nodes, **changes), left.table())
        source, target = rng.choice(nodes, 2).tolist()
        route = index.route(source, target, **changes)
        assert {(link, *edge) for link, edge in zip(route.links, route.edges, strict=True)} <= {*left.ways()}
        for link in index.critical(source, target, **changes):
            assert link.distance == left.changed(failed_links=[link.link]).table()[source, target]


def test_mirrors_fail_together_under_either_id():
    for weights in ([1, 1, 5, 5], [1, 2, 5, 5]):
        graph = Graph.from_edges(list("ABAC"), list("BACB"), weights, ids=[1, 2, 3, 4], pair_mirrors=True)
        index = byway.build(graph)
        assert index.edge_count == 3
        for link in (1, 2):
            assert index.matrix(["A", "B"], ["A", "B"], failed_links=[link]).tolist() == [[0, 10], [10, 0]]


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        ({"failed_links": ["L9"]}, "no link 'L9'"),
        ({"failed_links": ["3"]}, "has the id 3"),
        ({"failed_links": [("A", "B")]}, "use failed_edges"),
        ({"failed_edges": [("B", "A", 3)]}, "no edge from 'B' to 'A' with the weight 3"),
    ],
)
def test_an_unknown_link_is_named(failure, message):
    with pytest.raises(BywayError, match=message) as refusal:
        byway.build(street()).distance("A", "B", **failure)
    assert refusal.value.code == "Byway.UnknownLink"


def test_links_without_ids_cannot_be_failed_by_id():
    index = byway.build(Graph.from_edges(["A"], ["B"]))
    with pytest.raises(BywayError, match="have no ids"):
        index.distance("A", "B", failed_links=index.route("A", "B").links)
    with pytest.raises(TypeError, match="Did you mean 'failed_links'"):
        index.distance("A", "B", failed_link=["L1"])


@pytest.mark.parametrize("method", ["spanner", "labels"])
def test_methods_that_keep_their_edges_take_ids(method):
    graph = Graph.from_edges(list("AAC"), list("BCB"), [1, 2, 2], ids=["x", "y", "z"])
    index = byway.build(graph, method, faults=1)
    assert index.distance("A", "B", failed_links=["x"]) == index.distance("A", "B", [("A", "B")])
    assert index.distance("A", "B", failed_links=["x"]).distance >= 4


def test_other_methods_refuse_the_rest_by_name():
    plain = {"sources": list("AAC"), "targets": list("BCB")}
    index = byway.build(Graph.from_edges(**plain, ids=[1, 2, 3]), "expander", faults=1)
    with pytest.raises(BywayError, match=r"failed_links.*method='exact'"):
        index.distance("A", "B", failed_links=[1])
    for name, value in (("terminals", ["A"]), ("one_way", [True, False, False])):
        with pytest.raises(BywayError, match=rf"{name}.*method='exact'"):
            byway.build(Graph.from_edges(**plain, **{name: value}), "expander", faults=1)


def test_an_outage_answers_the_same_after_pickling():
    for graph, failure in (
        (street(), {"failed_links": ["L1"]}),
        (Graph.from_edges(["B", "A"], ["A", "C"]), {}),
    ):
        outage = byway.build(graph).without(failed_nodes=["C"], **failure)
        copy = pickle.loads(pickle.dumps(outage))
        assert (
            copy.matrix(list("ABC"), list("ABC")).tolist() == outage.matrix(list("ABC"), list("ABC")).tolist()
        )
        assert copy.distance("A", "C").distance == math.inf


@pytest.mark.parametrize("key", [1, ("line", 7)])
def test_an_edge_of_a_multigraph_fails_by_its_key(key):
    graph = nx.MultiGraph([("A", "B", 0, {"weight": 1}), ("A", "B", key, {"weight": 0.5})])
    index = pickle.loads(pickle.dumps(byway.build(Graph.from_networkx(graph))))
    assert index.distance("A", "B", failed_links=[("B", "A", key)]).distance == 1
    if key == 1:
        with pytest.warns(UserWarning, match=r"failed_links=\[\('A', 'B', 1\)\]"):
            assert index.distance("A", "B", [("A", "B", 1)]).distance == 0.5
    else:
        with pytest.raises(BywayError, match="failed_links="):
            index.distance("A", "B", [("A", "B", key)])
