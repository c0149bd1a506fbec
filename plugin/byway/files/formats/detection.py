"""Telling a file's format from its start and its name."""

import re
from collections.abc import Callable

from byway.files.formats import dimacs, gml, graphml, matrix_market, tntp
from byway.files.formats.document import Document
from byway.files.formats.nodes import Nodes
from byway.files.options import FileOptions, spelled
from byway.files.tables.ends import header_test
from byway.files.tables.opening import as_table
from byway.files.tables.table import Table
from byway.files.tables.text import Text
from byway.files.tables.workbook import Workbook

_READERS: dict[str, Callable[[Text, FileOptions], Document]] = {
    "dimacs": dimacs.read_dimacs,
    "graphml": graphml.read_graphml,
    "gml": gml.read_gml,
    "tntp": tntp.read_tntp,
    "mtx": matrix_market.read_matrix_market,
}
_REMARKS = r"(?:\s*+(?:[#%~]|//).*+)*+\s*+"
_NEVER = "(?!)"
_OPENINGS = {
    "graphml": r"\s*<(?:\?xml|graphml|!--|!DOCTYPE|gexf|osm|html)",
    "mtx": r"\s*%%?MatrixMarket",
    "tntp": _REMARKS + r"<(?:NUMBER OF|FIRST THRU|TOTAL OD|ORIGINAL HEADER|END OF METADATA)",
    "gml": _REMARKS + r'(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+)*graph\s*\[',
}


def _is_lgl(text: Text) -> bool:
    """LGL heads each node's neighbours with `# NODE`, which reads as a comment."""
    head = text.head
    if not re.match(r"\s*# \S+\n(?!#)", head) or re.search(r"^(?:\S+[ \t]+){2}\S", head, re.MULTILINE):
        return False
    heads = re.findall(r"^# (\S+)$", head, re.MULTILINE)
    return len(heads) > 1 and not set(heads).isdisjoint(re.findall(r"^[^#\s]+", head, re.MULTILINE))


def _is_metis(text: Text) -> bool:
    """METIS counts the nodes and edges, and then has a line of neighbours for each node."""
    lines = [line for line in text.head.splitlines() if line[:1] != "%"] if text.ending == "graph" else []
    return bool(lines) and lines[0].split()[:1] == [str(len(lines) - 1)]


# Formats that would pass for a list of edges: how each begins, and the endings of its files' names.
_FOREIGN: dict[str, tuple[str | Callable[[Text], bool], str]] = {
    "JSON": (r'\s*(?:\{\s*"|\[\s*[{\["]|[{\[][ \t]*\n)', ""),
    "Pajek": (_REMARKS + r"\*(?:vertices|network|arcs|edges)\b", ""),
    "Graphviz's DOT": (_REMARKS + r"(?:strict\s+)?(?:di)?graph\b[^\n{,;]*\s*\{(?![\'}])", ""),
    "UCINET's DL": (r"\s*dl[\s,]+(?:n|nr|format)\s*=", ""),
    "GDF": (r"\s*nodedef>", ""),
    "LEDA": (_REMARKS + r"LEDA\.GRAPH", ""),
    "a MATPOWER case": (_REMARKS + r"function\s+\S+\s*=", ""),
    "an EPANET or SWMM project": (r"(?:\s*;.*)*\s*\[(?:title|junctions|options)\]", ""),
    "TSPLIB": (r"\s*NAME\s*:.*\n(?:.*\n){0,5}\s*(?:TYPE|DIMENSION)\s*:", ""),
    "SteinLib's STP": (r"\s*33D32945", ""),
    "SNDlib's native format": (r"\s*\?SNDlib", ""),
    "an adjacency list": (r"#.*\n# GMT .*\n#.*\n", "adjlist adj"),
    "LGL": (_is_lgl, "lgl"),
    "METIS": (_is_metis, "metis"),
    "Cytoscape's SIF": (_NEVER, "sif"),
    "TGF": (_NEVER, "tgf"),
}


def read_document(
    source: Text | Workbook | Table, options: FileOptions, nodes: Nodes | None = None
) -> Document:
    """A graph format is read whole, and a table as its rows are asked for. `nodes` are those met before."""
    found = _format(source, options) if isinstance(source, Text) else None
    if isinstance(source, Text) and found in _READERS:
        for option in ["source", "target", "header", "delimiter"] + ["weight"] * (found in ("dimacs", "mtx")):
            if getattr(options, option) is not None:
                raise source.refusal(f"is read as {found}, where the option {option} has no meaning.")
        return _READERS[found](source, options)
    return Document(
        as_table(source, options, header_test(options)), Nodes(options.nulls) if nodes is None else nodes
    )


def _format(text: Text, options: FileOptions) -> str:
    if options.format:
        return options.format
    for name, opening in _OPENINGS.items():
        if re.match(opening, text.head, re.IGNORECASE):
            return name
    if (problem := dimacs.PROBLEM.match(text.head)) and not problem[1].isdigit():
        return "dimacs"
    for name, (start, endings) in _FOREIGN.items():
        shown = re.match(start, text.head, re.IGNORECASE) if isinstance(start, str) else start(text)
        if shown or (text.ending in endings.split() and not _has_header(text)):
            raise text.refusal(
                f"looks like {name}, which Byway does not read. Convert it to a table of source and target, "
                f"or to GraphML. If it is a list of edges, pass {spelled('format', 'edgelist')}."
            )
    return {"gr": "dimacs", "gml": "gml"}.get(text.ending, "csv")


def _has_header(text: Text) -> bool:
    return header_test(FileOptions())(re.split(r"[\s,;|]+", text.head.lstrip().partition("\n")[0]))
