"""On every real graph, with failures on the route, Cypher and Python equal SciPy."""

import numpy as np
import pytest

from tests.support.database import StoredNetwork
from tests.support.networks import REAL, real

QUERIES = 200
LARGE = ("email-enron", "blogcatalog", "road-ny")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.long] * (name in LARGE)) for name in REAL]
)
def test_cypher_and_python_equal_scipy(driver, db, name):
    network, rng = real(name), np.random.default_rng(0)
    stored = StoredNetwork(driver, network)
    local = stored.sync(db).download()
    asked = longer = 0
    while asked < QUERIES:
        source, target = rng.integers(network.node_count, size=2).tolist()
        if route := network.route(source, target):
            failed = rng.permutation(route)[: rng.integers(1, 9)].tolist()
            inner = {*network.sources[route].tolist(), *network.targets[route].tolist()} - {source, target}
            answer = stored.check(local, source, target, failed, sorted(inner)[: asked % 4 == 0])
            longer += answer.distance > network.costs[route].sum() * (1 + 1e-9)
            asked += 1
    assert longer > QUERIES / 10
