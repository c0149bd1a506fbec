"""Links as their owners keep them: rows with an id, a weight for each way, and attributes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Ints

CLOSED = np.inf
"""The weight of a way that cannot be taken."""

FORWARD, BOTH, REVERSE = 1, 0, -1
"""The ways that a link may lead, as `one_way` numbers them."""


class Ways(NamedTuple):
    """The edges that links put in a graph. Edge i is a way of the link in `rows[i]`."""

    rows: Ints
    sources: Ints
    targets: Ints
    weights: Floats


@dataclass(frozen=True)
class Links:
    """A row for each link, in the order given, over the ordinals of its ends.

    A weight is NaN where it is missing, and `CLOSED` for a way that cannot be taken. A link that is left
    out keeps its row with both ways closed, so that failing it is no error.
    """

    sources: Ints
    targets: Ints
    weights: Floats
    directed: bool

    reverse_weights: Floats | None = None
    """From target to source, in a directed graph that has links which lead that way."""

    ids: Array | None = None
    """int64, or objects: Python integers, strings, tuples, and None for a link without one."""

    mirrors: Ints | None = None
    """The row that is the same link's other way, or -1. See `paired`."""

    attributes: Mapping[str, Array] = field(default_factory=dict)
    """float64 with NaN, int64, bool, or objects: numbers, booleans, strings and None.

    The one named "geometry" is the link's course as WKT, in the units of the coordinates.
    """

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def open(self) -> Bools:
        """Which rows lead at least one way."""
        usable: Bools = self.weights != CLOSED
        return usable if self.reverse_weights is None else usable | (self.reverse_weights != CLOSED)

    @property
    def leading(self) -> Bools:
        """Which rows stand for an open link. Of two mirrors, that is the earlier."""
        if self.mirrors is None:
            return self.open
        usable = self.open
        return usable & ((self.mirrors < 0) | (self.mirrors > np.arange(len(self))) | ~usable[self.mirrors])

    def ways(self) -> Ways:
        """The forward ways in row order, and then the reverse ones. An undirected link has one."""
        rows = np.flatnonzero(self.weights != CLOSED if self.directed else self.leading).astype(np.int32)
        if len(rows) == len(self):
            forward = Ways(rows, self.sources, self.targets, self.weights)
        else:
            forward = Ways(rows, self.sources[rows], self.targets[rows], self.weights[rows])
        if self.reverse_weights is None:
            return forward
        rows = np.flatnonzero(self.reverse_weights != CLOSED).astype(np.int32)
        reverse = Ways(rows, self.targets[rows], self.sources[rows], self.reverse_weights[rows])
        return Ways(*(np.r_[one, other] for one, other in zip(forward, reverse, strict=True)))

    def closing(self, rows: Bools) -> Self:
        """With these rows, and their mirrors, left out."""
        if self.mirrors is not None:
            rows = rows | ((self.mirrors >= 0) & rows[self.mirrors])
        back = None if self.reverse_weights is None else np.where(rows, CLOSED, self.reverse_weights)
        return replace(self, weights=np.where(rows, CLOSED, self.weights), reverse_weights=back)

    def facing_forward(self) -> Self:
        """With the ends exchanged in each row that leads only from its target to its source."""
        back = self.reverse_weights
        if back is None or not (turned := (self.weights == CLOSED) & (back != CLOSED)).any():
            return self
        return replace(
            self,
            sources=np.where(turned, self.targets, self.sources),
            targets=np.where(turned, self.sources, self.targets),
            weights=np.where(turned, back, self.weights),
            reverse_weights=np.where(turned, CLOSED, back),
        )

    def paired(self) -> Self:
        """Takes a row from u to v and one from v to u as the two ways of one link.

        Among parallel rows, the lightest each way are a pair, then the next lightest, and so on. A paired
        row leads only from its source to its target, and the others stay as they were. An undirected
        graph becomes directed if two mirrors differ in weight. Pair before leaving links out.
        """
        mirrors = _mirrors(self.sources, self.targets, self.weights)
        paired = mirrors >= 0
        if not self.directed and np.array_equal(
            self.weights[paired], self.weights[mirrors[paired]], equal_nan=True
        ):
            return replace(self, mirrors=mirrors)
        back = self.reverse_weights if self.directed else self.weights
        back = None if back is None else np.where(paired, CLOSED, back)
        return replace(self, directed=True, reverse_weights=back, mirrors=mirrors)


def _mirrors(sources: Ints, targets: Ints, weights: Floats) -> Ints:
    ascending = sources < targets
    pairs = np.minimum(sources, targets).astype(np.int64) << 32 | np.maximum(sources, targets)
    order = np.lexsort((weights, ascending, pairs))
    runs = pairs[order] << 1 | ascending[order]
    places = np.arange(len(order))
    # The k-th descending row of a pair of nodes meets the k-th ascending one, if there are that many.
    others = np.searchsorted(runs, runs ^ 1) + places - np.searchsorted(runs, runs)
    found = runs.take(others, mode="clip") == runs ^ 1 if len(runs) else ascending
    mirrors = np.full(len(order), -1, np.int32)
    found &= others < len(order)
    mirrors[order[found]] = order[others[found]]
    return mirrors
