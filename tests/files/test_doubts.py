import pytest

from byway import Graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("first", "second"),
    [("Köln", "KÖLN"), ("2", "2.0"), ("Ulm", "Ulm."), ("Bad Ems", "Bad  Ems"), ("A1", "\uff211")],
)
def test_ids_that_look_alike_stay_apart_with_a_warning(saved, first, second):
    with pytest.warns(UserWarning, match="read as two nodes") as caught:
        graph = Graph.from_file(saved(f"from,to\n{first},5\n6,{second}\n"))
    assert f"{first!r} and {second!r}" in str(caught[0].message)
    assert graph.node_count == 4


def test_ids_that_merely_resemble_each_other_get_none(saved):
    assert Graph.from_file(saved("from,to\n007,7\n1.1,1.10\n10,100\nBad Ems,BadEms\n")).node_count == 8


def test_a_list_of_both_directions_gets_a_warning_until_its_direction_is_stated(saved):
    both = saved("from,to,km\nA,B,1\nB,C,2\nB,A,1\nC,B,3\n")
    with pytest.warns(UserWarning, match="both directions"):
        assert Graph.from_file(both).edge_count == 4
    assert [Graph.from_file(both, directed=way).directed for way in (True, False)] == [True, False]
    assert Graph.from_file(saved("from,to\nA,B\nB,C\nC,A\nA,A\n")).edge_count == 4


def test_a_row_of_totals_among_the_nodes_is_pointed_out(saved):
    links = saved("from,to\nA,B\n")
    assert Graph.from_file(links, nodes=saved("id,x,y\nA,1,2\nB,3,4\n", "sites.csv")).node_count == 2
    with pytest.warns(UserWarning, match="No edge touches the node 'Total'"):
        Graph.from_file(links, nodes=saved("id,x,y\nA,1,2\nB,3,4\nTotal,4,6\n", "sites.csv"))
