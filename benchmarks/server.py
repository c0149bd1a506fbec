"""A server for benchmarks: the plugin, the peer's procedures, and a network to ask about."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from neo4j import GraphDatabase

import byway
from byway.server.local import LocalServer
from tests.support.database import StoredNetwork
from tests.support.jars import helper_jar


@contextmanager
def serving(network, heap="2g"):
    """Yields a connection and the stored network. The page cache holds the graph."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        settings = {"server.memory.pagecache.size": "2g"}
        with (
            LocalServer(
                folder / "neo4j", heap=heap, settings=settings, extra_jars=[helper_jar("benchmark", folder)]
            ) as server,
            GraphDatabase.driver(server.uri) as driver,
            byway.connect(driver, database="neo4j", progress=False) as db,
        ):
            yield db, StoredNetwork(driver, network)
