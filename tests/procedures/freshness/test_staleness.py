"""An index never answers silently for a graph that has changed, and other writes cost it nothing."""

import warnings
from uuid import uuid4

import pytest
from neo4j.exceptions import ClientError

import byway
from tests.support.database import DIAMOND, create, cypher_distance, run, sync_roads

A_TO_B = "MATCH (a {id: 'A'})-[r:ROAD]->(b {id: 'B'})"
ASK = """MATCH (a:Junction {id: 'A'}), (d:Junction {id: 'D'})
         CALL byway.distance('roads', a, d) YIELD distance RETURN distance"""

# Each change, and the distance from A to D after it.
CHANGES = {
    "MATCH (a {id: 'A'}), (d {id: 'D'}) CREATE (a)-[:ROAD {km: 0.5}]->(d)": 0.5,
    f"{A_TO_B} DELETE r": 4,
    f"{A_TO_B} SET r.km = 2": 3,
    f"{A_TO_B} SET r = {{}}": 2.5,
    f"{A_TO_B} DELETE r CREATE (b)-[:ROAD {{km: 1}}]->(a)": 4,
    f"{A_TO_B} DETACH DELETE b": 4,
    f"{A_TO_B} REMOVE b:Junction": 4,
    "MATCH (p:Person) SET p:Junction": 0,
    "CREATE (:Junction {id: 'E'})": 2,
    "MATCH (b {id: 'B'}) CREATE (e:Junction) SET e = properties(b), e.id = 'E'": 2,
}

UNRELATED = [
    "CREATE (:Person {id: 'Q', km: 3})-[:ROAD {km: 1}]->(:Person {id: 'R'})",
    "MATCH ({id: 'Q'})-[r]->() SET r.km = 9",
    "MATCH (q {id: 'Q'}) DETACH DELETE q",
    f"{A_TO_B} SET a.name = 'Aachen', r.name = 'A44', r.km = 1, b:Person",
    f"{A_TO_B} CREATE (a)-[:RAIL {{km: 0}}]->(b)",
    "MATCH ()-[r:RAIL]->() DELETE r",
    "CREATE (p:Person) DELETE p",
    f"CREATE (p:`New {uuid4()}` {{`new {uuid4()}`: 1}})-[:`NEW {uuid4()}`]->(p)",
    f"{A_TO_B} REMOVE a.name, r.name, b:Person",
]


def scans(driver):
    return run(driver, "CALL byway.status() YIELD scans")[0][0]


@pytest.fixture
def roads(driver, db):
    create(driver, DIAMOND)
    run(
        driver,
        """MATCH (a {id: 'A'}), (d {id: 'D'})
           CREATE (a)-[:ROAD {km: 0}]->(:Person {id: 'P'})-[:ROAD {km: 0}]->(d)""",
    )
    index = sync_roads(db, default_weight=1.5)
    assert cypher_distance(driver) == 2
    return index


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_seen_before_and_after_its_commit(driver, db, roads, change):
    with driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(change).consume()
        assert cypher_distance(driver) == 2
        with pytest.raises(ClientError, match="is stale"):
            transaction.run(ASK).consume()
        transaction.rollback()
    assert cypher_distance(driver) == 2

    run(driver, change)
    with pytest.raises(ClientError, match=r"is stale.*byway sync roads.*allowStale"):
        cypher_distance(driver)
    with pytest.raises(byway.StaleIndexError):
        roads.download()
    assert cypher_distance(driver, config="{allowStale: true}") == 2
    assert db.index("roads", allow_stale=True).distance("A", "D").distance == 2
    assert db.sync("roads").rebuilt
    assert cypher_distance(driver) == roads.distance("A", "D").distance == CHANGES[change]


