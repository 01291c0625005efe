"""The outputs J = Σ_j c_j f_j at eight points, with their errors: those of the probes, and the rounding."""

import math
from typing import NamedTuple

from gridder.jit import kernel
from gridder.solver.chebyshev.complex_lanes import Array, Limbs
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, PROBES
from gridder.solver.chebyshev.nodal import combine, has_source
from gridder.solver.chebyshev.program import Sums
from gridder.solver.chebyshev.rounding import Bounds, bound_tape, size_of
from gridder.solver.chebyshev.tape import Tape

_LEAST_SQUARE = 1e-280
"""A smaller sum of squares may have underflowed."""
_RESCALING = 2.0**600
"""This factor brings the square of any double that is too small, or too large, into range."""


class OutputRoom(NamedTuple):
    coefficients: Array
    """The values of the tape's slots, as [1, slot, re or im, limb, lane]."""
    bounds: Bounds
    total: Array
    """One order of one output, as [1, 1, re or im, limb then probe, lane]."""
    rounding: Array
    """The bound on the rounding in each lane."""


class Samples(NamedTuple):
    """The masters at the points."""

    unknowns: Array
    """The orders of the masters, as [unknown, 1, re or im, limb then probe, lane]."""
    present: Array
    """Whether each unknown may differ from zero. Many orders vanish exactly."""
    roots: Array
    """The rough values of the square roots, as [lane, root]."""


class OutputValues(NamedTuple):
    values: Array
    """The coefficients in ε, as [lane, integral, order, re or im, limb]."""
    errors: Array
    """The stated errors, as [lane, integral]."""


@kernel
def form_outputs(
    results: OutputValues,
    room: OutputRoom,
    program: tuple[Tape, Sums],
    samples: Samples,
    places: tuple[Array, Array],
    safety: float,
    like: Limbs,
) -> None:
    """Fill blank results, once the tape has run at the ``places``, which are curves and stops on them."""
    (tape, sums), (curves, stops) = program, places
    (values, errors), (unknowns, present, _) = results, samples
    bound_tape(room.bounds, room.coefficients[0], tape, curves, stops)
    total, last_bit = room.total[0, 0], 0.5 ** (LIMB_BITS * len(like))
    for row in range(len(sums.bounds) - 1):
        if not has_source(sums, row, present):
            continue
        combine(room.total, 0, -1, sums, row, (room.coefficients, unknowns, present), like)
        _bound_sum(room, sums, row, samples)
        integral, order = divmod(row, values.shape[2])
        for lane in range(LANES):
            for part in range(2):
                for limb in range(len(like)):
                    values[lane, integral, order, part, limb] = total[part, limb, lane]
            error = safety * _mean_probe(total, lane) + room.rounding[lane] * last_bit
            # A NaN marks an overflow, and must stay.
            if error > errors[lane, integral] or error != error:
                errors[lane, integral] = error


@kernel
def _bound_sum(room: OutputRoom, sums: Sums, row: int, samples: Samples) -> None:
    sizes, errors = room.bounds
    for lane in range(LANES):
        room.rounding[lane] = 0.0
    for term in range(sums.bounds[row], sums.bounds[row + 1]):
        slot, unknown = sums.terms[term, 0], sums.terms[term, 1]
        if samples.present[unknown]:
            for lane in range(LANES):
                size = size_of(samples.unknowns[unknown, 0], lane)
                room.rounding[lane] += (errors[slot, lane] + sizes[slot, lane]) * size


@kernel
def _mean_probe(unknown: Array, lane: int) -> float:
    """The root mean square √(Σ|δf|² / PROBES) of an unknown's probes."""
    squares = _squares(unknown, lane, 1.0)
    if _LEAST_SQUARE < squares < math.inf:
        return math.sqrt(squares / PROBES)
    factor = _RESCALING if squares < 1 else 1 / _RESCALING
    return math.sqrt(_squares(unknown, lane, factor) / PROBES) / factor


@kernel
def _squares(unknown: Array, lane: int, factor: float) -> float:
    total = 0.0
    for part in range(2):
        for probe in range(PROBES):
            x = factor * unknown[part, unknown.shape[1] - PROBES + probe, lane]
            total += x * x
    return total
