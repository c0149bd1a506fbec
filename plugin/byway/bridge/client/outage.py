"""Many questions under one set of changes, of an index that stays in the database."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

from byway.bridge.client.area import FailedArea, Touched
from byway.bridge.client.entities import refuse_lone_entity
from byway.bridge.client.plugin import MAX_CELLS
from byway.errors import BywayError
from byway.graph.arrays import Floats
from byway.graph.containers import listed
from byway.index.answers import Affected, Answer, CriticalLink, Edge, Reach, Route
from byway.index.changes import Changes, checked_flag, checked_limit
from byway.index.questions import Answers

if TYPE_CHECKING:
    from byway.bridge.client.handle import DatabaseIndex
    from byway.index import Outage

T = TypeVar("T")

Nodes = Sequence[Sequence[Any]]
"""The lists of nodes in a question."""

_AREA_ATTEMPTS = 4


class DatabaseOutage:
    """A `DatabaseIndex` with changes, from its `without`. They are sent with each question.

    The questions are those of `Outage`, and a node may also be a driver's node.
    """

    def __init__(self, index: "DatabaseIndex", changes: Changes) -> None:
        self._index = index
        self._changes = changes
        given = changes.failed_area
        self._area = None if given is None else FailedArea(given, index._connection, index._has_plugin)

    def distance(self, source: Any, target: Any, *, limit: float | None = None) -> Answer:
        most = checked_limit(limit)
        return self._ask(lambda outage, nodes: outage.distance(*nodes[0], limit=most), [source, target])

    def distances(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats:
        starts, ends = _nodes(sources), _nodes(targets)
        if len(starts) != len(ends):
            raise BywayError(f"There are {len(starts)} sources but {len(ends)} targets. Or use `matrix`.")
        return self._ask(lambda outage, nodes: outage.distances(*nodes), starts, ends)

    def route(
        self, source: Any, target: Any, *, via: Iterable[Any] | None = None, limit: float | None = None
    ) -> Route:
        most, stops = checked_limit(limit), [] if via is None else _nodes(via)
        return self._ask(
            lambda outage, nodes: outage.route(*nodes[0], via=nodes[1], limit=most), [source, target], stops
        )

    def matrix(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats:
        """One that is too large for the plugin comes from a download, and so from one state of the graph."""
        rows, columns = _nodes(sources), _nodes(targets)
        large = len(rows) * len(columns) > MAX_CELLS
        return self._ask(lambda outage, nodes: outage.matrix(*nodes), rows, columns, downloading=large)

    def critical(self, source: Any, target: Any) -> list[CriticalLink]:
        return self._ask(lambda outage, nodes: outage.critical(*nodes[0]), [source, target])

    def reach(self, sources: Iterable[Any], *, limit: float | None = None, towards: bool = False) -> Reach:
        most, towards = checked_limit(limit), checked_flag(towards, "towards")
        return self._ask(
            lambda outage, nodes: outage.reach(*nodes, limit=most, towards=towards), _nodes(sources)
        )

    def affected(self, sources: Iterable[Any], *, towards: bool = False) -> Affected:
        towards = checked_flag(towards, "towards")
        return self._ask(lambda outage, nodes: outage.affected(*nodes, towards=towards), _nodes(sources))

    def edges(self) -> list[Edge]:
        """Downloads the index."""
        return self._ask(lambda outage, _: cast("Outage", outage).edges(), downloading=True)

    def _ask(
        self, question: Callable[[Answers, Nodes], T], *nodes: Sequence[Any], downloading: bool = False
    ) -> T:
        """An area is read apart from the answer, which is asked for again if the area changed meanwhile."""
        touched = self._touched()
        for _ in range(_AREA_ATTEMPTS):
            answer = self._index._ask(question, nodes, self._changes, touched, downloading)
            if touched == (touched := self._touched()):
                break
        return answer

    def _touched(self) -> Touched:
        if self._area is None:
            return Touched()
        return self._area.touched(lambda: self._index._refreshed().projection)


def _nodes(items: Any) -> Sequence[Any]:
    refuse_lone_entity(items, "nodes")
    return listed(items, "nodes")
