"""Leaves nothing under an index's name but the published generation, however its writer ends."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import ConnectionLostError
from byway.bridge.store.columns import PATTERNS, ROW_BYTES
from byway.bridge.store.manifest import Generation
from byway.bridge.store.migrations import forget_if_unused
from byway.bridge.store.names import own_keys
from byway.bridge.store.writer import Writer
from byway.errors import BywayError

_CHUNKS_PER_BATCH = 16
_IDS_PER_SCAN = 500_000


@contextmanager
def claimed(writer: Writer) -> Iterator[None]:
    """Lets the writer write, and cleans up afterwards. What a kill leaves, the next claim clears."""
    writer.claim()
    was_used = bool(own_keys(writer.connection, writer.name))
    query = "MATCH (i:BywayIndex {name: $name}) RETURN i.generation"
    earlier = [row[0] for row in writer.connection.read(query, name=writer.name)]
    try:
        yield
    except ConnectionLostError:
        raise
    except (Exception, KeyboardInterrupt):
        # A publication may be committed without our hearing of it, so wait for it before asking.
        with suppress(BywayError):
            writer.await_writes()
            _clean(writer, was_used, earlier)
        raise
    _clean(writer, was_used, earlier)


def _clean(writer: Writer, was_used: bool, earlier: list[str]) -> None:
    published = Generation.find(writer.connection, writer.name)
    while (
        writer.write(
            """MATCH (c:BywayChunk {index: $name}) WHERE coalesce(c.generation <> $keep, true)
               WITH c LIMIT $limit DETACH DELETE c RETURN count(*)""",
            keep=published and published.id,
            limit=_CHUNKS_PER_BATCH,
        )[0][0]
        == _CHUNKS_PER_BATCH
    ):
        pass
    keys = own_keys(writer.connection, writer.name)
    # The very first sync of a name has written nothing but its own values, and is spared a scan.
    if was_used or published is None or keys.keys() - published.property_keys:
        for kind in PATTERNS:
            if of_kind := [key for key in keys if keys[key] == kind]:
                _clean_properties(
                    writer, kind, of_kind, published, published is None or published.id not in earlier
                )
    writer.release()
    if published is None:
        forget_if_unused(writer.connection)


def _clean_properties(
    writer: Writer, kind: str, keys: list[str], published: Generation | None, is_new: bool
) -> None:
    """Moves staged values to their place, and removes all that the generation does not read.

    It looks everywhere, since an entity may have left the projection, or been given a copy. One that has
    left keeps its values until a generation `is_new`: its return may yet make the old one fresh again.
    """
    kept, unused, inside, moves = [], list(keys), "false", ""
    if published:
        kept = [key for key in keys if key in published.property_keys]
        unused = [key for key in keys if key not in kept]
        projection, names = published.projection, published.names
        inside = projection.holds("e") if kind == "node" else projection.covers("a", "e", "b")
        inside = inside if is_new else "true"
        moves = "".join(
            f"SET e.{quoted(key)} = CASE WHEN {inside} THEN {names.value('e', key)} END "
            for key in sorted(published.property_keys)
            if set(names.sources(key)) & set(keys)
        )
    size = " + ".join(_size(f"e.{quoted(key)}") for key in keys)
    find = f"""
        MATCH {PATTERNS[kind]} WHERE {_has_any(unused)} OR ({_has_any(kept)}) AND NOT ({inside})
        WITH e LIMIT $limit RETURN collect(id(e)), collect({size})"""
    removals = "".join(f"REMOVE e.{quoted(key)} " for key in unused)
    mend = f"UNWIND $ids AS id MATCH {PATTERNS[kind]} WHERE id(e) = id {moves}{removals}"
    while True:
        ids, sizes = writer.connection.read(find, limit=_IDS_PER_SCAN)[0]
        if ids:
            writer.in_batches("Cleaning up", mend, np.array(sizes) + ROW_BYTES, ids=ids)
        if len(ids) < _IDS_PER_SCAN:
            return


def _has_any(keys: list[str]) -> str:
    return " OR ".join(f"e.{quoted(key)} IS NOT NULL" for key in keys) or "false"


def _size(value: str) -> str:
    return f"CASE WHEN {value} IS :: STRING THEN coalesce(size({value}), 0) ELSE size([] + {value}) END"
