"""Adjacency probes that the plugin answers, so that only sampled neighbours cross the wire."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from byway.bridge.projection.fingerprint import Fingerprint, signed
from byway.bridge.projection.reader import Nodes, Reader
from byway.bridge.projection.scan import GraphChangedError, packed, pages
from byway.graph import Adjacency
from byway.graph.arrays import Array, Ints, Longs, offsets_of
from byway.methods.contents import Contents
from byway.methods.method import OptionsT

# Each page carries the ids of all nodes, so pages are large: 4 MB each way.
_WORDS_PER_PAGE = 1 << 20
_WORDS_PER_NODE = 3


def build_sampled(
    reader: Reader, nodes: Nodes, probe: Callable[[Adjacency, OptionsT], Contents], options: OptionsT
) -> tuple[Contents, Fingerprint]:
    with reader.progress.phase("Sampling on the server"):
        adjacency = _DatabaseAdjacency(reader, nodes)
        contents = probe(adjacency, options)
    return replace(contents, edge_count=adjacency.fingerprint.relationship_count), adjacency.fingerprint


class _DatabaseAdjacency:
    """The `Adjacency` of the graph that has this `fingerprint`.

    A relationship that lived only while it was being sampled would promise a detour that is not there,
    and no later fingerprint would show it. So every list that the server reads comes with its hash. Those
    of the first pass must add up to twice the fingerprint, and the later ones must equal them.
    """

    def __init__(self, reader: Reader, nodes: Nodes) -> None:
        self._reader = reader
        self._ids = packed(nodes.by_ordinal(nodes.ids))
        every = np.arange(len(nodes))
        self.fingerprint, self._degrees, self._hashes, _ = self._probe(every, np.zeros_like(every), every[:0])
        if (int(self._hashes.sum()) - 2 * self.fingerprint.hash) % 2**64:
            raise GraphChangedError

    def degrees(self) -> Longs:
        return self._degrees.astype(np.int64)

    def neighbours(self, nodes: Ints, positions: Longs) -> Ints:
        order = np.argsort(nodes, kind="stable")
        asked, counts = np.unique(nodes, return_counts=True)
        found = np.empty(len(nodes), np.int32)
        _, _, hashes, found[order] = self._probe(asked, counts, positions[order])
        if (hashes != self._hashes[asked]).any():
            raise GraphChangedError
        return found

    def _probe(
        self, nodes: Array, counts: Array, positions: Array
    ) -> tuple[Fingerprint, Array, Array, Array]:
        """The fingerprint of what starts at the nodes, their degrees and hashes, and the chosen entries."""
        offsets, rows = offsets_of(counts), []
        for page in pages(counts + _WORDS_PER_NODE, _WORDS_PER_PAGE):
            answer = self._reader.connection.read(
                "CALL byway.internal.probe($projection, $ids, $nodes, $counts, $positions) "
                "YIELD relationshipCount, fingerprint, degrees, hashes, neighbours",
                projection=self._reader.projection.properties,
                ids=self._ids,
                nodes=packed(nodes[page], "<i4"),
                counts=packed(counts[page], "<i4"),
                positions=packed(positions[offsets[page.start] : offsets[page.stop]], "<i4"),
            )
            if not answer:
                raise GraphChangedError
            rows += answer
        outgoing, fingerprints, *columns = zip(*rows, strict=True)
        degrees, hashes, neighbours = map(np.frombuffer, map(b"".join, columns), ("<i4", "<u8", "<i4"))
        return Fingerprint(sum(outgoing), signed(sum(fingerprints))), degrees, hashes, neighbours
