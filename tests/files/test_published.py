"""Published networks, read with no options, against networkx over a plain reading of the same files."""

import csv
import gzip
import math
import random
import re
from typing import NamedTuple

import networkx as nx
import pytest

import byway
from tests.support.networks import DATA

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("error::UserWarning", "ignore:.*'length' is blank for 39 links"),
]

DEFAULT_WEIGHT = 50


class Link(NamedTuple):
    source: int
    target: int
    weight: float
    one_way: bool
    id: int | None = None


def tntp(text):
    rows = re.findall(r"^\s*(\d+)\s+(\d+)\s+\S+\s+\S+\s+(\S+)", text, re.MULTILINE)
    zones = range(int(re.search(r"THRU NODE> (\d+)", text)[1]))
    return [Link(int(u), int(v), float(time), True) for u, v, time in rows], zones


def gmns(text):
    links = []
    for row in csv.DictReader(text.splitlines()):
        ends = int(row.get("from_node_id") or row["from_node_"]), int(row["to_node_id"])
        weight = float(row["length"] or DEFAULT_WEIGHT)
        links.append(Link(*ends, weight, row["directed"] in ("1", "TRUE"), int(row["link_id"])))
    return links, ()


def zoo(text):
    ends = re.findall(r'source[ ="]+(\d+)"?\s+target[ ="]+(\d+)', text)
    return [Link(int(u), int(v), 1, False) for u, v in ends], ()


NETWORKS = [
    ("traffic-chicago-sketch/net.tntp.gz", "node.tntp.gz", tntp, 933, 2950),
    ("traffic-berlin-center/net.tntp.gz", "node.tntp.gz", tntp, 12_981, 28_376),
    ("traffic-chicago-regional/net.tntp.gz", "node.tntp.gz", tntp, 12_982, 39_018),
    ("gmns-intersection/link.csv", "node.csv", gmns, 39, 60),
    ("gmns-cambridge/link.csv.gz", "node.csv.gz", gmns, 1693, 2963),
    ("zoo/Geant2012.gml", None, zoo, 40, 61),
    ("zoo/Cogentco.gml", None, zoo, 197, 245),
    ("zoo/Cogentco.graphml", None, zoo, 197, 245),
]


@pytest.mark.parametrize(
    ("name", "nodes", "parse", "node_count", "link_count"), NETWORKS, ids=[n[0] for n in NETWORKS]
)
def test_distances_under_failures(name, nodes, parse, node_count, link_count):
    if not (path := DATA / name).exists():
        pytest.skip(f"{name} is absent: set BYWAY_DATA to the folder of real graphs")
    graph = byway.Graph.from_file(path)
    placed = byway.Graph.from_file(path, nodes=path.parent / nodes) if nodes else graph
    assert (placed.node_count, graph.edge_count) == (node_count, link_count)
    assert placed._network.coordinates is not None

    content = gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()
    links, zones = parse(content.decode("utf-8-sig"))
    reference = nx.MultiDiGraph()
    for link in links:
        reference.add_edge(link.source, link.target, link=link)
        if not link.one_way:
            reference.add_edge(link.target, link.source, link=link)

    def shortest(source, target, failed):
        def weight(tail, _, parallel):
            weights = [edge["link"].weight for edge in parallel.values() if edge["link"] not in failed]
            return min(weights, default=None) if tail == source or tail not in zones else None

        try:
            return nx.bidirectional_dijkstra(reference, source, target, weight)
        except nx.NetworkXNoPath:
            return math.inf, []

    index, rng, detours = byway.build(graph, default_weight=DEFAULT_WEIGHT), random.Random(0), 0
    ends = [node for node in reference if node in zones] or list(reference)
    for _ in range(6 if link_count > 10_000 else 30):
        source, target = rng.sample(ends, 2)
        before, route = shortest(source, target, ())
        hops = [route[at : at + 2] for at in rng.sample(range(len(route) - 1), 2)] if len(route) > 2 else []
        failed = {edge["link"] for u, v in hops for edge in reference[u][v].values()}
        after = shortest(source, target, failed)[0]
        detours += after > before
        assert index.distance(source, target).distance == pytest.approx(before)
        assert index.distance(source, target, failed_edges=hops).distance == pytest.approx(after)
        if parse is gmns:
            by_id = index.distance(source, target, failed_links=[link.id for link in failed])
            assert by_id.distance == pytest.approx(after)
    assert detours
