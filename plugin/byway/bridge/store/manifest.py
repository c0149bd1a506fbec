"""One build of a snapshot, as its `(:BywayIndex)` node records it. docs/storage.md gives the format."""

import json
import struct
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.bridge.projection.fingerprint import Fingerprint
from byway.bridge.store.codec import PartCodec
from byway.bridge.store.errors import damaged, no_such_index
from byway.bridge.store.names import PropertyNames
from byway.errors import DamagedIndexError
from byway.index import container
from byway.index.container import Manifest

CHUNK_BYTES = 1 << 20

# The properties that the checksum covers, in its order, with their types. Format 1 has the first 20.
_FIELDS = {
    **{"name": str, "generation": str, "method": str, "nodeLabels": list, "relationshipTypes": list},
    **{
        "keyProperty": str,
        "weightProperty": str,
        "defaultWeight": float,
        "directed": bool,
        "streaming": bool,
    },
    **{"ordinalProperty": str, "columnPrefix": str, "nodeCount": int, "relationshipCount": int},
    **{
        "fingerprint": int,
        "sizeInBytes": int,
        "stretch": float,
        "faults": int,
        "parts": list,
        "details": str,
    },
    **{"linkIdProperty": str, "oneWayProperty": str, "reverseWeightProperty": str, "pairMirrors": bool},
    **{"excludeProperties": list, "excludeValues": list, "keptProperties": list, "terminalProperty": str},
    **{"terminalKeys": list, "stagingSuffix": str, "columnScope": str, "defaultedCount": int},
}


class Part(NamedTuple):
    """An array or a column: the type of its elements, and how many there are."""

    type: str
    length: int
    checksum: int | None = None  # of a column in format 2: the sum of its rows' checksums, modulo 2^32


