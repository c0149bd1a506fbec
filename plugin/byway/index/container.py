"""A manifest plus named arrays: the one form in which files and databases hold an index."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, NonNegativeInt, ValidationError

from byway.errors import BywayError, DamagedIndexError
from byway.graph.arrays import Array
from byway.methods.contents import Column, Contents, Fact

FORMAT_VERSION = 2

TypeCode = Literal["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8"]


class Manifest(BaseModel):
    """Everything about an index but its arrays."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    method: str
    options: dict[str, Fact]
    node_count: NonNegativeInt
    edge_count: NonNegativeInt
    directed: bool
    stretch: float | None
    faults: NonNegativeInt | None
    explicit_edges: NonNegativeInt
    nbytes: NonNegativeInt
    facts: dict[str, Fact]

    @property
    def summary(self) -> dict[str, Fact]:
        return {
            **self.model_dump(exclude={"options", "facts"}),
            "edge_list_bytes": 4 * self.edge_count,
            **self.facts,
        }


@dataclass(frozen=True)
class Container:
    """A method's contents, with the name and the options that built them."""

    method: str
    options: Mapping[str, Fact]
    contents: Contents
    stated: Manifest | None = None  # What storage said. Its `nbytes` need not be coded again to be known.

    @classmethod
    def assemble(
        cls,
        manifest: Manifest,
        arrays: Mapping[str, Array],
        node_columns: Mapping[str, Column],
        edge_columns: Mapping[str, Column],
    ) -> "Container":
        fields = manifest.model_dump(exclude={"method", "options", "nbytes"})
        contents = Contents(**fields, arrays=arrays, node_columns=node_columns, edge_columns=edge_columns)
        return cls(manifest.method, manifest.options, contents, manifest)

    @property
    def manifest(self) -> Manifest:
        if self.stated:
            return self.stated
        fields = Manifest.model_fields.keys() - {"method", "options"}
        values = {name: getattr(self.contents, name) for name in fields}
        return Manifest(method=self.method, options=dict(self.options), **values)


def type_code(array: Array) -> Any:
    return f"{array.dtype.kind}{array.dtype.itemsize}"


def dtype_of(code: str) -> np.dtype[Any]:
    """Stored numbers are little-endian on every machine."""
    return np.dtype(f"<{code}")


def stored_bytes(array: Array) -> memoryview:
    if array.ndim != 1:
        raise ValueError("A stored array has one dimension.")
    return np.ascontiguousarray(array, dtype_of(type_code(array))).view(np.uint8).data


def checksum(data: Any, seed: int = 0) -> int:
    return zlib.crc32(data, seed)


def check_format(version: Any, subject: str) -> None:
    if type(version) is not int or version < 1:
        raise DamagedIndexError(f"{subject} is damaged: its format version is {version!r}.")
    if version > FORMAT_VERSION:
        raise BywayError(
            f"{subject} has format {version}, and this release of Byway reads formats up to "
            f"{FORMAT_VERSION}. Upgrade Byway."
        )


def first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    return f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}"
