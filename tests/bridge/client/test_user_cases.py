"""Small cases that trip other path finders, asked of a local index, the client, and Cypher."""

import itertools
import math
import re

import pytest
from neo4j.exceptions import ClientError

import byway
from tests.support.database import DIAMOND, create, cypher_distance, run, sync_roads


class Local:
    def load(self, edges, directed=True, **options):
        self.index = byway.build(byway.Graph.from_edges(*zip(*edges, strict=True), directed), **options)

    def distance(self, source, target, edges=None, nodes=None):
        answer = self.index.distance(source, target, edges, nodes)
        assert answer.exact
        return answer.distance

    def route(self, source, target, edges=None):
        route = self.index.route(source, target, edges)
        return route.distance, route.nodes


class Client(Local):
    def __init__(self, driver, db):
        self.driver, self.db = driver, db

    def load(self, edges, **options):
        run(self.driver, "MATCH (n:Junction) DETACH DELETE n")
        create(self.driver, edges)
        self.index = sync_roads(self.db, **options)


class Cypher(Client):
    def call(self, procedure, source, target, edges, nodes):
        """Passes entities. Each (u, v, km) is the first such relationship, and None stays null."""
        query = f"""
            MATCH (a:Junction {{id: $source}}), (b:Junction {{id: $target}})
            CALL byway.{procedure[0]}('roads', a, b, {{
                failedRelationships: [edge IN $edges | COLLECT {{
                    MATCH ({{id: edge[0]}})-[r {{km: edge[2]}}]->({{id: edge[1]}}) RETURN r }}[0]],
                failedNodes: [id IN $nodes | COLLECT {{ MATCH (n:Junction {{id: id}}) RETURN n }}[0]]
            }}) YIELD {procedure[1]} RETURN {procedure[1]}"""
        (row,) = run(self.driver, query, source=source, target=target, edges=edges, nodes=nodes)
        return row

    def distance(self, source, target, edges=None, nodes=None):
        columns = "distance, lowerBound, exact, reachable"
        distance, *others = self.call(("distance", columns), source, target, edges, nodes)
        assert others == [distance, True, distance is not None]
        return math.inf if distance is None else distance

    def route(self, source, target, edges=None):
        distance, path = self.call(("route", "distance, path"), source, target, edges, None)
        return (math.inf, []) if path is None else (distance, [node["id"] for node in path.nodes])


@pytest.fixture(params=["local", "client", "cypher"])
def user(request, driver, db):
    return (
        Local()
        if request.param == "local"
        else {"client": Client, "cypher": Cypher}[request.param](driver, db)
    )


def test_a_failure_lasts_for_one_question(user):
    user.load(DIAMOND)
    assert user.distance("A", "D", [("A", "B", 1)]) == 4
    assert user.route("A", "D", [("A", "B", 1)]) == (4, ["A", "C", "D"])
    assert user.distance("A", "D") == 2


def test_failed_nodes(user):
    user.load(DIAMOND)
    assert user.distance("A", "D", nodes=["B"]) == 4
    assert user.distance("A", "D", nodes=["B", "C"]) == math.inf


def test_from_a_node_to_itself(user):
    user.load(DIAMOND)
    assert user.distance("A", "A") == 0
    assert user.route("A", "A") == (0, ["A"])
    assert user.distance("A", "A", nodes=["A"]) == math.inf


def test_parallel_edges_fail_one_by_one_in_any_order_of_creation(user):
    for weights in itertools.permutations([50, 60, 40]):
        user.load([("A", "B", km) for km in weights])
        failed = [("A", "B", km) for km in (40, 50, 60)]
        assert [user.distance("A", "B", failed[:count]) for count in range(4)] == [40, 50, 60, math.inf]


def test_an_equal_twin_survives(user):
    user.load([("A", "B", 1), ("A", "B", 1)])
    assert user.route("A", "B", [("A", "B", 1)]) == (1, ["A", "B"])


def test_the_path_holds_the_other_stored_twin(driver, db):
    create(driver, [("A", "B", 1), ("A", "B", 1)])
    sync_roads(db)
    rows = run(
        driver,
        """MATCH (a)-[down]->(b), (a)-[other]->(b)
           CALL byway.route('roads', a, b, {failedRelationships: [down]}) YIELD path
           RETURN relationships(path) = [other]""",
    )
    assert [row[0] for row in rows] == [True, True]


@pytest.mark.parametrize(("directed", "distance"), [(True, math.inf), (False, 3)])
def test_against_the_direction(user, directed, distance):
    user.load([("A", "B", 3)], directed=directed)
    assert user.distance("B", "A") == distance
    assert user.route("B", "A") == (distance, [] if directed else ["B", "A"])


