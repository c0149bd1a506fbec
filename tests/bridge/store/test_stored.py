"""What a release stored in Neo4j opens whole. tests/vectors does the same for files."""

import numpy as np
import pytest

from byway.methods import method_names
from tests.support.database import StoredNetwork, run
from tests.support.dumps import restore
from tests.support.surface import RECORDS

DUMPS = sorted(RECORDS.glob("format-*/*.json.gz"))


def test_every_method_has_a_dump():
    names = {path.name.removesuffix(".json.gz") for path in DUMPS}
    assert names - {"exact-hierarchy", "exact-search"} | {"exact"} == set(method_names())


def check_distances(stored, local):
    network, rng = stored.network, np.random.default_rng(0)
    for source, target in rng.integers(network.node_count, size=(15, 2)).tolist():
        failed = []
        for _ in range(3 if local.faults is None else min(local.faults, 3)):
            failed += network.route(source, target, failed)[:1]
        stored.check(local, source, target, failed)


def check_backbone(stored, local):
    network = stored.network
    query = "RETURN [id IN $ids | byway.keeps('roads', id)]"
    kept = run(stored.driver, query, ids=stored.relationships)[0][0]
    assert kept == [local.keeps(*edge) for edge in network.triples(range(network.edge_count))]
    assert not all(kept)
    detours = network.distances(range(network.node_count), np.flatnonzero(~np.array(kept)))
    assert detours[network.sources, network.targets].max() <= local.stretch


@pytest.mark.parametrize("path", DUMPS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_dump_answers_and_needs_no_rebuild(driver, db, path):
    restore(driver, path)
    local = db.index("roads").download()
    assert local.summary.get("clusters") != 0
    stored = StoredNetwork.found(driver, local.directed)
    (check_backbone if local.method == "adjacency" else check_distances)(stored, local)
    assert not db.sync("roads").rebuilt
    db.drop("roads")
    assert run(driver, "MATCH (n) UNWIND keys(n) AS key RETURN collect(DISTINCT key)")[0][0] == ["id"]
