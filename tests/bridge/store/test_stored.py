"""What a release stored in Neo4j opens whole. tests/vectors does the same for files."""

import itertools
from contextlib import suppress

import numpy as np
import pytest

import byway
from byway.bridge.connection.transactions import ConnectionLostError
from byway.index.container import FORMAT_VERSION
from byway.methods import method_names
from tests.support.database import StoredNetwork, cypher_distance, run
from tests.support.dumps import restore
from tests.support.steps import before_each_write, leftovers
from tests.support.surface import RECORDS

DUMPS = sorted(RECORDS.glob("format-*/*.json.gz"))


def test_every_method_has_a_dump():
    for folder in {path.parent for path in DUMPS} | {RECORDS / f"format-{FORMAT_VERSION}"}:
        names = {path.name.removesuffix(".json.gz") for path in folder.glob("*.json.gz")}
        assert {"exact" if name.startswith("exact-") else name for name in names} == set(method_names())


def check_distances(stored, local):
    network, rng, found = stored.network, np.random.default_rng(0), []
    for source, target in rng.integers(network.node_count, size=(15, 2)).tolist():
        failed = []
        for _ in range(3 if local.faults is None else min(local.faults, 3)):
            failed += network.route(source, target, failed)[:1]
        found.append(stored.check(local, source, target, failed))
    return found


def check_backbone(stored, local):
    network = stored.network
    query = "RETURN [id IN $ids | byway.keeps('roads', id)]"
    kept = run(stored.driver, query, ids=stored.relationships)[0][0]
    assert kept == [local.keeps(*edge) for edge in network.triples(range(network.edge_count))]
    assert not all(kept)
    detours = network.distances(range(network.node_count), np.flatnonzero(~np.array(kept)))
    assert detours[network.sources, network.targets].max() <= local.stretch
    return kept


def answers(stored, local):
    """Checked against the reference, and returned for comparison."""
    return (check_backbone if local.method == "adjacency" else check_distances)(stored, local)


def formats(driver):
    return [row[0] for row in run(driver, "MATCH (i:BywayIndex) RETURN i.formatVersion")]


def only_the_graph_is_left(driver):
    found = (
        "MATCH (n) UNWIND keys(n) AS key RETURN key UNION MATCH ()-[r]->() UNWIND keys(r) AS key RETURN key"
    )
    return {row[0] for row in run(driver, found)} <= {"id", "km", "ref", "oneway", "duct"}


@pytest.mark.parametrize("path", DUMPS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_dump_answers_alike_before_and_after_its_migration(driver, db, path):
    restore(driver, path)
    local = db.index("roads").download()
    assert local.summary.get("clusters") != 0 or local.summary.get("scheme") == "detours"  # which has none
    stored = StoredNetwork.found(driver, local.directed)
    before = answers(stored, local)
    if old := formats(driver) == [1]:
        assert path.parent.name == "format-1"
        assert db.migrate()[-1] == "V002__Store_snapshots_in_format_2"
    assert (formats(driver), leftovers(driver, "roads")) == ([2], [])
    assert not old or answers(stored, db.index("roads").download()) == before
    assert not db.sync("roads").rebuilt
    db.drop("roads")
    assert only_the_graph_is_left(driver)


@pytest.mark.parametrize(
    "drop",
    [lambda driver, db: db.drop("roads"), lambda driver, db: run(driver, "CALL byway.drop('roads')")],
    ids=["python", "cypher"],
)
def test_format_1_is_dropped_whole(driver, db, drop):
    restore(driver, RECORDS / "format-1" / "labels.json.gz")
    drop(driver, db)
    assert only_the_graph_is_left(driver)


def test_a_stale_index_is_converted_unless_it_has_lost_a_node(driver, db):
    restore(driver, RECORDS / "format-1" / "exact-search.json.gz")
    before = db.index("roads").distance(0, 1)
    run(driver, "MATCH (n {id: 5}) REMOVE n:Junction")
    with pytest.warns(UserWarning, match="stays in format 1"):
        db.migrate()
    run(driver, "MATCH (n {id: 5}), ()-[r]->() SET n:Junction, r.km = r.km + 1")
    assert db.migrate() == ["V002__Store_snapshots_in_format_2"]
    assert (formats(driver), db.list()[0].stale) == ([2], True)
    assert db.index("roads", allow_stale=True).distance(0, 1) == before


def test_a_conversion_that_stops_at_any_write_leaves_one_format_or_the_other(driver, db):
    """A lost connection cleans up no more than a kill does. Each try starts among the last one's remains."""
    restore(driver, RECORDS / "format-1" / "labels.json.gz")
    before, seen = cypher_distance(driver, 0, 1), []
    for step in itertools.count():

        def lose(number, step=step):
            if number == step:
                raise ConnectionLostError

        before_each_write(doomed := byway.connect(driver), lose)
        with suppress(ConnectionLostError):
            assert not doomed.sync("roads").rebuilt
            break
        assert cypher_distance(driver, 0, 1) == before
        seen += formats(driver)
    assert (seen, set(seen)) == (sorted(seen), {1, 2})
    assert leftovers(driver, "roads") == []
