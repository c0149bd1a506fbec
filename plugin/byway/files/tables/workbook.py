"""Excel's .xlsx workbooks, through python-calamine."""

import os
import re
import zlib
from collections.abc import Callable, Collection, Iterator
from datetime import time
from typing import IO, Any

import numpy as np

from byway.errors import suggestion
from byway.files.options import FileOptions, spelled
from byway.files.origin import Origin, quoted
from byway.files.tables.cells import as_text
from byway.files.tables.ids import tidy
from byway.files.tables.names import named_columns
from byway.files.tables.numbers import Numbers
from byway.files.tables.rows import BATCH, RowTable
from byway.files.tables.shape import Row, shape_of
from byway.files.tables.splitting import trimmed
from byway.files.tables.table import SAMPLE, Batch
from byway.files.tables.text import check_expansion, check_size

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^>]*(?<!/)>""")
_SHARED_CELL = re.compile(rb"""\bt=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d{1,10})<""")
_ERROR_CELL = re.compile(rb"""\br=["'](\w+)["'][^>]*\bt=["']e["']""")
_SHARED_STRING = re.compile(rb"<(?:\w+:)?si[\s>/]")
_CELL_BYTES = 8  # What a cell of a sheet's rectangle counts for, though it be empty.
_ADVICE = "Save the sheet as CSV or as .xlsx, or unpack the archive."


def is_workbook(path: str | os.PathLike[str]) -> bool:
    try:
        if not os.path.isfile(path):  # A look into a pipe would use it up.
            return False
        with open(path, "rb") as file:
            return file.read(4) == b"PK\x03\x04"
    except OSError:
        return False


class Workbook(Origin):
    """A workbook that has been measured, and is within the limits."""

    def __init__(self, path: str | os.PathLike[str], limit: int) -> None:
        from zipfile import BadZipFile

        super().__init__(os.fsdecode(path))
        self._path = path
        self._error_cell: str | None = None
        try:
            with open(path, "rb") as file:
                self._measure(file, limit)
        except (BadZipFile, OSError, EOFError, zlib.error, RuntimeError, ValueError) as error:
            raise self.refusal(f"is a damaged workbook or zip archive ({error}). {_ADVICE}") from None

    def _measure(self, file: IO[bytes], limit: int) -> None:
        """calamine holds a sheet's whole rectangle, and a copy of a shared string for each of its cells."""
        from zipfile import ZipFile

        size = os.fstat(file.fileno()).st_size
        check_size(self, size, limit)
        with ZipFile(file) as archive:
            # `zipfile` reads no more of a member than it declares, and then checks its checksum.
            check_expansion(self, size, sum(member.file_size for member in archive.infolist()), limit)
            if "xl/workbook.xml" not in archive.namelist():
                raise self.refusal(f"is a zip archive, or a workbook of another kind than .xlsx. {_ADVICE}")
            lengths, uses = np.zeros(1, np.int64), [np.empty(0, np.int64)]
            for member in archive.infolist():
                content = archive.read(member)
                if member.filename.lower().endswith("sharedstrings.xml"):
                    lengths = np.array([*map(len, _SHARED_STRING.split(content)[1:]), 0])
                elif cells := _CELL.findall(content):
                    columns, rows = zip(*cells, strict=True)
                    last = max({name.upper() for name in set(columns)}, key=lambda name: (len(name), name))
                    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
                    check_expansion(self, size, _CELL_BYTES * width * max(map(int, set(rows))), limit)
                    if found := _ERROR_CELL.search(content):
                        self._error_cell = found[1].decode()
                    uses.append(np.fromiter(map(int, _SHARED_CELL.findall(content)), np.int64))
            check_expansion(self, size, int(lengths.take(np.concatenate(uses), mode="clip").sum()), limit)

    def table(
        self,
        options: FileOptions,
        is_header: Callable[[list[str]], bool],
        is_sheet: Callable[[list[str]], bool],
    ) -> "SheetTable":
        """The sheet that the options name, or the only one, or the one with a row that passes `is_sheet`."""
        import python_calamine as calamine

        try:
            with open(self._path, "rb") as file, calamine.CalamineWorkbook.from_filelike(file) as book:
                kinds = [
                    sheet for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet
                ]
                names = [sheet.name for sheet in kinds if sheet.visible == calamine.SheetVisibleEnum.Visible]
                if options.sheet is not None:
                    names = [self._named([sheet.name for sheet in kinds], options.sheet)]
                sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.start]
                if len(sheets) > 1:
                    sheets = [
                        s for s in sheets if any(is_sheet(row.cells) for row in _sample(_rows(s, SAMPLE)))
                    ] or sheets
                if len(sheets) > 1:
                    listed = " or ".join(quoted(sheet.name) for sheet in sheets)
                    raise self.error(
                        None,
                        f"The sheet is ambiguous: it may be {listed}. Choose with "
                        f"{spelled('sheet', 'NAME')}.",
                    )
                if not sheets:
                    raise self.refusal("is empty.")
                if self._error_cell:  # calamine gives no sign of it, and a blank direction leads both ways.
                    self.warn(
                        "Cells with an error such as #N/A are read as blank. A sheet has one at "
                        f"{self._error_cell}."
                    )
                origin = Origin(f"{self.name}, sheet {quoted(sheets[0].name)}", "row {}".format)
                return SheetTable(origin, _rows(sheets[0]), options, is_header)
        except (calamine.CalamineError, OSError) as error:
            raise self.refusal(f"is a damaged workbook ({error}). {_ADVICE}") from None

    def _named(self, names: list[str], given: str | int) -> str:
        if places := named_columns(names, given):
            return names[places[0]]
        if str(given).isdecimal() and 1 <= int(given) <= len(names):
            return names[int(given) - 1]
        raise self.refusal(f"has no sheet {given!r}. {suggestion(str(given), names)}")


class SheetTable(RowTable):
    """`rows` are all of a sheet's, from its first."""

    def __init__(
        self,
        origin: Origin,
        rows: list[list[str]],
        options: FileOptions,
        is_header: Callable[[list[str]], bool],
    ) -> None:
        shape = shape_of(origin, {"\t": _sample(rows)}, options, is_header)
        super().__init__(origin, shape, options, Numbers(origin, options, point_is_usual=False, typed=True))
        self._rows = rows

    def batches(self, ids: Collection[int], others: Collection[int] = ()) -> Iterator[Batch]:
        for start in range(self._skipped, len(self._rows), BATCH):
            rows = self._rows[start : start + BATCH]
            if self.header:  # No delimiter can have shifted a cell, so one beyond the header is a note.
                rows = [row[: self.width] for row in rows]
            if batch := self._batch(rows, start + 1 + np.arange(len(rows))):
                yield batch


def _rows(sheet: Any, count: int | None = None) -> list[list[str]]:
    """A cell that is merged downward counts in each of its rows."""
    top, left = sheet.start
    rows = [list(map(_text, row)) for row in sheet.to_python(nrows=count)]
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if top <= first < top + len(rows) and 0 <= column - left < len(rows[0]):
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    return [[]] * top + rows


def _text(value: Any) -> str:
    if isinstance(value, time):  # A span of less than a day.
        return as_text(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    return as_text(value)


def _sample(rows: list[list[str]]) -> list[Row]:
    filled = (
        Row(line, trimmed(list(map(tidy, row)))) for line, row in enumerate(rows, 1) if "".join(row).strip()
    )
    return [row for _, row in zip(range(SAMPLE), filled, strict=False) if row.cells]
