"""From a label's bytes to its tables."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Array, Longs, offsets_of
from byway.methods.labels import format as fmt
from byway.methods.labels.bits import unpack
from byway.methods.labels.decoding import version1


def read_node(data: bytes) -> fmt.NodeLabel:
    version, flags, identity, body = _opened(data, of_edge=False)
    if version == 1:
        return version1.read_node(flags, identity, body)
    with _reading(identity, body) as reader:
        (node,) = reader.row(fmt.NODE_NAME)
        bunch = fmt.Bunch(*reader.hub_tables(fmt.BUNCH))
        fingerprints = None
        if flags & fmt.HIERARCHY_FLAG:
            fingerprints = reader.fingerprints(reader.table(fmt.NODES)[0], fmt.NODE_MEMBERS)
        return fmt.NodeLabel(reader.build, node, bunch, fingerprints)


def read_edge(data: bytes) -> fmt.EdgeLabel:
    version, flags, identity, body = _opened(data, of_edge=True)
    if version == 1:
        return version1.read_edge(flags, identity, body)
    with _reading(identity, body) as reader:
        source, target, copy, length = reader.row(fmt.EDGE_NAME)
        trees, positions, spans, depths, source_is_lower = reader.hub_tables(fmt.BRANCHES)
        upper_depths = depths * (1 + reader.build.tolerance) - length
        branches = fmt.Branches(trees, positions, spans, depths, source_is_lower > 0, upper_depths)
        (nodes,) = reader.table(fmt.NODES)
        sources, targets, copies, lengths = reader.table(fmt.EDGES)
        edges = fmt.Edges(nodes[sources], nodes[targets], copies, lengths)
        fingerprints = reader.fingerprints(nodes, fmt.EDGE_MEMBERS) if flags & fmt.HIERARCHY_FLAG else None
        return fmt.EdgeLabel(reader.build, source, target, copy, branches, edges, fingerprints)


def _opened(data: bytes, of_edge: bool) -> tuple[int, int, bytes, bytes]:
    """The version, flags, identity and body of a label that passes the checks which all versions share."""
    content, checksum = data[: -fmt.CHECKSUM_BYTES], data[-fmt.CHECKSUM_BYTES :]
    if len(content) < fmt.HEAD.size or zlib.crc32(content) != int.from_bytes(checksum, "little"):
        raise fmt.damaged()
    version, flags, identity = fmt.HEAD.unpack_from(content)
    if not 1 <= version <= fmt.VERSION:
        raise BywayError(
            f"A label has format {version}, and this Byway reads up to {fmt.VERSION}. Upgrade Byway.",
            code=Code.UNSUPPORTED,
        )
    if bool(flags & fmt.EDGE_FLAG) != of_edge:
        given, wanted = ("A node's", "a failed edge's") if of_edge else ("An edge's", "a node's")
        raise BywayError(f"{given} label was given where {wanted} belongs.")
    return version, flags, identity, content[fmt.HEAD.size :]


@contextmanager
def _reading(identity: bytes, body: bytes) -> Iterator["_Reader"]:
    reader = _Reader(identity, body)
    try:
        yield reader
    except IndexError:  # A row refers to one that is not there.
        raise fmt.damaged() from None
    if reader.cursor != len(body):
        raise fmt.damaged()


class _Reader:
    """The tables of a body of version 2, in order."""

    def __init__(self, identity: bytes, body: bytes) -> None:
        self._body, self.cursor = np.frombuffer(body, np.uint8), 0
        self.build: fmt.Build = fmt.Build(fmt.VERSION, identity, *self.row(fmt.BUILD))
        if not self.build.stretch:
            raise fmt.damaged()

    def table(self, kinds: str) -> list[Array]:
        gaps, lengths = fmt.columns_of("g", kinds), fmt.columns_of("l", kinds)
        columns, self.cursor = unpack(self._body, self.cursor, len(kinds), gaps, lengths)
        if self.cursor < 0:
            raise fmt.damaged()
        return [self._lengths(c) if kind == "l" else c for c, kind in zip(columns, kinds, strict=True)]

    def row(self, kinds: str) -> list[Any]:
        columns = self.table(kinds)
        if len(columns[0]) != 1:
            raise fmt.damaged()
        return [column.item() for column in columns]

    def hub_tables(self, kinds: str) -> list[Array]:
        """The tables of all levels as one, with their trees numbered together."""
        levels = self.build.hub_levels
        tables = [[np.empty(0, np.float64 if kind == "l" else np.int64) for kind in kinds]]
        for level in range(levels):
            trees, *others = self.table(kinds)
            tables.append([trees * levels + level, *others])
        return [np.concatenate(columns) for columns in zip(*tables, strict=True)]

    def fingerprints(self, nodes: Longs, member_kinds: str) -> fmt.Fingerprints:
        layers = fmt.Layers(*self.table(fmt.LAYERS))
        *columns, member_counts = self.table(fmt.CLUSTERS)
        clusters, first_member = fmt.Clusters(*columns), offsets_of(member_counts)
        members, gaps, *depths = self.table(member_kinds)
        if first_member[-1] != len(members) or (clusters.layers >= len(layers.thresholds)).any():
            raise fmt.damaged()
        rows, sums = np.repeat(np.arange(len(member_counts)), member_counts), offsets_of(gaps)
        positions = sums[1:] - sums[first_member[rows]]
        cut, *subtrees = self.table(fmt.SUBTREES)
        return fmt.Fingerprints(
            layers,
            clusters,
            fmt.Members(clusters.ids[rows], nodes[members], positions, *(depths or [clusters.radii[rows]])),
            fmt.Subtrees(clusters.ids[cut], *subtrees),
        )

    def _lengths(self, words: Longs) -> Array:
        return words.astype(np.float64) if self.build.unit else words.view(np.float64)
