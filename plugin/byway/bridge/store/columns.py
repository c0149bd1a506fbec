"""Node and edge columns, as one sealed property on each node or relationship."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.fingerprint import pairs
from byway.bridge.projection.scan import NOTHING, EdgeReader, GraphChangedError, Nodes, nones_restored, pages
from byway.bridge.store.checksums import Seal
from byway.bridge.store.manifest import Generation, damaged
from byway.bridge.store.writer import Writer
from byway.graph.arrays import Array, Floats, Longs
from byway.index.container import dtype_of, stored_bytes
from byway.methods.contents import Column
from byway.progress import Progress

_PAGE_BYTES = 8 << 20
_ROW_BYTES = 200


class Owners(NamedTuple):
    """The entities of a column's rows, in row order, with the places that their seals cover."""

    kind: str
    ids: Array
    places: Longs
    weights: Floats

    @classmethod
    def of_nodes(cls, nodes: Nodes) -> "Owners":
        return cls("node", nodes.by_ordinal(nodes.ids), np.arange(len(nodes)), np.zeros(len(nodes)))

    @classmethod
    def of_edges(cls, reader: EdgeReader, arrays: Mapping[str, Array], progress: Progress) -> "Owners":
        """Matches relationships to the edges that `arrays` lists. Equal copies are interchangeable."""
        edges = reader.all(progress, "elementId(r)")
        places = pairs(edges, reader.projection.directed)
        order = np.lexsort((edges.weights, places))
        owners = cls("edge", np.array(edges.extras[0], object)[order], places[order], edges.weights[order])
        listed = arrays["edge_sources"].astype(np.int64) << 32 | arrays["edge_targets"].astype(np.int64)
        if not (
            np.array_equal(owners.places, listed) and np.array_equal(owners.weights, arrays["edge_weights"])
        ):
            raise GraphChangedError
        return owners

    def write(self, writer: Writer, generation: Generation, name: str, column: Column) -> None:
        seal, data = Seal(generation, f"{self.kind}/{name}"), stored_bytes(column.values)
        cuts = (column.offsets * column.values.itemsize).tolist()
        runs = map(data.__getitem__, map(slice, cuts, cuts[1:]))
        values = list(map(seal.close, runs, self.places.tolist(), self.weights.tolist()))
        writer.set_property(self.kind, seal.property_key, self.ids, values, f"Storing {name}")

    def read(self, connection: Connection, generation: Generation, part: str) -> Column:
        seal, dtype = Seal(generation, part), dtype_of(generation.parts[part].type)
        pattern, noun = ("(e)", "node") if self.kind == "node" else ("()-[e]->()", "relationship")
        query = f"""
            UNWIND range(0, size($ids) - 1) AS at MATCH {pattern} WHERE elementId(e) = $ids[at]
            WITH e ORDER BY at RETURN collect(coalesce(e.{quoted(seal.property_key)}, {NOTHING}))"""
        mean_bytes = generation.parts[part].length * dtype.itemsize // max(len(self.ids), 1)
        sealed: list[Any] = []
        for page in pages(np.full(len(self.ids), mean_bytes + _ROW_BYTES), _PAGE_BYTES):
            sealed += nones_restored(connection.read(query, ids=self.ids[page].tolist())[0][0])
        if len(sealed) != len(self.ids):
            raise GraphChangedError
        titles = f"the property `{seal.property_key}` of {noun} " + self.ids
        runs = list(map(seal.open, sealed, titles, self.places.tolist(), self.weights.tolist()))
        # A twin that took a copy of the other's properties passes its seal, and both would fail as one.
        if self.kind == "edge" and len(set(map(bytes, sealed))) < len(sealed):
            raise damaged(generation.name, "two parallel relationships share one label")
        lengths = np.fromiter(map(len, runs), np.int64, len(runs)) // dtype.itemsize
        return Column(lengths, np.frombuffer(bytearray().join(runs), dtype))
