"""An index in this process."""

import io
import math
import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from byway.errors import BywayError
from byway.graph import Key
from byway.graph.arrays import Floats
from byway.index.answers import Answer, CriticalLink, Edge, Route
from byway.index.described import Described
from byway.index.failures import FailedEdges, FailedNodes, edge_weight, no_such_edge, resolve, reworded
from byway.index.file import IndexFile
from byway.index.outage import Outage, keyed_edges
from byway.methods import method_named
from byway.methods.lookup import Lookup, UnknownEdgeError


class Index(Described):
    """Answers distances under failures. Get one from `build` or `load`. Threads may share it.

    In `failed_edges`, `(u, v)` fails every edge from u to v, and each `(u, v, weight)` fails one copy.
    """

    def __init__(self, file: IndexFile) -> None:
        self._file = file
        self._keys = file.keys
        self._contents = file.container.contents
        self._manifest = file.container.manifest

    @cached_property
    def _lookup(self) -> Lookup:
        return method_named(self.method).open(self._contents)

    def distance(
        self, source: Key, target: Key, failed_edges: FailedEdges = None, failed_nodes: FailedNodes = None
    ) -> Answer:
        keys = self._keys
        start, end = keys.ordinal(source), keys.ordinal(target)
        failures = resolve(keys, self._contents.directed, failed_edges, failed_nodes)
        if start == end or (len(failures.nodes) and not {start, end}.isdisjoint(failures.nodes.tolist())):
            return Outage(self._contents, keys, self._lookup, failures).distance(source, target)
        try:
            lower_bound, distance = self._lookup.bounds(start, end, failures)
        except UnknownEdgeError as error:
            raise reworded(error, keys, failures) from None
        return Answer(distance, lower_bound)

    def without(self, failed_edges: FailedEdges = None, failed_nodes: FailedNodes = None) -> Outage:
        """Pays for the failures once, for any number of questions."""
        failures = resolve(self._keys, self.directed, failed_edges, failed_nodes)
        return Outage(self._contents, self._keys, self._lookup, failures)

    def route(
        self, source: Key, target: Key, failed_edges: FailedEdges = None, failed_nodes: FailedNodes = None
    ) -> Route:
        return self.without(failed_edges, failed_nodes).route(source, target)

    def matrix(
        self,
        sources: Iterable[Key],
        targets: Iterable[Key],
        failed_edges: FailedEdges = None,
        failed_nodes: FailedNodes = None,
    ) -> Floats:
        """See `Outage.matrix`."""
        return self.without(failed_edges, failed_nodes).matrix(sources, targets)

    def critical(
        self, source: Key, target: Key, failed_edges: FailedEdges = None, failed_nodes: FailedNodes = None
    ) -> list[CriticalLink]:
        """See `Outage.critical`."""
        return self.without(failed_edges, failed_nodes).critical(source, target)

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
