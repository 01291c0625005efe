"""The one operation on numbers of a pool: z = Σ a·b, rounded once, to bits of its largest term.

Smaller terms take fewer digits, so the late terms of a convergent series cost little. If a is short, as the
exact coefficient of an equation is, a product costs only as much as b is long.
"""

from typing import Any, NamedTuple

from gridder.jit import kernel
from gridder.solver.recurrence.layout import DIGIT_BITS, EXPONENT, FIRST_DIGIT, LENGTH, NOTHING, SIZE
from gridder.solver.recurrence.wide import (
    UNROLLED,
    add_leading_columns,
    add_product,
    bit_length,
    carry,
    load,
    store,
    word,
)

Array = Any


SPARE_COLUMNS = 10
"""A sum has so many more columns than a number has digits, for the length of a product and for carries."""

_PRODUCT_BITS = 2 * (DIGIT_BITS - 1)
_CHUNK_BITS = 14
"""A quarter of a digit, which leaves 48 bits for the denominator of a long division."""


class SumRoom(NamedTuple):
    """The scratch memory of a sum."""

    runs: Array
    """The terms to sum, as [run, (a, b, length)]."""
    columns: Array
    """The exact sums for each power of 2⁵⁶, as [column, re or im and word]."""


@kernel
def set_sum(pool: Array, target: int, room: SumRoom, count: int, bits: int) -> None:
    """Set pool[target] to Σ_m pool[a + m]·pool[b - m], over m < length and the first ``count`` runs."""
    runs, columns = room
    width, largest = pool.shape[1], NOTHING
    for run in range(count):
        a, b = word(runs, 3 * run) * width + SIZE, word(runs, 3 * run + 1) * width + SIZE
        for m in range(word(runs, 3 * run + 2)):
            largest = max(largest, word(pool, a + m * width) + word(pool, b - m * width))
    if largest < NOTHING // 2:
        pool[target, SIZE] = NOTHING
        return
    lowest = (largest - bits - _PRODUCT_BITS) // DIGIT_BITS + 1
    used = largest // DIGIT_BITS - lowest + 5
    for index in range(used + 1):
        for part in range(4):
            columns[index, part] = 0
    for run in range(count):
        a, b = word(runs, 3 * run) * width, word(runs, 3 * run + 1) * width
        for _ in range(word(runs, 3 * run + 2)):
            if word(pool, a + SIZE) + word(pool, b + SIZE) > largest - bits:
                top = word(pool, a + EXPONENT) + word(pool, b + EXPONENT) - lowest
                if word(pool, a + LENGTH) <= top // 2 + 1:
                    _add_short_product(pool, a, b, top, columns)
                else:
                    _add_product(pool, a, b, top, columns)
            a, b = a + width, b - width
    _round(pool, target, columns, used, lowest)


@kernel(forceinline=True)
def _add_short_product(pool: Array, a: int, b: int, top: int, columns: Array) -> None:
    """Add a·b digit by digit of a. The leading digits of both meet in the column ``top``."""
    for p in range(word(pool, a + LENGTH)):
        x_re, x_im = word(pool, a + FIRST_DIGIT + 2 * p), word(pool, a + FIRST_DIGIT + 2 * p + 1)
        column, count = 2 * (top - p), min(word(pool, b + LENGTH), top - p + 1)
        for k in range(0, 2 * count, 2):
            y_re, y_im = word(pool, b + FIRST_DIGIT + k), word(pool, b + FIRST_DIGIT + k + 1)
            re = add_product(load(columns, column - k), x_re, y_re)
            im = add_product(load(columns, column - k + 1), x_re, y_im)
            if x_im:
                re, im = add_product(re, -x_im, y_im), add_product(im, x_im, y_re)
            store(columns, column - k, re)
            store(columns, column - k + 1, im)


