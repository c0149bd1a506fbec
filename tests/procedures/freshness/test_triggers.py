"""Beside another plugin's listeners, before and after Byway's, on a server that records few changes."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from neo4j import GraphDatabase

import byway
from tests.conftest import QUICK_JVM, local_server
from tests.procedures.live.support import A_TO_B, ASK, ROADS, Chain, Reference, declare, read_graph, status
from tests.support.database import DIAMOND, create, cypher_distance, run, sync_roads
from tests.support.jars import helper_jar

pytestmark = pytest.mark.server

CHANGE_LIMIT = 300
MATRIX = """MATCH (n:Junction) WITH collect(n) AS all CALL byway.matrix('live', all, all)
            YIELD source, target, distance WHERE distance IS NOT NULL
            RETURN [elementId(source), elementId(target)], distance"""


@pytest.fixture(scope="module")
def listened_to(tmp_path_factory):
    folder = tmp_path_factory.mktemp("neo4j")
    options = [*QUICK_JVM, f"-Dbyway.live.changes={CHANGE_LIMIT}"]
    server = local_server(
        folder / "home", extra_jars=[helper_jar("trigger", folder)], jvm_options=options
    ).start()
    try:
        with GraphDatabase.driver(server.uri) as driver:
            run(driver, "CALL trigger.listen('before')")
            run(driver, "CALL byway.status()")
            run(driver, "CALL trigger.listen('after')")
            yield driver
    finally:
        server.kill()


@pytest.fixture
def driver(listened_to):
    run(listened_to, "MATCH (n) DETACH DELETE n")
    return listened_to


def commit(driver, statement, **metadata):
    with driver.session() as session, session.begin_transaction(metadata=metadata) as writer:
        writer.run(statement).consume()


def test_what_another_listener_writes_into_a_commit_is_seen(driver):
    db, missed = byway.connect(driver), []
    create(driver, [*DIAMOND, ("E", "B", 1)])
    run(
        driver,
        "MATCH (a {id: 'A'}) UNWIND [1, 2] AS id CREATE (a)-[:ROAD {km: id}]->(:Person {id: 'P' + id})",
    )
    declare(driver, "live")
    for change in (
        f"{A_TO_B} SET r.km = r.km + 1",
        "MATCH (p:Person) WITH p LIMIT 1 SET p:Junction REMOVE p:Person",
        "MATCH (a {id: 'A'}), (d {id: 'D'}) CREATE (a)-[:ROAD {km: 0.5}]->(d)",
        "MATCH ()-[r {km: 0.5}]->() WITH r LIMIT 1 DELETE r",
        "MATCH (n:Junction) WHERE n.id IN ['C', 'E'] WITH n LIMIT 1 DETACH DELETE n",
    ):
        for key in ("before", "after"):
            sync_roads(db)
            assert not db.list()[1].stale
            commit(driver, f"{A_TO_B} SET r.id = randomUUID()", **{key: change})
            scans = status(driver)["scans"]
            with driver.session() as session:
                truth = Reference(read_graph(session), ROADS).distances()
            assert {tuple(pair): distance for pair, distance in run(driver, MATRIX)} == truth
            assert status(driver)["scans"] == scans
            if not db.list()[1].stale:
                missed.append((key, change))
            assert sync_roads(db).rebuilt
    assert missed == []


@pytest.mark.parametrize("key", ["before", "after"])
@pytest.mark.parametrize(
    ("live", "change", "distance"), [(True, "r.km = 2", 3), (False, "r.name = 'A44'", 2)]
)
def test_a_lookup_from_after_commit_neither_waits_nor_scans(driver, key, live, change, distance):
    """One that waited for its own thread's commit would give up in the end, and scan."""
    create(driver, DIAMOND)
    sync_roads(byway.connect(driver), live=live)
    assert cypher_distance(driver) == 2
    scans = status(driver)["scans"]
    lookup = ASK.replace("RETURN distance", "CREATE (:Seen {distance: distance})")
    commit(driver, f"{A_TO_B} SET {change}", **{f"{key} afterCommit": lookup})
    assert run(driver, "MATCH (s:Seen) RETURN s.distance")[0][0] == distance
    assert status(driver)["scans"] == scans


def test_a_transaction_above_the_limit_of_changes_costs_a_scan_and_no_refusal(driver):
    chain = Chain(driver, 2 * CHANGE_LIMIT)
    run(
        driver,
        "MATCH (s:Stop {at: 0}) UNWIND range(1, $n) AS _ CREATE (s)-[:LEG {km: 1}]->(s)",
        n=2 * CHANGE_LIMIT,
    )
    declare(driver, "chain", **Chain.OPTIONS)
    scans = status(driver)["scans"]
    with chain.written_to():
        for _ in range(15):
            run(driver, "MATCH (s:Stop {at: 0})-[r]->(s) SET r.km = r.km + 1")
            assert chain.distance() == chain.total
    assert status(driver)["scans"] >= scans + 15


def test_a_scan_ends_beside_a_writer_that_fills_the_log_many_times(driver):
    run(driver, "UNWIND range(1, 30000) AS id CREATE (:Junction {id: id})")
    create(driver, DIAMOND)
    run(driver, f"{A_TO_B} UNWIND range(1, $n) AS _ CREATE (a)-[:ROAD {{km: 5}}]->(b)", n=CHANGE_LIMIT // 2)
    feed = "MATCH (a) WHERE elementId(a) = $a MATCH (a)-[r:ROAD]->() SET r.km = r.km + 1"
    a = run(driver, "MATCH (a:Junction {id: 'A'}) RETURN elementId(a)")[0][0]
    scans, commits = status(driver)["scans"], 0
    with ThreadPoolExecutor(1) as pool:
        creating = pool.submit(declare, driver)
        while not creating.done() or commits < 10:
            run(driver, feed, a=a)
            commits += 1
    assert creating.result()["created"]
    assert cypher_distance(driver) == 2 + commits
    assert status(driver)["scans"] == scans + 1
