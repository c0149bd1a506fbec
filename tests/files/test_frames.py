"""Tables of pandas, polars and pyarrow, and networkx's attributes."""

from datetime import timedelta
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import byway
from byway import BywayError, Graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

KINDS = [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, dict, lambda c: pd.DataFrame(c).convert_dtypes()]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_table(kind):
    columns = {
        "id": [7, None, 9],
        "from": ["1", "2", "3"],
        "to": ["2", "3", "1"],
        "duration": [timedelta(minutes=1), None, timedelta(milliseconds=1500)],
        "oneway": [True, False, None],
        "capacity": [10.5, None, 3.0],
    }
    assert Graph.from_table(kind(columns), default_weight=timedelta(seconds=2)).to_dict() == {
        "link_id": [7, None, 9],
        "source": ["1", "2", "3"],
        "target": ["2", "3", "1"],
        "weight": [60, 2, 1.5],
        "one_way": [True, False, False],
        "reverse_weight": [None, 2, 1.5],
        "capacity": [10.5, None, 3],
    }


@pytest.mark.parametrize("kind", KINDS[:5])
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"to": [2.0, None]}, r"row 1 .*The target is empty"),
        ({"to": [2.0, 2.0**53]}, r"row 1 .*rounded"),
        ({"to": [2.0, 2.5]}, r"row 1 .*fraction"),
        ({"km": [1.0, -1.0]}, r"row 1 .*The weight is '-1'"),
        ({"span": [1, 2]}, "'span' are weights"),
    ],
)
def test_bad_tables(kind, columns, message):
    with pytest.raises(BywayError, match=message):
        Graph.from_table(kind({"from": [1.0, 2.0], "to": [2.0, 3.0], **columns}))


def test_whole_floats_are_integers_and_a_named_index_is_columns():
    frame = pd.DataFrame({"u": [1.0], "v": [2], "key": [0], "length": [5]}).set_index(["u", "v", "key"])
    graph = Graph.from_table(frame, nodes=pd.DataFrame({"osmid": [1, 2], "x": [0, 1], "y": [2, 3]}))
    assert graph.to_dict() == {"source": [1], "target": [2], "weight": [5]}
    assert graph._network.coordinates.tolist() == [[0, 2], [1, 3]]


def test_what_is_no_table():
    with pytest.raises(BywayError, match="Expected a table"):
        Graph.from_table([(1, 2)])
    with pytest.raises(BywayError, match="unclear which of '0', '1'"):
        Graph.from_table(pd.DataFrame([(1, 2)]))


def test_networkx_weights_of_any_type():
    weights = [Decimal("2.5"), None, np.timedelta64(2, "m"), float("nan")]
    network = nx.Graph([(n, n + 1, {"span": weight}) for n, weight in enumerate(weights)])
    assert Graph.from_networkx(network, weight="span", default_weight=1).to_dict()["weight"] == [
        2.5,
        1,
        120,
        1,
    ]
    for graph in (network, nx.Graph([(0, 1, {"span": "3"})]), nx.Graph([(0, 1, {"weight": "3"})])):
        with pytest.raises(BywayError, match="the edge from 0 to 1"):
            Graph.from_networkx(graph)


def test_a_multigraph_names_its_links_as_networkx_does():
    network = nx.MultiGraph()
    network.add_edge(1, 2, ("line", np.int64(0)), weight=1)
    network.add_edge(1, 2, 1, weight=5)
    index = byway.build(Graph.from_networkx(network), engine="search")
    assert index.distance(1, 2, failed_links=[(1, 2, ("line", 0))]).distance == 5
    assert index.distance(1, 2, failed_links=[(2, 1, 1)]).distance == 1


def test_networkx_takes_the_options_of_links(ways_of):
    network = nx.DiGraph(
        [((0, 0), (0, 1), {"km": 1, "back": 2, "ref": "a"}), ((0, 1), (1, 1), {"shut": True})]
    )
    for number, node in enumerate(network):
        network.nodes[node].update(name="ABC"[number], zone=number == 0)
    with pytest.raises(BywayError, match=r"networkx\.relabel_nodes\(graph, str\)"):
        Graph.from_networkx(network)
    options = {"reverse_weight": "back", "link_id": "ref", "exclude": {"shut": True}, "terminals": "zone"}
    graph = Graph.from_networkx(network, key="name", **options)
    assert (ways_of(graph), graph.to_dict()["link_id"]) == ([("A", "B", 1), ("B", "A", 2)], ["a"])
    assert graph._network.terminals.tolist() == [0]
    with pytest.raises(BywayError, match="which end"):
        Graph.from_networkx(network.to_undirected(), key="name", **options)


def test_a_networkx_graph_without_edges():
    assert Graph.from_networkx(nx.empty_graph(3), weight="km").node_count == 3
