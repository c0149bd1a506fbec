"""The `.byway` file. docs/storage.md gives the layout."""

import os
import struct
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
from pydantic import BaseModel, ConfigDict, NonNegativeInt, ValidationError

from byway.errors import BywayError, DamagedIndexError
from byway.graph import Keys
from byway.graph.arrays import Array, Floats, narrowest, offsets_of
from byway.index import container as stored
from byway.index.container import Container, Manifest, TypeCode
from byway.methods.contents import Column

MAGIC = b"\x89BYWAY\r\n"
_PREFIX = struct.Struct("<8sIII")  # magic, format version, header size, header checksum


class _Entry(BaseModel):
    model_config = ConfigDict(defer_build=True)

    name: str
    type: TypeCode
    length: NonNegativeInt
    checksum: int


class _Header(BaseModel):
    model_config = ConfigDict(defer_build=True)

    manifest: Manifest
    arrays: list[_Entry]


@dataclass(frozen=True)
class IndexFile:
    """A container with what a database would keep on its nodes: their keys and coordinates."""

    container: Container
    keys: Keys
    coordinates: Floats | None = None

    def write(self, stream: BinaryIO) -> None:
        arrays = dict(self._named_arrays())
        data = [stored.stored_bytes(array) for array in arrays.values()]
        entries = [
            _Entry(name=name, type=stored.type_code(array), length=len(array), checksum=stored.checksum(raw))
            for (name, array), raw in zip(arrays.items(), data, strict=True)
        ]
        header = _Header(manifest=self.container.manifest, arrays=entries).model_dump_json().encode()
        stream.write(_PREFIX.pack(MAGIC, stored.FORMAT_VERSION, len(header), stored.checksum(header)))
        stream.writelines([header, *data])

    def save(self, path: Path) -> None:
        """Writes beside `path` and then renames, so that a failure leaves an earlier file whole."""
        if os.path.exists(path) and not os.path.isfile(path):  # The rename would destroy a device or a pipe.
            raise BywayError(f"Cannot write {path}: it is not a regular file.")
        draft = path.parent / f".{uuid.uuid4().hex}.partial"
        try:
            try:
                with draft.open("xb") as stream:
                    self.write(stream)
                    stream.flush()
                    os.fsync(stream.fileno())
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise BywayError(f"Cannot write {path}: {error.strerror}.") from None

    @classmethod
    def load(cls, path: Path) -> "IndexFile":
        try:
            with path.open("rb") as stream:
                return cls.read(stream, f"The file {path}")
        except OSError as error:
            raise BywayError(f"Cannot read {path}: {error.strerror or error}.") from None

    @classmethod
    def read(cls, stream: BinaryIO, subject: str) -> "IndexFile":
        try:
            header = _read_header(stream, subject)
            return cls._from_arrays(header.manifest, {e.name: _read_array(stream, e) for e in header.arrays})
        except ValidationError as error:
            reason = f"its header is invalid ({stored.first_fault(error)})"
        except KeyError as error:
            reason = f"it lacks the array {error}"
        except ValueError as error:
            reason = str(error)
        raise DamagedIndexError(f"{subject} is damaged: {reason}. Build the index again.")

    def _named_arrays(self) -> Iterator[tuple[str, Array]]:
        contents = self.container.contents
        for name, array in contents.arrays.items():
            yield f"array/{name}", array
        for kind, columns in (("node", contents.node_columns), ("edge", contents.edge_columns)):
            for name, column in columns.items():
                for part, array in column.file_parts.items():
                    yield f"{kind}-{part}/{name}", array
        yield from _key_arrays(self.keys)
        if self.coordinates is not None:
            yield "coordinates", self.coordinates.ravel()

    @classmethod
    def _from_arrays(cls, manifest: Manifest, arrays: dict[str, Array]) -> "IndexFile":
        def under(prefix: str) -> dict[str, Array]:
            return {name.removeprefix(prefix): a for name, a in arrays.items() if name.startswith(prefix)}

        def columns(kind: str, rows: int) -> dict[str, Column]:
            names = under(f"{kind}-sizes/") | under(f"{kind}-lengths/")
            return {name: _column(arrays, kind, name, rows) for name in names}

        keys = _keys_from(arrays)
        if len(keys) != manifest.node_count:
            raise ValueError(f"it has {len(keys)} keys for {manifest.node_count} nodes")
        container = Container.assemble(
            manifest, under("array/"), columns("node", len(keys)), columns("edge", manifest.edge_count)
        )
        places = arrays.get("coordinates")
        return cls(container, keys, None if places is None else places.reshape(len(keys), 2))


def is_index_file(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(len(MAGIC)) == MAGIC
    except OSError:
        return False


def _read_header(stream: BinaryIO, subject: str) -> _Header:
    """Holds every stated size against the real one, before anything is allocated."""
    left = stream.seek(0, os.SEEK_END) - _PREFIX.size
    stream.seek(0)
    prefix = stream.read(_PREFIX.size)
    if not prefix.startswith(MAGIC):
        raise DamagedIndexError(f"{subject} is not a Byway index. `byway build` makes one from an edge list.")
    if left < 0:
        raise ValueError("it ends within its header")
    _, version, size, checksum = _PREFIX.unpack(prefix)
    stored.check_format(version, subject)
    if size > left:
        raise ValueError("it ends within its header")
    text = stream.read(size)
    if stored.checksum(text) != checksum:
        raise ValueError("its header fails its checksum")
    header = _Header.model_validate_json(text)
    stated = sum(entry.length * stored.dtype_of(entry.type).itemsize for entry in header.arrays)
    if stated != left - size:
        raise ValueError(f"its header lists {stated} bytes of arrays, but {left - size} follow")
    return header


def _read_array(stream: BinaryIO, entry: _Entry) -> Array:
    array = np.empty(entry.length, stored.dtype_of(entry.type))
    data = array.view(np.uint8).data
    if stream.readinto(data) != len(data) or stored.checksum(data) != entry.checksum:  # type: ignore[attr-defined]
        raise ValueError(f"the array {entry.name!r} fails its checksum")
    return array


def _column(arrays: dict[str, Array], kind: str, name: str, rows: int) -> Column:
    return Column.from_file(lambda part: arrays.get(f"{kind}-{part}/{name}"), rows)


def _key_arrays(keys: Keys) -> Iterator[tuple[str, Array]]:
    if keys.values.dtype == np.int64:
        yield "keys/integers", keys.values
        return
    is_text = np.fromiter((isinstance(key, str) for key in keys.values), bool, len(keys))
    texts = keys.values[is_text].tolist()
    yield "keys/integers", keys.values[~is_text].astype(np.int64)
    yield "keys/is-text", is_text.view(np.uint8)
    yield "keys/lengths", narrowest(np.fromiter(map(len, texts), np.int64, len(texts)))
    yield "keys/text", np.frombuffer("".join(texts).encode(errors="surrogatepass"), np.uint8)


def _keys_from(arrays: dict[str, Array]) -> Keys:
    if "keys/is-text" not in arrays:
        return Keys(arrays["keys/integers"])
    is_text = arrays["keys/is-text"] != 0
    text = arrays["keys/text"].tobytes().decode(errors="surrogatepass")
    cuts = offsets_of(arrays["keys/lengths"]).tolist()
    values = np.empty(len(is_text), object)
    values[is_text] = np.array(list(map(text.__getitem__, map(slice, cuts, cuts[1:]))), object)
    values[~is_text] = arrays["keys/integers"].astype(object)
    return Keys(values)
