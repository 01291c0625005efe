"""Sums of products Σ a·b of 64-bit integers, held exactly in 128 bits, as intrinsics."""

from typing import Any

from llvmlite import ir

from gridder.jit import intrinsic
from gridder.jit.instructions import BOOL, INT, Buffer
from gridder.solver.recurrence.layout import DIGIT_BITS

UNROLLED = 8
"""The columns of a product that have straight code: about 130 digits."""

_WIDE = ir.IntType(128)


def _address(builder: Any, array: Buffer, index: Any) -> Any:
    return array.at(builder, builder.add(index, index), _WIDE, 2)


@intrinsic
def word(builder: Any, array: Buffer, index: Any) -> Any:
    """Load the word array.flat[index]."""
    return builder.load(array.at(builder, index))


@intrinsic
def bit_length(builder: Any, number: Any) -> Any:
    return builder.sub(INT(64), builder.ctlz(number, BOOL(0)))


@intrinsic
def load(builder: Any, array: Buffer, index: Any) -> Any:
    """The wide number at an index of an array that has two words for each."""
    return builder.load(_address(builder, array, index), align=8)


@intrinsic
def store(builder: Any, array: Buffer, index: Any, number: Any) -> None:
    builder.store(number, _address(builder, array, index), align=8)


@intrinsic
def add_product(builder: Any, total: Any, a: Any, b: Any) -> Any:
    return builder.add(total, builder.mul(builder.sext(a, _WIDE), builder.sext(b, _WIDE)))


@intrinsic
def carry(builder: Any, array: Buffer, low: Any, high: Any) -> Any:
    """Leave one balanced digit of the wide number at ``low``, return it, and add the rest to ``high``."""
    here, above = _address(builder, array, low), _address(builder, array, high)
    number, bits = builder.load(here, align=8), _WIDE(DIGIT_BITS)
    rest = builder.ashr(builder.add(number, _WIDE(1 << DIGIT_BITS - 1)), bits)
    builder.store(builder.add(builder.load(above, align=8), rest), above, align=8)
    digit = builder.sub(number, builder.shl(rest, bits))
    builder.store(digit, here, align=8)
    return builder.trunc(digit, INT)


@intrinsic
def add_leading_columns(
    builder: Any, pool: Buffer, x: Any, y: Any, columns: Buffer, top: Any, last: Any
) -> None:
    """Add Σ_p x_p·y_(k-p) to columns[top - k] for k from ``last`` down to 0. The digits are at x and y.

    It is one jump into straight code. Loops this short would spend most of their time on wrong branches.
    """

    def digit(number: Any, place: int) -> list[Any]:
        words = (pool.at(builder, builder.add(number, INT(2 * place + n))) for n in (0, 1))
        return [builder.sext(builder.load(pointer), _WIDE) for pointer in words]

    blocks = [builder.append_basic_block() for _ in range(UNROLLED + 1)]
    switch = builder.switch(last, blocks[0])
    for k in range(UNROLLED):
        switch.add_case(INT(k), blocks[k + 1])
        builder.position_at_end(blocks[k + 1])
        index = builder.mul(builder.sub(top, INT(k)), INT(2))
        places = [_address(builder, columns, builder.add(index, INT(n))) for n in (0, 1)]
        re, im = (builder.load(place, align=8) for place in places)
        for p in range(k + 1):
            (a, b), (c, d) = digit(x, p), digit(y, k - p)
            re = builder.sub(builder.add(re, builder.mul(a, c)), builder.mul(b, d))
            im = builder.add(builder.add(im, builder.mul(a, d)), builder.mul(b, c))
        for place, total in zip(places, (re, im), strict=True):
            builder.store(total, place, align=8)
        builder.branch(blocks[k])
    builder.position_at_end(blocks[0])
