"""A build that cannot fit is refused as early as can be told, and one that fits is not."""

import re
from unittest.mock import patch

import pytest

import byway
from byway.methods.labels import building
from byway.methods.labels.building import hierarchy, hubs, writing
from byway.methods.labels.building.detours import Detours
from byway.progress import SILENT, Progress
from tests.methods.labels.adversary import worst_attack
from tests.methods.labels.cases import attacks, expander, labelled, necklace, reweighted
from tests.support.networks import gnp, grid
from tests.support.reference import Network, check_answer


def size_of(network, **options):
    contents = labelled(network, **options)._contents
    return len(contents.node_columns["label"].values) + len(contents.edge_columns["label"].values)


def refusal(network, evidence, **options):
    """The estimate that it names."""
    with pytest.raises(
        byway.BywayError, match=rf"Judging by {evidence}.*max_bytes is [\d,]+.*'exact'"
    ) as caught:
        labelled(network, **options)
    assert caught.value.code == "Byway.TooLarge"
    return int(re.search(r"take ([\d,]+)", str(caught.value))[1].replace(",", ""))


def test_a_graph_with_too_many_edges_is_refused_before_any_search():
    with patch.object(hubs, "_grow_some", side_effect=AssertionError):
        refusal(grid(40, 40), "the numbers of nodes and edges", max_bytes=80_000)


def test_too_many_hub_trees_are_refused_from_a_sample():
    with patch.object(hubs, "_level_trees", side_effect=AssertionError):
        refusal(grid(60, 60), "a sample of the hub trees", hub_levels=1, max_bytes=10**7)


def test_overlapping_clusters_are_refused_before_their_cover_is_done():
    with patch.object(hierarchy._Hierarchy, "_subnetwork", side_effect=AssertionError):
        refusal(expander(600), "the clusters so far", cover_slack=1, depth=0, max_bytes=300_000)


def test_a_near_miss_is_refused_from_a_sample_with_a_good_estimate():
    network = expander(600)
    size = size_of(network, faults=3)
    with patch.object(Detours, "tables", autospec=True, side_effect=Detours.tables) as written:
        estimate = refusal(network, "a sample", faults=3, max_bytes=int(0.85 * size))
    assert sum(len(call.args[1]) for call in written.call_args_list) < network.edge_count / 4
    assert estimate == pytest.approx(size, rel=0.1)


def test_slow_hub_trees_wait_for_the_rest_of_the_labels():
    network = reweighted(grid(9, 9), (1, 2, 50))
    with patch.object(building, "_SLOW_HUB_BYTES", 0):
        with patch.object(hubs, "_level_trees", side_effect=AssertionError):
            refusal(network, "the clusters so far", faults=9, max_bytes=10_000)
        index, size = labelled(network), size_of(network)
        assert size_of(network, max_bytes=size) == size
    assert worst_attack(network, index, openings=20).stretch <= index.stretch == 11


def test_labels_that_outgrow_their_sample_stop_at_the_limit():
    network = grid(6, 6)
    with patch.object(writing, "_SAMPLE", 10**6):
        refusal(network, "those written so far", max_bytes=size_of(network) - 400)


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (expander(300), {}),
        (gnp(60, 0.9), {}),
        (Network.of([(0, leaf) for leaf in range(1, 3000)]), {}),
        (Network.of([(node, node + 1) for node in range(300)]), {}),
        (reweighted(grid(12, 12), (1 / 3, 1e9)), {}),
        (necklace(9, 6), {"depth": 1, "cover_slack": 4, "routing_slack": 1}),
        (grid(12, 12), {"scheme": "one-stage", "depth": 0, "cover_slack": 64}),
    ],
)
def test_the_limit_is_met_to_the_byte(network, options):
    size = size_of(network, **options)
    assert size_of(network, max_bytes=size, **options) == size
    refusal(network, "", max_bytes=size - 1, **options)


@pytest.mark.parametrize("steps", [1, 200_000])
def test_a_hierarchy_that_runs_out_of_work_is_larger_and_as_right(steps):
    network, options = reweighted(grid(9, 9), (1, 2, 5)), {"scheme": "two-stage", "cover_slack": 2}
    with patch("byway.methods.labels.building.choosing._STEPS", steps):
        hurried = labelled(network, **options)
    assert hurried.nbytes > labelled(network, **options).nbytes
    for source, target, failed in attacks(network, 30, 2):
        answer = hurried.distance(source, target, network.triples(failed))
        check_answer(answer, network.distance(source, target, failed), hurried.stretch)


def test_bars_are_drawn_on_a_terminal_unless_the_open_phase_is_silent(capsys, monkeypatch):
    def drawn():
        labelled(grid(4, 4), faults=9)
        text = capsys.readouterr().err
        return [title in text for title in ("Growing hub trees", "Finding detours", "Certifying clusters")]

    for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    assert not any(drawn())
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert all(drawn())
    with Progress().phase("Building"):
        assert all(drawn())
    capsys.readouterr()
    with SILENT.phase("Building"):
        assert not any(drawn())
