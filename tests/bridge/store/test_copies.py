"""An index comes back with its database: from APOC's exports, and from a copy of the store."""

import re
import shutil
import uuid

import pytest
from neo4j import GraphDatabase

import byway
from tests.conftest import local_server
from tests.support.database import DIAMOND, create, cypher_distance, run, sync_roads
from tests.support.steps import leftovers

LABELS = ("Junction", "BywayIndex", "BywayChunk", "BywayMigration")
NAMES = {
    "roads": {"link_id": "ref"},
    "backbone": {"directed": False, "weight": None, "method": "adjacency", "stretch": 3},
}


def graph_of(driver):
    return sorted(
        map(tuple, run(driver, "MATCH (a:Junction)-[r:ROAD]->(b:Junction) RETURN a.id, b.id, r.km"))
    )


def exported(driver, kind, config="{}"):
    """Leaves the database empty, and returns the name of the file on the server."""
    file = f"{uuid.uuid4().hex}.{kind}"
    run(driver, f"CALL apoc.export.{kind}.all($file, {config})", file=file)
    run(driver, "MATCH (n) DETACH DELETE n")
    return file


def text_of(driver, file):
    rows = run(
        driver, "LOAD CSV FROM 'file:///' + $file AS line FIELDTERMINATOR '\\u0001' RETURN line[0]", file=file
    )
    return "\n".join(row[0] for row in rows)


def by_json(driver):
    file = exported(driver, "json")
    try:
        for label in LABELS:
            run(driver, f"CREATE CONSTRAINT import_{label} FOR (n:{label}) REQUIRE n.neo4jImportId IS UNIQUE")
        run(driver, "CALL apoc.import.json($file)", file=file)
    finally:
        for label in LABELS:
            run(driver, f"DROP CONSTRAINT import_{label} IF EXISTS")


def by_graphml(driver):
    file = exported(driver, "graphml", "{useTypes: true}")
    run(driver, "CALL apoc.import.graphml($file, {readLabels: true})", file=file)


def by_cypher(driver):
    for (name,) in run(
        driver, "SHOW RANGE INDEXES YIELD name, owningConstraint AS c WHERE c IS NULL RETURN name"
    ):
        run(driver, "DROP INDEX $name", name=name)  # APOC cannot quote the names that other tests leave
    script = text_of(driver, exported(driver, "cypher", "{format: 'plain', ifNotExists: true}"))
    for statement in filter(str.strip, re.split(r";$", script, flags=re.MULTILINE)):
        run(driver, statement)


def by_csv(driver):
    """One table without types. The user's own columns get theirs back, and Byway's stay text."""
    file = exported(driver, "csv")
    rows = run(driver, "LOAD CSV WITH HEADERS FROM 'file:///' + $file AS row RETURN row", file=file)
    nodes = {}
    for (row,) in rows:
        ends = {name: row.pop(name) for name in ("_id", "_labels", "_start", "_end", "_type")}
        properties = {name: value for name, value in row.items() if value}
        if ends["_labels"]:
            query = f"CREATE (n{ends['_labels']}) SET n = $properties RETURN elementId(n)"
            nodes[ends["_id"]] = run(driver, query, properties=properties)[0][0]
        else:
            query = """MATCH (a), (b) WHERE elementId(a) = $a AND elementId(b) = $b
                       CREATE (a)-[r:ROAD]->(b) SET r = $properties, r.km = toInteger($properties.km)"""
            run(driver, query, a=nodes[ends["_start"]], b=nodes[ends["_end"]], properties=properties)


@pytest.mark.usefixtures("apoc")
@pytest.mark.parametrize("copy", [by_json, by_graphml, by_cypher, by_csv])
def test_an_export_and_import_with_apoc(driver, db, copy):
    create(driver, DIAMOND)
    run(driver, "MATCH (a)-[r]->(b) SET r.ref = a.id + b.id")
    for name, options in NAMES.items():
        sync_roads(db, name, **options)
    before = graph_of(driver)
    copy(driver)
    assert graph_of(driver) == before
    assert [db.sync(name).rebuilt for name in NAMES] == [copy is by_csv] * 2
    assert cypher_distance(driver, config="{failedLinks: ['AB']}") == 4
    assert db.index("backbone").keeps("A", "B")
    for name in NAMES:
        assert leftovers(driver, name) == []


@pytest.mark.long
def test_a_copy_of_the_store_has_both_kinds_of_index_and_a_life_of_its_own(own_server, tmp_path):
    original = own_server()
    with GraphDatabase.driver(original.uri) as driver:
        create(driver, DIAMOND)
        for name, options in (("roads", {}), ("live", {"live": True})):
            sync_roads(byway.connect(driver), name, **options)
    original.stop()
    shutil.copytree(original.directory / "data", tmp_path / "data")
    with (
        original,
        local_server(tmp_path) as copy,
        byway.connect(original.uri) as first,
        byway.connect(copy.uri) as second,
    ):
        handles = [db.index(name) for db in (first, second) for name in ("roads", "live")]
        assert [handle.distance("A", "D").distance for handle in handles] == [2, 2, 2, 2]
        second._connection.write("MATCH ({id: 'A'})-[r]->({id: 'B'}) SET r.km = 10")
        assert (first.sync("roads").rebuilt, second.sync("roads").rebuilt) == (False, True)
        assert [handle.distance("A", "D").distance for handle in handles] == [2, 2, 4, 4]
        assert [handle.download().distance("A", "D").distance for handle in handles] == [2, 2, 4, 4]
