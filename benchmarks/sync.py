"""What an index costs a database: the sync, the server's heap, and other people's writes."""

import byway
from benchmarks.roads import ROAD_NY_NODES, road_like
from benchmarks.server import serving
from benchmarks.support import at_most, print_table, questions_on_route, timed
from tests.support.database import run
from tests.support.networks import grid, real

# Writes that leave the projection alone, and how many transactions of each are measured.
WRITES = {
    "one new node": ("CREATE (:Reading {value: $turn})", 3000),
    "one property of an indexed node": ("MATCH (n) WHERE elementId(n) = $node SET n.load = rand()", 3000),
    "1,000 nodes and relationships": (
        """MATCH (n) WHERE elementId(n) = $node UNWIND range(1, 1000) AS value
           CREATE (n)-[:MEASURED {km: value}]->(:Reading {value: value})""",
        60,
    ),
}


def status(stored):
    return run(stored.driver, "CALL byway.status()")[0]


def check(stored, questions):
    for question in questions:
        question.check(stored.distance(question.source, question.target, question.failed).distance)


def sync_rows(name, db, stored, questions, seconds_allowed=None, megabytes_allowed=None):
    def cells(value, allowed, unit):
        return (f"{value:,.2f}{unit}",) if allowed is None else at_most(value, allowed, unit)

    yield f"{name}: first sync", *cells(timed(stored.sync, db)[1], seconds_allowed, " s")
    before = run(stored.driver, "RETURN peer.liveHeap()")[0][0]
    yield f"{name}: first lookup, which loads the index", f"{timed(check, stored, questions[:1])[1]:.2f} s"
    check(stored, questions)
    grown = run(stored.driver, "RETURN peer.liveHeap()")[0][0] - before
    yield f"{name}: heap that it holds", *cells(grown / 1e6, megabytes_allowed, " MB")
    yield f"{name}: sync of an unchanged graph", f"{timed(db.sync, 'roads')[1]:.2f} s"


def write_rows(stored, questions):
    with stored.driver.session(database="neo4j") as session:

        def write(statement, count):
            for turn in range(count):
                session.run(statement, turn=turn, node=stored.nodes[turn]).consume()

        for name, (statement, count) in WRITES.items():
            write(statement, count)  # Warms up, and creates the labels and keys, which no listener sees.
            check(stored, questions)
            before = status(stored)
            _, seconds = timed(write, statement, count)
            check(stored, questions)
            after = status(stored)
            share = (after["listenerNanos"] - before["listenerNanos"]) / 1e9 / seconds
            yield f"road-ny: listener's share of writing {name}", *at_most(100 * share, 5, "%")
            assert after["listenerCommits"] - before["listenerCommits"] == count
            scans = after["scans"] - before["scans"]
            yield "  scans of the graph after those writes", scans, f"0 {'MISSED' if scans else 'met'}"


def reweighting_rows(db, stored, questions):
    heavier = "MATCH ()-[r]->() WHERE elementId(r) = $id SET r.km = r.km + 1"
    run(stored.driver, heavier, id=stored.relationships[questions[0].failed[0]])
    yield "road-ny: sync after a weight changed", f"{timed(db.sync, 'roads')[1]:.2f} s"
    check(stored, questions[:1])  # That relationship is failed, so its weight does not count.


def new_node_rows(db, stored, questions):
    """A property keeps its name, so a node that was written on has other properties afterwards."""

    def properties():
        return dict(run(stored.driver, "MATCH (n:Junction) RETURN collect([n.id, properties(n)])")[0][0])

    run(stored.driver, "MATCH (n:Junction {id: 0}) CREATE (n)-[:ROAD {km: 1.0}]->(:Junction {id: -1})")
    before = properties()
    yield "road-ny: sync after one new node", f"{timed(db.sync, 'roads')[1]:.2f} s"
    written = sum(found != before[key] for key, found in properties().items())
    yield "  nodes that it wrote on", written, f"5 at most {'met' if written <= 5 else 'MISSED'}"
    check(stored, questions[:1])


def all_rows():
    questions = questions_on_route(real("road-ny"), 20, 8)
    with serving(real("road-ny")) as (db, stored):
        yield from sync_rows("road-ny", db, stored, questions, 5, 150)
        yield from write_rows(stored, questions)
        yield from reweighting_rows(db, stored, questions)
        yield from new_node_rows(db, stored, questions)
    large = road_like(10 * ROAD_NY_NODES)
    with serving(large) as (db, stored):
        yield from sync_rows("ten times road-ny", db, stored, questions_on_route(large, 5, 8))


def main():
    byway.build(grid(30, 30).graph(), engine="hierarchy")  # Compiles or loads the kernels.
    print_table(("In a server with a 2 GB heap", "Measured", "Target"), all_rows())


if __name__ == "__main__":
    main()
