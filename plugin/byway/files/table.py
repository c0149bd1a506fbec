"""Delimited text as people save it: finding the delimiter, the header and the rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from byway.errors import BywayError, suggestion
from byway.files.cells import Numbers, is_number, tidy
from byway.files.names import SOURCE, TARGET, Role
from byway.files.options import WHITESPACE, FileOptions, spelled
from byway.files.text import Text, printable, quoted
from byway.graph.arrays import Floats, Longs

_BATCH = 1 << 13
_SAMPLE = 200  # Rows in which the header is looked for.
_DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)
_OF_FORMAT = {"tsv": "\t", "edgelist": WHITESPACE}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_LIST_COMMENT = re.compile(r"^ *(?:%|//).*|(?:^| )#.*", re.MULTILINE)
_LEADING_REMARKS = re.compile(r"(?:(?:# [^\n,;\t|]*)?\n)*+")
_NETWORKX_DATA = re.compile(r" \{(?:'weight': ([^,\n]*))?\}$", re.MULTILINE)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Batch(NamedTuple):
    """Rows that are not blank, by column, and the line on which each starts."""

    columns: list[Sequence[str]]
    lines: Longs


class Table:
    """A file of rows. `header` is None where there is none, and `sample` holds the first rows of data."""

    def __init__(self, text: Text, options: FileOptions, is_header: Callable[[list[str]], bool]) -> None:
        self.text = text
        self._options = options
        hint = _EXCEL_HINT.match(text.head)
        self._skipped = 1 if hint else 0
        given = options.delimiter or _OF_FORMAT.get(options.format or "") or (hint and hint[1])
        samples = {delimiter: self._sample(delimiter) for delimiter in ([given] if given else _DELIMITERS)}
        found = None if options.header is False else _find_header(samples, is_header)
        self.delimiter, header = found or (_likeliest(samples), None)
        rows = samples[self.delimiter]
        rows = [row for row in rows if row is header or not _is_comment(row)] or rows
        if not rows:
            raise BywayError(f"{text.name} is empty.")
        if header is None and options.header:
            header = next(row for row in rows if len(row.cells) >= _usual_width(rows))
        self.header = header
        self._above = [row for row in rows if header and row.line < header.line]
        self.sample = [row for row in rows if not header or row.line > header.line]
        self.width = len(header.cells) if header else _usual_width(rows)
        self._skipped = header.line if header else self._skipped  # The lines that come before `_blocks`.
        blocks = text.whole_blocks()
        self._blocks: Iterator[str] = chain([_below(next(blocks), self._skipped)], blocks)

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
            text = self._spaced(block) if delimiter is None else block
            start = _LEADING_REMARKS.match(text) if self._options.comments is not False else None
            rows = text[start.end() if start else 0 :]
            if self.delimiter not in _DELIMITERS or not plain.fullmatch(rows):
                self._blocks = chain([block], self._blocks)
                return
            self._skipped += block.count("\n")
            yield np.loadtxt(io.StringIO(rows), delimiter=delimiter, ndmin=2)

    def batches(self) -> Iterator[Batch]:
        """The rows of data. A short row is padded with blanks, and a long one is refused."""
        reader = self._reader(self._blocks, self.delimiter, strict=True)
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
                        f"The row has {len(_trimmed(row))} cells where {self.width} are expected: "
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
            if (
                self._options.comments
                or len(_trimmed(row)) < min(2, self.width)
                or _is_prose(row, self.width)
            ):
                keep[place] = False
                continue
            others = others or {cell.strip()[:1] for other in rows for cell in other[1:2]}
            if "#" not in others:
                raise self.text.error(
                    lines[place],
                    f"{quoted(self.delimiter.join(row))} is ambiguous: it is a comment or a row. "
                    f"Say which with {spelled('comments', True)} or {spelled('comments', False)}.",
                )

    def _reader(self, blocks: Iterable[str], delimiter: str, strict: bool) -> Any:
        if delimiter == WHITESPACE:
            blocks = map(self._spaced, blocks)
        elif strict:
            padding = re.compile(f'(?<=[^"{re.escape(delimiter)}\n]") +(?={re.escape(delimiter)}|$)', re.M)
            blocks = (padding.sub("", block) if '" ' in block else block for block in blocks)
        lines = chain.from_iterable(map(io.StringIO, blocks))
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)

    def _spaced(self, block: str) -> str:
        """A block of a whitespace edge list, with its comments blanked."""
        block = block.replace("\t", " ")
        if self._options.comments is not False and ("#" in block or "%" in block or "//" in block):
            block = _LIST_COMMENT.sub("", block)
        return _NETWORKX_DATA.sub(r" \1", block) if "{" in block else block

    def _sample(self, delimiter: str) -> list[Row]:
        """The first rows that are not blank, as this delimiter splits them."""
        reader = self._reader([_below(self.text.head, self._skipped)], delimiter, strict=False)
        rows: list[Row] = []
        try:
            for cells in reader:
                if cells := _trimmed(list(map(tidy, cells))):
                    rows.append(Row(self._skipped + reader.line_num, cells))
                if len(rows) == _SAMPLE:
                    break
        except csv.Error:
            return rows or [Row(1, [self.text.head[:100]])]  # `batches` will name the fault.
        return rows


def names_ends(cells: list[str]) -> bool:
    """Whether a row is a header with usual names for the source and the target."""
    return bool(SOURCE.candidates(cells) and TARGET.candidates(cells)) and not any(map(is_number, cells))


def named_columns(names: Sequence[str], chosen: str | int) -> list[int]:
    """The columns of this name: in its own letter case if there are any, and otherwise in any."""
    if isinstance(chosen, int):
        return []
    exact = [place for place, name in enumerate(names) if name == tidy(chosen)]
    return exact or [place for place, name in enumerate(names) if name.casefold() == tidy(chosen).casefold()]


def _find_header(
    samples: dict[str, list[Row]], is_header: Callable[[list[str]], bool]
) -> tuple[str, Row] | None:
    """The first row that names the columns and is as wide as the data. A title may name them too."""
    found = []
    for rank, (delimiter, rows) in enumerate(samples.items()):
        for place, row in enumerate(rows):
            if is_header(row.cells) and not (delimiter == WHITESPACE and any(map(is_number, row.cells))):
                below = [other for other in rows[place + 1 :] if not _is_comment(other)]
                width = _usual_width(below) if below else len(row.cells)
                doubtful = _is_comment(row) or delimiter == WHITESPACE
                if width == len(row.cells) or not doubtful or (not _is_comment(row) and width > 1):
                    found.append((doubtful, width != len(row.cells), row.line, rank, delimiter, row))
    return min(found)[-2:] if found else None


def _likeliest(samples: dict[str, list[Row]]) -> str:
    """The delimiter that splits the most rows into equally many cells."""

    def fitting(delimiter: str) -> int:
        rows = [row for row in samples[delimiter] if not _is_comment(row)]
        width = _usual_width(rows) if rows else 0
        return sum(len(row.cells) == width > 1 and "" not in row.cells[:2] for row in rows)

    return max(samples, key=fitting)


def _below(block: str, lines: int) -> str:
    return "".join(block.split("\n", lines)[lines:])


def _usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#")


def _is_prose(row: list[str], width: int) -> bool:
    return row[0].startswith("# ") and len(row) != width


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def _heights(rows: list[list[str]]) -> Longs:
    return np.array(["".join(row).count("\n") + 1 for row in rows], np.int64)
