"""Links in a database: both readers, both fingerprints and a file agree, and a snapshot sees every change."""

import shlex
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from neo4j.time import Duration

import byway
from byway.bridge.projection.definition import Projection
from byway.bridge.projection.reader import read_network
from byway.bridge.store.freshness import is_fresh
from byway.progress import SILENT
from tests.support.database import DIAMOND, create, cypher_distance, run, sync_roads

LINKS = {
    "directed": False,
    "link_id": "ref",
    "one_way": "oneway",
    "reverse_weight": "back",
    "exclude": {"state": ["planned", 0], "closed": True},
    "keep": ["duct"],
}


def without_plugin(driver):
    db = byway.connect(driver)
    db._connection.has_plugin = lambda: False
    return db


def add(driver, rows):
    query = """UNWIND $rows AS row MERGE (a:Junction {id: row[0]}) MERGE (b:Junction {id: row[1]})
               CREATE (a)-[r:ROAD]->(b) SET r = row[2]"""
    run(driver, query, rows=rows)


def mixed_rows(seed):
    rng = np.random.default_rng(seed)
    choices = {
        "km": [
            1,
            2,
            2.0,
            3.5,
            Duration(seconds=4),
            Duration(days=1, seconds=-86399, nanoseconds=100_000_000),
        ],
        "ref": [None, 1, 2.0, "L1", "L2", "é", *range(10, 60)],
        "oneway": [None, True, False, 1, 0.0, -1, "YES", "no", "reverse", "-1"],
        "back": [None, None, 7, 0.5],
        "state": [None, None, None, "open", False, "planned", 0.0],
        "closed": [None, None, None, None, 1, True],
        "duct": [None, "north", 3, 2.5, 4.0, True, Duration(minutes=2), float("nan")],
    }

    def properties():
        return {name: values[rng.integers(len(values))] for name, values in choices.items()}

    return [[source, target, properties()] for source, target in rng.integers(14, size=(70, 2)).tolist()]


def reference(rows, terminal, source):
    """Distances from `source`, straight from the manual's rules."""
    graph = nx.MultiDiGraph()
    graph.add_node(source)
    for start, end, road in rows:
        if road["closed"] is True or road["state"] == "planned" or type(road["state"]) is float:
            continue
        km = road["km"]
        if isinstance(km, Duration):
            km = km.days * 86400 + km.seconds + km.nanoseconds / 1e9
        word = str(road["oneway"]).lower()
        ways = [(start, end, km)] * (word not in ("-1", "reverse"))
        ways += [(end, start, road["back"] or km)] * (word not in ("true", "1", "yes"))
        graph.add_weighted_edges_from(way for way in ways if way[0] != terminal or way[0] == source)
    return nx.single_source_dijkstra_path_length(graph, source)


def test_a_mixed_network_has_the_distances_of_its_rules(driver, db):
    add(driver, rows := mixed_rows(0))
    local = sync_roads(db, **LINKS, terminals=[3], engine="search").download()
    for source in (0, 3, 9):
        truth = reference(rows, 3, source)
        for target in range(14):
            expected = pytest.approx(truth.get(target, np.inf))
            assert local.distance(source, target).distance == expected
            assert (
                cypher_distance(driver, source, target) or (np.inf if source != target else 0)
            ) == expected


@pytest.mark.parametrize(
    "options", [LINKS, {**LINKS, "pair_mirrors": True}, {"pair_mirrors": True, "key": None}]
)
def test_the_plugin_and_plain_cypher_find_the_same(driver, db, options):
    add(driver, mixed_rows(1))
    generation = sync_roads(db, **{"directed": False, **options}, engine="search")._generation
    plain = without_plugin(driver)._connection
    assert is_fresh(plain, generation, SILENT)
    one, other = (read_network(way, generation.projection, SILENT) for way in (plain, db._connection))
    assert repr(one.to_dict()) == repr(other.to_dict())


def test_every_property_that_a_download_carries_can_make_it_stale(driver, db):
    road = {"km": 1, "ref": "L1", "oneway": False, "back": 2, "duct": "north"}
    add(driver, [["A", "B", road], ["B", "D", {"km": 1}]])
    run(driver, "MATCH (d {id: 'D'}) SET d.site = true")
    generation = sync_roads(db, **LINKS, terminals="site", engine="search")._generation
    plain = without_plugin(driver)._connection
    change = "MATCH ({id: 'A'})-[r]->(b) SET r = $road, b.site = $site"
    for changed, site, fresh in [
        *(({name: value}, None, False) for name, value in {"ref": "L2", "oneway": 1, "back": 3}.items()),
        *(({name: value}, None, False) for name, value in {"duct": None, "closed": True, "km": "x"}.items()),
        ({}, True, False),
        ({"km": 1.0, "oneway": "no", "state": "open", "note": 1}, False, True),
    ]:
        run(driver, change, road=road | changed, site=site)
        assert (not db.list()[0].stale, is_fresh(plain, generation, SILENT)) == (fresh, fresh), changed


