"""Chooses an engine, and makes what it stores."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import EdgeList
from byway.graph.arrays import Array, Ints, narrowest
from byway.methods._search import stored_pairs, table_arrays
from byway.methods.contents import Contents, Fact
from byway.methods.exact.dissection import dissection_order
from byway.methods.exact.ordering import MOST_ARCS, Elimination, Fill, in_postorder, is_order
from byway.methods.method import Options

ORDER = "order"
TERMINALS = "terminals"

# What `auto` lets a hierarchy cost, for each node and edge of the graph.
_ARCS_EACH = 16
_TRIANGLES_EACH = 200
_UNWEIGHTED_TRIANGLES_EACH = 40  # Breadth-first search is the harder rival.

_FEW_TRIANGLES = 50_000_000  # These are weighed in a blink, so a weighted graph of any size may have them.


class ExactOptions(Options):
    engine: Literal["auto", "hierarchy", "search"] = "auto"


def build(edges: EdgeList, options: ExactOptions) -> Contents:
    return rebuild(edges, options, {})


def rebuild(edges: EdgeList, options: ExactOptions, earlier: Mapping[str, Array]) -> Contents:
    arrays = table_arrays(edges)
    if len(edges.terminals):
        arrays[TERMINALS] = narrowest(edges.terminals)
    facts: dict[str, Fact] = {"engine": "search", "order_reused": False}
    if options.engine != "search":
        kept = _fitting_order(earlier, edges)
        order = dissection_order(edges) if kept is None else kept
        if fill := _affordable_fill(edges, order, options):
            arrays[ORDER] = narrowest(in_postorder(order, fill))
            facts.update(
                engine="hierarchy", order_reused=kept is not None, arcs=fill.arcs, triangles=fill.triangles
            )
    return Contents(edges.node_count, len(edges), edges.directed, 1.0, None, len(edges), arrays, facts=facts)


def _fitting_order(earlier: Mapping[str, Array], edges: EdgeList) -> Ints | None:
    """The order of an earlier index, if its edges joined the same nodes."""
    if ORDER not in earlier:
        return None
    _, sources, targets = stored_pairs(earlier, edges.directed)
    if not (np.array_equal(sources, edges.sources) and np.array_equal(targets, edges.targets)):
        return None
    order = earlier[ORDER].astype(np.int32)
    return order if is_order(order, edges.node_count) else None


def _affordable_fill(edges: EdgeList, order: Ints, options: ExactOptions) -> Fill | None:
    elimination, size = Elimination(edges, order), edges.node_count + len(edges)
    if options.engine == "auto":
        fill = elimination.fill(min(_ARCS_EACH * size, MOST_ARCS))
        most = (
            max(_TRIANGLES_EACH * size, _FEW_TRIANGLES)
            if edges.weighted
            else _UNWEIGHTED_TRIANGLES_EACH * size
        )
        return fill if fill and fill.triangles <= most else None
    if fill := elimination.fill(MOST_ARCS):
        return fill
    raise BywayError(
        "This graph has no small separators, so its hierarchy is too large. Use engine='search'.",
        code=Code.TOO_LARGE,
    )
