"""One segment: y(c) = y(-1) + ∫ A y at the Chebyshev nodes, order by order in ε and block by block.

The solution is stored as [unknown, block, re or im, limb then probe, lane]. A state, the solution at one
point, is [unknown, re or im, limb then probe]. The last Chebyshev coefficients of A y measure both the
truncation and the rounding, and enter the probes as a new error.
"""

from typing import NamedTuple

from gridder.series.kernel.chebyshev import TAIL, Rule
from gridder.series.kernel.complex_lanes import (
    Array,
    Limbs,
    add_product_unknown,
    add_scaled_unknown,
    inline,
    kernel,
    load_complex,
    load_unknown,
    routine,
    spread_unknown,
    store_unknown,
    tidy,
    unknown_size,
    zero_unknown,
)
from gridder.series.kernel.coupling import factorise, solve
from gridder.series.kernel.lanes import load, negate, one
from gridder.series.kernel.limbs import LANES, LIMB_BITS
from gridder.series.kernel.program import Schedule, Sums
from gridder.transport.state import PROBES

SCRATCH_ROWS = 3
"""Rows of ``solution`` after the unknowns, for each master of the largest block."""

_SPARE_REFINEMENTS = 8


class Workspace(NamedTuple):
    coefficients: Array
    solution: Array
    present: Array
    """Whether each row of ``solution`` differs from zero. Many low orders vanish exactly."""
    matrices: Array
    pivots: Array
    offsets: Array
    """[coupling, (start in matrices, start in pivots)], and the ends in a last row."""
    vector: Array


@kernel
def advance(
    work: Workspace, plan: Schedule, rule: Rule, start: Array, end: Array, noise: Array, like: Limbs
) -> None:
    """Solve on the segment whose coefficients are in place. ``noise`` holds random phases."""
    solution, scratch, blocks = work.solution, len(start), len(work.coefficients)
    for coupling in range(len(plan.couplings)):
        matrix, pivots = _factors(work, coupling)
        factorise(matrix, pivots, plan.couplings[coupling], work.coefficients, rule.rough_integration)
    for group in range(len(plan.groups)):
        members, coupling = plan.members[plan.groups[group, 0] : plan.groups[group, 1]], plan.groups[group, 2]
        present = False
        for unknown in members:
            present |= _is_present(start[unknown], plan.sources, unknown, work.present)
        for unknown in members:
            work.present[unknown] = present
        if not present:
            continue
        for k, unknown in enumerate(members):
            combine(
                solution,
                scratch + k,
                -1,
                work.coefficients,
                plan.sources,
                unknown,
                solution,
                work.present,
                like,
            )
        if coupling < 0:
            _integrate(solution, members[0], scratch, rule, start, members[0], like)
        else:
            _solve_coupled(work, plan, rule, members, coupling, start, noise, like)
        for k, unknown in enumerate(members):
            residual = 0.0 if coupling < 0 else _largest(solution[scratch + len(members) + k])
            _kick(solution[unknown], _local_error(solution[unknown], len(like)) + residual, noise, unknown)
            for part in range(2):
                for row in range(len(like) + PROBES):
                    end[unknown, part, row] = solution[unknown, blocks, part, row, 0]


