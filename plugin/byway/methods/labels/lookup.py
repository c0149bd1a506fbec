"""An index of labels. It only finds the labels of a question, and hands them to the decoder."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Floats, Ints
from byway.methods.contents import Contents
from byway.methods.labels.decoding import Decoder, check_failure_count
from byway.methods.labels.decoding.reading import read_node
from byway.methods.labels.format import NodeLabel
from byway.methods.lookup import Bounds, Failures, Lookup, UnknownEdgeError, View

_CACHED_LABELS = 4096


class LabelsLookup(Lookup):
    def __init__(self, contents: Contents) -> None:
        arrays, labels = contents.arrays, contents.node_columns["label"]
        self._faults = contents.faults or 0
        self._pairs = arrays["edge_sources"].astype(np.int64) << 32 | arrays["edge_targets"].astype(np.int64)
        self._weights = arrays["edge_weights"]
        self._node_labels, self._edge_labels = labels, contents.edge_columns["label"]
        self._read_node = lru_cache(_CACHED_LABELS)(lambda node: read_node(labels[node].tobytes()))

    def without(self, failures: Failures) -> View:
        if len(failures.nodes):
            raise BywayError(
                "method='labels' covers failed edges only. Use method='exact' for failed nodes.",
                code=Code.UNSUPPORTED,
            )
        failed: dict[int, None] = {}
        rows = zip(
            failures.sources.tolist(), failures.targets.tolist(), failures.weights.tolist(), strict=True
        )
        for row, (source, target, weight) in enumerate(rows):
            if not (copies := self._copies(source, target, weight)):
                raise UnknownEdgeError(row)
            left = [edge for edge in copies if edge not in failed]
            failed.update(dict.fromkeys(left if math.isnan(weight) else left[:1]))
        check_failure_count(len(failed), self._faults)
        return _LabelsView(Decoder(self._edge_labels[edge].tobytes() for edge in failed), self._read_node)

    def describe(self, node: int) -> dict[str, Any]:
        return {"label_bytes": len(self._node_labels[node])}

    def node_label(self, node: int) -> bytes:
        return self._node_labels[node].tobytes()

    def edge_label(self, source: int, target: int, weight: float, copy: int) -> bytes:
        copies = self._copies(source, target, weight)
        if copy >= len(copies):
            raise UnknownEdgeError(0)
        return self._edge_labels[copies[copy]].tobytes()

    def _copies(self, source: int, target: int, weight: float) -> list[int]:
        """The pair's edges of this weight, or all of them for NaN, cheapest first."""
        pair = source << 32 | target
        start, stop = np.searchsorted(self._pairs, [pair, pair + 1]).tolist()
        return [edge for edge in range(start, stop) if math.isnan(weight) or self._weights[edge] == weight]


class _LabelsView(View):
    def __init__(self, decoder: Decoder, read_node: Callable[[int], NodeLabel]) -> None:
        self._decoder, self._read_node = decoder, read_node

    def bounds(self, source: int, target: int) -> Bounds:
        return self._decoder.bounds(self._read_node(source), self._read_node(target))

    def matrix(self, sources: Ints, targets: Ints) -> Floats:
        """In blocks of targets whose labels stay in the cache."""
        blocks = np.array_split(targets, 1 + 2 * len(targets) // _CACHED_LABELS)
        return np.hstack([View.matrix(self, sources, block) for block in blocks])
