"""Sums Σ_j A_ij y_j and integrals y(c_k) = y(-1) + Σ_j S_kj y'(c_j) of unknowns at the nodes c of a segment.

A solution is stored as [row, block, re or im, limb then probe, lane], and a function is one of its rows.
The last block holds the value at the segment's end and the last Chebyshev coefficients of the derivative.
"""

from gridder.jit.routines import routine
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
from gridder.solver.chebyshev.lanes import add_to_lanes
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, PROBES
from gridder.solver.chebyshev.program import Sums
from gridder.solver.chebyshev.rule import TAIL, Rule
from gridder.solver.chebyshev.weighing import INTEGRAL_WEIGHT, biases, weigh_probes, weigh_values

Factors = tuple[Array, Array, Array]
"""What sums are formed from: the coefficients, the solution, and which of its rows are not zero."""

_NOISE_WEIGHT = 0.125
"""Of the earlier coefficients of the tail, which would else overstate the truncation."""


@routine
def combine(
    target: Array, row: int, base: int, sums: Sums, index: int, factors: Factors, like: Limbs
) -> None:
    """target[row] = sum number ``index``, plus solution[base] unless that is -1."""
    coefficients, solution, present = factors
    size, width, depth = unknown_size(like), 2 * len(like) * LANES, solution.shape[1]
    for block in range(len(coefficients)):
        total = (
            zero_unknown(like) if base < 0 else load_unknown(solution, (base * depth + block) * size, like)
        )
        for term in range(sums.bounds[index], sums.bounds[index + 1]):
            slot, unknown = sums.terms[term, 0], sums.terms[term, 1]
            if present[unknown]:
                factor = load_complex(coefficients, (block * coefficients.shape[1] + slot) * width, like)
                total = add_product_unknown(
                    total, factor, load_unknown(solution, (unknown * depth + block) * size, like)
                )
        store_unknown(target, (row * target.shape[1] + block) * size, total)


@routine
def has_source(sums: Sums, index: int, present: Array) -> bool:
    """Whether sum number ``index`` has a term that is not zero."""
    found = False
    for term in range(sums.bounds[index], sums.bounds[index + 1]):
        found |= present[sums.terms[term, 1]]
    return found


@routine
def hold(function: Array, start: Array) -> None:
    """Fill in the constant that is one unknown of a state."""
    for block in range(len(function)):
        for part in range(2):
            for limb in range(start.shape[1]):
                for lane in range(LANES):
                    is_value = block < len(function) - 1 or lane == 0
                    function[block, part, limb, lane] = start[part, limb] if is_value else 0.0


@routine
def integrate(
    solution: Array, row: int, integrand: int, rule: Rule, start: Array, unknown: int, like: Limbs
) -> None:
    function, slope = solution[row], solution[integrand]
    hold(function, start[unknown])
    if len(like) < LEAST_LIMBS:
        bias = biases(slope, INTEGRAL_WEIGHT)
        for block in range(len(function)):
            weigh_values(function[block], rule.integration[block], slope, bias, like)
    else:
        for part in range(2):
            add_integral(solution, row, integrand, rule.folded, part, like)
    for block in range(len(function)):
        weigh_probes(function[block], rule.integration[block], slope, len(like))


@routine
def accumulate(solution: Array, row: int, other: int, factor: Array, like: Limbs) -> None:
    """solution[row] += factor·solution[other], at the nodes."""
    size, depth = unknown_size(like), solution.shape[1]
    for block in range(depth - 1):
        total = load_unknown(solution, (row * depth + block) * size, like)
        total = add_scaled_unknown(
            total, factor, load_unknown(solution, (other * depth + block) * size, like)
        )
        store_unknown(solution, (row * depth + block) * size, total)


@routine
def kick(function: Array, error: float, noise: Array, unknown: int) -> None:
    limbs = function.shape[2] - PROBES
    for probe in range(PROBES):
        push = error * noise[unknown * PROBES + probe]
        for block in range(len(function)):
            add_to_lanes(function[block, 0, limbs + probe], push.real)
            add_to_lanes(function[block, 1, limbs + probe], push.imag)


@routine
def local_error(function: Array, limbs: int) -> float:
    error = largest(function) * 0.5 ** (LIMB_BITS * limbs)
    for lane in range(1, TAIL + 1):
        # The last two bound the truncation, whatever the parity. Two more make a steadier sample of noise.
        weight = 1.0 if lane <= 2 else _NOISE_WEIGHT
        error += (abs(function[-1, 0, 0, lane]) + abs(function[-1, 1, 0, lane])) * weight
    return error


@routine
def largest(function: Array) -> float:
    size = 0.0
    for block in range(len(function) - 1):
        for lane in range(LANES):
            size = max(size, abs(function[block, 0, 0, lane]) + abs(function[block, 1, 0, lane]))
    return size


@routine
def clear(function: Array, row: int) -> None:
    for block in range(len(function) - 1):
        for lane in range(LANES):
            function[block, 0, row, lane] = function[block, 1, row, lane] = 0.0
