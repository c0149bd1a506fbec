"""What a question changes in the network, as its caller names it. Any index takes these."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self, TypedDict

import numpy as np

from byway.errors import BywayError, Code, suggestion
from byway.graph import Key
from byway.graph.keys import listed
from byway.graph.weights import MAX_WEIGHT, BadWeightError, checked_weights, is_weight

LinkId = Key | tuple[Any, ...]


class MoreChanges(TypedDict, total=False):
    """The keywords that stand beside `failed_edges` and `failed_nodes` in every question."""

    failed_links: Iterable[LinkId | None] | None
    failed_area: Any
    new_weights: Mapping[Any, float] | None
    added_edges: Iterable[tuple[Any, Any, float] | tuple[Any, Any]] | None


@dataclass(frozen=True)
class Changes:
    """The arguments as lists, with their weights checked. Nodes and links have not been looked for."""

    failed_edges: list[Any] = field(default_factory=list)
    failed_nodes: list[Any] = field(default_factory=list)
    failed_links: list[Any] = field(default_factory=list)  # may hold None
    failed_area: Any = None
    new_weights: list[tuple[Any, float]] = field(default_factory=list)
    added_edges: list[tuple[Any, Any, float]] = field(default_factory=list)  # NaN for no weight

    @classmethod
    def parse(cls, failed_edges: Any, failed_nodes: Any, more: Mapping[str, Any]) -> Self:
        for name in more.keys() - MoreChanges.__optional_keys__:
            raise UnknownKeywordError(f"There is no argument {name!r}. {suggestion(name, _KEYWORDS)}")
        links, weights = more.get("failed_links"), more.get("new_weights")
        return cls(
            present(failed_edges, "failed edges"),
            present(failed_nodes, "failed nodes"),
            [] if links is None else list(listed(links, "link ids")),
            more.get("failed_area"),
            [] if weights is None else _new_weights(weights),
            list(map(_added_edge, present(more.get("added_edges"), "added edges"))),
        )

    @property
    def only_edges_and_nodes(self) -> bool:
        return not (self.failed_links or self.new_weights or self.added_edges) and self.failed_area is None


_KEYWORDS = (*Changes.__dataclass_fields__, "limit")


class UnknownKeywordError(BywayError, TypeError):
    """It is also what Python itself raises for an unknown keyword."""


def present(items: Any, what: str) -> list[Any]:
    """A list without its Nones."""
    return [] if items is None else [item for item in listed(items, what) if item is not None]


def checked_limit(limit: Any) -> float:
    """None stands for no limit."""
    if limit is None or (isinstance(limit, float) and limit > MAX_WEIGHT):
        return math.inf
    try:
        return _weight(limit, "")
    except BywayError:
        raise BywayError(f"limit must be a number, zero or more, not {limit!r}.") from None


def checked_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise BywayError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _new_weights(given: Any) -> list[tuple[Any, float]]:
    if not hasattr(given, "items") or hasattr(given, "columns"):
        raise BywayError(
            "new_weights is a dict from links to weights, as in {('A', 'B'): 9.5, 'L7': 0.5}, "
            f"not a {type(given).__name__}."
        )
    return [(link, _weight(weight, "The link", link)) for link, weight in given.items()]


def _added_edge(edge: Any) -> tuple[Any, Any, float]:
    if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
        raise BywayError(f"An added edge is (source, target, weight), not {edge!r}.")
    return edge[0], edge[1], _weight(edge[2], "The added edge", edge[:2]) if len(edge) == 3 else math.nan


def _weight(value: Any, noun: str, owner: Any = None) -> float:
    if (type(value) is float and 0 <= value <= MAX_WEIGHT) or is_weight(value):
        return float(value) + 0.0  # The sum turns -0.0 into 0.0.
    weight: float = checked_weights([value], lambda _: f"{noun} {owner!r}").item()
    if math.isnan(weight):
        raise BadWeightError(
            f"{noun} {owner!r} has the weight {value!r}, which is no number.", code=Code.BAD_WEIGHT
        )
    return weight
