"""The names of the properties that a snapshot keeps on the user's nodes and relationships."""

import hashlib
import re
from dataclasses import dataclass
from typing import Self

from pydantic.alias_generators import to_camel

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection

RESERVED = ("_byway_", "_byway:")


@dataclass(frozen=True)
class PropertyNames:
    """A property keeps its name from one generation to the next, so that users can match on it.

    The published generation reads it, though, so a sync cannot overwrite it. It writes a changed value to
    a staging property, and a generation reads its own staging property first. Once that generation is
    published, the staged values are moved to their place. The two suffixes alternate, since Neo4j never
    frees a property key. Format 1 has none.
    """

    ordinal: str
    column_prefix: str
    staging_suffix: str | None

    @classmethod
    def following(cls, index: str, published: "PropertyNames | None") -> Self:
        suffix = "Next1" if published and published.staging_suffix == "Next0" else "Next0"
        return cls(f"{prefix(index)}ordinal", prefix(index), suffix)

    def column(self, part: str) -> str:
        """The property that holds a part such as "node/clusters" or "edge/label"."""
        if self.staging_suffix is None:
            return self.column_prefix + part
        return self.column_prefix + to_camel(part.removeprefix("node/").replace("/", "_"))

    def sources(self, key: str) -> list[str]:
        """Where a property's value is: in the first of these that the entity has."""
        return [key] if self.staging_suffix is None else [key + self.staging_suffix, key]

    def value(self, entity: str, key: str) -> str:
        """`sources` as a Cypher expression."""
        return f"coalesce({', '.join(f'{entity}.{quoted(source)}' for source in self.sources(key))})"


def prefix(index: str) -> str:
    """A plain identifier that no other index shares. `byway.store.Removal` in Java has the twin."""
    if re.fullmatch(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)*", index):
        return f"_byway_{index}_"
    words = "_".join(re.findall(r"[A-Za-z0-9]+", index))
    return f"_byway_{words}__{hashlib.sha256(index.encode()).hexdigest()[:12]}_"


def own_keys(connection: Connection, index: str) -> dict[str, str]:
    """Every property key of this index that the database has ever seen, with its kind: "node" or "edge"."""
    format_2 = rf"{prefix(index)}(?:(edge)[A-Z])?[A-Za-z0-9]+"
    format_1 = rf"_byway:{re.escape(index)}:[01](?::(?:node|(edge))/[^:]+)?"
    keys = connection.read("CALL db.propertyKeys() YIELD propertyKey RETURN collect(propertyKey)")[0][0]
    matches = filter(None, (re.fullmatch(f"{format_2}|{format_1}", key) for key in sorted(keys)))
    return {found[0]: found[1] or found[2] or "node" for found in matches}


def has_remains(connection: Connection, index: str) -> bool:
    """Whether any node still holds a property of this index, or is one of its chunks."""
    keys = [key for key, kind in own_keys(connection, index).items() if kind == "node"]
    holds = " OR ".join(f"n.{quoted(key)} IS NOT NULL" for key in keys)
    query = f"MATCH (n) WHERE {holds} OR n:BywayChunk AND n.index = $name RETURN 1 LIMIT 1"
    return bool(keys and connection.read(query, name=index))
