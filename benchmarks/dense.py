"""Sizes, build times, lookup times and measured stretch of the methods expander and stars.

`python -m benchmarks.dense --plot docs/images/size-against-faults.svg` draws the manual's plot instead.
"""

import argparse
from functools import partial

import numpy as np

import byway
from benchmarks.support import Timing, at_most, milliseconds, print_table, timed
from tests.methods.dense.attacks import Adversary
from tests.methods.dense.targets import TARGETS
from tests.support.networks import gnp
from tests.support.reference import check_answer

OUTAGES = 20
PAIRS = 25  # Under each outage.
PLOTTED_FAULTS = [4**power for power in range(8)]


def random_outages(network, faults, rng):
    """A source with the whole budget of failures: a shortest route from it, and then random edges."""
    for _ in range(OUTAGES):
        source, target = rng.integers(network.node_count, size=2).tolist()
        others = rng.choice(network.edge_count, faults, replace=False).tolist()
        yield source, list(dict.fromkeys(network.route(source, target) + others))[:faults], []


def attacks(network, index):
    for victims, failed, nodes in Adversary(network, index).attacks(clusters=2):
        yield victims[0], failed, nodes


def measure(network, index, outages, rng):
    """The stretch of each answer, and the `Timing` of lookups that pay for their failures each time."""
    stretches, seconds = [], []
    for source, failed, nodes in outages:
        edges, truths = network.triples(failed), network.distances([source], failed, nodes)[0]
        for target in rng.integers(network.node_count, size=PAIRS).tolist():
            answer, elapsed = timed(index.distance, source, target, edges, nodes)
            check_answer(answer, truths[target], index.stretch)
            seconds.append(elapsed)
        known = np.flatnonzero(np.isfinite(truths) & (truths > 0))
        stretches.append(index.matrix([source], known, edges, nodes)[0] / truths[known])
    return np.concatenate(stretches), Timing.of(seconds)


def main():
    warm_up = gnp(60, 0.9).graph()
    for method in "expander", "stars":
        byway.build(warm_up, method, faults=50).distance(0, 1)  # Compiles or loads the kernels.
    builds, lookups = [], []
    for target in TARGETS:
        network, rng = target.network(), np.random.default_rng(0)
        index, seconds = timed(partial(byway.build, **target.options), network.graph(), target.method)
        name = target.method, target.graph, index.faults
        size, explicit = index.nbytes / 4 / network.edge_count, index.explicit_edges / network.edge_count
        shares = [
            cell for share in (size, explicit) for cell in at_most(100 * share, 100 * target.share, "%")
        ]
        builds.append((*name, index.summary["clusters"], *shares, *at_most(seconds, 30, " s")))
        kinds = {"random": random_outages(network, index.faults, rng), "attack": attacks(network, index)}
        for kind, outages in kinds.items():
            stretches, timing = measure(network, index, outages, rng)
            figures = f"{stretches.mean():.2f}", f"{stretches.max():.2f}", f"{index.stretch:g}"
            verdict = at_most(timing.median * 1e3, 1, " ms")[1:] if name[1:] == ("wormnet", 64) else ()
            times = milliseconds(timing.p99), milliseconds(timing.median)
            lookups.append((*name, kind, *figures, *times, *verdict))
    names = "Method", "Graph", "Faults"
    print_table((*names, "Clusters", "Size", "Target", "Explicit", "Target", "Build", "Target"), builds)
    print_table(
        (*names, "Failures", "Mean stretch", "Worst", "Certified", "p99", "Median", "Target"), lookups
    )


def plot(path):
    import matplotlib as mpl
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, target in zip(figure.subplots(1, 2), (TARGETS[0], TARGETS[2]), strict=True):
        network = target.network()
        graph, faults = network.graph(), np.array(PLOTTED_FAULTS)
        axes.loglog(faults, 4 * network.node_count * faults, ":", color="0.3", label="n*f edges")
        axes.axhline(4 * network.edge_count, color="0.3", linestyle="--", label="edge list")
        for method, marker in ("expander", "o"), ("stars", "s"):
            sizes = [byway.build(graph, method, faults=count).nbytes for count in PLOTTED_FAULTS]
            axes.loglog(faults, sizes, marker=marker, markersize=4, label=method)
        axes.set(title=target.graph, xlabel="faults (f)", ylabel="bytes", ylim=(5e3, 80 * network.edge_count))
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "byway"}):
        figure.savefig(path, metadata={"Date": None})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", metavar="FILE")
    if path := parser.parse_args().plot:
        plot(path)
    else:
        main()
