"""From a weighted multigraph to simple graphs of similar weights, and the clusters in each."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Ints, Longs
from byway.methods._backbone import lone_edges, pair_codes
from byway.methods._clusters.cluster import Cluster
from byway.methods._clusters.subgraph import Subgraph

Finder = Callable[[Subgraph, int, int], tuple[list[Cluster], Subgraph]]
"""(graph, faults, hops) to clusters of at most so many hops, and the edges that must stay explicit."""

_LEAST_EDGES = 10  # In a class. The smallest graph of least degree 4 has as many.


class Clustering(NamedTuple):
    clusters: list[Cluster]
    forgotten: list[Longs]  # For each class, the ascending positions of the edges that its clusters cover.


def clusterings(
    edges: EdgeList, faults: int, stretch: float, find: Finder, budgets: Sequence[int]
) -> Iterator[Clustering]:
    """One for each of `budgets`, which are numbers of hops, that gives classes of its own.

    What the hops leave of the stretch goes to the width of the weight classes.
    """
    lone = np.flatnonzero(lone_edges(edges))
    by_weight = lone[np.argsort(edges.weights[lone], kind="stable")]
    weights = edges.weights[by_weight]
    tried = []
    for budget in budgets:
        classes = list(weight_classes(weights, stretch / budget, _LEAST_EDGES))
        if classes in tried:
            continue
        tried.append(classes)
        clustering = Clustering([], [])
        for start, stop in classes:
            chosen = np.sort(by_weight[start:stop])
            lightest, heaviest = float(weights[start]), float(weights[stop - 1])
            hops = max(budget, math.floor(stretch * (lightest / heaviest if heaviest else 1)))
            sources, targets = edges.sources[chosen], edges.targets[chosen]
            found, rest = find(compact(sources, targets), faults, hops)
            if found:
                clustering.clusters.extend(replace(c, lightest=lightest, heaviest=heaviest) for c in found)
                explicit = np.searchsorted(pair_codes(sources, targets), pair_codes(*rest.pairs()))
                clustering.forgotten.append(np.delete(chosen, explicit))
        yield clustering


def compact(sources: Ints, targets: Ints) -> Subgraph:
    """A graph on just these edges' ends, since a class may be far smaller than the whole."""
    if len(sources) > (last := int(targets.max(initial=0))):
        return Subgraph.of(last + 1, sources, targets).core(1)
    nodes, ends = np.unique(np.concatenate([sources, targets]), return_inverse=True)
    tails, heads = ends.astype(np.int32).reshape(2, -1)
    return Subgraph.of(len(nodes), tails, heads)._replace(nodes=nodes)


def weight_classes(weights: Floats, width: float, least: int) -> Iterator[tuple[int, int]]:
    """Disjoint ranges of `least` or more ascending weights, within a factor of `width`. Zero stands alone."""
    with np.errstate(over="ignore"):
        stops = np.searchsorted(weights, weights * width, side="right")
    starts = np.flatnonzero(stops - np.arange(len(weights)) >= least)
    at = 0
    while at < len(starts):
        start, stop = int(starts[at]), int(stops[starts[at]])
        yield start, stop
        at = int(np.searchsorted(starts, stop))
