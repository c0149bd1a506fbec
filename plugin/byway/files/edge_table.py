"""Edges from CSV, TSV and whitespace edge lists."""

from collections.abc import Iterator

from byway.errors import BywayError
from byway.files.collected import Collected
from byway.files.ids import read_ids
from byway.files.names import ROW_NUMBER, SOURCE, TARGET, WEIGHT, named_columns, names_ends
from byway.files.numbers import is_number
from byway.files.options import WHITESPACE, FileOptions, spelled
from byway.files.shape import Row
from byway.files.table import Table
from byway.files.text import Text, quoted
from byway.graph.arrays import Floats, Ints

_PLAIN_ID = "(?:0|[1-9][0-9]{0,14})"  # Short enough to pass through a float unchanged.
_NAME_THE_ENDS = f"{spelled('source', 'COLUMN')} and {spelled('target', 'COLUMN')}"
_NAME_THE_WEIGHT = f"Pass {spelled('weight', 'COLUMN')}, or {spelled('unweighted', True)}."


class EdgeTable:
    """A table in which the columns of the source, the target and the weight have been found."""

    def __init__(self, text: Text, options: FileOptions) -> None:
        self._text = text
        self._options = options
        self._table = table = Table(text, options, self._is_header)
        if table.width < 2:
            first = table.header or table.sample[0]
            raise text.error(
                first.line,
                f"{quoted(first.cells[0])} is one cell, but a row needs a source and a target. "
                f"If the file has an unusual delimiter, pass {spelled('delimiter', 'CHARACTER')}.",
            )
        if table.header is None and options.header is None:
            self._refuse_unknown_header()
        source = table.column(SOURCE, options.source, option=True)
        target = table.column(TARGET, options.target, option=True)
        if table.header and (source is None) != (target is None):
            raise self._unknown_ends(table.header)
        self._source, self._target = 0 if source is None else source, 1 if target is None else target
        self._weight = None if options.unweighted else self._weight_column()
        if self._source == self._target or self._weight in (self._source, self._target):
            raise BywayError(f"{text.name}: The source, the target and the weight need a column each.")
        table.refuse_rows_above(self._source, self._target, self._weight)

    def edges(self, collected: Collected) -> Iterator[tuple[Ints, Ints, Floats | None]]:
        """Batches of sources, targets and weights. The ends are codes, from `collected`."""
        table, weight = self._table, self._weight
        numbers = table.numbers()
        patterns = [numbers.plain_pattern()] * table.width
        patterns[self._source] = patterns[self._target] = _PLAIN_ID
        for rows in table.plain_blocks(patterns):
            sources, targets = collected.add_integers(rows.T[[self._source, self._target]])
            if weight is not None and (rows[:, weight] % 1).any():
                numbers.saw_point()
            yield sources, targets, None if weight is None else rows[:, weight].copy()
        for columns, lines in table.batches():
            yield (
                collected.add_nodes(read_ids(self._text, columns[self._source], lines, "source")),
                collected.add_nodes(read_ids(self._text, columns[self._target], lines, "target")),
                None if weight is None else numbers.weights(columns[weight], lines),
            )

    def _is_header(self, cells: list[str]) -> bool:
        options = self._options
        named = [name for name in (options.source, options.target) if name and not str(name).isdecimal()]
        if any(named_columns(cells, name) for name in named):
            return len(cells) > 1
        return names_ends(cells)

    def _refuse_unknown_header(self) -> None:
        """With no header that we know, the first row must show itself to be an edge."""
        table = self._table
        first, *rest = table.sample
        if len(first.cells) < table.width and rest and not all(map(is_number, first.cells)):
            first, *rest = [row for row in table.sample if len(row.cells) >= table.width]  # Below a title.
        if any(map(is_number, first.cells)) and not _is_numbering(first, rest):
            return
        heads_numbers = any(
            all(is_number(cell) for row in rest for cell in row.cells[place : place + 1] if cell)
            for place in range(min(table.width, max((len(row.cells) for row in rest), default=0)))
        )
        recurs = any(cell in row.cells[:2] for cell in first.cells[:2] for row in rest)
        if heads_numbers or not (recurs or table.delimiter == WHITESPACE):
            raise self._unknown_ends(first)

    def _unknown_ends(self, row: Row) -> BywayError:
        return self._text.error(
            row.line,
            f"It is unclear which of {', '.join(map(quoted, row.cells[:12]))} are the source and the target. "
            f"Call them 'source' and 'target', or choose them with {_NAME_THE_ENDS}. To take the first two "
            f"columns, pass {spelled('header', True)} if this line is a header, or "
            f"{spelled('header', False)} if it is an edge.",
        )

    def _weight_column(self) -> int | None:
        table, ends = self._table, (self._source, self._target)
        if (found := table.column(WEIGHT, self._options.weight, option=True)) is not None:
            return found
        others = [place for place in range(table.width) if place not in ends]
        if table.header is None:
            if len(others) > 1:
                first = table.sample[0]
                raise self._text.error(
                    first.line,
                    f"With {table.width} columns and no header, the weight is ambiguous: "
                    f"{quoted(table.delimiter.join(first.cells))}. {_NAME_THE_WEIGHT}",
                )
            return others[0] if others else None
        for place in others:
            name = table.header.cells[place]
            cells = [cell for row in table.sample for cell in row.cells[place : place + 1] if cell]
            numeric = sum(any(map(str.isdigit, cell[:2])) and not cell[0].isalpha() for cell in cells)
            if name and not ROW_NUMBER.candidates([name]) and 2 * numeric > len(cells):
                raise self._text.error(
                    table.header.line,
                    f"It is unclear whether the numbers in {quoted(name)} are weights. {_NAME_THE_WEIGHT}",
                )
        return None


def _is_numbering(first: Row, rest: list[Row]) -> bool:
    """Whether the row is the header 0, 1, 2 that pandas writes, above ids that are not numbers."""
    numbering = first.cells == list(map(str, range(len(first.cells))))
    return numbering and bool(rest) and not any(is_number(row.cells[0]) for row in rest)
