"""The files that a sweep takes: pairs of nodes, and scenarios."""

import math
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from byway.errors import BywayError
from byway.files.doubts import look_alikes
from byway.files.ids import read_ids
from byway.files.names import SOURCE, TARGET, WEIGHT, Role, names_ends
from byway.files.options import FileOptions
from byway.files.shape import Row
from byway.files.table import Table
from byway.files.text import MAX_BYTES, Text, open_text, quoted
from byway.graph import Key, Keys
from byway.graph.arrays import Longs

_SCENARIO = Role("scenario", "(?:scenario|outage|case|contingency|event)(?:id|name)?|szenario|name")
_NODE = Role("node", "(?:failed)?(?:node|vertex|bus|site|station)s?(?:id)?|knoten")
_REMARK = Role("", "(?:note|comment|remark|description|reason)s?")


class Failed(NamedTuple):
    """The arguments of a `Scenario`."""

    edges: list[Any]
    nodes: list[Key]
    name: str | None


def read_pairs(path: str | os.PathLike[str], keys: Keys, **options: Any) -> list[tuple[Key, Key]]:
    """A (source, target) for each row. A file of just two columns needs no header."""
    chosen = FileOptions.parse(options)
    pairs: list[tuple[Key, Key]] = []
    with open_text(path, chosen.encoding, MAX_BYTES) as text:
        table = Table(text, chosen, names_ends)
        if table.header is None and table.width != 2:
            raise text.error(table.sample[0].line, "A file of pairs needs the header source,target.")
        source, target = table.column(SOURCE) or 0, table.column(TARGET)
        table.refuse_rows_above(source, target, None)
        for columns, lines in table.batches():
            sources = _keys(text, keys, columns[source], lines, "source", required=True)
            targets = _keys(
                text, keys, columns[1 if target is None else target], lines, "target", required=True
            )
            pairs += zip(sources, targets, strict=True)
    if not pairs:
        raise BywayError(f"{text.name} has no pairs.")
    return pairs


def read_scenarios(path: str | os.PathLike[str], keys: Keys, **options: Any) -> list[Failed]:
    """Each row fails an edge, a node or both. Rows with one `scenario` fail together, and otherwise alone."""
    chosen = FileOptions.parse(options)
    scenarios: dict[str | int, Failed] = {}
    first_lines: dict[str, int] = {}
    with open_text(path, chosen.encoding, MAX_BYTES) as text:
        table = Table(text, chosen, lambda cells: names_ends(cells) or bool(_NODE.candidates(cells)))
        places = [table.column(role) for role in (_SCENARIO, SOURCE, TARGET, WEIGHT, _NODE)]
        if table.header is None or (places[1] is None) != (places[2] is None):
            raise text.error(
                (table.header or table.sample[0]).line,
                "A file of scenarios needs a header with source and target, or node, or all three, "
                "as in scenario,source,target,weight,node.",
            )
        named = places[0] is not None
        _refuse_unknown_columns(table, table.header, places, named)
        table.refuse_rows_above(places[1], places[2], places[3])
        numbers = table.numbers()
        for columns, lines in table.batches():
            names, tails, heads, costs, sites = (
                ("",) * len(lines) if p is None else columns[p] for p in places
            )
            for line, name, source, target, weight, node in zip(
                lines.tolist(),
                read_ids(text, names, lines, "scenario", required=named),
                _keys(text, keys, tails, lines, "source"),
                _keys(text, keys, heads, lines, "target"),
                numbers.weights(costs, lines, required=False).tolist(),
                _keys(text, keys, sites, lines, "node"),
                strict=True,
            ):
                failed = scenarios.setdefault(name or line, Failed([], [], name or None))
                first_lines.setdefault(name, line)
                if source is not None and target is not None:
                    failed.edges.append((source, target) if math.isnan(weight) else (source, target, weight))
                elif source is not None or target is not None or node is None:
                    raise text.error(line, "A row needs both a source and a target, or else a node.")
                if node is not None:
                    failed.nodes.append(node)
    if not scenarios:
        raise BywayError(f"{text.name} has no scenarios.")
    if alike := look_alikes(first_lines):  # Split in two, an outage would look milder than it is.
        earlier, later = alike
        raise text.error(
            first_lines[later],
            f"It is unclear whether {quoted(later)} is the scenario {quoted(earlier)} of line "
            f"{first_lines[earlier]}. Spell them alike, or give them clearly different names.",
        )
    return list(scenarios.values())


def _refuse_unknown_columns(table: Table, header: Row, places: list[int | None], named: bool) -> None:
    """A column that is passed over could hold a failure, and the outage would then look milder than it is."""
    for place, name in enumerate(header.cells):
        if name and place not in places and not _REMARK.candidates([name]):
            doubt = "says what fails" if named else "names the scenarios"
            raise table.text.error(
                header.line,
                f"It is unclear whether {quoted(name)} {doubt}. "
                "The columns of a file of scenarios are scenario, source, target, weight, node and note.",
            )


def _keys(
    text: Text, keys: Keys, cells: Sequence[str], lines: Longs, role: str, required: bool = False
) -> list[Any]:
    """The key that each cell names, or None for a blank."""
    ids = read_ids(text, cells, lines, role, required)
    found: dict[str, Key | None] = {"": None}
    for name in dict.fromkeys(filter(None, ids)):
        found[name] = key = keys.from_text(name)
        if key not in keys and name.startswith("'"):  # Byway's own CSV guards a name such as =1+1 this way.
            found[name] = key = name[1:]
        if key not in keys:
            raise text.error(lines[ids.index(name)], f"The index has no node {quoted(name)}.")
    return list(map(found.__getitem__, ids))
