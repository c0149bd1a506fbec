"""Distances from explicit edges and any number of overlapping clusters."""

from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Bools, Floats, Ints
from byway.methods._clusters.damage import Damage, assess
from byway.methods._clusters.hits import cluster_hits, distinct_pairs
from byway.methods._clusters.search import search
from byway.methods._clusters.tables import Clusters, Slots, open_tables
from byway.methods._search import EdgeTable, Search
from byway.methods.contents import Contents
from byway.methods.lookup import Bounds, Failures, Lookup, UnknownEdgeError, View

# Sums of one set of weights in two orders differ by less than this share.
_ROUNDING = 1e-12


class ClusterLookup(Lookup):
    """Opens what `pack` wrote."""

    def __init__(self, contents: Contents) -> None:
        self._faults = contents.faults or 0
        self._explicit = Search(EdgeTable.stored(contents.arrays, directed=False))
        self._tables = open_tables(contents) if contents.node_columns else None
        self._degrees = np.diff(self._explicit.arcs.first).astype(np.int64)
        if "forgotten_degrees" in contents.arrays:
            self._degrees += contents.arrays["forgotten_degrees"]
        elif self._tables:
            np.add.at(self._degrees, self._tables[0].nodes, self._tables[0].degrees)

    def without(self, failures: Failures) -> View:
        table = self._explicit.table
        down = np.zeros(len(self._degrees), np.bool_)
        down[failures.nodes] = True
        pairs, failed, cost = distinct_pairs(table, failures, down)
        if self._tables is None:
            if not pairs.explicit.all():
                raise UnknownEdgeError(int(pairs.rows[~pairs.explicit].min()))
            self._check_budget(cost, failures.nodes)
            return self._explicit.without(failed, failures.nodes)
        hits = cluster_hits(*self._tables, pairs, down, self._faults)
        self._check_budget(cost, failures.nodes)
        dead = np.zeros(len(table.edges), np.bool_)
        dead[failed] = True
        return ClusterView(self._explicit, *self._tables, assess(*self._tables, hits, down), dead, down)

    def describe(self, node: int) -> dict[str, Any]:
        memberships = []
        if self._tables:
            first = self._tables[0].first
            memberships = [_membership(*self._tables, slot) for slot in range(first[node], first[node + 1])]
        return {
            "degree": int(self._degrees[node]),
            "explicit_edges": int(self._explicit.arcs.first[node + 1] - self._explicit.arcs.first[node]),
            "clusters": memberships,
        }

    def _check_budget(self, edges: int, nodes: Ints) -> None:
        cost = edges + (int(self._degrees[nodes].sum()) if len(nodes) else 0)
        if cost > self._faults:
            counting = ", counting a failed node as its degree" if len(nodes) else ""
            raise BywayError(
                f"Too many failures: this index tolerates {self._faults} failed edges, and these are {cost}"
                f"{counting}. Build it with faults={cost} or more, or use method='exact'."
            )


class ClusterView(View):
    def __init__(
        self, explicit: Search, slots: Slots, clusters: Clusters, damage: Damage, dead: Bools, down: Bools
    ) -> None:
        self.damage = damage
        self._graph = explicit.arcs, slots, clusters, damage, dead, down

    def bounds(self, source: int, target: int) -> Bounds:
        distance = search(*self._graph, int(source), int(target), True)[0]
        if distance == np.inf:
            return distance, distance
        lower_bound = search(*self._graph, int(source), int(target), False)[0]
        return distance if lower_bound >= distance * (1 - _ROUNDING) else lower_bound, distance

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        if len(targets) < len(sources):
            return self.matrix(targets, sources).T
        return np.array([search(*self._graph, source, -1, True)[1][targets] for source in sources.tolist()])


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
        described["layer"] = 0 if slots.nodes[slot] == root else 1 + int(slots.outer[slot])
    return described
