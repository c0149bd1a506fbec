"""The columns that links carry into an index: their ids and their attributes."""

import re
from copy import copy
from itertools import filterfalse

import numpy as np

from byway.errors import BywayError
from byway.files.options import spelled
from byway.files.origin import printable, quoted
from byway.files.tables.cells import NULLS, NULLS_AMONG_NUMBERS, Cells, distinct, has_text, texts
from byway.files.tables.ids import as_integers, read_ids, tidy
from byway.files.tables.names import CAPACITY
from byway.files.tables.numbers import is_number
from byway.files.tables.table import Table
from byway.graph.arrays import Array, Longs
from byway.graph.columns import attribute_array

_CODE = re.compile(r"[+-]?0\d|\+|\d{16}")  # Digits that would not come back from a number as they were.
_SPATIAL_REFERENCE = re.compile(r"^SRID=\d+;", re.IGNORECASE)


def link_ids(table: Table, cells: Cells, lines: Longs) -> Array:
    """Integers if every id is one, and otherwise strings. A link without an id has None."""
    if isinstance(cells, np.ndarray) and (integers := as_integers(cells)) is not None:
        return integers
    names = read_ids(table.origin, cells, lines, "link id", required=False)
    ids, nulls = np.array(names, object), NULLS | {""}
    first = next(filterfalse((nulls | NULLS_AMONG_NUMBERS).__contains__, names), "")
    if is_number(first) and not (table.origin.in_memory and has_text(texts(cells))):
        present = ~np.fromiter(map((nulls | NULLS_AMONG_NUMBERS).__contains__, names), bool, len(names))
        plain = ids[present].tolist()
        if first.endswith(".0"):  # To have a blank among them, pandas writes integers as floats.
            plain = [name.removesuffix(".0") for name in plain]
        if (integers := as_integers(plain)) is not None:
            if present.all():
                return integers
            ids[present], ids[~present] = integers.tolist(), None
            return ids
    ids[np.fromiter(map(nulls.__contains__, names), bool, len(names))] = None
    return ids


def found_link_ids(table: Table, place: int, cells: Cells, lines: Longs, pairs: Longs) -> Array | None:
    """`link_ids` for a column that nobody asked for, which must not spoil the file. `pairs` are the ends."""
    label = quoted(table.label(place))
    choose = f"Pass {spelled('link_id', 'COLUMN')} or {spelled('link_id', False)}."
    try:
        ids = link_ids(table, cells, lines)
    except BywayError as error:
        table.origin.warn(f"{label} is not taken for the links' ids. {choose} {error}")
        return None
    if ids.dtype == object and None not in (unique := set(ids.tolist())) and len(unique) == len(ids):
        return ids
    present = np.flatnonzero(np.not_equal(ids, np.array(None)) if ids.dtype == object else np.ones(len(ids)))
    names, which = (
        distinct(ids[present].tolist()) if ids.dtype == object else np.unique(ids, return_inverse=True)
    )
    if len(names) < len(present):
        if table.label(place).casefold() == "name":
            return None
        some_pair = np.empty(len(names), np.int64)
        some_pair[which] = pairs[present]
        if (apart := some_pair[which] != pairs[present]).any():
            if len(names) == 1 and len(present) == len(ids) > 2:
                return None  # A GIS fills the column that it insists on with one number.
            if table.label(place).casefold() == "id":
                shared = ids.item(present[apart.argmax()])
                table.origin.warn(
                    f"Links between different nodes share the id {shared!r}, so they fail together. {choose}"
                )
    return ids if len(names) else None


def attribute(table: Table, name: str, cells: Cells, lines: Longs) -> Array:
    """Numbers or booleans where the whole column is, and otherwise text. Nothing in it is refused."""
    is_amount = bool(CAPACITY.candidates([name]))
    if isinstance(cells, np.ndarray):
        return cells.astype(np.float64) if is_amount else attribute_array(name, cells)
    values, which = distinct(cells)
    words = [None if (text := tidy(value)) in NULLS else printable(text) or None for value in values]
    filled = set(filter(None, words))
    if name == "geometry":
        return np.array([text and _SPATIAL_REFERENCE.sub("", text) for text in words], object)[which]
    if filled and {text.casefold() for text in filled} <= {"true", "false"}:
        return attribute_array(name, [text and text.casefold() == "true" for text in words])[which]
    numerals = filled - NULLS_AMONG_NUMBERS
    as_typed = table.origin.in_memory and has_text(values)
    if is_amount or (
        numerals and not as_typed and all(map(is_number, numerals)) and not any(map(_CODE.match, numerals))
    ):
        reader = copy(table.numbers)
        reader.strict = False
        try:
            numbers = reader.read(values, lines[: len(values)], name)
        except BywayError:
            pass
        else:
            # The ducts 1.1 and 1.10 are two.
            if is_amount or len(np.unique(numbers[~np.isnan(numbers)])) == len(numerals):
                integers = None if is_amount else as_integers(numbers)
                return (numbers if integers is None else integers)[which]
    return np.array(words, object)[which]
