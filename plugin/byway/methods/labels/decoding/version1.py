"""Labels of version 1, which are no longer written. They give the answers that they always gave."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Floats, Longs
from byway.kernels.jit import kernel
from byway.methods.labels import format as fmt
from byway.methods.labels.decoding.cuts import Cuts
from byway.methods.labels.decoding.discovered import Discovered, Links, stacked
from byway.methods.lookup import Bounds

_DEFLATED_FLAG = 2

# The columns of each table: a number (n), the zigzag-coded step from the row before (s), or a length (l).
_NODE_TABLES = ("snl",)
_EDGE_TABLES = ("snnnll", "ssnl", "nl", "ssnnl", "ssn", "snnnn")

_CACHED_ENDPOINTS = 4096


def read_node(flags: int, identity: bytes, body: bytes) -> fmt.NodeLabel:
    build, (node,), (bunch,) = _read(flags, identity, body, 1, _NODE_TABLES)
    return fmt.NodeLabel(build, node, fmt.Bunch(*bunch), None)


def read_edge(flags: int, identity: bytes, body: bytes) -> fmt.EdgeLabel:
    """An edge's number in the graph serves as its copy."""
    build, (edge, source, target), tables = _read(flags, identity, body, 3, _EDGE_TABLES)
    branches, (ids, sources, targets, lengths), layers, cluster_columns, members, subtrees = tables
    trees, source_positions, target_positions, spans, source_depths, target_depths = branches
    clusters = fmt.Clusters(*cluster_columns)
    if not (
        np.isin(np.concatenate([members[0], subtrees[0]]), clusters.ids).all()
        and np.isin(clusters.layers, np.arange(len(layers[0]))).all()
        and (np.diff(clusters.ids) > 0).all()
    ):
        raise fmt.damaged()
    radii = clusters.radii[np.searchsorted(clusters.ids, members[0])]
    return fmt.EdgeLabel(
        build,
        source,
        target,
        edge,
        fmt.Branches(
            trees,
            np.maximum(source_positions, target_positions),
            spans,
            np.maximum(source_depths, target_depths),
            source_positions > target_positions,
            np.minimum(source_depths, target_depths),
        ),
        fmt.Edges(sources, targets, ids, lengths),
        fmt.Fingerprints(
            fmt.Layers(*layers),
            clusters,
            fmt.Members(members[0], members[1], members[2], radii),
            fmt.Subtrees(*subtrees),
        ),
    )


class _Place(NamedTuple):
    """A node in its hub trees under the failures: the cut that it lies under, and that cut's depth."""

    trees: Longs
    depths: Floats
    cuts: Longs
    cut_depths: Floats


class AllTreesQuery:
    """Follows every tree that the two nodes share with each other, or with the end of a failed edge."""

    def __init__(self, build: fmt.Build, failed: Sequence[fmt.EdgeLabel]) -> None:
        self._build, none = build, np.empty(0, np.int64)
        empty = fmt.Branches(none, none, none, np.empty(0), none > 0, np.empty(0))
        trees, positions, spans, depths, *_ = stacked([empty, *(label.branches for label in failed)])
        self._cuts, order = Cuts.sorted(trees, positions, spans)
        self._cut_depths = np.append(depths[order], 0.0)  # Cut -1 is the root.
        self._endpoints: dict[int, tuple[_Place, Floats, Floats]] = {}

        nodes: list[int] = []
        self._ends: list[_Place] = []
        parents = self._cuts.parents()
        for label in failed:
            if len((branches := label.branches).trees):
                own = self._cuts.around(branches.trees, branches.positions)
                nodes += [label.source, label.target]
                for lower in (branches.source_is_lower, ~branches.source_is_lower):
                    cuts = np.where(lower, own, parents[own])
                    depths = np.where(lower, branches.depths, branches.upper_depths)
                    self._ends.append(_Place(branches.trees, depths, cuts, self._cut_depths[cuts]))
        self._table = np.empty((0, 0))
        if nodes:
            graph = Discovered(failed)
            vertices, lengths = graph.vertices(nodes), np.concatenate(list(map(self._to_ends, self._ends)))
            along_trees = Links(np.repeat(vertices, len(nodes)), np.tile(vertices, len(nodes)), lengths)
            self._table = np.array([reached[vertices] for reached in graph.searches(vertices, along_trees)])

    def measure(self, source: fmt.NodeLabel, target: fmt.NodeLabel) -> Bounds:
        (place, _, through), (other, direct, _) = self._endpoint(source), self._endpoint(target)
        distance, unfailed, gap = _meet(*place, *other[:3], self._build.tolerance)
        distance = min(distance, float((through + direct).min(initial=np.inf)))
        return max(gap, unfailed / (2 * self._build.hub_levels - 1)), distance

    def _endpoint(self, label: fmt.NodeLabel) -> tuple[_Place, Floats, Floats]:
        """Its place, and its distances to the failed edges' ends: along a tree, and by any known way."""
        if known := self._endpoints.get(label.node):
            return known
        cuts = self._cuts.around(label.bunch.trees, label.bunch.positions)
        place = _Place(label.bunch.trees, label.bunch.depths, cuts, self._cut_depths[cuts])
        direct = self._to_ends(place)
        endpoint = place, direct, (direct[:, None] + self._table).min(axis=0, initial=np.inf)
        if len(self._endpoints) < _CACHED_ENDPOINTS:
            self._endpoints[label.node] = endpoint
        return endpoint

    def _to_ends(self, place: _Place) -> Floats:
        return np.array([_meet(*place, *end[:3], self._build.tolerance)[0] for end in self._ends])


