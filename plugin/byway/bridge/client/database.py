"""A database and its indexes, as users hold them."""

import builtins
import logging
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from byway.bridge.client.handle import DatabaseIndex
from byway.bridge.connection.cypher import checked_name
from byway.bridge.connection.opening import open_connection
from byway.bridge.connection.transactions import Connection, ConnectionLostError
from byway.bridge.live import declaring
from byway.bridge.live.definition import LiveDefinition, published
from byway.bridge.live.state import figures
from byway.bridge.projection.ways import UnfitGraphError
from byway.bridge.store.errors import index_names
from byway.bridge.store.freshness import problem
from byway.bridge.sync import steps as syncing
from byway.bridge.sync.conversion import migrate
from byway.errors import BywayError, StaleIndexError
from byway.graph.weights import BadWeightError, is_weight
from byway.progress import Progress

_MAX_NAME_LENGTH = 200

_log = logging.getLogger("byway")


@dataclass(frozen=True)
class IndexInfo:
    """A row of `byway.list`. An index that cannot be read has only its name and its problem."""

    name: str
    method: str | None = None
    node_count: int | None = None
    relationship_count: int | None = None
    size_in_bytes: int | None = None
    stretch: float | None = None
    faults: int | None = None
    stale: bool = True
    problem: str | None = None
    live: bool = False


class Database:
    """A connection, from `connect`. Threads may share it."""

    def __init__(self, connection: Connection, owns_driver: bool, progress: Progress) -> None:
        self._connection = connection
        self._owns_driver = owns_driver
        self._progress = progress

    def sync(self, name: str, **options: Any) -> DatabaseIndex:
        """Builds the index, or brings it up to date, and does nothing if it is so already.

        The projection is `node_label`, `relationship_type`, `key`, `weight`, `default_weight` and
        `directed`, and for links `link_id`, `one_way`, `reverse_weight`, `exclude`, `pair_mirrors`, `keep`
        and `terminals`. Beside those stand `method`, its options, and `streaming`. A call that states none
        of the projection starts from the options that the index remembers. Until the new index is whole,
        and if the sync fails, the previous one answers.

        With `live=True` the plugin builds an exact index that follows every write, and needs no further
        sync. Otherwise the index is a snapshot, which a write makes stale.

        It logs what it indexed, at level INFO of the logger "byway", and warns of what looks mistyped.
        """
        return self._sync(_index_name(name), options)

    def watch(self, name: str, interval: float = 2.0) -> Iterator[DatabaseIndex]:
        """Looks every `interval` seconds, syncs a stale index with its remembered options, and yields it.

        It outlasts a lost connection, and a graph that cannot be built for a while, and logs both.
        """
        if not isinstance(interval, int | float) or not 0 < interval < math.inf:
            raise BywayError(f"interval must be a positive number of seconds, not {interval!r}.")
        published(self._connection, _index_name(name))
        return self._watching(name, interval)

    def index(self, name: str, allow_stale: bool = False, max_age: float | None = None) -> DatabaseIndex:
        """A handle on a stored index. With `allow_stale` a snapshot answers as it was last synced.

        On a server without the plugin, `max_age` lets a download answer for that many seconds.
        """
        if max_age is not None and not (is_weight(max_age) or max_age == math.inf):
            raise BywayError(f"max_age must be a number of seconds, zero or more, not {max_age!r}.")
        if not isinstance(allow_stale, bool):
            raise BywayError(f"allow_stale must be True or False, not {allow_stale!r}.")
        generation = published(self._connection, _index_name(name))
        return DatabaseIndex(self._connection, generation, self._progress, allow_stale, max_age=max_age)

    def list(self) -> builtins.list[IndexInfo]:
        """Every index, and whether it still matches the graph."""
        if self._connection.has_plugin():
            query = """CALL byway.list() YIELD name, method, nodeCount, relationshipCount, sizeInBytes,
                                               stretch, faults, stale, problem, live"""
            return [IndexInfo(*row) for row in self._connection.read(query)]
        return [self._checked(name) for name in index_names(self._connection)]

    def drop(self, name: str, missing_ok: bool = False) -> None:
        """Removes the index and every property that it wrote. With `missing_ok` there need be none."""
        syncing.drop(self._connection, _index_name(name), self._progress, missing_ok)

    def migrate(self) -> builtins.list[str]:
        """Applies the migrations that the database lacks, and names them.

        It converts every snapshot of an older format, where a `sync` converts only its own.
        """
        return migrate(self._connection, self._progress)

    def close(self) -> None:
        """Leaves a driver that the caller passed in open."""
        if self._owns_driver:
            self._connection.driver.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _sync(self, name: str, options: dict[str, Any], must_exist: bool = False) -> DatabaseIndex:
        generation, rebuilt = declaring.sync(self._connection, name, options, self._progress, must_exist)
        if _log.isEnabledFor(logging.INFO):
            covered = declaring.described(self._connection, generation)
            _log.info("The index %r covers %s.", name, "; ".join(map(": ".join, covered.items())))
        return DatabaseIndex(self._connection, generation, self._progress, rebuilt=rebuilt)

    def _checked(self, name: str) -> IndexInfo:
        try:
            generation = published(self._connection, name)
            if isinstance(generation, LiveDefinition):
                nodes, relationships, _, size = figures(self._connection, generation)
                return IndexInfo(name, "exact", nodes, relationships, size, 1.0, stale=False, live=True)
        except ConnectionLostError:
            raise
        except BywayError as error:
            return IndexInfo(name, problem=str(error))
        manifest, fault = generation.manifest, problem(self._connection, generation)
        counts = (manifest.node_count, generation.fingerprint.relationship_count, manifest.nbytes)
        return IndexInfo(
            name, manifest.method, *counts, manifest.stretch, manifest.faults, fault is not None, fault
        )

    def _watching(self, name: str, interval: float) -> Iterator[DatabaseIndex]:
        checked_at: frozenset[str] = frozenset()
        while True:
            try:
                position = self._connection.position()
                if not position or position != checked_at:
                    if self._is_stale(name) and (index := self._sync(name, {}, must_exist=True)).rebuilt:
                        yield index
                    checked_at = position
            except (ConnectionLostError, StaleIndexError, BadWeightError, UnfitGraphError) as error:
                _log.warning("%s The watch on %r goes on.", error, name)
            time.sleep(interval)

    def _is_stale(self, name: str) -> bool:
        if isinstance(generation := published(self._connection, name), LiveDefinition):
            return False
        if self._connection.has_plugin():
            return any(info.stale for info in self.list() if info.name == name)
        return problem(self._connection, generation) is not None


def connect(
    target: Any = None, auth: Any = None, database: str | None = None, progress: bool | None = None
) -> Database:
    """Connects with a URI, a `neo4j.Driver` or a `py2neo.Graph`.

    With no target it reads NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE. Progress bars
    are drawn where standard error is a terminal, unless `progress` says otherwise.
    """
    return Database(*open_connection(target, auth, database), Progress(progress))


def _index_name(name: str) -> str:
    if len(checked_name(name, "An index's name")) > _MAX_NAME_LENGTH:
        raise BywayError(f"An index's name has at most {_MAX_NAME_LENGTH} characters.")
    return name
