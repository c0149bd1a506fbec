"""One build of an index, as its `(:BywayIndex)` node records it. docs/storage.md gives the format."""

import re
import struct
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.errors import BywayError, DamagedIndexError, suggestion
from byway.index import container
from byway.index.container import Manifest

# The properties that the checksum covers, in its order.
_FIELDS = (
    *("name", "generation", "method", "nodeLabels", "relationshipTypes", "keyProperty", "weightProperty"),
    *("defaultWeight", "directed", "streaming", "ordinalProperty", "columnPrefix", "nodeCount"),
    *("relationshipCount", "fingerprint", "sizeInBytes", "stretch", "faults", "parts", "details"),
)


class Part(NamedTuple):
    """An array or a column: the type of its elements, and how many there are."""

    type: str
    length: int


class Fingerprint(NamedTuple):
    relationship_count: int
    hash: int


@dataclass(frozen=True)
class Generation:
    name: str
    id: str
    projection: Projection
    streaming: bool
    manifest: Manifest
    fingerprint: Fingerprint
    ordinal_property: str
    column_prefix: str
    parts: dict[str, Part]  # by kind and name, as in "array/head", "node/sketch" or "edge/label"

    @classmethod
    def find(cls, connection: Connection, name: str) -> Self | None:
        """The live generation. A read that met a flip halfway fails the checksum, so it is repeated."""
        earlier = None
        while True:
            rows = connection.read("MATCH (i:BywayIndex {name: $name}) RETURN properties(i)", name=name)
            try:
                return cls._from_properties(name, rows[0][0]) if rows else None
            except DamagedIndexError:
                if repr(rows) == earlier:
                    raise
                earlier = repr(rows)

    @classmethod
    def live(cls, connection: Connection, name: str) -> Self:
        if (generation := cls.find(connection, name)) is None:
            raise no_such_index(connection, name)
        return generation

    @classmethod
    def _from_properties(cls, name: str, properties: dict[str, Any]) -> Self:
        container.check_format(properties.get("formatVersion"), f"The index {name!r}")
        if properties.get("checksum") != _checksum(properties):
            raise damaged(name, "its BywayIndex node fails its checksum")
        entries = [entry.split(" ") for entry in properties["parts"]]
        return cls(
            name,
            properties["generation"],
            Projection.from_properties(properties),
            properties["streaming"],
            Manifest.model_validate_json(properties["details"]),
            Fingerprint(properties["relationshipCount"], properties["fingerprint"]),
            properties["ordinalProperty"],
            properties["columnPrefix"],
            {part: Part(code, int(length)) for part, code, length in entries},
        )

    @property
    def properties(self) -> dict[str, Any]:
        """`details` is the manifest. The fields that Java needs stand beside it, since it reads no JSON."""
        properties = {
            "formatVersion": container.FORMAT_VERSION,
            "name": self.name,
            "generation": self.id,
            "method": self.manifest.method,
            **self.projection.properties,
            "streaming": self.streaming,
            "ordinalProperty": self.ordinal_property,
            "columnPrefix": self.column_prefix,
            "nodeCount": self.manifest.node_count,
            "relationshipCount": self.fingerprint.relationship_count,
            "fingerprint": self.fingerprint.hash,
            "sizeInBytes": self.manifest.nbytes,
            "stretch": self.manifest.stretch,
            "faults": self.manifest.faults,
            "parts": [f"{name} {part.type} {part.length}" for name, part in self.parts.items()],
            "details": self.manifest.model_dump_json(),
        }
        return {**properties, "checksum": _checksum(properties)}

    def parts_of(self, kind: str) -> list[str]:
        return [part for part in self.parts if part.startswith(f"{kind}/")]

    @property
    def property_keys(self) -> set[str]:
        """The properties that this generation keeps on the user's nodes and relationships."""
        columns = self.parts_of("node") + self.parts_of("edge")
        return {self.ordinal_property, *(self.column_prefix + part for part in columns)}


def spare_slots(name: str, live: Generation | None) -> tuple[str, str]:
    """The ordinal property and the column prefix that are not live. Neo4j never frees a property key."""
    ordinals, columns = ([f"_byway:{name}:{slot}{end}" for slot in "01"] for end in ("", ":"))
    return (
        ordinals[live is not None and live.ordinal_property == ordinals[0]],
        columns[live is not None and live.column_prefix == columns[0]],
    )


def owner_kind(name: str, key: str) -> str | None:
    """Whether this index would keep the property on a "node" or an "edge", or None if it is not its own."""
    found = re.fullmatch(rf"_byway:{re.escape(name)}:[01](?::(node|edge)/[^:]+)?", key)
    return found and (found[1] or "node")


def index_names(connection: Connection) -> list[str]:
    return [
        row[0]
        for row in connection.read("MATCH (i:BywayIndex) RETURN toString(i.name) AS name ORDER BY name")
    ]


def no_such_index(connection: Connection, name: str) -> BywayError:
    return BywayError(
        f"There is no index {name!r}. {suggestion(name, index_names(connection))} `byway sync` builds one."
    )


def damaged(name: str, reason: str) -> DamagedIndexError:
    return DamagedIndexError(f"The index {name!r} is damaged: {reason}. Run `byway sync {name}`.")


def _checksum(properties: dict[str, Any]) -> int:
    return container.checksum("".join(_spelled(properties.get(field)) for field in _FIELDS).encode())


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
