"""What a graph's parts are called in the database, and the projection that gives the graph back."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from byway.bridge.connection.cypher import checked_name
from byway.bridge.projection.definition import OWN_LABELS, Projection
from byway.bridge.store.names import RESERVED
from byway.errors import BywayError
from byway.graph import Links, Network
from byway.graph.arrays import Array, Bools
from byway.graph.links import CLOSED

STAGED = "BywayImport"


@dataclass(frozen=True)
class Names:
    """The names that the user chooses."""

    node_label: str = "Node"
    relationship_type: str = "LINK"
    key_property: str = "id"
    weight_property: str = "weight"

    def __post_init__(self) -> None:
        for what, name in vars(self).items():
            checked_name(name, f"The {what.replace('_', ' ')}")
        properties = (self.key_property, self.weight_property)
        if self.node_label in (*OWN_LABELS, STAGED) or any(name.startswith(RESERVED) for name in properties):
            raise BywayError("Byway keeps its own labels, and properties named _byway_..., for itself.")


@dataclass(frozen=True)
class Mapping:
    """A node for each key, and a relationship for each row of `links`. None stands for no property."""

    links: Links
    node_properties: dict[str, Array]
    link_properties: dict[str, Array]
    projection: Projection

    @classmethod
    def of(cls, network: Network, names: Names) -> Self:
        links, nodes = network.links.facing_forward(), {names.key_property: network.keys.values}
        properties = {_attribute_name(name): column for name, column in links.attributes.items()}
        options: dict[str, Any] = {"keep": list(properties), "directed": links.directed}
        if network.coordinates is not None:
            if names.key_property in ("x", "y"):
                raise BywayError(
                    "The properties x and y hold the coordinates. Choose another --key-property."
                )
            nodes["x"], nodes["y"] = network.coordinates.T
        if len(network.terminals):
            marked = np.isin(np.arange(len(network.keys)), network.terminals)
            options["terminals"] = _added(nodes, "terminal", _only(marked, marked))
        if network.weighted:
            options["weight"] = _added_weights(properties, names.weight_property, links)
        if links.ids is not None:
            options["link_id"] = _added(properties, "id", _storable(links.ids))
        if (back := links.reverse_weights) is not None and (two_way := back != CLOSED).any():
            options |= {
                "directed": False,
                "one_way": _added(properties, "oneWay", _only(links.open, ~two_way)),
            }
            if (own := two_way & (back != links.weights) & ~np.isnan(back)).any():
                options["weight"] = options.get("weight") or _added_weights(
                    properties, names.weight_property, links
                )
                options["reverse_weight"] = _added(properties, "reverseWeight", _only(own, back))
        if not links.open.all():
            options["exclude"] = {_added(properties, "closed", _only(~links.open, ~links.open)): True}
        if links.mirrors is not None and (links.mirrors >= 0).any():
            _check_pairing(links)
            options["pair_mirrors"] = True
        chosen = {"node_label": names.node_label, "relationship_type": names.relationship_type}
        return cls(links, nodes, properties, Projection(**chosen, key=names.key_property, **options))


def _attribute_name(name: str) -> str:
    if checked_name(name, "A kept column's name").startswith(RESERVED):
        raise BywayError(
            f"The column {name!r} has a name that Byway keeps for itself. Leave it out of --keep."
        )
    return name


def _added(properties: dict[str, Array], name: str, column: Array) -> str:
    """Returns the name, which yields to one of the user's."""
    while name in properties:
        name += "_"
    properties[name] = column
    return name


def _added_weights(properties: dict[str, Array], name: str, links: Links) -> str:
    if name not in properties:
        return _added(properties, name, np.where(links.open, links.weights, np.nan))
    if not np.array_equal(properties[name][links.open], links.weights[links.open]):
        raise BywayError(f"The kept column {name!r} is not the weight. Choose another --weight-property.")
    return name


def _only(rows: Bools, column: Array) -> Array:
    return np.where(rows, column, np.array(None))


def _storable(ids: Array) -> Array:
    """A property cannot be a tuple, which is what networkx names a parallel edge by."""
    if ids.dtype != object or tuple not in set(map(type, ids)):
        return ids
    return np.array([str(name) if isinstance(name, tuple) else name for name in ids], object)


def _check_pairing(links: Links) -> None:
    """A sync pairs mirrors by weight, and a link that is left out has none any more."""
    again = Links(links.sources, links.targets, links.weights, True).paired().closing(~links.open)
    if not np.array_equal(again.open, links.open):
        raise BywayError(
            "Some links that are left out run beside open ones, so a sync could not tell which are mirrors. "
            "Remove them from the file, or import it with --no-pair-mirrors."
        )
