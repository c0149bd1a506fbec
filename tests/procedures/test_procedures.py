"""The procedures against the reference, and what they say to bad arguments."""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from neo4j.exceptions import ClientError, Neo4jError

import byway
from tests.support.database import DIAMOND, StoredNetwork, create, cypher_distance, run, sync_roads
from tests.support.networks import grid, multigraph


@pytest.mark.parametrize("engine", ["hierarchy", "search"])
@pytest.mark.parametrize("directed", [False, True])
def test_every_lookup_equals_the_reference_on_a_multigraph(driver, db, engine, directed):
    network, rng = multigraph(30, 90, seed=3, directed=directed), np.random.default_rng(0)
    stored = StoredNetwork(driver, network)
    remote = stored.sync(db, engine=engine)
    local, everyone = remote.download(), list(range(network.node_count))
    for _ in range(8):
        source, target, *down = rng.choice(30, 2 + rng.integers(3), replace=False).tolist()
        failed = []
        for _ in range(3):
            failed += network.route(source, target, failed, down)[:1]
        answer, edges = stored.check(local, source, target, failed, down), network.triples(failed)
        truth = network.distances(everyone, failed, down)
        np.testing.assert_allclose(remote.matrix(everyone, everyone, edges, down), truth)
        route = remote.without(edges, down).route(source, target)
        assert route.distance == answer.distance
        if route.reachable:
            network.check_route(route, source, target, failed, down)


def test_critical_equals_failing_each_link_in_turn(driver, db):
    network = multigraph(40, 60, seed=5)
    stored = StoredNetwork(driver, network)
    remote, seen = stored.sync(db), set()
    query = """CALL byway.critical('roads', $source, $target, $config)
               YIELD relationship, distance, detour, reachable
               RETURN elementId(relationship), distance, detour, reachable"""
    for source, target in np.random.default_rng(1).integers(40, size=(15, 2)).tolist():
        failed = network.route(source, target)[:1]
        ends = {"source": stored.nodes[source], "target": stored.nodes[target]}
        rows = run(driver, query, config=stored.config(failed), **ends)
        links = [stored.relationships.index(row[0]) for row in rows]
        before = network.distance(source, target, failed)
        after = [network.distance(source, target, [*failed, link]) for link in links]
        assert network.costs[links].sum() == (before if before < math.inf else 0)
        assert after == sorted(after, reverse=True)
        expected = [(d, d - before, True) if d < math.inf else (None, None, False) for d in after]
        assert [row[1:] for row in rows] == expected
        assert [link.distance for link in remote.critical(source, target, network.triples(failed))] == after
        seen |= {row[3] for row in rows}
    assert seen == {True, False}


