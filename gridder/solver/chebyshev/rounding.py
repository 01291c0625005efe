"""A running bound on the rounding in outputs, δ(ab) ≤ |a| δb + |b| δa + u |ab|, with u the last bit.

Their coefficients may cancel many digits. Inside a segment rounding shows as roughness over many nodes.
At a single stop there is no such sample: two evaluations often round alike, however wrong both are.
All arrays here are [slot or row, stop].
"""

import numpy as np

from gridder.jit.kernels import kernel
from gridder.solver.chebyshev.complex_lanes import Array
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS
from gridder.solver.chebyshev.program import Sums
from gridder.solver.chebyshev.tape import FIRST_VARIABLE, LINEAR, PRODUCTS, RECIPROCAL, Tape

_SMALLEST_BITS = 1070


def rounding_bounds(
    memory: Array, tape: Tape, sums: Sums, samples: Array, curves: Array, stops: Array
) -> Array:
    """For the sums of a tape that has run at real ``stops``. The tape must not reuse slots."""
    sizes, unknowns = np.empty((memory.shape[1], len(stops))), np.empty((len(samples), len(stops)))
    _measure(sizes, memory, True)
    _measure(unknowns, samples, False)
    # However small a number is, it is rounded to the smallest double.
    sizes += 2.0 ** (LIMB_BITS * memory.shape[3] - _SMALLEST_BITS)
    errors = np.zeros_like(sizes)
    for slot, curve in enumerate(curves[: len(curves) // 2, ..., 0], FIRST_VARIABLE):
        above, below = (np.polyval(np.abs(part).sum(axis=1)[::-1], np.abs(stops)) for part in curve)
        errors[slot] = (above + sizes[slot] * below) / np.abs(np.polyval(curve[1, ::-1, 0], stops))
    bounds = np.zeros((len(sums.bounds) - 1, len(stops)))
    _propagate(errors, sizes, tape.operations, tape.terms, np.abs(tape.constants[:, 0]))
    _add_up(bounds, errors, sizes, sums, unknowns)
    return bounds * 0.5 ** (LIMB_BITS * memory.shape[3])


@kernel
def _measure(sizes: Array, numbers: Array, blocks_first: bool) -> None:
    """|re| + |im|, from [row and block in either order, re or im, limb, lane]."""
    for outer in range(len(numbers)):
        for inner in range(numbers.shape[1]):
            row, block = inner if blocks_first else outer, outer if blocks_first else inner
            for lane in range(LANES):
                re, im = numbers[outer, inner, 0, 0, lane], numbers[outer, inner, 1, 0, lane]
                sizes[row, block * LANES + lane] = abs(re) + abs(im)


@kernel
def _propagate(errors: Array, sizes: Array, operations: Array, terms: Array, constants: Array) -> None:
    """To first order, and in units of the last bit that counts."""
    for index in range(len(operations)):
        kind, slot = operations[index, 0], operations[index, 1]
        for term in range(operations[index, 2], operations[index, 3]):
            a, b = terms[term, 0], terms[term, 1]
            for k in range(errors.shape[1]):
                if kind == LINEAR:
                    errors[slot, k] += constants[a] * (errors[b, k] + sizes[b, k])
                elif kind == PRODUCTS:
                    errors[slot, k] += sizes[a, k] * (errors[b, k] + sizes[b, k]) + errors[a, k] * sizes[b, k]
                else:
                    gain = 2.0 if kind == RECIPROCAL else 1.0
                    errors[slot, k] = sizes[slot, k] * (1 + gain * errors[a, k] / sizes[a, k])


@kernel
def _add_up(bounds: Array, errors: Array, sizes: Array, sums: Sums, unknowns: Array) -> None:
    for row in range(len(bounds)):
        for term in range(sums.bounds[row], sums.bounds[row + 1]):
            slot, unknown = sums.terms[term, 0], sums.terms[term, 1]
            for k in range(bounds.shape[1]):
                bounds[row, k] += (errors[slot, k] + sizes[slot, k]) * unknowns[unknown, k]
