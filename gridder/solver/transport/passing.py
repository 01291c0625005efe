"""A real singular point is passed in a triangle, on the side of its i0 (section 4.2)."""

from dataclasses import replace

import numpy as np
from flint import arb, ctx

from gridder.algebra.exact import Exact
from gridder.errors import InputError
from gridder.solver.contour.detours import Detour
from gridder.solver.contour.mirror import has_real_equations, is_real, mirrored, real_part
from gridder.solver.contour.sheets import flipped_roots
from gridder.solver.contour.sides import Side
from gridder.solver.contour.state import State, log10_of_largest
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.stepper import Position
from gridder.systems.model import Values

_MARGIN = 10
"""Over the errors, before two sides count as different."""
_LEAST_TRUE_DIGITS = 6
"""Numeric boundaries often have fewer digits than they state, which makes a spurious point branch weakly."""


class NoSide(InputError):
    """The contour meets a singular point that it can pass on neither side. Another path may."""


def go_round(solver: ContourSolver[Position], position: Position, detour: Detour) -> Position:
    """From the start of a detour to its end. Raises NoSide if no side is right."""
    if detour.side is Side.NEITHER:
        raise NoSide(
            f"the path cannot pass {_curves(solver, detour)} on either side: the prescriptions "
            "contradict each other there, or the path only touches the curve"
        )
    if detour.side is not Side.UNKNOWN:
        return _triangle(solver, position, detour, detour.side)
    may_mirror = solver.contour.is_real and has_real_equations(solver.system)
    may_mirror = may_mirror and is_real(solver.state(position, detour.start))
    above = solver.state(_triangle(solver, position, detour, Side.ABOVE), detour.end)
    if may_mirror:
        return solver.stepper.enter(real_part(_agreed(solver, above, mirrored(above), detour)))
    below = solver.state(_triangle(solver, position, detour, Side.BELOW), detour.end)
    return solver.stepper.enter(_agreed(solver, above, below, detour))


def _triangle(solver: ContourSolver[Position], position: Position, detour: Detour, side: Side) -> Position:
    position = solver.straight(position, Exact(detour.start), detour.apex(side))
    return solver.on_sheets(solver.straight(position, detour.apex(side), Exact(detour.end)), detour.end)


def _agreed(solver: ContourSolver[Position], above: State, below: State, detour: Detour) -> State:
    """One of two states that agree. Their difference joins the error, which thus covers either side."""
    advice = "give it as a threshold with its i0"
    if flipped_roots(above.roots, below.roots):
        raise NoSide(f"the path meets the branch point of a square root, {_curves(solver, detour)}; {advice}")
    boundary = solver.system.boundary
    is_numeric = isinstance(boundary, Values) and any(v.known_orders is not None for v in boundary.masters)
    if is_numeric:
        advice += ", or check the boundary's values"
    gaps = []
    with ctx.workprec(solver.precision.bits):
        for name, ups, downs in zip(solver.system.masters, above.balls(), below.balls(), strict=True):
            differences = [up - down for up, down in zip(ups, downs, strict=True)]
            mismatch = log10_of_largest(d for d in differences if abs(d.mid()) > _MARGIN * d.rad())
            if mismatch > (log10_of_largest(ups) - _LEAST_TRUE_DIGITS if is_numeric else -np.inf):
                size = (arb(10) ** mismatch).str(2, radius=False)
                raise NoSide(
                    f"the path meets a branch point that has no prescription, {_curves(solver, detour)}: "
                    f"{name} differs by {size} between its sides; {advice}"
                )
            gaps += [d.mid() for d in differences]
    return replace(above, probes=above.probes.covering(gaps))


def _curves(solver: ContourSolver[Position], detour: Detour) -> str:
    curves = " and ".join(f"{curve} = 0" for curve, _ in detour.first.curves)
    return f"{curves} at {solver.place(detour.first.location)}"
