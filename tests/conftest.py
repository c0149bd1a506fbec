"""Fixtures for tests on a real Neo4j.

BYWAY_TEST_NEO4J chooses the server's version, and BYWAY_TEST_CYPHER (5 or 25) its default language.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from subprocess import PIPE
from types import SimpleNamespace

import pytest

import byway
from byway.server.local import DEFAULT_VERSION, LocalServer
from byway.server.plugin import install_plugin
from tests.support.jars import APOC_SETTINGS, apoc_jars

VERSION = os.environ.get("BYWAY_TEST_NEO4J", DEFAULT_VERSION)
CYPHER = os.environ.get("BYWAY_TEST_CYPHER")

# Tests are too short to repay the optimising compiler, and verifying Neo4j's classes slows every start.
QUICK_JVM = ("-XX:TieredStopAtLevel=1", "-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote")

SLOW_FOLDERS = tuple(f"tests/methods/{name}/" for name in ("backbones", "dense", "labels", "streams"))


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW_FOLDERS):
            item.add_marker("slow")
        if not {"neo4j_server", "own_server"}.isdisjoint(item.fixturenames):
            item.add_marker("server")


def language_settings():
    if CYPHER not in (None, "5") and (CYPHER != "25" or VERSION.startswith("5.")):
        raise pytest.UsageError(f"Neo4j {VERSION} has no Cypher {CYPHER}.")
    if CYPHER is None or VERSION.startswith("5."):
        return {}
    return {"db.query.default_language": f"CYPHER_{CYPHER}"}


def local_server(directory, *, settings=None, jvm_options=QUICK_JVM, **options):
    settings = language_settings() | (settings or {})
    return LocalServer(directory, version=VERSION, settings=settings, jvm_options=jvm_options, **options)


def docker_answers():
    import docker

    try:
        return docker.from_env(timeout=5).ping()
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def container(plugins):
    from testcontainers.community.neo4j import Neo4jContainer

    plugins.chmod(0o755)  # the container's user is not ours
    install_plugin(plugins)
    for jar in apoc_jars(VERSION):
        shutil.copy(jar, plugins)
    neo4j = Neo4jContainer(f"neo4j:{VERSION}", username="neo4j", password="byway-tests")
    neo4j.with_volume_mapping(str(plugins), "/plugins", "ro")
    settings = {"dbms.usage_report.enabled": "false", "server.memory.heap.max_size": "2g"}
    for name, value in (settings | APOC_SETTINGS | language_settings()).items():
        neo4j.with_env("NEO4J_" + name.replace("_", "__").replace(".", "_"), value)
    with neo4j:
        with neo4j.get_driver() as driver:
            driver.execute_query("CALL byway.list()")  # readiness does not prove that the plugin loaded
        yield SimpleNamespace(uri=neo4j.get_connection_url(), auth=(neo4j.username, neo4j.password))


@pytest.fixture(scope="session")
def neo4j_server(tmp_path_factory):
    """The shared server, with the plugin and APOC. Use only `.uri` and `.auth`: it may be a container."""
    directory = tmp_path_factory.mktemp("neo4j")
    options = [*QUICK_JVM, *(f"-D{name}={value}" for name, value in APOC_SETTINGS.items())]
    local = {
        "extra_jars": apoc_jars(VERSION),
        "jvm_options": options,
        "settings": {"server.directories.import": directory},
    }
    with container(directory) if docker_answers() else local_server(directory, **local) as server:
        yield server


@pytest.fixture
def driver(neo4j_server):
    """The official driver, on the shared server with no nodes in it."""
    from neo4j import GraphDatabase

    with GraphDatabase.driver(neo4j_server.uri, auth=neo4j_server.auth) as driver:
        with driver.session() as session:
            for everything in ("()-[x]->()", "(x)"):
                deletion = f"MATCH {everything} CALL (x) {{ DELETE x }} IN TRANSACTIONS OF 20000 ROWS"
                session.run(deletion).consume()
        yield driver


@pytest.fixture
def apoc(driver):
    """For a test that calls APOC on the shared server."""
    if not apoc_jars(VERSION):
        pytest.skip(f"The tests have no APOC for Neo4j {VERSION}.")


@pytest.fixture
def db(driver):
    with byway.connect(driver) as database:
        yield database


@pytest.fixture
def own_server(tmp_path_factory):
    """`own_server(**options)` is a started `LocalServer` that the test may stop, kill and start again."""
    with ExitStack() as servers:

        def start(**options):
            server = local_server(tmp_path_factory.mktemp("neo4j"), **options)
            servers.callback(server.kill)
            return server.start()

        yield start


@pytest.fixture
def cli(request, monkeypatch, capsys, tmp_path):
    """`cli(*words)` runs `byway` in this process, in an empty folder, and gives its status and output.

    It connects to the shared server in a test that uses `driver`, and otherwise to a port that is closed.
    """
    from byway.cli import main

    def run(*words):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ending.value.code, out=out, err=err)

    monkeypatch.chdir(tmp_path)
    for name in ("NEO4J_USERNAME", "NEO4J_PASSWORD", "NEO4J_DATABASE"):
        monkeypatch.delenv(name, raising=False)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{closed.getsockname()[1]}")
        if "driver" in request.fixturenames:
            server = request.getfixturevalue("neo4j_server")
            monkeypatch.setenv("NEO4J_URI", server.uri)
            if server.auth:
                monkeypatch.setenv("NEO4J_PASSWORD", server.auth[1])
        yield run


@pytest.fixture
def spawn(cli):
    """`spawn(*words)` starts `byway` as a process with piped output, set up as for `cli`."""
    environment = os.environ | {"PYTHONPATH": str(Path(byway.__file__).parents[1])}
    with ExitStack() as processes:
        # A background job ignores Ctrl-C, and its children would inherit that.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        processes.callback(signal.signal, signal.SIGINT, before or signal.SIG_DFL)

        def start(*words):
            command = [sys.executable, "-m", "byway", *map(str, words)]
            process = subprocess.Popen(command, env=environment, stdout=PIPE, stderr=PIPE, text=True)
            processes.enter_context(process)
            processes.callback(process.kill)
            return process

        yield start
