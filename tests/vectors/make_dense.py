"""Writes the vectors of the methods expander and stars."""

import byway
from tests.methods.dense.attacks import Adversary
from tests.methods.dense.graphs import CASES, case
from tests.methods.exact.cases import adversarial_questions
from tests.support.networks import multigraph
from tests.support.vectors import write_vector


def main():
    for name in CASES:
        network, index = case(name)
        adversary = Adversary(network, index)
        questions = [
            (victims[0], target, failed, nodes)
            for victims, failed, nodes in adversary.attacks(clusters=1)
            for target in (victims[-1], adversary.rng.integers(network.node_count))
            if target != victims[0]
        ]
        write_vector(name, network, index, questions, describe=range(0, network.node_count, 29))
    sparse = multigraph(120, 330, seed=2)
    index = byway.build(sparse.graph(), "expander", faults=200)
    write_vector("expander-sparse", sparse, index, adversarial_questions(sparse, 20, seed=4), describe=[0])


if __name__ == "__main__":
    main()
