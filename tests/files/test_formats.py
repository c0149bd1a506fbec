import networkx as nx
import numpy as np
import pytest

from byway import BywayError, Graph, build

DIMACS = "c roads\np sp 4 4\nc arcs\na 1 2 5\na 2 1 5\n\na 2 1 5\na 2 3 7\n"


def graphml(body, default="undirected", keys='<key id="d" for="edge" attr.name="km"/>'):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{keys}<graph edgedefault="{default}"><node id="A"/><node id="007"/>\n{body}\n</graph></graphml>'
    )


def test_dimacs_is_directed_and_keeps_its_lone_nodes(saved, edges_of):
    graph = Graph.from_file(saved(DIMACS, "roads.txt"))
    assert (graph.directed, graph.node_count) == (True, 4)
    assert edges_of(graph) == [(1, 2, 5), (2, 1, 5), (2, 1, 5), (2, 3, 7)]


def test_undirected_dimacs_joins_each_arc_with_one_mirror_image(read):
    assert read(DIMACS, directed=False) == [(1, 2, 5), (1, 2, 5), (2, 3, 7)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DIMACS.replace("a 2 3 7\n", ""), "line 2: The file declares 4 arcs but holds 3"),
        (DIMACS.replace("2 3 7", "2 5 7"), "line 8: The nodes are numbered from 1 to 4"),
        (DIMACS.replace("2 3 7", "2 3 -7"), "line 8: A weight must be"),
        (DIMACS.replace("2 3 7", "2 3"), "line 8: Expected 'a SOURCE TARGET WEIGHT'"),
        ("p sp 999999999999 0\n", "line 1: .*the limit is"),
        ("p tw 2 1\n1 2\n", "p sp NODES ARCS"),
    ],
)
def test_bad_dimacs(read, content, message):
    with pytest.raises(BywayError, match=message):
        read(content, "roads.gr")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_and_its_graphml_give_its_distances(tmp_path, kind):
    network = kind()
    network.add_node("lone", lon=7.5, lat=50.25)
    rng = np.random.default_rng(1)
    for u, v, length in rng.integers(9, size=(30, 3)).tolist():
        network.add_edge(f"0{u}", f"0{v}", length=length / 2, owner="Acme & Co")
    nx.write_graphml(network, tmp_path / "net.graphml")
    truth = nx.floyd_warshall_numpy(network, weight="length")
    for graph in (Graph.from_networkx(network), Graph.from_file(tmp_path / "net.graphml")):
        assert (graph.directed, graph.edge_count) == (network.is_directed(), network.number_of_edges())
        assert graph._network.coordinates[graph._network.keys.ordinal("lone")].tolist() == [7.5, 50.25]
        assert np.array_equal(build(graph).matrix(list(network), list(network)), truth)


def test_graphml_defaults_and_encodings(read):
    keys = '<key id="d" for="edge" attr.name="km"><default>2</default></key>'
    text = graphml('<node id="ö"/><edge source="ö" target="007"/>', keys=keys)
    latin = text.replace("UTF-8", "ISO-8859-1").encode("latin-1")
    for content in (text, "\n" + text, text.encode("utf-16"), latin):
        assert read(content) == [("ö", "007", 2)]


def test_an_undirected_edge_among_arcs_goes_both_ways(read, saved):
    text = graphml(
        '<edge source="A" target="A"/>\n<edge source="A" target="007" directed="false"/>', "directed"
    )
    assert Graph.from_file(saved(text)).to_dict()["one_way"] == [True, False]
    assert [edge[:2] for edge in read(text, directed=True)] == [("A", "A"), ("A", "007"), ("007", "A")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (graphml('<edge source="A" target="7"/>'), "line 4: The edge names '7'"),
        (graphml('<edge source="A" target="A"><data key="d">far</data></edge>'), "line 4: .*not a number"),
        (graphml('<edge source="A" target="A"><data key="x">3</data></edge>'), "unclear .* 'x'"),
        (graphml("<hyperedge/>"), "line 4: A hyperedge"),
        (graphml("</graph><graph>"), "line 4: .*second graph"),
        (graphml("<edge>"), "line 5: The XML is malformed"),
        (graphml('<node id="ö"/>').encode("cp1252"), "line 4: .*encoding"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml/>', "line 1: XML entities"),
        ('<?xml version="1.0"?><gexf/>', "not GraphML"),
    ],
)
def test_bad_graphml(read, content, message):
    with pytest.raises(BywayError, match=message):
        read(content)


