"""Sizes, probes and build times of the spanner and adjacency methods: `python -m benchmarks.backbones`."""

from functools import partial

import networkx as nx
import numpy as np

import byway
from benchmarks.support import at_most, print_table, timed
from tests.methods.backbones.definitions import listed, subgraph
from tests.support.networks import gnp, real
from tests.support.reference import Network

ALGORITHMS = ("disjoint-paths", "sampled", "presampled", "hashed")

# Options, the most edges to keep on G(4000, 0.5), and the percentage of entries to probe at most.
ORACLES = (
    ({"faults": 0}, 4400, 5),
    ({"faults": 2}, 13200, 15),
    *(({"stretch": stretch}, 999_750, 50) for stretch in (3, 5, 7)),
)


def undirected(name):
    return real(name, weighted=name != "brain-mouse", directed=False)


def spanner(name, **options):
    """The percentage of distinct pairs kept, and the seconds. Checks the stretch with the top hubs failed."""
    network = undirected(name)
    index, seconds = timed(partial(byway.build, network.graph(), "spanner", stretch=3, **options))
    backbone = subgraph(network, listed(network, index))
    hubs = np.argsort(-np.bincount(np.append(backbone.sources, backbone.targets)))[: index.faults]
    sources = range(0, network.node_count, network.node_count // 10)
    found, truth = (graph.distances(sources, failed_nodes=hubs) for graph in (backbone, network))
    assert (found <= 3 * truth * (1 + 1e-9)).all()
    return 100 * index.summary["kept_pairs"] / index.summary["pairs"], seconds


def spanner_targets():
    rows = []
    for name, faults, algorithm, share, limit in (
        ("wormnet", 2, ALGORITHMS[0], 12, 5),
        ("blogcatalog", 2, ALGORITHMS[0], 14, 5),
        ("openflights-km", 2, ALGORITHMS[0], 55, 5),
        *(("brain-mouse", 1, algorithm, 50, 60) for algorithm in ALGORITHMS[1:]),
    ):
        kept, seconds = spanner(name, faults=faults, algorithm=algorithm)
        rows.append((name, faults, algorithm, *at_most(kept, share, "%"), *at_most(seconds, limit, " s")))
    print_table(("Graph", "Node faults", "Algorithm", "Pairs kept", "Target", "Build", "Target"), rows)


def cell(share, seconds):
    return f"{share:.1f}% in {seconds:.2f} s"


def algorithms_compared():
    cases = (("brain-mouse", 1), ("brain-mouse", 2), ("wormnet", 1), ("wormnet", 2), ("openflights-km", 1))
    rows = [
        (name, faults, *(cell(*spanner(name, faults=faults, algorithm=a)) for a in ALGORITHMS))
        for name, faults in cases
    ]
    print_table(("Graph", "Node faults", *ALGORITHMS), rows)


def against_networkx():
    rows = []
    for name in ("brain-mouse", "wormnet", "blogcatalog", "openflights-km"):
        network = undirected(name)
        graph = nx.from_scipy_sparse_array(network.surviving()[0])
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        weight = None if network.weights is None else "weight"
        theirs, seconds = timed(partial(nx.spanner, graph, 3, weight, seed=0))
        rows.append((name, cell(*spanner(name, faults=0)), cell(100 * theirs.size() / graph.size(), seconds)))
    print_table(("Graph, 0 faults", "Byway", "networkx.spanner"), rows)


def check_detours(index, network, runs):
    """The recorded edges alone must give a detour to each dropped edge of ten nodes."""
    pairs = [(node, other) for node, run in enumerate(runs) for other in run["recorded"]]
    sources = range(0, network.node_count, network.node_count // 10)
    for source, hops in zip(sources, Network.of(pairs, len(runs)).distances(sources), strict=True):
        dropped = [v for v in network.targets[network.sources == source] if not index.keeps(source, v)]
        assert (hops[dropped] <= (index.stretch or len(runs))).all()


def kept_by(index, network):
    """How many edges an oracle keeps. For a spanner it is an estimate from 200,000 of them."""
    runs = [index.describe(node) for node in range(network.node_count)]
    check_detours(index, network, runs)
    if index.stretch is None:
        clusters = np.array([run["clusters"][0] for run in runs])
        inside = sum(int((clusters[run["recorded"]] == run["clusters"][0]).sum()) for run in runs)
        return inside + np.count_nonzero(clusters[network.sources] != clusters[network.targets])
    sample = network.triples(np.random.default_rng(0).integers(network.edge_count, size=200_000))
    return round(np.mean([index.keeps(*edge) for edge in sample]) * network.edge_count)


def label(options):
    return ", ".join(f"{name}={value}" for name, value in options.items())


def oracle_targets():
    network = gnp(4000, 0.5)
    graph, rows = network.graph(), []
    for options, most_edges, most_probed in ORACLES:
        index, seconds = timed(partial(byway.build, graph, "adjacency", **options))
        kept, probed = kept_by(index, network), 50 * index.probes / network.edge_count
        verdict = f"<= {most_edges:,} {'met' if kept <= most_edges else 'MISSED'}"
        rows.append(
            (label(options), f"{kept:,}", verdict, *at_most(probed, most_probed, "%"), f"{seconds:.2f} s")
        )
    print_table(("G(4000, 0.5)", "Edges kept", "Target", "Entries probed", "Target", "Build"), rows)


def probe_growth():
    graphs = [gnp(node_count, 0.5).graph() for node_count in (500, 1000, 2000, 4000)]
    edges, rows = [graph.edge_count for graph in graphs], []
    for options, _, _ in ORACLES:
        probes = [byway.build(graph, "adjacency", **options).probes for graph in graphs]
        exponent = np.polyfit(np.log(edges), np.log(probes), 1)[0]
        rows.append((label(options), *(f"{count:,}" for count in probes), *at_most(exponent, 0.95, "")))
    print_table(("Probes on G(n, 0.5)", *(f"{m:,} edges" for m in edges), "Power of edges", "Target"), rows)


def oracles_on_real_graphs():
    rows = []
    for name in ("brain-mouse", "wormnet", "blogcatalog"):
        network, cells = undirected(name), []
        for options, _, _ in ORACLES:
            index = byway.build(network.graph(), "adjacency", **options)
            kept, probed = 100 * kept_by(index, network), 50 * index.probes
            cells.append(f"{kept / network.edge_count:.0f}%, {probed / network.edge_count:.0f}%")
        rows.append((name, *cells))
    print_table(("Kept, probed", *(label(options) for options, _, _ in ORACLES)), rows)


def main():
    small = gnp(30, 0.9).graph()
    for algorithm in ALGORITHMS:  # Compiles the kernels.
        byway.build(small, "spanner", algorithm=algorithm)
    byway.build(small, "adjacency")
    spanner_targets()
    algorithms_compared()
    against_networkx()
    oracle_targets()
    probe_growth()
    oracles_on_real_graphs()


if __name__ == "__main__":
    main()
