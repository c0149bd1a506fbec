"""The questions that every index takes with its changes directly, each by way of `without`."""

from collections.abc import Iterable
from typing import Any, Generic, Protocol, TypeVar, Unpack

from byway.graph.arrays import Floats
from byway.index.answers import Affected, Answer, CriticalLink, Reach, Route
from byway.index.changes import Changes, MoreChanges
from byway.index.described import Described


class Answers(Protocol):
    """An index with changes applied. `Outage` says what each question means."""

    def distance(self, source: Any, target: Any, *, limit: float | None = None) -> Answer: ...

    def distances(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats: ...

    def route(
        self, source: Any, target: Any, *, via: Iterable[Any] | None = None, limit: float | None = None
    ) -> Route: ...

    def matrix(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats: ...

    def critical(self, source: Any, target: Any) -> list[CriticalLink]: ...

    def reach(
        self, sources: Iterable[Any], *, limit: float | None = None, towards: bool = False
    ) -> Reach: ...

    def affected(self, sources: Iterable[Any], *, towards: bool = False) -> Affected: ...


OutageT = TypeVar("OutageT", bound=Answers)
NodeT = TypeVar("NodeT")
EdgeT = TypeVar("EdgeT")


class Questions(Described, Generic[OutageT, NodeT, EdgeT]):
    """`NodeT` and `EdgeT` are what may name a node and a failed edge."""

    def _outage(self, changes: Changes) -> OutageT:
        raise NotImplementedError

    def without(
        self,
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        **changes: Unpack[MoreChanges],
    ) -> OutageT:
        """The network under these failures and changes, for any number of questions."""
        return self._outage(Changes.parse(failed_edges, failed_nodes, changes))

    def distance(
        self,
        source: NodeT,
        target: NodeT,
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        *,
        limit: float | None = None,
        **changes: Unpack[MoreChanges],
    ) -> Answer:
        """See `Outage.distance`."""
        return self._once(failed_edges, failed_nodes, changes).distance(source, target, limit=limit)

    def distances(
        self,
        sources: Iterable[NodeT],
        targets: Iterable[NodeT],
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        **changes: Unpack[MoreChanges],
    ) -> Floats:
        """See `Outage.distances`."""
        return self._once(failed_edges, failed_nodes, changes).distances(sources, targets)

    def route(
        self,
        source: NodeT,
        target: NodeT,
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        *,
        via: Iterable[NodeT] | None = None,
        limit: float | None = None,
        **changes: Unpack[MoreChanges],
    ) -> Route:
        """See `Outage.route`."""
        return self._once(failed_edges, failed_nodes, changes).route(source, target, via=via, limit=limit)

    def matrix(
        self,
        sources: Iterable[NodeT],
        targets: Iterable[NodeT],
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        **changes: Unpack[MoreChanges],
    ) -> Floats:
        """See `Outage.matrix`."""
        return self._once(failed_edges, failed_nodes, changes).matrix(sources, targets)

    def critical(
        self,
        source: NodeT,
        target: NodeT,
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        **changes: Unpack[MoreChanges],
    ) -> list[CriticalLink]:
        """See `Outage.critical`."""
        return self._once(failed_edges, failed_nodes, changes).critical(source, target)

    def reach(
        self,
        sources: Iterable[NodeT],
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        *,
        limit: float | None = None,
        towards: bool = False,
        **changes: Unpack[MoreChanges],
    ) -> Reach:
        """See `Outage.reach`."""
        return self._once(failed_edges, failed_nodes, changes).reach(sources, limit=limit, towards=towards)

    def affected(
        self,
        sources: Iterable[NodeT],
        failed_edges: Iterable[EdgeT | None] | None = None,
        failed_nodes: Iterable[NodeT | None] | None = None,
        *,
        towards: bool = False,
        **changes: Unpack[MoreChanges],
    ) -> Affected:
        """See `Outage.affected`."""
        return self._once(failed_edges, failed_nodes, changes).affected(sources, towards=towards)

    def _once(self, failed_edges: Any, failed_nodes: Any, changes: MoreChanges) -> OutageT:
        """`without`, for one question. An index may override `without` to check its changes at once."""
        return self._outage(Changes.parse(failed_edges, failed_nodes, changes))