def test_networkx_weights(edges_of):
    network = nx.Graph([(1, 2, {"km": 3, "cost": 9}), (2, 3, {"km": 4})])
    with pytest.raises(BywayError, match="'km' or 'cost'"):
        Graph.from_networkx(network)
    with pytest.raises(BywayError, match="from 2 to 3 has no weight"):
        build(Graph.from_networkx(network, weight="cost"))
    with pytest.raises(BywayError, match="Did you mean 'cost'"):
        Graph.from_networkx(network, weight="costs")
    assert edges_of(Graph.from_networkx(network, weight="cost", default_weight=1)) == [(1, 2, 9), (2, 3, 1)]
    assert not Graph.from_networkx(network, unweighted=True).weighted
    assert build(Graph.from_networkx(network, weight="km", directed=True)).distance(3, 1).distance == 7


def test_networkx_refusals():
    with pytest.raises(BywayError, match="Expected a networkx graph"):
        Graph.from_networkx([(1, 2)])
    with pytest.raises(BywayError, match=r"string or a 64-bit integer, not \(0, 0\)"):
        Graph.from_networkx(nx.grid_2d_graph(2, 2))


@pytest.mark.parametrize(
    "nodes",
    [
        "id,x,y,name\n2,6.5,-50,Two\n9,1,2,Lone\n1,,,One\n",
        "Sites\nLatitude;Longitude;Site\n-50;6,5;2\n2;1;9\n".encode("utf-16"),
        "c places\np aux sp co 2\nv 2 6.5 -50\nv 9 1 2\n",
        " p\taux  sp co 2\nv\t2  6.5 -50\n v 9 1 2\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*No edge touches")
def test_a_file_of_nodes_adds_places_and_lone_nodes(saved, nodes):
    graph = Graph.from_file(saved("from,to\n1,2\n"), nodes=saved(nodes, "nodes.csv"))
    assert graph._network.keys.values.tolist() == [1, 2, 9]
    np.testing.assert_array_equal(graph._network.coordinates, [[np.nan, np.nan], [6.5, -50], [1, 2]])


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ("id,x,y\n1,0,0\n\n1,5,5\n", "line 4: The id '1' was already given on line 2"),
        ("id,x,y\n1,0,north\n", "line 2: The coordinate 'north'"),
        ("id,x\n1,0\n", "line 1: Coordinates need two columns"),
        ("id,x,y\nA,0,0\n", "none of the ids"),
        ("1,0,0\n", "needs a header"),
    ],
)
def test_bad_files_of_nodes(read, saved, nodes, message):
    with pytest.raises(BywayError, match=f"nodes.csv.*{message}"):
        read("from,to\n1,2\n", nodes=saved(nodes, "nodes.csv"))


def test_graphml_that_is_no_part_of_the_graph(read):
    drawing = '<y:graph xmlns:y="urn:y"><y:node id="x"/><y:edge source="A" target="x">7</y:edge></y:graph>'
    body = f'<node id="B"><data key="n">{drawing}</data></node><edge source="A" target="B"/>'
    assert read(graphml(body)) == [("A", "B", None)]


def test_graphml_booleans_coordinates_and_locators(saved):
    places = '<data key="x">NaN</data><data key="y">1</data>'
    body = f'<node id="B">{places}</node><edge source="A" target="B" directed=" true "/>'
    graph = Graph.from_file(saved(graphml(body)))
    assert (graph.directed, graph._network.coordinates) == (True, None)
    with pytest.raises(BywayError, match="line 4: A <locator>"):
        Graph.from_file(saved(graphml('<node id="B"><locator/></node>')))


