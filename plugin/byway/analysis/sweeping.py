"""Many outages against many pairs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import closing, contextmanager
from itertools import chain, islice, pairwise
from typing import Any

import numpy as np

from byway.analysis import runners
from byway.analysis.results import Sweep
from byway.analysis.scenarios import Scenario, as_scenarios, local_index
from byway.analysis.work import Pair, Question, answer, blamed_on
from byway.errors import BywayError
from byway.graph import Key
from byway.graph.keys import listed
from byway.index import Index
from byway.index.outage import _ROUNDING

MAX_SCENARIOS = 5_000_000
MAX_ANSWERS = 250_000_000  # Two gigabytes of distances.

_BATCHES = 256  # Enough for even loads and a smooth progress bar,
_BATCH_QUESTIONS = 256  # and small enough that an interrupt is soon heard.

Progress = Callable[[int, int], object]


def sweep(
    index: Any,
    scenarios: Any,
    pairs: Iterable[Pair],
    executor: Any = None,
    *,
    progress: Progress | bool = False,
) -> Sweep:
    """The distance of every (source, target) in `pairs` under every scenario.

    A scenario is a `Scenario` or a list of failed edges, and a dict of them names them. `executor` is a Dask
    client or a `concurrent.futures.Executor`; by default the sweep uses every core. `progress` is True for a
    bar on standard error, or a function that is told how many scenarios are done, and of how many.
    """
    runners.check_executor(executor)
    if not (isinstance(progress, bool) or callable(progress)):
        raise BywayError(f"progress must be True, False or a function of (done, total), not {progress!r}.")
    local = local_index(index)
    asked = [_checked_pair(local, pair) for pair in listed(pairs, "pairs")]
    outages = _within_limits(scenarios, len(asked))
    with _reporter(progress) as report:
        report(0, len(outages))
        return _swept(local, outages, asked, executor, report)


def _swept(
    index: Index, scenarios: list[Scenario], pairs: list[Pair], executor: Any, report: Progress
) -> Sweep:
    exact = index.method == "exact"
    baseline, baseline_bounds = answer(index, [Question(Scenario(), pairs)]).T
    distances = np.tile(baseline, (len(scenarios), 1))
    lower_bounds = distances if exact else np.tile(baseline_bounds, (len(scenarios), 1))
    if exact:
        _check_failures(index, scenarios)
        touched = _touched_pairs(index, scenarios, pairs)
    else:
        touched = dict(enumerate([list(range(len(pairs)))] * len(scenarios)))
    rows = list(touched)
    size = max(1, min(_BATCH_QUESTIONS, len(rows) // _BATCHES))
    groups = [rows[start : start + size] for start in range(0, len(rows), size)]

    def question(row: int) -> Question:
        columns = touched[row]
        return Question(scenarios[row], pairs if len(columns) == len(pairs) else [pairs[c] for c in columns])

    done = len(scenarios) - len(rows)
    report(done, len(scenarios))
    with closing(runners.run(index, [list(map(question, group)) for group in groups], executor)) as finished:
        for position, found in finished:
            group = groups[position]
            columns = np.fromiter(chain.from_iterable(touched[row] for row in group), np.int64)
            cells = np.repeat(group, [len(touched[row]) for row in group]), columns
            if exact:  # An equally long route may sum to a float that differs in its last bits.
                before = baseline[columns]
                distances[cells] = np.where(found[:, 0] <= before * (1 + _ROUNDING), before, found[:, 0])
            else:
                distances[cells], lower_bounds[cells] = found.T
            done += len(group)
            report(done, len(scenarios))
    return Sweep(scenarios, pairs, baseline.copy(), distances, lower_bounds)


def _touched_pairs(index: Index, scenarios: list[Scenario], pairs: list[Pair]) -> dict[int, list[int]]:
    """For each scenario that cuts any pair's route, those pairs.

    Failures shorten nothing, so a pair whose shortest route survives keeps its distance.
    """
    by_node: dict[Key, list[int]] = defaultdict(list)
    by_ends: dict[tuple[Key, ...], list[int]] = defaultdict(list)
    failing = {node for scenario in scenarios for node in scenario.failed_nodes}
    ends = {edge[:2] for scenario in scenarios for edge in scenario.failed_edges}
    intact = index.without()
    for column, pair in enumerate(pairs):
        nodes = intact.route(*pair).nodes
        for node in failing.intersection(nodes):
            by_node[node].append(column)
        steps = pairwise(nodes)
        for step in ends.intersection(steps if index.directed else chain(steps, pairwise(nodes[::-1]))):
            by_ends[step].append(column)
    touched = {}
    for row, scenario in enumerate(scenarios):
        hits = [by_ends[edge[:2]] for edge in scenario.failed_edges if edge[:2] in by_ends]
        hits += [by_node[node] for node in scenario.failed_nodes if node in by_node]
        if hits:
            touched[row] = hits[0] if len(hits) == 1 else sorted(set(chain.from_iterable(hits)))
    return touched


def _check_failures(index: Index, scenarios: list[Scenario]) -> None:
    """Refuses an unknown node or edge, also in a scenario that cuts no route and so is never run."""
    try:
        edges = [edge for scenario in scenarios for edge in scenario.failed_edges]
        nodes = [node for scenario in scenarios for node in scenario.failed_nodes]
        index.without(_distinct(edges), _distinct(nodes))
    except BywayError:
        if len(scenarios) == 1:
            with blamed_on(scenarios[0]):
                raise
        _check_failures(index, scenarios[: len(scenarios) // 2])
        _check_failures(index, scenarios[len(scenarios) // 2 :])
        raise


def _distinct(items: list[Any]) -> list[Any]:
    try:
        return list(dict.fromkeys(items))
    except TypeError:  # The index will name the key that cannot be one.
        return items


def _checked_pair(index: Index, pair: Any) -> Pair:
    if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
        raise BywayError(f"A pair is (source, target), not {pair!r}.")
    keys = index._keys
    return keys[keys.ordinal(pair[0])], keys[keys.ordinal(pair[1])]


def _within_limits(given: Any, pair_count: int) -> list[Scenario]:
    most = min(MAX_SCENARIOS, MAX_ANSWERS // max(1, pair_count))
    count = len(given) if isinstance(given, Sized) else 0
    if count <= most and len(scenarios := list(islice(as_scenarios(given), most + 1))) <= most:
        return scenarios
    raise BywayError(
        f"A sweep of {pair_count:,} pair{'s' * (pair_count != 1)} may have {most:,} scenarios, and this "
        f"one has {f'{count:,}' if count else 'more'}. Choose fewer links to fail, or sweep in parts."
    )


@contextmanager
def _reporter(progress: Progress | bool) -> Iterator[Progress]:
    if progress is not True:
        yield progress or (lambda done, total: None)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True)) as bar:
        task = bar.add_task("Scenarios")
        yield lambda done, total: bar.update(task, completed=done, total=total)
