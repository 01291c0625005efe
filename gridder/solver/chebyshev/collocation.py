"""One segment: y(c) = y(-1) + ∫ A y at Chebyshev nodes, order by order in ε (section 3.1) and block by block.

A state, the solution at one point, is [unknown, re or im, limb then probe]. The last Chebyshev
coefficients of A y measure both the truncation and the rounding, and enter the probes as a new error.
"""

from typing import NamedTuple

from gridder.jit import kernel
from gridder.solver.chebyshev.complex_lanes import Array, Limbs, unknown_size
from gridder.solver.chebyshev.coupling import factorise, solve
from gridder.solver.chebyshev.lanes import SINGLE, load, negate, one, store
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, PROBES
from gridder.solver.chebyshev.nodal import (
    Factors,
    accumulate,
    clear,
    combine,
    has_source,
    hold,
    integrate,
    kick,
    largest,
    local_error,
)
from gridder.solver.chebyshev.program import Schedule, Sums
from gridder.solver.chebyshev.rule import Rule

SCRATCH_ROWS = 3
"""This many rows of ``solution`` follow the unknowns, for each master of the largest block."""

_SPARE_REFINEMENTS, _NOISY_BITS, _LEAST_GAIN = 8, 8, 16
"""A sweep gains a limb at best. Refinement ends at the bits that rounding spoils, or when it stalls."""


class Workspace(NamedTuple):
    """The arrays of one segment. The first three are the ``Factors`` of the sums."""

    coefficients: Array
    solution: Array
    present: Array
    """Whether each row of ``solution`` differs from zero. Many low orders vanish exactly."""
    varies: Array
    """Whether the row also changes along the segment. Many masters do not depend on every variable."""
    matrices: Array
    pivots: Array
    offsets: Array
    """The start of each coupling in ``matrices`` and in ``pivots``, with their ends in a last row."""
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
        present = sourced = False
        for unknown in members:
            sourced |= has_source(plan.sources, unknown, work.present)
            present |= sourced or _is_present(start[unknown])
        for unknown in members:
            work.present[unknown], work.varies[unknown] = present, sourced or (present and coupling >= 0)
        if not present:
            continue
        for k, unknown in enumerate(members):
            combine(solution, scratch + k, -1, plan.sources, unknown, work[:3], like)
        if coupling >= 0:
            _solve_coupled(work, plan, rule, group, start, noise, like)
        elif sourced:
            integrate(solution, members[0], scratch, rule, start, members[0], like)
        else:
            hold(solution[members[0]], start[members[0]], like)
        for k, unknown in enumerate(members):
            residual = 0.0 if coupling < 0 else largest(solution[scratch + len(members) + k])
            kick(solution[unknown], local_error(solution[unknown], len(like)) + residual, noise, unknown)
            for part in range(2):
                for row in range(len(like) + PROBES):
                    end[unknown, part, row] = solution[unknown, blocks, part, row, 0]


@kernel
def _solve_coupled(
    work: Workspace, plan: Schedule, rule: Rule, group: int, start: Array, noise: Array, like: Limbs
) -> None:
    """Refine y until it equals y(-1) + ∫ A y. The residuals stay behind in the rows after the sources."""
    members, coupling = plan.members[plan.groups[group, 0] : plan.groups[group, 1]], plan.groups[group, 2]
    solution, residuals = work.solution, len(start) + len(members)
    for unknown in members:
        for row in range(len(like) + PROBES):
            clear(solution[unknown], row)
    previous = 0.0
    for sweep in range(len(like) + _SPARE_REFINEMENTS):
        left = _find_residuals(work[:3], plan.feedback, rule, members, start, like)
        if sweep >= len(like) and (
            left < 0.5 ** (LIMB_BITS * len(like) - _NOISY_BITS) or left > previous / _LEAST_GAIN
        ):
            break
        previous = left
        _correct(work, members, coupling, residuals, 0, 1, like)
    # The new error is also fed in before the probes are solved for, since the block may amplify it.
    # It takes other phases here: with the same ones the two would cancel where the block damps it.
    for k, unknown in enumerate(members):
        kick(solution[residuals + k], local_error(solution[unknown], len(like)), noise, len(start) + unknown)
    _correct(work, members, coupling, residuals, len(like), len(like) + PROBES, like)
    _find_residuals(work[:3], plan.feedback, rule, members, start, like)


@kernel
def _find_residuals(
    factors: Factors, feedback: Sums, rule: Rule, members: Array, start: Array, like: Limbs
) -> float:
    """Fill the residuals and the extra blocks. Return the largest residual over the largest value."""
    solution, sources = factors[1], len(start)
    residuals, spare = sources + len(members), sources + 2 * len(members)
    left = scale = 0.0
    for k, unknown in enumerate(members):
        combine(solution, spare, sources + k, feedback, unknown, factors, like)
        integrate(solution, residuals + k, spare, rule, start, unknown, like)
        accumulate(solution, residuals + k, unknown, negate(one(like)), like)
        left, scale = max(left, largest(solution[residuals + k])), max(scale, largest(solution[unknown]))
        for offset in range(0, unknown_size(like), LANES):
            store(solution[unknown, -1], offset, load(solution[residuals + k, -1], offset, SINGLE))
    return left / scale if scale else left


@kernel
def _correct(
    work: Workspace, members: Array, coupling: int, residuals: int, first: int, end: int, like: Limbs
) -> None:
    """Solve for some rows of the residuals (the leading limb, or the probes) and add that to the members."""
    solution, vector, blocks = work.solution, work.vector, len(work.coefficients)
    matrix, pivots = _factors(work, coupling)
    for row in range(len(like) + PROBES):
        if not first <= row < end:
            for k in range(len(members)):
                clear(solution[residuals + k], row)
            continue
        for index in range(2 * len(members) * blocks):
            (part, k), block = divmod(index // blocks, len(members)), index % blocks
            store(vector, index * LANES, load(solution[residuals + k, block, part, row], 0, SINGLE))
        solve(matrix, pivots, vector)
        for index in range(2 * len(members) * blocks):
            (part, k), block = divmod(index // blocks, len(members)), index % blocks
            store(solution[residuals + k, block, part, row], 0, load(vector, index * LANES, SINGLE))
    for k, unknown in enumerate(members):
        accumulate(solution, unknown, residuals + k, one(like), like)


@kernel
def _is_present(start: Array) -> bool:
    for row in range(start.shape[1]):  # noqa: SIM110
        if start[0, row] != 0 or start[1, row] != 0:
            return True
    return False


@kernel(forceinline=True)
def _factors(work: Workspace, coupling: int) -> tuple[Array, Array]:
    first, end = work.offsets[coupling], work.offsets[coupling + 1]
    return work.matrices[first[0] : end[0]], work.pivots[first[1] : end[1]]
