"""A saved index comes back whole, or is refused by name."""

import json
import os
import pickle
import struct
import tracemalloc
import zlib

import pytest

import byway
from byway import BywayError, DamagedIndexError

PREFIX = struct.Struct("<8sIII")


@pytest.fixture(scope="module")
def index():
    return byway.build(byway.Graph.from_edges(["A", "B", "A"], ["B", 3, 3], [1, 1, 5]), engine="search")


@pytest.fixture
def path(index, tmp_path):
    index.save(tmp_path / "roads.byway")
    return tmp_path / "roads.byway"


def rewrite_header(path, change):
    """Changes the header, and gives it the right checksum."""
    data = path.read_bytes()
    magic, version, size, _ = PREFIX.unpack_from(data)
    header = json.loads(data[PREFIX.size : PREFIX.size + size])
    change(header)
    text = json.dumps(header).encode()
    path.write_bytes(
        PREFIX.pack(magic, version, len(text), zlib.crc32(text)) + text + data[PREFIX.size + size :]
    )


def test_a_saved_index_answers_as_before(index, path):
    for copy in (byway.load(path), byway.load(str(path)), pickle.loads(pickle.dumps(index))):
        assert copy.summary == index.summary
        assert copy.distance("A", 3, [("A", "B")]).distance == 5


def test_every_changed_byte_and_every_wrong_length_is_refused(path):
    whole = path.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(len(whole))]
    for damaged in [*flipped, *(whole[:length] for length in range(len(whole))), whole + b"\0"]:
        path.write_bytes(damaged)
        with pytest.raises(BywayError, match=r"roads\.byway (is damaged|is not a Byway index|has format)"):
            byway.load(path)


def test_a_newer_format_asks_for_an_upgrade(path):
    data = path.read_bytes()
    path.write_bytes(data[:8] + struct.pack("<I", 3) + data[12:])
    with pytest.raises(BywayError, match=r"has format 3.*Upgrade Byway"):
        byway.load(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda header: header["arrays"][0].update(length=2**28), "bytes of arrays, but"),
        (lambda header: header["arrays"][0].update(length=-1), "header is invalid"),
        (lambda header: header["arrays"][0].update(type="O"), "header is invalid"),
        (lambda header: header["arrays"][-1].update(name="other"), "lacks the array"),
        (lambda header: header["manifest"].update(node_count=2**31), "3 keys for 2147483648 nodes"),
    ],
)
def test_a_header_is_checked_before_memory_is_taken(path, change, message):
    rewrite_header(path, change)
    tracemalloc.start()
    try:
        with pytest.raises(DamagedIndexError, match=message):
            byway.load(path)
        assert tracemalloc.get_traced_memory()[1] < 10 << 20
    finally:
        tracemalloc.stop()


def test_a_save_that_fails_leaves_the_earlier_file_and_nothing_else(path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BywayError, match=r"Cannot write .*No space left"):
        byway.build(byway.Graph.from_edges([1], [2]), engine="search").save(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


def test_other_files_are_named(tmp_path):
    (tmp_path / "links.csv").write_text("source,target\nA,B\n")
    for path, message in [
        (tmp_path / "links.csv", "not a Byway index. `byway build` makes one"),
        (tmp_path / "absent", "Cannot read .*absent: No such file"),
        (tmp_path, "Cannot read"),
        (3, "Expected the path of a file"),
    ]:
        with pytest.raises(BywayError, match=message):
            byway.load(path)
