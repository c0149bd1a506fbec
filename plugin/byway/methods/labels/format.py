"""The bytes of a label, version 1. docs/methods/labels.md describes them, and Java reads them too."""

import struct
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from byway.errors import BywayError, DamagedIndexError
from byway.graph.arrays import Array, Floats, Longs
from byway.kernels.jit import kernel

VERSION = 1
_HEAD = struct.Struct("<BB8s")
_EDGE, _DEFLATED = 1, 2
_WORTH_DEFLATING = 64


class Build(NamedTuple):
    """What every label of one build begins with."""

    identity: bytes
    faults: int
    stretch: int
    hub_levels: int
    unit: int  # Lengths are whole multiples of 1 / unit, or, for 0, floats as they are.


class Bunch(NamedTuple):
    """A node's place in each hub tree that holds it."""

    trees: Longs
    positions: Longs
    depths: Floats


class Branches(NamedTuple):
    """The hub trees that hold an edge: the places of its ends, and the size of the subtree under it."""

    trees: Longs
    source_positions: Longs
    target_positions: Longs
    spans: Longs
    source_depths: Floats
    target_depths: Floats


class Edges(NamedTuple):
    ids: Longs
    sources: Longs
    targets: Longs
    lengths: Floats


class Layers(NamedTuple):
    thresholds: Longs
    lengths: Floats


class Clusters(NamedTuple):
    """`weights` are under the cluster's own layer, and `upper_weights` under the next one."""

    ids: Longs
    layers: Longs
    weights: Longs
    upper_weights: Longs
    radii: Floats


class Members(NamedTuple):
    """The fingerprints: where nodes stand in the tours of clusters."""

    clusters: Longs
    nodes: Longs
    positions: Longs


class Subtrees(NamedTuple):
    """What an edge's failure cuts off from each cluster whose tree holds it."""

    clusters: Longs
    positions: Longs
    spans: Longs
    weights: Longs
    upper_weights: Longs


class NodeLabel(NamedTuple):
    build: Build
    node: int
    bunch: Bunch


class EdgeLabel(NamedTuple):
    build: Build
    edge: int
    source: int
    target: int
    branches: Branches
    edges: Edges
    layers: Layers
    clusters: Clusters
    members: Members
    subtrees: Subtrees


# How each column is written: as it is (n), as the step from the row before (s), or as a length (l).
_CODES: dict[Any, str] = {
    Bunch: "snl",
    Branches: "snnnll",
    Edges: "ssnl",
    Layers: "nl",
    Clusters: "ssnnl",
    Members: "ssn",
    Subtrees: "snnnn",
}
_EDGE_TABLES = (Branches, Edges, Layers, Clusters, Members, Subtrees)


def write_node(label: NodeLabel) -> bytes:
    return _write(label.build, 0, [label.node], [label.bunch])


def write_edge(build: Build, edge: int, source: int, target: int, tables: Sequence[Any]) -> bytes:
    """`tables` are those of `EdgeLabel`, or none for an edge that no tree holds."""
    return _write(build, _EDGE, [edge, source, target], tables)


def read_node(data: bytes) -> NodeLabel:
    build, (node,), (bunch,) = _read(data, 0, 1, (Bunch,))
    return NodeLabel(build, node, bunch)


def read_edge(data: bytes) -> EdgeLabel:
    build, (edge, source, target), tables = _read(data, _EDGE, 3, _EDGE_TABLES)
    return EdgeLabel(build, edge, source, target, *tables)


def damaged() -> DamagedIndexError:
    return DamagedIndexError("A label is damaged, or is no Byway label. Build the labels again.")


def _write(build: Build, kind: int, names: list[int], tables: Sequence[Any]) -> bytes:
    words = [np.array([*build[1:], *names], np.uint64)]
    for table in tables:
        words.append(np.array([len(table[0])], np.uint64))
        words += map(_encoded, table, _CODES[type(table)])
    body = _pack(np.concatenate(words)).tobytes()
    if len(body) >= _WORTH_DEFLATING and len(deflated := zlib.compress(body, wbits=-15)) < len(body):
        kind, body = kind | _DEFLATED, deflated
    data = _HEAD.pack(VERSION, kind, build.identity) + body
    return data + zlib.crc32(data).to_bytes(4, "little")


def _read(
    data: bytes, kind: int, name_count: int, types: Sequence[Any]
) -> tuple[Build, list[int], list[Any]]:
    if len(data) < _HEAD.size + 4 or zlib.crc32(data[:-4]) != int.from_bytes(data[-4:], "little"):
        raise damaged()
    version, flags, identity = _HEAD.unpack_from(data)
    if version != VERSION:
        raise BywayError(f"A label has format {version}, and this Byway reads {VERSION}. Upgrade Byway.")
    if flags & _EDGE != kind:
        given, wanted = ("A node's", "a failed edge's") if kind else ("An edge's", "a node's")
        raise BywayError(f"{given} label was given where {wanted} belongs.")
    body = data[_HEAD.size : -4]
    try:
        body = zlib.decompress(body, wbits=-15) if flags & _DEFLATED else body
    except zlib.error:
        raise damaged() from None
    words = _unpack(np.frombuffer(body, np.uint8))
    cursor = 4 + name_count
    tables = []
    for table in types:
        codes, rows = _CODES[table], 0
        if cursor < len(words):
            rows = int(words[cursor])
            cursor += 1
        if cursor + rows * len(codes) > len(words):
            raise damaged()
        columns = words[cursor : cursor + rows * len(codes)].reshape(len(codes), rows)
        tables.append(table(*map(_decoded, columns, codes)))
        cursor += columns.size
    if cursor != len(words):
        raise damaged()
    head = words[: 4 + name_count].tolist()
    return Build(identity, *head[:4]), head[4:], tables


def _encoded(column: Array, code: str) -> Array:
    if code == "l":
        small = np.minimum(column, 2.0**53).astype(np.uint64)
        return np.where(small == column, small << 1, column.view(np.uint64) << 1 | 1)
    steps = column.astype(np.int64)
    if code == "s":
        steps[1:] -= column[:-1]
        steps = steps << 1 ^ steps >> 63
    return steps.view(np.uint64)


def _decoded(words: Array, code: str) -> Array:
    if code == "l":
        return np.where(words & 1, (words >> 1).view(np.float64), words >> 1)
    values = words.view(np.int64)
    return np.cumsum(values >> 1 ^ -(values & 1)) if code == "s" else values


@kernel
def _pack(words: Array) -> Array:
    """Unsigned LEB128."""
    data, size = np.empty(10 * len(words), np.uint8), 0
    for word in words:
        while word >= np.uint64(128):
            data[size] = word & np.uint64(127) | np.uint64(128)
            word >>= np.uint64(7)
            size += 1
        data[size] = word
        size += 1
    return data[:size]


@kernel
def _unpack(data: Array) -> Array:
    words, count = np.empty(len(data), np.uint64), 0
    word, shift = np.uint64(0), 0
    for byte in data:
        word |= np.uint64(byte & 127) << np.uint64(shift & 63)
        shift += 7
        if byte < 128:
            words[count] = word
            count += 1
            word, shift = np.uint64(0), 0
    return words[:count]
