"""The parts of an assessment that run on workers. They are cut the same way whoever runs them."""

from typing import NamedTuple

import numpy as np

from byway.analysis.runners import stop_if_cancelled
from byway.assessment.kernels.flows import assign
from byway.assessment.kernels.layout import Flows, Tally, Tree, Workspace
from byway.assessment.kernels.outages import try_scenarios
from byway.assessment.kernels.tree import grow
from byway.assessment.problem import Problem
from byway.graph.arrays import Array, Floats, Longs

_ROOT_BATCHES = 64
_SCENARIO_BATCHES = 8  # at least, since each grows every tree again
_TABLE_CELLS = 1 << 25  # 256 MB for each worker thread
_LISTED = 12  # overloads and cut-off nodes, for each scenario


class Batch(NamedTuple):
    """Some roots under some scenarios. A batch with a table, of loads or of lost volume, has every root."""

    roots: slice
    scenarios: Array
    loads: bool = False
    by_node: Floats | None = None  # each node's volume, to find who is cut off


class Listing(NamedTuple):
    """The first few arcs or nodes of each scenario, with a figure for each, worst first."""

    scenarios: Longs
    items: Longs
    figures: Floats


class Loads(NamedTuple):
    """By arc, but for `overloaded`, which counts by scenario. `worst_scenarios` has -1 for none."""

    usual: Longs
    worst: Longs
    worst_scenarios: Longs
    overloaded: Longs
    overloads: Listing


class Found(NamedTuple):
    harm: Floats
    unrouted: float
    longest: float
    loads: Loads | None
    cut_off: Listing | None


def batches_for(problem: Problem, loads: bool) -> list[Batch]:
    """Without loads the roots are shared out.

    A worst load is the greatest of sums over all roots, so with loads the scenarios are shared out instead,
    and no worker ever holds more than its own rows of scenarios times arcs.
    """
    scenarios, count = np.arange(len(problem.failed.first) - 1), len(problem.roots)
    if loads:
        parts = _parts(scenarios, len(problem.way_of), _SCENARIO_BATCHES)
        return [Batch(slice(None), part, loads=True) for part in parts]
    size = max(1, -(-count // _ROOT_BATCHES))
    return [Batch(slice(start, start + size), scenarios) for start in range(0, max(1, count), size)]


def cut_off_batches(scenarios: Array, by_node: Floats) -> list[Batch]:
    return [Batch(slice(None), part, by_node=by_node) for part in _parts(scenarios, len(by_node), 2)]


def work_on(problem: Problem, batch: Batch) -> Found:
    arcs, count = problem.arcs, len(batch.scenarios)
    sizes = node_count, arc_count = len(arcs.terminal), len(arcs.heads)
    tree, work, flows = Tree.sized(*sizes), Workspace.sized(*sizes), Flows.sized(*sizes)
    tally = Tally(
        np.zeros((count, 3)),
        np.zeros((count * batch.loads, arc_count), np.int64),
        np.zeros((count * (batch.by_node is not None), node_count)),
    )
    scenarios, usual = problem.scenarios(batch.scenarios), np.zeros(arc_count, np.int64)
    unrouted = longest = 0.0
    columns = (column[batch.roots].tolist() for column in (problem.roots, problem.starts, problem.stops))
    for root, start, stop in zip(*columns, strict=True):
        stop_if_cancelled()
        volume, length = grow(arcs, tree, work, root, problem.others[start:stop], problem.volumes[start:stop])
        unrouted, longest = unrouted + volume, max(longest, length)
        if batch.loads:
            assign(arcs, tree, work, flows, problem.units, usual)
        try_scenarios(arcs, tree, work, flows, scenarios, tally)
    loads = _loads(problem, batch.scenarios, usual, tally.load_changes) if batch.loads else None
    cut_off = None if batch.by_node is None else _cut_off(batch.scenarios, tally.lost_at, batch.by_node)
    return Found(tally.harm, unrouted, longest, loads, cut_off)


def _parts(scenarios: Array, width: int, at_least: int) -> list[Array]:
    count = max(at_least, -(-len(scenarios) * width // _TABLE_CELLS))
    return np.array_split(scenarios, max(1, min(count, len(scenarios))))


def _loads(problem: Problem, scenarios: Array, usual: Longs, changes: Longs) -> Loads:
    # Splits drop remainders of a unit, which is about 1e-18 of all the demand. Those are no rise.
    noise = 64 * len(problem.roots)
    rows, arcs = np.nonzero(changes > noise)
    loads = usual[arcs] + changes[rows, arcs]
    worst, worst_rows = usual.copy(), np.full(len(usual), len(scenarios))
    np.maximum.at(worst, arcs, loads)
    reaching = loads >= worst[arcs] - noise
    np.minimum.at(worst_rows, arcs[reaching], rows[reaching])
    capacities = np.full(len(usual), np.inf) if problem.capacities is None else problem.capacities
    over = (loads - noise) / problem.units > capacities[arcs]
    rows, arcs, volumes = rows[over], arcs[over], loads[over] / problem.units
    newly = (usual[arcs] - noise) / problem.units <= capacities[arcs]
    order = np.lexsort((capacities[arcs] / volumes, ~newly, rows))
    overloads = _listing(scenarios, rows[order], arcs[order], volumes[order])
    overloaded = np.bincount(rows[newly], minlength=len(scenarios))
    return Loads(usual, worst, np.append(scenarios, -1)[worst_rows], overloaded, overloads)


def _cut_off(scenarios: Array, lost_at: Floats, by_node: Floats) -> Listing:
    """The nodes that lose the greatest share of their traffic."""
    rows, nodes = np.nonzero(lost_at)
    volumes = lost_at[rows, nodes]
    order = np.lexsort((-volumes, -np.round(volumes / by_node[nodes], 9), rows))
    return _listing(scenarios, rows[order], nodes[order], volumes[order])


def _listing(scenarios: Array, rows: Array, items: Array, figures: Floats) -> Listing:
    early = np.arange(len(rows)) - np.searchsorted(rows, rows) < _LISTED
    return Listing(scenarios[rows[early]], items[early], figures[early])
