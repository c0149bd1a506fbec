"""Which column of a table of links is for what."""

import re
from dataclasses import dataclass, field, replace
from itertools import chain

from byway.errors import BywayError
from byway.files.cells import NULLS_AMONG_NUMBERS, Dated
from byway.files.directions import direction_columns
from byway.files.document import Document
from byway.files.ends import find_ends, refuse_square_matrix
from byway.files.names import ROW_NUMBER, WEIGHT, Role, plain_name
from byway.files.numbers import is_number
from byway.files.options import FileOptions, spelled
from byway.files.origin import quoted
from byway.files.rows import RowTable
from byway.files.states import state_columns
from byway.files.table import Table

CAPACITY = Role("capacity", "(?:link|line|edge|max)?(?:capacit[ye]|bandwidth|kapazita?e?t).*|cap")

_LINK_IDS = ("linkid", "(?:edge|line|branch|arc|pipe|segment|relationship)id", "id")
_BACK = "reversed?|rev|back(?:wards?)?|return|opposite"
_MEASURE = ".*(?:cost|length|distance|weight|traveltime|minutes|latency|duration).*"
_NO_WEIGHT = "link(?:speed.*|label|note|type)|ignore"  # The Topology Zoo's, and Neo4j's :IGNORE.
_WKT_LINE = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?LINESTRING\b", re.IGNORECASE)
_NAME_THE_WEIGHT = f"Pass {spelled('weight', 'COLUMN')}, or {spelled('unweighted', True)}."


@dataclass
class Layout:
    """Columns by their place from 0."""

    source: int
    target: int
    weight: int | None = None
    reverse_weight: int | None = None
    one_way: int | None = None
    link_id: int | None = None
    exclude: list[int] = field(default_factory=list)
    states: list[int] = field(default_factory=list)
    keep: dict[str, int] = field(default_factory=dict)

    signs: tuple[int | None, int | None] = (None, None)
    """A cost for each way that is not the weight. It still closes its way where it is negative."""

    overruled: int | None = None
    """A column of directions in a graph whose direction is settled already."""

    watched: list[int] = field(default_factory=list)
    """Columns that begin blank, in a table that would count hops. They may turn out to hold the weights."""

    def uses(self) -> dict[str, int | list[int]]:
        """The columns by the option that would name them."""
        signs = [place for place in self.signs if place is not None]
        uses = {
            name: getattr(self, name)
            for name in ("source", "target", "weight", "reverse_weight", "one_way", "link_id")
        }
        uses |= {
            "closed_ways": signs,
            "exclude": self.exclude + self.states,
            "keep": list(dict.fromkeys(self.keep.values())),
        }
        return {name: places for name, places in uses.items() if places is not None and places != []}

    def used(self) -> set[int]:
        return {
            place
            for places in self.uses().values()
            for place in (places if isinstance(places, list) else [places])
        }

    def free(self, table: Table) -> list[int]:
        """The named columns that say nothing about the network yet."""
        taken = replace(self, keep={}).used()
        return [place for place, name in enumerate(table.names) if name and place not in taken]

    def is_grid(self, table: Table) -> bool:
        return "bus" in plain_name(table.label(self.source))

    def described(self, table: Table) -> dict[str, str | list[str]]:
        """See `Graph.columns_read`."""
        # A graph format has no names for its ends.
        shown = {
            place: table.label(place) for place in range(table.width) if not table.names or table.names[place]
        }
        described: dict[str, str | list[str]] = {}
        for use, places in {**self.uses(), "left": sorted(shown.keys() - self.used())}.items():
            if isinstance(places, list):
                described |= {use: list(map(table.label, places))} if places else {}
            elif places in shown:
                described[use] = shown[places]
        return described


def find_layout(document: Document, options: FileOptions) -> Layout:
    """The columns that the options name, and then those that show what they are for."""
    table = document.links
    refuse_square_matrix(table, options)
    layout = Layout(*(find_ends(table, options) if document.directed is None else (0, 1)))
    for role in ("weight", "reverse_weight", "one_way", "link_id"):
        if given := getattr(options, role):
            setattr(layout, role, table.named(given))
    layout.exclude = list(map(table.named, options.exclude or ()))
    for given in options.keep or ():
        place = table.named(given)
        layout.keep[table.label(place) if str(given).isdecimal() else str(given)] = place
    _find_directions(document, options, layout)
    if options.exclude != {}:
        layout.states = state_columns(table, layout.free(table))
    if options.link_id is None and document.ids is None and document.finds_ids:
        layout.link_id = _link_id(table, layout)
    if layout.weight is None and not options.unweighted:
        layout.weight = _weight(document, layout) if document.weight is None else document.weight
    _find_reverse_weight(document, options, layout)
    if layout.source == layout.target or {layout.weight, layout.reverse_weight} & {
        layout.source,
        layout.target,
    }:
        raise table.origin.error(None, "The source, the target and the weight need a column each.")
    if options.keep != []:
        layout.keep = _usually_kept(table, layout.free(table)) | layout.keep
    if isinstance(table, RowTable):
        table.refuse_rows_above(layout.source, layout.target, layout.weight)
    return layout


def unclear_weight(table: Table, place: int, line: int | None) -> BywayError:
    label = quoted(table.label(place))
    return table.origin.error(
        line, f"It is unclear whether the numbers in {label} are weights. {_NAME_THE_WEIGHT}"
    )


def _find_directions(document: Document, options: FileOptions, layout: Layout) -> None:
    table = document.links
    if layout.one_way is None and options.directed is None:
        layout.one_way = document.one_way
    if layout.one_way is not None or options.one_way is False or options.directed is False:
        return
    best, *others = direction_columns(table, layout.free(table)) or [[]]
    if document.directed is not None or options.directed:
        layout.overruled = next(iter(best), None)
        return
    layout.one_way = table.single(best, "one_way", option=True)
    for place in (place for tier in others for place in tier if plain_name(table.names[place]) != "dirflag"):
        table.origin.warn(
            f"The directions are taken from {quoted(table.label(best[0]))}, and not from "
            f"{quoted(table.label(place))}. Choose with {spelled('one_way', 'COLUMN')}."
        )


def _link_id(table: Table, layout: Layout) -> int | None:
    names = {place: plain_name(table.names[place]) for place in layout.free(table)}
    for usual in (*_LINK_IDS, *["name"] * layout.is_grid(table)):  # PyPSA knows a line by its name.
        if places := [place for place, name in names.items() if re.fullmatch(usual, name)]:
            return places[0] if len(places) == 1 else None
    return None


def _weight(document: Document, layout: Layout) -> int | None:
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


def _find_reverse_weight(document: Document, options: FileOptions, layout: Layout) -> None:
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
        ("^r(?=cost)", ""),
    ):
        if (twin := re.sub(back, forth, name, count=1)) != name and twin in names:
            return twin
    twin = re.sub(f"^(?:{_BACK})|(?:{_BACK})$", "", name, count=1)
    return twin if twin != name else None


def _usually_kept(table: Table, free: list[int]) -> dict[str, int]:
    kept = {}
    if len(places := [place for place in CAPACITY.candidates(table.names) if place in free]) == 1:
        kept["capacity"] = places[0]
    shapes = [place for place in free if re.search("geom|wkt|shape", plain_name(table.names[place]))]
    for place in shapes:
        if _WKT_LINE.match(next(iter(table.examples(place).values()), "")):
            return kept | {"geometry": place}
    return kept
