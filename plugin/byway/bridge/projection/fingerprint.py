"""An order-independent hash of all that a snapshot takes from a projection, but for its nodes' keys.

docs/storage.md defines it, and `byway.store.Fingerprint` in Java is the twin.
"""

import struct
import zlib
from typing import Any, NamedTuple, Self

import numpy as np

from byway.bridge.projection import values
from byway.bridge.projection.definition import whole
from byway.bridge.projection.ways import Ways
from byway.graph.arrays import Array, Floats, Ints, Longs
from byway.graph.keys import are_integers
from byway.graph.links import CLOSED
from byway.graph.weights import as_weight

_MISSING, _INTEGER, _FLOAT, _BOOLEAN, _TEXT, _OTHER = range(6)


class Fingerprint(NamedTuple):
    relationship_count: int = 0
    hash: int = 0

    def with_terminals(self, terminals: Ints) -> Self:
        return self._plus(0, _mix(_mix((~terminals.astype(np.int64)).view(np.uint64))))

    def with_relationships(self, ways: Ways) -> Self:
        projection, unfit = ways.projection, ways.unfit
        words = [_bits(np.where(ways.excluded, CLOSED, np.where(unfit, np.nan, ways.forward)))]
        if ways.backward is not None:
            words.append(_bits(np.where(ways.excluded | unfit, CLOSED, ways.backward)))
        if projection.pair_mirrors:
            words.append(_bits(ways.forward))
        if ways.link_ids is not None:
            words.append(_hashes(ways.link_ids))
        words += [_hashes(ways.table.columns[name]) for name in projection.keep]
        hashes = _mix(pairs(ways.sources, ways.targets, projection.has_directions).view(np.uint64))
        for word in words:
            hashes = _mix(hashes ^ word)
        return self._plus(len(hashes), hashes)

    def _plus(self, count: int, hashes: Array) -> Self:
        total = self.hash + int(hashes.sum(dtype=np.uint64))
        return type(self)(self.relationship_count + count, signed(total))


def signed(number: int) -> int:
    """Modulo 2^64, as a Java long."""
    return (number + 2**63) % 2**64 - 2**63


def pairs(sources: Array, targets: Array, directed: bool) -> Longs:
    """Both ends in one number, the smaller first where direction does not count."""
    tails, heads = sources.astype(np.int64), targets.astype(np.int64)
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    return tails << 32 | heads


def _bits(numbers: Floats) -> Array:
    return np.where(np.isnan(numbers), np.nan, numbers).view(np.uint64)


def _hashes(column: Array) -> Array:
    """Of each property's kind and value."""
    if column.dtype == object:
        kinds, words = values.each(_kind_and_word, column, np.dtype((np.int64, 2))).T
    elif column.dtype == np.int64:
        kinds, words = np.full(len(column), _INTEGER), column
    else:
        integers = are_integers(column)
        kinds = np.where(integers, _INTEGER, _FLOAT)
        words = np.where(
            integers, np.where(integers, column, 0).astype(np.int64), _bits(column).view(np.int64)
        )
    return np.asarray(_mix(words.astype(np.uint64)) + kinds.astype(np.uint64))


def _kind_and_word(given: Any) -> tuple[int, int]:
    if given is None:
        return _MISSING, 0
    if isinstance(given, str):
        text = given.encode()
        return _TEXT, signed(zlib.crc32(text) << 32 | zlib.adler32(text))
    value = whole(given if isinstance(given, int | float) else as_weight(given))
    if isinstance(value, float):
        return _FLOAT, struct.unpack("<q", struct.pack("<d", value if value == value else np.nan))[0]
    if value is None:
        return _OTHER, 0
    return _BOOLEAN if isinstance(value, bool) else _INTEGER, int(value)


def _mix(words: Array) -> Array:
    """One round of SplitMix64."""
    mixed: Array = words + np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(mixed ^ mixed >> np.uint64(31))
