"""Node keys, and the ordinals that stand for them."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Self

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Array, Bools, Ints, Longs
from byway.graph.containers import bare_array
from byway.graph.containers import listed as listed

Key = int | str

_INT64 = np.iinfo(np.int64)
_MOST_TO_SPELL_CHECK = 20_000
_EQUAL_TO_INTEGERS = (bool, float, np.bool_, np.floating, np.timedelta64)  # To a dict, True is the key 1.


class Keys:
    """The key of each ordinal: integers and strings, each unique."""

    def __init__(self, values: Array) -> None:
        """`values` holds int64, or Python ints and strings as objects."""
        self.values = values
        # Keys that count up by one need no table, whose entries a lookup would miss in the cache.
        counting = len(values) and values.dtype == np.int64 and (values[1:] > values[:-1]).all()
        self._least = self._beyond = 0
        if counting and int(values[-1]) - int(values[0]) == len(values) - 1:
            self._least, self._beyond = int(values[0]), int(values[-1]) + 1

    @classmethod
    def number(cls, *columns: Iterable[Any]) -> tuple[Self, list[Ints]]:
        """Numbers the distinct keys of the columns, integers first and each kind ascending.

        Returns them with the columns as ordinals.
        """
        arrays = [key_array(column) for column in columns]
        joined = np.concatenate(arrays)
        if joined.dtype == np.int64:
            values, ordinals = np.unique(joined, return_inverse=True)
            keys = cls(values)
        else:
            listed = joined.tolist()
            strings = set(filter(str.__instancecheck__, listed))
            keys = cls(np.array([*sorted(set(listed) - strings), *sorted(strings)], object))
            ordinals = np.fromiter(map(keys._ordinals.__getitem__, listed), np.int32, len(listed))
        return keys, np.split(ordinals.astype(np.int32), np.cumsum([len(a) for a in arrays])[:-1])

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, ordinal: int) -> Key:
        key: Key = self.values.item(ordinal)
        return key

    def __contains__(self, key: object) -> bool:
        return key in self._ordinals

    @cached_property
    def _ordinals(self) -> dict[Key, int]:
        return dict(zip(self.values.tolist(), range(len(self.values)), strict=True))

    @cached_property
    def _sorted_integers(self) -> tuple[Longs, Ints]:
        order = np.argsort(self.values, kind="stable").astype(np.int32)
        return self.values[order], order

    def ordinal(self, key: Any) -> int:
        """Raises `BywayError` for a key that the graph does not have."""
        if type(key) is int and self._least <= key < self._beyond:
            return key - self._least
        if type(key) is not str and isinstance(key, _EQUAL_TO_INTEGERS):
            key = plain_key(key)
        try:
            return self._ordinals[key]
        except (KeyError, TypeError):
            raise BywayError(
                f"The graph has no node {key!r}.{self._hint(key)}", code=Code.UNKNOWN_NODE
            ) from None

    def ordinals(self, keys: Iterable[Any]) -> Ints:
        """`ordinal` for many keys."""
        if type(keys) is np.ndarray and keys.dtype.kind == "i" and self.values.dtype == np.int64:
            values, order = self._sorted_integers
            if len(values) and keys.ndim == 1:
                if int(values[-1]) - int(values[0]) == len(values) - 1:
                    places = keys - values[0]
                else:
                    places = np.searchsorted(values, keys)
                if (values.take(places, mode="clip") == keys).all():
                    return np.asarray(order.take(places, mode="clip"), np.int32)
        return np.fromiter(map(self.ordinal, listed(keys, "node keys")), np.int32)

    def at(self, ordinals: Array) -> list[Key]:
        keys: list[Key] = self.values[ordinals].tolist()
        return keys

    def take(self, ordinals: Array) -> Array:
        """`at`, as an array."""
        if self._least < self._beyond:
            return np.asarray(np.add(ordinals, self._least, dtype=np.int64))
        return self.values.take(ordinals)

    def from_text(self, text: str) -> Key:
        """The key that a person means by `text`: the string itself, or else the integer that it spells."""
        number = spelled_integer(text)
        return number if number is not None and text not in self and number in self else text

    @property
    def _numbered(self) -> bool:
        """Whether the keys are 0, 1, 2 as in GML, or n0, n1, n2 as igraph writes them."""
        return self._least <= 1 < self._beyond or ("n0" in self and f"n{len(self) - 1}" in self)

    def match(self, key: Key) -> Key:
        """The key that an id from a file means. A file cannot tell the integer 7 from the string."""
        if isinstance(key, str):
            return self.from_text(key)
        return str(key) if key not in self and str(key) in self else key

    def _hint(self, key: Any) -> str:
        if isinstance(key, str) and (number := self.from_text(key)) != key:
            return f" It has the integer key {number}."
        if isinstance(key, int) and str(key) in self:
            return f" It has the string key {str(key)!r}."
        if isinstance(key, str) and self._numbered and not re.fullmatch(r"n?-?\d+", key):
            return (
                " Its nodes are numbered. If they come from a file that keeps their names as data, read it "
                "with key=NAME (--key NAME), as in key='name' or key='label'."
            )
        if isinstance(key, str) and self.values.dtype == object and len(self) <= _MOST_TO_SPELL_CHECK:
            near = get_close_matches(key[:100], [k for k in self._ordinals if isinstance(k, str)], 1, 0.75)
            return f" Did you mean {near[0]!r}?" if near else ""
        return ""


def spelled_integer(text: str) -> int | None:
    """The 64-bit integer that prints as just this text, if there is one."""
    if len(text) <= 20 and text.removeprefix("-").isdecimal() and str(number := int(text)) == text:
        return number if _INT64.min <= number <= _INT64.max else None
    return None


def key_array(column: Any) -> Array:
    """Checked keys: as int64 where they are all integers, and otherwise as objects."""
    if (array := bare_array(column)) is not None and are_integers(array).all():
        return np.asarray(array, np.int64)
    items = (
        listed(column, "node keys") if array is None or array.dtype.kind != "f" else _floats(column, array)
    )
    kinds = set(map(type, items))
    if kinds == {str}:
        return np.array(items, object)
    if not kinds <= {int} or (items and not _INT64.min <= min(items) <= max(items) <= _INT64.max):
        items = list(map(plain_key, items))
    return np.array(items, object if str in set(map(type, items)) else np.int64)


def _floats(column: Any, array: Array) -> Sequence[Any]:
    """The entries of a column that NumPy sees as floats. It may be one of integers with a gap."""
    return listed(column, "node keys") if array.dtype == np.float64 else list(array)


def are_integers(array: Array) -> Bools:
    """Which entries stand for a 64-bit integer. A float must be whole, and too small to have been rounded."""
    if array.dtype.kind in "iu":
        return np.asarray(array <= _INT64.max)
    if array.dtype.kind == "f":
        return np.asarray(
            (np.abs(array) < 2.0 ** (np.finfo(array.dtype).nmant + 1)) & (np.floor(array) == array)
        )
    return np.zeros(len(array), bool)


def plain_key(key: Any, what: str = "A node key") -> Key:
    """The key that a value stands for. `what` is the subject of the error for one that is none."""
    if isinstance(key, str):
        return str(key)
    fix = ""
    if isinstance(key, bool | np.bool_):
        fix = " If this is a boolean mask, pass the keys that it marks, as in numpy.array(keys)[mask]."
    elif isinstance(key, int | np.integer) and not isinstance(key, np.timedelta64):
        if _INT64.min <= key <= _INT64.max:
            return int(key)
    elif isinstance(key, float | np.floating):
        if are_integers(np.array([key]))[0]:
            return int(key)
        if float(key).is_integer():
            fix = " A float that large may have been rounded. Read the ids as integers or as text."
    raise BywayError(f"{what} must be a string or a 64-bit integer, not {key!r}.{fix}")
