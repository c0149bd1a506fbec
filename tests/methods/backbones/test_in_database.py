"""Spanners and adjacency oracles in a real Neo4j, and their recipes."""

import math
from base64 import b64decode
from collections import Counter

import neo4j
import numpy as np
import pytest
from neo4j.exceptions import ClientError

import byway
from byway.bridge.connection.transactions import Connection
from byway.bridge.sync import probes as sampling
from byway.resources import recipes_dir
from tests.methods.backbones.definitions import is_spanner, kept_mask, subgraph, two_cliques, uneven
from tests.support.database import StoredNetwork, contents_of, create, run
from tests.support.networks import gnp, multigraph
from tests.support.reference import Network

ORACLES = [{}, {"faults": 2}, {"stretch": 3}, {"stretch": 5}, {"stretch": 7}]


def synced(db, stored, method, **options):
    """The index 'backbone' in the database, and the same one built in this process."""
    remote = stored.sync(db, "backbone", method=method, **options)
    return remote, byway.build(stored.network.graph(), method, **options)


def kept_in_cypher(stored):
    query = "MATCH ()-[r]->() WHERE byway.keeps('backbone', r) RETURN collect(elementId(r))"
    kept = run(stored.driver, query)[0][0]
    mask = np.isin(stored.relationships, kept)
    assert mask.sum() == len(kept)
    return mask


def described_in_cypher(driver):
    query = "MATCH (n:Junction) RETURN byway.describe('backbone', n) ORDER BY n.id"
    return [row[0] for row in run(driver, query)]


def with_twins_and_loops(network):
    """Every seventh edge again in the other direction, and a loop at every fifth node."""
    loops = np.arange(0, network.node_count, 5)
    sources, targets = network.sources, network.targets
    return Network(
        network.node_count, np.r_[sources, targets[::7], loops], np.r_[targets, sources[::7], loops]
    )


def recipe(driver, name, **parameters):
    return run(driver, (recipes_dir() / f"backbone-{name}.cypher").read_text(), **parameters)


@pytest.mark.parametrize(
    "options",
    [{}, {"fault_model": "edge"}, *({"algorithm": name} for name in ("sampled", "presampled", "hashed"))],
    ids=str,
)
def test_a_spanner_keeps_the_same_relationships_in_cypher(driver, db, options):
    stored = StoredNetwork(driver, network := multigraph(14, 170))
    _, local = synced(db, stored, "spanner", faults=1, **options)
    kept = kept_in_cypher(stored)
    assert kept.tolist() == kept_mask(network, local).tolist()
    assert kept.mean() < 0.8
    assert is_spanner(network, kept, 3, 1, nodes="fault_model" not in options, edges=True)
    assert described_in_cypher(driver) == [local.describe(node) for node in range(14)]


def test_a_sampled_oracle_is_the_one_built_in_memory_and_a_valid_backbone(driver, db, monkeypatch):
    monkeypatch.setattr(sampling, "_WORDS_PER_PAGE", 200)
    stored = StoredNetwork(driver, network := with_twins_and_loops(uneven(110)))
    for options in ORACLES:
        remote, local = synced(db, stored, "adjacency", **options)
        # A sync that only probes the graph cannot tell its lossless size.
        assert remote.summary.items() <= local.summary.items()
        assert all(name.startswith("lossless_") for name in local.summary.keys() - remote.summary.keys())
        assert described_in_cypher(driver) == [local.describe(node) for node in range(110)]
        kept = kept_in_cypher(stored)
        assert kept.tolist() == kept_mask(network, local).tolist()
        assert not kept[network.sources != network.targets].all()
        assert is_spanner(network, kept, local.stretch)
        db.drop("backbone")


def test_a_sampled_certificate_survives_any_two_failed_relationships(driver, db):
    stored = StoredNetwork(driver, network := with_twins_and_loops(two_cliques(8, 2)))
    stored.sync(db, "backbone", method="adjacency", faults=2, epsilon=1)
    kept = kept_in_cypher(stored)
    assert not kept[network.sources != network.targets].all()
    assert is_spanner(network, kept, None, 2, edges=True)


def test_sampling_sees_only_the_projection(driver, db):
    stored = StoredNetwork(driver, network := two_cliques(20))
    create(driver, [(node, 39 - node, 1) for node in range(20)], kind="RAIL")
    run(driver, "CREATE (d:Depot) WITH d MATCH (j:Junction) CREATE (d)-[:ROAD]->(j), (j)-[:ROAD]->(d)")
    remote, local = synced(db, stored, "adjacency")
    assert kept_in_cypher(stored).tolist() == kept_mask(network, local).tolist()
    assert remote.keeps(*network.triples([-1])[0][:2])


