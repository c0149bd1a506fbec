"""How kernels are compiled."""

import inspect
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from byway.kernels.sources import source_digest

_F = TypeVar("_F", bound=Callable[..., object])


def kernel(function: _F) -> _F:
    """Compiles on first use, caches on disk, and releases the GIL.

    There is no `fastmath`, which would break infinite distances.
    """
    return _compiled(function)


def inline(function: _F) -> _F:
    """`kernel` for a small helper of hot loops, whose call would cost more than its body."""
    return _compiled(function, inline="always")


def subroutine(function: _F) -> _F:
    """For a function that only kernels call. It needs no entry from Python, and so compiles much faster."""
    return cast(_F, register_jitable(function))


def lean_kernel(function: _F) -> _F:
    """`kernel` for one that allocates and returns no array, and so needs no reference counts.

    Counting the arrays of a named tuple costs more than a short lookup, and slows the compiler.
    """
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True)


def lean_part(function: _F) -> _F:
    """A part of lean kernels, which is merged into each."""
    return cast(_F, register_jitable(_nrt=False, forceinline=True, no_cfunc_wrapper=True)(function))


def entry_point(function: _F, *example: object) -> _F:
    """A kernel's code for arguments like these, whose call does not spend microseconds on their types.

    Nothing is checked. Every later array must have the element type of its example, and be contiguous.
    """
    return cast(_F, cast(Any, function).compile(tuple(map(numba.typeof, example))))


def _compiled(function: _F, **options: Any) -> _F:
    # Numba renews a cached kernel only when its own file changes. After an upgrade it would go on running
    # the old code of callees in other files, so the name that it files the kernel under covers those too.
    function.__qualname__ += f"_{source_digest(Path(inspect.getfile(function)))}"
    try:
        return cast(_F, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:
        _warn_of_no_cache()
        return cast(_F, numba.njit(nogil=True, **options)(function))


@cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "There is no folder in which to keep compiled kernels, so every run compiles them anew. "
        "Set NUMBA_CACHE_DIR to one that can be written.",
        stacklevel=1,
    )
