"""GraphML, read as a stream so that every fault has its line."""

from xml.parsers import expat

from byway.errors import BywayError
from byway.files.formats.document import Document
from byway.files.formats.elements import Parsed
from byway.files.options import FileOptions
from byway.files.origin import quoted
from byway.files.tables.text import Text

_TRUTHS = {"true": True, "1": True, "false": False, "0": False, "directed": True, "undirected": False}


class _Parser:
    def __init__(self, text: Text) -> None:
        self.parsed = Parsed()
        self.edge_ids: dict[int, str] = {}
        self._text = text
        self._names: dict[str, str] = {}
        # Each open element, with the position of a node or an edge, or whether a graph is directed.
        self._open: list[tuple[str, dict[str, str], int]] = []
        self._characters: list[str] = []
        self._graphs = 0
        self._namespace = ""
        self._foreign_depth = 0
        self._has_markup = False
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

    def _truth(self, attributes: dict[str, str], name: str, default: bool) -> bool:
        truth = _TRUTHS.get(attributes[name].strip().lower()) if name in attributes else default
        if truth is None:
            raise self._error(f"{name}={quoted(attributes[name])} does not say whether edges are directed.")
        return truth

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        (namespace, _, tag), position, parsed = name.rpartition(" "), 0, self.parsed
        parent = self._open[-1][0] if self._open else None
        if parent is None:
            if tag != "graphml":
                raise self._error(f"This XML is not GraphML: it begins with <{tag}>.")
            self._namespace = namespace
        # What is inside <data>, or of another namespace, is no part of the graph, whatever it is called.
        if self._foreign_depth or parent in ("data", "default") or namespace not in (self._namespace, ""):
            self._foreign_depth += 1
            self._has_markup = True
            return
        self._characters.clear()
        self._has_markup = False
        if tag == "key" and parent == "graphml":
            self._names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif tag == "graph":
            position = self._truth(attributes, "edgedefault", parsed.directed)
            if parent == "graphml":
                self._graphs += 1
                if self._graphs > 1:
                    raise self._error("This is a second graph, and a file may hold only one.")
                parsed.directed = position
        elif tag == "hyperedge":
            raise self._error("A hyperedge has no distance. Replace it with edges.")
        elif tag == "locator":
            raise self._error(
                "A <locator> keeps a part of the graph in another file, which is not read. Put it here."
            )
        elif tag == "node" and parent == "graph":
            position = len(parsed.ids)
            parsed.nodes.lines.append(self._parser.CurrentLineNumber)
            parsed.ids.append(attributes.get("id", ""))
        elif tag == "edge" and parent == "graph":
            position = len(parsed.sources)
            parsed.edges.lines.append(self._parser.CurrentLineNumber)
            parsed.sources.append(attributes.get("source", ""))
            parsed.targets.append(attributes.get("target", ""))
            parsed.one_way.append(self._truth(attributes, "directed", bool(self._open[-1][2])))
            if "id" in attributes:
                self.edge_ids[position] = attributes["id"]
        self._open.append((tag, attributes, position))

    def _end(self, _: str) -> None:
        if self._foreign_depth:
            self._foreign_depth -= 1
            return
        tag, attributes, _position = self._open.pop()
        if tag not in ("data", "default") or self._has_markup:
            return
        parent, of_parent, position = self._open[-1]
        value = "".join(self._characters)
        for kind, elements in (("node", self.parsed.nodes), ("edge", self.parsed.edges)):
            if tag == "data" and parent == kind:
                key = attributes.get("key", "")
                elements.data[self._names.get(key, key)][position] = value
            elif tag == "default" and parent == "key" and of_parent.get("for", "all") in (kind, "all"):
                elements.defaults[self._names[of_parent.get("id", "")]] = value


def read_graphml(text: Text, options: FileOptions) -> Document:
    parser = _Parser(text)
    ids, data = parser.edge_ids, parser.parsed.edges.data
    # networkx writes a multigraph's keys there, and those tell only parallel edges apart.
    if ids and "id" not in data and len(set(ids.values())) == len(ids):
        data["id"] = ids
    return parser.parsed.document(text, options)


def _declared_first(head: str) -> str:
    """The head with any blank lines moved below the XML declaration, which must come first."""
    body = head.lstrip()
    return body.replace("?>", "?>" + head[: len(head) - len(body)], 1) if body.startswith("<?xml") else head
