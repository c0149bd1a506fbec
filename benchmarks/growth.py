"""What an exact index of road-ny costs to build, and how that grows with ten times the nodes."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import byway
from benchmarks.roads import ROAD_NY_NODES, road_like
from benchmarks.support import Timing, at_most, milliseconds, print_table, questions_on_route, race, timed
from tests.support.networks import real

GRAPHS = {
    "road-ny": partial(real, "road-ny"),
    "generated, 1x": partial(road_like, ROAD_NY_NODES),
    "generated, 10x": partial(road_like, 10 * ROAD_NY_NODES),
}
QUESTIONS = 20


class Cost(NamedTuple):
    """`seconds` run from edge arrays to the first answer. `added` is the rise of the `peak`, in MB."""

    summary: dict
    seconds: float
    peak: float
    added: float
    lookup: Timing


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def opened(network):
    index = byway.build(network.graph())
    index.distance(0, 1)
    return index


def measure(make):
    opened(road_like(1000))  # Compiles or loads the kernels.
    before = peak_megabytes()
    network = make()
    index, seconds = timed(opened, network)
    peak = peak_megabytes()
    contenders = {
        "Byway": lambda asked: index.distance(asked.source, asked.target, asked.failed_edges).distance
    }
    lookup = race(contenders, questions_on_route(network, QUESTIONS, 8))["Byway"]
    return Cost(index.summary, seconds, peak, peak - before, lookup)


def main():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as processes:
        processes.submit(measure, partial(road_like, 1000)).result()  # Keeps the compiler out of the peaks.
        costs = dict(zip(GRAPHS, processes.map(measure, GRAPHS.values()), strict=True))
    print_table(
        (
            "Graph",
            "Nodes",
            "Edges",
            "Arcs",
            "Stored",
            "Build and open",
            "Peak",
            "8 failures",
            "99th percentile",
        ),
        [
            (
                name,
                *(f"{cost.summary[count]:,}" for count in ("node_count", "edge_count", "arcs")),
                f"{cost.summary['nbytes'] / 1e6:.1f} MB",
                f"{cost.seconds:.1f} s",
                f"{cost.peak:,.0f} MB",
                *map(milliseconds, (cost.lookup.median, cost.lookup.p99)),
            )
            for name, cost in costs.items()
        ],
    )
    *smaller, (_, large) = costs.items()
    rows = [
        ("road-ny: build and open", *at_most(costs["road-ny"].seconds, 10, " s")),
        ("road-ny: peak memory", *at_most(costs["road-ny"].peak, 1000, " MB")),
    ]
    for name, small in smaller:
        rows.append((f"10x over {name}: time", *at_most(large.seconds / small.seconds, 15)))
        rows.append(
            (f"10x over {name}: memory, less the interpreter's", *at_most(large.added / small.added, 15))
        )
    print_table(("Figure", "Measured", "Target"), rows)


if __name__ == "__main__":
    main()
