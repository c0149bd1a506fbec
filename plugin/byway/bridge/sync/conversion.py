"""Brings a database up to format 2. A snapshot is stored anew and not built anew, so its answers stay."""

import warnings

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.reader import Reader
from byway.bridge.projection.scan import GraphChangedError
from byway.bridge.store.cleanup import claimed
from byway.bridge.store.download import indexed_nodes, read_container
from byway.bridge.store.errors import command
from byway.bridge.store.manifest import Generation
from byway.bridge.store.migrations import apply_migrations
from byway.bridge.store.upload import Built, Upload
from byway.bridge.store.writer import Writer, exclusive
from byway.errors import DamagedIndexError
from byway.progress import Progress

_MIGRATION = "V002__Store_snapshots_in_format_2"


def migrate(connection: Connection, progress: Progress) -> list[str]:
    """Returns the names of the migrations that had anything to do."""
    applied = apply_migrations(connection)
    # A conversion that was killed after it published still has the old format's remains to clear.
    query = """MATCH (i:BywayIndex) WHERE i.formatVersion = 1
                  OR i.formatVersion = 2 AND EXISTS { (:BywaySync {name: i.name}) }
               RETURN i.name ORDER BY i.name"""
    for (name,) in connection.read(query):
        try:
            Generation.find(connection, name)
            with exclusive(connection, name, progress) as writer, claimed(writer):
                before = Generation.find(connection, name)
                after = before and converted(writer, before)
        except DamagedIndexError as error:
            warnings.warn(str(error), stacklevel=3)
            continue
        if before and after is None:
            warnings.warn(
                f"The index {name!r} stays in format 1, since a part of it is gone or damaged. "
                f"`{command('sync', name)}` builds it in format 2.",
                stacklevel=3,
            )
        elif after != before and _MIGRATION not in applied:
            applied.append(_MIGRATION)
    return applied


def converted(writer: Writer, generation: Generation) -> Generation | None:
    """The published generation in format 2, stale or not. None if it cannot be read whole."""
    if generation.format_version > 1:
        return generation
    reader, upload = (
        Reader(writer.connection, generation.projection, writer.progress),
        Upload(writer, generation),
    )
    try:
        nodes = indexed_nodes(reader, generation, *upload.ordinal_sources)
        built = Built(
            read_container(reader, generation, nodes), generation.fingerprint, generation.streaming, None
        )
        copy = upload.write(reader, nodes, built)
        # No fingerprint vouches for a stale index, so see that each node holds the same ordinal twice.
        written = indexed_nodes(reader, copy, *generation.ordinal_sources)
    except (GraphChangedError, DamagedIndexError):
        return None
    if not np.array_equal(written.ordinals, written.numbered_by(generation.ordinal_sources).ordinals):
        return None
    upload.publish(copy)
    return copy
