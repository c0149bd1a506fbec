"""What a build produces and a lookup opens: a few facts, and named arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from byway.graph.arrays import Array, Longs, narrowest, offsets_of
from byway.methods.coding import decode, encode, gaps_within, sums_within, unzigzag, zigzag

Fact = bool | int | float | str | None


@dataclass(frozen=True)
class Column:
    """A run of values for each node, or each edge, laid end to end. In Neo4j a run is one property."""

    lengths: Array
    values: Array
    coded: bool = False  # Whether a file codes the values too. That suits ordinals and counts, and no hashes.

    @classmethod
    def from_file(cls, part: Callable[[str], Array | None], rows: int) -> "Column":
        """Reads `file_parts`, or format 1's plain lengths. `part` gives None for one that is absent."""
        lengths, values, gaps = part("lengths"), part("values"), part("gaps")
        if (sizes := part("sizes")) is not None:
            lengths = narrowest(decode(sizes, rows))
        if lengths is not None and lengths.dtype.kind == "u" and len(lengths) == rows:
            total = int(lengths.sum(dtype=np.float64))
            if gaps is not None:
                values = sums_within(unzigzag(decode(gaps, total)), lengths.astype(np.int64))
                if values.min(initial=0) >= 0:
                    return cls(lengths, narrowest(values), coded=True)
            elif values is not None and len(values) == total:
                return cls(lengths, values)
        raise ValueError("a column's lengths do not fit its values")

    @cached_property
    def file_parts(self) -> dict[str, Array]:
        if not self.coded:
            return {"sizes": encode(self.lengths), "values": self.values}
        return {"sizes": encode(self.lengths), "gaps": encode(zigzag(gaps_within(self.values, self.lengths)))}

    @cached_property
    def offsets(self) -> Longs:
        return offsets_of(self.lengths)

    def __getitem__(self, row: int) -> Array:
        return self.values[self.offsets[row] : self.offsets[row + 1]]

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self.file_parts.values())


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
