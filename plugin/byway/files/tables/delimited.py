"""CSV, TSV and whitespace lists."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator
from itertools import chain, islice

import numpy as np

from byway.files.options import WHITESPACE, FileOptions
from byway.files.tables.numbers import PLAIN_INTEGER, Numbers
from byway.files.tables.rows import BATCH, RowTable
from byway.files.tables.shape import DELIMITERS, find_shape
from byway.files.tables.splitting import below, spaced, split
from byway.files.tables.table import Batch
from byway.files.tables.text import Text
from byway.graph.arrays import Longs

_LEADING_REMARKS = re.compile(r"(?:(?:# [^\n,;\t|]*)?\n)*+")


class TextTable(RowTable):
    def __init__(self, text: Text, options: FileOptions, is_header: Callable[[list[str]], bool]) -> None:
        shape = find_shape(text, options, is_header)
        # Spreadsheets that write 1.234 for 1234 delimit with semicolons or tabs.
        super().__init__(text, shape, options, Numbers(text, options, shape.delimiter not in ";\t"))
        self._blocks = text.whole_blocks()

    def batches(self, ids: Collection[int], others: Collection[int] = ()) -> Iterator[Batch]:
        self._blocks = chain([below(next(self._blocks), self._skipped)], self._blocks)
        yield from self._plain_batches(set(ids))
        yield from self._split_batches()

    def _plain_batches(self, ids: set[int]) -> Iterator[Batch]:
        """The first blocks as arrays, for as long as they hold nothing but plain numbers.

        This is the quick way through a file that a program wrote. `_split_batches` goes on where it stops.
        """
        delimiter = None if self.delimiter == WHITESPACE else self.delimiter
        number = self.numbers.plain_pattern()
        cells = [PLAIN_INTEGER if place in ids else number for place in range(self.width)]
        plain = re.compile(f"(?:{re.escape(self.delimiter).join(cells)}\n)++")
        for block in self._blocks:
            text = spaced(block, self._options) if delimiter is None else block
            start = _LEADING_REMARKS.match(text) if self._options.comments is not False else None
            rows = text[start.end() if start else 0 :]
            if self.delimiter not in DELIMITERS or self._options.nulls or not plain.fullmatch(rows):
                self._blocks = chain([block], self._blocks)
                return
            self._skipped += block.count("\n")
            table = np.loadtxt(io.StringIO(rows), delimiter=delimiter, ndmin=2)
            columns = {
                place: column.astype(np.int64) if place in ids else column
                for place, column in enumerate(table.T)
            }
            yield Batch(columns, np.arange(self._skipped - len(table), self._skipped) + 1)

    def _split_batches(self) -> Iterator[Batch]:
        """A short row is padded with blanks, and a long one is refused."""
        reader = split(self._blocks, self.delimiter, self._options, strict=True)
        while True:
            before = reader.line_num
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, BATCH))
            except csv.Error as error:
                raise self.origin.error(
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


def _heights(rows: list[list[str]]) -> Longs:
    return np.array(["".join(row).count("\n") + 1 for row in rows], np.int64)
