"""The solution at any point: along x(t) = a + t·(b - a) from a point a where it is known (section 4.1).

Where that line cannot be passed, the path is bent over a waypoint, or starts anew from the propagators.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from flint import acb, ctx, fmpq, fmpq_mpoly

import gridder.hooks
from gridder.algebra.exact import Point, value_at
from gridder.errors import InputError
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import GUARD_DIGITS, Precision
from gridder.solver.contour.routes import Route, bent_routes, line_with_points, route_around_pinches
from gridder.solver.contour.sheets import conventional_roots
from gridder.solver.contour.sides import Side, meets_in_complex
from gridder.solver.contour.singular import SingularContour, SingularPoint, singular_points
from gridder.solver.contour.state import State
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.kept_states import kept_or_computed
from gridder.solver.transport.passing import NoSide, go_round
from gridder.solver.transport.reseeding import simple_point
from gridder.solver.transport.stepper import Position, Readout
from gridder.systems.accuracy import boundary_digits
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.model import Conditions, SystemModel, Values

IMPASSABLE = (NoSide, SingularContour)
"""The refusals that another path may avoid."""

_ROUNDED_DIGITS = 10
"""Lost at most in evaluating an exact boundary. One that lacks more has few digits of its own."""


_FRESH_DIGITS = 2
"""That a fresh state has beyond the precision."""
_MOST_FRESH_STATES = 12
"""For one point. Each that fails shows one more curve that branches."""


class Branching(NoSide):
    """The solution differs on the two sides of these curves, and no i0 is known."""

    def __init__(self, message: str, curves: Sequence[fmpq_mpoly] = ()) -> None:
        super().__init__(message)
        self.curves = curves

    def __reduce__(self) -> tuple[Any, ...]:
        return Branching, self.args


class Leg(NamedTuple):
    """A contour, and the state at its regular parameter ``t``."""

    solver: ContourSolver[Any]
    t: fmpq
    state: State
    may_bypass: bool = False
    """Whether a point that the contour can pass on neither side is passed on a bent path instead."""


@dataclass(frozen=True)
class PathSolver:
    """Brings the first ``counts`` orders of the masters from point to point, at one precision."""

    system: SystemModel
    counts: tuple[int, ...]
    precision: Precision

    def on(self, contour: Contour, points: Sequence[SingularPoint]) -> ContourSolver[Any]:
        """The solver for one contour with these singular points."""
        return ContourSolver(self.system, self.counts, contour, points, self.precision)

    @lru_cache(maxsize=8)  # noqa: B019 (equal solvers share it)
    def boundary_digits(self) -> float:
        """How many digits the boundary has, if that is few enough to show at this precision."""
        boundary = self.system.boundary
        if self.system.regenerates:
            return math.inf
        if isinstance(boundary, Values):
            digits = _given_state(self, boundary).digits
        else:
            given = boundary.constants()
            with ctx.workprec(self.precision.bits):
                balls = [value.coefficients(value.known_orders or 1) for value in given]
            digits = State.from_balls(boundary.point, balls, ()).digits
        return digits if digits < self.precision.bits * math.log10(2) - _ROUNDED_DIGITS else math.inf

    def state_at(self, point: Point, origin: State | None = None, bent: bool = False) -> State:
        """At a regular point, from ``origin`` or else the boundary. A ``bent`` path is not straight."""
        refusals: list[InputError] = []
        for start, waypoint in self.routes(origin or self.first_state(), point, bent, refusals):
            try:
                return self.state_on(self.last_leg(start, waypoint, point))
            except IMPASSABLE as refusal:
                refusals.append(refusal)
        raise refusals[0]

    def state_on(self, leg: Leg, end: fmpq = fmpq(1)) -> State:  # noqa: B008 (it is immutable)
        """The state at another regular parameter of a leg."""
        return leg.solver.state(self.follow(leg, leg.solver.stepper.enter(leg.state), [end]), end)

    def read(self, leg: Leg, stops: Sequence[fmpq]) -> Readout[Any]:
        """The solution at distinct, ascending stops on either side of a leg's state, by a nodal engine."""
        readout, position = leg.solver.stepper.readout(stops), leg.solver.stepper.enter(leg.state)
        readout.take_at(leg.t, position)
        for side in ([t for t in stops if t > leg.t], [t for t in reversed(stops) if t < leg.t]):
            if side:
                self.follow(leg, position, side, readout)
        return readout

    @lru_cache(maxsize=8)  # noqa: B019
    def first_state(self) -> State | None:
        """The state at the point that all paths share; None if they set out from the boundary itself."""
        system, start = self.system, self.system.start
        if start is None and system.regenerates and isinstance(system.boundary, Values):
            start = system.boundary
        if start is not None:
            orders = zip(start.masters, self.counts, strict=True)
            if all(value.known_orders is None or value.known_orders >= count for value, count in orders):
                stored = _given_state(self, start)
                # A flow takes minutes, and the error of the stored values is carried along in any case.
                if stored.digits + GUARD_DIGITS * system.regenerates >= self.precision.digits:
                    return stored
            if system.regenerates:
                return self.fresh_state(start.point)
        if start is None and isinstance(system.boundary, Values):
            return None
        return kept_or_computed(system, self.counts, self.precision, self._from_boundary)

    def _from_boundary(self) -> State:
        """At the system's start, or else where its conditions are seen from."""
        system, start, state = self.system, self.system.start, None
        if isinstance(system.boundary, Conditions):
            leg = self.last_leg(None, None, system.boundary.toward)
            if start is None and curves_through(system, system.boundary.toward, singular_curves(system)):
                return leg.state
            state = self.state_on(leg)
            if start is None or state.point == start.point:
                return state
        assert start is not None
        return self.state_on(self.last_leg(state, None, start.point))

    @lru_cache(maxsize=16)  # noqa: B019
    def fresh_state(self, point: Point) -> State:
        """At a regular point, from the propagators of a derived system."""
        balls = gridder.hooks.fresh_masters(
            self.system, point, self.counts, self.precision.digits + _FRESH_DIGITS
        )
        return State.from_balls(point, balls, conventional_roots(self.system, point))

    def routes(
        self,
        origin: State | None,
        end: Point,
        bent: bool,
        refusals: Sequence[InputError],
        also: frozenset[int] = frozenset(),
    ) -> Iterator[tuple[State | None, Route]]:
        """The origins and waypoints to try in turn. The caller adds each failure to ``refusals``."""
        may_reseed = self.system.family is not None and not any(x.im for x in end)
        for _ in range(_MOST_FRESH_STATES):
            for waypoint in self._waypoints(origin, end, bent, also):
                yield origin, waypoint
                if isinstance(refusals[-1], Branching):
                    start = origin.point if origin else self.system.boundary.point
                    if meets_in_complex(Contour.line(start, end), refusals[-1].curves):
                        return  # The end lies on a cut, and a bent path would choose its side at random.
                    if may_reseed:
                        break
            curves = [curve for each in refusals if isinstance(each, Branching) for curve in each.curves]
            point = simple_point(self.system, end, curves) if may_reseed else None
            if point is None or (origin is not None and point == origin.point):
                return
            # A bent line might cross the curves again, and a new origin is another path already.
            origin, bent = self.fresh_state(point), False

    def _waypoints(
        self, origin: State | None, end: Point, bent: bool, also: frozenset[int] = frozenset()
    ) -> Iterator[Route]:
        """The paths to try: one without a pinch if the line has one, then the line, and then bent ones.

        ``also`` has further factors to keep clear of.
        """
        start = origin.point if origin else self.system.boundary.point
        easier = route_around_pinches(self.system, start, end, also)
        if not bent:
            yield from dict.fromkeys([easier, ()])
        elif easier:
            yield from (route + easier for route in bent_routes(self.system, start, easier[0], also))
        others = [route for route in bent_routes(self.system, start, end, also) if route != easier]
        if bent and not others:
            raise NoSide("no second path was found")
        yield from others

    def last_leg(
        self, origin: State | None, waypoints: Route | None, end: Point, also: frozenset[int] = frozenset()
    ) -> Leg:
        """The line that has ``end`` at t = 1, reached from ``origin`` or the boundary over the waypoints."""
        for waypoint in waypoints or ():
            origin = self.state_on(self.last_leg(origin, None, waypoint))
        if origin or isinstance(self.system.boundary, Values):
            start = origin.point if origin else self.system.boundary.point
            contour, points = line_with_points(self.system, start, end, also)
        else:
            from gridder.solver.series.start import line_from

            contour = line_from(self.system.boundary, end)
            points = singular_points(self.system, contour, also)
        solver = self.on(contour, points)
        if origin is None:
            return Leg(solver, *self._leave_boundary(solver))
        if all(point.location for point in solver.obstacles):
            return Leg(solver, fmpq(0), origin)
        from gridder.solver.series.start import leave_boundary

        return Leg(solver, *leave_boundary(self.system, self.counts, contour, self.precision.digits, origin))

    def follow(
        self, leg: Leg, position: Position, stops: Sequence[fmpq], readout: Readout[Position] | None = None
    ) -> Position:
        """From the position at a leg's t over stops on one side of it, in the order of travel."""
        solver, t = leg.solver, leg.t
        for until, detour in solver.itinerary(t, stops):
            position, t = solver.advance(position, t, until, readout), until
            if detour is None:
                continue
            try:
                position = go_round(solver, position, detour)
            except NoSide as refusal:
                is_open = detour.side is not Side.NEITHER
                if not leg.may_bypass or (is_open and self.system.family is None):
                    curves = [curve for curve, _ in detour.first.curves]
                    raise (Branching(str(refusal), curves) if is_open else refusal) from None
                beyond = self.state_at(
                    solver.contour.at(detour.end), solver.state(position, t), bent=not is_open
                )
                position = solver.stepper.enter(beyond)
            position, t = solver.advance(position, detour.end, detour.end, readout), detour.end
        return position

    def _leave_boundary(self, solver: ContourSolver[Any]) -> tuple[fmpq, State]:
        system, boundary, digits = self.system, self.system.boundary, self.precision.digits
        radicands = map(system.field.radicand, system.field.roots)
        if isinstance(boundary, Values) and all(value_at(radicand, boundary.point) for radicand in radicands):
            state = _given_state(self, boundary)
            if all(point.location for point in solver.obstacles):
                return fmpq(0), state
            if solver.stepper.is_nodal and not any(system.matrices.values()):
                # For a large canonical system one segment is far quicker than a generalised series.
                t, stepped = solver.step_off(state, fmpq(1, 2))
                if stepped.digits > min(state.digits, digits) - GUARD_DIGITS:
                    return t, stepped
        from gridder.solver.series.start import leave_boundary

        return leave_boundary(system, self.counts, solver.contour, digits)


@lru_cache(maxsize=8)
def stored_digits(system: SystemModel) -> int | None:
    """Those of a boundary that takes minutes for any more, as they come from the propagators."""
    boundary = system.boundary
    return boundary_digits(boundary) if system.regenerates and isinstance(boundary, Values) else None


@lru_cache(maxsize=8)
def _given_state(paths: PathSolver, values: Values) -> State:
    with ctx.workprec(paths.precision.bits):
        orders = zip(values.masters, paths.counts, strict=True)
        balls = [[acb(c) for c in value.coefficients(count)] if count else [] for value, count in orders]
    return State.from_balls(values.point, balls, conventional_roots(paths.system, values.point))
