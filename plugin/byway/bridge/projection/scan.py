"""Fetches a projection's nodes and relationships as columns of their properties, a page at a time.

Entities go by Neo4j's numeric ids, which NumPy can search and which are a tenth of an element id on the
wire. Neo4j reuses them, so whatever is read or written through them is held against a fingerprint, or
against the server's position, before it counts.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.graph.arrays import Array, Longs

ELEMENT_ID = ""
"""Stands among the names of properties for a node's element id. No property has this name."""

NOTHING = "{}"
"""Stands for null in a `collect`, which would drop it. No property can be a map."""

_NODES_PER_PAGE = 50_000
_ROWS_PER_PAGE = 100_000
_MAX_NODE_PAGES = 32  # Each page skips those before it, so a large graph gets larger pages.


class GraphChangedError(Exception):
    """A commit changed the projection while it was being read."""


class Table(NamedTuple):
    """A row for each node or relationship."""

    ids: Array  # one column of ids for nodes; three for relationships: their own, their starts', their ends'
    columns: dict[str, Array]  # int64 or float64 where all values are of that type, and otherwise objects

    @classmethod
    def joined(cls, tables: Iterable[Self]) -> Self:
        ids, columns = zip(*tables, strict=True)
        return cls(
            np.concatenate(ids), {name: _joined([page[name] for page in columns]) for name in columns[0]}
        )

    def rows(self, chosen: Array) -> Self:
        return type(self)(self.ids[chosen], {name: column[chosen] for name, column in self.columns.items()})


def pages(costs: Array, budget: int) -> list[slice]:
    """Consecutive runs that each cost about `budget`, or are one item."""
    totals = np.cumsum(costs, dtype=np.int64)
    cuts = np.flatnonzero(np.diff((totals - 1) // budget)) + 1
    bounds = [0, *cuts.tolist(), len(costs)]
    return list(map(slice, bounds, bounds[1:])) if len(costs) else []


def nones_restored(values: list[Any]) -> list[Any]:
    """A collected column with None for each `NOTHING`."""
    return [None if value == {} else value for value in values] if dict in set(map(type, values)) else values


def packed(numbers: Array, dtype: str = "<i8") -> bytes:
    """Numbers as the plugin's internal procedures take them."""
    return numbers.astype(dtype).tobytes()


@dataclass(frozen=True)
class CypherScan:
    """Works on any server."""

    connection: Connection
    projection: Projection

    def nodes(self, properties: Sequence[str]) -> Iterator[Table]:
        """At least one page."""
        match = f"MATCH (n) WHERE {self.projection.holds('n')}"
        size = max(_NODES_PER_PAGE, self.connection.read(f"{match} RETURN count(n)")[0][0] // _MAX_NODE_PAGES)
        query = f"{match} WITH n SKIP $skip LIMIT $size RETURN {_collected(['n'], properties)}"
        skip = 0
        while True:
            page = _table(self.connection.read(query, skip=skip, size=size)[0].values(), 1, properties)
            yield page
            skip += size
            if len(page.ids) < size:
                return

    def relationships(self, starts: Longs, properties: Sequence[str]) -> Iterator[tuple[int, Table]]:
        """Those of the projection's types that start at these nodes, with the number of nodes in a page."""
        each, types = "UNWIND $ids AS id MATCH (a) WHERE id(a) = id", self.projection.types
        counting = f"{each} RETURN collect(COUNT {{ (a)-[{types}]->() }})"
        query = f"""{each} CALL (a) {{ MATCH (a)-[r{types}]->(b) RETURN r, b }}
                    RETURN {_collected(["r", "a", "b"], properties)}"""
        for first in range(0, len(starts), _NODES_PER_PAGE):
            ids = starts[first : first + _NODES_PER_PAGE].tolist()
            degrees = self.connection.read(counting, ids=ids)[0][0]
            if len(degrees) != len(ids):
                raise GraphChangedError
            for page in pages(np.array(degrees) + 1, _ROWS_PER_PAGE):
                row = self.connection.read(query, ids=ids[page])[0]
                yield page.stop - page.start, _table(row.values(), 3, properties)


@dataclass(frozen=True)
class PluginScan:
    """`CypherScan` by way of the plugin, which packs columns of numbers into bytes."""

    connection: Connection
    projection: Projection

    def nodes(self, properties: Sequence[str]) -> Iterator[Table]:
        query = "CALL byway.internal.nodes($projection, $names)"
        for _, ids, columns in self.connection.read(
            query, projection=self.projection.properties, names=properties
        ):
            yield _unpacked(ids, 1, columns, properties)

    def relationships(self, starts: Longs, properties: Sequence[str]) -> Iterator[tuple[int, Table]]:
        query = "CALL byway.internal.relationships($projection, $names, $starts, $limit)"
        while len(starts):
            [(done, ids, columns)] = self.connection.read(
                query,
                projection=self.projection.properties,
                names=properties,
                starts=packed(starts[:_NODES_PER_PAGE]),
                limit=_ROWS_PER_PAGE,
            )
            yield done, _unpacked(ids, 3, columns, properties)
            starts = starts[done:]


def _collected(entities: list[str], properties: Sequence[str]) -> str:
    owner = entities[0]
    values = [f"id({entity})" for entity in entities] + [
        f"elementId({owner})" if name == ELEMENT_ID else f"coalesce({owner}.{quoted(name)}, {NOTHING})"
        for name in properties
    ]
    return ", ".join(f"collect({value}) AS c{at}" for at, value in enumerate(values))


def _table(row: list[Any], width: int, properties: Sequence[str]) -> Table:
    columns = map(as_column, map(nones_restored, row[width:]))
    return Table(np.array(row[:width], np.int64).T, dict(zip(properties, columns, strict=True)))


def as_column(values: list[Any]) -> Array:
    """As a `Table` holds it."""
    kinds = set(map(type, values))
    return np.fromiter(values, kinds.pop() if kinds in ({int}, {float}) else object, len(values))


def _unpacked(ids: bytes, width: int, columns: list[dict[str, Any]], properties: Sequence[str]) -> Table:
    """`byway.store.Page` in Java says how a column is packed."""
    rows = np.frombuffer(ids, "<i8").reshape(-1, width)

    def column(sent: dict[str, Any]) -> Array:
        if "type" in sent:
            return np.frombuffer(sent["values"], f"<{sent['type']}")
        return as_column(sent["values"]) if sent else np.full(len(rows), None)

    return Table(rows, dict(zip(properties, map(column, columns), strict=True)))


def _joined(parts: list[Array]) -> Array:
    parts = [part for part in parts if len(part)] or parts
    alike = len({part.dtype for part in parts}) == 1
    return np.concatenate(parts if alike else [part.astype(object) for part in parts])
