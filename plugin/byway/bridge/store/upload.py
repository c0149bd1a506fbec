"""Writes a generation beside the published one, and publishes it."""

import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from byway.bridge.connection.cypher import quoted
from byway.bridge.projection.fingerprint import Fingerprint
from byway.bridge.projection.reader import UNNUMBERED, Nodes, Reader
from byway.bridge.store.columns import PATTERNS, ROW_BYTES, ColumnRows
from byway.bridge.store.manifest import CHUNK_BYTES, Generation, Part
from byway.bridge.store.names import PropertyNames
from byway.bridge.store.writer import BATCH_BYTES, Writer
from byway.graph.arrays import Array
from byway.index.container import Container, checksum, stored_bytes, type_code

_MANY_NODES = 20_000


@dataclass(frozen=True)
class Built:
    """An index in memory, with what it was built from."""

    container: Container
    fingerprint: Fingerprint
    streaming: bool
    defaulted_count: int | None


class Upload:
    """It leaves alone all that the `published` generation reads, and writes only values that differ."""

    def __init__(self, writer: Writer, published: Generation | None) -> None:
        self._writer = writer
        self._names = PropertyNames.following(writer.name, published.names if published else None)
        self._keys_in_use = published.property_keys if published else set()
        self._numbered: Nodes | None = None

    @property
    def ordinal_sources(self) -> list[str]:
        """The properties that the nodes of `write` must have been read with."""
        return self._names.sources(self._names.ordinal)

    @contextmanager
    def numbering_meanwhile(self, reader: Reader, nodes: Nodes) -> Iterator[None]:
        """Has the plugin number many nodes for the first time while the block builds the index.

        A build may hold Python's lock for seconds, so the server must need no further word from us.
        """
        ids, ordinals = self._changed_ordinals(nodes)
        staged = nodes.numbered_by(self.ordinal_sources[:1]).ordinals != UNNUMBERED
        if (
            len(ids) < _MANY_NODES
            or not reader.has_plugin
            or self._names.ordinal in self._keys_in_use
            or staged.any()
        ):
            yield
            return
        with ThreadPoolExecutor(1) as pool:
            call = pool.submit(self._writer.number_on_server, self._names.ordinal, ids, ordinals)
            yield
        # After a failure, such as a limit on a transaction's time, `write` numbers them in small steps.
        self._numbered = None if call.exception() else nodes

    def write(self, reader: Reader, nodes: Nodes, built: Built) -> Generation:
        contents = built.container.contents
        generation = self._generation(reader, built)
        if nodes is not self._numbered:
            ids, ordinals = self._changed_ordinals(nodes)
            self._set(
                "node", self._names.ordinal, ids, ordinals.tolist(), np.zeros_like(ids), "Numbering nodes"
            )
        self._store_arrays(generation, {f"array/{name}": array for name, array in contents.arrays.items()})
        parts = dict(generation.parts)
        for kind, columns in (("node", contents.node_columns), ("edge", contents.edge_columns)):
            for name, column in columns.items():
                part, rows = f"{kind}/{name}", ColumnRows.of(kind, reader, nodes, contents.arrays)
                values, total = rows.encoded(generation.codec(part), column)
                sizes = np.fromiter(map(len, values), np.int64, len(values))
                self._set(kind, self._names.column(part), rows.ids, values, sizes, f"Storing {name}")
                parts[part] = parts[part]._replace(checksum=total)
        return replace(generation, parts=parts)

    def publish(self, generation: Generation) -> None:
        """The one transaction in which lookups change over."""
        query = "MERGE (i:BywayIndex {name: $name}) SET i = $properties"
        self._writer.write(query, properties=generation.properties)

    def _changed_ordinals(self, nodes: Nodes) -> tuple[Array, Array]:
        changed = nodes.numbered_by(self.ordinal_sources).ordinals != nodes.ordinals
        return nodes.ids[changed], nodes.ordinals[changed]

    def _generation(self, reader: Reader, built: Built) -> Generation:
        contents, manifest = built.container.contents, built.container.manifest
        parts = {
            **{f"array/{name}": array for name, array in contents.arrays.items()},
            **{f"node/{name}": column.values for name, column in contents.node_columns.items()},
            **{f"edge/{name}": column.values for name, column in contents.edge_columns.items()},
        }
        # A lookup in labels reads a few rows and no column's checksum, so each row must tell its build.
        build = f"{built.fingerprint.hash:x}-{checksum(manifest.model_dump_json().encode()):x}"
        return Generation(
            self._writer.name,
            uuid.uuid4().hex,
            reader.projection,
            built.streaming,
            manifest,
            built.fingerprint,
            self._names,
            {name: Part(type_code(values), len(values)) for name, values in parts.items()},
            build if contents.edge_columns else "any",
            built.defaulted_count,
        )

    def _set(self, kind: str, key: str, ids: Array, values: Sequence[Any], sizes: Array, title: str) -> None:
        """`PropertyNames` explains staging. A killed sync may have left a staged value on any row."""
        staged, main = (f"e.{quoted(source)}" for source in self._names.sources(key))
        change = (
            f"SET {staged} = value" if key in self._keys_in_use else f"SET {main} = value REMOVE {staged}"
        )
        query = f"""
            UNWIND range(0, size($ids) - 1) AS at MATCH {PATTERNS[kind]} WHERE id(e) = $ids[at]
            WITH e, $values[at] AS value WHERE coalesce(coalesce({staged}, {main}) <> value, true)
            {change}"""
        self._writer.in_batches(title, query, sizes + ROW_BYTES, ids=ids.tolist(), values=values)

    def _store_arrays(self, generation: Generation, arrays: dict[str, Array]) -> None:
        query = """
            UNWIND $chunks AS chunk MERGE (c:BywayChunk {id: chunk.id})
            SET c.index = $name, c.generation = $generation, c.data = chunk.data"""
        total = sum(len(generation.chunk_ids(part)) for part in arrays)
        batch: list[dict[str, Any]] = []
        with self._writer.progress.phase("Storing arrays", total) as advance:
            for part, array in arrays.items():
                codec, data = generation.codec(part), stored_bytes(array)
                for number, chunk in enumerate(generation.chunk_ids(part)):
                    piece = data[number * CHUNK_BYTES : (number + 1) * CHUNK_BYTES]
                    batch.append({"id": chunk, "data": codec.encode(piece, number)})
                    total -= 1
                    if not total or sum(len(row["data"]) for row in batch) >= BATCH_BYTES:
                        self._writer.write(query, chunks=batch, generation=generation.id)
                        advance(len(batch))
                        batch = []
