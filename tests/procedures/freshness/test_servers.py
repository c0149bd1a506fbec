"""Servers of their own: restarted, deaf to commits, short of memory, or without the plugin."""

import logging
import re
import socket
import traceback
from contextlib import suppress

import pytest
from neo4j import GraphDatabase
from neo4j.exceptions import ClientError, DriverError

import byway
from tests.conftest import local_server
from tests.procedures.live.support import Chain, declare, eventually, status
from tests.support import questions
from tests.support.database import DIAMOND, StoredNetwork, create, cypher_distance, run, sync_roads
from tests.support.mixed import Mixed
from tests.support.networks import grid

pytestmark = pytest.mark.server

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

    def test_a_live_index_answers_from_a_download_as_old_as_max_age_allows(self, served):
        _, driver, db = served
        run(driver, "MATCH (n) DETACH DELETE n")
        create(driver, DIAMOND)
        with pytest.warns(byway.PluginMissingWarning):
            exact = sync_roads(db, live=True)
        patient = db.index("roads", max_age=3600)
        with pytest.warns(byway.PluginMissingWarning):
            assert exact.distance("A", "D").distance == patient.distance("A", "D").distance == 2
        link = run(driver, "MATCH ({id: 'A'})-[r]->({id: 'B'}) RETURN r")[0][0]
        assert exact.distance("A", "D", [link]).distance == 4
        run(driver, REWEIGH, km=2)
        assert (exact.distance("A", "D").distance, patient.distance("A", "D").distance) == (3, 2)
        assert [(info.live, info.stale, info.node_count) for info in db.list()] == [(True, False, 4)]
        db.drop("roads")
        assert db.list() == []

    @pytest.mark.filterwarnings("ignore::byway.PluginMissingWarning")
    @pytest.mark.parametrize("live", [False, True])
    def test_every_question_and_every_change_is_answered(self, served, live):
        _, driver, db = served
        run(driver, "MATCH (n) DETACH DELETE n")
        mixed = Mixed.random(2, terminals=2)
        questions.store_mixed(driver, mixed)
        questions.check_questions(questions.sync_mixed(db, mixed, live=live), mixed, seed=0, rounds=2)
        twins = questions.twins(directed=True)
        relationships = questions.store_mixed(driver, twins)
        for link_id in (None, "ref"):
            index = questions.sync_mixed(db, twins, link_id=link_id, live=live)
            questions.check_relationships(index, twins, relationships, seed=0, rounds=6)
        questions.check_area(driver, db, live=live)
        db.drop("roads")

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


@pytest.mark.long
def test_a_killed_server_and_a_change_made_while_the_plugin_was_absent(home):
    for server, driver, db in serving(home):
        run(driver, "MATCH (n) DETACH DELETE n")
        create(driver, DIAMOND)
        sync_roads(db)
        sync_roads(db, "hops", weight=None)
        assert cypher_distance(driver) == 2
        declare(driver, "live")
        chain = Chain(GraphDatabase.driver(server.uri, auth=server.auth, max_transaction_retry_time=0), 50)
        declare(driver, "chain", **Chain.OPTIONS)
        with suppress(DriverError), chain.driver, chain.written_to() as commits:
            eventually(lambda: commits() > 50)
            server.kill()
    for _, driver, db in serving(home, plugin=False):
        run(driver, REWEIGH, km=10)
        with pytest.warns(byway.PluginMissingWarning):
            assert db.index("live").distance("A", "D").distance == 4
    for _, driver, _ in serving(home):
        chain.driver = driver
        eventually(lambda: [one["state"] for one in status(chain.driver)["liveIndexes"]] == ["ready"] * 2)
        assert (chain.distance(), cypher_distance(driver, name="live")) == (chain.total, 4)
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
        assert (status(driver)["listening"], status(driver)["listenerCommits"]) == (False, 0)

    def test_a_live_index_scans_again_and_never_guesses(self, served):
        _, driver, _ = served
        run(driver, "MATCH (n) DETACH DELETE n")
        chain = Chain(driver, 60)
        declare(driver, "chain", **Chain.OPTIONS)
        outcomes = set()
        with chain.written_to() as commits:
            while commits() < 150:
                try:
                    outcomes.add(chain.distance())
                except ClientError as error:
                    outcomes.add(re.search(r"cannot catch up|$", error.message)[0])
        assert outcomes <= {chain.total, "cannot catch up"}
        run(driver, "MATCH (:Stop {at: 0})-[r]->() SET r.km = r.km + 1")
        assert chain.distance() == chain.total + 1
        run(driver, "CALL byway.drop('chain')")
        eventually(lambda: status(driver)["liveIndexes"] == [])

    def test_the_cache_evicts_and_refuses(self, served):
        _, driver, db = served
        run(driver, "MATCH (n) DETACH DELETE n")
        stored = StoredNetwork(driver, grid(14, 14))
        names = [stored.sync(db, f"copy {number}", engine="search").name for number in range(8)]
        for name in names * 2:
            assert stored.distance(0, 195, name=name).distance == 26
            assert status(driver)["cacheBytes"] <= status(driver)["cacheLimit"] == self.LIMIT
        assert 0 < status(driver)["cachedIndexes"] < len(names)
        run(driver, "MATCH (n) DETACH DELETE n")
        stored = StoredNetwork(driver, grid(70, 70))
        stored.sync(db)
        with pytest.raises(ClientError, match=r"needs \d+ bytes.*byway\.cache\.bytes"):
            stored.distance(0, 1)

    def test_a_live_index_that_does_not_fit_is_refused_by_name(self, served):
        _, driver, _ = served
        run(driver, "MATCH (n) DETACH DELETE n")
        create(driver, DIAMOND)
        declare(driver)
        run(driver, "UNWIND range(1, 20000) AS id CREATE (:Junction {id: id})")
        for name, ask in (("roads", cypher_distance), ("other", lambda driver: declare(driver, "other"))):
            with pytest.raises(
                ClientError, match=rf"'{name}' needs more than .*byway\.cache\.bytes.*TooLarge"
            ):
                ask(driver)
        assert [(one["state"], one["heapBytes"]) for one in status(driver)["liveIndexes"]] == [("failed", 0)]
        run(driver, "MATCH (n:Junction) WHERE n.id > 0 DELETE n")
        assert cypher_distance(driver) == 2


def test_a_closed_port_says_what_to_do():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(byway.BywayError, match=r"No Neo4j answers.*byway server"):
            byway.connect(f"bolt://127.0.0.1:{reserved.getsockname()[1]}")
