"""On every real graph, with failures on the route, Cypher and Python equal SciPy."""

import numpy as np
import pytest

from tests.support.database import StoredNetwork
from tests.support.networks import REAL, real


@pytest.mark.parametrize("name", REAL)
def test_cypher_and_python_equal_scipy(driver, db, name):
    network, rng = real(name), np.random.default_rng(0)
    stored = StoredNetwork(driver, network)
    local = stored.sync(db).download()
    queries = 200 if len(network.sources) < 10_000 else 30  # the reference takes the time
    asked = longer = 0
    while asked < queries:
        source, target = rng.integers(network.node_count, size=2).tolist()
        if route := network.route(source, target):
            failed = rng.permutation(route)[: rng.integers(1, 9)].tolist()
            inner = {*network.sources[route].tolist(), *network.targets[route].tolist()} - {source, target}
            answer = stored.check(local, source, target, failed, sorted(inner)[: asked % 4 == 0])
            longer += answer.distance > network.costs[route].sum() * (1 + 1e-9)
            asked += 1
    assert longer > queries / 10
