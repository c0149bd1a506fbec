"""The shortest-path format of the 9th DIMACS Challenge: .gr for arcs, and .co for coordinates."""

import re

from byway.files.formats.document import Document
from byway.files.formats.numbered import check_node_count, numbered_document, records
from byway.files.options import FileOptions
from byway.files.tables.table import HeldTable
from byway.files.tables.text import Text

PROBLEM = re.compile(
    r"(?:[ \t]*(?:c\b.*)?\n)*[ \t]*p[ \t]+(\w+)[ \t]+(\d{1,30})[ \t]+(\d{1,30})[ \t]*$", re.M
)
PLACES = re.compile(r"\saux\s+sp\s+co\b")


def read_dimacs(text: Text, options: FileOptions) -> Document:
    problem = PROBLEM.match(text.head)
    if problem is None or problem[1] != "sp":
        raise text.refusal("does not begin with the line 'p sp NODES ARCS' of a DIMACS file.")
    line, node_count, arc_count = problem[0].count("\n") + 1, int(problem[2]), int(problem[3])
    check_node_count(text, line, node_count)
    arcs, lines = records(text, "a SOURCE TARGET WEIGHT", "cp")
    if len(arcs) != arc_count:
        raise text.error(line, f"The file declares {arc_count:,} arcs but holds {len(arcs):,}.")
    return numbered_document(text, options, node_count, arcs, lines, directed=True)


def places(text: Text) -> HeldTable:
    """A .co file as a table of nodes."""
    rows, lines = records(text, "v NODE X Y", "cp")
    return HeldTable(text, ["id", "x", "y"], rows.T.__getitem__, lines, FileOptions())
