"""Finds a node order that leaves few arcs and a shallow tree."""

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Bools, Ints, Longs, offsets_of
from byway.methods.exact.ordering import distinct_pairs, ends_of

_THIN = 3  # Joining the neighbours of a node that has up to this many adds no more edges than it removes.
_LEAST_SHARE = 0.1  # Thinning ends with the round that would remove a smaller share of the nodes.

# The best of several separators makes lookups a little quicker, but each try costs as much as the first.
# A large graph gets fewer, and so does a dense one, which is unlikely to get a hierarchy.
_SEPARATOR_TRIES = 4
_EDGES_TRIED = 1_000_000
_SPARSE = 4  # edges for each node


def dissection_order(edges: EdgeList) -> Ints:
    """The nodes with few neighbours, in rounds, and then the rest in METIS's nested dissection order.

    The rounds take linear time, and leave METIS, which does not, a small part of a sparse network.
    """
    nodes, pairs = np.arange(edges.node_count, dtype=np.int32), distinct_pairs(edges.sources, edges.targets)
    rounds, rng = [], np.random.default_rng(0)
    while len(pairs) and (thin := _thin_and_apart(pairs, rng.permutation(len(nodes)))).mean() >= _LEAST_SHARE:
        rounds.append(nodes[thin])
        nodes, pairs = nodes[~thin], _contracted(pairs, thin)
    return np.concatenate([*rounds, nodes[_dissected(pairs, len(nodes))] if len(pairs) else nodes])


def _thin_and_apart(pairs: Longs, lots: Longs) -> Bools:
    """Nodes with few neighbours, no two adjacent. The lesser degree wins, and then the lesser lot."""
    lows, highs = ends_of(pairs)
    degrees = np.bincount(lows, minlength=len(lots)) + np.bincount(highs, minlength=len(lots))
    chosen, turns = degrees <= _THIN, degrees << 32 | lots
    chosen[np.where(turns[lows] < turns[highs], highs, lows)] = False
    return chosen


def _contracted(pairs: Longs, removed: Bools) -> Longs:
    """The pairs of the other nodes, renumbered, once the neighbours of each removed node are joined."""
    lows, highs = ends_of(pairs)
    from_low, from_high = removed[lows], removed[highs]
    neighbours, centres = ends_of(np.sort(np.r_[_swapped(pairs[from_low]), pairs[from_high]]))
    kept = ~(from_low | from_high)
    sources, targets = [lows[kept]], [highs[kept]]
    for gap in range(1, _THIN):
        together = centres[gap:] == centres[:-gap]
        sources.append(neighbours[gap:][together])
        targets.append(neighbours[:-gap][together])
    numbers = np.cumsum(~removed, dtype=np.int32) - 1
    return distinct_pairs(numbers[np.concatenate(sources)], numbers[np.concatenate(targets)])


def _swapped(pairs: Longs) -> Longs:
    return (pairs & 0xFFFFFFFF) << 32 | pairs >> 32


def _dissected(pairs: Longs, node_count: int) -> Ints:
    import pymetis

    both = np.sort(np.concatenate([pairs, _swapped(pairs)]))
    adjacency = pymetis.CSRAdjacency(
        offsets_of(np.bincount(both >> 32, minlength=node_count)), both & 0xFFFFFFFF
    )
    affordable = _EDGES_TRIED // len(pairs) if len(pairs) <= _SPARSE * node_count else 1
    tries = max(1, min(affordable, _SEPARATOR_TRIES))
    order, _ = pymetis.nested_dissection(adjacency, options=pymetis.Options(seed=1, nseps=tries))
    return np.asarray(order, np.int32)
