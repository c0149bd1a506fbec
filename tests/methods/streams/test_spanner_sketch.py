"""The spanner sketch: what it recovers is real, alive and spans the graph, or it says so."""

import numpy as np
import pytest

import byway
from byway import BywayError
from byway.methods._clusters.subgraph import Subgraph
from byway.methods.spanner_sketch.reach import all_within
from tests.methods.streams.cases import (
    attacks,
    check_outage,
    check_spanner,
    incident,
    ordered,
    streamed,
    towns,
)
from tests.support.networks import gnp

TOWN = towns((420,), density=0.92)
FAULTS = 800


@pytest.fixture(scope="module")
def index():
    return byway.build(TOWN.graph(), "spanner-sketch", faults=FAULTS)


def strip(network, leftovers, rng):
    """Failures that leave each node about so many of its edges."""
    return np.unique(
        np.concatenate([rng.permutation(incident(network, v))[n:] for v, n in leftovers.items()])
    )


def test_a_hundred_seeds_recover_spanners():
    """Even seeds sketch the whole graph, and odd ones a stream in which the first failures are deletions."""
    graph, samples, recovered = TOWN.graph(), set(), 0
    for seed in range(100):
        rng = np.random.default_rng(1000 + seed)
        failed = strip(TOWN, {seed: seed % 7, 200 + seed: (10, 25, 45, 90)[seed // 2 % 4]}, rng)
        options = {"method": "spanner-sketch", "faults": FAULTS, "stretch": (7, 5, 9)[seed % 3], "seed": seed}
        gone = failed[: 100 * (seed % 2)]
        if seed % 2:
            stream = streamed(TOWN, rng.permutation(TOWN.edge_count), buffer=45_000, **options)
            stream.delete(TOWN.sources[gone], TOWN.targets[gone])
        index = stream.index() if seed % 2 else byway.build(graph, **options)
        assert index.stretch == options["stretch"]
        outage = index.without(TOWN.triples(failed[len(gone) :]))
        spanner = check_spanner(TOWN, outage, index.stretch, failed)
        assert spanner.edge_count < TOWN.edge_count / 8
        samples.add(index._contents.arrays["edge_gaps"].tobytes())
        recovered += bool(set(outage.edges()) - set(index.edges()))
    assert len(samples) == 100
    assert recovered > 50


def test_answers_and_routes_hold(index):
    for source, failed, nodes in attacks(TOWN, FAULTS, np.random.default_rng(0)):
        outage = check_outage(TOWN, index, source, failed, nodes)
        check_spanner(TOWN, outage, index.stretch, failed, nodes)
        if (route := outage.route(source, 425)).reachable:
            TOWN.check_route(route, source, 425, failed, nodes)
            assert route.distance == outage.distance(source, 425).distance


def test_answers_away_from_clusters_are_exact(index):
    assert index.distance(420, 425) == byway.Answer(5, 5)
    assert index.distance(0, 425).lower_bound == 7


def test_failing_each_route_in_turn_keeps_giving_routes(index):
    """These failures do depend on the seed. The samplers still have edges to give for a long time."""
    positions = {edge[:2]: at for at, edge in enumerate(TOWN.triples(incident(TOWN, 0)))}
    own, failed = incident(TOWN, 0), []
    for _ in range(25):
        route = index.route(0, 300, TOWN.triples(failed))
        TOWN.check_route(route, 0, 300, failed)
        failed.append(own[positions[route.edges[0][:2]]])


def test_a_sampler_that_fails_is_an_error(index):
    """An adversary fails whatever is recovered at a node, while most of its edges live."""
    failed = []

    def fail_what_is_recovered():
        while edges := [edge for edge in index.without(failed).edges() if edge[0] == 0]:
            failed.extend(edges)

    with pytest.raises(BywayError, match="A sampler failed"):
        fail_what_is_recovered()
    assert len(failed) < len(incident(TOWN, 0)) / 2
    other = byway.build(TOWN.graph(), "spanner-sketch", faults=FAULTS, seed=1)
    assert other.distance(0, 300, failed).reachable


def test_a_failed_edge_that_never_existed_is_an_error_where_it_is_decoded(index):
    own = incident(TOWN, 0)
    absent = int(np.setdiff1d(np.arange(1, 420), TOWN.targets[own])[0])
    sampled = set(index.edges())
    edges = sorted(TOWN.triples(own), key=sampled.__contains__)
    for left in 0, 3:
        with pytest.raises(BywayError, match="not in the graph"):
            index.without([*edges[left:], (0, absent)])
    with pytest.raises(BywayError, match="no edge from 0 to 425"):
        index.without([(0, 425)])
    with pytest.raises(BywayError, match="Too many failures"):
        index.without(failed_nodes=[0, 1, 2])


@pytest.mark.parametrize("fault", ["repeats", "absent"])
def test_without_a_ledger_a_bad_stream_gives_errors_and_no_wrong_answer(fault):
    options = {"method": "spanner-sketch", "faults": FAULTS, "buffer": 45_000, "ledger": False}
    stream, own = streamed(TOWN, ordered(TOWN, "shuffled"), **options), incident(TOWN, 0)
    if fault == "repeats":
        stream.insert(TOWN.sources[own], TOWN.targets[own])
    else:
        stream.delete([0, 0, 0], np.setdiff1d(np.arange(1, 420), TOWN.targets[own])[:3])
    with pytest.raises(BywayError, match="deleted more often"):
        stream.delete([0], [425])
    index = stream.index()
    assert index.distance(0, 300).reachable
    for left in 0, 3:
        with pytest.raises(BywayError, match=r"no ledger|sampler failed"):
            index.without([edge[:2] for edge in TOWN.triples(own[left:])])


def test_without_a_ledger_an_absent_edge_cannot_stand_in_for_a_node_s_last():
    options = {"method": "spanner-sketch", "faults": FAULTS, "buffer": 45_000, "ledger": False}
    stream, neighbours = streamed(TOWN, ordered(TOWN, "shuffled"), **options), TOWN.targets[incident(TOWN, 0)]
    last = np.setdiff1d(neighbours, [edge[1] for edge in stream.index().edges() if edge[0] == 0])[0]
    neighbours[neighbours == last] = np.setdiff1d(np.arange(1, 420), neighbours)[0]
    stream.delete(np.zeros_like(neighbours), neighbours)
    with pytest.raises(BywayError, match="deleted an edge that it did not have"):
        stream.index()


def test_weights_are_recovered_as_they_were():
    """Two weights share the nodes, so a pair alone does not say which cluster has it."""
    network, rng = gnp(700, 0.95), np.random.default_rng(0)
    network.weights = rng.choice([2.0, 3.5, 40.0], network.edge_count, p=[0.499, 0.499, 0.002])
    index = byway.build(network.graph(), "spanner-sketch", faults=700)
    assert index.summary["clusters"] == 2
    for left in 0, 4, 70:
        failed = strip(network, {9: left}, rng)
        check_spanner(network, check_outage(network, index, 9, failed), 7, failed)
    failed = incident(network, 9)[:30]
    check_spanner(network, index.without([edge[:2] for edge in network.triples(failed)]), 7, failed)


def test_few_faults_need_no_samplers():
    index = byway.build(TOWN.graph(), "spanner-sketch", faults=20)
    assert index.summary["sketches"] <= 2  # The roots of the two trees have no edge left to forget.
    assert index.nbytes < TOWN.edge_count / 4
    failed = incident(TOWN, 5)[:20]
    check_spanner(TOWN, check_outage(TOWN, index, 5, failed), 7, failed)


@pytest.mark.parametrize("stretch", [1, 2.9, 3])
def test_a_stretch_that_no_sample_keeps_gives_the_whole_graph(stretch):
    network = gnp(150, 0.7)
    index = byway.build(network.graph(), "spanner-sketch", faults=3, stretch=stretch)
    assert (index.stretch, len(index.edges())) == (1, network.edge_count)
    network.check_route(index.route(0, 1, network.triples([0, 1])), 0, 1, [0, 1])


def test_the_sketch_is_under_half_of_an_edge_list():
    network = gnp(2000, 0.25)
    index = byway.build(network.graph(), "spanner-sketch", faults=2000)
    assert index.nbytes <= 0.5 * 4 * network.edge_count
    failed = strip(network, {0: 0, 1: 2, 2: 30, 3: 100}, np.random.default_rng(0))
    for source in range(4):
        check_outage(network, index, source, failed, step=201)


@pytest.mark.parametrize("seed", range(8))
def test_the_measure_of_hops_agrees_with_scipy(seed):
    network, rng = gnp(150, 0.045, seed), np.random.default_rng(seed)
    graph = Subgraph.of(150, network.sources.astype(np.int32), network.targets.astype(np.int32))
    wanted, sources = rng.random(150) < 0.5, np.flatnonzero(rng.random(150) < 0.8)
    farthest = network.distances(sources)[:, wanted].max()
    for hops in range(10):
        assert all_within(graph.first, graph.heads, sources, wanted, hops) == (farthest <= hops)
