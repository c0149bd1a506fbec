"""Columns that say more about a link than its ends and its weight."""

import numpy as np
import pytest

from byway import BywayError, Graph
from byway.files import edge_batches

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ON, BACK, BOTH = [("A", "B", 1)], [("B", "A", 1)], [("A", "B", 1), ("B", "A", 1)]


@pytest.fixture
def graph(saved):
    return lambda content, **options: Graph.from_file(saved(content), **options)


@pytest.mark.parametrize(
    ("column", "values", "ways"),
    [
        ("oneway", ["yes", "no", "", "-1", "reverse"], [ON, BOTH, BOTH, BACK, BACK]),
        ("One Way", ["Y", "N", "NULL"], [ON, BOTH, BOTH]),
        ("is_one_way", ["t", "f"], [ON, BOTH]),
        ("directed", ["T", "F"], [ON, BOTH]),
        ("directed", ["WAHR", "FALSCH", "1.0", "0.0"], [ON, BOTH, ON, BOTH]),
        ("ONEWAY", ["FT", "TF", "N", ""], [ON, BACK, [], BOTH]),
        ("DIR_TRAVEL", ["F", "T", "B"], [ON, BACK, BOTH]),
        ("direction", ["forward", "Backward", "both", "1", "0", "-1"], [ON, BACK, BOTH, ON, BOTH, BACK]),
        ("dir_flag", ["1", "0", "-1"], [ON, BOTH, BACK]),
        ("bidirectional", ["true", "false"], [BOTH, ON]),
        ("kind", ["one-way", "two-way"], [ON, BOTH]),
    ],
)
def test_directions_are_understood(graph, ways_of, column, values, ways):
    rows = "".join(f"A{n},B{n},1,{value}\n" for n, value in enumerate(values))
    expected = [(f"{u}{n}", f"{v}{n}", w) for n, way in enumerate(ways) for u, v, w in way]
    assert ways_of(graph(f"from,to,km,{column}\n{rows}")) == sorted(expected)


@pytest.mark.parametrize(
    ("column", "value"),
    [("oneway", "reversible"), ("oneway", "F"), ("direction", "N"), ("direction", "2"), ("two_way", "")],
)
def test_a_direction_that_is_not_understood_is_refused_until_it_is_explained(graph, ways_of, column, value):
    content = f"from,to,km,{column}\nA,B,1,{value}\n"
    with pytest.raises(BywayError, match=f"line 2: The direction '{value}' in '{column}'.*--no-one-way"):
        graph(content)
    assert ways_of(graph(content, directions={value: "reverse"})) == BACK
    assert ways_of(graph(content, one_way=False)) == ways_of(graph(content, directed=False)) == BOTH


def test_a_letter_cannot_change_its_meaning_late_in_a_file(graph):
    with pytest.raises(BywayError, match="The direction 'N'"):
        graph("from,to,oneway\n" + "A,B,N\n" * 9000 + "A,C,FT\n")


def test_a_direction_column_that_begins_blank_still_counts(graph):
    rows = "".join(f"{n},{n + 1},\n" for n in range(300))
    assert graph(f"from,to,direction\n{rows}0,7,forward\n").to_dict()["one_way"] == [False] * 300 + [True]
    assert graph("from,to,directed,dir_flag\nA,B,,1\n").directed


def test_links_that_all_lead_both_ways_stay_undirected_unless_asked(graph):
    content = "Source,Target,Type\nA,B,Undirected\n"
    assert (graph(content).directed, graph(content, one_way="Type").directed) == (False, True)


def test_a_column_that_is_switched_off_is_not_suspected_of_weights(graph):
    read = graph("from,to,oneway,status\nA,B,1,0\n", one_way=False, exclude=False)
    assert read.columns_read == {"source": "from", "target": "to", "left": ["oneway", "status"]}


def test_directed_overrules_a_column_but_not_in_silence(graph, ways_of):
    with pytest.warns(UserWarning, match="'oneway' says otherwise at line 2"):
        assert ways_of(graph("from,to,oneway\nA,B,no\n", directed=True)) == ON
    with pytest.warns(UserWarning, match="'reverse_cost' is not used"):
        assert ways_of(graph("from,to,cost,reverse_cost\nA,B,1,2\n", directed=True)) == ON


def test_two_way_rows_in_both_directions_gain_no_twins(graph):
    content = "from,to,km,oneway\nA,B,1,no\nB,A,1,no\nB,C,2,yes\n"
    with pytest.warns(UserWarning, match="each row is read as one way"):
        assert graph(content).to_dict()["one_way"] == [True] * 3
    assert graph(content, pair_mirrors=True).to_dict()["reverse_weight"] == [1, None]
    assert graph(content, one_way="oneway").to_dict()["reverse_weight"] == [1, 1, None]