@pytest.mark.parametrize(
    ("method", "options", "columns"),
    [("spanner", {}, ["recorded"]), ("adjacency", {"stretch": 3}, ["clusters", "recorded"])],
)
def test_clusters_and_recorded_edges_are_node_properties(driver, db, method, options, columns):
    stored = StoredNetwork(driver, uneven(60))
    before = contents_of(driver)
    remote, local = synced(db, stored, method, **options)
    for column in columns:
        key = f"_byway_backbone_{column}"
        rows = run(driver, "MATCH (n:Junction) RETURN n[$key] ORDER BY n.id", key=key)
        expected = [local.describe(node)[column] for node in range(60)]
        assert any(expected)
        # Text holds one byte an ordinal, and then a checksum.
        assert [row[0] if column == "clusters" else list(b64decode(row[0])[:-4]) for row in rows] == expected
    assert contents_of(driver)[1] == before[1]
    assert kept_mask(stored.network, remote.download()).tolist() == kept_mask(stored.network, local).tolist()
    db.drop("backbone")
    assert contents_of(driver) == before


@pytest.mark.parametrize("fault_model", ["node", "edge"])
def test_a_spanner_answers_under_failures_on_its_route(driver, db, fault_model):
    stored = StoredNetwork(driver, network := multigraph(40, 300, 3, weights=(2, 2, 2.5, 3, 4.1)))
    remote, local = synced(db, stored, "spanner", faults=2, fault_model=fault_model)
    kept, stretched = kept_in_cypher(stored), 0
    query = """CALL byway.route('backbone', $source, $target, $config) YIELD distance, path
               RETURN distance, [r IN relationships(path) | elementId(r)]"""
    for source, target, _ in network.triples(
        np.flatnonzero(~kept & (network.sources != network.targets))[:12]
    ):
        failed, nodes = [], []
        for attack in range(3):
            answer = stored.check(local, source, target, failed, nodes, "backbone")
            stretched += answer.distance > network.distance(source, target, failed, nodes)
            route = remote.route(source, target, [stored.relationships[edge] for edge in failed], nodes)
            network.check_route(route, source, target, failed, nodes)
            ends = {"source": stored.nodes[source], "target": stored.nodes[target]}
            ((distance, ids),) = run(driver, query, **ends, config=stored.config(failed, nodes))
            path = [stored.relationships.index(relationship) for relationship in ids]
            assert (kept & network.alive(failed, nodes))[path].all()
            assert network.costs[path].sum() == pytest.approx(distance) == answer.distance
            if fault_model == "node" and attack == 0 and len(path) > 1:
                nodes.append(route.nodes[1])
            else:
                failed.append(path[0])
    assert stretched


def test_what_a_backbone_does_not_cover_is_refused(driver, db):
    stored = StoredNetwork(driver, gnp(8, 1))
    stored.sync(db, "backbone", method="spanner", faults=1, fault_model="edge")
    with pytest.raises(ClientError, match="Too many failures: 2, where this spanner tolerates 1"):
        stored.distance(0, 1, [0, 1], name="backbone")
    with pytest.raises(ClientError, match="fault_model 'node'"):
        stored.distance(0, 1, failed_nodes=[2], name="backbone")
    stored.sync(db, "oracle", method="adjacency")
    with pytest.raises(ClientError, match="does not give distances"):
        stored.distance(0, 1, name="oracle")
    run(driver, "MATCH ()-[r:ROAD]->() WITH r LIMIT 1 DELETE r")
    with pytest.raises(ClientError, match="byway sync backbone"):
        kept_in_cypher(stored)


def test_a_sync_refuses_weights_and_contradictions_and_leaves_nothing(driver, db):
    stored = StoredNetwork(driver, multigraph(6, 20))
    before = contents_of(driver)
    for options, message in (
        ({}, "unweighted graphs only"),
        ({"weight": None, "faults": 1, "stretch": 3}, "stretch and faults contradict"),
        ({"weight": None, "directed": True}, "undirected graphs only"),
    ):
        with pytest.raises(byway.BywayError, match=message):
            stored.sync(db, method="adjacency", **options)
        assert contents_of(driver) == before


def size_of(value):
    """Bytes at the least: Bolt spends one or more on a value."""
    if isinstance(value, dict):
        return size_of(list(value.values()))
    if isinstance(value, list | tuple):
        return sum(map(size_of, value))
    return len(value) if isinstance(value, str | bytes) else 1


