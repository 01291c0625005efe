"""Paths between points: the straight line where it can be passed, and else one bent over a waypoint."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import TypeVar

from flint import acb, ctx, fmpq

from gridder.systems.exact import Point, value_at
from gridder.systems.model import Conditions, System, Values
from gridder.transport.contour import Contour
from gridder.transport.precision import Precision
from gridder.transport.sheets import conventional_roots
from gridder.transport.singular import (
    SingularContour,
    SingularPoint,
    curves_through,
    singular_curves,
    singular_points,
)
from gridder.transport.state import State
from gridder.transport.walker import NoSide, Walker

Result = TypeVar("Result")

_BENDS = (fmpq(1, 5), fmpq(-1, 23), fmpq(1, 211), fmpq(-1, 4001))


@dataclass(frozen=True)
class Leg:
    """A contour with its singular points, and a state at the regular parameter ``t``."""

    contour: Contour
    points: Sequence[SingularPoint]
    t: fmpq
    state: State


@dataclass(frozen=True)
class Traveller:
    """Brings the masters of a system from point to point, at one precision."""

    system: System
    counts: tuple[int, ...]
    precision: Precision

    def walker(self, contour: Contour, points: Sequence[SingularPoint], may_bypass: bool = False) -> Walker:
        bypass = (lambda state, point: self.state_at(point, state, bent=True)) if may_bypass else None
        return Walker(self.system, self.counts, contour, points, self.precision, bypass)

    def boundary_digits(self) -> float:
        """How many digits the boundary has, if that is few enough to show at this precision."""
        boundary = self.system.boundary
        if isinstance(boundary, Values):
            digits = _given_state(self, boundary).digits
        else:
            given = [b.coefficient for b in boundary.behaviours if b.coefficient is not None]
            with ctx.workprec(self.precision.bits):
                balls = [value.coefficients(value.known_orders or 1) for value in given]
            digits = State.from_balls(boundary.point, balls, ()).digits
        return digits if digits < self.precision.bits * math.log10(2) - 10 else math.inf

    def state_at(self, point: Point, origin: State | None = None, bent: bool = False) -> State:
        """The state at a regular point, from ``origin`` or else from the boundary."""
        return self.arrive(point, self._to_the_end, origin, bent)

    def arrive(
        self,
        point: Point,
        finish: Callable[[Leg], Result],
        origin: State | None = None,
        bent: bool = False,
        also: frozenset[int] = frozenset(),
    ) -> Result:
        """``finish`` the last leg, which has ``point`` at t = 1. A ``bent`` path is not straight."""
        origin = origin or _first_state(self)
        start = origin.point if origin else self.system.boundary.point
        refusals = []
        for waypoint in chain([] if bent else [None], self._waypoints(start, point, also)):
            try:
                state = origin if waypoint is None else self._to_the_end(self._leg(origin, waypoint))
                return finish(self._leg(state, point, also))
            except (NoSide, SingularContour) as refusal:
                refusals.append(refusal)
        raise refusals[0] if refusals else NoSide("no second path was found")

    def _waypoints(self, start: Point, end: Point, also: frozenset[int]) -> Iterator[Point]:
        """Regular points ever closer to the middle, each variable shifted by a share of its own size."""
        lengths = (abs(b.re - a.re) + abs(b.im - a.im) for a, b in zip(start, end, strict=True))
        span = max(lengths) or fmpq(1)
        for attempt, bend in enumerate(_BENDS):
            waypoint = []
            for index, (a, b) in enumerate(zip(start, end, strict=True)):
                middle = (a + b) * fmpq(1, 2)
                tilt = fmpq((-1) ** index * (53 + (29 * index + 17 * attempt) % 47), 101)
                waypoint.append(middle + bend * tilt * min(span, max(abs(a.re), abs(b.re)) or span))
            if not curves_through(self.system, tuple(waypoint), singular_curves(self.system) | also):
                yield tuple(waypoint)

    def _to_the_end(self, leg: Leg) -> State:
        return self.walker(leg.contour, leg.points).state_at(leg.state, leg.t, fmpq(1))

    def _leg(self, origin: State | None, end: Point, also: frozenset[int] = frozenset()) -> Leg:
        contour = Contour.line(origin.point if origin else self.system.boundary.point, end)
        points = singular_points(self.system, contour, also)
        return Leg(contour, points, *((fmpq(0), origin) if origin else self._leave_boundary(contour, points)))

    def _leave_boundary(self, contour: Contour, points: Sequence[SingularPoint]) -> tuple[fmpq, State]:
        system, boundary = self.system, self.system.boundary
        if isinstance(boundary, Values) and all(
            value_at(system.field.radicand(r), boundary.point) for r in system.field.roots
        ):
            walker, state = self.walker(contour, points), _given_state(self, boundary)
            if all(point.location for point in walker.obstacles):
                return fmpq(0), state
            if self.precision.limbs and not any(system.matrices.values()):
                # For a large canonical system one segment is far quicker than a generalised series.
                t, stepped = walker.step_off(state, fmpq(1, 2))
                if stepped.digits > min(state.digits, self.precision.digits) - 6:
                    return t, stepped
        from gridder.series.start import leave_boundary

        return leave_boundary(system, self.counts, contour, self.precision.digits)


@lru_cache(maxsize=8)
def _first_state(traveller: Traveller) -> State | None:
    """The state at the point that all paths share; None if they set out from the boundary itself."""
    system, start = traveller.system, traveller.system.start
    if start is not None:
        orders = zip(start.masters, traveller.counts, strict=True)
        if all(value.known_orders is None or value.known_orders >= count for value, count in orders):
            stored = _given_state(traveller, start)
            if stored.digits >= traveller.precision.digits:
                return stored
    state = None
    if isinstance(system.boundary, Conditions):
        leg = traveller._leg(None, system.boundary.toward)
        if start is None and curves_through(system, system.boundary.toward, singular_curves(system)):
            return leg.state
        state = traveller._to_the_end(leg)
    if start is None or (state is not None and state.point == start.point):
        return state
    return traveller._to_the_end(traveller._leg(state, start.point))


@lru_cache(maxsize=8)
def _given_state(traveller: Traveller, values: Values) -> State:
    with ctx.workprec(traveller.precision.bits):
        orders = zip(values.masters, traveller.counts, strict=True)
        balls = [[acb(c) for c in value.coefficients(count)] if count else [] for value, count in orders]
    return State.from_balls(values.point, balls, conventional_roots(traveller.system, values.point))
