"""Streams of 50 million edges, and the size of a spanner sketch.

Each stream runs in a process of its own, so that its peak memory can be read. Its graph is defined by a
hash of each pair, so the benchmark holds no edge list either.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import byway
from benchmarks.support import at_least, at_most, milliseconds, print_table, timed
from tests.support.networks import gnp
from tests.support.reference import check_answer

NODES = 20_000
DENSITY = 0.2502
DELETIONS = 1_000
FAULTS = 2_000
ROWS_PER_BATCH = 5


def joined(sources, targets):
    bits = (np.minimum(sources, targets) << 32 | np.maximum(sources, targets)).view(np.uint64)
    for factor in 0xD6E8FEB86659FD93, 0xCA5A826395121157:
        bits = (bits ^ bits >> np.uint64(32)) * np.uint64(factor)
    return (bits < np.uint64(DENSITY * 2**64)) & (sources != targets)


def neighbours(node, count):
    return np.flatnonzero(joined(np.full(count, node), np.arange(count)))


def batches(order, count):
    if order == "sorted":
        for node in range(count):
            targets = node + 1 + np.flatnonzero(joined(node, np.arange(node + 1, count)))
            yield np.full(len(targets), node), targets
        return
    # A pair is a node and a gap to the next, around a circle. Three Feistel rounds shuffle all of them.
    half, rng = count // 2, np.random.default_rng(0)
    turns, shifts = rng.integers(count, size=half), rng.integers(half, size=count)
    for start in range(0, half, ROWS_PER_BATCH):
        gaps = (np.arange(start, min(start + ROWS_PER_BATCH, half))[:, None] + shifts) % half
        sources = (np.arange(count) + turns[gaps]) % count
        gaps = (gaps + shifts[sources]) % half
        targets = (sources + gaps + 1) % count
        chosen = joined(sources, targets) & ((2 * gaps + 2 < count) | (sources < targets))
        yield sources[chosen], targets[chosen]


def peak_megabytes():
    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def run_stream(method, order, ledger, count=NODES):
    """The figures of one stream. Node 0 loses edges to deletions, and then as many again to failures."""
    import scipy.linalg  # noqa: F401

    import byway.methods.expander
    import byway.methods.spanner_sketch

    stream_class = byway.Stream
    imported = peak_megabytes()
    stream = stream_class(count, method=method, faults=FAULTS, ledger=ledger)
    clocks = np.zeros(2)

    def clocked(call, *arguments):
        """Counts the time in the stream, on the wall and of the processor, and none for making edges."""
        before = time.perf_counter(), time.process_time()
        result = call(*arguments)
        clocks[:] += np.subtract((time.perf_counter(), time.process_time()), before)
        return result

    for batch in batches(order, count):
        clocked(stream.insert, *batch)
    deleted, failed, left = np.split(neighbours(0, count), [DELETIONS, FAULTS])
    for node in deleted:
        clocked(stream.delete, [0], [node])
    index = clocked(stream.index)
    memory = peak_megabytes() - imported

    outage = index.without([(0, int(node)) for node in failed])
    for target in [*deleted[::100], *failed[::100], *left[::100]]:
        assert np.intersect1d(left, neighbours(target, count)).size or target in left
        check_answer(outage.distance(0, int(target)), 1 if target in left else 2, index.stretch)
    return index.summary, index.edge_count / clocks / 1e6, memory


def alone(*arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(run_stream, *arguments).result()


def streams():
    alone("spanner-sketch", "sorted", True, 9_000)  # Compiles the kernels.
    rows = []
    for method, order, ledger in (
        ("expander", "shuffled", True),
        ("expander", "sorted", True),
        ("spanner-sketch", "shuffled", True),
        ("spanner-sketch", "sorted", False),
    ):
        summary, (rate, cpu_rate), memory = alone(method, order, ledger)
        assert summary["edge_count"] >= 50_000_000 - DELETIONS
        rows.append(
            (
                *(method, order, "on" if ledger else "off", f"{summary['edge_count']:,}"),
                *at_least(rate, 1, " M/s"),
                f"{cpu_rate:.1f} M/s",
                *at_most(memory, 200, " MB"),
                f"{summary['nbytes'] / 1e6:.1f} MB",
            )
        )
    print_table(
        ("Method", "Order", "Ledger", "Edges", "Speed", "Target", "By CPU time", "Peak", "Target", "Index"),
        rows,
    )


def sketch_size():
    network, rng = gnp(2000, 0.25), np.random.default_rng(0)
    index = byway.build(network.graph(), "spanner-sketch", faults=2000)
    rows = []
    for count in 0, 20, 2000:
        failed = rng.choice(network.edge_count, count, replace=False)
        edges, truths = network.triples(failed), network.distances(range(1000, 1200), failed)
        seconds, stretches = [], []
        for row, target in enumerate(rng.integers(1000, size=200).tolist()):
            answer, elapsed = timed(index.distance, 1000 + row, target, edges)
            seconds.append(elapsed)
            check_answer(answer, truths[row, target], index.stretch)
            stretches.append(answer.distance / truths[row, target])
        size = at_most(index.nbytes / (4 * network.edge_count), 0.5, "")
        rows.append((count, *size, milliseconds(np.median(seconds)), f"{np.mean(stretches):.2f}"))
    print("The spanner sketch of G(2000, 0.25), for 2000 faults")
    print_table(("Failures", "Share of an edge list", "Target", "Lookup", "Mean stretch"), rows)
    print(f"Its worst stretch under attack is {worst_stretch(network, index):.2f}.\n")


def worst_stretch(network, index):
    """The attack cannot know the seed. It leaves a few nodes one edge each, and asks from those to all."""
    victims = [0, 1, 2]
    failed = [
        e for v in victims for e in np.flatnonzero((network.sources == v) | (network.targets == v))[:-1]
    ]
    truths = network.distances(victims, failed)
    distances = index.matrix(victims, range(network.node_count), network.triples(set(failed)))
    return (distances[truths > 0] / truths[truths > 0]).max()


def main():
    streams()
    sketch_size()


if __name__ == "__main__":
    main()
