"""What callers pass as a list. Python iterates almost anything, and often not over what was meant."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Array


def listed(items: Any, what: str) -> Sequence[Any]:
    """Any collection as a sequence of Python values, with None for each entry that is masked.

    A string would give its letters, a dict its keys and a frame its column labels, so they are refused.
    """
    if isinstance(items, list | tuple):
        return items
    if is_frame(items):
        raise BywayError(
            f"Expected a list of {what}, not a {type(items).__name__}. Pass one column, as in frame['id'], "
            "or its rows, as in zip(frame['source'], frame['target'])."
        )
    if isinstance(items, str | bytes) or not isinstance(items, Iterable) or getattr(items, "ndim", 1) == 0:
        raise BywayError(f"Expected a list of {what}, not {items!r}.")
    # The views of networkx are mappings too, but they stand for their nodes or edges.
    if isinstance(items, Mapping) and not (isinstance(items, Set) or _package_of(items) == "networkx"):
        raise BywayError(
            f"Expected a list of {what}, not a {type(items).__name__}, whose values would be ignored. "
            "Pass the ones that you mean, as in [key for key, down in states.items() if down]."
        )
    if isinstance(items, np.ndarray) and not has_unit(items):
        if items.dtype.kind in "mM":  # Their `tolist` gives bare numbers for some units.
            return [None if item is np.ma.masked else item for item in items]
        plain: list[Any] = items.tolist()
        return plain
    return items.to_pylist() if hasattr(items, "to_pylist") else list(items)


def bare_array(items: Any) -> Array | None:
    """A column as a NumPy array, or None if it is no array or would lose a mask or a unit."""
    if not hasattr(items, "__array__") or is_frame(items) or has_unit(items):
        return None
    if hasattr(items, "_mask") and np.ma.is_masked(items):
        return None
    array = np.asarray(items)
    return array if array.ndim == 1 else None


def is_frame(items: Any) -> bool:
    """Whether this is a table of pandas, polars, pyarrow or their like."""
    return any(hasattr(type(items), name) for name in ("columns", "column_names"))


def has_unit(items: Any) -> bool:
    """Whether this is a quantity of pint, astropy or unyt, or a pandas column of them."""
    return _package_of(getattr(items, "dtype", None)) == "pint_pandas" or (
        hasattr(type(items), "to") and (hasattr(items, "units") or hasattr(items, "unit"))
    )


def is_nothing(value: Any) -> bool:
    """None, NaN, and the missing values of NumPy and pandas."""
    if isinstance(value, float | np.floating | np.timedelta64 | np.datetime64):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _package_of(value: Any) -> str:
    return type(value).__module__.partition(".")[0]
