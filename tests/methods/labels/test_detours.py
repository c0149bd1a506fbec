"""The detours in edge labels are what their proofs take them for."""

from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest

import byway
from byway.methods.labels.building import detours, prepared
from byway.methods.labels.building.detours import Detours
from tests.methods.labels.adversary import worst_attack
from tests.methods.labels.cases import WILD, edge_list, expander, labelled, necklace, reweighted
from tests.support.networks import gnp, grid, multigraph
from tests.support.reference import Network


def listed_detours(network, faults, disjoint):
    """The network in the build's order, the lister, and each edge's listed edges."""
    network, edges = edge_list(network)
    graph = prepared(edges, faults)
    useful = graph.edges.weights < np.inf
    lister = Detours(graph, useful, faults, disjoint)
    owners, listed = lister.around(np.arange(len(edges)))
    return (
        network,
        lister,
        {edge: listed[owners == edge].tolist() for edge in np.flatnonzero(useful).tolist()},
    )


def around(network, edge, failed):
    return network.distance(int(network.sources[edge]), int(network.targets[edge]), [edge, *failed])


@pytest.mark.parametrize(
    ("network", "faults"),
    [
        (multigraph(7, 13, seed=1), 3),
        (multigraph(6, 10, seed=3, weights=(0, 0, 1)), 4),
        (multigraph(9, 13, seed=4, weights=WILD), 3),
        (reweighted(grid(4, 3), (1, 2, 9)), 2),
        (
            Network.of(
                [(0, 1), (0, 2), (2, 3), (3, 4), (4, 1), (0, 5), (5, 6), (6, 3), (1, 7), (7, 8), (8, 0)]
            ),
            3,
        ),
    ],
)
def test_replacement_paths_keep_the_shortest_detour_under_any_other_failures(network, faults):
    network, _, listed = listed_detours(network, faults, disjoint=False)
    for edge, kept in listed.items():
        unlisted = sorted(set(range(network.edge_count)) - set(kept))
        for count in range(faults):
            for failed in combinations(kept, count):
                truth = around(network, edge, failed)
                assert around(network, edge, [*failed, *unlisted]) == pytest.approx(truth, rel=1e-12, abs=0)


def test_disjoint_detours_survive_and_prove_the_additive_bound():
    network, lister, listed = listed_detours(expander(14), 3, disjoint=True)
    longest = 0
    for edge, kept in listed.items():
        unlisted = sorted(set(range(network.edge_count)) - set(kept))
        longest = max(longest, *(around(network, edge, [*two, *unlisted]) for two in combinations(kept, 2)))
    assert 3 + 3 * (longest - 1) <= lister.stretch(2) < np.inf


def test_too_few_disjoint_detours_prove_nothing_but_a_bridge_needs_none():
    assert listed_detours(grid(4, 4), 2, disjoint=True)[1].stretch(2) == np.inf  # A corner's edge has one.
    assert labelled(Network.of([(node // 2, node) for node in range(1, 40)]), faults=30).stretch == 3


def test_a_chain_costs_one_search_and_not_one_for_each_edge():
    ring = Network.of([(node, (node + 1) % 200) for node in range(200)])
    once, twice = (listed_detours(ring, faults, disjoint=False)[1].steps for faults in (1, 2))
    assert once < twice < 4 * once


@pytest.mark.parametrize(
    ("network", "faults", "kind", "stretch"),
    [
        (grid(12, 12), 1, "replacement paths", 5),
        (grid(12, 12), 2, "replacement paths", 11),
        (reweighted(necklace(5, 4), (1, 70, 900)), 4, "replacement paths", 23),
        (gnp(50, 0.8), 12, "disjoint", 6),
    ],
)
def test_the_promise(network, faults, kind, stretch):
    index = labelled(network, faults=faults)
    assert (index.summary["scheme"], index.summary["detours"], index.stretch) == ("detours", kind, stretch)


def test_the_adversary_beats_sampling_and_not_the_promise():
    network = grid(30, 3)
    index = labelled(network)
    assert 5 <= worst_attack(network, index).stretch <= index.stretch


def test_a_hierarchy_steps_in_where_detours_are_too_many_too_long_or_too_slow():
    assert labelled(grid(6, 6), faults=9).summary["scheme"] == "two-stage"
    ring = Network.of([(node, (node + 1) % 300) for node in range(300)])
    assert labelled(ring).summary["scheme"] == "two-stage"
    assert labelled(ring, scheme="detours").stretch == 11
    with patch.object(detours, "_STEPS", 2000):
        assert labelled(grid(6, 6)).summary["scheme"] == "two-stage"
    with pytest.raises(byway.BywayError, match=r"proves no stretch for faults=9.*'two-stage'") as refusal:
        labelled(grid(6, 6), faults=9, scheme="detours")
    assert refusal.value.code == "Byway.Unsupported"