def test_matrix_rows_name_their_nodes(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    rows = run(
        driver,
        """MATCH (a {id: 'A'}), (b {id: 'B'}), (d {id: 'D'})
           CALL byway.matrix('roads', [a, d], [d, b], {failedNodes: [b]})
           YIELD source, target, distance, lowerBound, exact, reachable
           RETURN source.id + target.id, distance, lowerBound, exact, reachable""",
    )
    cut_off = (None, None, True, False)
    assert list(map(tuple, rows)) == [
        ("AD", 4, 4, True, True),
        ("AB", *cut_off),
        ("DD", 0, 0, True, True),
        ("DB", *cut_off),
    ]


def test_list_gives_each_index_with_its_figures(driver, db):
    create(driver, DIAMOND)
    index = sync_roads(db)
    assert db.list() == [byway.IndexInfo("roads", "exact", 4, 4, index.nbytes, 1.0, None, False, None)]
    run(driver, "MATCH ({id: 'A'})-[r]->({id: 'B'}) DELETE r")
    (info,) = db.list()
    assert info.stale
    assert info.problem == "it has 4 relationships, and the graph has 3"


BAD_CALLS = {
    "distance('road', a, b)": "There is no index 'road'. Did you mean 'roads'",
    "distance(null, a, b)": "name is null",
    "distance('roads', null, b)": "The source must be a node or its element id, not null",
    "distance('roads', a, 7)": "The target must be a node or its element id, not 7",
    "distance('roads', a, 'D')": "no node has that element id",
    "distance('roads', a, outsider)": r"not in the index 'roads', which covers the labels \[Junction\]",
    "distance('roads', a, b, {failedNodes: b})": "failedNodes must be a list",
    "distance('roads', a, b, {failedRelationships: [a]})": "must be a relationship or its element id",
    "distance('roads', a, b, {failedRelationships: [elementId(a)]})": "no relationship has that element id",
    "distance('roads', a, b, {failedNodes: [[b]]})": "must be a node or its element id",
    "distance('roads', a, b, {allowStale: 'yes'})": "allowStale must be true or false",
    "route('roads', a, b, {weight: 'km'})": "Did you mean .newWeights",
    "distance('roads', a, b, {via: [a]})": "This call takes no 'via'",
    "distance('roads', a, b, {limit: -1})": "limit must be a number, zero or more, not -1",
    "distance('roads', a, b, {failedLinks: ['L1']})": "have no ids, so it cannot find 'L1'",
    "distance('roads', a, b, {newWeights: [1, 2]})": r"An item of newWeights is \[relationship or link id",
    "distance('roads', a, b, {addedRelationships: [[a, b]]})": "from 'A' to 'D' needs a weight",
    "distance('roads', a, b, {addedRelationships: [a, b, 1]})": r"is \[a, b, weight\]",
    "route('roads', a, b, {via: [null]})": "An item of via must be a node",
    "reach('roads', [a], {towards: 1})": "towards must be true or false",
    "matrix('roads', null, [b])": "The list of sources is null",
    "matrix('roads', [x IN range(1, 3000) | a], [x IN range(1, 3000) | b])": "above the limit",
}


def test_bad_arguments_are_named(driver, db):
    create(driver, DIAMOND)
    run(driver, "CREATE (:Person)")
    index = sync_roads(db)
    for call, message in BAD_CALLS.items():
        match = "MATCH (a:Junction {id: 'A'}), (b:Junction {id: 'D'}), (outsider:Person)"
        with pytest.raises(ClientError, match=message):
            run(driver, f"{match} CALL byway.{call} YIELD distance RETURN distance")
    for ask, message in [
        (lambda: index.distance("A", "Z"), "no node 'Z'"),
        (lambda: index.distance("A", "D", [("A", "D")]), "no edge from 'A' to 'D'"),
        (lambda: index.without([("A", "B", 9)]), "no edge from 'A' to 'B' with the weight 9"),
        (lambda: index.distance("A", "D", ("A", "B")), "no relationship has that element id"),
        (lambda: index.distance("A", "D", failed_nodes="B"), "Expected a list"),
        (lambda: index.keeps("A", "B"), "method 'spanner'"),
        (lambda: db.index("road"), "Did you mean 'roads'"),
        (lambda: db.drop("road"), "Did you mean 'roads'"),
    ]:
        with pytest.raises(byway.BywayError, match=message):
            ask()
    assert cypher_distance(driver, config="{failedNodes: COLLECT { MATCH (p:Person) RETURN p }}") == 2


def test_threads_with_different_failures_do_not_disturb_each_other(driver, db):
    network = multigraph(200, 500, seed=2)
    stored = StoredNetwork(driver, network)
    local = stored.sync(db, engine="hierarchy").download()

    def ask(seed):
        source, target = np.random.default_rng(seed).integers(200, size=2).tolist()
        return stored.check(local, source, target, network.route(source, target)[::2]).distance

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(ask, range(200)))) > 5


LONG_CALLS = [
    "CALL byway.matrix('roads', $sources, $targets) YIELD distance",
    "UNWIND $sources AS source CALL byway.reach('roads', [source]) YIELD distance",
    "UNWIND $sources AS source CALL byway.affected('roads', [source], {failedNodes: [source]}) YIELD after",
]


def test_a_cancelled_query_stops_its_lookup(driver, db):
    stored = StoredNetwork(driver, grid(150, 150))
    stored.sync(db, engine="search")
    stored.distance(0, 1)
    running = """SHOW TRANSACTIONS YIELD transactionId, currentQuery
                 WHERE currentQuery ENDS WITH 'cancelMe' RETURN transactionId"""

    def long_call(query):
        with driver.session() as session:
            session.run(query, sources=stored.nodes[:2000], targets=stored.nodes[-2000:]).consume()

    with ThreadPoolExecutor(1) as pool:
        for query in LONG_CALLS:
            call = pool.submit(long_call, f"{query} RETURN count(*) AS cancelMe")
            while not (found := run(driver, running)):
                assert not call.done()
            time.sleep(0.3)
            run(driver, "TERMINATE TRANSACTION $id", id=found[0][0])
            with pytest.raises(Neo4jError, match=r"(?i)terminated"):
                call.result(timeout=60)
    assert stored.distance(0, 151).distance == 2
