"""Vectors for method="labels". Those built with no detours let the heavy components decide answers."""

import math

from tests.methods.labels.cases import (
    EAGER,
    attacks,
    communities,
    decided_by,
    each_edge_down,
    labelled,
    necklace,
    no_detours,
    reweighted,
)
from tests.support.networks import grid, multigraph
from tests.support.vectors import write_vector


def write(name, network, index, chosen=()):
    questions = [*chosen, *attacks(network, 40, index.faults), *attacks(network, 6, 0)]
    write_vector(f"labels-{name}", network, index, [(*question, ()) for question in questions])


def main():
    network = multigraph(24, 50, seed=3)
    write("multigraph", network, labelled(network, faults=3, cover_slack=4))

    network = reweighted(grid(5, 5), (0, 1e-300, 1 / 3, math.pi, 1e12 / 7, 1e290))
    with no_detours():
        write("floats", network, labelled(network, hub_levels=3, **EAGER))

        network = necklace(10, 5, 2)
        index = labelled(network, cover_slack=4, congestion=8)
        chosen = decided_by("jumps", index, network, list(attacks(network, 400, 2)))
        assert chosen
        write("jumps", network, index, chosen)

        network = communities(5, 13, 15, seed=10)
        index = labelled(network, faults=1, cover_slack=4, congestion=10, hub_levels=4)
        chosen = decided_by("climbs", index, network, each_edge_down(network))
        assert chosen
        write("climbs", network, index, chosen)


if __name__ == "__main__":
    main()
