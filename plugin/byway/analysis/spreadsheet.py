"""CSV that a spreadsheet opens with its text as text."""

import csv
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

import numpy as np

from byway.analysis.destination import replacing
from byway.errors import BywayError
from byway.numerals import distance_text, weight_text

Destination = str | os.PathLike[str] | TextIO

_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


class Sheet:
    """CSV for a spreadsheet. With the decimal mark "," the delimiter is a semicolon."""

    def __init__(self, decimal: str = ".", digits: int = 15) -> None:
        """Spreadsheets keep 15 `digits`. Sums of very many terms are sound in fewer."""
        if decimal not in (".", ","):
            raise BywayError(f"decimal must be '.' or ',', not {decimal!r}.")
        self._decimal = decimal
        self._digits = digits
        self._ascii = True

    def text(self, value: object) -> str:
        """A name, behind an apostrophe if a spreadsheet would run it as a formula."""
        if not isinstance(value, str):
            return "" if value is None else self.text(str(value)) if isinstance(value, tuple) else str(value)
        self._ascii &= value.isascii()
        risky = value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))
        return f"'{value}" if risky else value

    def number(self, value: float) -> str:
        """A sum, or a blank for infinity."""
        return distance_text(value, self._digits).replace(".", self._decimal) if math.isfinite(value) else ""

    def weight(self, value: float) -> str:
        """With every digit, since a weight names a link."""
        return weight_text(value).replace(".", self._decimal)

    def write_columns(self, destination: Destination, table: Mapping[str, Any]) -> None:
        """Arrays of floats are numbers, and those of booleans true or false. The rest are names."""
        columns = []
        for name, values in table.items():
            kind = values.dtype.kind if isinstance(values, np.ndarray) else ""
            number = self.weight if name == "weight" else self.number
            spell: Any = {"f": number, "b": lambda flag: str(flag).lower()}.get(kind, self.text)
            columns.append(list(map(spell, values.tolist() if kind else values)))
        self.write(destination, [list(table), *zip(*columns, strict=True)])

    def write(self, destination: Destination, rows: Iterable[Sequence[str]]) -> None:
        """Call `text` on every name first: Excel reads UTF-8 only after a byte-order mark."""
        if isinstance(destination, str | os.PathLike) or not hasattr(destination, "write"):
            with replacing(destination, "utf-8" if self._ascii else "utf-8-sig") as stream:
                self.write(stream, rows)
        else:
            csv.writer(destination, delimiter=";" if self._decimal == "," else ",").writerows(rows)
