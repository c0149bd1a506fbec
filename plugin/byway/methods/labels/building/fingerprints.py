"""What the labels reveal of the hierarchy (Definition 5.2)."""

from typing import Any

import numpy as np

from byway.graph.arrays import Array, Bools, Longs, offsets_of
from byway.methods.labels import format as fmt
from byway.methods.labels.building.covers import Forest
from byway.methods.labels.building.detours import Detours
from byway.methods.labels.building.hierarchy import Layer, Scale
from byway.methods.labels.building.writing import Entries, Input, Runs, distinct, edge_tables, joined, tables
from byway.methods.labels.paths import ranges

# The proof needs no detours. A few short ones keep most answers near the truth, far below the proven stretch.
_MOST_DETOURS, _MOST_DETOUR_EDGES, _MOST_DETOUR_STEPS = 4, 32, 50_000


class _Groups:
    """The rows that hold each key. A key of -1 belongs to no group."""

    def __init__(self, keys: Longs, key_count: int) -> None:
        self._rows = np.argsort(keys, kind="stable")
        self._first = offsets_of(np.bincount(keys + 1, minlength=key_count + 1))[1:]

    @property
    def filled(self) -> Bools:
        return np.diff(self._first) > 0

    def of(self, keys: Entries) -> Entries:
        owners, places = _spread(keys.owners, self._first[keys.items], self._first[keys.items + 1])
        return Entries(owners, self._rows[places])


