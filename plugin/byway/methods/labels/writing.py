"""What goes into each label (Definition 5.2 and Lemma 6.4)."""

from typing import Any

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Longs, offsets_of
from byway.methods.labels import format as fmt
from byway.methods.labels.forests import Forest
from byway.methods.labels.hierarchy import Layer, Scale
from byway.methods.labels.paths import Terrain, ball, ranges

_MOST_DETOURS = 4
_MOST_DETOUR_EDGES = 32


class _Groups:
    """The rows that hold each key. A key of -1 belongs to no group."""

    def __init__(self, keys: Longs, key_count: int) -> None:
        self._rows = np.argsort(keys, kind="stable")
        self._first = offsets_of(np.bincount(keys + 1, minlength=key_count + 1))[1:]

    def __getitem__(self, key: int) -> Longs:
        return self._rows[self._first[key] : self._first[key + 1]]

    def of(self, keys: Array) -> Longs:
        return self._rows[ranges(self._first[keys], self._first[keys + 1])]


class Fingerprints:
    """The clusters of all layers, numbered together, as one table of slots.

    A slot's upper weight is its node's weight in the next layer of the scale, or 0 where that layer has no
    certified cluster to climb to.
    """

    def __init__(self, graph: EdgeList, terrain: Terrain, scales: list[Scale]) -> None:
        self._graph = graph
        layers = [layer for scale in scales for layer in scale.layers]
        uppers = [upper for scale in scales for upper in [*scale.layers[1:], None]]
        forests = [layer.cover.clusters for layer in layers]
        sizes = _joined([np.diff(forest.first_slot) for forest in forests])
        self._first_slot = offsets_of(sizes)
        self._clusters = np.repeat(np.arange(len(sizes)), sizes)
        self._nodes = _joined([forest.nodes for forest in forests])
        self._spans = _joined([forest.spans for forest in forests])
        self._at_home = _joined([_at_home(layer) for layer in layers]).astype(bool)
        self._weights = _joined([layer.weights[layer.cover.clusters.nodes] for layer in layers])
        self._upper_weights = _joined(list(map(_upper_weights, forests, uppers)))
        self._before, self._upper_before = offsets_of(self._weights), offsets_of(self._upper_weights)
        self._of_node = _Groups(self._nodes, graph.node_count)
        self.of_edge = _Groups(_joined([forest.edges for forest in forests]), len(graph))

        # A slot's counted edges start at `_first_counted[slot]` of `_counted`.
        self._counted = _joined([terrain.edges[layer.counted[terrain.edges]] for layer in layers])
        starts = offsets_of(_joined([layer.weights for layer in layers]))
        self._layers = _joined([np.full(len(forest.nodes), row) for row, forest in enumerate(forests)])
        self._first_counted = starts[self._layers * graph.node_count + self._nodes]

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

    def tables(self, edge: int) -> tuple[Longs, tuple[Any, ...]]:
        """The edges that the label of `edge` lists, and its layers, clusters, members and subtrees.

        The waypoints are the ends of this edge and of the listed ones, and the ends of upper edges that lie
        in the windows. Each fingerprint is stored once, however many reasons there are for it.
        """
        graph, tops = self._graph, self.of_edge[edge]
        layers = self._layers[tops]
        seen = self._windows(tops, self._before, self._thresholds[layers])
        starts = self._first_counted[seen]
        edges = np.unique(self._counted[ranges(starts, starts + self._weights[seen])])
        climbing = tops[self._cluster_table.upper_weights[self._clusters[tops]] > 0]
        seen = self._windows(climbing, self._upper_before, self._thresholds[self._layers[climbing] + 1])
        ends = np.append(edges, edge)
        portals = self._nodes[seen[self._upper_weights[seen] > 0]]
        slots = self._of_node.of(np.unique(_joined([graph.sources[ends], graph.targets[ends], portals])))
        slots = np.union1d(slots, self._portals_near(slots))
        slots = slots[np.lexsort((self._nodes[slots], self._clusters[slots]))]
        clusters, spans = self._clusters[slots], self._spans[tops]
        named = np.union1d(clusters, self._clusters[tops])
        return edges, (
            self._layer_table,
            fmt.Clusters(*(column[named] for column in self._cluster_table)),  # type: ignore[arg-type]
            fmt.Members(clusters, self._nodes[slots], slots - self._first_slot[clusters]),
            fmt.Subtrees(
                self._clusters[tops],
                tops - self._first_slot[self._clusters[tops]],
                spans,
                self._before[tops + spans] - self._before[tops],
                self._upper_before[tops + spans] - self._upper_before[tops],
            ),
        )

    def _windows(self, tops: Longs, before: Longs, budgets: Longs) -> Longs:
        """The slots that the tour visits after entering and after leaving each subtree, within a budget of
        weight. The windows of the failed edges hold every light component (Lemma 3.6)."""
        after = tops + self._spans[tops]
        first, last = self._first_slot[self._clusters[tops]], self._first_slot[self._clusters[tops] + 1]
        starts, stops = np.concatenate([tops, after, first]), np.concatenate([after, last, tops])
        budgets = np.concatenate([budgets, budgets, budgets - (before[last] - before[after])])
        affordable = np.searchsorted(before, before[starts] + budgets, "right") - 1
        return ranges(starts, np.clip(affordable, starts, stops))

    def _portals_near(self, slots: Longs) -> Longs:
        """For each home among `slots` that is light in the next layer, the slots of its nodes that have
        upper edges: in that home, and in the next layer. This is the paper's vertex label."""
        table = self._cluster_table
        homes = np.unique(self._clusters[slots[self._at_home[slots]]])
        weights = table.upper_weights[homes]
        homes = homes[(weights > 0) & (weights <= self._thresholds[table.layers[homes] + 1])]
        portals = ranges(self._first_slot[homes], self._first_slot[homes + 1])
        portals = portals[self._upper_weights[portals] > 0]
        above = self._of_node.of(np.unique(self._nodes[portals]))
        count = self._graph.node_count
        wanted = (self._layers[portals] + 1) * count + self._nodes[portals]
        return np.concatenate(
            [portals, above[np.isin(self._layers[above] * count + self._nodes[above], wanted)]]
        )


