"""Opens a hierarchy: contracts the stored order and weighs the arcs."""

import numpy as np

from byway.errors import DamagedIndexError
from byway.graph.arrays import Ints, offsets_of
from byway.methods._search import EdgeTable
from byway.methods.exact.hierarchy.contraction import customize, find_depths, lay_out
from byway.methods.exact.hierarchy.instructions import BLOCK
from byway.methods.exact.hierarchy.layout import Hierarchy
from byway.methods.exact.ordering import MOST_ARCS, Elimination, is_order

_MISFIT = "The index is damaged: its node order does not fit its edges. Build it again."


def contracted(table: EdgeTable, order: Ints) -> Hierarchy:
    edges, count = table.edges, table.edges.node_count
    if not is_order(order, count):
        raise DamagedIndexError(_MISFIT)
    elimination = Elimination(edges, order)
    if (fill := elimination.fill(MOST_ARCS)) is None:
        raise DamagedIndexError(_MISFIT)
    first, heads = offsets_of(fill.degrees).astype(np.int32), np.empty(fill.arcs, np.int32)
    elimination.fill(MOST_ARCS, first, heads)

    ranks = np.arange(count, dtype=np.int32)
    continued = (fill.parents == ranks + 1) & (fill.degrees == np.roll(fill.degrees, -1) + 1)
    supernode_end = np.minimum.accumulate(np.where(continued, count, ranks)[::-1])[::-1].astype(np.int32)
    run_heads = heads[np.repeat(~np.roll(continued, 1), fill.degrees)]
    first_run = offsets_of(np.bincount(run_heads, minlength=count)).astype(np.int32)
    first_column = offsets_of(np.bincount(heads, minlength=count)).astype(np.int32)

    depth = np.zeros(count, np.int32)
    find_depths(fill.parents, depth)
    shape = (1 + edges.directed, len(heads) + BLOCK)
    hierarchy = Hierarchy(
        edges=table.rows,
        terminal=np.isin(order, edges.terminals),
        rank_of=elimination.rank_of,
        node_of=order,
        first_out=first,
        heads=heads,
        head_depths=np.zeros(shape[1], np.uint16 if depth.max() < 2**16 else np.int32),
        parents=fill.parents,
        supernode_end=supernode_end,
        depth=depth,
        subtree_start=ranks,
        first_run=first_run,
        runs=np.full((len(run_heads) + 1, 3), len(heads), np.int32),
        weights=np.full(shape, np.inf),
        vias=np.zeros(shape, np.int64),
        runners_up=np.full(shape, np.inf),
        columns=np.empty(shape),
    )
    if not lay_out(hierarchy, first_run.copy(), first_column):
        raise DamagedIndexError(_MISFIT)
    customize(hierarchy, edges.sources, edges.targets, edges.weights, np.empty(count, np.int32))
    return hierarchy
