"""What an outage has changed, as a page lists and draws it."""

import math
from dataclasses import dataclass, field
from typing import Any, Self

from byway.graph import Key
from byway.graph.arrays import Floats
from byway.index import Outage
from byway.index.answers import Edge
from byway.index.failures import FailedEdge
from byway.index.resolving import LinkChanges


@dataclass(frozen=True)
class ShownChanges:
    """A link comes with its id, or None. The area has the rings of each of its parts."""

    nodes: list[Key]
    links: list[tuple[FailedEdge, Any]]
    reweighed: list[tuple[Edge, Any, float]] = field(default_factory=list)
    added: list[Edge] = field(default_factory=list)
    area: list[list[Floats]] = field(default_factory=list)

    @classmethod
    def of(cls, outage: Outage, area: Any) -> Self:
        keys, changes = outage._keys, outage._changes
        nodes = keys.at(changes.failures.nodes)
        if not isinstance(changes, LinkChanges):
            down = changes.failures
            edges = zip(keys.at(down.sources), keys.at(down.targets), down.weights.tolist(), strict=True)
            return cls(nodes, [(edge[:2] if math.isnan(edge[2]) else edge, None) for edge in edges])
        table, rings = changes.table, []
        if area is not None:
            from byway.index.area import Area

            rings = Area(area).outlines()
        failed, reweighed = (
            filter(table.ways_of, sorted(rows)) for rows in (changes.failed, changes.weights)
        )
        return cls(
            nodes,
            [(table.edge_of(row, keys), table.id_of(row)) for row in failed],
            [(table.edge_of(row, keys), table.id_of(row), changes.weights[row]) for row in reweighed],
            [(keys[tail], keys[head], weight) for tail, head, weight in changes.added],
            rings,
        )

    def __bool__(self) -> bool:
        return bool(self.nodes or self.links or self.reweighed or self.added or self.area)

    @property
    def failed_edges(self) -> list[FailedEdge]:
        return [edge for edge, _ in self.links]

    @property
    def other_edges(self) -> list[Edge]:
        return [*(edge for edge, _, _ in self.reweighed), *self.added]

    @property
    def named_nodes(self) -> list[Key]:
        ends = [end for edge in (*self.failed_edges, *self.other_edges) for end in edge[:2]]
        return list(dict.fromkeys([*ends, *self.nodes]))
