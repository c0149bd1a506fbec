"""Outages to try, and the usual families of them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any

import numpy as np

from byway.errors import BywayError, Code, suggestion
from byway.graph import Key
from byway.graph.keys import listed
from byway.index import Index
from byway.index.changes import Changes, LinkId, present
from byway.index.failures import FailedEdge, FailedEdges, FailedNodes, edge_weight
from byway.index.link_table import RowEdge, TwinEdge
from byway.numerals import weight_text

_ELEMENT_ID = re.compile(r"\d+:[0-9a-f-]{36}:\d+")


@dataclass(frozen=True, slots=True, init=False)
class Scenario:
    """What is down together, as `Index.without` takes it. By default that is also its name."""

    failed_edges: tuple[FailedEdge, ...]
    failed_nodes: tuple[Key, ...]
    name: str
    failed_links: tuple[LinkId, ...]

    def __init__(
        self,
        failed_edges: Iterable[Any] | None = None,
        failed_nodes: Iterable[Any] | None = None,
        name: str | None = None,
        failed_links: Iterable[LinkId] | None = None,
    ) -> None:
        edges = tuple(map(_plain_edge, present(failed_edges, "failed edges")))
        nodes = tuple(present(failed_nodes, "failed nodes"))
        links = () if failed_links is None else tuple(listed(failed_links, "link ids"))
        object.__setattr__(self, "failed_edges", edges)
        object.__setattr__(self, "failed_nodes", nodes)
        object.__setattr__(self, "failed_links", links)
        object.__setattr__(self, "name", self._usual_name() if name is None else str(name))

    def _usual_name(self) -> str:
        edges = [edge for edge in self.failed_edges if not (isinstance(edge, RowEdge) and edge.named)]
        names = [
            *map(str, self.failed_links),
            *map(edge_name, edges),
            *map("node {}".format, self.failed_nodes),
        ]
        return " + ".join(names) or "no failure"

    @property
    def _changes(self) -> Changes:
        return Changes(list(self.failed_edges), list(self.failed_nodes), list(self.failed_links))


class Combinations:
    """Every way for `size` of some links and nodes to fail together. It has a length, and can be reused."""

    def __init__(self, index: Any, edges: FailedEdges, nodes: FailedNodes, links: Any, size: int) -> None:
        self._size = size
        self._parts: list[tuple[Any, Any, Any]]  # an edge, a node and an id, each of which may be None
        if edges is None and nodes is None and links is None:
            self._parts = [(edge, None, link) for edge, link in _every_link(local_index(index))]
        else:
            self._parts = [
                *((edge, None, None) for edge in present(edges, "edges")),
                *((None, None, link) for link in present(links, "link ids")),
                *((None, node, None) for node in present(nodes, "nodes")),
            ]

    def __len__(self) -> int:
        return math.comb(len(self._parts), self._size)

    def __iter__(self) -> Iterator[Scenario]:
        for chosen in combinations(self._parts, self._size):
            edges, nodes, links = zip(*chosen, strict=True)
            yield Scenario(edges, nodes, None, [link for link in links if link is not None])


def n_minus_1(
    index: Any, edges: FailedEdges = None, nodes: FailedNodes = None, *, links: Iterable[LinkId] | None = None
) -> Combinations:
    """Each of `edges`, `links` and `nodes` failing alone. With none of them, each link of the index."""
    return Combinations(index, edges, nodes, links, 1)


def n_minus_2(
    index: Any, edges: FailedEdges = None, nodes: FailedNodes = None, *, links: Iterable[LinkId] | None = None
) -> Combinations:
    """Each two of `edges`, `links` and `nodes` failing together. With none of them, each two links."""
    return Combinations(index, edges, nodes, links, 2)


def groups(index: Any, by: str) -> list[Scenario]:
    """For each value of a kept attribute, the scenario in which the links with that value fail together.

    The value is its name. A link that has no value is in no scenario.
    """
    local = local_index(index)
    values, rows = attribute(local, by), np.flatnonzero(local._table.links.open)
    members = defaultdict(list)
    for value, link in zip(values[rows].tolist(), _links_at(local, rows), strict=True):
        if value is not None and value == value and value != "":
            members[int(value) if isinstance(value, float) and value.is_integer() else value].append(link)
    if not members:
        raise BywayError(f"No link has a value for {by!r}.")
    return [
        Scenario(
            [edge for edge, _ in links],
            None,
            str(value),
            list(dict.fromkeys(present([i for _, i in links], ""))),
        )
        for value, links in members.items()
    ]


def attribute(index: Index, name: Any) -> Any:
    """A kept column, by the rows of the index's table."""
    kept = index._table.links.attributes if index._has_links else {}
    if not isinstance(name, str) or name not in kept:
        near = f" {suggestion(str(name), kept)}" if kept else ""
        raise BywayError(
            f"The index carries no attribute {name!r} for its links.{near} To keep one, pass keep=[{name!r}] "
            "(--keep) where the graph is read or synced, or `attributes` to from_edges."
        )
    return kept[name]


