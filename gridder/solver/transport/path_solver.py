"""The solution at any point: along x(t) = a + t·(b - a) from a point a where it is known (section 4.1).

Where that line cannot be passed, the path is bent over a waypoint. In a derived system each stretch is proven
to stay on the physical sheet, or confirmed by the propagators, or else the path starts anew from them.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from flint import acb, ctx, fmpq

from gridder.algebra.exact import Exact, Point, describe_point, value_at
from gridder.errors import InputError
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import Position
from gridder.solver.contour.precision import GUARD_DIGITS, Precision
from gridder.solver.contour.routes import Route, bent_routes, line_with_points, route_around_pinches
from gridder.solver.contour.sheets import conventional_roots
from gridder.solver.contour.sides import meets_in_complex
from gridder.solver.contour.singular import SingularContour, SingularPoint, singular_points
from gridder.solver.contour.state import State
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.kept_states import kept_or_computed
from gridder.solver.transport.next_order import (
    MOST_DIGITS,
    check_next_order,
    counts_beyond,
    unchecked_detours,
)
from gridder.solver.transport.passing import Branching, NoSide, go_round
from gridder.solver.transport.readout import Readout
from gridder.solver.transport.reseeding import (
    check_has_value,
    fresh_state,
    is_physical,
    is_proven,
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


class Leg(NamedTuple):
    """A contour, and the state at its regular parameter ``t``."""

    solver: ContourSolver
    t: fmpq
    state: State
    may_bypass: bool = False
    """Whether a point that the contour can pass on neither side is passed on a bent path instead."""


@dataclass(frozen=True)
class PathSolver:
    """The way of the first ``counts`` orders of the masters from point to point, at one precision."""

    system: SystemModel
    counts: tuple[int, ...]
    precision: Precision
    looks_beyond: bool = True
    """Whether a point without an i0 must be free of a branch at the next order too."""

    def on(self, contour: Contour, points: Sequence[SingularPoint]) -> ContourSolver:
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
        """The state at a regular point, from ``origin`` or the boundary, on a straight or ``bent`` path."""
        refusals: list[InputError] = []
        for start, waypoint in self.routes(origin or self.first_state(), point, bent, refusals):
            try:
                return self.state_on(self.last_leg(start, waypoint, point))
            except IMPASSABLE as refusal:
                refusals.append(refusal)
        raise refusals[0]

    def state_on(self, leg: Leg, end: fmpq = fmpq(1)) -> State:  # noqa: B008 (it is immutable)
        """The state at another regular parameter of a leg."""
        return leg.solver.state(self.follow(leg, leg.state, [end]), end)

    def read(self, leg: Leg, stops: Sequence[fmpq]) -> Readout:
        """The solution at distinct, ascending stops on either side of a leg's state."""
        readout, position = leg.solver.readout(stops), leg.state
        readout.take_at(leg.t, position)
        for side in ([t for t in stops if t > leg.t], [t for t in reversed(stops) if t < leg.t]):
            if side:
                self.follow(leg, position, side, readout)
        return readout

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

    def follow(
        self, leg: Leg, position: Position, stops: Sequence[fmpq], readout: Readout | None = None
    ) -> Position:
        """The way from the position at a leg's t over stops on one side of it, in the order of travel."""
        self.look_beyond(leg, stops, position)
        while stops:
            if count := self._proven_stops(leg, stops):
                position = self._pass(leg, position, stops[:count], readout)
            else:
                count, position = 1, self._confirmed(leg, position, stops[0])
                position = leg.solver.advance(position, stops[0], stops[0], readout)
            leg, stops = leg._replace(t=stops[count - 1]), stops[count:]
        return position

    def look_beyond(self, leg: Leg, stops: Sequence[fmpq], position: Position | None = None) -> None:
        """Raise ``Branching`` if a point without an i0 on the way to the stops branches at the next order.

        Two sides that agree prove nothing: x^(a + bε) with a whole a is analytic at its first order in ε.
        """
        system, solver = self.system, leg.solver
        if system.judge or not self.looks_beyond:
            return
        for detours in unchecked_detours(solver, self.counts, leg.t, stops):
            precision = Precision(min(self.precision.digits, MOST_DIGITS))
            state = leg.state if position is None else solver.state(position, leg.t)
            deeper, is_known = counts_beyond(system, self.counts)
            if is_known:
                with suppress(InputError):
                    state = PathSolver(system, deeper, precision, False).state_at(state.point)
            paths = PathSolver(system, state.counts, precision, False)
            own = Leg(paths.on(solver.contour, solver.points), leg.t, state, leg.may_bypass)
            wider = PathSolver(system, deeper, precision).on(solver.contour, solver.points)
            for detour in detours:
                own = own._replace(t=detour.start, state=paths.state_on(own, detour.start))
                check_next_order(wider, self.counts, own.state, detour)

    def _proven_stops(self, leg: Leg, stops: Sequence[fmpq]) -> int:
        """How many of the stops lie before the first place at which the sheet is in doubt."""

        def is_in_doubt(stop: fmpq) -> bool:
            return not is_proven(self.system, leg.solver.contour, leg.solver.obstacles, leg.t, stop)

        return bisect_left(stops, True, key=is_in_doubt) if is_in_doubt(stops[-1]) else len(stops)

    def _confirmed(self, leg: Leg, position: Position, stop: fmpq) -> Position:
        """The position at a stop whose sheet is in doubt, as the propagators confirm it or else give it."""
        system, solver, point = self.system, leg.solver, leg.solver.contour.at(stop)
        if leg.may_bypass:
            check_has_value(system, point)
        position = self._pass(leg, position, [stop], None)
        if not (name := wrong_master(system, solver.state(position, stop), self._carried, self._planned())):
            return position
        ends = f"between {solver.place(Exact(leg.t))} and {solver.place(Exact(stop))}"
        if not leg.may_bypass:
            raise Branching(f"{name} leaves the sheet of the propagators {ends}")
        if not is_physical(system, solver.contour, leg.t, stop):
            raise InputError(
                f"the contour crosses a branch cut of {name} {ends}; keep to one side of it, and check the "
                "sign of each width"
            )
        return self.state_at(point)

    def _planned(self) -> State | None:
        """The boundary that was planned for a grid. It confirms any state of its own region."""
        return self.first_state() if planned_digits(self.system) else None

    def _carried(self, state: State, point: Point) -> State:
        return self.state_on(self.last_leg(state, None, point))

    def _pass(self, leg: Leg, position: Position, stops: Sequence[fmpq], readout: Readout | None) -> Position:
        """The analytic continuation over the stops, with a detour around each singular point."""
        solver, t = leg.solver, leg.t
        for until, detour in solver.itinerary(t, stops):
            position, t = solver.advance(position, t, until, readout), until
            if detour is None:
                continue
            try:
                position = go_round(solver, position, detour)
            except NoSide as refusal:
                is_open = isinstance(refusal, Branching)
                if not leg.may_bypass or (is_open and self.system.judge is None):
                    raise
                position = self.state_at(
                    solver.contour.at(detour.end), solver.state(position, t), bent=not is_open
                )
            position, t = solver.advance(position, detour.end, detour.end, readout), detour.end
        return position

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