def test_a_first_lookup_among_uncommitted_changes_leaves_the_cache_clean(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    with driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(f"{A_TO_B} SET r.km = 10 WITH r MATCH (c:BywayChunk) SET c.data = [0]").consume()
        assert transaction.run(ASK.replace("a, d)", "a, d, {allowStale: true})")).value() == [2]
        transaction.rollback()
    assert cypher_distance(driver) == 2


def test_every_commit_is_seen_by_the_very_next_lookup(driver, roads):
    for _ in range(25):
        run(driver, f"{A_TO_B} SET r.km = 10")
        with pytest.raises(ClientError, match="is stale"):
            cypher_distance(driver)
        run(driver, f"{A_TO_B} SET r.km = 1.0")
        assert cypher_distance(driver) == 2


def test_unrelated_writes_cause_no_scan(driver, db, roads):
    sync_roads(db, "other")
    db.drop("other")
    assert cypher_distance(driver) == 2
    before = scans(driver)
    for write in UNRELATED:
        with driver.session() as session, session.begin_transaction() as transaction:
            transaction.run(write).consume()
            transaction.commit()
        assert cypher_distance(driver) == 2
    sync_roads(db, "other")
    assert cypher_distance(driver) == 2
    assert scans(driver) == before


def test_writing_answers_back_causes_no_scan(driver, roads):
    write_back = """MATCH (a:Junction {id: 'A'}), (n:Junction)
                    CALL byway.distance('roads', a, n) YIELD distance
                    SET n.km = distance RETURN sum(distance)"""
    before = scans(driver)
    with driver.session() as session, session.begin_transaction() as transaction:
        assert [transaction.run(write_back).value() for _ in range(2)] == [[5], [5]]
    assert scans(driver) == before


def test_deleting_an_unrelated_node_causes_no_scan_in_that_transaction(driver, roads):
    before = scans(driver)
    with driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (p:Person) DETACH DELETE p").consume()
        assert [transaction.run(ASK).single()[0] for _ in range(100)] == [2] * 100
    assert scans(driver) == before


@pytest.mark.parametrize(
    "change",
    ["r.way = true", "r.back = 5", "r.closed = true", "r.ref = 'A44'", "r.lanes = 2", "b.zone = true"],
)
def test_the_properties_of_links_and_terminals_count(driver, db, change):
    create(driver, DIAMOND)
    links = {"one_way": "way", "reverse_weight": "back", "link_id": "ref", "keep": ["lanes"]}
    with warnings.catch_warnings(action="ignore"):  # No relationship has these properties yet.
        sync_roads(db, **links, exclude={"closed": True}, terminals="zone")
    assert cypher_distance(driver) == 2
    with driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(f"{A_TO_B} SET {change}").consume()
        with pytest.raises(ClientError, match="is stale"):
            transaction.run(ASK).consume()
        transaction.rollback()
    run(driver, f"{A_TO_B} SET {change}")
    with pytest.raises(ClientError, match="is stale"):
        cypher_distance(driver)


def test_an_index_over_everything_ignores_only_byways_own_nodes(driver, db):
    create(driver, DIAMOND)
    assert db.sync("roads", key="id").node_count == 4
    assert db.sync("second", key="id", weight="km").node_count == 4
    assert cypher_distance(driver) == 2
    run(driver, "CREATE ()")
    assert [info.stale for info in db.list()] == [True, True]
    run(driver, "MATCH (n) WHERE labels(n) = [] DELETE n")
    assert [info.stale for info in db.list()] == [False, False]


def test_allow_stale_refuses_what_the_old_index_cannot_know(driver, db, roads):
    run(driver, f"{A_TO_B} SET r.km = 10 CREATE (b)-[:ROAD]->(:Junction {{id: 'E'}})")
    old = db.index("roads", allow_stale=True)
    assert old.distance("A", "D", [("B", "D")]).distance == 4
    for ask in (
        lambda: old.distance("A", "D", [("A", "B")]),
        lambda: old.distance("A", "D", [("B", "E")]),
        lambda: old.distance("A", "E"),
        lambda: old.route("A", "D"),
    ):
        with pytest.raises(byway.StaleIndexError):
            ask()
    assert old.download().distance("A", "D").distance == 2


@pytest.mark.parametrize("method", [{}, {"method": "spanner", "faults": 2}, {"method": "stars", "faults": 2}])
def test_allow_stale_does_not_take_a_failed_relationship_for_its_twin(driver, db, method):
    create(driver, [*DIAMOND, ("A", "B", 9)])
    sync_roads(db, directed=False, **method)
    run(driver, f"{A_TO_B} WHERE r.km = 1 SET r.km = 9")
    old = db.index("roads", allow_stale=True)
    assert old.distance("A", "D", [("B", "D")]).distance >= 4
    with pytest.raises(byway.StaleIndexError, match=r"relationship .* has changed"):
        old.distance("A", "D", [("A", "B")])


def test_allow_stale_does_not_ignore_a_failure_that_has_left_the_projection(driver, db, roads):
    link, node = run(driver, f"{A_TO_B} REMOVE b:Junction RETURN r, b")[0]
    old = db.index("roads", allow_stale=True)
    for failures in ({"failed_edges": [link]}, {"failed_nodes": [node]}):
        with pytest.raises(byway.StaleIndexError):
            old.distance("A", "D", **failures)


def test_labels_call_a_reweighted_failure_stale(driver, db):
    create(driver, DIAMOND)
    sync_roads(db, directed=False, method="labels", faults=1)
    run(driver, f"{A_TO_B} SET r.km = 9")
    with pytest.raises(byway.StaleIndexError):
        db.index("roads", allow_stale=True).distance("A", "D", [("A", "B")])


@pytest.mark.parametrize("weight", [None, "km"])
def test_a_deleted_relationship_does_not_fail_its_replacement(driver, db, weight):
    create(driver, DIAMOND)
    sync_roads(db, weight=weight)
    with pytest.raises(ClientError, match="An item of failedRelationships has been deleted"):
        run(
            driver,
            f"""{A_TO_B} DELETE r CREATE (a)-[:ROAD {{km: 1}}]->(b) WITH a, r, b
                CALL byway.distance('roads', a, b, {{failedRelationships: [r]}}) YIELD distance
                RETURN distance""",
        )


def test_integer_weights_beyond_a_float_round_alike_everywhere(driver, db):
    create(driver, [("A", "D", 2**53 + 1), ("A", "D", 2**63 - 1)])
    index = sync_roads(db)
    for asked in (index, index.download()):
        assert asked.distance("A", "D").distance == 2**53
        assert asked.distance("A", "D", [("A", "D", 2**53 + 1)]).distance == 2**63
