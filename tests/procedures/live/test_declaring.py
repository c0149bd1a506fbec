"""byway.create, byway.drop, byway.list and byway.status."""

import pytest
from neo4j.exceptions import ClientError

from tests.procedures.live.support import A_TO_B, ASK, ROADS, declare, eventually, status
from tests.support.database import DIAMOND, contents_of, create, cypher_distance, run, sync_roads
from tests.support.steps import leftovers


@pytest.fixture(autouse=True)
def diamond(driver):
    create(driver, DIAMOND)


def test_one_node_is_all_that_is_written(driver):
    nodes, relationships = contents_of(driver)
    row = declare(driver)
    assert (row["name"], row["nodeCount"], row["relationshipCount"], row["warnings"]) == ("roads", 4, 4, [])
    assert cypher_distance(driver) == 2
    after = contents_of(driver)
    assert [labels for id, (labels, _) in after[0].items() if id not in nodes] == [["BywayIndex"]]
    assert nodes.items() <= after[0].items()
    assert after[1] == relationships

    (listed,) = run(driver, "CALL byway.list()")
    assert (listed["live"], listed["stale"], listed["method"], listed["stretch"]) == (True, False, "exact", 1)
    assert not run(driver, "CALL byway.create('roads', $options)", options=listed["projection"])[0]["created"]
    assert contents_of(driver) == after
    assert status(driver, "roads")["heapBytes"] > 0

    run(driver, "CALL byway.drop('roads')")
    assert status(driver)["liveIndexes"] == []
    assert contents_of(driver) == [nodes, relationships]
    for query in (ASK, "CALL byway.drop('roads')"):
        with pytest.raises(ClientError, match=r"no index 'roads'.*NoSuchIndex"):
            run(driver, query)
    run(driver, "CALL byway.drop('roads', {missingOk: true})")


def test_other_options_need_replace_and_a_failed_replacement_loses_nothing(driver):
    declare(driver)
    with pytest.raises(ClientError, match=r"replace: true.*IndexExists"):
        declare(driver, directed=True)
    with pytest.raises(ClientError, match=r"has no weight in `kms`.*Did you mean 'km'.*BadWeight"):
        declare(driver, weight="kms", replace=True)
    assert cypher_distance(driver, "D", "A") == 2
    declare(driver, directed=True, replace=True)
    assert cypher_distance(driver, "D", "A") is None
    assert len(status(driver)["liveIndexes"]) == 1


def test_it_comes_and_goes_with_the_transaction(driver):
    named = ROADS | {"key": "name"}
    with driver.session() as session:
        with session.begin_transaction() as transaction:
            transaction.run(f"{A_TO_B} SET r.km = 0 CREATE (:Junction {{id: 'E'}})")
            transaction.run("MATCH (n:Junction) SET n.name = n.id")
            assert transaction.run("CALL byway.create('roads', $o)", o=named).value("nodeCount") == [5]
            assert transaction.run(ASK).value() == [1]
            assert run(driver, "CALL byway.list()") == []
            transaction.rollback()
        eventually(lambda: status(driver, "roads") is None)
        declare(driver)
        with session.begin_transaction() as transaction:
            transaction.run("CALL byway.drop('roads')")
            assert cypher_distance(driver) == 2
            with pytest.raises(ClientError, match="NoSuchIndex"):
                transaction.run(ASK).consume()
            transaction.rollback()
    assert cypher_distance(driver) == 2


