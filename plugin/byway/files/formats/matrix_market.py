"""Matrix Market's coordinate format: entry (i, j) is a link from i to j."""

import re

from byway.files.formats.document import Document
from byway.files.formats.numbered import check_node_count, numbered_document, records
from byway.files.options import FileOptions
from byway.files.tables.text import Text

_HEADER = re.compile(
    r"\s*%%?MatrixMarket[ \t]+matrix[ \t]+coordinate[ \t]+(real|double|integer|pattern)[ "
    r"\t]+(general|symmetric)"
    r"(?:\s*%.*)*+\s*(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30})[ \t]*$",
    re.IGNORECASE | re.MULTILINE,
)


def read_matrix_market(text: Text, options: FileOptions) -> Document:
    """A symmetric matrix is undirected, and a general one directed."""
    header = _HEADER.match(text.head)
    if header is None:
        raise text.refusal(
            "does not begin as a graph in Matrix Market does: with '%%MatrixMarket matrix coordinate', then "
            "real, integer or pattern, then general or symmetric, and then a line 'ROWS COLUMNS ENTRIES'."
        )
    line, (rows, columns, count) = header[0].count("\n") + 1, map(int, header.groups()[2:])
    if rows != columns:
        raise text.error(line, f"The matrix is {rows:,} by {columns:,}, but that of a graph is square.")
    check_node_count(text, line, rows)
    form = "ROW COLUMN" if header[1].lower() == "pattern" else "ROW COLUMN VALUE"
    entries, lines = records(text, form, "%", skipped=line)
    if len(entries) != count:
        raise text.error(line, f"The file declares {count:,} entries but holds {len(entries):,}.")
    return numbered_document(text, options, rows, entries, lines, directed=header[2].lower() == "general")
