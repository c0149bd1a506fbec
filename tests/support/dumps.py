"""Databases as a release left them, in tests/stored/format-N. A released dump is never written again.

`python -m tests.support.dumps` writes those that the current format lacks.
"""

import base64
import gzip
import json
import tempfile

import numpy as np
from neo4j import GraphDatabase

import byway
from byway.index.container import FORMAT_VERSION
from tests.conftest import local_server
from tests.methods.dense.graphs import joined
from tests.support.database import StoredNetwork, run
from tests.support.networks import gnp, multigraph
from tests.support.surface import RECORDS

DENSE = joined(gnp(56, 0.85), extra=[(0, 56), (56, 57), (57, 58), (58, 1)])
HEAVY = gnp(230, 0.95)
HEAVY.weights = np.full(HEAVY.edge_count, 2.5)  # A sketch this small cannot beat bare pairs.
# These leave the distances as they are, and the fingerprint not.
LINKS = {"link_id": "ref", "one_way": "oneway", "exclude": {"ref": "none"}, "keep": "duct", "terminals": [20]}
LINK_PROPERTIES = """CREATE (:Junction {id: 20}) WITH 1 AS once MATCH ()-[r]->() WITH collect(r) AS roads
                     UNWIND range(0, size(roads) - 1) AS at WITH roads[at] AS r, at
                     SET r.ref = [at, 'L' + at][at % 2], r.oneway = true,
                         r.duct = [2.5, 'north', true][at % 4]"""
CASES = {
    "exact-hierarchy": (multigraph(40, 110, directed=True), {"engine": "hierarchy"}),
    "exact-search": (multigraph(40, 90), {"engine": "search"}),
    "expander": (DENSE, {"method": "expander", "faults": 60}),
    "stars": (DENSE, {"method": "stars", "faults": 40}),
    "spanner-sketch": (HEAVY, {"method": "spanner-sketch", "faults": 420}),
    "spanner": (multigraph(30, 200), {"method": "spanner", "faults": 2, "fault_model": "edge"}),
    "adjacency": (DENSE, {"method": "adjacency", "stretch": 3}),
    "labels": (multigraph(20, 40), {"method": "labels", "faults": 2}),
    "exact-links": (multigraph(20, 50, directed=True), LINKS),
    "exact-live": (multigraph(20, 50, directed=True), {**LINKS, "live": True}),
}


def _encoded(value):
    return {"bytes": base64.b64encode(value).decode()} if isinstance(value, bytes) else value.iso_format()


def _decoded(value):
    return base64.b64decode(value["bytes"]) if value.keys() == {"bytes"} else value


def dump(driver, path):
    nodes = run(driver, "MATCH (n) RETURN labels(n)[0] AS label, properties(n) AS properties")
    roads = run(
        driver, "MATCH (a)-[r]->(b) RETURN a.id AS source, b.id AS target, properties(r) AS properties"
    )
    whole = {"nodes": list(map(dict, nodes)), "roads": list(map(dict, roads))}
    path.write_bytes(gzip.compress(json.dumps(whole, default=_encoded).encode(), mtime=0))


def restore(driver, path):
    """Creates everything in the reverse order, so that no id is what it was."""
    whole = json.loads(gzip.decompress(path.read_bytes()), object_hook=_decoded)
    for label in {node["label"] for node in whole["nodes"]}:
        rows = [node["properties"] for node in whole["nodes"][::-1] if node["label"] == label]
        run(driver, f"UNWIND $rows AS row CREATE (n:{label}) SET n = row", rows=rows)
    ids = dict(map(tuple, run(driver, "MATCH (n:Junction) RETURN n.id, elementId(n)")))
    rows = [[ids[road["source"]], ids[road["target"]], road["properties"]] for road in whole["roads"][::-1]]
    query = """UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1]
               CREATE (a)-[r:ROAD]->(b) SET r = row[2]"""
    run(driver, query, rows=rows)


def main():
    folder = RECORDS / f"format-{FORMAT_VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home, local_server(home) as server:
        driver = GraphDatabase.driver(server.uri)
        for name, (network, options) in CASES.items():
            if not (path := folder / f"{name}.json.gz").exists():
                run(driver, "MATCH (n) DETACH DELETE n")
                stored = StoredNetwork(driver, network)
                if "link_id" in options:
                    run(driver, LINK_PROPERTIES)
                print(name, stored.sync(byway.connect(driver), **options).summary)
                dump(driver, path)


if __name__ == "__main__":
    main()
