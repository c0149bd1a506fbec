"""From a graph to its labels, within a limit on their size."""

import hashlib
import math
from collections.abc import Callable

import numpy as np

from byway.errors import BywayError
from byway.graph import EdgeList
from byway.graph.arrays import Array, Floats, Longs, narrowest
from byway.methods.contents import Column, Contents, Fact
from byway.methods.labels import format as fmt
from byway.methods.labels.forests import Forest, hub_forest
from byway.methods.labels.hierarchy import Scale, scales
from byway.methods.labels.options import LabelsOptions
from byway.methods.labels.paths import terrain_of
from byway.methods.labels.writing import Writer

_SAMPLE = 200
_BARE_LABEL_BYTES = 24
_HUB_ENTRY_BYTES = 8  # Once in a node's label and once in an edge's.
_WINDOW_BYTES = 400  # For each fault, in the label of a tree edge.


def build(edges: EdgeList, options: LabelsOptions) -> Contents:
    ids = _useful_edges(edges, options.faults)
    unit, lengths = _in_units(edges.weights[ids])
    graph = EdgeList(edges.node_count, edges.sources[ids], edges.targets[ids], lengths, False)
    _check_size(_first_estimate(graph, len(edges), options), "at least about", options)

    terrain = terrain_of(graph.node_count, graph.sources, graph.targets)
    hubs = hub_forest(terrain, lengths, options.hub_levels)
    hierarchy = list(scales(graph, terrain, options))
    discovered_stretch = math.ceil(max((scale.stretch for scale in hierarchy), default=1))
    stretch = 2 * options.hub_levels * (discovered_stretch + 1) - 1  # Lemma 6.4
    identity = _identity(edges, options, hubs, hierarchy)
    shared = fmt.Build(identity, options.faults, stretch, options.hub_levels, unit)
    writer = Writer(shared, graph, ids, terrain, hubs, hierarchy)
    rows = np.full(len(edges), -1)
    rows[ids] = np.arange(len(ids))

    def edge_label(edge: int) -> bytes:
        tables = writer.edge_tables(int(rows[edge])) if rows[edge] >= 0 else ()
        return fmt.write_edge(shared, edge, int(edges.sources[edge]), int(edges.targets[edge]), tables)

    node_column, edge_column = _columns(
        [(writer.node_label, edges.node_count), (edge_label, len(edges))], options
    )
    return Contents(
        edges.node_count,
        len(edges),
        directed=False,
        stretch=stretch,
        faults=options.faults,
        explicit_edges=len(edges),
        arrays={
            "edge_sources": narrowest(edges.sources),
            "edge_targets": narrowest(edges.targets),
            "edge_weights": edges.weights,
        },
        node_columns={"label": node_column},
        edge_columns={"label": edge_column},
        facts=_facts(hierarchy, node_column, edge_column),
    )


def _useful_edges(edges: EdgeList, faults: int) -> Longs:
    """No shortest path needs a loop, or more than the `faults` + 1 cheapest edges of a pair."""
    pairs = edges.sources.astype(np.int64) << 32 | edges.targets
    cheaper = np.arange(len(edges)) - np.searchsorted(pairs, pairs)
    return np.flatnonzero((edges.sources != edges.targets) & (cheaper <= faults))


def _in_units(weights: Floats) -> tuple[int, Floats]:
    """Weights with few decimals become whole numbers, which are short to store and add up exactly."""
    for unit in (10**decimals for decimals in range(7)):
        whole = np.round(weights * unit)
        if whole.sum() < 2**48 and (whole / unit == weights).all():
            return unit, whole
    return 0, weights


def _first_estimate(graph: EdgeList, edge_count: int, options: LabelsOptions) -> float:
    """A low estimate that takes no search: the hub trees, and the windows of one spanning forest."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count, levels = graph.node_count, options.hub_levels
    links = coo_array((np.ones(len(graph)), (graph.sources, graph.targets)), shape=(count, count))
    sizes = np.bincount(connected_components(links, directed=False)[1]).astype(float)
    hub_bytes = _HUB_ENTRY_BYTES * np.minimum(sizes, count ** (1 / levels))
    window_bytes = np.minimum(sizes, _WINDOW_BYTES * options.faults)
    return _BARE_LABEL_BYTES * (count + edge_count) + float((sizes - 1) @ (hub_bytes + window_bytes))


def _columns(kinds: list[tuple[Callable[[int], bytes], int]], options: LabelsOptions) -> list[Column]:
    """Writes a sample of each kind of label first, and the rest only if the sample says that they fit."""
    rng = np.random.default_rng(0)
    samples = [
        {row: write(row) for row in rng.permutation(count)[:_SAMPLE].tolist()} for write, count in kinds
    ]
    estimate = sum(
        sum(map(len, sample.values())) * count / max(len(sample), 1)
        for sample, (_, count) in zip(samples, kinds, strict=True)
    )
    _check_size(estimate, "about", options)
    columns, written = [], 0
    for sample, (write, count) in zip(samples, kinds, strict=True):
        data, lengths = bytearray(), np.empty(count, np.int64)
        for row in range(count):
            label = sample.get(row) or write(row)
            data += label
            lengths[row] = len(label)
            _check_size(written + len(data), "at least", options)
        written += len(data)
        columns.append(Column(lengths, np.frombuffer(data, np.uint8)))
    return columns


def _check_size(size: float, how: str, options: LabelsOptions) -> None:
    if size > options.max_bytes:
        raise BywayError(
            f"The labels would take {how} {round(size):,} bytes, and max_bytes is {options.max_bytes:,}. "
            "Raise max_bytes, lower faults, or use method='exact', which is far smaller."
        )


def _identity(edges: EdgeList, options: LabelsOptions, hubs: Forest, hierarchy: list[Scale]) -> bytes:
    """Equal only for builds whose labels may be mixed: one graph, and the same trees and certificates."""
    digest = hashlib.blake2b(
        repr((edges.node_count, options.faults, options.hub_levels)).encode(), digest_size=8
    )
    arrays: list[Array] = [edges.sources, edges.targets, edges.weights, hubs.nodes, hubs.edges]
    for layer in (layer for scale in hierarchy for layer in scale.layers):
        certificate = np.array([layer.threshold, layer.length])
        arrays += [layer.counted, layer.cover.clusters.nodes, layer.cover.clusters.edges, certificate]
    for array in arrays:
        digest.update(array.tobytes())
    return digest.digest()


def _facts(hierarchy: list[Scale], nodes: Column, edges: Column) -> dict[str, Fact]:
    layers = [layer for scale in hierarchy for layer in scale.layers]
    return {
        "scales": len(hierarchy),
        "levels": max((len(scale.layers) for scale in hierarchy), default=0),
        "cut_edges": sum(int(layer.counted.sum()) for scale in hierarchy for layer in scale.layers[1:2]),
        "clusters": sum(len(layer.certified) for layer in layers),
        "certified_clusters": sum(int(layer.certified.sum()) for layer in layers),
        "heavy_threshold": max((layer.threshold for layer in layers), default=0),
        "mean_node_label_bytes": round(len(nodes.values) / len(nodes.lengths)),
        "largest_node_label_bytes": int(nodes.lengths.max()),
        "mean_edge_label_bytes": round(len(edges.values) / max(len(edges.lengths), 1)),
        "largest_edge_label_bytes": int(edges.lengths.max(initial=0)),
    }
