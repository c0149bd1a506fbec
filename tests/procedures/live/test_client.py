"""Live indexes from Python and the command line."""

import json
import warnings

import pytest

import byway
from tests.procedures.live.support import A_TO_B, declare
from tests.support.database import DIAMOND, create, run, sync_roads
from tests.support.steps import leftovers


@pytest.fixture(autouse=True)
def diamond(driver):
    create(driver, DIAMOND)


def kinds(db):
    return [(info.name, info.live, info.stale) for info in db.list()]


def test_every_lookup_follows_a_write(driver, db):
    index = sync_roads(db, live=True)
    assert (index.rebuilt, index.method, index.directed, index.node_count) == (True, "exact", True, 4)
    assert index.distance("A", "D", [("A", "B")]).distance == 4
    create(driver, [("A", "E", 0.5), ("E", "D", 0.5)])
    assert (index.node_count, index.edge_count) == (5, 6)
    assert index.route("A", "D").nodes == ["A", "E", "D"]
    assert index.matrix(["A"], ["D", "E"], failed_nodes=["B"]).tolist() == [[1, 0.5]]
    assert [link.detour for link in index.critical("A", "D")] == [1, 1]
    reach = index.reach(["A"], limit=1)
    assert dict(zip(reach.nodes, reach.distances, strict=True)) == {"A": 0, "B": 1, "D": 1, "E": 0.5}
    assert index.affected(["A"], failed_nodes=["B"], failed_edges=[("E", "D")]).after[-1] == 4
    assert sorted(index.nodes()) == list("ABCDE")


def test_sync_remembers_that_an_index_is_live(driver, db):
    sync_roads(db)
    assert db.sync("roads", live=True).rebuilt
    assert leftovers(driver, "roads") == []
    assert [index.rebuilt for index in (db.sync("roads"), sync_roads(db, live=True))] == [False, False]
    assert kinds(db) == [("roads", True, False)]
    with pytest.raises(byway.BywayError, match="method='spanner' needs a snapshot"):
        db.sync("roads", live=True, method="spanner")
    assert db.sync("roads", live=False).distance("D", "A").distance == float("inf")
    assert kinds(db) == [("roads", False, False)]
    handle = sync_roads(db, live=True, directed=False)
    assert handle.distance("D", "A").distance == 2
    with pytest.warns(UserWarning, match="replaces it by a snapshot"):
        sync_roads(db)
    assert handle.distance("D", "A").distance == float("inf")
    sync_roads(db, live=True)
    db.drop("roads")
    assert kinds(db) == []


def test_an_empty_projection_gets_a_warning_and_may_grow(driver, db):
    with pytest.warns(UserWarning, match="no node has the label 'Junktion'. Did you mean 'Junction'"):
        index = sync_roads(db, live=True, node_label="Junktion")
    run(driver, "MATCH (n:Junction) SET n:Junktion")
    assert index.distance("A", "D").distance == 2


@pytest.mark.parametrize("mirrors", [False, True])
def test_a_download_equals_a_snapshot_of_the_same_state(driver, db, mirrors, tmp_path):
    links = {
        "link_id": "ref",
        "one_way": "way",
        "reverse_weight": "back",
        "exclude": {"closed": [True, "soon"]},
    }
    options = {
        **links,
        "keep": ["lanes"],
        "terminals": "zone",
        "pair_mirrors": mirrors,
        "default_weight": 0.1,
    }
    with warnings.catch_warnings(action="ignore"):  # No relationship has these properties yet.
        live = sync_roads(db, live=True, **options)
        create(driver, [("B", "A", 3), ("D", "E", 1), ("E", "C", 1), ("A", "D", 0)])
        run(driver, "MATCH (a)-[r]->(b) SET r.ref = a.id + b.id, r.lanes = r.km + 1")
        for ref, change in {
            "AD": "closed = 'soon'",
            "AC": "way = -1",
            "BD": "back = 7",
            "CD": "km = null",
        }.items():
            run(driver, f"MATCH ()-[r {{ref: $ref}}]->() SET r.{change}", ref=ref)
        run(driver, "MATCH (n:Junction) SET n.zone = n.id = 'E', n.x = COUNT { (n)--() }, n.y = size(n.id)")
        snapshot = sync_roads(db, "snapshot", **options)
    ours, theirs = live.download(), snapshot.download()
    assert (live.edge_count, sorted(ours.edges())) == (snapshot.edge_count, sorted(theirs.edges()))
    assert len({info.relationship_count for info in db.list()}) == 1
    nodes = list("ABCDE")
    for failed in ([], ["AB"], ["BA"], ["AD", "CD"]):
        answers = [one.matrix(nodes, nodes, failed_links=failed).tolist() for one in (live, ours, theirs)]
        assert answers[0] == answers[1] == answers[2]
    assert ours._file.coordinates.tolist() == theirs._file.coordinates.tolist()
    loads = [byway.assess(one, [("A", "D", 1)], capacity="lanes") for one in (live, theirs)]
    assert loads[0].loads == loads[1].loads
    assert sorted(loads[0].extra_cost) == sorted(loads[1].extra_cost)


def test_a_download_names_a_key_that_lookups_in_cypher_do_without(driver, db):
    declare(driver)
    index = db.index("roads")
    for change, message in (
        ("REMOVE a.id", "no string or integer in 'id'"),
        ("SET a.id = 'B'", "both have id"),
    ):
        run(driver, f"MATCH (a)-[{{km: 1}}]->({{id: 'B'}}) {change}")
        with pytest.raises(byway.BywayError, match=message):
            index.download()


def test_the_command_line(cli, driver, tmp_path):
    projection = ["--node-label", "Junction", "--relationship-type", "ROAD", "--key", "id", "--weight", "km"]
    assert json.loads(cli("sync", "roads", "--live", *projection, "--json").out)["live"]
    run(driver, f"{A_TO_B} DELETE r")
    assert json.loads(cli("distance", "roads", "A", "D", "--json").out)["distance"] == 4
    assert "is up to date" in cli("sync", "roads").out
    assert [index["live"] for index in json.loads(cli("list", "--json").out)] == [True]
    assert cli("report", "roads", "A", "D", "-o", "report.html").status == 0
    assert (tmp_path / "report.html").exists()
