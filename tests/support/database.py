"""Networks in a real Neo4j, and questions about them in Cypher."""

import math

import numpy as np
import pytest

import byway
from tests.support.reference import Network, check_answer

DIAMOND = [("A", "B", 1), ("B", "D", 1), ("A", "C", 2), ("C", "D", 2)]


def run(driver, query, /, **parameters):
    return driver.execute_query(query, parameters).records


def create(driver, edges, label="Junction", kind="ROAD"):
    """Small graphs: (:Junction {id})-[:ROAD {km}]->(:Junction), from (source, target, km)."""
    for source, target, km in edges:
        query = f"""MERGE (a:{label} {{id: $source}}) MERGE (b:{label} {{id: $target}})
                    CREATE (a)-[:{kind} {{km: $km}}]->(b)"""
        run(driver, query, source=source, target=target, km=km)


def sync_roads(db, name="roads", **options):
    """Syncs what `create` made."""
    projection = {"node_label": "Junction", "relationship_type": "ROAD", "key": "id", "weight": "km"}
    return db.sync(name, **{**projection, "directed": True, **options})


def cypher_distance(driver, source="A", target="D", config="{}", name="roads"):
    """The distance between two nodes that `create` made, or None."""
    query = f"""MATCH (a:Junction {{id: $source}}), (b:Junction {{id: $target}})
                CALL byway.distance($name, a, b, {config}) YIELD distance RETURN distance"""
    (row,) = run(driver, query, source=source, target=target, name=name)
    return row["distance"]


def contents_of(driver):
    """Every node and relationship, with its labels and properties."""
    nodes = run(driver, "MATCH (n) RETURN elementId(n), labels(n), properties(n)")
    relationships = run(driver, "MATCH ()-[r]->() RETURN elementId(r), type(r), properties(r)")
    return [{row[0]: row[1:] for row in rows} for rows in (nodes, relationships)]


class StoredNetwork:
    """A `Network` as (:Junction {id})-[:ROAD {km}]->(:Junction), with each element's id by position."""

    def __init__(self, driver, network):
        self.driver, self.network = driver, network
        self.nodes, self.relationships = [], []
        for start in range(0, network.node_count, 50_000):
            query = """UNWIND range($start, $stop - 1) AS id CREATE (n:Junction {id: id})
                       RETURN collect(elementId(n))"""
            self.nodes += run(driver, query, start=start, stop=min(start + 50_000, network.node_count))[0][0]
        ids = np.array(self.nodes, object)
        query = """UNWIND range(0, size($tails) - 1) AS at
                   MATCH (a) WHERE elementId(a) = $tails[at] MATCH (b) WHERE elementId(b) = $heads[at]
                   CREATE (a)-[r:ROAD {km: $km[at]}]->(b) WITH r ORDER BY at RETURN collect(elementId(r))"""
        for start in range(0, network.edge_count, 25_000):
            page = slice(start, start + 25_000)
            tails, heads = ids[network.sources[page]].tolist(), ids[network.targets[page]].tolist()
            km = [] if network.weights is None else network.weights[page].tolist()
            self.relationships += run(driver, query, tails=tails, heads=heads, km=km)[0][0]

    @classmethod
    def found(cls, driver, directed):
        """Of a network that is in the database already."""
        nodes = run(driver, "MATCH (n:Junction) RETURN elementId(n) ORDER BY n.id")
        roads = run(driver, "MATCH (a)-[r:ROAD]->(b) RETURN a.id, b.id, coalesce(r.km, 1), elementId(r)")
        stored = cls.__new__(cls)
        stored.driver, stored.network = driver, Network.of([row[:3] for row in roads], len(nodes), directed)
        stored.nodes, stored.relationships = [row[0] for row in nodes], [row[3] for row in roads]
        return stored

    def sync(self, db, name="roads", **options):
        weight = None if self.network.weights is None else "km"
        return sync_roads(db, name, **{"weight": weight, "directed": self.network.directed, **options})

    def config(self, failed=(), failed_nodes=()):
        return {
            "failedRelationships": [self.relationships[edge] for edge in failed],
            "failedNodes": [self.nodes[node] for node in failed_nodes],
        }

    def distance(self, source, target, failed=(), failed_nodes=(), name="roads"):
        """Asks byway.distance, with failures as edge positions."""
        (row,) = run(
            self.driver,
            "CALL byway.distance($name, $source, $target, $config)",
            name=name,
            source=self.nodes[source],
            target=self.nodes[target],
            config=self.config(failed, failed_nodes),
        )
        answer = byway.Answer(*(math.inf if row[c] is None else row[c] for c in ("distance", "lowerBound")))
        assert (row["exact"], row["reachable"]) == (answer.exact, answer.reachable)
        return answer

    def check(self, local, source, target, failed=(), failed_nodes=(), name="roads"):
        """Asserts that Cypher equals the `local` index, and that both obey the reference."""
        truth = self.network.distance(source, target, failed, failed_nodes)
        in_python = local.distance(source, target, self.network.triples(failed), failed_nodes)
        in_cypher = self.distance(source, target, failed, failed_nodes, name)
        for answer in (in_python, in_cypher):
            check_answer(answer, truth, local.stretch)
        assert in_cypher.distance == pytest.approx(in_python.distance, rel=1e-9)
        assert in_cypher.lower_bound == pytest.approx(in_python.lower_bound, rel=1e-9)
        return in_cypher
