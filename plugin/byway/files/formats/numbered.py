"""What DIMACS and Matrix Market share: nodes numbered from 1, and a line of numbers for each arc."""

import re

import numpy as np

from byway.files.formats.document import Document
from byway.files.formats.nodes import Nodes
from byway.files.options import FileOptions, spelled
from byway.files.origin import quoted
from byway.files.tables.table import HeldTable
from byway.files.tables.text import Text
from byway.graph.arrays import Floats, Longs
from byway.graph.weights import MAX_WEIGHT

MAX_NODES = 30_000_000  # Declaring nodes costs the file nothing, so they have a limit of their own.

_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


def check_node_count(text: Text, line: int, count: int) -> None:
    if count > MAX_NODES:
        raise text.error(line, f"The file declares {count:,} nodes, and the limit is {MAX_NODES:,}.")


def records(text: Text, form: str, remarks: str, skipped: int = 0) -> tuple[Floats, Longs]:
    """The numbers of each line of this `form`, such as "a SOURCE TARGET WEIGHT", and those lines' numbers.

    Lines may also be blank, or begin with one of the characters `remarks`. The first `skipped` are not read.
    """
    words = form.split()
    columns = [place for place, word in enumerate(words) if word.isupper()]
    record = "[ \t]+".join(_NUMBER if word.isupper() else word for word in words)
    remark = "|".join(rf"{mark}\b.*" if mark.isalpha() else f"{mark}.*" for mark in remarks)
    malformed = re.compile(rf"^(?![ \t]*(?:{record}[ \t]*|{remark}|)$).*", re.MULTILINE)
    parts, lines = [np.empty((0, len(columns)))], [np.empty(0, np.int64)]
    for first, block in text.numbered_blocks(skipped):
        if bad := malformed.search(block):
            raise text.error(
                first + block.count("\n", 0, bad.start()), f"Expected {form!r}, not {quoted(bad[0])}."
            )
        rows = list(map(str.lstrip, block.split("\n")))
        chosen = np.flatnonzero(~np.isin(np.array(rows, "U1"), ["", *remarks]))
        if len(chosen):
            parts.append(np.loadtxt(np.array(rows, object)[chosen].tolist(), usecols=columns, ndmin=2))
            lines.append(first + chosen)
    return np.concatenate(parts), np.concatenate(lines)


def numbered_document(
    text: Text, options: FileOptions, node_count: int, arcs: Floats, lines: Longs, directed: bool
) -> Document:
    """`arcs` has rows of source, target and perhaps weight.

    `directed=False` makes one edge of an arc and its mirror image, and `directed=True` two arcs of an edge.
    """
    ends, weights = arcs[:, :2], arcs[:, 2:]
    if (bad := ((ends < 1) | (ends > node_count) | (ends % 1 != 0)).any(axis=1)).any():
        raise text.error(lines[bad.argmax()], f"The nodes are numbered from 1 to {node_count}.")
    if (bad := ((weights < 0) | (weights > MAX_WEIGHT)).any(axis=1)).any() and not options.unweighted:
        raise text.error(
            lines[bad.argmax()],
            f"A weight must be from 0 to {MAX_WEIGHT:g}, not {weights[bad.argmax(), 0]:g}. To count hops, "
            f"pass {spelled('unweighted', True)}.",
        )
    if directed and options.directed is False:
        arcs, lines = _without_mirror_images(arcs, lines)
    elif not directed and options.directed:
        proper = ends[:, 0] != ends[:, 1]
        arcs, lines = np.r_[arcs, np.c_[ends[proper, ::-1], weights[proper]]], np.r_[lines, lines[proper]]
    nodes = Nodes()
    nodes.add_numbered(node_count)
    columns = [*(arcs[:, :2].T.astype(np.int32) - 1), *arcs[:, 2:].T]
    names = ["", "", "weight"][: len(columns)]
    return Document(HeldTable(text, names, columns.__getitem__, lines, options), nodes, directed)


def _without_mirror_images(arcs: Floats, lines: Longs) -> tuple[Floats, Longs]:
    """Each (pair, weight) as often as it stands in its more frequent direction."""
    edges = np.column_stack([np.sort(arcs[:, :2], axis=1), arcs[:, 2:]])
    distinct, first, which = np.unique(edges, axis=0, return_index=True, return_inverse=True)
    which = which.ravel()  # NumPy 2.0.0 gives it a second axis.
    forward = np.bincount(which[arcs[:, 0] <= arcs[:, 1]], minlength=len(distinct))
    copies = np.maximum(forward, np.bincount(which) - forward)
    return np.repeat(distinct, copies, axis=0), np.repeat(lines[first], copies)
