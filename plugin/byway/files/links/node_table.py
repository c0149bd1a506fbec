"""What is known about the nodes: from a graph format's own data, and from a file of nodes."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.files import doubts
from byway.files.formats import dimacs, tntp
from byway.files.formats.document import Document
from byway.files.formats.nodes import Nodes
from byway.files.links.states import State, state_columns
from byway.files.options import FileOptions, spelled
from byway.files.origin import quoted
from byway.files.tables.cells import NO, YES, Cells, distinct, joined, texts, word
from byway.files.tables.names import NODE, Role, X, Y, named_columns, names_ends
from byway.files.tables.opening import as_table, opened
from byway.files.tables.rows import RowTable
from byway.files.tables.table import Batch, Table
from byway.files.tables.text import Text
from byway.graph import Keys
from byway.graph.arrays import Floats, Ints, Longs

_NAME = Role("name", "label|(?:node|site|station|bus)name")
_POINT = Role("geometry", "(?:the)?geom|wkt|location|position|point|coordinates")
_NUMBER = r"([-+]?[\d.]+(?:[eE][-+]?\d+)?)"
_POINTS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"POINT ?Z? ?\( ?{_NUMBER} +{_NUMBER}",
        rf"\A(?=.*\b(?:x|longitude)\W? ?: ?{_NUMBER})(?=.*\b(?:y|latitude)\W? ?: ?{_NUMBER})",  # Neo4j's.
    )
]


def finish_nodes(document: Document, options: FileOptions) -> tuple[Keys, Ints, Floats | None, Ints]:
    """The keys, the ordinal of each code, the coordinates and the terminals, once the links are read."""
    nodes, origin = document.nodes, document.links.origin
    if not len(nodes) and nodes.objects is None:
        raise origin.refusal("has no edges.")
    asked: dict[str, Any] = {"key": options.key} if options.key else {}
    if isinstance(options.terminals, str):
        asked["terminals"] = options.terminals
    marked = [np.empty(0, np.int32)]
    if (data := document.node_data) is not None:
        here = {
            name: column
            for name, column in asked.items()
            if options.nodes is None or named_columns(data.names, column)
        }
        asked = {name: column for name, column in asked.items() if name not in here}
        marked.append(_describe(data, nodes, None, **here))
    if options.nodes is not None:
        marked.append(_read_file(options, nodes, asked))
    elif asked:
        raise origin.error(
            None,
            f"{next(iter(asked))} names a column of the nodes. Give them with {spelled('nodes', 'FILE')}.",
        )
    keys, ordinals, coordinates = nodes.numbered()
    if keys.values.dtype == object and nodes.objects is None:
        doubts.warn_of_look_alikes(origin, nodes.codes)
    if isinstance(options.terminals, list):
        terminals = keys.ordinals(list(map(keys.match, options.terminals)))
    else:
        found = document.terminals if options.terminals is None else None
        terminals = ordinals[np.concatenate(marked) if found is None else found]
    return keys, ordinals, coordinates, np.unique(terminals)


def _read_file(options: FileOptions, nodes: Nodes, asked: dict[str, Any]) -> Ints:
    own = FileOptions.parse(
        {name: getattr(options, name) for name in ("decimal", "encoding", "max_bytes", "nulls")}
    )
    with opened(options.nodes, own, frames=True) as source:
        if isinstance(source, Text) and dimacs.PLACES.search(source.head):
            table: Table = dimacs.places(source)
        elif isinstance(source, Text) and tntp.has_nodes(source):
            table = tntp.places(source)
        else:
            table = as_table(source, own, _is_header, _is_sheet_of_nodes)
        if not table.names:
            line = table.sample[0].line if isinstance(table, RowTable) else None
            raise table.origin.error(line, "A file of nodes needs a header, such as id,x,y or id,lon,lat.")
        column = table.column(NODE if NODE.candidates(table.names) else _NAME) or 0
        if "key" in asked:  # The links may use that column already, in place of the ids.
            named = table.named(asked["key"])
            if nodes.codes.keys().isdisjoint(table.examples(column).values()) or named == column:
                column, asked = named, {**asked, "key": None}
        if bool(X.candidates(table.names)) != bool(Y.candidates(table.names)):
            raise table.error("Coordinates need two columns: x and y, or lon and lat.")
        return _describe(table, nodes, column, **asked)


def _describe(
    table: Table, nodes: Nodes, ids: int | None, key: str | int | None = None, terminals: str | None = None
) -> Ints:
    """Places and renames the nodes, and returns the terminals. Without `ids`, row i is the code i."""
    name, marks = (None if column is None else table.named(column) for column in (key, terminals))
    axes = _axes(table, strict=ids is not None)
    states = state_columns(
        table, [place for place, title in enumerate(table.names) if title and place not in (ids, name, marks)]
    )
    exact = [place for place in (ids, name, marks) if place is not None]
    batches = list(table.batches(exact, [*axes, *states]))
    whole = Batch(
        {place: joined([batch.columns[place] for batch in batches]) for place in (*exact, *axes, *states)},
        np.concatenate([np.empty(0, np.int64), *(batch.lines for batch in batches)]),
    )
    columns, lines = whole
    codes = (
        np.arange(len(lines), dtype=np.int32) if ids is None else _listed(table, nodes, columns[ids], lines)
    )
    if len(axes) == 2:
        both = table.numbers.read(joined([columns[axis] for axis in axes]), np.tile(lines, 2), "coordinate")
        nodes.place(codes, both[: len(codes)], both[len(codes) :])
    elif axes:
        nodes.place(codes, *np.array(list(map(_point, texts(columns[axes[0]])))).reshape(-1, 2).T)
    for place in states:
        _warn_of_state(table, place, whole)
    if name is not None:
        if len(codes) < len(nodes):
            lacking = list(nodes.codes)[np.setdiff1d(np.arange(len(nodes)), codes)[0]]
            raise table.origin.refusal(f"has no row for the node {quoted(lacking)}, which key should name.")
        names = Nodes()
        (new,) = names.read(table.origin, lines, key=columns[name])
        _refuse_repeats(table, names, new, lines, "key")
        nodes.rename(names, new[np.argsort(codes)])
    return np.empty(0, np.int32) if marks is None else codes[_marked(table, columns[marks], lines)]


def _listed(table: Table, nodes: Nodes, cells: Cells, lines: Longs) -> Ints:
    known = len(nodes)
    (codes,) = nodes.read(table.origin, lines, id=cells)
    _refuse_repeats(table, nodes, codes, lines, "id")
    if known and not (codes < known).any():
        example = quoted(next(iter(nodes.codes)))
        raise table.origin.refusal(f"has none of the ids that the edges use, such as {example}.")
    doubts.warn_of_strays(table.origin, list(nodes.codes)[known:])
    return codes


def _refuse_repeats(table: Table, nodes: Nodes, codes: Ints, lines: Longs, role: str) -> None:
    repeats = np.setdiff1d(np.arange(len(codes)), np.unique(codes, return_index=True)[1], assume_unique=True)
    if len(repeats):
        code = codes[repeats[0]]
        name, first = quoted(list(nodes.codes)[code]), table.origin.where(lines[(codes == code).argmax()])
        raise table.origin.error(lines[repeats[0]], f"The {role} {name} was already given on {first}.")


def _axes(table: Table, strict: bool) -> list[int]:
    """The columns of x and y, or else the one of points, or none."""
    x, y = X.candidates(table.names), Y.candidates(table.names)
    if x and y and not table.numbers.strict:
        return [
            (table.single(places, axis) or 0) if strict else places[0]
            for axis, places in (("x", x), ("y", y))
        ]
    points = _POINT.candidates(table.names)
    return [
        place for place in points if not np.isnan(_point(next(iter(table.examples(place).values()), ""))[0])
    ][:1]


def _point(cell: str) -> Sequence[float]:
    for pattern in _POINTS:
        if found := pattern.search(cell):
            try:
                return float(found[1]), float(found[2])
            except ValueError:
                break
    return np.nan, np.nan


def _marked(table: Table, cells: Cells, lines: Longs) -> Any:
    values, which = distinct(cells)
    words = list(map(word, values))
    if (odd := ~np.isin(words, [*YES, *NO, ""])[which]).any():
        value = quoted(values[which[odd.argmax()]])
        raise table.origin.error(
            lines[odd.argmax()],
            f"A terminal is marked with true or false, not {value}.",
            Code.INVALID_ARGUMENT,
        )
    return np.isin(words, list(YES))[which]


def _warn_of_state(table: Table, place: int, batch: Batch) -> None:
    """Only links are left out. A node that is down is a failure, which a question names."""
    try:
        off = State(table, place, grid=False).read(batch.columns[place], batch.lines)
    except BywayError:
        return
    if off.any():
        table.origin.warn(
            f"{quoted(table.label(place))} marks a node as out of service at "
            f"{table.origin.where(batch.lines[off.argmax()])}, "
            "but routes still pass through it. Name such nodes in failed_nodes (--fail-node)."
        )


def _is_header(cells: list[str]) -> bool:
    return bool(NODE.candidates(cells) or _NAME.candidates(cells))


def _is_sheet_of_nodes(cells: list[str]) -> bool:
    return _is_header(cells) and not names_ends(cells)
