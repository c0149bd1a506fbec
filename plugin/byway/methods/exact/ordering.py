"""The node order, which is all of a hierarchy that is stored, and what it would cost to open."""

from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Ints, Longs
from byway.methods.exact.hierarchy.contraction import fill_in, postorder
from byway.methods.exact.hierarchy.layout import LABEL

MOST_ARCS = 2**29
"""With a slot for each side of each arc, positions still fit in 32 bits."""

_NOTHING = np.empty(0, np.int32)


class Fill(NamedTuple):
    """The elimination tree of an order, and each node's number of upward arcs, both by rank."""

    parents: Ints
    degrees: Ints

    @property
    def arcs(self) -> int:
        return int(self.degrees.sum(dtype=np.int64))

    @property
    def triangles(self) -> int:
        degrees = self.degrees.astype(np.float64)
        return int((degrees * (degrees - 1)).sum() / 2)


class Elimination:
    """The edges between ranks, ready to be contracted."""

    def __init__(self, edges: EdgeList, order: Ints) -> None:
        self.rank_of = np.empty(len(order), np.int32)
        self.rank_of[order] = np.arange(len(order), dtype=np.int32)
        self._lows, self._highs = ends_of(
            distinct_pairs(self.rank_of[edges.sources], self.rank_of[edges.targets])
        )

    def fill(self, limit: int, first: Ints = _NOTHING, heads: Ints = _NOTHING) -> Fill | None:
        """None for more arcs than `limit`, or too long a row. Given where rows start, it writes `heads`."""
        parents = np.full(len(self.rank_of), -1, np.int32)
        degrees, seen = np.zeros_like(parents), np.zeros_like(parents)
        fits = fill_in(self._lows, self._highs, parents, degrees, seen, first, heads, limit)
        return Fill(parents, degrees) if fits and degrees.max() < LABEL else None


def distinct_pairs(sources: Ints, targets: Ints) -> Longs:
    """Each pair of different nodes once, ascending, with its greater node in the upper half of a word."""
    pairs: Longs = np.maximum(sources, targets).astype(np.int64) << 32 | np.minimum(sources, targets)
    pairs = np.sort(pairs[sources != targets])
    return np.compress(np.diff(pairs, prepend=-1) != 0, pairs)


def ends_of(pairs: Longs) -> tuple[Ints, Ints]:
    """The lesser and the greater node of each pair."""
    return pairs.astype(np.int32), (pairs >> 32).astype(np.int32)


def is_order(order: Ints, node_count: int) -> bool:
    return bool(np.array_equal(np.sort(order), np.arange(node_count)))


def in_postorder(order: Ints, fill: Fill) -> Ints:
    """An order with the same arcs in which subtrees lie together, and the longest row precedes its parent."""
    count = len(order)
    turns = np.lexsort((fill.degrees, np.where(fill.parents < 0, count, fill.parents)))[::-1].astype(np.int32)
    places = np.empty(count, np.int32)
    postorder(fill.parents, turns, np.ones(count + 1, np.int32), places)
    arranged = np.empty_like(order)
    arranged[places] = order
    return arranged
