"""The hard parts run, and each keeps the promise that the proof takes from it."""

from itertools import combinations, pairwise
from unittest.mock import patch

import numpy as np
import pytest

from byway.methods.labels.building import prepared
from byway.methods.labels.building.fingerprints import Fingerprints
from byway.methods.labels.building.hierarchy import Budget, Settings, scales
from byway.methods.labels.building.limit import Limit
from byway.methods.labels.decoding.discovered import Discovered
from byway.methods.labels.decoding.reading import read_edge, read_node
from tests.methods.labels.cases import (
    EAGER,
    ROOMY,
    attacks,
    communities,
    decided_by,
    each_edge_down,
    edge_labels,
    edge_list,
    expander,
    labelled,
    necklace,
    no_detours,
    reweighted,
)
from tests.support.networks import grid


def hierarchy_of(network, **options):
    """The network with its edges in the build's order, and its scales."""
    ordered, edges = edge_list(network)
    budget = Budget(1e9, False, lambda steps: None)
    return ordered, list(scales(prepared(edges, 2), Settings(**ROOMY | options), 2, budget, Limit(2**40)))


def test_the_cut_is_the_bottleneck_and_it_lowers_the_threshold():
    network, (scale,) = hierarchy_of(necklace(2, 12, 2))
    between = network.sources // 12 != network.targets // 12
    assert scale.layers[1].counted.tolist() == between.tolist()
    _, (uncut,) = hierarchy_of(necklace(2, 12, 2), depth=0)
    assert 4 * max(layer.threshold for layer in scale.layers) < uncut.layers[0].threshold


def test_an_expander_is_certified_with_no_cut():
    network, (scale,) = hierarchy_of(expander(256))
    (layer,) = scale.layers
    assert layer.certified.all()
    assert 0 < layer.threshold < network.edge_count / 10


def test_weightings_are_nested_and_covers_hold_every_neighbourhood():
    network, hierarchy = hierarchy_of(reweighted(grid(8, 8), (1, 2, 5)), **EAGER)
    assert len(hierarchy) > 1
    assert max(len(scale.layers) for scale in hierarchy) >= 3
    for scale in hierarchy:
        reach = 2 * scale.shortest
        for lower, upper in pairwise(scale.layers):
            assert upper.counted.any()
            assert (upper.weights <= lower.weights).all()
            assert upper.weights.sum() == 2 * upper.counted.sum()
        for layer, upper in zip(scale.layers, [*scale.layers[1:], None], strict=True):
            absent = (network.weights > reach) | (upper.counted if upper else False)
            distances = network.distances(range(network.node_count), np.flatnonzero(absent))
            for node, home in enumerate(layer.cover.homes):
                members = layer.cover.clusters.members(home) if home >= 0 else [node]
                assert set(np.flatnonzero(distances[node] <= reach)) <= set(members)


@pytest.mark.parametrize("network", [necklace(2, 6, 1), necklace(3, 4, 1), grid(2, 8)])
def test_no_failures_pull_two_heavy_sets_apart(network):
    """Whatever fails, at most one connected part of a certified cluster is heavy."""
    network, hierarchy = hierarchy_of(network, depth=0)
    layer = hierarchy[0].layers[0]
    assert layer.certified.any()
    runner_up = 0
    for failed in combinations(range(network.edge_count), 2):
        parts = np.unique(np.isfinite(network.distances(range(network.node_count), failed)), axis=0)
        if len(parts) > 1:
            runner_up = max(runner_up, np.sort(parts @ layer.weights)[-2])
    assert runner_up <= layer.threshold < 2 * runner_up


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (necklace(10, 5, 2), {"congestion": 8}),
        (reweighted(grid(7, 7), (0, 1 / 3, 1, np.pi)), EAGER),
        (communities(3, 24, 24), {"congestion": 8, "depth": 2}),
    ],
)
def test_the_discovered_graph_alone_bounds_the_distances_between_waypoints(network, options):
    """Lemmas 5.7 and 5.12, with no help from hub trees or detours."""
    with no_detours():
        index = labelled(network, **ROOMY | options)
    stretch = (index.stretch + 1) // 4 - 1
    joined = 0
    for _, _, failed in attacks(network, 40, 2):
        labels = [read_edge(label) for label in edge_labels(index, network, failed)]
        if not any(len(label.edges.sources) for label in labels):
            continue
        graph = Discovered(labels)
        joined += len(graph.heavy_links.tails)
        waypoints = np.unique(np.concatenate([label.edges.targets for label in labels]))
        vertices = graph.vertices(waypoints)
        found = np.array(list(graph.searches(vertices)))[:, vertices] / (labels[0].build.unit or 1)
        truth = network.distances(waypoints, failed)[:, waypoints]
        assert (truth * (1 - 1e-9) <= found).all()
        assert (found <= stretch * truth).all()
    assert joined


def test_joining_heavy_components_decides_answers():
    network = necklace(8, 7, 2)
    with no_detours():
        index = labelled(network, **ROOMY | {"congestion": 8})
    assert index.summary["cut_edges"] == 16
    assert decided_by("heavy_links", index, network, list(attacks(network, 200, 2)))


def test_joining_heavy_components_across_levels_decides_answers():
    network = communities(5, 13, 15, seed=10)
    with no_detours():
        index = labelled(network, faults=1, hub_levels=4, **ROOMY | {"congestion": 10})
    assert decided_by("upper_links", index, network, each_edge_down(network))


def test_reachability_rests_on_the_fingerprints_of_light_clusters():
    network = necklace(10, 5, 2)
    with no_detours():
        index = labelled(network, **ROOMY | {"congestion": 8})
        with patch.object(Fingerprints, "_boundaries", lambda _, slots: []):
            blinded = labelled(network, **ROOMY | {"congestion": 8})
    questions = [(s, t, network.triples(failed)) for s, t, failed in attacks(network, 200, 2)]
    assert all(index.distance(*question).reachable for question in questions)
    assert not all(blinded.distance(*question).reachable for question in questions)


@pytest.mark.parametrize("options", [{}, ROOMY])
def test_no_label_holds_the_whole_graph(options):
    network = expander(512)
    index = labelled(network, **options)
    labels = edge_labels(index, network, range(network.edge_count))
    assert 0 < max(len(read_edge(label).edges.sources) for label in labels) < network.edge_count / 8
    assert max(map(len, labels)) < network.edge_count  # Under one byte for each edge.
    assert max(len(read_node(index.node_label(node)).bunch.trees) for node in range(512)) < 512 / 3
