"""From a graph to its labels, within a limit on their size."""

import hashlib
import math
from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Floats, Longs, narrowest
from byway.methods.contents import Column, Contents, Fact
from byway.methods.labels import format as fmt
from byway.methods.labels.forests import Forest, hub_forest
from byway.methods.labels.hierarchy import Scale, scales
from byway.methods.labels.limit import Draft, check_before_building, check_size
from byway.methods.labels.options import LabelsOptions
from byway.methods.labels.paths import terrain_of
from byway.methods.labels.writing import Writer


class _Drafted(NamedTuple):
    stretch: int
    hierarchy: list[Scale]
    drafts: tuple[Draft, Draft]  # Of the nodes and of the edges.


def build(edges: EdgeList, options: LabelsOptions) -> Contents:
    check_before_building(edges, lambda part: _draft(part, options).drafts, options)
    stretch, hierarchy, (node_draft, edge_draft) = _draft(edges, options)
    check_size(node_draft.estimate + edge_draft.estimate, "a sample", options)
    node_column = node_draft.column(0, options)
    edge_column = edge_draft.column(len(node_column.values), options)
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


def _draft(edges: EdgeList, options: LabelsOptions) -> _Drafted:
    ids = _useful_edges(edges, options.faults)
    unit, lengths = _in_units(edges.weights[ids])
    graph = EdgeList(edges.node_count, edges.sources[ids], edges.targets[ids], lengths, False)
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

    drafts = Draft(writer.node_label, edges.node_count), Draft(edge_label, len(edges))
    return _Drafted(stretch, hierarchy, drafts)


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
