"""A `Mixed` network in a real Neo4j, and every question about it held against SciPy."""

import math
from itertools import pairwise

import numpy as np

import byway
from tests.support.database import run, sync_roads
from tests.support.mixed import Mixed


def store_mixed(driver, mixed):
    """As (:Junction {id, zone})-[:ROAD {ref, km, back, oneway}]->(:Junction), in place of any others."""
    run(driver, "MATCH (n:Junction) DETACH DELETE n")
    query = """
        UNWIND range(0, $count - 1) AS id
        CREATE (n:Junction {id: id, zone: id IN $terminals}) WITH collect(n) AS nodes
        UNWIND $links AS link WITH link, nodes[link[1]] AS a, nodes[link[2]] AS b
        CREATE (a)-[r:ROAD {ref: link[0], km: link[3], back: link[4], oneway: link[4] IS NULL}]->(b)
        RETURN a, r, b"""
    links, terminals = list(map(list, mixed.links)), list(mixed.terminals)
    return [row["r"] for row in run(driver, query, count=mixed.node_count, terminals=terminals, links=links)]


def sync_mixed(db, mixed, **options):
    ways = {"one_way": "oneway", "reverse_weight": "back"} if mixed.directed else {}
    return sync_roads(db, **{"directed": False, "link_id": "ref", "terminals": "zone", **ways, **options})


class InCypher:
    """The questions of an index, put to the public procedures with entities."""

    def __init__(self, driver, name="roads", config=None):
        self.driver, self.name, self.config = driver, name, config

    def without(self, failed_edges=(), failed_nodes=(), failed_links=(), new_weights=None, added_edges=()):
        config = {
            "pairs": list(map(list, failed_edges)),
            "down": list(failed_nodes),
            "links": list(failed_links),
            "weights": list(map(list, (new_weights or {}).items())),
            "added": list(map(list, added_edges)),
        }
        return InCypher(self.driver, self.name, config)

    def call(self, call, columns, options="", **parameters):
        query = f"""
            MATCH (n) WHERE n.id IS :: INTEGER NOT NULL WITH n ORDER BY n.id WITH collect(n) AS at
            CALL byway.{call[0]}($name, {call[1]}, {{
                failedRelationships: [pair IN $pairs | [at[pair[0]], at[pair[1]]]],
                failedNodes: [id IN $down | at[id]], failedLinks: $links, newWeights: $weights,
                addedRelationships: [edge IN $added | [at[edge[0]], at[edge[1]], edge[2]]] {options}
            }}) YIELD {columns}"""
        return run(self.driver, query, name=self.name, **self.config, **parameters)

    def distance(self, source, target, limit=None):
        call, columns = ("distance", "at[$s], at[$t]"), "distance, lowerBound RETURN distance, lowerBound"
        (row,) = self.call(call, columns, ", limit: $limit", s=source, t=target, limit=limit)
        return byway.Answer(*infinite(row))

    def route(self, source, target, via=(), limit=None):
        columns = """distance, path, links, weights
                     RETURN distance, [n IN nodes(path) | n.id], weights, links, path"""
        options = ", limit: $limit, via: [id IN $via | at[id]]"
        (row,) = self.call(
            ("route", "at[$s], at[$t]"), columns, options, s=source, t=target, via=via, limit=limit
        )
        distance, nodes, weights, links, path = row
        if distance is None:
            return byway.Route(math.inf, [], [])
        assert all(link in (None, *one.values()) for link, one in zip(links, path.relationships, strict=True))
        assert [one.type == "ADDED" for one in path.relationships] == [link is None for link in links]
        return byway.Route(distance, nodes, list(zip(nodes, nodes[1:], weights, strict=False)), links)

    def matrix(self, sources, targets):
        call = ("matrix", "[id IN $s | at[id]], [id IN $t | at[id]]")
        rows = self.call(call, "distance RETURN distance", s=sources, t=targets)
        return infinite(row[0] for row in rows).reshape(len(sources), len(targets))

    def distances(self, sources, targets):
        return self.matrix(sources, targets).diagonal()

    def critical(self, source, target):
        columns = "distance, detour, link RETURN distance, detour, link"
        rows = self.call(("critical", "at[$s], at[$t]"), columns, s=source, t=target)
        return [byway.CriticalLink(None, *infinite(row[:2]), row[2]) for row in rows]

    def reach(self, sources, limit=None, towards=False):
        columns = "node, distance, nearest RETURN node.id, distance, nearest.id"
        options = ", limit: $limit, towards: $towards"
        rows = self.call(
            ("reach", "[id IN $s | at[id]]"), columns, options, s=sources, limit=limit, towards=towards
        )
        assert [row[1] for row in rows] == sorted(row[1] for row in rows)
        return byway.Reach(*(np.array([row[at] for row in rows]) for at in range(3)))

    def affected(self, sources, towards=False):
        columns = "node, before, after, reachable RETURN node.id, before, after, reachable"
        rows = self.call(
            ("affected", "[id IN $s | at[id]]"), columns, ", towards: $towards", s=sources, towards=towards
        )
        assert all(row[3] == (row[2] is not None) for row in rows)
        return byway.Affected(
            np.array([row[0] for row in rows]), *(infinite(row[at] for row in rows) for at in (1, 2))
        )


