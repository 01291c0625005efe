"""A dataset against its family evaluated directly, which takes neither the system's boundary nor an i0."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from flint import acb, fmpq

from gridder.algebra.exact import Exact, Point, rational, value_at
from gridder.grids.plan.curves import GridCurve, is_regular
from gridder.grids.plan.gridmap import Place
from gridder.grids.plan.node_values import Values
from gridder.grids.plan.place_values import values_at
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.problem import Problem
from gridder.grids.store.axes import Axis
from gridder.solver.contour.routes import line_with_points
from gridder.solver.transport.reseeding import is_physical
from gridder.systems.curves import singular_curves
from gridder.systems.direct_sum import DirectSum, parts_of
from gridder.systems.model import BoundarySource, SystemModel
from gridder.systems.model import Values as Boundary

KIND = "from the propagators"

_LEAST_PLACES, _MOST_PLACES = 2, 8
_FEWEST_DIGITS, _MOST_DIGITS = (1, 2), 17
"""The fewer digits a coordinate has, the smaller is the reduction; but round numbers are often special."""

Site = TypeVar("Site")


def has_family(problem: Problem) -> bool:
    return bool(_families(problem))


def telling_places(plan: GridPlan, problem: Problem, places: Sequence[Place]) -> list[Place]:
    """A few short places near these: on each stretch between gaps, and on both sides of each curve."""
    short = dict.fromkeys(
        tuple(_shortened(axis, x, fewest) for axis, x in zip(plan.chart.outline, place, strict=True))
        for fewest in _FEWEST_DIGITS
        for place in places
    )
    usable = (place for place in short if plan.chart.covers(place) and _can_start_at(problem, place))
    sides = {place: _sides(plan, problem.curves, place) for place in usable}
    return _covering(sides, lambda place: sum(x.denominator for x in place))


def telling_points(problem: Problem, points: Mapping[int, Point]) -> list[int]:
    """A few of these points: a real and a complex one, and one on either side of each curve."""
    curves = [problem.system.field.factors[index] for index in sorted(singular_curves(problem.system))]
    sides: dict[int, set[object]] = {
        index: {any(x.im for x in point), *enumerate(value_at(curve, point).re > 0 for curve in curves)}
        for index, point in points.items()
        if _are_regular(problem, point)
    }
    return _covering(sides, lambda index: index)


def direct_values(problem: Problem, place: Place) -> Values:
    """The outputs, with the boundary of each family computed at the place itself.

    A formula's point has too many digits for a reduction, so its boundary lies at a short point beside it.
    """
    point = problem.map.point(place)
    if not problem.map.is_rational:
        return values_at(started_beside(problem, point), place)
    return values_at(_with_boundaries(problem, point, lambda _, own: own), place)


def started_beside(problem: Problem, point: Point) -> Problem:
    """The problem with the boundary of each family at a short point, with nothing singular on the way."""
    return _with_boundaries(problem, point, _short_neighbour)


def _covering(sides: dict[Site, set[object]], cost: Callable[[Site], int]) -> list[Site]:
    """A few sites that have as many of the different sides as they can."""
    chosen: list[Site] = []
    seen: set[object] = set()
    while sides and len(chosen) < _MOST_PLACES:
        best = max(sides, key=lambda site: (len(sides[site] - seen), -cost(site)))
        if sides[best] <= seen and len(chosen) >= _LEAST_PLACES:
            break
        chosen.append(best)
        seen |= sides.pop(best)
    return chosen


def _with_boundaries(
    problem: Problem, point: Point, choose: Callable[[SystemModel, Point], Point]
) -> Problem:
    def moved(system: SystemModel, own: Point) -> SystemModel:
        if system.judge is None or system.family is None:
            return system
        boundary = Boundary(choose(system, own), (_NotStored(),) * len(system.masters))
        family = replace(system.family, gives_boundary=True)
        return replace(system, source="", boundary=boundary, start=None, family=family)

    system = problem.system
    if not isinstance(system, DirectSum):
        return replace(problem, system=moved(system, point))
    parts = tuple(replace(part, system=moved(part.system, point[part.variables])) for part in system.parts)
    return replace(problem, system=replace(system, parts=parts))


def _short_neighbour(system: SystemModel, point: Point) -> Point:
    assert system.judge is not None
    for digits in range(max(_FEWEST_DIGITS), _MOST_DIGITS):
        near = tuple(Exact(*(rational(_rounded(part, digits)) for part in (x.re, x.im))) for x in point)
        if near != point and system.judge.has_masters_at(near):
            line, singular = line_with_points(system, near, point, frozenset())
            is_clear = not any(each.is_real and 0 < each.location.re < 1 for each in singular)
            if is_clear and is_physical(system, line, fmpq(0), fmpq(1)):
                return near
    return point


def _families(problem: Problem) -> list[tuple[BoundarySource, slice]]:
    """The family of each system that has one, with its variables among those of a point."""
    parts = parts_of(problem.system).values()
    return [(part.system.judge, part.variables) for part in parts if part.system.judge]


def _can_start_at(problem: Problem, place: Place) -> bool:
    return is_regular(problem.curves, place) and _are_regular(problem, problem.map.point(place))


def _are_regular(problem: Problem, point: Point) -> bool:
    return all(family.has_masters_at(point[variables]) for family, variables in _families(problem))


class _NotStored:
    known_orders = 0

    def coefficients(self, count: int) -> list[acb]:
        return []


def _sides(plan: GridPlan, curves: Sequence[GridCurve], place: Place) -> set[object]:
    on_axes = zip(plan.axes, plan.chart.on_panels(place), strict=True)
    stretch = tuple(sum(u > end for _, end in axis.gaps) for axis, u in on_axes)
    return {stretch, *((curve, bool(curve.locus.at(place) > 0)) for curve in curves)}


def _shortened(axis: Axis, x: Fraction, fewest: int) -> Fraction:
    """A coordinate rounded, but still in a panel. Plain values stay as they are."""
    rounded = (_rounded(x, digits) for digits in range(fewest, _MOST_DIGITS + 1))
    return next((near for near in rounded if any(p.low < near < p.high for p in axis.panels)), x)


def _rounded(x: Fraction | fmpq, digits: int) -> Fraction:
    return Fraction(f"{float(x):.{digits - 1}e}")
