"""What the benchmarks share: questions with failures on the route, timing, and tables."""

import math
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tests.support.reference import TOLERANCE


@dataclass(frozen=True)
class Question:
    """`failed` lists edge positions, `failed_edges` the same as triples, and `truth` is SciPy's answer."""

    source: int
    target: int
    failed: list[int]
    failed_edges: list[tuple[int, int, float]]
    truth: float

    def check(self, distance):
        """Raises unless this is the true distance. None stands for unreachable."""
        if not math.isclose(math.inf if distance is None else distance, self.truth, rel_tol=TOLERANCE):
            raise AssertionError(f"{distance} is the wrong answer to {self}")


def questions_on_route(network, count, failures, seed=0):
    """Random connected pairs, each with `failures` random edges of its shortest route, or all if fewer.

    A question takes two runs of SciPy's Dijkstra.
    """
    rng = np.random.default_rng(seed)
    matrix, edges = network.surviving()
    questions = []
    while len(questions) < count:
        source, target = rng.integers(network.node_count, size=2).tolist()
        before = dijkstra(matrix, indices=source, return_predecessors=True)[1]
        route, head = [], target
        while (tail := before[head]) >= 0:
            route.append(int(edges[_entry(matrix, tail, head)]))
            head = tail
        if route:
            failed = rng.permutation(route)[:failures].tolist()
            truth = float(dijkstra(without_edges(network, matrix, failed), indices=source)[target])
            questions.append(Question(source, target, failed, network.triples(failed), truth))
    return questions


def _entry(matrix, tail, head):
    start, stop = matrix.indptr[tail : tail + 2]
    return start + np.searchsorted(matrix.indices[start:stop], head)


def without_edges(network, matrix, failed):
    """`network.surviving(failed)`, made by changing the few entries that differ."""
    matrix = matrix.copy()
    for tail, head in zip(network.sources[failed], network.targets[failed], strict=True):
        twins = (network.sources == tail) & (network.targets == head)
        if not network.directed:
            twins |= (network.sources == head) & (network.targets == tail)
        twins[failed] = False
        weight = network.costs[twins].min(initial=np.inf)
        matrix.data[_entry(matrix, tail, head)] = weight
        if not network.directed:
            matrix.data[_entry(matrix, head, tail)] = weight
    return matrix


@dataclass(frozen=True)
class Timing:
    """Seconds."""

    median: float
    p99: float

    @classmethod
    def of(cls, seconds):
        return cls(*np.percentile(seconds, [50, 99]).tolist())


def timed(call, *arguments):
    """The call's result, and the seconds that it took."""
    start = time.perf_counter()
    result = call(*arguments)
    return result, time.perf_counter() - start


def race(contenders, questions, turn=25):
    """The `Timing` of each contender, a function from a question to its distance. Checks every answer.

    After one call to warm up, they take turns of `turn` questions, so that all meet the same machine.
    """
    seconds = defaultdict(list)
    for answer in contenders.values():
        answer(questions[-1])
    for start in range(0, len(questions), turn):
        for name, answer in contenders.items():
            for question in questions[start : start + turn]:
                distance, elapsed = timed(answer, question)
                question.check(distance)
                seconds[name].append(elapsed)
    return {name: Timing.of(samples) for name, samples in seconds.items()}


def milliseconds(seconds):
    return f"{seconds * 1e3:,.{3 if seconds < 0.01 else 1}f} ms"


def at_least(value, target, unit="x"):
    """Two cells: a measurement, and its target with the verdict."""
    return f"{value:,.1f}{unit}", f">= {target:g}{unit} {'met' if value >= target else 'MISSED'}"


def at_most(value, target, unit="x"):
    return f"{value:,.2f}{unit}", f"<= {target:g}{unit} {'met' if value <= target else 'MISSED'}"


def print_table(header, rows):
    """Prints Markdown. A short row is filled with empty cells. Rows that are slow to come show on stderr."""
    lines = [list(header)]
    for row in rows:
        lines.append([*map(str, row), *[""] * (len(header) - len(row))])
        if isinstance(rows, Iterator):
            print(*row, sep="; ", file=sys.stderr, flush=True)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        print(f"| {' | '.join(map(str.ljust, line, widths))} |")
    print(flush=True)
