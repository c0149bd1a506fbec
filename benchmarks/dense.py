"""Sizes beside lossless, measured stretch and times of the methods that forget edges, and what coding costs.

`python -m benchmarks.dense --plot docs/images/size-against-faults.svg` draws the manual's plot instead.
"""

import argparse
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import byway
from benchmarks.support import Timing, at_most, milliseconds, print_table, questions_on_route, race, timed
from byway.graph import EdgeList
from byway.graph.arrays import narrowest
from byway.methods._search import narrowest_weights
from byway.methods.lossless import lossless_facts
from tests.methods.dense.attacks import Adversary, attacks_on_routes
from tests.methods.dense.targets import TARGETS
from tests.support.networks import gnp, real
from tests.support.reference import check_answer

OUTAGES = 20
PAIRS = 25  # Under each outage.
STAR_NODES = (2000, 7500)
PLOTTED_FAULTS = [4**power for power in range(8)]


def random_outages(network, faults, rng):
    """A source with the whole budget of failures: a shortest route from it, and then random edges."""
    for _ in range(OUTAGES):
        source, target = rng.integers(network.node_count, size=2).tolist()
        others = rng.choice(network.edge_count, faults, replace=False).tolist()
        yield source, list(dict.fromkeys(network.route(source, target) + others))[:faults], []


def attacks(network, index):
    if index.summary["clusters"]:
        planned = Adversary(network, index).attacks(clusters=2)
    else:
        planned = attacks_on_routes(network, index.faults, count=3)
    for victims, failed, nodes in planned:
        yield victims[0], failed, nodes


def edges_of(network):
    return EdgeList.sorted(network.node_count, network.sources, network.targets, network.costs, False)


def lossless(network):
    """With the whole graph put through xz, where a summary may estimate."""
    return lossless_facts(edges_of(network), most_numbers=np.inf)["lossless_bytes"]


def kilobytes(count):
    return f"{count / 1e3:,.1f} kB"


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


def sizes():
    """Each case has a target for its ratio to lossless, or for its kilobytes, or none."""
    rows = []
    for graph, method, faults, ratio, most in [
        ("wormnet", "exact", None, 1.25, None),
        ("blogcatalog", "exact", None, 1.25, None),
        ("wormnet", "expander", 64, None, None),
        ("blogcatalog", "expander", 64, 0.9, None),
        ("brain-mouse", "expander", 32, None, 10),
        ("brain-mouse", "expander", 332, None, 20),
    ]:
        network = real(graph)
        index = byway.build(network.graph(), method, **({"faults": faults} if faults else {}))
        whole, thinning = lossless(network), index.summary.get("thinning")
        share = index.nbytes / whole
        size = at_most(index.nbytes / 1e3, most, " kB") if most else (kilobytes(index.nbytes), "")
        row = [method, graph + (f", weighted, by {thinning}" if thinning else ""), faults or "any"]
        row += [kilobytes(whole), *size, *(at_most(share, ratio) if ratio else (f"{share:.2f}x", ""))]
        if thinning:
            rng = np.random.default_rng(0)
            mean = measure(network, index, random_outages(network, faults, rng), rng)[0].mean()
            row += [f"{mean:.2f}", f"{measure(network, index, attacks(network, index), rng)[0].max():.2f}"]
        rows.append(row)
    names = "Method", "Graph", "Faults", "Lossless", "Size", "Target", "Over lossless", "Target"
    print_table((*names, "Mean stretch", "Worst under attack"), rows)


def stars_with_a_fault_for_each_node():
    rows = []
    for nodes in STAR_NODES:
        network = gnp(nodes, 0.5)
        index, seconds = timed(partial(byway.build, faults=nodes), network.graph(), "stars")
        whole, explicit = lossless(network), f"{index.explicit_edges / network.edge_count:.1%}"
        cells = at_most(index.nbytes / whole, 1)[: 1 + (nodes == STAR_NODES[-1])]
        figures = (
            index.summary["clusters"],
            explicit,
            f"{seconds:.1f} s",
            kilobytes(whole),
            kilobytes(index.nbytes),
        )
        rows.append((f"G({nodes}, 0.5)", nodes, *figures, *cells))
    print_table(
        ("stars", "Faults", "Stars", "Explicit", "Build", "Lossless", "Size", "Over lossless", "Target"), rows
    )


