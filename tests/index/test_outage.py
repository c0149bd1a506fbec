"""Every question under every kind of change, against SciPy."""

import math

import numpy as np
import pandas as pd
import pytest
import shapely

import byway
from byway import BywayError, Graph
from tests.support.mixed import Mixed
from tests.support.networks import gnp


@pytest.mark.parametrize("engine", ["hierarchy", "search"])
@pytest.mark.parametrize("seed", range(8))
def test_every_combination(seed, engine):
    network, rng = (
        Mixed.random(seed, directed=seed % 2 == 0, terminals=seed // 4 * 3),
        np.random.default_rng(seed),
    )
    index, nodes, intact = (
        byway.build(network.graph(), engine=engine),
        range(network.node_count),
        network.table(),
    )
    for _ in range(8):
        changes = network.random_changes(rng)
        changed, outage = network.changed(**changes), index.without(**changes)
        truth, limit, towards = changed.table(), float(rng.integers(5)), bool(rng.integers(2))
        assert np.array_equal(outage.matrix(nodes, nodes), truth)
        a, b, c = sources = rng.choice(nodes, 3, False).tolist()
        assert outage.distances([a, b, c], [b, c, c]).tolist() == [truth[a, b], truth[b, c], truth[c, c]]
        assert index.distance(a, b, limit=limit, **changes).distance == (
            truth[a, b] if truth[a, b] <= limit else math.inf
        )

        route, length = outage.route(a, c, via=[b]), truth[a, b] + truth[b, c]
        assert route.distance == length
        assert {(link, *edge) for link, edge in zip(route.links, route.edges, strict=True)} <= {
            *changed.ways()
        }
        assert not route.reachable or (route.nodes[0], route.nodes[-1], b in route.nodes) == (a, c, True)
        assert outage.route(a, c, via=[b], limit=limit).reachable == (length <= limit)
        for link in outage.critical(a, b):
            if link.link is not None:
                assert link.distance == changed.changed(failed_links=[link.link]).table()[a, b]

        before, after = ((table.T if towards else table)[sources] for table in (intact, truth))
        reach = index.reach(sources, limit=limit, towards=towards, **changes)
        assert sorted(reach.nodes) == np.flatnonzero(after.min(axis=0) <= limit).tolist()
        assert reach.distances.tolist() == after.min(axis=0)[reach.nodes].tolist()
        assert (
            reach.distances.tolist() == after[list(map(sources.index, reach.nearest)), reach.nodes].tolist()
        )

        before, after = before.min(axis=0), after.min(axis=0)
        affected = outage.affected(sources, towards=towards)
        assert sorted(affected.nodes) == np.flatnonzero(before != after).tolist()
        assert np.array_equal(
            [affected.before, affected.after], [before[affected.nodes], after[affected.nodes]]
        )
        order = list(zip(np.isinf(affected.after), abs(affected.after - affected.before), strict=True))
        assert order == sorted(order, reverse=True)
    assert np.array_equal(index.matrix(nodes, nodes), intact)


PLACES = {"A": (10, 50), "B": (11, 51), "C": (11, 49), "D": (12, 50)}


def diamond(**more):
    return byway.build(Graph.from_edges(list("ABAC"), list("BDCD"), [1, 1, 2, 2], **more))


def test_a_pair_takes_a_new_weight_and_results_are_columns():
    outage = diamond().without(new_weights={("B", "A"): 9.5}, added_edges=[("A", "D", 3.5)])
    assert pd.DataFrame(outage.affected(["A"]).to_dict()).to_numpy().tolist() == [
        ["B", 1, 4.5, True],
        ["D", 2, 3.5, True],
    ]
    assert sorted(pd.DataFrame(outage.reach(["A"], limit=2).to_dict()).to_numpy().tolist()) == [
        ["A", 0, "A"],
        ["C", 2, "A"],
    ]
    assert [(link.edge, link.detour) for link in outage.critical("A", "D")] == [(("A", "D", 3.5), 0.5)]
    assert len(diamond().reach(["A"], failed_nodes=["A"])) == 0


def test_an_area_fails_the_nodes_in_it_and_the_links_that_touch_it():
    index, crossing = diamond(coordinates=PLACES), shapely.box(10.4, 50.4, 10.6, 50.6)
    feature = {"type": "Feature", "geometry": crossing.__geo_interface__, "properties": {}}
    for area in (
        crossing,
        feature,
        {"type": "FeatureCollection", "features": [feature]},
        shapely.to_geojson(crossing),
    ):
        assert index.affected(["A"], failed_area=area).after.tolist() == [5, 4]
    assert index.affected(["A"], failed_area=shapely.box(11, 51, 12, 52)).after.tolist() == [math.inf, 4]
    ring = shapely.box(9, 48, 13, 52).difference(shapely.box(9.5, 48.5, 12.5, 51.5))
    with pytest.warns(UserWarning, match="touches no node") as heard:
        assert index.distance("A", "D", failed_area=ring).distance == 2
    assert "swapped" not in str(heard[0].message)
    with pytest.warns(UserWarning, match="axes swapped"):
        index.without(failed_area=shapely.box(50.4, 10.4, 50.6, 10.6))


def test_an_area_goes_by_a_links_geometry_where_it_has_one():
    bend = "LINESTRING (10 50, 10 51, 11 51)"
    index = diamond(coordinates=PLACES, attributes={"geometry": [bend, None, None, None]})
    assert index.distance("A", "B", failed_area=shapely.box(9.9, 50.9, 10.1, 51.1)).distance == 5
    with pytest.warns(UserWarning, match="touches no node"):
        assert index.distance("A", "B", failed_area=shapely.box(10.4, 50.4, 10.6, 50.6)).distance == 1
    with pytest.warns(UserWarning, match="where 1 of the nodes"):
        diamond(coordinates={key: PLACES[key] for key in "ABC"}).without(
            failed_area=shapely.box(9, 49, 10, 50)
        )


BOW_TIE = {"type": "Polygon", "coordinates": [[(0, 0), (1, 1), (1, 0), (0, 1), (0, 0)]]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"new_weights": {("A", "B"): -1}}, r"\('A', 'B'\) has the weight -1"),
        ({"new_weights": {("A", "B"): math.nan}}, "has the weight nan"),
        ({"new_weights": {("A", "B"): 1.5, ("B", "A"): 2}}, "both 1.5 and 2"),
        ({"new_weights": {("A", "D"): 1}}, "no edge from 'A' to 'D'"),
        ({"new_weights": {"L7": 1}}, "no ids.*'L7'"),
        ({"new_weights": [("A", "B", 1)]}, "is a dict"),
        ({"added_edges": [("A", "D", -2.0)]}, "has the weight -2"),
        ({"added_edges": [("A", "D")]}, "needs a weight"),
        ({"added_edges": [("A", "Z", 1)]}, "no node 'Z'"),
        ({"failed_area": BOW_TIE}, "broken polygon: Self-intersection"),
        ({"failed_area": {"type": "Polygon", "coordinates": [[(0, 0), (1, 1)]]}}, "broken"),
        ({"failed_area": [1, 2, 3, 4]}, "must be GeoJSON"),
        ({"failed_area": shapely.box(0, 0, 1, 1)}, "needs the coordinates"),
        ({"limit": -1}, "limit must be"),
        ({"limit": math.nan}, "limit must be"),
    ],
)
def test_bad_changes_are_named(arguments, message):
    with pytest.raises(BywayError, match=message):
        diamond().distance("A", "D", **arguments)


