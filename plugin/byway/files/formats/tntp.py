"""TNTP, the format of Transportation Networks for Research: its files of links, nodes and trips."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from byway.files.formats.document import Document
from byway.files.formats.nodes import Nodes
from byway.files.formats.numbered import check_node_count
from byway.files.options import FileOptions
from byway.files.origin import quoted
from byway.files.tables.cells import Cells
from byway.files.tables.names import plain_name
from byway.files.tables.numbers import Numbers
from byway.files.tables.table import HeldTable
from byway.files.tables.text import Text
from byway.graph.arrays import Floats, Longs

_COLUMNS = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
]
_SYNONYMS = {"free_flow_time": "freeflowtime.*|ff?tt?(?:ime)?|t0", "speed": "speed.*", "link_type": "type"}
_END = re.compile(r"^.*<END OF METADATA>.*$", re.MULTILINE | re.IGNORECASE)
_TAG = re.compile(r"^[ \t]*<([^>\n]+)>[ \t]*(\S*)", re.MULTILINE)
_REMARK = re.compile(r"~.*")
_TRIPS = re.compile(
    r"(?:\s*+(?:origin[ \t]++\d{1,15}\b|\d{1,15}[ \t]*+:[ \t]*+[^\s;:]++[ \t]*+;?))*+\s*+", re.ASCII
)


def has_nodes(text: Text) -> bool:
    return text.ending == "tntp" or bool(
        re.match(r"\s*~?\s*node\w*[ \t]+x[ \t]+y[ \t]*;\s", text.head, re.IGNORECASE)
    )


def has_trips(text: Text) -> bool:
    return bool(
        re.search(r"^\s*origin[ \t]+\d+\s+(?:origin\b|\d+[ \t]*:)", text.head, re.IGNORECASE | re.MULTILINE)
    )


def read_tntp(text: Text, options: FileOptions) -> Document:
    """Links are directed and weigh their free-flow time. Nodes below FIRST THRU NODE are terminals."""
    tags, skipped = _metadata(text)
    if has_trips(text):
        raise text.refusal("holds the trips of a TNTP network. Its links are in the file named net.")
    columns, lines = _columns(text, skipped)
    declared, node_count = (int(_tag(text, tags, f"NUMBER OF {name}") or 0) for name in ("LINKS", "NODES"))
    if len(lines) < declared:
        raise text.refusal(f"declares {declared:,} links but holds {len(lines):,}. Is it cut short?")
    if len(columns) < 2:
        raise text.refusal("has no edges.")
    names = _names(text.head, len(columns))
    nodes = Nodes(options.nulls)
    ends = nodes.read(text, lines, source=columns[0], target=columns[1])
    if (keys := nodes.keys()).dtype == object:
        odd = next(
            code
            for code, key in enumerate(keys)
            if not key.isdecimal() or key != str(int(key)) or len(key) > 18
        )
        raise text.error(
            lines[((ends[0] == odd) | (ends[1] == odd)).argmax()],
            f"A node must be a number, not {quoted(keys[odd])}.",
        )
    if keys.min() >= 1 and keys.max() <= node_count:
        check_node_count(text, 1, node_count)
        nodes.add_numbered(node_count)
    zones = np.flatnonzero(nodes.keys() < (_tag(text, tags, "FIRST THRU NODE") or -np.inf)).astype(np.int32)
    coded: list[Cells] = [*ends, *columns[2:]]
    table = HeldTable(text, names, coded.__getitem__, lines, options)
    weight = names.index("free_flow_time") if "free_flow_time" in names else None
    return Document(table, nodes, directed=True, weight=weight, terminals=zones)


def places(text: Text) -> HeldTable:
    """A file of nodes as a table."""
    header = re.match(r"\s*[a-z].*", text.head, re.IGNORECASE)
    columns, lines = _columns(text, header[0].count("\n") + 1 if header else _metadata(text)[1])
    if len(columns) < 3:
        raise text.refusal("needs a line 'NODE X Y' for each node.")
    return HeldTable(text, ["id", "x", "y"], columns.__getitem__, lines, FileOptions())


def trips(text: Text) -> Iterator[tuple[Longs, Longs, Floats, Longs]]:
    """Batches of origins, destinations, volumes and lines. A word for nothing is NaN."""
    tags, skipped = _metadata(text)
    numbers, origin, total = Numbers(text, FileOptions(decimal=".")), -1, 0.0
    for first, block in text.numbered_blocks(skipped):
        block = _REMARK.sub("", block).lower()
        if (valid := _TRIPS.match(block)) and valid.end() < len(block):
            rest = quoted(block[valid.end() :].partition("\n")[0])
            raise text.error(
                first + block.count("\n", 0, valid.end()),
                f"Expected 'Origin N' or 'N : VOLUME;', not {rest}.",
            )
        # `Origin 7` becomes the trip `-1 : 7`, so that the block is nothing but pairs.
        block = re.sub(r"origin(?=[ \t])", "-1:", block)
        letters = np.frombuffer(block.encode(errors="replace"), np.uint8)
        lines = first + np.searchsorted(
            np.flatnonzero(letters == ord("\n")), np.flatnonzero(letters == ord(":"))
        )
        words = block.replace(":", " ").replace(";", " ").split()
        targets = np.fromiter(map(int, words[::2]), np.int64, len(lines))
        volumes = numbers.amounts(words[1::2], lines, "volume")
        heads = targets < 0
        origins = np.r_[origin, volumes[heads].astype(np.int64)][np.cumsum(heads)]
        if len(origins) and origins[0] < 0:
            raise text.error(lines[0], "A trip comes before the first 'Origin N'.")
        origin, total = origins[-1] if len(origins) else origin, total + volumes[~heads].sum()
        yield origins[~heads], targets[~heads], volumes[~heads], lines[~heads]
    if (declared := _tag(text, tags, "TOTAL OD FLOW")) and abs(total - declared) > 0.01 * declared:
        text.warn(
            f"The trips add up to {total:,.0f}, but the file declares {declared:,.0f}. Is it cut short?"
        )


def _metadata(text: Text) -> tuple[dict[str, str], int]:
    """The tags, and the number of lines that they take."""
    end = _END.search(text.head)
    found = list(_TAG.finditer(text.head, 0, end.end() if end else len(text.head)))
    tags = {" ".join(tag[1].upper().split()): tag[2] for tag in found}
    return tags, text.head.count("\n", 0, found[-1].end()) + 1 if found else 0


def _tag(text: Text, tags: dict[str, str], name: str) -> float | None:
    if name in tags and not re.fullmatch(r"-?\d{1,30}(?:\.\d*)?(?:[eE][+-]?\d\d?)?", tags[name]):
        raise text.error(None, f"<{name}> must be a number, not {quoted(tags[name])}.")
    return float(tags[name]) if name in tags else None


def _columns(text: Text, skipped: int) -> tuple[list[Sequence[str]], Longs]:
    rows: list[list[str]] = []
    lines = [np.empty(0, np.int64)]
    for first, block in text.numbered_blocks(skipped):
        split = list(map(str.split, _REMARK.sub("", block).replace(";", " ").split("\n")))
        rows += compress(split, split)
        lines.append(first + np.flatnonzero(list(map(len, split))))
    numbers, widths = np.concatenate(lines), np.fromiter(map(len, rows), np.int64, len(rows))
    if len(rows) and (odd := widths != (usual := np.bincount(widths).argmax())).any():
        row = int(odd.argmax())
        raise text.error(
            numbers[row],
            f"The row has {widths[row]} cells where {usual} are expected: {quoted(' '.join(rows[row]))}.",
        )
    return list(zip(*rows, strict=True)), numbers


def _names(head: str, width: int) -> list[str]:
    """The names in the remark above the links if it has one for each column, and else the standard ones."""
    for remark in re.findall(r"^[ \t]*~(.*)", head, re.MULTILINE):
        for cells in (remark.split("\t"), remark.split()):
            names = [name for cell in cells if (name := cell.strip(" ;"))]
            if len(names) == width and "length" in map(plain_name, names):
                return [*_COLUMNS[:2], *map(_standard, names[2:])]
    return [*_COLUMNS, *[""] * width][:width]


def _standard(name: str) -> str:
    plain = plain_name(name)
    return next((usual for usual in _COLUMNS if re.fullmatch(_SYNONYMS.get(usual, usual), plain)), name)
