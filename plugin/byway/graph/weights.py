"""What counts as a weight."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from functools import partial
from numbers import Real
from operator import ge
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Floats
from byway.graph.containers import bare_array, has_unit, is_nothing, listed

# Below this, no path's sum can overflow to infinity and pass for "unreachable".
MAX_WEIGHT = 1e290

_RULE = f"a weight must be a finite number from 0 to {MAX_WEIGHT:g}"


class BadWeightError(BywayError):
    """A weight is missing, or is none."""

    code = Code.BAD_WEIGHT.value


def is_weight(value: Any) -> bool:
    """Whether this is a plain number in the range of weights."""
    if not isinstance(value, Real | Decimal) or isinstance(value, bool | np.timedelta64):
        return False
    number: Any = value.item() if isinstance(value, np.generic) else value
    return not (number.is_nan() if isinstance(number, Decimal) else number != number) and bool(
        0 <= number <= MAX_WEIGHT
    )


def as_weight(value: Any) -> float | None:
    """The weight that a number or a span of time stands for, or None if it is no weight."""
    value = in_seconds(value)
    return float(value) + 0.0 if is_weight(value) else None  # The sum turns -0.0 into 0.0.


def in_seconds(value: Any) -> Any:
    """A span of time, or an array of them, as seconds. Anything else stays as it is, and so do months."""
    if isinstance(value, timedelta):
        return value / timedelta(seconds=1)
    if isinstance(value, np.timedelta64 | np.ndarray) and value.dtype.kind == "m":
        fixed = np.datetime_data(value.dtype)[0] not in ("Y", "M", "generic")
        return value / np.timedelta64(1, "s") if fixed else value
    if hasattr(value, "nanoseconds") and getattr(value, "months", None) == 0:  # The driver's or Arrow's.
        seconds = value.days * 86_400 + getattr(value, "seconds", 0)
        return (seconds * 10**9 + value.nanoseconds) / 10**9
    if has_unit(value):
        with suppress(Exception):  # Each library has an error of its own for a unit that is no time.
            seconds = value.to("s")
            return seconds.magnitude if hasattr(seconds, "magnitude") else seconds.value
    return value


def checked_weights(values: Any, name_of: Callable[[int], str], nan_is_missing: bool = False) -> Floats:
    """The values as floats, with NaN for each that is missing, and seconds for spans of time.

    Any other value that is no weight raises `BywayError`, in which `name_of(position)` names the edge.
    """
    values = in_seconds(values)
    if (items := bare_array(values)) is not None:
        items = in_seconds(items)
    if items is None or items.dtype.kind not in "iuf":
        items = np.fromiter(listed(values, "weights"), object)
    kinds = set(map(type, items)) if items.dtype == object else {float}
    if kinds <= {float, type(None)} or (
        kinds <= {int, float} and all(map(partial(ge, MAX_WEIGHT), map(abs, items)))
    ):
        numbers = items.astype(np.float64)
    else:
        numbers = np.fromiter(map(_number, items), np.float64, len(items))
    bad = (numbers < 0) | (numbers > MAX_WEIGHT)
    if not nan_is_missing and (missing := np.isnan(numbers)).any():
        bad[missing] = [item is not None for item in items[missing]]
    if bad.any():
        position = int(bad.argmax())
        value = items.item(position)
        fix = " Pass the bare numbers, all in one unit." * has_unit(value)
        raise BadWeightError(f"{name_of(position)} has the weight {value!r}, but {_RULE}.{fix}")
    return numbers + 0.0


def _number(value: Any) -> float:
    """NaN for a missing weight, and a negative number for a bad one."""
    if is_nothing(value):
        return np.nan
    return -1.0 if (weight := as_weight(value)) is None else weight


def filled(weights: Floats, default_weight: float | None, name_of: Callable[[int], str]) -> Floats:
    """The weights with each missing one replaced by the default, which must then be given."""
    default = as_weight(default_weight)
    if default_weight is not None and default is None:
        raise BadWeightError(f"default_weight is {default_weight!r}, but {_RULE}.")
    missing = np.isnan(weights)
    if not missing.any():
        return weights
    if default is None:
        raise BadWeightError(
            f"{name_of(int(missing.argmax()))} has no weight: it is blank, None or nan. "
            "Set one, or pass default_weight."
        )
    return np.where(missing, default, weights)
