"""The discovered graph (Definition 5.6): what labels reveal of the surviving graph."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from byway.graph.arrays import Array, Floats, Longs
from byway.methods.labels import format as fmt
from byway.methods.labels.decoding.cuts import Cuts
from byway.methods.labels.paths import ball, ranges, search_graph


class Links(NamedTuple):
    tails: Longs
    heads: Longs
    lengths: Floats


NO_LINKS = Links(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class Discovered:
    """Links that are never shorter than a surviving path between the nodes that they join.

    Its vertices are the known nodes, the top of each component of each known cluster, and a centre for each
    cluster, through which heavy components are joined.
    """

    edges = member_links = heavy_links = upper_links = NO_LINKS

    def __init__(self, failed: Sequence[fmt.EdgeLabel], asked: Sequence[fmt.NodeLabel] = ()) -> None:
        found = [*(label.fingerprints for label in failed), *(label.fingerprints for label in asked)]
        fingerprints = [tables for tables in found if tables]
        named = [node for label in failed for node in label.name[:2]] + [label.node for label in asked]
        nodes = [np.array(named, np.int64), *(tables.members.nodes for tables in fingerprints)]
        edges = _surviving(failed) if failed else None
        self._nodes = np.unique(np.concatenate([*nodes, *(edges[:2] if edges else ())]))
        self.vertex_count = len(self._nodes)
        if edges:
            self.edges = Links(self.vertices(edges.sources), self.vertices(edges.targets), edges.lengths)
        if fingerprints:
            self._add_clusters(fingerprints)

    def vertices(self, nodes: ArrayLike) -> Longs:
        return np.asarray(np.searchsorted(self._nodes, nodes))

    def searches(self, starts: Iterable[int], further: Links = NO_LINKS) -> Iterator[Floats]:
        """From each start, the distance to every vertex. Further links may add vertices after the last."""
        links = stacked([self.edges, self.member_links, self.heavy_links, self.upper_links, further])
        count = max(self.vertex_count, int(further.heads.max(initial=0)) + 1)
        graph = search_graph(count, links.tails, links.heads)
        for start in starts:
            tree, reached = ball(graph, links.lengths, start), np.full(count, np.inf)
            reached[tree.nodes] = tree.distances
            yield reached

    def _add_clusters(self, fingerprints: Sequence[fmt.Fingerprints]) -> None:
        members = stacked([tables.members for tables in fingerprints])
        subtrees = stacked([tables.subtrees for tables in fingerprints])
        clusters = stacked([tables.clusters for tables in fingerprints])
        clusters = rows_of(clusters, np.unique(clusters.ids, return_index=True)[1])
        layers = max((tables.layers for tables in fingerprints), key=lambda table: len(table.thresholds))
        thresholds = np.append(layers.thresholds, np.iinfo(np.int64).max)

        # Component c is the root's in the cluster of row c, and those under the cuts follow.
        count = len(clusters.ids)
        cuts, order = Cuts.sorted(subtrees.clusters, subtrees.positions, subtrees.spans)
        owners = np.concatenate([np.arange(count), np.searchsorted(clusters.ids, cuts.trees)])
        first_component, first_centre = self.vertex_count, self.vertex_count + len(owners)
        self.vertex_count = first_centre + count
        rows = np.searchsorted(clusters.ids, members.clusters)
        holders = cuts.around(members.clusters, members.positions)
        components = first_component + np.where(holders < 0, rows, count + holders)
        self.member_links = Links(self.vertices(members.nodes), components, members.depths)

        parents = cuts.parents()
        parents = np.where(parents < 0, owners[count:], count + parents)
        weights = _component_weights(clusters.weights, subtrees.weights[order], parents)
        upper_weights = _component_weights(clusters.upper_weights, subtrees.upper_weights[order], parents)

        def joined(heavy: Longs, centres: Longs) -> Links:
            lengths = clusters.radii[owners[heavy]] + layers.lengths[clusters.layers[centres]]
            return Links(first_component + heavy, first_centre + centres, lengths)

        heavy = np.flatnonzero(weights > thresholds[clusters.layers[owners]])
        self.heavy_links = joined(heavy, owners[heavy])

        # A component that is heavy in the next layer joins the certified clusters there that its own meets.
        heavy = np.flatnonzero(upper_weights > thresholds[clusters.layers[owners] + 1])
        if len(heavy):
            places = members.nodes << 32 | clusters.layers[rows]
            low = np.flatnonzero(np.isin(rows, owners[heavy]))
            high = np.flatnonzero((clusters.weights > thresholds[clusters.layers])[rows])
            below, above = _matches(places[low] + 1, places[high])
            meetings = np.unique(rows[low[below]] << 32 | rows[high[above]])
            joining, met = _matches(owners[heavy], meetings >> 32)
            self.upper_links = joined(heavy[joining], meetings[met] & 0xFFFFFFFF)


def stacked(tables: Sequence[Any]) -> Any:
    """Tables of one type as one."""
    return type(tables[0])(*map(np.concatenate, zip(*tables, strict=True)))


def rows_of(table: Any, chosen: Array) -> Any:
    return type(table)(*(column[chosen] for column in table))


def _surviving(failed: Sequence[fmt.EdgeLabel]) -> Any:
    """The edges that the labels list, but for those that failed."""
    edges = stacked([label.edges for label in failed])
    names = np.array([label.name for label in failed], np.int64)
    listed, down = _matches(edges.sources << 32 | edges.targets, names[:, 0] << 32 | names[:, 1])
    alive = np.ones(len(edges.sources), bool)
    alive[listed[edges.copies[listed] == names[down, 2]]] = False
    return rows_of(edges, alive)


def _component_weights(totals: Longs, subtrees: Longs, parents: Longs) -> Longs:
    weights = np.concatenate([totals, subtrees])
    np.subtract.at(weights, parents, subtrees)
    return weights


def _matches(left: Longs, right: Longs) -> tuple[Longs, Longs]:
    """Every pair of a left row and a right row that hold equal values."""
    order = np.argsort(right)
    starts, stops = np.searchsorted(right[order], left), np.searchsorted(right[order], left, "right")
    return np.repeat(np.arange(len(left)), stops - starts), order[ranges(starts, stops)]
