"""Traffic between nodes."""

import os
from typing import Any, NamedTuple

import numpy as np

from byway.graph import Keys
from byway.graph.arrays import Floats, Ints


class Demand:
    """Volumes from sources to targets. Make one with `from_file` or `from_table`."""

    def __init__(self, trips: Any) -> None:
        """`trips` is a list of (source, target, volume)."""
        from byway.files.demand import Trips, read_demand

        self._trips: Trips = trips if isinstance(trips, Trips) else read_demand(trips)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], **options: Any) -> "Demand":
        """Reads TNTP trips, a table of source, target and volume, or a square matrix with labels."""
        return cls.from_table(path, **options)

    @classmethod
    def from_table(cls, table: Any, **options: Any) -> "Demand":
        """The same from a table of pandas, polars or pyarrow. docs/assessment.md lists the options."""
        from byway.files.demand import read_demand

        return cls(read_demand(table, **options))

    @property
    def total(self) -> float:
        return float(self._trips.volumes.sum())

    def to_dict(self) -> dict[str, list[Any]]:
        """What was read, as the columns source, target and volume."""
        columns = self._trips.sources, self._trips.targets, self._trips.volumes
        return {name: c.tolist() for name, c in zip(("source", "target", "volume"), columns, strict=True)}

    def __len__(self) -> int:
        return len(self._trips.volumes)

    def __repr__(self) -> str:
        return f"<Demand: {len(self):,} pairs, a volume of {self.total:,.12g}>"


class Pairs(NamedTuple):
    """Demand over ordinals. With no `volumes`, it is one unit from each of the sources to each other."""

    sources: Ints
    targets: Ints
    volumes: Floats | None

    @classmethod
    def of(cls, demand: Any, keys: Keys, terminals: Ints) -> "Pairs":
        if demand is None:
            nodes = terminals if len(terminals) else np.arange(len(keys))
            return cls(nodes.astype(np.int32), nodes.astype(np.int32), None)
        trips = (demand if isinstance(demand, Demand) else Demand(demand))._trips
        (sources, targets), some = trips.ordinals(keys), trips.volumes > 0
        return cls(sources[some], targets[some], trips.volumes[some])

    @property
    def total(self) -> float:
        count = len(self.sources)
        return float(count * (count - 1) if self.volumes is None else self.volumes.sum())

    def by_node(self, node_count: int) -> Floats:
        """The volume between each node and the others, either way."""
        if self.volumes is None:
            return np.bincount(self.sources, minlength=node_count) * 2.0 * (len(self.sources) - 1)
        volumes = np.where(self.sources == self.targets, 0, self.volumes)
        ends = np.r_[self.sources, self.targets]
        return np.asarray(np.bincount(ends, np.tile(volumes, 2), node_count), np.float64)

    def within_nodes(self, node_count: int) -> Floats:
        """The volume from each node to itself, which travels no link."""
        if self.volumes is None:
            return np.zeros(node_count)
        own = self.sources == self.targets
        return np.asarray(np.bincount(self.sources[own], self.volumes[own], node_count), np.float64)