@pytest.mark.parametrize(
    ("content", "options", "ways"),
    [
        ("cost,reverse_cost\nA,B,-1,1", {}, BACK),
        ("cost,reverse_cost\nA,B,1,", {}, BOTH),
        ("cost,reverse_cost\nA,B,1,inf", {}, ON),
        ("cost,reverse_cost\nA,B,7,-1", {"unweighted": True}, ON),
        ("km,cost,reverse_cost\nA,B,1,-1,5", {"weight": "km"}, BACK),
        ("time_ab,time_ba,direction\nA,B,,1,-1", {"weight": "time_ab"}, BACK),
        ("FT_Minutes,TF_Minutes\nA,B,1,-1", {"weight": "FT_Minutes"}, ON),
        ("km,down\nA,B,1,4", {"reverse_weight": "down"}, [("A", "B", 1), ("B", "A", 4)]),
        ("cost,reverse_cost\nA,B,1,-1", {"reverse_weight": False}, BOTH),
    ],
)
def test_a_weight_for_each_way(graph, ways_of, content, options, ways):
    assert ways_of(graph(f"from,to,{content}\n", **options)) == ways


@pytest.mark.parametrize(
    ("column", "on", "off"),
    [
        ("in_service", "TRUE", "FALSE"),
        ("BR_STATUS", "1", "0"),
        ("closed", "", "yes"),
        ("Status", "In Service", "Planned"),
        ("state", "up", "down"),
        ("Betrieb", "active", "out_of_service"),
    ],
)
def test_links_that_are_out_of_service_are_left_out(graph, column, on, off):
    content = f"from,to,km,{column}\nA,B,1,{on}\nB,C,2,{off}\n"
    with pytest.warns(UserWarning, match=f"Left out 1 link with '{off}' in '{column}'"):
        assert graph(content).to_dict()["target"] == ["B"]
    assert graph(content, exclude=False).edge_count == graph(content, exclude={column: []}).edge_count == 2
    assert graph(content, exclude={column: on}).to_dict()["target"] == ["C"]


@pytest.mark.parametrize(
    ("content", "value"),
    [("from,to,status\nA,B,maintenance\n", "maintenance"), ("from_bus,to_bus,closed\nA,B,True\n", "True")],
)
def test_a_state_that_is_not_understood_is_refused(graph, content, value):
    with pytest.raises(BywayError, match=f"line 2: .*'{value}'.*--exclude"):
        graph(content)


def test_a_state_of_the_union_is_no_state(graph):
    assert graph("from,to,state\nA,B,OK\nB,C,NY\nC,D,ON\n").edge_count == 3


def test_exclude_matches_values_as_a_file_spells_them(graph):
    content = "from,to,km,shut,kv\nA,B,?!,YES,110\nB,C,2,no,20.0\nC,D,3,no,380\n"
    assert graph(content, exclude={"shut": True, "kv": [20]}).to_dict()["weight"] == [3]
    with pytest.warns(UserWarning, match="Did you mean 'planned'"):
        graph("from,to,phase\nA,B,planned\n", exclude={"phase": "planed"})


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        (["7", "8"], [7, 8]),
        (["007", "8"], ["007", "8"]),
        (["7.0", ""], [7, None]),
        (["L1", "NULL"], ["L1", None]),
        (["9007199254740993", "1"], [2**53 + 1, 1]),
    ],
)
def test_link_ids(graph, cells, ids):
    assert graph(f"from,to,Link ID\n1,2,{cells[0]}\n2,3,{cells[1]}\n").to_dict()["link_id"] == ids


def test_an_id_column_never_spoils_a_file(graph):
    content = "id,from,to\n1.23457E+11,A,B\n"
    with pytest.warns(UserWarning, match="'id' is not taken for the links' ids"):
        assert graph(content).columns_read["left"] == ["id"]
    with pytest.raises(BywayError, match=r"line 2: .*rounded"):
        graph(content, link_id="id")
    assert "link_id" not in graph("Id,from,to\n0,A,B\n0,B,C\n0,C,D\n").to_dict()
    with pytest.warns(UserWarning, match="share the id 1"):
        graph("id,from,to\n1,A,B\n1,B,C\n2,C,D\n")


