"""The way along one contour, around its singular points and on the right sheet (section 4.2).

In a derived system each stretch is proven to stay on the physical sheet, or confirmed by the propagators.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from flint import fmpq

from gridder.algebra.exact import Exact, Point
from gridder.errors import InputError
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import Position
from gridder.solver.contour.precision import TWO_LIMB_DIGITS, Precision
from gridder.solver.contour.singular import SingularPoint
from gridder.solver.contour.state import State
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.next_order import (
    check_next_order,
    counts_beyond,
    unchecked_detours,
)
from gridder.solver.transport.passing import Branching, NoSide, go_round
from gridder.solver.transport.readout import Readout
from gridder.solver.transport.reseeding import (
    check_has_value,
    is_physical,
    is_proven,
    wrong_master,
)
from gridder.systems.model import SystemModel


class Leg(NamedTuple):
    """A contour, and the state at its regular parameter ``t``."""

    solver: ContourSolver
    t: fmpq
    state: State
    may_bypass: bool = False
    """Whether a point that the contour can pass on neither side is passed on a bent path instead."""


@dataclass(frozen=True)
class LegSolver(ABC):
    """The way of the first ``counts`` orders of the masters along a leg. A subclass chooses the legs."""

    system: SystemModel
    counts: tuple[int, ...]
    precision: Precision
    looks_beyond: bool = True
    """Whether a point without an i0 must be free of a branch at the next order too."""

    def on(self, contour: Contour, points: Sequence[SingularPoint]) -> ContourSolver:
        """The solver for one contour with these singular points."""
        return ContourSolver(self.system, self.counts, contour, points, self.precision)

    @abstractmethod
    def state_at(self, point: Point, origin: State | None = None, bent: bool = False) -> State:
        """The state at a regular point, from ``origin`` or the boundary, on a straight or ``bent`` path."""

    @abstractmethod
    def _carried(self, state: State, point: Point) -> State:
        """The state at a regular point, on the straight line from another."""

    @abstractmethod
    def _planned(self) -> State | None:
        """The boundary that was planned for a grid, if there is one."""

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
            precision = Precision(min(self.precision.digits, TWO_LIMB_DIGITS))
            quick = partial(replace, self, precision=precision, looks_beyond=False)
            state = leg.state if position is None else solver.state(position, leg.t)
            deeper, is_known = counts_beyond(system, self.counts)
            if is_known:
                with suppress(InputError):
                    state = quick(counts=deeper).state_at(state.point)
            paths = quick(counts=state.counts)
            own = Leg(paths.on(solver.contour, solver.points), leg.t, state, leg.may_bypass)
            wider = quick(counts=deeper).on(solver.contour, solver.points)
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
