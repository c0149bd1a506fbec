"""Commits, syncs and lookups that overlap, each held at the step where it could do harm."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from neo4j.exceptions import ClientError

import byway
from tests.support.database import DIAMOND, contents_of, create, cypher_distance, run, sync_roads
from tests.support.steps import before_each_write, leftovers

A_TO_B = "MATCH (a {id: 'A'})-[r:ROAD]->(b {id: 'B'})"
# A commit locks the ends of a changed relationship in the order of their ids.
FIRST_TO_LAST = """MATCH (first)-[r:ROAD]-(last) WHERE first.id + last.id IN ['AB', 'BA']
    AND toInteger(split(elementId(first), ':')[2]) < toInteger(split(elementId(last), ':')[2])"""
BLOCKED = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status"


@contextmanager
def held_up(driver, holding, work, waits=BLOCKED):
    """Runs `work` until it waits for a lock of the statement `holding`, which commits after the block."""
    with ThreadPoolExecutor(1) as pool, driver.session() as session, session.begin_transaction() as holder:
        holder.run(holding).consume()
        waiting = pool.submit(work)
        while not run(driver, waits):
            assert not waiting.done(), waiting.result()
            time.sleep(0.02)
        yield waiting


@contextmanager
def reweighing_under_way(driver):
    """A commit that the listener has judged. A new relationship locks its ends only after that."""
    statement = f"{FIRST_TO_LAST} SET r.km = 10 CREATE (first)-[:KNOWS]->(first)"
    listened = "CALL byway.status() YIELD listenerNanos WHERE listenerNanos > {} RETURN listenerNanos"
    judged = listened.format(run(driver, listened.format(-1))[0][0])
    holding = f"{FIRST_TO_LAST} SET first.km = 0"
    with held_up(driver, holding, lambda: run(driver, statement), judged) as commit:
        yield
    commit.result()


@pytest.fixture
def roads(driver, db):
    create(driver, DIAMOND)
    run(driver, "CREATE (p:Person {id: 'P'})-[:KNOWS]->(p)")
    index = sync_roads(db)
    assert cypher_distance(driver) == 2
    return index


def test_a_commit_that_waits_for_a_lock_does_not_stop_lookups(driver, roads):
    with reweighing_under_way(driver):
        assert cypher_distance(driver) == 2
    with pytest.raises(ClientError, match="weights have changed"):
        cypher_distance(driver)


def test_a_node_enters_while_a_commit_reweighs_its_relationship(driver, roads):
    run(driver, f"{FIRST_TO_LAST} REMOVE last:Junction")
    with reweighing_under_way(driver):
        run(driver, f"{FIRST_TO_LAST} SET last:Junction")
        assert cypher_distance(driver) == 2
    with pytest.raises(ClientError, match="weights have changed"):
        cypher_distance(driver)


def test_a_node_is_deleted_while_a_sync_waits_to_number_it(driver, db):
    create(driver, DIAMOND)
    db.migrate()
    with held_up(driver, f"{A_TO_B} DETACH DELETE b", lambda: sync_roads(db)) as syncing:
        pass
    assert syncing.result().distance("A", "D").distance == 4


def test_a_sync_keeps_what_was_published_just_before_its_claim(driver, db, roads):
    run(driver, "CREATE (:BywaySync {name: 'roads', owner: 'a sync that has lost its lock'})")

    def publish(number):
        if number == 0:
            locks = "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.byway = 'roads' RETURN *"
            run(driver, "TERMINATE TRANSACTION $id", id=run(driver, locks)[0]["transactionId"])
            sync_roads(byway.connect(driver), weight=None)
        assert cypher_distance(driver) == 2
        assert byway.connect(driver).index("roads").download().node_count == 4

    before_each_write(db, publish)
    assert sync_roads(db).distance("C", "D").distance == 2
    assert leftovers(driver, "roads") == []


def test_a_sync_does_not_replace_an_index_that_was_dropped_while_it_waited(driver, db, roads):
    dropping = "MATCH (i:BywayIndex) DELETE i CREATE (l:BywayLock {name: 'roads'}) DELETE l"
    with held_up(driver, dropping, lambda: db.sync("roads")) as syncing:
        pass
    with pytest.raises(byway.BywayError, match="There is no index 'roads'"):
        syncing.result()
    assert db.list() == []


def test_a_watch_ends_when_its_index_is_dropped(driver, db, roads, monkeypatch):
    def dropped_during_the_check(name):
        monkeypatch.undo()
        db.drop(name)
        before.append(contents_of(driver))
        return True

    before = []
    monkeypatch.setattr(db, "_is_stale", dropped_during_the_check)
    with pytest.raises(byway.BywayError, match="There is no index 'roads'"):
        next(db.watch("roads", interval=0.05))
    assert [contents_of(driver)] == before
