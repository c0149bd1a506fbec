"""The client takes all that a local index takes, and gives the same answers."""

import csv
import math
import shlex

import numpy as np
import pytest
from neo4j.exceptions import ClientError

import byway
from tests.support.database import DIAMOND, create, run, sync_roads
from tests.support.mixed import Link, Mixed
from tests.support.questions import (
    InCypher,
    box,
    check_area,
    check_questions,
    check_relationships,
    store_mixed,
    sync_mixed,
    twins,
)

KINDS = {"snapshot": {"engine": "hierarchy"}, "search": {"engine": "search"}, "live": {"live": True}}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("directed", [False, True])
def test_every_question_equals_the_reference_in_python_and_in_cypher(driver, db, kind, directed):
    mixed = Mixed.random(directed + len(kind), directed=directed, terminals=2)
    store_mixed(driver, mixed)
    index = sync_mixed(db, mixed, **KINDS[kind])
    for seed, asked in enumerate([index, InCypher(driver), index.download()]):
        check_questions(asked, mixed, seed, rounds=5)


def test_changes_come_on_top_of_a_live_indexs_latest_commits(driver, db):
    mixed = Mixed.random(3, terminals=1)
    store_mixed(driver, mixed)
    index = sync_mixed(db, mixed, live=True)
    for turn, link in enumerate(sorted({link.id for link in mixed.links})[:6]):
        if turn % 2:
            run(driver, "MATCH ()-[r:ROAD {ref: $ref}]->() DELETE r", ref=link)
            mixed = mixed.changed(failed_links=[link])
        else:
            run(driver, "MATCH ()-[r:ROAD {ref: $ref}]->() SET r.km = 0.25, r.back = null", ref=link)
            mixed = mixed.changed(new_weights={link: 0.25})
        check_questions(index, mixed, turn, rounds=1)


def test_a_file_of_mixed_links_answers_alike_after_import_and_sync(cli, driver, db):
    mixed = Mixed.random(11, node_count=8)
    with open("links.csv", "w", newline="") as file:
        rows = [(*link, "yes" if link.back is None else "no") for link in mixed.links]
        csv.writer(file).writerows([("id", "source", "target", "weight", "reverse_weight", "one_way"), *rows])
    imported = cli("import", "links.csv")
    assert imported.status == 0, imported.err
    (command,) = [line for line in (imported.out + imported.err).splitlines() if "byway sync" in line]
    assert cli(*shlex.split(command)[1:]).status == 0
    indexes = [
        byway.build(byway.Graph.from_file("links.csv")),
        db.index("network"),
        InCypher(driver, "network"),
    ]
    for index in indexes:
        check_questions(index, mixed, seed=0, rounds=4)


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_a_relationship_is_told_from_its_twins_without_any_ids(driver, db, directed, live):
    mixed = twins(directed)
    relationships = store_mixed(driver, mixed)
    index = sync_mixed(db, mixed, link_id=None, live=live)
    check_relationships(index, mixed, relationships, seed=0, rounds=10)
    pairs = [(u, v) for u in range(5) for v in range(5)]
    chosen = [range(start, 16, 2) for start in (0, 1)]
    swept = byway.sweep(index, [[relationships[row] for row in rows] for rows in chosen], pairs)
    truth = [mixed.changed(failed_links=[f"L{row}" for row in rows]).table().ravel() for rows in chosen]
    assert np.array_equal(swept.distances, truth)


@pytest.mark.parametrize("live", [False, True])
def test_a_failed_area(driver, db, live):
    index = check_area(driver, db, live=live)
    with pytest.warns(UserWarning, match="touches no node.*axes swapped"):
        assert index.distance("A", "D", failed_area=box(-4, 8, -3, 9)).distance == 2
    assert not index.download().distance("B", "D", failed_area=box(2, 2, 3, 3)).reachable
    run(driver, "MATCH (c:Junction {id: 'C'}) REMOVE c.lon")
    with pytest.warns(UserWarning, match="where 1 of the nodes are"):
        index.without(failed_area=box(2, 2, 3, 3))
    run(driver, "MATCH (n:Junction) REMOVE n.x, n.location")
    with pytest.raises(byway.BywayError, match="needs the coordinates"):
        index.without(failed_area=box(2, 2, 3, 3))


