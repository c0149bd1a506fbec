"""Links fail whole in Cypher, ties are exact, and what others write meanwhile does no harm."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from neo4j.exceptions import ClientError

import byway
from tests.support.database import DIAMOND, create, cypher_distance, run, sync_roads

both_kinds = pytest.mark.parametrize("live", [False, True])


def roads(where):
    return f"COLLECT {{ MATCH ()-[r:ROAD]->() WHERE {where} RETURN r }}"


def each_way(driver, config):
    return [cypher_distance(driver, *ends, config) for ends in ("AB", "BA")]


@both_kinds
def test_a_two_way_link_fails_and_is_reweighed_in_both_ways(driver, db, live):
    create(driver, [("A", "B", 1), ("B", "A", 9)])
    run(driver, "MATCH ()-[r {km: 1}]->() SET r.back = 2, r.ref = 'L1'")
    sync_roads(db, reverse_weight="back", link_id="ref", live=live)
    link = roads("r.km = 1")
    assert each_way(driver, "{}") == [1, 2]
    assert each_way(driver, f"{{failedRelationships: {link}}}") == [9, 9]
    assert each_way(driver, "{failedLinks: ['L1']}") == [9, 9]
    assert each_way(driver, f"{{newWeights: [[{link}[0], duration('PT3S')]]}}") == [3, 3]
    assert each_way(driver, f"{{newWeights: [[elementId({link}[0]), 0], [null, 1], null]}}") == [0, 0]
    assert each_way(driver, "{newWeights: [['L1', 0]], failedLinks: ['L1']}") == [9, 9]
    assert each_way(driver, "{addedRelationships: [[a, b, 0.5]], failedLinks: ['L1']}") == [0.5, 0.5]
    with pytest.raises(ClientError, match=r"both 1.0 and 2.0"):
        each_way(driver, f"{{newWeights: [['L1', 1], [{link}[0], 2]]}}")


@both_kinds
def test_mirrors_and_shared_ids_fail_together(driver, db, live):
    create(driver, [("A", "B", 1), ("B", "A", 2), ("A", "B", 3), ("B", "A", 4), ("C", "D", 5), ("D", "C", 6)])
    run(driver, "MATCH ()-[r]->() WHERE r.km IN [2, 5] SET r.ref = 7")
    sync_roads(db, pair_mirrors=True, link_id="ref", live=live)
    for km in (1, 2, 5, 6):
        failing = f"{{failedRelationships: {roads(f'r.km = {km}')}}}"
        assert each_way(driver, failing) == [3, 4]
        assert cypher_distance(driver, "D", "C", failing) is None
    assert each_way(driver, f"{{failedRelationships: {roads('r.km = 4')}}}") == [1, 2]


def test_an_added_relationship_stands_in_the_path(driver, db):
    create(driver, DIAMOND)
    sync_roads(db)
    call = """MATCH (a {{id: 'A'}}), (b {{id: 'B'}}), (c {{id: 'C'}}), (d {{id: 'D'}})
              CALL byway.{}('roads', a, d, {{addedRelationships: [[a, d, 0.5]]}}) YIELD {}"""
    columns = "path RETURN path, length(path), [r IN relationships(path) | [type(r), r.km, endNode(r).id]]"
    ((path, length, hops),) = run(driver, call.format("route", columns))
    assert ([node["id"] for node in path.nodes], length, hops) == (["A", "D"], 1, [["ADDED", None, "D"]])
    columns = "relationship, detour RETURN relationship, startNode(relationship).id, detour"
    ((relationship, start, detour),) = run(driver, call.format("critical", columns))
    assert (relationship.type, start, detour) == ("ADDED", "A", 1.5)
    assert cypher_distance(driver) == 2


def test_a_path_that_repeats_relationships_arrives_whole(driver, db):
    create(driver, [("A", "B", 1), ("B", "C", 2)])
    sync_roads(db, directed=False)
    query = """MATCH (a {id: 'A'}), (c {id: 'C'})
               CALL byway.route('roads', a, a, {via: [c]}) YIELD path RETURN path"""
    ((path,),) = run(driver, query)
    assert [node["id"] for node in path.nodes] == list("ABCBA")
    assert [(road.start_node["id"], road["km"]) for road in path] == [("A", 1), ("B", 2), ("B", 2), ("A", 1)]


@both_kinds
def test_critical_ranks_the_route_that_route_gives(driver, db, live):
    ties = [(0, 3, 1), (0, 2, 1), (0, 4, 2), (1, 4, 1), (2, 3, 2), (2, 4, 3), (3, 4, 3)]
    create(driver, ties)
    index = sync_roads(db, directed=False, live=live)
    query = """MATCH (a {id: 3})-[one]-(b {id: 4})-[other]-({id: 0})
               WITH a, b, {failedRelationships: [one, other]} AS config
               CALL byway.route('roads', a, b, config) YIELD distance AS km, path
               CALL byway.critical('roads', a, b, config) YIELD relationship, detour
               RETURN km, length(path), relationship IN relationships(path), relationship.km, detour"""
    rows = list(map(tuple, run(driver, query)))
    assert rows[0][3:] == (3, None)
    assert {row[:3] for row in rows} == {(5, len(rows), True)}
    assert [row[4] for row in rows[1:]] == [0] * (len(rows) - 1)
    failed = [(3, 4), (0, 4)]
    assert {link.edge for link in index.critical(3, 4, failed)} == set(index.route(3, 4, failed).edges)


def test_hop_counts_that_tie_give_one_route(driver, db):
    create(driver, [(*pair, 1) for pair in [(0, 1), (0, 4), (0, 3), (0, 2), (1, 3), (1, 4), (2, 4), (2, 3)]])
    index, failed = sync_roads(db, directed=False, weight=None), [(2, 3), (2, 0)]
    route = index.route(2, 3, failed)
    assert route.distance == 3
    assert [link.edge for link in index.critical(2, 3, failed)] == route.edges


@both_kinds
def test_a_small_detour_shows_beside_a_large_distance(driver, db, live):
    create(driver, [("S", "A", 1e13), ("A", "B", 1), ("A", "C", 4), ("C", "B", 4)])
    sync_roads(db, directed=False, live=live)
    match = "MATCH (s {id: 'S'}), ({id: 'A'})-[r]-(b {id: 'B'})"
    query = f"{match} CALL byway.critical('roads', s, b) YIELD distance, detour RETURN distance, detour"
    assert list(map(tuple, run(driver, query))) == [(None, None), (10000000000008, 7)]
    query = f"""{match} CALL byway.affected('roads', [s], {{failedRelationships: [r]}})
                YIELD node, before, after RETURN node.id, after - before"""
    assert list(map(tuple, run(driver, query))) == [("B", 7)]


@both_kinds
def test_python_and_cypher_round_decimal_weights_alike(driver, db, live):
    edges = [("S", "A", 0.1), ("A", "B", 0.2), ("S", "B", 0.3), ("B", "T", 0.7)]
    create(driver, edges)
    remote = sync_roads(db, live=live)
    local = byway.build(byway.Graph.from_edges(*zip(*edges, strict=True), directed=True))
    for failed in ([("S", "B")], [("A", "B")]):
        assert remote.affected(["S"], failed).nodes.tolist() == local.affected(["S"], failed).nodes.tolist()
    for index in (remote, local):
        assert {link.detour for link in index.critical("S", "B")} == {0}


def test_routes_are_whole_while_commits_turn_their_nodes_dense(driver, db):
    """Each node of the chain has 48 projected relationships, and turns dense at 50 of any type."""
    query = """UNWIND range(0, 120) AS id CREATE (n:Junction {id: id}) WITH collect(n) AS nodes
               UNWIND range(0, 119) AS at WITH nodes[at] AS a, nodes[at + 1] AS b
               UNWIND range(1, 24) AS km CREATE (a)-[:ROAD {km: km}]->(b)"""
    run(driver, query)
    run(driver, "CREATE (:Person)-[:KNOWS]->(:Person)")
    index, done = sync_roads(db, directed=False), threading.Event()
    crowd = "MATCH (n:Junction {id: $id}) UNWIND range(1, 4) AS x CREATE (n)-[:KNOWS]->(:Person)"

    def ask():
        found = {index.route(0, 120).distance}
        while not done.is_set():
            found.add(index.route(0, 120).distance)
        return found

    with ThreadPoolExecutor(1) as pool:
        assert index.distance(0, 120).distance == 120
        asking = pool.submit(ask)
        try:
            for node in range(121):
                run(driver, crowd, id=node)
        finally:
            done.set()
        assert asking.result() == {120}


MERGES = ["'overwrite'", "'discard'", "'combine'", "{id: 'discard', `.*`: 'overwrite'}"]


@pytest.mark.parametrize("properties", MERGES)
@pytest.mark.parametrize("method", [{}, {"method": "labels", "faults": 1}])
def test_allow_stale_never_answers_a_merged_node_as_the_other(driver, db, apoc, properties, method):
    chain = [(*pair, 2**at) for at, pair in enumerate(itertools.pairwise("ABCDEFG"))]
    create(driver, chain)
    sync_roads(db, directed=False, **method)
    ask = """MATCH (a:Junction {id: 'A'}), (n) WHERE elementId(n) = $id
             CALL byway.distance('roads', a, n, {allowStale: true}) YIELD distance RETURN distance"""
    nodes = dict(map(tuple, run(driver, "MATCH (n:Junction) RETURN n.id, elementId(n)")))
    synced = {key: run(driver, ask, id=node)[0][0] for key, node in nodes.items()}
    merge = f"""MATCH (c:Junction {{id: 'C'}}), (e:Junction {{id: 'E'}})
                CALL apoc.refactor.mergeNodes([c, e], {{properties: {properties}}}) YIELD node RETURN node"""
    run(driver, merge)
    assert run(driver, ask, id=nodes["G"])[0][0] == synced["G"]
    with pytest.raises(ClientError, match=r"Byway\.StaleIndex"):
        run(driver, ask, id=nodes["C"])


def test_allow_stale_refuses_links_that_may_have_had_other_ways_or_ids(driver, db):
    create(driver, [("A", "B", 1), ("B", "A", 2), ("B", "C", 3)])
    run(driver, "MATCH ()-[r]->() WHERE r.km <> 2 SET r.ref = 7")
    sync_roads(db, "mirrors", pair_mirrors=True)
    sync_roads(db, "ids", link_id="ref")
    run(driver, "MATCH ()-[r]->() WHERE r.km <> 1 DELETE r")
    for name, changes in [("mirrors", "failedRelationships: " + roads("true")), ("ids", "failedLinks: [7]")]:
        assert cypher_distance(driver, "B", "A", "{allowStale: true}", name) == 2
        with pytest.raises(ClientError, match=r"Byway\.StaleIndex"):
            cypher_distance(driver, "B", "A", f"{{allowStale: true, {changes}}}", name)
