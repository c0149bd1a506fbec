"""Finding the layout of a table of links."""

import re
from itertools import chain

from byway.files.formats.document import Document
from byway.files.links.directions import direction_columns
from byway.files.links.layout import Layout
from byway.files.links.states import state_columns
from byway.files.links.weight_columns import find_reverse_weight, find_weight
from byway.files.options import FileOptions, spelled
from byway.files.origin import quoted
from byway.files.tables.ends import find_ends, refuse_square_matrix
from byway.files.tables.names import CAPACITY, plain_name
from byway.files.tables.rows import RowTable
from byway.files.tables.table import Table

_LINK_IDS = ("linkid", "(?:edge|line|branch|arc|pipe|segment|relationship)id", "id")
_WKT_LINE = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?LINESTRING\b", re.IGNORECASE)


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
        layout.weight = find_weight(document, layout) if document.weight is None else document.weight
    find_reverse_weight(document, options, layout)
    ends = {layout.source, layout.target}
    if len(ends) < 2 or ends & {layout.weight, layout.reverse_weight}:
        raise table.origin.error(None, "The source, the target and the weight need a column each.")
    if options.keep != []:
        layout.keep = _usually_kept(table, layout.free(table)) | layout.keep
    if isinstance(table, RowTable):
        table.refuse_rows_above(layout.source, layout.target, layout.weight)
    return layout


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
    for place in chain.from_iterable(others):
        if plain_name(table.names[place]) != "dirflag" and table.examples(place):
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


def _usually_kept(table: Table, free: list[int]) -> dict[str, int]:
    kept = {}
    if len(places := [place for place in CAPACITY.candidates(table.names) if place in free]) == 1:
        kept["capacity"] = places[0]
    shapes = [place for place in free if re.search("geom|wkt|shape", plain_name(table.names[place]))]
    for place in shapes:
        if _WKT_LINE.match(next(iter(table.examples(place).values()), "")):
            return kept | {"geometry": place}
    return kept
