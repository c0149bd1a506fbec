"""Many questions under one set of failures."""

import math
import threading
from collections.abc import Iterable
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.graph import EdgeList, Key, Keys
from byway.graph.arrays import Floats
from byway.index.answers import Answer, CriticalLink, Edge, Route
from byway.index.failures import reworded
from byway.methods.contents import Contents
from byway.methods.lookup import Failures, Lookup, Path, UnknownEdgeError

# Sums of one set of weights in two orders differ by less than this share.
_ROUNDING = 1e-12


class Outage:
    """An index with failures applied, from `Index.without`. Threads may share it, and take turns."""

    def __init__(self, contents: Contents, keys: Keys, lookup: Lookup, failures: Failures) -> None:
        self._contents = contents
        self._keys = keys
        self._lookup = lookup
        self._failures = failures
        self._down = set(failures.nodes.tolist())
        self._turn = threading.Lock()
        self._view = self._ask(lookup.without, failures)

    def distance(self, source: Key, target: Key) -> Answer:
        start, end = self._keys.ordinal(source), self._keys.ordinal(target)
        if start in self._down or end in self._down:
            return Answer(math.inf, math.inf)
        if start == end:
            return Answer(0.0, 0.0)
        lower_bound, distance = self._ask(self._view.bounds, start, end)
        return Answer(distance, lower_bound)

    def route(self, source: Key, target: Key) -> Route:
        path = self._path(source, target)
        if path is None:
            return Route(math.inf, [], [])
        nodes, weights = self._keys.at(path.nodes), path.weights.tolist()
        return Route(math.fsum(weights), nodes, list(zip(nodes, nodes[1:], weights, strict=False)))

    def matrix(self, sources: Iterable[Key], targets: Iterable[Key]) -> Floats:
        """The `distance` from each source (a row) to each target (a column)."""
        starts, ends = self._keys.ordinals(sources), self._keys.ordinals(targets)
        rows, columns = ~np.isin(starts, self._failures.nodes), ~np.isin(ends, self._failures.nodes)
        distances = np.full((len(starts), len(ends)), np.inf)
        if rows.any() and columns.any():
            live = self._ask(self._view.matrix, starts[rows], ends[columns])
            live[starts[rows, None] == ends[columns]] = 0
            distances[np.ix_(rows, columns)] = live
        return distances

    def critical(self, source: Key, target: Key) -> list[CriticalLink]:
        """Every edge of the route, by the detour that its failure causes: disconnections first.

        Equal detours keep the route's order. The list is empty when there is no route.
        """
        if self._contents.stretch != 1:
            raise BywayError("Ranking links needs exact distances. Build an index with method='exact'.")
        path = self._path(source, target)
        if path is None:
            return []
        route, old = self.route(source, target), self._failures
        links = []
        for edge, ends in zip(route.edges, zip(path.nodes, path.nodes[1:], strict=False), strict=True):
            tail, head = ends if self._contents.directed else sorted(ends)
            more = Failures(
                np.append(old.sources, tail),
                np.append(old.targets, head),
                np.append(old.weights, edge[2]),
                old.nodes,
            )
            distance = self._lookup.bounds(int(path.nodes[0]), int(path.nodes[-1]), more)[1]
            if distance <= route.distance * (1 + _ROUNDING):
                distance = route.distance
            links.append(CriticalLink(edge, distance, distance - route.distance))
        return sorted(links, key=lambda link: -link.distance)

    def edges(self) -> list[Edge]:
        """The surviving edges that the index holds or recovers, as (source, target, weight)."""
        return keyed_edges(self._keys, self._ask(self._view.edges))

    def _path(self, source: Key, target: Key) -> Path | None:
        start, end = self._keys.ordinal(source), self._keys.ordinal(target)
        if start in self._down or end in self._down:
            return None
        if start == end:
            return Path(np.array([start], np.int32), np.empty(0))
        path: Path | None = self._ask(self._view.route, start, end)
        return path

    def _ask(self, question: Any, *arguments: Any) -> Any:
        try:
            with self._turn:
                return question(*arguments)
        except UnknownEdgeError as error:
            raise reworded(error, self._keys, self._failures) from None


def keyed_edges(keys: Keys, edges: EdgeList) -> list[Edge]:
    return list(zip(keys.at(edges.sources), keys.at(edges.targets), edges.weights.tolist(), strict=True))
