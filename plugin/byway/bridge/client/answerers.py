"""Who answers a question that is put in element ids: the plugin, or else a downloaded index."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import neo4j
import numpy as np
from pydantic.alias_generators import to_snake

from byway.bridge.store.errors import stale
from byway.bridge.store.manifest import Generation
from byway.errors import BywayError
from byway.graph import Key
from byway.graph.arrays import Floats
from byway.index import Answer, CriticalLink, Index, Outage, Route
from byway.index.answers import Edge

_CELLS_PER_CALL = 1_000_000


@dataclass(frozen=True)
class Call:
    """One question's transaction and failures."""

    transaction: neo4j.ManagedTransaction
    generation: Generation
    allow_stale: bool
    failed_relationships: list[str]
    failed_nodes: list[str]


@dataclass(frozen=True)
class Downloaded:
    """An index as it was at a `Connection.position`, and whether it matched the graph then."""

    position: frozenset[str]
    generation: Generation
    index: Index
    fresh: bool


class Answerer(Protocol):
    def distance(self, source: str, target: str) -> Answer: ...

    def route(self, source: str, target: str) -> Route: ...

    def matrix(self, sources: list[str], targets: list[str]) -> Floats: ...

    def critical(self, source: str, target: str) -> list[CriticalLink]: ...

    def keeps(self, relationship: str) -> bool: ...

    def describe(self, node: str) -> dict[str, Any]: ...


