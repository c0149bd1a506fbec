"""A driver's nodes and relationships, which come from earlier transactions, as they are now."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import neo4j.graph

from byway.bridge.connection.opening import is_py2neo
from byway.bridge.projection.definition import Projection, whole
from byway.errors import BywayError, Code
from byway.index.changes import Changes
from byway.index.failures import edge_weight

Read = Callable[..., list[neo4j.Record]]
"""Runs a statement, with keywords for its parameters."""


@dataclass(frozen=True)
class NodeId:
    element_id: str


@dataclass(frozen=True)
class RelationshipId:
    element_id: str


def is_entity(item: Any) -> bool:
    return type(item) not in (int, str, tuple) and (
        isinstance(item, neo4j.graph.Entity) or is_py2neo(item, "Entity")
    )


def refuse_lone_entity(items: Any, what: str) -> None:
    """An entity can be iterated, and would give the names of its properties."""
    if is_entity(items):
        raise BywayError(f"Expected a list of {what}, not one {type(items).__name__}.")


def named_in(changes: Changes) -> Iterator[Any]:
    """Everything in the changes that may be an entity."""
    yield from changes.failed_nodes
    for link in (*changes.failed_edges, *(link for link, _ in changes.new_weights), *changes.added_edges):
        yield from link[:2] if _has_ends(link) else [link]


class Entities:
    """Checks entities against the graph, since Neo4j gives the id of a deleted one to another."""

    def __init__(self, read: Read, projection: Projection, items: Iterable[Any]) -> None:
        self._read = read
        self._ids: dict[int, NodeId | RelationshipId] = {}
        nodes, relationships = [], []
        for item in filter(is_entity, items):
            found = self._element_id(item)
            if _is_node(item):
                self._ids[id(item)] = NodeId(found)
                if projection.key and item.get(projection.key) is not None:
                    nodes.append((found, [whole(item[projection.key])]))
            else:
                self._ids[id(item)] = RelationshipId(found)
                relationships.append((found, [type(item).__name__, *map(self._element_id, item.nodes)]))
        self._confirm("(e)", projection.key_of("e"), nodes, "node", Code.UNKNOWN_NODE)
        marks = "type(e), elementId(a), elementId(b)"
        self._confirm("(a)-[e]->(b)", marks, relationships, "relationship", Code.UNKNOWN_LINK)

    def nodes(self, items: Sequence[Any]) -> Sequence[Any]:
        """With a `NodeId` for each entity."""
        return list(map(self._node, items)) if self._ids else items

    def changes(self, changes: Changes) -> Changes:
        """With a `NodeId` or a `RelationshipId` for each entity, and for a failed edge's element id."""
        edges = [RelationshipId(edge) if isinstance(edge, str) else edge for edge in changes.failed_edges]
        return replace(
            changes,
            failed_edges=[self._link(edge, must_be_edge=True) for edge in edges],
            failed_nodes=list(self.nodes(changes.failed_nodes)),
            new_weights=[(self._link(link), weight) for link, weight in changes.new_weights],
            added_edges=[(self._node(u), self._node(v), weight) for u, v, weight in changes.added_edges],
        )

    def _node(self, item: Any) -> Any:
        found = self._ids.get(id(item), item)
        if isinstance(found, RelationshipId):
            raise BywayError("Expected a node or its key, not a relationship.")
        return found

    def _link(self, item: Any, must_be_edge: bool = False) -> Any:
        found = self._ids.get(id(item), item)
        if isinstance(found, NodeId):
            raise BywayError("Expected a relationship or the ends of a link, not one node.")
        if isinstance(found, RelationshipId) or not (must_be_edge or _has_ends(item)):
            return found
        weight = edge_weight(item)
        return (self._node(item[0]), self._node(item[1]), weight)[: len(item)]

    def _confirm(
        self, pattern: str, marks: str, known: list[tuple[str, list[Any]]], noun: str, code: Code
    ) -> None:
        query = f"UNWIND $ids AS id MATCH {pattern} WHERE elementId(e) = id RETURN id, [{marks}]"
        rows = self._read(query, ids=[found for found, _ in known]) if known else ()
        now = {row[0]: row[1] for row in rows}
        for found, marked in known:
            if now.get(found) != marked:
                raise BywayError(
                    f"The {noun} {marked[0]!r} no longer has the element id {found!r}. Neo4j reuses the ids "
                    "of deleted entities, so fetch it again.",
                    code=code,
                )

    def _element_id(self, item: Any) -> str:
        if isinstance(item, neo4j.graph.Entity):
            return str(item.element_id)
        # py2neo knows only the numeric id.
        query = f"MATCH {'(e)' if _is_node(item) else '()-[e]->()'} WHERE id(e) = $id RETURN elementId(e)"
        for row in self._read(query, id=item.identity):
            return str(row[0])
        raise BywayError(
            f"This py2neo entity is not in the database: {item!r}.",
            code=Code.UNKNOWN_NODE if _is_node(item) else Code.UNKNOWN_LINK,
        )


def _is_node(item: Any) -> bool:
    return isinstance(item, neo4j.graph.Node) or is_py2neo(item, "Node")


def _has_ends(link: Any) -> bool:
    return isinstance(link, tuple | list)
