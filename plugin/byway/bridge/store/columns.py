"""Node and edge columns, as one property on each node or relationship."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.fingerprint import pairs
from byway.bridge.projection.reader import Nodes, Reader
from byway.bridge.projection.scan import NOTHING, GraphChangedError, nones_restored, pages
from byway.bridge.store.codec import PLAIN_PART, PartCodec
from byway.bridge.store.errors import damaged
from byway.bridge.store.manifest import Generation
from byway.graph.arrays import Array, Floats, Longs
from byway.index.container import dtype_of, stored_bytes
from byway.methods.contents import Column

PATTERNS = {"node": "(e)", "edge": "(a)-[e]->(b)"}
ROW_BYTES = 200
"""What a row costs a page or a batch, beside its value."""

_PAGE_BYTES = 8 << 20


class ColumnRows(NamedTuple):
    """The nodes or relationships that hold a column, in row order, with the places of `PartCodec`."""

    kind: str
    ids: Longs
    places: Longs
    weights: Floats

    @classmethod
    def of(cls, kind: str, reader: Reader, nodes: Nodes, arrays: Mapping[str, Array]) -> Self:
        """Relationships are matched to the edges that `arrays` lists. Equal copies are interchangeable."""
        if kind == "node":
            return cls(kind, nodes.by_ordinal(nodes.ids), np.arange(len(nodes)), np.zeros(len(nodes)))
        ways = reader.relationships(nodes)
        ids, places = (
            ways.table.ids[:, 0],
            pairs(ways.sources, ways.targets, reader.projection.has_directions),
        )
        order = np.lexsort((ids, ways.forward, places))
        order = order[~ways.excluded[order]]
        rows = cls(kind, ids[order], places[order], ways.forward[order])
        listed = pairs(arrays["edge_sources"], arrays["edge_targets"], directed=True)
        if not (np.array_equal(rows.places, listed) and np.array_equal(rows.weights, arrays["edge_weights"])):
            raise GraphChangedError
        return rows

    def encoded(self, codec: PartCodec, column: Column) -> tuple[list[Any], int]:
        """The value of each row, and the column's checksum."""
        data, cuts = stored_bytes(column.values), (column.offsets * column.values.itemsize).tolist()
        runs = list(map(data.__getitem__, map(slice, cuts, cuts[1:])))
        values = list(map(codec.encode, runs, self.places.tolist(), self.weights.tolist()))
        return values, self._checksum(codec, runs)

    def read(self, connection: Connection, generation: Generation, part: str) -> Column:
        codec, key, stored = generation.codec(part), generation.names.column(part), generation.parts[part]
        dtype = dtype_of(stored.type)
        # An export may drop an empty list.
        absent = "[]" if part == PLAIN_PART and stored.checksum is not None else NOTHING
        query = f"""
            UNWIND range(0, size($ids) - 1) AS at MATCH {PATTERNS[self.kind]} WHERE id(e) = $ids[at]
            WITH e ORDER BY at RETURN collect(coalesce({generation.names.value("e", key)}, {absent}))"""
        mean_bytes = stored.length * dtype.itemsize // max(len(self.ids), 1)
        values: list[Any] = []
        for page in pages(np.full(len(self.ids), mean_bytes + ROW_BYTES), _PAGE_BYTES):
            values += nones_restored(connection.read(query, ids=self.ids[page].tolist())[0][0])
        if len(values) != len(self.ids):
            raise GraphChangedError
        runs: list[Any] = list(map(codec.decode, values, self.places.tolist(), self.weights.tolist()))
        if None in runs:
            row = runs.index(None)
            fault = "is missing" if values[row] is None else "fails its checksum"
            raise damaged(generation.name, f"the property `{key}` of {self._title(connection, row)} {fault}")
        # A twin that took a copy of the other's properties passes its checksum, and both would fail as one.
        if self.kind == "edge" and len(set(zip(runs, self.places.tolist(), strict=True))) < len(runs):
            raise damaged(generation.name, "two parallel relationships share one label")
        if stored.checksum not in (None, self._checksum(codec, runs)):
            raise damaged(generation.name, f"the property `{key}` was erased or altered on some {self.kind}")
        lengths = np.fromiter(map(len, runs), np.int64, len(runs)) // dtype.itemsize
        return Column(lengths, np.frombuffer(bytearray().join(runs), dtype))

    def _checksum(self, codec: PartCodec, runs: list[Any]) -> int:
        """A row's own checksum does not tell it from the value that an earlier generation had there."""
        return sum(map(codec.checksum, runs, self.places.tolist(), self.weights.tolist())) % 2**32

    def _title(self, connection: Connection, row: int) -> str:
        query = f"MATCH {PATTERNS[self.kind]} WHERE id(e) = $id RETURN elementId(e)"
        if not (found := connection.read(query, id=int(self.ids[row]))):
            raise GraphChangedError
        return f"{'node' if self.kind == 'node' else 'relationship'} {found[0][0]}"
