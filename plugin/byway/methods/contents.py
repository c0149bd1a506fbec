"""What a build produces and a lookup opens: a few facts, and named arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from byway.graph.arrays import Array, Longs, narrowest, offsets_of

Fact = bool | int | float | str | None


@dataclass(frozen=True)
class Column:
    """A run of values for each node, or each edge, laid end to end. In Neo4j a run is one property."""

    lengths: Array
    values: Array

    @cached_property
    def offsets(self) -> Longs:
        return offsets_of(self.lengths)

    def __getitem__(self, row: int) -> Array:
        return self.values[self.offsets[row] : self.offsets[row + 1]]

    @property
    def nbytes(self) -> int:
        return narrowest(self.lengths).nbytes + self.values.nbytes


@dataclass(frozen=True)
class Contents:
    """An index without its node keys.

    Arrays have one dimension and an integer or float type. Java sees the arrays, the columns and the
    fields up to `faults`, so a number that a lookup needs belongs in an array. `facts` are for people.

    The rows of an edge column follow the arrays `edge_sources`, `edge_targets` and `edge_weights`,
    which must then list the graph's edges as `EdgeList` does.
    """

    node_count: int
    edge_count: int
    directed: bool
    stretch: float | None  # None where the index promises no stretch
    faults: int | None  # None for any number
    explicit_edges: int
    arrays: Mapping[str, Array] = field(default_factory=dict)
    node_columns: Mapping[str, Column] = field(default_factory=dict)
    edge_columns: Mapping[str, Column] = field(default_factory=dict)
    facts: Mapping[str, Fact] = field(default_factory=dict)

    @property
    def nbytes(self) -> int:
        parts = (self.arrays, self.node_columns, self.edge_columns)
        return sum(part.nbytes for named in parts for part in named.values())
