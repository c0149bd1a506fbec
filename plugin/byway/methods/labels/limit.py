"""Estimates of the labels' size, from rough and cheap to close, that refuse a build before it is paid for."""

from collections.abc import Callable, Iterator

import numpy as np

from byway.errors import BywayError
from byway.graph import EdgeList
from byway.graph.arrays import Ints
from byway.methods.contents import Column
from byway.methods.labels.options import LabelsOptions

_SAMPLE = 200
_SMALLEST_PART = 500
_BARE_LABEL_BYTES = 24
_HUB_ENTRY_BYTES = 8  # Once in a node's label and once in an edge's.


class Draft:
    """The labels of all nodes, or of all edges, with only a random sample written so far."""

    def __init__(self, write: Callable[[int], bytes], count: int) -> None:
        self._write, self._count = write, count
        rows = np.random.default_rng(0).permutation(count)[:_SAMPLE].tolist()
        self._sample = {row: write(row) for row in rows}
        self.estimate = sum(map(len, self._sample.values())) * count / max(len(rows), 1)

    def column(self, spent: int, options: LabelsOptions) -> Column:
        """Writes them all, and stops if they do not fit beside the bytes that are `spent`."""
        data, lengths = bytearray(), np.empty(self._count, np.int64)
        for row in range(self._count):
            label = self._sample.get(row) or self._write(row)
            data += label
            lengths[row] = len(label)
            check_size(spent + len(data), "just those written so far", options)
        return Column(lengths, np.frombuffer(data, np.uint8))


def check_before_building(
    edges: EdgeList, drafts_of: Callable[[EdgeList], tuple[Draft, Draft]], options: LabelsOptions
) -> None:
    """Counts the hub trees' entries, and then labels ever larger parts of the largest component.

    Labels grow with the graph, so a part's bytes for each node tend to understate the whole's.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    count = edges.node_count
    links = csr_array((np.ones(len(edges)), (edges.sources, edges.targets)), shape=(count, count))
    components = connected_components(links, directed=False)[1]
    sizes = np.bincount(components)
    hub_entries = (sizes - 1) @ np.minimum(sizes, count ** (1 / options.hub_levels))
    counted = _BARE_LABEL_BYTES * (count + len(edges)) + _HUB_ENTRY_BYTES * hub_entries
    check_size(counted, "the numbers of nodes and edges", options)

    order = breadth_first_order(links, np.argmax(components == sizes.argmax()), False, False)
    for part in _parts(edges, order):
        estimate = sum(draft.estimate for draft in drafts_of(part)) * len(order) / part.node_count
        check_size(estimate, f"a part with {part.node_count:,} nodes", options)


def check_size(size: float, evidence: str, options: LabelsOptions) -> None:
    if size > options.max_bytes:
        raise BywayError(
            f"Judging by {evidence}, the labels would take {round(size):,} bytes, and max_bytes is "
            f"{options.max_bytes:,}. Raise it, lower faults, or use method='exact', which is far smaller."
        )


def _parts(edges: EdgeList, order: Ints) -> Iterator[EdgeList]:
    """The graphs on the first nodes of `order`: up to a quarter of them, and each 4 times the last."""
    ranks = np.full(edges.node_count, edges.node_count)
    ranks[order] = np.arange(len(order))
    sources, targets = ranks[edges.sources], ranks[edges.targets]
    for quarters in range(16, 0, -1):
        if (size := len(order) >> 2 * quarters) >= _SMALLEST_PART:
            inside = np.maximum(sources, targets) < size
            yield EdgeList.sorted(size, sources[inside], targets[inside], edges.weights[inside], False)
