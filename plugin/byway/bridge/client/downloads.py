"""The copy of an index that answers where the server has no plugin."""

import threading
import time
import warnings
from dataclasses import dataclass, replace

from byway.bridge.connection.transactions import Connection
from byway.bridge.live.definition import LiveDefinition, Published
from byway.bridge.live.state import download
from byway.bridge.store.freshness import is_fresh
from byway.errors import PluginMissingWarning
from byway.index import Index
from byway.progress import SILENT, Progress


@dataclass(frozen=True)
class Downloaded:
    """An index as it was at a `Connection.position`, and whether it matched the graph then."""

    position: frozenset[str]
    checked: float  # by time.monotonic
    generation: Published
    index: Index
    fresh: bool


class Downloads:
    """Downloads again after every commit. Threads may share it."""

    def __init__(self, connection: Connection, name: str, allow_stale: bool, progress: Progress) -> None:
        self._connection = connection
        self._name = name
        self._allow_stale = allow_stale
        self._progress = progress
        self._turn = threading.Lock()
        self._latest: Downloaded | None = None

    def current(self, max_age: float | None) -> Downloaded:
        """One that was current at most `max_age` seconds ago, or else now."""
        with self._turn:
            now, latest = time.monotonic(), self._latest
            if latest is None:
                warnings.warn(
                    "The server has no Byway plugin, so this client downloads the index, and again after "
                    "every commit. Run `byway plugin install DIR` with the server's plugins folder and "
                    "restart it, or pass max_age, or keep a download() of your own.",
                    PluginMissingWarning,
                    stacklevel=7,
                )
            elif max_age is not None and now - latest.checked < max_age:
                return latest
            if latest and latest.position and latest.position == self._connection.position():
                self._latest = replace(latest, checked=now)
            else:
                self._latest = self.new(SILENT if latest else self._progress)
            return self._latest

    def new(self, progress: Progress | None = None) -> Downloaded:
        now, position, progress = time.monotonic(), self._connection.position(), progress or self._progress
        generation, index = download(self._connection, self._name, self._allow_stale, progress)
        fresh = True
        if self._allow_stale and not isinstance(generation, LiveDefinition):
            fresh = is_fresh(self._connection, generation, progress)
        return Downloaded(position, now, generation, index, fresh)