class PluginAnswerer:
    def __init__(self, call: Call) -> None:
        self._call = call
        self._projection = call.generation.projection

    def distance(self, source: str, target: str) -> Answer:
        query = "CALL byway.distance($name, $source, $target, $config) YIELD distance, lowerBound"
        distance, lower_bound = self._run(query, source=source, target=target)[0]
        return Answer(_or_infinity(distance), _or_infinity(lower_bound))

    def route(self, source: str, target: str) -> Route:
        return self._route(source, target)[0]

    def matrix(self, sources: list[str], targets: list[str]) -> Floats:
        query = """CALL byway.matrix($name, $sources, $targets, $config) YIELD distance
                   RETURN collect(coalesce(distance, Infinity))"""
        step = max(1, _CELLS_PER_CALL // max(1, len(targets)))
        blocks = [sources[start : start + step] for start in range(0, max(1, len(sources)), step)]
        cells = [np.array(self._run(query, sources=block, targets=targets)[0][0], float) for block in blocks]
        return np.concatenate(cells).reshape(len(sources), len(targets))

    def critical(self, source: str, target: str) -> list[CriticalLink]:
        query = """CALL byway.critical($name, $source, $target, $config) YIELD relationship, distance, detour
                   RETURN elementId(relationship), distance, detour"""
        rows = self._run(query, source=source, target=target)
        route, relationships = self._route(source, target)
        edges = dict(zip(relationships, route.edges, strict=True))
        if edges.keys() != {row[0] for row in rows}:
            raise stale(self._call.generation.name, "the graph changed during the lookup", True)
        return [CriticalLink(edges[row[0]], _or_infinity(row[1]), _or_infinity(row[2])) for row in rows]

    def keeps(self, relationship: str) -> bool:
        query = "RETURN byway.keeps($name, $id, {allowStale: $config.allowStale})"
        return bool(self._run(query, id=relationship)[0][0])

    def describe(self, node: str) -> dict[str, Any]:
        query = "RETURN byway.describe($name, $id, {allowStale: $config.allowStale})"
        if (description := self._run(query, id=node)[0][0]) is None:
            raise _outside(node, self._call.generation)
        return dict(_in_snake_case(description))

    def _route(self, source: str, target: str) -> tuple[Route, list[str]]:
        query = f"""
            CALL byway.route($name, $source, $target, $config) YIELD distance, path
            RETURN distance, [n IN nodes(path) | {self._projection.key_of("n")}],
                   [r IN relationships(path) | toFloat({self._projection.weight_of("r")})],
                   [r IN relationships(path) | elementId(r)]"""
        distance, nodes, weights, relationships = self._run(query, source=source, target=target)[0]
        if distance is None:
            return Route(math.inf, [], []), []
        return Route(distance, nodes, list(zip(nodes, nodes[1:], weights, strict=False))), relationships

    def _run(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        call = self._call
        config = {
            "failedRelationships": call.failed_relationships,
            "failedNodes": call.failed_nodes,
            "allowStale": call.allow_stale,
        }
        return list(call.transaction.run(query, parameters, name=call.generation.name, config=config))


class DownloadAnswerer:
    """Reads the arguments' ordinals from the database, and asks the downloaded index."""

    def __init__(self, call: Call, downloaded: Downloaded) -> None:
        if call.failed_relationships and not downloaded.fresh:
            reason = "without the plugin, a failed relationship cannot be told from a changed one"
            raise stale(call.generation.name, reason, True)
        self._call = call
        self._index = downloaded.index
        self._projection = call.generation.projection
        self._ordinal = call.generation.ordinal_of

    def distance(self, source: str, target: str) -> Answer:
        return self._outage().distance(*self._keys([source, target]))

    def route(self, source: str, target: str) -> Route:
        return self._outage().route(*self._keys([source, target]))

    def matrix(self, sources: list[str], targets: list[str]) -> Floats:
        return self._outage().matrix(self._keys(sources), self._keys(targets))

    def critical(self, source: str, target: str) -> list[CriticalLink]:
        return self._outage().critical(*self._keys([source, target]))

    def keeps(self, relationship: str) -> bool:
        return any(self._index.keeps(*edge) for edge in self._edges([relationship]))

    def describe(self, node: str) -> dict[str, Any]:
        return self._index.describe(*self._keys([node]))

    def _outage(self) -> Outage:
        nodes = [key for key in self._keys_if_inside(self._call.failed_nodes) if key is not None]
        return self._index.without(self._edges(self._call.failed_relationships), nodes)

    def _keys(self, ids: list[str]) -> list[Key]:
        keys = self._keys_if_inside(ids)
        if None in keys:
            raise _outside(ids[keys.index(None)], self._call.generation)
        return [key for key in keys if key is not None]

    def _keys_if_inside(self, ids: list[str]) -> list[Key | None]:
        rows = self._rows("(e)", f"{self._projection.holds('e')}, {self._ordinal('e')}", ids)
        return [self._key(ordinal) if inside else None for inside, ordinal in rows]

    def _edges(self, ids: list[str]) -> list[Edge]:
        projection = self._projection
        typed = f"e{projection.types}" if projection.types else "true"
        columns = f"""{typed} AND {projection.holds("a")} AND {projection.holds("b")},
                      {self._ordinal("a")}, {self._ordinal("b")}, {projection.weight_of("e")}"""
        rows = self._rows("(a)-[e]->(b)", columns, ids)
        return [(self._key(tail), self._key(head), weight) for inside, tail, head, weight in rows if inside]

    def _rows(self, pattern: str, columns: str, ids: list[str]) -> list[list[Any]]:
        query = f"UNWIND $ids AS id MATCH {pattern} WHERE elementId(e) = id RETURN id, [{columns}]"
        found = {row[0]: row[1] for row in self._call.transaction.run(query, ids=ids)} if ids else {}
        if missing := set(ids) - found.keys():
            raise BywayError(
                f"No {'node' if pattern == '(e)' else 'relationship'} has the element id {min(missing)!r}."
            )
        return [found[one] for one in ids]

    def _key(self, ordinal: Any) -> Key:
        if type(ordinal) is not int or not 0 <= ordinal < self._index.node_count:
            raise stale(self._call.generation.name, "a node is new, or has lost its ordinal", True)
        return self._index._keys[ordinal]


def _outside(node: str, generation: Generation) -> BywayError:
    return BywayError(f"Node {node} is not in the index {generation.name!r}.")


def _or_infinity(value: float | None) -> float:
    return math.inf if value is None else value


def _in_snake_case(value: Any) -> Any:
    if isinstance(value, dict):
        return {to_snake(name): _in_snake_case(item) for name, item in value.items()}
    return list(map(_in_snake_case, value)) if isinstance(value, list) else value
