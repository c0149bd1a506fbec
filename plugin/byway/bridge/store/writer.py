"""The right to write under an index's name, and the transactions that are made with it."""

import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import neo4j

from byway.bridge.connection.driver_internals import letting_go_on_failure
from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.scan import packed, pages
from byway.errors import BywayError, Code
from byway.graph.arrays import Array
from byway.progress import Progress

BATCH_BYTES = 4 << 20
"""Transactions share the server's heap, so a batch is bounded in bytes."""

_LOCK_FENCE = "MATCH (s:BywaySync {name: $name}) SET s.writing = true REMOVE s.writing"


@contextmanager
def exclusive(connection: Connection, name: str, progress: Progress) -> Iterator["Writer"]:
    """Waits for any other sync or drop of this name.

    The lock is a uniquely constrained node in a transaction that is never committed, so the server frees
    it when the client dies. It only spares wasted work: safety rests on the `Writer`'s fence.
    """
    with connection.session() as session:
        transaction = session.begin_transaction(timeout=0, metadata={"byway": name})
        try:
            with progress.phase("Locking the index"), letting_go_on_failure(transaction):
                transaction.run("CREATE (:BywayLock {name: $name})", name=name).consume()
            yield Writer(connection, name, progress)
        finally:
            with suppress(neo4j.exceptions.Neo4jError, neo4j.exceptions.DriverError):
                transaction.close()


class Writer:
    """Each write first locks the `(:BywaySync)` node and checks that it still names this writer.

    That node outlives a killed sync, and so tells the next one that there is something to clear.
    """

    def __init__(self, connection: Connection, name: str, progress: Progress) -> None:
        self.connection = connection
        self.name = name
        self.progress = progress
        self._token = uuid.uuid4().hex

    def claim(self) -> None:
        """Until this returns, a sync that has lost its lock may still publish."""
        self.connection.write(
            "MERGE (s:BywaySync {name: $name}) SET s.owner = $owner", name=self.name, owner=self._token
        )

    def await_writes(self) -> None:
        """Waits for any write of this writer that was interrupted, but may yet commit."""
        self.write("RETURN 1")

    def release(self) -> None:
        self.connection.write(
            f"{_LOCK_FENCE} WITH s WHERE s.owner = $owner DETACH DELETE s", name=self.name, owner=self._token
        )

    def write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """The query may use the index's `$name`."""

        def fenced(transaction: neo4j.ManagedTransaction) -> list[neo4j.Record]:
            if transaction.run(f"{_LOCK_FENCE} RETURN s.owner", name=self.name).value() != [self._token]:
                raise BywayError(
                    f"Another sync or drop of {self.name!r} has taken over, or its BywaySync node was "
                    "deleted, so this one stopped.",
                    code=Code.DATABASE_ERROR,
                )
            return list(transaction.run(query, parameters, name=self.name))

        return self.connection.transact(fenced)

    def number_on_server(self, key: str, ids: Array, ordinals: Array) -> None:
        """One call, in which the plugin makes the batches, each behind this writer's fence."""
        self.connection.write(
            "CALL byway.internal.number($name, $owner, $key, $ids, $ordinals)",
            name=self.name,
            owner=self._token,
            key=key,
            ids=packed(ids),
            ordinals=packed(ordinals),
        )

    def in_batches(self, title: str, query: str, sizes: Array, **columns: Sequence[Any]) -> None:
        """Writes with a slice of each column at a time. `sizes` has the bytes of each row."""
        with self.progress.phase(title, len(sizes)) as advance:
            for page in pages(sizes, BATCH_BYTES):
                self.write(query, **{name: column[page] for name, column in columns.items()})
                advance(page.stop - page.start)


def was_interrupted(connection: Connection, name: str) -> bool:
    """Whether a sync or drop of this name was killed, or is under way."""
    return bool(connection.read("MATCH (s:BywaySync {name: $name}) RETURN 1", name=name))
