"""Distances from explicit edges and any number of overlapping clusters."""

from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Bools, Floats, Ints, Longs
from byway.methods._backbone import degrees_of, joined
from byway.methods._clusters import shortcuts
from byway.methods._clusters.failures import cluster_removals, distinct_pairs
from byway.methods._clusters.packing import FORGOTTEN
from byway.methods._clusters.residual import Residual, residual_of
from byway.methods._clusters.search import search
from byway.methods._clusters.tables import Clusters, Slots, open_tables
from byway.methods._clusters.thinning import Thinning
from byway.methods._search import EdgeTable, RoundingMargin, Search
from byway.methods.coding import decode
from byway.methods.contents import Contents
from byway.methods.lookup import Bounds, Failures, Lookup, UnknownEdgeError, View


class ClusterLookup(Lookup):
    """Opens what `pack` wrote."""

    def __init__(self, contents: Contents) -> None:
        self._faults = contents.faults or 0
        self._tables = open_tables(contents) if contents.node_columns else None
        table = EdgeTable.of(contents)
        self._explicit_degrees = degrees_of(table.edges)
        forgotten = _forgotten_degrees(contents, self._tables[0] if self._tables else None)
        self._degrees = self._explicit_degrees + forgotten
        if f"{shortcuts.PREFIX}_gaps" in contents.arrays:
            table = EdgeTable(joined(table.edges, EdgeTable.of(contents, shortcuts.PREFIX).edges))
        self._explicit = Search(table)
        self._thinning = Thinning.of(contents, self._explicit, forgotten)
        lightest = self._tables[1].lightest if self._tables else np.empty(0)
        self._margin = RoundingMargin.of(contents.node_count, table.edges.weights, lightest)

    def without(self, failures: Failures) -> View:
        table = self._explicit.table
        down = np.zeros(len(self._degrees), np.bool_)
        down[failures.nodes] = True
        pairs, failed, cost = distinct_pairs(table, self._thinning.as_stored(failures), down)
        if self._tables is None:
            if not (known := self._thinning.could_exist(pairs)).all():
                raise UnknownEdgeError(int(pairs.rows[~known].min()))
            self._check_budget(cost, failures.nodes)
            return self._thinning.without(failed, failures.nodes)
        removals = cluster_removals(*self._tables, pairs, down, self._faults)
        self._check_budget(cost, failures.nodes)
        dead = np.zeros(len(table.edges), np.bool_)
        dead[failed] = True
        residual = residual_of(*self._tables, removals, down)
        return ClusterView(self._explicit, *self._tables, residual, dead, down, self._margin)

    def describe(self, node: int) -> dict[str, Any]:
        memberships = []
        if self._tables:
            first = self._tables[0].first
            memberships = [_membership(*self._tables, slot) for slot in range(first[node], first[node + 1])]
        return {
            "degree": int(self._degrees[node]),
            "explicit_edges": int(self._explicit_degrees[node]),
            "clusters": memberships,
        }

    def _check_budget(self, edges: int, nodes: Ints) -> None:
        cost = edges + (int(self._degrees[nodes].sum()) if len(nodes) else 0)
        if cost > self._faults:
            counting = ", counting a failed node as its degree" if len(nodes) else ""
            raise BywayError(
                f"Too many failures: this index tolerates {self._faults} failed edges, and these are {cost}"
                f"{counting}. Build it with faults={cost} or more, or use method='exact'.",
                code=Code.TOO_MANY_FAILURES,
            )


class ClusterView(View):
    def __init__(
        self,
        explicit: Search,
        slots: Slots,
        clusters: Clusters,
        residual: Residual,
        dead: Bools,
        down: Bools,
        margin: RoundingMargin,
    ) -> None:
        self._margin = margin
        self.residual = residual
        self._graph = explicit.arcs, slots, clusters, residual, dead, down

    def bounds(self, source: int, target: int) -> Bounds:
        distance = search(*self._graph, int(source), int(target), True)[0]
        if distance == np.inf:
            return distance, distance
        lower_bound, estimated, _ = search(*self._graph, int(source), int(target), False)
        # A path of real edges that no estimate undercuts is a shortest one, whichever way it was summed.
        return self._margin.between(lower_bound if estimated else distance, distance)

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        if len(targets) < len(sources):
            return self.matrix(targets, sources).T
        return np.array([search(*self._graph, source, -1, True)[2][targets] for source in sources.tolist()])


def _forgotten_degrees(contents: Contents, slots: Slots | None) -> Longs:
    if FORGOTTEN in contents.arrays:
        return decode(contents.arrays[FORGOTTEN], contents.node_count)
    if "forgotten_degrees" in contents.arrays:  # Format 1.
        return contents.arrays["forgotten_degrees"].astype(np.int64)
    degrees = np.zeros(contents.node_count, np.int64)
    if slots:
        np.add.at(degrees, slots.nodes, slots.degrees)
    return degrees


def _membership(slots: Slots, clusters: Clusters, slot: int) -> dict[str, Any]:
    cluster = int(slots.clusters[slot])
    last_tier, root = clusters.first_tier[cluster + 1] - 1, int(clusters.roots[cluster])
    described: dict[str, Any] = {
        "cluster": cluster,
        "kind": "expander" if root < 0 else "2-hop star" if clusters.two_hop[cluster] else "1-hop star",
        "size": int(clusters.first[cluster + 1] - clusters.first[cluster]),
        "min_weight": float(clusters.lightest[cluster]),
        "max_weight": float(clusters.heaviest[cluster]),
        "max_hops": int(clusters.tier_hops[last_tier]),
        "degree": int(slots.degrees[slot]),
        "decoded_at": int(clusters.tier_thresholds[last_tier]),
        "sketch": slots.words[slots.first_word[slot] : slots.first_word[slot + 1]].tolist(),
    }
    if root >= 0:
        described["root_ordinal"] = root
        described["root_tolerance"] = int(clusters.tolerances[cluster])
        if clusters.joint[cluster]:
            described["joint"] = True
        described["layer"] = 0 if slots.nodes[slot] == root else 1 + int(slots.outer[slot])
    return described
