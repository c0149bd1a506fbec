"""`byway import` on a real server."""

import shlex
import signal
import socket
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from byway import BywayError, Graph
from byway.bridge.sync import importer
from byway.bridge.sync.importer import import_graph
from byway.bridge.sync.mapping import Names
from byway.progress import SILENT, Progress

CHAIN = Graph.from_edges(range(30), range(1, 31))


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(importer, "BATCH_BYTES", 8 * importer.ROW_BYTES)


class During(Progress):
    """Calls `action` in the phase with that title: after its first batch, or else at its start."""

    def __init__(self, title, action):
        self.title, self.actions = title, [action]

    @contextmanager
    def phase(self, title, total=None):
        def advance(_):
            if title == self.title and self.actions:
                self.actions.pop()()

        if total is None:
            advance(0)
        yield advance


def rows(driver, query, **parameters):
    return [tuple(record) for record in driver.execute_query(query, parameters).records]


def everything(driver):
    nodes = rows(driver, "MATCH (n) RETURN labels(n), properties(n)")
    edges = rows(driver, "MATCH (a)-[r]->(b) RETURN properties(a), type(r), properties(r), properties(b)")
    return Counter(map(repr, nodes + edges))


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.usefixtures("small_batches")
def test_every_node_and_edge_arrives_once(db, driver):
    edges = [(i % 13, f"0{i % 5}", i / 4) for i in range(40)] + [(1, 1, 0.0), (1, "1", 2.0), (1, "1", 2.0)]
    graph = Graph.from_edges(*zip(*edges, strict=True), nodes=["alone"], coordinates={"1": (6.5, 0.0)})
    import_graph(db._connection, graph, Names(), SILENT)
    assert Counter(rows(driver, "MATCH (a)-[r:LINK]->(b) RETURN a.id, b.id, r.weight")) == Counter(edges)
    assert rows(driver, "MATCH (n) RETURN labels(n), count(*)") == [(["Node"], 20)]
    assert rows(driver, "MATCH (n) WHERE size(keys(n)) > 1 RETURN n.id, n.x, n.y") == [("1", 6.5, 0.0)]
    indexes = rows(driver, "SHOW INDEXES YIELD labelsOrTypes, properties, state")
    assert (["Node"], ["id"], "ONLINE") in indexes


@pytest.mark.parametrize("name", ["a`) DETACH DELETE n //", '\\u0060 it\'s "{x}" $keys [b]é'])
def test_names_stay_names_and_the_printed_command_works(cli, driver, name):
    driver.execute_query("CREATE (:Bystander)")
    Path("links.csv").write_text("from,to,km\n'}) //,B,3\nB,C,4\n")
    flags = ("--node-label", "--relationship-type", "--key-property", "--weight-property")
    done = cli("import", "links.csv", "--directed", *(f"{flag}={name}" for flag in flags))
    stored = rows(driver, "MATCH (a)-[r]->({}) RETURN labels(a), type(r), keys(a), keys(r)")
    assert stored == [([name], name, [name], [name])] * 2
    assert rows(driver, "MATCH (n:Bystander) RETURN count(n)") == [(1,)]
    assert cli(*shlex.split(done.out.splitlines()[-1])[1:]).status == 0
    assert cli("distance", "network", "'}) //", "C").out == "7\n"
    assert cli("distance", "network", "C", "B").out == "unreachable\n"


@pytest.mark.usefixtures("small_batches")
def test_a_label_in_use_is_refused_or_replaced(db, driver):
    import_graph(db._connection, CHAIN, Names(), SILENT)
    before, other = everything(driver), Graph.from_edges([1], ["B"])
    with pytest.raises(BywayError, match=r"on 31 of .* --replace"):
        import_graph(db._connection, other, Names(), SILENT)
    assert everything(driver) == before
    import_graph(db._connection, other, Names(), SILENT, replace=True)
    assert rows(driver, "MATCH (a:Node)-[r]->(b:Node) RETURN a.id, keys(r), b.id") == [(1, [], "B")]
    assert everything(driver).total() == 3


@pytest.mark.parametrize("tie", ["SET n:Customer", "CREATE (n)-[:OWNS]->(n)", "CREATE (n)<-[:LINK]-(:Other)"])
def test_replace_spares_nodes_that_other_data_leans_on(db, driver, tie):
    driver.execute_query(f"CREATE (n:Node) {tie}")
    before = everything(driver)
    with pytest.raises(BywayError, match="would destroy"):
        import_graph(db._connection, CHAIN, Names(), SILENT, replace=True)
    assert everything(driver) == before


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize("phase", ["Writing nodes", "Writing relationships", "Labelling nodes"])
def test_an_interrupted_import_leaves_the_old_graph(db, driver, phase):
    driver.execute_query("CREATE (:Node {id: 0})-[:LINK]->(:Node {id: 'old'})")
    before = everything(driver)
    with pytest.raises(KeyboardInterrupt):
        import_graph(db._connection, CHAIN, Names(), During(phase, interrupt), replace=True)
    assert everything(driver) == before


