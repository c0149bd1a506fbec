"""The files that a sweep takes: pairs of nodes, and scenarios."""

import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple

from byway.errors import BywayError
from byway.files.doubts import look_alikes
from byway.files.options import FileOptions
from byway.files.origin import Origin, quoted
from byway.files.tables.cells import Cells
from byway.files.tables.ids import read_ids
from byway.files.tables.names import SOURCE, TARGET, WEIGHT, Role, end_columns, names_ends
from byway.files.tables.opening import row_table
from byway.files.tables.rows import RowTable
from byway.graph import Key, Keys
from byway.graph.arrays import Longs

_SCENARIO = Role("scenario", "(?:scenario|outage|case|contingency|event)(?:id|name)?|szenario|name")
_NODE = Role("node", "(?:failed)?(?:node|vertex|bus|site|station)s?(?:id)?|knoten")
_LINK = Role("link", "(?:failed)?(?:link|edge|line|circuit|branch)s?(?:id)?")
_REMARK = Role("", "(?:note|comment|remark|description|reason)s?")
# What Byway itself writes beside a link, so that its tables can be handed back.
_FIGURE = Role(
    "",
    "detour|reachable|oneway|reverseweight|capacity|geometry|(?:worst)?(?:load|utili[sz]ation|scenario)|"
    "harm|lost|delayed|extracost",
)


class Failed(NamedTuple):
    """The arguments of a `Scenario`."""

    edges: list[Any]
    nodes: list[Key]
    name: str | None
    links: list[Any]


def read_pairs(path: str | os.PathLike[str], keys: Keys, **options: Any) -> list[tuple[Key, Key]]:
    """A (source, target) for each row. A file of just two columns needs no header."""
    pairs: list[tuple[Key, Key]] = []
    with row_table(path, FileOptions.parse(options), names_ends) as table:
        if table.header is None and table.width != 2:
            raise table.origin.error(table.sample[0].line, "A file of pairs needs the header source,target.")
        source, target = _ends(table)
        ends = {"source": source or 0, "target": 1 if target is None else target}
        table.refuse_rows_above(ends["source"], target, None)
        for columns, lines in table.batches(ends.values()):
            sides = [
                _named(table.origin, _node_of(keys), columns[place], lines, role, True)
                for role, place in ends.items()
            ]
            pairs += zip(*sides, strict=True)
    if not pairs:
        raise table.origin.refusal("has no pairs.")
    return pairs


def read_scenarios(
    path: str | os.PathLike[str], keys: Keys, link_of: Callable[[str], Any] | None = None, **options: Any
) -> list[Failed]:
    """Each row fails a link, a node or both. Rows with one `scenario` fail together, and otherwise alone.

    A link is named by its id, or else by its ends. `link_of` gives the id that a text means, or raises
    `BywayError`.
    """
    scenarios: dict[str | int, Failed] = {}
    first_lines: dict[str, int] = {}
    with row_table(path, FileOptions.parse(options), _is_header) as table:
        origin, node_of = table.origin, _node_of(keys)
        places = [table.column(_SCENARIO), *_ends(table), *map(table.column, (_NODE, _LINK, WEIGHT))]
        if table.header is None or (places[1] is None) != (places[2] is None):
            raise origin.error(
                (table.header or table.sample[0]).line,
                "A file of scenarios needs a header with link, or source and target, or node, "
                "as in scenario,link,source,target,weight,node.",
            )
        _refuse_unknown_columns(table, places)
        table.refuse_rows_above(places[1], places[2], places[5])
        for columns, lines in table.batches([place for place in places[:5] if place is not None]):
            names, tails, heads, sites, ids, costs = (
                ("",) * len(lines) if p is None else columns[p] for p in places
            )
            for line, name, source, target, node, link, weight in zip(
                lines.tolist(),
                read_ids(origin, names, lines, "scenario", required=places[0] is not None),
                _named(origin, node_of, tails, lines, "source"),
                _named(origin, node_of, heads, lines, "target"),
                _named(origin, node_of, sites, lines, "node"),
                _named(origin, link_of or _no_link, ids, lines, "link"),
                table.numbers.amounts(costs, lines, "weight").tolist(),
                strict=True,
            ):
                failed = scenarios.setdefault(name or line, Failed([], [], name or None, []))
                first_lines.setdefault(name, line)
                if link is not None:
                    failed.links.append(link)
                elif source is not None and target is not None:
                    failed.edges.append((source, target) if math.isnan(weight) else (source, target, weight))
                elif source is not None or target is not None or node is None:
                    raise origin.error(
                        line, "A row needs both a source and a target, or else a link or a node."
                    )
                if node is not None:
                    failed.nodes.append(node)
    if not scenarios:
        raise origin.refusal("has no scenarios.")
    if alike := look_alikes(first_lines):  # Split in two, an outage would look milder than it is.
        earlier, later = alike
        raise origin.error(
            first_lines[later],
            f"It is unclear whether {quoted(later)} is the scenario {quoted(earlier)} of "
            f"{origin.where(first_lines[earlier])}. Spell them alike, or give them clearly different names.",
        )
    return list(scenarios.values())


def _is_header(cells: list[str]) -> bool:
    return names_ends(cells) or bool(_NODE.candidates(cells) or _LINK.candidates(cells))


def _ends(table: RowTable) -> tuple[int | None, int | None]:
    return end_columns(table.names) or (table.column(SOURCE), table.column(TARGET))


def _refuse_unknown_columns(table: RowTable, places: list[int | None]) -> None:
    """A column that is passed over could hold a failure, and the outage would then look milder than it is."""
    if "baseline" in table.names:
        raise table.error(
            "These are the results of a sweep, whose source and target are a pair and not a link."
        )
    for place, name in enumerate(table.names):
        is_figure = _FIGURE.candidates([name]) or (name == "distance" and "detour" in table.names)
        if name and place not in places and not (_REMARK.candidates([name]) or is_figure):
            doubt = "names the scenarios" if places[0] is None else "says what fails"
            raise table.error(
                f"It is unclear whether {quoted(name)} {doubt}. "
                "The columns of a file of scenarios are scenario, link, source, target, weight, node and "
                "note."
            )


def _node_of(keys: Keys) -> Callable[[str], Key]:
    def node_of(text: str) -> Key:
        if (key := keys.from_text(text)) not in keys:
            raise BywayError(f"The index has no node {quoted(text)}.")
        return key

    return node_of


def _no_link(text: str) -> None:
    raise BywayError(f"The index has no link {quoted(text)}: its links have no ids.")


def _named(
    origin: Origin,
    meaning: Callable[[str], Any],
    cells: Cells,
    lines: Longs,
    role: str,
    required: bool = False,
) -> list[Any]:
    """What each cell names, or None for a blank."""
    ids = read_ids(origin, cells, lines, role, required)
    found: dict[str, Any] = {"": None}
    for name in dict.fromkeys(filter(None, ids)):
        # Byway's own CSV guards a name such as =1+1 with an apostrophe.
        for text in dict.fromkeys([name, name.removeprefix("'")]):
            try:
                found[name] = meaning(text)
                break
            except BywayError as error:
                fault = str(error)
        else:
            raise origin.error(lines[ids.index(name)], fault)
    return list(map(found.__getitem__, ids))
