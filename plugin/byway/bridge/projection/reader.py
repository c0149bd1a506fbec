"""From a projection to a `Network`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection import values
from byway.bridge.projection.definition import Projection
from byway.bridge.projection.scan import ELEMENT_ID, CypherScan, GraphChangedError, PluginScan, Table
from byway.bridge.projection.ways import UnfitGraphError, Ways
from byway.graph import Keys, Network
from byway.graph.arrays import Array, Ints, Longs
from byway.progress import Progress

UNNUMBERED = -1


@dataclass(frozen=True)
class Nodes:
    """A projection's nodes in the database's own order, which is the quickest to visit them in."""

    projection: Projection
    table: Table
    ordinals: Longs

    def __len__(self) -> int:
        return len(self.ordinals)

    @property
    def ids(self) -> Longs:
        return self.table.ids[:, 0]

    @property
    def names(self) -> Array:
        """The values of the key property, or else the element ids."""
        return self.table.columns[self.projection.key or ELEMENT_ID]

    @property
    def terminals(self) -> Ints:
        """Their ordinals, ascending."""
        if (terminals := self.projection.terminals) is None:
            return np.empty(0, np.int32)
        if isinstance(terminals, str):
            marked = values.matching(self.table.columns[terminals], [True])
        else:
            marked = values.matching(self.names, terminals)
        return np.sort(self.ordinals[marked]).astype(np.int32)

    def numbered_by(self, properties: Sequence[str]) -> Self:
        """With the ordinal that each holds in the first of these properties that it has."""
        ordinals = np.full(len(self), UNNUMBERED)
        for name in reversed(properties):
            column = self.table.columns[name]
            present = ~values.missing(column)
            found = values.identifiers(column[present])
            if found.dtype == object:
                found = values.each(
                    lambda value: value if type(value) is int else UNNUMBERED, found, np.int64
                )
            ordinals[present] = found
        return replace(self, ordinals=ordinals)

    def below(self, node_count: int) -> Self:
        """Only those that hold an ordinal of an index of this many nodes."""
        chosen = (self.ordinals >= 0) & (self.ordinals < node_count)
        return replace(self, table=self.table.rows(chosen), ordinals=self.ordinals[chosen])

    def are_numbered(self, node_count: int) -> bool:
        """Whether they hold each ordinal below `node_count` once."""
        return np.array_equal(np.sort(self.ordinals), np.arange(node_count))

    def by_ordinal(self, column: Array) -> Array:
        arranged = np.empty_like(column)
        arranged[self.ordinals] = column
        return arranged

    def ordinals_of(self, ids: Array) -> Ints:
        """`UNNUMBERED` for a node outside."""
        known, ordinals = self._by_id
        places = np.searchsorted(known, ids).clip(max=len(known) - 1)
        return np.where(known[places] == ids, ordinals[places], np.int32(UNNUMBERED))

    @cached_property
    def _by_id(self) -> tuple[Longs, Ints]:
        order = np.argsort(self.ids, kind="stable")
        return self.ids[order], self.ordinals[order].astype(np.int32)


class Reader:
    """Neo4j gives a reader no snapshot, so what this finds may mix the graph's states."""

    def __init__(self, connection: Connection, projection: Projection, progress: Progress) -> None:
        self.connection = connection
        self.projection = projection
        self.progress = progress
        self.has_plugin = connection.has_plugin()
        self._scan = (PluginScan if self.has_plugin else CypherScan)(connection, projection)

    def nodes(self, *properties: str) -> Nodes:
        """With these further properties, and not yet numbered."""
        key, terminals = self.projection.key or ELEMENT_ID, self.projection.terminals
        wanted = dict.fromkeys([key, *properties, *([terminals] if isinstance(terminals, str) else [])])
        with self.progress.phase("Reading nodes"):
            table = Table.joined(self._scan.nodes(list(wanted)))
        if not np.diff(np.sort(table.ids[:, 0])).all():
            raise GraphChangedError
        return Nodes(self.projection, table, np.full(len(table.ids), UNNUMBERED))

    def renumbered(self, nodes: Nodes) -> Nodes:
        """With each ordinal below their number held once. A node keeps the one that it has, if it can.

        The others take what is free in the order of their keys. So a first numbering is that of a graph
        from a file, a new node takes the next ordinal, and the last node takes that of a deleted one.
        """
        keys = self._checked_keys(nodes)
        order = np.arange(len(nodes))
        if self.projection.key:
            order[Keys.number(keys)[1][0]] = np.arange(len(nodes))
        held, first = np.unique(nodes.ordinals[order], return_index=True)
        valid = (held >= 0) & (held < len(nodes))
        moved, free = np.ones((2, len(nodes)), bool)
        moved[first[valid]] = free[held[valid]] = False
        ordinals = nodes.ordinals.copy()
        ordinals[order[moved]] = np.flatnonzero(free)
        return replace(nodes, ordinals=ordinals)

    def keys(self, nodes: Nodes) -> Keys:
        """Of nodes that are numbered. Raises `BywayError` unless each has a key of its own."""
        return Keys(nodes.by_ordinal(self._checked_keys(nodes)))

    def pages(self, nodes: Nodes, title: str) -> Iterator[Ways]:
        """The relationships among nodes that are numbered, a page at a time."""
        return (self._ways(nodes, table) for table in self._tables(nodes, title))

    def relationships(self, nodes: Nodes) -> Ways:
        """All of `pages` at once."""
        properties = self.projection.relationship_properties
        none = Table(np.empty((0, 3), np.int64), dict.fromkeys(properties, np.empty(0, object)))
        return self._ways(nodes, Table.joined([none, *self._tables(nodes, "Reading relationships")]))

    def network(self, nodes: Nodes, ways: Ways) -> Network:
        """Raises `BywayError` for a relationship that cannot be indexed."""
        keys = self.keys(nodes)

        def name_of(row: int) -> str:
            start, end = keys.at(nodes.ordinals_of(ways.table.ids[row, 1:]))
            return f"The relationship from {start!r} to {end!r}"

        return Network(
            keys, ways.links(name_of)[0], self.projection.weight is not None, terminals=nodes.terminals
        )

    def element_id(self, node: int) -> str:
        if not (
            rows := self.connection.read("MATCH (n) WHERE id(n) = $id RETURN elementId(n)", id=int(node))
        ):
            raise GraphChangedError
        return str(rows[0][0])

    def _tables(self, nodes: Nodes, title: str) -> Iterator[Table]:
        with self.progress.phase(title, len(nodes)) as advance:
            for done, table in self._scan.relationships(nodes.ids, self.projection.relationship_properties):
                yield table
                advance(done)

    def _ways(self, nodes: Nodes, table: Table) -> Ways:
        starts, ends = nodes.ordinals_of(table.ids[:, 1]), nodes.ordinals_of(table.ids[:, 2])
        if not (inside := (starts != UNNUMBERED) & (ends != UNNUMBERED)).all():
            table, starts, ends = table.rows(inside), starts[inside], ends[inside]
        return Ways.of(self.projection, table, starts, ends)

    def _checked_keys(self, nodes: Nodes) -> Array:
        keys, key = values.identifiers(nodes.names), self.projection.key
        if (lacking := values.missing(keys)).any():
            name = nodes.names.item(row := int(lacking.argmax()))
            fault = "has no property" if name is None else f"has {name!r}, which is no string or integer, in"
            node = self.element_id(nodes.ids[row])
            raise UnfitGraphError(f"Node {node} {fault} {key!r}. Correct that, or leave `key` out.")
        if (len(set(keys)) < len(keys)) if keys.dtype == object else not np.diff(np.sort(keys)).all():
            listed = keys.tolist()
            last = dict(zip(listed, range(len(listed)), strict=True))
            row, name = next((row, name) for row, name in enumerate(listed) if last[name] != row)
            one, other = map(self.element_id, nodes.ids[[row, last[name]]])
            raise UnfitGraphError(f"Nodes {one} and {other} both have {key} = {name!r}, but keys are unique.")
        return keys


def read_network(connection: Connection, projection: Projection, progress: Progress) -> Network:
    """The projection as it is now, with nodes in the order of their keys. Nothing is written.

    Only a caller who finds `Connection.position` unchanged afterwards has read one state of the graph.
    `GraphChangedError` says that it has not.
    """
    reader = Reader(connection, projection, progress)
    nodes = reader.renumbered(reader.nodes())
    return reader.network(nodes, reader.relationships(nodes))
