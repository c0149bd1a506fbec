"""Two writers at full rate, each a process of its own, beside a reader."""

import itertools
import multiprocessing
import os
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from neo4j import GraphDatabase
from neo4j.exceptions import ClientError, TransientError

from benchmarks.live_support import CREATE, DISTANCE, status
from benchmarks.support import Timing, at_most, milliseconds, timed
from byway.server.java import find_java
from tests.support.reference import Network

SECONDS = float(os.environ.get("BYWAY_LIVE_SECONDS", 600))
WARM_UP = 3_000
LEGS = 1_000  # of a chain that hangs from the roads, and whose length no write changes
HEAP_SAMPLES = 9

CHAIN = """MATCH (first) WHERE elementId(first) = $first
           UNWIND range(1, $legs) AS at CREATE (n:Junction {id: -at})
           WITH first, collect(n) AS rest WITH [first] + rest AS stops
           UNWIND range(1, $legs) AS at WITH stops[at - 1] AS a, stops[at] AS b
           CREATE (a)-[r:ROAD {km: 1000000}]->(b) RETURN elementId(r), elementId(b)"""
ROAD = "MATCH (a)-[r]->(b) WHERE elementId(r) = $road"
REWEIGH = f"{ROAD} SET r.km = $km"
RELAY = f"{ROAD} CREATE (a)-[new:ROAD {{km: $km}}]->(b) DELETE r RETURN elementId(new)"
SPLIT = f"""{ROAD} CREATE (a)-[:ROAD {{km: 1}}]->(n:Junction {{id: randomUUID()}})-[:ROAD {{km: $km}}]->(b)
            RETURN elementId(n)"""
REMOVE = "MATCH (n) WHERE elementId(n) = $node DETACH DELETE n"
SHIFT = """MATCH ()-[r]->() WHERE elementId(r) = $one MATCH ()-[s]->() WHERE elementId(s) = $other
           SET r.km = r.km - 1 SET s.km = s.km + 1"""


def write(uri, roads, weights, legs, until, seed):
    """Reweighs roads, lays them anew, builds and removes bypasses, and moves weight along the chain."""
    rng, commits, bypasses = np.random.default_rng(seed), 0, []
    with GraphDatabase.driver(uri) as driver, driver.session(database="neo4j") as session:
        while time.time() < until:
            edge, kind = rng.integers(len(roads)), rng.random()
            road = {"road": roads[edge], "km": np.ceil(weights[edge] * rng.uniform(0.5, 2))}
            try:
                if kind < 0.6:
                    session.run(REWEIGH, road).consume()
                elif kind < 0.8:
                    one, other = rng.choice(len(legs), 2, replace=False)
                    session.run(SHIFT, one=legs[one], other=legs[other]).consume()
                elif kind < 0.9:
                    roads[edge] = session.run(RELAY, road).single()[0]
                elif len(bypasses) < 100:
                    bypasses.append(session.run(SPLIT, road).single()[0])
                else:
                    session.run(REMOVE, node=bypasses.pop(0)).consume()
                commits += 1
            except TransientError:
                continue
    return commits


def live_heap(asker):
    """The bytes in use after a full collection."""
    attribute = "CALL dbms.queryJmx($bean) YIELD attributes RETURN attributes[$name].value"
    pid = asker.run(attribute, bean="java.lang:type=Runtime", name="Name")[0][0].partition("@")[0]
    subprocess.run([find_java(17).with_name("jcmd"), pid, "GC.run"], check=True, capture_output=True)
    return asker.run(attribute, bean="java.lang:type=Memory", name="HeapMemoryUsage")[0][0]["properties"][
        "used"
    ]


def soak_rows(asker, questions):
    stored = asker.stored
    legs, stops = zip(*asker.run(CHAIN, first=stored.nodes[0], legs=LEGS), strict=True)
    asker.run(CREATE)
    for turn in range(WARM_UP):
        asker.distance(questions[turn % len(questions)])
    edges = np.setdiff1d(
        np.arange(stored.network.edge_count), [edge for one in questions for edge in one.failed]
    )
    uri = "bolt://" + asker.run("SHOW DATABASES YIELD address RETURN address")[0][0]
    seconds, heaps, refused, torn = [], [], 0, 0
    start = time.time()
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        writers = [
            pool.submit(
                write,
                uri,
                [stored.relationships[edge] for edge in edges[seed::2]],
                stored.network.weights[edges[seed::2]],
                legs,
                start + SECONDS,
                seed,
            )
            for seed in range(2)
        ]
        for question in itertools.takewhile(
            lambda _: time.time() < start + SECONDS, itertools.cycle(questions)
        ):
            if time.time() > start + SECONDS * (len(heaps) + 1) / (HEAP_SAMPLES + 1):
                heaps.append(live_heap(asker))
            try:
                seconds.append(timed(asker.distance, question)[1])
                length = asker.run(
                    DISTANCE, name="roads", source=stored.nodes[0], target=stops[-1], config={}
                )
                torn += length[0][0] != LEGS * 1e6
            except ClientError:
                refused += 1
        commits = sum(writer.result() for writer in writers)
    check_final_state(asker, questions)

    timing, (index,) = Timing.of(seconds), status(asker)["liveIndexes"]
    yield (f"{SECONDS:g} s: {commits:,} commits, {2 * len(seconds):,} lookups, {index['folds']} folds",)
    yield "Refusals", "", "", *at_most(refused, 0, "")
    yield "Torn answers", "", "", *at_most(torn, 0, "")
    yield (
        "A lookup, and its 99th percentile",
        milliseconds(timing.median),
        "",
        *at_most(timing.p99 * 1e3, 50, " ms"),
    )
    # A fold holds a second copy for a while, so each third of the run counts by its least sample.
    _, middle, last = (min(third) for third in np.array_split(heaps, 3))
    sizes = (f"{size / 2**20:,.0f} MiB" for size in (last, middle))
    yield "The heap in the last third, beside the middle one", *sizes, *at_most(last / middle, 1.25)


def check_final_state(asker, questions):
    """Against SciPy, on the graph as the database now has it."""
    stored = asker.stored
    query = """MATCH (a)-[r:ROAD]->(b)
               RETURN collect(elementId(a)), collect(elementId(b)), collect(r.km), collect(elementId(r))"""
    ((tails, heads, weights, ids),) = asker.run(query)
    nodes = {node: at for at, node in enumerate(dict.fromkeys([*stored.nodes, *tails, *heads]))}
    edges = {road: at for at, road in enumerate(ids)}
    ends = (np.array([nodes[node] for node in column]) for column in (tails, heads))
    network = Network(len(nodes), *ends, np.array(weights, float))
    for question in questions[:10]:
        failed = [edges[stored.relationships[edge]] for edge in question.failed]
        replace(question, truth=network.distance(question.source, question.target, failed)).check(
            asker.distance(question)
        )
