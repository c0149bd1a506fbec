"""The nodes and relationships that a failed area touches. Only those near it leave the server."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from byway.bridge.client.coordinates import place_of
from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection

if TYPE_CHECKING:
    pass


class Touched(NamedTuple):
    """Element ids. The relationships include those that are left out of the index."""

    nodes: frozenset[str] = frozenset()
    relationships: frozenset[str] = frozenset()


class FailedArea:
    """Looks again after any commit, since coordinates can change while an index stays as it is."""

    def __init__(self, given: Any, connection: Connection, has_plugin: bool) -> None:
        from byway.index.area import Area

        self._area: Area = Area(given)
        self._connection = connection
        self._has_plugin = has_plugin
        self._box = {"low": self._area.low.tolist(), "high": self._area.high.tolist()}
        self._known: tuple[frozenset[str], Touched] | None = None

    def touched(self, projection: Callable[[], Projection]) -> Touched:
        position, known = self._connection.position(), self._known
        if known is None or not position or known[0] != position:
            self._known = known = position, self._read(projection(), warns=known is None)
        return known[1]

    def _read(self, projection: Projection, warns: bool) -> Touched:
        from byway.index.area import no_coordinates, warn_of_unplaced

        query = f"""
            MATCH (n) WHERE {projection.holds("n")} WITH n, {place_of("n")} AS place
            WITH n, CASE WHEN abs(place[0] + place[1] * 1.0) < Infinity THEN place END AS place
            RETURN count(*), count(place), [min(place[0]), min(place[1])], [max(place[0]), max(place[1])],
                   collect(CASE WHEN {_overlaps("place", "place")} THEN [elementId(n), place] END)"""
        ((count, placed, low, high, near),) = self._connection.read(query, **self._box)
        if not placed:
            raise no_coordinates()
        inside = self._area.holds(_places([place for _, place in near]))
        nodes = frozenset(row[0] for row, held in zip(near, inside, strict=True) if held)
        touched = Touched(nodes, self._relationships(projection))
        if warns:
            warn_of_unplaced(count - placed)
            if touched == Touched():
                self._area.warn_of_nothing(np.array(low, np.float64), np.array(high, np.float64))
        return touched

    def _relationships(self, projection: Projection) -> frozenset[str]:
        # With the labels hidden in a CASE, the planner scans by type, which no commit can disturb.
        course_is_near = "byway.internal.near(course, $low, $high)" if self._has_plugin else "true"
        query = f"""
            MATCH (a)-[r{projection.types}]->(b)
            WITH a, r, b, {place_of("a")} AS start, {place_of("b")} AS finish,
                 CASE WHEN r.geometry IS :: STRING NOT NULL AND r.geometry <> '' THEN r.geometry END AS course
            WHERE CASE WHEN course IS NULL THEN {_overlaps("start", "finish")} ELSE {course_is_near} END
                  AND CASE WHEN {projection.holds("a")} AND {projection.holds("b")} THEN true END
            RETURN elementId(r), start, finish, course"""
        if not (rows := self._connection.read(query, **self._box)):
            return frozenset()
        ids, starts, ends, courses = zip(*rows, strict=True)
        touched = self._area.touches(_places(starts), _places(ends), np.array(courses, object))
        return frozenset(np.array(ids, object)[touched].tolist())


def _overlaps(start: str, end: str) -> str:
    """Cypher for whether the box around two places overlaps the area's."""
    return " AND ".join(
        f"({start}[{axis}] {order} ${corner}[{axis}] OR {end}[{axis}] {order} ${corner}[{axis}])"
        for axis in (0, 1)
        for order, corner in ((">=", "low"), ("<=", "high"))
    )


def _places(places: Any) -> Any:
    return np.array([place or (np.nan, np.nan) for place in places], np.float64).reshape(-1, 2)