def uncoded(index, network):
    """The same index with the plain arrays of format 1."""
    edges, file = edges_of(network), index._file
    arrays = {name: array for name, array in index._contents.arrays.items() if not name.startswith("edge_")}
    arrays["edge_degrees"] = narrowest(np.bincount(edges.sources, minlength=edges.node_count))
    arrays |= {"edge_targets": narrowest(edges.targets), "edge_weights": narrowest_weights(edges.weights)}
    container = replace(file.container, contents=replace(index._contents, arrays=arrays))
    return byway.Index(replace(file, container=container))


def cost_of_coding(rounds=9):
    network = real("road-ny")
    index, building = timed(byway.build, network.graph())
    comparing = timed(lossless_facts, edges_of(network))[1]
    built, opened, seconds = (
        {"plain": uncoded(index, network), "coded": index},
        {},
        {"plain": [], "coded": []},
    )

    def first_answer(path):
        loaded = byway.load(path)
        loaded.distance(0, 1)
        return loaded

    with tempfile.TemporaryDirectory() as folder:
        for name, each in built.items():
            each.save(Path(folder, name))
        for name in [*built] * rounds:
            opened[name], elapsed = timed(first_answer, Path(folder, name))
            seconds[name].append(elapsed)
    opening = {name: min(times) for name, times in seconds.items()}
    asking = {
        name: lambda q, each=each: each.distance(q.source, q.target, q.failed_edges).distance
        for name, each in opened.items()
    }
    lookups = {
        name: t.median for name, t in race(asking, questions_on_route(network, 20, 8) * 20, 20).items()
    }
    rows = [("Size", *(kilobytes(each.nbytes) for each in built.values()))]
    for title, times in ("Opening, at best", opening), ("Lookup, 8 failures", lookups):
        rows.append(
            (title, *map(milliseconds, times.values()), *at_most(times["coded"] / times["plain"], 1.1))
        )
    print_table(("road-ny", "Plain", "Coded", "Ratio", "Target"), rows)
    print(f"Estimating lossless takes {comparing / building:.1%} of that build.\n")


def clusters():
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
            aimed = (*name[:2], kind) == ("expander", "brain-mouse", "random")
            mean = at_most(stretches.mean(), 1.7, "") if aimed else (f"{stretches.mean():.2f}", "")
            figures = *mean, f"{stretches.max():.2f}", f"{index.stretch:g}"
            verdict = at_most(timing.median * 1e3, 1, " ms")[1:] if name[1:] == ("wormnet", 64) else ()
            times = milliseconds(timing.p99), milliseconds(timing.median)
            lookups.append((*name, kind, *figures, *times, *verdict))
    names = "Method", "Graph", "Faults"
    print_table((*names, "Clusters", "Size", "Target", "Explicit", "Target", "Build", "Target"), builds)
    print_table(
        (*names, "Failures", "Mean stretch", "Target", "Worst", "Certified", "p99", "Median", "Target"),
        lookups,
    )


def main():
    warm_up = gnp(60, 0.9).graph()
    for method in "expander", "stars":
        byway.build(warm_up, method, faults=50).distance(0, 1)  # Compiles or loads the kernels.
    sizes()
    clusters()
    stars_with_a_fault_for_each_node()
    cost_of_coding()


def plot(path):
    import matplotlib as mpl
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, target in zip(figure.subplots(1, 2), (TARGETS[0], TARGETS[2]), strict=True):
        network = target.network()
        graph, faults = network.graph(), np.array(PLOTTED_FAULTS)
        axes.loglog(faults, 4 * network.node_count * faults, ":", color="0.3", label="n*f edges")
        axes.axhline(4 * network.edge_count, color="0.3", linestyle="--", label="edge list")
        axes.axhline(lossless(network), color="0.3", linestyle="-.", label="lossless")
        for method, marker in ("expander", "o"), ("stars", "s"):
            counts = [byway.build(graph, method, faults=count).nbytes for count in PLOTTED_FAULTS]
            axes.loglog(faults, counts, marker=marker, markersize=4, label=method)
        axes.set(title=target.graph, xlabel="faults (f)", ylabel="bytes", ylim=(1e3, 80 * network.edge_count))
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
