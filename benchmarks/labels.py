"""Sizes, stretches and times of the labels method: `python -m benchmarks.labels`."""

import math
from functools import partial

import numpy as np

import byway
from benchmarks.support import at_most, milliseconds, print_table, timed
from tests.methods.labels.cases import attacks, edge_labels, expander
from tests.support.networks import grid, real
from tests.support.reference import check_answer

QUESTIONS = 300
SIZES = ("Graph", "Nodes", "Faults", "Edge list", "Node label", "Edge label", "Question", "All labels")
STRETCHES = ("Graph", "Nodes", "Faults", "Proven", "Median", "99th percentile", "Worst", "Distance / bound")
TIMES = ("Graph", "Nodes", "Faults", "Build", "Target", "Decode", "Exact method", "Decode / exact")


def edge_list_bytes(network):
    """The whole graph, as two ordinals for each edge and a double for a weight."""
    ordinal = np.min_scalar_type(network.node_count - 1).itemsize
    return network.edge_count * (2 * ordinal + 8 * (network.weights is not None))


def ask(network, index):
    """Checks answers under targeted failures. Gives the figures of each question about a connected pair."""
    exact, figures = byway.build(network.graph()), []
    exact.distance(0, 1, network.triples([0]))
    for source, target, failed in attacks(network, QUESTIONS, index.faults):
        ends, down = (index.node_label(source), index.node_label(target)), edge_labels(index, network, failed)
        answer, seconds = timed(byway.decode_labels, *ends, down)
        _, exact_seconds = timed(exact.distance, source, target, network.triples(failed))
        check_answer(answer, truth := network.distance(source, target, failed), index.stretch)
        if 0 < truth < math.inf:
            ratios = answer.distance / truth, answer.distance / answer.lower_bound
            figures.append((*ratios, sum(map(len, (*ends, *down))), seconds, exact_seconds))
    return np.array(figures).T


def measure(name, network, faults=2, most_seconds=None):
    """A row for each of the three tables."""
    index, build = timed(partial(byway.build, network.graph(), "labels", faults=faults))
    stretches, gaps, question_bytes, *seconds = ask(network, index)
    decode, exact = np.median(seconds, axis=1)
    title, facts = (name, f"{network.node_count:,}", faults), index.summary
    means = [facts[f"mean_{kind}_label_bytes"] for kind in ("node", "edge")]
    largest = [facts[f"largest_{kind}_label_bytes"] for kind in ("node", "edge")]
    sizes = (
        f"{edge_list_bytes(network):,}",
        *(f"{mean:,} / {most:,}" for mean, most in zip(means, largest, strict=True)),
        f"{question_bytes.mean():,.0f}",
        f"{(means[0] * network.node_count + means[1] * network.edge_count) / 1e6:.2f} MB",
    )
    ratios = (f"{ratio:.2f}" for ratio in (*np.percentile(stretches, [50, 99, 100]), np.median(gaps)))
    verdict = at_most(build, most_seconds, " s") if most_seconds else (f"{build:.2f} s", "")
    return (
        (*title, *sizes),
        (*title, f"{index.stretch:,.0f}", *ratios),
        (*title, *verdict, milliseconds(decode), milliseconds(exact), f"{decode / exact:.0f}x"),
    )


def refusals():
    rows = []
    for name, network in (("grid of 62,500 nodes", grid(250, 250)), ("road-ny", real("road-ny"))):
        message, seconds = timed(refusal, network.graph())
        rows.append((name, message, f"{seconds:.1f} s"))
    print_table(("Graph", "Refusal", "After"), rows)


def refusal(graph):
    try:
        byway.build(graph, "labels")
    except byway.BywayError as error:
        return str(error).partition(", and max_bytes")[0]
    raise AssertionError("The labels fit")


def main():
    measure("", grid(12, 12))  # Compiles the kernels.
    results = [
        *(measure("expander", expander(node_count)) for node_count in (256, 1024, 4096)),
        *(measure("grid", grid(side, side)) for side in (16, 32, 64)),
        measure("telecom-as7018", real("telecom-as7018"), most_seconds=300),
        measure("telecom-as7018", real("telecom-as7018"), faults=8),
    ]
    for header, rows in zip((SIZES, STRETCHES, TIMES), zip(*results, strict=True), strict=True):
        print_table(header, rows)
    refusals()


if __name__ == "__main__":
    main()
