"""The N-1 sweep of a power grid, `critical` on a long road route, and reading and drawing those roads."""

import tempfile
from pathlib import Path

import numpy as np

import byway
from benchmarks.support import at_most, print_table, timed
from tests.support.networks import real, real_path
from tests.support.reference import TOLERANCE, Network

PAIRS = 100
CHECKS = 25


def sweep_rows(folder):
    index = byway.build(real("power-france-rte").graph())
    network = Network.of(index.edges(), index.node_count)  # Edge i is the one that scenario i fails.
    rng = np.random.default_rng(0)
    pairs = rng.integers(network.node_count, size=(PAIRS, 2))
    byway.sweep(index, byway.n_minus_1(index), pairs[:2])  # Compiles or loads the kernels.
    result, seconds = timed(byway.sweep, index, byway.n_minus_1(index), pairs)
    harmful = np.flatnonzero((result.distances != result.baseline).any(axis=1))
    scipy = []
    for edge in [*rng.choice(harmful, CHECKS), *rng.integers(network.edge_count, size=CHECKS)]:
        truth, once = timed(network.distances, pairs[:, 0], [edge])
        scipy.append(once)
        np.testing.assert_allclose(result.distances[edge], truth[range(PAIRS), pairs[:, 1]], rtol=TOLERANCE)
    _, writing = timed(result.to_csv, folder / "sweep.csv")
    task = f"power-france-rte: N-1, {len(result.scenarios):,} links by {PAIRS} pairs"
    yield task, *at_most(seconds, 10, " s"), f"{np.median(scipy) * network.edge_count:,.0f} s"
    yield f"power-france-rte: its CSV, {result.distances.size:,} rows", f"{writing:.2f} s"


def road_rows(folder):
    _, reading = timed(byway.Graph.from_file, real_path("road-ny"))
    yield "road-ny: Graph.from_file", f"{reading:.2f} s"
    network = real("road-ny")
    index = byway.build(network.graph())
    source = int(network.distances([0])[0].argmax())  # Two sweeps find a pair that spans the map.
    target = int(network.distances([source])[0].argmax())
    index.critical(0, 1)
    links, seconds = timed(index.critical, source, target)
    scipy = []
    for link in links[:: len(links) // 8]:
        u, v, weight = link.edge
        joins = (
            np.isin(network.sources, (u, v)) & np.isin(network.targets, (u, v)) & (network.costs == weight)
        )
        truth, once = timed(network.distance, source, target, [joins.argmax()])
        scipy.append(once)
        np.testing.assert_allclose(link.distance, truth, rtol=TOLERANCE)
    task = f"road-ny: critical, a route of {len(links):,} links"
    yield task, *at_most(seconds, 1, " s"), f"{np.median(scipy) * len(links):,.0f} s"
    failed = [links[len(links) // 10].edge]
    _, drawing = timed(byway.write_report, index, source, target, folder / "report.html", failed)
    megabytes = (folder / "report.html").stat().st_size / 1e6
    yield f"road-ny: the report on that route, {megabytes:.1f} MB", f"{drawing:.2f} s"


def main():
    with tempfile.TemporaryDirectory() as folder:
        rows = [*sweep_rows(Path(folder)), *road_rows(Path(folder))]
    print_table(("Task", "Time", "Target", "SciPy, estimated from a sample"), rows)


if __name__ == "__main__":
    main()
