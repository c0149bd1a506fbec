"""A sorted edge list, and the positions in it that failures name."""

from typing import Self

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Ints, offsets_of
from byway.kernels.edge_table import Rows, find_copies, match_rows
from byway.methods._search.coded_edges import stored_edges
from byway.methods.coding import count_of, damaged
from byway.methods.contents import Contents
from byway.methods.lookup import Failures, UnknownEdgeError


class EdgeTable:
    """An `EdgeList` in which edges can be found. An edge's position is its place in that list."""

    def __init__(self, edges: EdgeList) -> None:
        self.edges = edges
        first = offsets_of(np.bincount(edges.sources, minlength=edges.node_count)).astype(np.int32)
        self.rows = Rows(first, edges.targets, edges.weights)

    @classmethod
    def of(cls, contents: Contents, prefix: str = "edge") -> Self:
        """Opens what `table_arrays` wrote, if the codes state numbers of nodes and edges that fit."""
        if f"{prefix}_lengths" in contents.arrays and f"{prefix}_gaps" in contents.arrays:
            nodes, edges = (count_of(contents.arrays[f"{prefix}_{name}"]) for name in ("lengths", "gaps"))
            if nodes != contents.node_count or edges > 2 * contents.edge_count:  # A link has up to two.
                raise damaged("its edges do not fit its manifest")
        return cls(stored_edges(contents.arrays, contents.directed, prefix))

    def copies(self, source: int, target: int, weight: float) -> range:
        """The positions of this edge, or of every edge of the pair for NaN. Ends are as in `Failures`."""
        return range(*find_copies(self.rows, source, target, weight))

    def match(self, failures: Failures) -> tuple[Ints, Ints]:
        """The distinct positions that the rows fail, and for each row how many of them it added.

        That number is -1 for a row that names no edge of this table.
        """
        size = len(self.edges)
        failed, taken = np.empty(size, np.int32), np.empty(len(failures.rows), np.int32)
        count, _ = match_rows(self.rows, failures.triples, np.zeros(size, np.bool_), failed, taken)
        return failed[:count].copy(), taken

    def failed(self, failures: Failures) -> Ints:
        """The positions of `match`. Raises `UnknownEdgeError` for a row that names no edge of this table."""
        failed, taken = self.match(failures)
        if len(taken) and taken.min() < 0:
            raise UnknownEdgeError(int(taken.argmin()))
        return failed

    def surviving(self, failed: Ints, nodes: Ints) -> EdgeList:
        """The edges that are at none of these positions and touch none of these nodes."""
        alive = ~(np.isin(self.edges.sources, nodes) | np.isin(self.edges.targets, nodes))
        alive[failed] = False
        return self.edges.subset(alive)