@kernel(forceinline=True)
def _add_product(pool: Array, a: int, b: int, top: int, columns: Array) -> None:
    """Add a·b column by column, which is quicker if a reaches over more than half of them."""
    last = (pool.shape[1] - FIRST_DIGIT) // 2 - 1
    straight = min(top, last, UNROLLED - 1)
    add_leading_columns(pool, a + FIRST_DIGIT, b + FIRST_DIGIT, columns, top, straight)
    for k in range(straight + 1, top + 1):
        re, im = load(columns, 2 * (top - k)), load(columns, 2 * (top - k) + 1)
        for p in range(max(0, k - last), min(k, last) + 1):
            x, y = a + FIRST_DIGIT + 2 * p, b + FIRST_DIGIT + 2 * (k - p)
            x_re, x_im, y_re, y_im = word(pool, x), word(pool, x + 1), word(pool, y), word(pool, y + 1)
            re, im = add_product(re, x_re, y_re), add_product(im, x_re, y_im)
            re, im = add_product(re, -x_im, y_im), add_product(im, x_im, y_re)
        store(columns, 2 * (top - k), re)
        store(columns, 2 * (top - k) + 1, im)


@kernel
def _round(pool: Array, target: int, columns: Array, used: int, lowest: int) -> None:
    bottom, top = used, -1
    for column in range(used):
        if carry(columns, 2 * column, 2 * column + 2) | carry(columns, 2 * column + 1, 2 * column + 3):
            bottom, top = min(bottom, column), column
    if top < 0:
        pool[target, SIZE] = NOTHING
        return
    leading = bit_length(abs(word(columns, 4 * top)) | abs(word(columns, 4 * top + 2)))
    pool[target, EXPONENT], pool[target, SIZE] = lowest + top, DIGIT_BITS * (lowest + top) + leading
    pool[target, LENGTH] = min(top - bottom + 1, (pool.shape[1] - FIRST_DIGIT) // 2)
    for k in range((pool.shape[1] - FIRST_DIGIT) // 2):
        pool[target, FIRST_DIGIT + 2 * k] = word(columns, 4 * (top - k)) if k <= top else 0
        pool[target, FIRST_DIGIT + 2 * k + 1] = word(columns, 4 * (top - k) + 2) if k <= top else 0


@kernel
def set_fraction(pool: Array, target: int, above: int, below: int, columns: Array) -> None:
    """Set pool[target] to above/below, for integers of at most 48 bits."""
    sign, rest, below = 1 if (above > 0) == (below > 0) else -1, abs(above), abs(below)
    top = (pool.shape[1] - FIRST_DIGIT) // 2
    for column in range(top + 2, -1, -1):
        digit = 0
        if column == top:
            digit, rest = rest // below, rest % below
        for _ in range(DIGIT_BITS // _CHUNK_BITS if column < top else 0):
            digit, rest = (
                (digit << _CHUNK_BITS) + (rest << _CHUNK_BITS) // below,
                (rest << _CHUNK_BITS) % below,
            )
        for part in range(4):
            columns[column, part] = 0
        store(columns, 2 * column, add_product(load(columns, 2 * column), sign, digit))
    _round(pool, target, columns, top + 2, -top)


@kernel
def set_integer(pool: Array, target: int, digits: Array, exponent: int, columns: Array) -> None:
    """Set pool[target] to 2^(56·exponent)·Σ_k digits[k, re or im]·2^(56·k), with any signs."""
    top = len(digits) - 1
    while top > 0 and not (digits[top, 0] or digits[top, 1]):
        top -= 1
    lowest = max(0, top - (pool.shape[1] - FIRST_DIGIT) // 2)
    for column in range(top - lowest + 3):
        for part in range(2):
            digit = digits[lowest + column, part] if lowest + column <= top else 0
            columns[column, 2 * part], columns[column, 2 * part + 1] = digit, digit >> 63
    _round(pool, target, columns, top - lowest + 2, lowest + exponent)