def test_a_snapshot_is_replaced_and_dropped(driver, db):
    before = contents_of(driver)
    sync_roads(db)
    assert cypher_distance(driver) == 2
    assert [(row["live"], row["projection"]["weight"]) for row in run(driver, "CALL byway.list()")] == [
        (False, "km")
    ]
    with pytest.raises(ClientError, match=r"a snapshot named 'roads'.*IndexExists"):
        declare(driver)
    with pytest.raises(ClientError, match="a query that has written nothing"):
        run(driver, f"{A_TO_B} SET a.x = 1 WITH a CALL byway.drop('roads') RETURN a")
    declare(driver, replace=True)
    assert cypher_distance(driver, "D", "A") == 2
    assert leftovers(driver, "roads") == []
    assert before[0].items() <= contents_of(driver)[0].items()
    run(driver, "CALL byway.drop('roads')")

    for drop in (lambda: run(driver, "CALL byway.drop('roads')"), lambda: db.drop("roads")):
        sync_roads(db)
        assert cypher_distance(driver) == 2
        assert status(driver)["cachedIndexes"] == 1
        drop()
        assert (status(driver)["cachedIndexes"], status(driver)["cacheBytes"]) == (0, 0)
        assert leftovers(driver, "roads") == []
        assert contents_of(driver) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodelabels": "X"}, "no option 'nodelabels'. Did you mean 'nodeLabel'"),
        ({"relationshipWeightProperty": "km"}, "Did you mean 'weight'"),
        ({"directed": "yes"}, "directed must be true or false"),
        ({"nodeLabel": []}, "matches nothing"),
        ({"nodeLabel": "BywayIndex"}, "Byway's own"),
        ({"weight": 3}, "weight must be a name"),
        ({"defaultWeight": -1}, "defaultWeight is -1"),
        ({"weight": None, "defaultWeight": 1}, "needs weight"),
        ({"exclude": "closed"}, "exclude must be a map"),
        ({"exclude": {"closed": None}}, "exclude takes"),
        ({"key": None, "terminals": ["A"]}, "needs key"),
        ({"key": "name"}, "has no property `name`"),
    ],
)
def test_a_wrong_option_is_named(driver, options, message):
    with pytest.raises(ClientError, match=f"{message}.*BadProjection"):
        declare(driver, **options)
    assert run(driver, "CALL byway.list()") == status(driver)["liveIndexes"] == []


def test_a_doubtful_projection_gets_warnings(driver):
    create(driver, [(head, tail, km) for tail, head, km in DIAMOND])
    row = declare(driver, relationshipType=["ROAD", "RAOD"], weight="kms", defaultWeight=1)
    for warning, words in zip(
        row["warnings"], ("'RAOD'", "None of the 8 relationships has `kms`", "pairMirrors"), strict=True
    ):
        assert words in warning


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("SET r.km = -1", "`km` = -1"),
        ("SET r.km = '7'", "`km` = '7'"),
        ("SET r.km = [1]", r"`km` = \[1\]"),
        ("SET r.km = 0.0 / 0.0", "`km` = NaN"),
        ("SET r.km = duration('P1M')", "`km` = P1M"),
        ("REMOVE r.km", "no weight"),
        ("SET r.way = 'sideways'", "`way` = 'sideways'"),
    ],
)
def test_a_bad_value_commits_and_is_named_until_it_is_mended(driver, change, message):
    declare(driver, oneWay="way", exclude={"closed": True})
    run(driver, f"{A_TO_B} {change}")
    with pytest.raises(ClientError, match=f"from 'A' to 'B' has {message}.*BadWeight"):
        cypher_distance(driver)
    assert "from 'A' to 'B'" in run(driver, "CALL byway.list()")[0]["problem"]
    run(driver, f"{A_TO_B} SET r.closed = true")
    assert cypher_distance(driver) == 4
    run(driver, f"{A_TO_B} SET r = {{km: duration('PT1.5S'), way: 'YES'}}")
    assert cypher_distance(driver) == 2.5


def test_link_ids_and_terminals_by_key_follow_writes(driver):
    declare(driver, linkId="ref", terminals=["hub"], exclude={"status": ["planned", 1]})
    run(driver, f"{A_TO_B} SET r.ref = 7.0")
    assert cypher_distance(driver, config="{failedLinks: [7]}") == 4
    eventually(lambda: status(driver)["pendingChanges"] == 0)
    assert cypher_distance(driver, config="{failedLinks: [7], newWeights: []}") == 4
    run(driver, f"{A_TO_B} SET r.ref = 'seven', r.status = 1.0")
    with pytest.raises(ClientError, match="UnknownLink"):
        cypher_distance(driver, config="{failedLinks: [7]}")
    assert cypher_distance(driver) == 4
    run(driver, "MATCH (c {id: 'C'}) SET c.id = 'hub'")
    assert (cypher_distance(driver), cypher_distance(driver, target="hub")) == (None, 2)


def test_a_definition_that_lost_a_property_is_damaged_and_not_a_hop_count(driver):
    declare(driver)
    run(driver, "MATCH (i:BywayIndex) REMOVE i.weightProperty")
    eventually(lambda: status(driver, "roads") is None)
    with pytest.raises(ClientError, match=r"Create it again.*DamagedIndex"):
        cypher_distance(driver, target="C")
    declare(driver)
    assert cypher_distance(driver, target="C") == 2
    run(driver, "MATCH (n) WHERE NOT (n)--() DELETE n")
    assert status(driver, "roads") is None
