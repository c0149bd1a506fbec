"""Streaming syncs and the spanner sketch, on a real server."""

import numpy as np
import pytest
from neo4j.exceptions import ClientError

from byway import BywayError
from tests.methods.streams.cases import attacks, incident, towns
from tests.support.database import DIAMOND, StoredNetwork, create, run, sync_roads
from tests.support.reference import Network


def check_route(stored, source, target, failed, nodes, distance):
    query = """CALL byway.route('roads', $source, $target, $config) YIELD distance, path
               RETURN distance, [r IN relationships(path) | elementId(r)], [n IN nodes(path) | n.id]"""
    ends = {"source": stored.nodes[source], "target": stored.nodes[target]}
    ((length, relationships, visited),) = run(
        stored.driver, query, **ends, config=stored.config(failed, nodes)
    )
    assert length == distance == len(relationships)
    assert (visited[0], visited[-1]) == (source, target)
    assert set(visited).isdisjoint(nodes)
    assert set(relationships).isdisjoint(stored.config(failed)["failedRelationships"])


def test_streamed_and_sketched_indexes_answer_in_cypher(driver, db):
    """Node 0 has ten twins that point the other way, and so arrive in other pages, and a loop."""
    town = towns((330,), density=0.92)
    network = Network(
        town.node_count, np.r_[town.sources, town.targets[:10], 0], np.r_[town.targets, town.sources[:10], 0]
    )
    stored = StoredNetwork(driver, network)
    for method, streaming in ("expander", True), ("spanner-sketch", True), ("spanner-sketch", False):
        handle = stored.sync(db, method=method, faults=400, streaming=streaming)
        local = handle.download()
        assert local.edge_count == network.edge_count
        assert local.explicit_edges < network.edge_count / 2
        assert local.summary.get("repeated_pairs") == (10 if streaming else None)
        assert local.summary.get("compactions", 0) >= streaming
        own = incident(network, 0)
        twins = [(0, own[:-11], []), (0, own, [])]
        for source, failed, nodes in *twins, *attacks(network, 400, np.random.default_rng(0)):
            answer = stored.check(local, source, 335, failed, nodes)
            if method == "spanner-sketch" and answer.reachable:
                check_route(stored, source, 335, failed, nodes, answer.distance)
        assert handle.distance(0, 335, network.triples(own[:50])) == local.distance(
            0, 335, network.triples(own[:50])
        )

    positions, failed = {edge[:2]: at for at, edge in enumerate(network.triples(range(town.edge_count)))}, []
    with pytest.raises(BywayError, match="A sampler failed"):  # noqa: PT012
        while True:
            recovered = local.without(network.triples(failed)).edges()
            failed += [positions[edge[:2]] for edge in recovered if 100 in edge[:2]]
    with pytest.raises(ClientError, match="A sampler failed"):
        stored.distance(100, 335, failed)


def test_a_streaming_sync_is_remembered_and_follows_the_graph(driver, db):
    create(driver, DIAMOND)
    options = {"weight": None, "directed": False, "method": "expander", "faults": 2, "streaming": True}
    assert sync_roads(db, **options).distance("A", "D", [("A", "B")]).distance == 2
    create(driver, [("A", "D", 9)])
    again = db.sync("roads")
    assert again.distance("A", "D").distance == 1
    assert again.summary["deletions"] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight": "km"}, "unweighted"),
        ({"directed": True}, "undirected graphs only"),
        ({"method": "spanner"}, "needs the whole graph"),
    ],
)
def test_what_cannot_be_streamed_is_refused_before_anything_is_written(driver, db, options, message):
    create(driver, DIAMOND)
    usual = {"weight": None, "directed": False, "method": "expander", "faults": 2, "streaming": True}
    with pytest.raises(BywayError, match=message):
        sync_roads(db, **usual | options)
    assert {key for (keys,) in run(driver, "MATCH (n) RETURN keys(n)") for key in keys} == {"id"}
