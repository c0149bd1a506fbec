"""Limits, and the distances to every node: from an exact method, or as far as another's bounds allow."""

import math

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Floats, Ints, Longs
from byway.methods.lookup import Bounds, Reached, View


def within(bounds: Bounds, limit: float) -> bool:
    """Whether the true distance is finite and at most the limit."""
    lower_bound, distance = bounds
    if lower_bound <= limit < distance:
        raise BywayError(
            f"This index knows only that a distance is from {lower_bound:.12g} to {distance:.12g}, which "
            f"does not settle the limit of {limit:.12g}. Leave out limit, or use method='exact'.",
            code=Code.UNSUPPORTED,
        )
    return distance <= limit and distance < math.inf


def reach_by_bounds(view: View, sources: Ints, nodes: Ints, limit: float, stretch: float) -> Reached:
    """`View.reach` among these live nodes, for an undirected method whose distances are upper bounds."""
    table = view.matrix(sources, nodes)
    table[sources[:, None] == nodes] = 0
    nearest = table.argmin(axis=0).astype(np.int32)
    distances = table[nearest, np.arange(len(nodes))]
    doubtful = (distances > limit) & (table < math.inf) & (table <= limit * stretch)
    for row, column in np.argwhere(doubtful).tolist():
        within(view.bounds(sources.item(row), nodes.item(column)), limit)
    kept = (distances <= limit) & (distances < math.inf)
    return Reached(nodes[kept], distances[kept], nearest[kept])


def changed_nodes(before: Floats, after: Floats, decimals: int | None) -> Longs:
    """Those that are cut off, and then the others by the size of their change. See `decimals_of`."""
    nodes = np.flatnonzero(before != after)
    sizes = np.abs(after[nodes] - before[nodes])
    if decimals is not None:
        real = sizes >= 0.5 * 10.0**-decimals
        nodes, sizes = nodes[real], sizes[real]
    sizes[before[nodes] == math.inf] = np.finfo(np.float64).max  # The newly reached follow those cut off.
    return np.asarray(nodes[np.argsort(-sizes, kind="stable")], np.int64)
