"""Finds links by their ends or their id, and those that fail with them."""

from bisect import bisect_left
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Self

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import EdgeList, Keys, Links
from byway.graph.arrays import Array, Ints, Longs, offsets_of
from byway.graph.keys import spelled_integer
from byway.graph.links import CLOSED, Ways

Way = tuple[int, int, float]
"""An edge over ordinals. In an undirected graph its source is the smaller end."""

_MOST_TO_SPELL_CHECK = 20_000


class RowEdge(tuple[Any, Any, float]):
    """(source, target, weight), which also knows its row, and so names one link among equal twins."""

    row: int
    named: bool  # whether the link has an id


class TwinEdge(tuple[Any, Any, float]):
    """(source, target, weight), which names one link among its twins in any table of the same graph."""

    shape: tuple[Any, ...]  # see `LinkTable.twins`
    rank: int


class LinkTable:
    """A link is known here by its row. Threads may share the table."""

    def __init__(self, links: Links) -> None:
        self.links = links
        self.directed = links.directed
        rows, sources, targets, weights = links.ways()
        if not self.directed:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        pairs = sources.astype(np.int64) << 32 | targets
        order = np.lexsort((rows, weights, pairs))
        self.ways = Ways(rows[order], sources[order], targets[order], weights[order])
        """The edges in the order of an `EdgeList`, and equal ones in the order of their rows."""

        # One item of a memoryview is read several times faster than one of an array.
        self._pairs: Any = pairs[order].data
        self._rows: Any = self.ways.rows.data
        self._weights: Any = self.ways.weights.data

    @classmethod
    def of_edges(cls, edges: EdgeList) -> Self:
        return cls(Links(edges.sources, edges.targets, edges.weights, edges.directed))

    def between(self, tail: int, head: int) -> list[tuple[int, float]]:
        """The row and the weight of each link that leads from `tail` to `head`, lightest first."""
        pair = tail << 32 | head if self.directed or tail <= head else head << 32 | tail
        found, place = [], bisect_left(self._pairs, pair)
        while place < len(self._pairs) and self._pairs[place] == pair:
            found.append((self._rows[place], self._weights[place]))
            place += 1
        return found

    def is_left_out(self, tail: int, head: int) -> bool:
        """Whether a closed link joins these nodes."""
        return (min(tail, head), max(tail, head)) in self._closed

    def ways_of(self, row: int) -> list[Way]:
        links = self.links
        tail, head, weight = links.sources.item(row), links.targets.item(row), links.weights.item(row)
        if not self.directed:
            repeats = links.mirrors is not None and 0 <= links.mirrors.item(row) < row
            return [] if repeats or weight == CLOSED else [(min(tail, head), max(tail, head), weight)]
        back = CLOSED if links.reverse_weights is None else links.reverse_weights.item(row)
        return [way for way in ((tail, head, weight), (head, tail, back)) if way[2] != CLOSED]

    def edge_of(self, row: int, keys: Keys) -> RowEdge:
        """A way of an open link, as a caller would name it."""
        links = self.links
        if not self.directed and links.mirrors is not None and links.mirrors.item(row) >= 0:
            row = min(row, links.mirrors.item(row))
        tail, head, weight = links.sources.item(row), links.targets.item(row), links.weights.item(row)
        if weight == CLOSED and links.reverse_weights is not None:
            tail, head, weight = head, tail, links.reverse_weights.item(row)
        edge = RowEdge((keys[tail], keys[head], weight))
        edge.row, edge.named = row, self.id_of(row) is not None
        return edge

    def twins(self, tail: int, head: int, weight: float, shape: tuple[Any, ...]) -> list[int]:
        """The links with this way that nothing tells apart: whole, they have the same ids and weights."""
        rows = dict.fromkeys(row for row, stored in self.between(tail, head) if stored == weight)
        return [row for row in rows if self._shape_of(row) == shape]

    def twin_edge_of(self, row: int, keys: Keys) -> TwinEdge:
        """Of an open link."""
        tail, head, weight = self.ways_of(row)[0]
        edge = TwinEdge((keys[tail], keys[head], weight))
        edge.shape = self._shape_of(row)
        edge.rank = self.twins(tail, head, weight, edge.shape).index(row)
        return edge

    def _shape_of(self, row: int) -> tuple[Any, ...]:
        rows = self.together([row])
        return (
            set(map(self.id_of, rows)),
            len(rows),
            sorted(way[2] for one in rows for way in self.ways_of(one)),
        )

    def id_of(self, row: int) -> Any:
        return None if self.links.ids is None else self.links.ids.item(row)

    def find(self, link: Any) -> int | None:
        """A row with this id. networkx may name an undirected edge (u, v, key) from either end."""
        if isinstance(link, bool | np.bool_):
            return None
        try:
            row = self._row_by_id.get(link)
            if row is None and isinstance(link, tuple) and len(link) == 3 and not self.directed:
                return self._row_by_id.get((link[1], link[0], link[2]))
        except TypeError:
            return self.find(tuple(link)) if isinstance(link, list) else None
        return row

    def row_of(self, link: Any) -> int:
        """`find`, with an error for an id that no link has."""
        if self.links.ids is None:
            raise BywayError(
                f"The links of this index have no ids, so it cannot find {link!r}. Name the link by its "
                "ends, or build the index from a graph with `ids` or `link_id`.",
                code=Code.UNKNOWN_LINK,
            )
        if (row := self.find(link)) is None:
            raise BywayError(f"The graph has no link {link!r}.{self._hint(link)}", code=Code.UNKNOWN_LINK)
        return row

    def from_text(self, text: str) -> Any:
        """The id that a person means by `text`: the string, or else the integer or tuple that prints so."""
        if text in self._row_by_id:
            return text
        if (number := spelled_integer(text)) in self._row_by_id:
            return number
        if text.startswith("("):
            return next((link for link in self._row_by_id if str(link) == text), text)
        return text

    @cached_property
    def all_named(self) -> bool:
        ids = self.links.ids
        return ids is not None and (ids.dtype != object or None not in ids.tolist())

    def together(self, rows: Iterable[int]) -> set[int]:
        """These rows, and all that fail with them."""
        if self._members is None:
            return set(rows)
        first, members = self._members
        groups = {self.groups.item(row) for row in rows}
        return {row for group in groups for row in members[first[group] : first[group + 1]].tolist()}

    @cached_property
    def groups(self) -> Ints:
        """For each row, the first of the rows that fail with it, as mirrors or by sharing an id."""
        links = self.links
        rows = np.arange(len(links), dtype=np.int32)
        namesakes = rows
        if links.ids is not None:
            found = map(self._row_by_id.get, links.ids.tolist(), rows.tolist())
            namesakes = np.fromiter(found, np.int32, len(rows))
        if links.mirrors is None:
            return namesakes
        mirrors, groups = np.where(links.mirrors < 0, rows, links.mirrors), namesakes
        while True:
            lower = np.minimum(groups, groups[mirrors])
            np.minimum.at(lower, namesakes, lower.copy())
            lower = lower[namesakes]
            if np.array_equal(lower, groups):
                return groups
            groups = lower[lower]

    @cached_property
    def _members(self) -> tuple[Longs, Array] | None:
        """The rows by group, or None if each is alone."""
        sizes = np.bincount(self.groups, minlength=len(self.links))
        return None if sizes.all() else (offsets_of(sizes), np.argsort(self.groups, kind="stable"))

    @cached_property
    def _row_by_id(self) -> dict[Any, int]:
        ids = [] if self.links.ids is None else self.links.ids.tolist()
        first = dict(zip(reversed(ids), reversed(range(len(ids))), strict=True))
        first.pop(None, None)
        return first

    @cached_property
    def _closed(self) -> set[tuple[int, int]]:
        ends = np.sort(np.array([self.links.sources, self.links.targets])[:, ~self.links.open], axis=0)
        return set(zip(*ends.tolist(), strict=True))

    def _hint(self, link: Any) -> str:
        if isinstance(link, str) and (meant := self.from_text(link)) != link:
            return f" It has the id {meant!r}, which is no string."
        if isinstance(link, int) and str(link) in self._row_by_id:
            return f" It has the string id {str(link)!r}."
        if isinstance(link, tuple | list):
            return " To name a link by its ends, use failed_edges."
        if isinstance(link, str) and len(self._row_by_id) <= _MOST_TO_SPELL_CHECK:
            names = [name for name in self._row_by_id if isinstance(name, str)]
            if near := get_close_matches(link[:100], names, 1, 0.75):
                return f" Did you mean {near[0]!r}?"
        return ""
