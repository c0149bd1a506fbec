"""From a file of any format to a graph, or to batches of its edges."""

import os
from collections.abc import Iterator
from typing import Any

from byway.errors import BywayError
from byway.files import dimacs, doubts
from byway.files.collected import Collected
from byway.files.edge_table import EdgeTable
from byway.files.graphml import read_graphml
from byway.files.node_table import read_nodes
from byway.files.options import FileOptions
from byway.files.text import MAX_BYTES, Text, open_text
from byway.graph import Network
from byway.graph.arrays import Array, Floats

_WHOLE_READERS = {"dimacs": dimacs.read_dimacs, "graphml": read_graphml}
_FOREIGN = {
    "%%MatrixMarket": "Matrix Market",
    "*Vertices": "Pajek",
    "*vertices": "Pajek",
    "graph [": "GML",
    '{"': "JSON",
    "[{": "JSON",
    "{\n": "JSON",
    "[\n": "JSON",
}


def read_graph(path: str | os.PathLike[str], **options: Any) -> Network:
    """Reads a whole file. A fault in it raises `BywayError` with its line."""
    chosen = FileOptions.parse(options)
    with open_text(path, chosen.encoding, chosen.max_bytes or MAX_BYTES) as text:
        if reader := _WHOLE_READERS.get(_format(text, chosen)):
            collected = reader(text, chosen)
        else:
            collected = Collected(bool(chosen.directed))
            for batch in EdgeTable(text, chosen).edges(collected):
                collected.add_edges(*batch)
    _finish(text, chosen, collected)
    graph = collected.graph()
    if reader is None and chosen.directed is None:
        doubts.warn_of_mirror_images(text.name, graph.links)
    return graph


class EdgeBatches:
    """A file's edges in memory that grows with its nodes alone.

    Making one reads and checks the whole file, which settles `nodes` (every key, ascending), `edge_count`,
    `directed` and `weighted`. Each iteration reads it again, and yields arrays of source keys, of target keys
    and of weights (None if there are none). DIMACS and GraphML are held whole.
    """

    def __init__(self, path: str | os.PathLike[str], options: FileOptions) -> None:
        self._path = path
        self._options = options
        with open_text(path, options.encoding, options.max_bytes) as text:
            if not os.path.isfile(path):
                raise BywayError(f"{text.name} is a pipe, but streaming reads its file twice.")
            reader = _WHOLE_READERS.get(_format(text, options))
            self._held = reader is not None
            self._collected = collected = (
                reader(text, options) if reader else Collected(bool(options.directed))
            )
            self.edge_count, self.weighted = 0, False
            for sources, _, weights in () if reader else EdgeTable(text, options).edges(collected):
                self.edge_count += len(sources)
                self.weighted = weights is not None
        _finish(text, options, collected)
        self._graph = graph = collected.graph()
        self.nodes: Array = graph.keys.values
        self.coordinates = graph.coordinates
        self.directed = graph.links.directed
        self.edge_count += len(graph.links)
        self.weighted |= graph.weighted

    def __iter__(self) -> Iterator[tuple[Array, Array, Floats | None]]:
        if self._held:
            links = self._graph.links
            yield (
                self.nodes[links.sources],
                self.nodes[links.targets],
                links.weights if self.weighted else None,
            )
            return
        keys, seen = self._collected.keys(), 0
        changed = BywayError(f"{os.fsdecode(self._path)} changed while it was being read.")
        with open_text(self._path, self._options.encoding, self._options.max_bytes) as text:
            for tails, heads, weights in EdgeTable(text, self._options).edges(self._collected):
                if len(self._collected.codes) > len(self.nodes):
                    raise changed
                seen += len(tails)
                yield keys[tails], keys[heads], weights
        if seen != self.edge_count:
            raise changed


def edge_batches(path: str | os.PathLike[str], **options: Any) -> EdgeBatches:
    """Opens a file for streaming, with the options of `read_graph` and no size limit by default."""
    return EdgeBatches(path, FileOptions.parse(options))


def _format(text: Text, options: FileOptions) -> str:
    """The format that was given, or the one that the file's start shows."""
    start = text.head.lstrip()
    if options.format:
        found: str = options.format
    elif start.startswith(("<?xml", "<graphml", "<!--", "<!DOCTYPE")):
        found = "graphml"
    elif (problem := dimacs.PROBLEM.match(text.head)) and not problem[1].isdigit():
        found = "dimacs"
    else:
        found = "dimacs" if text.name.lower().removesuffix(".gz").endswith(".gr") else "csv"
        for opening, name in _FOREIGN.items():
            if start.startswith(opening):
                raise BywayError(
                    f"{text.name} looks like {name}. Byway reads CSV, TSV, edge lists, DIMACS and GraphML."
                )
    if found in _WHOLE_READERS:
        columns = ["source", "target", "header", "delimiter"] + ["weight"] * (found == "dimacs")
        for option in columns:
            if getattr(options, option) is not None:
                raise BywayError(f"{text.name} is read as {found}, where the option {option} has no meaning.")
    return found


def _finish(text: Text, options: FileOptions, collected: Collected) -> None:
    if not collected.codes:
        raise BywayError(f"{text.name} has no edges.")
    doubts.warn_of_look_alikes(text.name, collected.codes)
    if options.nodes is not None:
        with open_text(options.nodes, options.encoding, options.max_bytes or MAX_BYTES) as nodes:
            read_nodes(nodes, options, collected)
