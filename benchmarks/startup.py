"""How long a new process takes to answer from a file: before any kernel is compiled, and after."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import byway
from benchmarks.support import Timing, at_most, print_table, questions_on_route, timed
from tests.support.networks import real

GRAPHS = ("telecom-as7018", "email-enron", "road-ny")
RUNS = 7
FIVE_LINKS = "source,target,weight\nA,B,1\nB,D,1\nA,C,2.5\nC,D,4\nB,C,3\n"


def python(*arguments, **variables):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True, env=os.environ | variables).stdout


def first_answer(folder, *arguments):
    """What a command prints as JSON, and its seconds, with an empty cache of kernels."""
    cache = tempfile.mkdtemp(dir=folder)
    printed, seconds = timed(lambda: python("-m", "byway", *arguments, "--json", NUMBA_CACHE_DIR=cache))
    return json.loads(printed), seconds


def first_answer_rows(folder):
    path = Path(folder) / "five-links.csv"
    path.write_text(FIVE_LINKS)
    for command, nodes in (("distance", "AD"), ("critical", "AD"), ("reach", "A")):
        runs = [first_answer(folder, command, path, *nodes, "--fail-edge", "B,D") for _ in range(3)]
        assert all("6.5" in json.dumps(printed) for printed, _ in runs)  # the distance to D
        timing = Timing.of([seconds for _, seconds in runs])
        yield (
            f"Five links, nothing compiled: {command}",
            f"{timing.p99:.2f} s",
            *at_most(timing.median, 3, " s"),
        )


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
        rows += first_answer_rows(folder)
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
        path = Path(folder) / f"{GRAPHS[0]}.byway"
        rows.append(
            (
                f"{GRAPHS[0]}, compiling its kernels, once",
                "",
                f"{first_answer(folder, 'distance', path, 0, 1)[1]:.2f} s",
            )
        )
    floor = Timing.of([timed(python, "-c", "import numba; numba.njit(lambda: 0)()")[1] for _ in range(RUNS)])
    rows.append(("Python and Numba running an empty function", f"{floor.p99:.2f} s", f"{floor.median:.2f} s"))
    print_table(("A new process", "99th percentile", "Median", "Target"), rows)


if __name__ == "__main__":
    main()