def infinite(values):
    return np.array([math.inf if value is None else value for value in values], float)


def check_questions(index, mixed, seed, rounds):
    """The weights must be exact in binary, since nothing here has a tolerance."""
    rng, everyone, intact = np.random.default_rng(seed), list(range(mixed.node_count)), mixed.table()
    for _ in range(rounds):
        changes = mixed.random_changes(rng)
        outage, truth = index.without(**changes), mixed.changed(**changes)
        table = truth.table()
        assert np.array_equal(outage.matrix(everyone, everyone), table), changes
        assert np.array_equal(outage.distances(everyone, everyone[::-1]), table[everyone, everyone[::-1]])
        far = np.argwhere(table == table[table < math.inf].max())[0].tolist()
        for source, target in (far, rng.integers(mixed.node_count, size=2).tolist()):
            _check_pair(outage, truth, table, source, target, int(rng.integers(mixed.node_count)))
        sources, towards = rng.choice(everyone, 2, False).tolist(), bool(rng.integers(2))
        before, after = ((one.T if towards else one)[sources] for one in (intact, table))
        _check_reach(outage, sources, towards, after, [None, 2.0][rng.integers(2)])
        _check_affected(outage.affected(sources, towards=towards), before.min(axis=0), after.min(axis=0))


def _check_pair(outage, truth, table, source, target, stop):
    distance = table[source, target]
    assert outage.distance(source, target, limit=2.0).distance == (distance if distance <= 2 else math.inf)
    assert outage.route(source, target, limit=2.0).reachable == (distance <= 2)
    route, through = outage.route(source, target), outage.route(source, target, via=[stop])
    assert (route.distance, through.distance) == (distance, table[source, stop] + table[stop, target])
    assert not through.reachable or stop in through.nodes
    for one in (route, through):
        assert [edge[:2] for edge in one.edges] == list(pairwise(one.nodes))
        assert not one.reachable or sum(edge[2] for edge in one.edges) == one.distance
        assert {(link, *edge) for link, edge in zip(one.links, one.edges, strict=True)} <= set(truth.ways())
    critical = outage.critical(source, target)
    assert sorted((one.link for one in critical), key=str) == sorted(route.links, key=str)
    assert [one.detour for one in critical] == sorted((one.detour for one in critical), reverse=True)
    for one in critical:
        assert one.edge is None or (one.link, one.edge) in zip(route.links, route.edges, strict=True)
        if one.link is not None:
            after = truth.changed(failed_links=[one.link]).table()[source, target]
            assert (one.distance, one.detour) == (after, after - distance)


