"""The three spanner constructions, for graphs of any degrees: sections 4.2, 5.2 and 6.

An edge is judged on the deepest level that both its ends have. A recorded edge into a cluster of radius
r stands in for the node's other edges into it, with a detour of 2r + 1 edges.
"""

import math

import numpy as np

from byway.graph.arrays import Bools, Ints, Longs
from byway.methods._backbone import edge_codes, pair_codes
from byway.methods.adjacency.sampling import Clustering, Sampler


def star_spanner(sampler: Sampler, stretch: int) -> Clustering:
    """Stretch 3 or 5. Each bucket of degrees, from l up to 2l, has a level whose clusters are stars.

    For stretch 3 a node records an edge to each cluster that it meets. For stretch 5 a cluster does.
    """
    degrees = sampler.degrees
    low_degree = sampler.node_count ** (1 / 2 if stretch == 3 else 1 / 3)
    depths = np.zeros(sampler.node_count, np.int64)
    levels, recorded = [], [np.empty(0, np.int64)]
    members = degrees >= max(low_degree, 2)
    while members.any():
        least = int(degrees[members].min())
        clusters = _stars(sampler, members, least)
        leaves = np.flatnonzero(clusters != np.arange(sampler.node_count))
        levels.append(clusters)
        recorded.append(edge_codes(leaves, clusters[leaves]))
        depths += members
        members = degrees >= 2 * least

    nodes, neighbours = sampler.sample(sampler.rates(2 * low_degree) * (depths > 0))
    shared = np.minimum(depths[nodes], depths[neighbours])
    for level, clusters in enumerate(levels):
        tails, heads = nodes[shared == level + 1], neighbours[shared == level + 1]
        recorded.append(_links(sampler, clusters, tails, heads, between_clusters=stretch == 5))
    return Clustering(levels, depths, np.concatenate(recorded))


def _stars(sampler: Sampler, members: Bools, least_degree: int) -> Ints:
    """The centre that each member is next to. Any other node is a centre itself.

    It reads the centres' neighbours, or else samples the members' if that takes fewer probes. Either
    way a member misses all centres with a probability of about 1 / `least_degree`.
    """
    centres = sampler.rng.random(sampler.node_count) < math.log(least_degree) / least_degree
    seekers = members & ~centres
    if sampler.degrees[centres].sum() <= least_degree * seekers.sum():
        hubs, leaves = sampler.sample(centres.astype(np.float64))
    else:
        leaves, hubs = sampler.sample(sampler.rates(least_degree) * seekers)
    useful = centres[hubs] & seekers[leaves]
    # All members prefer the same centres, which makes for a few large clusters.
    clusters = np.full(sampler.node_count, sampler.node_count, np.int32)
    np.minimum.at(clusters, leaves[useful], hubs[useful])
    return np.where(clusters < sampler.node_count, clusters, np.arange(sampler.node_count, dtype=np.int32))


def layered_spanner(sampler: Sampler, stretch: int) -> Clustering:
    """Any odd stretch, 2k - 1: the rounds of Baswana and Sen on sampled edges. Level i has radius i.

    The paper's rho balances the m / rho probes against the bound of n^(1 + 1/k) rho^2 on the size. One
    sample serves all rounds, and each sampled edge serves both its ends.
    """
    node_count = sampler.node_count
    rounds = min((stretch + 1) // 2, node_count.bit_length())
    branching = node_count ** (1 / rounds)
    rho = max(1.0, sampler.degrees.sum() / 2 / (node_count * branching)) ** (1 / 3)
    nodes, neighbours = sampler.sample(sampler.rates(np.maximum(sampler.degrees / (2 * rho), 2 * branching)))
    tails, heads = np.append(nodes, neighbours), np.append(neighbours, nodes)

    clusters = np.arange(node_count, dtype=np.int32)
    active = np.ones(node_count, np.bool_)
    depths = np.zeros(node_count, np.int64)
    levels, recorded = [], []
    for rounds_left in reversed(range(rounds)):
        levels.append(clusters)
        depths += active
        selected = sampler.rng.random(node_count) < (1 / branching if rounds_left else 0)
        staying = active & selected[clusters]
        joins = np.flatnonzero(~staying[tails] & staying[heads])
        joins = joins[sampler.one_each(tails[joins])]
        recorded.append(edge_codes(tails[joins], heads[joins]))

        active = staying
        active[tails[joins]] = True
        leaving = ~active[tails]
        recorded.append(_links(sampler, clusters, tails[leaving], heads[leaving], between_clusters=False))
        clusters = clusters.copy()
        clusters[tails[joins]] = clusters[heads[joins]]
        remaining = active[tails] & active[heads]
        tails, heads = tails[remaining], heads[remaining]
    return Clustering(levels, depths, np.concatenate(recorded))


def _links(sampler: Sampler, clusters: Ints, tails: Ints, heads: Ints, between_clusters: bool) -> Longs:
    """One of these edges for each tail and other cluster, or for each two clusters."""
    apart = clusters[tails] != clusters[heads]
    tails, heads = tails[apart], heads[apart]
    if between_clusters:
        chosen = sampler.one_each(edge_codes(clusters[tails], clusters[heads]))
    else:
        chosen = sampler.one_each(pair_codes(tails, clusters[heads]))
    return edge_codes(tails[chosen], heads[chosen])
