"""Writes those vectors of the methods expander and stars that do not exist yet."""

import byway
from tests.methods.dense.attacks import Adversary, attacks_on_routes
from tests.methods.dense.graphs import CASES, THINNED, case
from tests.methods.exact.cases import adversarial_questions
from tests.support.networks import multigraph
from tests.support.vectors import VECTORS, write_vector

# Format 1's vectors of these cases have no shortcuts.
WITH_SHORTCUTS = {"expander-shortcuts": "expander-multigraph", "stars-shortcuts": "stars-multigraph"}


def is_new(name):
    return not (VECTORS / f"{name}.byway").exists()


def main():
    for name in filter(is_new, [*CASES, *THINNED, *WITH_SHORTCUTS]):
        network, index = case(WITH_SHORTCUTS.get(name, name))
        adversary = Adversary(network, index)
        attacks = (
            attacks_on_routes(network, index.faults) if name in THINNED else adversary.attacks(clusters=1)
        )
        questions = [
            (victims[0], target, failed, nodes)
            for victims, failed, nodes in attacks
            for target in (victims[-1], adversary.rng.integers(network.node_count))
            if target != victims[0]
        ]
        routes = index.summary.get("thinning") == "spanner"
        write_vector(name, network, index, questions, routes, describe=range(0, network.node_count, 29))
    if is_new("expander-sparse"):
        sparse = multigraph(120, 330, seed=2)
        index = byway.build(sparse.graph(), "expander", faults=200)
        write_vector(
            "expander-sparse", sparse, index, adversarial_questions(sparse, 20, seed=4), describe=[0]
        )


if __name__ == "__main__":
    main()
