"""The graph that users hand in."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Floats, Ints
from byway.graph.edges import EdgeList
from byway.graph.keys import Key, Keys
from byway.graph.weights import checked_weights, filled


class Graph:
    """A multigraph whose nodes have keys. Make one with `from_edges`, `from_file` or `from_networkx`."""

    def __init__(
        self,
        keys: Keys,
        sources: Ints,
        targets: Ints,
        weights: Floats | None,
        directed: bool,
        coordinates: Floats | None = None,
    ) -> None:
        self._keys = keys
        self._sources = sources
        self._targets = targets
        self._weights = weights  # NaN where one is missing
        self._directed = directed
        self._coordinates = coordinates  # a row (x, y) for each node, NaN where it has no place

    @classmethod
    def from_edges(
        cls,
        sources: Iterable[Key],
        targets: Iterable[Key],
        weights: Iterable[float | None] | None = None,
        directed: bool = False,
        *,
        nodes: Iterable[Key] = (),
        default_weight: float | None = None,
        coordinates: Mapping[Key, tuple[float, float]] | None = None,
    ) -> "Graph":
        """A graph with an edge from `sources[i]` to `targets[i]` for every i.

        Without `weights` every edge weighs 1. A weight of None is missing, and needs a `default_weight`
        here or in `build`. `nodes` adds nodes that no edge touches, and `coordinates` places nodes in
        a report.
        """
        if not isinstance(directed, bool | np.bool_):
            raise BywayError(f"directed must be True or False, not {directed!r}.")
        keys, (tails, heads, _) = Keys.number(sources, targets, nodes)
        if len(tails) != len(heads):
            raise BywayError(f"There are {len(tails)} sources but {len(heads)} targets.")
        graph = cls(keys, tails, heads, None, bool(directed), _placed(keys, coordinates))
        if weights is not None:
            graph._weights = checked_weights(weights, graph._edge_name)
            if len(graph._weights) != len(tails):
                raise BywayError(f"There are {len(tails)} edges but {len(graph._weights)} weights.")
            if default_weight is not None:
                graph._weights = filled(graph._weights, default_weight, graph._edge_name)
        return graph

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], **options: Any) -> "Graph":
        """Reads CSV, TSV, an edge list, DIMACS or GraphML. docs/files.md lists the options."""
        from byway import files

        return files.read_graph(path, **options)

    @classmethod
    def from_networkx(cls, graph: Any, **options: Any) -> "Graph":
        """Converts any networkx graph. docs/files.md lists the options."""
        from byway import files

        return files.convert_networkx(graph, **options)

    @property
    def node_count(self) -> int:
        return len(self._keys)

    @property
    def edge_count(self) -> int:
        return len(self._sources)

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def weighted(self) -> bool:
        return self._weights is not None

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        return f"<Graph: {self.node_count:,} nodes, {self.edge_count:,} {kind} edges>"

    def _edge_name(self, position: int) -> str:
        if position >= self.edge_count:
            return f"Edge number {position + 1}"
        source, target = self._keys[self._sources[position]], self._keys[self._targets[position]]
        return f"The edge from {source!r} to {target!r}"

    def _edge_list(self, default_weight: float | None = None) -> EdgeList:
        weights = np.ones(self.edge_count) if self._weights is None else self._weights
        weights = filled(weights, default_weight, self._edge_name)
        return EdgeList.sorted(self.node_count, self._sources, self._targets, weights, self._directed)


def _placed(keys: Keys, coordinates: Mapping[Key, tuple[float, float]] | None) -> Floats | None:
    if not coordinates:
        return None
    places = np.full((len(keys), 2), np.nan)
    try:
        given = np.array(list(coordinates.values()), np.float64).reshape(len(coordinates), 2)
    except (AttributeError, TypeError, ValueError):
        raise BywayError("coordinates must map each node's key to a pair of numbers (x, y).") from None
    places[keys.ordinals(coordinates)] = given
    return places