def as_scenarios(given: Any) -> Iterator[Scenario]:
    """Scenarios from a list, or from a dict by name. Each may also be its failed edges, or its arguments."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable) or hasattr(given, "columns"):
        raise BywayError(f"Expected a list of scenarios, not a {type(given).__name__}.")
    named = given.items() if isinstance(given, Mapping) else ((None, scenario) for scenario in given)
    for name, one in named:
        if isinstance(one, Scenario):
            yield (
                one if name is None else Scenario(one.failed_edges, one.failed_nodes, name, one.failed_links)
            )
        elif isinstance(one, Mapping):
            for field in one.keys() - Scenario.__slots__:
                raise BywayError(f"A scenario has no {field!r}. {suggestion(str(field), Scenario.__slots__)}")
            yield Scenario(**{"name": name, **one})
        else:
            try:
                yield Scenario(one, name=name)
            except BywayError as error:
                raise BywayError(f"A scenario is a byway.Scenario or a list of edges. {error}") from None


def listed_scenarios(index: Any, given: Any, most: int, subject: str) -> list[Scenario]:
    """In the terms of `local_index(index)`. `subject` is the work that may have `most` of them."""
    count = len(given) if hasattr(given, "__len__") else 0
    if count > most or len(scenarios := list(islice(as_scenarios(given), most + 1))) > most:
        raise BywayError(
            f"{subject} may have {most:,} scenarios, and this one has {f'{count:,}' if count else 'more'}. "
            "Choose fewer links to fail, or work in parts.",
            code=Code.TOO_LARGE,
        )
    return [_without_entities(index, one) for one in scenarios] if hasattr(index, "download") else scenarios


def local_index(index: Any) -> Index:
    """The index itself, or the download of one that is in a database."""
    local = index
    if hasattr(index, "download"):
        local = index.download()
    if not isinstance(local, Index):
        raise BywayError(f"Expected an index, not a {type(index).__name__}. See byway.build and byway.load.")
    return local


def edge_name(edge: Any) -> str:
    """Such as `A to B (2.5)`. A dash between two numbers would be a date to a spreadsheet."""
    if not isinstance(edge, tuple):
        return f"relationship {getattr(edge, 'element_id', edge)}"
    return f"{edge[0]} to {edge[1]}" + (f" ({weight_text(edge[2])})" if len(edge) == 3 else "")


@contextmanager
def blamed_on(scenario: Scenario) -> Iterator[None]:
    try:
        yield
    except BywayError as error:
        raise type(error)(f"In the scenario {scenario.name!r}: {error}", code=error.code) from None


def _every_link(index: Index) -> Sequence[tuple[Any, Any]]:
    """An edge and an id for each link, or for each set of links that fail together."""
    if not (index._has_links and index._method.names_links):
        return [(edge, None) for edge in index.edges()]
    rows = np.flatnonzero(index._table.links.leading)
    return _links_at(index, np.sort(rows[np.unique(index._table.groups[rows], return_index=True)[1]]))


def _links_at(index: Index, rows: Any) -> list[tuple[RowEdge, Any]]:
    return [(index._table.edge_of(row, index._keys), index._table.id_of(row)) for row in rows.tolist()]


def _is_entity(item: Any) -> bool:
    """Whether this is a node or a relationship of either driver."""
    return hasattr(item, "element_id") or hasattr(item, "identity")


def _plain_edge(edge: Any) -> Any:
    if type(edge) is not tuple and (
        isinstance(edge, RowEdge | TwinEdge)
        or _is_entity(edge)
        or (isinstance(edge, str) and _ELEMENT_ID.fullmatch(edge))
    ):
        return edge
    weight = edge_weight(edge)
    return (edge[0], edge[1]) if math.isnan(weight) else (edge[0], edge[1], weight)


def _without_entities(index: Any, scenario: Scenario) -> Scenario:
    edges, nodes = scenario.failed_edges, scenario.failed_nodes
    if all(isinstance(edge, tuple) and not any(map(_is_entity, edge)) for edge in edges) and not any(
        map(_is_entity, nodes)
    ):
        return scenario
    with blamed_on(scenario):
        keyed_edges, keys, links = index._as_downloaded(edges, nodes)
    name = None if scenario.name == scenario._usual_name() else scenario.name
    return Scenario(keyed_edges, keys, name, [*scenario.failed_links, *links])
