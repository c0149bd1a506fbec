"""Places for the nodes of a drawing.

Without coordinates, they come from the distances along the links, so that a road or cable network
resembles its map: classical scaling on a few pivots, and then stress majorization.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from byway.graph import EdgeList
from byway.graph.arrays import Array, Floats, Longs

_TERMS = 400_000  # The number of (pivot, node) distances that a layout may use.
_ROUNDS = 80
_SPREAD = 4  # A link is drawn at most this many times as long as the median one.


def by_coordinates(edges: EdgeList, coordinates: Floats) -> tuple[Floats, int] | None:
    """A row (x, y) for each node and how many had none, or None if too few nodes have coordinates."""
    known = np.isfinite(coordinates[:, 0]) & np.isfinite(coordinates[:, 1])
    if 2 * known.sum() < len(known) or not np.ptp(coordinates[known], axis=0).any():
        return None
    places = np.where(known[:, None], coordinates, coordinates[known].mean(axis=0))
    places[:, 0] *= squeeze(coordinates)
    if not known.all():
        near = (lengths(edges) > 0).astype(float)
        degrees = near.sum(axis=1)[:, None]
        free = ~known[:, None] & (degrees > 0)
        for _ in range(_ROUNDS):
            places = np.where(free, near @ places / np.maximum(degrees, 1), places)
        nudges = np.random.default_rng(0).normal(size=places.shape) * np.ptp(places, axis=0).max() / 50
        places[~known] += nudges[~known]  # Or a leaf would hide under its neighbour.
    return places, int((~known).sum())


def squeeze(coordinates: Floats) -> float:
    """The factor for x: degrees of longitude shrink toward the poles."""
    known = coordinates[np.isfinite(coordinates).all(axis=1)]
    in_degrees = (np.abs(known) <= (180, 90)).all()
    return max(0.3, float(np.cos(np.radians(known[:, 1].mean())))) if in_degrees else 1.0


def lengths(edges: EdgeList) -> Any:
    """A symmetric sparse matrix of each pair's shortest link, in lengths near 1 that can be drawn."""
    edges = EdgeList.sorted(edges.node_count, edges.sources, edges.targets, edges.weights, directed=False)
    first = np.diff(edges.sources.astype(np.int64) << 32 | edges.targets, prepend=-1) != 0
    simple = edges.subset(first & (edges.sources != edges.targets))
    positive = simple.weights[simple.weights > 0]
    median = np.median(positive) if len(positive) else 1.0
    drawn = np.clip(simple.weights, median / 2, median * _SPREAD) / median
    one_way = csr_array((drawn, (simple.sources, simple.targets)), shape=(edges.node_count,) * 2)
    return one_way.maximum(one_way.T)


def by_distances(edges: EdgeList, nodes: Array) -> Floats:
    """A row (x, y) for each of `nodes`, which may be few of those that the edges join."""
    count = len(nodes)
    if count < 3:
        return np.column_stack([np.arange(count, dtype=float), np.zeros(count)])
    links = lengths(edges)
    pivots, distances = _pivots(links, nodes, min(count, max(8, _TERMS // max(count, len(edges) // 12))))
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, axes = np.linalg.eigh(centred @ centred.T)
    plane = (
        centred.T @ axes[:, -1:-3:-1] / np.sqrt(np.linalg.norm(centred.T @ axes[:, -1:-3:-1], axis=0) + 1e-9)
    )
    points = plane[:, 0] + 1j * plane[:, 1]
    points *= distances.sum() / max(np.abs(points[pivots, None] - points).sum(), 1e-9)
    points += np.random.default_rng(0).normal(size=(count, 2)) @ np.array([0.1, 0.1j])

    # Each term asks that a node be at some distance from another: from every pivot, and from its neighbours.
    near = links[nodes][:, nodes].tocoo()
    moved = np.r_[np.tile(np.arange(count), len(pivots)), near.row]
    fixed = np.r_[np.repeat(pivots, count), near.col]
    wanted = np.r_[distances.ravel(), near.data]
    pull = np.divide(1, wanted**2, out=np.zeros(len(wanted)), where=wanted > 0)
    pull[: distances.size] *= np.clip(
        distances.ravel() / 2, 1, count / len(pivots)
    )  # A pivot stands for many.
    averaging = csr_array((pull / np.bincount(moved, pull)[moved], (moved, np.arange(len(moved)))))
    for _ in range(_ROUNDS):
        anchors = points[fixed]
        offsets = points[moved] - anchors
        ideal = anchors + offsets * (wanted / (np.abs(offsets) + 1e-12))
        points = 0.2 * points + 0.8 * (averaging @ ideal)
    return np.column_stack([points.real, points.imag])


def _pivots(links: Any, nodes: Array, count: int) -> tuple[Longs, Floats]:
    """Nodes that are far apart, and a row of distances for each. Separate parts are put side by side."""
    pivots, rows, nearest = [], [], np.full(len(nodes), np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        rows.append(dijkstra(links, indices=nodes[pivots[-1]])[nodes])
        nearest = np.minimum(nearest, rows[-1])
    distances = np.array(rows)
    apart = np.isinf(distances)
    distances[apart] = max(1.0, 0.8 * distances[~apart].max())
    return np.array(pivots), distances
