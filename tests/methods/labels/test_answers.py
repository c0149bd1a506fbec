"""Answers from labels, held against Dijkstra on what survives."""

import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import byway
from byway.methods.labels.decoding.hub_trees import PivotQuery
from byway.methods.labels.decoding.reading import read_node
from tests.methods.labels.cases import (
    EAGER,
    WILD,
    attacks,
    edge_labels,
    labelled,
    necklace,
    no_detours,
    reweighted,
)
from tests.support.networks import grid, multigraph, real
from tests.support.reference import Network, check_answer


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (multigraph(7, 14, seed=1), {"faults": 2}),
        (multigraph(8, 15, seed=2), {"faults": 2, **EAGER}),
        (multigraph(6, 10, seed=3, weights=(0, 0, 1)), {"faults": 3, "hub_levels": 3, **EAGER}),
        (multigraph(8, 14, seed=4, weights=WILD), {"faults": 2, **EAGER}),
        (multigraph(12, 9, seed=5), {"faults": 2, "hub_levels": 1, "depth": 0}),
        (necklace(3, 4), {"faults": 2, "congestion": 6}),
        (grid(4, 4), {"faults": 1, **EAGER}),
        (multigraph(7, 11, seed=6, weights=WILD), {"faults": 3, "hub_levels": 3}),
        (multigraph(6, 10, seed=3, weights=(0, 0, 1)), {"faults": 4}),
        (reweighted(grid(3, 3), (1, 40, 900)), {"faults": 3, "hub_levels": 1}),
        (multigraph(6, 9, seed=2), {"faults": 2, "scheme": "one-stage", **EAGER}),
        (multigraph(6, 9, seed=4, weights=WILD), {"faults": 2, "scheme": "one-stage"}),
    ],
)
def test_every_failure_set_and_every_pair(network, options):
    with no_detours():
        index = labelled(network, **options)
    nodes = range(network.node_count)
    for count in range(index.faults + 1):
        for failed in combinations(range(network.edge_count), count):
            outage, truth = index.without(network.triples(failed)), network.distances(nodes, failed)
            for source, target in combinations(nodes, 2):
                check_answer(outage.distance(source, target), truth[source, target], index.stretch)


