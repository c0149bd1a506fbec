"""What a sync reads, what it writes, and what it leaves alone."""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import byway
from byway.bridge.client import database
from byway.bridge.projection import scan
from byway.bridge.store import upload, writer
from tests.support.database import (
    DIAMOND,
    StoredNetwork,
    contents_of,
    create,
    cypher_distance,
    run,
    sync_roads,
)
from tests.support.networks import grid, multigraph
from tests.support.steps import before_each_write, leftovers

REWEIGH = "MATCH ({id: 'A'})-[r]->({id: 'B'}) SET r.km = $km"


def test_a_download_has_the_bytes_of_a_local_build(driver, db, tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "_NODES_PER_PAGE", 70)
    monkeypatch.setattr(scan, "_ROWS_PER_PAGE", 300)
    monkeypatch.setattr(writer, "BATCH_BYTES", 20_000)
    network = multigraph(300, 900, seed=1)
    StoredNetwork(driver, network).sync(db).download().save(tmp_path / "database")
    byway.build(network.graph()).save(tmp_path / "local")
    assert (tmp_path / "database").read_bytes() == (tmp_path / "local").read_bytes()


@pytest.mark.parametrize("refused", [False, True])
def test_the_server_numbers_many_nodes_during_the_build(driver, db, monkeypatch, refused):
    number, calls = writer.Writer.number_on_server, []

    def counted(self, key, ids, ordinals):
        calls.append(len(ids))
        number(self, key, ids + refused * 10**9, ordinals)

    monkeypatch.setattr(upload, "_MANY_NODES", 2)
    monkeypatch.setattr(writer.Writer, "number_on_server", counted)
    create(driver, DIAMOND[::-1])
    sync_roads(db)
    assert run(driver, "MATCH (n:Junction) WITH n ORDER BY n.id RETURN collect(n._byway_roads_ordinal)")[0][
        0
    ] == [0, 1, 2, 3]
    assert (calls, cypher_distance(driver)) == ([4], 2)


def test_an_unchanged_graph_is_not_written_to(driver, db):
    create(driver, DIAMOND)
    assert sync_roads(db).rebuilt
    position = db._connection.position()
    assert not sync_roads(db).rebuilt
    assert not db.sync("roads").rebuilt
    assert db._connection.position() == position
    run(driver, "CREATE ()")
    assert db._connection.position() != position


def test_new_weights_keep_the_order(driver, db):
    stored = StoredNetwork(driver, grid(12, 12))
    run(driver, "MATCH ()-[r]->() SET r.km = 1")
    assert not stored.sync(db, weight="km", engine="hierarchy").summary["order_reused"]
    run(driver, "MATCH ({id: 0})-[r]-() SET r.km = 5")
    assert db.sync("roads").summary["order_reused"]
    assert stored.distance(0, 143).distance == 26
    run(driver, "MATCH (a {id: 0}), (b {id: 143}) CREATE (a)-[:ROAD {km: 3}]->(b)")
    assert not db.sync("roads").summary["order_reused"]
    assert stored.distance(0, 143).distance == 3


def test_options_are_remembered_until_the_projection_is_stated_again(driver, db):
    create(driver, DIAMOND)
    sync_roads(db, directed=False, method="spanner", faults=1, stretch=5)
    index = db.sync("roads", faults=2)
    assert (index.method, index.faults, index.options["stretch"]) == ("spanner", 2, 5)
    assert db.sync("roads", method="exact").distance("C", "D").distance == 2
    assert db.sync("roads", key="id").distance("C", "D").distance == 1


