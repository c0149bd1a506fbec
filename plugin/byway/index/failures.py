"""From the failures that a user names to the arrays that a method reads."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import Key, Keys
from byway.graph.keys import listed
from byway.graph.weights import is_weight
from byway.methods.lookup import NO_FAILURES, Failures, UnknownEdgeError

FailedEdge = tuple[Key, Key] | tuple[Key, Key, float]
FailedEdges = Iterable[FailedEdge | None] | None
FailedNodes = Iterable[Key | None] | None

_FLOAT = np.dtype(np.float64)


def edge_weight(edge: Any) -> float:
    """The weight of a (source, target, weight), or NaN for a (source, target). Refuses anything else."""
    if isinstance(edge, (tuple, list, np.ndarray)):
        if len(edge) == 2:
            return math.nan
        if len(edge) == 3 and ((type(edge[2]) is float and edge[2] >= 0) or is_weight(edge[2])):
            return float(edge[2])
    hint = " A link's id goes in failed_links." * isinstance(edge, str | int)
    raise BywayError(f"An edge is (source, target) or (source, target, weight), not {edge!r}.{hint}")


def resolve(keys: Keys, directed: bool, failed_edges: FailedEdges, failed_nodes: FailedNodes) -> Failures:
    triples: list[float] = []
    nodes = NO_FAILURES.nodes
    if failed_edges is not None:
        # On a small world this takes as long as the search, so the usual types are spared a call.
        for edge in failed_edges if type(failed_edges) is list else listed(failed_edges, "failed edges"):
            if not (type(edge) is tuple and len(edge) == 3 and type(cost := edge[2]) is float and cost >= 0):
                if edge is None:
                    continue
                cost = edge_weight(edge)
            tail, head = keys.ordinal(edge[0]), keys.ordinal(edge[1])
            triples += (tail, head, cost) if directed or tail <= head else (head, tail, cost)
    if failed_nodes is not None:
        given = listed(failed_nodes, "failed nodes")
        named = {keys.ordinal(key) for key in given if key is not None}
        if len(named) == 2 < len(given) == len(keys) and set(given) == {0, 1}:
            raise BywayError(
                "failed_nodes has a 0 or a 1 for each node. If this is a mask, pass the keys that it marks."
            )
        nodes = np.array(sorted(named), np.int32)
    return tuple.__new__(Failures, (np.array(triples, _FLOAT), nodes))  # in half the constructor's time


def no_such_edge(source: Any, target: Any, weight: float) -> BywayError:
    detail = "" if math.isnan(weight) else f" with the weight {weight!r}"
    return BywayError(f"The graph has no edge from {source!r} to {target!r}{detail}.", code=Code.UNKNOWN_LINK)


def reworded(error: UnknownEdgeError, keys: Keys, failures: Failures) -> BywayError:
    row = error.row
    return no_such_edge(
        keys[failures.sources[row]], keys[failures.targets[row]], float(failures.weights[row])
    )
