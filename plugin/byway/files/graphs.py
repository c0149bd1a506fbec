"""From a file or a frame to a network, or to batches of its edges."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.files.formats.detection import read_document
from byway.files.formats.document import Document
from byway.files.links.assembly import assemble
from byway.files.links.directions import is_one_way_flag
from byway.files.links.link_rows import LinkReader, LinkRows
from byway.files.links.node_table import finish_nodes
from byway.files.options import FileOptions
from byway.files.origin import Origin, quoted
from byway.files.tables.frames import frame_table
from byway.files.tables.opening import opened
from byway.graph import Links, Network
from byway.graph.arrays import Array, Floats
from byway.graph.links import CLOSED


def read_graph(path: str | os.PathLike[str], **options: Any) -> Network:
    """Reads a whole file. A fault in it raises `BywayError` with its line."""
    chosen = FileOptions.parse(options)
    with opened(path, chosen) as source:
        return assemble(read_document(source, chosen), chosen)


def read_frame(frame: Any, **options: Any) -> Network:
    chosen = FileOptions.parse(options)
    return assemble(read_document(frame_table(frame, chosen), chosen), chosen)


class EdgeBatches:
    """A file's edges in memory that grows with its nodes alone.

    Making one reads and checks the whole file, which settles `nodes` (every key, ascending), `edge_count`,
    `directed` and `weighted`. Each iteration reads it again, and yields arrays of source keys, of target keys
    and of weights (None if there are none). Left-out links are skipped. Graph formats are held whole.
    """

    def __init__(self, path: str | os.PathLike[str], options: FileOptions) -> None:
        for option in ("link_id", "keep", "pair_mirrors", "terminals", "one_way", "reverse_weight"):
            if getattr(options, option):
                raise BywayError(
                    f"Streaming keeps nothing but edges, so it cannot take {option}.", code=Code.UNSUPPORTED
                )
        self._path = path
        self._options = options = options.model_copy(update={"link_id": False, "keep": []})
        self._held: Links | None = None
        with opened(path, options, limit=None) as source:
            if not os.path.isfile(path):
                raise Origin(os.fsdecode(path)).refusal("is a pipe, but streaming reads its file twice.")
            document = read_document(source, options)
            if document.directed is None and not options.key:
                self._count(LinkReader(document, options), document)
                keys, self._ordinals, self.coordinates, _ = finish_nodes(document, options)
                self._codes = document.nodes
            else:
                network = assemble(document, options)
                if len(network.terminals) or network.links.reverse_weights is not None:
                    raise document.links.origin.refusal(
                        "has zones or one-way links, which streaming cannot keep."
                    )
                keys, self.coordinates, self._held = network.keys, network.coordinates, network.links
                self.edge_count, self.directed = int(network.links.open.sum()), network.links.directed
                self.weighted, self.columns_read = network.weighted, network.columns_read
        self.nodes: Array = keys.values

    def _count(self, reader: LinkReader, document: Document) -> None:
        table, layout = document.links, reader.layout
        self.edge_count, self.directed = 0, bool(self._options.directed)
        self.weighted, self.columns_read = layout.weight is not None, layout.described(table)
        column = next(
            (p for p in (layout.one_way, layout.reverse_weight, layout.signs[1]) if p is not None), None
        )
        uneven, balance = False, 0
        for rows in reader.rows():
            kept = _open(rows)
            self.edge_count += int(kept.sum())
            uneven |= rows.back is not None and not np.array_equal(
                rows.weights[kept], rows.back[kept], equal_nan=True
            )
            balance += int((rows.sources.astype(np.int64) ** 2 - rows.targets.astype(np.int64) ** 2).sum())
        # Where the ends balance, two-way streets may be listed both ways, which only a whole read can tell.
        if column is not None and (uneven or (balance == 0 and is_one_way_flag(table.label(column)))):
            raise table.error(
                f"{quoted(table.label(column))} gives the links directions, which streaming cannot keep. To "
                "read every link as two-way, pass directed=False (--undirected)."
            )
        reader.warn()

    def __iter__(self) -> Iterator[tuple[Array, Array, Floats | None]]:
        if self._held is not None:
            _, sources, targets, weights = self._held.ways()
            yield self.nodes[sources], self.nodes[targets], weights if self.weighted else None
            return
        keys, seen = self.nodes[self._ordinals], 0
        changed = Origin(os.fsdecode(self._path)).refusal("changed while it was being read.")
        with opened(self._path, self._options, limit=None) as source:
            for rows in LinkReader(read_document(source, self._options, self._codes), self._options).rows():
                if len(self._codes) > len(keys):
                    raise changed
                kept = _open(rows)
                seen += int(kept.sum())
                yield (
                    keys[rows.sources[kept]],
                    keys[rows.targets[kept]],
                    rows.weights[kept] if self.weighted else None,
                )
        if seen != self.edge_count:
            raise changed


def _open(rows: LinkRows) -> Any:
    closed = rows.weights == CLOSED
    return ~rows.left_out & ~(closed if rows.back is None else closed & (rows.back == CLOSED))


def edge_batches(path: str | os.PathLike[str], **options: Any) -> EdgeBatches:
    """Opens a file for streaming, with the options of `read_graph` and no size limit by default."""
    return EdgeBatches(path, FileOptions.parse(options))
