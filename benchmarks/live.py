"""The live index on road-ny: its build, a write and the next lookup, and writers that never rest.

`python -m benchmarks.live [PART ...]` runs some of the parts `writes`, `soak` and `large`.
BYWAY_LIVE_SECONDS sets the length of the soak.
"""

import sys
import time
from dataclasses import replace

import numpy as np

from benchmarks.live_soak import soak_rows
from benchmarks.live_support import CREATE, Asker, await_rest, status
from benchmarks.roads import road_like
from benchmarks.server import serving
from benchmarks.support import at_most, milliseconds, print_table, questions_on_route, timed
from tests.support.networks import real
from tests.support.reference import Network

QUESTIONS = 60
FAILURES = 8
WARM_UP = 6_000
WRITES = 240  # of each kind
CHECK_EVERY = 8
COMMITS = 1_000  # in each of four turns

ROAD = "MATCH ()-[r]->() WHERE elementId(r) = $road"
REWEIGH = f"{ROAD} SET r.km = $km"
UNRELATED = f"{ROAD} SET r.note = $km"
DELETE = f"{ROAD} DELETE r"
LINK = """MATCH (a) WHERE elementId(a) = $tail MATCH (b) WHERE elementId(b) = $head
          CREATE (a)-[:ROAD {km: $km}]->(b)"""


def create_row(asker, question, title, target):
    _, seconds = timed(lambda: (asker.run(CREATE), question.check(asker.distance(question))))
    return title, milliseconds(seconds), "", *at_most(seconds, target, " s")


