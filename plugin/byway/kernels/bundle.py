"""Groups of arrays that a kernel takes as one pointer.

Numba unpacks every array of a named tuple at each call, and copies seven words for each from one function
to the next. That takes longer than a short lookup, and most of the compiler's time.
"""

import zlib
from dataclasses import dataclass
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox


@dataclass(frozen=True, eq=False)
class Bundle:
    """The base of frozen dataclasses whose fields are contiguous arrays, integers and other bundles.

    The pointer leads to a table of words: an array's address and shape, an integer, or a bundle's pointer.
    """

    def __post_init__(self) -> None:
        words: list[int] = []
        members = []
        for name, value in self.members().items():
            kind: Any = None
            place = len(words)
            if isinstance(value, np.ndarray):
                value = vars(self)[name] = np.ascontiguousarray(value)
                words += value.ctypes.data, *value.shape
                kind = value.dtype, value.ndim
            elif isinstance(value, Bundle):
                words.append(vars(value)["_pointer"])
                kind = vars(value)["_numba_type_"]
            else:
                words.append(value)
            members.append((name, place, kind))
        table, kind = np.array(words, np.int64), _type_of(type(self).__name__, tuple(members))
        vars(self).update(_table=table, _pointer=table.ctypes.data, _numba_type_=kind)

    def members(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has addresses of its own."""
        return type(self), tuple(self.members().values())


class _BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, title: str, members: dict[str, tuple[int, Any]]) -> None:
        """`members` has each field's place in the table, and its type."""
        self.members = members
        super().__init__(f"{title}_{zlib.crc32(repr(members).encode()):x}")


@cache
def _type_of(title: str, members: tuple[tuple[str, int, Any], ...]) -> _BundleType:
    def typed(kind: Any) -> Any:
        if isinstance(kind, tuple):
            return types.Array(numba.from_dtype(kind[0]), kind[1], "C")
        return types.int64 if kind is None else kind

    return _BundleType(title, {name: (place, typed(kind)) for name, place, kind in members})


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.members[name][1] if name in bundle.members else None


def _unbox(_: _BundleType, bundle: Any, unboxing: Any) -> Any:
    """The attribute's name is made once, since that takes longer than looking it up."""
    api, builder = unboxing.pyapi, unboxing.builder
    name = cgutils.add_global_variable(builder.module, api.pyobj, builder.module.get_unique_name("name"))
    name.linkage, name.initializer = "internal", api.pyobj(None)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(name))):
        kind = ir.FunctionType(api.pyobj, [api.cstring])
        intern = cgutils.get_or_insert_function(builder.module, kind, "PyUnicode_InternFromString")
        text = unboxing.context.insert_const_string(builder.module, "_pointer")
        builder.store(builder.call(intern, [text]), name)
    number = api.object_getattr(bundle, builder.load(name))
    pointer = api.long_as_voidptr(number)
    api.decref(number)
    return NativeValue(pointer)


def _read_field(context: Any, builder: Any, bundle: _BundleType, pointer: Any, name: str) -> Any:
    place, kind = bundle.members[name]
    table = builder.bitcast(pointer, context.get_value_type(types.int64).as_pointer())

    def word(step: int) -> Any:
        loaded = builder.load(builder.gep(table, [context.get_constant(types.int64, place + step)]))
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))  # So it can leave a loop.
        return loaded

    if isinstance(kind, _BundleType):
        return builder.inttoptr(word(0), pointer.type)
    if not isinstance(kind, types.Array):
        return word(0)
    array, shape = context.make_array(kind)(context, builder), [word(1 + axis) for axis in range(kind.ndim)]
    strides = [context.get_constant(types.int64, context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(length, strides[0]))
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()


register_model(_BundleType)(models.OpaqueModel)
infer_getattr(_Fields)
unbox(_BundleType)(_unbox)
lower_getattr_generic(_BundleType)(_read_field)
