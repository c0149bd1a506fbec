"""Loads a `Graph` into Neo4j, whole or not at all.

The graph is written in batches under a label of Byway's own, and one transaction then gives every node
the user's label. Whatever carries the staging label at any other time is waste, and is deleted.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from byway.bridge.connection.cypher import checked_name, quoted
from byway.bridge.connection.transactions import Connection, ConnectionLostError
from byway.bridge.projection.definition import OWN_LABELS
from byway.bridge.projection.scan import pages
from byway.bridge.store.migrations import forget_if_unused, migrate
from byway.bridge.store.writer import _BATCH_BYTES, _ROW_BYTES, Writer, exclusive
from byway.errors import BywayError
from byway.graph.arrays import Array, Floats
from byway.index import Graph
from byway.progress import SILENT, Progress

_STAGED = "BywayImport"
_LOCK = "\0import"  # no index can have this name
_MAX_KEY_BYTES = 8000  # what a range index can hold


@dataclass(frozen=True)
class Names:
    """What the graph's parts are called in the database."""

    node_label: str = "Node"
    relationship_type: str = "LINK"
    key_property: str = "id"
    weight_property: str = "weight"

    def __post_init__(self) -> None:
        for what, name in vars(self).items():
            checked_name(name, f"The {what.replace('_', ' ')}")
        properties = (self.key_property, self.weight_property)
        if self.node_label in (*OWN_LABELS, _STAGED) or any(
            name.startswith("_byway:") for name in properties
        ):
            raise BywayError("Byway keeps its own labels, and properties named _byway:..., for itself.")


def import_graph(
    connection: Connection, graph: Graph, names: Names, progress: Progress, replace: bool = False
) -> None:
    """Refuses a label that nodes have already, unless `replace` allows deleting them. Imports take turns."""
    if graph._network.coordinates is not None and names.key_property in ("x", "y"):
        raise BywayError("The properties x and y hold the coordinates. Choose another --key-property.")
    sizes = _node_sizes(graph)
    _check_label(connection, names, replace)
    migrate(connection)
    with exclusive(connection, _LOCK, SILENT) as writer:
        writer.claim()
        try:
            _discard(writer, progress)
            ids = _stage_nodes(writer, graph, names, sizes, progress)
            _stage_edges(writer, graph, names, ids, progress)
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
            f"{_MAX_KEY_BYTES:,}."
        )
    return sizes + _ROW_BYTES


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


def _stage_nodes(writer: Writer, graph: Graph, names: Names, sizes: Array, progress: Progress) -> Array:
    """Returns the element id of each ordinal."""
    places = graph._network.coordinates
    placed = "" if places is None else ", x: $x[at], y: $y[at]"
    query = f"""
        UNWIND range(0, size($keys) - 1) AS at
        CREATE (n:{_STAGED} {{{quoted(names.key_property)}: $keys[at]{placed}}})
        RETURN collect(at), collect(elementId(n))"""
    ids = np.empty(graph.node_count, object)
    with progress.phase("Writing nodes", graph.node_count) as advance:
        for page in pages(sizes, _BATCH_BYTES):
            x, y = (None, None) if places is None else map(_nullable, places[page].T)
            [(order, created)] = writer._write(
                query, keys=graph._network.keys.values[page].tolist(), x=x, y=y
            )
            ids[page][order] = created
            advance(len(order))
    return ids


def _stage_edges(writer: Writer, graph: Graph, names: Names, ids: Array, progress: Progress) -> None:
    weights = graph._network.links.weights if graph.weighted else None
    weighed = "" if weights is None else f" {{{quoted(names.weight_property)}: $weights[at]}}"
    query = f"""
        UNWIND range(0, size($sources) - 1) AS at
        MATCH (a) WHERE elementId(a) = $sources[at]
        MATCH (b) WHERE elementId(b) = $targets[at]
        WITH at, a, b WHERE $staged IN labels(a) AND $staged IN labels(b)
        CREATE (a)-[:{quoted(names.relationship_type)}{weighed}]->(b)"""
    with progress.phase("Writing relationships", graph.edge_count) as advance:
        for page in pages(np.full(graph.edge_count, _ROW_BYTES), _BATCH_BYTES):
            writer._write(
                query,
                sources=ids[graph._network.links.sources[page]].tolist(),
                targets=ids[graph._network.links.targets[page]].tolist(),
                weights=None if weights is None else _nullable(weights[page]),
                staged=_STAGED,
            )
            advance(page.stop - page.start)


def _publish(writer: Writer, graph: Graph, names: Names, replace: bool, progress: Progress) -> None:
    """The nodes that are replaced take the staging label in the same transaction, and so become waste."""
    label = quoted(names.node_label)
    swap = f"""
        WITH COLLECT {{ MATCH (n:{_STAGED}) RETURN n }} AS staged,
             COLLECT {{ MATCH (n:{label}) RETURN n }} AS former,
             COUNT {{ (:{_STAGED})-->() }} AS edges
        WHERE size(staged) = $nodes AND edges = $edges AND ($replace OR size(former) = 0)
        FOREACH (n IN former | REMOVE n:{label} SET n:{_STAGED})
        FOREACH (n IN staged | REMOVE n:{_STAGED} SET n:{label})
        RETURN 1"""
    with progress.phase("Labelling nodes"):
        _check_label(writer.connection, names, replace)
        if not writer._write(swap, nodes=graph.node_count, edges=graph.edge_count, replace=replace):
            raise BywayError("Another client changed the nodes during the import, so nothing was imported.")


def _index_keys(connection: Connection, names: Names, progress: Progress) -> None:
    label, key = names.node_label, names.key_property
    with progress.phase("Indexing keys"):
        try:
            connection.write(f"CREATE INDEX IF NOT EXISTS FOR (n:{quoted(label)}) ON (n.{quoted(key)})")
        except BywayError as error:
            raise BywayError(f"The graph was imported, but its keys have no index. {error}") from None
        find = """SHOW INDEXES YIELD name, labelsOrTypes, properties
                  WHERE labelsOrTypes = [$label] AND properties = [$key] RETURN name"""
        for (name,) in connection.read(find, label=label, key=key):
            connection.read("CALL db.awaitIndex($name, 3600)", name=name)


def _discard(writer: Writer, progress: Progress) -> None:
    """Deletes every node with the staging label. Relationships go first, to bound each transaction."""
    [(count,)] = writer._write(f"MATCH (n:{_STAGED}) RETURN count(n)")  # waits for a write still in flight
    if not count:
        return
    with progress.phase("Clearing up"):
        for pattern, verb in ((f"(:{_STAGED})-[x]->()", "DELETE"), (f"(x:{_STAGED})", "DETACH DELETE")):
            query = f"MATCH {pattern} WITH x LIMIT $limit {verb} x RETURN count(*)"
            while writer._write(query, limit=_BATCH_BYTES // _ROW_BYTES)[0][0]:
                pass


def _tidy(writer: Writer, progress: Progress) -> None:
    _discard(writer, progress)
    writer.release()
    forget_if_unused(writer.connection)


def _nullable(values: Floats) -> list[Any]:
    """A null makes Neo4j leave the property out, where NaN would be stored."""
    listed: list[Any] = np.where(np.isnan(values), np.array(None), values).tolist()
    return listed
