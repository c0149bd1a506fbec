"""Whether a snapshot still matches its graph."""

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.fingerprint import Fingerprint
from byway.bridge.projection.reader import Reader
from byway.bridge.projection.scan import GraphChangedError
from byway.bridge.store.manifest import Generation
from byway.progress import SILENT, Progress

_CHECKING = "Checking the graph"


def is_fresh(connection: Connection, generation: Generation, progress: Progress) -> bool:
    """Whether the nodes hold each ordinal once, and the graph has the fingerprint."""
    reader, count = Reader(connection, generation.projection, progress), generation.manifest.node_count
    if reader.has_plugin:
        with progress.phase(_CHECKING):
            [(numbered, *found)] = connection.read(
                "CALL byway.internal.fingerprint($projection, $sources, $count) "
                "YIELD numbered, relationshipCount, fingerprint",
                projection=generation.projection.properties,
                sources=generation.ordinal_sources,
                count=count,
            )
        return bool(numbered) and Fingerprint(*found) == generation.fingerprint
    try:
        nodes = reader.nodes(*generation.ordinal_sources).numbered_by(generation.ordinal_sources)
        if not nodes.are_numbered(count):
            return False
        fingerprint = Fingerprint().with_terminals(nodes.terminals)
        for page in reader.pages(nodes, _CHECKING):
            fingerprint = fingerprint.with_relationships(page)
    except GraphChangedError:
        return False
    return fingerprint == generation.fingerprint


def problem(connection: Connection, generation: Generation) -> str | None:
    """Why the snapshot needs a sync, as far as that shows without reading its data."""
    ids = [chunk for part in generation.parts_of("array") for chunk in generation.chunk_ids(part)]
    query = "UNWIND $ids AS id WITH id WHERE NOT EXISTS { (:BywayChunk {id: id}) } RETURN id LIMIT 1"
    if missing := connection.read(query, ids=ids):
        return f"the chunk {missing[0][0]} is missing"
    return None if is_fresh(connection, generation, SILENT) else "the graph has changed"
