"""From a weighted multigraph to simple graphs of similar weights, and back to one index."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Bools, Floats, Ints, Longs, narrowest
from byway.methods._clusters.cluster import Cluster
from byway.methods._clusters.packing import pack
from byway.methods._clusters.subgraph import Subgraph
from byway.methods.contents import Contents

Finder = Callable[[Subgraph, int, int], tuple[list[Cluster], Subgraph]]
"""(graph, faults, hops) to clusters of at most so many hops, and the edges that must stay explicit."""

_LEAST_EDGES = 10  # In a class. The smallest graph of least degree 4 has as many.
_LEAST_SHARE = 0.05  # Of all edges. Forgetting fewer is not worth the loss of exact answers.
_TRIAL_BYTES = 1 << 14  # A graph this small is an experiment, and keeps clusters that save nothing.


def compress(edges: EdgeList, faults: int, stretch: float, find: Finder, budgets: Sequence[int]) -> Contents:
    """The smallest index found. `budgets` are numbers of hops to try, the largest first.

    What hops leave of the stretch goes to the width of the weight classes.
    """
    lone = np.flatnonzero(_lone(edges))
    by_weight = lone[np.argsort(edges.weights[lone], kind="stable")]
    weights = edges.weights[by_weight]
    best = pack([], edges, len(edges), faults)
    to_beat = best.nbytes if best.nbytes > _TRIAL_BYTES else math.inf
    tried = []
    for budget in budgets:
        classes = list(_classes(weights, stretch / budget))
        if classes in tried:
            continue
        tried.append(classes)
        clusters: list[Cluster] = []
        explicit = np.ones(len(edges), np.bool_)
        for start, stop in classes:
            chosen = np.sort(by_weight[start:stop])
            lightest, heaviest = float(weights[start]), float(weights[stop - 1])
            hops = max(budget, math.floor(stretch * (lightest / heaviest if heaviest else 1)))
            sources, targets = edges.sources[chosen], edges.targets[chosen]
            found, rest = find(_compact(sources, targets), faults, hops)
            clusters += [replace(cluster, lightest=lightest, heaviest=heaviest) for cluster in found]
            explicit[chosen] = False
            explicit[chosen[np.searchsorted(_keys(sources, targets), _keys(*rest.pairs()))]] = True
        if clusters and (~explicit).mean() >= _LEAST_SHARE:
            packed = pack(clusters, edges.subset(explicit), len(edges), faults)
            packed = _with_degrees(packed, clusters, edges.subset(~explicit))
            if packed.nbytes < to_beat:
                best, to_beat = packed, packed.nbytes
    # Rounding alone can put a product of hops and width above the stretch that it was derived from.
    return replace(best, stretch=min(best.stretch or 1.0, stretch))


def _with_degrees(packed: Contents, clusters: list[Cluster], forgotten: EdgeList) -> Contents:
    """A failed node costs its degree. Where clusters share edges, theirs do not add up to that."""
    if sum(int(cluster.degrees.sum()) for cluster in clusters) == 2 * len(forgotten):
        return packed
    degrees = np.bincount(np.concatenate([forgotten.sources, forgotten.targets]), minlength=packed.node_count)
    return replace(packed, arrays={**packed.arrays, "forgotten_degrees": narrowest(degrees)})


def _lone(edges: EdgeList) -> Bools:
    """The edges that are no loop and have no parallel twin."""
    keys = _keys(edges.sources, edges.targets)
    alone = (np.diff(keys, prepend=-1) != 0) & (np.diff(keys, append=-1) != 0)
    return np.asarray(alone & (edges.sources != edges.targets))


def _keys(sources: Ints, targets: Ints) -> Longs:
    return np.asarray(sources.astype(np.int64) << 32 | targets)


def _compact(sources: Ints, targets: Ints) -> Subgraph:
    """A graph on just these edges' ends, since a class may be far smaller than the whole."""
    nodes, ends = np.unique(np.concatenate([sources, targets]), return_inverse=True)
    tails, heads = ends.astype(np.int32).reshape(2, -1)
    return Subgraph.of(len(nodes), tails, heads)._replace(nodes=nodes)


def _classes(weights: Floats, width: float) -> Iterator[tuple[int, int]]:
    """Disjoint ranges of the ascending weights, each within a factor of `width`. Zero stands alone."""
    with np.errstate(over="ignore"):
        stops = np.searchsorted(weights, weights * width, side="right")
    starts = np.flatnonzero(stops - np.arange(len(weights)) >= _LEAST_EDGES)
    at = 0
    while at < len(starts):
        start, stop = int(starts[at]), int(stops[starts[at]])
        yield start, stop
        at = int(np.searchsorted(starts, stop))
