"""Distance labels in a real Neo4j, where they are properties and no index is loaded."""

from base64 import b64decode
from itertools import combinations

import pytest
from neo4j.exceptions import ClientError

import byway
from tests.methods.labels.cases import attacks, necklace, reweighted
from tests.support.database import StoredNetwork, contents_of, create, run
from tests.support.networks import grid, multigraph, real
from tests.support.reference import Network, check_answer

NODE_KEY, EDGE_KEY = "_byway_roads_label", "_byway_roads_edgeLabel"
CHECKSUM_BYTES = 4


def synced(driver, db, network, **options):
    """The network in the database with its labels, and the same labels built in this process."""
    stored = StoredNetwork(driver, network)
    stored.sync(db, method="labels", **options)
    return stored, byway.build(network.graph(), "labels", **options)


def loads(driver):
    return run(driver, "CALL byway.status() YIELD loads")[0][0]


def change(stored, edge, clause, **parameters):
    query = f"MATCH (a)-[r]->(b) WHERE elementId(r) = $id {clause}"
    return run(stored.driver, query, id=stored.relationships[edge], **parameters)


def test_cypher_equals_python_under_every_failure_set(driver, db):
    stored, local = synced(driver, db, network := multigraph(7, 14, seed=1))
    for count in range(3):
        for turn, failed in enumerate(combinations(range(network.edge_count), count)):
            source = int(network.sources[failed[0]]) if failed else 0
            stored.check(local, source, turn % 7, failed)


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (lambda: reweighted(necklace(8, 7, 2), (1, 1 / 3, 2)), {"congestion": 8, "faults": 3}),
        (lambda: necklace(10, 5, 2), {"scheme": "one-stage", "congestion": 8}),
        (lambda: real("telecom-as7018"), {}),
    ],
    ids=["two-stage", "one-stage", "detours"],
)
def test_cypher_equals_python_under_targeted_failures(driver, db, network, options):
    stored, local = synced(driver, db, network := network(), **options)
    assert bool(local.summary["cut_edges"]) == ("congestion" in options)
    for source, target, failed in attacks(network, 50, local.faults):
        stored.check(local, source, target, failed)


def test_a_question_reads_the_labels_of_its_arguments_and_loads_no_index(driver, db):
    before = loads(driver)
    stored, local = synced(driver, db, network := grid(6, 6))
    failed = network.route(0, 35)[:2]
    ids = [stored.nodes[0], stored.nodes[35], *(stored.relationships[edge] for edge in failed)]
    for pattern, key, count, spared in (
        ("(x:Junction)", NODE_KEY, 34, ids[:2]),
        ("()-[x]->()", EDGE_KEY, 58, ids[2:]),
    ):
        erasing = f"""MATCH {pattern} WHERE x.`{key}` IS NOT NULL AND NOT elementId(x) IN $spared
                      REMOVE x.`{key}` RETURN count(*)"""
        assert run(driver, erasing, spared=spared)[0][0] == count
    assert run(driver, "MATCH (c:BywayChunk) DELETE c RETURN count(*)")[0][0]

    assert stored.check(local, 0, 35, failed).reachable
    assert loads(driver) == before
    with pytest.raises(ClientError, match=f"{NODE_KEY}` of node .* was erased"):
        stored.distance(0, 34, failed)

    stored.sync(db, "exact")
    stored.distance(0, 35, failed, name="exact")
    assert loads(driver) == before + 1


def test_the_properties_are_the_labels_and_decode_without_the_database(driver, db):
    stored = StoredNetwork(driver, network := grid(5, 5))
    before = contents_of(driver)
    remote = stored.sync(db, method="labels")
    local = remote.download()
    rows = run(
        driver, "MATCH (n:Junction) RETURN n[$key], byway.describe('roads', n) ORDER BY n.id", key=NODE_KEY
    )
    nodes = [b64decode(row[0])[:-CHECKSUM_BYTES] for row in rows]
    assert nodes == [local.node_label(node) for node in range(25)]
    assert [row[1]["labelBytes"] for row in rows] == list(map(len, nodes))
    assert remote.describe(3) == local.describe(3)
    failed = network.route(0, 24)[:2]
    edges = [
        b64decode(change(stored, edge, "RETURN r[$key]", key=EDGE_KEY)[0][0])[:-CHECKSUM_BYTES]
        for edge in failed
    ]
    assert edges == [remote.edge_label(*edge) for edge in network.triples(failed)]
    db.drop("roads")
    assert contents_of(driver) == before
    check_answer(
        byway.decode_labels(nodes[0], nodes[24], edges), network.distance(0, 24, failed), local.stretch
    )


