"""Checks the columns of links that a caller passes: ids, directions and attributes."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Array
from byway.graph.containers import bare_array, has_unit, is_nothing, listed
from byway.graph.keys import are_integers, plain_key
from byway.graph.links import BOTH, FORWARD, REVERSE
from byway.graph.weights import in_seconds

_WAYS: dict[Any, int] = {
    **dict.fromkeys([1, "1", "yes", "true"], FORWARD),
    **dict.fromkeys([0, "0", "no", "false", None], BOTH),
    **dict.fromkeys([-1, "-1", "reverse"], REVERSE),
}


def link_id(value: Any) -> Any:
    """The id that a value stands for: a string, an integer, a tuple of them, or None."""
    if isinstance(value, tuple):
        return tuple(map(link_id, value))
    return None if is_nothing(value) else plain_key(value, "A link's id")


def id_array(ids: Any) -> Array:
    """Checked ids, as `Links.ids` holds them."""
    if (array := bare_array(ids)) is not None and are_integers(array).all():
        return array.astype(np.int64)
    items = listed(array if array is not None and array.dtype.kind == "U" else ids, "link ids")
    if array is not None and array.dtype == np.float32:
        items = list(array)
    if set(map(type, items)) != {str}:
        items = list(map(link_id, items))
    return np.fromiter(items, np.int64 if set(map(type, items)) <= {int} else object, len(items))


def way_array(one_way: Any, name_of: Callable[[int], str]) -> Array:
    """`FORWARD`, `BOTH` or `REVERSE` for each link. The values are those that a database may hold."""
    if (array := bare_array(one_way)) is not None and array.dtype == bool:
        return array.astype(np.int8)
    items = listed(one_way, "booleans for one_way")
    ways = list(map(_way, items))
    if None in ways:
        row = ways.index(None)
        raise BywayError(
            f"{name_of(row)} has one_way={items[row]!r}. Pass True or False, or -1 if it leads only from "
            "its target to its source."
        )
    return np.array(ways, np.int8)


def _way(value: Any) -> int | None:
    if isinstance(value, str):
        return _WAYS.get(value.lower())
    return BOTH if is_nothing(value) else _WAYS.get(value) if isinstance(value, Real | np.bool_) else None


def kept(attributes: Any) -> Iterator[tuple[str, Array]]:
    """The name and the checked values of each attribute."""
    if attributes is None:
        return
    if not isinstance(attributes, Mapping) or not all(isinstance(name, str) for name in attributes):
        raise BywayError("attributes must map names to columns, as in {'capacity': [100, 400]}.")
    for name, column in attributes.items():
        yield name, attribute_array(name, column)


def attribute_array(name: str, column: Any) -> Array:
    """A column as `Links.attributes` holds it."""
    if (array := bare_array(column)) is not None and array.dtype.kind in "bif":
        return array.astype({"b": np.bool_, "i": np.int64, "f": np.float64}[array.dtype.kind])
    items = [_attribute(name, value) for value in listed(column, f"values of {name!r}")]
    kinds = set(map(type, items))
    if kinds in ({bool}, {int}):
        return np.array(items)
    return np.array(items, np.float64 if kinds & {int, float} and not kinds & {str, bool} else object)


def _attribute(name: str, value: Any) -> Any:
    if is_nothing(value := in_seconds(value)):
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, int | np.integer) and abs(int(value)) < 2**63:
        return int(value)
    if isinstance(value, Real | Decimal):
        return float(value)
    if isinstance(text := getattr(value, "wkt", value), str):
        return str(text)
    fix = " Pass the bare numbers, all in one unit." * has_unit(value)
    raise BywayError(f"The attribute {name!r} holds {value!r}, but must hold numbers, booleans or text.{fix}")
