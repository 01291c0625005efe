"""The outputs at the end of a contour, where the equations or the outputs may be singular.

The limit of Σ c·x^w·log(x)^n (section 3) is its constant term, unless a term has w < 0, or w = 0 and n > 0.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from flint import acb, fmpq, fmpq_mpoly

from gridder.algebra.exact import Exact
from gridder.solver.contour.singular import SingularPoint, singular_points
from gridder.solver.contour.state import State
from gridder.solver.series.chart import Centre, Chart, LazySeries, distance
from gridder.solver.series.effort import FARTHEST, radius_around, with_enough_terms
from gridder.solver.series.generalised import Power, Series, ball_around_zero, is_divergent, monomial_at
from gridder.solver.series.local import LocalEquations, form
from gridder.solver.series.matching import match_state, probed
from gridder.solver.series.pullback import Pullback
from gridder.solver.series.regularised import Regularised, hard_parts
from gridder.solver.series.term_text import term_text
from gridder.solver.series.terms import NearPoint, series_of
from gridder.systems.selection import FormedSelection, Selection
from gridder.systems.terms.selected import formed
from gridder.systems.terms.values import Undecided

Limits = tuple[list[list[acb] | None], dict[str, str]]

MATCHING_SHARE = fmpq(1, 32)
"""A limit is matched at this share of the radius of convergence, as segments are cheaper than more terms."""

_Probed = list[tuple[Series, list[Series]]]
"""Each order of an output, with its probes."""
_LENGTHS = (2, 4, 8, 16)
"""The powers of x with which the limit of a term is tried."""

_BEHAVIOUR_DIGITS = 10
"""The coefficient of a divergence is shown with so many digits."""


def limit_at(
    pullback: Pullback,
    selection: Selection,
    location: Exact,
    t_near: Exact,
    state: State,
    digits: int,
    diverges: Callable[[Power, int], bool] = is_divergent,
) -> Limits:
    """Each output's orders as t tends to ``location``, from the state at ``t_near``.

    An output that diverges at one of its orders has None, and its leading behaviour under its name.
    """
    system, contour = pullback.system, pullback.contour
    points = singular_points(system, contour, selection.denominators)
    centre: Centre = next((point for point in points if point.location == location), location)
    reach = distance(location, t_near)
    radius = radius_around(location, points, reach * FARTHEST)
    if not 0 < 2 * reach <= radius:
        raise ValueError(f"t = {t_near} is not within half the radius of convergence around t = {location}")

    def attempt(terms: int) -> tuple[Limits, float]:
        chart = Chart(system, contour, centre, t_near, state.roots)
        scale = acb(min(radius, reach / MATCHING_SHARE))
        read = _near_terms if isinstance(selection, FormedSelection) else _near
        outputs, lacking = read(pullback, chart, selection, state, (digits, terms))
        limits: list[list[acb] | None] = []
        divergent = {}
        for name, output in zip(selection.names, outputs, strict=True):
            if isinstance(output, Exception):
                divergent[name] = f"no limit was found, as {output}"
                limits.append(None)
                continue
            orders = [probed(series, probes, scale) for series, probes in output]
            if behaviour := leading_behaviour(chart, selection.orders, [own for own, _ in orders], diverges):
                divergent[name] = behaviour
                limits.append(None)
            else:
                limits.append([series.coefficient(0) + ball_around_zero(bound) for series, bound in orders])
        return (limits, divergent), lacking

    return with_enough_terms(attempt, digits, reach, radius)


def _near(
    pullback: Pullback,
    chart: Chart,
    selection: Selection,
    state: State,
    effort: tuple[int, int],
    order: int = 1,
) -> tuple[list[_Probed], float]:
    """The outputs up to O(x^order), and the bits that they lack. ``effort`` is the digits and the terms."""
    if isinstance(selection, Regularised) and isinstance(chart.centre, SingularPoint):
        equations, start, rows, readings = hard_parts(chart, selection, state)
    else:
        equations, start = LocalEquations(pullback, chart), state
        rows = [equations.row(expansion) for expansion in selection.expansions]
        readings = [partial(form, row) for row in rows]
    matched = match_state(equations, start, *effort, rows, order=order)
    known = matched.probe_order
    return [
        [
            (read(matched.masters, k, known), [read(p, k, known) for p in matched.probes])
            for k in selection.orders
        ]
        for read in readings
    ], matched.lacking


def _near_terms(
    pullback: Pullback, chart: Chart, selection: Any, state: State, effort: tuple[int, int]
) -> tuple[list[Any], float]:
    """Do what ``_near`` does for terms, with as many powers of x as their poles and divisors use up."""
    digits, terms = effort
    for length in _LENGTHS:
        longer = digits, max(terms, length * (digits + 4) // 3)
        linear, lacking = _near(pullback, chart, selection.linear, state, longer, length)
        place = NearPoint(pullback, chart, length)
        outputs = formed(selection, [[place.germ(*order) for order in own] for own in linear], place)
        outputs = [
            own if isinstance(own, Exception) else [(series_of(c), []) for c in own] for own in outputs
        ]
        short = [
            type(own) is Undecided or (type(own) is list and any(s.order < 1 for s, _ in own))
            for own in outputs
        ]
        if not any(short):
            break
    failure = Undecided("its divisor vanishes there")
    return [failure if is_short else own for own, is_short in zip(outputs, short, strict=True)], lacking


def is_logarithm(power: Power, log: int) -> bool:
    """Whether x^power·log(x)^log is a bare logarithm."""
    return power == 0 and log > 0


def leading_behaviour(
    chart: Chart,
    orders: Sequence[int],
    outputs: Sequence[Series],
    diverges: Callable[[Power, int], bool] = is_divergent,
) -> str:
    """The strongest term of each order that diverges, in the system's variables. Empty if none does."""
    leading = {}
    for k, series in zip(orders, outputs, strict=True):
        if terms := [term for term in series.terms() if diverges(*term[:2])]:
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


def _measure(chart: Chart) -> tuple[str, LazySeries]:
    """The name and series of a measure of the distance to the centre: an infinite variable, or a curve."""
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
