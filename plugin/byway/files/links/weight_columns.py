"""Finding the weights, and those for the other way, among a table's columns."""

import re
from itertools import chain

from byway.errors import BywayError
from byway.files.formats.document import Document
from byway.files.links.directions import direction_columns
from byway.files.links.layout import Layout
from byway.files.links.states import state_columns
from byway.files.options import FileOptions, spelled
from byway.files.origin import quoted
from byway.files.tables.cells import NULLS_AMONG_NUMBERS, Dated
from byway.files.tables.names import ROW_NUMBER, WEIGHT, plain_name
from byway.files.tables.numbers import is_number
from byway.files.tables.rows import RowTable
from byway.files.tables.table import Table

_BACK = "reversed?|rev|back(?:wards?)?|return|opposite"
_MEASURE = ".*(?:cost|length|distance|weight|traveltime|minutes|latency|duration).*"
_NO_WEIGHT = "link(?:speed.*|label|note|type)|ignore"  # The Topology Zoo's, and Neo4j's :IGNORE.
_NAME_THE_WEIGHT = f"Pass {spelled('weight', 'COLUMN')}, or {spelled('unweighted', True)}."


def find_weight(document: Document, layout: Layout) -> int | None:
    table = document.links
    if not table.names and isinstance(table, RowTable):
        others = sorted(set(range(table.width)) - layout.used())
        if len(others) > 1:
            first = table.sample[0]
            raise table.origin.error(
                first.line,
                f"With {table.width} columns and no header, the weight is ambiguous: "
                f"{quoted(table.delimiter.join(first.cells))}. {_NAME_THE_WEIGHT}",
            )
        return others[0] if others else None
    free = layout.free(table)
    names = [
        name if place in free or place in layout.exclude else "" for place, name in enumerate(table.names)
    ]
    found = table.single(WEIGHT.candidates(names), "weight", option=True)
    if found is None:
        _refuse_unknown_numbers(
            document, layout, [place for place in free if place not in layout.keep.values()]
        )
    elif rivals := [
        place for place in free if place != found and re.fullmatch(WEIGHT.usual, plain_name(names[place]))
    ]:
        table.origin.warn(
            f"The weights are taken from {quoted(names[found])}, and not from "
            f"{' or '.join(quoted(names[place]) for place in rivals)}. Choose with "
            f"{spelled('weight', 'COLUMN')}."
        )
    return found


def _refuse_unknown_numbers(document: Document, layout: Layout, places: list[int]) -> None:
    """A weighted network must not turn into hop counts because its column has an unusual name."""
    table = document.links
    directions = chain.from_iterable(direction_columns(table, places))
    for place in sorted(set(places) - {*directions, *state_columns(table, places)}):
        name = plain_name(table.names[place])
        if ROW_NUMBER.candidates([name]) or re.fullmatch(_NO_WEIGHT, name):
            continue
        cells = {
            line: cell for line, cell in table.examples(place).items() if cell not in NULLS_AMONG_NUMBERS
        }
        if Dated in map(type, cells.values()):
            continue
        if document.directed is None:  # People write 12 km, and a little text among their numbers.
            numbers = [
                cell for cell in cells.values() if any(map(str.isdigit, cell[:2])) and not cell[0].isalpha()
            ]
        else:
            numbers = list(filter(is_number, cells.values()))
        if 2 * len(numbers) > len(cells) or (not cells and re.fullmatch(_MEASURE, name)):
            line = next(iter(cells), None) if table.header_line is None else table.header_line
            raise unclear_weight(table, place, line)
        if not cells and isinstance(table, RowTable):
            layout.watched.append(place)


def find_reverse_weight(document: Document, options: FileOptions, layout: Layout) -> None:
    table = document.links
    if layout.reverse_weight is not None and layout.weight is None:
        raise table.error(
            f"reverse_weight needs weights for the other way. Pass {spelled('weight', 'COLUMN')}."
        )
    if options.reverse_weight is not None or options.directed is False:
        return
    plain = [plain_name(name) for name in table.names]
    weight = "" if layout.weight is None or not plain else plain[layout.weight]
    forward = {place: name for place in layout.free(table) if (name := _forward_name(plain[place], plain))}
    own = [place for place, name in forward.items() if name == weight]
    others = [place for place, name in forward.items() if re.fullmatch(WEIGHT.usual, name)]
    if not (places := own or others):
        return
    label = quoted(table.label(places[0]))
    if document.directed is not None or (options.directed and not options.one_way):
        table.origin.warn(
            f"{label} is not used, since it is settled otherwise which ways the links lead. Pass "
            f"{spelled('reverse_weight', 'COLUMN')} to use it, or {spelled('reverse_weight', False)}."
        )
    elif own:
        layout.reverse_weight = table.single(own, "reverse_weight", option=True)
    elif forward[places[0]] in plain or layout.weight is None:
        partner = forward[places[0]]
        layout.signs = plain.index(partner) if partner in plain else None, places[0]
    else:
        raise table.error(
            f"It is unclear whether {label} holds the weights from target to source. Pass "
            f"{spelled('reverse_weight', 'COLUMN')}, or {spelled('reverse_weight', False)}."
        )


def _forward_name(name: str, names: list[str]) -> str | None:
    """What the forward twin of a column is called, if this is the name of a reverse one."""
    for back, forth in (
        ("ba$", "ab"),
        ("^ba", "ab"),
        ("^tf", "ft"),
        ("tf$", "ft"),
        (_BACK, "forward"),
        (_BACK, ""),
        ("^r(?=cost)", ""),
    ):
        if (twin := re.sub(back, forth, name, count=1)) != name and twin and twin in names:
            return twin
    twin = re.sub(f"^(?:{_BACK})|(?:{_BACK})$", "", name, count=1)
    return twin if twin != name else None


def unclear_weight(table: Table, place: int, line: int | None) -> BywayError:
    label = quoted(table.label(place))
    return table.origin.error(
        line, f"It is unclear whether the numbers in {label} are weights. {_NAME_THE_WEIGHT}"
    )
