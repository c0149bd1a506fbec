"""From a path or a frame to a table."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from byway.files.options import FileOptions
from byway.files.tables.delimited import TextTable
from byway.files.tables.frames import frame_table
from byway.files.tables.rows import RowTable
from byway.files.tables.table import Table
from byway.files.tables.text import MAX_BYTES, Text, open_text
from byway.files.tables.workbook import Workbook, is_workbook

HeaderTest = Callable[[list[str]], bool]


@contextmanager
def opened(
    source: Any, options: FileOptions, frames: bool = False, limit: int | None = MAX_BYTES
) -> Iterator[Text | Workbook | Table]:
    """Opens a path, or with `frames` also a frame. `limit` bounds text unless `max_bytes` does."""
    is_path = isinstance(source, str | os.PathLike)
    if frames and not is_path:
        yield frame_table(source, options)
    elif is_path and is_workbook(source):
        yield Workbook(source, options.max_bytes or MAX_BYTES)
    else:
        with open_text(source, options.encoding, options.max_bytes or limit) as text:
            if options.sheet is not None or options.format == "xlsx":
                raise text.refusal("is not a workbook, so it has no sheet.")
            yield text


@contextmanager
def row_table(
    path: str | os.PathLike[str], options: FileOptions, is_header: HeaderTest
) -> Iterator[RowTable]:
    with opened(path, options) as source:
        table = as_table(source, options, is_header)
        assert isinstance(table, RowTable)
        yield table


def as_table(
    source: Text | Workbook | Table,
    options: FileOptions,
    is_header: HeaderTest,
    is_sheet: HeaderTest | None = None,
) -> Table:
    """Of several sheets, the one with a row that passes `is_sheet`, or else `is_header`."""
    if isinstance(source, Workbook):
        return source.table(options, is_header, is_sheet or is_header)
    return TextTable(source, options, is_header) if isinstance(source, Text) else source
