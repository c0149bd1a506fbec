"""What an exact index of road-ny costs to build and to ask, and how that grows with ten times the nodes."""

import multiprocessing
import resource
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

import byway
from benchmarks.outage import what_if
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
    questions: dict[str, tuple[float, float]]  # the seconds and the megabytes of each kind


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def opened(network):
    index = byway.build(network.graph())
    index.distance(0, 1)
    return index


def measure(make):
    opened(road_like(5000))  # Compiles or loads the kernels.
    before = peak_megabytes()
    network = make()
    index, seconds = timed(opened, network)
    peak = peak_megabytes()
    contenders = {
        "Byway": lambda asked: index.distance(asked.source, asked.target, asked.failed_edges).distance
    }
    questions = questions_on_route(network, QUESTIONS, 8)
    lookup = race(contenders, questions)["Byway"]
    return Cost(
        index.summary, seconds, peak, peak - before, lookup, question_costs(network, index, questions)
    )


def question_costs(network, index, questions):
    """The median time of each kind of question under 8 failures, and the most that one call allocates."""
    rng = np.random.default_rng(1)
    pairs = rng.integers(network.node_count, size=(2, 1000))
    changes = {asked.source: what_if(index, asked, rng) for asked in questions}
    kinds = {
        "reach to every node": lambda asked: index.reach([asked.source], asked.failed_edges),
        "reach under a limit": lambda asked: index.reach([asked.source], asked.failed_edges, limit=30_000),
        "affected, 10 sources": lambda asked: index.affected(
            [asked.source, *pairs[0, :9]], asked.failed_edges
        ),
        "new weights and added links": lambda asked: index.distance(
            asked.source, asked.target, **changes[asked.source]
        ),
        "distances of 1,000 pairs": lambda asked: index.distances(*pairs, asked.failed_edges),
    }
    costs = {}
    for kind, ask in kinds.items():
        seconds = Timing.of([timed(ask, asked)[1] for asked in questions]).median
        tracemalloc.start()
        ask(questions[0])
        costs[kind] = seconds, tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    return costs


def main():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as processes:
        processes.submit(measure, partial(road_like, 5000)).result()  # Keeps the compiler out of the peaks.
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
    for kind, (seconds, megabytes) in large.questions.items():
        small_seconds, small_megabytes = costs["generated, 1x"].questions[kind]
        subject = f"10x over generated, 1x: {kind}"
        rows.append((f"{subject}, time ({milliseconds(seconds)})", *at_most(seconds / small_seconds, 12)))
        rows.append((f"{subject}, memory ({megabytes:,.2f} MB)", *at_most(megabytes / small_megabytes, 12)))
    print_table(("Figure", "Measured", "Target"), rows)


if __name__ == "__main__":
    main()
