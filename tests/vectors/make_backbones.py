"""Writes the vectors of the spanner and adjacency methods: `python -m tests.vectors.make_backbones`."""

import numpy as np

import byway
from tests.methods.backbones.definitions import listed, uneven
from tests.support.networks import multigraph
from tests.support.reference import Network
from tests.support.vectors import write_vector


def questions(network, index, count=50):
    """The ends of an edge, with two failures on the kept route or else on the true one."""
    rng = np.random.default_rng(0)
    dropped = np.flatnonzero(~listed(network, index)).tolist()
    for source, target, _ in network.triples(rng.integers(network.edge_count, size=count)):
        target = target if rng.random() < 0.6 else int(rng.integers(network.node_count))
        failed, nodes = [], []
        for _ in range(2):
            if route := network.route(source, target, failed + dropped * (rng.random() < 0.8), nodes):
                edge = int(rng.choice(route))
                if index.options["fault_model"] == "node" and rng.random() < 0.4:
                    nodes.append(int(network.sources[edge]))
                else:
                    failed.append(edge)
        yield source, target, failed, nodes


def main():
    for name, weights, options in (
        ("disjoint-paths", (0, *[2, 2, 2.1, 3, 5] * 6), {}),
        ("edge-model", (1, 1, 2, 2.5), {"fault_model": "edge", "stretch": 2.5}),
        ("sampled", None, {"algorithm": "sampled"}),
        ("presampled", (4, 5, 9), {"algorithm": "presampled"}),
        ("hashed", None, {"algorithm": "hashed", "stretch": 5}),
    ):
        network = multigraph(30, 420, weights=weights)
        index = byway.build(network.graph(), "spanner", faults=2, **options)
        assert index.explicit_edges < np.count_nonzero(network.sources != network.targets)
        asked = questions(network, index)
        write_vector(f"spanner-{name}", network, index, asked, True, range(0, 420, 2), range(0, 30, 3))

    network = Network.of([(0, 1, 1), (0, 1, 1), (0, 1, 2), (0, 2, 5), (1, 2, 5), (2, 2, 1)])
    for model in ("node", "edge"):
        index = byway.build(network.graph(), "spanner", faults=1, fault_model=model)
        asked = [(0, target, [edge], []) for target in (1, 2) for edge in range(6)]
        write_vector(f"spanner-twins-{model}", network, index, asked, True, range(6), range(3))

    network = uneven(110)
    for name, options in (
        ("spanning", {}),
        ("certificate", {"faults": 2}),
        *((f"stretch-{stretch}", {"stretch": stretch}) for stretch in (3, 5, 7)),
    ):
        index = byway.build(network.graph(), "adjacency", **options)
        edges, nodes = range(network.edge_count), range(0, 110, 5)
        write_vector(f"adjacency-{name}", network, index, keeps=edges, describe=nodes)


if __name__ == "__main__":
    main()
