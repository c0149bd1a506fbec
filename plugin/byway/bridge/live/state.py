"""One committed state of a live index's graph: from the plugin's heap, or else read while nothing changes."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.live.definition import LiveDefinition, Published, published
from byway.bridge.projection.definition import Projection
from byway.bridge.projection.reader import read_network
from byway.bridge.projection.scan import GraphChangedError
from byway.bridge.projection.ways import UnfitGraphError
from byway.bridge.store import download as snapshots
from byway.errors import StaleIndexError
from byway.graph import Keys, Network
from byway.graph.columns import attribute_array, id_array
from byway.graph.links import Links
from byway.index import Index
from byway.index.container import Manifest
from byway.index.file import IndexFile
from byway.progress import SILENT, Progress

_ATTEMPTS = 4

# A link as `byway.live.Download` packs it.
_LINK = np.dtype(
    {
        "names": ["id", "mirror", "start", "end", "forward", "backward"],
        "formats": ["<i8", "<i8", "<i4", "<i4", "<f8", "<f8"],
    }
)


class Figures(NamedTuple):
    """Two mirrors are one link, and an excluded relationship is none. Without the plugin, nothing is held."""

    node_count: int
    relationship_count: int
    link_count: int
    heap_bytes: int

    def manifest(self, definition: LiveDefinition) -> Manifest:
        counts = dict.fromkeys(("edge_count", "explicit_edges"), self.link_count)
        return definition.manifest.model_copy(
            update={"node_count": self.node_count, "nbytes": self.heap_bytes, **counts}
        )


def figures(connection: Connection, definition: LiveDefinition) -> Figures:
    if connection.has_plugin():
        return Figures(*connection.read("CALL byway.internal.figures($name)", name=definition.name)[0])
    network = read_at_rest(connection, definition, SILENT)
    return Figures(len(network.keys), len(network.links), int(network.links.leading.sum()), 0)


def download(
    connection: Connection, name: str, allow_stale: bool, progress: Progress
) -> tuple[Published, Index]:
    """Of either kind of index. That of a live one is built here, on one state of its graph."""
    if not isinstance(definition := published(connection, name), LiveDefinition):
        return snapshots.download(connection, name, allow_stale, progress)
    if connection.has_plugin():
        with progress.phase("Reading the graph"):
            definition, network = _from_plugin(connection, name)
    else:
        network = read_at_rest(connection, definition, progress)
    if not len(network.keys):
        raise UnfitGraphError(f"The index {name!r} has no nodes yet, so there is nothing to download.")
    with progress.phase("Building a local index"):
        contents = definition.plan.build(network)
    return definition, Index(IndexFile(definition.plan.container(contents), network.keys))


def read_at_rest(connection: Connection, definition: LiveDefinition, progress: Progress) -> Network:
    """Neo4j gives a reader no snapshot. A read counts if no commit ran beside it, or the next one agrees."""
    earlier = None
    for _ in range(_ATTEMPTS):
        position = connection.position()
        try:
            network = read_network(connection, definition.projection, progress)
        except GraphChangedError:
            continue
        if (position and connection.position() == position) or (earlier and _same(earlier, network)):
            return network
        earlier = network
    raise StaleIndexError(
        f"The graph of {definition.name!r} changed during each of {_ATTEMPTS} attempts to read it. Only the "
        "plugin can follow a graph that never rests: run `byway plugin install DIR` with the server's "
        "plugins folder."
    )


def _same(one: Network, other: Network) -> bool:
    def columns(network: Network) -> list[Any]:
        links = network.links
        ways = links.ways()
        return [network.keys.values, network.terminals, links.sources, links.targets, links.ids, *ways]

    return all(map(np.array_equal, columns(one), columns(other)))


def _from_plugin(connection: Connection, name: str) -> tuple[LiveDefinition, Network]:
    pages = connection.read("CALL byway.internal.download($name)", name=name)
    projection = Projection.from_properties(pages[0]["columns"])
    nodes, links = ([page[1] for page in pages if page[0] == kind] for kind in ("nodes", "links"))
    element_ids = _joined(nodes, "ids")
    names = (
        _checked_keys(_joined(nodes, "keys"), element_ids, projection.key) if projection.key else element_ids
    )
    keys, (ordinals,) = Keys.number(names)
    rows = np.frombuffer(b"".join(page["packed"] for page in links), _LINK)
    mirrors = np.where(rows["mirror"] < 0, -1, np.searchsorted(rows["id"], rows["mirror"])).astype(np.int32)
    kept = [page["kept"] for page in links]
    found = Links(
        ordinals[rows["start"]],
        ordinals[rows["end"]],
        rows["forward"].copy(),
        projection.has_directions,
        rows["backward"].copy() if projection.has_ways else None,
        id_array(_joined(links, "linkIds")) if projection.link_id else None,
        mirrors if projection.pair_mirrors else None,
        {column: attribute_array(column, _joined(kept, column)) for column in projection.keep},
    )
    terminals = np.sort(ordinals[np.array(_joined(nodes, "terminals"), np.int64)])
    network = Network(keys, found.facing_forward(), projection.weight is not None, terminals=terminals)
    return LiveDefinition(name, projection), network


def _joined(pages: list[dict[str, list[Any]]], column: str) -> list[Any]:
    return list(chain.from_iterable(page[column] for page in pages))


def _checked_keys(keys: list[Any], element_ids: list[str], key: str) -> list[Any]:
    """Lookups in Cypher need no keys, so the plugin lets bad ones be written. A download needs them all."""
    if not set(map(type, keys)) <= {int, str}:
        node = next(
            node for node, name in zip(element_ids, keys, strict=True) if type(name) not in (int, str)
        )
        raise UnfitGraphError(f"Node {node} has no string or integer in {key!r}, which a download needs.")
    if len(last := dict(zip(keys, element_ids, strict=True))) < len(keys):
        node, name = next(pair for pair in zip(element_ids, keys, strict=True) if last[pair[1]] != pair[0])
        raise UnfitGraphError(
            f"Nodes {node} and {last[name]} both have {key} = {name!r}, but keys are unique."
        )
    return keys
