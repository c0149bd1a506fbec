"""Loads a `Graph` into Neo4j, whole or not at all.

The graph is written in batches under a label of Byway's own, and one transaction then gives every node
the user's label. Whatever carries the staging label at any other time is waste, and is deleted.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection, ConnectionLostError
from byway.bridge.projection.scan import pages
from byway.bridge.store.columns import ROW_BYTES
from byway.bridge.store.migrations import apply_migrations, forget_if_unused
from byway.bridge.store.writer import BATCH_BYTES, Writer, exclusive
from byway.bridge.sync.mapping import STAGED, Mapping, Names
from byway.errors import BywayError, Code
from byway.graph.arrays import Array
from byway.index import Graph
from byway.progress import SILENT, Progress

_LOCK = "\0import"  # no index can have this name
_MAX_KEY_BYTES = 8000  # what a range index can hold
_VALUE_BYTES = 40


def import_graph(
    connection: Connection, graph: Graph, names: Names, progress: Progress, replace: bool = False
) -> None:
    """Refuses a label that nodes have already, unless `replace` allows deleting them. Imports take turns."""
    mapping = Mapping.of(graph._network, names)
    sizes = _node_sizes(graph)
    _check_label(connection, names, replace)
    apply_migrations(connection)
    with exclusive(connection, _LOCK, SILENT) as writer:
        writer.claim()
        try:
            _discard(writer, progress)
            ids = _stage_nodes(writer, mapping, sizes, progress)
            _stage_links(writer, mapping, names, ids, progress)
            _publish(writer, graph, names, replace, progress)
        except ConnectionLostError as error:
            raise ConnectionLostError(f"{error} The next import clears what this one left.") from None
        except BaseException:
            with suppress(ConnectionLostError):
                _tidy(writer, progress)
            raise
        _index_keys(connection, names, progress)
        _tidy(writer, progress)


def _node_sizes(graph: Graph) -> Array:
    """What each node adds to a batch. Refuses a key that is too long to index."""
    keys = graph._network.keys.values.tolist()
    sizes = np.fromiter((len(key.encode()) if isinstance(key, str) else 0 for key in keys), np.int64)
    if (size := sizes.max(initial=0)) > _MAX_KEY_BYTES:
        raise BywayError(
            f"The key {keys[sizes.argmax()][:30]!r}... has {size:,} bytes, and Neo4j indexes at most "
            f"{_MAX_KEY_BYTES:,}.",
            code=Code.TOO_LARGE,
        )
    return sizes + ROW_BYTES


def _check_label(connection: Connection, names: Names, replace: bool) -> None:
    label = quoted(names.node_label)
    [(count,)] = connection.read(f"MATCH (n:{label}) RETURN count(n)")
    if count and not replace:
        raise BywayError(
            f"The label {names.node_label!r} is on {count:,} of the database's nodes already, so nothing was "
            "imported. Choose another --node-label, or pass --replace to delete them."
        )
    entangled = f"""
        MATCH (n:{label})
        WHERE size(labels(n)) > 1 OR EXISTS {{ (n)-[r]-(m) WHERE type(r) <> $type OR NOT m:{label} }}
        RETURN 1 LIMIT 1"""
    if count and connection.read(entangled, type=names.relationship_type):
        raise BywayError(
            f"Nodes labelled {names.node_label!r} have other labels, or relationships besides "
            f"{names.relationship_type!r} among themselves, which --replace would destroy. Delete them "
            "yourself, or choose another --node-label."
        )


def _stage_nodes(writer: Writer, mapping: Mapping, sizes: Array, progress: Progress) -> Array:
    """Returns the element id of each ordinal."""
    query = f"""
        UNWIND range(0, size($columns[0]) - 1) AS at
        CREATE (n:{STAGED} {_property_map(mapping.node_properties)})
        RETURN collect(at), collect(elementId(n))"""
    ids = np.empty(len(sizes), object)
    with progress.phase("Writing nodes", len(sizes)) as advance:
        for page in pages(sizes, BATCH_BYTES):
            [(order, created)] = writer.write(query, columns=_columns(mapping.node_properties, page))
            ids[page][order] = created
            advance(len(order))
    return ids


def _stage_links(writer: Writer, mapping: Mapping, names: Names, ids: Array, progress: Progress) -> None:
    links, properties = mapping.links, mapping.link_properties
    query = f"""
        UNWIND range(0, size($sources) - 1) AS at
        MATCH (a) WHERE elementId(a) = $sources[at]
        MATCH (b) WHERE elementId(b) = $targets[at]
        WITH at, a, b WHERE $staged IN labels(a) AND $staged IN labels(b)
        CREATE (a)-[:{quoted(names.relationship_type)} {_property_map(properties)}]->(b)"""
    sizes = np.full(len(links), ROW_BYTES + _VALUE_BYTES * max(0, len(properties) - 1))
    for column in properties.values():
        if column.dtype == object:
            sizes += np.fromiter(map(len, map(str, column)), np.int64, len(column))
    with progress.phase("Writing relationships", len(links)) as advance:
        for page in pages(sizes, BATCH_BYTES):
            writer.write(
                query,
                sources=ids[links.sources[page]].tolist(),
                targets=ids[links.targets[page]].tolist(),
                columns=_columns(properties, page),
                staged=STAGED,
            )
            advance(page.stop - page.start)


def _property_map(properties: dict[str, Array]) -> str:
    return (
        "{"
        + ", ".join(f"{quoted(name)}: $columns[{place}][at]" for place, name in enumerate(properties))
        + "}"
    )


def _columns(properties: dict[str, Array], page: slice) -> list[list[Any]]:
    """A null makes Neo4j leave the property out, where NaN would be stored."""
    parts = (column[page] for column in properties.values())
    return [
        (np.where(np.isnan(part), np.array(None), part) if part.dtype == float else part).tolist()
        for part in parts
    ]


def _publish(writer: Writer, graph: Graph, names: Names, replace: bool, progress: Progress) -> None:
    """The nodes that are replaced take the staging label in the same transaction, and so become waste."""
    label = quoted(names.node_label)
    swap = f"""
        WITH COLLECT {{ MATCH (n:{STAGED}) RETURN n }} AS staged,
             COLLECT {{ MATCH (n:{label}) RETURN n }} AS former,
             COUNT {{ (:{STAGED})-->() }} AS edges
        WHERE size(staged) = $nodes AND edges = $edges AND ($replace OR size(former) = 0)
        FOREACH (n IN former | REMOVE n:{label} SET n:{STAGED})
        FOREACH (n IN staged | REMOVE n:{STAGED} SET n:{label})
        RETURN 1"""
    with progress.phase("Labelling nodes"):
        _check_label(writer.connection, names, replace)
        if not writer.write(swap, nodes=graph.node_count, edges=len(graph._network.links), replace=replace):
            raise BywayError(
                "Another client changed the nodes during the import, so nothing was imported.",
                code=Code.DATABASE_ERROR,
            )


def _index_keys(connection: Connection, names: Names, progress: Progress) -> None:
    label, key = names.node_label, names.key_property
    with progress.phase("Indexing keys"):
        try:
            connection.write(f"CREATE INDEX IF NOT EXISTS FOR (n:{quoted(label)}) ON (n.{quoted(key)})")
        except BywayError as error:
            raise BywayError(
                f"The graph was imported, but its keys have no index. {error}", code=error.code
            ) from None
        find = """SHOW INDEXES YIELD name, labelsOrTypes, properties
                  WHERE labelsOrTypes = [$label] AND properties = [$key] RETURN name"""
        for (name,) in connection.read(find, label=label, key=key):
            connection.read("CALL db.awaitIndex($name, 3600)", name=name)


def _discard(writer: Writer, progress: Progress) -> None:
    """Deletes every node with the staging label. Relationships go first, to bound each transaction."""
    [(count,)] = writer.write(f"MATCH (n:{STAGED}) RETURN count(n)")  # waits for a write still in flight
    if not count:
        return
    with progress.phase("Clearing up"):
        for pattern, verb in ((f"(:{STAGED})-[x]->()", "DELETE"), (f"(x:{STAGED})", "DETACH DELETE")):
            query = f"MATCH {pattern} WITH x LIMIT $limit {verb} x RETURN count(*)"
            while writer.write(query, limit=BATCH_BYTES // ROW_BYTES)[0][0]:
                pass


def _tidy(writer: Writer, progress: Progress) -> None:
    _discard(writer, progress)
    writer.release()
    forget_if_unused(writer.connection)
