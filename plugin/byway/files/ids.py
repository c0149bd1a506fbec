"""From the text of cells to ids."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from byway.files.text import Text, quoted
from byway.graph.arrays import Longs

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
_KEPT_AS_TEXT = re.compile(r'="(.*)"')  # How exporters stop Excel from turning 007 into 7.
_ROUNDED_ID = re.compile(r"^\d[.,]\d+E\+\d\d$", re.MULTILINE)
_CONTROL = re.compile("[\x01-\x08\x0b-\x1f\x7f]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_SPREADSHEET_ERROR = re.compile(r"^#(?:N/A|NV|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|##+)$", re.MULTILINE)


def tidy(cell: str) -> str:
    """An id without what its typist cannot see: outer spaces, zero-width marks, decomposed accents."""
    cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE).replace("\xa0", " ").strip()
    return wrapped[1] if (wrapped := _KEPT_AS_TEXT.fullmatch(cell)) else cell


def read_ids(text: Text, cells: Sequence[str], lines: Longs, role: str, required: bool = True) -> list[str]:
    """A column of ids, as they were typed."""
    joined = "\n".join(cells)
    if joined.count("\n") >= len(cells) > 0:
        row = _first(cells, lambda cell: "\n" in cell.strip())
        if row is not None:
            raise text.error(lines[row], f"The {role} {quoted(cells[row])} spans lines. Is a quote unclosed?")
    ids = list(map(str.strip if joined.isascii() and '="' not in joined else tidy, cells))
    if required and "" in ids:
        raise text.error(lines[ids.index("")], f"The {role} is empty. Fill it in, or delete the row.")
    if not joined.isascii() and (row := _first(ids, _SURROGATE.search)) is not None:
        raise text.undecodable(lines[row], ids[row])
    if _CONTROL.search(joined) and (row := _first(ids, _CONTROL.search)) is not None:
        raise text.error(lines[row], f"The {role} {quoted(ids[row])} holds a control character.")
    if "E+" in joined and (row := _first(ids, _ROUNDED_ID.match)) is not None:
        raise text.error(
            lines[row],
            f"The {role} {quoted(ids[row])} is a long id that a spreadsheet has rounded, which can merge "
            "nodes. Format the column as text and export it again.",
        )
    if "#" in joined and (row := _first(ids, _SPREADSHEET_ERROR.match)) is not None:
        raise text.error(lines[row], f"The {role} is the spreadsheet error {ids[row]}.")
    return ids


def _first(cells: Sequence[str], test: Callable[[str], object]) -> int | None:
    found = next(filter(test, cells), None)
    return None if found is None else cells.index(found)
