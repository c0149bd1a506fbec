"""The one code for stored whole numbers. `byway.lookup.Coding` in Java is the twin.

A number is cut into groups of 7 bits, lowest first, and a byte's top bit says that another group follows.
Plane k holds the k-th byte of every number that has one. Bytes of one plane are alike, which Deflate
rewards, and NumPy joins the planes without a loop over the numbers, so nothing has to be compiled.

    CRC-32 of the rest (4 bytes) | how many numbers (4 bytes) | the planes, as one raw Deflate stream
"""

import struct
import zlib

import numpy as np

from byway.errors import DamagedIndexError
from byway.graph.arrays import Array, Ints, Longs, offsets_of

_WORD = struct.Struct("<I")
_MOST_PLANES = 9
_BATCH = 1 << 14  # Numbers. Fresh memory for large temporaries would cost more than the work on them.
_TRIAL_BYTES = 1 << 15


def encode(numbers: Array) -> Array:
    """The bytes that stand for integers from 0 to 2^63 - 1."""
    rest = numbers.astype(np.int64)
    planes: list[bytes] = []
    if rest.min(initial=0) < 0:
        raise ValueError("Negative numbers must go through zigzag.")
    while len(rest) or not planes:
        longer = rest > 127
        planes.append((rest.astype(np.uint8) & 127 | longer.view(np.uint8) << 7).tobytes())
        rest = rest[longer] >> 7
    stream = [_deflated(plane, last=at == len(planes) - 1) for at, plane in enumerate(planes)]
    body = b"".join([_WORD.pack(len(numbers)), *stream])
    return np.frombuffer(_WORD.pack(zlib.crc32(body)) + body, np.uint8)


def decode(code: Array, count: int | None = None) -> Longs:
    """`decode_narrow` in the type that is safe to compute with."""
    return decode_narrow(code, count).astype(np.int64)


def decode_narrow(code: Array, count: int | None = None) -> Array:
    """The numbers of a code, unsigned. Raises `DamagedIndexError` unless it is intact and has `count`.

    Memory is taken only for bytes that the stream really yields, whatever count it states.
    """
    stated = count_of(code)
    if count not in (None, stated):
        raise damaged(f"a coded array has {stated} numbers where {count} belong")
    first, *higher = _inflated(code[8:].tobytes(), stated)
    numbers = np.bitwise_and(first, 127, dtype=np.min_scalar_type(2 ** (7 + 7 * len(higher)) - 1))
    cursors = [0] * len(higher)
    for start in range(0, stated, _BATCH) if higher else ():
        batch, groups = numbers[start : start + _BATCH], first[start : start + _BATCH]
        places = np.flatnonzero(groups > 127)
        for at, plane in enumerate(higher):
            if at:
                places = places[groups > 127]
            groups = plane[cursors[at] : cursors[at] + len(places)]
            cursors[at] += len(places)
            batch[places] |= (groups & 127).astype(numbers.dtype) << 7 + 7 * at
    return numbers


def count_of(code: Array) -> int:
    """How many numbers a code states that it has. Raises `DamagedIndexError` if it fails its checksum."""
    if code.dtype == np.uint8 and len(code) >= 8:
        checksum, count = struct.unpack_from("<II", code.data)
        if checksum == zlib.crc32(code.data[4:]):
            return int(count)
    raise damaged("a coded array fails its checksum")


def zigzag(numbers: Longs) -> Longs:
    """Signed numbers of under 2^62 as 0, -1, 1, -2 and so on become 0, 1, 2, 3."""
    return np.asarray(numbers << 1 ^ numbers >> 63)


def unzigzag(numbers: Longs) -> Longs:
    return np.asarray(numbers >> 1 ^ -(numbers & 1))


def gaps_within(values: Array, lengths: Array, origins: Array | int = 0) -> Longs:
    """For runs of these lengths, each value less the one before it, and a run's first less its origin."""
    gaps = np.diff(values.astype(np.int64), prepend=0)
    starts = run_starts(lengths)
    gaps[starts] = values[starts].astype(np.int64) - np.broadcast_to(origins, len(lengths))[lengths > 0]
    return np.asarray(gaps, np.int64)


def run_starts(lengths: Array) -> Longs:
    """Where those of these runs start that are not empty."""
    return np.asarray(offsets_of(lengths)[:-1][lengths > 0])


def sums_within(gaps: Array, lengths: Longs, origins: Array | int = 0) -> Ints:
    """The values that `gaps_within` was given. The running total may wrap around, and they come out right."""
    sums = np.zeros(len(gaps) + 1, np.int32)
    sums[1:] = gaps
    np.cumsum(sums, dtype=np.int32, out=sums)
    shifts = sums.take(offsets_of(lengths)[:-1])
    shifts -= origins
    sums[1:] -= np.repeat(shifts, lengths)
    return sums[1:]


def damaged(reason: str) -> DamagedIndexError:
    return DamagedIndexError(f"The index is damaged: {reason}. Build it again.")


def _deflated(plane: bytes, last: bool) -> bytes:
    """A search for repeats is slow and costs bits, so it is made only if it pays on a part of the plane."""

    def packed(data: bytes, strategy: int) -> bytes:
        packer = zlib.compressobj(wbits=-15, memLevel=9, strategy=strategy)
        return packer.compress(data) + packer.flush(zlib.Z_FINISH if last else zlib.Z_SYNC_FLUSH)

    start = max(len(plane) - _TRIAL_BYTES, 0) // 2
    trial = plane[start : start + _TRIAL_BYTES]
    searching = len(packed(trial, zlib.Z_FILTERED)) < 0.97 * len(packed(trial, zlib.Z_HUFFMAN_ONLY))
    return packed(plane, zlib.Z_FILTERED if searching else zlib.Z_HUFFMAN_ONLY)


def _inflated(stream: bytes, count: int) -> list[Array]:
    inflater, planes = zlib.decompressobj(wbits=-15), [] if count else [np.empty(0, np.uint8)]
    try:
        while count and len(planes) < _MOST_PLANES:
            planes.append(np.frombuffer(inflater.decompress(stream, count), np.uint8))
            if len(planes[-1]) < count:
                break
            stream, count = inflater.unconsumed_tail, int(np.count_nonzero(planes[-1] > 127))
        if not (count or inflater.decompress(stream, 1) or inflater.unused_data) and inflater.eof:
            return planes
    except zlib.error:
        pass
    raise damaged("a coded array does not hold the numbers that it states")
