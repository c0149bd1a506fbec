"""All that a live index stores: one node. `byway.live.Definition` in Java is the twin."""

import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.bridge.store.errors import no_such_index
from byway.bridge.store.manifest import Generation
from byway.errors import DamagedIndexError
from byway.index import container
from byway.index.building import Plan
from byway.index.container import Manifest


@dataclass(frozen=True)
class LiveDefinition:
    """It stands in for a snapshot's `Generation` wherever a handle needs one."""

    name: str
    projection: Projection
    id: None = None

    @classmethod
    def find(cls, connection: Connection, name: str) -> Self | None:
        """None if the name is unknown, or that of a snapshot."""
        query = "MATCH (i:BywayIndex {name: $name, live: true}) RETURN properties(i)"
        if not (rows := connection.read(query, name=name)):
            return None
        stored = rows[0][0]
        if type(stored.get("formatVersion")) is int:
            container.check_format(stored["formatVersion"], f"The index {name!r}")
        try:
            projection = Projection.from_properties(stored)
            if stored.get("checksum") == _checksum({key: stored.get(key) for key in projection.properties}):
                return cls(name, projection)
        except (ValueError, LookupError, TypeError):
            pass
        raise DamagedIndexError(
            f"The live index {name!r} is damaged: its BywayIndex node fails its checksum. Sync it again, "
            "with live=True and all its options."
        )

    @property
    def properties(self) -> dict[str, Any]:
        projection = self.projection.properties
        own = {"name": self.name, "live": True, "formatVersion": container.FORMAT_VERSION}
        return {**own, **projection, "checksum": _checksum(projection)}

    @cached_property
    def plan(self) -> Plan:
        return Plan.checked("exact", {}, self.projection.has_directions)

    @cached_property
    def manifest(self) -> Manifest:
        """What never changes. The counts are 0 here, and `figures` in state.py has them as they are now."""
        counts = dict.fromkeys(("node_count", "edge_count", "explicit_edges", "nbytes"), 0)
        return Manifest(
            method=self.plan.name,
            options=self.plan.options.model_dump(mode="json"),
            directed=self.projection.has_directions,
            stretch=1,
            faults=None,
            facts={"live": True},
            **counts,
        )


Published = Generation | LiveDefinition


def published(connection: Connection, name: str) -> Published:
    """The index of this name, of either kind."""
    found = Generation.find(connection, name) or LiveDefinition.find(connection, name)
    # A snapshot may have replaced a live index between those two reads.
    if found := found or Generation.find(connection, name):
        return found
    raise no_such_index(connection, name)


def _checksum(projection: Mapping[str, Any]) -> int:
    words: list[Any] = []
    for name, value in sorted(projection.items()):
        if value is not None:
            words += [name, *(value if isinstance(value, list) else [value])]
    return zlib.crc32("".join(f"{_spelled(word)}\0" for word in words).encode())


def _spelled(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(struct.unpack("<q", struct.pack("<d", value))[0] if isinstance(value, int | float) else value)
