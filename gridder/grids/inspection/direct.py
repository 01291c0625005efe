"""A grid against its family evaluated directly, which takes neither the equations nor an i0."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import acb

import gridder.hooks
from gridder.algebra.exact import Point, rational
from gridder.grids.plan.compute import Values, values_at
from gridder.grids.plan.curves import GridCurve, is_regular
from gridder.grids.plan.gridmap import Place
from gridder.grids.plan.plan import Plan
from gridder.grids.plan.problem import Problem
from gridder.grids.store.axes import Axis
from gridder.systems.direct_sum import DirectSum
from gridder.systems.model import SystemModel
from gridder.systems.model import Values as Boundary

KIND = "from the propagators"

_LEAST_PLACES, _MOST_PLACES = 2, 8
_FEWEST_DIGITS, _MOST_DIGITS = (1, 2), 17
"""Of a coordinate. The fewer it has, the smaller is the reduction; but round numbers are often special."""


def has_family(problem: Problem) -> bool:
    return bool(_families(problem))


def telling_places(plan: Plan, problem: Problem, places: Sequence[Place]) -> list[Place]:
    """A few short places near these: on each stretch between gaps, and on both sides of each curve."""
    short = dict.fromkeys(
        tuple(_shortened(axis, x, fewest) for axis, x in zip(plan.axes, place, strict=True))
        for fewest in _FEWEST_DIGITS
        for place in places
    )
    sides = {place: _sides(plan, problem.curves, place) for place in short if _can_start_at(problem, place)}
    chosen: list[Place] = []
    seen: set[object] = set()
    while sides and len(chosen) < _MOST_PLACES:
        best = max(sides, key=lambda p: (len(sides[p] - seen), -sum(x.denominator for x in p)))
        if sides[best] <= seen and len(chosen) >= _LEAST_PLACES:
            break
        chosen.append(best)
        seen |= sides.pop(best)
    return chosen


def direct_values(problem: Problem, place: Place) -> Values:
    """The outputs, with the boundary of each family computed at the place itself."""
    system, point = problem.system, problem.map.point(place)
    if not isinstance(system, DirectSum):
        return values_at(replace(problem, system=_with_boundary_at(system, point)), place)
    parts = tuple(replace(p, system=_with_boundary_at(p.system, point[p.variables])) for p in system.parts)
    return values_at(replace(problem, system=replace(system, parts=parts)), place)


def _families(problem: Problem) -> list[tuple[SystemModel, slice]]:
    """Each system that has one, with its variables among those of a point."""
    if not isinstance(problem.system, DirectSum):
        return [(problem.system, slice(None))] if problem.system.family else []
    return [(part.system, part.variables) for part in problem.system.parts if part.system.family]


def _can_start_at(problem: Problem, place: Place) -> bool:
    return is_regular(problem.curves, place) and all(
        gridder.hooks.has_fresh_masters(system, problem.map.point(place)[variables])
        for system, variables in _families(problem)
    )


class _NotStored:
    known_orders = 0

    def coefficients(self, count: int) -> list[acb]:
        return []


def _with_boundary_at(system: SystemModel, point: Point) -> SystemModel:
    if system.family is None:
        return system
    boundary = Boundary(point, (_NotStored(),) * len(system.masters))
    return replace(
        system, source="", boundary=boundary, start=None, family=replace(system.family, gives_boundary=True)
    )


def _sides(plan: Plan, curves: Sequence[GridCurve], place: Place) -> set[object]:
    stretch = tuple(sum(x > end for _, end in axis.gaps) for axis, x in zip(plan.axes, place, strict=True))
    arguments = [rational(x) for x in (*place, 0, 0)]  # The ring has eps and I too.
    return {stretch, *((curve, curve.polynomial(*arguments) > 0) for curve in curves)}


def _shortened(axis: Axis, x: Fraction, fewest: int) -> Fraction:
    """Rounded, but still in a panel. Plain values stay as they are."""
    rounded = (Fraction(f"{float(x):.{digits - 1}e}") for digits in range(fewest, _MOST_DIGITS + 1))
    return next((near for near in rounded if any(p.low < near < p.high for p in axis.panels)), x)