def test_attributes(graph):
    content = (
        "from;to;km;Capacity (Gbit/s);duct;lit;lanes;zip;WKT;owner\n"
        "A;B;1,5;2,5;1.1;true;2;01067;LINESTRING (0 0, 1 1);us\nB;C;2;;1.10;false;3;10115;;us\n"
    )
    read = graph(content, keep=["duct", "lit", "lanes", "zip"])
    assert dict(list(read.to_dict().items())[3:]) == {
        "capacity": [2.5, None],
        "geometry": ["LINESTRING (0 0, 1 1)", None],
        "duct": ["1.1", "1.10"],
        "lit": [True, False],
        "lanes": [2, 3],
        "zip": ["01067", "10115"],
    }
    assert read.columns_read["left"] == ["owner"]
    assert list(graph(content, keep=False).to_dict()) == ["source", "target", "weight"]
    assert graph("from,to,km,capacity\nA,B,1,10G\n").to_dict()["capacity"] == ["10G"]


@pytest.mark.parametrize("nothing", ["NULL", "\\N", "nan", "None", "-", "NA", "unknown"])
def test_a_word_for_nothing_is_no_node(graph, nothing):
    content = f"from,to\n1,2\n2,{nothing}\n"
    with pytest.raises(BywayError, match=r"line 3: The target is .*a word for nothing"):
        graph(content)
    assert graph(content, nulls=[]).node_count == 3


@pytest.mark.parametrize("nothing", ["NULL", "NA", "NaN", "#N/A", "-"])
def test_a_word_for_nothing_is_a_missing_weight(graph, nothing):
    content = f"from,to,km\nA,B,1\nB,C,{nothing}\n"
    assert graph(content, default_weight=5).to_dict()["weight"] == [1, 5]
    with pytest.raises(BywayError, match="line 3: The weight is missing: 'km'"):
        graph(content)


@pytest.mark.parametrize(
    "content",
    [
        "from,to,span\nA,B,NULL\nB,C,NA\nC,D,4\n",
        "from,to,span\n" + "A,B,\n" * 300 + "C,D,4\n",
        "from,to,span_cost\nA,B,NULL\n",
    ],
)
def test_gaps_never_turn_weights_into_hops(graph, content):
    with pytest.raises(BywayError, match="whether the numbers in 'span"):
        graph(content)


def test_terminals_and_keys_from_a_file_of_nodes(graph, saved):
    nodes = saved("id,name,zone,geom\n2,Ulm,no,POINT (3 4)\n1,Aue,yes,POINT (1 2)\n", "nodes.csv")
    network = graph("from,to\n1,2\n", nodes=nodes, key="name", terminals="zone")._network
    assert network.keys.at(network.terminals) == ["Aue"]
    np.testing.assert_array_equal(network.coordinates, [[1, 2], [3, 4]])
    assert graph("from,to\nUlm,Aue\n", nodes=nodes, key="name").node_count == 2
    assert graph("from,to\n1,2\n", terminals=["2"])._network.terminals.tolist() == [1]


def test_one_id_in_two_id_spaces_is_refused(graph):
    with pytest.raises(BywayError, match=r"line 3: .*Plant and Depot"):
        graph(":START_ID(Plant),:END_ID(Depot)\n1,7\n2,1\n")


def test_what_to_dict_gives_is_taken_back():
    graph = Graph.from_edges(
        ["A", "B", "C"],
        ["B", "C", "A"],
        [1, 2, 3],
        ids=["L1", None, "L3"],
        one_way=[True, False, -1],
        reverse_weights=[None, 5, 6],
        attributes={"capacity": [10, None, 30]},
    )
    assert graph.to_dict() == {
        "link_id": ["L1", None, "L3"],
        "source": ["A", "B", "A"],
        "target": ["B", "C", "C"],
        "weight": [1, 2, 6],
        "one_way": [True, False, True],
        "reverse_weight": [None, 5, None],
        "capacity": [10, None, 30],
    }
    assert Graph.from_table(graph.to_dict()).to_dict() == graph.to_dict()


def test_streaming_honours_or_refuses_each_column(saved):
    with pytest.warns(UserWarning, match="Left out 1 link"):
        batches = edge_batches(saved("id,from,to,active,oneway\n7,1,2,1,no\n8,2,3,0,no\n"))
    assert [(tails.tolist(), heads.tolist()) for tails, heads, _ in batches] == [([1], [2])]
    with pytest.raises(BywayError, match="'oneway' gives the links directions"):
        edge_batches(saved("from,to,oneway\n1,2,yes\n"))
    with pytest.raises(BywayError, match="cannot take pair_mirrors"):
        edge_batches(saved("from,to\n1,2\n"), pair_mirrors=True)
    with pytest.warns(UserWarning, match="line 1 counts"):
        assert edge_batches(saved("3 2\n1 2\n2 3\n")).edge_count == 2
