"""A whole network as plain data: what a reader finds, and what `byway.Graph` holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Array, Floats, Ints
from byway.graph.columns import id_array, kept, way_array
from byway.graph.containers import listed
from byway.graph.edges import EdgeList
from byway.graph.keys import Key, Keys
from byway.graph.links import CLOSED, FORWARD, REVERSE, Links
from byway.graph.weights import checked_weights, filled


@dataclass(frozen=True)
class Network:
    keys: Keys
    links: Links

    weighted: bool
    """Whether weights were given. If not, every open way weighs 1."""

    coordinates: Floats | None = None
    """A row (x, y) for each node, NaN where it has no place."""

    terminals: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    """The nodes that no route may pass through, ascending."""

    columns_read: Mapping[str, str | list[str]] = field(default_factory=dict)
    """See `Graph.columns_read`."""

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
        ids: Iterable[Any] | None = None,
        one_way: Iterable[bool] | None = None,
        reverse_weights: Iterable[float | None] | None = None,
        attributes: Mapping[str, Iterable[Any]] | None = None,
        terminals: Iterable[Key] = (),
        pair_mirrors: bool = False,
    ) -> Self:
        """Checks the arguments of `Graph.from_edges`."""
        for option, value in (("directed", directed), ("pair_mirrors", pair_mirrors)):
            if not isinstance(value, bool | np.bool_):
                raise BywayError(f"{option} must be True or False, not {value!r}.")
        keys, (tails, heads, _) = Keys.number(sources, targets, nodes)
        if len(tails) != len(heads):
            raise BywayError(f"There are {len(tails)} sources but {len(heads)} targets.")

        def fitting(column: Array, what: str) -> Array:
            if len(column) != len(tails):
                raise BywayError(f"There are {len(tails)} edges but {len(column)} {what}.")
            return column

        links = Links(tails, heads, np.ones(len(tails)), bool(directed))
        name_of = cls(keys, links, False).link_name
        if weights is not None:
            links = replace(links, weights=fitting(checked_weights(weights, name_of, True), "weights"))
        if default_weight is not None:
            links = replace(links, weights=filled(links.weights, default_weight, name_of))
        if one_way is not None or reverse_weights is not None:
            back = links.weights
            if reverse_weights is not None:
                if weights is None:
                    raise BywayError("reverse_weights needs weights, for the other way.")
                given = fitting(checked_weights(reverse_weights, name_of, True), "reverse_weights")
                back = np.where(np.isnan(given), back, given)
            ways = (
                np.zeros(len(links)) if one_way is None else fitting(way_array(one_way, name_of), "one_way")
            )
            links = replace(
                links,
                directed=True,
                weights=np.where(ways == REVERSE, CLOSED, links.weights),
                reverse_weights=np.where(ways == FORWARD, CLOSED, back),
            ).facing_forward()
        links = replace(
            links,
            ids=None if ids is None else fitting(id_array(ids), "ids"),
            attributes={name: fitting(column, f"values of {name!r}") for name, column in kept(attributes)},
        )
        ends = np.unique(keys.ordinals(listed(terminals if terminals is not None else (), "terminals")))
        links = links.paired() if pair_mirrors else links
        return cls(keys, links, weights is not None, _placed(keys, coordinates), ends)

    def to_dict(self) -> dict[str, list[Any]]:
        """See `Graph.to_dict`."""
        links = self.links
        rows = np.flatnonzero(links.leading)
        columns: dict[str, list[Any]] = {} if links.ids is None else {"link_id": links.ids[rows].tolist()}
        columns["source"], columns["target"] = (
            self.keys.at(ends[rows]) for ends in (links.sources, links.targets)
        )
        columns["weight"] = _plain(links.weights[rows])
        if links.directed:
            back = np.full(len(links), CLOSED) if links.reverse_weights is None else links.reverse_weights
            if links.mirrors is not None:
                back = np.where(links.mirrors < 0, back, links.weights[links.mirrors])
            columns["one_way"] = (back[rows] == CLOSED).tolist()
            if not all(columns["one_way"]):
                columns["reverse_weight"] = _plain(back[rows])
        for name, values in links.attributes.items():
            columns[name + "_" * (name in columns)] = _plain(values[rows])
        return columns

    def link_name(self, row: int) -> str:
        """The subject of a sentence about this row."""
        if row >= len(self.links):
            return f"Edge number {row + 1}"
        source, target = self.keys[self.links.sources[row]], self.keys[self.links.targets[row]]
        return f"The edge from {source!r} to {target!r}"

    def filled(self, default_weight: float | None) -> Self:
        """With no weight missing. Raises `BywayError` if one is, and there is no default."""
        back = self.links.reverse_weights
        links = replace(
            self.links,
            weights=filled(self.links.weights, default_weight, self.link_name),
            reverse_weights=None if back is None else filled(back, default_weight, self.link_name),
        )
        return replace(self, links=links)

    def edge_list(self) -> EdgeList:
        """What a method sees of a network that is `filled`."""
        _, sources, targets, weights = self.links.ways()
        edges = EdgeList.sorted(len(self.keys), sources, targets, weights, self.links.directed)
        return replace(edges, terminals=self.terminals)


def _plain(values: Array) -> list[Any]:
    """With None for a number that is missing, and for the weight of a closed way."""
    items: list[Any] = (
        np.where(np.isfinite(values), values, np.array(None)) if values.dtype.kind == "f" else values
    ).tolist()
    return items


def _placed(keys: Keys, coordinates: Any) -> Floats | None:
    if coordinates is None or (isinstance(coordinates, Mapping | list | tuple) and not coordinates):
        return None
    places = np.full((len(keys), 2), np.nan)
    try:
        given = np.array(list(coordinates.values()), np.float64).reshape(len(coordinates), 2)
    except (AttributeError, TypeError, ValueError):
        raise BywayError(
            "coordinates must map each node's key to a pair of numbers (x, y). From a frame, pass "
            "dict(zip(frame['id'], zip(frame['x'], frame['y'])))."
        ) from None
    places[keys.ordinals(list(coordinates))] = given
    return places
