"""Finding the source and the target in a table."""

from collections.abc import Callable

from byway.errors import BywayError
from byway.files.options import WHITESPACE, FileOptions, spelled
from byway.files.origin import quoted
from byway.files.tables.names import SOURCE, TARGET, end_columns, named_columns, names_ends
from byway.files.tables.numbers import is_number
from byway.files.tables.rows import RowTable
from byway.files.tables.shape import Row
from byway.files.tables.table import Table


def header_test(options: FileOptions) -> Callable[[list[str]], bool]:
    """Tells whether a row names the ends: as the options do, or by their usual names."""
    named = [name for name in (options.source, options.target) if name and not str(name).isdecimal()]

    def is_header(cells: list[str]) -> bool:
        return len(cells) > 1 if any(named_columns(cells, name) for name in named) else names_ends(cells)

    return is_header


def find_ends(table: Table, options: FileOptions) -> tuple[int, int]:
    if isinstance(table, RowTable):
        if table.width < 2:
            first = table.header or table.sample[0]
            raise table.origin.error(
                first.line,
                f"{quoted(first.cells[0])} is one cell, but a row needs a source and a target. "
                f"If the file has an unusual delimiter, pass {spelled('delimiter', 'CHARACTER')}.",
            )
        if table.header is None and options.header is None:
            _refuse_unknown_header(table)
    pair = end_columns(table.names) or (None, None)
    source, target = (
        found if given is None and found is not None else table.column(role, given, option=True)
        for role, given, found in zip((SOURCE, TARGET), (options.source, options.target), pair, strict=True)
    )
    by_place = source is None and target is None and options.header and table.width > 1
    if table.names and (source is None or target is None) and not by_place:
        raise _unknown_ends(table, table.header_line, list(table.names))
    return 0 if source is None else source, 1 if target is None else target


def count_line(table: Table, options: FileOptions) -> tuple[int, int, int] | None:
    """The first row's line and its two numbers, if they may count the nodes and the edges."""
    if not isinstance(table, RowTable) or table.header or options.header is not None:
        return None
    first, *rest = table.sample
    if (
        not rest
        or len(first.cells) != 2
        or not all(cell.isdecimal() and len(cell) < 16 for cell in first.cells)
    ):
        return None
    node_count, edge_count = map(int, first.cells)
    ids = {cell for row in rest for cell in row.cells[:2]}
    highest = max((int(cell) for cell in ids if cell.isdecimal() and len(cell) < 20), default=node_count)
    # Among a few edges, the first may fit by chance, unless the nodes fit exactly too.
    fits = (
        len(ids) == node_count
        or highest <= node_count <= highest + 1
        or (highest < node_count and len(rest) > 4)
    )
    return (first.line, node_count, edge_count) if fits and edge_count >= len(rest) else None


def refuse_square_matrix(table: Table, options: FileOptions) -> None:
    """The matrix of three nodes has the shape of three weighted edges."""
    if isinstance(table, RowTable) and table.header is None and options.header is None:
        rows = [row.cells for row in table.sample]
        square = len(rows) > 2 and all(len(row) == len(rows) for row in rows)
        if square and all(row[place] in ("0", "0.0") for place, row in enumerate(rows)):
            raise table.origin.refusal(
                "looks like an adjacency matrix, which Byway does not read: list a source and a target in "
                f"each row. If it is such a list, pass {spelled('header', False)}."
            )


def _refuse_unknown_header(table: RowTable) -> None:
    """With no header that we know, the first row must show itself to be an edge."""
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
        raise _unknown_ends(table, first.line, first.cells)


def _unknown_ends(table: Table, line: int | None, cells: list[str]) -> BywayError:
    header = f"To take the first two columns, pass {spelled('header', True)}"
    if line is not None:
        header += f" if this line is a header, or {spelled('header', False)} if it is an edge"
    return table.origin.error(
        line,
        f"It is unclear which of {', '.join(map(quoted, cells[:12]))} are the source and the target. "
        f"Call them 'source' and 'target', or choose them with {spelled('source', 'COLUMN')} and "
        f"{spelled('target', 'COLUMN')}. {header}.",
    )


def _is_numbering(first: Row, rest: list[Row]) -> bool:
    """Whether the row is the header 0, 1, 2 that pandas writes, above ids that are not numbers."""
    numbering = first.cells == list(map(str, range(len(first.cells))))
    return numbering and bool(rest) and not any(is_number(row.cells[0]) for row in rest)
