"""Writes a vector for each layout of coded edges and columns, unless it exists."""

import numpy as np

import byway
from tests.methods.exact.cases import adversarial_questions
from tests.support.networks import multigraph
from tests.support.reference import Network
from tests.support.vectors import VECTORS, write_vector


def hubs(directed):
    """Most edges end at one of a few nodes, which are scattered over the ordinals."""
    rng = np.random.default_rng(0)
    targets = rng.permutation(600)[(40 * rng.random(5000) ** 2).astype(int)]
    return Network(600, rng.integers(600, size=5000), targets, rng.choice([0.5, 1, 2.25], 5000), directed)


def main():
    wide = np.random.default_rng(0).integers(2**40, size=200) >> np.arange(200) % 40
    for name, network, part in [
        ("ranked", hubs(directed=False), "edge_ranking"),
        ("ranked-directed", hubs(directed=True), "edge_ranking"),
        ("whole-directed", multigraph(300, 1000, directed=True, weights=wide), "edge_weight_codes"),
        ("decimals", multigraph(60, 150, weights=np.arange(9999) / 100), "edge_weight_scale"),
        ("floats", multigraph(60, 150, weights=np.linspace(0, 1, 999)), "edge_weights"),
    ]:
        if (VECTORS / f"coded-{name}.byway").exists():
            continue
        index = byway.build(network.graph(), engine="search")
        assert part in index._contents.arrays
        write_vector(f"coded-{name}", network, index, adversarial_questions(network, 20, seed=1))
    if (VECTORS / "coded-columns.byway").exists():
        return
    network = multigraph(200, 1500)
    index = byway.build(network.graph(), "spanner")
    write_vector("coded-columns", network, index, keeps=range(100), describe=range(0, 200, 9))


if __name__ == "__main__":
    main()
