"""From the text of cells to numbers."""

import re
from collections.abc import Sequence

import numpy as np

from byway.errors import BywayError, Code
from byway.files.options import FileOptions, spelled
from byway.files.origin import Origin, quoted
from byway.files.tables.cells import NULLS, NULLS_AMONG_NUMBERS, Cells, Exact, as_text, chosen
from byway.files.tables.ids import tidy
from byway.graph.arrays import Bools, Floats, Longs
from byway.graph.weights import MAX_WEIGHT

PLAIN_INTEGER = "(?:0|[1-9][0-9]{0,14})"
"""Short enough to pass through a float unchanged."""

_INFINITE = re.compile(r"[+-]?(?:inf(?:inity)?|\u221e)", re.IGNORECASE)
_LARGEST = np.finfo(np.float64).max  # A number that overflows must not pass for infinity.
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
    `1.234` is taken as it stands only if `point_is_usual`. A source that is `typed` may hold `Exact` cells,
    and one that is `strict` has no numbers but those.
    """

    def __init__(
        self, origin: Origin, options: FileOptions, point_is_usual: bool = True, typed: bool = False
    ) -> None:
        self.strict = False
        self._origin = origin
        self._mark: str | None = options.decimal
        self._groups_known = options.decimal is not None
        self._point_is_usual = point_is_usual
        self._typed = typed
        self._nulls = NULLS | NULLS_AMONG_NUMBERS if options.nulls is None else frozenset(options.nulls)
        self._numbers_as_nulls = any(map(is_number, options.nulls or ()))

    def plain_pattern(self) -> str:
        """Matches numbers that need no checks."""
        point = self._mark == "." or (self._mark is None and self._point_is_usual)
        return PLAIN_INTEGER + r"(?:\.[0-9]+)?(?:e-[0-9]+)?" * point

    def amounts(
        self, cells: Cells, lines: Longs, role: str, signed: bool = False, infinite: bool = False
    ) -> Floats:
        """`read` for what must be from 0 to `MAX_WEIGHT`, unless it may be `signed` or `infinite`."""
        values = self.read(cells, lines, role)
        bad: Bools = (values > MAX_WEIGHT) & ~(np.isinf(values) & infinite)
        if (bad := bad if signed else bad | (values < 0)).any():
            row = int(bad.argmax())
            rule = f"but it must be from 0 to {MAX_WEIGHT:g}"
            raise self._origin.error(
                lines[row], f"The {role} is {quoted(as_text(cells[row]))}, {rule}.", Code.BAD_WEIGHT
            )
        return values + 0.0  # The sum turns -0.0 into 0.0.

    def read(self, cells: Cells, lines: Longs, role: str) -> Floats:
        """The cells as floats, with NaN for a blank or a word for nothing."""
        if isinstance(cells, np.ndarray):
            if self._mark is None and not self._typed and (cells % 1).any():
                self._mark = "."
            return cells.astype(np.float64)
        values, written = np.empty(len(cells)), np.ones(len(cells), bool)
        if self._typed:
            written = np.fromiter((type(cell) is not Exact for cell in cells), bool, len(cells))
            values[~written] = list(map(float, chosen(cells, ~written)))
            cells, lines = list(chosen(cells, written)), lines[written]
        if self.strict and (cell := next(filter(None, cells), None)):
            message = f"The {role} is {quoted(cell)}, which is not a number. Convert it, as with float()."
            raise self._origin.error(lines[cells.index(cell)], message, Code.BAD_WEIGHT)
        values[written] = self._parse(cells, lines, role)
        return values

    def _parse(self, cells: Sequence[str], lines: Longs, role: str) -> Floats:
        joined = "\n".join(cells)
        if (
            not _NOT_PLAIN.search(joined)
            and (self._mark == "." or "." not in joined)
            and not self._numbers_as_nulls
        ):
            try:
                return np.fromiter(map(float, cells), np.float64, len(cells)).clip(-_LARGEST, _LARGEST)
            except ValueError:
                pass
        distinct = {cell: _narrowed(cell) for cell in dict.fromkeys(cells)}
        self._learn(
            [
                value
                for value in distinct.values()
                if ("." in value or "," in value) and value not in self._nulls
            ]
        )
        values = {}
        for cell, value in distinct.items():
            try:
                values[cell] = self._number(value)
            except BywayError as error:
                message = f"The {role} {quoted(cell.strip())} {error}"
                raise self._origin.error(lines[cells.index(cell)], message, Code.BAD_WEIGHT) from None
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
        if not value or value in self._nulls:
            return np.nan
        if _INFINITE.fullmatch(value):
            return -np.inf if value[0] == "-" else np.inf
        mark = self._mark or "."
        if _EITHER_WAY.fullmatch(value) and not self._groups_known and value[-4] != self._mark:
            raise BywayError(
                f"is ambiguous: it is {value.replace(value[-4], '')} or {value.replace(',', '.')}. "
                f"Name the decimal mark with {spelled('decimal', '.')} or {spelled('decimal', ',')}."
            )
        if _NUMBER[mark].fullmatch(value):
            number = float(re.sub(f"[{_other(mark)} '\u2019]", "", value).replace(",", "."))
            return min(number, float(_LARGEST))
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
