"""The public `distance` call beside routingkit-cch and NetworKit, with failures on the route."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkit
import numpy as np
import routingkit_cch
from networkit.distance import BidirectionalBFS, BidirectionalDijkstra

import byway
from benchmarks.support import Timing, at_least, milliseconds, print_table, questions_on_route, race, timed
from tests.support.networks import DATA, real
from tests.support.reference import TOLERANCE, Network

QUESTIONS = 200
DIJKSTRA, BFS = "NetworKit, bidirectional Dijkstra", "NetworKit, bidirectional BFS"
CCH, BARE = "routingkit-cch", "routingkit-cch, bare query"
PAIRS_IN_BATCH = 20_000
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
        verdict = (
            at_least(ratio, targets[name]) if name in targets else [f"{ratio:,.1f}x"] * (name != "Byway")
        )
        yield task, name, milliseconds(timing.median), milliseconds(timing.p99), *verdict


def under_one_outage(name, network, index, routing_kit, outage, targets):
    """Fixes the failures of one question. No pair is asked twice."""
    rng = np.random.default_rng(1)
    sources, ends = rng.integers(network.node_count, size=(2, 100))
    truth = network.distances(sources, outage.failed)[:, ends]
    matrix, seconds = timed(index.matrix, sources, ends, outage.failed_edges)
    np.testing.assert_allclose(matrix, truth, rtol=TOLERANCE)
    questions = [
        replace(outage, source=int(sources[row]), target=int(ends[column]), truth=truth[row, column])
        for row, column in zip(*np.divmod(rng.permutation(truth.size)[:2000], 100), strict=True)
    ]
    view = index.without(outage.failed_edges)
    routing_kit.update(outage.failed, closed=True)
    query = routing_kit.query()
    contenders = {
        "Byway": lambda question: view.distance(question.source, question.target).distance,
        BARE: lambda question: query.run(question.source, question.target).distance,
    }
    timings = race(contenders, questions)
    yield from rows_of(f"{name}, 8 failures fixed by without()", timings, targets)
    yield f"{name}, a 100 x 100 matrix under 8 failures", "Byway", milliseconds(seconds)


def road_rows(name, network, index, one=None, eight=None, fixed=None):
    """The keywords are the targets with one failure, with eight, and under `without()`."""
    index.matrix(range(10), range(10))  # Compiles or loads the kernels.
    routing_kit = RoutingKit(network, index)
    contenders = {"Byway": asking(index), CCH: routing_kit}
    timings = race(contenders, questions_on_route(network, QUESTIONS, 1))
    yield from rows_of(f"{name}, 1 failure", timings, one or {})
    questions = questions_on_route(network, QUESTIONS, 8)
    timings = race({**contenders, DIJKSTRA: NetworKit(network, BidirectionalDijkstra)}, questions)
    yield from rows_of(f"{name}, 8 failures", timings, eight or {})
    making = Timing.of([timed(lambda: bool(routing_kit.query()))[1] for _ in questions])
    yield (
        f"{name}, a part of each question",
        "routingkit-cch, a new query object",
        milliseconds(making.median),
    )
    yield from under_one_outage(name, network, index, routing_kit, questions[0], fixed or {})


def chicago():
    """Its links as two-way roads, each pair once, with lengths in whole hundredths of a mile."""
    table = np.loadtxt(
        DATA / "traffic-chicago-regional" / "net.tntp.gz", comments=("<", "~"), usecols=(0, 1, 3)
    )
    ends, rows = np.unique(np.sort(table[:, :2].astype(np.int64) - 1), axis=0, return_index=True)
    return Network(int(ends.max()) + 1, *ends.T, np.round(100 * table[rows, 2]))


def email_rows():
    network = real("email-enron")
    contenders = {
        "Byway": asking(byway.build(network.graph())),
        DIJKSTRA: NetworKit(network, BidirectionalDijkstra),
        BFS: NetworKit(network, BidirectionalBFS),
    }
    timings = race(contenders, questions_on_route(network, 2 * QUESTIONS, 2))
    yield from rows_of("email-enron, 2 failures", timings, {DIJKSTRA: 3, BFS: 1.2})


def blog_rows():
    network = real("blogcatalog")
    network = replace(network, weights=np.random.default_rng(0).random(network.edge_count))
    contenders = {
        "Byway": asking(byway.build(network.graph())),
        DIJKSTRA: NetworKit(network, BidirectionalDijkstra),
    }
    timings = race(contenders, questions_on_route(network, QUESTIONS, 2))
    yield from rows_of("blogcatalog with random weights, 2 failures", timings, {DIJKSTRA: 10})


def thread_rows(network, index):
    """Two batches of `distances` under 8 failures, one after the other and then side by side."""
    question = questions_on_route(network, 1, 8)[0]
    batches = np.random.default_rng(2).integers(network.node_count, size=(2, 2, PAIRS_IN_BATCH))
    batches[:, 0, :100] = question.source
    truth = network.distances([question.source], question.failed)[0]

    def ask(batch):
        distances = index.distances(*batch, question.failed_edges)
        np.testing.assert_array_equal(distances[:100], truth[batch[1, :100]])

    with ThreadPoolExecutor(2) as threads:
        rounds = [
            [timed(lambda run: list(run(ask, batches)), run)[1] for run in (map, threads.map)]
            for _ in range(8)
        ]
    one, two = (Timing.of(seconds) for seconds in np.array(rounds[1:]).T)
    task = f"road-ny, two batches of {PAIRS_IN_BATCH:,} pairs under 8 failures"
    yield task, "Byway, two threads", milliseconds(two.median), milliseconds(two.p99)
    yield (
        task,
        "Byway, one thread",
        milliseconds(one.median),
        milliseconds(one.p99),
        *at_least(one.median / two.median, 1.8),
    )


def main():
    networkit.setNumberOfThreads(1)
    network, second = real("road-ny"), chicago()
    index = byway.build(network.graph())
    rows = [
        *road_rows("road-ny", network, index, one={CCH: 8}, eight={CCH: 10, DIJKSTRA: 60}, fixed={BARE: 2.5}),
        *thread_rows(network, index),
        *road_rows("traffic-chicago-regional", second, byway.build(second.graph())),
        *email_rows(),
        *blog_rows(),
    ]
    print_table(HEADER, rows)


if __name__ == "__main__":
    main()
