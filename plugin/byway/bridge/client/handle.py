"""An index that stays in the database."""

import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import neo4j

from byway.bridge.client.answerers import Answerer, Call, DownloadAnswerer, Downloaded, PluginAnswerer
from byway.bridge.client.arguments import Arguments, present
from byway.bridge.client.coordinates import read_places
from byway.bridge.connection.transactions import Connection, ConnectionLostError
from byway.bridge.store.download import download
from byway.bridge.store.errors import stale
from byway.bridge.store.freshness import is_fresh
from byway.bridge.store.manifest import Generation
from byway.errors import BywayError, PluginMissingWarning
from byway.graph import Key
from byway.graph.arrays import Floats
from byway.graph.keys import listed, spelled_integer
from byway.index import Answer, CriticalLink, Index, Route
from byway.index.answers import Edge
from byway.index.described import Described
from byway.index.file import IndexFile
from byway.progress import SILENT, Progress

T = TypeVar("T")

_ATTEMPTS = 4


class DatabaseIndex(Described):
    """The lookups of `Index`, answered by the plugin from whichever generation is live.

    A node is a key or a driver's node. A failed edge may also be a driver's relationship or its element
    id. Threads may share the handle.
    """

    def __init__(
        self,
        connection: Connection,
        generation: Generation,
        progress: Progress,
        allow_stale: bool = False,
        rebuilt: bool = False,
    ) -> None:
        self._connection = connection
        self._progress = progress
        self._allow_stale = allow_stale
        self._rebuilt = rebuilt
        self._follow(generation)
        self._has_plugin = connection.has_plugin()
        self._download_turn = threading.Lock()
        self._downloaded: Downloaded | None = None

    @property
    def name(self) -> str:
        return self._generation.name

    @property
    def rebuilt(self) -> bool:
        """Whether the sync that returned this handle had anything to build."""
        return self._rebuilt

    def download(self) -> Index:
        """A local copy, checked against the graph now and never again."""
        return download(self._connection, self.name, self._allow_stale, self._progress)[1]

    def _download_with_places(self) -> Index:
        generation, local = download(self._connection, self.name, self._allow_stale, self._progress)
        return Index(IndexFile(local._file.container, local._keys, read_places(self._connection, generation)))

    def without(self, failed_edges: Any = None, failed_nodes: Any = None) -> "DatabaseOutage":
        outage = DatabaseOutage(self, failed_edges, failed_nodes)
        outage.matrix([], [])  # Bad failures are refused here, as a local index refuses them.
        return outage

    def distance(
        self, source: Any, target: Any, failed_edges: Any = None, failed_nodes: Any = None
    ) -> Answer:
        return DatabaseOutage(self, failed_edges, failed_nodes).distance(source, target)

    def route(self, source: Any, target: Any, failed_edges: Any = None, failed_nodes: Any = None) -> Route:
        return DatabaseOutage(self, failed_edges, failed_nodes).route(source, target)

    def matrix(
        self,
        sources: Iterable[Any],
        targets: Iterable[Any],
        failed_edges: Any = None,
        failed_nodes: Any = None,
    ) -> Floats:
        return DatabaseOutage(self, failed_edges, failed_nodes).matrix(sources, targets)

    def critical(
        self, source: Any, target: Any, failed_edges: Any = None, failed_nodes: Any = None
    ) -> list[CriticalLink]:
        return DatabaseOutage(self, failed_edges, failed_nodes).critical(source, target)

    def keeps(self, source: Any, target: Any = None, weight: float | None = None) -> bool:
        """Takes the ends of an edge, as `Index.keeps` does, or one relationship."""
        edge = source if target is None else (source, target) if weight is None else (source, target, weight)
        return self._ask(lambda answerer, given: any(map(answerer.keeps, given.relationships([edge]))))

    def describe(self, node: Any) -> dict[str, Any]:
        return self._ask(lambda answerer, given: answerer.describe(*given.nodes([node])))

    def nodes(self) -> list[Key]:
        """Downloads the index, as do `edges` and the labels. Keep a `download()` to ask for several."""
        return self.download().nodes()

    def edges(self) -> list[Edge]:
        return self.download().edges()

    def node_label(self, node: Key) -> bytes:
        return self.download().node_label(node)

    def edge_label(self, source: Key, target: Key, weight: float | None = None, copy: int = 0) -> bytes:
        return self.download().edge_label(source, target, weight, copy)

    def __repr__(self) -> str:
        return f"<DatabaseIndex {self.name!r}: {self.method}, {self.node_count:,} nodes>"

    def _key_from_text(self, text: str) -> Key:
        """The key that a person means by `text`: the string itself, or else the integer that it spells."""
        projection = self._generation.projection
        key = projection.key_of("n")
        query = f"MATCH (n) WHERE {projection.holds('n')} AND {key} IN $keys RETURN {key}"
        number = spelled_integer(text)
        found = [row[0] for row in self._connection.read(query, keys=[text, number])]
        return number if number is not None and found and text not in found else text

    def _follow(self, generation: Generation) -> None:
        self._generation = generation
        self._manifest = generation.manifest

    def _ask(
        self,
        question: Callable[[Answerer, Arguments], T],
        failed_edges: Sequence[Any] = (),
        failed_nodes: Sequence[Any] = (),
    ) -> T:
        """Asks again if a sync has changed what the arguments mean, or which ordinals the nodes hold."""
        for _ in range(_ATTEMPTS):
            local = None if self._has_plugin else self._fresh_download()
            generation = self._generation if local is None else local.generation

            def work(
                transaction: neo4j.ManagedTransaction,
                generation: Generation = generation,
                local: Downloaded | None = local,
            ) -> tuple[T, list[str]]:
                given = Arguments(transaction, generation.projection)
                failures = given.relationships(failed_edges), given.nodes(failed_nodes)
                call = Call(transaction, generation, self._allow_stale, *failures)
                answer = question(
                    PluginAnswerer(call) if local is None else DownloadAnswerer(call, local), given
                )
                live = transaction.run(
                    "MATCH (i:BywayIndex {name: $name}) RETURN i.generation", name=self.name
                )
                return answer, live.value()

            try:
                answer, live = self._connection.transact(work, writes=False)
            except ConnectionLostError:
                raise
            except BywayError:
                if self._still_means(generation):
                    raise
            else:
                if live == [generation.id]:
                    return answer
                self._follow(Generation.published(self._connection, self.name))
        raise stale(self.name, "it kept being replaced during the lookup", True)

    def _still_means(self, asked: Generation) -> bool:
        self._follow(live := Generation.published(self._connection, self.name))
        return live.projection == asked.projection if self._has_plugin else live.id == asked.id

    def _fresh_download(self) -> Downloaded:
        with self._download_turn:
            position = self._connection.position()
            if self._downloaded is None:
                warnings.warn(
                    "The server has no Byway plugin, so this client downloads the index, and again after "
                    "every commit. Run `byway plugin install DIR` with the server's plugins folder and "
                    "restart it, or keep a download() of your own.",
                    PluginMissingWarning,
                    stacklevel=5,
                )
            if self._downloaded is None or not position or self._downloaded.position != position:
                progress = SILENT if self._downloaded else self._progress
                generation, index = download(self._connection, self.name, self._allow_stale, progress)
                fresh = not self._allow_stale or is_fresh(self._connection, generation, progress)
                self._downloaded = Downloaded(position, generation, index, fresh)
                self._follow(generation)
            return self._downloaded


class DatabaseOutage:
    """A `DatabaseIndex` with failures, from its `without`. They are sent with each question."""

    def __init__(self, index: DatabaseIndex, failed_edges: Any, failed_nodes: Any) -> None:
        self._index = index
        self._failures = present(failed_edges, "failed edges"), present(failed_nodes, "failed nodes")

    def distance(self, source: Any, target: Any) -> Answer:
        return self._ask(lambda answerer, given: answerer.distance(*given.nodes([source, target])))

    def route(self, source: Any, target: Any) -> Route:
        return self._ask(lambda answerer, given: answerer.route(*given.nodes([source, target])))

    def matrix(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats:
        rows, columns = listed(sources, "nodes"), listed(targets, "nodes")
        return self._ask(lambda answerer, given: answerer.matrix(given.nodes(rows), given.nodes(columns)))

    def critical(self, source: Any, target: Any) -> list[CriticalLink]:
        return self._ask(lambda answerer, given: answerer.critical(*given.nodes([source, target])))

    def edges(self) -> list[Edge]:
        """Downloads the index. The failures must be given as keys."""
        return self._index.download().without(*self._failures).edges()

    def _ask(self, question: Callable[[Answerer, Arguments], T]) -> T:
        return self._index._ask(question, *self._failures)
