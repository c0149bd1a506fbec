"""Graphs from networkx."""

from collections.abc import Sequence
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.files.formats.document import Document
from byway.files.formats.nodes import Nodes
from byway.files.links.assembly import assemble
from byway.files.options import FileOptions, GraphOptions
from byway.files.origin import Origin
from byway.files.tables.names import X, Y
from byway.files.tables.table import HeldTable
from byway.graph import Network
from byway.graph.arrays import Array
from byway.graph.columns import link_id

_NAME = "The networkx graph"


def convert_networkx(graph: Any, **options: Any) -> Network:
    """Converts any kind of networkx graph. A multigraph's links have the ids (u, v, key)."""
    chosen = FileOptions.model_construct(**dict(GraphOptions.parse(options)))
    if not hasattr(graph, "is_multigraph"):
        raise BywayError(f"Expected a networkx graph, not a {type(graph).__name__}.")
    as_arcs = bool(chosen.directed) and not graph.is_directed()
    if not graph.is_directed() and (chosen.one_way or chosen.reverse_weight):
        raise BywayError(
            "An undirected networkx graph does not keep which end of an edge is its source, so one_way and "
            "reverse_weight would be misread. Use a DiGraph or a MultiDiGraph, with one edge for each link."
        )
    graph = graph.to_directed(as_view=True) if as_arcs else graph
    nodes = Nodes()
    nodes.objects = names = list(graph)
    if (
        chosen.key is None
        and (odd := next((name for name in names if isinstance(name, tuple | frozenset)), None)) is not None
    ):
        raise BywayError(
            f"A node key must be a string or a 64-bit integer, not {odd!r}. Relabel the nodes first: "
            "graph = networkx.relabel_nodes(graph, str)"
        )
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    codes = dict(zip(names, range(len(names)), strict=True))
    ends = [np.fromiter((codes[edge[end]] for edge in edges), np.int32, len(edges)) for end in (0, 1)]
    origin = Origin(
        _NAME, lambda row: f"the edge from {edges[row][0]!r} to {edges[row][1]!r}", in_memory=True
    )
    if not edges:
        chosen = chosen.model_copy(update={"weight": None})
    links = _table(origin, [edge[-1] for edge in edges], ends, chosen, "edge attribute")
    data = [row for _, row in graph.nodes(data=True)]
    _place(nodes, data)
    described = _table(
        Origin(_NAME, lambda row: f"the node {names[row]!r}", True), data, [], chosen, "node attribute"
    )
    ids = _ids(edges) if graph.is_multigraph() and chosen.link_id is None else None
    document = Document(
        links, nodes, graph.is_directed(), ids=ids, finds_ids=not as_arcs, node_data=described
    )
    return assemble(document, chosen)


def _table(
    origin: Origin, rows: Sequence[Any], ends: list[Array], options: FileOptions, noun: str
) -> HeldTable:
    names = [""] * len(ends) + [
        name for name in dict.fromkeys(chain.from_iterable(rows)) if isinstance(name, str)
    ]

    def values(place: int) -> Any:
        return ends[place] if place < len(ends) else [row.get(names[place]) for row in rows]

    table = HeldTable(origin, names, values, np.arange(len(rows)), options, noun)
    table.numbers.strict = True
    return table


def _ids(edges: Sequence[Any]) -> Array:
    def part(value: Any) -> Any:
        try:
            return link_id(value)
        except BywayError:  # networkx takes any hashable object.
            return str(value)

    ids = [edge[:3] for edge in edges]
    if not set(map(type, chain.from_iterable(ids))) <= {int, str}:
        ids = [tuple(map(part, parts)) for parts in ids]
    return np.fromiter(ids, object, len(ids))


def _place(nodes: Nodes, rows: Sequence[Any]) -> None:
    """Places each node that has a `pos`, or a pair of attributes such as x and y."""
    names = sorted({name for name in chain.from_iterable(rows) if isinstance(name, str)})
    axes = [names[place] for role in (X, Y) for place in role.candidates(names)[:1]]
    places = np.full((len(rows), 2), np.nan)
    for code, row in enumerate(rows if axes or "pos" in names else ()):
        place = row.get("pos", [row.get(axis) for axis in axes])
        if hasattr(place, "__len__") and len(place) == 2 and all(map(_is_real, place)):
            places[code] = tuple(place)
    nodes.place(np.arange(len(rows), dtype=np.int32), *places.T)


def _is_real(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
