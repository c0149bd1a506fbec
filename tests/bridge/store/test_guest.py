"""What a snapshot does to a database that other people and tools use."""

import json
import re
import shlex
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from neo4j.exceptions import ClientError

import byway
from tests.support.database import (
    DIAMOND,
    StoredNetwork,
    contents_of,
    create,
    cypher_distance,
    run,
    sync_roads,
)
from tests.support.networks import gnp, grid
from tests.support.steps import leftovers, nodes_written

SKETCHED = {"method": "expander", "faults": 60}
TIDY_UP = "MATCH (n) WHERE NOT (n)--() DELETE n"


def test_names_are_plain_and_values_are_text_or_numbers(driver, db):
    stored = StoredNetwork(driver, gnp(56, 0.85))
    local = stored.sync(db, "two words", **SKETCHED).download()
    stored.sync(db, **SKETCHED)
    for record in run(driver, "MATCH (n) RETURN n"):
        json.dumps(record.data())
        assert all(re.fullmatch(r"[A-Za-z_]\w*", key, re.ASCII) for key in record["n"])

    members = run(driver, "MATCH (n:Junction) WHERE 0 IN n._byway_roads_clusters RETURN n.id ORDER BY n.id")
    expected = [n for n in range(56) if any(c["cluster"] == 0 for c in local.describe(n)["clusters"])]
    assert [row[0] for row in members] == expected != []


def test_an_object_mapper_inflates_an_indexed_node(driver, db):
    reason = "neomodel is not among the test extras, since it would hold the driver back."
    neomodel, contrib = (
        pytest.importorskip(name, reason=reason) for name in ("neomodel", "neomodel.contrib")
    )

    class Junction(neomodel.StructuredNode):
        key = neomodel.IntegerProperty(db_property="id")

    class Loose(contrib.SemiStructuredNode):
        key = neomodel.IntegerProperty(db_property="id")

    StoredNetwork(driver, gnp(56, 0.85)).sync(db, **SKETCHED)
    node = run(driver, "MATCH (n:Junction {id: 5}) RETURN n")[0][0]
    assert Junction.inflate(node).key == Loose.inflate(node).key == 5


def test_a_new_or_deleted_node_leaves_the_others_alone(driver, db):
    stored = StoredNetwork(driver, grid(6, 6))
    stored.sync(db, engine="search")
    for change, written, distance in (
        ("MATCH (a {id: 0}), (b {id: 35}) CREATE (a)-[:ROAD]->(:Junction {id: -1})-[:ROAD]->(b)", 1, 2),
        ("MATCH (n {id: 7}) DETACH DELETE n", 1, 2),
        ("MATCH (n {id: -1}) REMOVE n:Junction", 2, 10),
        ("MATCH (n {id: 8}) DETACH DELETE n CREATE (:Junction {id: 99})", 1, 10),
    ):
        run(driver, change)
        assert len(nodes_written(db, lambda: db.sync("roads"))) == written, change
        assert (
            stored.distance(0, 35).distance
            == db.index("roads").download().distance(0, 35).distance
            == distance
        )
        assert leftovers(driver, "roads") == []
    assert run(driver, "MATCH (n {id: -1}) RETURN keys(n)")[0][0] == ["id"]


def test_only_the_sketches_that_change_are_written(driver, db):
    stored = StoredNetwork(driver, gnp(56, 0.85))
    stored.sync(db, **SKETCHED)
    before = contents_of(driver)[0]
    run(driver, "MATCH (n {id: 3}) CREATE (n)-[:ROAD]->(:Junction {id: -1})")
    written, after = nodes_written(db, lambda: db.sync("roads")), contents_of(driver)[0]
    assert written == {
        node for node in after if after[node][0] == ["Junction"] and after[node] != before.get(node)
    }
    assert len(written) <= 5
    assert db.index("roads").distance(-1, 3).reachable


def test_a_sync_after_a_tidy_up_builds_no_index_of_hops(cli, driver, db):
    create(driver, DIAMOND)
    before = contents_of(driver)
    sync_roads(db)
    run(driver, TIDY_UP)
    done = cli("sync", "roads")
    assert done.status == 1
    assert re.search("no index 'roads' stored.*A first sync needs.*node_label.*weight", done.err)
    assert db.list() == []
    assert nodes_written(db, lambda: sync_roads(db)) == set()
    assert cypher_distance(driver) == 2
    run(driver, TIDY_UP)
    db.drop("roads")
    assert contents_of(driver) == before


def test_dropped_constraints_return(driver, db):
    def constraints():
        return {row[0] for row in run(driver, "SHOW CONSTRAINTS YIELD name WHERE name STARTS WITH 'byway'")}

    def sync_at_once(_):
        start.wait()
        return sync_roads(db, "second").rebuilt

    create(driver, DIAMOND)
    sync_roads(db)
    before, start = constraints(), threading.Barrier(2)
    for name in before:
        run(driver, f"DROP CONSTRAINT {name}")
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(sync_at_once, range(2))) == [False, True]
    assert constraints() == before
    assert cypher_distance(driver) == cypher_distance(driver, name="second") == 2
    db.drop("second")
    assert [info.name for info in db.list()] == ["roads"]


def test_a_deleted_chunk_is_listed_and_watch_rebuilds(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    plain = byway.connect(driver)
    plain._connection.has_plugin = lambda: False
    [(chunk,)] = run(driver, "MATCH (c:BywayChunk) WITH c, c.id AS id LIMIT 1 DELETE c RETURN id")
    loads = run(driver, "CALL byway.status()")[0]["loads"]
    for [info] in (db.list(), plain.list()):
        assert info.stale
        assert f"chunk {chunk} is missing" in info.problem
    assert run(driver, "CALL byway.status()")[0]["loads"] == loads
    assert next(db.watch("roads", interval=0.05)).distance("A", "D").distance == 2


@pytest.mark.parametrize("name", ["main roads", "-it's $HOME"])
def test_the_command_in_a_hint_can_be_pasted(cli, driver, db, name):
    create(driver, DIAMOND)
    index = sync_roads(db, name)
    run(driver, "MATCH ({id: 'A'})-[r]->({id: 'B'}) SET r.km = 2")
    with pytest.raises(ClientError) as in_cypher:
        cypher_distance(driver, name=name)
    with pytest.raises(byway.StaleIndexError) as in_python:
        index.download()
    (command,) = {
        re.search("Run `(.*)`", text)[1] for text in (in_cypher.value.message, str(in_python.value))
    }
    assert cli(*shlex.split(command)[1:]).status == 0
    assert cypher_distance(driver, name=name) == 3


def test_dropping_what_is_not_there(cli, driver, db):
    db.drop("roads", missing_ok=True)
    assert cli("drop", "roads", "--missing-ok").status == 0
    with pytest.raises(byway.BywayError) as caught:
        db.drop("roads")
    assert caught.value.code == "Byway.NoSuchIndex"
    assert contents_of(driver) == [{}, {}]


@pytest.mark.parametrize("name", ["roads", "two words"])
def test_the_plugin_drops_all_that_python_stored(driver, db, name):
    create(driver, DIAMOND)
    before = contents_of(driver)
    sync_roads(db, name, directed=False, method="labels", faults=1)
    run(driver, "CALL byway.drop($name)", name=name)
    assert contents_of(driver) == before
