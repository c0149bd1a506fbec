"""What GraphML and GML share: nodes and edges, each with whatever attributes it likes."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from byway.files.formats.document import Document
from byway.files.formats.nodes import Nodes
from byway.files.options import FileOptions, spelled
from byway.files.origin import quoted
from byway.files.tables.ids import as_integers
from byway.files.tables.table import HeldTable
from byway.files.tables.text import Text


@dataclass
class Elements:
    """The nodes or the edges of a file. `data` maps an attribute's name to its values by position."""

    lines: list[int] = field(default_factory=list)
    data: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    defaults: dict[str, str] = field(default_factory=dict)

    def column(self, name: str) -> list[str]:
        values, default = self.data.get(name, {}), self.defaults.get(name, "")
        return [values.get(position, default).strip() for position in range(len(self.lines))]

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.data, *self.defaults]))


@dataclass
class Parsed:
    """`ids` go with the nodes, and `sources`, `targets` and `one_way` with the edges."""

    nodes: Elements = field(default_factory=Elements)
    edges: Elements = field(default_factory=Elements)
    ids: list[str] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    one_way: list[bool] = field(default_factory=list)
    directed: bool = False

    def document(self, text: Text, options: FileOptions) -> Document:
        nodes = Nodes(nulls=())
        node_lines, lines = np.array(self.nodes.lines, np.int64), np.array(self.edges.lines, np.int64)
        (declared,) = nodes.read(text, node_lines, id=self.ids)
        known = len(nodes)
        sources, targets = nodes.read(text, lines, source=self.sources, target=self.targets)
        if known and (stray := np.maximum(sources, targets) >= known).any():
            row = stray.argmax()
            name = list(nodes.codes)[max(sources[row], targets[row])]
            raise text.error(lines[row], f"The edge names {quoted(name)}, which is not a node of the file.")
        self._warn_of_numbers_as_labels(text, options)

        one_way, rows = np.array(self.one_way, bool), np.arange(len(lines))
        as_arcs = bool(
            options.directed and not (options.one_way or options.reverse_weight) and not one_way.all()
        )
        if as_arcs:
            back = np.flatnonzero(~one_way & (sources != targets))
            sources, targets, rows = (
                np.r_[sources, targets[back]],
                np.r_[targets, sources[back]],
                np.r_[rows, back],
            )
        mixed = not as_arcs and one_way.any() and not one_way.all()
        names = ["", "", *self.edges.names(), *["directed"] * bool(mixed)]

        def of_edges(place: int) -> Any:
            if place < 2:
                return (sources, targets)[place]
            if mixed and place == len(names) - 1:
                return one_way.astype(np.int8)
            return np.array(self.edges.column(names[place]), object)[rows].tolist()

        # A node that is declared twice has the data of its last declaration.
        last = np.zeros(known, np.int64)
        last[declared] = np.arange(len(declared))
        titles = self.nodes.names()

        def of_nodes(place: int) -> Any:
            return np.array(self.nodes.column(titles[place]), object)[last].tolist()

        return Document(
            HeldTable(text, names, of_edges, lines[rows], options, "edge attribute"),
            nodes,
            bool(one_way.any()) if len(one_way) else self.directed,
            one_way=len(names) - 1 if mixed else None,
            finds_ids=not as_arcs,  # Two arcs with one id would fail together.
            node_data=HeldTable(text, titles, of_nodes, node_lines[last], options, "node attribute"),
        )

    def _warn_of_numbers_as_labels(self, text: Text, options: FileOptions) -> None:
        """networkx numbers the nodes of GML anew, so asking for its node 5 would silently get another."""
        labels = self.nodes.column("label")
        if (
            options.key is None
            and labels != self.ids
            and as_integers(labels) is not None
            and as_integers(self.ids) is not None
        ):
            text.warn(
                "The nodes are known by their ids, though their labels are other numbers. To know them by "
                f"those, pass {spelled('key', 'label')}."
            )
