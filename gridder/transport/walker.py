"""The solution along one contour: segments, detours, sheets and the values at stops."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import arb, ctx, fmpq

from gridder.errors import InputError, PrecisionError
from gridder.systems.exact import Exact, Point, describe_point, rational
from gridder.systems.model import System, Values
from gridder.transport.contour import Contour
from gridder.transport.power_stepper import PowerStepper
from gridder.transport.precision import Precision
from gridder.transport.route import Detour, detours
from gridder.transport.sheets import conventional_roots, flipped_roots
from gridder.transport.sides import Side
from gridder.transport.singular import SingularPoint, singular_curves
from gridder.transport.state import State, log10_of_largest

if TYPE_CHECKING:
    from gridder.series.kernel.samples import Samples

_MOST_SEGMENTS = 20_000
_FAR = fmpq(10**6)
_LEAST_SHARE = 2.0**-10
_MARGIN = 10
"""Over the errors, before two sides count as different."""

_LEAST_TRUE_DIGITS = 6
"""Numeric boundaries often have fewer digits than they state, which makes a spurious point branch weakly."""


class NoSide(InputError):
    """The contour meets a singular point that it can pass on neither side. Another path may."""


class Walker:
    """Carries states along a contour. ``bypass`` brings a state to a point by another path."""

    def __init__(
        self,
        system: System,
        counts: tuple[int, ...],
        contour: Contour,
        points: Sequence[SingularPoint],
        precision: Precision,
        bypass: Callable[[State, Point], State] | None = None,
    ) -> None:
        # Imported late, so that a process that only plans does not wait for Numba.
        from gridder.series.kernel.stepper import KernelStepper

        self.system, self.contour, self.precision, self._bypass = system, contour, precision, bypass
        # Poles of the outputs alone are no obstacle.
        curves = {id(system.field.factors[index]) for index in singular_curves(system, contour.moving)}
        points = [replace(p, curves=tuple(c for c in p.curves if id(c[0]) in curves)) for p in points]
        self.obstacles = [point for point in points if point.curves or point.at_infinity]
        self.stepper: Any = (
            KernelStepper(system, counts, contour, precision.digits, precision.limbs)
            if precision.limbs
            else PowerStepper(system, counts, contour, precision.digits + precision.cancelled)
        )

    def state_at(self, state: State, start: fmpq, end: fmpq) -> State:
        return self.stepper.leave(self._follow(self.stepper.enter(state), start, [end]), self.contour.at(end))

    def sample(self, state: State, start: fmpq, stops: Sequence[fmpq]) -> Samples:
        """The solution at distinct, ascending stops on either side of ``start``. Needs the kernel."""
        from gridder.series.kernel.samples import Samples

        samples, position = Samples(self.stepper, stops), self.stepper.enter(state)
        samples.take_at(start, position)
        for side in ([t for t in stops if t > start], [t for t in reversed(stops) if t < start]):
            if side:
                self._follow(position, start, side, samples)
        return samples

    def step_off(self, state: State, limit: fmpq) -> tuple[fmpq, State]:
        """One segment from a pole at t = 0. Its error is large unless the solution is analytic there."""
        others = _doubles(p.location / limit for p in self.obstacles if p.location)
        end = limit * rational(min(1.0, self.stepper.reach(others)))
        position = self.stepper.step(self.stepper.enter(state), Exact.of(0), Exact(end))
        return end, self.stepper.leave(position, self.contour.at(end))

    def _follow(self, position: Any, t: fmpq, stops: Sequence[fmpq], samples: Samples | None = None) -> Any:
        # On a complex contour the roots leave their conventional sheets between singular points too.
        marks = [] if self.contour.is_real or samples is None else stops
        found = detours(self.system, self.contour, self.obstacles, t, stops)
        legs = [(detour.start, detour) for detour in found] + [(mark, None) for mark in (*marks, stops[-1])]
        for until, detour in sorted(legs, key=lambda leg: (abs(leg[0] - t), leg[1] is not None)):
            position = self._straight(position, Exact(t), Exact(until), samples)
            position = self._arrive(position, t := until, samples)
            if detour is not None:
                position = self._arrive(self._round(position, detour), t := detour.end, samples)
        return position

    def _straight(self, position: Any, start: Exact, end: Exact, samples: Samples | None = None) -> Any:
        """Cut a straight leg into the longest segments that the singular points allow."""
        segments, share = 0, 1.0
        while leg := end - start:
            # Doubles suffice for the geometry, if it is set up anew when they run out near a singular point.
            offsets = _doubles((p.location - start) / leg for p in self.obstacles)
            done, origin = 0.0, start
            while done < 1 and (length := min(1.0, self.stepper.reach(offsets - done))) > 1e-6 * done:
                further = min(1.0, done + share * length)
                reached = origin + leg * further
                stepped = self.stepper.step(position, start, reached)
                if share > _LEAST_SHARE and self.stepper.was_too_long(position, stepped):
                    share /= 2
                    continue
                position, done, share = stepped, further, min(1.0, 1.5 * share)
                if samples is not None:
                    samples.take_between(start.re, reached.re)
                start, segments = reached, segments + 1
            if not done or segments > _MOST_SEGMENTS:
                raise PrecisionError(
                    f"the path comes too close to a singular point near {self._place(start)}"
                )
        return position

    def _round(self, position: Any, detour: Detour) -> Any:
        if detour.side is Side.NEITHER:
            if self._bypass is None:
                raise NoSide(
                    f"the path cannot pass {self._curves(detour)} on either side: the prescriptions "
                    "contradict each other there, or the path only touches the curve"
                )
            state = self.stepper.leave(position, self.contour.at(detour.start))
            return self.stepper.enter(self._bypass(state, self.contour.at(detour.end)))
        if detour.side is not Side.UNKNOWN:
            return self._triangle(position, detour, detour.side)
        point = self.contour.at(detour.end)
        above, below = (
            self.stepper.leave(self._triangle(position, detour, side), point)
            for side in (Side.ABOVE, Side.BELOW)
        )
        return self.stepper.enter(self._agreed(above, below, detour))

    def _triangle(self, position: Any, detour: Detour, side: Side) -> Any:
        position = self._straight(position, Exact(detour.start), detour.apex(side))
        return self._on_sheets(self._straight(position, detour.apex(side), Exact(detour.end)), detour.end)

    def _agreed(self, above: State, below: State, detour: Detour) -> State:
        """One of two states that agree. Their difference joins the error, which thus covers either side."""
        advice = "give it as a threshold with its i0"
        if flipped_roots(above.roots, below.roots):
            raise NoSide(
                f"the path meets the branch point of a square root, {self._curves(detour)}; {advice}"
            )
        boundary = self.system.boundary
        is_numeric = isinstance(boundary, Values) and any(
            v.known_orders is not None for v in boundary.masters
        )
        if is_numeric:
            advice += ", or check the boundary's values"
        gaps = []
        with ctx.workprec(self.precision.bits):
            for name, ups, downs in zip(self.system.masters, above.balls(), below.balls(), strict=True):
                differences = [up - down for up, down in zip(ups, downs, strict=True)]
                mismatch = log10_of_largest(d for d in differences if abs(d.mid()) > _MARGIN * d.rad())
                if mismatch > (log10_of_largest(ups) - _LEAST_TRUE_DIGITS if is_numeric else -np.inf):
                    size = (arb(10) ** mismatch).str(2, radius=False)
                    raise NoSide(
                        f"the path meets a branch point that has no prescription, {self._curves(detour)}: "
                        f"{name} differs by {size} between its sides; {advice}"
                    )
                gaps += [complex(d.mid() * arb((1, -above.exponent))) for d in differences]
        return replace(above, probes=above.probes + np.array(gaps, complex)[:, None] / 8)

    def _arrive(self, position: Any, t: fmpq, samples: Samples | None) -> Any:
        if not self.contour.is_real:
            position = self._on_sheets(position, t)
        if samples is not None:
            samples.take_at(t, position)
        return position

    def _on_sheets(self, position: Any, t: fmpq) -> Any:
        """Put the roots on their conventional sheets, which the masters' parities make possible."""
        if self.system.parities is None or not position.roots:
            return position
        wanted = conventional_roots(self.system, self.contour.at(t))
        flipped = flipped_roots(position.roots, wanted)
        if not flipped:
            return position
        return self.stepper.flip(
            position, [(-1) ** len(odd & flipped) for odd in self.system.parities], wanted
        )

    def _curves(self, detour: Detour) -> str:
        curves = " and ".join(f"{curve} = 0" for curve, _ in detour.first.curves)
        return f"{curves} at {self._place(detour.first.location)}"

    def _place(self, t: Exact) -> str:
        return describe_point(self.system.variables, self.contour.at(t))


def _doubles(offsets: Iterable[Exact]) -> np.ndarray:
    """Without those that are too far away to matter, or to fit."""
    return np.array([complex(z) for z in offsets if abs(z.re) + abs(z.im) < _FAR], complex)