def rest_rows(asker, db, questions):
    asker.stored.sync(db, "snapshot")
    seconds = {"snapshot": [], "roads": []}
    for turn in range(WARM_UP // len(questions) + 20):
        name = list(seconds)[turn % 2]
        for question in questions:
            distance, elapsed = timed(asker.distance, question, name)
            question.check(distance)
            seconds[name] += [elapsed] * (turn >= WARM_UP // len(questions))
    db.drop("snapshot")
    snapshot, live = map(np.median, seconds.values())
    yield (
        "A lookup at rest, beside a snapshot's",
        *map(milliseconds, (live, snapshot)),
        *at_most(live / snapshot, 1.1),
    )


def commit_rows(asker, rng):
    """A commit's time varies by more than a listener takes, so the listener's own clock is shown too."""
    stored, seconds, listener = asker.stored, {False: [], True: []}, []

    def commit(edge, factor):
        km = stored.network.weights[edge] * factor
        return timed(lambda: asker.run(REWEIGH, road=stored.relationships[edge], km=km))[1]

    for indexed in (True, False, True, False, True):
        asker.run(CREATE if indexed else "CALL byway.drop('roads')")
        before = status(asker)["listenerNanos"]
        edges = rng.integers(stored.network.edge_count, size=COMMITS // 2)
        seconds[indexed] += [commit(edge, factor) for factor in (2, 1) for edge in edges]
        listener += [(status(asker)["listenerNanos"] - before) / 1e9 / COMMITS] * indexed
    without, with_index = np.median(seconds[False]), np.median(seconds[True][COMMITS:])
    for title, cost, added in (
        ("A commit of one relationship, beside one with no index", with_index, with_index - without),
        ("The listener's time in that commit", np.mean(listener[1:]), np.mean(listener[1:])),
    ):
        yield title, milliseconds(cost), milliseconds(without), *at_most(100 * added / without, 10, "%")


class Edits:
    """Writes on the routes that are asked about next, and the network that they leave."""

    def __init__(self, asker, questions, rng):
        self.asker, self.rng = asker, rng
        self.network = asker.stored.network
        self.weights, self.added, self.deleted = self.network.weights.copy(), [], []
        self.spared = {edge for question in questions for edge in question.failed}
        self.routes = {id(one): self.network.route(one.source, one.target, one.failed) for one in questions}

    def unrelated(self, question):
        return UNRELATED, {"road": self._road(self._edge(question)), "km": self.rng.random()}

    def reweigh(self, question):
        edge = self._edge(question)
        self.weights[edge] = np.ceil(self.weights[edge] * self.rng.choice([0.5, 2]))
        return REWEIGH, {"road": self._road(edge), "km": self.weights[edge]}

    def delete(self, question):
        self.deleted.append(edge := self._edge(question))
        self.spared.add(edge)
        return DELETE, {"road": self._road(edge)}

    def link(self, question):
        """A short cut past a few junctions."""
        route = self.routes[id(question)]
        start = self.rng.integers(max(1, len(route) - 5))
        stretch = route[start : start + 5]
        tail, head = self.network.sources[stretch[0]], self.network.targets[stretch[-1]]
        self.added.append((tail, head, km := np.ceil(self.weights[stretch].sum() / 2)))
        return LINK, {"tail": self.asker.stored.nodes[tail], "head": self.asker.stored.nodes[head], "km": km}

    def state(self):
        return self.weights.copy(), list(self.added), list(self.deleted)

    def truth(self, state, question):
        weights, added, deleted = state
        more = np.array(added).reshape(-1, 3).T
        ends = (
            np.r_[old, new.astype(int)]
            for old, new in zip((self.network.sources, self.network.targets), more, strict=False)
        )
        network = Network(self.network.node_count, *ends, np.r_[weights, more[2]])
        return replace(
            question, truth=network.distance(question.source, question.target, [*question.failed, *deleted])
        )

    def _edge(self, question):
        free = [edge for edge in self.routes[id(question)] if edge not in self.spared]
        return free[self.rng.integers(len(free))]

    def _road(self, edge):
        return self.asker.stored.relationships[edge]


def write_rows(asker, questions, rng):
    """The writes of a kind follow each other without a pause, so their changes pile up."""
    questions = [one for one in questions if one.truth < np.inf]
    edits, checks, floors, rows = Edits(asker, questions, rng), [], [], []
    questions = [one for one in questions if len(edits.routes[id(one)]) > 100]

    def median(edit):
        await_rest(asker)
        seconds = []
        for turn in range(WRITES):
            question = questions[turn % len(questions)]
            statement, parameters = edit(question)
            start = time.perf_counter()
            asker.run(statement, **parameters)
            distance = asker.distance(question)
            seconds.append(time.perf_counter() - start)
            if turn % CHECK_EVERY == 0 and edit != edits.unrelated:
                checks.append((edits.state(), question, distance))
        return np.median(seconds)

    for title, edit in {
        "new weight": edits.reweigh,
        "deleted link": edits.delete,
        "new link": edits.link,
    }.items():
        floors.append(median(edits.unrelated))
        rows.append((f"A {title} and a lookup, beside an unrelated write and a lookup", median(edit)))
    floor = np.median(floors)
    for title, seconds in rows:
        yield title, milliseconds(seconds), milliseconds(floor), *at_most(seconds / floor, 2)

    await_rest(asker)
    _, writing = timed(asker.run, "MATCH ()-[r:ROAD]->() SET r.km = 2 * r.km")
    distance, seconds = timed(asker.distance, questions[0])
    checks.append((edits.state(), questions[0], distance and distance / 2))
    title = "A lookup after every link is reweighed, beside that transaction"
    yield title, milliseconds(seconds), milliseconds(writing), *at_most(seconds, 3, " s")
    for state, question, distance in checks:
        edits.truth(state, question).check(distance)


def writes(network):
    questions, rng = questions_on_route(network, QUESTIONS, FAILURES), np.random.default_rng(0)
    with serving(network) as (db, stored), Asker(stored) as asker:
        yield create_row(asker, questions[0], "create, to the first answer", 3)
        asker.run("CALL byway.drop('roads')")
        yield create_row(asker, questions[0], "The same, once Java has compiled that code", 3)
        yield from rest_rows(asker, db, questions)
        yield from commit_rows(asker, rng)
        yield from write_rows(asker, questions, rng)


def soak(network):
    with serving(network) as (_, stored), Asker(stored) as asker:
        yield from soak_rows(asker, questions_on_route(network, QUESTIONS, FAILURES))


def large(network):
    network = road_like(10 * network.node_count)
    (question,) = questions_on_route(network, 1, FAILURES)
    with serving(network, heap="8g") as (_, stored), Asker(stored) as asker:
        yield create_row(asker, question, f"create, to the first answer, on {network.node_count:,} nodes", 40)


PARTS = {"writes": writes, "soak": soak, "large": large}


def main(names):
    if unknown := set(names) - PARTS.keys():
        sys.exit(f"There is no part {min(unknown)!r}. Choose from: {', '.join(PARTS)}.")
    for name in names or PARTS:
        header = (f"The live index on road-ny: {name}", "Median", "Beside", "Measured", "Target")
        print_table(header, PARTS[name](real("road-ny")))


if __name__ == "__main__":
    main(sys.argv[1:])
