"""Tells from a graph's degrees, without a build, that a method has nothing to offer for its distances."""

import numpy as np

from byway.graph import EdgeList
from byway.methods._backbone import degrees_of, lone_edges
from byway.methods._clusters.building import LEAST_SHARE, dense_share
from byway.methods._clusters.thinning import spanner_may_drop

_MOST_LABELLED_EDGES = 10_000
_MOST_LABELLED_FAULTS = 8


def unsuitable(method: str, edges: EdgeList, faults: int, insisting: bool) -> str | None:
    """The reason, if there is one. A user who is `insisting` is told only what a build would not."""
    if method == "adjacency":
        return "It picks a backbone, and gives no distances."
    if method == "exact" or insisting:
        return None
    if edges.directed or len(edges.terminals):
        return "It does not cover " + ("one-way links." if edges.directed else "terminals.")
    if method == "labels":
        if len(edges) > _MOST_LABELLED_EDGES or not 1 <= faults <= _MOST_LABELLED_FAULTS:
            return f"It suits up to {_MOST_LABELLED_EDGES:,} links, and 1 to {_MOST_LABELLED_FAULTS} faults."
    elif method == "spanner":
        if not spanner_may_drop(degrees_of(edges), faults):
            return "For so many faults it would keep nearly every link."
    elif dense_share(edges) < LEAST_SHARE:
        parallel = 2 * np.count_nonzero(lone_edges(edges)) < len(edges)
        return "Most links are parallel, and those stay." if parallel else "The graph is too sparse for it."
    return None
