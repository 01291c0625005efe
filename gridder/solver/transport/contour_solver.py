"""The solution along one contour: f'(t) = A(t) f(t), with A = Σ_i A_i(x(t)) x_i'(t) (section 3).

A straight leg in t is cut into segments, and each starts from the end of the one before (section 3.3).
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Generic

import numpy as np
from flint import fmpq

from gridder.algebra.exact import Exact, describe_point, rational
from gridder.errors import PrecisionError
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.detours import Detour, detours
from gridder.solver.contour.narrows import Funnel, Surroundings, has_narrow
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.sheets import conventional_roots, flipped_roots
from gridder.solver.contour.singular import SingularPoint
from gridder.solver.contour.state import State
from gridder.solver.transport.stepper import Position, Readout, Stepper, choose_stepper, funnel_stepper
from gridder.systems.curves import singular_curves
from gridder.systems.model import SystemModel

_MOST_SEGMENTS = 20_000
"""Of one leg. They approach a singular point to thousands of digits."""
_LEAST_STEP = 1e-6
"""Of the way done. A shorter step would keep only ten digits of its place in doubles."""
_LEAST_SHARE = 2.0**-10
_RECOVERY = 1.5
"""Steps that prove too long are halved down to that share of their reach, and grow back by this factor."""


class ContourSolver(Generic[Position]):
    """Moves positions along one contour, whose singular ``points`` may include poles of the outputs."""

    def __init__(
        self,
        system: SystemModel,
        counts: tuple[int, ...],
        contour: Contour,
        points: Sequence[SingularPoint],
        precision: Precision,
    ) -> None:
        self.system, self.contour, self.points, self.precision = system, contour, points, precision
        # Poles of the outputs alone are no obstacle.
        curves = {id(system.field.factors[index]) for index in singular_curves(system, contour.moving)}
        points = [replace(p, curves=tuple(c for c in p.curves if id(c[0]) in curves)) for p in points]
        self.obstacles = [point for point in points if point.curves or point.at_infinity]
        self.stepper: Stepper[Position] = choose_stepper(system, counts, contour, precision)
        self._surroundings = Surroundings([point.location for point in self.obstacles])
        self._tip: tuple[Exact, Any] | None = None

    def itinerary(self, t: fmpq, stops: Sequence[fmpq]) -> list[tuple[fmpq, Detour | None]]:
        """From t over stops on one side of it: the end of each straight leg, and the detour that follows."""
        # On a complex contour the roots leave their conventional sheets between singular points too.
        has_sheets = self.system.parities is not None and self.system.field.roots
        marks = stops if has_sheets and not self.contour.is_real else stops[-1:]
        found = detours(self.system, self.contour, self.obstacles, t, stops)
        legs = [(detour.start, detour) for detour in found] + [(mark, None) for mark in marks]
        return sorted(legs, key=lambda leg: (abs(leg[0] - t), leg[1] is not None))

    def advance(
        self, position: Position, start: fmpq, end: fmpq, readout: Readout[Position] | None
    ) -> Position:
        """Along the real axis, where no singular point lies between ``start`` and ``end``."""
        position = self.straight(position, Exact(start), Exact(end), readout)
        if not self.contour.is_real:
            position = self.on_sheets(position, end)
        if readout is not None:
            readout.take_at(end, position, is_extreme=self._tip is not None)
        return position

    def step_off(self, state: State, limit: fmpq) -> tuple[fmpq, State]:
        """One segment from a pole at t = 0. Its error is large unless the solution is analytic there."""
        others = self._surroundings.offsets(Exact.of(0), Exact(limit))
        end = limit * rational(min(1.0, self.stepper.reach(others[others != 0])))
        return end, self.state(self.stepper.step(self.stepper.enter(state), Exact.of(0), Exact(end)), end)

    def state(self, position: Position, t: fmpq) -> State:
        """A position at t, as a state."""
        return self.stepper.leave(position, self.contour.at(t))

    def straight(
        self, position: Position, start: Exact, end: Exact, readout: Readout[Position] | None = None
    ) -> Position:
        """Along a leg that meets no singular point, however close it comes."""
        if start == end:
            return position
        offsets = self._surroundings.offsets(start, end)
        has_stops = readout is not None and readout.has_between(start.re, end.re)
        if has_stops or not self.stepper.is_nodal or not has_narrow(offsets):
            return self._segments(self.stepper, position, start, end, readout if has_stops else None, offsets)
        for part in self._surroundings.funnels(start, end):
            if isinstance(part, Funnel):
                position = self._through(position, part)
            else:
                position = self._segments(self._from(part[1]), position, *part)
        return position

    def _through(self, position: Position, funnel: Funnel) -> Position:
        """In leaps over many octaves of the distance from the tip, where singular points leave room."""
        stepper, depth = self._from(funnel.tip), funnel.depth
        level, last = (0, depth) if funnel.inward else (depth, 0)
        if not funnel.inward:
            position = self._segments(stepper, position, funnel.tip, funnel.at(depth))
        while level != last:
            offsets = funnel.logarithms + level * math.log(2)
            position, octaves = stepper.leap(position, funnel.at(level), level - last, offsets)
            if not octaves:
                octaves = 1 if level > last else -1
                position = self._segments(stepper, position, funnel.at(level), funnel.at(level - octaves))
            level -= octaves
        return self._segments(stepper, position, funnel.at(depth), funnel.tip) if funnel.inward else position

    def _from(self, tip: Exact) -> Any:
        """The stepper that measures t from a tip. The way out of a narrow shares that of the way in."""
        if self._tip is None or self._tip[0] != tip:
            self._tip = tip, funnel_stepper(self.stepper, tip)
        return self._tip[1]

    def _segments(
        self,
        stepper: Stepper[Position],
        position: Position,
        start: Exact,
        end: Exact,
        readout: Readout[Position] | None = None,
        offsets: np.ndarray | None = None,
    ) -> Position:
        """Cut a straight leg into the longest segments that the singular points allow."""
        segments, share = 0, 1.0
        while leg := end - start:
            # Doubles suffice for the geometry, if it is set up anew when they run out near a singular point.
            if segments or offsets is None:
                offsets = self._surroundings.offsets(start, end)
            done, origin = 0.0, start
            while done < 1 and (length := min(1.0, stepper.reach(offsets - done))) > _LEAST_STEP * done:
                further = min(1.0, done + share * length)
                reached = origin + leg * further
                stepped = stepper.step(position, start, reached)
                if share > _LEAST_SHARE and stepper.was_too_long(position, stepped):
                    share /= 2
                    continue
                position, done, share = stepped, further, min(1.0, _RECOVERY * share)
                if readout is not None:
                    readout.take_between(start.re, reached.re)
                start, segments = reached, segments + 1
            if not done or segments > _MOST_SEGMENTS:
                raise PrecisionError(f"the path comes too close to a singular point near {self.place(start)}")
        return position

    def on_sheets(self, position: Position, t: fmpq) -> Position:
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

    def place(self, t: Exact) -> str:
        """The point at t, in the words of a message."""
        return describe_point(self.system.variables, self.contour.at(t))
