"""Writes the vectors of the exact method with terminals, added edges, limits, reach and tied routes.

The cases under "changes" are asked of the method itself, so an undirected edge has its lesser end first and
`nearest` counts the sources. Every sum of their weights is exact.
"""

import json
import math

import numpy as np

import byway
from tests.methods.exact.cases import Changed, edges_of
from tests.support.networks import multigraph
from tests.support.vectors import VECTORS

TIES = (0, 1, 1, 2, 2.5, 7)


def finite(value):
    return float(value) if value < math.inf else None


def rows(columns):
    return list(zip(*(column.tolist() for column in columns[:3]), strict=True))


def failed(changed):
    return {"failed_edges": rows(changed.failures), "failed_nodes": changed.failures.nodes.tolist()}


def pairs(changed, rng, count):
    return [rng.permutation(changed.live)[:2].tolist() for _ in range(count)]


def route_cases(index, changed, rng):
    """The distance is SciPy's. Which of the tied routes it is, is the method's choice."""
    truth, failures = changed.truth(), failed(changed)
    for source, target in pairs(changed, rng, 6):
        route, distance = index.route(source, target, **failures), finite(truth[source, target])
        assert finite(route.distance) == distance
        answers = {"lower_bound": distance, "distance": distance, "route": route.nodes or None}
        yield {"source": source, "target": target, **failures, **answers}


def changes_case(changed, rng):
    """Every answer is SciPy's."""
    truth, distances, reach = changed.truth(), [], []
    for (source, target), limit in zip(pairs(changed, rng, 9), (math.inf, 3, 5) * 3, strict=True):
        distance = truth[source, target] if truth[source, target] <= limit else math.inf
        distances.append(
            {"source": source, "target": target, "limit": finite(limit), "distance": finite(distance)}
        )
    for count, limit, towards in ((1, math.inf, False), (3, 2.5, True), (5, math.inf, True), (4, 1, False)):
        sources = rng.permutation(changed.live)[:count]
        table = (truth.T if towards else truth)[sources]
        nodes = np.flatnonzero((table.min(axis=0) <= limit) & (table.min(axis=0) < math.inf))
        question = {"sources": sources.tolist(), "limit": finite(limit), "towards": towards}
        answers = {
            "distances": table.min(axis=0)[nodes].tolist(),
            "nearest": table.argmin(axis=0)[nodes].tolist(),
        }
        reach.append({**question, "nodes": nodes.tolist(), **answers})
    return {**failed(changed), "added_edges": rows(changed.additions), "distances": distances, "reach": reach}


def write(name, engine, network, terminals):
    rng, edges = np.random.default_rng(5), edges_of(network, terminals)
    graph = byway.Graph.from_edges(
        network.sources,
        network.targets,
        network.weights,
        network.directed,
        nodes=range(network.node_count),
        terminals=terminals,
    )
    index = byway.build(graph, engine=engine)
    vector = {
        "routes": True,
        "distances": [
            case for _ in range(8) for case in route_cases(index, Changed.random(edges, rng, TIES, 0), rng)
        ],
        "changes": [
            changes_case(Changed.random(edges, rng, TIES, count), rng) for count in (0, 0, 1, 2, 6, 100)
        ],
        "keeps": [],
        "describe": [],
    }
    index.save(VECTORS / f"{name}.byway")
    (VECTORS / f"{name}.json").write_text(json.dumps(vector, separators=(",", ":")) + "\n")


def main():
    networks = {
        "unweighted": (multigraph(70, 190, seed=1, weights=None), [3, 40, 41]),
        "undirected": (multigraph(70, 190, seed=2, weights=TIES), list(range(0, 70, 6))),
        "directed": (multigraph(60, 260, seed=3, directed=True, weights=TIES), list(range(0, 60, 7))),
    }
    for engine in ("hierarchy", "search"):
        for kind, (network, terminals) in networks.items():
            write(f"exact2-{engine}-{kind}", engine, network, terminals)


if __name__ == "__main__":
    main()
