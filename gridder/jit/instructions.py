"""The LLVM types and values with which intrinsics work."""

from collections.abc import Callable
from itertools import islice
from typing import Any, NamedTuple

from llvmlite import ir

BOOL, INT, FLOAT = ir.IntType(1), ir.IntType(64), ir.DoubleType()

APART: dict[str, str] = {}
"""The LLVM text of the functions that ``call_apart`` has written, by their names."""


class Buffer(NamedTuple):
    """A contiguous array as an intrinsic gets it: flat, whatever its shape."""

    data: Any
    check: Callable[[Any, int], None]
    """The writer of the bounds check, if those are on, for a flat index and a number of elements."""

    def at(self, builder: Any, index: Any, kind: Any = None, length: int = 1) -> Any:
        """The pointer to an element, or to a value of another kind that covers ``length`` elements."""
        self.check(index, length)
        pointer = builder.gep(self.data, [index], inbounds=True)
        return builder.bitcast(pointer, kind.as_pointer()) if kind else pointer


def broadcast(builder: Any, x: Any, lanes: int) -> Any:
    """A vector with the same number in each lane."""
    blank, mask = ir.VectorType(x.type, lanes)(None), ir.VectorType(ir.IntType(32), lanes)(None)
    return builder.shuffle_vector(builder.insert_element(blank, x, INT(0)), blank, mask)


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Call a function of LLVM's, or of Python's C interface."""
    if name not in builder.module.globals:
        ir.Function(builder.module, ir.FunctionType(result, [value.type for value in arguments]), name)
    return builder.call(builder.module.globals[name], arguments)


def call_apart(builder: Any, write: Callable[..., None], *numbers: tuple[Any, ...]) -> tuple[Any, ...]:
    """Call long code that takes tuples of values, and ends with ``give_back`` of a tuple like the first.

    Numba compiles a function again within each of its callers. This code joins a kernel only after that.
    """
    name = ".".join([write.__module__, write.__name__, *(str(len(number)) for number in numbers)])
    values = [value for number in numbers for value in number]
    result = ir.ArrayType(values[0].type, len(numbers[0]))
    if name not in APART:
        function = ir.Function(ir.Module(), ir.FunctionType(result, [value.type for value in values]), name)
        function.attributes.add("noinline")
        given = iter(function.args)
        write(ir.IRBuilder(function.append_basic_block()), *(tuple(islice(given, len(n))) for n in numbers))
        APART[name] = str(function.module)
    returned = call(builder, name, result, *values)
    return tuple(builder.extract_value(returned, k) for k in range(len(result)))


def give_back(builder: Any, values: tuple[Any, ...]) -> None:
    result = builder.function.ftype.return_type(ir.Undefined)
    for k, value in enumerate(values):
        result = builder.insert_value(result, value, k)
    builder.ret(result)
