"""The right to write under an index's name, and every write that is made with it."""

import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import neo4j
import numpy as np

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection, letting_go_on_failure
from byway.bridge.projection.scan import pages
from byway.bridge.store.checksums import CHUNK_BYTES, Seal
from byway.bridge.store.manifest import Generation, owner_kind
from byway.errors import BywayError
from byway.graph.arrays import Array
from byway.progress import Progress

# Transactions share the server's heap, so a batch is bounded in bytes, with a charge for each row.
_BATCH_BYTES = 4 << 20
_ROW_BYTES = 200
_CHUNKS_PER_BATCH = _BATCH_BYTES // CHUNK_BYTES
_IDS_PER_SCAN = 500_000

_PATTERNS = {"node": "(e)", "edge": "()-[e]->()"}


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

    def finds_leftovers(self) -> bool:
        return bool(self.connection.read("MATCH (s:BywaySync {name: $name}) RETURN 1", name=self.name))

    def claim(self) -> None:
        """Until this returns, a sync that has lost its lock may still change which generation is live."""
        self.connection.write(
            "MERGE (s:BywaySync {name: $name}) SET s.owner = $owner", name=self.name, owner=self._token
        )

    def settle(self) -> None:
        """Waits for any write of this writer that was interrupted, but may yet commit."""
        self._write("RETURN 1")

    def release(self) -> None:
        self.connection.write(
            """MATCH (s:BywaySync {name: $name}) SET s.writing = true REMOVE s.writing
               WITH s WHERE s.owner = $owner DETACH DELETE s""",
            name=self.name,
            owner=self._token,
        )

    def set_property(self, kind: str, key: str, ids: Array, values: Sequence[Any], title: str) -> None:
        """Sets one property on each "node" or "edge" of `ids`."""
        query = f"""
            UNWIND range(0, size($ids) - 1) AS at MATCH {_PATTERNS[kind]} WHERE elementId(e) = $ids[at]
            SET e.{quoted(key)} = $values[at]"""
        sizes = np.full(len(ids), _ROW_BYTES)
        if len(values) and isinstance(values[0], bytes):
            sizes += np.fromiter(map(len, values), np.int64, len(values))
        self._in_batches(title, query, sizes, ids=ids.tolist(), values=values)

    def store_arrays(self, generation: Generation, arrays: dict[str, memoryview]) -> None:
        query = """
            UNWIND $chunks AS chunk MERGE (c:BywayChunk {id: chunk.id})
            SET c.index = $name, c.generation = $generation, c.data = chunk.data"""
        places = [(part, at) for part, data in arrays.items() for at in range(-(-len(data) // CHUNK_BYTES))]
        with self.progress.phase("Storing arrays", len(places)) as advance:
            for start in range(0, len(places), _CHUNKS_PER_BATCH):
                chunks = []
                for part, at in places[start : start + _CHUNKS_PER_BATCH]:
                    seal, data = (
                        Seal(generation, part),
                        arrays[part][at * CHUNK_BYTES : (at + 1) * CHUNK_BYTES],
                    )
                    chunks.append({"id": seal.chunk_id(at), "data": seal.close(data, at)})
                self._write(query, chunks=chunks, name=self.name, generation=generation.id)
                advance(len(chunks))

    def publish(self, generation: Generation) -> None:
        query = "MERGE (i:BywayIndex {name: $name}) SET i = $properties"
        self._write(query, name=self.name, properties=generation.properties)

    def unpublish(self) -> None:
        self._write("MATCH (i:BywayIndex {name: $name}) DETACH DELETE i", name=self.name)

    def sweep(self, keep: Generation | None) -> None:
        """Removes every chunk and property under this name that `keep` does not use."""
        while self._write(
            """MATCH (c:BywayChunk {index: $name}) WHERE coalesce(c.generation <> $keep, true)
               WITH c LIMIT $limit DETACH DELETE c RETURN count(*)""",
            name=self.name,
            keep=keep and keep.id,
            limit=4 * _CHUNKS_PER_BATCH,
        )[0][0]:
            pass
        keys = self.connection.read("CALL db.propertyKeys() YIELD propertyKey RETURN collect(propertyKey)")[
            0
        ][0]
        for key in sorted(set(keys) - (keep.property_keys if keep else set())):
            if kind := owner_kind(self.name, key):
                self._remove_property(kind, key)

    def _remove_property(self, kind: str, key: str) -> None:
        """Looks everywhere, since an entity may have left the projection, or been given a copy."""
        find = f"""
            MATCH {_PATTERNS[kind]} WHERE e.{quoted(key)} IS NOT NULL WITH e LIMIT $limit
            RETURN collect(elementId(e)), collect(CASE WHEN e.{quoted(key)} IS :: INTEGER THEN 0
                                                       ELSE size([] + e.{quoted(key)}) END)"""
        remove = f"UNWIND $ids AS id MATCH {_PATTERNS[kind]} WHERE elementId(e) = id REMOVE e.{quoted(key)}"
        while True:
            ids, sizes = self.connection.read(find, limit=_IDS_PER_SCAN)[0]
            if ids:
                self._in_batches("Clearing old properties", remove, np.array(sizes) + _ROW_BYTES, ids=ids)
            if len(ids) < _IDS_PER_SCAN:
                return

    def _in_batches(self, title: str, query: str, sizes: Array, **columns: Sequence[Any]) -> None:
        with self.progress.phase(title, len(sizes)) as advance:
            for page in pages(sizes, _BATCH_BYTES):
                self._write(query, **{name: column[page] for name, column in columns.items()})
                advance(page.stop - page.start)

    def _write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        def fenced(transaction: neo4j.ManagedTransaction) -> list[neo4j.Record]:
            fence = "MATCH (s:BywaySync {name: $name}) SET s.writing = true REMOVE s.writing RETURN s.owner"
            if transaction.run(fence, name=self.name).value() != [self._token]:
                raise BywayError(
                    f"Another sync or drop of {self.name!r} has taken over, so this one stopped."
                )
            return list(transaction.run(query, parameters))

        return self.connection.transact(fenced)
