"""Lookups in Cypher over Bolt on road-ny, beside Neo4j's own Dijkstra and the bare round trip."""

import numpy as np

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
    yield "without the CALL; byway takes", *cells(bare), *at_most(byway.median / bare.median, 2)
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


def cells(timing):
    return milliseconds(timing.median), milliseconds(timing.p99)


def main():
    network = real("road-ny")
    questions = questions_on_route(network, QUESTIONS, FAILURES)
    with serving(network) as (db, stored), stored.driver.session(database="neo4j") as session:
        stored.sync(db)
        rows = [*lookup_rows(session, stored, questions), matrix_row(session, stored, questions)]
    print_table((f"road-ny in Cypher, {FAILURES} failures", "Median", "99th", "Measured", "Target"), rows)


if __name__ == "__main__":
    main()
