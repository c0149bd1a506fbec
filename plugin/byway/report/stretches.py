"""The critical links of a route, as its reader would group them."""

import math
from dataclasses import dataclass

from byway.index import CriticalLink, Route
from byway.index.answers import Edge

LONG_ROUTE = 30  # Links. A shorter route is listed link by link.


@dataclass(frozen=True)
class Stretch:
    """Consecutive links of a route. With any one of them down, the shortest way is `distance` long."""

    edges: list[Edge]
    distance: float
    detour: float

    @property
    def reachable(self) -> bool:
        return self.distance < math.inf

    @property
    def whole(self) -> Edge:
        """Its two ends and its length."""
        return self.edges[0][0], self.edges[-1][1], sum(edge[2] for edge in self.edges)


def stretches_of(route: Route, critical: list[CriticalLink]) -> list[Stretch]:
    """Worst first. On a long route, the many links of one bridge would otherwise hide every other risk."""
    link_of = {link.edge: link for link in critical}
    grouped = len(critical) > LONG_ROUTE
    stretches: list[Stretch] = []
    for link in map(link_of.__getitem__, route.edges):
        if grouped and stretches and math.isclose(stretches[-1].distance, link.distance, rel_tol=1e-12):
            stretches[-1].edges.append(link.edge)
        else:
            stretches.append(Stretch([link.edge], link.distance, link.detour))
    return sorted(stretches, key=lambda stretch: -stretch.distance)
