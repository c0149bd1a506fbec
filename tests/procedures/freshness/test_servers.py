"""Servers of their own: restarted, deaf to commits, short of memory, or without the plugin."""

import logging
import socket
import traceback

import pytest
from neo4j import GraphDatabase
from neo4j.exceptions import ClientError

import byway
from tests.conftest import local_server
from tests.support.database import DIAMOND, StoredNetwork, create, cypher_distance, run, sync_roads
from tests.support.networks import grid

REWEIGH = "MATCH ({id: 'A'})-[r]->({id: 'B'}) SET r.km = $km"
PASSWORD = "correct-horse-battery"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """One store, which the servers below open in turn."""
    return tmp_path_factory.mktemp("neo4j")


def serving(home, **options):
    server = local_server(home, password=PASSWORD, **options).start()
    try:
        with GraphDatabase.driver(server.uri, auth=server.auth) as driver:
            yield server, driver, byway.connect(driver)
    finally:
        server.kill()


class TestWithoutThePlugin:
    @pytest.fixture(scope="class")
    @classmethod
    def served(cls, home):
        yield from serving(home, plugin=False)

    def test_the_client_answers_from_a_download_and_notices_changes(self, served):
        _, driver, db = served
        run(driver, "MATCH (n) DETACH DELETE n")
        create(driver, DIAMOND)
        index = sync_roads(db)
        with pytest.warns(byway.PluginMissingWarning, match="byway plugin install"):
            assert index.distance("A", "D", [("A", "B")]).distance == 4
        link, node = run(driver, "MATCH ({id: 'A'})-[r]->(b {id: 'B'}) RETURN r, b")[0]
        assert index.route("A", "D", [link]).nodes == ["A", "C", "D"]
        assert index.matrix(["A", node], ["D"], failed_nodes=["C"]).tolist() == [[2], [1]]
        assert [link.detour for link in index.critical("A", "D")] == [2, 2]
        run(driver, REWEIGH, km=10)
        assert db.list()[0].stale
        for ask in (index.download, lambda: index.distance("A", "D")):
            with pytest.raises(byway.StaleIndexError, match="byway sync roads"):
                ask()
        old = db.index("roads", allow_stale=True)
        with pytest.warns(byway.PluginMissingWarning):
            assert old.distance("A", "D", failed_nodes=["C"]).distance == 2
        with pytest.raises(byway.StaleIndexError, match="a failed relationship cannot be told"):
            old.distance("A", "D", [("A", "B")])
        db.sync("roads")
        assert not db.list()[0].stale
        assert index.distance("A", "D").distance == 4

    def test_a_wrong_password_says_what_to_do_and_is_never_shown(self, served, caplog):
        server, _, _ = served
        wrong = PASSWORD + "-staple"
        caplog.set_level(logging.DEBUG)
        for uri, auth, advice in [
            (server.uri, ("neo4j", wrong), "refused the user name or password.*NEO4J_PASSWORD"),
            (server.uri, None, "refused the user name or password"),
            (server.uri, wrong, r"auth must be \(user, password\)"),
            (server.uri.replace("//", f"//neo4j:{wrong}@"), None, "Keep credentials out of the URI"),
        ]:
            with pytest.raises(byway.BywayError, match=advice) as caught:
                byway.connect(uri, auth)
            assert PASSWORD not in "".join(traceback.format_exception(caught.value))
        with byway.connect(server.uri, server.auth) as db:
            db.list()
        assert "HELLO" in caplog.text
        assert PASSWORD not in caplog.text + server.log_path.read_text()


def test_a_change_made_while_the_plugin_was_absent(home):
    for _, driver, db in serving(home):
        run(driver, "MATCH (n) DETACH DELETE n")
        create(driver, DIAMOND)
        sync_roads(db)
        sync_roads(db, "hops", weight=None)
        assert cypher_distance(driver) == 2
    for _, driver, _ in serving(home, plugin=False):
        run(driver, REWEIGH, km=10)
    for _, driver, _ in serving(home):
        assert cypher_distance(driver, name="hops") == 2
        with pytest.raises(ClientError, match="is stale"):
            cypher_distance(driver)


class TestWithNoListenerAndASmallCache:
    LIMIT = 200_000

    @pytest.fixture(scope="class")
    @classmethod
    def served(cls, home):
        yield from serving(home, listener=False, jvm_options=[f"-Dbyway.cache.bytes={cls.LIMIT}"])

    def test_commits_that_no_listener_saw(self, served):
        _, driver, db = served
        run(driver, "MATCH (n) DETACH DELETE n")
        create(driver, DIAMOND)
        sync_roads(db)
        assert cypher_distance(driver) == 2
        run(driver, "CREATE (:Person)")
        assert cypher_distance(driver) == 2
        run(driver, REWEIGH, km=10)
        with pytest.raises(ClientError, match="is stale"):
            cypher_distance(driver)
        db.sync("roads")
        assert cypher_distance(driver) == 4
        status = run(driver, "CALL byway.status()")[0]
        assert (status["listening"], status["listenerCommits"]) == (False, 0)

    def test_the_cache_evicts_and_refuses(self, served):
        _, driver, db = served
        run(driver, "MATCH (n) DETACH DELETE n")
        stored = StoredNetwork(driver, grid(14, 14))
        names = [stored.sync(db, f"copy {number}", engine="search").name for number in range(8)]
        for name in names * 2:
            assert stored.distance(0, 195, name=name).distance == 26
            status = run(driver, "CALL byway.status()")[0]
            assert status["cacheBytes"] <= status["cacheLimit"] == self.LIMIT
        assert 0 < status["cachedIndexes"] < len(names)
        run(driver, "MATCH (n) DETACH DELETE n")
        stored = StoredNetwork(driver, grid(70, 70))
        stored.sync(db)
        with pytest.raises(ClientError, match=r"needs \d+ bytes.*byway\.cache\.bytes"):
            stored.distance(0, 1)


def test_a_closed_port_says_what_to_do():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(byway.BywayError, match=r"No Neo4j answers.*byway server"):
            byway.connect(f"bolt://127.0.0.1:{reserved.getsockname()[1]}")