@pytest.mark.filterwarnings("error::UserWarning")
def test_graphml_as_osmnx_writes_it(tmp_path):
    streets = nx.MultiDiGraph()
    for u, v, one_way in [(1, 2, True), (2, 3, False), (3, 2, False)]:
        streets.add_edge(u, v, osmid="[7, 8]", oneway=str(one_way), reversed="False", length="2.5")
    nx.write_graphml(streets, tmp_path / "streets.graphml")
    assert Graph.from_file(tmp_path / "streets.graphml").to_dict() == {
        "source": [1, 2, 3],
        "target": [2, 3, 2],
        "weight": [2.5] * 3,
        "one_way": [True] * 3,
    }


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_gml_as_networkx_writes_it(tmp_path, edges_of, kind):
    network = kind([("Köln", 'a "b" [c]', {"weight": 1e-7}), ('a "b" [c]', "#3", {"weight": 2})])
    nx.write_gml(network, tmp_path / "net")
    graph = Graph.from_file(tmp_path / "net", key="label")
    assert (graph.directed, edges_of(graph)) == (network.is_directed(), list(network.edges(data="weight")))


def test_gml_whose_labels_are_other_numbers_gets_a_warning(tmp_path):
    nx.write_gml(nx.Graph([(1, 0)]), tmp_path / "net.gml")
    with pytest.warns(UserWarning, match="--key label"):
        Graph.from_file(tmp_path / "net.gml")


MATRIX = "%%MatrixMarket matrix coordinate pattern general\n% a note\n3 3 2\n1 2\n2 1\n"
TNTP = (
    "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n"
    "~ Init node\tTerm node\tCapacity\tLength\tFree Flow Time (min)\t;\n1 2 900 4 5;\n"
)


def test_matrix_market_and_tntp(read, saved):
    assert read(MATRIX) == [(1, 2, None), (2, 1, None)]
    assert read(MATRIX, directed=False) == [(1, 2, None)]
    graph = Graph.from_file(saved(TNTP), nodes=saved("Node\tX\tY\t;\n1\t5\t\t6\t;\n", "places"))
    assert graph.to_dict() == {
        "source": [1],
        "target": [2],
        "weight": [5],
        "one_way": [True],
        "capacity": [900],
    }
    assert (graph.node_count, graph._network.coordinates[0].tolist()) == (3, [5, 6])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATRIX.replace("3 3 2", "3 4 2"), "line 3: .*square"),
        (MATRIX.replace("3 3 2", "3 3 5"), "line 3: .*declares 5"),
        (MATRIX.replace("2 1", "2 4"), "line 5: The nodes are numbered"),
        (TNTP.replace("LINKS> 1", "LINKS> 2"), "cut short"),
        (TNTP.replace("4 5;", "4 x;"), "line 5: The weight 'x'"),
        (TNTP.replace("1 2 900", "1 B 900"), "line 5: A node must be a number"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5;\n", "holds the trips"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]", "line 3: The edge names '2'"),
        ("graph [\n node [ id 1 ]\n", "cut short"),
        ('graph [\n node [ id "1 ]\n]', "line 2: Expected a key"),
    ],
)
def test_bad_graph_formats(read, content, message):
    with pytest.raises(BywayError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("net", "% a note\n*VERTICES 2\n*Edges\n1 2\n", "Pajek"),
        ("net", "digraph G {\na -> b\n}\n", "DOT"),
        ("net", "DL n=2\ndata:\n1 2\n", "DL"),
        ("net", "# A\nB\nC\n# B\nC\n", "LGL"),
        ("net", "function mpc = case9\n1 2\n", "MATPOWER"),
        ("net", "0,1,1\n1,0,1\n1,1,0\n", "adjacency matrix"),
        ("net.graph", "3 3\n2 3\n1 3\n1 2\n", "METIS"),
        ("net.adjlist", "1 2 3\n2 3 4\n", "adjacency list"),
    ],
)
def test_another_format_is_not_read_as_edges(read, name, content, kind):
    with pytest.raises(BywayError, match=f"looks like .*{kind}"):
        read(content, name)
