"""A table that people lay out: with a title, blank rows and comments, and perhaps without a header."""

import re
from collections.abc import Sequence
from itertools import compress, islice, zip_longest
from typing import Any

import numpy as np

from byway.files.options import WHITESPACE, FileOptions, spelled
from byway.files.origin import Origin, quoted
from byway.files.tables.cells import NULLS
from byway.files.tables.numbers import Numbers, is_number
from byway.files.tables.shape import Row, Shape
from byway.files.tables.splitting import trimmed
from byway.files.tables.table import Batch, Table
from byway.graph.arrays import Longs

BATCH = 1 << 11  # The cells of more rows outgrow the processor's cache.

_TOTAL = re.compile(r"\s*(?:(?:grand )?totals?|sum|summe|gesamt)\W*", re.IGNORECASE)


class RowTable(Table):
    """`header` is None where there is none, and `sample` holds the first rows of data."""

    def __init__(self, origin: Origin, shape: Shape, options: FileOptions, numbers: Numbers) -> None:
        super().__init__(origin, [], shape.width, numbers)
        self._options = options
        self.delimiter, self.header, self._above, self.sample, _, self._skipped = shape
        if shape.header:
            self.names, self.header_line = shape.header.cells, shape.header.line

    def start_below(self, header: Row) -> None:
        """Takes a row of the sample as the header."""
        self.header, self.names, self.width = header, header.cells, len(header.cells)
        self.header_line = self._skipped = header.line
        self.sample = [row for row in self.sample if row.line > header.line]

    def examples(self, place: int) -> dict[int, str]:
        cells = (
            (row.line, row.cells[place])
            for row in self.sample
            if place < len(row.cells) and row.cells != self.names
        )
        return {line: cell for line, cell in cells if cell and cell not in NULLS}

    def refuse_rows_above(self, source: int | None, target: int | None, weight: int | None) -> None:
        """Sorting a sheet can move its header down, and the edges above it are then no title."""
        if self.header is None or source is None or target is None:
            return
        ids = {row.cells[end] for row in self.sample for end in (source, target) if end < len(row.cells)}
        for line, cells in self._above:
            named = [cells[end] for end in (source, target) if end < len(cells) and cells[end]]
            weighed = weight is not None and any(map(is_number, cells[weight : weight + 1]))
            if len(named) == 2 and len(cells) <= self.width and (weighed or not ids.isdisjoint(named)):
                raise self.origin.error(
                    line,
                    f"This looks like a row of data, but the header is below it, on line {self.header.line}. "
                    "Move the header to the top.",
                )

    def _batch(self, rows: list[list[str]], lines: Longs) -> Batch | None:
        joined = list(map(str.strip, map("".join, rows)))
        keep = np.fromiter(map(bool, joined), bool, len(rows))
        if self.delimiter != WHITESPACE and self._options.comments is not False and "#" in "".join(joined):
            self._drop_comments(rows, lines, keep)
        if self.header and (again := "".join(self.header.cells)) in joined:
            keep &= np.array(joined, object) != again  # Joined exports repeat their header.
        if not keep.all():
            rows, lines = list(compress(rows, keep.tolist())), lines[keep]
        if not rows:
            return None
        if len(rows) > 1 and _TOTAL.fullmatch(rows[-1][0]) and is_number(next(iter(rows[-2]), "")):
            raise self.origin.error(lines[-1], f"{quoted(rows[-1][0])} begins a row of totals. Delete it.")
        if max(map(len, rows)) > self.width:
            for row, line in zip(rows, lines, strict=True):
                if "".join(row[self.width :]).strip():
                    raise self.origin.error(
                        line,
                        f"The row has {len(trimmed(row))} cells where {self.width} are expected: "
                        f"{quoted(self.delimiter.join(row))}. Put quotes around a value that holds "
                        f"{self.delimiter!r}.",
                    )
        columns: list[Sequence[str]] = list(islice(zip_longest(*rows, fillvalue=""), self.width))
        columns += [("",) * len(rows)] * (self.width - len(columns))
        return Batch(dict(enumerate(columns)), lines)

    def _drop_comments(self, rows: list[list[str]], lines: Longs, keep: Any) -> None:
        """A line that starts with # is a comment, unless it has the cells of a row: #12 may be an id."""
        others: set[str] | None = None
        for place, row in enumerate(rows):
            if not row or not row[0].startswith("#"):
                continue
            if self._options.comments or len(trimmed(row)) < min(2, self.width) or _is_prose(row, self.width):
                keep[place] = False
                continue
            others = others or {cell.strip()[:1] for other in rows for cell in other[1:2]}
            if "#" not in others:
                raise self.origin.error(
                    lines[place],
                    f"{quoted(self.delimiter.join(row))} is ambiguous: it is a comment or a row. "
                    f"Say which with {spelled('comments', True)} or {spelled('comments', False)}.",
                )


def _is_prose(row: list[str], width: int) -> bool:
    return row[0].startswith("# ") and len(row) != width
