"""The public `distance` call beside routingkit-cch and NetworKit, with failures on the route."""

from dataclasses import replace

import networkit
import numpy as np
import routingkit_cch
from networkit.distance import BidirectionalBFS, BidirectionalDijkstra

import byway
from benchmarks.support import Timing, at_least, milliseconds, print_table, questions_on_route, race, timed
from tests.support.networks import real
from tests.support.reference import TOLERANCE

QUESTIONS = 200
DIJKSTRA, BFS = "NetworKit, bidirectional Dijkstra", "NetworKit, bidirectional BFS"
HEADER = ("Task", "Contender", "Median", "99th percentile", "Median over Byway's", "Target")


class RoutingKit:
    """Its hierarchy of an undirected graph with whole weights, in the order that Byway chose.

    The binding refuses an update while a query object exists, so each question has to make a new one.
    """

    CLOSED = 2**31 - 1

    def __init__(self, network, index):
        tails, heads = np.r_[network.sources, network.targets], np.r_[network.targets, network.sources]
        order = index._contents.arrays["order"]
        self.weights = network.costs.astype(int).tolist()
        hierarchy = routingkit_cch.CCH(order.tolist(), tails.tolist(), heads.tolist(), False)
        self.metric = routingkit_cch.CCHMetric(hierarchy, self.weights * 2)
        self.updater = routingkit_cch.CCHMetricPartialUpdater(hierarchy)

    def update(self, edges, closed):
        weights = self.weights
        changes = {
            arc: self.CLOSED if closed else weights[edge]
            for edge in edges
            for arc in (edge, edge + len(weights))
        }
        self.updater.apply(self.metric, changes)

    def query(self):
        return routingkit_cch.CCHQuery(self.metric)

    def __call__(self, question):
        self.update(question.failed, closed=True)
        distance = self.query().run(question.source, question.target).distance
        self.update(question.failed, closed=False)
        return distance


class NetworKit:
    """One of its bidirectional searches, in a graph without parallel edges.

    Each question makes a new search, since one that is given other ends returned wrong distances.
    """

    def __init__(self, network, search):
        self.search = search
        self.graph = networkit.Graph(network.node_count, weighted=network.weights is not None)
        for u, v, weight in network.triples(range(network.edge_count)):
            self.graph.addEdge(u, v, weight)

    def __call__(self, question):
        for u, v, _ in question.failed_edges:
            self.graph.removeEdge(u, v)
        distance = self.search(self.graph, question.source, question.target).run().getDistance()
        for u, v, weight in question.failed_edges:
            self.graph.addEdge(u, v, weight)
        return distance if distance < 1e300 else None


def asking(index):
    return lambda question: index.distance(question.source, question.target, question.failed_edges).distance


def rows_of(task, timings, targets):
    for name, timing in timings.items():
        ratio = timing.median / timings["Byway"].median
        verdict = at_least(ratio, targets[name]) if name in targets else ()
        yield task, name, milliseconds(timing.median), milliseconds(timing.p99), *verdict


def under_one_outage(network, index, routing_kit, outage):
    """Fixes the failures of one question. No pair is asked twice."""
    rng = np.random.default_rng(1)
    sources, targets = rng.integers(network.node_count, size=(2, 100))
    truth = network.distances(sources, outage.failed)[:, targets]
    matrix, seconds = timed(index.matrix, sources, targets, outage.failed_edges)
    np.testing.assert_allclose(matrix, truth, rtol=TOLERANCE)
    questions = [
        replace(outage, source=int(sources[row]), target=int(targets[column]), truth=truth[row, column])
        for row, column in zip(*np.divmod(rng.permutation(truth.size)[:2000], 100), strict=True)
    ]
    view = index.without(outage.failed_edges)
    routing_kit.update(outage.failed, closed=True)
    query = routing_kit.query()
    contenders = {
        "Byway": lambda question: view.distance(question.source, question.target).distance,
        "routingkit-cch, bare query": lambda question: query.run(question.source, question.target).distance,
    }
    timings = race(contenders, questions)
    yield from rows_of("road-ny, 8 failures fixed by without()", timings, {"routingkit-cch, bare query": 1})
    yield "road-ny, a 100 x 100 matrix under 8 failures", "Byway", milliseconds(seconds)


def road_rows():
    network = real("road-ny")
    index = byway.build(network.graph())
    index.matrix(range(10), range(10))  # Compiles or loads the kernels.
    routing_kit = RoutingKit(network, index)
    contenders = {"Byway": asking(index), "routingkit-cch": routing_kit}
    timings = race(contenders, questions_on_route(network, QUESTIONS, 1))
    yield from rows_of("road-ny, 1 failure", timings, {"routingkit-cch": 4})
    questions = questions_on_route(network, QUESTIONS, 8)
    timings = race({**contenders, DIJKSTRA: NetworKit(network, BidirectionalDijkstra)}, questions)
    yield from rows_of("road-ny, 8 failures", timings, {"routingkit-cch": 6, DIJKSTRA: 60})
    making = Timing.of([timed(lambda: bool(routing_kit.query()))[1] for _ in questions])
    yield (
        "road-ny, a part of each question",
        "routingkit-cch, a new query object",
        milliseconds(making.median),
    )
    yield from under_one_outage(network, index, routing_kit, questions[0])


def email_rows():
    network = real("email-enron")
    contenders = {
        "Byway": asking(byway.build(network.graph())),
        DIJKSTRA: NetworKit(network, BidirectionalDijkstra),
        BFS: NetworKit(network, BidirectionalBFS),
    }
    timings = race(contenders, questions_on_route(network, 2 * QUESTIONS, 2))
    yield from rows_of("email-enron, 2 failures", timings, {DIJKSTRA: 3, BFS: 3})


def main():
    networkit.setNumberOfThreads(1)
    print_table(HEADER, [*road_rows(), *email_rows()])


if __name__ == "__main__":
    main()
