"""The questions that a method answers, over ordinals. `byway.lookup` in Java is the twin."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from byway.errors import BywayError, Code
from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints

Bounds = tuple[float, float]
"""(lower bound, distance). Both are infinite for unreachable, and they are equal for an exact answer."""


class Failures(NamedTuple):
    """What is down.

    Row i fails one copy of the edge (`sources[i]`, `targets[i]`, `weights[i]`), or every edge of that
    pair where the weight is NaN. A repeated row fails a further copy if one is left, and otherwise
    changes nothing. Rows come in the caller's order, and may name loops. In an undirected graph
    source <= target. `nodes` has no repeats.

    The rows lie end to end in one array, since making and passing three takes as long as a short search.
    Kernels do not check the form of what they are passed, so use `of`.
    """

    triples: Floats
    nodes: Ints

    @classmethod
    def of(cls, rows: ArrayLike, nodes: ArrayLike = ()) -> "Failures":
        """From rows of (source, target, weight)."""
        return cls(np.array(rows, np.float64, order="C").ravel(), np.array(nodes, np.int32))

    @property
    def rows(self) -> Floats:
        return self.triples.reshape(-1, 3)

    @property
    def sources(self) -> Ints:
        return self.triples[::3].astype(np.int32)

    @property
    def targets(self) -> Ints:
        return self.triples[1::3].astype(np.int32)

    @property
    def weights(self) -> Floats:
        return self.triples[2::3].copy()


NO_FAILURES = Failures.of(())


class Additions(NamedTuple):
    """Edges that the graph gains. A new weight is the failure of an edge, and the addition of another.

    Failed edges are those of the index, so none of these is one. Those at a failed node are down with it.
    In an undirected graph source <= target.
    """

    sources: Ints
    targets: Ints
    weights: Floats


class Reached(NamedTuple):
    """Nodes in any order, their distances, and for each the position of its nearest source."""

    nodes: Ints
    distances: Floats
    nearest: Ints


class Path(NamedTuple):
    """A path with no repeated node. `weights[i]` is the surviving edge from `nodes[i]` to `nodes[i + 1]`."""

    nodes: Ints
    weights: Floats


class UnknownEdgeError(BywayError):
    """A failure names an edge that the graph never had. The index rewords this with the user's keys."""

    code = Code.UNKNOWN_LINK.value

    def __init__(self, row: int) -> None:
        super().__init__(f"Failed edge number {row + 1} is not in the graph.")
        self.row = row


class View:
    """A graph under fixed failures.

    The caller makes one call at a time, never asks about a failed node, and answers "from A to A" itself.
    """

    def bounds(self, source: int, target: int) -> Bounds:
        raise _unsupported("distances", "exact")

    def route(self, source: int, target: int) -> Path | None:
        """A path as long as the distance in `bounds`, or None for unreachable.

        Which of several tied paths it is does not depend on what was asked before.
        """
        raise _unsupported("routes", "exact")

    def bounds_within(self, source: int, target: int, limit: float) -> Bounds:
        """`bounds`, which may stop and say unreachable once the lower bound is above the limit."""
        return self.bounds(source, target)

    def reach(self, sources: Ints, limit: float, towards: bool) -> Reached:
        """The exact distance from the nearest of these distinct live nodes, or to it, up to the limit.

        The sources are among the nodes, and an unreachable node never is. Of equally near sources, the
        first is the nearest. A node whose way no change has touched gets, to the last bit, the distance
        that it has with nothing changed, so the two can be compared without a tolerance.
        """
        raise _unsupported("the exact distance to every node", "exact")

    def all_distances(self, sources: Ints, towards: bool) -> Floats:
        """The distances of `reach` without a limit, by ordinal. Unreachable is infinite."""
        raise _unsupported("the exact distance to every node", "exact")

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        """The distance in `bounds` for all pairs. The caller overwrites those from a node to itself."""
        rows = [[0.0 if s == t else self.bounds(s, t)[1] for t in targets.tolist()] for s in sources.tolist()]
        return np.array(rows, np.float64).reshape(len(sources), len(targets))

    def edges(self) -> EdgeList:
        """The surviving edges that the index holds or can recover."""
        raise _unsupported("a list of surviving edges", "spanner-sketch")


class Lookup:
    """An opened index. It is immutable, and any number of threads may share it."""

    def without(self, failures: Failures) -> View:
        """Pays for the failures once.

        Raises `UnknownEdgeError`, or `BywayError` for failures that the index does not cover.
        """
        raise _unsupported("distances", "exact")

    def bounds(self, source: int, target: int, failures: Failures) -> Bounds:
        """One question about two different live nodes. Override this where a view costs time."""
        return self.without(failures).bounds(source, target)

    def changed(self, failures: Failures, additions: Additions) -> View:
        """`without`, in a graph that also gains edges. The index stays as it is."""
        raise _unsupported("answers with new weights or added edges", "exact")

    def distances(self, sources: Ints, targets: Ints, failures: Failures) -> Floats:
        """The distance in `bounds` for each pair of different live nodes. It holds no lock."""
        view, pairs = self.without(failures), zip(sources.tolist(), targets.tolist(), strict=True)
        return np.array([view.bounds(source, target)[1] for source, target in pairs], np.float64)

    def edges(self) -> EdgeList:
        """The edges that the index keeps."""
        raise _unsupported("a list of edges", "spanner")

    def keeps(self, source: int, target: int, weight: float) -> bool:
        """Whether the backbone has this edge, or any edge of the pair for NaN. Ends are as in `Failures`."""
        raise _unsupported("a backbone", "spanner")

    def describe(self, node: int) -> dict[str, Any]:
        """What the index stores about a node, as plain values under snake_case names."""
        return {}

    def node_label(self, node: int) -> bytes:
        raise _unsupported("labels", "labels")

    def edge_label(self, source: int, target: int, weight: float, copy: int) -> bytes:
        """The label of one copy of an edge, counted from 0. Raises `UnknownEdgeError(0)` if there is none."""
        raise _unsupported("labels", "labels")


def _unsupported(what: str, method: str) -> BywayError:
    return BywayError(
        f"This index's method does not give {what}. Build one with method={method!r}.", code=Code.UNSUPPORTED
    )
