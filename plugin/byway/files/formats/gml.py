"""GML. It is read here because networkx refuses the Topology Zoo's parallel edges and repeated labels."""

import html
import re
from collections.abc import Iterator

from byway.files.formats.document import Document
from byway.files.formats.elements import Elements, Parsed
from byway.files.options import FileOptions
from byway.files.origin import quoted
from byway.files.tables.text import Text

_PAIR = re.compile(
    r'(?:\s++|#.*+)*+(?:(\])|([A-Za-z_][\w.-]*+)\s*+(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\S.*)|\Z)'
)
_ENTITY = re.compile(r"&#?\w{1,30};")


def read_gml(text: Text, options: FileOptions) -> Document:
    parsed, graphs = Parsed(), 0
    path: list[str] = []
    for line, key, value in _pairs(text):
        if key is None:
            if not path:
                raise text.error(line, "This ] closes nothing.")
            path.pop()
        elif value is None:
            path.append(key)
            graphs += path == ["graph"]
            if graphs > 1:
                raise text.error(line, "This is a second graph, and a file may hold only one.")
            if elements := len(path) == 2 and _elements(parsed, path):
                elements.lines.append(line)
        elif path == ["graph"] and key == "directed":
            if value not in ("0", "1"):
                raise text.error(line, f"directed must be 0 or 1, not {quoted(value)}.")
            parsed.directed = value == "1"
        elif (elements := _elements(parsed, path)) and (
            len(path) == 2 or (path[1:] == ["node", "graphics"] and key in ("x", "y"))
        ):
            elements.data[key][len(elements.lines) - 1] = value
    if path:
        raise text.refusal(f"ends inside {quoted(path[-1] + ' [')}. Is it cut short?")
    if not graphs:
        raise text.refusal("is not GML: it has no 'graph ['.")
    parsed.ids = parsed.nodes.column("id")
    parsed.sources, parsed.targets = (parsed.edges.column(end) for end in ("source", "target"))
    for end in ("source", "target"):
        parsed.edges.data.pop(end, None)
    parsed.one_way = [parsed.directed] * len(parsed.sources)
    return parsed.document(text, options)


def _elements(parsed: Parsed, path: list[str]) -> Elements | None:
    return (
        {"node": parsed.nodes, "edge": parsed.edges}.get(path[1]) if path[1:] and path[0] == "graph" else None
    )


def _pairs(text: Text) -> Iterator[tuple[int, str | None, str | None]]:
    """Each line, key and value. The value is None where a list opens, and the key too where one closes."""
    content, line, counted = "".join(text.blocks()), 1, 0
    for pair in _PAIR.finditer(content):
        if pair.lastindex is None:
            return
        start = pair.start(2 if pair[2] else pair.lastindex)
        line, counted = line + content.count("\n", counted, start), start
        if pair[6]:
            raise text.error(line, f"Expected a key and its value, not {quoted(pair[6])}.")
        string = pair[4] and _ENTITY.sub(lambda entity: html.unescape(entity[0]), pair[4])
        yield line, pair[2], pair[5] or string
