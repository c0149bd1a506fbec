"""What a column of properties means to an index. `byway.projection.PropertyValues` in Java is the twin."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from byway.bridge.projection.definition import Value, whole
from byway.graph.arrays import Array, Bools, Floats
from byway.graph.keys import are_integers
from byway.graph.weights import MAX_WEIGHT, as_weight

_NONE = type(None)


def each(function: Callable[[Any], Any], column: Array, dtype: Any) -> Array:
    """The function of each value. It runs once for each distinct value, where those can be hashed."""
    values = column.tolist()
    if set(map(type, values)) <= {_NONE, bool, int, float, str}:
        function = lru_cache(maxsize=1 << 16, typed=True)(function)
    return np.fromiter(map(function, values), dtype, len(values))


def kinds(column: Array) -> set[type]:
    """The Python types of the values."""
    return set(map(type, column if column.dtype == object else column[:1].tolist()))


def missing(column: Array) -> Bools:
    present = kinds(column)
    if _NONE in present and len(present) > 1:
        return np.fromiter(map(type, column), object, len(column)) == _NONE  # type: ignore[no-any-return]
    return np.full(len(column), _NONE in present)


def weights(column: Array) -> Floats:
    """NaN for a value that is missing, or is no weight."""
    if kinds(column) <= {int, float, _NONE}:
        numbers = column.astype(np.float64)
    else:
        numbers = each(as_weight, column, object).astype(np.float64)
    # The sum turns -0.0 into 0.0, so that equal weights have equal bits.
    return np.where((numbers >= 0) & (numbers <= MAX_WEIGHT), numbers + 0.0, np.nan)


def identifiers(column: Array) -> Array:
    """Keys or ids: int64 if all are integers, and otherwise objects, with None for a value that is none."""
    if column.dtype != object and are_integers(column).all():
        return column.astype(np.int64)
    found = column if kinds(column) <= {int, str, _NONE} else each(_identifier, column, object)
    return found.astype(np.int64) if kinds(found) <= {int} else found


def matching(column: Array, values: Iterable[Value]) -> Bools:
    """Which entries equal one of the values. 1 equals 1.0, and neither equals True."""
    wanted = {(type(value), value) for value in values}

    def matches(given: Any) -> bool:
        value = whole(given)
        return isinstance(value, Value) and (type(value), value) in wanted

    return each(matches, column, bool)


def _identifier(given: Any) -> int | str | None:
    value = whole(given)
    return value if type(value) in (int, str) else None
