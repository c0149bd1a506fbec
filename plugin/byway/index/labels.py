"""Distances from labels, with no index."""

from collections.abc import Iterable
from typing import Any

from byway.errors import BywayError
from byway.graph.keys import listed
from byway.index.answers import Answer
from byway.methods.labels.decoding import Decoder
from byway.methods.labels.decoding.reading import read_node


def decode_labels(
    source_label: bytes, target_label: bytes, failed_labels: Iterable[bytes | None] | None = None
) -> Answer:
    """The distance between two nodes when some edges are down, from their labels and nothing else.

    The labels come from `Index.node_label` and `Index.edge_label` of one build with method="labels". A
    repeated label counts once, and None is skipped. Raises `DamagedIndexError` for a damaged label, and
    `BywayError` for mixed builds, a label of the wrong kind, or more failures than the build's `faults`.
    """
    if isinstance(failed_labels, bytes | bytearray | memoryview):
        raise BywayError("failed_labels must be a list of labels, not one label.")
    failed = [] if failed_labels is None else listed(failed_labels, "failed labels")
    decoder = Decoder([_as_bytes(label) for label in failed if label is not None])
    source, target = read_node(_as_bytes(source_label)), read_node(_as_bytes(target_label))
    lower_bound, distance = decoder.bounds(source, target)
    return Answer(distance, lower_bound)


def _as_bytes(label: Any) -> bytes:
    if not isinstance(label, bytes | bytearray | memoryview):
        raise BywayError(f"A label is bytes, not {type(label).__name__}.")
    return bytes(label)
