"""Spanning subgraphs and connectivity certificates: section 2, in the random k-out form of theorem 2.6.

Sampled edges go into k forests, each edge into the first where it closes no cycle. Two nodes of one
tree of the last forest are joined in all k, so k-1 failures cannot part them. Those trees are the clusters.
"""

import math

import numpy as np

from byway.graph.arrays import Bools, Floats, Ints
from byway.kernels.jit import inline, kernel
from byway.methods._backbone import edge_codes
from byway.methods.adjacency.sampling import Clustering, Sampler

_SURPRISE = math.log(1e6)
"""A round ends the sampling too early with a probability below e to the minus this."""


def certificate(sampler: Sampler, faults: int, epsilon: float) -> Clustering:
    """Samples until at most epsilon * k * n edges that are not recorded run between clusters.

    Each such edge has an end outside the largest cluster, so only those nodes are probed again.
    """
    node_count = sampler.node_count
    forests = min(faults + 1, node_count)
    slack = epsilon * forests * node_count
    tails = heads = np.empty(0, np.int32)
    recorded = np.empty(0, np.int64)
    clusters = np.arange(node_count, dtype=np.int32)
    unfinished = probed = sampler.degrees > 0
    wanted, least_rate = 2.0 * forests + 2, 0.0
    while probed.any():
        rates = np.where(probed, sampler.rates(np.maximum(wanted, least_rate * sampler.degrees)), 0)
        nodes, neighbours = sampler.sample(rates)
        codes = edge_codes(nodes, neighbours)
        crossing = (clusters[nodes] != clusters[neighbours]) & ~np.isin(codes, recorded)
        unfinished = unfinished & (rates < 1)
        enough = _are_few(rates[nodes[crossing & unfinished[nodes]]], rates[probed].min(), slack)

        new = np.flatnonzero(crossing)
        new = sampler.rng.permutation(new[sampler.one_each(codes[new])])
        tails, heads = np.append(tails, nodes[new]), np.append(heads, neighbours[new])
        used, clusters = _grow_forests(node_count, forests, tails, heads)
        tails, heads = tails[used], heads[used]
        recorded = edge_codes(tails, heads)
        if enough:
            break
        probed = unfinished & (clusters != np.bincount(clusters).argmax())
        wanted, least_rate = 2 * wanted, min(1.5 * _SURPRISE / slack, 1)
    return Clustering([clusters], np.ones(node_count, np.int64), recorded)


def _are_few(crossing_rates: Floats, least_rate: float, slack: float) -> bool:
    """Whether, by Chernoff's bound, `slack` crossing edges would have shown up more often than these."""
    estimate = float((1 / crossing_rates).sum())
    gap = slack - estimate + (estimate * math.log(estimate / slack) if estimate else 0)
    return estimate < slack and least_rate * gap >= _SURPRISE


@inline
def _root(parents: Ints, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel
def _grow_forests(node_count: int, forests: int, tails: Ints, heads: Ints) -> tuple[Bools, Ints]:
    """Which edges the forests take, and the root of each node's tree in the last one."""
    used = np.zeros(len(tails), np.bool_)
    parents = np.empty(node_count, np.int32)
    for _ in range(forests):
        for node in range(node_count):
            parents[node] = node
        grew = False
        for edge in range(len(tails)):
            if not used[edge]:
                one, other = _root(parents, tails[edge]), _root(parents, heads[edge])
                if one != other:
                    parents[max(one, other)] = min(one, other)
                    used[edge] = grew = True
        if not grew:
            break
    for node in range(node_count):
        parents[node] = _root(parents, node)
    return used, parents
