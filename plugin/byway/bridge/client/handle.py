"""An index that stays in the database."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, TypeVar, Unpack

from byway.bridge.client.area import Touched
from byway.bridge.client.coordinates import read_places
from byway.bridge.client.downloads import Downloads
from byway.bridge.client.entities import Entities, Read, is_entity, named_in, refuse_lone_entity
from byway.bridge.client.naming import Names
from byway.bridge.client.outage import DatabaseOutage, Nodes
from byway.bridge.client.plugin import IndexReplacedError, PluginOutage
from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection, ConnectionLostError
from byway.bridge.live.definition import LiveDefinition, Published, published
from byway.bridge.live.state import download, figures
from byway.bridge.store.errors import stale
from byway.errors import BywayError, Code
from byway.graph import Key
from byway.graph.keys import spelled_integer
from byway.index import Index, Outage
from byway.index.answers import Edge
from byway.index.changes import Changes, MoreChanges
from byway.index.container import Manifest
from byway.index.file import IndexFile
from byway.index.questions import Answers, Questions
from byway.index.resolving import needs_links
from byway.methods import method_named
from byway.progress import Progress

T = TypeVar("T")

_ATTEMPTS = 4


class DatabaseIndex(Questions[DatabaseOutage, Any, Any]):
    """The lookups of `Index`, answered by the plugin from whatever the database holds under its name.

    A node is a key or a driver's node. A failed edge may also be a driver's relationship or its element
    id. Threads may share the handle.
    """

    def __init__(
        self,
        connection: Connection,
        generation: Published,
        progress: Progress,
        allow_stale: bool = False,
        rebuilt: bool = False,
        max_age: float | None = None,
    ) -> None:
        self._connection = connection
        self._progress = progress
        self._allow_stale = allow_stale
        self._rebuilt = rebuilt
        self._max_age = max_age
        self._follow(generation)
        self._has_plugin = connection.has_plugin()
        self._downloads = Downloads(connection, generation.name, allow_stale, progress)

    @property
    def name(self) -> str:
        return self._generation.name

    @property
    def rebuilt(self) -> bool:
        """Whether the sync that returned this handle had anything to build."""
        return self._rebuilt

    def download(self) -> Index:
        """A local copy with its nodes' coordinates, checked against the graph now and never again."""
        generation, local = download(self._connection, self.name, self._allow_stale, self._progress)
        places = read_places(self._connection, generation.projection, local._keys)
        return Index(IndexFile(local._file.container, local._keys, places))

    def without(
        self,
        failed_edges: Iterable[Any] | None = None,
        failed_nodes: Iterable[Any] | None = None,
        **changes: Unpack[MoreChanges],
    ) -> DatabaseOutage:
        """The network under these failures and changes. Bad ones are refused here, as by an `Index`."""
        outage = self._once(failed_edges, failed_nodes, changes)
        outage.distances([], [])
        return outage

    def keeps(self, source: Any, target: Any = None, weight: float | None = None) -> bool:
        """Takes the ends of an edge, as `Index.keeps` does, or one relationship."""
        edge = source if target is None else (source, target) if weight is None else (source, target, weight)
        if self._has_plugin:
            return self._ask_plugin(lambda plugin, _: plugin.keeps(), (), Changes([edge]), Touched())
        index = self._downloads.current(None).index
        return any(index.keeps(*one) for one in self._keyed(Changes([edge]), with_ids=False).failed_edges)

    def describe(self, node: Any) -> dict[str, Any]:
        if self._has_plugin:
            return self._ask_plugin(
                lambda plugin, one: plugin.describe(*one[0]), [[node]], Changes(), Touched()
            )
        return self._ask_download(
            lambda outage, one: outage._index.describe(*one[0]), [[node]], Changes(), Touched()
        )

    def nodes(self) -> list[Key]:
        """Downloads the index, as do `edges` and the labels. Keep a `download()` to ask for several."""
        return self._downloads.new().index.nodes()

    def edges(self) -> list[Edge]:
        return self._downloads.new().index.edges()

    def node_label(self, node: Key) -> bytes:
        return self._downloads.new().index.node_label(node)

    def edge_label(self, source: Key, target: Key, weight: float | None = None, copy: int = 0) -> bytes:
        return self._downloads.new().index.edge_label(source, target, weight, copy)

    def __repr__(self) -> str:
        size = "live" if isinstance(self._generation, LiveDefinition) else f"{self.node_count:,} nodes"
        return f"<DatabaseIndex {self.name!r}: {self.method}, {size}>"

    @property
    def _counts(self) -> Manifest:
        if isinstance(index := self._generation, LiveDefinition):
            return figures(self._connection, index).manifest(index)
        return self._manifest

    def _once(self, failed_edges: Any, failed_nodes: Any, changes: MoreChanges) -> DatabaseOutage:
        for what, items in {"failed_edges": failed_edges, "failed_nodes": failed_nodes, **changes}.items():
            refuse_lone_entity(items, what.replace("_", " "))
        return super()._once(failed_edges, failed_nodes, changes)

    def _outage(self, changes: Changes) -> DatabaseOutage:
        if not (changes.only_edges_and_nodes or self.method == "exact"):
            method = self._refreshed().manifest.method
            if not method_named(method).names_links:
                raise needs_links(method, changes)
        return DatabaseOutage(self, changes)

    def _key_from_text(self, text: str) -> Key:
        """The key that a person means by `text`: the string itself, or else the integer that it spells."""
        projection = self._generation.projection
        return self._from_text(text, f"(n) WHERE {projection.holds('n')} AND", projection.key_of("n"))

    def _link_from_text(self, text: str) -> Key:
        """As `_key_from_text`, for the id of a link."""
        projection = self._generation.projection
        if projection.link_id is None:
            return text
        return self._from_text(text, f"()-[r{projection.types}]->() WHERE", f"r.{quoted(projection.link_id)}")

    def _from_text(self, text: str, match: str, value: str) -> Key:
        if (number := spelled_integer(text)) is None:
            return text
        rows = self._connection.read(f"MATCH {match} {value} IN $both RETURN {value}", both=[text, number])
        return number if rows and text not in [row[0] for row in rows] else text

    def _as_downloaded(self, failed_edges: Any, failed_nodes: Any) -> tuple[list[Any], list[Any], list[Any]]:
        """These failures as a download takes them: its failed edges, failed nodes and failed links."""
        given = Changes.parse(failed_edges, failed_nodes, {})
        if self._allow_stale:  # They are read as they are now, which must be as they were synced.
            self.without(given.failed_edges, given.failed_nodes)
        changes = self._keyed(given, with_ids=True)
        return changes.failed_edges, changes.failed_nodes, changes.failed_links

    def _keyed(self, given: Changes, with_ids: bool) -> Changes:
        def work(read: Read) -> Changes:
            changes = Entities(read, self._generation.projection, named_in(given)).changes(given)
            return Names(read, self._generation, with_ids).changes(changes, Touched())

        return self._in_transaction(work)

    def _refreshed(self) -> Published:
        self._follow(generation := published(self._connection, self.name))
        return generation

    def _follow(self, generation: Published) -> None:
        self._generation = generation
        self._manifest = generation.manifest

    def _ask(
        self,
        question: Callable[[Answers, Nodes], T],
        nodes: Nodes,
        changes: Changes,
        area: Touched,
        downloading: bool,
    ) -> T:
        """Gives the question an outage, and the nodes in that outage's terms."""
        if self._has_plugin and not downloading:
            return self._ask_plugin(question, nodes, changes, area)
        return self._ask_download(question, nodes, changes, area)

    def _ask_plugin(
        self, question: Callable[[PluginOutage, Nodes], T], nodes: Nodes, changes: Changes, area: Touched
    ) -> T:
        """Asks again if the index has been given another projection, in which keys mean other nodes."""
        entities = list(filter(is_entity, chain(named_in(changes), *nodes)))

        def work(read: Read) -> tuple[T, str | None]:
            given = Entities(read, asked.projection, entities)
            plugin = PluginOutage(read, asked, self._allow_stale, given.changes(changes), area)
            return question(plugin, list(map(given.nodes, nodes))), plugin.generation_id

        for _ in range(_ATTEMPTS):
            asked = self._generation
            try:
                answer, answered = (
                    self._in_transaction(work) if entities else work(self._connection.read_once)
                )
            except ConnectionLostError:
                raise
            except (BywayError, IndexReplacedError) as error:
                if self._refreshed().projection == asked.projection and isinstance(error, BywayError):
                    raise
            else:
                if answered != asked.id:
                    self._refreshed()
                return answer
        raise stale(self.name, "it kept being replaced during the lookup", True)

    def _ask_download(
        self, question: Callable[[Outage, Nodes], T], nodes: Nodes, changes: Changes, area: Touched
    ) -> T:
        """A relationship is read as it is now, so it needs a download of now, whatever `max_age` allows."""
        named = list(chain(named_in(changes), *nodes))
        by_id = area != Touched() or any(isinstance(edge, str) for edge in changes.failed_edges)
        reads = by_id or any(map(is_entity, named))

        def work(read: Read) -> tuple[Changes, list[Sequence[Any]]]:
            given, names = Entities(read, local.generation.projection, named), Names(read, local.generation)
            return names.changes(given.changes(changes), area), [
                names.keys(given.nodes(one)) for one in nodes
            ]

        attempts = 0
        while True:
            max_age = None if reads else self._max_age
            local = self._downloads.new() if self._has_plugin else self._downloads.current(max_age)
            self._follow(local.generation)
            if not local.fresh and (changes.failed_edges or changes.new_weights or area.relationships):
                reason = "without the plugin, a failed relationship cannot be told from a changed one"
                raise stale(self.name, reason, True)
            try:
                keyed, keys = self._in_transaction(work) if reads else work(self._connection.read)
                return question(local.index._outage(keyed), keys)
            except BywayError as error:
                if not local.fresh and error.code == Code.UNKNOWN_NODE:
                    raise stale(self.name, f"a node may be new. {str(error).rstrip('.')}", True) from None
                attempts += 1
                if attempts == _ATTEMPTS or not reads or self._connection.position() == local.position:
                    raise

    def _in_transaction(self, work: Callable[[Read], T]) -> T:
        """Neo4j promises an element id for no longer than one transaction."""
        return self._connection.transact(
            lambda transaction: work(lambda query, **given: list(transaction.run(query, given))), writes=False
        )
