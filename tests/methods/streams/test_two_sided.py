"""The certificate of a bipartite cluster, against distances after failures."""

import numpy as np
import pytest

from byway.methods._clusters.subgraph import Subgraph
from byway.methods._streams.two_sided import two_sided_clusters
from tests.methods.streams.cases import incident
from tests.support.reference import Network


def bipartite(chances, seed=0):
    lefts, rights = np.nonzero(np.random.default_rng(seed).random(chances.shape) < chances)
    return Network(sum(chances.shape), lefts, rights + len(chances))


def clusters_of(network, faults, hops):
    graph = Subgraph.of(
        network.node_count, network.sources.astype(np.int32), network.targets.astype(np.int32)
    )
    return list(two_sided_clusters(graph, faults, hops))


def fence(network, centre, kept, faults):
    """Leaves a node its `kept` poorest neighbours, and spends the rest on cutting those off from beyond."""
    degrees, own = np.bincount(np.r_[network.sources, network.targets]), incident(network, centre)
    others = network.sources[own] + network.targets[own] - centre
    order = np.argsort(degrees[others])
    beyond = [np.setdiff1d(incident(network, other), own) for other in others[order[:kept]]]
    return np.concatenate([own[order[kept:]], *beyond])[:faults]


@pytest.mark.parametrize(
    ("shape", "density", "faults", "hops"),
    [((60, 400), 0.7, 100, 7), ((200, 200), 0.4, 300, 7), ((90, 90), 1, 200, 5), ((150, 250), 0.3, 90, 9)],
)
def test_members_in_tiers_stay_close(shape, density, faults, hops):
    network = bipartite(np.full(shape, density))
    ((members, _, tiers),) = clusters_of(network, faults, hops)
    assert len(members) == network.node_count
    assert tiers[-1].hops <= hops
    for centre in 0, network.node_count - 1:
        for kept in 1, 2, *(tier.threshold + 1 for tier in tiers):
            alive = network.alive(failed := fence(network, centre, kept, faults))
            left = np.bincount(np.r_[network.sources[alive], network.targets[alive]], minlength=len(members))
            promised = np.select([left > tier.threshold for tier in tiers], [t.hops for t in tiers], np.inf)
            assert (network.distances([centre], failed)[0] <= (promised[centre] + promised) / 2).all()


def test_halves_that_the_faults_can_part_are_two_clusters():
    network = bipartite(np.kron([[0.8, 0.004], [0.004, 0.8]], np.ones((60, 150))))
    found = clusters_of(network, 100, 7)
    assert sorted(cluster.members.tolist() for cluster in found) == [
        [*range(60), *range(120, 270)],
        [*range(60, 120), *range(270, 420)],
    ]


def test_faults_that_can_cut_the_graph_in_two_leave_no_cluster():
    assert clusters_of(bipartite(np.ones((20, 20))), 200, 33) == []
