"""How kernels are compiled."""

import inspect
import warnings
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core import event
from numba.core.registry import CPUDispatcher
from numba.extending import register_jitable

from byway.kernels import interpreter
from byway.kernels.notice import CompileNotice
from byway.kernels.sources import source_digest

_F = TypeVar("_F", bound=Callable[..., object])

event.register("numba:compile", CompileNotice())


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

    Its first argument is the graph, as an array or a `Bundle`. While that is tiny and no compiled code is
    at hand, it is interpreted. So it works on single entries, and never on whole arrays.
    """
    return cast(_F, _cached(_Lean(_versioned(function))))


def lean_part(function: _F) -> _F:
    """A part of lean kernels, which is merged into each."""
    return cast(_F, _Lean(function, forceinline=True, no_cpython_wrapper=True))


def entry_point(function: _F, *example: object) -> _F:
    """A lean kernel's code for arguments like these, whose call spends no time on their types.

    Nothing is checked. Every later array must have the element type of its example, and be contiguous.
    """
    lean = cast(_Lean, function)
    if lean.interprets(example[0]):
        return function
    return cast(_F, lean.compile(tuple(map(numba.typeof, example))))


class _Lean(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, function: Callable[..., object], **options: bool) -> None:
        options.update(nopython=True, nogil=True, _nrt=False, no_cfunc_wrapper=True)
        super().__init__(function, locals={}, targetoptions=options)

    def __call__(self, *arguments: Any) -> Any:
        # A part has no compiled entry for Python.
        if self.targetoptions.get("no_cpython_wrapper") or self.interprets(arguments[0]):
            return interpreter.interpret(self.py_func, arguments)
        return super().__call__(*arguments)

    def interprets(self, graph: object) -> bool:
        if self.overloads:
            return False
        return bool(numba.config.DISABLE_JIT) or (not self._is_on_disk and interpreter.suits(graph))

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Takes every integer from another kernel as a plain one of 64 bits.

        Numba would otherwise compile the function again for each width and each literal that it is passed.
        """
        plain = (numba.int64 if isinstance(kind, types.Integer) else types.unliteral(kind) for kind in args)
        return super().get_call_template(tuple(plain), kws)

    @cached_property
    def _is_on_disk(self) -> bool:
        folder = self.stats.cache_path
        return bool(folder) and any(Path(folder).glob(f"*.{self.py_func.__qualname__}-*.nbi"))


def _compiled(function: _F, **options: Any) -> _F:
    if numba.config.DISABLE_JIT:
        return function
    return cast(_F, _cached(numba.njit(nogil=True, **options)(_versioned(function))))


def _versioned(function: _F) -> _F:
    """Numba renews a cached kernel only when its own file changes. After an upgrade it would go on running
    the old code of callees in other files, so the name that it files the kernel under covers those too."""
    function.__qualname__ += f"_{source_digest(Path(inspect.getfile(function)))}"
    return function


def _cached(dispatcher: Any) -> Any:
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        _warn_of_no_cache()
    return dispatcher


@cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "There is no folder in which to keep compiled kernels, so every run compiles them anew. "
        "Set NUMBA_CACHE_DIR to one that can be written.",
        stacklevel=1,
    )
