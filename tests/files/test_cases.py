"""The files in cases/, each of which stands for a kind that trips readers."""

import math
import warnings
from pathlib import Path

import numpy as np
import pytest

import byway
from byway import BywayError, Graph

CASES = Path(__file__).parent / "cases"
ONE_WAY = {(1, 2): 3, (2, 1): 24}

# The file, its options, some distances, and the warning if there is one.
RIGHT = [
    ("one-way-directed.csv", {}, ONE_WAY, None),
    ("one-way-type.csv", {}, ONE_WAY, None),
    ("one-way-direction.csv", {}, ONE_WAY, None),
    ("one-way-yes-no.csv", {}, ONE_WAY, None),
    ("one-way-both-listed.csv", {}, ONE_WAY, None),
    ("one-way-f-t-b.csv", {}, {**ONE_WAY, (1, 3): 7}, None),
    ("one-way-reverse-cost.csv", {}, {**ONE_WAY, (3, 2): 5}, None),
    ("uphill.csv", {}, ONE_WAY, None),
    ("in-service.csv", {}, {(0, 1): 7}, "Left out 1 link with 'False' in 'in_service'"),
    ("nearly-mirrored.csv", {}, {("A", "D"): 8}, "pair_mirrors.*directed"),
    ("provenance.csv", {}, {("A", "C"): 15}, None),
    ("two-weights.csv", {}, {("A", "C"): 7.5}, "not from 'length_km'"),
    ("count-line.txt", {}, {(5, 4): 4}, "line 1 counts"),
    ("count-line.txt", {"header": False}, {(5, 4): 1}, None),
    ("symmetric.mtx", {}, {(1, 4): 7.5, (4, 1): 7.5}, None),
    ("zones.tntp", {"weight": "length"}, {(1, 2): 10, (1, 3): 1.5}, None),
    ("zones.tntp", {}, {(1, 2): 20}, None),
    ("zones.tntp", {"terminals": False}, {(1, 2): 6}, None),
    ("excel-western.csv", {}, {("Zürich", "Nîmes"): 514.5}, "cp1252.*encoding"),
    ("buses.csv", {}, {("N1", "N3"): 7}, None),
    ("typed-links.csv", {"nodes": CASES / "typed-nodes.csv"}, {("s1", "s3"): 7}, None),
    ("infinite-cost.csv", {}, {(1, 3): 9, (2, 3): 10}, "Left out 1 link whose weight is infinite"),
    ("scientific-id.csv", {}, {(99999, 100001): 5}, None),
    ("numpy-repr.edgelist", {}, {("A", "C"): 6.5}, None),
    ("named-nodes.graphml", {"key": "name"}, {("A", "B"): 2}, None),
]


def indexed(name, **options):
    return byway.build(Graph.from_file(CASES / name, **options), engine="search")


@pytest.mark.parametrize(("name", "options", "distances", "warning"), RIGHT, ids=[case[0] for case in RIGHT])
def test_the_right_reading(name, options, distances, warning):
    with (
        pytest.warns(UserWarning, match=warning)
        if warning
        else warnings.catch_warnings(action="error", category=UserWarning)
    ):
        graph = Graph.from_file(CASES / name, **options)
    index = byway.build(graph, engine="search")
    assert {pair: index.distance(*pair).distance for pair in distances} == distances


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("null-end.csv", "line 2: The target is 'NULL'"),
        ("mostly-null-costs.csv", "'total_cost'"),
        ("neighbours.lgl", "looks like LGL"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(BywayError, match=message) as caught:
        Graph.from_file(CASES / name)
    assert caught.value.code == "Byway.BadFile"


def test_a_two_way_link_fails_as_a_whole():
    index = indexed("one-way-directed.csv")
    assert index.distance(2, 1, failed_links=[11]).distance == math.inf
    assert index.distance(3, 2, failed_edges=[(2, 3)]).distance == 23


def test_no_row_gains_a_twin():
    table = Graph.from_file(CASES / "one-way-both-listed.csv").to_dict()
    assert table["one_way"] == [True] * 5


@pytest.mark.filterwarnings("ignore:.*Left out")
def test_failing_a_line_that_is_switched_off_is_no_error():
    assert indexed("in-service.csv").distance(0, 1, failed_edges=[(0, 1)]).distance == 7
    assert indexed("in-service.csv").distance(0, 1, failed_links=["L1"]).distance == 7


def test_mirrors_are_paired():
    assert Graph.from_file(CASES / "nearly-mirrored.csv", pair_mirrors=True).edge_count == 4
    assert [link.detour for link in indexed("nearly-mirrored.csv", pair_mirrors=True).critical("A", "B")] == [
        13
    ]


def test_a_symmetric_matrix_is_undirected():
    graph = Graph.from_file(CASES / "symmetric.mtx")
    assert (graph.directed, graph.edge_count) == (False, 3)


@pytest.mark.parametrize(
    ("kind", "places"), [("typed", [[0, 7], [0, 4], [0, 0]]), ("street", [[8, 50], [8.1, 50]])]
)
def test_every_node_is_placed(kind, places):
    graph = Graph.from_file(CASES / f"{kind}-links.csv", nodes=CASES / f"{kind}-nodes.csv")
    np.testing.assert_array_equal(graph._network.coordinates, places)


def test_a_name_among_numbered_nodes_points_at_key():
    with pytest.raises(BywayError, match=r"no node 'A'.*key="):
        indexed("named-nodes.graphml").distance("A", "B")
