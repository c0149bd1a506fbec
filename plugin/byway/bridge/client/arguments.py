"""From the keys, tuples and entities that users pass to the element ids of this moment."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import neo4j.graph

from byway.bridge.connection.opening import is_py2neo
from byway.bridge.projection.definition import Projection
from byway.errors import BywayError
from byway.graph.keys import key_array, listed
from byway.index.failures import edge_weight, no_such_edge


class Arguments:
    """Resolves within one read transaction, since Neo4j promises an element id no longer than that."""

    def __init__(self, transaction: neo4j.ManagedTransaction, projection: Projection) -> None:
        self._transaction = transaction
        self._projection = projection

    def nodes(self, items: Sequence[Any]) -> list[str]:
        """Each item is a key, or a node of either driver."""
        ids = [self._entity_id(item, "Node") for item in items]
        self._confirm_nodes([(item, found) for item, found in zip(items, ids, strict=True) if found])
        keys = key_array([item for item, found in zip(items, ids, strict=True) if found is None]).tolist()
        if not keys:
            return [found for found in ids if found]
        projection = self._projection
        query = f"""
            MATCH (n) WHERE {projection.holds("n")} AND {projection.key_of("n")} IN $keys
            RETURN {projection.key_of("n")}, collect(elementId(n))"""
        matches = {row[0]: row[1] for row in self._transaction.run(query, keys=list(set(keys)))}
        for key in keys:
            if key not in matches:
                hint = (
                    "" if projection.key else " The index has no `key`, so pass nodes or their element ids."
                )
                raise BywayError(f"The graph has no node {key!r}.{hint}")
            if len(matches[key]) > 1:
                raise BywayError(
                    f"{len(matches[key])} nodes have {projection.key} = {key!r}, but a key must be unique."
                )
        by_key = (matches[key][0] for key in keys)
        return [found or next(by_key) for found in ids]

    def relationships(self, items: Sequence[Any]) -> list[str]:
        """Each item is a relationship of either driver, an element id, (u, v) or (u, v, weight)."""
        named: set[str] = set()
        edges, entities = [], []
        for item in items:
            if isinstance(item, str):
                named.add(item)
            elif found := self._entity_id(item, "Relationship"):
                named.add(found)
                entities.append((item, found))
            else:
                edges.append((item, edge_weight(item)))
        self._confirm_relationships(entities)
        ends = self.nodes([end for edge, _ in edges for end in edge[:2]])
        pairs = [
            (u, v) if self._projection.directed or u <= v else (v, u)
            for u, v in zip(ends[::2], ends[1::2], strict=True)
        ]
        between = self._between(set(pairs))
        wanted: Counter[tuple[str, ...]] = Counter()
        for (edge, weight), pair in zip(edges, pairs, strict=True):
            copies = tuple(found for found, cost in between[pair] if math.isnan(weight) or cost == weight)
            if not copies:
                raise no_such_edge(edge[0], edge[1], weight)
            wanted[copies] += len(copies) if math.isnan(weight) else 1
        for copies, count in wanted.items():
            named.update([found for found in copies if found not in named][:count])
        return sorted(named)

    def _between(self, pairs: set[tuple[str, str]]) -> dict[tuple[str, str], list[tuple[str, Any]]]:
        between = defaultdict(list)
        if pairs:
            projection = self._projection
            arrow = f"-[r{projection.types}]{'->' if projection.directed else '-'}"
            query = f"""
                UNWIND $pairs AS pair
                MATCH (a) WHERE elementId(a) = pair[0] MATCH (b) WHERE elementId(b) = pair[1]
                CALL (a, b) {{ MATCH (a){arrow}(b) RETURN r }}
                RETURN DISTINCT pair, elementId(r) AS id, toFloatOrNull({projection.weight_of("r")})
                ORDER BY id"""
            for pair, found, weight in self._transaction.run(query, pairs=list(map(list, pairs))):
                between[pair[0], pair[1]].append((found, weight))
        return between

    def _confirm_nodes(self, entities: list[tuple[Any, str]]) -> None:
        if key := self._projection.key:
            known = [(found, [node[key]]) for node, found in entities if node.get(key) is not None]
            self._confirm("(e)", self._projection.key_of("e"), known, "node")

    def _confirm_relationships(self, entities: list[tuple[Any, str]]) -> None:
        known = [
            (found, [type(link).__name__, *(self._entity_id(end, "Node") for end in link.nodes)])
            for link, found in entities
        ]
        self._confirm("(a)-[e]->(b)", "type(e), elementId(a), elementId(b)", known, "relationship")

    def _confirm(self, pattern: str, marks: str, known: list[tuple[str, list[Any]]], noun: str) -> None:
        """An entity comes from an earlier transaction, and its id may have gone to another since."""
        query = f"UNWIND $ids AS id MATCH {pattern} WHERE elementId(e) = id RETURN id, [{marks}]"
        rows = self._transaction.run(query, ids=[found for found, _ in known]) if known else ()
        now = {row[0]: row[1] for row in rows}
        for found, marked in known:
            if now.get(found) != marked:
                raise BywayError(
                    f"The {noun} {marked[0]!r} no longer has the element id {found!r}. Neo4j reuses the ids "
                    "of deleted entities, so fetch it again."
                )

    def _entity_id(self, item: Any, kind: str) -> str | None:
        if isinstance(item, getattr(neo4j.graph, kind)):
            return str(item.element_id)
        if not is_py2neo(item, kind):
            return None
        # py2neo knows only the numeric id.
        query = f"MATCH {'(e)' if kind == 'Node' else '()-[e]->()'} WHERE id(e) = $id RETURN elementId(e)"
        for row in self._transaction.run(query, id=item.identity):
            return str(row[0])
        raise BywayError(f"This py2neo {kind.lower()} is not in the database: {item!r}.")


def present(items: Any, what: str) -> list[Any]:
    """A failure list without its Nones."""
    if isinstance(items, neo4j.graph.Entity) or is_py2neo(items, "Entity"):
        raise BywayError(f"Expected a list of {what}, not one {type(items).__name__}.")
    return [] if items is None else [item for item in listed(items, what) if item is not None]
