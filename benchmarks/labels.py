"""Sizes, stretches, times and refusals of the labels method: `python -m benchmarks.labels`."""

import math
import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import byway
from benchmarks.support import at_most, milliseconds, print_table, timed
from byway.methods.labels.options import DEFAULT_MAX_BYTES
from tests.methods.labels.adversary import worst_attack
from tests.methods.labels.cases import attacks, edge_labels, expander
from tests.support.networks import gnp, grid, real
from tests.support.reference import check_answer

QUESTIONS = 100
TITLE = ("Graph", "Nodes", "Faults", "Scheme")
SIZES = (*TITLE, "Edge list", "Node label", "Edge label", "Question", "All labels", "Target")
STRETCHES = (*TITLE, "Proven", "Target", "Adversary's worst", "Sampled mean", "Median distance / bound")
TIMES = (*TITLE, "Build", "Decode", "Decode / exact", "Compiled question")


def edge_list_bytes(network):
    """The whole graph, as two ordinals for each edge and a double for a weight."""
    ordinal = np.min_scalar_type(network.node_count - 1).itemsize
    return network.edge_count * (2 * ordinal + 8 * (network.weights is not None))


def ask(network, index):
    """Checks answers under failures on the route. Gives the figures of each about a connected pair."""
    exact, figures = byway.build(network.graph()), []
    exact.distance(0, 1, network.triples([0]))
    for source, target, failed in attacks(network, QUESTIONS, index.faults):
        ends, down = (index.node_label(source), index.node_label(target)), edge_labels(index, network, failed)
        answer, seconds = timed(byway.decode_labels, *ends, down)
        _, exact_seconds = timed(exact.distance, source, target, network.triples(failed))
        outage = index.without(network.triples(failed))
        outage.distance(source, target)  # Reads the two labels.
        _, compiled_seconds = timed(outage.distance, source, target)
        check_answer(answer, truth := network.distance(source, target, failed), index.stretch)
        if 0 < truth < math.inf:
            ratios = answer.distance / truth, answer.distance / answer.lower_bound
            figures.append((*ratios, sum(map(len, (*ends, *down))), seconds, exact_seconds, compiled_seconds))
    return np.array(figures).T


def measure(name, network, most_megabytes=None, most_stretch=None, **options):
    """A row for each of the three tables."""
    index, build = timed(partial(byway.build, network.graph(), "labels", **options))
    stretches, gaps, question_bytes, *seconds = ask(network, index)
    decode, exact, compiled = np.median(seconds, axis=1)
    facts, megabytes = index.summary, index.nbytes / 1e6
    title = (name, f"{network.node_count:,}", index.faults, facts["scheme"])
    labels = [
        f"{facts[f'mean_{kind}_label_bytes']:,} / {facts[f'largest_{kind}_label_bytes']:,}"
        for kind in ("node", "edge")
    ]
    total = at_most(megabytes, most_megabytes, " MB") if most_megabytes else (f"{megabytes:.2f} MB",)
    proven = f"{index.stretch:,.0f}", at_most(index.stretch, most_stretch, "")[1] if most_stretch else ""
    worst = max(worst_attack(network, index, 300 if facts["scheme"] == "detours" else 60).stretch, *stretches)
    return (
        (*title, f"{edge_list_bytes(network):,}", *labels, f"{question_bytes.mean():,.0f}", *total),
        (*title, *proven, f"{worst:.2f}", f"{stretches.mean():.2f}", f"{np.median(gaps):.2f}"),
        (*title, f"{build:.2f} s", milliseconds(decode), f"{decode / exact:.0f}x", milliseconds(compiled)),
    )


def compiled_questions():
    """Theorem 6.1: once the failures are compiled, their number hardly counts."""
    network, rows = gnp(300, 0.5), []
    index, rng = byway.build(network.graph(), "labels", faults=32), np.random.default_rng(0)
    outages = {
        count: index.without(network.triples(rng.permutation(network.edge_count)[:count]))
        for count in (2, 32)
    }
    pairs = rng.permutation(300).reshape(150, 2).tolist() * 5
    seconds = np.median(
        [[timed(outage.distance, *pair)[1] for outage in outages.values()] for pair in pairs], 0
    )
    for count, each in zip(outages, seconds, strict=True):
        rows.append(("G(300, 0.5)", count, milliseconds(each), f"{each / seconds[0]:.2f}x"))
    print_table(("Graph", "Failures", "Compiled question", "Over 2 failures"), rows)


def resident_bytes(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def limited_build(name, options):
    """Runs in a process of its own, so that its peak of memory is the build's."""
    graph = real(name).graph()
    for warming in ({}, {"depth": 1}):
        byway.build(grid(20, 20).graph(), "labels", **warming)
    Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak so far.
    before = resident_bytes("VmRSS")

    def outcome():
        try:
            return f"built, {byway.build(graph, 'labels', **options).nbytes / 1e6:,.0f} MB"
        except byway.BywayError as error:
            return str(error).partition(", and max_bytes")[0]

    return *timed(outcome), resident_bytes("VmHWM") - before


def limits():
    rows = []
    for name, options in (
        ("email-enron", {}),
        ("email-enron", {"faults": 8}),
        ("road-ny", {"max_bytes": 64 * 2**20}),
        ("road-ny", {}),
    ):
        real(name)  # Skips here if it is absent.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            outcome, seconds, memory = pool.submit(limited_build, name, options).result()
        share = memory / options.get("max_bytes", DEFAULT_MAX_BYTES)
        rows.append((name, options or "", outcome, *at_most(seconds, 30, " s"), *at_most(share, 2)))
    print_table(("Graph", "Options", "Outcome", "After", "Target", "Memory / max_bytes", "Target"), rows)


def main():
    for warming in ({}, {"depth": 1}):
        byway.build(grid(20, 20).graph(), "labels", **warming).distance(0, 1, [(0, 1)])
    telecom = partial(measure, "telecom-as7018", real("telecom-as7018"), most_stretch=150)
    results = [
        *(measure("expander", expander(node_count), most_stretch=25) for node_count in (256, 1024)),
        measure("expander", expander(4096), most_megabytes=3, most_stretch=25),
        measure("grid, 3 x 60", grid(60, 3)),
        measure("grid", grid(64, 64), most_megabytes=4.5),
        telecom(),
        telecom(faults=8),
        telecom(scheme="one-stage"),
    ]
    for header, rows in zip((SIZES, STRETCHES, TIMES), zip(*results, strict=True), strict=True):
        print_table(header, rows)
    compiled_questions()
    if Path("/proc/self/clear_refs").exists():
        limits()
    else:
        print("The limits are not measured: reading a peak of memory needs Linux.")


if __name__ == "__main__":
    main()
