"""From a graph to its labels, within a limit on their size."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import EdgeList
from byway.graph.arrays import Array, Bools, Floats, narrowest
from byway.methods.contents import Column, Contents, Fact
from byway.methods.labels import format as fmt
from byway.methods.labels.building import detours
from byway.methods.labels.building.choosing import Written, hierarchy_facts, write_hierarchy
from byway.methods.labels.building.hubs import Hubs, HubTables, levels_for
from byway.methods.labels.building.limit import Limit
from byway.methods.labels.building.writing import Input, Runs, labels, tables
from byway.methods.labels.options import LabelsOptions
from byway.methods.labels.paths import search_graph

_LEAST_HEAD_BYTES = 19  # The head, the table of the build, and the checksum.
_SLOW_HUB_BYTES = 32 << 20
_SPARSE_EDGES_PER_NODE = 3


def build(edges: EdgeList, options: LabelsOptions) -> Contents:
    limit = Limit(options.max_bytes)
    limit.spent = _LEAST_HEAD_BYTES * (edges.node_count + len(edges))
    limit.check(0, "the numbers of nodes and edges")
    graph = prepared(edges, options.faults)
    node_name, edge_name = _names(graph)
    limit.spent += len(node_name.data) + len(edge_name.data)

    linked = np.count_nonzero(np.diff(graph.search.first_out))
    hub_levels = 0 if options.scheme == "one-stage" else options.hub_levels or levels_for(int(linked))
    hubs, scheme, written = _parts(graph, hub_levels, options, limit)
    of_nodes = [node_name, *hubs.of_nodes, *([written.of_nodes] if written.of_nodes else [])]
    of_edges = [edge_name, *hubs.of_edges, written.of_edges]

    stretch = written.stretch + (graph.unit == 0)  # Floats lose far less than this to rounding.
    numbers = options.faults, stretch, hub_levels, graph.unit
    shared = fmt.Build(fmt.VERSION, _identity(edges, [*of_nodes, *of_edges]), *numbers)
    node_column = labels(shared, fmt.HIERARCHY_FLAG * (scheme == "one-stage"), of_nodes)
    edge_column = labels(shared, fmt.EDGE_FLAG | fmt.HIERARCHY_FLAG * (scheme != "detours"), of_edges)
    Limit(options.max_bytes).check(len(node_column.values) + len(edge_column.values), "all of them")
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
        facts={
            "scheme": scheme,
            "hub_levels": hub_levels,
            **written.facts,
            **_sizes(node_column, edge_column),
        },
    )


def prepared(edges: EdgeList, faults: int) -> Input:
    """No shortest path needs a loop, or more than the `faults` + 1 cheapest edges of a pair."""
    pairs = edges.sources.astype(np.int64) << 32 | edges.targets
    copies = np.arange(len(edges)) - np.searchsorted(pairs, pairs)
    useful = np.flatnonzero((edges.sources != edges.targets) & (copies <= faults))
    lengths = np.full(len(edges), np.inf)
    unit, lengths[useful] = _in_units(edges.weights[useful])
    search = search_graph(edges.node_count, edges.sources[useful], edges.targets[useful])
    return Input(replace(edges, weights=lengths), copies, search._replace(edges=useful[search.edges]), unit)


def _in_units(weights: Floats) -> tuple[int, Floats]:
    """Weights with few decimals become whole numbers, which are short to store and add up exactly."""
    for unit in (10**decimals for decimals in range(7)):
        whole = np.round(np.minimum(weights, 2.0**48) * unit)
        if whole.sum() < 2**48 and (whole / unit == weights).all():
            return unit, whole
    return 0, weights


def _names(graph: Input) -> tuple[Runs, Runs]:
    edges, unit = graph.edges, graph.unit
    nodes, lengths = np.arange(edges.node_count), np.where(edges.weights < np.inf, edges.weights, 0)
    columns: list[Array] = [edges.sources, edges.targets, graph.copies, lengths]
    return (
        tables(len(nodes), nodes, fmt.NODE_NAME, [nodes], unit),
        tables(len(edges), np.arange(len(edges)), fmt.EDGE_NAME, columns, unit),
    )


def _parts(
    graph: Input, hub_levels: int, options: LabelsOptions, limit: Limit
) -> tuple[HubTables, str, Written]:
    """Only tree edges reveal anything, so the hub trees come first. But a sparse graph has few other edges,
    and where its trees are slow to write, a refusal for the rest need not wait for them."""
    hubs, edges = Hubs(graph, hub_levels, limit), graph.edges
    if hubs.estimate < _SLOW_HUB_BYTES or len(edges) > _SPARSE_EDGES_PER_NODE * edges.node_count:
        hub_tables = hubs.tables()
        return hub_tables, *_revealed(graph, hub_tables.tree_edges, hub_levels, options, limit)
    limit.spent += hubs.estimate
    revealed = _revealed(graph, edges.weights < np.inf, hub_levels, options, limit)
    limit.spent -= hubs.estimate
    return hubs.tables(), *revealed


def _revealed(
    graph: Input, hub_edges: Bools, hub_levels: int, options: LabelsOptions, limit: Limit
) -> tuple[str, Written]:
    """The scheme, and what the labels reveal under it to mend the trees that failures break."""
    insist = options.scheme == "detours"
    if insist or (options.scheme == "auto" and not options.of_hierarchy):
        if found := detours.certify(graph, hub_edges, options.faults, hub_levels, limit, insist):
            return "detours", Written(
                found.stretch, {"detours": found.kind, **hierarchy_facts([])}, found.tables, None
            )
        if insist:
            raise BywayError(
                f"scheme='detours' proves no stretch for faults={options.faults} on this graph: some "
                "edges have fewer disjoint detours than that, and the replacement paths are too many to "
                "list. Lower faults, or use scheme='two-stage'.",
                code=Code.UNSUPPORTED,
            )
    scheme = "two-stage" if hub_levels else "one-stage"
    return scheme, write_hierarchy(graph, hub_edges, hub_levels, options, limit)


def _identity(edges: EdgeList, parts: Sequence[Runs]) -> bytes:
    """Equal only for builds whose labels may be mixed: those of one graph that say the same."""
    digest = hashlib.blake2b(digest_size=8)
    for array in (edges.sources, edges.targets, edges.weights, *(part.data for part in parts)):
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()


def _sizes(nodes: Column, edges: Column) -> dict[str, Fact]:
    return {
        "mean_node_label_bytes": round(len(nodes.values) / len(nodes.lengths)),
        "largest_node_label_bytes": int(nodes.lengths.max()),
        "mean_edge_label_bytes": round(len(edges.values) / max(len(edges.lengths), 1)),
        "largest_edge_label_bytes": int(edges.lengths.max(initial=0)),
    }
