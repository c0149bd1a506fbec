"""The discovered graph (Definition 5.6): what the failed edges' labels reveal of the surviving graph."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from byway.graph.arrays import Array, Floats, Longs
from byway.kernels.jit import kernel
from byway.methods.labels import format as fmt
from byway.methods.labels.paths import ball, ranges, terrain_of


class Cuts(NamedTuple):
    """The subtrees under failed edges, as ranges of their trees' tours, sorted by tree and then start."""

    trees: Longs
    starts: Longs
    stops: Longs

    @classmethod
    def sorted(cls, trees: Longs, starts: Longs, spans: Longs) -> tuple[Self, Longs]:
        """Also returns the order of the rows."""
        order = np.lexsort((starts, trees))
        return cls(trees[order], starts[order], (starts + spans)[order]), order

    def around(self, trees: Longs, positions: Longs) -> Longs:
        """The innermost cut that holds each place, or -1 in the component of the root."""
        last = np.searchsorted(self.trees << 32 | self.starts, trees << 32 | positions, "right") - 1
        return _innermost(self.trees, self.stops, trees, positions, last)

    def parents(self) -> Longs:
        return _innermost(self.trees, self.stops, self.trees, self.starts, np.arange(len(self.trees)) - 1)


class Links(NamedTuple):
    tails: Longs
    heads: Longs
    lengths: Floats


class Discovered:
    """Links that are never shorter than a surviving path between the nodes that they join.

    Its vertices are the known nodes, a vertex for the top of each component of each known cluster, and a
    hub for each cluster, through which heavy components are joined.
    """

    def __init__(self, labels: Sequence[fmt.EdgeLabel]) -> None:
        edges = _stacked([label.edges for label in labels])
        members = _stacked([label.members for label in labels])
        subtrees = _stacked([label.subtrees for label in labels])
        clusters = _stacked([label.clusters for label in labels])
        clusters = _rows(clusters, np.unique(clusters.ids, return_index=True)[1])
        edges = _rows(edges, ~np.isin(edges.ids, [label.edge for label in labels]))
        ends = [end for label in labels for end in (label.source, label.target)]
        self._nodes = np.unique(np.concatenate([ends, edges.sources, edges.targets, members.nodes]))
        self.edges = Links(self.vertices(edges.sources), self.vertices(edges.targets), edges.lengths)

        # Component c is the root's in the cluster of row c, and those under the cuts follow.
        count = len(clusters.ids)
        cuts, order = Cuts.sorted(subtrees.clusters, subtrees.positions, subtrees.spans)
        owners = np.concatenate([np.arange(count), np.searchsorted(clusters.ids, cuts.trees)])
        rows = np.searchsorted(clusters.ids, members.clusters)
        holders = cuts.around(members.clusters, members.positions)
        first_component = len(self._nodes)
        components = first_component + np.where(holders < 0, rows, count + holders)
        self.memberships = Links(self.vertices(members.nodes), components, clusters.radii[rows])

        parents = cuts.parents()
        parents = np.where(parents < 0, owners[count:], count + parents)
        weights = _component_weights(clusters.weights, subtrees.weights[order], parents)
        upper_weights = _component_weights(clusters.upper_weights, subtrees.upper_weights[order], parents)
        layers = max((label.layers for label in labels), key=lambda table: len(table.thresholds))
        thresholds = np.append(layers.thresholds, 0)
        first_hub = first_component + len(owners)
        self._vertex_count = first_hub + count

        def joined(heavy: Longs, hubs: Longs) -> Links:
            lengths = clusters.radii[owners[heavy]] + layers.lengths[clusters.layers[hubs]]
            return Links(first_component + heavy, first_hub + hubs, lengths)

        heavy = np.flatnonzero(weights > thresholds[clusters.layers[owners]])
        self.jumps = joined(heavy, owners[heavy])

        # A component that is heavy in the next layer joins the certified clusters there that its own meets.
        heavy = np.flatnonzero(upper_weights > thresholds[clusters.layers[owners] + 1])
        places = members.nodes << 32 | clusters.layers[rows]
        low = np.flatnonzero(np.isin(rows, owners[heavy]))
        high = np.flatnonzero((clusters.weights > thresholds[clusters.layers])[rows])
        below, above = _matches(places[low] + 1, places[high])
        meetings = np.unique(rows[low[below]] << 32 | rows[high[above]])
        climbers, met = _matches(owners[heavy], meetings >> 32)
        self.climbs = joined(heavy[climbers], meetings[met] & 0xFFFFFFFF)

    def vertices(self, nodes: Array) -> Longs:
        return np.searchsorted(self._nodes, nodes)

    def distances(self, vertices: Longs, further: Sequence[Links] = ()) -> Floats:
        """Between all pairs of these vertices, with further links."""
        links = _stacked([self.edges, self.memberships, self.jumps, self.climbs, *further])
        terrain = terrain_of(self._vertex_count, links.tails, links.heads)
        table = np.empty((len(vertices), len(vertices)))
        for row, vertex in enumerate(vertices.tolist()):
            tree, reached = ball(terrain, links.lengths, vertex), np.full(self._vertex_count, np.inf)
            reached[tree.nodes] = tree.distances
            table[row] = reached[vertices]
        return table


def _stacked(tables: Sequence[Any]) -> Any:
    return type(tables[0])(*map(np.concatenate, zip(*tables, strict=True)))


def _rows(table: Any, chosen: Array) -> Any:
    return type(table)(*(column[chosen] for column in table))


def _component_weights(totals: Longs, subtrees: Longs, parents: Longs) -> Longs:
    weights = np.concatenate([totals, subtrees])
    np.subtract.at(weights, parents, subtrees)
    return weights


def _matches(left: Longs, right: Longs) -> tuple[Longs, Longs]:
    """Every pair of a left row and a right row that hold equal values."""
    order = np.argsort(right)
    starts, stops = np.searchsorted(right[order], left), np.searchsorted(right[order], left, "right")
    return np.repeat(np.arange(len(left)), stops - starts), order[ranges(starts, stops)]


@kernel
def _innermost(cut_trees: Longs, stops: Longs, trees: Longs, positions: Longs, last: Longs) -> Longs:
    """For each place, the last cut of its tree up to row `last` that ends after it."""
    found = np.empty(len(trees), np.int64)
    for row in range(len(trees)):
        cut = last[row]
        while cut >= 0 and cut_trees[cut] == trees[row] and stops[cut] <= positions[row]:
            cut -= 1
        found[row] = cut if cut >= 0 and cut_trees[cut] == trees[row] else -1
    return found
