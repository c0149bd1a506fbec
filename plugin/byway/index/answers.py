"""What lookups return."""

import math
from dataclasses import dataclass, field
from typing import Any

from byway.graph import Key
from byway.graph.arrays import Array, Floats
from byway.index.changes import LinkId

Edge = tuple[Key, Key, float]


@dataclass(frozen=True, slots=True, init=False)
class Answer:
    """`lower_bound <= true distance <= distance`. Both are infinite when there is no path."""

    distance: float
    lower_bound: float

    def __init__(self, distance: float, lower_bound: float) -> None:
        # This takes half the time of a frozen dataclass's own, which shows in a short lookup.
        _set_distance(self, distance)
        _set_lower_bound(self, lower_bound)

    @property
    def exact(self) -> bool:
        """Whether `distance` is known to be the true distance."""
        return self.distance == self.lower_bound

    @property
    def reachable(self) -> bool:
        return self.distance != math.inf


_set_distance, _set_lower_bound = vars(Answer)["distance"].__set__, vars(Answer)["lower_bound"].__set__


@dataclass(frozen=True, slots=True)
class Route:
    """A surviving path, with its edges as (from, to, weight). With no path, the lists are empty.

    `links` has the id of each edge's link, or None for a link that has no id.
    """

    distance: float
    nodes: list[Key]
    edges: list[Edge]
    links: list[LinkId | None] = field(default_factory=list, compare=False, repr=False)

    @property
    def reachable(self) -> bool:
        return self.distance != math.inf


@dataclass(frozen=True, slots=True)
class CriticalLink:
    """An edge of a route, the distance once it fails as well, and the `detour` by which that is longer.

    `link` is the id of its link, which fails whole, or None.
    """

    edge: Edge
    distance: float
    detour: float
    link: LinkId | None = field(default=None, compare=False, repr=False)

    @property
    def reachable(self) -> bool:
        return self.distance != math.inf


@dataclass(frozen=True, slots=True, eq=False)
class Reach:
    """`nodes[i]` is at `distances[i]` from the source `nearest[i]`. They are not sorted by distance."""

    nodes: Array
    distances: Floats
    nearest: Array

    def __len__(self) -> int:
        return len(self.nodes)

    def to_dict(self) -> dict[str, Any]:
        """Columns for a DataFrame, named as those of `byway.reach` in Cypher."""
        return {"node": _column(self.nodes), "distance": self.distances, "nearest": _column(self.nearest)}


@dataclass(frozen=True, slots=True, eq=False)
class Affected:
    """The distance of `nodes[i]` was `before[i]`, and is `after[i]`. Unreachable is infinity."""

    nodes: Array
    before: Floats
    after: Floats

    def __len__(self) -> int:
        return len(self.nodes)

    def to_dict(self) -> dict[str, Any]:
        """Columns for a DataFrame, named as those of `byway.affected` in Cypher."""
        columns = {"node": _column(self.nodes), "before": self.before, "after": self.after}
        return {**columns, "reachable": self.after < math.inf}


def _column(keys: Array) -> Any:
    """polars would keep an array of objects opaque, where it reads a list as text."""
    return keys.tolist() if keys.dtype == object else keys