def test_opposite_edges_are_two_when_undirected(user):
    edges = [("A", "B", 3), ("B", "A", 3)]
    user.load(edges, directed=False)
    assert [user.distance("A", "B", failed) for failed in (edges[:1], edges[1:], edges)] == [3, 3, math.inf]


def test_a_relationship_outside_the_projection_changes_nothing(driver, db):
    create(driver, [("A", "B", 10)])
    create(driver, [("A", "B", 1), ("A", "B", 10)], kind="RAIL")
    index = sync_roads(db)
    rails = [row[0] for row in run(driver, "MATCH ()-[r:RAIL]->() RETURN r")]
    assert index.distance("A", "B").distance == index.distance("A", "B", rails).distance == 10
    failing = "{failedRelationships: COLLECT { MATCH ()-[r:RAIL]->() RETURN r }}"
    assert cypher_distance(driver, "A", "B") == cypher_distance(driver, "A", "B", failing) == 10


def test_a_cycle_of_zero_weight_is_not_walked(user):
    user.load([("A", "B", 1), ("B", "C", 0), ("C", "D", 0), ("D", "B", 0), ("D", "E", 1)], directed=False)
    distance, nodes = user.route("A", "E")
    assert distance == 2
    assert nodes in (list("ABDE"), list("ABCDE"))


def test_a_missing_weight_is_named_unless_a_default_covers_it(user):
    edges = [("A", "B", 5), ("B", "C", None)]
    with pytest.raises(byway.BywayError, match="from 'B' to 'C' has no weight"):
        user.load(edges)
    user.load(edges, default_weight=1)
    assert user.distance("A", "C") == 6


@pytest.mark.parametrize("weight", [-10, math.nan, "5", math.inf, True])
def test_a_bad_weight_is_named_with_its_value(user, weight):
    missing = weight != weight and type(user) is Local  # as in pandas, so a default would cover it
    fault = "has no weight.*nan" if missing else f"has the weight {re.escape(repr(weight))}"
    with pytest.raises(byway.BywayError, match=f"from 'B' to 'C' {fault}"):
        user.load([("A", "B", 5), ("B", "C", weight)], default_weight=None if missing else 1)


def test_failing_the_only_bridge(user):
    cliques = [(u, v, 1) for side in (range(6), range(6, 12)) for u, v in itertools.combinations(side, 2)]
    user.load([*cliques, (5, 6, 1)], directed=False)
    assert user.distance(0, 11) == 3
    assert user.distance(0, 11, [(5, 6, 1)]) == math.inf


def test_nulls_and_repeats_in_a_failure_list(user):
    user.load(DIAMOND)
    assert [user.distance("A", "D", none, none) for none in (None, [], [None])] == [2, 2, 2]
    assert user.distance("A", "D", [("A", "B", 1), None, ("A", "B", 1)]) == 4
    assert user.distance("A", "D", nodes=["B", None, "B"]) == 4


def test_a_relationship_named_twice_leaves_its_twin(driver, db):
    create(driver, [("A", "B", 1), ("A", "B", 1)])
    index = sync_roads(db)
    link = run(driver, "MATCH ()-[r]->() RETURN r LIMIT 1")[0][0]
    assert index.distance("A", "B", [link, link.element_id]).distance == 1
    twice = "{failedRelationships: COLLECT { MATCH ()-[r]->() RETURN r LIMIT 1 } + [$id]}"
    assert cypher_distance(driver, "A", "B", twice.replace("$id", repr(link.element_id))) == 1


def test_a_mistyped_name_gets_the_right_spelling(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    with pytest.raises(ClientError, match="Did you mean 'failedRelationships'"):
        cypher_distance(driver, config="{failedRelationship: []}")
    with pytest.raises(byway.BywayError, match="Did you mean 'relationship_type'"):
        db.sync("roads", relationship_types="ROAD")


def test_a_changed_weight_is_never_answered_from_the_old_index(driver, db):
    create(driver, DIAMOND)
    index = sync_roads(db)
    assert cypher_distance(driver) == 2
    run(driver, "MATCH ({id: 'A'})-[r]->({id: 'B'}) SET r.km = 10")
    with pytest.raises(ClientError, match=r"stale.*byway sync roads"):
        cypher_distance(driver)
    with pytest.raises(byway.StaleIndexError):
        index.distance("A", "D")
    db.sync("roads")
    assert cypher_distance(driver) == index.distance("A", "D").distance == 4


def test_two_syncs_of_one_name_make_one_index(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    sync_roads(db, directed=False)
    assert [info.name for info in db.list()] == ["roads"]
    assert [row["name"] for row in run(driver, "CALL byway.list()")] == ["roads"]