@dataclass(frozen=True)
class Generation:
    name: str
    id: str
    projection: Projection
    streaming: bool
    manifest: Manifest
    fingerprint: Fingerprint
    names: PropertyNames
    parts: dict[str, Part]  # by kind and name, as in "array/head", "node/sketch" or "edge/label"
    column_scope: str  # of the checksums in its columns
    defaulted_count: int | None  # the relationships that took the default weight; unknown in format 1
    format_version: int = container.FORMAT_VERSION

    @classmethod
    def find(cls, connection: Connection, name: str, retyped: bool = False) -> Self | None:
        """The published generation, or None if the name is unknown or that of a live index.

        With `retyped` it also reads a node whose values have become text, as some imports leave them.
        """
        earlier = None
        while True:
            rows = connection.read("MATCH (i:BywayIndex {name: $name}) RETURN properties(i)", name=name)
            if not rows or ("live" in rows[0][0] and "generation" not in rows[0][0]):
                return None
            try:
                return cls._from_properties(name, _retyped(rows[0][0]) if retyped else rows[0][0])
            except DamagedIndexError:
                # A read that met a publication halfway fails the checksum too, so it is repeated.
                if repr(rows) == earlier:
                    raise
                earlier = repr(rows)

    @classmethod
    def published(cls, connection: Connection, name: str) -> Self:
        if (generation := cls.find(connection, name)) is None:
            raise no_such_index(connection, name)
        return generation

    @classmethod
    def _from_properties(cls, name: str, properties: dict[str, Any]) -> Self:
        if type(properties.get("formatVersion")) is not int:
            raise damaged(name, f"its format version is {properties.get('formatVersion')!r}")
        container.check_format(properties["formatVersion"], f"The index {name!r}")
        if properties.get("checksum") != _checksum(properties):
            raise damaged(name, "its BywayIndex node fails its checksum")
        entries = [entry.split(" ") for entry in properties.get("parts", ())]
        return cls(
            name,
            properties["generation"],
            Projection.from_properties(properties),
            properties["streaming"],
            Manifest.model_validate_json(properties["details"]),
            Fingerprint(properties["relationshipCount"], properties["fingerprint"]),
            PropertyNames(
                properties["ordinalProperty"], properties["columnPrefix"], properties.get("stagingSuffix")
            ),
            {part: Part(code, *map(int, numbers[:2])) for part, code, *numbers in entries},
            properties.get("columnScope", properties["generation"]),
            properties.get("defaultedCount"),
            properties["formatVersion"],
        )

    @property
    def properties(self) -> dict[str, Any]:
        """`details` is the manifest. The fields that Java needs stand beside it, since it reads no JSON."""
        properties = {
            "formatVersion": self.format_version,
            "name": self.name,
            "generation": self.id,
            "method": self.manifest.method,
            **self.projection.properties,
            "streaming": self.streaming,
            "ordinalProperty": self.names.ordinal,
            "columnPrefix": self.names.column_prefix,
            "stagingSuffix": self.names.staging_suffix,
            "columnScope": self.column_scope,
            "nodeCount": self.manifest.node_count,
            "relationshipCount": self.fingerprint.relationship_count,
            "defaultedCount": self.defaulted_count,
            "fingerprint": self.fingerprint.hash,
            "sizeInBytes": self.manifest.nbytes,
            "stretch": self.manifest.stretch,
            "faults": self.manifest.faults,
            "parts": list(map(self._entry, self.parts)) or None,
            "details": self.manifest.model_dump_json(),
        }
        return {**properties, "checksum": _checksum(properties)}

    def parts_of(self, kind: str) -> list[str]:
        return [part for part in self.parts if part.startswith(f"{kind}/")]

    def chunk_ids(self, part: str) -> list[str]:
        size = self.parts[part].length * container.dtype_of(self.parts[part].type).itemsize
        return [f"{self.id}/{part}/{number}" for number in range(-(-size // CHUNK_BYTES))]

    def codec(self, part: str) -> PartCodec:
        return PartCodec(
            self.id if part.startswith("array/") else self.column_scope, part, self.parts[part].type
        )

    @property
    def property_keys(self) -> set[str]:
        """The properties that it keeps on the user's nodes and relationships, but for the staging ones."""
        return {self.names.ordinal, *map(self.names.column, self.parts_of("node") + self.parts_of("edge"))}

    @property
    def ordinal_sources(self) -> list[str]:
        return self.names.sources(self.names.ordinal)

    def ordinal_of(self, node: str) -> str:
        """The Cypher expression for the ordinal that this variable's node holds."""
        return f"toIntegerOrNull({self.names.value(node, self.names.ordinal)})"

    def _entry(self, name: str) -> str:
        part = self.parts[name]
        column = "" if part.checksum is None else f" {part.checksum} {self.names.column(name)}"
        return f"{name} {part.type} {part.length}{column}"


def _retyped(properties: dict[str, Any]) -> dict[str, Any]:
    """The checksum then tells whether these are the values that were stored."""
    found = dict(properties)
    for field, kind in {**_FIELDS, "formatVersion": int, "checksum": int}.items():
        value = properties.get(field)
        if value == "":
            del found[field]
        elif kind is not str and isinstance(value, str):
            with suppress(ValueError):
                found[field] = json.loads(value)
        if kind is float and type(found.get(field)) is int:
            found[field] = float(found[field])
    return found


def _checksum(properties: dict[str, Any]) -> int:
    fields = list(_FIELDS)[: 20 if properties["formatVersion"] == 1 else None]
    return container.checksum("".join(_spelled(properties.get(field)) for field in fields).encode())


def _spelled(value: Any) -> str:
    if value is None:
        return "\0"
    if isinstance(value, list):
        return f"[{''.join(map(_spelled, value))}\0"
    if isinstance(value, bool):
        return f"b{str(value).lower()}\0"
    if isinstance(value, float):
        return f"f{struct.unpack('<q', struct.pack('<d', value))[0]}\0"
    return f"{'s' if isinstance(value, str) else 'i'}{value}\0"