def _check_reach(outage, sources, towards, table, limit):
    reach, best = outage.reach(sources, limit=limit, towards=towards), table.min(axis=0)
    within = np.flatnonzero((best < math.inf) & (best <= (limit or math.inf))).tolist()
    assert sorted(zip(reach.nodes.tolist(), reach.distances.tolist(), strict=True)) == [
        (node, best[node]) for node in within
    ]
    for node, nearest in zip(reach.nodes.tolist(), reach.nearest.tolist(), strict=True):
        assert table[sources.index(nearest), node] == best[node]


def _check_affected(affected, before, after):
    rows = list(zip(affected.nodes.tolist(), affected.before.tolist(), affected.after.tolist(), strict=True))
    assert sorted(rows) == [(node, before[node], after[node]) for node in np.flatnonzero(before != after)]
    ranks = [(now < math.inf, -abs(now - then)) for _, then, now in rows]
    assert ranks == sorted(ranks)


def check_relationships(index, mixed, relationships, seed, rounds):
    """Fails and reweighs a driver's relationships, which go by ids of their own only in `mixed`."""
    rng, everyone = np.random.default_rng(seed), list(range(mixed.node_count))
    for _ in range(rounds):
        failed, reweighed = (rng.choice(len(relationships), count, False).tolist() for count in (4, 3))
        truth = mixed.changed(
            failed_links=[mixed.links[row].id for row in failed],
            new_weights={mixed.links[row].id: 0.25 for row in reweighed},
        )
        weights = {relationships[row]: 0.25 for row in reweighed}
        table = index.matrix(everyone, everyone, [relationships[row] for row in failed], new_weights=weights)
        assert np.array_equal(table, truth.table())


def twins(directed):
    """Many parallel links of few weights, each with an id of its own."""
    mixed = Mixed.random(5, node_count=5, link_count=16, directed=directed, weights=(1, 1, 2))
    return Mixed(5, [link._replace(id=f"L{row}") for row, link in enumerate(mixed.links)], directed)


def box(left, bottom, right, top):
    ring = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]
    return {"type": "Polygon", "coordinates": [ring]}


def check_area(driver, db, **options):
    """A to D by B in the north, or by C in the south. The road from A to C bends far to the west."""
    run(driver, "MATCH (n:Junction) DETACH DELETE n")
    query = """
        CREATE (a:Junction {id: 'A', x: 0, y: 0}), (b:Junction {id: 'B', location: point({x: 5, y: 5})}),
               (c:Junction {id: 'C', lon: 5.0, lat: -5.0}), (d:Junction {id: 'D', x: 10.0, y: 0}),
               (a)-[:ROAD {km: 1, ref: 1}]->(b), (b)-[:ROAD {km: 1, ref: 2}]->(d),
               (a)-[:ROAD {km: 2, geometry: 'LINESTRING (0 0, -2e1 -5, 5 -5)'}]->(c),
               (c)-[:ROAD {km: 2}]->(d),
               (a)-[:ROAD {km: 1, ref: 1, closed: true}]->(d)"""
    run(driver, query)
    index = sync_roads(db, link_id="ref", exclude={"closed": True}, **options)
    north, straight, bend = box(2, 2, 3, 3), box(2, -3, 3, -2), box(-12, -6, -11, -4)
    assert index.distance("A", "D", failed_area=north).distance == 4
    assert index.affected(["A"], failed_area=box(4, 4, 6, 6)).nodes.tolist() == ["B", "D"]
    assert index.distance("A", "D", failed_area=box(4, -1, 6, 1)).distance == 2
    assert index.distance("A", "D", failed_area=[north, straight]).distance == 4
    assert not index.distance("A", "D", failed_area=[north, bend]).reachable
    outage = index.without(failed_area=north)
    run(driver, "MATCH (b:Junction {id: 'B'}) SET b.location = point({x: 2.5, y: 2.5})")
    assert not outage.distance("B", "D").reachable
    return index
