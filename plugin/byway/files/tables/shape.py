"""Finding a table's delimiter and header in its first rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from byway.files.options import WHITESPACE, FileOptions
from byway.files.origin import Origin
from byway.files.tables.ids import tidy
from byway.files.tables.numbers import is_number
from byway.files.tables.splitting import below, split, trimmed
from byway.files.tables.table import SAMPLE
from byway.files.tables.text import Text

DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)

_OF_FORMAT = {"tsv": "\t", "edgelist": WHITESPACE}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Shape(NamedTuple):
    """`above` are the rows before the header, and `sample` the first rows of data, after `skipped` lines."""

    delimiter: str
    header: Row | None
    above: list[Row]
    sample: list[Row]
    width: int
    skipped: int


def find_shape(text: Text, options: FileOptions, is_header: Callable[[list[str]], bool]) -> Shape:
    hint = _EXCEL_HINT.match(text.head)
    skipped = 1 if hint else 0
    given = options.delimiter or _OF_FORMAT.get(options.format or "") or (hint and hint[1])
    samples = {mark: _sample(text, skipped, mark, options) for mark in ([given] if given else DELIMITERS)}
    return shape_of(text, samples, options, is_header, skipped)


def shape_of(
    origin: Origin,
    samples: dict[str, list[Row]],
    options: FileOptions,
    is_header: Callable[[list[str]], bool],
    skipped: int = 0,
) -> Shape:
    """`samples` has the first rows, as each delimiter that may be the table's splits them."""
    found = None if options.header is False else _find_header(samples, is_header)
    delimiter, header = found or (_likeliest(samples), None)
    rows = [row for row in samples[delimiter] if row is header or not _is_comment(row)] or samples[delimiter]
    if not rows:
        raise origin.refusal("is empty.")
    if header is None and options.header:
        header = next(row for row in rows if len(row.cells) >= _usual_width(rows))
    if header is None:
        return Shape(delimiter, None, [], rows, _usual_width(rows), skipped)
    place = rows.index(header)
    return Shape(delimiter, header, rows[:place], rows[place + 1 :], len(header.cells), header.line)


def _sample(text: Text, skipped: int, delimiter: str, options: FileOptions) -> list[Row]:
    """The first rows that are not blank, as this delimiter splits them."""
    reader = split([below(text.head, skipped)], delimiter, options, strict=False)
    rows: list[Row] = []
    try:
        for cells in reader:
            if cells := trimmed(list(map(tidy, cells))):
                rows.append(Row(skipped + reader.line_num, cells))
            if len(rows) == SAMPLE:
                break
    except csv.Error:
        return rows or [Row(1, [text.head[:100]])]  # Reading the rows will name the fault.
    return rows


def _find_header(
    samples: dict[str, list[Row]], is_header: Callable[[list[str]], bool]
) -> tuple[str, Row] | None:
    """The first row that names the columns and is as wide as the data. A title may name them too."""
    found = []
    for rank, (delimiter, rows) in enumerate(samples.items()):
        for place, row in enumerate(rows):
            if is_header(row.cells) and not (delimiter == WHITESPACE and any(map(is_number, row.cells))):
                later = [other for other in rows[place + 1 :] if not _is_comment(other)]
                width = _usual_width(later) if later else len(row.cells)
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


def _usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#")
