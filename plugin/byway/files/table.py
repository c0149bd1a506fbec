"""The columns and rows of delimited text, as people save it."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, compress, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from byway.errors import BywayError, suggestion
from byway.files.names import Role, named_columns
from byway.files.numbers import Numbers, is_number
from byway.files.options import WHITESPACE, FileOptions, spelled
from byway.files.shape import DELIMITERS, find_shape
from byway.files.splitting import below, spaced, split, trimmed
from byway.files.text import Text, printable, quoted
from byway.graph.arrays import Floats, Longs

_BATCH = 1 << 13
_LEADING_REMARKS = re.compile(r"(?:(?:# [^\n,;\t|]*)?\n)*+")


class Batch(NamedTuple):
    """Rows that are not blank, by column, and the line on which each starts."""

    columns: list[Sequence[str]]
    lines: Longs


class Table:
    """A file of rows. `header` is None where there is none, and `sample` holds the first rows of data."""

    def __init__(self, text: Text, options: FileOptions, is_header: Callable[[list[str]], bool]) -> None:
        self.text = text
        self._options = options
        self.delimiter, self.header, self._above, self.sample, self.width, skipped = find_shape(
            text, options, is_header
        )
        self._skipped = skipped  # The lines that come before `_blocks`.
        blocks = text.whole_blocks()
        self._blocks: Iterator[str] = chain([below(next(blocks), self._skipped)], blocks)

    def numbers(self) -> Numbers:
        """A reader for numbers. Spreadsheets that write 1.234 for 1234 delimit with semicolons or tabs."""
        return Numbers(self.text, self._options, point_is_usual=self.delimiter not in ";\t")

    def column(self, role: Role, chosen: str | int | None = None, option: bool = False) -> int | None:
        """The place of the `chosen` column, or of the one with a usual name for its role, if there is one.

        `option` says that the role can be chosen with an option of its name.
        """
        names = self.header.cells if self.header else []
        if chosen is None:
            places = role.candidates(names)
        else:
            places = named_columns(names, chosen)
            if not places and str(chosen).isdecimal() and 1 <= int(chosen) <= self.width:
                return int(chosen) - 1
            if not places:
                known = suggestion(str(chosen), names or map(str, range(1, self.width + 1)))
                raise BywayError(printable(f"{self.text.name} has no column {chosen!r}. {known}"))
        if len(places) > 1 and self.header:
            listed = " and ".join(f"{quoted(names[place])} (column {place + 1})" for place in places)
            fix = f"Choose with {spelled(role.name, 'COLUMN')}." if option else "Rename all but one."
            raise self.text.error(
                self.header.line, f"The {role.name} is ambiguous: there are {listed}. {fix}"
            )
        return places[0] if places else None

    def refuse_rows_above(self, source: int | None, target: int | None, weight: int | None) -> None:
        """Sorting a sheet can move its header down, and the edges above it are then no title."""
        if self.header is None or source is None or target is None:
            return
        ids = {row.cells[end] for row in self.sample for end in (source, target) if end < len(row.cells)}
        for line, cells in self._above:
            named = [cells[end] for end in (source, target) if end < len(cells) and cells[end]]
            weighed = weight is not None and any(map(is_number, cells[weight : weight + 1]))
            if len(named) == 2 and len(cells) <= self.width and (weighed or not ids.isdisjoint(named)):
                raise self.text.error(
                    line,
                    f"This looks like a row of data, but the header is below it, on line {self.header.line}. "
                    "Move the header to the top.",
                )

    def plain_blocks(self, cells: Sequence[str]) -> Iterator[Floats]:
        """The first blocks as numbers, for as long as every row's cells match these patterns.

        This is the quick way through a file that a program wrote. `batches` goes on where it stops.
        """
        delimiter = None if self.delimiter == WHITESPACE else self.delimiter
        plain = re.compile(f"(?:{re.escape(self.delimiter).join(cells)}\n)++")
        for block in self._blocks:
            text = spaced(block, self._options) if delimiter is None else block
            start = _LEADING_REMARKS.match(text) if self._options.comments is not False else None
            rows = text[start.end() if start else 0 :]
            if self.delimiter not in DELIMITERS or not plain.fullmatch(rows):
                self._blocks = chain([block], self._blocks)
                return
            self._skipped += block.count("\n")
            yield np.loadtxt(io.StringIO(rows), delimiter=delimiter, ndmin=2)

    def batches(self) -> Iterator[Batch]:
        """The rows of data. A short row is padded with blanks, and a long one is refused."""
        reader = split(self._blocks, self.delimiter, self._options, strict=True)
        while True:
            before = reader.line_num
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, _BATCH))
            except csv.Error as error:
                raise self.text.error(
                    self._skipped + before + 1 + int(_heights(rows).sum()),
                    f"The row cannot be split into cells ({error}). Is a quote unclosed or out of place?",
                ) from None
            if not rows:
                return
            heights = (
                np.ones(len(rows), np.int64) if reader.line_num - before == len(rows) else _heights(rows)
            )
            lines = self._skipped + before + 1 + np.cumsum(heights) - heights
            if batch := self._batch(rows, lines):
                yield batch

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
        if max(map(len, rows)) > self.width:
            for row, line in zip(rows, lines, strict=True):
                if "".join(row[self.width :]).strip():
                    raise self.text.error(
                        line,
                        f"The row has {len(trimmed(row))} cells where {self.width} are expected: "
                        f"{quoted(self.delimiter.join(row))}. Put quotes around a value that holds "
                        f"{self.delimiter!r}.",
                    )
        columns: list[Sequence[str]] = list(islice(zip_longest(*rows, fillvalue=""), self.width))
        return Batch(columns + [("",) * len(rows)] * (self.width - len(columns)), lines)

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
                raise self.text.error(
                    lines[place],
                    f"{quoted(self.delimiter.join(row))} is ambiguous: it is a comment or a row. "
                    f"Say which with {spelled('comments', True)} or {spelled('comments', False)}.",
                )


def _is_prose(row: list[str], width: int) -> bool:
    return row[0].startswith("# ") and len(row) != width


def _heights(rows: list[list[str]]) -> Longs:
    return np.array(["".join(row).count("\n") + 1 for row in rows], np.int64)
