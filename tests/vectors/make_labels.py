"""Vectors for method="labels", of version 2. Those named labels-* are of version 1, and stay as they are.

Those built with no detours let the heavy components decide answers.
"""

import math

from tests.methods.labels.cases import (
    EAGER,
    ROOMY,
    attacks,
    communities,
    decided_by,
    each_edge_down,
    labelled,
    necklace,
    no_detours,
    reweighted,
)
from tests.support.networks import gnp, grid, multigraph
from tests.support.vectors import write_vector

FLOATS = (0, 1e-300, 1 / 3, math.pi, 1e12 / 7, 1e290)


def write(name, network, index, chosen=()):
    questions = [*chosen, *attacks(network, 50, index.faults), *attacks(network, 10, 0)]
    write_vector(f"labels2-{name}", network, index, [(*question, ()) for question in questions])


def main():
    for name, network, options in (
        ("multigraph", multigraph(24, 50, seed=3), {"faults": 3}),
        ("pivots", reweighted(grid(14, 10), (1, 1, 2)), {"faults": 2}),  # More hubs than a query looks at.
        ("disjoint", gnp(24, 0.85), {"faults": 9}),
        ("floats", reweighted(grid(6, 5), FLOATS), {"faults": 4, "hub_levels": 3}),
    ):
        write(name, network, labelled(network, scheme="detours", **options))

    with no_detours():
        network = reweighted(grid(4, 4), FLOATS)
        write("one-stage-floats", network, labelled(network, scheme="one-stage", **EAGER))

        network = necklace(10, 5, 2)
        for scheme in ("two-stage", "one-stage"):
            index = labelled(network, scheme=scheme, **ROOMY | {"cover_slack": 4, "congestion": 8})
            chosen = decided_by("heavy_links", index, network, list(attacks(network, 400, 2)))
            assert chosen
            write(scheme, network, index, chosen[:20])

        network = communities(5, 13, 15, seed=10)
        index = labelled(network, faults=1, hub_levels=4, **ROOMY | {"cover_slack": 4, "congestion": 10})
        chosen = decided_by("upper_links", index, network, each_edge_down(network))
        assert chosen
        write("upper-links", network, index, chosen)


if __name__ == "__main__":
    main()
