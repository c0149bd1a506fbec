"""The nodes that a reader meets on its way to a graph."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import count, filterfalse
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.files.origin import Origin, quoted
from byway.files.tables.cells import NULLS, NULLS_AMONG_NUMBERS, Cells, has_text, texts
from byway.files.tables.ids import as_integers, read_ids
from byway.graph import Keys
from byway.graph.arrays import Array, Floats, Ints, Longs
from byway.graph.keys import key_array

_INTEGER = re.compile("0|-?[1-9][0-9]*")
_ROUND_NUMBER = re.compile(r"[1-9](?:\.[0-9]{1,3})?e\+(?:0[5-9]|1[0-4])")  # As R writes 100000.


class Nodes:
    """Gives each id a code, in the order of first appearance. `nulls` replaces the words for nothing."""

    def __init__(self, nulls: Collection[str] | None = None) -> None:
        self.codes: dict[str, int] = defaultdict(count().__next__)
        self.objects: Sequence[Any] | None = None
        """The key of each code, for a source whose keys are Python's own and have no text."""
        self._nulls = NULLS if nulls is None else frozenset(nulls)
        self._doubtful = set(NULLS_AMONG_NUMBERS if nulls is None else ())
        self._doubts: dict[str, BywayError] = {}
        self._as_strings = False
        self._by_integer = np.empty(0, np.int32)
        self._places: list[tuple[Ints, Floats]] = []

    def __len__(self) -> int:
        return len(self.codes if self.objects is None else self.objects)

    def add(self, ids: Sequence[str]) -> Ints:
        return np.fromiter(map(self.codes.__getitem__, ids), np.int32, len(ids))

    def add_numbered(self, last: int) -> None:
        """Adds the nodes from 1 to `last`."""
        self.add(list(map(str, range(1, last + 1))))

    def read(self, origin: Origin, lines: Longs, **columns: Cells) -> list[Ints]:
        """The codes of each column of ids. A column's keyword is what messages call it."""
        arrays = [as_integers(cells) for cells in columns.values() if isinstance(cells, np.ndarray)]
        integers = [array for array in arrays if array is not None]
        if len(integers) == len(columns):
            return np.split(self._add_integers(np.concatenate(integers)), len(columns))
        ids = {role: read_ids(origin, cells, lines, role) for role, cells in columns.items()}
        self._as_strings |= origin.in_memory and any(has_text(texts(cells)) for cells in columns.values())
        codes = list(map(self.add, ids.values()))
        self._check_nulls(origin, lines, ids)
        return codes

    def _add_integers(self, ids: Longs) -> Ints:
        """Small integers find their codes in an array, so that only the new ones are spelled out."""
        beyond = int(ids.max(initial=0)) + 1
        if ids.min(initial=0) < 0 or beyond > max(len(self._by_integer), 16 * (len(self) + len(ids))):
            values, which = np.unique(ids, return_inverse=True)
            return self.add(list(map(str, values.tolist())))[which]
        if beyond > len(self._by_integer):
            self._by_integer = np.r_[self._by_integer, np.full(beyond, -1, np.int32)]
        new = np.sort(ids[self._by_integer[ids] < 0])
        new = new[np.diff(new, prepend=-1) > 0]
        self._by_integer[new] = self.add(list(map(str, new.tolist())))
        return self._by_integer[ids]

    def _check_nulls(self, origin: Origin, lines: Longs, ids: dict[str, list[str]]) -> None:
        met = [null for null in (*self._nulls, *self._doubtful) if null in self.codes]
        firsts = [
            (cells.index(null), role, null) for role, cells in ids.items() for null in met if null in cells
        ]
        for row, role, null in sorted(firsts):
            error = origin.error(
                lines[row],
                f"The {role} is {quoted(null)}, a word for nothing. Fill it in, or delete the row. "
                "If it is a node's name, pass nulls=[] (--null '').",
            )
            if null in self._nulls:
                raise error
            self._doubtful.discard(null)
            self._doubts.setdefault(null, error)

    def rename(self, names: "Nodes", codes: Ints) -> None:
        """Gives node i the id that has the code `codes[i]` among `names`."""
        ids = np.array(list(names.codes), object)[codes].tolist()
        self.codes = defaultdict(count(len(ids)).__next__, zip(ids, range(len(ids)), strict=True))
        self._by_integer = np.empty(0, np.int32)
        self.objects, self._as_strings, self._doubts = None, names._as_strings, names._doubts

    def place(self, nodes: Ints, x: Floats, y: Floats) -> None:
        placed = np.isfinite(x) & np.isfinite(y)
        if placed.any():
            self._places.append((nodes[placed], np.column_stack([x, y])[placed]))

    def keys(self) -> Array:
        """The key of each code: integers if every id is one in its plain spelling, and otherwise strings."""
        if self.objects is not None:
            return key_array(self.objects)
        ids = list(self.codes)
        integers = None if self._as_strings else as_integers(ids)
        if integers is None and not self._as_strings:
            integers = self._nearly_integers(ids)
        return np.array(ids, object) if integers is None else integers

    def _nearly_integers(self, ids: list[str]) -> Longs | None:
        """Among integers, `NA` is no name, and `1e+05` is one of them."""
        plain = {}
        for odd in filterfalse(_INTEGER.fullmatch, ids):
            if _ROUND_NUMBER.fullmatch(odd):
                plain[odd] = str(int(float(odd)))
            elif odd not in self._doubts:
                return None
        if self._doubts and len(self._doubts) < len(ids):
            raise next(iter(self._doubts.values()))
        return as_integers(list(map(plain.get, ids, ids)))

    def numbered(self) -> tuple[Keys, Ints, Floats | None]:
        """The keys, the ordinal of each code, and the coordinates by ordinal."""
        values = self.keys()
        if values.dtype == object and self.objects is None:  # Strings that are distinct need only a sort.
            order = np.array(sorted(range(len(values)), key=list(self.codes).__getitem__), np.int32)
            keys, ordinals = Keys(values[order]), np.empty_like(order)
            ordinals[order] = np.arange(len(order))
        else:
            keys, (ordinals,) = Keys.number(values)
        coordinates = None
        if self._places:
            coordinates = np.full((len(keys), 2), np.nan)
            for nodes, places in self._places:
                coordinates[ordinals[nodes]] = places
        return keys, ordinals, coordinates
