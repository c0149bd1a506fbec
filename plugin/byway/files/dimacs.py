"""The shortest-path format of the 9th DIMACS Challenge: .gr for arcs, and .co for coordinates."""

import re
from collections.abc import Iterator

import numpy as np

from byway.errors import BywayError
from byway.files.collected import Collected
from byway.files.options import FileOptions
from byway.files.text import Text, quoted
from byway.graph.arrays import Floats, Ints, Longs
from byway.graph.weights import MAX_WEIGHT

MAX_NODES = 30_000_000  # Declaring nodes costs the file nothing, so they have a limit of their own.

PROBLEM = re.compile(
    r"(?:[ \t]*(?:c\b.*)?\n)*[ \t]*p[ \t]+(\w+)[ \t]+(\d{1,30})[ \t]+(\d{1,30})[ \t]*$", re.M
)
PLACES = re.compile(r"\saux\s+sp\s+co\b")
_NUMBER = r"[ \t]+[+-]?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?"


def read_dimacs(text: Text, options: FileOptions) -> Collected:
    """Arcs are directed. With `directed=False`, an arc and its mirror image are one edge."""
    problem = PROBLEM.match(text.head)
    if problem is None or problem[1] != "sp":
        raise BywayError(f"{text.name} does not begin with the line 'p sp NODES ARCS' of a DIMACS file.")
    line, node_count, arc_count = problem[0].count("\n") + 1, int(problem[2]), int(problem[3])
    if node_count > MAX_NODES:
        raise text.error(line, f"The file declares {node_count:,} nodes, and the limit is {MAX_NODES:,}.")
    parts = [np.empty((0, 3))]
    for arcs, lines in _records(text, "a", "a SOURCE TARGET WEIGHT"):
        ends, weights = arcs[:, :2], arcs[:, 2]
        if (bad := ((ends < 1) | (ends > node_count) | (ends % 1 != 0)).any(axis=1)).any():
            raise text.error(lines[bad.argmax()], f"The nodes are numbered from 1 to {node_count}.")
        if (bad := (weights < 0) | (weights > MAX_WEIGHT)).any() and not options.unweighted:
            raise text.error(lines[bad.argmax()], f"A weight must be from 0 to {MAX_WEIGHT:g}.")
        parts.append(arcs)
    arcs = np.concatenate(parts)
    if len(arcs) != arc_count:
        raise text.error(line, f"The file declares {arc_count:,} arcs but holds {len(arcs):,}.")
    collected = Collected(options.directed is not False)
    collected.add_nodes(list(map(str, range(1, node_count + 1))))
    if not collected.directed:
        arcs = _without_mirror_images(arcs)
    sources, targets = arcs[:, :2].T.astype(np.int32) - 1
    collected.add_edges(sources, targets, None if options.unweighted else arcs[:, 2] + 0.0)
    return collected


def read_places(text: Text, collected: Collected) -> Ints:
    """Adds the coordinates of a .co file, and returns the nodes that it names."""
    parts = [np.empty(0, np.int32)]
    for places, _ in _records(text, "v", "v NODE X Y"):
        parts.append(collected.add_nodes(list(map("{:.0f}".format, places[:, 0].tolist()))))
        collected.add_places(parts[-1], places[:, 1], places[:, 2])
    return np.concatenate(parts)


def _records(text: Text, letter: str, form: str) -> Iterator[tuple[Floats, Longs]]:
    """The three numbers of each line that starts with `letter`, and those lines' numbers."""
    malformed = re.compile(rf"^(?![ \t]*(?:{letter}(?:{_NUMBER}){{3}}[ \t]*|[cp]\b.*|)$).*", re.MULTILINE)
    first = 1
    for block in text.whole_blocks():
        if bad := malformed.search(block):
            line = first + block.count("\n", 0, bad.start())
            raise text.error(line, f"Expected {form!r}, not {quoted(bad[0])}.")
        rows = list(map(str.lstrip, block.split("\n")))
        chosen = np.flatnonzero(np.array(rows, "U1") == letter)
        if len(chosen):
            records = np.array(rows, object)[chosen].tolist()
            yield np.loadtxt(records, usecols=(1, 2, 3), ndmin=2), first + chosen
        first += len(rows) - 1


def _without_mirror_images(arcs: Floats) -> Floats:
    """Each (pair, weight) as often as it stands in its more frequent direction."""
    edges = np.column_stack([np.sort(arcs[:, :2], axis=1), arcs[:, 2]])
    distinct, which = np.unique(edges, axis=0, return_inverse=True)
    forward = np.bincount(which[arcs[:, 0] <= arcs[:, 1]], minlength=len(distinct))
    return np.repeat(distinct, np.maximum(forward, np.bincount(which) - forward), axis=0)
