"""Questions whose failures an adversary picked."""

import numpy as np


def adversarial_questions(network, count, seed, most_failures=8):
    """Yields (source, target, failed edges, failed nodes). Each failure strikes the route then left."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        source, target = rng.integers(network.node_count, size=2).tolist()
        failed, nodes = [], []
        for _ in range(rng.integers(most_failures + 1)):
            route = network.route(source, target, failed, nodes)
            if not route:
                break
            edge = route[rng.integers(len(route))]
            inner = {int(network.sources[edge]), int(network.targets[edge])} - {source, target}
            if number % 2 and inner and rng.random() < 0.4:
                nodes.append(min(inner))
            else:
                failed.append(edge)
        if number % 5 == 4 and network.edge_count:
            failed = sorted(
                {*failed, *rng.integers(network.edge_count, size=network.edge_count // 8).tolist()}
            )
        yield source, target, failed, nodes
