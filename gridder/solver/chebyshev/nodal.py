"""Sums Σ_j A_ij y_j and integrals y(c_k) = y(-1) + Σ_j S_kj y'(c_j) of unknowns at the nodes c of a segment.

A solution is stored as [row, block, re or im, limb then probe, lane], and a function is one of its rows.
The last block holds the value at the segment's end and the last Chebyshev coefficients of the derivative.
"""

from gridder.jit import kernel
from gridder.solver.chebyshev.complex_lanes import (
    Array,
    Limbs,
    add_product_unknown,
    add_scaled_unknown,
    load_complex,
    load_unknown,
    store_unknown,
    unknown_size,
    zero_unknown,
)
from gridder.solver.chebyshev.digits import LEAST_LIMBS, add_integral
from gridder.solver.chebyshev.lanes import SINGLE, add_to_lanes, spread, store, zero
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, PROBES
from gridder.solver.chebyshev.program import Sums
from gridder.solver.chebyshev.rule import TAIL, Rule
from gridder.solver.chebyshev.weighing import INTEGRAL_WEIGHT, biases, weigh_probes, weigh_values

Factors = tuple[Array, Array, Array]
"""The factors of sums: the coefficients, the solution, and which of its rows are not zero."""

_NOISE_WEIGHT = 0.125
"""The weight of the tail's earlier coefficients, which would else overstate the truncation."""


@kernel
def combine(
    target: Array, row: int, base: int, sums: Sums, index: int, factors: Factors, like: Limbs
) -> None:
    """Set target[row] to the sum number ``index``, plus target[base] unless that is -1."""
    coefficients, solution, present = factors
    size, width, depth = unknown_size(like), 2 * len(like) * LANES, solution.shape[1]
    for block in range(len(coefficients)):
        total = (
            zero_unknown(like)
            if base < 0
            else load_unknown(target, (base * target.shape[1] + block) * size, like)
        )
        for term in range(sums.bounds[index], sums.bounds[index + 1]):
            slot, unknown = sums.terms[term, 0], sums.terms[term, 1]
            if present[unknown]:
                factor = load_complex(coefficients, (block * coefficients.shape[1] + slot) * width, like)
                total = add_product_unknown(
                    total, factor, load_unknown(solution, (unknown * depth + block) * size, like)
                )
        store_unknown(target, (row * target.shape[1] + block) * size, total)


@kernel
def has_source(sums: Sums, index: int, present: Array) -> bool:
    """Whether sum number ``index`` has a term that is not zero."""
    for term in range(sums.bounds[index], sums.bounds[index + 1]):  # noqa: SIM110
        if present[sums.terms[term, 1]]:
            return True
    return False


@kernel
def hold(function: Array, start: Array, like: Limbs) -> None:
    """Set a function to the constant that is one unknown of a state."""
    rows = len(like) + PROBES
    for row in range(2 * rows):
        value = spread(start, row, 1, SINGLE)
        for block in range(len(function) - 1):
            store(function, (2 * rows * block + row) * LANES, value)
        store(function[-1], row * LANES, zero(SINGLE))
        function[-1, row // rows, row % rows, 0] = start[row // rows, row % rows]


@kernel
def integrate(
    solution: Array, row: int, integrand: int, rule: Rule, start: Array, unknown: int, like: Limbs
) -> None:
    """Set solution[row] to start[unknown] + S·solution[integrand]."""
    function, slope = solution[row], solution[integrand]
    hold(function, start[unknown], like)
    if len(like) < LEAST_LIMBS:
        bias = biases(slope, INTEGRAL_WEIGHT)
        for block in range(len(function)):
            weigh_values(function[block], rule.integration[block], slope, bias, like)
    else:
        for part in range(2):
            add_integral(solution, row, integrand, rule.folded, part, like)
    for block in range(len(function)):
        weigh_probes(function[block], rule.integration[block], slope, len(like))


@kernel
def accumulate(solution: Array, row: int, other: int, factor: Array, like: Limbs) -> None:
    """Add factor·solution[other] to solution[row], at the nodes."""
    size, depth = unknown_size(like), solution.shape[1]
    for block in range(depth - 1):
        total = load_unknown(solution, (row * depth + block) * size, like)
        total = add_scaled_unknown(
            total, factor, load_unknown(solution, (other * depth + block) * size, like)
        )
        store_unknown(solution, (row * depth + block) * size, total)


@kernel
def kick(function: Array, error: float, noise: Array, unknown: int) -> None:
    """Add a new error to each probe, with a random phase from the ``noise``."""
    limbs = function.shape[2] - PROBES
    for block in range(len(function)):
        for probe in range(PROBES):
            push = error * noise[unknown * PROBES + probe]
            add_to_lanes(function[block, 0, limbs + probe], push.real)
            add_to_lanes(function[block, 1, limbs + probe], push.imag)


@kernel
def local_error(function: Array, limbs: int) -> float:
    """The error that a segment adds to a function: its last bit, and its last Chebyshev coefficients."""
    error = largest(function) * 0.5 ** (LIMB_BITS * limbs)
    for lane in range(1, TAIL + 1):
        # The last two bound the truncation, whatever the parity. Two more make a steadier sample of noise.
        weight = 1.0 if lane <= 2 else _NOISE_WEIGHT
        error += (abs(function[-1, 0, 0, lane]) + abs(function[-1, 1, 0, lane])) * weight
    return error


@kernel
def largest(function: Array) -> float:
    size = 0.0
    for block in range(len(function) - 1):
        for lane in range(LANES):
            size = max(size, abs(function[block, 0, 0, lane]) + abs(function[block, 1, 0, lane]))
    return size


@kernel
def clear(function: Array, row: int) -> None:
    """Set one limb or probe of a function to zero at the nodes."""
    for block in range(len(function) - 1):
        store(function[block, 0, row], 0, zero(SINGLE))
        store(function[block, 1, row], 0, zero(SINGLE))
