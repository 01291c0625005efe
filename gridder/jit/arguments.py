"""Python's objects as a kernel's arguments, and its result as an object, through Python's stable C interface.

Numba's own wrappers need Numba loaded, and ctypes would take longer over a kernel's arrays than a short
segment takes.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from gridder.jit.instructions import FLOAT, INT, call

_C_INT = ir.IntType(32)
_VIEW = ir.LiteralStructType([INT, INT, INT, INT, _C_INT, _C_INT, INT, INT, INT, INT, INT])
_DATA, _OWNER, _BYTES, _ITEM_SIZE, _READ_ONLY, _AXES, _FORMAT, _SHAPE, _STRIDES = range(9)
"""The fields of Py_buffer. Addresses are held as integers."""
_WITH_STRIDES = 0x18


def numba_type(value: Any) -> Any:
    """The type of an argument. Unlike ``numba.typeof``, it does not tell read-only arrays apart."""
    if isinstance(value, np.ndarray):
        return types.Array(
            numba.from_dtype(value.dtype), value.ndim, "C" if value.flags.c_contiguous else "A"
        )
    if isinstance(value, tuple):
        return types.BaseTuple.from_types([*map(numba_type, value)], type(value))
    return {bool: types.boolean, int: types.int64, float: types.float64}[type(value)]


def unboxing(kind: Any) -> Any:
    """An intrinsic that reads the object at an address as a value of this type."""

    def write(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return _unboxed(context, builder, kind, arguments[0])

    return intrinsic(lambda _, address: (kind(address), write))


@intrinsic
def boxed(_: Any, result: Any) -> Any:
    """The address of a new object that is None, an integer or a float."""

    def write(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        if result == types.none:
            return call(builder, "Py_BuildValue", INT, cgutils.alloca_once_value(builder, INT(0)))  # of ""
        if isinstance(result, types.Float):
            return call(builder, "PyFloat_FromDouble", INT, *arguments)
        return call(
            builder, "PyLong_FromLongLong", INT, context.cast(builder, *arguments, result, types.int64)
        )

    return types.intp(result), write


def _unboxed(context: Any, builder: Any, kind: Any, given: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        items = [call(builder, "PyTuple_GetItem", INT, given, INT(k)) for k in range(len(kind))]
        parts = [_unboxed(context, builder, part, item) for part, item in zip(kind, items, strict=True)]
        return context.make_tuple(builder, kind, parts)
    if isinstance(kind, types.Array):
        return _array(context, builder, kind, given)
    if kind == types.boolean:
        return builder.icmp_signed("!=", call(builder, "PyObject_IsTrue", _C_INT, given), _C_INT(0))
    if kind == types.float64:
        return call(builder, "PyFloat_AsDouble", FLOAT, given)
    return call(builder, "PyLong_AsLongLong", INT, given)


def _array(context: Any, builder: Any, kind: Any, given: Any) -> Any:
    """Unpack an array. Its view is released at once, since the tuple of arguments keeps it alive."""
    view, array = cgutils.alloca_once(builder, _VIEW), cgutils.create_struct_proxy(kind)(context, builder)
    call(builder, "PyObject_GetBuffer", _C_INT, given, view, _C_INT(_WITH_STRIDES))

    def field(index: int) -> Any:
        return builder.load(builder.gep(view, [_C_INT(0), _C_INT(index)]))

    array.data = builder.inttoptr(field(_DATA), array.data.type)
    array.itemsize = INT(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    array.nitems = builder.udiv(field(_BYTES), array.itemsize)
    array.shape = builder.load(builder.inttoptr(field(_SHAPE), array.shape.type.as_pointer()))
    array.strides = builder.load(builder.inttoptr(field(_STRIDES), array.shape.type.as_pointer()))
    call(builder, "PyBuffer_Release", ir.VoidType(), view)
    return array._getvalue()
