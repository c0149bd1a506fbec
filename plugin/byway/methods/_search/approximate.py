"""Bounds from a search of edges that are not the whole truth. Java has twins of both classes."""

from typing import NamedTuple, Self

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints
from byway.methods._search.coded_edges import are_whole
from byway.methods._search.search import SearchView
from byway.methods.lookup import Bounds, Path, View


class RoundingMargin(NamedTuple):
    """Keeps a lower bound below the truth, although it was summed or divided in floats.

    Each operation can round up by 2^-53 of its result. A path, a detour and the true distance each take
    fewer operations than there are nodes. Whole weights add up without any error.
    """

    share: float
    whole: bool

    @classmethod
    def of(cls, node_count: int, *weights: Floats) -> Self:
        return cls((node_count + 1) * 2.0**-51, all(map(are_whole, weights)))

    def lowered(self, bound: float) -> float:
        exact = self.whole and bound < 2**53 and float(bound).is_integer()
        return bound if exact else bound * (1 - self.share)

    def between(self, lower_bound: float, distance: float) -> Bounds:
        """Bounds that meet are exact. Those that differ, by however little, stay apart."""
        return distance if lower_bound >= distance else self.lowered(lower_bound), distance


class SpannerView(View):
    """Answers from the surviving edges of a spanner, which has dropped none under `lightest_dropped`."""

    def __init__(
        self, spanner: SearchView, stretch: float, lightest_dropped: float, margin: RoundingMargin
    ) -> None:
        self._spanner = spanner
        self._stretch = stretch
        self._lightest_dropped = lightest_dropped
        self._margin = margin

    def bounds(self, source: int, target: int) -> Bounds:
        distance = self._spanner.distance(source, target)
        if distance <= self._lightest_dropped or self._stretch == 1 or distance == float("inf"):
            return distance, distance
        shrunk = self._margin.lowered(distance / self._stretch)
        return max(shrunk, self._through_dropped(source, target, distance)), distance

    def route(self, source: int, target: int) -> Path | None:
        return self._spanner.route(source, target)

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        return self._spanner.matrix(sources, targets)

    def edges(self) -> EdgeList:
        return self._spanner.edges()

    def _through_dropped(self, source: int, target: int, distance: float) -> float:
        """A lower bound, up to the distance, on a path with a dropped edge. Any shorter path has one."""
        return self._lightest_dropped
