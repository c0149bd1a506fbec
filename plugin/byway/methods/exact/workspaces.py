"""The workspaces that the questions to one hierarchy borrow."""

from collections import OrderedDict
from contextlib import suppress

from byway.kernels.jit import entry_point
from byway.methods.exact.hierarchy.changes import apply_failures
from byway.methods.exact.hierarchy.layout import Hierarchy
from byway.methods.exact.hierarchy.query import distance
from byway.methods.exact.hierarchy.workspace import Workspace
from byway.methods.lookup import NO_FAILURES, Failures, UnknownEdgeError

_MOST_KEPT = 8  # Beyond this many views, the one that was asked longest ago loses its workspace.


class Workspaces:
    """One is in `spare` or `kept` only while nobody uses it. One that an exception met is dropped."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self.spare = [Workspace.sized(hierarchy)]
        self.kept: OrderedDict[int, Workspace] = OrderedDict()
        fixed = hierarchy, self.spare[0]
        self._apply = entry_point(apply_failures, *fixed, *NO_FAILURES)
        self.distance = entry_point(distance, *fixed, 0, 0, False, 0.0)

    def under(self, failures: Failures) -> Workspace:
        """Lends one that knows these failures and nothing else."""
        try:
            work = self.spare.pop()
        except IndexError:
            work = Workspace.sized(self.hierarchy)
        unknown = self._apply(self.hierarchy, work, failures.triples, failures.nodes)
        if unknown >= 0:
            self.spare.append(work)
            raise UnknownEdgeError(unknown)
        return work

    def keep(self, owner: int, work: Workspace) -> None:
        """Holds a view's repairs until its next question."""
        self.kept[owner] = work
        if len(self.kept) > _MOST_KEPT:
            with suppress(KeyError):
                self.spare.append(self.kept.popitem(last=False)[1])

    def release(self, owner: int) -> None:
        if work := self.kept.pop(owner, None):
            self.spare.append(work)
