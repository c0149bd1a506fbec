"""Every link alone on three published traffic networks, on Dask, and on ten times a network."""

import resource
import tracemalloc
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from multiprocessing import get_context

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import byway
from benchmarks.support import at_least, at_most, print_table, timed
from tests.support.networks import DATA, grid

SAMPLE = 12


def published(name):
    graph, trips = byway.Graph.from_file(DATA / name / "net.tntp.gz"), DATA / name / "trips.tntp.gz"
    return graph, byway.Demand.from_file(trips) if trips.exists() else None


def warm_up():
    warnings.simplefilter("ignore")
    byway.assess(byway.build(grid(40, 40).graph(), engine="search"), [(0, 1, 1)], [[(0, 1)]], loads=True)


def scipy_seconds(graph, demand, result):
    """One run of Dijkstra from every origin for each of a sample of links, which checks the result too."""
    links, trips = graph.to_dict(), demand.to_dict()
    tails, heads, weights = (np.array(links[name]) for name in ("source", "target", "weight"))
    sources, targets, volumes = (np.array(trips[name], float) for name in ("source", "target", "volume"))
    origins, rows = np.unique(sources.astype(int), return_inverse=True)

    def distances(alive):
        matrix = csr_array((weights[alive], (tails[alive], heads[alive])), shape=(tails.max() + 1,) * 2)
        return dijkstra(matrix, indices=origins)[rows, targets.astype(int)]

    before, seconds = distances(slice(None)), []
    for link in np.random.default_rng(0).choice(len(tails), SAMPLE, replace=False):
        after, elapsed = timed(distances, np.arange(len(tails)) != link)
        seconds.append(elapsed)
        cut = np.isinf(after)
        truth = volumes[cut].sum(), volumes[~cut] @ (after - before)[~cut]
        np.testing.assert_allclose((result.lost[link], result.extra_cost[link]), truth, atol=1e-6)
    return np.median(seconds) * len(tails)


def sketch_rows():
    graph, demand = published("traffic-chicago-sketch")
    index = byway.build(graph)
    for loads, target in ((False, 500), (True, 100)):
        runs = [timed(lambda loads=loads: byway.assess(index, demand, loads=loads)) for _ in range(3)]
        seconds = np.median([run[1] for run in runs])
        scipy = scipy_seconds(graph, demand, runs[0][0])
        task = f"traffic-chicago-sketch{', with loads' * loads}: SciPy would take {scipy:,.0f} s"
        yield task, f"{seconds:.2f} s", *at_least(scipy / seconds, target)


def city(name, loads):
    """In a process of its own, so that the peak of memory is that of this run."""
    warm_up()
    graph, demand = published(name)
    _, seconds = timed(lambda: byway.assess(byway.build(graph), demand, loads=loads))
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def city_rows():
    for name, loads, target in (
        ("traffic-berlin-center", False, 30),
        ("traffic-berlin-center", True, None),
        ("traffic-chicago-regional", False, 180),
    ):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, gigabytes = process.submit(city, name, loads).result()
        task = name + ", with loads" * loads
        yield task, f"{seconds:.1f} s", *(at_most(seconds, target, " s") if target else ())
        yield f"{task}: peak memory", "", *at_most(gigabytes, 2, " GB")


def dask_rows():
    from distributed import Client, LocalCluster

    graph, demand = published("traffic-berlin-center")
    index, seconds = byway.build(graph), {}
    scenarios = list(byway.n_minus_1(index))
    for workers in (1, 2):
        cluster = LocalCluster(
            n_workers=workers, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
        )
        with cluster, Client(cluster) as client:
            client.run(warm_up)
            _, seconds[workers] = timed(byway.assess, index, demand, scenarios, None, client)
    task = f"traffic-berlin-center on two Dask workers: one takes {seconds[1]:.1f} s"
    yield task, f"{seconds[2]:.1f} s", *at_least(seconds[1] / seconds[2], 1.7)


def growth_rows():
    """The same number of zones, and so of trees, on a grid and on one with ten times the nodes."""
    figures = []
    for side in (50, 158):
        network, rng = grid(side, side), np.random.default_rng(0)
        network.weights = rng.integers(10, 100, network.edge_count).astype(float)
        index, zones = (
            byway.build(network.graph(), engine="search"),
            rng.choice(side * side, 40, replace=False),
        )
        demand = [(source, target, 1) for source in zones.tolist() for target in zones.tolist()]
        seconds = min(timed(byway.assess, index, demand)[1] for _ in range(2))
        tracemalloc.start()
        byway.assess(index, demand)
        figures.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    for what, small, large in zip(("time", "memory"), *figures, strict=True):
        yield f"Ten times a grid, with 40 zones: {what}", "", *at_most(large / small, 12)


def main():
    warm_up()
    rows = chain(sketch_rows(), growth_rows(), dask_rows(), city_rows())
    print_table(("Every link alone", "Time", "Figure", "Target"), rows)


if __name__ == "__main__":
    main()
