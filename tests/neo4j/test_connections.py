"""The ways to connect, and the entities that each driver hands out."""

import py2neo
import pytest

import byway
from tests.support.database import DIAMOND, create, run, sync_roads

FIND = "MATCH (a {id: 'A'})-[r]->(b {id: 'B'}), (d {id: 'D'}) RETURN a, r, b, d"


def check_entities(index, a, link, b, d):
    assert index.distance(a, d).distance == 2
    assert index.distance(a, "D", [link]).distance == 4
    assert index.distance(a, d, [(a, b, 1)]).distance == 4
    assert index.route(a, d, failed_nodes=[b]).nodes == ["A", "C", "D"]
    assert index.matrix([a, b], [d], [link]).tolist() == [[4], [1]]
    with pytest.raises(byway.BywayError, match="Expected a list of failed nodes"):
        index.distance(a, d, failed_nodes=b)


def test_entities_of_the_official_driver(driver):
    create(driver, DIAMOND)
    with byway.connect(driver) as db:
        check_entities(sync_roads(db), *run(driver, FIND)[0])
    assert run(driver, "RETURN 'still open'")


def test_a_py2neo_graph_and_its_entities(neo4j_server, driver):
    create(driver, DIAMOND)
    graph = py2neo.Graph(neo4j_server.uri, auth=neo4j_server.auth)
    with byway.connect(graph) as db:
        index = sync_roads(db)
        check_entities(index, *next(graph.run(FIND)))
        assert index.download().distance("A", "D").distance == 2
        with pytest.raises(byway.BywayError, match="not in the database"):
            index.distance(py2neo.Node("Junction", id="A"), "D")


def test_the_environment_names_the_server(neo4j_server, driver, monkeypatch):
    create(driver, DIAMOND)
    monkeypatch.setenv("NEO4J_URI", neo4j_server.uri)
    for name, value in zip(("NEO4J_USERNAME", "NEO4J_PASSWORD"), neo4j_server.auth or (), strict=False):
        monkeypatch.setenv(name, value)
    with byway.connect() as db:
        assert sync_roads(db).node_count == 4
    monkeypatch.setenv("NEO4J_DATABASE", "elsewhere")
    with pytest.raises(byway.BywayError, match="no database 'elsewhere'"):
        byway.connect()


def test_a_handle_follows_a_sync_that_changes_the_projection(driver, db):
    create(driver, [("A", "B", 5)])
    create(driver, [("A", "B", 1)], kind="RAIL")
    handle = sync_roads(db)
    sync_roads(db, relationship_type=["ROAD", "RAIL"])
    assert not handle.distance("A", "B", [("A", "B")]).reachable
    assert handle.edge_count == 2
