"""What counts as a weight."""

from collections.abc import Callable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from byway.errors import BywayError, Code
from byway.graph.arrays import Floats
from byway.graph.keys import listed

# Below this, no path's sum can overflow to infinity and pass for "unreachable".
MAX_WEIGHT = 1e290

_RULE = f"a weight must be a finite number from 0 to {MAX_WEIGHT:g}"


class BadWeightError(BywayError):
    """A weight is missing, or is none."""

    code = Code.BAD_WEIGHT.value


def is_weight(value: Any) -> bool:
    if not isinstance(value, Real | Decimal) or isinstance(value, bool) or value != value:
        return False
    number: Any = value.item() if isinstance(value, np.generic) else value
    return bool(0 <= number <= MAX_WEIGHT)


def checked_weights(values: Any, name_of: Callable[[int], str]) -> Floats:
    """The values as floats, with NaN for each None.

    Any other value that is no weight raises `BywayError`, in which `name_of(position)` names the edge.
    """
    if hasattr(values, "__array__") and (array := np.asarray(values)).dtype.kind in "iuf" and array.ndim == 1:
        items, numeric = array, True
    else:
        items = np.fromiter(listed(values, "weights"), object)
        numeric = set(map(type, items)) <= {float}
    if numeric:
        numbers = items.astype(np.float64)
        bad = ~((numbers >= 0) & (numbers <= MAX_WEIGHT))
    else:
        bad = np.not_equal(items, np.array(None)) & ~_are_weights(items)
    if bad.any():
        position = int(bad.argmax())
        raise BadWeightError(f"{name_of(position)} has the weight {items.item(position)!r}, but {_RULE}.")
    return items.astype(np.float64) + 0.0  # The sum turns -0.0 into 0.0.


def _are_weights(items: Any) -> Any:
    if set(map(type, items)) <= {int, float}:
        with np.errstate(invalid="ignore"):
            return (items >= 0) & (items <= MAX_WEIGHT)
    return np.fromiter(map(is_weight, items), bool, len(items))


def filled(weights: Floats, default_weight: float | None, name_of: Callable[[int], str]) -> Floats:
    """The weights with each missing one replaced by the default, which must then be given."""
    if default_weight is not None and not is_weight(default_weight):
        raise BadWeightError(f"default_weight is {default_weight!r}, but {_RULE}.")
    missing = np.isnan(weights)
    if not missing.any():
        return weights
    if default_weight is None:
        raise BadWeightError(
            f"{name_of(int(missing.argmax()))} has no weight. Set one, or pass default_weight."
        )
    return np.where(missing, float(default_weight) + 0.0, weights)
