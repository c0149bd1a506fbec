"""The questions about a whole outage on road-ny, through the public calls, beside SciPy's Dijkstra."""

from functools import partial
from itertools import cycle

import numpy as np
from scipy.sparse.csgraph import dijkstra

import byway
from benchmarks.support import (
    Timing,
    at_least,
    at_most,
    milliseconds,
    print_table,
    questions_on_route,
    timed,
    without_edges,
)
from tests.support.networks import real
from tests.support.reference import Network

QUESTIONS = 40
FAILURES = 8
DEPOTS = 10
WITHIN_LIMIT = 1000
HEADER = ("Task", "Byway", "Beside it", "Its median", "Measured", "Target")


def reach_rows(network, index, questions):
    """The failures lie on a route from the source. SciPy is handed a matrix that already lacks them."""
    whole, seconds, limited = network.surviving()[0], [], []
    for question in questions:
        matrix = without_edges(network, whole, question.failed)
        truth, peer = timed(partial(dijkstra, indices=question.source), matrix)
        reach, own = timed(index.reach, [question.source], question.failed_edges)
        reachable = np.sort(truth[truth < np.inf])
        assert len(reach) == len(reachable)
        np.testing.assert_array_equal(reach.distances, truth[reach.nodes])
        seconds.append((own, peer))
        limited.append((question, reachable[reachable <= reachable[:WITHIN_LIMIT][-1]]))
    everything, peer = medians(seconds)
    seconds = []
    for question, truth in limited:
        reach, own = timed(partial(index.reach, limit=truth[-1]), [question.source], question.failed_edges)
        np.testing.assert_array_equal(np.sort(reach.distances), truth)
        seconds.append(own)
    near = medians(seconds)
    yield (
        f"reach to every node, {FAILURES} failures",
        milliseconds(everything),
        "SciPy's Dijkstra",
        milliseconds(peer),
        *at_least(peer / everything, 10),
    )
    task = f"reach under a limit that holds {WITHIN_LIMIT:,} nodes, {FAILURES} failures"
    yield task, milliseconds(near), "", "", *at_most(near * 1e3, 0.5, " ms")


def affected_rows(network, index, questions):
    """One depot is the source of the route on which the failures lie, and the others are random."""
    whole, rng, seconds = network.surviving()[0], np.random.default_rng(1), []
    for question in questions:
        depots = [question.source, *rng.integers(network.node_count, size=DEPOTS - 1).tolist()]
        (before, first), (after, second) = (
            timed(nearest_distances, matrix, depots)
            for matrix in (whole, without_edges(network, whole, question.failed))
        )
        affected, own = timed(index.affected, depots, question.failed_edges)
        assert sorted(affected.nodes) == np.flatnonzero(before != after).tolist()
        np.testing.assert_array_equal(affected.after, after[affected.nodes])
        seconds.append((own, first + second))
    own, peer = medians(seconds)
    task = f"affected, {DEPOTS} sources and {FAILURES} failures"
    yield task, milliseconds(own), "SciPy's two runs", milliseconds(peer), *at_least(peer / own, 10)


def nearest_distances(matrix, sources):
    return dijkstra(matrix, indices=sources, min_only=True)


def what_if(index, question, rng):
    """The keywords of a question with new weights for the edges that it fails, and two added links.

    Half the weights are halved and half doubled. Each link spans a tenth of the route at half its length.
    """
    route = index.route(question.source, question.target)
    new_weights = {edge[:2]: edge[2] * factor for edge, factor in zip(question.failed_edges, cycle((0.5, 2)))}
    span, added = max(1, len(route.edges) // 10), []
    for start in rng.integers(len(route.nodes) - span, size=2).tolist():
        length = sum(edge[2] for edge in route.edges[start : start + span])
        added.append((route.nodes[start], route.nodes[start + span], length / 2))
    return {"new_weights": new_weights, "added_edges": added}


def changed_network(network, new_weights, added_edges):
    weights = network.weights.copy()
    for (u, v), weight in new_weights.items():
        ends = network.sources, network.targets
        weights[((ends[0] == u) & (ends[1] == v)) | ((ends[0] == v) & (ends[1] == u))] = weight
    columns = zip((network.sources, network.targets, weights), zip(*added_edges, strict=True), strict=True)
    return Network(network.node_count, *(np.r_[old, new] for old, new in columns))


def what_if_rows(network, index, questions):
    rng = np.random.default_rng(2)
    changes = [what_if(index, question, rng) for question in questions]

    def failed(question):
        return index.distance(question.source, question.target, question.failed_edges).distance

    def changed(question, keywords):
        return index.distance(question.source, question.target, **keywords).distance

    changed(questions[0], changes[0])
    answers, seconds = zip(*map(partial(timed, changed), questions, changes), strict=True)
    plain = Timing.of([timed(failed, question)[1] for question in questions]).median
    for question, keywords, distance in list(zip(questions, changes, answers, strict=True))[::4]:
        assert distance == changed_network(network, **keywords).distance(question.source, question.target)
    own = Timing.of(seconds).median
    task = f"distance, {FAILURES} new weights, half of them lower, and 2 added links"
    yield (
        task,
        milliseconds(own),
        f"Byway with {FAILURES} failures",
        milliseconds(plain),
        *at_most(own / plain, 5),
    )


def medians(rows):
    """Of each column. The first row has compiled or loaded the kernels."""
    return np.median(rows[1:], axis=0).tolist()


def main():
    network = real("road-ny")
    index, questions = byway.build(network.graph()), questions_on_route(network, QUESTIONS, FAILURES)
    tasks = (reach_rows, affected_rows, what_if_rows)
    print_table(HEADER, [row for task in tasks for row in task(network, index, questions)])


if __name__ == "__main__":
    main()
