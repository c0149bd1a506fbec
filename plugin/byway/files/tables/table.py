"""A table, whatever holds it: the one thing that links, nodes, outages and demand are read from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from byway.errors import BywayError, suggestion
from byway.files.options import FileOptions, spelled
from byway.files.origin import Origin, quoted
from byway.files.tables.cells import NULLS, Cells, as_text, cells_of, chosen
from byway.files.tables.names import Role, named_columns
from byway.files.tables.numbers import Numbers
from byway.graph.arrays import Array, Bools, Longs

SAMPLE = 200
"""The rows from which a table's shape and the kinds of its columns are judged."""


class Batch(NamedTuple):
    """Rows that are not blank, by the place of their column, and the line on which each starts."""

    columns: Mapping[int, Cells]
    lines: Longs

    def only(self, mask: Bools) -> "Batch":
        return Batch({place: chosen(cells, mask) for place, cells in self.columns.items()}, self.lines[mask])


class Table(ABC):
    """`names` is empty where there is no header, and `header_line` None where the header is no row."""

    noun = "column"

    def __init__(self, origin: Origin, names: Sequence[str], width: int, numbers: Numbers) -> None:
        self.origin = origin
        self.names = names
        self.width = width
        self.numbers = numbers
        self.header_line: int | None = None

    @abstractmethod
    def examples(self, place: int) -> dict[int, str]:
        """The first cells of a column that hold something, by their line."""

    @abstractmethod
    def batches(self, ids: Collection[int], others: Collection[int] = ()) -> Iterator[Batch]:
        """The rows, once, with at least these columns. Every digit of those of `ids` is kept."""

    def label(self, place: int) -> str:
        """A column as messages and `Graph.columns_read` call it."""
        return self.names[place] if self.names and self.names[place] else f"column {place + 1}"

    def error(self, message: str) -> BywayError:
        """An error about the header."""
        return self.origin.error(self.header_line, message)

    def column(self, role: Role, given: str | int | None = None, option: bool = False) -> int | None:
        """The place of the `given` column, or of the one with a usual name for its role, if there is one.

        `option` says that the role can be chosen with an option of its name.
        """
        if given is not None:
            return self.named(given)
        return self.single(role.candidates(self.names), role.name, option)

    def named(self, given: str | int) -> int:
        """The place of a column that is given by its name, or by its number from 1."""
        if isinstance(given, int) and str(given) in self.names and self.origin.in_memory:
            raise self.error(f"{given} is ambiguous, as a label and as a column's number. Pass '{given}'.")
        if (place := self.single(named_columns(self.names, given), f"{self.noun} {given!r}")) is not None:
            return place
        if str(given).isdecimal() and 1 <= int(given) <= self.width:
            return int(given) - 1
        known = suggestion(
            str(given), filter(None, self.names) if self.names else map(str, range(1, self.width + 1))
        )
        raise self.origin.refusal(f"has no {self.noun} {given!r}. {known}")

    def single(self, places: Sequence[int], role: str, option: bool = False) -> int | None:
        """The only one of these columns. Several are refused."""
        if len(places) > 1:
            names = " or ".join(quoted(self.names[place]) for place in places)
            if self.header_line is not None:
                names += f" (columns {' and '.join(str(place + 1) for place in places)})"
            fix = f"Choose with {spelled(role, 'COLUMN')}." if option else "Rename all but one."
            raise self.error(f"The {role} is ambiguous: it may be in {names}. {fix}")
        return places[0] if places else None


class HeldTable(Table):
    """Columns in memory. `values(place)` gives one, as Python values or an array, when it is first needed."""

    def __init__(
        self,
        origin: Origin,
        names: Sequence[str],
        values: Callable[[int], Sequence[Any] | Array],
        lines: Longs,
        options: FileOptions,
        noun: str = "column",
    ) -> None:
        super().__init__(origin, names, len(names), Numbers(origin, options, typed=origin.in_memory))
        self.noun = noun
        self.lines = lines
        self._values = cache(values)

    def examples(self, place: int) -> dict[int, str]:
        values = self._values(place)
        if isinstance(values, np.ndarray) and values.dtype.kind == "f":
            rows = np.flatnonzero(~np.isnan(values))[:SAMPLE]
            return dict(zip(self.lines[rows].tolist(), map(as_text, values[rows].tolist()), strict=True))
        cells = ((row, as_text(value)) for row, value in enumerate(values) if value is not None)
        filled = ((int(self.lines[row]), cell) for row, cell in cells if cell and cell not in NULLS)
        return dict(islice(filled, SAMPLE))

    def batches(self, ids: Collection[int], others: Collection[int] = ()) -> Iterator[Batch]:
        if len(self.lines):
            yield Batch({place: cells_of(self._values(place)) for place in {*ids, *others}}, self.lines)
