"""The ways to connect, and the entities that each driver hands out."""

import py2neo
import pytest
from neo4j import GraphDatabase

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


def test_an_entity_whose_id_has_gone_to_another_is_refused(driver, db):
    create(driver, DIAMOND)
    index = sync_roads(db)
    a, link, _, d = run(driver, FIND)[0]
    b = run(driver, FIND)[0]["b"]
    # Neo4j chooses when it reuses an id, so the entities are given the ids of others.
    link._element_id, b._element_id = run(
        driver, "MATCH ({id: 'A'})-[r]->(c {id: 'C'}) RETURN elementId(r), elementId(c)"
    )[0]
    for failures in ({"failed_edges": [link]}, {"failed_nodes": [b]}):
        with pytest.raises(byway.BywayError, match="reuses"):
            index.distance(a, d, **failures)


def test_text_that_cannot_be_sent_is_named(driver, db):
    create(driver, DIAMOND)
    with pytest.raises(byway.BywayError, match="not valid Unicode"):
        sync_roads(db).distance("A", "\udcff")


def test_reads_wait_for_the_position_that_they_are_filed_under(driver, db):
    with driver.session() as session:
        session.run("CREATE ()").consume()
    assert db._connection.position() <= set(driver.execute_query_bookmark_manager.get_bookmarks())


def test_a_bookmark_that_the_server_refuses_says_what_to_do(driver, db):
    driver.execute_query_bookmark_manager.update_bookmarks([], ["of another store"])
    with pytest.raises(byway.BywayError, match=r"restored or replaced.*new driver"):
        db.list()


def test_a_failed_query_spares_whoever_takes_its_connection_next(neo4j_server, driver):
    with GraphDatabase.driver(neo4j_server.uri, auth=neo4j_server.auth, max_connection_pool_size=1) as narrow:
        link, others = byway.connect(narrow)._connection, []

        def work(transaction):
            try:
                transaction.run("RETURN 1 / 0").consume()
            finally:
                others.append(other.begin_transaction())
                others[0].run("CREATE (:Person)").consume()

        with narrow.session() as other:
            with pytest.raises(byway.BywayError, match="by zero"):
                link.transact(work)
            others[0].commit()
            driver.execute_query_bookmark_manager.update_bookmarks((), other.last_bookmarks().raw_values)
    assert run(driver, "MATCH (p:Person) RETURN count(p)")[0][0] == 1
