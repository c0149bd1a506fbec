"""Stored bytes end in a checksum that also covers their generation, their part and their place.

So bytes that were altered, moved or left over are all refused.
"""

import struct
from typing import Any

from byway.bridge.store.manifest import Generation, damaged
from byway.index.container import checksum

CHUNK_BYTES = 1 << 20

_PLACE = struct.Struct("<qd")
_CHECKSUM = struct.Struct("<I")


class Seal:
    """A place is a chunk's number, a node's ordinal, or an edge's pair of ordinals with its weight."""

    def __init__(self, generation: Generation, part: str) -> None:
        self.property_key = generation.column_prefix + part
        self._index = generation.name
        self._scope = f"{generation.id}/{part}"
        self._seed = checksum(self._scope.encode())

    def chunk_id(self, number: int) -> str:
        return f"{self._scope}/{number}"

    def close(self, data: memoryview, place: int, weight: float = 0.0) -> bytes:
        return b"".join((data, self._checksum(data, place, weight)))

    def open(self, sealed: Any, owner: str, place: int, weight: float = 0.0) -> bytes:
        """The data, or else an error that names `owner`, as in "the chunk ..."."""
        if isinstance(sealed, bytes | bytearray):
            data = bytes(sealed[: -_CHECKSUM.size])
            if sealed[-_CHECKSUM.size :] == self._checksum(data, place, weight):
                return data
        raise damaged(self._index, f"{owner} {'fails its checksum' if sealed is not None else 'is missing'}")

    def _checksum(self, data: Any, place: int, weight: float) -> bytes:
        return _CHECKSUM.pack(checksum(data, checksum(_PLACE.pack(place, weight), self._seed)))
