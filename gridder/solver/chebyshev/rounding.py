"""A running bound on the rounding in outputs, δ(ab) ≤ |a| δb + |b| δa + u |ab|, with u the last bit.

The outputs' coefficients may cancel many digits. Inside a segment rounding shows as roughness.
At a single stop there is no such sample: two evaluations often round alike, however wrong both are.
Bounds are to first order, and in units of u.
"""

from typing import NamedTuple

from gridder.jit import kernel
from gridder.solver.chebyshev.complex_lanes import Array
from gridder.solver.chebyshev.lanes import SINGLE, load, magnitudes, one, rough_multiply_add, spread, store
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS
from gridder.solver.chebyshev.tape import FIRST_VARIABLE, LINEAR, PRODUCTS, RECIPROCAL, Tape

_SMALLEST_BITS = 1070


class Bounds(NamedTuple):
    """The sizes of a tape's slots and the bounds on their errors, both as [slot, lane]."""

    sizes: Array
    errors: Array


@kernel
def bound_tape(bounds: Bounds, memory: Array, tape: Tape, curves: Array, stops: Array) -> None:
    """Bound a block in which the tape has run, at real ``stops`` of the curves. No slot may be reused."""
    sizes, errors = bounds
    # However small a number is, it is rounded to the smallest double.
    least = 2.0 ** (LIMB_BITS * memory.shape[2] - _SMALLEST_BITS)
    for slot in range(len(memory)):
        for lane in range(LANES):
            sizes[slot, lane], errors[slot, lane] = size_of(memory[slot], lane) + least, 0.0
    for variable in range(len(curves) // 2):
        for lane in range(LANES):
            slot = FIRST_VARIABLE + variable
            errors[slot, lane] = _error_of_curve(curves[variable], stops[lane], sizes[slot, lane])
    _propagate(bounds, tape)


@kernel
def size_of(number: Array, lane: int) -> float:
    """The size |re| + |im| of a number that is stored as [re or im, limb, lane]."""
    return abs(number[0, 0, lane]) + abs(number[1, 0, lane])


@kernel
def _error_of_curve(curve: Array, t: float, size: float) -> float:
    """The rounding of a curve. Each polynomial is known to the last bit of the sum of its terms' sizes."""
    terms = below = 0.0
    for power in range(curve.shape[1] - 1, -1, -1):
        above = abs(curve[0, power, 0, 0]) + abs(curve[0, power, 1, 0])
        terms = terms * abs(t) + above + size * abs(curve[1, power, 0, 0])
        below = below * t + curve[1, power, 0, 0]
    return terms / abs(below)


@kernel
def _propagate(bounds: Bounds, tape: Tape) -> None:
    (sizes, errors), (operations, terms, constants) = bounds, tape
    for index in range(len(operations)):
        kind, slot = operations[index, 0], operations[index, 1]
        first, end = operations[index, 2], operations[index, 3]
        if kind in (LINEAR, PRODUCTS):
            total = load(errors, slot * LANES, SINGLE)
            for term in range(first, end):
                a, b = terms[term, 0] * LANES, terms[term, 1] * LANES
                size = load(sizes, b, SINGLE)
                rounded = rough_multiply_add(load(errors, b, SINGLE), one(SINGLE), size)
                if kind == LINEAR:
                    factor = magnitudes(spread(constants, terms[term, 0] * constants.shape[1], 1, SINGLE))
                else:
                    factor = load(sizes, a, SINGLE)
                    total = rough_multiply_add(total, load(errors, a, SINGLE), size)
                total = rough_multiply_add(total, factor, rounded)
            store(errors, slot * LANES, total)
        else:
            a, gain = terms[first, 0], 2.0 if kind == RECIPROCAL else 1.0
            for k in range(LANES):
                errors[slot, k] = sizes[slot, k] * (1 + gain * errors[a, k] / sizes[a, k])
