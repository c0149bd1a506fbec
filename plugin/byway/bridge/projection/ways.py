"""What relationships put in an index. `Projection.ways` in Java is the twin."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from byway.bridge.projection import values
from byway.bridge.projection.definition import Projection, whole
from byway.bridge.projection.scan import Table
from byway.errors import BywayError, Code
from byway.graph.arrays import Array, Bools, Floats, Ints
from byway.graph.columns import attribute_array
from byway.graph.links import BOTH, CLOSED, FORWARD, REVERSE, Links
from byway.graph.weights import MAX_WEIGHT, BadWeightError, as_weight

_UNKNOWN = 2
_LEADS = {
    **dict.fromkeys(["true", "1", "yes"], FORWARD),
    **dict.fromkeys(["-1", "reverse"], REVERSE),
    **dict.fromkeys(["false", "0", "no"], BOTH),
}
_WEIGHT_RULE = f"a weight must be a finite number from 0 to {MAX_WEIGHT:g}, or a duration without months"


class UnfitGraphError(BywayError):
    """The projection cannot be indexed as it stands, but a later write may mend it."""

    code = Code.BAD_PROJECTION.value


@dataclass(frozen=True)
class Ways:
    """A row for each relationship, before mirrors are paired. One that leads only backward is turned."""

    projection: Projection
    table: Table
    sources: Ints
    targets: Ints
    forward: Floats  # NaN where there is no usable weight; what `exclude` leaves out still has its own
    backward: Floats | None  # None unless the projection has options that let a relationship lead both ways
    leads: Array
    link_ids: Array | None
    excluded: Bools

    @classmethod
    def of(cls, projection: Projection, table: Table, starts: Ints, ends: Ints) -> Self:
        columns, count = table.columns, len(starts)
        forward = np.ones(count)
        if projection.weight:
            forward = values.weights(columns[projection.weight])
            if projection.default_weight is not None:
                forward[values.missing(columns[projection.weight])] = projection.default_weight
        two_way = projection.reverse_weight or (projection.pair_mirrors and not projection.directed)
        leads = np.full(count, BOTH if two_way else FORWARD, np.int8)
        if projection.one_way:
            leads = values.each(_leads, columns[projection.one_way], np.int8)
        backward = None
        if projection.has_ways:
            backward = forward
            if projection.reverse_weight:
                given = columns[projection.reverse_weight]
                backward = np.where(values.missing(given), forward, values.weights(given))
            turned = leads == REVERSE
            starts, ends = np.where(turned, ends, starts), np.where(turned, starts, ends)
            forward = np.where(turned, backward, forward)
            backward = np.where(turned | (leads == FORWARD), CLOSED, backward)
        excluded = np.zeros(count, bool)
        for name, unwanted in projection.exclude.items():
            excluded |= values.matching(columns[name], unwanted)
        ids = values.identifiers(columns[projection.link_id]) if projection.link_id else None
        return cls(projection, table, starts, ends, forward, backward, leads, ids, excluded)

    @property
    def unfit(self) -> Bools:
        """Which rows cannot be indexed, unless they are left out."""
        unfit: Bools = np.isnan(self.forward) | (self.leads == _UNKNOWN)
        if self.backward is not None:
            unfit |= np.isnan(self.backward)
        if self.link_ids is not None and self.projection.link_id:
            given = self.table.columns[self.projection.link_id]
            unfit |= values.missing(self.link_ids) & ~values.missing(given)
        return unfit

    def links(self, name_of: Callable[[int], str]) -> tuple[Links, Array]:
        """With the row here of each of theirs. Raises `BywayError` for an open row that cannot be indexed."""
        projection = self.projection
        # Plain rows become edges, which are sorted later. Others are stored, and paired, in their order.
        order = self._content_order() if projection.has_links else np.arange(len(self.sources))
        links = Links(
            self.sources[order],
            self.targets[order],
            self.forward[order],
            projection.has_directions,
            None if self.backward is None else self.backward[order],
            None if self.link_ids is None else self.link_ids[order],
        )
        links = (links.paired() if projection.pair_mirrors else links).closing(self.excluded[order])
        if (unfit := self.unfit[order] & links.open).any():
            row = int(order[unfit.argmax()])
            raise self._refusal(row, name_of(row))
        kept = {name: self._kept(name, name_of)[order] for name in projection.keep}
        return replace(links, attributes=kept), order

    def _content_order(self) -> Array:
        """As `Between` in Java breaks ties: Neo4j's ids come last, since a restored copy has others."""
        ranks = np.zeros(len(self.sources), np.int64) if self.link_ids is None else _ranks(self.link_ids)
        pairs = self.sources.astype(np.int64) << 32 | self.targets
        return np.lexsort((self.table.ids[:, 0], ranks, self.excluded, self.forward, pairs))

    def _kept(self, name: str, name_of: Callable[[int], str]) -> Array:
        column = self.table.columns[name]
        if column.dtype == object and not (fit := values.each(_can_be_kept, column, bool)).all():
            row = int(fit.argmin())
            raise UnfitGraphError(
                f"{name_of(row)} has {name} = {column[row]!r}, but `keep` takes numbers, booleans, text "
                "and durations."
            )
        return attribute_array(name, column)

    def _refusal(self, row: int, subject: str) -> BywayError:
        projection = self.projection

        def given(name: str | None) -> Any:
            return None if name is None else self.table.columns[name].item(row)

        if self.leads[row] == _UNKNOWN:
            return BadWeightError(
                f"{subject} has {projection.one_way} = {given(projection.one_way)!r}, but it must be true, 1 "
                "or 'yes'; -1 or 'reverse'; or false, 0 or 'no'."
            )
        back = given(projection.reverse_weight)
        if back is not None and self.leads[row] != FORWARD and as_weight(back) is None:
            return BadWeightError(f"{subject} has the reverse weight {back!r}, but {_WEIGHT_RULE}.")
        if not np.isnan(self.forward[row]):
            return UnfitGraphError(
                f"{subject} has {projection.link_id} = {given(projection.link_id)!r}, but an id is text or "
                "an integer."
            )
        if (weight := given(projection.weight)) is None:
            return BadWeightError(
                f"{subject} has no weight in {projection.weight!r}. Set one, or pass default_weight."
            )
        return BadWeightError(f"{subject} has the weight {weight!r}, but {_WEIGHT_RULE}.")


def _leads(value: Any) -> int:
    return BOTH if value is None else _LEADS.get(str(whole(value)).lower(), _UNKNOWN)


def _can_be_kept(value: Any) -> bool:
    return value is None or isinstance(value, bool | int | float | str) or as_weight(value) is not None


def _ranks(ids: Array) -> Array:
    """Numbers that sort as the ids do: integers, then text, then None."""
    if ids.dtype != object:
        return ids
    distinct = sorted(set(ids.tolist()) - {None}, key=lambda name: (isinstance(name, str), name))
    ranks = dict(zip([*distinct, None], range(len(distinct) + 1), strict=True))
    return np.fromiter(map(ranks.__getitem__, ids), np.int64, len(ids))
