"""Adjacency probes that the server answers, so that only sampled neighbours cross the wire."""

from functools import cached_property

import numpy as np

from byway.bridge.cypher import quoted
from byway.bridge.reading import EdgeReader, GraphChangedError, pages
from byway.graph.arrays import Ints, Longs

# A page's cost counts the entries that the server sorts, and those that it sends.
_ENTRIES_PER_PAGE = 1_000_000


class DatabaseAdjacency:
    """The `Adjacency` of a projection. A degree that changes between probes ends the build."""

    def __init__(self, reader: EdgeReader) -> None:
        self._link = reader.link
        self._ids = reader.nodes.by_ordinal(reader.nodes.ids)
        self._out_degrees = reader.nodes.by_ordinal(reader.nodes.degrees)
        self._ordinal = quoted(reader.ordinal_property)
        projection = reader.projection
        self._around = f"MATCH (a)-[{projection.types}]-(b) WHERE b <> a AND {projection.holds('b')}"

    def degrees(self) -> Longs:
        return self._degrees.copy()

    def neighbours(self, nodes: Ints, positions: Longs) -> Ints:
        order = np.argsort(nodes, kind="stable")
        asked, starts, counts = np.unique(nodes[order], return_index=True, return_counts=True)
        query = f"""
            UNWIND range(0, size($ids) - 1) AS at MATCH (a) WHERE elementId(a) = $ids[at]
            WITH at, COLLECT {{ {self._around} RETURN b.{self._ordinal} AS o ORDER BY o }} AS around
            RETURN size(around), [position IN $positions[at] | coalesce(around[position], -1)] ORDER BY at"""
        found = np.empty(len(nodes), np.int32)
        for page in pages(self._degrees[asked] + 4 * counts + 16, _ENTRIES_PER_PAGE):
            first = starts[page][0]
            slots = order[first : first + counts[page].sum()]
            wanted = [run.tolist() for run in np.split(positions[slots], starts[page][1:] - first)]
            rows = self._link.read(query, ids=self._ids[asked[page]].tolist(), positions=wanted)
            if [row[0] for row in rows] != self._degrees[asked[page]].tolist():
                raise GraphChangedError
            found[slots] = np.concatenate([row[1] for row in rows])
        if ((found < 0) | (found >= len(self._ids))).any():
            raise GraphChangedError
        return found

    @cached_property
    def _degrees(self) -> Longs:
        query = f"""
            UNWIND range(0, size($ids) - 1) AS at MATCH (a) WHERE elementId(a) = $ids[at]
            WITH at, COUNT {{ {self._around} }} AS degree ORDER BY at RETURN collect(degree)"""
        runs = pages(2 * self._out_degrees + 16, _ENTRIES_PER_PAGE)
        degrees = np.concatenate([self._link.read(query, ids=self._ids[run].tolist())[0][0] for run in runs])
        if len(degrees) != len(self._ids):
            raise GraphChangedError
        return degrees.astype(np.int64)
