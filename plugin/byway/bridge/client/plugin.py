"""Questions that the plugin answers, each in one statement. `ClientCalls` in Java is the other end."""

import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from pydantic.alias_generators import to_snake

from byway.bridge.client.area import Touched
from byway.bridge.client.entities import NodeId, Read, RelationshipId
from byway.bridge.live.definition import Published
from byway.errors import BywayError, Code
from byway.graph import Key
from byway.graph.arrays import Floats
from byway.graph.columns import link_id
from byway.graph.keys import key_array, plain_key
from byway.index.answers import Affected, Answer, CriticalLink, Reach, Route
from byway.index.changes import Changes

MAX_CELLS = 4_000_000
"""The largest matrix that the plugin gives."""


class IndexReplacedError(Exception):
    """The index names its nodes otherwise than the question assumed."""


class PluginOutage:
    """The questions of an `Outage`, for one use. A node is a key or a `NodeId`."""

    def __init__(
        self, read: Read, generation: Published, allow_stale: bool, changes: Changes, area: Touched
    ) -> None:
        self._read = read
        self._name = generation.name
        self._projection = generation.projection
        self._keys: set[Key] = set()
        self.generation_id: str | None = generation.id
        """That of the index which answered."""

        added = [edge[:2] if math.isnan(edge[2]) else edge for edge in changes.added_edges]
        self._config: dict[str, Any] = {
            "allowStale": allow_stale,
            "failedRelationships": list(map(self._link, changes.failed_edges)),
            "failedNodes": [*self._nodes(changes.failed_nodes), *({"node": one} for one in area.nodes)],
            "failedLinks": list(map(_checked_id, changes.failed_links)),
            "touchedRelationships": [{"relationship": one} for one in area.relationships],
            "newWeights": [[self._link(link), weight] for link, weight in changes.new_weights],
            "addedRelationships": list(map(self._link, added)),
        }

    def distance(self, source: Any, target: Any, *, limit: float | None = None) -> Answer:
        return Answer(*self._ask("distance", self._nodes([source, target]), limit=limit))

    def distances(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats:
        return _floats(*self._ask("distances", [self._nodes(sources), self._nodes(targets)]))

    def route(
        self, source: Any, target: Any, *, via: Iterable[Any] | None = None, limit: float | None = None
    ) -> Route:
        ends, between = self._nodes([source, target]), self._nodes(via or ())
        distance, nodes, weights, links = self._ask("route", ends, via=between, limit=limit)
        return Route(distance, nodes, list(zip(nodes, nodes[1:], weights, strict=False)), links)

    def matrix(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats:
        rows, columns = self._nodes(sources), self._nodes(targets)
        return _floats(*self._ask("matrix", [rows, columns])).reshape(len(rows), len(columns))

    def critical(self, source: Any, target: Any) -> list[CriticalLink]:
        rows = self._ask("critical", self._nodes([source, target]))
        return [CriticalLink((tail, head, weight), *cost) for tail, head, weight, *cost in rows]

    def reach(self, sources: Iterable[Any], *, limit: float | None = None, towards: bool = False) -> Reach:
        answer = self._ask("reach", [self._nodes(sources)], limit=limit, towards=towards)
        nodes, distances, starts, nearest = answer
        return Reach(key_array(nodes), _floats(distances), key_array(starts)[np.frombuffer(nearest, ">i4")])

    def affected(self, sources: Iterable[Any], *, towards: bool = False) -> Affected:
        nodes, before, after = self._ask("affected", [self._nodes(sources)], towards=towards)
        return Affected(key_array(nodes), _floats(before), _floats(after))

    def keeps(self) -> bool:
        """Whether the backbone keeps a link that the one failed edge names."""
        (edge,) = self._config.pop("failedRelationships")
        return bool(*self._ask("keeps", [edge]))

    def describe(self, node: Any) -> dict[str, Any]:
        return dict(_in_snake_case(*self._ask("describe", self._nodes([node]))))

    def _nodes(self, nodes: Iterable[Any]) -> list[Any]:
        return list(map(self._node, nodes))

    def _node(self, node: Any) -> Any:
        if isinstance(node, NodeId):
            return node.element_id
        key = plain_key(node)
        if self._projection.key is None and isinstance(key, str):
            return key
        self._keys.add(key)
        return {"key": key}

    def _link(self, link: Any) -> Any:
        if isinstance(link, RelationshipId):
            return link.element_id
        return [*self._nodes(link[:2]), *link[2:]] if isinstance(link, tuple) else _checked_id(link)

    def _ask(self, question: str, arguments: list[Any], **options: Any) -> list[Any]:
        projection = self._projection
        key = projection.key_of("n")
        found = f"MATCH (n) WHERE {projection.holds('n')} AND {key} IN $keys RETURN [{key}, n]"
        keyed = f"COLLECT {{ {found} }}" if projection.key else "[]"
        query = f"""
            CALL byway.internal.ask($name, $question, $arguments, $config, {keyed})
            YIELD answer, warnings, labels, key
            RETURN answer, warnings, labels, key,
                   COLLECT {{ MATCH (i:BywayIndex {{name: $name}}) RETURN i.generation }}[0]"""
        try:
            ((answer, doubts, labels, key, self.generation_id),) = self._read(
                query,
                name=self._name,
                question=question,
                arguments=arguments,
                config=self._config | options,
                keys=list(self._keys),
            )
        except BywayError as error:
            if error.code != Code.UNKNOWN_NODE or projection.key:
                raise
            hint = "The index has no `key`, so pass nodes or their element ids."
            raise BywayError(f"{error} {hint}", code=error.code) from None
        if (set(labels), key) != (set(projection.node_label), projection.key):
            raise IndexReplacedError
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=2)
        return list(answer)


def _checked_id(link: Any) -> Any:
    if isinstance(link, tuple | list):
        raise BywayError(
            f"The graph has no link {link!r}. To name a link by its ends, use failed_edges.",
            code=Code.UNKNOWN_LINK,
        )
    try:
        return link_id(link)
    except BywayError as error:
        raise BywayError(str(error), code=Code.UNKNOWN_LINK) from None


def _floats(packed: bytes) -> Floats:
    return np.frombuffer(packed, ">f8").astype(np.float64)


def _in_snake_case(value: Any) -> Any:
    if isinstance(value, dict):
        return {to_snake(name): _in_snake_case(item) for name, item in value.items()}
    return list(map(_in_snake_case, value)) if isinstance(value, list) else value