def test_only_sampled_neighbours_cross_the_wire(driver, db, monkeypatch):
    stored = StoredNetwork(driver, network := gnp(400, 0.9))
    received, iterate = Counter(), neo4j.Result.__iter__

    def counting(result):
        for record in iterate(result):
            for column, value in record.items():
                received["neighbours" if column == "neighbours" else "rest"] += size_of(value)
            yield record

    monkeypatch.setattr(neo4j.Result, "__iter__", counting)
    index = stored.sync(db, "backbone", method="adjacency")
    assert received["neighbours"] == 4 * index.probes
    assert index.probes < 0.05 * 2 * network.edge_count
    assert received["rest"] < 100 * network.node_count < network.edge_count
    received.clear()
    stored.sync(db, "everything")
    assert received["rest"] > 2 * network.edge_count


@pytest.mark.parametrize("first_probe", [0, 1])
def test_relationships_that_live_only_during_the_sampling_guarantee_nothing(
    driver, db, monkeypatch, first_probe
):
    """Two cliques are rewired into each other, with every degree as it was, and then restored."""
    stored = StoredNetwork(driver, network := two_cliques(12))
    rewiring = """MATCH (a:Junction)-[r:ROAD]->(b:Junction) WHERE b.id < 12
                  MATCH (c:Junction {id: a.id + 12})-[s:ROAD]->(d:Junction {id: b.id + 12})
                  DELETE r, s CREATE (a)-[:ROAD {brief: true}]->(d), (c)-[:ROAD {brief: true}]->(b)"""
    restoring = """MATCH (a)-[r:ROAD {brief: true}]->(d) MATCH (b:Junction {id: (d.id + 12) % 24})
                   DELETE r CREATE (a)-[:ROAD]->(b)"""
    read, calls = Connection.read, Counter()

    def meddling(link, query, /, **parameters):
        if "internal.probe" in query:
            if calls["probe"] == first_probe:
                run(driver, rewiring)
            calls["probe"] += 1
        elif "internal.fingerprint" in query:
            run(driver, restoring)
        return read(link, query, **parameters)

    monkeypatch.setattr(Connection, "read", meddling)
    remote, local = synced(db, stored, "adjacency")
    assert calls["probe"] > first_probe
    assert remote.keeps(*network.triples([-1])[0][:2])
    assert described_in_cypher(driver) == [local.describe(node) for node in range(24)]


def test_the_recipe_lists_the_kept_roads(driver, db):
    stored = StoredNetwork(driver, network := multigraph(20, 150))
    _, local = synced(db, stored, "spanner")
    kept = network.triples(np.flatnonzero(kept_mask(network, local)))
    assert 0 < len(kept) < 120
    assert [tuple(row) for row in recipe(driver, "links")] == sorted(kept, key=lambda edge: (-edge[2], edge))


@pytest.mark.parametrize(("method", "options"), [("spanner", {}), ("adjacency", {"stretch": 3})])
def test_the_recipe_finds_the_fewest_roads_over_the_backbone(driver, db, method, options):
    network = two_cliques(15)
    network.node_count += 1  # cut off from the rest
    _, local = synced(db, StoredNetwork(driver, network), method, **options)
    backbone, stretched = subgraph(network, kept_mask(network, local)), 0
    for source, target in ((3, 3), *((node, node + step) for node in range(1, 14, 2) for step in (1, 16))):
        ((junctions, roads),) = recipe(driver, "fewest-roads", source=source, target=target)
        assert (junctions[0], junctions[-1]) == (source, target)
        assert all(map(backbone.surviving()[0].toarray().item, junctions, junctions[1:]))
        truth = network.distance(source, target)
        assert roads == len(junctions) - 1 == backbone.distance(source, target) <= 3 * truth
        stretched += roads > truth
    assert stretched
    assert recipe(driver, "fewest-roads", source=0, target=30) == []


def test_the_recipe_gives_the_detour_of_each_road_on_the_route(driver, db):
    network = Network.of([(0, 1, 2), (1, 2, 2), (2, 3, 5), (0, 4, 3), (4, 1, 3), (1, 2, 3), (0, 2, 30)])
    _, local = synced(db, StoredNetwork(driver, network), "spanner", faults=1, fault_model="edge")
    assert not local.keeps(0, 2)
    assert [tuple(row) for row in recipe(driver, "detours", source=0, target=3)] == [
        (2, 3, 9, None),
        (0, 1, 9, network.distance(0, 3, [0])),
        (1, 2, 9, network.distance(0, 3, [1])),
    ]
    assert network.distance(0, 3, [2]) == math.inf
