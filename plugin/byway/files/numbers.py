"""From the text of cells to numbers."""

import re
from collections.abc import Sequence

import numpy as np

from byway.errors import BywayError
from byway.files.ids import tidy
from byway.files.options import FileOptions, spelled
from byway.files.text import Text, quoted
from byway.graph.arrays import Floats, Longs
from byway.graph.weights import MAX_WEIGHT

_TYPESET = {0x2009: 0x20, 0x202F: 0x20, 0x2212: 0x2D} | {0xFEE0 + code: code for code in range(0x2B, 0x3A)}
_NOT_PLAIN = re.compile(r"[^0-9eE+\-.\n]")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_narrowed(cell)) for pattern in _NUMBER.values())


class Numbers:
    """Reads one file's numbers, batch by batch, under one decimal mark.

    The mark is the given one, or that of the first value that can be read in only one way. Failing both,
    `1.234` is taken as it stands only if `point_is_usual`.
    """

    def __init__(self, text: Text, options: FileOptions, point_is_usual: bool = True) -> None:
        self._text = text
        self._mark: str | None = options.decimal
        self._groups_known = options.decimal is not None
        self._point_is_usual = point_is_usual
        self._default_weight = options.default_weight

    def plain_pattern(self) -> str:
        """Matches weights that need no checks. Call `saw_point` if one has a fraction."""
        point = self._mark == "." or (self._mark is None and self._point_is_usual)
        return r"[0-9]{1,30}(?:\.[0-9]+)?(?:e-[0-9]+)?" if point else "[0-9]{1,30}"

    def saw_point(self) -> None:
        self._mark = "."

    def weights(self, cells: Sequence[str], lines: Longs, required: bool = True) -> Floats:
        """Checked weights. A blank is the default weight, or NaN unless it is `required`."""
        weights = self.read(cells, lines, "weight")
        if (bad := (weights < 0) | (weights > MAX_WEIGHT)).any():
            row = int(bad.argmax())
            raise self._text.error(
                lines[row], f"The weight is {quoted(cells[row])}, but it must be from 0 to {MAX_WEIGHT:g}."
            )
        if required and (blank := np.isnan(weights)).any():
            if self._default_weight is None:
                raise self._text.error(
                    lines[blank.argmax()],
                    f"The weight is missing. Fill it in, or pass {spelled('default_weight', 'N')}.",
                )
            weights[blank] = self._default_weight
        return weights + 0.0  # The sum turns -0.0 into 0.0.

    def read(self, cells: Sequence[str], lines: Longs, role: str) -> Floats:
        """The cells as floats, with NaN for a blank."""
        joined = "\n".join(cells)
        if not _NOT_PLAIN.search(joined) and (self._mark == "." or "." not in joined):
            try:
                return np.fromiter(map(float, cells), np.float64, len(cells))
            except ValueError:
                pass
        distinct = {cell: _narrowed(cell) for cell in dict.fromkeys(cells)}
        self._learn([value for value in distinct.values() if "." in value or "," in value])
        values = {}
        for cell, value in distinct.items():
            try:
                values[cell] = self._number(value)
            except BywayError as error:
                message = f"The {role} {quoted(cell.strip())} {error}"
                raise self._text.error(lines[cells.index(cell)], message) from None
        return np.fromiter(map(values.__getitem__, cells), np.float64, len(cells))

    def _learn(self, marked: list[str]) -> None:
        for value in marked:
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(value)]
            if len(marks) == 1:
                self._mark = self._mark or marks[0]
                self._groups_known |= marks[0] == self._mark and _other(marks[0]) in value
        if self._mark is None and self._point_is_usual and marked and "," not in "".join(marked):
            self._mark = "."

    def _number(self, value: str) -> float:
        if not value:
            return np.nan
        mark = self._mark or "."
        if _EITHER_WAY.fullmatch(value) and not self._groups_known and value[-4] != self._mark:
            raise BywayError(
                f"is ambiguous: it is {value.replace(value[-4], '')} or {value.replace(',', '.')}. "
                f"Name the decimal mark with {spelled('decimal', '.')} or {spelled('decimal', ',')}."
            )
        if _NUMBER[mark].fullmatch(value):
            return float(re.sub(f"[{_other(mark)} '\u2019]", "", value).replace(",", "."))
        if is_number(value):
            raise BywayError(f"does not fit the decimal mark {mark!r} that the file is read with.")
        raise BywayError("is not a number. A cell must hold the number alone, with no unit.")


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _narrowed(cell: str) -> str:
    """A cell with typesetting's spaces, minus sign and full-width digits made plain."""
    if cell.isascii() and '="' not in cell:
        return cell.strip()
    return tidy(cell).translate(_TYPESET)
