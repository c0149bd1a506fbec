"""Reading files: road-ny beside NumPy, ten times the rows of each kind, and the demand of a large city."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import openpyxl

import byway
from benchmarks.support import at_most, milliseconds, print_table, timed
from byway.files.demand import read_demand
from tests.support.networks import DATA

ZONES = 1790


def links(count):
    rng = np.random.default_rng(0)
    return zip(range(count), *rng.integers(count // 2, size=(2, count)).tolist(), strict=True)


def write_numbers(path, count):
    path.write_text("source,target,weight\n" + "".join(f"{u},{v},{n % 97}\n" for n, u, v in links(count)))


def write_names(path, count):
    rows = (
        f"L{n},S{u},S{v},{n % 97}.5,{'yes' if n % 3 else 'no'},active,{n % 7}00\n" for n, u, v in links(count)
    )
    path.write_text("id,from,to,km,oneway,status,capacity\n" + "".join(rows))


def write_workbook(path, count):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (("km", "from", "to"), *links(count)):
        sheet.append(row)
    book.save(path)


def best(call, *arguments):
    return min(timed(call, *arguments)[1] for _ in range(3))


def peak(call, *arguments):
    """The most bytes that Python and NumPy held at once."""
    tracemalloc.start()
    call(*arguments)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def growth(folder):
    rows = []
    for kind, write, count in (
        ("CSV of numbers", write_numbers, 30_000),
        ("CSV with names, ids, directions and states", write_names, 10_000),
        ("Workbook", write_workbook, 2_000),
    ):
        figures = []
        for size in (count, 10 * count):
            write(path := folder / "links", size)
            figures.append((best(byway.Graph.from_file, path), peak(byway.Graph.from_file, path)))
        (seconds, memory), (more_seconds, more_memory) = figures
        ratios = *at_most(more_seconds / seconds, 12), *at_most(more_memory / memory, 12)
        rows.append((kind, f"{10 * count:,}", milliseconds(more_seconds), *ratios))
    print_table(("File", "Rows", "Read", "Time, over a tenth's", "Target", "Memory", "Target"), rows)


def beside_numpy(folder):
    def loadtxt(path):
        return np.loadtxt(path, delimiter=",", skiprows=1)

    rows = []
    if (roads := DATA / "road-ny" / "edges.csv.gz").exists():
        rows.append(("road-ny", best(byway.Graph.from_file, roads), best(loadtxt, roads)))
    table, trips, zones = folder / "trips.csv", folder / "trips.tntp", range(1, ZONES + 1)
    row = "".join(f"@,{zone},{zone % 89}.25\n" for zone in zones)
    table.write_text("source,target,volume\n" + "".join(row.replace("@", str(zone)) for zone in zones))
    row = "".join(f"{zone} : {zone % 89}.25;" + "\n" * (zone % 5 == 0) for zone in zones)
    trips.write_text("".join(f"Origin {zone}\n{row}\n" for zone in zones))
    peer = timed(loadtxt, table)[1]
    for name, path in (("a table", table), ("TNTP", trips)):
        read, seconds = timed(read_demand, path)
        rows.append((f"{len(read.volumes):,} pairs of demand, as {name}", seconds, peer))
    print_table(
        ("File", "Read and checked", "Over numpy.loadtxt of the table"),
        [(name, milliseconds(ours), f"{ours / theirs:.1f}x") for name, ours, theirs in rows],
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        growth(Path(name))
        beside_numpy(Path(name))
