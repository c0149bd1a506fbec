"""A column's cells, which every source gives in one of two forms: as text, or as an array of numbers."""

import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain, compress
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from byway.graph.arrays import Array, Bools, Ints
from byway.graph.containers import is_nothing
from byway.graph.weights import in_seconds

Cells: TypeAlias = Sequence[str] | Array

_EXPORTED = "NULL null \\N NaN nan None N/A n/a <NA> <null> <Null> (null) [NULL] undefined"
NULLS = frozenset([*_EXPORTED.split(), "-", "--", "\u2013", "\u2014", "?"])
"""Words that stand for nothing wherever they are."""

NULLS_AMONG_NUMBERS = frozenset(
    form
    for word in ["na", "n.a.", "nan", "nat", "null", "none", "nil", "missing", "unknown", "tbd", "#n/a", "."]
    for form in (word, word.upper(), word.title())
)
"""Words that may also be names: NA is Namibia, and NAN an airport."""

YES = frozenset(["1", "true", "yes", "y", "t", "on", "ja", "wahr", "oui", "vrai", "si", "sí"])
NO = frozenset(["0", "false", "no", "n", "f", "off", "nein", "falsch", "non", "faux"])


class Exact(str):
    """A number that its source holds as one, in Python's spelling. No decimal mark applies to it."""


class Dated(str):
    """A date that its source holds as one."""


def as_text(value: Any) -> str:
    """A Python value as a cell. A span of time is its seconds, and a shape its WKT."""
    if isinstance(value, str):
        return value
    if type(value) is not float:
        value = in_seconds(value)
    if is_nothing(value):
        return ""
    if isinstance(value, bool | np.timedelta64):
        return str(value)
    if isinstance(value, int | np.integer) or (isinstance(value, Decimal) and str(value).isdecimal()):
        return Exact(value)
    if isinstance(value, Real | Decimal):
        number = float(value)
        return Exact(int(number) if number.is_integer() and abs(number) < 2**53 else number)
    return Dated(value) if isinstance(value, date) else str(getattr(value, "wkt", value))


def cells_of(values: Sequence[Any] | Array) -> Cells:
    if isinstance(values, np.ndarray) and (values := in_seconds(values)).dtype.kind in "iuf":
        return values
    kinds = set(map(type, values))
    if kinds <= {str}:
        return list(values)
    if kinds <= {int, float, type(None)} and max(map(abs, filter(None, values)), default=0) < 2**53:
        return np.array(values, np.int64 if kinds == {int} else np.float64)
    return list(map(as_text, values))


def texts(cells: Cells) -> Sequence[str]:
    return list(map(as_text, cells.tolist())) if isinstance(cells, np.ndarray) else cells


def joined(parts: Sequence[Cells]) -> Cells:
    """The batches of one column as a whole."""
    arrays = [part for part in parts if isinstance(part, np.ndarray)]
    if arrays and len(arrays) == len(parts):
        return np.concatenate(arrays)
    return list(chain.from_iterable(map(texts, parts)))


def chosen(cells: Cells, mask: Bools) -> Cells:
    return cells[mask] if isinstance(cells, np.ndarray) else list(compress(cells, mask.tolist()))


def distinct(cells: Cells) -> tuple[Sequence[str], Ints]:
    """The different cells, and which of them each row has."""
    if isinstance(cells, np.ndarray):
        values, which = np.unique(cells, return_inverse=True)
        return texts(values), which.astype(np.int32)
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), np.int32, len(cells))


def has_text(cells: Iterable[str]) -> bool:
    """Whether a cell is filled with something that its source does not hold as a number."""
    return not set(map(type, filter(None, cells))) <= {Exact}


def word(cell: str) -> str:
    """A cell as it is compared with a known word: in lower case, 1.0 as 1, and a word for nothing blank."""
    cell = unicodedata.normalize("NFKC", cell).strip()
    if cell in NULLS or cell == "NA":
        return ""
    whole, point, fraction = cell.replace("\u2212", "-").replace(",", ".").partition(".")
    if whole.lstrip("+-").isdecimal() and (not point or fraction.isdecimal()):
        return (whole.removeprefix("+") + point + fraction.rstrip("0")).removesuffix(".")
    return " ".join(cell.casefold().replace("_", " ").replace("-", " ").split())
