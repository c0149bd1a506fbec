"""Writes the vectors of the exact method."""

import byway
from tests.methods.exact.cases import adversarial_questions
from tests.support.networks import multigraph
from tests.support.vectors import write_vector


def main():
    networks = {
        "unweighted": multigraph(120, 330, seed=1, weights=None),
        "undirected": multigraph(120, 330, seed=2),
        "directed": multigraph(100, 450, seed=3, directed=True, weights=(0, 0.1, 0.2, 0.3, 1 / 3, 7)),
    }
    for engine in ("hierarchy", "search"):
        for kind, network in networks.items():
            index = byway.build(network.graph(), engine=engine)
            questions = adversarial_questions(network, 60, seed=4)
            write_vector(f"exact-{engine}-{kind}", network, index, questions, routes=True)


if __name__ == "__main__":
    main()
