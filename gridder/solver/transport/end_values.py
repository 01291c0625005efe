"""The outputs J = Σ_j c_j(x, ε) f_j at one point, regular or singular, at full precision."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Point
from gridder.display.digits import Coefficients
from gridder.errors import InputError
from gridder.solver.chebyshev.limbs import join_complex
from gridder.solver.contour.dyadic import ZERO, real_dyadic
from gridder.solver.contour.precision import count_digits
from gridder.solver.contour.state import State, log10_of_largest
from gridder.solver.transport.evaluation import Evaluation
from gridder.solver.transport.legs import Leg
from gridder.solver.transport.path_solver import IMPASSABLE, PathSolver
from gridder.systems.selection import Selection

_ERROR_BITS = 30
"""An error has as many bits as the radius of a ball."""
_CANCELLED_BITS = 256
"""An output's coefficient may lose so many bits before its ball shows it."""

_Balls = tuple[Sequence[list[acb] | None], dict[str, str]]
"""Each output's orders, or None; and the behaviour of those that diverge."""


@dataclass(frozen=True)
class Outputs:
    values: list[list[acb] | None]
    """The coefficients [integral][order] without radii; None for an integral that diverges."""
    errors: list[arb]
    divergent: dict[str, str] = field(default_factory=dict)
    scale: float = 0.0
    """The decimal logarithm of the largest master."""

    def digits(self, wanted: float = 0.0) -> np.ndarray:
        """The digits by which each integral's error lies below its size: see ``count_digits``."""
        sizes = [log10_of_largest(values or ()) for values in self.values]
        # No value and an infinite error mark a term that is undecided, and not an overflow.
        errors = [
            math.inf
            if size == -math.inf and error > 0 and not error.is_finite()
            else log10_of_largest([error])
            for size, error in zip(sizes, self.errors, strict=True)
        ]
        with np.errstate(invalid="ignore"):
            return count_digits(np.array(sizes), np.array(errors), self.scale, wanted)


def outputs_at(
    paths: PathSolver, selection: Selection, point: Point, origin: State | None = None, bent: bool = False
) -> Outputs:
    """The outputs at any point, from ``origin`` or else the boundary. A ``bent`` path is not straight."""
    also = selection.denominators
    refusals: list[InputError] = []
    for start, waypoint in paths.routes(origin or paths.first_state(), point, bent, refusals, also):
        try:
            return outputs_on(paths, selection, paths.last_leg(start, waypoint, point, also), fmpq(1))
        except IMPASSABLE as refusal:
            refusals.append(refusal)
    raise refusals[0]


def outputs_on(paths: PathSolver, selection: Selection, leg: Leg, end: fmpq) -> Outputs:
    """The outputs at the parameter ``end`` of a leg, or their limits if it is singular."""
    solver = leg.solver
    is_regular = all(point.exact != end for point in solver.points)
    if is_regular and paths.precision.limbs is not None:
        (limbs,), (errors,) = paths.read(leg, [end]).outputs(selection)
        values: list[list[acb] | None] = [join_complex(integral) for integral in limbs]
        return Outputs(values, [arb(error) for error in errors.tolist()], {}, leg.state.scale)
    balls, divergent = (_from_state if is_regular else _limits)(paths, selection, leg, end)
    values = [None if integral is None else [ball.mid() for ball in integral] for integral in balls]
    radii = [max(ball.rad() for ball in integral) if integral else arb(0) for integral in balls]
    return Outputs(values, radii, divergent, leg.state.scale)


def _from_state(paths: PathSolver, selection: Selection, leg: Leg, end: fmpq) -> _Balls:
    # Only Taylor series need this, and it imports the generalised series, as ``_limits`` does.
    from gridder.solver.transport.state_outputs import outputs_of_state

    state = paths.state_on(leg, end)
    with ctx.workprec(paths.precision.bits + _CANCELLED_BITS):
        return outputs_of_state(paths.system, selection, state), {}


def _limits(paths: PathSolver, selection: Selection, leg: Leg, end: fmpq) -> _Balls:
    # The generalised series would add a tenth to a short command that needs none.
    from gridder.solver.transport.limits import limits_on

    return limits_on(paths, selection, leg, end)


def evaluation_of(selection: Selection, outputs: Outputs) -> Evaluation:
    """The outputs as users get them."""
    integrals = {}
    for name, values, error in zip(selection.names, outputs.values, outputs.errors, strict=True):
        if values is not None:
            # Parts within the error are noise. Setting them to zero adds what they were to the error.
            parts = [(part, abs(part) <= error) for value in values for part in (value.real, value.imag)]
            kept = [ZERO if is_noise else real_dyadic(part) for part, is_noise in parts]
            with ctx.workprec(_ERROR_BITS):
                dropped = max((abs(part).upper() for part, is_noise in parts if is_noise), default=0)
                bound = real_dyadic((error + dropped * 1.5).upper())
            integrals[name] = Coefficients(list(zip(kept[::2], kept[1::2], strict=True)), bound)
    return Evaluation(selection.orders, integrals, outputs.divergent)
