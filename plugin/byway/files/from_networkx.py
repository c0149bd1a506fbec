"""Graphs from networkx."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from byway.errors import BywayError
from byway.files.attributes import place_attributes, weight_attribute
from byway.files.options import GraphOptions
from byway.graph import Key, Network


def convert_networkx(graph: Any, **options: Any) -> Network:
    """Converts a Graph, DiGraph, MultiGraph or MultiDiGraph, whose nodes must be strings or integers."""
    chosen = GraphOptions.parse(options)
    if not hasattr(graph, "is_multigraph"):
        raise BywayError(f"Expected a networkx graph, not a {type(graph).__name__}.")
    directed = graph.is_directed() if chosen.directed is None else chosen.directed
    if directed and not graph.is_directed():
        graph = graph.to_directed(as_view=True)
    sources, targets, data = list(zip(*graph.edges(data=True), strict=True)) or [(), (), ()]
    examples = {name: value for row in data for name, value in row.items() if isinstance(name, str)}
    numeric = {name: _is_real(value) for name, value in examples.items()}
    fix = "Pass weight=ATTRIBUTE, or unweighted=True."
    weight = weight_attribute(numeric, chosen, "The networkx graph", fix) if data else None
    return Network.from_edges(
        sources,
        targets,
        None if weight is None else [row.get(weight) for row in data],
        directed,
        nodes=list(graph),
        default_weight=chosen.default_weight,
        coordinates=_coordinates(dict(graph.nodes(data=True))),
    )


def _coordinates(nodes: Mapping[Key, Mapping[Any, Any]]) -> dict[Key, tuple[float, float]]:
    """The place of each node that has a `pos`, or a pair of attributes such as x and y."""
    axes = place_attributes(sorted({name for row in nodes.values() for name in row if isinstance(name, str)}))
    places = {}
    for node, row in nodes.items():
        place = row.get("pos", [row.get(axis) for axis in axes or ()])
        if hasattr(place, "__len__") and len(place) == 2 and all(map(_is_real, place)):
            places[node] = tuple(place)
    return places


def _is_real(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
