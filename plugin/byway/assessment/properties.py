"""Sets an assessment's figures on the relationships that it is about."""

from collections.abc import Mapping
from typing import Any

import neo4j
import numpy as np

from byway.assessment.results import Assessment
from byway.bridge.connection.cypher import checked_name, quoted
from byway.bridge.projection.reader import Reader
from byway.bridge.projection.scan import GraphChangedError
from byway.errors import BywayError, StaleIndexError, suggestion
from byway.graph import Links
from byway.graph.arrays import Array, Floats

_FIGURES = ("harm", "lost", "delayed", "extra_cost", "load", "worst_load")
_ROWS_AT_ONCE = 20_000


def check_properties(index: Any, properties: Mapping[str, str]) -> None:
    """Refuses before the work what could not be written after it."""
    if not hasattr(index, "download"):
        raise BywayError("Figures can be set only on the relationships of an index in a database.")
    if not properties:
        raise BywayError("Name a property for a figure, as in harm='outageHarm'.")
    used = index._generation.projection.relationship_properties
    for figure, name in properties.items():
        if figure not in _FIGURES:
            raise BywayError(f"There is no figure {figure!r}. {suggestion(figure, _FIGURES)}")
        if checked_name(name, "A property's name") in used or name.startswith("_byway"):
            raise BywayError(
                f"The index reads the property {name!r}, so it is not overwritten. Name another."
            )
    if len(set(properties.values())) < len(properties):
        raise BywayError("Each figure needs a property of its own.")


def write_properties(result: Assessment, index: Any, properties: Mapping[str, str]) -> int:
    """In one transaction. A relationship that is left out loses any earlier figure."""
    check_properties(index, properties)
    links = result._study.source._table.links
    figures = {
        name: np.where(links.open, result._by_row(figure), np.array(None))
        for figure, name in properties.items()
    }
    changed = StaleIndexError(
        f"The graph of {index.name!r} is not the one that was assessed, so nothing was written. "
        "Assess it again."
    )
    try:
        ids = _relationships(result, index)
    except GraphChangedError:
        raise changed from None
    settings = ", ".join(f"r.{quoted(name)} = $values[{place}][at]" for place, name in enumerate(figures))
    query = f"""
        UNWIND range(0, size($ids) - 1) AS at MATCH ()-[r]->() WHERE id(r) = $ids[at][0]
        WITH r, at WHERE [id(startNode(r)), id(endNode(r))] = $ids[at][1..] SET {settings} RETURN count(*)"""

    def write(transaction: neo4j.ManagedTransaction) -> None:
        for start in range(0, len(ids), _ROWS_AT_ONCE):
            page = slice(start, start + _ROWS_AT_ONCE)
            values = [column[page].tolist() for column in figures.values()]
            if transaction.run(query, ids=ids[page].tolist(), values=values).value() != [len(ids[page])]:
                raise changed

    index._connection.transact(write)
    return int(links.open.sum())


def _relationships(result: Assessment, index: Any) -> Array:
    """For each assessed link, the ids of its relationship and of that one's ends."""
    assessed, reader = (
        result._study.source,
        Reader(index._connection, index._generation.projection, index._progress),
    )
    nodes = reader.renumbered(reader.nodes())
    ways = reader.relationships(nodes)
    links, rows = ways.links("Relationship number {}".format)
    try:
        ordinals = assessed._keys.ordinals(reader.keys(nodes).values)
    except BywayError:
        raise GraphChangedError from None
    numbers: dict[Any, int] = {}
    now = _described(links, ordinals, numbers)
    then = _described(assessed._table.links, np.arange(assessed.node_count), numbers)
    order_now, order_then = np.lexsort(now), np.lexsort(then)
    if not np.array_equal(now[:, order_now], then[:, order_then]):
        raise GraphChangedError
    ids = np.empty_like(ways.table.ids)
    ids[order_then] = ways.table.ids[rows[order_now]]
    return ids


def _described(links: Links, ordinals: Array, numbers: dict[Any, int]) -> Floats:
    """A column for each link, with all that tells it from another. `numbers` stand for the ids."""
    ends = np.array([ordinals[links.sources], ordinals[links.targets]])
    ids = [None] * len(links) if links.ids is None else links.ids.tolist()
    named = np.fromiter((numbers.setdefault(link, len(numbers)) for link in ids), np.float64, len(ids))
    back = np.full(len(links), np.inf) if links.reverse_weights is None else links.reverse_weights
    return np.vstack([ends if links.directed else np.sort(ends, axis=0), links.weights, back, named])
