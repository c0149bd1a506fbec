"""Which explicit edges and which clusters a list of failures touches."""

from typing import NamedTuple

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Bools, Floats, Ints, Longs
from byway.kernels.edge_table import Rows, find_copies
from byway.kernels.jit import kernel
from byway.methods._clusters.tables import Clusters, Slots
from byway.methods._search import EdgeTable
from byway.methods.lookup import Failures, UnknownEdgeError


class Pairs(NamedTuple):
    """The different pairs that rows name, less those with parallel edges and the loops."""

    rows: Longs  # One row of the failures for each.
    sources: Ints
    targets: Ints
    weights: Floats  # NaN if the edge is forgotten and no row gave its weight.
    explicit: Bools


class Removals(NamedTuple):
    """Removal h is a failed edge in a cluster. `slots[2h]` and `slots[2h + 1]` are its ends there.

    A removal is not `sure` if its row gave no weight and clusters of several classes hold both ends.
    """

    rows: Longs
    slots: Longs
    sure: Bools


def distinct_pairs(table: EdgeTable, failures: Failures, down: Bools) -> tuple[Pairs, Ints, int]:
    """The pairs that may lie in clusters, the failed explicit edges, and what all rows cost of the budget.

    A pair named without a weight costs 1, as does each copy named with one. Edges of failed nodes are free.
    """
    failed, taken = table.match(failures)
    tails, heads = failures.sources, failures.targets
    order = np.argsort(tails.astype(np.int64) << 32 | heads, kind="stable")
    pairs, cost, bad, rival = _group(table.rows, tails, heads, failures.weights, order, taken, down)
    if rival >= 0:
        raise BywayError(
            f"Failed edges number {rival + 1} and {bad + 1} give different weights for two nodes that at "
            "most one edge joins, so one of them is not in the graph.",
            code=Code.UNKNOWN_LINK,
        )
    if bad >= 0:
        raise UnknownEdgeError(bad)
    return pairs, failed, cost


def cluster_removals(slots: Slots, clusters: Clusters, pairs: Pairs, down: Bools, faults: int) -> Removals:
    """Leaves out the edges of failed nodes. Raises `UnknownEdgeError` for a pair that is nowhere."""
    removals, bad = _locate(slots, clusters, pairs, down, faults)
    if bad >= 0:
        raise UnknownEdgeError(bad)
    return removals


def weights_needed(rows: Longs) -> BywayError:
    """For rows whose removals are not sure, where that leaves a lookup without an answer."""
    return BywayError(
        "This index has forgotten the weights of its clustered edges, and needs them to tell what these "
        f"failures leave. Give failed edges {row_numbers(rows)} as (source, target, weight), or use "
        "method='exact'."
    )


def row_numbers(rows: Longs) -> str:
    shown = ", ".join(str(row + 1) for row in sorted(rows.tolist())[:20])
    return f"number {shown}" + (f" and {len(rows) - 20} more" if len(rows) > 20 else "")


@kernel
def cover_credit(tolerance: int, earlier: int) -> int:
    """How many more failures it takes to bring down an edge's next star, after `earlier` others.

    Its root must lose `tolerance + 1` edges, and shares at most one with each earlier root. An edge is
    forgotten once the credits of its stars exceed the faults.
    """
    return max(tolerance + 1 - earlier, 0)


@kernel
def _group(
    table: Rows, tails: Ints, heads: Ints, given: Floats, order: Longs, taken: Ints, down: Bools
) -> tuple[Pairs, int, int, int]:
    """Also returns a row that names no edge, and a row whose weight it contradicts; -1 for none."""
    size = len(order)
    rows, weights, explicit = np.empty(size, np.int64), np.empty(size), np.empty(size, np.bool_)
    sources, targets = np.empty(size, np.int32), np.empty(size, np.int32)
    count, cost, at, bad, rival = 0, 0, 0, -1, -1
    while at < size and bad < 0:
        chosen = order[at]
        source, target = tails[chosen], heads[chosen]
        start, stop = find_copies(table, source, target, np.nan)
        whole, copies = start == stop, 0
        while at < size and tails[order[at]] == source and heads[order[at]] == target:
            row = order[at]
            at += 1
            copies += taken[row]
            if np.isnan(given[row]):
                whole = True
            elif start < stop:
                bad = row if taken[row] < 0 else bad
            elif np.isnan(given[chosen]):
                chosen = row
            elif given[chosen] != given[row]:
                bad, rival = row, chosen
        if not (down[source] or down[target]):
            cost += 1 if whole else copies
        if source == target and start == stop:
            bad, rival = chosen, -1
        elif source != target and stop - start < 2:
            rows[count], sources[count], targets[count] = chosen, source, target
            explicit[count] = start < stop
            weights[count] = table.weights[start] if start < stop else given[chosen]
            count += 1
    pairs = Pairs(rows[:count], sources[:count], targets[:count], weights[:count], explicit[:count])
    return pairs, cost, bad, rival


@kernel
def _locate(slots: Slots, clusters: Clusters, pairs: Pairs, down: Bools, faults: int) -> tuple[Removals, int]:
    """Retraces the build: within a weight class an edge joins each cluster that fits, until it is covered.

    A joint star takes it even then.
    """
    room = 0
    for source in pairs.sources:
        room += slots.first[source + 1] - slots.first[source]
    rows, ends, sure = np.empty(room, np.int64), np.empty(2 * room, np.int64), np.empty(room, np.bool_)
    count, bad = 0, -1
    for pair in range(len(pairs.rows)):
        source, target, weight = pairs.sources[pair], pairs.targets[pair], pairs.weights[pair]
        start = settled = count  # The removals before `settled` are in classes that cover the pair.
        classes, lightest, credit = 0, -1.0, 0
        other = slots.first[target]
        for slot in range(slots.first[source], slots.first[source + 1]):
            cluster = slots.clusters[slot]
            while other < slots.first[target + 1] and slots.clusters[other] < cluster:
                other += 1
            if other == slots.first[target + 1] or slots.clusters[other] != cluster:
                continue
            if weight < clusters.lightest[cluster] or weight > clusters.heaviest[cluster]:
                continue
            root = clusters.roots[cluster]
            if clusters.two_hop[cluster]:
                outer_ends = int(slots.outer[slot]) + int(slots.outer[other])
                if outer_ends != (0 if root in (source, target) else 1):
                    continue
            if clusters.lightest[cluster] != lightest:
                lightest, credit, count = clusters.lightest[cluster], 0, settled
            covered = credit > faults
            if covered and not clusters.joint[cluster]:
                continue
            credit += faults + 1 if root < 0 else cover_credit(clusters.tolerances[cluster], count - settled)
            rows[count], ends[2 * count], ends[2 * count + 1] = pairs.rows[pair], slot, other
            count += 1
            if credit > faults:
                classes, settled = classes + (not covered), count
        # An explicit edge can lie in stars that were too few to cover it.
        if not pairs.explicit[pair]:
            count = settled
            if classes == 0 and (bad < 0 or pairs.rows[pair] < bad):
                bad = pairs.rows[pair]
        if down[source] or down[target]:
            count = start
        for removal in range(start, count):
            sure[removal] = classes < 2
    return Removals(rows[:count], ends[: 2 * count], sure[:count]), bad
