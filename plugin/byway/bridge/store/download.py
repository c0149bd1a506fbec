"""Reads a stored generation back, and checks every byte of it."""

from collections.abc import Iterator, Mapping

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.fingerprint import is_fresh
from byway.bridge.projection.scan import EdgeReader, GraphChangedError, Nodes
from byway.bridge.store.checksums import CHUNK_BYTES, Seal
from byway.bridge.store.columns import Owners
from byway.bridge.store.manifest import Generation
from byway.errors import BywayError, DamagedIndexError, StaleIndexError
from byway.graph import Keys
from byway.graph.arrays import Array
from byway.graph.keys import key_array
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
        part = self._generation.parts[f"array/{name}"]
        seal, dtype = Seal(self._generation, f"array/{name}"), dtype_of(part.type)
        numbers = range(-(-part.length * dtype.itemsize // CHUNK_BYTES))
        data = bytearray()
        for start in numbers[::_CHUNKS_PER_PAGE]:
            ids = {seal.chunk_id(number): number for number in numbers[start : start + _CHUNKS_PER_PAGE]}
            rows = self._connection.read(
                "MATCH (c:BywayChunk) WHERE c.id IN $ids RETURN c.id, c.data", ids=list(ids)
            )
            found = {row[0]: row[1] for row in rows}
            for chunk, number in ids.items():
                data += seal.open(found.get(chunk), f"the chunk {chunk}", number)
        return np.frombuffer(data, dtype)

    def __contains__(self, name: object) -> bool:
        return f"array/{name}" in self._generation.parts

    def __iter__(self) -> Iterator[str]:
        return (part.removeprefix("array/") for part in self._generation.parts_of("array"))

    def __len__(self) -> int:
        return len(self._generation.parts_of("array"))


def is_intact(connection: Connection, generation: Generation, progress: Progress) -> bool:
    """Whether every stored part of a fresh generation passes its checksum."""
    try:
        _read_container(connection, generation, None, progress)
    except (DamagedIndexError, GraphChangedError):
        return False
    return True


def download(
    connection: Connection, name: str, allow_stale: bool, progress: Progress
) -> tuple[Generation, Index]:
    """Starts again if a sync replaces the generation meanwhile."""
    generation = Generation.live(connection, name)
    while True:
        try:
            return generation, _download(connection, generation, allow_stale, progress)
        except BywayError:
            tried, generation = generation, Generation.live(connection, name)
            if generation.id == tried.id:
                raise


def stale(name: str, reason: str, allow_stale: bool) -> StaleIndexError:
    alternative = "" if allow_stale else ", or pass allow_stale=True"
    return StaleIndexError(f"The index {name!r} is stale: {reason}. Run `byway sync {name}`{alternative}.")


def _download(connection: Connection, generation: Generation, allow_stale: bool, progress: Progress) -> Index:
    name, count = generation.name, generation.manifest.node_count
    try:
        nodes = Nodes.read(connection, generation.projection, generation.ordinal_property, progress)
        if allow_stale:
            nodes = Nodes(*(column[nodes.ordinals >= 0] for column in vars(nodes).values()))
        if not nodes.are_numbered(count):
            erased = f"their property `{generation.ordinal_property}` was erased"
            raise stale(name, f"nodes were added or removed, or {erased}", allow_stale)
        if not allow_stale and not is_fresh(connection, generation, progress):
            raise stale(name, "relationships or their weights have changed", allow_stale)
        container = _read_container(connection, generation, nodes, progress)
    except GraphChangedError:
        raise stale(name, "the graph has changed", allow_stale) from None
    keys = Keys(key_array(nodes.by_ordinal(nodes.checked_keys(generation.projection))))
    return Index(IndexFile(container, keys))


def _read_container(
    connection: Connection, generation: Generation, nodes: Nodes | None, progress: Progress
) -> Container:
    with progress.phase("Reading the index"):
        arrays = dict(StoredArrays(connection, generation))
    columns: dict[str, dict[str, Column]] = {"node": {}, "edge": {}}
    for kind, found in columns.items():
        if parts := generation.parts_of(kind):
            projection, ordinal_property = generation.projection, generation.ordinal_property
            nodes = nodes or Nodes.read(connection, projection, ordinal_property, progress)
            if not nodes.are_numbered(generation.manifest.node_count):
                raise GraphChangedError
            reader = EdgeReader(connection, projection, nodes, ordinal_property)
            owners = Owners.of_nodes(nodes) if kind == "node" else Owners.of_edges(reader, arrays, progress)
            found.update(
                {part.removeprefix(f"{kind}/"): owners.read(connection, generation, part) for part in parts}
            )
    return Container.assemble(generation.manifest, arrays, columns["node"], columns["edge"])
