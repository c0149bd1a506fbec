import numpy as np
import pytest

import byway
from byway.report import layout
from byway.report.drawing import COLOURS
from byway.report.scene import Scene
from tests.report.page import Page
from tests.support.networks import grid
from tests.support.reference import Network


@pytest.fixture
def report(tmp_path):
    def report(graph, source, target, **arguments):
        byway.write_report(byway.build(graph), source, target, tmp_path / "report.html", **arguments)
        return Page(tmp_path / "report.html")

    return report


PLACES = {"A": (0, 1000), "B": (10, 1010), "C": (10, 990), "D": (20, 1000), "E": (30, 1000)}
DIAMOND = byway.Graph.from_edges(list("ABACD"), list("BDCDE"), [1, 1, 2, 2.5, 3], coordinates=PLACES)


def test_the_page_shows_the_failure_and_both_routes_at_their_coordinates(report):
    page = report(DIAMOND, "A", "E", failed_edges=[("A", "B")])
    assert next(page.drawn("Line", COLOURS["before"]))["y"] == [1000, 1010, 1000, 1000]
    assert next(page.drawn("Line", COLOURS["after"]))["y"] == [1000, 990, 1000, 1000]
    assert next(page.drawn("Segment", COLOURS["failed"])) == {
        "x0": [0],
        "y0": [1000],
        "x1": [10],
        "y1": [1010],
    }
    assert len(next(page.drawn("Segment", COLOURS["network"]))["x0"]) == 5
    assert all(figure in page.text for figure in ("Before5", "After7.5", "Detour+2.5"))


def test_the_table_ranks_the_links(report):
    rows = report(DIAMOND, "A", "E").tables["critical"][1:]
    assert [row[1:] for row in rows] == [
        ["D \u2013 E", "3", "no route"],
        ["A \u2013 B", "1", "7.5", "+2.5"],
        ["B \u2013 D", "1", "7.5", "+2.5"],
    ]


def test_a_long_route_lists_each_stretch_that_shares_a_detour_once(report):
    road = [(n, n + 1, 0.1) for n in range(40)]
    page = report(Network.of([*road, (0, 10, 3), (10, 39, 10)]).graph(), 0, 40)
    assert [row[1:] for row in page.tables["critical"][1:]] == [
        ["39 \u2013 40", "0.1", "no route"],
        ["10 \u2013 39 any of 29 links", "2.9", "11.1", "+7.1"],
        ["0 \u2013 10 any of 10 links", "1", "6", "+2"],
    ]


def test_a_small_detour_on_a_long_route_gets_a_close_up(tmp_path):
    road = [(n, n + 1, 1) for n in range(300)] + [(100, 102, 1.5)]
    index, failed = byway.build(Network.of(road).graph()), [(100, 102)]
    scene = Scene.around(index, index.nodes())
    low, high = scene.window(failed, [])
    inside = ((low <= scene.places) & (scene.places <= high)).all(axis=1)
    assert inside[[100, 102]].all()
    assert not inside[[0, 300]].any()
    byway.write_report(index, 0, 300, tmp_path / "report.html", failed)
    assert len(Page(tmp_path / "report.html").figure["doc"]["roots"][0]["attributes"]["children"]) == 2


def test_the_page_fetches_nothing(report):
    page = report(DIAMOND, "A", "E")
    assert not [tag for tag, attributes in page.tags if {"src", "href"} & attributes.keys()]
    assert any(attributes.get("content", "").startswith("default-src 'none'") for _, attributes in page.tags)


def test_names_stay_text(report):
    names = ["<script>", "</script><img src=x>", "=1+1", '"><b onclick="x">', "<!--", "{{ 7 * 7 }}"]

    def page_of(names):
        graph = byway.Graph.from_edges(names, [*names[1:], names[0]])
        return report(graph, names[0], names[2], failed_nodes=[names[1]], title=names[1])

    page, tame = page_of(names), page_of(list("abcdef"))
    assert [tag for tag, _ in page.tags] == [tag for tag, _ in tame.tags]
    assert all(name in page.text for name in names)
    assert sorted(next(page.drawn("Scatter", "size"))["name"]) == sorted(names)


@pytest.mark.parametrize(
    ("edges", "target", "failures", "sentence"),
    [
        ([(0, 1)], 1, {"failed_edges": [(0, 1)]}, "The failures leave no route."),
        ([(0, 1), (1, 2)], 2, {"failed_nodes": [0]}, "The failures leave no route."),
        ([(0, 1), (2, 3)], 3, {}, "There is no route, even with nothing down."),
        ([(0, 0), (1, 1), (2, 2)], 0, {"failed_edges": [(1, 1)]}, "do not lengthen"),
        ([(0, 0)], 0, {}, "Nothing is down."),
        ([(0, 1, 0), (1, 2, 0), (0, 2, 0)], 2, {"failed_edges": [(0, 2, 0)]}, "do not lengthen"),
    ],
)
def test_degenerate_questions(report, edges, target, failures, sentence):
    page = report(Network.of(edges).graph(), 0, target, **failures)
    assert sentence in page.text
    assert np.isfinite(next(page.drawn("Scatter", "size"))["x"]).all()


def test_a_refused_question_writes_nothing(report, tmp_path):
    with pytest.raises(byway.BywayError, match="no edge from 'A' to 'E'"):
        report(DIAMOND, "A", "E", failed_edges=[("A", "E")])
    assert list(tmp_path.iterdir()) == []


def test_a_large_graph_shows_the_surroundings_of_the_route():
    network = grid(50, 50)
    index = byway.build(network.graph())
    route = index.route(1020, 1030)
    scene = Scene.around(index, route.nodes)
    shown = scene.keys.values
    assert set(route.nodes) < set(shown.tolist())
    assert len(scene.edges) < network.edge_count / 10
    assert network.distances(route.nodes).min(axis=0)[shown].max() <= 5


def test_a_layout_follows_the_distances():
    network = grid(12, 8)
    places = layout.by_distances(network.graph()._edge_list(), np.arange(96))
    drawn = np.linalg.norm(places[:, None] - places, axis=2)
    assert np.corrcoef(drawn.ravel(), network.distances(range(96)).ravel())[0, 1] > 0.97


def test_a_node_without_coordinates_sits_between_its_neighbours():
    coordinates = np.array([(0, 1000), (np.nan, np.nan), (100, 1000)])
    places, guessed = layout.by_coordinates(grid(3, 1).graph()._edge_list(), coordinates)
    assert guessed == 1
    assert places[1] == pytest.approx((50, 1000), abs=10)
