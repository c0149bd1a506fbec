"""Traffic between pairs of nodes: from TNTP's trips, a table, a matrix with labels, or a list."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.files.formats import tntp
from byway.files.formats.nodes import Nodes
from byway.files.options import Column, FileOptions, GraphOptions, spelled
from byway.files.origin import Origin
from byway.files.tables.cells import Exact, as_text, cells_of, joined, texts
from byway.files.tables.ends import find_ends, header_test
from byway.files.tables.names import ROW_NUMBER, Role
from byway.files.tables.numbers import Numbers, is_number
from byway.files.tables.opening import as_table, opened
from byway.files.tables.rows import RowTable
from byway.files.tables.shape import Row
from byway.files.tables.table import HeldTable, Table
from byway.files.tables.text import Text
from byway.graph import Keys
from byway.graph.arrays import Array, Floats, Ints, Longs
from byway.graph.containers import is_frame, listed
from byway.graph.keys import spelled_integer

_VOLUME = Role(
    "volume",
    "(?:total|od)?(?:volume|demand|flow|trips|traffic|amount|load|menge|[kmgt]b(?:ps|its?)).*|vol|value|"
    "count|weight",
)

_Part = tuple[Ints, Ints, Floats, Longs]


class _Options(FileOptions):
    volume: Column | None = None


@dataclass(frozen=True)
class Trips:
    """A row for each pair, in the order given. A matrix and TNTP have no row for a volume of zero."""

    nodes: Array
    """The ids that the rows use."""

    ends: tuple[Ints, Ints]
    """Each row's source and target, as places in `nodes`."""

    volumes: Floats
    lines: Longs
    origin: Origin

    @property
    def sources(self) -> Array:
        return np.asarray(self.nodes[self.ends[0]])

    @property
    def targets(self) -> Array:
        return np.asarray(self.nodes[self.ends[1]])

    def error(self, row: int, message: str, code: Code = Code.INVALID_ARGUMENT) -> BywayError:
        """An error that names the line or row which this pair came from."""
        return BywayError(str(self.origin.error(int(self.lines[row]), message)), code=code)

    def ordinals(self, keys: Keys) -> tuple[Ints, Ints]:
        """The sources and the targets in a graph. The id 7 also matches the key '7', and the reverse."""
        matched = list(map(keys.match, self.nodes.tolist()))
        ordinals = np.array([keys.ordinal(key) if key in keys else -1 for key in matched], np.int32)
        sources, targets = (ordinals[ends] for ends in self.ends)
        if (unknown := (sources < 0) | (targets < 0)).any():
            row = int(unknown.argmax())
            try:
                keys.ordinal(matched[self.ends[int(sources[row] >= 0)][row]])
            except BywayError as error:
                raise self.error(row, str(error), Code.UNKNOWN_NODE) from None
        return sources, targets


def read_demand(demand: Any, /, **options: Any) -> Trips:
    """Reads a path, a frame, a dict of columns or of volumes by pair, or rows (source, target, volume).

    The options are `volume`, and those of `read_graph` that say how a table is written.
    """
    chosen = _Options.parse(options)
    for name in chosen.model_fields_set & {*GraphOptions.model_fields, "nodes"}:
        raise BywayError(f"Demand has no option {name!r}. Its columns are source, target and volume.")
    if isinstance(demand, Mapping) and all(isinstance(pair, tuple) for pair in demand):
        demand = [(*pair, volume) for pair, volume in demand.items()]
    if not (isinstance(demand, str | os.PathLike | Mapping) or is_frame(demand)):
        return _from_rows(demand, chosen)
    nodes = Nodes(chosen.nulls)
    with opened(_with_labels(demand, chosen), chosen, frames=True) as source:
        if isinstance(source, Text) and (chosen.format == "tntp" or tntp.has_trips(source)):
            return _gathered(source, nodes, _from_tntp(source, nodes))
        names_ends = header_test(chosen)
        table = as_table(source, chosen, lambda cells: names_ends(cells) or _heads_matrix(cells))
        parts = _from_matrix(table, nodes) if _is_matrix(table, chosen) else _from_table(table, chosen, nodes)
        return _gathered(table.origin, nodes, parts)


def _gathered(origin: Origin, nodes: Nodes, parts: Iterable[_Part]) -> Trips:
    columns = list(map(np.concatenate, zip(*parts, strict=True)))
    if not columns or not len(columns[0]):
        raise origin.refusal("has no demand.")
    return _checked(Trips(nodes.keys(), (columns[0], columns[1]), columns[2], columns[3], origin))


def _checked(trips: Trips) -> Trips:
    if (missing := np.isnan(trips.volumes)).any():
        row = int(missing.argmax())
        pair = " to ".join(repr(trips.nodes.item(ends[row])) for ends in trips.ends)
        raise trips.origin.error(
            trips.lines[row],
            f"The volume from {pair} is missing, or is NaN. If there is no traffic, write 0.",
        )
    return trips


