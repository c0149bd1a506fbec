"""Hunts for the question that the labels answer worst, and checks every answer on the way."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from tests.support.reference import check_answer

_NEAR = 10


class Attack(NamedTuple):
    stretch: float
    source: int
    target: int
    failed: tuple[int, ...]


def worst_attack(network, index, openings=300):
    """An error is additive, so it weighs most between close nodes whose hub trees a failure breaks.

    This fails one edge, tries all pairs around it, and pursues the worst cases with further failures: on the
    true route, and beside the nodes involved. It opens at every edge if there are few, and otherwise at
    those whose ends are overrated most while nothing fails, and at random ones.
    """
    intact, edges = index.without(), range(network.edge_count)
    overrated = [
        intact.distance(u, v).distance / weight if weight else 1 for u, v, weight in network.triples(edges)
    ]
    shuffled = np.random.default_rng(0).permutation(network.edge_count)
    ranked = shuffled[np.argsort(-np.array(overrated)[shuffled], kind="stable")]
    first = dict.fromkeys([*ranked[: openings // 3].tolist(), *shuffled.tolist()])
    found = [_worst_pair(network, index, (edge,)) for edge in list(first)[:openings]]
    worst = max(found)
    for _ in range(index.faults - 1):
        pursued = sorted(found, reverse=True)[: max(openings // 12 // index.faults, 1)]
        further = {
            tuple(sorted((*attack.failed, edge)))
            for attack in pursued
            for edge in _next_failures(network, attack)
        }
        found = [_worst_pair(network, index, failed) for failed in sorted(further)]
        worst = max([worst, *found])
    return worst


def _worst_pair(network, index, failed):
    nodes, outage = _around(network, failed), index.without(network.triples(failed))
    truths, worst = network.distances(nodes, failed)[:, nodes], Attack(1.0, nodes[0], nodes[-1], failed)
    for (row, source), (column, target) in combinations(enumerate(nodes), 2):
        answer, truth = outage.distance(source, target), truths[row, column]
        check_answer(answer, truth, index.stretch)
        if 0 < truth < np.inf:
            worst = max(worst, Attack(answer.distance / truth, source, target, failed))
    return worst


def _around(network, failed):
    """The failed edges' ends, and the other ends of the lightest edges at them."""
    ends = np.r_[network.sources[list(failed)], network.targets[list(failed)]]
    edges = _edges_at(network, ends)
    nodes = dict.fromkeys(np.r_[ends, np.c_[network.sources[edges], network.targets[edges]].ravel()].tolist())
    return list(nodes)[: _NEAR + 2 * len(failed)]


def _edges_at(network, nodes):
    edges = np.flatnonzero(np.isin(network.sources, nodes) | np.isin(network.targets, nodes))
    return edges[np.argsort(network.costs[edges], kind="stable")]


def _next_failures(network, attack):
    last = attack.failed[-1]
    detour = network.route(int(network.sources[last]), int(network.targets[last]), attack.failed)
    route = network.route(attack.source, attack.target, attack.failed)
    beside = _edges_at(network, [attack.source, attack.target])
    return {*detour[:4], *route[:3], *beside[:6].tolist()} - set(attack.failed)
