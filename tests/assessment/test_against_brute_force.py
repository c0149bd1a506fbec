"""`assess` on networks full of ties, zero weights, parallel links, one-way links and terminals."""

import math
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import byway
from tests.assessment.reference import harm, routed
from tests.support.mixed import Link, Mixed

pytestmark = pytest.mark.filterwarnings("ignore:A volume of")

WEIGHTS = [(0, 1, 1, 2, 2.5), (1,), (0.1, 0.2, 0.3), (0, 0, 1), (2**0.5, 3**0.5, 1 / 7), (1e15, 1, 4, 0)]


def by_way(table, column):
    sums = Counter()
    for *way, value in zip(table["link"], table["source"], table["target"], table[column], strict=True):
        sums[tuple(way)] += value
    return sums


@pytest.mark.parametrize("seed", range(24))
def test_harm_and_loads(seed):
    rng = np.random.default_rng(seed)
    network = Mixed.random(seed, 9, 18, directed=seed % 4 > 0, terminals=seed % 3, weights=WEIGHTS[seed // 4])
    network = replace(network, links=[link._replace(id=f"L{at}") for at, link in enumerate(network.links)])
    index, ids = byway.build(network.graph(), engine="search"), [link.id for link in network.links]
    demand = [(*rng.integers(9, size=2).tolist(), float(rng.integers(8))) for _ in range(25)]
    scenarios = [
        *byway.n_minus_1(index),
        *byway.n_minus_1(index, nodes=range(9)),
        *(byway.Scenario(failed_links=rng.choice(ids, 4).tolist()) for _ in range(6)),
    ]
    before, usual = routed(network, demand)
    outcomes = [routed(network.changed((), one.failed_nodes, one.failed_links), demand) for one in scenarios]
    truth = [harm(demand, before, after) for after, _ in outcomes]
    for loads in (False, True):
        result = byway.assess(index, demand, scenarios, loads=loads)
        np.testing.assert_allclose(np.array([result.lost, result.delayed, result.extra_cost]).T, truth, 1e-9)
        assert result.unrouted == sum(row[2] for row, d in zip(demand, before, strict=True) if d == math.inf)
    table, named = (
        result.link_table(),
        {one.name: loads for one, (_, loads) in zip(scenarios, outcomes, strict=True)},
    )
    found, worst = by_way(table, "load"), by_way(table, "worst_load")
    for *way, name in zip(
        table["link"], table["source"], table["target"], table["worst_scenario"], strict=True
    ):
        way = tuple(way)
        assert found[way] == pytest.approx(float(usual[way]), abs=1e-12)
        most = max(usual[way], *(loads[way] for _, loads in outcomes))
        assert worst[way] == pytest.approx(float(most), abs=1e-12)
        assert (name is None and most == usual[way]) or named[name][way] == most > usual[way]

    balance = Counter()
    for (source, target, volume), distance in zip(demand, before, strict=True):
        balance.update({source: volume * (distance < math.inf)})
        balance.subtract({target: volume * (distance < math.inf)})
    for (tail, head, *_), load in result.loads.items():
        balance.update({head: load})
        balance.subtract({tail: load})
    assert max(map(abs, balance.values())) < 1e-12


@pytest.mark.parametrize("terminals", [0, 3])
def test_without_demand_each_terminal_or_node_sends_one_unit_to_each_other(terminals):
    network = Mixed.random(5, terminals=terminals)
    index = byway.build(network.graph(), engine="search")
    demand = [(*pair, 1) for pair in permutations(network.terminals or range(network.node_count), 2)]
    result, before = byway.assess(index), routed(network, demand)[0]
    assert len(result.scenarios) == len({link.id for link in network.links})
    for scenario, *figures in zip(
        result.scenarios, result.lost, result.delayed, result.extra_cost, strict=True
    ):
        after = routed(network.changed(failed_links=scenario.failed_links), demand)[0]
        assert tuple(figures) == harm(demand, before, after)
    assert result.extra_cost.any() or result.lost.any()


def test_each_of_two_twins_without_ids_fails_alone():
    network = Mixed(2, [Link(None, 0, 1, 3, 5), Link(None, 0, 1, 3, None)])
    graph = byway.Graph.from_edges([0, 0], [1, 1], [3, 3], one_way=[False, True], reverse_weights=[5, None])
    result = byway.assess(byway.build(graph, engine="search"), [(1, 0, 2), (0, 1, 4)], loads=True)
    assert result.lost.tolist() == [2, 0]
    assert result.loads == {(0, 1, 0): 2, (1, 0): 2, (0, 1, 1): 2}
    assert sum(result.loads.values()) == sum(routed(network, [(1, 0, 2), (0, 1, 4)])[1].values())
