"""An assessment of an index in the database, and its figures on the relationships."""

from pathlib import Path

import pytest

import byway
from tests.report.page import Page
from tests.support.database import DIAMOND, create, run, sync_roads

FIGURES = "MATCH (a)-[r:ROAD]->(b) RETURN a.id + b.id + r.km, r.harm, r.`worst load`"


@pytest.mark.parametrize("live", [False, True])
def test_each_relationship_gets_its_harm_and_its_worst_load(driver, db, cli, live):
    create(driver, [*DIAMOND, ("E", "D", 3), ("B", "A", 9), ("A", "D", 0)])
    run(driver, "MATCH ()-[r {km: 0}]->() SET r.closed = true, r.harm = 99")
    roads = sync_roads(db, directed=False, exclude={"closed": True}, live=live)
    Path("trips.csv").write_text("source,target,volume\nA,D,10\nE,A,1\n")
    done = cli(
        "assess", "roads", "--demand", "trips.csv", "--write-harm", "harm", "--write-load", "worst load"
    )
    assert "on 6 relationships" in done.out, done.err
    assert {name: figures for name, *figures in run(driver, FIGURES)} == {
        "AB1": [22, 10],
        "BD1": [22, 10],
        "AC2": [0, 10],
        "CD2": [0, 10],
        "ED3": [5, 1],  # The lost volume, times the longest route.
        "BA9": [0, 0],
        "AD0": [None, None],
    }
    assert roads.distance("A", "E").distance == 5

    result = byway.assess(roads)
    with pytest.raises(byway.BywayError, match="reads the property 'km'"):
        result.write_properties(roads, harm="km")
    run(driver, "MATCH ()-[r {km: 9}]->() SET r.km = 8")
    with pytest.raises(byway.StaleIndexError, match="nothing was written"):
        result.write_properties(roads, harm="other")
    assert run(driver, "MATCH ()-[r]->() WHERE r.other IS NOT NULL RETURN r") == []


def test_a_drivers_relationship_is_taken_in_a_scenario_and_in_a_report(driver, db, tmp_path):
    create(driver, DIAMOND)
    roads = sync_roads(db)
    a, road, c = run(driver, "MATCH (a {id: 'A'})-[r {km: 1}]->(), (c {id: 'C'}) RETURN a, r, c")[0]
    scenarios = [[road], byway.Scenario([road.element_id], [c])]
    assert byway.sweep(roads, scenarios, [("A", "D")]).distances.tolist() == [[4], [float("inf")]]
    assert byway.assess(roads, [("A", "D", 1)], scenarios).lost.tolist() == [0, 1]
    byway.write_report(roads, a, "D", tmp_path / "a.html", [road])
    assert "After4" in Page(tmp_path / "a.html").text
