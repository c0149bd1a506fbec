"""What lookups return."""

import math
from dataclasses import dataclass

from byway.graph import Key

Edge = tuple[Key, Key, float]


@dataclass(frozen=True, slots=True)
class Answer:
    """`lower_bound <= true distance <= distance`. Both are infinite when there is no path."""

    distance: float
    lower_bound: float

    @property
    def exact(self) -> bool:
        """Whether `distance` is known to be the true distance."""
        return self.distance == self.lower_bound

    @property
    def reachable(self) -> bool:
        return self.distance != math.inf


@dataclass(frozen=True, slots=True)
class Route:
    """A surviving path, with its edges as (from, to, weight). With no path, both lists are empty."""

    distance: float
    nodes: list[Key]
    edges: list[Edge]

    @property
    def reachable(self) -> bool:
        return self.distance != math.inf


@dataclass(frozen=True, slots=True)
class CriticalLink:
    """An edge of a route, the distance once it fails as well, and the `detour` by which that is longer."""

    edge: Edge
    distance: float
    detour: float

    @property
    def reachable(self) -> bool:
        return self.distance != math.inf
