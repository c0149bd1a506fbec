"""The part of a database that an index covers."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from byway.bridge.connection.cypher import any_of, checked_name, quoted
from byway.errors import BywayError, Code
from byway.graph.weights import MAX_WEIGHT, is_weight
from byway.methods.method import Options

OWN_LABELS = ("BywayIndex", "BywayChunk", "BywaySync", "BywayLock", "BywayMigration")

Value = bool | int | float | str

# Options that stand on the index's node as they are, with their names there.
_PROPERTIES = {
    "node_label": "nodeLabels",
    "relationship_type": "relationshipTypes",
    "key": "keyProperty",
    "weight": "weightProperty",
    "default_weight": "defaultWeight",
    "directed": "directed",
    "link_id": "linkIdProperty",
    "one_way": "oneWayProperty",
    "reverse_weight": "reverseWeightProperty",
    "pair_mirrors": "pairMirrors",
    "keep": "keptProperties",
}


def whole(value: Any) -> Any:
    """A whole float below 2^53 as that integer, since JavaScript clients write no other kind."""
    return int(value) if type(value) is float and value.is_integer() and abs(value) < 2**53 else value


def tagged(value: Value) -> str:
    """A value as text that tells its type. Neo4j's lists hold one type only, and True would equal 1."""
    if isinstance(value, bool):
        return f"b:{str(value).lower()}"
    return f"{ {int: 'i', float: 'f', str: 's'}[type(value)] }:{value}"


def _untagged(text: str) -> Value:
    readers: dict[str, Any] = {"b": "true".__eq__, "i": int, "f": float, "s": str}
    value: Value = whole(readers[text[0]](text[2:]))
    return value


def _name(name: str) -> str:
    try:
        return checked_name(name, "It")
    except BywayError as error:
        raise ValueError(str(error)) from None


def _listed(names: Any) -> Any:
    if names is not None and not isinstance(names, str) and hasattr(names, "__len__") and not len(names):
        raise ValueError("an empty list matches nothing; leave the option out to cover all")
    return () if names is None else (names,) if isinstance(names, str) else names


def _weight(value: Any) -> Any:
    if value is not None and not is_weight(value):
        raise ValueError(f"a weight must be a finite number from 0 to {MAX_WEIGHT:g}")
    return value if value is None else float(value) + 0.0


def _values(given: Any) -> tuple[Value, ...]:
    """One value or several, each once, in an order of their own."""
    if isinstance(given, Mapping | bytes):
        raise ValueError("expected a value or a list of values")
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    values = [whole(item.item() if isinstance(item, np.generic) else item) for item in items]
    for value in values:
        fits = type(value) is int and -(2**63) <= value < 2**63
        if not (fits or type(value) in (bool, str) or (type(value) is float and math.isfinite(value))):
            raise ValueError(f"{value!r} is no text, finite number or boolean")
    return tuple(map(_untagged, sorted(set(map(tagged, values)))))


def _exclusions(given: Any) -> Any:
    if given is not None and not isinstance(given, Mapping):
        raise ValueError("expected a map from a property to its values, as in {'closed': True}")
    listed = {_name(name): _values(values) for name, values in (given or {}).items()}
    return {name: listed[name] for name in sorted(listed) if listed[name]}


def _terminals(given: Any) -> Any:
    if given is None or isinstance(given, str):
        return given if given is None else _name(given)
    keys = _values(given)
    if not set(map(type, keys)) <= {int, str}:
        raise ValueError("expected the name of a node property, or a list of keys")
    return keys or None


def _unless_empty(names: Any) -> Any:
    return None if isinstance(names, list | tuple | set) and not names else names


_Name = Annotated[str, AfterValidator(_name)]
_Names = Annotated[
    tuple[_Name, ...], BeforeValidator(_listed), AfterValidator(lambda names: tuple(sorted(set(names))))
]


