"""The coordinates of an index's nodes. They are no part of the index, and are read when needed."""

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.graph import Keys
from byway.graph.arrays import Floats

_PAIRS = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))
_POINTS = ("location", "position", "coordinates")


def place_of(node: str) -> str:
    """Cypher for [x, y] of this variable's node, or null."""
    number = "IS :: INTEGER NOT NULL | FLOAT NOT NULL"
    cases = [f"WHEN @.{x} {number} AND @.{y} {number} THEN [@.{x}, @.{y}]" for x, y in _PAIRS]
    cases += [f"WHEN @.{name} IS :: POINT NOT NULL THEN [@.{name}.x, @.{name}.y]" for name in _POINTS]
    return f"CASE {' '.join(cases)} END".replace("@", node)


def read_places(connection: Connection, projection: Projection, keys: Keys) -> Floats | None:
    """A row (x, y) for each key, with NaN for a node that has none, or None if no node has any."""
    query = f"""
        MATCH (n) WHERE {projection.holds("n")}
        WITH {projection.key_of("n")} AS key, {place_of("n")} AS place
        WHERE place IS NOT NULL AND key IS :: STRING NOT NULL | INTEGER NOT NULL | FLOAT NOT NULL
        RETURN collect(key), collect(place[0]), collect(place[1])"""
    ((found, xs, ys),) = connection.read(query)
    if not found:
        return None
    row_of = dict(zip(found, range(len(found)), strict=True))
    rows = [row_of.get(key, -1) for key in keys.values.tolist()]
    return np.array([[*xs, np.nan], [*ys, np.nan]], np.float64).T[rows]
