"""The file of nodes that goes with a file of edges."""

import numpy as np

from byway.errors import BywayError
from byway.files import dimacs, doubts
from byway.files.collected import Collected
from byway.files.ids import read_ids
from byway.files.names import NODE, Role, X, Y
from byway.files.options import FileOptions
from byway.files.table import Table
from byway.files.text import Text, quoted
from byway.graph.arrays import Ints

_NAME = Role("name", "label|(?:node|site|station|bus)name")


def read_nodes(text: Text, options: FileOptions, collected: Collected) -> None:
    """Adds the nodes of a table, or of a DIMACS .co file, and their places."""
    known = len(collected.codes)
    if dimacs.PLACES.search(text.head):
        nodes = dimacs.read_places(text, collected)
    else:
        nodes = _read_table(text, options, collected)
    if known and not (nodes < known).any():
        example = quoted(next(iter(collected.codes)))
        raise BywayError(f"{text.name} has none of the ids that the edges use, such as {example}.")
    doubts.warn_of_strays(text.name, list(collected.codes)[known:])


def _read_table(text: Text, options: FileOptions, collected: Collected) -> Ints:
    table = Table(text, FileOptions.parse({"decimal": options.decimal}), _is_header)
    if table.header is None:
        raise text.error(
            table.sample[0].line, "A file of nodes needs a header, such as id,x,y or id,lon,lat."
        )
    column = table.column(NODE if NODE.candidates(table.header.cells) else _NAME) or 0
    x, y = table.column(X), table.column(Y)
    if (x is None) != (y is None):
        raise text.error(table.header.line, "Coordinates need two columns: x and y, or lon and lat.")
    numbers = table.numbers()
    parts = [(np.empty(0, np.int32), np.empty(0, np.int64))]
    for columns, lines in table.batches():
        nodes = collected.add_nodes(read_ids(text, columns[column], lines, "id"))
        parts.append((nodes, lines))
        if x is not None and y is not None:
            both = numbers.read([*columns[x], *columns[y]], np.tile(lines, 2), "coordinate")
            collected.add_places(nodes, both[: len(nodes)], both[len(nodes) :])
    nodes, lines = map(np.concatenate, zip(*parts, strict=True))
    repeats = np.setdiff1d(np.arange(len(nodes)), np.unique(nodes, return_index=True)[1], assume_unique=True)
    if len(repeats):
        node = nodes[repeats[0]]
        name, first = quoted(list(collected.codes)[node]), lines[(nodes == node).argmax()]
        raise text.error(lines[repeats[0]], f"The id {name} was already given on line {first}.")
    return nodes


def _is_header(cells: list[str]) -> bool:
    return bool(NODE.candidates(cells) or _NAME.candidates(cells))
