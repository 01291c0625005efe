"""Compiled operations on the series of a pool: products, shifts, sums at a point, and the recurrence.

With θ = x d/dx, each unknown g = Σ_n Σ_l g_nl x^(n + fraction) log(x)^l / l! obeys an equation

    (θ - exponent) g = w,    w = factor·Σ polynomial·series,

in which the term x^n of w needs only earlier terms, or the same term of earlier unknowns (appendix A).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gridder.jit import kernel
from gridder.solver.recurrence.arithmetic import (
    SPARE_COLUMNS,
    Array,
    SumRoom,
    set_fraction,
    set_integer,
    set_sum,
)
from gridder.solver.recurrence.layout import NOTHING, ONE, SCRATCH, SIZE

VALUES, SLOPES, FIRST_PRODUCT, END_OF_PRODUCTS, LOG, ABOVE, BELOW, FACTOR = range(8)
"""The columns of a table of unknowns: the first rows of g and w, the products that make w, the power of
log(x), fraction - exponent as a ratio, and the row of the factor. The powers of log(x) of one unknown follow
each other, falling. With the ratio 0/0 there is only a w, for later unknowns to use."""

_LEAST_BITS = 24


class Decay(NamedTuple):
    """Terms keep ``bits`` up to the power ``flat``. Each later one counts ``gain`` bits less in the sum."""

    bits: int
    flat: int
    gain: float


def _with_room(function: Callable[..., None]) -> Callable[..., None]:
    """A kernel whose callers need not give its first argument, the ``SumRoom``."""
    compiled = kernel(function)

    def call(pool: Array, *arguments: Any) -> None:
        most_runs = max(len(table) for table in arguments if isinstance(table, np.ndarray)) + 2
        columns = np.empty((pool.shape[1] // 2 + SPARE_COLUMNS, 4), np.int64)
        compiled(SumRoom(np.empty((most_runs, 3), np.int64), columns), pool, *arguments)

    return call


@_with_room
def recur(
    room: SumRoom,
    pool: Array,
    unknowns: Array,
    products: Array,
    start: int,
    count: int,
    decay: Decay,
    inverses: int,
) -> None:
    """Fill the terms from x^start on. Where n + fraction = exponent, g_n0 is free and keeps its value.

    If all exponents and fractions are zero, ``inverses`` + n may be a row that keeps 1/n. Else it is 0.
    """
    for index in range(count):
        bits = _bits_at(decay, start + index)
        for u in range(len(unknowns)):
            value, slope = unknowns[u, VALUES] + index, unknowns[u, SLOPES] + index
            found = _find_runs(
                products, unknowns[u, FIRST_PRODUCT], unknowns[u, END_OF_PRODUCTS], start + index, room.runs
            )
            set_sum(pool, slope, room, found, bits)
            if unknowns[u, FACTOR] != ONE:
                _set_run(room.runs, 0, unknowns[u, FACTOR], slope, 1)
                set_sum(pool, slope, room, 1, bits)
            gap = unknowns[u, ABOVE] + (start + index) * unknowns[u, BELOW]
            has_higher_log = u > 0 and unknowns[u - 1, LOG] > unknowns[u, LOG]
            higher = unknowns[max(u - 1, 0), VALUES] + index
            if gap:
                inverse = inverses + gap if inverses else SCRATCH
                if not inverses or pool[inverse, SIZE] == NOTHING:
                    set_fraction(pool, inverse, unknowns[u, BELOW], gap, room.columns)
                _set_run(room.runs, 0, inverse, slope, 1)
                if has_higher_log:
                    set_fraction(pool, SCRATCH + 1, -unknowns[u, BELOW], gap, room.columns)
                    _set_run(room.runs, 1, SCRATCH + 1, higher, 1)
                set_sum(pool, value, room, 1 + has_higher_log, bits)
            elif has_higher_log:
                for part in range(pool.shape[1]):
                    pool[higher, part] = pool[slope, part]


@_with_room
def multiply(
    room: SumRoom, pool: Array, products: Array, first: int, start: int, count: int, decay: Decay
) -> None:
    """The terms from x^start on of a sum of products, into the rows from ``first``."""
    for index in range(count):
        found = _find_runs(products, 0, len(products), start + index, room.runs)
        set_sum(pool, first + index, room, found, _bits_at(decay, start + index))


@_with_room
def shift(
    room: SumRoom, pool: Array, polynomials: Array, centre: int, scratch: int, longest: int, bits: int
) -> None:
    """Turn p(x) into factor·p(centre + x), for rows (first, start, count, target, factor) of polynomials.

    ``scratch`` has room for ``longest``² numbers: it takes the C(m, k)·centre^(m - k).
    """
    for k in range(longest):
        last = scratch + (k + 1) * longest - 1
        for m in range(k, longest):
            _set_run(room.runs, 0, centre if m > k else ONE, last - m + 1 if m > k else ONE, 1)
            _set_run(room.runs, 1, ONE, last - longest - m + 1, 1)
            set_sum(pool, last - m, room, 2 if m > k > 0 else 1, bits)
    for row in range(len(polynomials)):
        first, start, count = polynomials[row, 0], polynomials[row, 1], polynomials[row, 2]
        for k in range(start + count):
            m = max(k, start)
            _set_run(room.runs, 0, first + m - start, scratch + (k + 1) * longest - 1 - m, start + count - m)
            set_sum(pool, SCRATCH, room, 1, bits)
            _set_run(room.runs, 0, polynomials[row, 4], SCRATCH, 1)
            set_sum(pool, polynomials[row, 3] + k, room, 1, bits)


@_with_room
def add_up(room: SumRoom, pool: Array, series: Array, x: int, scratch: int, longest: int, bits: int) -> None:
    """Set pool[target] to Σ_k pool[first + k]·x^k for rows (first, count, target). ``scratch`` takes x^k."""
    last = scratch + longest - 1
    for k in range(longest):
        _set_run(room.runs, 0, x if k else ONE, last - k + 1 if k else ONE, 1)
        set_sum(pool, last - k, room, 1, bits)
    for row in range(len(series)):
        _set_run(room.runs, 0, series[row, 0], last, series[row, 1])
        set_sum(pool, series[row, 2], room, 1, bits)


@_with_room
def fill(
    room: SumRoom, pool: Array, first: int, digits: Array, exponents: Array, factors: Array, bits: int
) -> None:
    """Set rows from ``first`` on, as ``set_integer`` does. Each is multiplied by a row, unless that is -1."""
    for row in range(len(digits)):
        set_integer(pool, first + row, digits[row], exponents[row], room.columns)
        if factors[row] >= 0:
            _set_run(room.runs, 0, first + row, factors[row], 1)
            set_sum(pool, first + row, room, 1, bits)


@kernel
def _find_runs(products: Array, first: int, end: int, power: int, runs: Array) -> int:
    """The pairs of terms that give x^power, for products (first, start, count) by (first, start, count)."""
    found = 0
    for row in range(first, end):
        offset = power - products[row, 1] - products[row, 4]
        low, high = max(0, offset - products[row, 5] + 1), min(products[row, 2], offset + 1)
        if low < high:
            _set_run(runs, found, products[row, 0] + low, products[row, 3] + offset - low, high - low)
            found += 1
    return found


@kernel
def _set_run(runs: Array, index: int, a: int, b: int, length: int) -> None:
    runs[index, 0], runs[index, 1], runs[index, 2] = a, b, length


@kernel
def _bits_at(decay: Decay, power: int) -> int:
    return max(_LEAST_BITS, decay.bits - int(decay.gain * max(0, power - decay.flat)))
