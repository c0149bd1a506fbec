"""A whole network as plain data: what a reader finds, and what `byway.Graph` holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Array, Floats, Ints
from byway.graph.edges import EdgeList
from byway.graph.keys import Key, Keys, key_array, listed
from byway.graph.links import CLOSED, Links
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
        if not isinstance(directed, bool | np.bool_):
            raise BywayError(f"directed must be True or False, not {directed!r}.")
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
            links = replace(links, weights=fitting(checked_weights(weights, name_of), "weights"))
        if one_way is not None or reverse_weights is not None:
            back = links.weights
            if reverse_weights is not None:
                given = fitting(checked_weights(reverse_weights, name_of), "reverse_weights")
                back = np.where(np.isnan(given), back, given)
            if one_way is not None:
                back = np.where(fitting(np.array(listed(one_way, "booleans")), "one_way"), CLOSED, back)
            links = replace(links, directed=True, reverse_weights=back)
        kept = {name: fitting(np.array(column), name) for name, column in (attributes or {}).items()}
        links = replace(links, ids=None if ids is None else fitting(key_array(ids), "ids"), attributes=kept)
        ends = np.unique(keys.ordinals(terminals))
        network = cls(keys, links, weights is not None, _placed(keys, coordinates), ends)
        if default_weight is not None:
            network = network.filled(default_weight)
        return replace(network, links=network.links.paired()) if pair_mirrors else network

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
