"""From a document to a whole network."""

from dataclasses import replace

import numpy as np

from byway.errors import BywayError
from byway.files import doubts
from byway.files.formats.document import Document
from byway.files.links import carried
from byway.files.links.directions import Directions, is_one_way_flag
from byway.files.links.layout import Layout
from byway.files.links.link_rows import LinkReader, LinkRows
from byway.files.links.node_table import finish_nodes
from byway.files.options import FileOptions, spelled
from byway.files.origin import quoted
from byway.files.tables.cells import Cells, joined
from byway.files.tables.names import id_space, plain_name
from byway.files.tables.table import Table
from byway.graph import Links, Network
from byway.graph.arrays import Bools, Longs
from byway.graph.links import BOTH, CLOSED, FORWARD


def assemble(document: Document, options: FileOptions) -> Network:
    reader = LinkReader(document, options)
    table, layout = document.links, reader.layout
    rows = _joined(
        sorted((part for part in reader.rows() if len(part.lines)), key=lambda part: part.lines[0])
    )
    keys, ordinals, coordinates, terminals = finish_nodes(document, options)
    directed = bool(document.directed) if options.directed is None else options.directed
    links = Links(ordinals[rows.sources], ordinals[rows.targets], rows.weights, directed, rows.back)
    _refuse_shared_ids(table, layout, links, rows.lines)
    reader.warn()
    if rows.back is not None:
        links = _with_directions(document, options, layout, links)
    elif layout.overruled is not None and len(links):
        _warn_if_overruled(table, layout.overruled, rows.cells[layout.overruled], rows.lines, links)
    if not links.directed and document.directed is None and options.directed is None is options.pair_mirrors:
        doubts.warn_of_mirror_images(table.origin, links)
    if len(links):
        links = _with_columns(document, options, layout, links, rows)
    if options.pair_mirrors:
        links = links.paired()
    if rows.left_out.any():
        links = links.closing(rows.left_out)
    return Network(keys, links, layout.weight is not None, coordinates, terminals, layout.described(table))


def _joined(parts: list[LinkRows]) -> LinkRows:
    if not parts:
        none = np.empty(0, np.int32)
        return LinkRows(none, none, np.empty(0), None, np.empty(0, bool), np.empty(0, np.int64), {})
    arrays = [
        None if column[0] is None else np.concatenate(column)
        for column in list(zip(*parts, strict=True))[:-1]
    ]
    return LinkRows._make(
        [*arrays, {place: joined([part.cells[place] for part in parts]) for place in parts[0].cells}]
    )


def _with_directions(document: Document, options: FileOptions, layout: Layout, links: Links) -> Links:
    """Directed, unless nobody asked for that and every link is the same both ways."""
    table, back = document.links, links.reverse_weights
    assert back is not None
    two_way = (links.weights != CLOSED) & (back != CLOSED)
    if layout.one_way is not None and layout.reverse_weight is None and not options.pair_mirrors:
        back = np.where(_listed_both_ways(table, options, layout.one_way, links, two_way), CLOSED, back)
    asked = links.directed or options.one_way or options.reverse_weight
    if not asked and np.array_equal(links.weights, back, equal_nan=True):
        return replace(links, reverse_weights=None)
    links = replace(links, directed=True, reverse_weights=back).facing_forward()
    return replace(links, reverse_weights=None) if np.all(links.reverse_weights == CLOSED) else links


def _listed_both_ways(table: Table, options: FileOptions, place: int, links: Links, two_way: Bools) -> Bools:
    """The two-way rows whose other way has a row too, as OSMnx lists a street."""
    loops, none = links.sources == links.targets, np.zeros(len(links), bool)
    mirrored = doubts.mirrored(links, two_way & ~loops)
    if 2 * mirrored.sum() <= (two_way & ~loops).sum():
        return none
    names, is_flag = set(map(plain_name, table.names)), is_one_way_flag(table.label(place))
    if is_flag and ("osmid" in names or {"u", "v"} <= names):
        return np.asarray(mirrored | loops)
    if options.one_way:
        return none
    ascending = links.sources < links.targets
    there, back = (np.sort(links.weights[mirrored & side]) for side in (ascending, ~ascending))
    alike = is_flag and len(there) == len(back) and np.allclose(there, back, atol=0)
    if options.pair_mirrors is None and alike:
        table.origin.warn(
            "Two-way links are listed in both directions, so each row is read as one way. To fail the two "
            f"together, pass {spelled('pair_mirrors', True)}. If each row is a link of its own, pass "
            f"{spelled('one_way', table.label(place))}."
        )
    elif options.pair_mirrors is None and not two_way.all():  # An undirected graph is warned of later.
        doubts.warn_of_twins(table.origin)
    return mirrored if alike else none


def _warn_if_overruled(table: Table, place: int, cells: Cells, lines: Longs, links: Links) -> None:
    """The format or `directed` has said which ways the links lead, and a column may say otherwise."""
    try:
        ways = Directions(table, place, {}).read(cells, lines)
    except BywayError:
        agrees = np.zeros(len(links), bool)
    else:
        agrees = ways == BOTH
        if links.directed:
            agrees = (ways == FORWARD) | doubts.mirrored(links, agrees)
    if not agrees.all():
        how = "from its source to its target only" if links.directed else "both ways"
        table.origin.warn(
            f"Every link leads {how}, though {quoted(table.label(place))} says otherwise at "
            f"{table.origin.where(lines[agrees.argmin()])}. Pass {spelled('one_way', 'COLUMN')} to follow "
            f"it, or {spelled('one_way', False)}."
        )


def _with_columns(
    document: Document, options: FileOptions, layout: Layout, links: Links, rows: LinkRows
) -> Links:
    table, ids = document.links, document.ids
    if layout.link_id is not None:
        cells = rows.cells[layout.link_id]
        if options.link_id:
            ids = carried.link_ids(table, cells, rows.lines)
        else:
            pairs = np.minimum(links.sources, links.targets).astype(np.int64) << 32
            pairs |= np.maximum(links.sources, links.targets)
            ids = carried.found_link_ids(table, layout.link_id, cells, rows.lines, pairs)
            layout.link_id = None if ids is None else layout.link_id
    kept = {
        name: carried.attribute(table, name, rows.cells[place], rows.lines)
        for name, place in layout.keep.items()
    }
    return replace(links, ids=ids, attributes=kept)


def _refuse_shared_ids(table: Table, layout: Layout, links: Links, lines: Longs) -> None:
    """To Neo4j's import, one id in two id spaces is two nodes."""
    spaces = [id_space(table.label(end)) for end in (layout.source, layout.target)]
    if spaces[0] != spaces[1] and (shared := np.isin(links.targets, links.sources)).any():
        raise table.origin.error(
            lines[shared.argmax()],
            f"The target's id is also that of a source, but they are in different id spaces, {spaces[0]} and "
            f"{spaces[1]}. Give the two nodes different ids.",
        )
