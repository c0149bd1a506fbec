"""What the labels do not cover is refused, with its cause."""

import zlib
from contextlib import suppress

import pytest

import byway
from tests.methods.labels.cases import edge_labels, labelled
from tests.support.networks import grid
from tests.support.reference import Network
from tests.support.vectors import VECTORS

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
    with pytest.raises(byway.BywayError, match=r"3 edges failed.*tolerate 2.*faults=3.*'exact'") as refusal:
        byway.decode_labels(*labels)
    assert refusal.value.code == "Byway.TooManyFailures"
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


@pytest.mark.parametrize(
    "vector", ["labels-jumps", "labels2-floats", "labels2-one-stage", "labels2-two-stage"]
)
def test_a_malformed_label_under_a_valid_checksum(vector):
    """One that is cut short or too long is refused. Other noise may be a label, but breaks nothing."""
    index = byway.load(VECTORS / f"{vector}.byway")
    source, target, edge = index.node_label(0), index.node_label(9), index.edge_label(0, 1)
    for label, ask in (
        (source, lambda bad: byway.decode_labels(sealed(bad), target, [edge])),
        (edge, lambda bad: byway.decode_labels(source, target, [sealed(bad)])),
    ):
        for bad in (label[:10], label[:-6], label[: len(label) // 2 + 10]):
            with pytest.raises(byway.DamagedIndexError):
                ask(bad)
        if label[0] == 2:
            with pytest.raises(byway.DamagedIndexError):
                ask(label[:-4] + b"\1")
        for at in range(10, len(label) - 4, 1 + len(label) // 150):
            with suppress(byway.BywayError):
                ask(label[:at] + bytes([label[at] ^ 1 << at % 8]) + label[at + 1 : -4])


def test_a_later_format(labels):
    with pytest.raises(byway.BywayError, match=r"format 3.*Upgrade"):
        byway.decode_labels(sealed(b"\3" + labels[0][1:-4]), labels[1])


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


def test_labels_of_both_versions_do_not_mix(labels):
    released = byway.load(VECTORS / "labels-jumps.byway").node_label(0)
    assert (released[0], labels[0][0]) == (1, 2)
    with pytest.raises(byway.BywayError, match="different builds"):
        byway.decode_labels(labels[0], released)
