"""The size to which any index can be compared: the whole graph, kept by a user who has only xz."""

from dataclasses import replace

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array
from byway.methods._search.coded_edges import narrowest_weights, row_gaps
from byway.methods.contents import Contents, Fact

_MOST_NUMBERS = 100_000  # xz is slow, so of a longer array a build gives it only some blocks.
_BLOCKS, _BLOCK = 4, 10_000


def beside_lossless(contents: Contents, edges: EdgeList) -> Contents:
    """The contents of a build of these edges, with the facts that compare the two."""
    facts = lossless_facts(edges)
    if isinstance(size := facts.get("lossless_bytes"), int):
        facts["lossless_wins"] = size < contents.nbytes
    return replace(contents, facts={**contents.facts, **facts})


def lossless_facts(edges: EdgeList, most_numbers: float = _MOST_NUMBERS) -> dict[str, Fact]:
    """The bytes of each node's ascending neighbours as gaps, with its degree and the weights, through xz.

    Integers take 7 bits a byte. A long array is estimated from evenly spread blocks, and a fact says so.
    """
    try:
        import lzma
    except ImportError:  # Some builds of Python lack it.
        return {}
    degrees, gaps = row_gaps(edges.sources, edges.targets, edges.node_count, edges.directed, ranked=False)
    total = 0.0
    for numbers in [degrees, gaps, *([narrowest_weights(edges.weights)] if edges.weighted else [])]:
        sample = numbers
        if len(numbers) > most_numbers:
            middles = (2 * np.arange(_BLOCKS) + 1) * len(numbers) // (2 * _BLOCKS)
            sample = numbers[np.add.outer(middles - _BLOCK // 2, np.arange(_BLOCK)).ravel()]
        data = sample.tobytes() if sample.dtype.kind == "f" else _varints(sample)
        filters = [{"id": lzma.FILTER_LZMA2, "dict_size": min(max(len(data), 1 << 12), 1 << 23)}]
        total += (
            len(lzma.compress(data, lzma.FORMAT_RAW, filters=filters)) * len(numbers) / max(len(sample), 1)
        )
    estimated = max(edges.node_count, len(edges)) > most_numbers
    return {"lossless_bytes": round(total), "lossless_estimated": estimated}


def _varints(numbers: Array) -> bytes:
    groups = numbers.astype(np.int64)[:, None] >> 7 * np.arange(5)
    used = groups > 0
    used[:, 0] = True
    return bytes((groups & 127 | (groups > 127) << 7)[used].astype(np.uint8).data)
