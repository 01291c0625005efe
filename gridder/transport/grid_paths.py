"""Transport for grids: seeds at full precision, and outputs at many stops of one contour."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from flint import fmpq

from gridder.errors import PrecisionError
from gridder.serial import one_at_a_time
from gridder.systems.exact import Point, describe_point, rational
from gridder.systems.model import System
from gridder.systems.selection import Selection
from gridder.transport.contour import Contour
from gridder.transport.outputs import outputs_at
from gridder.transport.paths import Leg, Traveller
from gridder.transport.precision import GUARD_DIGITS, Precision, count_digits, refine
from gridder.transport.singular import singular_points
from gridder.transport.state import State

Parameter: TypeAlias = int | float | Fraction | fmpq

_SEED_MARGIN = 4
"""A retry takes a new seed from the boundary, unless its seed has this many digits to spare."""


def warm_up() -> None:
    """Compile, or load, the kernels that grids need."""
    from gridder.series.kernel.warm import compile_kernel

    for limbs in (2, 3):
        compile_kernel(limbs)


@one_at_a_time
def seed_at(system: System, selection: Selection, point: Point, digits: int) -> State:
    """The state at a regular point, with series cut off at ``digits``."""
    return Traveller(system, selection.counts, Precision(digits)).state_at(point)


@one_at_a_time
def carry(
    system: System,
    seed: State,
    contour: Contour,
    t_seed: Parameter,
    stops: Sequence[Parameter],
    digits: int,
) -> list[State]:
    """The states at regular points of a contour, on either side of its seed."""
    precision, start, ends = Precision(digits), rational(t_seed), [rational(stop) for stop in stops]
    walker = Traveller(system, seed.counts, precision).walker(
        contour, singular_points(system, contour), may_bypass=True
    )
    if not precision.limbs or not ends:
        return [walker.state_at(seed, start, end) for end in ends]
    distinct = sorted(set(ends))
    samples = walker.sample(seed, start, distinct)
    states = {t: walker.stepper.leave(samples.position(k), contour.at(t)) for k, t in enumerate(distinct)}
    return [states[end] for end in ends]


@one_at_a_time
def sweep(
    system: System,
    selection: Selection,
    seed: State,
    contour: Contour,
    t_seed: Parameter,
    stops: Sequence[Parameter],
    tolerance: float,
    first_digits: int = 0,
) -> tuple[np.ndarray, np.ndarray]:
    """Values [stop, integral, order] and absolute errors [stop, integral]; NaN where an integral diverges.

    Before it is rounded to doubles, each integral meets ``tolerance`` relative to its largest coefficient.
    ``first_digits`` raises the truncation of the first attempt, where outputs are known to cancel digits.
    """
    ends, wanted = [rational(stop) for stop in stops], -math.log10(tolerance)
    points = singular_points(system, contour, selection.denominators)
    singular = {point.exact for point in points}
    values = np.full((len(ends), len(selection.names), len(selection.orders)), complex(np.nan, np.nan))
    errors, digits = np.full(values.shape[:2], np.nan), np.full(values.shape[:2], np.nan)
    first = Precision(max(first_digits, math.ceil(wanted) + GUARD_DIGITS))

    def attempt(precision: Precision) -> tuple[None, np.ndarray]:
        traveller = Traveller(system, seed.counts, precision)
        is_fine = precision == first or seed.digits >= precision.digits + _SEED_MARGIN
        finer = Traveller(
            system,
            seed.counts,
            Precision(precision.digits + _SEED_MARGIN, precision.cancelled),
        )
        leg = Leg(contour, points, rational(t_seed), seed if is_fine else finer.state_at(seed.point))
        pending = [k for k in range(len(ends)) if not (digits[k] >= wanted).all()]
        regular = [k for k in pending if precision.limbs and ends[k] not in singular]
        if regular:
            distinct = {t: index for index, t in enumerate(sorted({ends[k] for k in regular}))}
            samples = traveller.walker(contour, points, may_bypass=True).sample(
                leg.state, leg.t, list(distinct)
            )
            limbs, bounds = samples.outputs(selection)
            rows = [distinct[ends[k]] for k in regular]
            values[regular] = (
                limbs[..., 0, 0] + limbs[..., 0, 1] + 1j * (limbs[..., 1, 0] + limbs[..., 1, 1])
            )[rows]
            errors[regular] = bounds[rows]
            sizes = np.log10(np.abs(values[regular]).max(axis=-1))
            digits[regular] = count_digits(sizes, np.log10(errors[regular]), seed.scale, wanted)
        for k in sorted(set(pending) - set(regular)):
            outputs = outputs_at(traveller, selection, leg, ends[k], may_bypass=True)
            digits[k] = outputs.digits(wanted)
            for index, (integral, error) in enumerate(zip(outputs.values, outputs.errors, strict=True)):
                if integral is not None:
                    values[k, index], errors[k, index] = [complex(c) for c in integral], float(error)
        return None, digits

    if not refine(attempt, wanted, first)[1] >= wanted:
        stop, integral = np.argwhere((digits != 0) & ~(digits >= wanted))[0]
        raise PrecisionError(
            f"{selection.names[integral]} cannot be computed to {tolerance:.0e} at "
            f"{describe_point(system.variables, contour.at(ends[stop]))}: more working precision does not "
            f"bring it beyond {np.fmax(digits[stop, integral], 0):.0f} digits; the boundary may have too few"
        )
    return values, errors + np.abs(values).max(axis=-1) * 2.0**-52