@routine
def combine(
    target: Array,
    row: int,
    base: int,
    coefficients: Array,
    sums: Sums,
    index: int,
    solution: Array,
    present: Array,
    like: Limbs,
) -> None:
    """target[row] = sum number ``index``, plus solution[base] unless that is -1."""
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
def weigh(target: Array, offset: int, weights: Array, solution: Array, row: int, like: Limbs) -> None:
    """Add Σ_j weights[j]·(solution[row] at node j) to the unknown at an offset of ``target``."""
    size = unknown_size(like)
    total = load_unknown(target, offset, like)
    for block in range(len(weights) // LANES):
        for lane in range(LANES):
            value = spread_unknown(solution, (row * solution.shape[1] + block) * size + lane, LANES, like)
            total = add_scaled_unknown(
                total, load(weights, (block * LANES + lane) * len(like) * LANES, like), value
            )
        if len(like) > 2:  # The lower limbs of a long sum would grow until they lose bits.
            total = tidy(total[0]), total[1]
    store_unknown(target, offset, total)


@routine
def _integrate(
    solution: Array, row: int, integrand: int, rule: Rule, start: Array, unknown: int, like: Limbs
) -> None:
    depth = solution.shape[1]
    for block in range(depth):
        for part in range(2):
            for limb in range(len(like) + PROBES):
                for lane in range(LANES):
                    is_value = block < depth - 1 or lane == 0
                    solution[row, block, part, limb, lane] = start[unknown, part, limb] if is_value else 0.0
        weigh(
            solution,
            (row * depth + block) * unknown_size(like),
            rule.integration[block],
            solution,
            integrand,
            like,
        )


@routine
def _solve_coupled(
    work: Workspace,
    plan: Schedule,
    rule: Rule,
    members: Array,
    coupling: int,
    start: Array,
    noise: Array,
    like: Limbs,
) -> None:
    """Refine y until it equals y(-1) + ∫ A y. The residuals stay behind in the rows after the sources."""
    solution, residuals = work.solution, len(start) + len(members)
    for unknown in members:
        for row in range(len(like) + PROBES):
            _clear(solution[unknown], row)
    previous = 0.0
    for sweep in range(len(like) + _SPARE_REFINEMENTS):
        left = _find_residuals(work, plan, rule, members, start, like)
        if sweep >= len(like) and (left < 0.5 ** (LIMB_BITS * len(like) - 8) or left > previous / 16):
            break
        previous = left
        _correct(work, members, coupling, residuals, 0, 1, like)
    # The new error is also fed in before the probes are solved for, since the block may amplify it.
    # It takes other phases here: with the same ones the two would cancel where the block damps it.
    for k, unknown in enumerate(members):
        _kick(
            solution[residuals + k], _local_error(solution[unknown], len(like)), noise, len(start) + unknown
        )
    _correct(work, members, coupling, residuals, len(like), len(like) + PROBES, like)
    _find_residuals(work, plan, rule, members, start, like)


@routine
def _find_residuals(
    work: Workspace, plan: Schedule, rule: Rule, members: Array, start: Array, like: Limbs
) -> float:
    """Also fills the members' extra blocks. Returns the largest residual over the largest value."""
    solution, sources = work.solution, len(start)
    residuals, spare = sources + len(members), sources + 2 * len(members)
    left = scale = 0.0
    for k, unknown in enumerate(members):
        combine(
            solution,
            spare,
            sources + k,
            work.coefficients,
            plan.feedback,
            unknown,
            solution,
            work.present,
            like,
        )
        _integrate(solution, residuals + k, spare, rule, start, unknown, like)
        _accumulate(solution, residuals + k, unknown, negate(one(like)), like)
        left, scale = max(left, _largest(solution[residuals + k])), max(scale, _largest(solution[unknown]))
        for part in range(2):
            for row in range(len(like) + PROBES):
                for lane in range(LANES):
                    solution[unknown, -1, part, row, lane] = solution[residuals + k, -1, part, row, lane]
    return left / scale if scale else left


@routine
def _correct(
    work: Workspace, members: Array, coupling: int, residuals: int, first: int, end: int, like: Limbs
) -> None:
    """Solve for some rows of the residuals (the leading limb, or the probes) and add that to the members."""
    solution, vector, blocks = work.solution, work.vector, len(work.coefficients)
    matrix, pivots = _factors(work, coupling)
    for row in range(len(like) + PROBES):
        if not first <= row < end:
            for k in range(len(members)):
                _clear(solution[residuals + k], row)
            continue
        for index in range(len(members) * blocks):
            k, block = divmod(index, blocks)
            for part in range(2):
                for lane in range(LANES):
                    vector[part * len(pivots) + index * LANES + lane] = solution[
                        residuals + k, block, part, row, lane
                    ]
        solve(matrix, pivots, vector)
        for index in range(len(members) * blocks):
            k, block = divmod(index, blocks)
            for part in range(2):
                for lane in range(LANES):
                    solution[residuals + k, block, part, row, lane] = vector[
                        part * len(pivots) + index * LANES + lane
                    ]
    for k, unknown in enumerate(members):
        _accumulate(solution, unknown, residuals + k, one(like), like)


@routine
def _kick(function: Array, error: float, noise: Array, unknown: int) -> None:
    limbs = function.shape[2] - PROBES
    for probe in range(PROBES):
        kick = error * noise[unknown * PROBES + probe]
        for block in range(len(function)):
            for lane in range(LANES):
                function[block, 0, limbs + probe, lane] += kick.real
                function[block, 1, limbs + probe, lane] += kick.imag


@routine
def _accumulate(solution: Array, row: int, other: int, factor: Array, like: Limbs) -> None:
    """solution[row] += factor·solution[other], at the nodes."""
    size, depth = unknown_size(like), solution.shape[1]
    for block in range(depth - 1):
        total = load_unknown(solution, (row * depth + block) * size, like)
        total = add_scaled_unknown(
            total, factor, load_unknown(solution, (other * depth + block) * size, like)
        )
        store_unknown(solution, (row * depth + block) * size, total)


@routine
def _local_error(function: Array, limbs: int) -> float:
    error = _largest(function) * 0.5 ** (LIMB_BITS * limbs)
    for lane in range(1, TAIL + 1):
        # The last two bound the truncation, whatever the parity. Two more make a steadier sample of noise.
        error += (abs(function[-1, 0, 0, lane]) + abs(function[-1, 1, 0, lane])) * (
            1.0 if lane <= 2 else 0.125
        )
    return error


@routine
def _largest(function: Array) -> float:
    largest = 0.0
    for block in range(len(function) - 1):
        for lane in range(LANES):
            largest = max(largest, abs(function[block, 0, 0, lane]) + abs(function[block, 1, 0, lane]))
    return largest


@routine
def _is_present(start: Array, sources: Sums, unknown: int, present: Array) -> bool:
    for term in range(sources.bounds[unknown], sources.bounds[unknown + 1]):
        if present[sources.terms[term, 1]]:
            return True
    for row in range(start.shape[1]):  # noqa: SIM110 (Numba has no generator expressions)
        if start[0, row] or start[1, row]:
            return True
    return False


@routine
def _clear(function: Array, row: int) -> None:
    for block in range(len(function) - 1):
        for lane in range(LANES):
            function[block, 0, row, lane] = function[block, 1, row, lane] = 0.0


@inline
def _factors(work: Workspace, coupling: int) -> tuple[Array, Array]:
    first, end = work.offsets[coupling], work.offsets[coupling + 1]
    return work.matrices[first[0] : end[0]], work.pivots[first[1] : end[1]]
