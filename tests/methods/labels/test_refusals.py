"""What the labels do not cover is refused, with its cause."""

import re
import zlib
from unittest.mock import patch

import pytest

import byway
from byway.methods.labels import building, limit
from byway.methods.labels.writing import Writer
from tests.methods.labels.cases import edge_labels, expander, labelled
from tests.support.networks import grid
from tests.support.reference import Network

NETWORK = grid(4, 4)


@pytest.fixture(scope="module")
def index():
    return labelled(NETWORK)


@pytest.fixture(scope="module")
def labels(index):
    return index.node_label(0), index.node_label(15), edge_labels(index, NETWORK, range(3))


def sealed(data):
    return data + zlib.crc32(data).to_bytes(4, "little")


def test_too_many_failures(index, labels):
    with pytest.raises(byway.BywayError, match=r"3 edges failed.*tolerate 2.*faults=3.*'exact'"):
        byway.decode_labels(*labels)
    for target in (0, 15):
        with pytest.raises(byway.BywayError, match="3 edges failed"):
            index.distance(0, target, NETWORK.triples(range(3)))


def test_a_pair_counts_each_of_its_edges():
    with pytest.raises(byway.BywayError, match="3 edges failed"):
        labelled(Network.of([(0, 1)] * 3)).distance(0, 1, [(0, 1)])


def test_what_needs_the_exact_method(index):
    with pytest.raises(byway.BywayError, match="'exact' for failed nodes"):
        index.distance(0, 15, failed_nodes=[5])
    with pytest.raises(byway.BywayError, match=r"routes.*'exact'"):
        index.route(0, 15)
    with pytest.raises(byway.BywayError, match=r"undirected graphs only.*'exact'"):
        labelled(Network.of([(0, 1)], directed=True))


def test_an_unknown_edge(index):
    for ask in (
        lambda: index.distance(0, 15, [(0, 5)]),
        lambda: index.distance(0, 15, [(0, 1, 2.0)]),
        lambda: index.edge_label(0, 5),
        lambda: index.edge_label(0, 1, copy=1),
    ):
        with pytest.raises(byway.BywayError, match="no edge from 0 to"):
            ask()


def test_every_changed_byte_and_every_truncation(labels):
    source, target, (edge, *_) = labels
    for label, ask in (
        (source, lambda bad: byway.decode_labels(bad, target)),
        (edge, lambda bad: byway.decode_labels(source, target, [bad])),
    ):
        for at in range(len(label)):
            for bad in (label[:at], label[:at] + bytes([label[at] ^ 16]) + label[at + 1 :]):
                with pytest.raises(byway.DamagedIndexError):
                    ask(bad)


def test_a_malformed_label_under_a_valid_checksum(labels):
    source, target, _ = labels
    for bad in (source[:10], source[:-6], source[:-4] + b"\1", source[:1] + b"\2" + source[2:10] + b"\xff"):
        with pytest.raises(byway.DamagedIndexError):
            byway.decode_labels(sealed(bad), target)


def test_a_later_format(labels):
    with pytest.raises(byway.BywayError, match=r"format 2.*Upgrade"):
        byway.decode_labels(sealed(b"\2" + labels[0][1:-4]), labels[1])


def test_labels_of_the_wrong_kind(labels):
    source, target, edges = labels
    with pytest.raises(byway.BywayError, match="A node's label was given"):
        byway.decode_labels(source, target, [source])
    with pytest.raises(byway.BywayError, match="An edge's label was given"):
        byway.decode_labels(edges[0], target)
    with pytest.raises(byway.BywayError, match="bytes, not str"):
        byway.decode_labels(source.hex(), target)
    with pytest.raises(byway.BywayError, match="list of labels"):
        byway.decode_labels(source, target, edges[0])


def test_labels_of_different_builds(labels):
    source, target, edges = labels
    heavier = Network(16, NETWORK.sources, NETWORK.targets, NETWORK.costs * 2)
    for other in (labelled(heavier), labelled(NETWORK, faults=3), labelled(NETWORK, congestion=2)):
        for mixed in (
            (source, other.node_label(15), []),
            (source, other.node_label(0), []),
            (source, target, [other.edge_label(0, 1)]),
            (source, target, [edges[0], other.edge_label(0, 1)]),
        ):
            with pytest.raises(byway.BywayError, match="different builds"):
                byway.decode_labels(*mixed)


def test_an_equal_build_gives_equal_labels(labels):
    backwards = Network(16, NETWORK.targets[::-1], NETWORK.sources[::-1])
    assert edge_labels(labelled(backwards), NETWORK, range(3)) == labels[2]


def test_a_large_graph_is_refused_before_any_search():
    with (
        patch.object(building, "hub_forest", side_effect=AssertionError),
        pytest.raises(
            byway.BywayError,
            match=r"nodes and edges, .* [\d,]{11,} bytes, and max_bytes is 268,435,456.*'exact'",
        ),
    ):
        labelled(grid(400, 400))


def test_a_middling_graph_is_refused_from_a_part_of_it():
    with (
        patch.object(building, "scales", side_effect=building.scales) as built,
        pytest.raises(byway.BywayError, match="Judging by a part with 625 nodes"),
    ):
        labelled(grid(50, 50), max_bytes=1_300_000)
    assert [call.args[0].node_count for call in built.call_args_list] == [625]


def test_the_early_estimates_let_through_what_fits():
    network = expander(600)
    with patch.object(limit, "_SMALLEST_PART", 30):
        size = labelled(network).nbytes
        assert labelled(network, max_bytes=int(1.1 * size)).nbytes == size


def test_labels_that_outgrow_their_sample_stop_at_the_limit():
    with patch.object(limit, "_SAMPLE", 0), pytest.raises(byway.BywayError, match="written so far"):
        labelled(NETWORK, max_bytes=2000)


def test_a_near_miss_is_refused_from_a_sample_with_a_good_estimate():
    network = grid(18, 18)
    columns = labelled(network)._contents
    size = len(columns.node_columns["label"].values) + len(columns.edge_columns["label"].values)
    with (
        patch.object(Writer, "edge_tables", autospec=True, side_effect=Writer.edge_tables) as written,
        pytest.raises(byway.BywayError, match="Judging by a sample") as refusal,
    ):
        labelled(network, max_bytes=int(0.8 * size))
    assert written.call_count < network.edge_count / 2
    estimate = int(re.search(r"take ([\d,]+)", str(refusal.value))[1].replace(",", ""))
    assert estimate == pytest.approx(size, rel=0.1)
