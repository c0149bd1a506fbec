"""Both engines give SciPy's distances on random multigraphs, under failures that an adversary picked."""

import numpy as np
import pytest

import byway
from tests.methods.exact.cases import adversarial_questions
from tests.support.networks import multigraph
from tests.support.reference import TOLERANCE, check_answer

WEIGHTS = {
    "unweighted": None,
    "ties": (0, 1, 1, 2, 2.5, 7),
    "mostly-zero": (0, 0, 0, 1),
    "rounding": (0.1, 0.2, 0.3, 0.7, 1e-17, 1 / 3),
    "extreme": (0, 1e-300, 1e-9, 1, 1e17, 1e290),
}

pytestmark = [
    pytest.mark.parametrize("engine", ["hierarchy", "search"]),
    pytest.mark.parametrize("directed", [False, True]),
    pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS),
]


def networks(directed, weights):
    for seed, (nodes, edges) in enumerate([(1, 2), (2, 0), (3, 9), (8, 30), (25, 40), (30, 150), (150, 400)]):
        yield multigraph(nodes, edges, seed, directed, weights)


def test_distances_and_routes(engine, directed, weights):
    for network in networks(directed, weights):
        index = byway.build(network.graph(), engine=engine)
        for source, target, failed, nodes in adversarial_questions(network, 15, seed=1):
            truth = network.distance(source, target, failed, nodes)
            check_answer(index.distance(source, target, network.triples(failed), nodes), truth)
            route = index.route(source, target, network.triples(failed), nodes)
            assert route.distance == pytest.approx(truth, rel=TOLERANCE, abs=0)
            if route.reachable:
                network.check_route(route, source, target, failed, nodes)


def test_matrices_and_repeated_questions_under_one_outage(engine, directed, weights):
    rng = np.random.default_rng(2)
    for network in networks(directed, weights):
        index = byway.build(network.graph(), engine=engine)
        for _, _, failed, nodes in adversarial_questions(network, 5, seed=3):
            truth = network.distances(range(network.node_count), failed, nodes)
            outage = index.without(network.triples(failed), nodes)
            for source, target in rng.integers(network.node_count, size=(20, 2)).tolist():
                check_answer(outage.distance(source, target), truth[source, target])
            for shape in ((70, 90), (9, 6), (1, 3)):
                rows, columns = (rng.integers(network.node_count, size=size) for size in shape)
                expected = truth[np.ix_(rows, columns)]
                np.testing.assert_allclose(outage.matrix(rows, columns), expected, rtol=TOLERANCE)