def _read(
    flags: int, identity: bytes, body: bytes, name_count: int, layout: Sequence[str]
) -> tuple[fmt.Build, list[int], list[list[Array]]]:
    try:
        body = zlib.decompress(body, wbits=-15) if flags & _DEFLATED_FLAG else body
    except zlib.error:
        raise fmt.damaged() from None
    words, cursor, tables = _leb128(np.frombuffer(body, np.uint8)), 4 + name_count, []
    for kinds in layout:
        rows = 0
        if cursor < len(words):
            rows = int(words[cursor])
            cursor += 1
        if cursor + rows * len(kinds) > len(words):
            raise fmt.damaged()
        columns = words[cursor : cursor + rows * len(kinds)].reshape(len(kinds), rows)
        tables.append(list(map(_decoded, columns, kinds)))
        cursor += columns.size
    if cursor != len(words):
        raise fmt.damaged()
    head = words[: 4 + name_count].tolist()
    return fmt.Build(1, identity, *head[:4]), head[4:], tables


def _decoded(words: Array, kind: str) -> Array:
    if kind == "l":
        return np.where(words & 1, (words >> 1).view(np.float64), words >> 1)
    values = words.view(np.int64)
    return np.cumsum(values >> 1 ^ -(values & 1)) if kind == "s" else values


@kernel
def _leb128(data: Array) -> Array:
    words, count = np.empty(len(data), np.uint64), 0
    word, shift = np.uint64(0), 0
    for byte in data:
        word |= np.uint64(byte & 127) << np.uint64(shift & 63)
        shift += 7
        if byte < 128:
            words[count] = word
            count += 1
            word, shift = np.uint64(0), 0
    return words[:count]


@kernel
def _meet(
    trees: Longs,
    depths: Floats,
    cuts: Longs,
    cut_depths: Floats,
    other_trees: Longs,
    other_depths: Floats,
    other_cuts: Longs,
    tolerance: float,
) -> tuple[float, float, float]:
    """Over the trees that two places share: the shortest surviving walk, the shortest walk through a root
    if nothing had failed, and the largest difference in depth, which no path can beat."""
    surviving, unfailed, gap = np.inf, np.inf, 0.0
    other = 0
    for row in range(len(trees)):
        while other < len(other_trees) and other_trees[other] < trees[row]:
            other += 1
        if other < len(other_trees) and other_trees[other] == trees[row]:
            near, far = min(depths[row], other_depths[other]), max(depths[row], other_depths[other])
            unfailed = min(unfailed, near + far)
            gap = max(gap, far - near * (1 + tolerance))
            if cuts[row] == other_cuts[other]:
                top = cut_depths[row] * (1 - tolerance)
                surviving = min(surviving, (near - top) + (far - top))
    return surviving, unfailed, gap
