"""A sync: read the request, compare, build, write beside the published generation, and publish."""

from contextlib import suppress
from typing import Any

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.reader import Reader
from byway.bridge.projection.scan import GraphChangedError
from byway.bridge.store.cleanup import claimed
from byway.bridge.store.download import is_intact
from byway.bridge.store.errors import command, index_names, no_such_index
from byway.bridge.store.freshness import is_fresh
from byway.bridge.store.manifest import Generation
from byway.bridge.store.migrations import apply_migrations
from byway.bridge.store.names import has_remains
from byway.bridge.store.upload import Upload
from byway.bridge.store.writer import Writer, exclusive, was_interrupted
from byway.bridge.sync.building import build
from byway.bridge.sync.conversion import converted
from byway.bridge.sync.request import Request
from byway.bridge.sync.review import review, warn_of_options
from byway.errors import DamagedIndexError, StaleIndexError
from byway.progress import Progress

_ATTEMPTS = 3


def sync(
    connection: Connection, name: str, given: dict[str, Any], progress: Progress, must_exist: bool = False
) -> tuple[Generation, bool]:
    """Returns the published generation, and whether it had to be built."""
    request = Request.read(connection, name, given, must_exist)  # Bad options end here, before any write.
    apply_migrations(connection)
    with exclusive(connection, name, progress) as writer:
        if current := _up_to_date(writer, request.again(connection)):
            return current, False
        with claimed(writer):
            return _rebuild(writer, request.again(connection)), True


def drop(connection: Connection, name: str, progress: Progress, missing_ok: bool = False) -> None:
    """Also clears what a killed sync, or a tidy-up, left under the name."""
    with suppress(DamagedIndexError):
        Generation.find(connection, name)  # Refuses a newer format.
    if not (
        name in index_names(connection) or was_interrupted(connection, name) or has_remains(connection, name)
    ):
        if missing_ok:
            return
        raise no_such_index(connection, name)
    apply_migrations(connection)
    with exclusive(connection, name, progress) as writer, claimed(writer):
        writer.write("MATCH (i:BywayIndex {name: $name}) DETACH DELETE i")


def _up_to_date(writer: Writer, request: Request) -> Generation | None:
    """The published generation in today's format, unless it must be built again."""
    connection, generation = writer.connection, request.unchanged
    if generation is None:
        return None
    if not (
        is_fresh(connection, generation, writer.progress)
        and is_intact(connection, generation, writer.progress)
    ):
        return None
    if generation.format_version > 1 and not was_interrupted(connection, writer.name):
        return generation
    with claimed(writer):
        return (
            converted(writer, generation) if Generation.find(connection, writer.name) == generation else None
        )


def _rebuild(writer: Writer, request: Request) -> Generation:
    connection, published = writer.connection, request.published
    warn_of_options(request)
    defaulted_count = review(connection, request.projection)
    reader, upload = Reader(connection, request.projection, writer.progress), Upload(writer, published)
    held = published.ordinal_sources if published else []
    for _ in range(_ATTEMPTS):
        with suppress(GraphChangedError):
            nodes = reader.renumbered(reader.nodes(*held, *upload.ordinal_sources).numbered_by(held))
            built = build(reader, nodes, request, upload, defaulted_count)
            generation = upload.write(reader, nodes, built)
            if is_fresh(connection, generation, writer.progress):
                upload.publish(generation)
                return generation
    raise StaleIndexError(
        f"The graph changed during each of {_ATTEMPTS} attempts to build {writer.name!r}, so nothing was "
        f"published. Run `{command('sync', writer.name)}` when its nodes and relationships are not being "
        "written, or make it a live index."
    )
