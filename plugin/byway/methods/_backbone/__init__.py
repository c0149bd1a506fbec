"""Edges as pairs of nodes, and how a backbone's are stored on those: the node column "recorded"."""

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Bools, Ints, Longs, narrowest
from byway.methods.contents import Column


def recorded_column(node_count: int, sources: Array, targets: Array) -> Column:
    """The edges as runs of ascending neighbours.

    An edge stands once, at the end that has fewer of them, so that a hub's run stays short.
    """
    degrees = np.bincount(sources, minlength=node_count) + np.bincount(targets, minlength=node_count)
    flipped = degrees[targets] < degrees[sources]
    holders, others = np.where(flipped, targets, sources), np.where(flipped, sources, targets)
    holders, others = decoded(np.sort(pair_codes(holders, others)))
    return Column(narrowest(np.bincount(holders, minlength=node_count)), narrowest(others), coded=True)


def column_edges(column: Column) -> tuple[Ints, Ints]:
    """The node that holds each value of a column of neighbours, and that value."""
    holders = np.repeat(np.arange(len(column.lengths), dtype=np.int32), column.lengths.astype(np.int64))
    return holders, column.values.astype(np.int32)


def pair_codes(firsts: Array, seconds: Array) -> Longs:
    """One number for each ordered pair. The numbers sort as the pairs do."""
    return np.asarray(firsts.astype(np.int64) << 32 | seconds.astype(np.int64), np.int64)


def edge_codes(sources: Array, targets: Array) -> Longs:
    """One number for each pair, whichever end comes first."""
    return pair_codes(np.minimum(sources, targets), np.maximum(sources, targets))


def decoded(codes: Longs) -> tuple[Ints, Ints]:
    """The pairs that `pair_codes` numbered."""
    return (codes >> 32).astype(np.int32), (codes & 0xFFFFFFFF).astype(np.int32)


def lone_edges(edges: EdgeList) -> Bools:
    """The edges that are no loop and have no parallel twin."""
    codes = pair_codes(edges.sources, edges.targets)
    alone = (np.diff(codes, prepend=-1) != 0) & (np.diff(codes, append=-1) != 0)
    return np.asarray(alone & (edges.sources != edges.targets))


def degrees_of(edges: EdgeList) -> Longs:
    """How many edges each node has, loops aside."""
    proper = edges.sources != edges.targets
    counts = (
        np.bincount(ends[proper], minlength=edges.node_count) for ends in (edges.sources, edges.targets)
    )
    return np.asarray(np.add(*counts))


def joined(edges: EdgeList, more: EdgeList) -> EdgeList:
    """The edges of both. `more` may be in any order."""
    columns = (np.r_[getattr(edges, name), getattr(more, name)] for name in ("sources", "targets", "weights"))
    sources, targets, weights = columns
    return EdgeList.sorted(edges.node_count, sources, targets, weights, edges.directed)
