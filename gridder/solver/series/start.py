"""The first step away from a boundary that lies on a singular point (section 4.1).

The boundary fixes the constants c of the local solution f = particular + Y·c, which is then summed at t > 0.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from flint import acb, fmpq, fmpq_poly

from gridder.algebra.exact import Exact, Point
from gridder.errors import InputError
from gridder.solver.contour.curve import Contour, Curve
from gridder.solver.contour.sheets import conventional_roots, flipped_roots
from gridder.solver.contour.singular import singular_points
from gridder.solver.contour.state import State
from gridder.solver.series.asymptotes import AsymptoteCondition
from gridder.solver.series.blocks import DiagonalBlock
from gridder.solver.series.chart import Chart
from gridder.solver.series.conditions import (
    Condition,
    TooShallow,
    check_conditions,
    contradiction,
    plan_for,
    solve_conditions,
)
from gridder.solver.series.effort import binary_logarithm, lacking_bits, radius_around, with_enough_terms
from gridder.solver.series.eps_equations import contradicts
from gridder.solver.series.generalised import Series, ball_around_zero, is_divergent
from gridder.solver.series.local import LocalEquations, Masters, with_constants
from gridder.solver.series.pullback import pull_back
from gridder.systems.model import Asymptote, Behaviour, Conditions, SystemModel, Values

_OCTAVES = 6
_DEEPENING = ((1, 1), (2, 3), (3, 6), (5, 12))
"""The further orders in ε and powers of t on which conditions are imposed, until they fix the solution."""


@dataclass(frozen=True)
class _Computed:
    """A master of a state, as the value of a boundary."""

    balls: Sequence[acb]

    @property
    def known_orders(self) -> int:
        return len(self.balls)

    def coefficients(self, count: int) -> list[acb]:
        return list(self.balls[:count])


def line_from(boundary: Values | Conditions, end: Point) -> Contour:
    """The straight line from the boundary at t = 0 to a point at t = 1. From infinity it is end/t."""
    curves = list(Contour.line(boundary.point, end).curves)
    for k in boundary.infinite if isinstance(boundary, Conditions) else ():
        curves[k] = Curve(fmpq_poly([end[k].re]), fmpq_poly([end[k].im]), fmpq_poly([0, 1]))
    return Contour(curves)


def leave_boundary(
    system: SystemModel,
    counts: Sequence[int],
    contour: Contour,
    digits: int,
    state: State | None = None,
) -> tuple[fmpq, State]:
    """A small t > 0 and the state there, on a contour that starts at the boundary's point.

    t is about 1/64 of the radius of convergence, as segments are cheaper than more terms. A ``state`` takes
    the boundary's place: the line of some conditions lies inside a singular curve of another variable.
    """
    boundary, origin = system.boundary, Exact.of(0)
    if state is not None:
        boundary = Values(state.point, tuple(map(_Computed, state.balls())))
    if not _sets_out_from(contour, boundary):
        raise ValueError("the contour must start at the boundary, and conditions hold on their own line only")
    radius = radius_around(origin, singular_points(system, contour), fmpq(2))
    t = fmpq(2) ** (math.floor(binary_logarithm(radius)) - _OCTAVES)
    point = contour.at(t)
    roots = _sheets(system, point, state.roots if state else conventional_roots(system, boundary.point))

    def attempt(terms: int) -> tuple[State, float]:
        chart = Chart(system, contour, origin, Exact(t), roots)
        equations, masters = _solve(chart, boundary, tuple(counts), terms)
        samples = equations.sample(masters)
        balls = [
            [value + ball_around_zero(tail) for value, tail in zip(values[:count], tails, strict=False)]
            for values, tails, count in zip(samples.values, samples.tails, counts, strict=True)
        ]
        lacking = lacking_bits(balls, [[ball.rad() for ball in master] for master in balls], digits)
        return State.from_balls(point, balls, roots), lacking

    return t, with_enough_terms(attempt, digits, t, radius)


def _solve(
    chart: Chart, boundary: Values | Conditions, counts: tuple[int, ...], terms: int
) -> tuple[LocalEquations, Masters]:
    system = chart.system
    if isinstance(boundary, Conditions):
        return _from_behaviours(chart, boundary.behaviours, counts, terms)
    equations = LocalEquations(pull_back(system, chart.contour, counts), chart)
    if all(block.is_plain for block in equations.blocks):
        return equations, _from_limits(equations, boundary, terms)
    one = system.field.constant(1)
    behaviours = [
        Behaviour({m: one}, coefficient=c, analytic=False, name=f"the limit of {system.masters[m]}")
        for m, c in enumerate(boundary.masters)
    ]
    return _from_behaviours(chart, behaviours, counts, terms)


def _from_limits(equations: LocalEquations, boundary: Values, terms: int) -> Masters:
    """The solution from the masters' limits. With no pole on the diagonal at ε⁰, these are its constants."""
    limits = [
        value.coefficients(count) for value, count in zip(boundary.masters, equations.counts, strict=True)
    ]

    def rule(block: DiagonalBlock, k: int, particular: list[Series], order: int) -> list[Series]:
        finite = []
        for member, series in zip(block.members, particular, strict=True):
            if divergent := [term for term in series.truncated(1).terms() if is_divergent(*term[:2])]:
                if contradicts(Series.of(divergent)):
                    name = equations.chart.system.masters[member]
                    raise contradiction(equations, f"a finite limit of {name}")
                series = Series.of(
                    (term for term in series.terms() if not is_divergent(*term[:2])), series.order
                )
            finite.append(series)
        constants = [limits[m][k] - own.coefficient(0) for m, own in zip(block.members, finite, strict=True)]
        return block.general(finite, constants, order)

    return equations.solve(equations.plan(terms), rule)