def test_a_refusal_by_the_server_leaves_nothing(db, driver):
    driver.execute_query("CREATE CONSTRAINT one_per_x FOR (n:Mast) REQUIRE n.x IS UNIQUE")
    try:
        graph = Graph.from_edges([1], [2], coordinates={1: (5, 1), 2: (5, 2)})
        with pytest.raises(BywayError, match="ConstraintValidationFailed"):
            import_graph(db._connection, graph, Names("Mast"), SILENT)
        assert not everything(driver)
    finally:
        driver.execute_query("DROP CONSTRAINT one_per_x")


@pytest.mark.usefixtures("small_batches")
def test_a_graph_that_lost_a_part_is_not_published(db, driver):
    def meddle():
        driver.execute_query("MATCH (:BywayImport)-[r]->() WITH r LIMIT 1 DELETE r")

    with pytest.raises(BywayError, match="Another client"):
        import_graph(db._connection, CHAIN, Names(), During("Writing relationships", meddle))
    assert not everything(driver)


@pytest.mark.usefixtures("small_batches")
def test_imports_take_turns(db, driver):
    with ThreadPoolExecutor() as pool:
        list(
            pool.map(
                lambda label: import_graph(db._connection, CHAIN, Names(label), SILENT), ["Node", "Twin"]
            )
        )
    counts = rows(driver, "MATCH (a)-->(b) RETURN labels(a) + labels(b) AS ends, count(*) ORDER BY ends")
    assert counts == [(["Node", "Node"], 30), (["Twin", "Twin"], 30)]


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_a_process_that_is_ended_shows_no_part_of_its_graph(db, driver, spawn, ending):
    Path("long.csv").write_text("from,to\n" + "".join(f"{i},{i + 1}\n" for i in range(150_000)))
    process = spawn("import", "long.csv")
    while rows(driver, "MATCH (n:BywayImport) RETURN count(n)") == [(0,)]:
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(ending)
    process.wait(120)
    assert rows(driver, "MATCH (n:Node) RETURN count(n)") == [(0,)]
    if ending == signal.SIGTERM:
        assert not everything(driver)
    import_graph(db._connection, CHAIN, Names(), SILENT)
    assert everything(driver).total() == 31 + 30


def test_an_interrupt_in_the_middle_of_a_message_leaves_the_link_usable(db, monkeypatch):
    def half_sent(sock, data, *flags):
        monkeypatch.undo()
        sock.sendall(bytes(data[: len(data) // 2]))
        raise KeyboardInterrupt

    def interrupted(transaction):
        transaction.run("CREATE (:Node)").consume()
        monkeypatch.setattr(socket.socket, "sendall", half_sent)
        transaction.run("RETURN $text", text="x" * 100_000)

    with pytest.raises(KeyboardInterrupt):
        db._connection.transact(interrupted)
    assert db._connection.read("MATCH (n:Node) RETURN count(n)")[0][0] == 0


def test_an_interrupt_during_a_commit_waits_for_its_end(db, monkeypatch):
    def signalled(sock, data):
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)
        sock.sendall(data)

    def work(transaction):
        transaction.run("CREATE (:Node)").consume()
        monkeypatch.setattr(socket.socket, "sendall", signalled)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    with pytest.raises(KeyboardInterrupt):
        db._connection.transact(work)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert db._connection.read("MATCH (n:Node) RETURN count(n)")[0][0] == 1


def test_bad_input_is_refused_before_anything_is_written(cli, driver):
    Path("bad.csv").write_text("from,to,km\nA,B,1\nB,C,-4\n")
    Path("long.csv").write_text(f"from,to\nA,{'é' * 4001}\n", "utf-8")
    Path("good.csv").write_text("from,to\nA,B\n")
    Path("places.csv").write_text("id,x,y\nA,1,2\n")
    for words, reason in (
        ("bad.csv", "line 3"),
        ("long.csv", "8,002 bytes"),
        ("good.csv --node-label=", "not empty"),
        ("good.csv --node-label BywayIndex", "its own labels"),
        ("good.csv --nodes places.csv --key-property x", "coordinates"),
    ):
        done = cli("import", *words.split())
        assert done.status == 1
        assert reason in done.err
    assert not everything(driver)