def test_several_labels_and_types_and_no_key(driver, db):
    run(
        driver,
        """CREATE (a:Port:City {n: 1})-[:ROAD]->(:City)-[:RAIL]->(:Port)-[:ROAD]->(d:City {n: 2}),
                  (a)-[:AIR]->(d), (a)-[:ROAD]->(:Farm)-[:ROAD]->(d)""",
    )
    index = db.sync("land", node_label=["City", "Port"], relationship_type=["ROAD", "RAIL"])
    first, last = run(driver, "MATCH (a {n: 1}), (d {n: 2}) RETURN a, d")[0]
    assert (index.node_count, index.edge_count) == (4, 3)
    assert index.distance(first, last.element_id).distance == 3
    assert index.download().distance(first.element_id, last.element_id).distance == 3


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ("SET r.km = -1", {}, "from 'A' to 'B' has the weight -1"),
        ("REMOVE b.id", {}, "has no property 'id'"),
        ("SET b.id = 1.5", {}, "has 1.5, which is no string or integer"),
        ("SET b.id = 'C'", {}, "both have id = 'C'"),
        ("", {"node_label": "Junktion"}, "no node has the label 'Junktion'. Did you mean 'Junction'"),
        ("", {"relationship_type": "ROADS"}, "no relationship has the type 'ROADS'. Did you mean 'ROAD'"),
        ("", {"node_label": []}, "an empty list matches nothing"),
        ("", {"method": "expander", "faults": 1}, "undirected graphs only"),
        ("", {"method": "exakt"}, "Did you mean 'exact'"),
        ("", {"weight": None, "default_weight": 1}, "default_weight needs weight"),
    ],
)
def test_a_failed_sync_says_why_and_changes_nothing(driver, db, change, options, message):
    create(driver, DIAMOND)
    sync_roads(db)
    run(driver, f"MATCH ({{id: 'A'}})-[r]->(b {{id: 'B'}}) {change} CREATE (:Junction {{id: '0'}})")
    before = contents_of(driver)
    with pytest.raises(byway.BywayError, match=message):
        sync_roads(db, **options)
    assert contents_of(driver) == before
    assert cypher_distance(driver, config="{allowStale: true}") == 2


