"""From the changes that a caller names to the failed and the added edges that a method reads."""

import math
import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import Keys
from byway.graph.arrays import Ints
from byway.graph.weights import BadWeightError
from byway.index.changes import Changes
from byway.index.failures import edge_weight, no_such_edge, resolve
from byway.index.link_table import LinkTable, RowEdge, TwinEdge, Way
from byway.methods.lookup import Additions, Failures


@dataclass(frozen=True)
class EdgeChanges:
    """Failures in an index whose edges are its links, where the method itself finds the edges."""

    failures: Failures
    directed: bool
    additions = None

    def also_failing(self, tail: int, head: int, weight: float) -> Self:
        if tail > head and not self.directed:
            tail, head = head, tail
        triples, nodes = self.failures
        return replace(self, failures=Failures.of(np.append(triples, (tail, head, weight)), nodes))


@dataclass(frozen=True)
class LinkChanges:
    """Changes by the rows of a table. A link that has failed has no new weight."""

    table: LinkTable
    nodes: Ints
    failed: set[int]
    weights: dict[int, float] = field(default_factory=dict)
    added: list[Way] = field(default_factory=list)

    @cached_property
    def failures(self) -> Failures:
        rows = (*self.failed, *self.weights)
        return Failures.of([way for row in sorted(rows) for way in self.table.ways_of(row)], self.nodes)

    @cached_property
    def additions(self) -> Additions | None:
        ways_of = self.table.ways_of
        ways = [(*way[:2], weight) for row, weight in sorted(self.weights.items()) for way in ways_of(row)]
        return _additions(ways + self.added) if ways or self.added else None

    def row_on(self, tail: int, head: int, weight: float) -> int | None:
        """The link that a route takes on this hop, or None for an added one."""
        for row, stored in self.table.between(tail, head):
            if row not in self.failed and self.weights.get(row, stored) == weight:
                return row
        return None

    def link_on(self, tail: int, head: int, weight: float) -> Any:
        row = self.row_on(tail, head, weight)
        return None if row is None else self.table.id_of(row)

    def also_failing(self, tail: int, head: int, weight: float) -> Self:
        if (row := self.row_on(tail, head, weight)) is None:
            added = self.added.copy()
            added.remove(_way(self.table, tail, head, weight))
            return replace(self, added=added)
        rows = self.table.together([row])
        weights = {row: weight for row, weight in self.weights.items() if row not in rows}
        return replace(self, failed=self.failed | rows, weights=weights)


Resolved = EdgeChanges | LinkChanges


def resolve_links(
    keys: Keys, table: LinkTable, changes: Changes, flooded: tuple[list[int], list[int]] = ([], [])
) -> LinkChanges:
    """`flooded` has the ordinals and the rows that the failed area touches."""
    nodes = resolve(keys, table.directed, None, changes.failed_nodes).nodes
    if flooded[0]:
        nodes = np.union1d(nodes, flooded[0]).astype(np.int32)
    # None is passed over, unless it may have come from a route over a link without an id.
    named = [link for link in changes.failed_links if link is not None or not table.all_named]
    failed = table.together(map(table.row_of, named))
    for edge in changes.failed_edges:
        failed |= _rows_of_edge(keys, table, edge, failed)
    failed |= table.together(flooded[1])
    weights = _new_weights(keys, table, changes.new_weights)
    added = [_added_way(keys, table, *edge) for edge in changes.added_edges]
    return LinkChanges(table, nodes, failed, {r: w for r, w in weights.items() if r not in failed}, added)


def _rows_of_edge(keys: Keys, table: LinkTable, edge: Any, taken: set[int]) -> set[int]:
    """A pair names each link that leads that way, and a triple the first of its weight that is not taken."""
    keyed = table.find(edge) if type(edge) is tuple and len(edge) == 3 else None
    try:
        weight = edge_weight(edge)
        tail, head = keys.ordinal(edge[0]), keys.ordinal(edge[1])
        between = table.between(tail, head)
        rows = [row for row, stored in between if stored == weight or math.isnan(weight)]
        if not rows and not table.is_left_out(tail, head):
            raise no_such_edge(edge[0], edge[1], weight)
    except BywayError as error:
        raise error if keyed is None else BywayError(f"{error} {_by_key(edge)}", code=error.code) from None
    if between and not rows:
        warnings.warn(f"{edge!r} is taken for the closed link between these nodes.", stacklevel=2)
    if isinstance(edge, RowEdge) and edge.row in rows:
        return table.together([edge.row])
    if isinstance(edge, TwinEdge) and edge.rank < len(twins := table.twins(tail, head, weight, edge.shape)):
        return table.together([twins[edge.rank]])
    if not math.isnan(weight):
        rows = [row for row in rows if row not in taken][:1]
    if keyed is not None and keyed not in rows:
        warnings.warn(f"The last item of {edge!r} is read as a weight. {_by_key(edge)}", stacklevel=2)
    return table.together(rows)


def _by_key(edge: Any) -> str:
    return f"For the edge with that key, pass failed_links=[{edge!r}]."


def _new_weights(keys: Keys, table: LinkTable, given: list[tuple[Any, float]]) -> dict[int, float]:
    weights: dict[int, float] = {}
    for link, weight in given:
        if isinstance(link, tuple) and table.find(link) is None:
            rows = _rows_of_edge(keys, table, link, set())
        else:
            rows = table.together([table.row_of(link)])
        if not any(map(table.ways_of, rows)):
            warnings.warn(
                f"The link {link!r} is closed, and a new weight does not open it. Use added_edges.",
                stacklevel=2,
            )
        for row in rows:
            if weights.setdefault(row, weight) != weight:
                raise BywayError(
                    f"new_weights gives the link {link!r} both {weights[row]!r} and {weight!r}. "
                    "A new weight holds for the whole link, in each way that it leads."
                )
    return {row: w for row, w in weights.items() if any(way[2] != w for way in table.ways_of(row))}


def _added_way(keys: Keys, table: LinkTable, source: Any, target: Any, weight: float) -> Way:
    if math.isnan(weight):
        if (table.ways.weights != 1).any():
            raise BadWeightError(f"The added edge {(source, target)!r} needs a weight, as its third item.")
        weight = 1.0
    return _way(table, keys.ordinal(source), keys.ordinal(target), weight)


def _way(table: LinkTable, tail: int, head: int, weight: float) -> Way:
    return (tail, head, weight) if table.directed or tail <= head else (head, tail, weight)


def _additions(ways: list[Any]) -> Additions:
    sources, targets, weights = zip(*ways, strict=True)
    return Additions(np.array(sources, np.int32), np.array(targets, np.int32), np.array(weights, np.float64))


def needs_links(method: str, changes: Changes) -> BywayError:
    """The refusal of a method that forgets its edges."""
    asked = [name for name in ("failed_links", "new_weights", "added_edges") if getattr(changes, name)]
    return BywayError(
        f"method={method!r} forgets its links, so it does not take {[*asked, 'failed_area'][0]}. "
        "Use failed_edges and failed_nodes, or build an index with method='exact'.",
        code=Code.UNSUPPORTED,
    )
