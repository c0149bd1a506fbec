import math

import numpy as np
import pytest

import byway
from tests.support.networks import grid, multigraph, real


def check(network, index, source, target, failed=(), failed_nodes=()):
    """Holds `critical` against failing each edge of the route in turn. Returns the links."""
    outage = index.without(network.triples(failed), failed_nodes)
    links, route = outage.critical(source, target), outage.route(source, target)
    before = network.distance(source, target, failed, failed_nodes)
    assert route.distance == pytest.approx(before)
    assert sorted(link.edge for link in links) == sorted(route.edges)
    alive = network.alive(failed, failed_nodes)
    for link in links:
        u, v, weight = link.edge
        joins = (network.sources == u) & (network.targets == v)
        joins |= (network.sources == v) & (network.targets == u) & (not network.directed)
        copy = np.flatnonzero(joins & alive & (network.costs == weight))[0]
        truth = network.distance(source, target, [*failed, copy], failed_nodes)
        assert link.distance == pytest.approx(truth, rel=1e-9)
        assert link.detour == pytest.approx(truth - before, abs=1e-9)
        assert link.reachable == (truth < math.inf)
    assert [link.detour for link in links] == sorted((link.detour for link in links), reverse=True)
    return links


@pytest.mark.parametrize("directed", [False, True])
def test_critical_equals_brute_force(directed):
    detours = []
    for seed in range(12):
        network = multigraph(16, 45 if directed else 28, seed, directed)
        index, rng = byway.build(network.graph()), np.random.default_rng(seed)
        for source, target, node in rng.integers(16, size=(4, 3)).tolist():
            detours += [link.detour for link in check(network, index, source, target)]
            struck = network.route(source, target)[:1]
            check(network, index, source, target, struck)
            check(network, index, source, target, struck, [node])
    assert {0, 1, math.inf} <= set(detours)


def test_critical_on_a_power_grid():
    network = real("power-france-rte")
    assert len(check(network, byway.build(network.graph()), 5, 4000, network.route(5, 4000)[3:5])) > 10


def test_disconnections_come_first_and_a_twin_is_no_detour():
    graph = byway.Graph.from_edges(list("AABBC"), list("BBCCD"), [1, 1, 2, 5, 1])
    assert [(link.edge, link.detour) for link in byway.build(graph).critical("A", "D")] == [
        (("C", "D", 1), math.inf),
        (("B", "C", 2), 3),
        (("A", "B", 1), 0),
    ]


def test_an_approximate_index_ranks_nothing():
    with pytest.raises(byway.BywayError, match="method='exact'"):
        byway.build(grid(4, 4).graph(), "adjacency").critical(0, 15)