def _from_rows(demand: Any, options: FileOptions) -> Trips:
    origin = Origin("The demand", "row {} (counting from 0)".format, in_memory=True)
    rows = listed(demand, "(source, target, volume)")
    for row, trip in enumerate(rows):
        if not isinstance(trip, tuple | list) or len(trip) != 3:
            raise origin.error(row, f"Expected (source, target, volume), not {trip!r}.")
    sources, targets, volumes = zip(*rows, strict=True) if rows else ((), (), ())
    keys, (tails, heads) = Keys.number(sources, targets)
    numbers, lines = Numbers(origin, options, typed=True), np.arange(len(rows))
    numbers.strict = True
    return _checked(
        Trips(keys.values, (tails, heads), numbers.amounts(cells_of(volumes), lines, "volume"), lines, origin)
    )


def _from_tntp(text: Text, nodes: Nodes) -> Iterator[_Part]:
    for origins, destinations, volumes, lines in tntp.trips(text):
        some = volumes != 0
        sources, targets = nodes.read(text, lines[some], source=origins[some], target=destinations[some])
        yield sources, targets, volumes[some], lines[some]


def _from_table(table: Table, options: _Options, nodes: Nodes) -> Iterator[_Part]:
    source, target = find_ends(table, options)
    volume = table.column(_VOLUME, options.volume, option=True)
    if volume is None:
        others = [
            place
            for place in range(table.width)
            if place not in (source, target)
            and not (table.names and (not table.names[place] or ROW_NUMBER.candidates([table.names[place]])))
            and (table.width == 3 or any(map(is_number, table.examples(place).values())))
        ]
        if len(others) != 1:
            raise table.error(
                f"It is unclear which column holds the volumes. Choose with {spelled('volume', 'COLUMN')}."
            )
        volume = others[0]
    if len({source, target, volume}) < 3:
        raise table.error("The source, the target and the volume need a column each.")
    if isinstance(table, RowTable):
        table.refuse_rows_above(source, target, volume)
    for columns, lines in table.batches((source, target), [volume]):
        sources, targets = nodes.read(table.origin, lines, source=columns[source], target=columns[target])
        yield sources, targets, table.numbers.amounts(columns[volume], lines, "volume"), lines


def _with_labels(demand: Any, options: FileOptions) -> Any:
    """pandas keeps the labels of a matrix's rows in its index."""
    if (
        hasattr(demand, "reset_index")
        and demand.index.nlevels == 1
        and not (options.source or options.target)
    ):
        names = list(map(as_text, demand.columns))
        if set(names) == set(map(as_text, demand.index)) and demand.index.name is None:
            return demand.rename_axis("from/to")
    return demand


def _heads_matrix(cells: list[str]) -> bool:
    return len(cells) > 2 and not cells[0] and all(cells[1:])


def _is_matrix(table: Table, options: _Options) -> bool:
    """Whether the first column repeats the header. Such a header becomes the table's own."""
    if options.source or options.target or options.volume or options.header is False:
        return False
    if not isinstance(table, RowTable):
        labels = set(table.examples(0).values())
        named = header_test(options)(list(table.names))
        return bool(labels) and (
            labels <= set(table.names[1:]) or (not named and not labels.isdisjoint(table.names[1:]))
        )
    rows = [table.header, *table.sample] if table.header else table.sample
    width = max(len(row.cells) for row in rows)
    first, *rest = rows[
        next(place for place, row in enumerate(rows) if len(row.cells) >= max(width - 1, min(width, 2))) :
    ]
    cells = [""] * (width - len(first.cells)) + first.cells  # R writes no cell for the corner.
    starts = [row.cells[0] for row in rest]
    repeats = set(starts) <= set(cells[1:]) and len(set(starts)) == len(starts)
    if width == 3 and cells[0]:  # Three rows of source, target and volume may fit by chance.
        repeats = repeats and len(starts) == 2 and not is_number(cells[0])
    if not rest or not (repeats or (_heads_matrix(cells) and not header_test(options)(cells))):
        return False
    table.start_below(Row(first.line, cells))
    return True


def _from_matrix(table: Table, nodes: Nodes) -> Iterator[_Part]:
    """Rows are sources, and columns targets. A blank cell of a file is no traffic."""
    origin, places = table.origin, range(1, table.width)
    labels = [name if spelled_integer(name) is None else Exact(name) for name in table.names[1:]]
    (targets,) = nodes.read(origin, np.full(len(places), table.header_line or 0), target=labels)
    for columns, lines in table.batches([0], places):
        (sources,) = nodes.read(origin, lines, source=columns[0])
        cells, each = joined([columns[place] for place in places]), np.tile(lines, len(places))
        volumes = table.numbers.amounts(cells, each, "volume")
        if not isinstance(table, HeldTable) and len(blank := np.flatnonzero(np.isnan(volumes))):
            volumes[blank[np.isin(np.char.strip(np.array(texts(cells))[blank]), ("", "-"))]] = 0
        grid = volumes.reshape(len(places), len(lines)).T
        rows, across = np.nonzero(grid)
        yield sources[rows], targets[across], grid[rows, across], lines[rows]