class Writer:
    """Writes labels for a graph with no loops, whose edges have the ids `ids` in the user's graph."""

    def __init__(
        self,
        build: fmt.Build,
        graph: EdgeList,
        ids: Longs,
        terrain: Terrain,
        hubs: Forest,
        scales: list[Scale],
    ) -> None:
        self._build, self._graph, self._ids, self._terrain, self._hubs = build, graph, ids, terrain, hubs
        self._positions = hubs.positions
        self._bunches = _Groups(hubs.nodes, graph.node_count)
        self._branches = _Groups(hubs.edges, len(graph))
        self._fingerprints = Fingerprints(graph, terrain, scales)
        self._costs = graph.weights.copy()

    def node_label(self, node: int) -> bytes:
        slots = self._bunches[node]
        bunch = fmt.Bunch(self._hubs.trees[slots], self._positions[slots], self._hubs.depths[slots])
        return fmt.write_node(fmt.NodeLabel(self._build, node, bunch))

    def edge_tables(self, edge: int) -> tuple[Any, ...]:
        """The tables of an edge's label. An edge that no tree holds needs none."""
        graph, hubs, lower = self._graph, self._hubs, self._branches[edge]
        if not len(lower) and not len(self._fingerprints.of_edge[edge]):
            return ()
        trees = hubs.trees[lower]
        ends = [self._bunches[end[edge]] for end in (graph.sources, graph.targets)]
        tail, head = (slots[np.searchsorted(hubs.trees[slots], trees)] for slots in ends)
        positions = self._positions[tail], self._positions[head]
        branches = fmt.Branches(trees, *positions, hubs.spans[lower], hubs.depths[tail], hubs.depths[head])
        edges, tables = self._fingerprints.tables(edge)
        edges = np.union1d(edges, self._detours(edge))
        listed = fmt.Edges(self._ids[edges], graph.sources[edges], graph.targets[edges], graph.weights[edges])  # type: ignore[arg-type]
        return branches, listed, *tables

    def _detours(self, edge: int) -> Longs:
        """The edges of a few disjoint short paths around an edge.

        The proof does not need them. They keep most answers near the truth, far below the proven stretch.
        """
        source, target = int(self._graph.sources[edge]), int(self._graph.targets[edge])
        used = [edge]
        for _ in range(min(self._build.faults, _MOST_DETOURS)):
            self._costs[used] = np.inf
            tree = ball(self._terrain, self._costs, source, goal=target)
            row, path = len(tree.nodes) - 1, list[int]()
            while row and len(path) < _MOST_DETOUR_EDGES:
                path.append(tree.edges[row])
                row = tree.parents[row]
            if row or tree.nodes[-1] != target:
                break
            used += path
        self._costs[used] = self._graph.weights[used]
        return np.array(used[1:], np.int64)


def _joined(parts: list[Any]) -> Longs:
    return np.concatenate([np.empty(0, np.int64), *parts])


def _at_home(layer: Layer) -> Array:
    clusters = layer.cover.clusters
    return np.asarray(layer.cover.homes[clusters.nodes] == clusters.trees)


def _upper_weights(forest: Forest, upper: Layer | None) -> Longs:
    if upper is None or not upper.certified.any():
        return np.zeros(len(forest.nodes), np.int64)
    return upper.weights[forest.nodes]
