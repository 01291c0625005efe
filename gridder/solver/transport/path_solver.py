"""The solution at any point: along x(t) = a + t·(b - a) from a point a where it is known (section 4.1).

Where that line cannot be passed, the path is bent over a waypoint. In a derived system each stretch is proven
to stay on the physical sheet, or confirmed by the propagators, or else the path starts anew from them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from flint import acb, ctx, fmpq

from gridder.algebra.exact import Point, describe_point, value_at
from gridder.errors import InputError
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import GUARD_DIGITS
from gridder.solver.contour.routes import Route, bent_routes, line_with_points, route_around_pinches
from gridder.solver.contour.sheets import conventional_roots
from gridder.solver.contour.sides import meets_in_complex
from gridder.solver.contour.singular import SingularContour, singular_points
from gridder.solver.contour.state import State
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.kept_states import kept_or_computed
from gridder.solver.transport.legs import Leg, LegSolver
from gridder.solver.transport.passing import Branching, NoSide
from gridder.solver.transport.reseeding import (
    check_has_value,
    fresh_state,
    is_physical,
    planned_digits,
    simple_point,
    wrong_master,
)
from gridder.systems.accuracy import boundary_digits
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.direct_sum import DirectSum
from gridder.systems.model import Conditions, SystemModel, Values

IMPASSABLE = (NoSide, SingularContour)
"""The refusals that another path may avoid."""

_ROUNDED_DIGITS = 10
"""An exact boundary loses at most so many digits to rounding. One that lacks more has few of its own."""
_FRESH_DIGITS = 2
"""A state from the propagators has so many digits beyond the precision."""


@dataclass(frozen=True)
class PathSolver(LegSolver):
    """The way of the first ``counts`` orders of the masters from point to point, at one precision."""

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
        """The state at a regular point, from ``origin`` or the boundary, on a straight or ``bent`` path."""
        refusals: list[InputError] = []
        for start, waypoint in self.routes(origin or self.first_state(), point, bent, refusals):
            try:
                return self.state_on(self.last_leg(start, waypoint, point))
            except IMPASSABLE as refusal:
                refusals.append(refusal)
        raise refusals[0]

    @lru_cache(maxsize=8)  # noqa: B019
    def first_state(self) -> State | None:
        """The state at the point that all paths share; None if they set out from the boundary itself."""
        state = self._stored_or_solved()
        return state if self.system.judge is None or self.system.regenerates else self._as_declared(state)

    def _stored_or_solved(self) -> State | None:
        system, start = self.system, self.system.start
        if start is None and system.regenerates and isinstance(system.boundary, Values):
            start = system.boundary
        if start is not None:
            orders = zip(start.masters, self.counts, strict=True)
            if all(value.known_orders is None or value.known_orders >= count for value, count in orders):
                stored = _given_state(self, start)
                # A flow takes minutes, and the error of the stored values is carried along in any case.
                if self._is_served_by(stored.digits):
                    return stored
            if system.regenerates:
                return self.fresh_state(start.point)
        if start is None and isinstance(system.boundary, Values):
            return None
        return kept_or_computed(system, self.counts, self.precision, self._from_boundary)

    def _is_served_by(self, digits: float) -> bool:
        """Whether stored values with so many digits do for this precision."""
        if not self.system.regenerates:
            return digits >= self.precision.digits
        return self.precision.keeps_boundary or digits + GUARD_DIGITS >= self.precision.digits

    def _from_boundary(self) -> State:
        """The state at the system's start, or else where its conditions are seen from."""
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

    def _as_declared(self, state: State | None) -> State:
        """A regular state from the boundary that a family file gave, which the propagators must confirm."""
        system = self.system
        home = state.point if state else system.boundary.point
        if curves_through(system, home, singular_curves(system)) or state is None:
            home = simple_point(system, home) or home
            state = self.state_on(self.last_leg(state, None, home))
        if name := wrong_master(system, state, self._carried):
            raise InputError(
                f"the boundary of {system.name} contradicts its propagators: it makes {name} differ from the "
                f"integral at {describe_point(system.variables, home)}. Correct it, or leave it out of the "
                "family file and derive again"
            )
        return state

    def fresh_state(self, point: Point) -> State:
        """The state at a regular point, from the propagators of a derived system."""
        planned = planned_digits(self.system)
        digits = planned if planned and self._is_served_by(planned) else self.precision.digits + _FRESH_DIGITS
        return fresh_state(self.system, self.counts, point, digits)

    def routes(
        self,
        origin: State | None,
        end: Point,
        bent: bool,
        refusals: list[InputError],
        also: frozenset[int] = frozenset(),
    ) -> Iterator[tuple[State | None, Route]]:
        """The origins and waypoints to try in turn. The caller adds each failure to ``refusals``."""
        system = self.system
        check_has_value(system, end)
        line = Contour.line(origin.point if origin else system.boundary.point, end)
        if is_physical(system, line, fmpq(0), fmpq(1)):
            for waypoints in self._waypoints(origin, end, bent, also):
                yield origin, waypoints
                if isinstance(refusals[-1], Branching) and system.judge:
                    break
                if isinstance(refusals[-1], Branching) and meets_in_complex(line, refusals[-1].curves):
                    return  # The end lies on a cut, and a bent path would choose its side at random.
        planned = [system.boundary.point] if planned_digits(system) else []
        if system.judge and (point := simple_point(system, end, planned)):
            # A new origin is another path already, so it need not be bent.
            origin = self.first_state() if point in planned else self.fresh_state(point)
            yield from ((origin, waypoints) for waypoints in self._waypoints(origin, end, False, also))
        place = describe_point(system.variables, end)
        refusals.append(NoSide(f"no path was found that has the sheet of the propagators at {place}"))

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

    def _planned(self) -> State | None:
        """The boundary that was planned for a grid. It confirms any state of its own region."""
        return self.first_state() if planned_digits(self.system) else None

    def _carried(self, state: State, point: Point) -> State:
        return self.state_on(self.last_leg(state, None, point))

    def _leave_boundary(self, solver: ContourSolver) -> tuple[fmpq, State]:
        system, boundary, digits = self.system, self.system.boundary, self.precision.digits
        radicands = map(system.field.radicand, system.field.roots)
        if isinstance(boundary, Values) and all(value_at(radicand, boundary.point) for radicand in radicands):
            state = _given_state(self, boundary)
            if all(point.location for point in solver.obstacles):
                return fmpq(0), state
            if solver.stepper.admits_pole(-1) and not any(system.matrices.values()):
                # For a large canonical system one segment is far quicker than a generalised series.
                t, stepped = solver.step_off(state, fmpq(1, 2))
                if stepped.digits > min(state.digits, digits) - GUARD_DIGITS:
                    return t, stepped
        from gridder.solver.series.start import leave_boundary

        return leave_boundary(system, self.counts, solver.contour, digits)


@lru_cache(maxsize=8)
def stored_digits(system: SystemModel) -> int | None:
    """The digits of a boundary that takes minutes for any more, as they come from the propagators."""
    if isinstance(system, DirectSum):
        return min(filter(None, (stored_digits(part.system) for part in system.parts)), default=None)
    boundary = system.boundary
    return boundary_digits(boundary) if system.regenerates and isinstance(boundary, Values) else None


@lru_cache(maxsize=8)
def _given_state(paths: PathSolver, values: Values) -> State:
    with ctx.workprec(paths.precision.bits):
        orders = zip(values.masters, paths.counts, strict=True)
        balls = [[acb(c) for c in value.coefficients(count)] if count else [] for value, count in orders]
    return State.from_balls(values.point, balls, conventional_roots(paths.system, values.point))