def test_a_mask_or_a_frame_is_never_just_iterated():
    index = byway.build(Graph.from_edges([0, 1, 2, 3, 2, 5], [1, 2, 3, 4, 5, 4], [1, 1, 1, 1, 3, 3]))
    mask = np.arange(6) == 3
    for wrong in (
        mask,
        mask.tolist(),
        pd.Series(mask),
        dict(enumerate(mask)),
        pd.DataFrame({0: [3], 1: [3]}),
    ):
        for argument in ("failed_nodes", "failed_edges", "failed_links"):
            with pytest.raises(BywayError):
                index.distance(2, 4, **{argument: wrong})
        with pytest.raises(BywayError):
            byway.sweep(index, [byway.Scenario(failed_nodes=wrong)], [(2, 4)])
    assert index.distance(2, 4, failed_nodes=np.flatnonzero(mask)).distance == 6


def test_another_method_answers_what_its_bounds_allow():
    network = gnp(120, 0.6)
    index = byway.build(network.graph(), "expander", faults=2)
    truth, reach = network.distances([0], [0])[0], index.reach([0], network.triples([0]))
    assert index.stretch > 1
    assert sorted(reach.nodes) == list(range(120))
    assert (truth[reach.nodes] <= reach.distances).all()
    assert (reach.distances <= index.stretch * truth[reach.nodes]).all()
    assert index.reach([0], limit=0.5).nodes.tolist() == [0]
    assert not index.distance(0, 1, limit=0.5).reachable
    for question, name in (
        (lambda: index.reach([0], limit=1), "limit"),
        (lambda: index.affected([0]), "affected"),
        (lambda: index.distance(0, 1, added_edges=[(0, 1, 1)]), "added_edges"),
        (lambda: byway.assess(index), "assess"),
    ):
        with pytest.raises(BywayError, match=rf"{name}.*method='exact'"):
            question()
