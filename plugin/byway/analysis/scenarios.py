"""Outages to try, and the usual families of them."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from byway.errors import BywayError, suggestion
from byway.graph import Key
from byway.graph.keys import listed
from byway.index import Index
from byway.index.failures import FailedEdges, FailedNodes, edge_weight

FailedEdge = tuple[Key, Key] | tuple[Key, Key, float]


@dataclass(frozen=True, slots=True, init=False)
class Scenario:
    """Edges and nodes that are down together, as `Index.without` takes them. By default they are its name."""

    failed_edges: tuple[FailedEdge, ...]
    failed_nodes: tuple[Key, ...]
    name: str

    def __init__(
        self, failed_edges: FailedEdges = None, failed_nodes: FailedNodes = None, name: str | None = None
    ) -> None:
        edges = tuple(map(_plain_edge, _present(failed_edges, "failed edges")))
        nodes = tuple(_present(failed_nodes, "failed nodes"))
        if name is None:
            name = " + ".join([*map(edge_name, edges), *map("node {}".format, nodes)]) or "no failure"
        object.__setattr__(self, "failed_edges", edges)
        object.__setattr__(self, "failed_nodes", nodes)
        object.__setattr__(self, "name", str(name))


class Combinations:
    """Every way for `size` of some edges and nodes to fail together. It has a length, and can be reused."""

    def __init__(self, index: Any, edges: FailedEdges, nodes: FailedNodes, size: int) -> None:
        if edges is None and nodes is None:
            edges = local_index(index).edges()
        self._edges = _present(edges, "edges")
        self._nodes = _present(nodes, "nodes")
        self._size = size

    def __len__(self) -> int:
        return math.comb(len(self._edges) + len(self._nodes), self._size)

    def __iter__(self) -> Iterator[Scenario]:
        edges, nodes, count = self._edges, self._nodes, len(self._edges)
        for chosen in combinations(range(count + len(nodes)), self._size):
            yield Scenario(
                [edges[i] for i in chosen if i < count], [nodes[i - count] for i in chosen if i >= count]
            )


def n_minus_1(index: Any, edges: FailedEdges = None, nodes: FailedNodes = None) -> Combinations:
    """Each of `edges` and `nodes` failing alone. With neither, each edge of the index, copy by copy."""
    return Combinations(index, edges, nodes, 1)


def n_minus_2(index: Any, edges: FailedEdges = None, nodes: FailedNodes = None) -> Combinations:
    """Each two of `edges` and `nodes` failing together. With neither, each two edges of the index."""
    return Combinations(index, edges, nodes, 2)


def as_scenarios(given: Any) -> Iterator[Scenario]:
    """Scenarios from a list, or from a dict by name. Each may also be its failed edges, or its arguments."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise BywayError(f"Expected a list of scenarios, not {given!r}.")
    named = given.items() if isinstance(given, Mapping) else ((None, scenario) for scenario in given)
    for name, scenario in named:
        if isinstance(scenario, Scenario):
            yield scenario if name is None else Scenario(scenario.failed_edges, scenario.failed_nodes, name)
        elif isinstance(scenario, Mapping):
            for field in scenario.keys() - Scenario.__slots__:
                raise BywayError(f"A scenario has no {field!r}. {suggestion(str(field), Scenario.__slots__)}")
            yield Scenario(**{"name": name, **scenario})
        else:
            try:
                yield Scenario(scenario, name=name)
            except BywayError as error:
                raise BywayError(f"A scenario is a byway.Scenario or a list of edges. {error}") from None


def local_index(index: Any) -> Index:
    """The index itself, or the download of one that is in a database."""
    local = index.download() if hasattr(index, "download") else index
    if not isinstance(local, Index):
        raise BywayError(f"Expected an index, not a {type(index).__name__}. See byway.build and byway.load.")
    return local


def edge_name(edge: FailedEdge) -> str:
    """Such as `A to B (2.5)`. A dash between two numbers would be a date to a spreadsheet."""
    return f"{edge[0]} to {edge[1]}" + (f" ({edge[2]:.12g})" if len(edge) == 3 else "")


def _present(items: Any, what: str) -> list[Any]:
    return [] if items is None else [item for item in listed(items, what) if item is not None]


def _plain_edge(edge: Any) -> FailedEdge:
    weight = edge_weight(edge)
    return (edge[0], edge[1]) if math.isnan(weight) else (edge[0], edge[1], weight)
