"""The hub trees of Thorup and Zwick, as tables in the labels of their nodes and edges (Lemma 6.4).

Two connected nodes share a tree in which their depths add up to at most 2 * levels - 1 times their distance,
and one such tree belongs to a hub that is the nearest of its level to one of them.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Array, Bools, Floats, Ints, Longs, offsets_of
from byway.kernels.jit import kernel
from byway.methods.labels import format as fmt
from byway.methods.labels.building.limit import Limit
from byway.methods.labels.building.writing import Batches, Input, Runs, tables
from byway.methods.labels.paths import SearchGraph, dijkstra, preorder
from byway.progress import step

_MOST_ENTRIES = 100  # In a node's label, where the build chooses the levels.
_BATCH_SLOTS = 1 << 18
_CHEAP_BYTES = 4 << 20  # Tables this small are quickly written, and so are measured rather than estimated.


class HubTables(NamedTuple):
    """A table of each level for every label."""

    of_nodes: list[Runs]
    of_edges: list[Runs]
    tree_edges: Bools


class _Trees(NamedTuple):
    """Trees laid end to end, each in preorder. A row is a slot: one node in one tree."""

    sizes: Longs
    nodes: Ints
    edges: Ints  # To the parent, or -1.
    spans: Ints
    depths: Floats


def levels_for(node_count: int) -> int:
    """The fewest, from two, that keep a node's k n^(1/k) entries few. Each level costs stretch."""
    return next((k for k in range(2, 8) if k * node_count ** (1 / k) <= _MOST_ENTRIES), 8)


class Hubs:
    """The hubs of each level. `estimate`, from a sample, is well under the bytes of their tables."""

    def __init__(self, graph: Input, level_count: int, limit: Limit) -> None:
        self._graph, self._levels, self._limit = graph, list(_levels(graph, level_count)), limit
        self._estimates = [_sampled_bytes(graph, hubs, search) for hubs, search in self._levels]
        self.estimate = round(sum(self._estimates))
        _check_estimate(limit, self.estimate, "a sample of the hub trees")

    def tables(self) -> HubTables:
        """One level's trees are in memory at a time."""
        graph, limit = self._graph, self._limit
        result = HubTables([], [], np.zeros(len(graph.edges), bool))
        with step("Growing hub trees", len(self._levels)) as advance:
            for level, (hubs, search) in enumerate(self._levels):
                _check_estimate(limit, sum(self._estimates[level:]), "the hub trees so far")
                trees = _level_trees(graph, hubs, search, limit)
                result.of_nodes.append(_node_tables(graph, trees))
                result.of_edges.append(_edge_tables(graph, trees))
                result.tree_edges[trees.edges[trees.edges >= 0]] = True
                del trees
                limit.spent += len(result.of_nodes[-1].data) + len(result.of_edges[-1].data)
                limit.check(0, "the hub trees so far")
                advance(1)
        return result


def _levels(graph: Input, count: int) -> Iterator[tuple[Longs, SearchGraph]]:
    """From the top: the hubs, and a search that stops where a hub of a higher level is as near.

    Nodes of high degree are likelier to be drawn into the upper levels.
    """
    degrees = np.diff(graph.search.first_out)
    hubs = np.flatnonzero(degrees)
    hubs = hubs[np.argsort(np.random.default_rng(0).exponential(size=len(hubs)) / degrees[hubs])]
    start = 0
    for level in range(1, count + 1):
        stop = round(len(hubs) ** (level / count))
        nearest = dijkstra(graph.search, graph.edges.weights, hubs[:start], np.zeros(start), np.inf)
        ceiling = np.full(len(degrees), np.inf)
        ceiling[nearest.nodes] = nearest.distances
        yield np.sort(hubs[start:stop]), graph.search._replace(ceiling=ceiling)
        start = stop


def _grown(graph: Input, hubs: Longs, search: SearchGraph) -> Iterator[_Trees]:
    while len(hubs):
        trees = _Trees(*_grow_some(search, graph.edges.weights, hubs, _BATCH_SLOTS))
        hubs = hubs[len(trees.sizes) :]
        yield trees


