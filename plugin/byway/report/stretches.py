"""The critical links of a route, as its reader would group them."""

import math
from dataclasses import dataclass
from typing import Any

from byway.analysis.critical import printed_detour
from byway.index import CriticalLink, Route
from byway.index.answers import Edge

LONG_ROUTE = 30  # Links. A shorter route is listed link by link.


@dataclass(frozen=True)
class Stretch:
    """Consecutive links of a route. With any one of them down, the shortest way is `distance` long."""

    edges: list[Edge]
    distance: float
    detour: float
    first_id: Any

    @property
    def reachable(self) -> bool:
        return self.distance < math.inf

    @property
    def id(self) -> Any:
        return self.first_id if len(self.edges) == 1 else None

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
        detour = printed_detour(link, route.distance)
        if grouped and stretches and stretches[-1].detour == detour:
            stretches[-1].edges.append(link.edge)
        else:
            stretches.append(Stretch([link.edge], link.distance, detour, link.link))
    return sorted(stretches, key=lambda stretch: -stretch.detour)