BAD_CHANGES = {
    "Byway.UnknownNode": [{"failed_nodes": [99]}, {"added_edges": [(0, 99, 1)]}, {"failed_edges": [(0, 99)]}],
    "Byway.UnknownLink": [
        {"failed_links": ["M1"]},
        {"failed_links": [1]},
        {"new_weights": {"M1": 1}},
        {"failed_edges": [(2, 1)]},
        {"failed_edges": [(0, 2)]},
    ],
    "Byway.BadWeight": [
        {"new_weights": {"L1": -1}},
        {"new_weights": {"L1": math.nan}},
        {"new_weights": {"L1": "5"}},
        {"added_edges": [(0, 2, math.inf)]},
    ],
}


@pytest.mark.parametrize("live", [False, True])
def test_error_codes_are_the_same_everywhere(driver, db, live):
    mixed = Mixed(3, [Link(*row) for row in [("L1", 0, 1, 2, 3), ("L2", 1, 2, 2, None)]])
    store_mixed(driver, mixed)
    remote = sync_mixed(db, mixed, live=live)
    run(driver, "UNWIND range(3, 99) AS id CREATE (:Person {id: id})")
    for code, cases in BAD_CHANGES.items():
        for changes in cases:
            for index in (remote, byway.build(mixed.graph())):
                with pytest.raises(byway.BywayError) as caught:
                    index.without(**changes)
                assert caught.value.code == code, changes
            if "failed_nodes" not in changes:  # In Cypher, failing a node outside the index changes nothing.
                with pytest.raises(ClientError, match=rf"\[{code}\]"):
                    InCypher(driver).without(**changes).distance(0, 1)


def test_a_closed_link_may_fail_and_takes_no_new_weight(driver, db):
    create(driver, DIAMOND)
    query = "MATCH (a {id: 'A'})-[r]->(b {id: 'B'}) SET r.closed = true, r.ref = 7 RETURN a, r, b"
    link = run(driver, query)[0]["r"]
    index = sync_roads(db, link_id="ref", exclude={"closed": True})
    for changes in ({"failed_edges": [link]}, {"failed_edges": [("A", "B")]}, {"failed_links": [7.0]}):
        assert index.distance("A", "D", **changes).distance == 4
    with pytest.warns(UserWarning, match="is closed"):
        assert index.distance("A", "D", new_weights={7: 0}).distance == 4
    assert (index._link_from_text("7"), index._link_from_text("8")) == (7, "8")
    with pytest.raises(byway.BywayError, match="It has the id 7"):
        index.without(failed_links=["7"])
    with pytest.raises(byway.BywayError, match="null"):
        index.without(failed_links=index.route("A", "D").links)


def test_other_methods_answer_what_their_bounds_allow(driver, db):
    create(driver, DIAMOND)
    index = sync_roads(db, directed=False, method="spanner", faults=2, stretch=3)
    assert sorted(index.reach(["A"], [("A", "B"), ("B", "D")]).nodes) == ["A", "C", "D"]
    for ask in (lambda: index.affected(["A"]), lambda: index.without(added_edges=[("A", "D", 1)])):
        with pytest.raises(byway.BywayError, match="exact") as caught:
            ask()
        assert caught.value.code == "Byway.Unsupported"


def test_an_index_without_a_key_takes_element_ids(driver, db):
    create(driver, DIAMOND)
    index = sync_roads(db, key=None)
    a, b, c, d = (row[0] for row in run(driver, "MATCH (n:Junction) RETURN elementId(n) ORDER BY n.id"))
    assert index.route(a, d, [(a, b)]).nodes == [a, c, d]
    for key in ("A", 1):
        with pytest.raises(byway.BywayError, match="has no `key`"):
            index.distance(key, d)


def test_a_handle_follows_a_sync_that_gives_keys_another_meaning(driver, db):
    create(driver, [("A", "B", 5)])
    run(driver, "MATCH (n:Junction) SET n.other = CASE n.id WHEN 'A' THEN 'B' ELSE 'A' END")
    handle = sync_roads(db)
    sync_roads(db, key="other")
    assert handle.route("B", "A").nodes == ["B", "A"]


def test_a_matrix_too_large_for_the_plugin_comes_from_a_download(driver, db):
    create(driver, DIAMOND)
    table = sync_roads(db).matrix(["A", "B"] * 1001, ["D"] * 2000, [("A", "B")])
    assert table.shape == (2002, 2000)
    assert (table == np.tile([[4], [1]], (1001, 1))).all()