def _from_behaviours(
    chart: Chart, behaviours: Sequence[Behaviour | Asymptote], counts: tuple[int, ...], terms: int
) -> tuple[LocalEquations, Masters]:
    system, count = chart.system, max(counts)
    has_spare = any(term.is_spare for b in behaviours if isinstance(b, Asymptote) for term in b.terms)
    for with_spare, (orders, powers) in product(sorted({False, has_spare}), _DEEPENING):
        equations = LocalEquations(pull_back(system, chart.contour, (count + orders,) * len(counts)), chart)
        conditions = [
            AsymptoteCondition(b, equations, with_spare)
            if isinstance(b, Asymptote)
            else Condition(b, equations)
            for b in behaviours
        ]
        try:
            constants = solve_conditions(equations, conditions, count, powers)
            break
        except TooShallow as shallow:
            free = ", ".join(system.masters[master] for master in shallow.free)
    else:
        raise InputError(
            f"the boundary of {system.name} under-determines the solution: at {chart.describe()} it leaves "
            f"free the constants of {free}; prescribe more of its behaviour, or values at a regular point"
        )
    for master, constant in constants.items():
        if constant.order < counts[master]:
            raise InputError(
                f"the orders asked for need {counts[master] - constant.order} more order(s) in eps than the "
                f"boundary of {system.name} gives, to fix {system.masters[master]}; ask for lower orders"
            )
    # Conditions on all the masters can be checked only if all are solved to the same order.
    complete = all(constant.order >= count for constant in constants.values())
    checked = min(terms, 4 * powers + 8)
    plan = plan_for(equations, conditions, terms, checked)
    masters = equations.solve(plan, with_constants(constants), (count,) * len(counts) if complete else counts)
    if complete:
        check_conditions(equations, conditions, masters, checked)
    return equations, masters


def _sheets(system: SystemModel, point: Point, at_boundary: tuple[complex, ...]) -> tuple[complex, ...]:
    """The roots on their sheets of the boundary. One that vanishes there takes its conventional sheet."""
    roots = conventional_roots(system, point)
    flipped = flipped_roots(roots, at_boundary)
    return tuple(-root if index in flipped else root for index, root in enumerate(roots))


def _sets_out_from(contour: Contour, boundary: Values | Conditions) -> bool:
    if isinstance(boundary, Values):
        return contour.at(0) == boundary.point
    pairs = zip(contour.curves, line_from(boundary, boundary.toward).curves, strict=True)
    return all((a.re, a.im, a.denominator) == (b.re, b.im, b.denominator) for a, b in pairs)
