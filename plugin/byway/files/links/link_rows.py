"""From a table's rows to links, batch by batch. Every format and streaming go this way."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from byway.errors import BywayError, Code
from byway.files.formats.document import Document
from byway.files.links.directions import NEITHER, Directions
from byway.files.links.finding import find_layout
from byway.files.links.states import Exclusion, State
from byway.files.links.weight_columns import unclear_weight
from byway.files.options import FileOptions, spelled
from byway.files.origin import counted, quoted
from byway.files.tables.cells import Cells, as_text, chosen, texts
from byway.files.tables.ends import count_line
from byway.files.tables.names import plain_name
from byway.files.tables.numbers import is_number
from byway.files.tables.table import Batch
from byway.graph.arrays import Array, Bools, Floats, Ints, Longs
from byway.graph.links import BOTH, CLOSED, FORWARD, REVERSE


class LinkRows(NamedTuple):
    """The ends are codes. `back` is None where no column says which ways a link leads."""

    sources: Ints
    targets: Ints
    weights: Floats
    back: Floats | None
    left_out: Bools
    lines: Longs
    cells: dict[int, Cells]
    """The columns that are read whole, afterwards."""


class LinkReader:
    """Finds a document's `layout`, and goes through its rows once."""

    def __init__(self, document: Document, options: FileOptions) -> None:
        self._document = document
        self._options = options
        self._table = table = document.links
        self.layout = layout = find_layout(document, options)
        self._directions = (
            None if layout.one_way is None else Directions(table, layout.one_way, options.directions)
        )
        values = (options.exclude or {}).values()
        self._filters: list[Exclusion | State] = [
            *(Exclusion(table, *pair) for pair in zip(layout.exclude, values, strict=True)),
            *(State(table, place, layout.is_grid(table)) for place in layout.states),
        ]
        # GMNS makes the length optional, and networkx any attribute. `build` then asks for a default.
        self._is_gmns = {"linkid", "directed", "tonodeid"} <= set(map(plain_name, table.names))
        self._may_lack_weights = self._is_gmns or table.numbers.strict
        self._infinite = self._missing = 0
        self._counts: str | None = None

    def rows(self) -> Iterator[LinkRows]:
        """In the table's order, except that a first row which was suspected of counting comes last."""
        layout, table = self.layout, self._table
        whole = {layout.link_id, layout.overruled, *layout.keep.values()} - {None}
        places = {place for place in whole if place is not None}
        ids = {layout.source, layout.target} | places - {layout.keep.get("capacity"), layout.weight}
        counts, suspect, seen = count_line(table, self._options), None, 0
        for batch in table.batches(ids, {*layout.used(), *layout.watched}):
            if counts and suspect is None:
                suspect, batch = batch.only(batch.lines == counts[0]), batch.only(batch.lines != counts[0])
            seen += len(batch.lines)
            yield self._read(batch, places)
        if counts and suspect:
            if seen == counts[2] and len(self._document.nodes) <= counts[1]:
                self._counts = (
                    f"It is taken that line {counts[0]} counts {counts[1]:,} nodes and {seen:,} edges"
                )
            else:
                yield self._read(suspect, places)

    def warn(self) -> None:
        """Says what was left out or taken for granted. Call it after `rows`."""
        origin, weight = self._table.origin, self.layout.weight
        for column in self._filters:
            column.warn()
        if self._counts:
            origin.warn(f"{self._counts}. If it is an edge, pass {spelled('header', False)}.")
        if self._infinite:
            origin.warn(f"Left out {counted(self._infinite, 'link')} whose weight is infinite.")
        if self._missing and self._is_gmns and weight is not None:
            origin.warn(
                f"{quoted(self._table.label(weight))} is blank for {counted(self._missing, 'link')}, so an "
                f"index needs {spelled('default_weight', 'N')} or {spelled('unweighted', True)}."
            )

    def _read(self, batch: Batch, whole: set[int]) -> LinkRows:
        layout, (columns, lines) = self.layout, batch
        ends = {"source": columns[layout.source], "target": columns[layout.target]}
        if self._document.directed is None:
            sources, targets = self._document.nodes.read(self._table.origin, lines, **ends)
        else:
            sources, targets = (np.asarray(codes, np.int32) for codes in ends.values())
        left_out = np.zeros(len(lines), bool)
        for column in self._filters:
            if (kept := ~left_out).any():
                left_out[kept] = column.read(chosen(columns[column.place], kept), lines[kept])
        for place in layout.watched:
            cells = texts(columns[place])
            if number := next(filter(is_number, dict.fromkeys(cells)), None):
                raise unclear_weight(self._table, place, lines[cells.index(number)])
        weights, back = self._weights(batch, left_out)
        return LinkRows(
            sources, targets, weights, back, left_out, lines, {place: columns[place] for place in whole}
        )

    def _ways(self, batch: Batch, left_out: Bools) -> Array | None:
        layout, (columns, lines) = self.layout, batch
        if layout.one_way is None and layout.signs[1] is None:
            return None
        ways = np.full(len(lines), BOTH, np.int8)
        if self._directions and layout.one_way is not None:
            ways[~left_out] = self._directions.read(
                chosen(columns[layout.one_way], ~left_out), lines[~left_out]
            )
        for place, closed in zip(layout.signs, (FORWARD, REVERSE), strict=True):
            if place is not None:
                costs = self._amounts(batch, place, "cost", left_out, signed=True)
                shut = (costs < 0) | np.isinf(costs)
                ways[shut] = np.where(np.isin(ways[shut], (BOTH, -closed)), -closed, NEITHER)
        return ways

    def _weights(self, batch: Batch, left_out: Bools) -> tuple[Floats, Floats | None]:
        """The weight of each way, `CLOSED` where it cannot be taken. That of a closed way may be anything."""
        layout, ways = self.layout, self._ways(batch, left_out)
        unused = left_out if ways is None else left_out | (ways == NEITHER)
        signed = layout.reverse_weight is not None  # As in pgRouting, a negative cost then closes its way.
        weights = np.ones(len(left_out))
        if layout.weight is not None:
            weights = self._amounts(batch, layout.weight, "weight", unused, signed)
        back = None if ways is None else weights
        if layout.reverse_weight is not None:
            back = self._amounts(batch, layout.reverse_weight, "reverse weight", unused, signed)
            back = np.where(np.isnan(back), weights, back)
        infinite = np.isposinf(weights) & ~unused
        if back is not None:
            infinite &= np.isposinf(back)
            ways = np.full(len(weights), BOTH) if ways is None else ways
            weights = np.where((weights < 0) | np.isin(ways, (REVERSE, NEITHER)), CLOSED, weights)
            back = np.where((back < 0) | np.isin(ways, (FORWARD, NEITHER)), CLOSED, back)
        self._infinite += int(infinite.sum())
        missing = (np.isnan(weights) if back is None else np.isnan(weights) | np.isnan(back)) & ~left_out
        if missing.any() and layout.weight is not None:
            if (default := self._options.default_weight) is not None:
                weights = np.where(np.isnan(weights), default + 0.0, weights)
                back = None if back is None else np.where(np.isnan(back), default + 0.0, back)
            elif self._may_lack_weights:
                self._missing += int(missing.sum())
            else:
                raise self._missing_weight(batch, layout.weight, int(missing.argmax()))
        return weights, back

    def _amounts(self, batch: Batch, place: int, role: str, unused: Bools, signed: bool) -> Floats:
        numbers, cells = self._table.numbers, batch.columns[place]
        try:
            return numbers.amounts(cells, batch.lines, role, signed, infinite=True)
        except BywayError:
            if not unused.any():
                raise
        amounts = np.full(len(unused), np.nan)
        amounts[~unused] = numbers.amounts(chosen(cells, ~unused), batch.lines[~unused], role, signed, True)
        return amounts

    def _missing_weight(self, batch: Batch, place: int, row: int) -> BywayError:
        cell = as_text(batch.columns[place][row]).strip()
        holds = f"holds {quoted(cell)}, which is not a number" if cell else "is blank"
        return self._table.origin.error(
            batch.lines[row],
            f"The weight is missing: {quoted(self._table.label(place))} {holds}. Fill it in, or pass "
            f"{spelled('default_weight', 'N')}.",
            Code.BAD_WEIGHT,
        )
