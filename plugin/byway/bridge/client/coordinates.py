"""The coordinates of an index's nodes, for a report. They are no part of the index."""

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.store.manifest import Generation
from byway.graph.arrays import Floats

_PAIRS = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))
_POINTS = ("location", "position", "coordinates")


def read_places(connection: Connection, generation: Generation) -> Floats | None:
    """A row (x, y) for each ordinal, with NaN for a node that has none, or None if no node has any."""
    number = "IS :: INTEGER NOT NULL | FLOAT NOT NULL"
    cases = [f"WHEN n.{x} {number} AND n.{y} {number} THEN [n.{x}, n.{y}]" for x, y in _PAIRS]
    cases += [f"WHEN n.{name} IS :: POINT NOT NULL THEN [n.{name}.x, n.{name}.y]" for name in _POINTS]
    count = generation.manifest.node_count
    query = f"""
        MATCH (n) WHERE {generation.projection.holds("n")}
        WITH {generation.ordinal_of("n")} AS ordinal, CASE {" ".join(cases)} END AS place
        WHERE place IS NOT NULL AND ordinal IS :: INTEGER NOT NULL AND 0 <= ordinal < $count
        RETURN ordinal, place[0], place[1]"""
    found = np.array(list(map(tuple, connection.read(query, count=count))), np.float64)
    if not len(found):
        return None
    places = np.full((count, 2), np.nan)
    places[found[:, 0].astype(np.int64)] = found[:, 1:]
    return places
