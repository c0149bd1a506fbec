"""Coded numbers and edge lists come back as they were, or are refused."""

import struct
import tracemalloc
import zlib
from dataclasses import replace

import numpy as np
import pytest

import byway
from byway import DamagedIndexError
from byway.graph import EdgeList
from byway.methods._search.coded_edges import stored_edges, table_arrays
from byway.methods.coding import decode, encode, gaps_within, sums_within, unzigzag, zigzag
from byway.methods.contents import Column
from byway.methods.exact import METHOD
from tests.support.networks import grid

RNG = np.random.default_rng(0)
WEIGHTS = {
    "ones": lambda rng, count: np.ones(count),
    "whole": lambda rng, count: rng.integers(2**53, size=count) >> rng.integers(53, size=count),
    "few": lambda rng, count: rng.choice([0, 0.1, 7, 1e300], count),
    "decimals": lambda rng, count: rng.integers(10**6, size=count) / 1000,
    "floats": lambda rng, count: rng.random(count),
}


def sealed(count, planes, tail=b""):
    """A code with a right checksum, whatever it holds."""
    body = struct.pack("<I", count) + zlib.compress(bytes(planes), wbits=-15) + tail
    return np.frombuffer(struct.pack("<I", zlib.crc32(body)) + body, np.uint8)


def edge_list(hubs, directed, weights, node_count=600, edge_count=5000):
    rng = np.random.default_rng(1)
    ends = (rng.random((2, edge_count)) * [[node_count], [30 if hubs else node_count]]).astype(int)
    sources, targets = rng.permutation(node_count)[ends]
    return EdgeList.sorted(node_count, sources, targets, WEIGHTS[weights](rng, edge_count), directed)


@pytest.mark.parametrize(
    "numbers",
    [
        [],
        [0],
        [127, 128, 2**14 - 1, 2**14, 2**63 - 1],
        [5] * 100_000,
        RNG.integers(2**63, size=50_000) >> RNG.integers(63, size=50_000),
    ],
)
def test_numbers_come_back(numbers):
    numbers = np.array(numbers, np.int64)
    assert np.array_equal(decode(encode(numbers), len(numbers)), numbers)


def test_the_layout_is_that_of_the_manual():
    assert decode(sealed(3, [1, 128 | 44, 128, 2, 128, 1])).tolist() == [1, 300, 2**14]


def test_signed_gaps_within_runs_come_back():
    lengths = np.array([0, 3, 0, 1, 2, 0])
    values, origins = np.array([9, 2, 2, 0, 4, 200], np.uint8), np.arange(6)
    gaps = zigzag(gaps_within(values, lengths, origins))
    assert gaps.tolist() == [16, 13, 0, 5, 0, 392]
    assert sums_within(unzigzag(gaps), lengths, origins).tolist() == values.tolist()


def test_every_flipped_bit_and_every_cut_is_refused():
    code = encode(RNG.integers(1000, size=40))
    flipped = [code ^ np.packbits(np.arange(8 * len(code)) == bit) for bit in range(8 * len(code))]
    for broken in [*flipped, *(code[:cut] for cut in range(len(code))), code.astype(np.uint16)]:
        with pytest.raises(DamagedIndexError):
            decode(broken)


@pytest.mark.parametrize(
    "code",
    [
        sealed(2**32 - 1, [1, 2, 3]),
        sealed(3, bytes(20_000_000)),
        sealed(0, [1]),
        sealed(1, [128]),
        sealed(1, [128] * 9 + [1]),
        sealed(1, [1], tail=b"x"),
    ],
)
def test_a_code_that_misstates_its_numbers_is_refused_in_little_memory(code):
    tracemalloc.start()
    with pytest.raises(DamagedIndexError, match="does not hold the numbers"):
        decode(code)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("hubs", [False, True])
def test_edges_come_back(hubs, directed, weights):
    edges = edge_list(hubs, directed, weights)
    arrays = table_arrays(edges)
    assert ("edge_ranking" in arrays) == hubs
    assert ("edge_palette" in arrays) == (weights == "few")
    assert ("edge_weight_scale" in arrays) == (weights == "decimals")
    read = stored_edges(arrays, directed)
    assert read.node_count == edges.node_count
    for name in "sources", "targets", "weights":
        assert np.array_equal(getattr(read, name), getattr(edges, name))
        assert getattr(read, name).dtype == getattr(edges, name).dtype


@pytest.mark.parametrize("node_count", [0, 1, 5])
def test_no_edges_come_back(node_count):
    read = stored_edges(table_arrays(edge_list(False, True, "ones", node_count, 0)), directed=True)
    assert (read.node_count, len(read)) == (node_count, 0)


@pytest.mark.parametrize(
    ("name", "part", "reason"),
    [
        ("lengths", encode(np.array([2**62, 2**62, 2])), "numbers where"),
        ("gaps", encode(np.array([1, 2])), "leads to no node"),
        ("gaps", encode(np.array([2**63 - 1, 2**63 - 1])), "leads to no node"),
        ("ranking", encode(np.array([1, 2])), "numbers where"),
        ("weight_codes", encode(np.array([0, 2])), "not in its palette"),
        ("palette", np.array([1, np.nan]), "weights do not fit"),
        ("palette", np.array([1, -1.0]), "weights do not fit"),
    ],
)
def test_intact_codes_that_make_no_graph_are_refused(name, part, reason):
    parts = {"lengths": [2, 0, 0], "gaps": [1, 1], "weight_codes": [0, 1]}
    arrays = {f"edge_{name}": encode(np.array(numbers)) for name, numbers in parts.items()}
    arrays["edge_palette"] = np.array([0.5, 3])
    assert stored_edges(arrays, directed=False).targets.tolist() == [1, 2]
    with pytest.raises(DamagedIndexError, match=reason):
        stored_edges({**arrays, f"edge_{name}": part}, directed=False)


@pytest.mark.parametrize("misstated", [{"node_count": 10}, {"edge_count": 3}])
def test_codes_are_held_against_the_manifest_before_they_are_inflated(misstated):
    contents = byway.build(grid(3, 3).graph(), engine="search")._contents
    with pytest.raises(DamagedIndexError, match="do not fit its manifest"):
        METHOD.open(replace(contents, **misstated))


@pytest.mark.parametrize("coded", [False, True])
def test_a_column_comes_back_from_its_parts(coded):
    column = Column(np.array([0, 3, 1, 0], np.uint8), np.array([700, 2, 2, 9], np.uint16), coded)
    read = Column.from_file(column.file_parts.get, 4)
    assert [read[row].tolist() for row in range(4)] == [[], [700, 2, 2], [9], []]
    assert (read.values.dtype, read.nbytes) == (np.uint16, column.nbytes)
    with pytest.raises((DamagedIndexError, ValueError)):
        Column.from_file({**column.file_parts, "sizes": encode(np.array([0, 3, 2, 0]))}.get, 4)
