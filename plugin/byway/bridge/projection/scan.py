"""Reads a projection's nodes and relationships, in pages of columns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.errors import BywayError
from byway.graph import Keys
from byway.graph.arrays import Array, Floats, Ints, Longs
from byway.graph.keys import key_array
from byway.graph.weights import checked_weights, filled
from byway.progress import Progress

_NODES_PER_PAGE = 50_000
_ROWS_PER_PAGE = 100_000
_MAX_NODE_PAGES = 32  # Each page skips those before it, so a large graph gets larger pages.

# `collect` drops nulls, and no property can be a map.
NOTHING = "{}"


class GraphChangedError(Exception):
    """A commit changed the projection while it was being read."""


class UnfitGraphError(BywayError):
    """The projection cannot be indexed as it stands, but a later write may mend it."""


def pages(costs: Array, budget: int) -> list[slice]:
    """Consecutive runs that each cost about `budget`, or are one item."""
    totals = np.cumsum(costs, dtype=np.int64)
    cuts = np.flatnonzero(np.diff((totals - 1) // budget)) + 1
    bounds = [0, *cuts.tolist(), len(costs)]
    return list(map(slice, bounds, bounds[1:])) if len(costs) else []


def nones_restored(values: list[Any]) -> list[Any]:
    """A collected column with None for each `NOTHING`."""
    return [None if value == {} else value for value in values] if dict in set(map(type, values)) else values


@dataclass(frozen=True)
class Nodes:
    """A projection's nodes in the database's own order, which is the quickest to visit them in.

    Neo4j promises an element id only within a transaction. Whatever is read or written through these is
    therefore held against a fingerprint before it counts.
    """

    ids: Array
    names: Array  # the value of the key property, or the element id
    degrees: Longs  # outgoing relationships, whatever they end at
    ordinals: Longs  # -1 where there is none

    @classmethod
    def read(
        cls, connection: Connection, projection: Projection, ordinal_property: str, progress: Progress
    ) -> Self:
        match = f"MATCH (n) WHERE {projection.holds('n')}"
        total = connection.read(f"{match} RETURN count(n)")[0][0]
        size = max(_NODES_PER_PAGE, total // _MAX_NODE_PAGES)
        key = f"coalesce({projection.key_of('n')}, {NOTHING})" if projection.key else "null"
        query = f"""
            {match} WITH n SKIP $skip LIMIT $size
            WITH n, n.{quoted(ordinal_property)} AS ordinal, COUNT {{ (n)-[{projection.types}]->() }} AS out
            RETURN collect(elementId(n)), collect({key}), collect(out),
                   collect(CASE WHEN ordinal IS :: INTEGER NOT NULL THEN ordinal ELSE -1 END)"""
        columns: tuple[list[Any], ...] = ([], [], [], [])
        with progress.phase("Reading nodes", total) as advance:
            while True:
                page = connection.read(query, skip=len(columns[0]), size=size)[0]
                for column, values in zip(columns, page, strict=True):
                    column += values
                advance(len(page[0]))
                if len(page[0]) < size:
                    break
        ids = np.array(columns[0], object)
        if len(set(columns[0])) != len(ids):
            raise GraphChangedError
        names = np.fromiter(nones_restored(columns[1]), object) if projection.key else ids
        return cls(ids, names, np.array(columns[2], np.int64), np.array(columns[3], np.int64))

    def __len__(self) -> int:
        return len(self.ids)

    def are_numbered(self, node_count: int) -> bool:
        """Whether they hold each ordinal below `node_count` once."""
        return np.array_equal(np.sort(self.ordinals), np.arange(node_count))

    def by_ordinal(self, values: Array) -> Array:
        arranged = np.empty_like(values)
        arranged[self.ordinals] = values
        return arranged

    def numbered(self, projection: Projection) -> Self:
        """With ordinals by ascending key, as a graph from a file has them. Without keys they stay put."""
        if projection.key is None:
            return self if self.are_numbered(len(self)) else replace(self, ordinals=np.arange(len(self)))
        _, (ordinals,) = Keys.number(self.checked_keys(projection))
        return replace(self, ordinals=ordinals.astype(np.int64))

    def checked_keys(self, projection: Projection) -> Array:
        """Raises `BywayError` unless every node has a key of its own."""
        names = self.names.tolist()
        if not set(map(type, names)) <= {int, str}:
            node, name = next(
                (i, n) for i, n in zip(self.ids, names, strict=True) if type(n) not in (int, str)
            )
            fault = "has no property" if name is None else f"has {name!r}, which is no string or integer, in"
            raise UnfitGraphError(
                f"Node {node} {fault} {projection.key!r}. Correct that, or leave `key` out."
            )
        if len(last := dict(zip(names, self.ids, strict=True))) != len(names):
            node, name = next((i, n) for i, n in zip(self.ids, names, strict=True) if last[n] != i)
            raise UnfitGraphError(
                f"Nodes {node} and {last[name]} both have {projection.key} = {name!r}, but keys are unique."
            )
        return key_array(names)


class EdgePage(NamedTuple):
    sources: Ints
    targets: Ints
    weights: Floats
    extras: list[list[Any]]


class EdgeReader(NamedTuple):
    """Reads the relationships between nodes that hold their ordinals in `ordinal_property`."""

    connection: Connection
    projection: Projection
    nodes: Nodes
    ordinal_property: str

    def pages(self, progress: Progress, title: str, *extras: str) -> Iterator[EdgePage]:
        """`extras` are further Cypher expressions over the relationship `r`. A bad weight is an error."""
        projection, ordinal = self.projection, quoted(self.ordinal_property)
        columns = [f"a.{ordinal}", f"b.{ordinal}", projection.weight_of("r"), *extras]
        collected = [f"collect(coalesce({column}, {NOTHING})) AS c{at}" for at, column in enumerate(columns)]
        query = f"""
            UNWIND $ids AS id MATCH (a) WHERE elementId(a) = id
            CALL (a) {{ MATCH (a)-[r{projection.types}]->(b) WHERE {projection.holds("b")} RETURN r, b }}
            RETURN {", ".join(collected)}"""
        costs = self.nodes.degrees + 4
        with progress.phase(title, int(costs.sum())) as advance:
            for page in pages(costs, _ROWS_PER_PAGE):
                row = self.connection.read(query, ids=self.nodes.ids[page].tolist())[0]
                sources, targets = self._ordinals(row[0]), self._ordinals(row[1])
                weights = self._weights(row[2], sources, targets)
                yield EdgePage(
                    sources, targets, weights, [nones_restored(extra) for extra in row.values()[3:]]
                )
                advance(int(costs[page].sum()))

    def all(self, progress: Progress, *extras: str) -> EdgePage:
        read = list(self.pages(progress, "Reading relationships", *extras))
        *arrays, extras_by_page = zip(*read, strict=True)
        sources, targets, weights = map(np.concatenate, arrays)
        joined = [list(chain(*column)) for column in zip(*extras_by_page, strict=True)]
        return EdgePage(sources, targets, weights, joined)

    def _ordinals(self, values: list[Any]) -> Ints:
        if set(map(type, values)) <= {int}:
            ordinals = np.array(values, np.int64)
            if ((ordinals >= 0) & (ordinals < len(self.nodes))).all():
                return ordinals.astype(np.int32)
        raise GraphChangedError

    def _weights(self, values: list[Any], sources: Ints, targets: Ints) -> Floats:
        def name_of(position: int) -> str:
            names = self.nodes.by_ordinal(self.nodes.names)
            return f"The relationship from {names[sources[position]]!r} to {names[targets[position]]!r}"

        return filled(checked_weights(nones_restored(values), name_of), None, name_of)
