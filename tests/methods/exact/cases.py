"""Questions whose failures an adversary picked."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from byway.graph import EdgeList
from byway.methods.exact import METHOD
from byway.methods.exact.building import ExactOptions
from byway.methods.lookup import Additions, Failures
from tests.support.reference import Network


def edges_of(network, terminals=()):
    edges = EdgeList.sorted(
        network.node_count, network.sources, network.targets, network.costs, network.directed
    )
    return replace(edges, terminals=np.unique(np.array(terminals, np.int32)))


def opened(edges, engine):
    return METHOD.open(METHOD.build(edges, ExactOptions(engine=engine)))


def failures_of(edges, failed, nodes=()):
    return Failures.of(np.c_[edges.sources[failed], edges.targets[failed], edges.weights[failed]], nodes)


@dataclass
class Changed:
    """Changes to an edge list, and the network that is left."""

    edges: EdgeList
    failures: Failures
    additions: Additions
    network: Network

    @classmethod
    def random(cls, edges, rng, weights, added_count):
        """Some failures, new weights for half the failed edges if any are added, and `added_count` edges."""
        failed = rng.permutation(len(edges))[: rng.integers(2 + len(edges) // 6)]
        nodes = rng.permutation(edges.node_count)[: min(rng.integers(3), edges.node_count - 1)]
        again = failed[: len(failed) // 2 * bool(added_count)]
        ends = rng.integers(edges.node_count, size=(2, added_count))
        ends = np.c_[ends, [edges.sources[again], edges.targets[again]]].astype(np.int32)
        sources, targets = ends if edges.directed else np.sort(ends, axis=0)
        additions = Additions(sources, targets, rng.choice(np.array(weights, float), len(sources)))
        old = (np.delete(column, failed) for column in (edges.sources, edges.targets, edges.weights))
        columns = [np.r_[kept, new] for kept, new in zip(old, additions, strict=True)]
        alive = ~np.isin(columns[:2], nodes).any(axis=0)
        network = Network(edges.node_count, *(column[alive] for column in columns), edges.directed)
        return cls(edges, failures_of(edges, failed, nodes), additions, network)

    def view(self, lookup):
        if len(self.additions.sources):
            return lookup.changed(self.failures, self.additions)
        return lookup.without(self.failures)

    @property
    def live(self):
        return np.delete(np.arange(self.edges.node_count, dtype=np.int32), self.failures.nodes)

    def truth(self):
        """SciPy's distance between all nodes. What leaves a terminal leaves a copy that nothing enters."""
        count, arcs = self.edges.node_count, self.network.surviving()[0].tocoo()
        starts = np.arange(count) + count * np.isin(np.arange(count), self.edges.terminals)
        split = Network(2 * count, starts[arcs.row], arcs.col, arcs.data, directed=True)
        table = dijkstra(split.surviving()[0], indices=starts)[:, :count]
        np.fill_diagonal(table, 0)
        return table


def adversarial_questions(network, count, seed, most_failures=8):
    """Yields (source, target, failed edges, failed nodes). Each failure is on the route then left."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        source, target = rng.integers(network.node_count, size=2).tolist()
        failed, nodes = [], []
        for _ in range(rng.integers(most_failures + 1)):
            route = network.route(source, target, failed, nodes)
            if not route:
                break
            edge = route[rng.integers(len(route))]
            inner = {int(network.sources[edge]), int(network.targets[edge])} - {source, target}
            if number % 2 and inner and rng.random() < 0.4:
                nodes.append(min(inner))
            else:
                failed.append(edge)
        if number % 5 == 4 and network.edge_count:
            failed = sorted(
                {*failed, *rng.integers(network.edge_count, size=network.edge_count // 8).tolist()}
            )
        yield source, target, failed, nodes
