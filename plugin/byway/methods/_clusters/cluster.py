"""A certified set of nodes whose edges an index forgets."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from byway.graph.arrays import Array, Bools, Ints, Longs
from byway.kernels.power_sums import SMALL_PRIME, sketch_rows
from byway.methods._clusters.certificate import Tier
from byway.methods._clusters.subgraph import Subgraph

EDGE_BYTES = 3
"""What a build reckons that an explicit edge costs: about 1 byte in a file, and many once it is opened."""

_MEMBER_BYTES = 4
_CLUSTER_BYTES = 12


class Star(NamedTuple):
    """A cluster that stands in for its edges while its root has lost at most `tolerance` of its own."""

    root: int  # An ordinal.
    tolerance: int
    outer: Bools  # For each member, whether it is two hops from the root.
    joint: bool = False  # Whether it also holds the edges that earlier stars have covered.


@dataclass(frozen=True)
class Cluster:
    """It holds every edge between its members that has a weight from `lightest` to `heaviest` and no
    parallel twin, unless earlier clusters have that edge already. A 2-hop star holds only those that
    join two layers.

    Member i is the number i + 1 in a sketch, and `sketches[i]` is that of its neighbours. To add or
    take out an edge, update `degrees` and `sketches` at both its ends.
    """

    members: Ints  # Ordinals, ascending.
    degrees: Longs
    sketches: Array  # A row of `capacity + 1` power sums for each member.
    tiers: tuple[Tier, ...]
    lightest: float = 1.0
    heaviest: float = 1.0
    star: Star | None = None

    @classmethod
    def of(
        cls, graph: Subgraph, tiers: tuple[Tier, ...], faults: int, costs: Longs | None = None, **fields: Any
    ) -> Self:
        """`costs` are what failing each member costs at least, where more is known than its degree here."""
        words = _capacity(graph.degrees, tiers[-1].threshold, faults, costs) + 1
        return cls(graph.nodes, graph.degrees, sketch_rows(graph.first, graph.heads, words), tiers, **fields)

    @property
    def threshold(self) -> int:
        """A member that may have no more neighbours left than this is decoded."""
        return self.tiers[-1].threshold

    @property
    def capacity(self) -> int:
        """How many neighbours a sketch recovers."""
        return int(self.sketches.shape[1]) - 1

    @property
    def stretch(self) -> float:
        """The most by which the path that stands in for an edge is longer than it."""
        return self.tiers[-1].hops * self.heaviest / self.lightest if self.heaviest else 1.0


def needs_sketch(degrees: Array, threshold: int | Array, faults: int) -> Bools:
    """Whether `faults` failures can bring a member down to the threshold."""
    return np.asarray(degrees - threshold <= faults)


def stored_bytes(degrees: Longs, threshold: int, faults: int, costs: Longs | None = None) -> int:
    """About what a cluster with these degrees adds to an index."""
    sketches = int(needs_sketch(degrees, threshold, faults).sum())
    words = sketches * (_capacity(degrees, threshold, faults, costs) + 1)
    return _CLUSTER_BYTES + _MEMBER_BYTES * len(degrees) + words * (2 if len(degrees) < SMALL_PRIME else 4)


def _capacity(degrees: Longs, threshold: int, faults: int, costs: Longs | None) -> int:
    """A failed node's edges are forgotten, so it stays in its neighbours' sketches and takes up room."""
    cheapest = np.sort(degrees if costs is None else costs)
    failed_nodes = int(np.searchsorted(np.cumsum(cheapest), faults, side="right"))
    return min(threshold + failed_nodes, int(degrees.max()))
