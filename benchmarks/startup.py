"""How long a new process takes to answer `byway distance` from a file, once the kernels are cached."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import byway
from benchmarks.support import Timing, at_most, print_table, questions_on_route, timed
from tests.support.networks import real

GRAPHS = ("telecom-as7018", "email-enron", "road-ny")
RUNS = 7


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True).stdout


def seconds_to_answer(path, question):
    (failed,) = question.failed_edges
    failure = "--fail-edge", ",".join(map(str, failed))
    printed, seconds = timed(
        python, "-m", "byway", "distance", path, question.source, question.target, *failure, "--json"
    )
    question.check(json.loads(printed)["distance"])
    return seconds


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in GRAPHS:
            path, index = Path(folder) / f"{name}.byway", byway.build(real(name).graph())
            index.save(path)
            questions = questions_on_route(real(name), 1 + RUNS, 1)
            seconds = [seconds_to_answer(path, question) for question in questions]
            timing = Timing.of(seconds[1:])  # The first process may have compiled the kernels.
            rows.append(
                (
                    f"{name}, {index.summary['engine']}",
                    f"{timing.p99:.2f} s",
                    *at_most(timing.median, 1.5, " s"),
                )
            )
    floor = Timing.of([timed(python, "-c", "import numba; numba.njit(lambda: 0)()")[1] for _ in range(RUNS)])
    rows.append(("Python and Numba running an empty function", f"{floor.p99:.2f} s", f"{floor.median:.2f} s"))
    print_table(("A new process", "99th percentile", "Median", "Target"), rows)


if __name__ == "__main__":
    main()
