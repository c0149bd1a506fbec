"""Runs a kernel's own source as Python, which answers about a tiny graph long before the compiler would.

The kernel sees its arrays as memory views. Their entries are Python's numbers, which do not overflow as
NumPy's narrow integers would, and so agree with the 64-bit arithmetic of compiled code.
"""

import time
from collections.abc import Callable
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from byway.kernels.bundle import Bundle

_MOST_ENTRIES = 1000
_MOST_SECONDS = 2.0  # A process that has spent this long here has enough work to pay for compiling.

_spent = 0.0


def suits(graph: object) -> bool:
    """Whether this array or bundle is tiny, and the process still has time to spend on interpreting."""
    if not isinstance(graph, Bundle | np.ndarray):
        return False
    arrays = graph.members().values() if isinstance(graph, Bundle) else [graph]
    sizes = (max(array.shape) for array in arrays if isinstance(array, np.ndarray))
    return _spent < _MOST_SECONDS and max(sizes, default=0) <= _MOST_ENTRIES


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    global _spent
    start = time.thread_time()
    result = _uncompiled(function)(*map(_plain, arguments))
    _spent += time.thread_time() - start
    return result


@cache
def _uncompiled(function: FunctionType) -> Callable[..., Any]:
    """A copy that calls the source of each kernel that the function calls."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if source := getattr(names.get(name), "py_func", None):
            names[name] = _uncompiled(source)
    return FunctionType(function.__code__, names)


def _plain(value: Any) -> Any:
    if isinstance(value, Bundle):
        if "_plain" not in vars(value):
            vars(value)["_plain"] = SimpleNamespace(**{k: _plain(v) for k, v in value.members().items()})
        return vars(value)["_plain"]
    if not isinstance(value, np.ndarray):
        return value.item() if isinstance(value, np.generic) else value
    if value.dtype.names:
        return list(map(_Record, value))
    return value.data if value.ndim == 1 else _Table(value)


class _Table:
    """Two dimensions, as a memory view of each row."""

    def __init__(self, array: Any) -> None:
        self.shape = array.shape
        self._rows = [row.data for row in array]

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        return self._rows[index[0]][index[1]] if type(index) is tuple else self._rows[index]

    def __setitem__(self, index: tuple[int, int], value: Any) -> None:
        self._rows[index[0]][index[1]] = value


class _Record:
    """An entry of a structured array, with its fields as attributes."""

    def __init__(self, record: Any) -> None:
        vars(self)["_record"] = record

    def __getattr__(self, name: str) -> Any:
        return self._record[name].item()

    def __setattr__(self, name: str, value: Any) -> None:
        self._record[name] = value
