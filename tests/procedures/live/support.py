"""What the tests of live indexes share: a reference that reads the raw graph, and writers that keep a sum."""

import itertools
import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import networkx as nx
from neo4j.exceptions import TransientError

from tests.support.database import run

ROADS = {"nodeLabel": "Junction", "relationshipType": "ROAD", "key": "id", "weight": "km"}
A_TO_B = "MATCH (a:Junction {id: 'A'})-[r:ROAD]->(b:Junction {id: 'B'})"
ASK = """MATCH (a:Junction {id: 'A'}), (d:Junction {id: 'D'})
         CALL byway.distance('roads', a, d) YIELD distance RETURN distance"""


def declare(driver, name="roads", **options):
    (row,) = run(driver, "CALL byway.create($name, $options)", name=name, options=ROADS | options)
    return row


def status(driver, name=None):
    """The row of byway.status, or its entry for one live index, or None."""
    (row,) = run(driver, "CALL byway.status()")
    return row if name is None else next((one for one in row["liveIndexes"] if one["name"] == name), None)


def eventually(condition):
    """For what a background thread does. The suite's timeout ends a wait that would not."""
    while not (result := condition()):
        time.sleep(0.02)
    return result


def read_graph(transaction):
    """The user's nodes and relationships, as this transaction sees them."""
    query = """RETURN COLLECT { MATCH (n) WHERE NOT n:BywayIndex AND NOT n:BywayMigration RETURN n },
                      COLLECT { MATCH ()-[r]->() RETURN r }"""
    return transaction.run(query).single().values()


class Reference:
    """A projection of what `read_graph` found, worked out from the manual's rules."""

    def __init__(self, graph, options):
        self.options = options
        labels, types = (_listed(options.get(name)) for name in ("nodeLabel", "relationshipType"))
        self.nodes = {node.element_id: node for node in graph[0] if not labels or node.labels & set(labels)}
        self.links = [
            link
            for link in graph[1]
            if (not types or link.type in types) and all(end.element_id in self.nodes for end in link.nodes)
        ]
        self.mirrors = self._mirrors() if options.get("pairMirrors") else {}

    def distances(self, failed=()):
        """By pair of element ids, for the pairs that are connected."""
        down = {link.element_id for link in failed}
        ids = {link.get(self.options.get("linkId")) for link in failed} - {None}
        down |= {link.element_id for link in self.links if link.get(self.options.get("linkId")) in ids}
        down |= {self.mirrors[one].element_id for one in down if one in self.mirrors}
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.nodes)
        for link in self.links:
            if link.element_id not in down and not self._is_excluded(link):
                graph.add_weighted_edges_from(self._ways(link))
        terminals = {
            one for one, node in self.nodes.items() if node.get(self.options.get("terminals")) is True
        }
        found = {}
        for source in self.nodes:
            closed = [edge for one in terminals - {source} for edge in graph.out_edges(one, keys=True)]
            lengths = nx.single_source_dijkstra_path_length(
                nx.restricted_view(graph, (), closed) if closed else graph, source
            )
            found |= {(source, target): length for target, length in lengths.items()}
        return found

    def _is_excluded(self, link):
        both = [link, self.mirrors.get(link.element_id, link)]
        return any(
            one.get(name) == value for name, value in self.options.get("exclude", {}).items() for one in both
        )

    def _weight(self, link):
        return (
            link.get(self.options["weight"], self.options.get("defaultWeight"))
            if "weight" in self.options
            else 1
        )

    def _ways(self, link):
        start, end = (node.element_id for node in link.nodes)
        weight = self._weight(link)
        back = link.get(self.options.get("reverseWeight"), weight)
        if link.element_id in self.mirrors or self.options.get("directed"):
            return [(start, end, weight)]
        ways = {True: [0], -1: [1]}.get(link.get(self.options.get("oneWay")), [0, 1])
        return [[(start, end, weight), (end, start, back)][way] for way in ways]

    def _mirrors(self):
        """The histories give every link an id of its own, which breaks ties."""
        between = defaultdict(list)
        for link in sorted(
            self.links, key=lambda one: (self._weight(one), one.get("closed") is True, one["uid"])
        ):
            between[tuple(node.element_id for node in link.nodes)].append(link)
        return {
            one.element_id: other
            for (start, end), links in between.items()
            if start != end
            for one, other in zip(links, between.get((end, start), []), strict=False)
        }


def _listed(names):
    return [names] if isinstance(names, str) else names


class Chain:
    """(:Stop)-[:LEG {km}]->(:Stop) in a row. Each write keeps the total, so any other answer is torn."""

    OPTIONS = {"nodeLabel": "Stop", "relationshipType": "LEG", "key": None}  # noqa: RUF012
    _LEG = (
        "MATCH (a:Stop {at: $a}) SET a.lock = true REMOVE a.lock WITH a MATCH (a)-[r:LEG]->(b) WHERE a <> b"
    )
    _WRITES = (
        # Each pair of legs is locked in the order of the draw, so two writers may deadlock and retry.
        f"""{_LEG} MATCH (c:Stop {{at: $c}}) SET c.lock = true REMOVE c.lock WITH r, c MATCH (c)-[s:LEG]->(d)
            WHERE c <> d AND r.km >= 1 SET r.km = r.km - 1 SET s.km = s.km + 1""",
        f"{_LEG} CREATE (a)-[:LEG {{km: r.km / 2}}]->(:Stop)-[:LEG {{km: r.km - r.km / 2}}]->(b) DELETE r",
        f"""{_LEG} AND b.at IS NULL MATCH (b)-[s:LEG]->(c) CREATE (a)-[:LEG {{km: r.km + s.km}}]->(c)
            DETACH DELETE b""",
    )

    def __init__(self, driver, length):
        self.driver, self.length, self.total = driver, length, 100 * length
        run(driver, "CREATE INDEX stop_at IF NOT EXISTS FOR (s:Stop) ON (s.at)")
        run(driver, "CALL db.awaitIndexes()")
        run(
            driver,
            """UNWIND range(0, $length) AS at CREATE (s:Stop {at: at}) WITH collect(s) AS stops
               UNWIND range(1, $length) AS at WITH stops[at - 1] AS a, stops[at] AS b
               CREATE (a)-[:LEG {km: 100}]->(b)""",
            length=length,
        )

    def ask(self, call, result, name="chain"):
        query = f"""MATCH (a:Stop {{at: 0}}), (m:Stop {{at: $length / 2}}), (z:Stop {{at: $length}})
                    CALL byway.{call} RETURN {result}"""
        with self.driver.session() as session:
            return session.run(query, length=self.length, name=name).single()[0]

    def distance(self, name="chain"):
        return self.ask("distance($name, a, z) YIELD distance", "distance", name)

    @contextmanager
    def written_to(self, writers=2):
        """Yields a function that tells how many transactions have been committed."""
        stop, commits = Event(), []

        def write(seed):
            rng = random.Random(seed)
            for query in itertools.takewhile(lambda _: not stop.is_set(), itertools.cycle(self._WRITES)):
                few = rng.choice([3, self.length])
                a, c = (at * (self.length // few) for at in rng.sample(range(few), 2))
                try:
                    run(self.driver, query, a=a, c=c)
                    commits.append(seed)
                except TransientError as error:  # A driver may have its retries switched off.
                    if not error.code.endswith("DeadlockDetected"):
                        raise

        def count():
            for job in jobs:
                if job.done():
                    job.result()
            return len(commits)

        with ThreadPoolExecutor(writers) as pool:
            jobs = [pool.submit(write, seed) for seed in range(writers)]
            try:
                yield count
            finally:
                stop.set()
        count()
