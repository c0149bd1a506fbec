"""A seeded random history, held against Dijkstra's search before and after each commit."""

import os
import random
import time

from neo4j import GraphDatabase

from tests.procedures.live.support import Reference, eventually, read_graph, status
from tests.support.database import run

SEED = int(os.environ.get("BYWAY_TEST_SEED", 1))
STEPS = 70
WEIGHTS = {"weight": "km", "defaultWeight": 3}
ROADS = {"nodeLabel": "Junction", "relationshipType": "ROAD", "key": "id"} | WEIGHTS
INDEXES = {
    "plain": ROADS,
    "directed": ROADS
    | {"nodeLabel": ["Junction", "Depot"], "relationshipType": ["ROAD", "FERRY"], "directed": True},
    "links": ROADS
    | {
        "oneWay": "way",
        "reverseWeight": "back",
        "exclude": {"closed": True},
        "linkId": "ref",
        "terminals": "zone",
    },
    "mirrors": ROADS | {"pairMirrors": True, "exclude": {"closed": True}, "linkId": "uid"},
    "everything": {},
}

NODE = "MATCH (a) WHERE a.id = $a"
PAIR = f"{NODE} MATCH (b) WHERE b.id = $b"
LINK = f"{NODE} MATCH (a)-[r]-() WITH r ORDER BY (r.uid * $km) % 7, r.uid LIMIT 1"
NEW = "{km: $km, uid: $uid}"
WRITES = [
    *[f"{PAIR} CREATE (a)-[:ROAD {NEW}]->(b)"] * 4,
    *[f"{NODE} MATCH (a)-[:ROAD]-(b) WITH a, b ORDER BY b.id LIMIT 1 CREATE (b)-[:ROAD {NEW}]->(a)"] * 2,
    f"{PAIR} CREATE (a)-[:FERRY {NEW}]->(b)",
    f"{PAIR} CREATE (a)-[r:ROAD {NEW}]->(b) DELETE r",
    *[f"{LINK} SET r.km = $km"] * 3,
    f"{LINK} SET r.km = $km + 0.5",
    f"{LINK} REMOVE r.km",
    f"{LINK} REMOVE r.km SET r.km = $km",
    f"{LINK} SET r.km = 99 REMOVE r.km",
    f"{LINK} SET r = {{uid: r.uid, back: $km}}",
    f"{LINK} SET r.closed = $km % 2 = 0",
    f"{LINK} SET r.way = [true, -1, false][$km % 3]",
    f"{LINK} SET r.ref = $km % 3",
    f"{LINK} SET r.`key $uid` = 1",
    f"{LINK} SET r.km = $km DELETE r",
    f"{LINK} DELETE r",
    f"{NODE} DETACH DELETE a",
    *["MERGE (a:Junction {id: $a})"] * 2,
    f"{NODE} CREATE (a)-[:ROAD {NEW}]->(:Junction {{id: $uid}})",
    f"{NODE} REMOVE a:Junction",
    *[f"{NODE} SET a:Junction"] * 2,
    f"{NODE} SET a:Depot, a:`Label $uid`",
    f"{NODE} REMOVE a:Depot",
    f"{NODE} SET a.zone = $km % 2 = 0",
    f"{NODE} REMOVE a:Junction SET a = {{id: a.id, zone: true}}",
]
BATCHED = "MATCH ()-[r:ROAD]->() CALL (r) { SET r.km = (r.uid + $km) % 5 } IN TRANSACTIONS OF 4 ROWS"
MATRIX = """CALL byway.matrix($name, $nodes, $nodes, {failedRelationships: $failed})
            YIELD source, target, distance WHERE distance IS NOT NULL
            RETURN collect(elementId(source)), collect(elementId(target)), collect(distance)"""


def check(transaction, name, rng, graph=None):
    reference = Reference(graph or read_graph(transaction), INDEXES[name])
    failed = rng.sample(reference.links, min(len(reference.links), rng.randrange(3)))
    ids = [link.element_id for link in failed]
    columns = transaction.run(MATRIX, name=name, nodes=list(reference.nodes), failed=ids).single()
    assert {
        (source, target): distance for source, target, distance in zip(*columns, strict=True)
    } == reference.distances(failed), name
    return reference


def test_every_index_follows_a_random_history(driver):
    rng = random.Random(SEED)
    for name, options in INDEXES.items():
        assert (
            run(driver, "CALL byway.create($name, $options)", name=name, options=options)[0]["nodeCount"] == 0
        )
    scans = status(driver)["scans"]
    run(driver, "UNWIND range(0, 9) AS id CREATE (:Junction {id: id})")
    uids = iter(range(100, 10_000))

    def write(runner, query):
        uid = next(uids)
        values = {"a": rng.randrange(12), "b": rng.randrange(12), "km": rng.randrange(7), "uid": uid}
        runner.run(query.replace("$uid`", f"{uid}`"), values).consume()

    with driver.session() as writer, driver.session() as reader:
        for step in range(STEPS):
            with writer.begin_transaction() as transaction:
                for _ in range(rng.choice([1, 2, 6])):
                    write(transaction, rng.choice(WRITES))
                check(transaction, rng.choice(list(INDEXES)), rng)
                if rng.random() < 0.1:
                    transaction.rollback()
            if step % 20 == 19:
                write(writer, BATCHED)
            if step % 30 == 29:
                eventually(lambda: status(driver)["pendingChanges"] == 0)
            graph = read_graph(reader)
            references = {name: check(reader, name, rng, graph) for name in INDEXES}
    for row in run(driver, "CALL byway.list()"):
        reference = references[row["name"]]
        assert row["nodeCount"] == len(reference.nodes) > 5
        assert row["relationshipCount"] == len(reference.links) > 5
    assert all(index["folds"] >= 2 for index in status(driver)["liveIndexes"])
    assert status(driver)["scans"] == scans


def test_an_id_that_neo4j_reuses_names_the_new_entity(own_server):
    """The shared server has so many free ids that none comes round again."""
    rng, seen, reused = random.Random(0), set(), 0
    replace = """OPTIONAL MATCH (old:Junction) DETACH DELETE old WITH count(*) AS _ UNWIND range(1, 4) AS id
                 CREATE (:Junction {id: id})-[r:ROAD {km: $km + id}]->(:Junction {id: -id})
                 RETURN elementId(r)"""
    with GraphDatabase.driver(own_server().uri) as driver, driver.session() as session:
        run(driver, "CALL byway.create('plain', $options)", options=INDEXES["plain"])
        deadline = time.monotonic() + 90
        while reused < 8:
            assert time.monotonic() < deadline, "Neo4j has reused no id."
            ids = set(session.run(replace, km=rng.randrange(99)).value())
            reused += len(ids & seen)
            seen |= ids
            check(session, "plain", rng)
