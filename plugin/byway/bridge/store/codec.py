"""A chunk, or a row of a column, as the value of a property. `byway.store.PartCodec` in Java is the twin."""

import struct
from base64 import b64decode, b64encode
from typing import Any

import numpy as np

from byway.index.container import checksum, dtype_of

PLAIN_PART = "node/clusters"
"""The column that stands as a list of integers, for users to match on."""

_PLACE = struct.Struct("<qd")
_CHECKSUM = struct.Struct("<I")


class PartCodec:
    """A value is base64 text of the data and its checksum. Format 1 holds the same bytes unencoded.

    The checksum also covers the `scope`, the part and the place, so a value that was altered or moved is
    refused. A place is a chunk's number, a node's ordinal, or an edge's pair of ordinals with its weight.
    """

    def __init__(self, scope: str, part: str, type_code: str) -> None:
        self._seed = checksum(f"{scope}/{part}".encode())
        self._plain = part == PLAIN_PART
        self._dtype = dtype_of(type_code)

    def checksum(self, data: Any, place: int, weight: float = 0.0) -> int:
        return checksum(data, checksum(_PLACE.pack(place, weight), self._seed))

    def encode(self, data: memoryview, place: int, weight: float = 0.0) -> str | list[int]:
        if self._plain:
            return list(np.frombuffer(data, self._dtype).tolist())
        return b64encode(b"".join((data, _CHECKSUM.pack(self.checksum(data, place, weight))))).decode()

    def decode(self, value: Any, place: int, weight: float = 0.0) -> bytes | None:
        """None for a value that fails its checksum. A list has none, and only its column's covers it."""
        try:
            if self._plain and isinstance(value, list):
                numbers = np.array(value, self._dtype)
                return numbers.tobytes() if numbers.tolist() == value else None
            stored = b64decode(value, validate=True) if isinstance(value, str) else value
        except (ValueError, TypeError, OverflowError):
            return None
        if not isinstance(stored, bytes | bytearray):
            return None
        data = bytes(stored[: -_CHECKSUM.size])
        return (
            data if stored[-_CHECKSUM.size :] == _CHECKSUM.pack(self.checksum(data, place, weight)) else None
        )
