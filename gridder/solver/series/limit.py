"""The outputs at the end of a contour, where the equations or the outputs may be singular.

The limit of Σ c·x^w·log(x)^n (section 3) is its constant term, unless a term has w < 0, or w = 0 and n > 0.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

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
from gridder.systems.selection import Selection

Limits = tuple[list[list[acb] | None], dict[str, str]]

MATCHING_SHARE = fmpq(1, 32)
"""A limit is matched at this share of the radius of convergence, as segments are cheaper than more terms."""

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
        if isinstance(selection, Regularised) and isinstance(centre, SingularPoint):
            equations, start, rows, readings = hard_parts(chart, selection, state)
        else:
            equations, start = LocalEquations(pullback, chart), state
            rows = [equations.row(expansion) for expansion in selection.expansions]
            readings = [partial(form, row) for row in rows]
        matched = match_state(equations, start, digits, terms, rows, order=1)
        scale = acb(min(radius, reach / MATCHING_SHARE))
        limits: list[list[acb] | None] = []
        divergent = {}
        for name, read in zip(selection.names, readings, strict=True):
            outputs = []
            for k in selection.orders:
                probes = [read(probe, k, matched.probe_order) for probe in matched.probes]
                outputs.append(probed(read(matched.masters, k, 1), probes, scale))
            if behaviour := leading_behaviour(chart, selection.orders, [own for own, _ in outputs], diverges):
                divergent[name] = behaviour
                limits.append(None)
            else:
                limits.append([series.coefficient(0) + ball_around_zero(bound) for series, bound in outputs])
        return (limits, divergent), matched.lacking

    return with_enough_terms(attempt, digits, reach, radius)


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
