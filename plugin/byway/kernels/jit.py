"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

_F = TypeVar("_F", bound=Callable[..., object])


def kernel(function: _F) -> _F:
    """Compiles on first use, caches on disk, and releases the GIL.

    There is no `fastmath`, which would break infinite distances. Numba renews the cache only when the
    kernel's own file changes, so delete `__pycache__` after editing a kernel that another file calls.
    """
    return cast(_F, numba.njit(cache=True, nogil=True)(function))


def inline(function: _F) -> _F:
    """`kernel` for a small helper of hot loops, whose call would cost more than its body."""
    return cast(_F, numba.njit(cache=True, nogil=True, inline="always")(function))


def subroutine(function: _F) -> _F:
    """For a function that only kernels call. It needs no entry from Python, and so compiles much faster."""
    return cast(_F, register_jitable(function))


def lean_kernel(function: _F) -> _F:
    """`kernel` for one that allocates and returns no array, and so needs no reference counts.

    Counting the arrays of a named tuple costs more than a short lookup, and slows the compiler.
    """
    return cast(_F, numba.njit(cache=True, nogil=True, _nrt=False, no_cfunc_wrapper=True)(function))


def lean_part(function: _F) -> _F:
    """A part of lean kernels, which is merged into each."""
    return cast(_F, register_jitable(_nrt=False, forceinline=True, no_cfunc_wrapper=True)(function))


def entry_point(function: _F, *example: object) -> _F:
    """A kernel's code for arguments like these, whose call does not spend microseconds on their types.

    Nothing is checked. Every later array must have the element type of its example, and be contiguous.
    """
    return cast(_F, cast(Any, function).compile(tuple(map(numba.typeof, example))))
