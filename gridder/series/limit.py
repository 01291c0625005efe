"""The outputs at the end of a contour, where the equations or the outputs may be singular."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import acb, fmpq_mpoly

from gridder.series.chart import Centre, Chart, Expansion, distance
from gridder.series.effort import radius_around, with_enough_terms
from gridder.series.generalised import Series, ball_around_zero, is_divergent, monomial_at
from gridder.series.local import LocalEquations, form
from gridder.series.matching import match_state, with_error_bars
from gridder.series.pullback import pull_back
from gridder.series.text import term_text
from gridder.systems.exact import Exact
from gridder.systems.model import System
from gridder.systems.selection import Selection
from gridder.transport.contour import Contour
from gridder.transport.singular import SingularPoint, singular_points
from gridder.transport.state import State

Limits = tuple[list[list[acb] | None], dict[str, str]]

_BEHAVIOUR_DIGITS = 10


def limit_at(
    system: System,
    selection: Selection,
    contour: Contour,
    t_end: Any,
    t_near: Any,
    state: State,
    digits: int,
) -> Limits:
    """Each output's orders as t tends to ``t_end``, from the state at ``t_near``.

    An output that diverges at one of its orders has None, and its leading behaviour under its name.
    """
    location = t_end.location if isinstance(t_end, SingularPoint) else Exact.of(t_end)
    points = singular_points(system, contour, selection.denominators)
    centre: Centre = next((point for point in points if point.location == location), location)
    t_near = Exact.of(t_near)
    reach = distance(location, t_near)
    radius = radius_around(location, points, reach * 2**20)
    if not 0 < 2 * reach <= radius:
        raise ValueError(f"t = {t_near} is not within half the radius of convergence around t = {location}")
    pullback = pull_back(system, contour, selection.counts)

    def attempt(terms: int) -> tuple[Limits, float]:
        chart = Chart(system, contour, centre, t_near, state.roots)
        equations = LocalEquations(pullback, chart)
        rows = [equations.row(expansion) for expansion in selection.expansions]
        matched = match_state(equations, state, digits, terms, rows, order=1)
        scale = acb(min(radius, 32 * reach))
        limits: list[list[acb] | None] = []
        divergent = {}
        for name, row in zip(selection.names, rows, strict=True):
            outputs = [
                with_error_bars(form(row, matched.masters, k, 1), matched, row, k, scale)
                for k in selection.orders
            ]
            if behaviour := leading_behaviour(chart, selection.orders, [series for series, _ in outputs]):
                divergent[name] = behaviour
                limits.append(None)
            else:
                limits.append([series.coefficient(0) + ball_around_zero(bound) for series, bound in outputs])
        return (limits, divergent), matched.lacking

    return with_enough_terms(attempt, digits, reach, radius)


def leading_behaviour(chart: Chart, orders: Sequence[int], outputs: Sequence[Series]) -> str:
    """The strongest term of each order that diverges, in the system's variables. Empty if none does."""
    leading = {}
    for k, series in zip(orders, outputs, strict=True):
        if terms := [term for term in series.terms() if is_divergent(*term[:2])]:
            leading[k] = min(terms, key=lambda term: (term[0], -term[1]))
    if not leading:
        return ""
    name, expansion = _measure(chart)
    degree = expansion.valuation
    factor = acb(abs(expansion.up_to(degree + 1).coefficient(degree)))
    texts = []
    for k, (power, log, coefficient) in leading.items():
        exponent = Fraction(power) / degree
        coefficient *= monomial_at(factor, -exponent) / acb(degree) ** log
        texts.append(f"eps^{k}: {term_text((exponent, log, coefficient), name, _BEHAVIOUR_DIGITS)}")
    return "; ".join(texts)


def _measure(chart: Chart) -> tuple[str, Expansion]:
    """What tells how near the centre is: a variable that is infinite there, or a curve through it."""
    system, contour, centre = chart.system, chart.contour, chart.centre
    assert isinstance(centre, SingularPoint)
    if centre.at_infinity:
        variables = zip(system.variables, contour.curves, strict=True)
        expansions = [(f"abs({name})", chart.rational(curve)) for name, curve in variables if curve]
        return max((pair for pair in expansions if pair[1].valuation < 0), key=lambda pair: pair[1].valuation)

    def rank(curve: fmpq_mpoly) -> tuple[bool, int, str]:
        is_threshold = any(threshold.includes(curve) for threshold in system.thresholds)
        return not is_threshold, len(curve), str(curve)

    curve = min((curve for curve, _ in centre.curves), key=rank)
    return f"abs({curve})", chart.rational(contour.restrict(curve))
