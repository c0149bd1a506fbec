"""Reads a stored generation back, and checks every byte of it."""

from collections.abc import Iterator, Mapping

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.reader import Nodes, Reader
from byway.bridge.projection.scan import GraphChangedError
from byway.bridge.store.columns import ColumnRows
from byway.bridge.store.errors import damaged, stale
from byway.bridge.store.freshness import is_fresh
from byway.bridge.store.manifest import Generation
from byway.errors import BywayError, DamagedIndexError
from byway.graph.arrays import Array
from byway.index import Index
from byway.index.container import Container, dtype_of
from byway.index.file import IndexFile
from byway.methods.contents import Column
from byway.progress import Progress

_CHUNKS_PER_PAGE = 8


class StoredArrays(Mapping[str, Array]):
    """A generation's arrays. Each is fetched when it is read, and takes memory only as its chunks arrive."""

    def __init__(self, connection: Connection, generation: Generation) -> None:
        self._connection = connection
        self._generation = generation

    def __getitem__(self, name: str) -> Array:
        generation, part = self._generation, f"array/{name}"
        codec, ids, data = generation.codec(part), generation.chunk_ids(part), bytearray()
        for start in range(0, len(ids), _CHUNKS_PER_PAGE):
            page = ids[start : start + _CHUNKS_PER_PAGE]
            rows = self._connection.read(
                "MATCH (c:BywayChunk) WHERE c.id IN $ids RETURN c.id, c.data", ids=page
            )
            found = {row[0]: row[1] for row in rows}
            for number, chunk in enumerate(page, start):
                if (piece := codec.decode(found.get(chunk), number)) is None:
                    fault = "is missing" if found.get(chunk) is None else "fails its checksum"
                    raise damaged(generation.name, f"the chunk {chunk} {fault}")
                data += piece
        return np.frombuffer(data, dtype_of(generation.parts[part].type))

    def __contains__(self, name: object) -> bool:
        return f"array/{name}" in self._generation.parts

    def __iter__(self) -> Iterator[str]:
        return (part.removeprefix("array/") for part in self._generation.parts_of("array"))

    def __len__(self) -> int:
        return len(self._generation.parts_of("array"))


def is_intact(connection: Connection, generation: Generation, progress: Progress) -> bool:
    """Whether every stored part of a fresh generation passes its checksum."""
    try:
        read_container(Reader(connection, generation.projection, progress), generation)
    except (DamagedIndexError, GraphChangedError):
        return False
    return True


def download(
    connection: Connection, name: str, allow_stale: bool, progress: Progress
) -> tuple[Generation, Index]:
    """Starts again if a sync replaces the generation meanwhile, since that may renumber nodes."""
    generation = Generation.published(connection, name)
    while True:
        try:
            outcome: Index | BywayError = _download(connection, generation, allow_stale, progress)
        except BywayError as error:
            outcome = error
        tried, generation = generation, Generation.published(connection, name)
        if generation.id == tried.id:
            if isinstance(outcome, BywayError):
                raise outcome
            return generation, outcome


def indexed_nodes(reader: Reader, generation: Generation, *properties: str) -> Nodes:
    """The nodes that hold the generation's ordinals. Raises `GraphChangedError` unless each is held once."""
    sources, count = generation.ordinal_sources, generation.manifest.node_count
    nodes = reader.nodes(*sources, *properties).numbered_by(sources).below(count)
    if not nodes.are_numbered(count):
        raise GraphChangedError
    return nodes


def read_container(reader: Reader, generation: Generation, nodes: Nodes | None = None) -> Container:
    with reader.progress.phase("Reading the index"):
        arrays = dict(StoredArrays(reader.connection, generation))
    columns: dict[str, dict[str, Column]] = {"node": {}, "edge": {}}
    for kind, found in columns.items():
        if parts := generation.parts_of(kind):
            nodes = nodes or indexed_nodes(reader, generation)
            rows = ColumnRows.of(kind, reader, nodes, arrays)
            for part in parts:
                found[part.removeprefix(f"{kind}/")] = rows.read(reader.connection, generation, part)
    return Container.assemble(generation.manifest, arrays, columns["node"], columns["edge"])


def _download(connection: Connection, generation: Generation, allow_stale: bool, progress: Progress) -> Index:
    """Keys are read from the nodes that hold the ordinals now, so a renamed node goes by its new key."""
    reader = Reader(connection, generation.projection, progress)
    reason = f"nodes were added or removed, or their property `{generation.names.ordinal}` was erased"
    try:
        nodes = indexed_nodes(reader, generation)
        reason = "nodes, relationships or their properties have changed"
        if not allow_stale and not is_fresh(connection, generation, progress):
            raise GraphChangedError
        return Index(IndexFile(read_container(reader, generation, nodes), reader.keys(nodes)))
    except GraphChangedError:
        raise stale(generation.name, reason, allow_stale) from None