def _estimated_bytes(graph: Input, trees: _Trees) -> Floats:
    """For each tree, well under what most take: a slot has a position and a depth in each of two labels."""
    radius = trees.depths.max(initial=0)
    depth_bits = math.log2(1 + radius / 4) if graph.unit else 48 * (radius > 0)
    return np.asarray(trees.sizes * (1.5 * np.log2(np.maximum(trees.sizes, 1)) + 1.25 * depth_bits + 4) / 8)


def _check_estimate(limit: Limit, estimate: float, evidence: str) -> None:
    limit.check(estimate if estimate > _CHEAP_BYTES else 0, evidence)


def _sampled_bytes(graph: Input, hubs: Longs, search: SearchGraph) -> float:
    """The largest tree of the sample is left out, since a rare giant would count many times over."""
    sample = np.random.default_rng(0).permutation(hubs)[: min(max(len(hubs) // 16, 3), 256)]
    sizes = np.sort(
        np.concatenate([[], *(_estimated_bytes(graph, t) for t in _grown(graph, sample, search))])
    )
    return float(sizes[:-1].mean()) * len(hubs) if len(sizes) > 1 else 0.0


def _level_trees(graph: Input, hubs: Longs, search: SearchGraph, limit: Limit) -> _Trees:
    columns, estimate = [bytearray() for _ in _Trees._fields], 0.0
    for trees in _grown(graph, hubs, search):
        estimate += float(_estimated_bytes(graph, trees).sum())
        _check_estimate(limit, estimate, "the hub trees so far")
        for column, values in zip(columns, trees, strict=True):
            column += np.asarray(values).data
    types = (np.int64, np.int32, np.int32, np.int32, np.float64)
    return _Trees(*map(np.frombuffer, columns, types))


def _node_tables(graph: Input, trees: _Trees) -> Runs:
    def columns(slots: Longs) -> list[Array]:
        return [trees.depths[slots]]

    return _tables(graph, trees, trees.nodes, graph.edges.node_count, fmt.BUNCH, columns)


def _edge_tables(graph: Input, trees: _Trees) -> Runs:
    def columns(slots: Longs) -> list[Array]:
        source_is_lower = graph.edges.sources[trees.edges[slots]] == trees.nodes[slots]
        return [trees.spans[slots], trees.depths[slots], source_is_lower]

    return _tables(graph, trees, trees.edges, len(graph.edges), fmt.BRANCHES, columns)


def _tables(
    graph: Input, trees: _Trees, owners: Ints, count: int, kinds: str, columns: Callable[[Longs], list[Array]]
) -> Runs:
    """For each owner the tree, the position and these columns of its slots. Batches bound the memory."""
    first_slot, batches = offsets_of(trees.sizes), Batches(count)
    width = max(count // min(1 + len(owners) // _BATCH_SLOTS, 32), 1)
    for start in range(0, count, width):
        stop = min(start + width, count)
        slots = np.flatnonzero((owners >= start) & (owners < stop))
        order = np.sort((owners[slots] - start).astype(np.int64) << 32 | np.arange(len(slots)))
        holders = (np.searchsorted(first_slot, slots, "right") - 1)[order & 0xFFFFFFFF]
        slots = slots[order & 0xFFFFFFFF]
        values = [holders, slots - first_slot[holders], *columns(slots)]
        batches.add(slice(start, stop), tables(stop - start, order >> 32, kinds, values, graph.unit))
    return batches.runs()


@kernel
def _grow_some(
    search: SearchGraph, lengths: Floats, hubs: Longs, enough: int
) -> tuple[Longs, Ints, Ints, Ints, Floats]:
    """The trees of the first hubs, until they have enough slots. A tree of one node gets none."""
    room = enough + len(search.ceiling)
    nodes, edges, spans = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)
    sizes, depths, zero = np.empty(len(hubs), np.int64), np.empty(room), np.empty(1)
    zero[0], count, used = 0.0, 0, 0
    while count < len(hubs) and used < enough:
        tree = dijkstra(search, lengths, hubs[count : count + 1], zero, np.inf)
        rows, subtrees = preorder(tree.parents)
        sizes[count] = len(rows) if len(rows) > 1 else 0
        for position in range(sizes[count]):
            row = rows[position]
            nodes[used], edges[used], spans[used] = tree.nodes[row], tree.edges[row], subtrees[row]
            depths[used] = tree.distances[row]
            used += 1
        count += 1
    return sizes[:count], nodes[:used], edges[:used], spans[:used], depths[:used]