def test_mirrors_fail_together_and_a_reversed_one_keeps_its_way(driver, db):
    rows = [["A", "B", {"km": 1}], ["A", "B", {"km": 2, "oneway": -1}], ["B", "D", {"km": 1}]]
    add(driver, [*rows, ["D", "B", {"km": 1, "closed": True}]])
    options = {"one_way": "oneway", "pair_mirrors": True, "exclude": {"closed": True}, "engine": "search"}
    remote = sync_roads(db, **options)
    for index in (remote, remote.download()):
        assert [index.distance(*ends).distance for ends in ("AB", "BA", "BD")] == [1, 2, np.inf]
        assert not index.distance("B", "A", [("A", "B")]).reachable


@pytest.mark.parametrize(
    ("road", "message", "code"),
    [
        ({"km": Duration(months=1)}, "has the weight .*Duration.*without months", "BadWeight"),
        ({"km": 1, "oneway": "maybe"}, "has oneway = 'maybe'", "BadWeight"),
        ({"km": 1, "back": -2}, "has the reverse weight -2", "BadWeight"),
        ({"back": 2}, "has no weight in 'km'", "BadWeight"),
        ({"km": 1, "ref": 1.5}, "has ref = 1.5", "BadProjection"),
        ({"km": 1, "duct": [1]}, r"has duct = \[1\]", "BadProjection"),
    ],
)
def test_a_bad_property_is_named(driver, db, road, message, code):
    add(driver, [["A", "B", road], ["B", "D", {"km": "unknown", "oneway": "maybe", "closed": True}]])
    with pytest.raises(byway.BywayError, match=f"from 'A' to 'B' {message}") as caught:
        read_network(db._connection, Projection(key="id", weight="km", **LINKS), SILENT)
    assert caught.value.code == f"Byway.{code}"


def test_durations_are_seconds_and_whole_floats_are_integers(driver, db):
    create(driver, [(1.0, 2.0, Duration(minutes=2)), (2.0, 2.0**53 - 1, Duration(milliseconds=500))])
    remote = sync_roads(db, engine="search")
    for index in (remote, remote.download()):
        route = index.route(1, 2**53 - 1)
        assert (route.distance, repr(route.nodes)) == (120.5, repr([1, 2, 2**53 - 1]))
    create(driver, [(2.0, 2.0**53, 1)])
    with pytest.raises(byway.BywayError, match="no string or integer"):
        db.sync("roads")


def test_a_download_names_nodes_by_the_keys_that_they_have_now(driver, db):
    create(driver, DIAMOND)
    index = sync_roads(db, engine="search")
    run(driver, "MATCH (b {id: 'B'}), (c {id: 'C'}) SET b.id = 'C', c.id = 'B'")
    assert index.download().route("A", "D").nodes == ["A", "C", "D"]
    run(driver, "MATCH (b {id: 'B'}) SET b.id = 'C'")
    with pytest.raises(byway.BywayError, match="both have id = 'C'"):
        index.download()


MIXED = """id,from,to,km,oneway,back,status,capacity
L1,A,B,1,no,4,open,10
L2,B,C,1,yes,,open,20
L3,D,C,2,-1,,open,
L4,A,D,1,no,,planned,5
L5,D,A,9,no,,open,5
L6,A,B,3,no,,open,5
"""
MIRRORED = """id,from,to,km,status
L1,A,B,1,open
L2,B,A,2,open
L3,B,C,1,open
L4,C,D,1,open
L5,D,A,5,open
L6,A,D,5,planned
"""


@pytest.mark.parametrize(
    ("text", "flags"),
    [(MIXED, "--reverse-weight back --terminal C"), (MIRRORED, "--pair-mirrors")],
    ids=["mixed", "mirrors"],
)
def test_an_import_and_its_sync_command_give_the_graph_of_the_file(cli, db, text, flags):
    Path("links.csv").write_text(text)
    flags = ["--weight", "km", "--exclude", "status=planned", *flags.split()]
    printed = cli("import", "links.csv", *flags).out
    assert "Columns:" in printed
    assert cli(*shlex.split(printed.splitlines()[-1])[1:], "--engine", "search").status == 0
    assert cli("build", "links.csv", *flags, "--engine", "search", "-o", "links.byway").status == 0
    file, remote = byway.load("links.byway"), db.index("network")
    local = remote.download()
    for failed in ([], ["L1"], ["L2", "L6"], ["L4"], ["L5"]):
        expected = file.matrix([*"ABCD"], [*"ABCD"], failed_links=failed).tolist()
        for index in (remote, local):
            assert index.matrix([*"ABCD"], [*"ABCD"], failed_links=failed).tolist() == expected
    assert remote.distance("B", "A", failed_links=["L1", "L6"]).distance > 4
