"""GraphML, read as a stream so that every fault has its line."""

from collections import defaultdict
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from byway.errors import BywayError
from byway.files.attributes import place_attributes, weight_attribute
from byway.files.collected import Collected
from byway.files.ids import read_ids
from byway.files.numbers import Numbers, is_number
from byway.files.options import FileOptions, spelled
from byway.files.text import Text, quoted


@dataclass
class _Elements:
    """The nodes or the edges of a document. `data` maps an attribute's name to its values by position."""

    lines: list[int] = field(default_factory=list)
    data: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    defaults: dict[str, str] = field(default_factory=dict)

    def column(self, name: str) -> list[str]:
        values, default = self.data[name], self.defaults.get(name, "")
        return [values.get(position, default).strip() for position in range(len(self.lines))]

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.data, *self.defaults]))


class _Document:
    def __init__(self, text: Text) -> None:
        self.nodes, self.edges = _Elements(), _Elements()
        self.ids: list[str] = []
        self.sources: list[str] = []
        self.targets: list[str] = []
        self.one_way: list[bool] = []
        self.directed = False
        self._text = text
        self._names: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str], int]] = []
        self._characters: list[str] = []
        self._graphs = 0
        self._parser = parser = expat.ParserCreate("utf-8", namespace_separator=" ")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters.append
        parser.EntityDeclHandler = self._refuse_entity
        try:
            for position, block in enumerate(text.blocks()):
                parser.Parse((block if position else _declared_first(block)).encode(errors="surrogateescape"))
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            fault = expat.ErrorString(error.code)
            raise text.error(
                error.lineno, f"The XML is malformed, or not in the encoding that it declares: {fault}."
            ) from None

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("XML entities are not read, since they can expand without limit.")

    def _error(self, message: str) -> BywayError:
        return self._text.error(self._parser.CurrentLineNumber, message)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, position = name.rpartition(" ")[2], 0
        parent = self._open[-1][0] if self._open else None
        self._characters.clear()
        if parent is None and tag != "graphml":
            raise self._error(f"This XML is not GraphML: it begins with <{tag}>.")
        if tag == "key" and parent == "graphml":
            self._names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif tag == "graph" and parent == "graphml":
            self._graphs += 1
            if self._graphs > 1:
                raise self._error("This is a second graph, and a file may hold only one.")
            self.directed = attributes.get("edgedefault") == "directed"
        elif tag == "hyperedge":
            raise self._error("A hyperedge has no distance. Replace it with edges.")
        elif tag == "node" and parent == "graph":
            position = len(self.ids)
            self.nodes.lines.append(self._parser.CurrentLineNumber)
            self.ids.append(attributes.get("id", ""))
        elif tag == "edge" and parent == "graph":
            position = len(self.sources)
            self.edges.lines.append(self._parser.CurrentLineNumber)
            self.sources.append(attributes.get("source", ""))
            self.targets.append(attributes.get("target", ""))
            around = self._open[-1][1].get("edgedefault")
            usual = "true" if around == "directed" or (around is None and self.directed) else "false"
            self.one_way.append(attributes.get("directed", usual) in ("true", "1"))
        self._open.append((tag, attributes, position))

    def _end(self, _: str) -> None:
        tag, attributes, _position = self._open.pop()
        if tag not in ("data", "default"):
            return
        parent, of_parent, position = self._open[-1]
        value = "".join(self._characters)
        for kind, elements in (("node", self.nodes), ("edge", self.edges)):
            if tag == "data" and parent == kind:
                key = attributes.get("key", "")
                elements.data[self._names.get(key, key)][position] = value
            elif tag == "default" and parent == "key" and of_parent.get("for", "all") in (kind, "all"):
                elements.defaults[self._names[of_parent.get("id", "")]] = value


def read_graphml(text: Text, options: FileOptions) -> Collected:
    document = _Document(text)
    nodes, edges = document.nodes, document.edges
    node_lines, lines = np.array(nodes.lines, np.int64), np.array(edges.lines, np.int64)
    one_way = np.array(document.one_way, bool)
    collected = Collected(bool(one_way[0]) if len(one_way) else document.directed)
    if options.directed is not None:
        collected.directed = options.directed
    elif (odd := one_way != collected.directed).any():
        raise text.error(
            lines[odd.argmax()],
            "Directed and undirected edges are mixed. To read each undirected one as a pair of arcs, pass "
            f"{spelled('directed', True)}.",
        )
    declared = collected.add_nodes(read_ids(text, document.ids, node_lines, "id"))
    known = len(collected.codes)
    sources = collected.add_nodes(read_ids(text, document.sources, lines, "source"))
    targets = collected.add_nodes(read_ids(text, document.targets, lines, "target"))
    if known and (stray := np.maximum(sources, targets) >= known).any():
        row = stray.argmax()
        name = list(collected.codes)[max(sources[row], targets[row])]
        raise text.error(lines[row], f"The edge names {quoted(name)}, which is not a node of the file.")

    numeric = {name: all(map(is_number, filter(None, edges.column(name)[:100]))) for name in edges.names()}
    numeric = {name: numeric[name] and any(edges.column(name)) for name in numeric}
    fix = f"Pass {spelled('weight', 'ATTRIBUTE')}, or {spelled('unweighted', True)}."
    weight = weight_attribute(numeric, options, text.name, fix)
    weights = None if weight is None else Numbers(text, options).weights(edges.column(weight), lines)
    collected.add_edges(sources, targets, weights)
    if collected.directed:
        back = ~one_way & (sources != targets)
        collected.add_edges(targets[back], sources[back], None if weights is None else weights[back])
    if axes := place_attributes(nodes.names()):
        x, y = (Numbers(text, options).read(nodes.column(axis), node_lines, "coordinate") for axis in axes)
        collected.add_places(declared, x, y)
    return collected


def _declared_first(head: str) -> str:
    """The head with any blank lines moved below the XML declaration, which must come first."""
    body = head.lstrip()
    return body.replace("?>", "?>" + head[: len(head) - len(body)], 1) if body.startswith("<?xml") else head