class Projection(Options):
    """No labels, or no types, stands for all. Without a `key`, nodes go by their element ids."""

    node_label: _Names = ()
    relationship_type: _Names = ()
    key: _Name | None = None
    weight: _Name | None = None
    default_weight: Annotated[float | None, BeforeValidator(_weight)] = None
    directed: bool = False
    link_id: _Name | None = None
    one_way: _Name | None = None
    reverse_weight: _Name | None = None
    exclude: Annotated[dict[str, tuple[Any, ...]], BeforeValidator(_exclusions)] = Field(default_factory=dict)
    pair_mirrors: bool = False
    keep: Annotated[_Names, BeforeValidator(_unless_empty)] = ()
    terminals: Annotated[str | tuple[Any, ...] | None, BeforeValidator(_terminals)] = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.default_weight is not None and self.weight is None:
            raise ValueError("default_weight needs weight, the property that it stands in for")
        if self.reverse_weight is not None and self.weight is None:
            raise ValueError("reverse_weight needs weight, the property for the forward way")
        if isinstance(self.terminals, tuple) and self.key is None:
            raise ValueError("a list of terminals needs key, the property that holds their keys")
        if own := set(self.node_label) & set(OWN_LABELS):
            raise ValueError(f"{own.pop()} is a label of Byway's own")
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Projection) and self.properties == other.properties

    def __hash__(self) -> int:
        return hash(repr(self.properties))

    @classmethod
    def parse(cls, given: Mapping[str, Any], subject: str) -> Self:
        try:
            return super().parse(given, subject)
        except BywayError as error:
            raise BywayError(str(error), code=Code.BAD_PROJECTION) from None

    @classmethod
    def from_properties(cls, properties: Mapping[str, Any]) -> Self:
        options = {option: properties.get(name) for option, name in _PROPERTIES.items()}
        exclude: dict[str, list[Value]] = {}
        names, values = (properties.get(name) or () for name in ("excludeProperties", "excludeValues"))
        for name, value in zip(names, values, strict=True):
            exclude.setdefault(name, []).append(_untagged(value))
        keys = list(map(_untagged, properties.get("terminalKeys") or ()))
        stated = {option: value for option, value in options.items() if value not in (None, [])}
        return cls(**stated, exclude=exclude, terminals=properties.get("terminalProperty") or keys)

    @property
    def properties(self) -> dict[str, Any]:
        """As the index's node holds it. An empty list is null, since APOC's exports would not keep it."""
        found = {name: getattr(self, option) for option, name in _PROPERTIES.items()}
        found["excludeProperties"] = tuple(name for name, values in self.exclude.items() for _ in values)
        found["excludeValues"] = tuple(tagged(value) for values in self.exclude.values() for value in values)
        found["terminalProperty"] = self.terminals if isinstance(self.terminals, str) else None
        found["terminalKeys"] = (
            tuple(map(tagged, self.terminals)) if isinstance(self.terminals, tuple) else ()
        )
        return {
            name: (list(value) or None) if type(value) is tuple else value for name, value in found.items()
        }

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of `sync` that give this projection, without those that have their default."""
        return self.model_dump(mode="json", exclude_defaults=True)

    @property
    def has_directions(self) -> bool:
        """Whether the index is directed. `directed` alone says how a plain relationship leads."""
        return self.directed or self.has_ways

    @property
    def has_ways(self) -> bool:
        """Whether each relationship has a weight for each way."""
        return bool(self.one_way or self.reverse_weight or self.pair_mirrors)

    @property
    def has_links(self) -> bool:
        """Whether a relationship is more to the index than one edge with its weight."""
        return bool(self.has_ways or self.link_id or self.exclude or self.keep)

    @property
    def relationship_properties(self) -> list[str]:
        """Every property of a relationship that matters, each once."""
        names = (self.weight, self.reverse_weight, self.one_way, self.link_id, *self.exclude, *self.keep)
        return list(dict.fromkeys(filter(None, names)))

    @property
    def types(self) -> str:
        """The type expression of a relationship pattern."""
        return any_of(self.relationship_type)

    def holds(self, node: str) -> str:
        """The predicate that this variable's node is inside."""
        return f"{node}{any_of(self.node_label)}" if self.node_label else f"NOT {node}{any_of(OWN_LABELS)}"

    def covers(self, start: str, relationship: str, end: str) -> str:
        """The predicate that this relationship, with these ends, is inside."""
        typed = [f"{relationship}{self.types}"] if self.types else []
        return " AND ".join([*typed, self.holds(start), self.holds(end)])

    def key_of(self, node: str) -> str:
        return f"{node}.{quoted(self.key)}" if self.key else f"elementId({node})"
