"""Expander and stars indexes live on the nodes, and Cypher answers from them as Python does."""

import math
import re
from base64 import b64decode

import numpy as np
import pytest
from neo4j.exceptions import ClientError

import byway
from tests.methods.dense.attacks import Adversary, attacks_on_routes
from tests.methods.dense.graphs import CASES, THINNED, case
from tests.support.database import StoredNetwork, run
from tests.support.networks import gnp
from tests.support.reference import Network

NAMES = ["expander-towns", "expander-multigraph", "stars-covers", "stars-bipartite", "stars-multigraph"]


def synced(driver, db, name):
    """The stored network, and the index that Python builds from the same edges."""
    network, local = case(name)
    stored = StoredNetwork(driver, network)
    assert stored.sync(db, method=local.method, **CASES[name][1]).summary["clusters"] > 0
    return stored, local


def snake_case(value):
    if isinstance(value, dict):
        return {re.sub("([A-Z])", r"_\1", key).lower(): snake_case(item) for key, item in value.items()}
    return [snake_case(item) for item in value] if isinstance(value, list) else value


def matrix(stored, sources, config):
    """The distances and the lower bounds from these sources to every node."""
    query = """CALL byway.matrix('roads', $sources, $targets, $config) YIELD distance, lowerBound
               RETURN collect([distance, lowerBound])"""
    ids = [stored.nodes[source] for source in sources]
    cells = np.array(run(stored.driver, query, sources=ids, targets=stored.nodes, config=config)[0][0], float)
    return np.where(np.isnan(cells), math.inf, cells).T.reshape(2, len(sources), -1)


@pytest.mark.parametrize("name", NAMES)
def test_cypher_equals_python_under_attack(driver, db, name):
    stored, local = synced(driver, db, name)
    everyone = range(stored.network.node_count)
    for victims, failed, nodes in Adversary(stored.network, local).attacks(clusters=1):
        stored.check(local, victims[0], everyone[-1], failed, nodes)
        outage = local.without(stored.network.triples(failed), nodes)
        distances, lower_bounds = matrix(stored, victims[:1], stored.config(failed, nodes))
        answers = [outage.distance(victims[0], node) for node in everyone]
        assert distances[0] == pytest.approx([answer.distance for answer in answers])
        assert lower_bounds[0] == pytest.approx([answer.lower_bound for answer in answers])


@pytest.mark.parametrize("name", ["expander-multigraph", "stars-bipartite"])
def test_nodes_carry_their_clusters_degrees_and_sketches(driver, db, name):
    stored, local = synced(driver, db, name)
    query = "MATCH (n:Junction) RETURN n.id, properties(n), byway.describe('roads', n)"
    words = 0
    for node, properties, described in run(driver, query):
        assert snake_case(described) == local.describe(node) == db.index("roads").describe(node)
        for column, field in ("clusters", "cluster"), ("degrees", "degree"), ("sketches", "sketch"):
            values = [np.ravel(cluster[field]) for cluster in described["clusters"]]
            expected = np.concatenate([[], *values]).astype("<u2" if field == "sketch" else "u1")
            value = properties[f"_byway_roads_{column}"]
            assert (
                value == expected.tolist() if column == "clusters" else expected.tobytes() in b64decode(value)
            )
        words += len(expected)
    assert words > 0
    assert {key for row in run(driver, "MATCH ()-[r]->() RETURN keys(r)") for key in row[0]} <= {"km"}
    assert db.index("roads").download().nbytes == local.nbytes
    run(driver, "MATCH (n:Junction {id: 3}) REMOVE n._byway_roads_sketches")
    with pytest.raises(ClientError, match=r"damaged.*sketches"):
        stored.distance(0, 1)


