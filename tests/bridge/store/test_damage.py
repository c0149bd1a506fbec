"""A damaged index is named and refused, in Java and in Python, and a sync repairs it."""

import pytest
from neo4j.exceptions import ClientError

import byway
from tests.support.database import DIAMOND, StoredNetwork, create, cypher_distance, run, sync_roads
from tests.support.networks import gnp
from tests.support.steps import leftovers

CHUNK = "MATCH (c:BywayChunk) WITH c ORDER BY c.id LIMIT 1"


def refused_everywhere(driver, db, message, source="A", target="D"):
    with pytest.raises(ClientError, match=message):
        cypher_distance(driver, source, target)
    with pytest.raises(byway.BywayError, match=message) as caught:
        db.index("roads").download()
    return caught.type


@pytest.mark.parametrize(
    "damage", ["SET c.data = $flipped", "SET c.data = 'text'", "REMOVE c.data", "DELETE c"]
)
def test_a_damaged_chunk(driver, db, damage):
    create(driver, DIAMOND)
    sync_roads(db, engine="search")
    assert cypher_distance(driver) == 2
    chunk, data = run(driver, f"{CHUNK} RETURN c.id, c.data")[0]
    run(driver, f"{CHUNK} {damage}", flipped="AB"[data[0] == "A"] + data[1:])
    assert refused_everywhere(driver, db, f"is damaged.*the chunk {chunk}") is byway.DamagedIndexError
    assert db.sync("roads").rebuilt
    assert cypher_distance(driver) == 2


def test_an_erased_ordinal(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    assert cypher_distance(driver) == 2
    run(driver, "MATCH (b {id: 'B'}) SET b = {id: 'B'}")
    refused_everywhere(driver, db, "property `_byway_roads_ordinal` was erased")
    db.sync("roads")
    assert cypher_distance(driver) == 2


@pytest.mark.parametrize("value", ["null", "other[key]"])
def test_an_erased_or_copied_sketch(driver, db, value):
    StoredNetwork(driver, gnp(60, 0.8)).sync(db, method="expander", faults=60)
    before = cypher_distance(driver, 0, 1)
    node, key = run(
        driver,
        f"""MATCH (n:Junction {{id: 5}}), (other:Junction {{id: 6}})
            WITH n, other, '_byway_roads_degrees' AS key
            SET n[key] = {value} RETURN elementId(n), key""",
    )[0]
    refused_everywhere(driver, db, f"is damaged: the property `{key}` of node {node}", 0, 1)
    assert db.sync("roads").rebuilt
    assert cypher_distance(driver, 0, 1) == before


@pytest.mark.parametrize(
    "damage",
    ["SET i.directed = false", "SET i.nodeCount = 2000000000", "REMOVE i.parts", "SET i.stretch = 2.0"],
)
def test_a_damaged_manifest(driver, db, damage):
    create(driver, DIAMOND)
    sync_roads(db)
    assert cypher_distance(driver) == 2
    run(driver, f"MATCH (i:BywayIndex) {damage}")
    refused_everywhere(driver, db, "its BywayIndex node fails its checksum")
    assert "checksum" in db.list()[0].problem
    with pytest.raises(byway.DamagedIndexError, match="state them all again"):
        db.sync("roads")
    sync_roads(db)
    assert cypher_distance(driver) == 2
    run(driver, f"MATCH (i:BywayIndex) {damage}")
    db.drop("roads")
    assert leftovers(driver, "roads") == []


def test_a_newer_format_is_refused_and_left_alone(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    run(driver, "MATCH (i:BywayIndex) SET i.formatVersion = 3")
    refused_everywhere(driver, db, "has format 3.*Upgrade")
    for change in (sync_roads, lambda db: db.drop("roads")):
        with pytest.raises(byway.BywayError, match="has format 3"):
            change(db)
    run(driver, "MATCH (i:BywayIndex) SET i.formatVersion = 2")
    assert cypher_distance(driver) == 2