def test_a_matrix_is_answered_as_single_questions_are(driver, db):
    _, local = synced(driver, db, network := multigraph(30, 45, seed=2))
    failed = network.triples([3, 20])
    found = db.index("roads").without(failed).matrix(range(30), range(30))
    assert found.tolist() == local.matrix(range(30), range(30), failed).tolist()


def test_equal_twins_fail_one_at_a_time_and_other_types_change_nothing(driver, db):
    stored, local = synced(driver, db, Network.of([(0, 1, 3), (1, 0, 3), (0, 1, 9), (1, 1, 0)]), faults=3)
    for failed, distance in (([0], 3), ([1], 3), ([1, 1, 3], 3), ([0, 1], 9)):
        assert stored.distance(0, 1, failed).distance == distance
    assert not stored.check(local, 0, 1, [0, 1, 2]).reachable
    create(driver, [(0, 1, 1)], kind="RAIL")
    stored.relationships += run(driver, "MATCH ()-[r:RAIL]->() RETURN collect(elementId(r))")[0][0]
    assert stored.distance(0, 1, [0, 1, 3, 4]).distance == 9


def test_a_twin_that_was_replaced_by_a_copy_of_the_other_is_refused_until_a_sync(driver, db):
    """The fingerprint is as it was, and the two failures would count as one."""
    stored, _ = synced(driver, db, Network.of([(0, 1, 3), (0, 1, 3)]))
    change(stored, 1, "DELETE r")
    copying = "CREATE (a)-[copy:ROAD]->(b) SET copy = properties(r) RETURN elementId(copy)"
    stored.relationships[1] = change(stored, 0, copying)[0][0]
    with pytest.raises(ClientError, match="share one label"):
        stored.distance(0, 1, [0, 1])
    with pytest.raises(byway.DamagedIndexError, match="share one"):
        db.index("roads").download()
    assert db.sync("roads").rebuilt
    assert not stored.distance(0, 1, [0, 1]).reachable


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        (f"REMOVE r.`{EDGE_KEY}`", "was erased"),
        (f"MATCH ()-[other:ROAD]->({{id: 8}}) SET r.`{EDGE_KEY}` = other.`{EDGE_KEY}`", "fails its checksum"),
    ],
)
def test_a_lost_or_misplaced_label_is_refused_until_a_sync(driver, db, clause, cause):
    stored, local = synced(driver, db, grid(3, 3))
    change(stored, 0, clause)
    with pytest.raises(ClientError, match=f"{cause}.*byway sync"):
        stored.distance(0, 1, [0])
    assert db.sync("roads").rebuilt
    assert stored.check(local, 0, 1, [0]).distance == 3


def test_a_change_far_from_the_question_makes_the_labels_stale(driver, db):
    network = Network.of([(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1)])
    stored, _ = synced(driver, db, network)
    assert stored.distance(0, 4).distance == 4
    change(stored, 2, "SET r.km = 5")
    with pytest.raises(ClientError, match=r"stale.*byway sync roads"):
        stored.distance(0, 4)
    stale = db.index("roads", allow_stale=True)
    assert stale.distance(0, 4).distance == 4
    with pytest.raises(byway.BywayError, match="byway sync"):
        stale.distance(0, 4, [stored.relationships[2]])
    assert db.sync("roads").distance(0, 4).distance == 8


def test_what_labels_do_not_cover_is_refused(driver, db):
    stored, _ = synced(driver, db, grid(3, 3))
    remote = db.index("roads")
    for target in (0, 8):
        with pytest.raises(ClientError, match=r"3 relationships failed.*tolerate 2.*'exact'"):
            stored.distance(0, target, [0, 1, 2])
    with pytest.raises(ClientError, match="For failed nodes, use method 'exact'"):
        stored.distance(0, 8, failed_nodes=[4])
    for ask in (remote.route, remote.critical):
        with pytest.raises(byway.BywayError, match="'exact'"):
            ask(0, 8)


def test_a_sync_over_the_size_limit_leaves_nothing(driver, db):
    stored = StoredNetwork(driver, grid(6, 6))
    before = contents_of(driver)
    with pytest.raises(byway.BywayError, match=r"[\d,]+ bytes, and max_bytes is 3,000"):
        stored.sync(db, method="labels", max_bytes=3000)
    assert contents_of(driver) == before
