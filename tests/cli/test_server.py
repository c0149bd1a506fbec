"""`byway server`, `byway demo` and the local server behind them."""

import json
import socket
import time
from pathlib import Path

import networkx
import pytest
import topohub
from neo4j import GraphDatabase

from byway import BywayError
from byway.server import jars, java
from byway.server.local import LocalServer


@pytest.mark.server
def test_the_demo_shows_a_true_detour(cli):
    story = json.loads(cli("demo", "--json").out)
    links = topohub.get("sndlib/germany50", use_names=True)["edges"]
    network = networkx.Graph([(link["source"], link["target"], link) for link in links])
    for moment in ("before", "after"):
        length, cities = networkx.single_source_dijkstra(network, "Hamburg", "Muenchen", weight="dist")
        assert (story[moment]["distance"], story[moment]["cities"]) == (pytest.approx(length), cities)
        assert "CALL byway.route" in story[moment]["cypher"]
        network.remove_edges_from([story["failed_edge"]])
    assert story["after"]["distance"] > story["before"]["distance"]
    assert "Muenchen" in Path(story["report"]).read_text("utf-8")


@pytest.mark.server
def test_the_server_has_the_plugin_and_its_directory_to_itself_and_ends_with_its_parent(cli, spawn):
    command = spawn("server", "--dir", "a folder", "--port", "0", "--json")
    uri = json.loads(command.stdout.readline())["uri"]
    with GraphDatabase.driver(uri) as driver:
        assert driver.execute_query("CALL byway.list()").records == []
    assert "Another server is using" in cli("server", "--dir", "a folder", "--port", "0").err
    command.kill()
    deadline = time.monotonic() + 60
    while "Stopped." not in Path("a folder/logs/console.log").read_text():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_taken_port_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = cli("server", "--port", port)
    assert done.status == 1
    assert f"port {port}: address already in use" in done.err


def test_another_installation_is_left_alone(cli):
    conf = Path("home/conf/neo4j.conf")
    conf.parent.mkdir(parents=True)
    conf.write_text("server.http.enabled=true\n")
    assert "another Neo4j installation" in cli("server", "--dir", "home", "--port", "0").err
    assert conf.read_text() == "server.http.enabled=true\n"


@pytest.mark.server
def test_a_failed_start_gives_neo4js_reason(tmp_path):
    server = LocalServer(tmp_path, plugin=False, settings={"no.such.setting": 1})
    with pytest.raises(BywayError, match=r"did not start.*no\.such\.setting"):
        server.start()
    assert server.pid is None


def test_missing_tools_are_named(tmp_path, monkeypatch):
    with pytest.raises(BywayError, match=r"Java 999 or later, and only Java \d+"):
        java.find_java(999)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("BYWAY_CACHE", str(tmp_path))
    with pytest.raises(BywayError, match="Maven is needed to fetch Neo4j"):
        jars.neo4j_jars("5.26.30")
    assert not jars.neo4j_cache("5.26.30").exists()
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setattr(java, "_JVM_FOLDERS", ())
    with pytest.raises(BywayError, match="no Java was found"):
        LocalServer(tmp_path / "server").start()