class Fingerprints:
    """The clusters of all layers, numbered together, as one table of slots.

    A slot's upper weight is its node's weight in the next layer of the scale, or 0 where that layer has no
    certified cluster to join. A boundary node is one with an upper weight.
    """

    def __init__(self, graph: Input, scales: list[Scale], hub_edges: Bools, faults: int) -> None:
        self._graph, node_count = graph, graph.edges.node_count
        layers = [layer for scale in scales for layer in scale.layers]
        uppers = [upper for scale in scales for upper in [*scale.layers[1:], None]]
        forests = [layer.cover.clusters for layer in layers]
        sizes = _joined([np.diff(forest.first_slot) for forest in forests])
        self._first_slot = offsets_of(sizes)
        self._clusters = np.repeat(np.arange(len(sizes)), sizes)
        self._nodes = _joined([forest.nodes for forest in forests])
        self._spans = _joined([forest.spans for forest in forests])
        self._depths = np.concatenate([np.empty(0), *(forest.depths for forest in forests)])
        self._at_home = _joined([_at_home(layer) for layer in layers]).astype(bool)
        self._weights = _joined([layer.weights[layer.cover.clusters.nodes] for layer in layers])
        self._upper_weights = _joined(list(map(_upper_weights, forests, uppers)))
        self._before, self._upper_before = offsets_of(self._weights), offsets_of(self._upper_weights)
        self._of_node = _Groups(self._nodes, node_count)
        self._of_edge = _Groups(_joined([forest.edges for forest in forests]), len(graph.edges))

        # A slot's counted edges start at `_first_counted[slot]` of `_counted`.
        self._counted = _joined([graph.search.edges[layer.counted[graph.search.edges]] for layer in layers])
        starts = offsets_of(_joined([layer.weights for layer in layers]))
        self._layers = _joined([np.full(len(forest.nodes), row) for row, forest in enumerate(forests)])
        self._first_counted = starts[self._layers * node_count + self._nodes]

        self._layer_table = fmt.Layers(
            _joined([[layer.threshold] for layer in layers]), np.array([layer.length for layer in layers])
        )
        self._thresholds = np.append(self._layer_table.thresholds, 0)
        self._cluster_table = fmt.Clusters(
            np.arange(len(sizes)),
            self._layers[self._first_slot[:-1]],
            np.diff(self._before[self._first_slot]),
            np.diff(self._upper_before[self._first_slot]),
            np.concatenate([np.empty(0), *(forest.radii for forest in forests)]),
        )

        # The failure of an edge that no tree holds needs no mending, so its label reveals nothing.
        self._tree_edges = hub_edges | self._of_edge.filled
        self._detours = Detours(graph, self._tree_edges, min(faults, _MOST_DETOURS), disjoint=True)
        self._detours.most_edges, self._detours.most_steps = _MOST_DETOUR_EDGES, _MOST_DETOUR_STEPS

    def of_nodes(self, nodes: Longs) -> Runs:
        """The paper's vertex labels, with the depths of their members."""
        count = len(nodes)
        slots = self._slots(Entries(np.arange(count), nodes))
        named = distinct(Entries(slots.owners, self._nodes[slots.items]))
        table = tables(count, named.owners, fmt.NODES, [named.items], self._graph.unit)
        no_cuts = Entries(nodes[:0], nodes[:0])
        return joined([table, *self._tables(count, named, slots, no_cuts, fmt.NODE_MEMBERS)])

    def of_edges(self, edges: Longs) -> Runs:
        """The edges in the windows, and the vertex labels of the waypoints.

        Those are the ends of this edge and of the listed ones, and the boundary nodes in the upper windows.
        """
        graph, count = self._graph.edges, len(edges)
        own = _chosen(Entries(np.arange(count), edges), self._tree_edges[edges])
        tops = self._of_edge.of(own)
        seen = self._windows(tops, self._before, 0)
        starts = self._first_counted[seen.items]
        owners, places = _spread(seen.owners, starts, starts + self._weights[seen.items])
        listed = distinct(Entries(owners, self._counted[places]))

        bounded = _chosen(tops, self._cluster_table.upper_weights[self._clusters[tops.items]] > 0)
        seen = self._windows(bounded, self._upper_before, 1)
        seen = _chosen(seen, self._upper_weights[seen.items] > 0)
        ends = [
            Entries(some.owners, end[some.items].astype(np.int64))
            for some in (own, listed)
            for end in (graph.sources, graph.targets)
        ]
        slots = self._slots(distinct(Entries(seen.owners, self._nodes[seen.items]), *ends))
        members = Entries(slots.owners, self._nodes[slots.items])
        nodes, parts = edge_tables(self._graph, count, distinct(listed, self._detours.around(edges)), members)
        return joined([*parts, *self._tables(count, nodes, slots, tops, fmt.EDGE_MEMBERS)])

    def _windows(self, tops: Entries, before: Longs, layers_up: int) -> Entries:
        """The slots that the tour visits after entering and after leaving each subtree, up to a threshold of
        weight. The windows of the failed edges hold every light component (Lemma 3.6)."""
        owners, entered = tops
        after, budgets = entered + self._spans[entered], self._thresholds[self._layers[entered] + layers_up]
        first, last = self._first_slot[self._clusters[entered]], self._first_slot[self._clusters[entered] + 1]
        starts, stops = np.concatenate([entered, after, first]), np.concatenate([after, last, entered])
        budgets = np.concatenate([budgets, budgets, budgets - (before[last] - before[after])])
        affordable = np.searchsorted(before, before[starts] + budgets, "right") - 1
        return _spread(np.tile(owners, 3), starts, np.clip(affordable, starts, stops))

    def _slots(self, waypoints: Entries) -> Entries:
        """The fingerprints in the waypoints' vertex labels, each once, whatever the reasons for it."""
        slots = self._of_node.of(waypoints)
        return distinct(slots, *self._boundaries(slots))

    def _boundaries(self, slots: Entries) -> list[Entries]:
        """For each home that is light in the next layer, its boundary nodes: in it, and in the next layer."""
        clusters = self._clusters[slots.items]
        weights = self._cluster_table.upper_weights[clusters]
        light = (weights > 0) & (weights <= self._thresholds[self._layers[slots.items] + 1])
        owners, homes = distinct(_chosen(Entries(slots.owners, clusters), light & self._at_home[slots.items]))
        inside = _spread(owners, self._first_slot[homes], self._first_slot[homes + 1])
        inside = _chosen(inside, self._upper_weights[inside.items] > 0)
        rows, above = self._of_node.of(Entries(np.arange(len(inside.items)), self._nodes[inside.items]))
        next_layer = self._layers[above] == self._layers[inside.items[rows]] + 1
        return [inside, _chosen(Entries(inside.owners[rows], above), next_layer)]

    def _tables(
        self, count: int, nodes: Entries, slots: Entries, tops: Entries, member_kinds: str
    ) -> list[Runs]:
        """The layers, clusters, members and subtrees."""
        unit, holders = self._graph.unit, Entries(slots.owners, self._clusters[slots.items])
        firsts = np.flatnonzero(np.diff(holders.keys, prepend=-1))
        clusters, sizes = _chosen(holders, firsts), np.diff(firsts, append=len(slots.items))
        gaps = np.diff(slots.items, prepend=0)
        gaps[firsts] = slots.items[firsts] - self._first_slot[clusters.items]
        members = [
            Entries(slots.owners, self._nodes[slots.items]).rows_in(nodes),
            gaps,
            self._depths[slots.items],
        ]

        present = np.unique(clusters.owners)
        layers = _spread(present, np.zeros_like(present), np.full_like(present, len(self._thresholds) - 1))
        starts, spans = tops.items, self._spans[tops.items]
        subtrees = [
            Entries(tops.owners, self._clusters[starts]).rows_in(clusters),
            starts - self._first_slot[self._clusters[starts]],
            spans,
            *(before[starts + spans] - before[starts] for before in (self._before, self._upper_before)),
        ]
        described = [*(column[clusters.items] for column in self._cluster_table), sizes]
        return [
            tables(
                count, layers.owners, fmt.LAYERS, [column[layers.items] for column in self._layer_table], unit
            ),
            tables(count, clusters.owners, fmt.CLUSTERS, described, unit),
            tables(count, slots.owners, member_kinds, members[: len(member_kinds)], unit),
            tables(count, tops.owners, fmt.SUBTREES, subtrees, unit),
        ]


def _spread(owners: Longs, starts: Longs, stops: Longs) -> Entries:
    return Entries(np.repeat(owners, stops - starts), ranges(starts, stops))


def _chosen(entries: Entries, rows: Array) -> Entries:
    return Entries(entries.owners[rows], entries.items[rows])


def _joined(parts: list[Any]) -> Longs:
    return np.concatenate([np.empty(0, np.int64), *parts])


def _at_home(layer: Layer) -> Array:
    clusters = layer.cover.clusters
    return np.asarray(layer.cover.homes[clusters.nodes] == clusters.trees)


def _upper_weights(forest: Forest, upper: Layer | None) -> Longs:
    if upper is None or not upper.certified.any():
        return np.zeros(len(forest.nodes), np.int64)
    return upper.weights[forest.nodes]
