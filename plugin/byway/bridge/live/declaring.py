"""What a sync does where the index is live, or is to be."""

import warnings
from typing import Any

from pydantic.alias_generators import to_camel

from byway.bridge.connection.transactions import Connection
from byway.bridge.live.definition import LiveDefinition, Published
from byway.bridge.live.state import figures
from byway.bridge.projection.definition import Projection
from byway.bridge.store.manifest import Generation
from byway.bridge.store.migrations import apply_migrations
from byway.bridge.sync import steps as snapshots
from byway.bridge.sync.review import description, empty_projection, review, snapshot_description
from byway.errors import BywayError, Code, DamagedIndexError, PluginMissingWarning, suggestion
from byway.progress import Progress


def sync(
    connection: Connection, name: str, given: dict[str, Any], progress: Progress, must_exist: bool = False
) -> tuple[Published, bool]:
    """Of either kind of index, and whether it had to be built.

    As with any other option, an index stays live unless the call states a projection, or another method.
    """
    options = dict(given)
    if not isinstance(live := options.pop("live", None), bool | None):
        raise BywayError(f"live must be True or False, not {live!r}.")
    stated = {option: options.pop(option) for option in Projection.model_fields if option in options}
    current = _current(connection, name, needed=not stated, or_snapshot=bool(live))
    if live is None and isinstance(current, LiveDefinition):
        live = not stated and options in ({}, {"method": "exact"})
        if not live:
            _warn(
                f"The index {name!r} was live, and this sync replaces it by a snapshot. "
                "Pass live=True to keep it live."
            )
    if not live:
        if isinstance(current, LiveDefinition) and not stated:
            stated = {"directed": False, **current.projection.options}
        return snapshots.sync(connection, name, {**stated, **options}, progress, must_exist)
    _refuse_options(options)
    projection = current.projection if current and not stated else Projection.parse(stated, "sync")
    if current is None and not stated:
        _warn(f"This sync states no projection, so {name!r} covers the whole graph, and counts hops.")
    elif current and stated and (dropped := current.projection.options.keys() - stated.keys()):
        remembered = ", ".join(
            f"{option}={current.projection.options[option]!r}" for option in sorted(dropped)
        )
        _warn(f"This sync stands alone. The index {name!r} remembered {remembered}, now dropped.")
    wanted = LiveDefinition(name, projection)
    return wanted, current != wanted and _declare(connection, wanted, progress)


def described(connection: Connection, index: Published) -> dict[str, str]:
    """What an index of either kind covers, for people."""
    if isinstance(index, Generation):
        return snapshot_description(index)
    nodes, relationships, *_ = figures(connection, index)
    return description(index.projection, nodes, relationships, None)


def _current(connection: Connection, name: str, needed: bool, or_snapshot: bool) -> Published | None:
    try:
        return LiveDefinition.find(connection, name) or (
            Generation.find(connection, name) if or_snapshot else None
        )
    except DamagedIndexError:
        if needed:
            raise
        return None


def _refuse_options(options: dict[str, Any]) -> None:
    usual = {"method": "exact", "engine": "auto", "streaming": False}
    for option, value in options.items():
        if option not in usual:
            known = [*Projection.model_fields, "live"]
            raise BywayError(f"There is no option {option!r} for a live index. {suggestion(option, known)}")
        if value != usual[option]:
            raise BywayError(
                f"A live index is exact and chooses its own engine, so {option}={value!r} needs a snapshot. "
                "Leave out that, or live.",
                code=Code.UNSUPPORTED,
            )


def _declare(connection: Connection, wanted: LiveDefinition, progress: Progress) -> bool:
    """Returns whether this call was the one to declare it."""
    projection, created = wanted.projection, True
    review(connection, projection)
    if connection.has_plugin():
        config = {to_camel(option): value for option, value in projection.options.items()}
        query = "CALL byway.create($name, $config) YIELD created, nodeCount, relationshipCount"
        with progress.phase("Building the index in the server"):
            ((created, nodes, relationships),) = connection.write(
                query, name=wanted.name, config={**config, "replace": True}
            )
    else:
        nodes, relationships, *_ = figures(connection, wanted)
        if not connection.read("MATCH (i:BywayIndex {name: $name, live: true}) RETURN 1", name=wanted.name):
            snapshots.drop(connection, wanted.name, progress, missing_ok=True)
        apply_migrations(connection)
        connection.write(
            "MERGE (i:BywayIndex {name: $name}) SET i = $all", name=wanted.name, all=wanted.properties
        )
        warnings.warn(
            "The server has no Byway plugin, so only this package can answer from a live index, by "
            "downloading its graph after every commit. Pass max_age to db.index to do that less often.",
            PluginMissingWarning,
            stacklevel=5,
        )
    if not relationships:
        _warn(str(empty_projection(connection, projection, nodes_match=nodes > 0)))
    return bool(created)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=5)
