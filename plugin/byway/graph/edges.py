"""A graph over the ordinals 0 to n-1, which is all that a method sees."""

from dataclasses import dataclass, field, replace
from typing import Protocol, Self

import numpy as np

from byway.graph.arrays import Array, Floats, Ints, Longs, offsets_of


@dataclass(frozen=True)
class EdgeList:
    """Edges sorted by (source, target, weight), loops and parallel copies included.

    An undirected edge stands once, with source <= target. An unweighted edge weighs 1.
    """

    node_count: int
    sources: Ints
    targets: Ints
    weights: Floats
    directed: bool

    terminals: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    """The nodes at which a route may start or end, but which it may not pass through, ascending."""

    @classmethod
    def sorted(cls, node_count: int, sources: Array, targets: Array, weights: Array, directed: bool) -> Self:
        """Puts edges in the one order that makes a build independent of how they were listed."""
        if not directed:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        order = np.lexsort((weights, sources.astype(np.int64) << 32 | targets.astype(np.int64)))
        return cls(
            node_count,
            sources[order].astype(np.int32, copy=False),
            targets[order].astype(np.int32, copy=False),
            weights[order].astype(np.float64, copy=False),
            directed,
        )

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def weighted(self) -> bool:
        return bool((self.weights != 1).any())

    def subset(self, chosen: Array) -> "EdgeList":
        """The edges that a mask or an ascending list of positions picks, over the same nodes."""
        return replace(
            self, sources=self.sources[chosen], targets=self.targets[chosen], weights=self.weights[chosen]
        )


class Adjacency(Protocol):
    """An undirected graph that is seen only through probes.

    A node's neighbours ascend, with one entry for each parallel copy and none for a loop. A call may be
    a round trip to a server, so ask for many entries at once.
    """

    def degrees(self) -> Longs:
        """The number of entries of every node."""

    def neighbours(self, nodes: Ints, positions: Longs) -> Ints:
        """Entry `positions[i]` of `nodes[i]`, for every i."""


class MemoryAdjacency:
    """The `Adjacency` of an edge list."""

    def __init__(self, edges: EdgeList) -> None:
        proper = edges.subset(edges.sources != edges.targets)
        tails = np.concatenate([proper.targets, proper.sources])
        self._heads = np.concatenate([proper.sources, proper.targets])[np.argsort(tails, kind="stable")]
        self._first = offsets_of(np.bincount(tails, minlength=edges.node_count))

    def degrees(self) -> Longs:
        return np.diff(self._first)

    def neighbours(self, nodes: Ints, positions: Longs) -> Ints:
        return np.asarray(self._heads[self._first[nodes] + positions], np.int32)
