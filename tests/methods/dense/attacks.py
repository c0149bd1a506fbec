"""An adversary who has read the index, and spends the whole budget where it should hurt most."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np


class Attack(NamedTuple):
    victims: list[int]
    failed: list[int]  # Edge positions.
    nodes: list[int]


class Adversary:
    """Works out each cluster's edges from `describe` and the manual's rules, not from the lookup's code."""

    def __init__(self, network, index, seed=0):
        self.network, self.faults, self.rng = network, index.faults, np.random.default_rng(seed)
        self.members = defaultdict(dict)
        for node in range(network.node_count):
            for membership in index.describe(node)["clusters"]:
                self.members[membership["cluster"]][node] = membership
        sources, targets = network.sources, network.targets
        self.degrees = np.bincount(np.r_[sources, targets][np.tile(sources != targets, 2)])
        pairs = np.minimum(sources, targets) * network.node_count + np.maximum(sources, targets)
        _, pair_of, copies = np.unique(pairs, return_inverse=True, return_counts=True)
        lone = (copies[pair_of] == 1) & (sources != targets)
        credit, stars = np.zeros((2, network.edge_count), np.int64)
        self.edges = {}
        for cluster in sorted(self.members):
            taking = (credit <= self.faults) | self.facts(cluster).get("joint", False)
            held = np.flatnonzero(self._fits(cluster) & lone & taking)
            credit[held] += np.maximum(
                self.facts(cluster).get("root_tolerance", self.faults) + 1 - stars[held], 0
            )
            stars[held] += 1
            self.edges[cluster] = held
        self.forgotten, self.covers = credit > self.faults, stars

    def facts(self, cluster):
        return next(iter(self.members[cluster].values()))

    def at(self, node, cluster=None):
        """The edges of a node, within a cluster or anywhere, shuffled."""
        edges = np.arange(self.network.edge_count) if cluster is None else self.edges[cluster]
        touching = (self.network.sources[edges] == node) | (self.network.targets[edges] == node)
        return self.rng.permutation(edges[touching]).tolist()

    def across(self, edge, node):
        return int(self.network.sources[edge] + self.network.targets[edge] - node)

    def attacks(self, clusters=3):
        """Every kind of attack, on a few clusters."""
        for cluster in self.rng.permutation(sorted(self.members))[:clusters].tolist():
            threshold = self.facts(cluster)["decoded_at"]
            for keep in sorted({0, 1, threshold, threshold + 1}):
                yield self.strip(cluster, keep)
                yield self.strip_neighbours(cluster, keep)
            yield self.isolate(cluster)
            yield self.cut_off_group(cluster)
            yield self.cut_between(cluster)
            yield self.fail_nodes(cluster)
            yield self.cut_shortcuts(cluster)
            if "root_ordinal" in self.facts(cluster):
                yield from self.strip_roots(cluster)

    def strip(self, cluster, keep):
        victim = self.weakest(cluster)[0]
        return self._spend([victim], self.stripping(victim, cluster, keep))

    def strip_neighbours(self, cluster, keep):
        """Leaves a node its weakest neighbours, and those only their edges to it and to each other."""
        victim = self.weakest(cluster)[0]
        failed = self.stripping(victim, cluster, keep)
        group = [victim, *(self.across(e, victim) for e in self.at(victim, cluster) if e not in failed)]
        return self._spend(group, failed + self._leaving(group, cluster))

    def isolate(self, cluster):
        victim = min(self.members[cluster], key=self.degrees.__getitem__)
        return self._spend([victim], self.at(victim))

    def cut_off_group(self, cluster):
        """The largest group of weak neighbours that the budget can cut off, or else a pair."""
        victim = self.weakest(cluster)[0]
        near = sorted(
            {self.across(e, victim) for e in self.at(victim, cluster)}, key=self.degrees.__getitem__
        )
        groups = [[victim, *near[:count]] for count in range(1, 6)]
        group = ([g for g in groups if len(self._leaving(g)) <= self.faults] or groups[:1])[-1]
        return self._spend(group, self._leaving(group))

    def cut_between(self, cluster):
        group = list(self.members[cluster])
        return self._spend([group[0], group[-1]], self._leaving(group))

    def fail_nodes(self, cluster):
        """Fails a weak node's weakest neighbour, and then the weak node's edges."""
        victim = self.weakest(cluster)[0]
        node = min((self.across(e, victim) for e in self.at(victim, cluster)), key=self.degrees.__getitem__)
        nodes = [node] if self.degrees[node] <= self.faults else []
        return self._spend([victim], self.stripping(victim, cluster, 2), nodes)

    def cut_shortcuts(self, cluster):
        """Fails a weak node's edges to its best-connected neighbours, and then those of the best of them."""
        victim = self.weakest(cluster)[0]
        edges = sorted(self.at(victim, cluster), key=lambda e: -self.degrees[self.across(e, victim)])
        hub = self.across(edges[0], victim)
        return self._spend([victim, hub], edges[:8] + self.at(hub, cluster))

    def strip_roots(self, cluster):
        """Brings a root to its tolerance, and then as many roots as possible past theirs."""
        root, tolerance = self.facts(cluster)["root_ordinal"], self.facts(cluster)["root_tolerance"]
        victim = next(node for node in self.weakest(cluster) if self.members[cluster][node]["layer"] == 1)
        near = {self.across(e, victim) for e in self.at(victim, cluster)}
        spokes = sorted(
            self.at(root, cluster),
            key=lambda e: (self.across(e, root) != victim, self.across(e, root) not in near),
        )
        yield self._spend([victim, root], spokes[:tolerance] + self.stripping(victim, cluster, 1))
        failed = spokes[: tolerance + 1]
        roots = {self.facts(other)["root_ordinal"] for other in self.members}
        for other in self.members.keys() - {cluster}:
            facts = self.facts(other)
            spokes = self.at(facts["root_ordinal"], other)
            spokes.sort(key=lambda e: (e not in failed, self.across(e, facts["root_ordinal"]) not in roots))
            failed += spokes[: facts["root_tolerance"] + 1]
        yield self._spend([victim, root], failed)
        if self.degrees[root] <= self.faults:
            yield self._spend([victim], [], [root])

    def weakest(self, cluster):
        members = self.members[cluster]
        return sorted(
            (n for n in members if members[n].get("layer") != 0), key=lambda n: members[n]["degree"]
        )

    def _fits(self, cluster):
        facts, network = self.facts(cluster), self.network
        layers = np.full(network.node_count, -9)
        for node, membership in self.members[cluster].items():
            layers[node] = membership.get("layer", 1)
        tails, heads = layers[network.sources], layers[network.targets]
        fits = (tails >= 0) & (heads >= 0) & ((facts["kind"] != "2-hop star") | (abs(tails - heads) == 1))
        return fits & (facts["min_weight"] <= network.costs) & (network.costs <= facts["max_weight"])

    def stripping(self, node, cluster, keep):
        """All but the edges to the weakest neighbours. The edge to a star's root goes first."""
        members = self.members[cluster]

        def strength(edge):
            other = members[self.across(edge, node)]
            return other.get("layer") == 0, other["degree"]

        return sorted(self.at(node, cluster), key=strength)[keep:][::-1]

    def _leaving(self, group, cluster=None):
        """The edges with one end in the group, in the group's order."""
        edges = np.arange(self.network.edge_count) if cluster is None else self.edges[cluster]
        ranks = np.zeros(self.network.node_count, np.int64)
        ranks[group] = np.arange(1, len(group) + 1)
        tails, heads = ranks[self.network.sources[edges]], ranks[self.network.targets[edges]]
        leaving = (tails == 0) != (heads == 0)
        return edges[leaving][np.argsort((tails + heads)[leaving], kind="stable")].tolist()

    def _spend(self, victims, failed, nodes=()):
        """As many of these edges as the budget allows, and then edges that avoid the first victim."""
        network, budget = self.network, self.faults - int(self.degrees[list(nodes)].sum())
        ends = np.c_[network.sources, network.targets]
        alive, at_victim = network.alive(failed, nodes), (ends == victims[0]).any(axis=1)
        near = np.isin(ends, ends[alive & at_victim]).any(axis=1)
        rest = self.rng.permutation(np.flatnonzero(alive & ~at_victim))
        rest = rest[np.argsort(~near[rest], kind="stable")][:budget].tolist()
        usable = network.alive((), nodes)
        chosen = [edge for edge in dict.fromkeys(failed + rest) if usable[edge]]
        return Attack(victims[:3], chosen[:budget], list(nodes))


def attacks_on_routes(network, faults, count=6):
    """For an index without clusters. The victims are an edge's ends, whose detours are cut one by one."""
    rng = np.random.default_rng(0)
    proper = np.flatnonzero(network.sources != network.targets)
    degrees = np.bincount(np.r_[network.sources[proper], network.targets[proper]])
    by_weight = proper[np.argsort(network.costs[proper], kind="stable")]
    for edge in by_weight[np.geomspace(1, len(proper) / 2, count).astype(int)].tolist():
        source, target = victims = [int(network.sources[edge]), int(network.targets[edge])]
        failed = []
        while len(failed) < faults and (route := network.route(source, target, [edge, *failed])):
            failed.append(route[0 if edge % 2 else rng.integers(len(route))])
        yield Attack(victims, failed, [])
        yield Attack(victims, [edge, *failed][:faults], [])
        if degrees[target] <= faults:
            yield Attack([source, (target + 1) % network.node_count], [], [target])
