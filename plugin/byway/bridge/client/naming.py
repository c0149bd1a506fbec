"""From element ids to the keys, edges and link ids that a downloaded index takes."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from byway.bridge.client.area import Touched
from byway.bridge.client.entities import NodeId, Read, RelationshipId
from byway.bridge.live.definition import Published
from byway.bridge.projection.definition import whole
from byway.bridge.projection.scan import Table
from byway.bridge.projection.ways import Ways
from byway.errors import BywayError, Code
from byway.graph import Key, Keys
from byway.graph.keys import key_array
from byway.index.changes import Changes
from byway.index.link_table import LinkTable, TwinEdge
from byway.methods import method_named


class _Named(NamedTuple):
    """A relationship's link: by an id, or else as an edge, which is None if the link is closed."""

    id: Key | None
    edge: TwinEdge | None
    is_open: bool


class Names:
    def __init__(self, read: Read, generation: Published, with_ids: bool = True) -> None:
        """Without `with_ids`, a relationship is named as an edge even if it has an id."""
        self._with_ids = with_ids
        self._read = read
        self._generation = generation
        self._projection = generation.projection

    def keys(self, nodes: Sequence[Any]) -> Sequence[Any]:
        """With a key for each `NodeId`. One outside the projection is refused."""
        found = self._keys_inside([node.element_id for node in nodes if isinstance(node, NodeId)])
        for node in nodes:
            if isinstance(node, NodeId) and node.element_id not in found:
                raise BywayError(
                    f"Node {node.element_id} is not in the index {self._generation.name!r}.",
                    code=Code.UNKNOWN_NODE,
                )
        return [found[node.element_id] if isinstance(node, NodeId) else node for node in nodes]

    def changes(self, changes: Changes, area: Touched) -> Changes:
        """With the area spelled out as well. An entity outside the projection changes nothing."""
        edges, nodes = changes.failed_edges, changes.failed_nodes
        failed = [edge.element_id for edge in edges if isinstance(edge, RelationshipId)]
        reweighed = [link.element_id for link, _ in changes.new_weights if isinstance(link, RelationshipId)]
        links = self._links({*failed, *reweighed}, area.relationships)
        touched = [one for one in sorted(area.relationships & links.keys()) if links[one].is_open]
        down = [links[one] for one in dict.fromkeys([*failed, *touched]) if one in links]
        weights = []
        for link, weight in changes.new_weights:
            if not isinstance(link, RelationshipId):
                weights.append((self._ends(link), weight))
            elif (named := links.get(link.element_id)) and (named.edge or named.id is not None):
                weights.append((named.edge or named.id, weight))
        inside = self._keys_inside(
            [*(one.element_id for one in nodes if isinstance(one, NodeId)), *area.nodes]
        )
        return replace(
            changes,
            failed_edges=[
                *(link.edge for link in down if link.edge),
                *(self._ends(edge) for edge in edges if not isinstance(edge, RelationshipId)),
            ],
            failed_nodes=[*inside.values(), *(node for node in nodes if not isinstance(node, NodeId))],
            failed_links=[*changes.failed_links, *(link.id for link in down if link.id is not None)],
            failed_area=None,
            new_weights=weights,
            added_edges=list(map(self._ends, changes.added_edges)),
        )

    def _ends(self, link: Any) -> Any:
        return (*self.keys(link[:2]), *link[2:]) if isinstance(link, tuple) else link

    def _keys_inside(self, ids: list[str]) -> dict[str, Key]:
        projection = self._projection
        query = f"""UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id AND {projection.holds("n")}
                    RETURN id, {projection.key_of("n")}"""
        return {row[0]: whole(row[1]) for row in self._read(query, ids=ids)} if ids else {}

    def _links(self, named: set[str], touched: Collection[str]) -> dict[str, _Named]:
        """Reads all that run beside these relationships too, since mirrors and twins depend on them."""
        if not (named or touched):
            return {}
        projection, properties = self._projection, self._projection.relationship_properties
        query = f"""
            UNWIND $ids AS id MATCH (u)-[given]->(v) WHERE elementId(given) = id
            RETURN id, COLLECT {{
                MATCH (u)-[r{projection.types}]-(v) WHERE {projection.holds("u")} AND {projection.holds("v")}
                WITH r, startNode(r) AS a, endNode(r) AS b
                RETURN [id(r), elementId(r), {projection.key_of("a")}, {projection.key_of("b")},
                        [name IN $properties | r[name]]] }}"""
        rows = self._read(query, ids=[*named, *touched], properties=list(properties))
        for missing in sorted(named - {row[0] for row in rows}):
            raise BywayError(f"No relationship has the element id {missing!r}.", code=Code.UNKNOWN_LINK)
        if not (beside := {found[0]: found for row in rows for found in row[1]}):
            return {}
        numbers, ids, starts, ends, values = zip(*map(beside.get, sorted(beside)), strict=True)
        keys = list(dict.fromkeys(map(whole, starts + ends)))
        ordinals = dict(zip(keys, range(len(keys)), strict=True))
        tails, heads = (np.array([ordinals[key] for key in side], np.int32) for side in (starts, ends))
        columns = (np.fromiter(column, object, len(ids)) for column in zip(*values, strict=True))
        table = Table(np.c_[numbers, tails, heads], dict(zip(properties, columns, strict=True)))
        links, order = Ways.of(projection, table, tails, heads).links(
            lambda row: f"The relationship {ids[row]}"
        )
        if not (self._with_ids and method_named(self._generation.manifest.method).names_links):
            links = replace(links, ids=None)
        in_order = np.array(ids, object)[order].tolist()
        return dict(zip(in_order, _named(LinkTable(links), Keys(key_array(keys))), strict=True))


def _named(table: LinkTable, keys: Keys) -> list[_Named]:
    found = []
    for row in range(len(table.links)):
        name = next((one for one in map(table.id_of, sorted(table.together([row]))) if one is not None), None)
        ways, edge = table.ways_of(row), None
        if ways and name is None:
            edge = table.twin_edge_of(row, keys)
        found.append(_Named(name, edge, bool(ways)))
    return found
