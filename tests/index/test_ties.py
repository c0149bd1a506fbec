"""All questions agree on one route, and rounding neither hides a change nor makes one."""

import io
import math
from pathlib import Path

import numpy as np
import pytest

import byway
from tests.report.page import Page
from tests.support.networks import grid, multigraph
from tests.support.reference import Network

ENGINES = pytest.mark.parametrize("engine", ["hierarchy", "search"])


def check_critical(network, index, source, target, failed):
    edges, outage = network.triples(failed), index.without(network.triples(failed))
    outage.matrix(
        range(network.node_count), range(network.node_count)
    )  # What was asked before must not matter.
    route, links = index.route(source, target, edges), outage.critical(source, target)
    assert outage.route(source, target) == route
    assert sorted(link.edge for link in links) == sorted(route.edges)
    swept = byway.sweep(index, [[*edges, link.edge] for link in links], [(source, target)])
    alive = dict(
        zip(
            np.flatnonzero(network.alive(failed)),
            network.triples(np.flatnonzero(network.alive(failed))),
            strict=True,
        )
    )
    for link, distance in zip(links, swept.distances[:, 0], strict=True):
        u, v, weight = link.edge
        edge = next(
            at
            for at, one in alive.items()
            if one == (u, v, weight) or (one == (v, u, weight) and not network.directed)
        )
        assert link.distance == distance == network.distance(source, target, [*failed, edge])
        assert link.detour == distance - route.distance
    return route


def check_report(index, source, target, edges, path):
    byway.write_report(index, source, target, path, edges)
    listed = sorted(row[1] for row in Page(path).tables.get("critical", [[]])[1:])
    assert listed == sorted(f"{u} \u2013 {v}" for u, v, _ in index.route(source, target, edges).edges)


@ENGINES
def test_the_known_cases_of_tied_routes(engine, tmp_path):
    network = Network.of([(0, 3, 1), (0, 2, 1), (0, 4, 2), (1, 4, 1), (2, 3, 2), (2, 4, 3), (3, 4, 3)])
    assert check_critical(network, byway.build(network.graph(), engine=engine), 3, 4, [6, 2]).distance == 5
    network = Network.of([(0, 1), (0, 4), (0, 3), (0, 2), (1, 3), (1, 4), (2, 4), (2, 3)])
    check_report(byway.build(network.graph(), engine=engine), 2, 3, [(2, 3), (2, 0)], tmp_path / "a.html")


@ENGINES
@pytest.mark.parametrize("seed", range(6))
def test_graphs_full_of_ties(seed, engine, tmp_path):
    network = grid(5, 4) if seed < 2 else multigraph(10, 30, seed, seed % 2 == 1, weights=(0, 1, 1, 2))
    index, rng = byway.build(network.graph(), engine=engine), np.random.default_rng(seed)
    for _ in range(15):
        source, target = rng.choice(network.node_count, 2).tolist()
        failed = network.route(source, target)[:1]
        failed += network.route(source, target, failed)[-1:]
        check_critical(network, index, source, target, failed)
    check_report(index, source, target, network.triples(failed), tmp_path / "a.html")


@ENGINES
@pytest.mark.parametrize("far", [1e13, 2.0**53 - 10])
def test_a_small_detour_beside_a_large_distance(far, engine, cli):
    index = byway.build(byway.Graph.from_edges(list("SAAC"), list("ABCB"), [far, 1, 4, 4]), engine=engine)
    assert [(link.distance, link.detour) for link in index.critical("S", "B")] == [
        (math.inf, math.inf),
        (far + 8, 7),
    ]
    swept = byway.sweep(index, [[("A", "B")]], [("S", "B")])
    assert (swept.distances.item(), swept.ranking()[0].worst_detour) == (far + 8, 7)
    swept.to_csv(text := io.StringIO())
    assert f",{far + 8:.0f},7," in text.getvalue()
    assert index.affected(["S"], [("A", "B")]).after.tolist() == [far + 8]
    assert byway.assess(index, [("S", "B", 2)], [[("A", "B")]]).extra_cost.tolist() == [14]
    index.save("a.byway")
    assert cli("critical", "a.byway", "S", "B").out.split()[-2:] == [f"{far + 8:.0f}", "7"]
    byway.write_report(index, "S", "B", "a.html", [("A", "B")])
    assert "Detour+7" in Page(Path("a.html")).text


@ENGINES
def test_decimals_that_tie_make_no_detour(engine):
    index = byway.build(byway.Graph.from_edges(list("AAB"), list("CBC"), [0.3, 0.1, 0.2]), engine=engine)
    assert [link.detour for link in index.critical("A", "C")] == [0]
    assert byway.sweep(index, [[("A", "C")]], [("A", "C")]).ranking()[0].lengthened == 0
    assert len(index.affected(["A"], [("A", "C")])) == 0
    assert index.affected(["A"], new_weights={("A", "C"): 0.29999999999}).nodes.tolist() == ["C"]
