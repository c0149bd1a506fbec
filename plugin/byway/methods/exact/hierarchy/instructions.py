"""What the compiler will not do by itself. Each function's body is its meaning as plain Python."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from byway.graph.arrays import Array, Floats

BLOCK = 8  # the floats of a cache line, and of the widest registers

_READ, _KEEP_CLOSE, _DATA = 0, 3, 1


def prefetch(array: Array, position: int) -> None:
    """Starts to load the entry at this flat position of a contiguous array. No position can do harm."""


def relax_block(labels: Floats, label: float, weights: Floats, start: int) -> None:
    """Lowers a block of labels at once. A loop would test for overlap first, at a cost to short rows."""
    for offset in range(start, start + BLOCK):
        labels[offset] = min(labels[offset], label + weights[offset])


def keep_rolled() -> None:
    """Keeps the loop around it from being unrolled, whose extra branches a short loop would mispredict."""


def _address(context: Any, builder: Any, kind: Any, array: Any, position: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [position])


def _lower_prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = builder.bitcast(_address(context, builder, signature.args[0], *arguments), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, *map(cgutils.int32_t, (_READ, _KEEP_CLOSE, _DATA))])
    return context.get_dummy_value()


def _lower_relax_block(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    labels, label, weights, start = arguments
    block = ir.VectorType(ir.DoubleType(), BLOCK)
    labels, weights = (
        builder.bitcast(_address(context, builder, kind, array, start), block.as_pointer())
        for kind, array in ((signature.args[0], labels), (signature.args[2], weights))
    )
    repeated = block(ir.Undefined)
    for offset in range(BLOCK):
        repeated = builder.insert_element(repeated, label, cgutils.int32_t(offset))
    old, new = builder.load(labels, align=8), builder.fadd(repeated, builder.load(weights, align=8))
    least = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(block, [block] * 2), f"llvm.minnum.v{BLOCK}f64"
    )
    builder.store(builder.call(least, [old, new], fastmath=["nnan"]), labels, align=8)
    return context.get_dummy_value()


def _lower_keep_rolled(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
    return context.get_dummy_value()


type_callable(prefetch)(lambda context: lambda array, position: types.none)
lower_builtin(prefetch, types.Array, types.Integer)(_lower_prefetch)
type_callable(relax_block)(lambda context: lambda labels, label, weights, start: types.none)
lower_builtin(relax_block, types.Array, types.float64, types.Array, types.Integer)(_lower_relax_block)
type_callable(keep_rolled)(lambda context: lambda: types.none)
lower_builtin(keep_rolled)(_lower_keep_rolled)
