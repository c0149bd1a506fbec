"""The commands that talk to Neo4j, where the manual's examples do not reach."""

import json
import signal
from pathlib import Path

import numpy as np
import pytest

SYNC = ("sync", "net", "--node-label", "Node", "--key", "id", "--weight", "weight")


@pytest.fixture(autouse=True)
def diamond(cli, driver):
    Path("links.csv").write_text("from,to,km\n1,2,1\n2,4,1\n1,3,2\n3,4,2\n")
    assert cli("import", "links.csv").status == 0


def test_a_stale_index_refuses_until_it_is_synced_with_what_it_remembers(cli, driver):
    assert json.loads(cli(*SYNC, "--directed", "--json").out)["rebuilt"]
    assert not json.loads(cli("sync", "net", "--json").out)["rebuilt"]
    driver.execute_query("MATCH (:Node {id: 1})-[r]->(:Node {id: 2}) SET r.weight = 10")
    refused = cli("distance", "net", "1", "4")
    assert (refused.status, refused.out) == (1, "")
    assert "Run `byway sync net`, or pass --allow-stale." in refused.err
    assert [index["stale"] for index in json.loads(cli("list", "--json").out)] == [True]
    assert cli("distance", "net", "1", "4", "--allow-stale").out == "2\n"
    assert json.loads(cli("sync", "net", "--json").out)["rebuilt"]
    assert cli("distance", "net", "1", "4").out == "4\n"
    assert cli("distance", "net", "1", "4", "--fail-edge", "1,3").out == "11\n"
    assert cli("distance", "net", "4", "1").out == "unreachable\n"


def test_watch_follows_a_change(cli, driver, spawn):
    watch = spawn(*SYNC, "--watch", "--interval", "0.1", "--json")
    assert json.loads(watch.stdout.readline())["edge_count"] == 4
    driver.execute_query("MATCH (a:Node {id: 1}), (b:Node {id: 4}) CREATE (a)-[:LINK {weight: 0.5}]->(b)")
    assert json.loads(watch.stdout.readline())["edge_count"] == 5
    assert cli("distance", "net", "1", "4").out == "0.5\n"
    watch.send_signal(signal.SIGTERM)
    assert "Traceback" not in watch.communicate(timeout=60)[1]
    assert watch.returncode == 130


def test_a_report_draws_nodes_at_the_coordinates_in_the_database(cli, driver, db):
    assert cli(*SYNC).status == 0
    assert db.index("net").download()._file.coordinates is None
    places = [
        "x: 1, y: 2.5",
        "lon: 3, lat: 4",
        "location: point({longitude: 5, latitude: 6})",
        "x: 'a', y: 1",
    ]
    for key, place in enumerate(places, 1):
        driver.execute_query(f"MATCH (n:Node {{id: {key}}}) SET n += {{{place}}}")
    local = db.index("net").download()
    found = local._file.coordinates[local._keys.ordinals([1, 2, 3, 4])]
    np.testing.assert_array_equal(found, [(1, 2.5), (3, 4), (5, 6), (np.nan, np.nan)])
    assert cli("report", "net", "1", "4", "--fail-edge", "1,2").status == 0
    assert "for lack of coordinates: 1 node." in Path("report.html").read_text("utf-8")


def test_migrate_applies_each_once(cli):
    assert json.loads(cli("migrate", "--json").out)["applied"][0].startswith("V001__")
    assert json.loads(cli("migrate", "--json").out) == {"applied": []}