@pytest.mark.parametrize("name", ["expander-towns", "stars-covers"])
def test_a_lookup_reads_no_relationship_but_the_failed_ones(driver, db, name):
    """The others are deleted before the first lookup, and the one edge left to a node is still found."""
    stored, local = synced(driver, db, name)
    network, adversary = stored.network, Adversary(stored.network, local)
    victim = adversary.weakest(0)[0]
    last, *failed = adversary.at(victim)
    config = stored.config(failed)
    deletion = "MATCH ()-[r]->() WHERE NOT elementId(r) IN $kept DELETE r RETURN count(*)"
    assert run(driver, deletion, kept=config["failedRelationships"])[0][0] == network.edge_count - len(failed)
    distances, _ = matrix(stored, [victim], {**config, "allowStale": True})
    assert (distances == local.matrix([victim], range(network.node_count), network.triples(failed))).all()
    assert np.isfinite(distances).all()
    if local.method == "expander":
        assert distances[0, adversary.across(last, victim)] == 1


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("expander-multigraph", "SET r.km = CASE WHEN r.km < 10 THEN 40 ELSE 2 END"),
        ("expander-towns", "CREATE (a)-[:ROAD]->(b)"),
    ],
)
def test_allow_stale_refuses_a_forgotten_edge_that_it_could_mistake(driver, db, name, change):
    stored, local = synced(driver, db, name)
    assert local.describe(20)["clusters"]
    failed = Adversary(stored.network, local).at(20)[:20]
    config = {**stored.config(failed), "allowStale": True}
    run(driver, f"MATCH (a)-[r]->(b) WHERE elementId(r) IN $ids {change}", ids=config["failedRelationships"])
    for one in config["failedRelationships"]:
        with pytest.raises(ClientError, match=f"relationship {one} is"):
            matrix(stored, [20], {**config, "failedRelationships": [one]})


def test_what_the_index_does_not_cover_is_refused(driver, db):
    stored, local = synced(driver, db, "expander-towns")
    with pytest.raises(ClientError, match=r"tolerates 70 failed relationships, and these are 71.*'exact'"):
        stored.distance(0, 1, range(71))
    with pytest.raises(ClientError, match="counting a failed node as its degree"):
        stored.distance(0, 1, failed_nodes=[5, 6, 7])
    with pytest.raises(ClientError, match="does not give routes"):
        run(driver, "CALL byway.route('roads', $a, $b)", a=stored.nodes[0], b=stored.nodes[1])
    with pytest.raises(byway.BywayError, match="undirected graphs only"):
        stored.sync(db, "one-way", method="stars", faults=2, directed=True)

    adversary = Adversary(stored.network, local)
    own = adversary.at(10)
    stranger = min(set(range(11, 60)) - {adversary.across(edge, 10) for edge in own})
    query = """MATCH (a:Junction {id: 10}), (b:Junction {id: $stranger})
               CREATE (a)-[r:ROAD]->(b) RETURN elementId(r)"""
    config = {**stored.config(own[1:]), "allowStale": True}
    new = run(driver, query, stranger=stranger)[0][0]
    config["failedRelationships"].insert(5, new)
    with pytest.raises(ClientError, match=f"relationship {new} is new or has changed"):
        matrix(stored, [10], config)


@pytest.mark.parametrize("name", ["expander-spanned", "stars-rounded"])
def test_a_thinned_index_answers_in_cypher_as_in_python(driver, db, name):
    network, local = case(name)
    stored = StoredNetwork(driver, network)
    summary = stored.sync(db, method=local.method, **THINNED[name][1]).summary
    assert summary["thinning"] == local.summary["thinning"]
    assert summary["lossless_bytes"] == local.summary["lossless_bytes"]
    for victims, failed, nodes in attacks_on_routes(network, local.faults, count=3):
        stored.check(local, *victims, failed, nodes)

    heaviest = int(network.costs[:-14].argmax())
    config = {**stored.config([heaviest]), "allowStale": True}
    change = "MATCH ()-[r]->() WHERE elementId(r) = $id SET r.km = $km"
    run(driver, change, id=stored.relationships[heaviest], km=network.costs[heaviest] * 0.999)
    assert matrix(stored, [0], config)[0, 0] == pytest.approx(
        local.matrix([0], range(network.node_count), network.triples([heaviest]))[0]
    )
    run(driver, change, id=stored.relationships[heaviest], km=0)
    with pytest.raises(ClientError, match=f"relationship {stored.relationships[heaviest]} is"):
        matrix(stored, [0], config)


@pytest.mark.parametrize("method", ["expander", "stars", "spanner-sketch", "spanner"])
def test_no_lower_bound_passes_the_truth_beside_a_large_distance(driver, db, method):
    """The four links of the detour lie apart from a dense part, which the same long link leads to."""
    dense = gnp(60, 0.9)
    far = [(60, 0, 1e13), (0, 61, 1), (0, 62, 4), (62, 61, 4)]
    network = Network.of(far + dense.triples(range(dense.edge_count)))
    stored = StoredNetwork(driver, network)
    stored.sync(db, method=method, faults=1)
    distances, lower_bounds = matrix(stored, [60], stored.config([1]))
    truths = network.distances([60], [1])
    assert lower_bounds[0, 61] <= truths[0, 61] == 10000000000008
    assert (lower_bounds <= truths).all()
    assert (truths <= distances).all()
