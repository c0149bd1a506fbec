"""Lookups in Cypher over Bolt on road-ny, beside Neo4j's own Dijkstra and the bare round trip."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from neo4j.exceptions import Neo4jError

from benchmarks.server import serving
from benchmarks.support import Timing, at_least, at_most, milliseconds, print_table, questions_on_route, timed
from tests.support.networks import real
from tests.support.reference import TOLERANCE

QUESTIONS = 100
FAILURES = 8
ROUNDS = 10  # Dijkstra meets each question once, and the others this often.
WARM_UP = 30_000  # A server's hot paths are compiled after some thousands of calls.
SIDE = 100

FIND = """MATCH (a) WHERE elementId(a) = $source MATCH (b) WHERE elementId(b) = $target
          UNWIND $failed AS id MATCH ()-[r]->() WHERE elementId(r) = id WITH a, b, collect(r) AS failed"""
BARE = f"{FIND} RETURN size(failed)"
BYWAY = f"""{FIND} CALL byway.distance('roads', a, b, {{failedRelationships: failed}})
            YIELD distance RETURN distance"""
DIJKSTRA = f"{FIND} CALL peer.dijkstra(a, b, failed) YIELD distance RETURN distance"
MATRIX = """CALL byway.matrix('roads', $sources, $targets, $config) YIELD distance
            RETURN collect(coalesce(distance, -1))"""
REACH = "CALL byway.reach('roads', [$source], $config) YIELD distance RETURN count(*), max(distance)"
ENDLESS = {
    "reach": "UNWIND $nodes AS n CALL byway.reach('roads', [n]) YIELD distance",
    "affected": "UNWIND $nodes AS n CALL byway.affected('roads', [n], {failedNodes: [n]}) YIELD after",
}
RUNNING = """SHOW TRANSACTIONS YIELD transactionId, currentQuery
             WHERE currentQuery ENDS WITH 'cancelMe' RETURN transactionId"""


def lookup_rows(session, stored, questions):
    def ask(statement, question):
        parameters = {
            "source": stored.nodes[question.source],
            "target": stored.nodes[question.target],
            "failed": [stored.relationships[edge] for edge in question.failed],
        }
        value, elapsed = timed(lambda: session.run(statement, parameters).single()[0])
        if statement != BARE:
            question.check(value)
        return elapsed

    for turn in range(WARM_UP):
        ask((BARE, BYWAY)[turn // len(questions) % 2], questions[turn % len(questions)])
    for question in questions[:5]:
        ask(DIJKSTRA, question)
    seconds = {BARE: [], BYWAY: [], DIJKSTRA: []}
    for turn in range(ROUNDS):
        for statement in (BARE, BYWAY):
            seconds[statement] += [ask(statement, question) for question in questions]
        seconds[DIJKSTRA] += [ask(DIJKSTRA, question) for question in questions[turn::ROUNDS]]
    bare, byway, dijkstra = map(Timing.of, seconds.values())
    yield "byway.distance", *cells(byway)
    yield "without the CALL; byway takes", *cells(bare), *at_most(byway.median / bare.median, 1.5)
    yield "GraphAlgoFactory.dijkstra takes", *cells(dijkstra), *at_least(dijkstra.median / byway.median, 150)


def matrix_row(session, stored, questions):
    """The whole round trip, which bounds the server's share from above."""
    rng, seconds = np.random.default_rng(0), []
    for question in questions[:3]:
        sources, targets = rng.integers(stored.network.node_count, size=(2, SIDE))
        sources[0], targets[0] = question.source, question.target
        truth = stored.network.distances(sources, question.failed)[:, targets].ravel()
        parameters = {
            "sources": [stored.nodes[node] for node in sources],
            "targets": [stored.nodes[node] for node in targets],
            "config": stored.config(question.failed),
        }
        for turn in range(40):
            distances, elapsed = timed(lambda given: session.run(MATRIX, given).single()[0], parameters)
            np.testing.assert_allclose(distances, np.where(np.isinf(truth), -1, truth), rtol=TOLERANCE)
            if turn >= 10:
                seconds.append(elapsed)
    timing = Timing.of(seconds)
    return f"byway.matrix, {SIDE} x {SIDE}", *cells(timing), *at_most(timing.median * 1e3, 100, " ms")


def reach_row(session, stored, questions):
    seconds = []
    for question in questions[:3]:
        truth = stored.network.distances([question.source], question.failed)[0]
        truth = truth[np.isfinite(truth)]
        parameters = {"source": stored.nodes[question.source], "config": stored.config(question.failed)}
        for turn in range(5):
            row, elapsed = timed(lambda given: session.run(REACH, given).single(), parameters)
            np.testing.assert_allclose(list(row), [len(truth), truth.max()], rtol=TOLERANCE)
            seconds += [elapsed] * (turn >= 2)
    return "byway.reach, every row", *cells(Timing.of(seconds))


def cancel_rows(session, stored):
    """From sending TERMINATE TRANSACTION until the caller has its error."""

    def until_cancelled(query):
        with stored.driver.session(database="neo4j") as other:
            try:
                other.run(f"{query} RETURN count(*) AS cancelMe", nodes=stored.nodes[:5000]).consume()
            except Neo4jError as error:
                if "terminated" in str(error).lower():
                    return time.perf_counter()
                raise
        raise AssertionError("The query ended before it was cancelled.")

    with ThreadPoolExecutor(1) as pool:
        for name, query in ENDLESS.items():
            seconds = []
            for delay in (0.1, 0.23, 0.37):
                call = pool.submit(until_cancelled, query)
                while not (found := session.run(RUNNING).value()) and not call.done():
                    time.sleep(0.01)
                time.sleep(delay)
                start = time.perf_counter()
                session.run("TERMINATE TRANSACTION $ids", ids=found).consume()
                seconds.append(call.result() - start)
            yield f"cancelling byway.{name}", *cells(Timing.of(seconds)), *at_most(max(seconds), 1, " s")


def client_row(session, index, questions):
    """By keys, which the server finds with an index of its own."""
    session.run("CREATE INDEX FOR (n:Junction) ON (n.id)").consume()
    session.run("CALL db.awaitIndexes()").consume()
    seconds = []
    for question in questions * ROUNDS:
        answer, elapsed = timed(index.distance, question.source, question.target, question.failed_edges)
        question.check(answer.distance)
        seconds.append(elapsed)
    return "DatabaseIndex.distance", *cells(Timing.of(seconds[len(seconds) // 2 :]))


def cells(timing):
    return milliseconds(timing.median), milliseconds(timing.p99)


def main():
    network = real("road-ny")
    questions = questions_on_route(network, QUESTIONS, FAILURES)
    with serving(network) as (db, stored), stored.driver.session(database="neo4j") as session:
        index = stored.sync(db)
        rows = [*lookup_rows(session, stored, questions), matrix_row(session, stored, questions)]
        rows += [reach_row(session, stored, questions), *cancel_rows(session, stored)]
        rows.append(client_row(session, index, questions))
    print_table((f"road-ny in Cypher, {FAILURES} failures", "Median", "99th", "Measured", "Target"), rows)


if __name__ == "__main__":
    main()
