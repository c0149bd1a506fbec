"""Chooses what an index of clusters holds: clusters, a thinned graph, or the whole graph."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Bools, narrowest
from byway.methods._backbone import degrees_of, lone_edges
from byway.methods._clusters.classes import Clustering, Finder, clusterings, compact
from byway.methods._clusters.packing import FORGOTTEN, pack
from byway.methods._clusters.shortcuts import shortcuts
from byway.methods._clusters.thinning import rounded, spanned
from byway.methods._search import narrowest_weights
from byway.methods.coding import encode
from byway.methods.contents import Contents

LEAST_SHARE = 0.05  # Of all edges. Forgetting fewer is not worth the loss of exact answers.
_TRIAL_BYTES = 1 << 14  # A graph this small is an experiment, and keeps clusters that save nothing.
_MOST_EXPLICIT = 0.7  # Clusters that leave a larger share of the edges must compete with thinning.
_DENSE_DEGREE = 8
_THINNED_SHARE = 0.75  # Of the whole graph's bytes. Saving less is not worth the loss of exact answers.


def compress(
    edges: EdgeList, faults: int, stretch: float, find: Finder, budgets: Sequence[int], routes: bool = False
) -> Contents:
    """The smallest index found. `budgets` are numbers of hops to try, the largest first.

    With `routes`, whatever is stored has its true weight, and clusters get no shortcuts.
    """
    edge_bytes = narrowest(np.array([edges.node_count - 1])).itemsize
    edge_bytes += narrowest_weights(edges.weights).itemsize if edges.weighted else 0
    is_trial = edges.node_count + edge_bytes * len(edges) <= _TRIAL_BYTES
    found = []
    for clustering in clusterings(edges, faults, stretch, find, budgets):
        forgotten = np.zeros(len(edges), np.bool_)
        for positions in clustering.forgotten:
            forgotten[positions] = True
        if clustering.clusters and forgotten.mean() >= LEAST_SHARE:
            packed = _packed(edges, clustering, forgotten, faults)
            saving = edge_bytes * int(forgotten.sum()) - _uncoded_column_bytes(packed)
            if is_trial or saving > 0:
                found.append((saving, packed, clustering))
    if not found:
        whole = pack([], edges, len(edges), faults)
        return _thinned(edges, faults, stretch, routes, whole, _THINNED_SHARE * whole.nbytes)

    _, best, clustering = max(found, key=lambda attempt: attempt[0])
    # Rounding alone can put a product of hops and width above the stretch that it was derived from.
    best = replace(best, stretch=min(best.stretch or 1.0, stretch))
    if not routes:
        count, arrays = shortcuts(edges, clustering.forgotten, best.nbytes)
        best = replace(best, arrays={**best.arrays, **arrays}, facts={**best.facts, "shortcut_edges": count})
    if is_trial or best.explicit_edges <= _MOST_EXPLICIT * len(edges):
        return best
    return _thinned(edges, faults, stretch, routes, best, best.nbytes)


def dense_share(edges: EdgeList) -> float:
    """The share of the edges that are lone, and in the core of `_DENSE_DEGREE` that those form."""
    lone = edges.subset(lone_edges(edges))
    return compact(lone.sources, lone.targets).core(_DENSE_DEGREE).edge_count / len(edges) if len(lone) else 0


def _packed(edges: EdgeList, clustering: Clustering, forgotten: Bools, faults: int) -> Contents:
    """A failed node costs its degree. Where clusters share edges, theirs do not add up to that."""
    packed = pack(clustering.clusters, edges.subset(~forgotten), len(edges), faults)
    if sum(int(cluster.degrees.sum()) for cluster in clustering.clusters) == 2 * forgotten.sum():
        return packed
    return replace(packed, arrays={**packed.arrays, FORGOTTEN: encode(degrees_of(edges.subset(forgotten)))})


def _uncoded_column_bytes(packed: Contents) -> int:
    """Clusters are weighed against edges as an opened index holds both, since coding ends at the file."""
    return sum(column.lengths.nbytes + column.values.nbytes for column in packed.node_columns.values())


def _thinned(
    edges: EdgeList, faults: int, stretch: float, routes: bool, otherwise: Contents, to_beat: float
) -> Contents:
    """The smaller of a spanner and rounding, where its weights keep clusters from a dense graph."""
    weights = edges.weights[lone_edges(edges)]
    if not len(weights) or weights.min() == weights.max() or dense_share(edges) < 0.5:
        return otherwise
    attempts = [*spanned(edges, faults, stretch), *(() if routes else rounded(edges, faults, stretch))]
    if smaller := [attempt for attempt in attempts if attempt.nbytes < to_beat]:
        return min(smaller, key=lambda attempt: attempt.nbytes)
    if otherwise.node_columns:
        return otherwise
    note = (
        f"The weights differ too widely to forget edges for faults={faults} at this stretch, so the index "
        "keeps every edge and its answers are exact. method='exact' covers any number of failures."
    )
    return replace(otherwise, facts={**otherwise.facts, "note": note})