def test_a_write_at_any_step_of_a_sync_is_never_answered_wrongly(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    outcomes, writes, counting = [], [], byway.connect(driver)
    run(driver, "CREATE (:Junction {id: 1})")
    before_each_write(counting, writes.append)
    counting.sync("roads")
    for step in writes:
        run(driver, REWEIGH + " CREATE (:Junction {id: $id})", km=1.5, id=-step)
        syncing = byway.connect(driver)
        before_each_write(syncing, lambda number, step=step: number == step and run(driver, REWEIGH, km=10))
        try:
            outcomes.append(syncing.sync("roads").distance("A", "D").distance)
        except byway.StaleIndexError:
            outcomes.append("stale")
    assert set(outcomes) == {4, "stale"}


def test_a_graph_that_never_rests_is_not_published(driver, db):
    create(driver, DIAMOND)
    before_each_write(db, lambda number: run(driver, REWEIGH, km=number))
    with pytest.raises(byway.StaleIndexError, match="nothing was published"):
        sync_roads(db)
    assert db.list() == leftovers(driver, "roads") == []


def test_a_second_sync_waits_for_the_first(driver, db):
    create(driver, DIAMOND)
    db.migrate()
    second, second_writes, started = byway.connect(driver), [], []
    before_each_write(second, second_writes.append)
    blocked = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status"

    def start_second(number):
        if number == 2:
            started.append(pool.submit(sync_roads, second))
            while not run(driver, blocked):
                assert not started[0].done()

    with ThreadPoolExecutor(1) as pool:
        before_each_write(db, start_second)
        assert sync_roads(db).rebuilt
        assert not started[0].result().rebuilt
    assert second_writes == []


def test_a_sync_that_lost_its_lock_is_fenced_off(driver, db):
    create(driver, DIAMOND)
    db.migrate()

    def overtake(number):
        if number == 2:
            locks = "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.byway = 'roads' RETURN *"
            run(driver, "TERMINATE TRANSACTION $id", id=run(driver, locks)[0]["transactionId"])
            sync_roads(byway.connect(driver), weight=None)

    before_each_write(db, overtake)
    with pytest.raises(byway.BywayError, match="has taken over"):
        sync_roads(db)
    assert cypher_distance(driver, "C", "D") == 1
    assert leftovers(driver, "roads") == []


def test_drop_leaves_the_graph_exactly_as_it_was(driver, db):
    create(driver, DIAMOND)
    alike = dict.fromkeys(["_byway:roads", "_byway:roads:0:note", "_byway_roads_0_ordinal"], 1)
    run(driver, "MATCH (b {id: 'B'}) SET b += $alike", alike=alike)
    before = contents_of(driver)
    sync_roads(db, directed=False, method="labels", faults=1)
    sync_roads(db, "roads:0")
    run(driver, "MATCH (b {id: 'B'}) REMOVE b:Junction")
    db.drop("roads")
    run(driver, "MATCH (b {id: 'B'}) SET b:Junction")
    assert cypher_distance(driver, name="roads:0") == 2
    db.drop("roads:0")
    assert contents_of(driver) == before
    with pytest.raises(Exception, match="There is no index 'roads:0'"):
        cypher_distance(driver, name="roads:0")


def test_watch_rebuilds_after_each_change_and_outlasts_a_bad_weight(driver, db, caplog):
    create(driver, DIAMOND)
    sync_roads(db)
    rebuilds = db.watch("roads", interval=0.05)
    run(driver, REWEIGH, km=2)
    assert next(rebuilds).distance("A", "D").distance == 3
    run(driver, REWEIGH, km=-1)

    def mend():
        while "weight -1" not in caplog.text:
            threading.Event().wait(0.05)
        run(driver, REWEIGH, km=10)

    threading.Thread(target=mend, daemon=True).start()
    assert next(rebuilds).distance("A", "D").distance == 4


def test_migrations_are_applied_once_and_recorded(driver, db):
    run(driver, "DROP CONSTRAINT byway_chunk_id IF EXISTS")
    assert db.migrate() == ["V001__Create_constraints", "V002__Store_snapshots_in_format_2"]
    assert db.migrate() == []
    assert [
        row[0] for row in run(driver, "MATCH (m:BywayMigration) RETURN m.version ORDER BY m.version")
    ] == ["001", "002"]
    assert "byway_chunk_id" in [row["name"] for row in run(driver, "SHOW CONSTRAINTS")]


def test_progress_is_drawn_when_asked_for(driver, capsys):
    create(driver, DIAMOND)
    sync_roads(byway.connect(driver), "quiet")
    assert capsys.readouterr().err == ""
    sync_roads(byway.connect(driver, progress=True))
    assert "Reading relationships" in capsys.readouterr().err


@pytest.mark.parametrize(
    "name",
    ["two words", "`) DETACH DELETE n //", "'\"{0}$x%s", "\\u0060) DELETE n //", "\\\\u0060\\", "Straße 🛣\n"],
)
def test_names_stay_names(driver, db, name):
    label, kind, key, weight = (name + suffix for suffix in ("", "-", "k", "w"))
    run(
        driver,
        "CREATE (a:$($label) $a)-[:$($kind) $r]->(b:$($label) $b), (:Bystander)",
        label=label,
        kind=kind,
        a={key: name},
        b={key: "B"},
        r={weight: 7},
    )
    before = contents_of(driver)
    index = db.sync(name, node_label=label, relationship_type=kind, key=key, weight=weight)
    assert index.route(name, "B").edges == index.download().route(name, "B").edges == [(name, "B", 7)]
    assert not index.distance(name, "B", [(name, "B", 7)]).reachable
    assert [info.name for info in db.list()] == [name]
    db.drop(name)
    assert contents_of(driver) == before


def test_watch_outlasts_a_node_that_has_no_key_yet(driver, db, caplog, monkeypatch):
    create(driver, DIAMOND)
    sync_roads(db)
    run(driver, "CREATE (:Junction)")
    mend = "MATCH (n:Junction) WHERE n.id IS NULL SET n.id = 'E'"
    monkeypatch.setattr(database, "time", SimpleNamespace(sleep=lambda _: run(driver, mend)))
    assert next(db.watch("roads")).node_count == 5
    assert "has no property 'id'" in caplog.text
