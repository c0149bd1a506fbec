"""From the text of cells to ids."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from byway.files.origin import Origin, quoted
from byway.files.tables.cells import Cells, Dated, Exact, texts
from byway.graph.arrays import Longs
from byway.graph.keys import are_integers

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
_KEPT_AS_TEXT = re.compile(r'="(.*)"')  # How exporters stop Excel from turning 007 into 7.
_ROUNDED_ID = re.compile(r"^\d[.,]\d+E\+\d\d$", re.MULTILINE)
_NOT_AN_INTEGER = re.compile(r"^(?!(?:0|-?[1-9][0-9]{0,18})$)", re.MULTILINE)
_CONTROL = re.compile("[\x01-\x08\x0b-\x1f\x7f]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_SPREADSHEET_ERROR = re.compile(r"^#(?:N/A|NV|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|##+)$", re.MULTILINE)


def tidy(cell: str) -> str:
    """An id without what its typist cannot see: outer spaces, zero-width marks, decomposed accents."""
    cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE).replace("\xa0", " ").strip()
    return wrapped[1] if (wrapped := _KEPT_AS_TEXT.fullmatch(cell)) else cell


def as_integers(ids: Cells) -> Longs | None:
    """The ids as integers, if every one is a 64-bit integer in its plain spelling."""
    if isinstance(ids, np.ndarray):
        return ids.astype(np.int64, copy=False) if are_integers(ids).all() else None
    try:
        return (
            None if _NOT_AN_INTEGER.search("\n".join(ids)) else np.fromiter(map(int, ids), np.int64, len(ids))
        )
    except (OverflowError, ValueError):
        return None


def read_ids(origin: Origin, column: Cells, lines: Longs, role: str, required: bool = True) -> list[str]:
    """A column of ids, as they were typed."""
    cells = texts(column)
    _refuse_changed(origin, column, cells, lines, role)
    joined = "\n".join(cells)
    if joined.count("\n") >= len(cells) > 0:
        row = _first(cells, lambda cell: "\n" in cell.strip())
        if row is not None:
            raise origin.error(
                lines[row], f"The {role} {quoted(cells[row])} spans lines. Is a quote unclosed?"
            )
    ids = list(map(str.strip if joined.isascii() and '="' not in joined else tidy, cells))
    if required and "" in ids:
        raise origin.error(lines[ids.index("")], f"The {role} is empty. Fill it in, or delete the row.")
    if not joined.isascii() and (row := _first(ids, _SURROGATE.search)) is not None:
        raise origin.undecodable(lines[row], ids[row])
    if _CONTROL.search(joined) and (row := _first(ids, _CONTROL.search)) is not None:
        raise origin.error(lines[row], f"The {role} {quoted(ids[row])} holds a control character.")
    if "E+" in joined and (row := _first(ids, _ROUNDED_ID.match)) is not None:
        raise origin.error(
            lines[row],
            f"The {role} {quoted(ids[row])} is a long id that a spreadsheet has rounded, which can merge "
            "nodes. Format the column as text and export it again.",
        )
    if "#" in joined and (row := _first(ids, _SPREADSHEET_ERROR.match)) is not None:
        raise origin.error(lines[row], f"The {role} is the spreadsheet error {ids[row]}.")
    return ids


def _refuse_changed(origin: Origin, column: Cells, cells: Sequence[str], lines: Longs, role: str) -> None:
    """A source with types may have turned an id into a float that is rounded, or into a date."""
    if set(map(type, cells)) <= {str}:
        return
    beyond = 2**24 if getattr(column, "dtype", None) == np.float32 else 2**53 if origin.in_memory else 10**15
    for row, cell in enumerate(cells):
        if type(cell) is Dated and not origin.in_memory:
            fault = "is a date, which is what a spreadsheet makes of an id such as 1-2"
        elif type(cell) is not Exact or (len(cell) < 8 and cell.isdecimal()):
            continue
        elif abs(float(cell)) >= beyond and not (beyond == 2**53 and cell.lstrip("-").isdecimal()):
            fault = "is a float so large that it may have been rounded, which can merge ids"
        elif origin.in_memory and not float(cell).is_integer():
            fault = "is a float with a fraction"
        else:
            continue
        raise origin.error(lines[row], f"The {role} {cell} {fault}. Keep the column as text.")


def _first(cells: Sequence[str], test: Callable[[str], object]) -> int | None:
    found = next(filter(test, cells), None)
    return None if found is None else cells.index(found)
