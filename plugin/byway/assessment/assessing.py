"""Runs an assessment: checks what is asked, shares out the work, and adds it up."""

import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np

from byway.analysis import runners
from byway.analysis.runners import Progress
from byway.analysis.scenarios import attribute, edge_name, listed_scenarios, local_index, n_minus_1
from byway.assessment.batches import Batch, Found, Listing, Loads, batches_for, work_on
from byway.assessment.demand import Pairs
from byway.assessment.problem import Failed, Problem, ways_of
from byway.assessment.results import Assessment, Study
from byway.errors import BywayError, Code
from byway.graph.arrays import Floats
from byway.graph.links import Ways
from byway.graph.weights import is_weight
from byway.index import Index
from byway.index.changes import checked_flag

MAX_SCENARIOS = 5_000_000


def assess(
    index: Any,
    demand: Any = None,
    scenarios: Any = None,
    capacity: str | None = None,
    executor: Any = None,
    progress: Progress | bool = False,
    *,
    loads: bool = False,
) -> Assessment:
    """What each scenario does to the demand: how much is cut off, how much is delayed, and at what cost.

    `demand` is a `Demand`, a list of (source, target, volume), or None for one unit from every terminal to
    every other, or from every node if there are none. `scenarios` are those of `sweep`, and by default each
    link alone. Loads are found if `capacity` names a kept attribute, or with `loads=True`. `executor` and
    `progress` are those of `sweep`. Routes do not react to congestion.
    """
    runners.check_arguments(executor, progress)
    loads = checked_flag(loads, "loads") or capacity is not None
    local = local_index(index)
    if local.method != "exact":
        raise BywayError(
            "`assess` needs every link. Build an index with method='exact'.", code=Code.UNSUPPORTED
        )
    terminals = local._contents.arrays.get("terminals", np.empty(0)).astype(np.int32)
    ways, pairs = ways_of(local._table), Pairs.of(demand, local._keys, terminals)
    capacities = None if capacity is None else _capacities(local, capacity, ways)
    given = n_minus_1(local) if scenarios is None else scenarios
    outages = listed_scenarios(index, given, MAX_SCENARIOS, "An assessment")
    failed, terminal = Failed.of(local, outages), np.isin(np.arange(local.node_count), terminals)
    problem = Problem.of(ways, terminal, pairs, failed, loads, capacities)
    with runners.reporter(progress, "Assessing") as report:
        found = _added_up(problem, batches_for(problem, loads), executor, report)
    own = pairs.within_nodes(local.node_count)[failed.nodes.values]
    found.harm[:, 0] += np.bincount(failed.nodes.owners, own, len(outages))
    if found.unrouted:
        warnings.warn(
            f"A volume of {found.unrouted:,.12g}, out of {pairs.total:,.12g}, has no route even with nothing "
            "down. It counts in no scenario.",
            stacklevel=2,
        )
    return Assessment(Study(local, outages, ways, pairs, failed, problem), found)


def _capacities(index: Index, name: str, ways: Ways) -> Floats:
    values = attribute(index, name)[ways.rows]
    if values.dtype == object:
        sound = np.fromiter(map(is_weight, values), np.bool_, len(values))
    else:
        sound = np.isfinite(values) & (values >= 0)
    if not sound.all():
        row, value = ways.rows.item(sound.argmin()), values.item(sound.argmin())
        link = index._table.id_of(row)
        subject = "The link" if link is None else f"The link {link!r}"
        fault = f"no {name}" if value is None or value != value else f"the {name} {value!r}"
        ends, count = edge_name(index._table.edge_of(row, index._keys)[:2]), len(np.unique(ways.rows[~sound]))
        raise BywayError(
            f"{subject} in row {row + 1} of the links (counting from 1), from {ends}, has {fault}, but a "
            f"capacity is a number, zero or more. Links at fault: {count:,}. "
            "For loads without capacities, pass loads=True."
        )
    return np.asarray(values, np.float64)


def _in_order(problem: Problem, batches: list[Batch], executor: Any, report: Progress) -> Iterator[Found]:
    """So that the sums do not depend on which worker was quicker."""
    early, turn = {}, 0
    report(0, len(batches))
    with closing(runners.run(work_on, problem, batches, executor)) as finished:
        for position, found in finished:
            early[position] = found
            report(turn + len(early), len(batches))
            while turn in early:
                yield early.pop(turn)
                turn += 1


def _added_up(problem: Problem, batches: list[Batch], executor: Any, report: Progress) -> Found:
    harm, unrouted, longest = np.zeros((len(problem.failed.first) - 1, 3)), 0.0, 0.0
    loads: Loads | None = None
    for position, found in enumerate(_in_order(problem, batches, executor, report)):
        harm[batches[position].scenarios] += found.harm
        longest = max(longest, found.longest)
        if found.loads is None:
            unrouted += found.unrouted
        else:
            unrouted, loads = found.unrouted, found.loads if loads is None else _joined(loads, found.loads)
    harm[:, 2] /= problem.scale
    return Found(harm, unrouted, longest / problem.scale, loads, None)


def _joined(earlier: Loads, later: Loads) -> Loads:
    return Loads(
        earlier.usual,
        np.maximum(earlier.worst, later.worst),
        np.where(later.worst > earlier.worst, later.worst_scenarios, earlier.worst_scenarios),
        np.r_[earlier.overloaded, later.overloaded],
        Listing(*(np.r_[one, other] for one, other in zip(earlier.overloads, later.overloads, strict=True))),
    )
