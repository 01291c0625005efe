"""The outputs at one parameter of a contour, regular or singular, at full precision."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from flint import acb, arb, ctx, fmpq

from gridder.series.kernel.limbs import join_complex
from gridder.systems.selection import Selection
from gridder.transport.evaluation import Evaluation, to_mpc, to_mpf
from gridder.transport.paths import Leg, Traveller
from gridder.transport.precision import count_digits
from gridder.transport.state import log10_of_largest

_MATCHING_SHARE = fmpq(1, 32)
"""Of the radius of convergence. Segments are much cheaper than terms of a generalised series."""


@dataclass(frozen=True)
class Outputs:
    values: list[list[acb] | None]
    """[integral][order] without radii; None for an integral that diverges."""
    errors: list[arb]
    divergent: dict[str, str] = field(default_factory=dict)
    scale: float = 0.0
    """The decimal logarithm of the largest master."""

    def digits(self, wanted: float = 0.0) -> np.ndarray:
        """For each integral, how far its error lies below its largest coefficient: see ``count_digits``."""
        sizes = [log10_of_largest(values or ()) for values in self.values]
        errors = [log10_of_largest([error]) for error in self.errors]
        with np.errstate(invalid="ignore"):
            return count_digits(np.array(sizes), np.array(errors), self.scale, wanted)


def outputs_at(
    traveller: Traveller, selection: Selection, leg: Leg, end: fmpq, may_bypass: bool = False
) -> Outputs:
    walker = traveller.walker(leg.contour, leg.points, may_bypass)
    if traveller.precision.limbs and all(point.exact != end for point in leg.points):
        (limbs,), (errors,) = walker.sample(leg.state, leg.t, [end]).outputs(selection)
        values: list[list[acb] | None] = [join_complex(integral) for integral in limbs]
        return Outputs(values, [arb(error) for error in errors.tolist()], {}, leg.state.scale)
    from gridder.series.limit import limit_at

    offsets = [point.location - end for point in leg.points if point.exact != end]
    radius = min([abs(leg.t - end) or fmpq(1)] + [max(abs(offset.re), abs(offset.im)) for offset in offsets])
    distance = _MATCHING_SHARE * fmpq(2) ** (radius.p.bit_length() - radius.q.bit_length() - 1)
    near = end + distance if leg.t > end else end - distance
    state = walker.state_at(leg.state, leg.t, near)
    balls, divergent = limit_at(
        traveller.system, selection, leg.contour, end, near, state, traveller.precision.digits
    )
    values = [None if integral is None else [ball.mid() for ball in integral] for integral in balls]
    radii = [max(ball.rad() for ball in integral) if integral else arb(0) for integral in balls]
    return Outputs(values, radii, divergent, leg.state.scale)


def evaluation_of(selection: Selection, outputs: Outputs) -> Evaluation:
    integrals, errors = {}, {}
    for name, values, error in zip(selection.names, outputs.values, outputs.errors, strict=True):
        if values is not None:
            # Parts within the error are noise. Setting them to zero adds what they were to the error.
            parts = [(part, abs(part) <= error) for value in values for part in (value.real, value.imag)]
            kept = [arb(0) if is_noise else part for part, is_noise in parts]
            integrals[name] = [to_mpc(acb(re, im)) for re, im in zip(kept[::2], kept[1::2], strict=True)]
            with ctx.workprec(30):
                dropped = max((abs(part).upper() for part, is_noise in parts if is_noise), default=0)
                errors[name] = to_mpf((error + dropped * 1.5).upper())
    return Evaluation(selection.orders, integrals, errors, outputs.divergent)
