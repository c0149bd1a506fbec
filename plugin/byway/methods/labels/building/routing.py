"""Cut or certify: route a region's mixing demand, and find a sparse cut where that is congested.

Every node u of a region sends A(u) units, split over the targets in fixed shares (Definition A.2). Let two
disjoint sets both weigh more than the load of any f edges together. If f failures left no target that both
still reach along the routing, every share of one set or the other would cross a failed edge, which is more
than those edges carry. So the two sets stay within twice the routing's length of each other.
"""

from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Floats, Longs
from byway.kernels.jit import kernel
from byway.methods.labels.building.covers import ROUNDING
from byway.methods.labels.paths import SearchGraph, ball, dijkstra, ranges, search_graph


class Routing(NamedTuple):
    loads: Longs  # By edge of the subnetwork, in units of 1 / `shares`.
    shares: int
    length: float  # Of its longest path.
    steps: int  # What it took to find.

    def threshold(self, faults: int) -> int:
        """No `faults` edges together carry more than this many whole units."""
        return int(np.sort(self.loads)[-faults:].sum()) // self.shares


class Subnetwork:
    """The edges that a region's routing may use: those within `slack` times its radius of its first node.

    No node of the region is further than `most_radius` from that one.
    """

    def __init__(
        self,
        graph: EdgeList,
        search: SearchGraph,
        costs: Floats,
        region: Longs,
        most_radius: float,
        weights: Longs,
        slack: float,
    ) -> None:
        near = ball(search, costs, region[0], most_radius * slack * (1 + ROUNDING))
        rows = np.full(graph.node_count, graph.node_count)
        rows[near.nodes] = np.arange(len(near.nodes))
        self._radius = float(near.distances[rows[region]].max())
        self._longest = 2 * self._radius * slack
        count = int(np.searchsorted(near.distances, self._radius * slack, "right"))
        nodes = near.nodes[:count]
        edges = np.sort(search.edges[ranges(search.first_out[nodes], search.first_out[nodes + 1])])
        edges = edges[1:][edges[1:] == edges[:-1]]  # Those that were met from both ends.
        self.edges = edges[costs[edges] <= self._longest]
        self._sources, self._targets = rows[graph.sources[self.edges]], rows[graph.targets[self.edges]]
        self._search = search_graph(count, self._sources, self._targets)
        self._lengths = costs[self.edges]
        self._weights = np.zeros(count, np.int64)
        self._weights[rows[region]] = weights[region]
        self.steps_per_target = 2 * len(self.edges) + 4 * count

    def route(self, most_targets: int) -> Routing:
        """Routes to every weighted node in proportion, or to an even sample where they are too many."""
        shares = self._weights
        if np.count_nonzero(shares) > most_targets:
            shares = np.diff(np.cumsum(shares) * most_targets // shares.sum(), prepend=0)
        targets = np.random.default_rng(0).permutation(np.flatnonzero(shares))
        base_costs = self._lengths / (self._radius or 1.0)
        loads, length = _route(
            self._search, self._lengths, base_costs, self._weights, targets, shares[targets], self._longest
        )
        return Routing(loads, int(shares.sum()), length, len(targets) * self.steps_per_target)

    def sparse_cut(self, routing: Routing, congestion: float) -> Longs:
        """Edges of the graph that separate `congestion` units of weight each, or none if none are found.

        It sweeps balls in which congested edges are long, from the ends of the busiest edge and from afar.
        """
        costs = (routing.loads / max(routing.loads.max(), 1)) ** 2 + 1e-3
        busiest = routing.loads.argmax()
        orders = [ball(self._search, costs, end[busiest]).nodes for end in (self._sources, self._targets)]
        orders += [ball(self._search, costs, order[-1]).nodes for order in orders]
        sparsity, cut = max(map(self._sweep, orders), key=lambda found: found[0])
        return cut if sparsity >= congestion else cut[:0]

    def _sweep(self, order: Longs) -> tuple[float, Longs]:
        """The prefix of `order` that cuts off the most weight for each edge: that ratio, and the edges."""
        count = len(order)
        ranks = np.argsort(order)
        tails, heads = ranks[self._sources], ranks[self._targets]
        early, late = np.minimum(tails, heads), np.maximum(tails, heads)
        crossing = np.cumsum(np.bincount(early, minlength=count) - np.bincount(late, minlength=count))
        inside = np.cumsum(self._weights[order])
        ratios = np.minimum(inside, inside[-1] - inside)[:-1] / crossing[:-1]
        last = ratios.argmax()
        return float(ratios[last]), self.edges[(early <= last) & (last < late)]


@kernel
def _route(
    search: SearchGraph,
    lengths: Floats,
    base_costs: Floats,
    weights: Longs,
    targets: Longs,
    shares: Longs,
    longest: float,
) -> tuple[Longs, float]:
    """Sends each target its share along one tree, which avoids busy edges unless that makes it too long."""
    loads, costs = np.zeros(len(lengths), np.int64), np.empty(len(lengths))
    walked, flows = np.zeros(len(weights)), np.zeros(len(weights), np.int64)
    peak, length = 1, 0.0
    for turn in range(len(targets)):
        for edge in range(len(lengths)):
            costs[edge] = base_costs[edge] + (loads[edge] / peak) ** 4
        for metric in (costs, lengths):
            tree = dijkstra(search, metric, targets[turn : turn + 1], np.zeros(1), np.inf)
            farthest = 0.0
            for row in range(1, len(tree.nodes)):
                walked[row] = walked[tree.parents[row]] + lengths[tree.edges[row]]
                flows[row] = weights[tree.nodes[row]]
                if flows[row]:
                    farthest = max(farthest, walked[row])
            if farthest <= longest:
                break
        length = max(length, farthest)
        for row in range(len(tree.nodes) - 1, 0, -1):
            flows[tree.parents[row]] += flows[row]
            loads[tree.edges[row]] += flows[row] * shares[turn]
            peak = max(peak, loads[tree.edges[row]])
    return loads, length