@pytest.mark.parametrize("scheme", ["detours", "two-stage", "one-stage"])
@pytest.mark.parametrize("seed", range(16))
def test_attacks_on_random_graphs_with_random_options(seed, scheme):
    rng = np.random.default_rng(seed)
    shape = [multigraph(40, 80, seed), grid(3, 16), necklace(8, 5, 2), grid(6, 6)][seed % 4]
    network = reweighted(shape, [(1,), (0, 1, 2.5, 7), WILD, (1, 3, 10, 30, 100)][seed // 4], seed)
    options = {
        "faults": (1, 5),
        "depth": (0, 4),
        "cover_slack": (1, 4),
        "congestion": (3, 12),
        "hub_levels": (1, 5),
    }
    lacked = {"detours": ("depth", "cover_slack", "congestion"), "one-stage": ("hub_levels",)}.get(scheme, ())
    drawn = {name: int(rng.integers(*span)) for name, span in options.items() if name not in lacked}
    with no_detours():
        index = labelled(network, scheme=scheme, routing_slack=None if scheme == "detours" else 2, **drawn)
    for source, target, failed in attacks(network, 30, index.faults, seed):
        answer = index.distance(source, target, network.triples(failed))
        check_answer(answer, network.distance(source, target, failed), index.stretch)


def test_targeted_failures_on_a_real_backbone():
    network = real("telecom-as7018")
    index = labelled(network, faults=2)
    stretches = []
    for source, target, failed in attacks(network, 400, 2):
        answer, truth = (
            index.distance(source, target, network.triples(failed)),
            network.distance(source, target, failed),
        )
        check_answer(answer, truth, index.stretch)
        if truth:
            stretches.append(answer.distance / truth if answer.reachable else math.nan)
    assert 0 < np.isnan(stretches).sum() < len(stretches) / 2
    assert np.nanpercentile(stretches, 90) < 1.5


DECODE = """
import json, sys
import byway
for labels in json.load(sys.stdin):
    source, target, *failed = map(bytes.fromhex, labels)
    answer = byway.decode_labels(source, target, failed)
    print(json.dumps([answer.distance, answer.lower_bound]))
"""


def test_a_process_that_never_saw_the_graph_decodes(tmp_path):
    network = reweighted(necklace(8, 7, 2), (1, 1.5, 2))
    index = labelled(network, congestion=8)
    questions = list(attacks(network, 60, 2))
    labels = [
        [
            label.hex()
            for label in (index.node_label(s), index.node_label(t), *edge_labels(index, network, failed))
        ]
        for s, t, failed in questions
    ]
    package = str(Path(byway.__file__).parents[1])
    command = [sys.executable, "-c", f"import sys; sys.path.insert(0, {package!r})\n{DECODE}"]
    done = subprocess.run(command, input=json.dumps(labels), capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    for (source, target, failed), line in zip(questions, done.stdout.splitlines(), strict=True):
        answer = byway.Answer(*json.loads(line))
        check_answer(answer, network.distance(source, target, failed), index.stretch)
        assert answer == index.distance(source, target, network.triples(failed))


def test_an_outage_answers_as_single_questions_do_from_many_threads():
    network = grid(7, 7)
    index = labelled(network)
    failed, nodes = network.triples([3, 50]), list(range(0, 49, 4))
    with ThreadPoolExecutor(4) as pool:
        rows = list(pool.map(lambda s: [index.distance(s, t, failed).distance for t in nodes], nodes))
    assert index.without(failed).matrix(nodes, nodes).tolist() == rows


def test_a_compiled_question_looks_at_a_few_trees_however_long_the_labels():
    network = grid(30, 30)
    index = labelled(network, faults=3)
    label = read_node(index.node_label(0))
    assert len(label.pivots) <= 16 < len(label.places) / 2
    outage = index.without(network.triples(network.route(0, 899)[::20]))
    with (
        patch.object(PivotQuery, "_along", autospec=True, side_effect=PivotQuery._along) as followed,
        patch("byway.methods.labels.decoding.discovered.ball", side_effect=AssertionError),
    ):
        assert outage.distance(0, 899).reachable
    assert 1 <= followed.call_count <= 8


@pytest.mark.parametrize("options", [{}, {"hub_levels": 1}, {"scheme": "two-stage"}, {"scheme": "one-stage"}])
@pytest.mark.parametrize("far", [1e13, 1e13 + 0.5, 2.0**50, 2.0**52])
def test_no_lower_bound_gains_from_rounding(options, far):
    index = labelled(Network.of([(0, 1, far), (1, 2, 1), (1, 3, 4), (3, 2, 4)]), **options)
    for source, target, truth in ((0, 2, far + 8), (2, 0, far + 8), (1, 2, 8), (2, 3, 4)):
        answer = index.distance(source, target, [(1, 2)])
        assert answer.lower_bound <= truth <= answer.distance <= index.stretch * truth


def test_one_hub_level_is_exact_while_nothing_fails():
    network = reweighted(grid(5, 5), (0.1, 0.25, 3))
    index = labelled(network, hub_levels=1)
    for target, truth in enumerate(network.distances([3])[0]):
        check_answer(index.distance(3, target), truth)


def test_parallel_edges_fail_one_at_a_time():
    index = labelled(Network.of([(0, 1, 50), (1, 0, 60), (0, 1, 40)]), faults=3)
    failed = [(0, 1, 40.0), (1, 0, 50.0), (0, 1, 60.0)]
    assert [index.distance(0, 1, failed[:count]).distance for count in range(4)] == [40, 50, 60, math.inf]
    assert not index.distance(0, 1, [(0, 1)]).reachable


def test_equal_twins_and_loops_have_labels_of_their_own_and_a_repeat_counts_once():
    network = Network.of([(0, 1, 3), (1, 0, 3), (1, 1, 0), (1, 1, 0)])
    index = labelled(network, faults=2)
    first, second, loop, _ = labels = edge_labels(index, network, range(4))
    ends = index.node_label(0), index.node_label(1)
    assert len(set(labels)) == 4
    assert byway.decode_labels(*ends, [first, first, None, bytearray(first), loop]).distance == 3
    assert not byway.decode_labels(*ends, [first, second]).reachable
    assert byway.decode_labels(ends[0], ends[0], [first, second]) == byway.Answer(0, 0)
    assert index.distance(0, 1, [(0, 1, 3.0)]).distance == 3
    assert not index.distance(0, 1, [(0, 1, 3.0)] * 3).reachable


@pytest.mark.parametrize("scheme", ["auto", "two-stage", "one-stage"])
@pytest.mark.parametrize("loops", [[], [(0, 0)]])
def test_a_graph_with_no_edges_between_its_nodes(scheme, loops):
    index = labelled(Network.of(loops, node_count=2), scheme=scheme)
    assert not index.distance(0, 1, loops).reachable
    assert not byway.decode_labels(index.node_label(0), index.node_label(1)).reachable
