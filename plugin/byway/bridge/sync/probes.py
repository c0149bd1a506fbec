"""Adjacency probes that the plugin answers, so that only sampled neighbours cross the wire."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from byway.bridge.projection.fingerprint import survey
from byway.bridge.projection.scan import EdgeReader, GraphChangedError, pages
from byway.bridge.store.manifest import Fingerprint
from byway.graph import Adjacency
from byway.graph.arrays import Array, Ints, Longs, offsets_of
from byway.methods.contents import Contents
from byway.methods.method import OptionsT
from byway.progress import Progress

# The server numbers all nodes anew for each page, so pages are large: 4 MB each way.
_WORDS_PER_PAGE = 1 << 20
_WORDS_PER_NODE = 3


def build_sampled(
    reader: EdgeReader,
    probe: Callable[[Adjacency, OptionsT], Contents],
    options: OptionsT,
    progress: Progress,
) -> tuple[Contents, Fingerprint]:
    fingerprint = survey(
        reader.connection, reader.projection, reader.ordinal_property, len(reader.nodes), progress
    )
    if fingerprint is None:
        raise GraphChangedError
    with progress.phase("Sampling on the server"):
        contents = probe(_DatabaseAdjacency(reader, fingerprint), options)
    return replace(contents, edge_count=fingerprint.relationship_count), fingerprint


class _DatabaseAdjacency:
    """The `Adjacency` of the graph that has this fingerprint.

    A relationship that lived only while it was being sampled would vouch for a detour that is not there,
    and no later fingerprint would show it. So every list that the server reads comes with its hash. Those
    of the first pass must add up to the fingerprint, and the later ones must equal them.
    """

    def __init__(self, reader: EdgeReader, fingerprint: Fingerprint) -> None:
        self._reader = reader
        nodes = np.arange(len(reader.nodes))
        self._degrees, self._hashes, _ = self._probe(nodes, np.zeros_like(nodes), nodes[:0])
        if (int(self._hashes.sum()) - 2 * fingerprint.hash) % 2**64:
            raise GraphChangedError

    def degrees(self) -> Longs:
        return self._degrees.astype(np.int64)

    def neighbours(self, nodes: Ints, positions: Longs) -> Ints:
        order = np.argsort(nodes, kind="stable")
        asked, counts = np.unique(nodes, return_counts=True)
        found = np.empty(len(nodes), np.int32)
        _, hashes, found[order] = self._probe(asked, counts, positions[order])
        if (hashes != self._hashes[asked]).any():
            raise GraphChangedError
        return found

    def _probe(self, nodes: Array, counts: Array, positions: Array) -> tuple[Array, ...]:
        """The nodes' degrees and hashes, and the entries at their runs of `positions`."""
        reader, offsets, rows = self._reader, offsets_of(counts), []
        for page in pages(counts + _WORDS_PER_NODE, _WORDS_PER_PAGE):
            answer = reader.connection.read(
                "CALL byway.internal.probe($projection, $count, $nodes, $counts, $positions) "
                "YIELD degrees, hashes, neighbours",
                projection={**reader.projection.properties, "ordinalProperty": reader.ordinal_property},
                count=len(reader.nodes),
                nodes=_words(nodes[page]),
                counts=_words(counts[page]),
                positions=_words(positions[offsets[page.start] : offsets[page.stop]]),
            )
            if not answer:
                raise GraphChangedError
            rows += answer
        columns = map(b"".join, zip(*rows, strict=True))
        return tuple(map(np.frombuffer, columns, ("<i4", "<u8", "<i4")))


def _words(values: Array) -> bytes:
    return values.astype("<i4").tobytes()
