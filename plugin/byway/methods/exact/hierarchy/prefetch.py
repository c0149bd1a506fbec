"""Lets a kernel ask for memory ahead of its use."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from byway.graph.arrays import Array

_READ, _KEEP_CLOSE, _DATA = 0, 3, 1


def prefetch(array: Array, position: int) -> None:
    """Starts to load the entry at this flat position of a contiguous array. No position can do harm."""


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, *map(cgutils.int32_t, (_READ, _KEEP_CLOSE, _DATA))])
    return context.get_dummy_value()


type_callable(prefetch)(lambda context: lambda array, position: types.none)
lower_builtin(prefetch, types.Array, types.Integer)(_generate)
