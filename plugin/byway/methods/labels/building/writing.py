"""From tables to the bytes of labels, many labels at a time."""

import math
import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Longs, offsets_of
from byway.kernels.jit import lean_kernel
from byway.methods.contents import Column
from byway.methods.labels import format as fmt
from byway.methods.labels.bits import append_runs, pack
from byway.methods.labels.building.limit import Limit
from byway.methods.labels.paths import SearchGraph

_FIRST_BATCH = 8
_BATCH_BYTES = 1 << 18
_SAMPLE = 128
_LOW = 0xFFFFFFFF

# What each byte adds to a CRC-32.
_CRC_TABLE = np.array([zlib.crc32(bytes([byte]), _LOW) ^ _LOW for byte in range(256)], np.int64)


class Input(NamedTuple):
    """The graph of a build. Its weights are lengths in `unit`, or inf for an edge that no path needs."""

    edges: EdgeList
    copies: Longs
    search: SearchGraph
    unit: int


class Runs(NamedTuple):
    """A run of bytes for each of some labels."""

    starts: Longs
    sizes: Longs
    data: Array


class Entries(NamedTuple):
    """Things that belong to labels, each to the row `owners` of a batch."""

    owners: Longs
    items: Longs

    @property
    def keys(self) -> Longs:
        return self.owners << 32 | self.items

    def rows_in(self, table: "Entries") -> Longs:
        """Where each stands among its owner's entries in a table that `distinct` made."""
        keys = table.keys
        return np.searchsorted(keys, self.keys) - np.searchsorted(keys, self.owners << 32)


def distinct(*parts: Entries) -> Entries:
    """Sorted by owner and then item."""
    keys = np.sort(np.concatenate([part.keys for part in parts]))
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return Entries(keys >> 32, keys & _LOW)


def tables(count: int, owners: Array, kinds: str, columns: Sequence[Array], unit: int) -> Runs:
    """A table for each of `count` labels, of the rows that it owns. `owners` ascends."""
    words = np.empty((len(kinds), len(owners)), np.int64)
    for row, (column, kind) in enumerate(zip(columns, kinds, strict=True)):
        words[row] = (column + 0.0).view(np.int64) if kind == "l" and not unit else column  # No -0.0.
    sizes, data = pack(np.searchsorted(owners, np.arange(count + 1)), words, fmt.columns_of("g", kinds))
    return Runs(offsets_of(sizes)[:-1], sizes, data.copy())


def edge_tables(graph: Input, count: int, listed: Entries, *others: Entries) -> tuple[Entries, list[Runs]]:
    """The labels' nodes, which are the ends of their listed edges and these others, and both tables."""
    edges = graph.edges
    ends = [
        Entries(listed.owners, end[listed.items].astype(np.int64)) for end in (edges.sources, edges.targets)
    ]
    nodes = distinct(*ends, *others)
    columns = [*(end.rows_in(nodes) for end in ends), graph.copies[listed.items], edges.weights[listed.items]]
    return nodes, [
        tables(count, nodes.owners, fmt.NODES, [nodes.items], graph.unit),
        tables(count, listed.owners, fmt.EDGES, columns, graph.unit),
    ]


def joined(parts: Sequence[Runs], spare: int = 0) -> Runs:
    """Each label's parts one after the other, and `spare` bytes after them."""
    sizes = sum((part.sizes for part in parts), np.int64(spare))
    offsets = offsets_of(np.asarray(sizes))
    data, cursors = np.zeros(offsets[-1], np.uint8), offsets[:-1].copy()
    for part in parts:
        append_runs(data, cursors, part.data, part.starts, part.sizes)
    return Runs(offsets[:-1], np.asarray(sizes), data)


def labels(build: fmt.Build, flags: int, parts: Sequence[Runs]) -> Column:
    """Whole labels: the head, these parts, and the checksum."""
    numbers = [np.array([number]) for number in build[2:]]
    head = np.frombuffer(fmt.HEAD.pack(build.version, flags, build.identity), np.uint8)
    head = np.concatenate([head, tables(1, np.zeros(1, np.int64), fmt.BUILD, numbers, 1).data])
    zeros = np.zeros(len(parts[0].sizes), np.int64)
    starts, sizes, data = joined([Runs(zeros, zeros + len(head), head), *parts], fmt.CHECKSUM_BYTES)
    _write_checksums(data, starts, starts + sizes - fmt.CHECKSUM_BYTES, _CRC_TABLE)
    return Column(sizes, data)


class Batches:
    """One part of every label, gathered a batch of labels at a time."""

    def __init__(self, count: int) -> None:
        self._starts, self.sizes, self._data = (
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            bytearray(),
        )

    def add(self, rows: Longs | slice, runs: Runs) -> None:
        self._starts[rows], self.sizes[rows] = len(self._data) + runs.starts, runs.sizes
        self._data += runs.data.data

    def runs(self) -> Runs:
        return Runs(self._starts, self.sizes, np.frombuffer(self._data, np.uint8))


class Sampled:
    """One part of every label, written in random order, so that what is written predicts the whole."""

    def __init__(self, count: int, write: Callable[[Longs], Runs]) -> None:
        self._order, self._write = np.random.default_rng(0).permutation(count), write
        self._batches, self.count, self.done = Batches(count), count, 0
        self._bytes = self._squares = 0.0

    @property
    def telling(self) -> bool:
        """Whether enough is written to judge by."""
        return self.done >= min(_SAMPLE, self.count) or self._bytes > 16 * _BATCH_BYTES

    @property
    def estimate(self) -> float:
        return self._bytes * self.count / max(self.done, 1)

    def advance(self) -> int:
        """Writes a batch, and tells how many labels that was."""
        affordable = int(_BATCH_BYTES * self.done / self._bytes) + 1 if self._bytes else _FIRST_BATCH
        rows = self._order[self.done : self.done + min(affordable, max(self.done, _FIRST_BATCH))]
        runs = self._write(rows)
        self._batches.add(rows, runs)
        self.done += len(rows)
        self._bytes += float(runs.sizes.sum())
        self._squares += float((runs.sizes**2.0).sum())
        return len(rows)

    def check(self, limit: Limit) -> None:
        """Refuses once the limit lies four standard errors below the estimate, or is passed."""
        if self.telling and self.done < self.count:
            variance = max(self._squares / self.done - (self._bytes / self.done) ** 2, 0)
            if not limit.fits(self.estimate - 4 * (self.count - self.done) * math.sqrt(variance / self.done)):
                raise limit.refusal(self.estimate, "a sample")
        limit.check(self._bytes, "those written so far")

    def settle(self, limit: Limit) -> Runs:
        """Once all are written: their bytes, which now count as spent."""
        limit.spent += int(self._bytes)
        return self._batches.runs()


@lean_kernel
def _write_checksums(data: Array, starts: Longs, stops: Longs, table: Longs) -> None:
    """Puts the CRC-32 of each range after it."""
    for label in range(len(starts)):
        checksum = _LOW
        for at in range(starts[label], stops[label]):
            checksum = table[(checksum ^ data[at]) & 255] ^ checksum >> 8
        for byte in range(4):
            data[stops[label] + byte] = ~checksum >> 8 * byte & 255
