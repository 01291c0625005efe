"""The new error of a solved segment, in units of what each master can bear.

The last Chebyshev coefficients measure that error. A master may change by many decades in one segment, so it
is held to the cut-off times its size at the smaller end, or else to the error that it carries anyway.
"""

import math

from gridder.jit import kernel
from gridder.solver.chebyshev.collocation import Workspace
from gridder.solver.chebyshev.complex_lanes import Array
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, PROBES

_LEAST_FALL = 30.0
"""The last coefficients of a series that converges lie this far below those five places earlier."""
_UNNOTICED = 0.1
"""A new error below this share of a master's error is not its cause."""
_MAGNIFIED = 1e4
"""A coupled block may magnify the rounding at the larger end of a steep master by this factor."""
_ROUGHNESS = 10.0
"""Coefficients that do not fall are mostly rounding, which no shorter segment lessens, so they count less."""
_SIGNIFICANT = 100.0
"""A master that exceeds its error by less than this factor may be zero, so its size sets no scale."""


@kernel
def measure_excess(
    found: Array, work: Workspace, bounds: Array, before: Array, after: Array, cut_off: float
) -> None:
    """Measure the segment in ``work``, whose master k has the unknowns from bounds[k] to bounds[k + 1].

    ``found`` takes the excess of the series that fall, that of the flat ones, and the factor by which the
    largest error has grown.
    """
    limbs = before.shape[2] - PROBES
    noise = max(cut_off * _size(after), _error(before))
    falling = flat = 0.0
    for master in range(len(bounds) - 1):
        first, end = bounds[master], bounds[master + 1]
        old, old_error = _size(before[first:end]), _error(before[first:end])
        new, new_error = _size(after[first:end]), _error(after[first:end])
        if old + old_error < new + new_error == math.inf:
            falling = math.inf
        has_scale = old > _SIGNIFICANT * old_error
        size = min(old, new) if has_scale and new > _SIGNIFICANT * new_error else max(old, new)
        if not 0 < size * cut_off < math.inf:
            continue
        carried, rounding = _UNNOTICED * min(old_error, new_error), max(old, new) * 0.5 ** (LIMB_BITS * limbs)
        falling = max(falling, rounding / max(size * cut_off, carried / _MAGNIFIED))
        tail = _coefficients(work, first, end, 1)
        if _coefficients(work, first, end, LANES - 2) >= _LEAST_FALL * tail:
            falling = max(falling, tail / max(size * cut_off, carried))
        elif tail > _UNNOTICED * new_error:
            # The rounding of large masters may reach a small one, but should leave it half of its digits.
            rough = min(noise, max(size * math.sqrt(cut_off), old_error)) if has_scale else noise
            flat = max(flat, tail / (_ROUGHNESS * rough))
    found[0], found[1], found[2] = falling, flat, _error(after) / noise if noise else 0.0


@kernel
def _size(unknowns: Array) -> float:
    return _largest(unknowns, 0, 1)


@kernel
def _error(unknowns: Array) -> float:
    return _largest(unknowns, unknowns.shape[2] - PROBES, unknowns.shape[2])


@kernel
def _largest(unknowns: Array, first_row: int, end_row: int) -> float:
    """The largest number in some rows of a state, where NaN counts as infinite."""
    size = 0.0
    for unknown in range(len(unknowns)):
        for row in range(first_row, end_row):
            own = abs(unknowns[unknown, 0, row]) + abs(unknowns[unknown, 1, row])
            size = max(size, own) if own < math.inf else math.inf
    return size


@kernel
def _coefficients(work: Workspace, first: int, end: int, lane: int) -> float:
    """The larger of two neighbouring Chebyshev coefficients, so that parity hides nothing."""
    size, solution = 0.0, work.solution
    for unknown in range(first, end):
        if work.varies[unknown]:
            for k in range(lane, lane + 2):
                size = max(size, abs(solution[unknown, -1, 0, 0, k]) + abs(solution[unknown, -1, 1, 0, k]))
    return size
