"""Eight clients query while syncs and writes go on. BYWAY_SOAK_SECONDS sets for how long."""

import itertools
import os
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np
from neo4j.exceptions import ClientError

import byway
from tests.support.database import StoredNetwork, run
from tests.support.networks import grid

SECONDS = float(os.environ.get("BYWAY_SOAK_SECONDS", 60))


def test_no_wrong_answer_and_no_error_but_the_stale_one(driver, db):
    """Every version multiplies all weights by its number, so each has answers of its own."""
    network = grid(15, 15)
    network = replace(network, weights=np.random.default_rng(0).integers(1, 20, network.edge_count) * 1.0)
    stored = StoredNetwork(driver, network)
    run(driver, "MATCH ()-[r]->() SET r.base = r.km")
    index = stored.sync(db, engine="hierarchy")
    versions = {"committed": 1, "begun": 1}
    deadline = time.monotonic() + SECONDS

    def rounds(pause=0.0):
        for number in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count()):
            yield number
            time.sleep(pause)

    def reweigh():
        for number in rounds(1.5):
            versions["begun"] += 1
            # A new lowest key renumbers every node.
            renumber = "WITH count(*) AS _ CREATE (:Junction {id: -$version})" if number % 2 else ""
            run(
                driver,
                f"MATCH ()-[r:ROAD]->() SET r.km = r.base * $version {renumber}",
                version=versions["begun"],
            )
            versions["committed"] += 1

    def write_elsewhere():
        for number in rounds(0.01):
            run(driver, "MERGE (p:Person {id: 'P'}) SET p.visits = $number", number=number)

    def keep_syncing():
        rebuilt = 0
        for _ in rounds(0.05):
            with suppress(byway.StaleIndexError):
                rebuilt += db.sync("roads").rebuilt
        return rebuilt

    def in_cypher(source, target, failed):
        """In an auto-commit transaction, for the reason that `letting_go_on_failure` gives."""
        with driver.session() as session:
            ends = {"source": stored.nodes[source], "target": stored.nodes[target]}
            lookup = "CALL byway.distance('roads', $source, $target, $config)"
            return session.run(lookup, ends, config=stored.config(failed)).single()["distance"]

    def in_python(source, target, failed):
        return index.distance(source, target, [edge[:2] for edge in network.triples(failed)]).distance

    def query(seed):
        rng, seen = np.random.default_rng(seed), Counter()
        for _ in rounds():
            source, target = rng.choice(network.node_count, 2, replace=False).tolist()
            failed = network.route(source, target)[::3]
            truth, oldest = network.distance(source, target, failed), versions["committed"]
            try:
                distance = (in_cypher, in_python)[seed % 2](source, target, failed)
            except (ClientError, byway.StaleIndexError) as error:
                if "is stale" not in str(error):
                    raise
                seen["stale"] += 1
            else:
                assert distance in [truth * version for version in range(oldest, versions["begun"] + 1)]
                seen["answered"] += 1
                seen[oldest] += 1
        return seen

    with ThreadPoolExecutor(12) as pool:
        writers = [pool.submit(job) for job in (keep_syncing, keep_syncing, reweigh, write_elsewhere)]
        seen = sum(pool.map(query, range(8)), Counter())
        first, second, *_ = [writer.result() for writer in writers]
    print(f"{seen.pop('answered')} answers, {seen.pop('stale')} stale, {first + second} rebuilds")
    assert first + second >= 3
    assert len(seen) >= 3, "few versions were answered"
