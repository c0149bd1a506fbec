"""Lookups and scans beside writers that never rest."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from neo4j.exceptions import Neo4jError

from tests.procedures.live.support import Chain, declare, eventually, status
from tests.support.database import DIAMOND, create, cypher_distance, run, sync_roads


def test_no_answer_is_torn_or_refused(driver, db):
    chain = Chain(driver, 300)
    halves = "matrix($name, [a, m], [m, z]) YIELD source, target, distance WHERE source = m OR target = m"
    with chain.written_to() as commits:
        eventually(lambda: commits() > 20)
        declare(driver, "chain", **Chain.OPTIONS)
        while commits() < 500 or status(driver, "chain")["folds"] < 2:
            assert chain.distance() == chain.total
            assert chain.ask(halves, "sum(distance)") == chain.total
            route = "route($name, a, z) YIELD distance, path, weights"
            distance, hops, weights = chain.ask(route, "[distance, length(path), weights]")
            assert distance == sum(weights) == chain.total
            assert hops == len(weights) >= chain.length
            declare(driver, "second", **Chain.OPTIONS)
            assert chain.distance("second") == chain.total
            run(driver, "CALL byway.drop('second')")
        downloaded = db.index("chain").download()
    ends = run(driver, "MATCH (s:Stop) WHERE s.at IN [0, $last] RETURN elementId(s)", last=chain.length)
    assert downloaded.distance(ends[0][0], ends[1][0]).distance == chain.total


def test_scans_beside_nodes_that_turn_dense_and_a_cancelled_build(driver, db):
    """Each node has 48 relationships, and Neo4j relinks one that reaches 50."""
    count, batch = 12_000, 200
    nodes = run(
        driver, "UNWIND range(0, $n - 1) AS id CREATE (n:Junction {id: id}) RETURN elementId(n)", n=count
    )
    nodes = [row[0] for row in nodes]
    with driver.session() as session:
        session.run(
            """MATCH (n:Junction) WITH n ORDER BY n.id WITH collect(n) AS ring UNWIND range(0, $n - 1) AS at
               WITH ring[at] AS a, [step IN range(1, 24) | ring[(at + step) % $n]] AS others
               CALL (a, others) { UNWIND others AS b CREATE (a)-[:ROAD {km: 1}]->(b) }
               IN TRANSACTIONS OF 2000 ROWS""",
            n=count,
        ).consume()
    sync_roads(db, engine="search")
    densify = """UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id CREATE (sign:Sign)
                 FOREACH (_ IN range(1, 4) | CREATE (n)-[:HAS]->(sign))"""
    batches = (nodes[start : start + batch] for start in range(0, count, batch))

    def beside_commits(work, most):
        with ThreadPoolExecutor(1) as pool:
            scans, job = status(driver)["scans"], pool.submit(work)
            for _ in range(most):
                run(driver, densify, ids=next(batches))
                if job.done():
                    break
        assert status(driver)["scans"] > scans
        return job.result()

    for _ in range(3):
        for km in (2, 1):
            run(
                driver,
                "MATCH (a)-[r:ROAD]->({id: 1}) WHERE elementId(a) = $id SET r.km = $km",
                id=nodes[0],
                km=km,
            )
        assert beside_commits(lambda: cypher_distance(driver, 0, 6000), 14) == 250
    row = beside_commits(lambda: declare(driver, "live", directed=True), 18)
    assert (row["nodeCount"], row["relationshipCount"]) == (count, 24 * count)
    assert cypher_distance(driver, 0, 6000, name="live") == 250

    creating = """SHOW TRANSACTIONS YIELD transactionId AS id, currentQuery AS query
                  WHERE query STARTS WITH 'CALL byway.create'
                  TERMINATE TRANSACTION id YIELD message RETURN message"""
    with ThreadPoolExecutor(1) as pool, driver.session() as session:
        run(driver, creating)
        job = pool.submit(
            lambda: session.run("CALL byway.create('cancelled', {relationshipType: 'ROAD'})").consume()
        )
        assert eventually(lambda: status(driver, "cancelled"))["state"] in ("scanning", "building")
        run(driver, creating)
        with pytest.raises(Neo4jError, match="erminated"):
            job.result()
    assert status(driver, "cancelled") is None
    assert [info.name for info in db.list()] == ["live", "roads"]


def test_two_creates_at_once_make_one_index(driver):
    with ThreadPoolExecutor(4) as pool:
        rows = list(pool.map(lambda _: declare(driver), range(4)))
    assert sorted(row["created"] for row in rows) == [False, False, False, True]
    assert len(run(driver, "MATCH (i:BywayIndex) RETURN i")) == 1


def test_keys_name_the_nodes_of_the_state_that_answers(driver, db):
    """Every commit replaces the node B by another with the same key and roads."""
    create(driver, DIAMOND)
    index = sync_roads(db, live=True)
    replace = """MATCH (a {id: 'A'})-->(old {id: 'B'})-->(d) DETACH DELETE old
                 CREATE (a)-[:ROAD {km: 1}]->(:Junction {id: 'B'})-[:ROAD {km: 1}]->(d)"""
    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(lambda: [run(driver, replace) for _ in range(150)])
        while not writer.done():
            assert index.distance("A", "B").distance == 1
            assert index.distance("A", "D", failed_nodes=["B"]).distance == 4
        writer.result()
