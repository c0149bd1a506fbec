"""The part of a database that an index covers."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from byway.bridge.connection.cypher import any_of, checked_name, quoted
from byway.errors import BywayError
from byway.graph.weights import MAX_WEIGHT, is_weight
from byway.methods.method import Options

OWN_LABELS = ("BywayIndex", "BywayChunk", "BywaySync", "BywayLock", "BywayMigration")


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

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.default_weight is not None and self.weight is None:
            raise ValueError("default_weight needs weight, the property that it stands in for")
        if own := set(self.node_label) & set(OWN_LABELS):
            raise ValueError(f"{own.pop()} is a label of Byway's own")
        return self

    @classmethod
    def from_properties(cls, properties: dict[str, Any]) -> Self:
        return cls(
            node_label=properties["nodeLabels"] or None,
            relationship_type=properties["relationshipTypes"] or None,
            key=properties.get("keyProperty"),
            weight=properties.get("weightProperty"),
            default_weight=properties.get("defaultWeight"),
            directed=properties["directed"],
        )

    @property
    def properties(self) -> dict[str, Any]:
        """As a manifest node holds it."""
        return {
            "nodeLabels": list(self.node_label),
            "relationshipTypes": list(self.relationship_type),
            "keyProperty": self.key,
            "weightProperty": self.weight,
            "defaultWeight": self.default_weight,
            "directed": self.directed,
        }

    @property
    def types(self) -> str:
        """The type expression of a relationship pattern."""
        return any_of(self.relationship_type)

    def holds(self, node: str) -> str:
        """The predicate that this variable's node is inside."""
        return f"{node}{any_of(self.node_label)}" if self.node_label else f"NOT {node}{any_of(OWN_LABELS)}"

    def key_of(self, node: str) -> str:
        return f"{node}.{quoted(self.key)}" if self.key else f"elementId({node})"

    def weight_of(self, relationship: str) -> str:
        """Null where the weight is missing and has no default. A float's repr is a Cypher literal."""
        if self.weight is None:
            return "1.0"
        default = "null" if self.default_weight is None else repr(self.default_weight).replace("e+", "e")
        return f"coalesce({relationship}.{quoted(self.weight)}, {default})"
