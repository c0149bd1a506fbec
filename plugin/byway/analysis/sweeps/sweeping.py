"""Runs a sweep, and asks again only what a scenario can have changed."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from byway.analysis import runners
from byway.analysis.runners import Progress
from byway.analysis.scenarios import Scenario, blamed_on, listed_scenarios, local_index
from byway.analysis.sweeps.results import Pair, Sweep
from byway.errors import BywayError
from byway.graph import Key
from byway.graph.arrays import Floats
from byway.graph.keys import listed
from byway.index import Index
from byway.index.rounding import is_close

MAX_SCENARIOS = 5_000_000
MAX_ANSWERS = 250_000_000  # Two gigabytes of distances.

_BATCHES = 256  # Enough for even loads and a smooth progress bar,
_BATCH_QUESTIONS = 256  # and small enough that an interrupt is soon heard.


class Question(NamedTuple):
    """`baseline` has each pair's distance with nothing down, where the index is exact."""

    scenario: Scenario
    pairs: list[Pair]
    baseline: list[float] | None = None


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
    runners.check_arguments(executor, progress)
    local = local_index(index)
    asked = [_checked_pair(local, pair) for pair in listed(pairs, "pairs")]
    most = min(MAX_SCENARIOS, MAX_ANSWERS // max(1, len(asked)))
    subject = f"A sweep of {len(asked):,} pair{'s' * (len(asked) != 1)}"
    outages = listed_scenarios(index, scenarios, most, subject)
    with runners.reporter(progress, "Scenarios") as report:
        report(0, len(outages))
        return _swept(local, outages, asked, executor, report)


def answer(index: Index, questions: list[Question]) -> Floats:
    """A row (distance, lower bound) for each pair of each question, in their order. Workers run this."""
    rows = []
    for scenario, pairs, baseline in questions:
        with blamed_on(scenario):
            outage = index._outage(scenario._changes)
            for place, (source, target) in enumerate(pairs):
                found = outage.distance(source, target)
                distance = found.distance
                if baseline and distance != baseline[place] and is_close(baseline[place], distance):
                    distance = baseline[place] + outage._detour(index.route(source, target))
                rows.append((distance, found.lower_bound))
    return np.array(rows, np.float64).reshape(-1, 2)


def _swept(
    index: Index, scenarios: list[Scenario], pairs: list[Pair], executor: Any, report: Progress
) -> Sweep:
    exact = index.method == "exact"
    baseline, baseline_bounds = answer(index, [Question(Scenario(), pairs)]).T
    distances = np.tile(baseline, (len(scenarios), 1))
    lower_bounds = distances if exact else np.tile(baseline_bounds, (len(scenarios), 1))
    if exact:
        touched = _touched_pairs(index, scenarios, pairs)
    else:
        touched = dict(enumerate([list(range(len(pairs)))] * len(scenarios)))
    rows, before = list(touched), baseline.tolist()
    size = max(1, min(_BATCH_QUESTIONS, len(rows) // _BATCHES))
    groups = [rows[start : start + size] for start in range(0, len(rows), size)]

    def question(row: int) -> Question:
        columns = touched[row]
        if len(columns) == len(pairs):
            return Question(scenarios[row], pairs, before if exact else None)
        return Question(scenarios[row], [pairs[c] for c in columns], [before[c] for c in columns])

    done = len(scenarios) - len(rows)
    report(done, len(scenarios))
    batches = [list(map(question, group)) for group in groups]
    with closing(runners.run(answer, index, batches, executor)) as finished:
        for position, found in finished:
            group = groups[position]
            columns = np.fromiter(chain.from_iterable(touched[row] for row in group), np.int64)
            cells = np.repeat(group, [len(touched[row]) for row in group]), columns
            distances[cells] = found[:, 0]
            if not exact:
                lower_bounds[cells] = found[:, 1]
            done += len(group)
            report(done, len(scenarios))
    return Sweep(scenarios, pairs, baseline.copy(), distances, lower_bounds)


def _touched_pairs(index: Index, scenarios: list[Scenario], pairs: list[Pair]) -> dict[int, list[int]]:
    """For each scenario that cuts any pair's route, those pairs.

    Failures shorten nothing, so a pair whose shortest route survives keeps its distance.
    """
    by_node: dict[Key, list[int]] = defaultdict(list)
    by_ends: dict[tuple[Key, ...], list[int]] = defaultdict(list)
    failed_ends = _failed_ends(index, scenarios)
    failing, ends = {node for one in scenarios for node in one.failed_nodes}, set(chain(*failed_ends))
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
        hits = [by_ends[step] for step in failed_ends[row] if step in by_ends]
        hits += [by_node[node] for node in scenario.failed_nodes if node in by_node]
        if hits:
            touched[row] = hits[0] if len(hits) == 1 else sorted(set(chain.from_iterable(hits)))
    return touched


def _failed_ends(index: Index, scenarios: list[Scenario]) -> list[list[Any]]:
    """The ends of each scenario's failed edges. It refuses what is unknown, also in one that is never run."""
    if not index._has_links:
        _check_failures(index, scenarios)
        return [[edge[:2] for edge in scenario.failed_edges] for scenario in scenarios]
    ends = []
    for scenario in scenarios:
        with blamed_on(scenario):
            failures = index._resolved(scenario._changes).failures
        ends.append(
            list(zip(index._keys.at(failures.sources), index._keys.at(failures.targets), strict=True))
        )
    return ends


def _check_failures(index: Index, scenarios: list[Scenario]) -> None:
    """Tries all at once, and halves them to find the one at fault."""
    try:
        edges = [edge for scenario in scenarios for edge in scenario.failed_edges]
        nodes = [node for scenario in scenarios for node in scenario.failed_nodes]
        links = [link for scenario in scenarios for link in scenario.failed_links]
        index.without(_distinct(edges), nodes, failed_links=links)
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
