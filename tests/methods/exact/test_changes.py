"""Every question, under failures, added edges and terminals, against SciPy. Both engines give its answers."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import byway
from byway.methods.exact import METHOD
from byway.methods.exact.building import ExactOptions
from byway.methods.exact.hierarchy.workspace import MOST_OVERLAY_EDGES
from byway.methods.lookup import NO_FAILURES, Additions
from tests.methods.exact.cases import Changed, edges_of, failures_of, opened
from tests.support.networks import grid, multigraph
from tests.support.reference import Network

# All their sums are exact, so every comparison is.
WEIGHTS = {"unweighted": None, "ties": (0, 1, 1, 2, 2.5, 7), "mostly-zero": (0, 0, 0, 1)}
SIZES = ((1, 2), (2, 0), (3, 9), (8, 20), (14, 30), (30, 70), (70, 200))
ADDED = (0, 0, 1, 3, 8, 2 * MOST_OVERLAY_EDGES)

engines = pytest.mark.parametrize("engine", ["hierarchy", "search"])
directions = pytest.mark.parametrize("directed", [False, True])


def cases(engine, directed, weights, sizes=SIZES, added=ADDED):
    rng = np.random.default_rng(0)
    for seed, (nodes, edge_count) in enumerate(sizes):
        for terminals in ((), rng.integers(nodes, size=1 + nodes // 4)):
            edges = edges_of(multigraph(nodes, edge_count, seed, directed, weights), terminals)
            lookup = opened(edges, engine)
            for count in added:
                yield lookup, Changed.random(edges, rng, weights or (0.5, 1, 3), count), rng


def check_pairs(view, changed, truth, pairs):
    edges = set(changed.network.triples(range(changed.network.edge_count)))
    for source, target in pairs.tolist():
        distance, path = truth[source, target], view.route(source, target)
        assert view.bounds(source, target) == (distance, distance)
        assert view.bounds_within(source, target, distance) == (distance, distance)
        assert view.bounds_within(source, target, distance - 0.25)[1] in (distance, math.inf)
        assert (path is None) == (distance == math.inf)
        if path:
            nodes = path.nodes.tolist()
            assert (nodes[0], nodes[-1], path.weights.sum()) == (source, target, distance)
            assert len(set(nodes)) == len(nodes)
            assert set(nodes[1:-1]).isdisjoint(changed.edges.terminals.tolist())
            for ends, weight in zip(pairwise(nodes), path.weights.tolist(), strict=True):
                assert (*(ends if changed.edges.directed else sorted(ends)), weight) in edges


def check_reach(view, truth, sources, limit, towards):
    rows = (truth.T if towards else truth)[sources]
    distances = rows.min(axis=0)
    np.testing.assert_array_equal(view.all_distances(sources, towards), distances)
    nodes = np.flatnonzero((distances <= limit) & (distances < math.inf))
    reached = view.reach(sources, limit, towards)
    found = np.array(reached)[:, reached.nodes.argsort()]
    np.testing.assert_array_equal(found, [nodes, distances[nodes], rows.argmin(axis=0)[nodes]])


def check_every_question(lookup, changed, rng):
    view, truth, live = changed.view(lookup), changed.truth(), changed.live
    pairs = rng.choice(live, (8, 2))
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    check_pairs(view, changed, truth, pairs[:4])
    for count, limit in ((1, math.inf), (2, 2.0), (4, math.inf), (9, 0.0)):
        check_reach(view, truth, rng.permutation(live)[:count], limit, bool(rng.integers(2)))
    for shape in ((7, 12), (12, 7), (1, 2)):
        sources, targets = (rng.choice(live, size) for size in shape)
        matrix = np.where(sources[:, None] == targets, 0, view.matrix(sources, targets))
        np.testing.assert_array_equal(matrix, truth[np.ix_(sources, targets)])
    check_pairs(view, changed, truth, pairs[4:])
    if not len(changed.additions.sources):
        np.testing.assert_array_equal(lookup.distances(*pairs.T, changed.failures), truth[*pairs.T])
    left, expected = view.edges(), edges_of(changed.network, changed.edges.terminals)
    for column in ("sources", "targets", "weights", "terminals"):
        np.testing.assert_array_equal(getattr(left, column), getattr(expected, column))


@engines
@directions
@pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
def test_every_question_under_every_change(engine, directed, weights):
    for case in cases(engine, directed, weights):
        check_every_question(*case)


@engines
@directions
def test_interpreted_kernels_answer_alike(engine, directed, interpret):
    """They also check every index, which compiled ones do not."""
    interpret(True)
    for case in cases(engine, directed, WEIGHTS["ties"], SIZES[:5], (0, 3)):
        check_every_question(*case)


@engines
@directions
def test_a_route_does_not_depend_on_earlier_questions(engine, directed):
    for lookup, changed, rng in cases(engine, directed, (0, 1, 1, 1), SIZES[-2:], (0, 0, 3)):
        used, live = changed.view(lookup), changed.live
        pairs = [pair for pair in rng.choice(live, (25, 2)).tolist() if pair[0] != pair[1]]
        fresh = [changed.view(lookup).route(*pair) for pair in pairs]
        for sources in (live[:0], live):
            used.matrix(sources, sources)
            for pair, path in zip(pairs, fresh, strict=True):
                used.bounds(*pair[::-1])
                np.testing.assert_equal(used.route(*pair), path)


@engines
@directions
@pytest.mark.parametrize("added", ADDED[1:])
def test_reach_keeps_every_bit_of_a_distance_that_no_change_touches(engine, directed, added):
    """With random weights, a distance that a change does touch moves by far more than its rounding."""
    rng, network = np.random.default_rng(added), grid(14, 14)
    if directed:
        ends = np.r_[network.sources, network.targets], np.r_[network.targets, network.sources]
        network = Network(network.node_count, *ends, directed=True)
    edges = edges_of(replace(network, weights=rng.random(network.edge_count)), terminals=[5, 77])
    lookup, untouched = opened(edges, engine), 0
    for towards in (False, True) * 4:
        changed = Changed.random(edges, rng, 3 * rng.random(50), added)
        view, sources = changed.view(lookup), rng.permutation(changed.live)[:3]
        before, after = (
            asked.all_distances(sources, towards) for asked in (lookup.without(NO_FAILURES), view)
        )
        truth = changed.truth()
        np.testing.assert_allclose(after, (truth.T if towards else truth)[sources].min(axis=0), rtol=1e-12)
        same = np.isclose(before, after, rtol=1e-9)
        np.testing.assert_array_equal(before[same], after[same])
        untouched += same.sum()
        for limit in np.sort(after)[[10, 60, 120]]:
            reached = view.reach(sources, limit, towards)
            assert sorted(reached.nodes) == np.flatnonzero(after <= limit).tolist()
            np.testing.assert_array_equal(reached.distances, after[reached.nodes])
    assert untouched > 200


@engines
def test_a_weight_that_is_set_to_itself_changes_no_bit(engine):
    network, rng = grid(12, 12), np.random.default_rng(0)
    edges = edges_of(replace(network, weights=rng.random(network.edge_count)))
    lookup, source = opened(edges, engine), np.zeros(1, np.int32)
    failures = failures_of(edges, np.arange(0, len(edges), 3))
    np.testing.assert_array_equal(
        lookup.changed(
            failures, Additions(failures.sources, failures.targets, failures.weights)
        ).all_distances(source, False),
        lookup.without(NO_FAILURES).all_distances(source, False),
    )


@engines
def test_a_limit_stops_the_search(engine):
    for weights in (None, np.full(49, 2.0)):
        view = opened(edges_of(replace(grid(50, 1), weights=weights)), engine).without(NO_FAILURES)
        assert view.bounds_within(0, 49, 10.0) == (math.inf, math.inf)


@engines
def test_a_batch_of_pairs_longer_than_one_call_of_the_kernel(engine):
    edges, rng = edges_of(multigraph(60, 200), terminals=[1, 2]), np.random.default_rng(0)
    changed = Changed.random(edges, rng, [1], 0)
    pairs = rng.choice(changed.live, (2, 5000))
    sources, targets = pairs[:, pairs[0] != pairs[1]]
    distances = opened(edges, engine).distances(sources, targets, changed.failures)
    np.testing.assert_array_equal(distances, changed.truth()[sources, targets])


@pytest.mark.parametrize("terminals", [[1, 1], [2, 1], [4], [-1]])
def test_terminals_that_are_not_ascending_nodes_are_refused(terminals):
    contents = METHOD.build(edges_of(grid(4, 1)), ExactOptions())
    assert "terminals" not in contents.arrays
    with pytest.raises(byway.DamagedIndexError, match="terminals"):
        METHOD.open(replace(contents, arrays={**contents.arrays, "terminals": np.array(terminals)}))
