"""Writes the vectors of the spanner sketch, and of both methods from a stream."""

import numpy as np

import byway
from tests.methods.streams.cases import attacks, incident, ordered, streamed, towns
from tests.support.reference import Network
from tests.support.vectors import write_vector


def write(name, network, index):
    rng, questions = np.random.default_rng(5), []
    for source, failed, nodes in attacks(network, index.faults, rng):
        if len(failed) < index.faults or not questions[2:]:
            target = network.node_count - 1 if len(questions) % 2 else rng.integers(network.node_count)
            questions.append((source, target, failed[: 20 if len(questions) == 1 else None], nodes))
    questions.append((network.node_count - 1, network.node_count - 4, [], []))
    if routes := index.method == "spanner-sketch":
        sample = {edge[:2] for edge in index.edges()}
        own = incident(network, 5)
        questions.append((5, 6, own[[edge[:2] in sample for edge in network.triples(own)]], []))
    write_vector(name, network, index, questions, routes, describe=[0, network.node_count - 1])


def main():
    weighted = towns((230, 30), density=0.95)
    weighted.weights = np.where(weighted.sources < 230, 2.5, 0.75)
    write("spanner-sketch-weighted", weighted, byway.build(weighted.graph(), "spanner-sketch", faults=420))

    town = towns((300,), density=0.9)
    gone = incident(town, 0)[:40]
    left = Network(town.node_count, np.delete(town.sources, gone), np.delete(town.targets, gone))
    for name, order, options in (
        ("expander-streamed", "sorted", {"faults": 440}),
        ("spanner-sketch-streamed", "shuffled", {"method": "spanner-sketch", "faults": 440, "stretch": 5}),
        ("spanner-sketch-upper-levels", "shuffled", {"method": "spanner-sketch", "faults": 100, "seed": 9}),
    ):
        stream = streamed(town, ordered(town, order), buffer=16_000, **options)
        stream.delete(town.sources[gone], town.targets[gone])
        write(name, left, stream.index())


if __name__ == "__main__":
    main()
