"""What an engine must do to carry the solution of f' = A(t) f over one segment, and the choice of engine."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

import numpy as np
from flint import fmpq

from gridder.algebra.exact import Exact, Point
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import OnSkew, Precision
from gridder.solver.contour.state import State
from gridder.systems.model import SystemModel
from gridder.systems.selection import Selection


class HasRoots(Protocol):
    @property
    def roots(self) -> tuple[complex, ...]:
        """Rough values of the square roots, which fix their sheets."""


Position = TypeVar("Position", bound=HasRoots)
"""A state in an engine's own form."""


class Readout(Protocol[Position]):
    """Collects the solution at real stops, from the segments that pass them."""

    def has_between(self, start: fmpq, end: fmpq) -> bool:
        """Whether a stop lies strictly between two parameters."""

    def take_at(self, t: fmpq, position: Position, is_extreme: bool = False) -> None:
        """Keep a position, if t is a stop. One that ``is_extreme`` was reached through a funnel."""

    def take_between(self, start: fmpq, end: fmpq) -> None:
        """Read the stops of the segment that the stepper has just solved."""

    def position(self, index: int) -> Position:
        """The solution at a stop."""

    def outputs(self, selection: Selection) -> tuple[np.ndarray, np.ndarray]:
        """Limbs [stop, integral, order, re or im, limb] and errors [stop, integral]."""


class Stepper(Protocol[Position]):
    """An engine on one contour, at one precision."""

    is_nodal: bool
    """Whether it needs the equations only at nodes inside a segment. Its segments are then much cheaper than
    terms of a generalised series, may start on a pole, and can be read at any stop."""

    def enter(self, state: State) -> Position:
        """The state in the engine's form."""

    def leave(self, position: Position, point: Point) -> State:
        """The inverse of ``enter``, for a position at ``point``."""

    def reach(self, offsets: np.ndarray) -> float:
        """The longest step along the real axis from 0, with singular points at these complex offsets."""

    def step(self, position: Position, start: Exact, end: Exact) -> Position:
        """From t = ``start`` straight to ``end``, within the reach. The new error joins the probes."""

    def was_too_long(self, before: Position, after: Position) -> bool:
        """Whether the step between these positions should be taken again in halves."""

    def flip(self, position: Position, signs: Sequence[int], roots: tuple[complex, ...]) -> Position:
        """Multiply each master by its sign, as the new sheets of the ``roots`` ask."""

    def readout(self, stops: Sequence[fmpq]) -> Readout[Position]:
        """For distinct, ascending stops. Only a nodal engine has one."""


def choose_stepper(
    system: SystemModel, counts: tuple[int, ...], contour: Contour, precision: Precision
) -> Stepper[Any]:
    """Chebyshev series as far as their limbs reach, and Taylor series by recurrence beyond."""
    # Imported late, so that a process that only plans does not wait for Numba.
    if precision.limbs is None or precision.on_skew is OnSkew.BY_RECURRENCE:
        from gridder.solver.transport.recurrence_stepper import RecurrenceStepper

        return RecurrenceStepper(system, counts, contour, precision.digits + precision.cancelled)
    from gridder.solver.transport.chebyshev_stepper import ChebyshevStepper

    stepper = ChebyshevStepper(system, counts, contour, precision.digits, precision.limbs, precision.nodes)
    stepper.may_give_up = precision.on_skew is OnSkew.GIVE_UP
    return stepper


def funnel_stepper(stepper: Stepper[Any], tip: Exact) -> Any:
    """The ``FunnelStepper`` of a nodal engine."""
    from gridder.solver.transport.chebyshev_stepper import ChebyshevStepper
    from gridder.solver.transport.funnel_stepper import FunnelStepper

    assert isinstance(stepper, ChebyshevStepper)
    return FunnelStepper(stepper, tip)
