"""An index in this process."""

import io
import math
import os
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from byway.errors import BywayError
from byway.graph import Key
from byway.index.answers import Answer, Edge
from byway.index.changes import Changes, MoreChanges
from byway.index.failures import (
    FailedEdge,
    FailedEdges,
    FailedNodes,
    edge_weight,
    no_such_edge,
    resolve,
    reworded,
)
from byway.index.file import IndexFile
from byway.index.link_table import LinkTable
from byway.index.links import stored_links
from byway.index.outage import Outage, keyed_edges
from byway.index.questions import Questions
from byway.index.resolving import EdgeChanges, Resolved, needs_links, resolve_links
from byway.index.rounding import decimals_of
from byway.methods import method_named
from byway.methods.lookup import Failures, Lookup, UnknownEdgeError
from byway.methods.method import Method


class Index(Questions[Outage, Key, FailedEdge]):
    """Answers distances under failures. Get one from `build` or `load`. Threads may share it.

    In `failed_edges`, `(u, v)` fails each link that leads from u to v, and each `(u, v, weight)` one copy.
    """

    def __init__(self, file: IndexFile) -> None:
        self._file = file
        self._keys = file.keys
        self._contents = file.container.contents
        self._manifest = file.container.manifest
        self._has_links = "link_sources" in self._contents.arrays

    @cached_property
    def _method(self) -> Method[Any]:
        return method_named(self.method)

    @cached_property
    def _lookup(self) -> Lookup:
        return self._method.open(self._contents)

    @cached_property
    def _table(self) -> LinkTable:
        """The links, which are the edges themselves where none are stored."""
        links = stored_links(self._contents)
        return LinkTable.of_edges(self._lookup.edges()) if links is None else LinkTable(links)

    @cached_property
    def _decimals(self) -> int | None:
        return decimals_of(self._lookup.edges().weights)

    def distance(
        self,
        source: Key,
        target: Key,
        failed_edges: FailedEdges = None,
        failed_nodes: FailedNodes = None,
        *,
        limit: float | None = None,
        **changes: Unpack[MoreChanges],
    ) -> Answer:
        """See `Outage.distance`."""
        if changes or limit is not None or self._has_links:
            return self._once(failed_edges, failed_nodes, changes).distance(source, target, limit=limit)
        # The usual question needs no `Outage`, which would take longer to make than the lookup.
        keys = self._keys
        start, end = keys.ordinal(source), keys.ordinal(target)
        failures = resolve(keys, self._contents.directed, failed_edges, failed_nodes)
        if start == end or not (failed_nodes is None or {start, end}.isdisjoint(failures.nodes.tolist())):
            return Outage(self, EdgeChanges(failures, self.directed)).distance(source, target)
        try:
            lower_bound, distance = self._lookup.bounds(start, end, failures)
        except UnknownEdgeError as error:
            raise reworded(error, keys, failures) from None
        return Answer(distance, lower_bound)

    def nodes(self) -> list[Key]:
        """The key of every node."""
        keys: list[Key] = self._keys.values.tolist()
        return keys

    def edges(self) -> list[Edge]:
        """The edges that the index keeps, as (source, target, weight)."""
        return keyed_edges(self._keys, self._lookup.edges())

    def keeps(self, source: Key, target: Key, weight: float | None = None) -> bool:
        """Whether the backbone keeps the graph's edge between these nodes, or its copy of this weight."""
        return self._lookup.keeps(*self._edge(source, target, weight))

    def describe(self, node: Key) -> dict[str, Any]:
        """What the index stores about a node, such as its clusters."""
        ordinal = self._keys.ordinal(node)
        return {"ordinal": ordinal, **self._lookup.describe(ordinal)}

    def node_label(self, node: Key) -> bytes:
        return self._lookup.node_label(self._keys.ordinal(node))

    def edge_label(self, source: Key, target: Key, weight: float | None = None, copy: int = 0) -> bytes:
        """The label of one edge. `weight` and then `copy`, from 0, choose among parallel ones."""
        if not isinstance(copy, int) or copy < 0:
            raise BywayError(f"copy must be an integer, zero or more, not {copy!r}.")
        tail, head, cost = self._edge(source, target, weight)
        try:
            return self._lookup.edge_label(tail, head, cost, copy)
        except UnknownEdgeError:
            raise no_such_edge(source, target, cost) from None

    def save(self, path: str | os.PathLike[str]) -> None:
        self._file.save(_as_path(path))

    def __repr__(self) -> str:
        return f"<Index: {self.method}, {self.node_count:,} nodes, {self.edge_count:,} edges>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Travels to worker processes in the file's format."""
        stream = io.BytesIO()
        self._file.write(stream)
        return _from_bytes, (stream.getvalue(),)

    def _outage(self, changes: Changes) -> Outage:
        return Outage(self, self._resolved(changes))

    def _resolved(self, changes: Changes) -> Resolved:
        keys, edges = self._keys, changes.failed_edges
        if self._method.names_links and (self._has_links or not changes.only_edges_and_nodes):
            if changes.failed_area is None:
                return resolve_links(keys, self._table, changes)
            from byway.index.area import flooded

            touched = flooded(changes.failed_area, self._file.coordinates, self._table.links)
            return resolve_links(keys, self._table, changes, touched)
        if not changes.only_edges_and_nodes:
            raise needs_links(self.method, changes)
        failures = resolve(keys, self.directed, edges, changes.failed_nodes)
        if self._has_links:  # They are the closed ones, which the method has never seen.
            ends = failures.sources.tolist(), failures.targets.tolist()
            known = ~np.fromiter(map(self._table.is_left_out, *ends), np.bool_)
            failures = Failures.of(failures.rows[known], failures.nodes)
        return EdgeChanges(failures, self.directed)

    def _edge(self, source: Key, target: Key, weight: float | None) -> tuple[int, int, float]:
        tail, head = self._keys.ordinal(source), self._keys.ordinal(target)
        if tail > head and not self.directed:
            tail, head = head, tail
        return tail, head, math.nan if weight is None else edge_weight((source, target, weight))


def load(path: str | os.PathLike[str]) -> Index:
    """Opens what `Index.save` wrote, after checking every byte of it."""
    return Index(IndexFile.load(_as_path(path)))


def _from_bytes(data: bytes) -> Index:
    return Index(IndexFile.read(io.BytesIO(data), "The transferred index"))


def _as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise BywayError(f"Expected the path of a file, not {path!r}.")
    return Path(path)
