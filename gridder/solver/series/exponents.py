"""The regions x^(a + bε)·log(x)^n that combinations of the masters can have at a point.

Expanding in ε turns x^(bε) into logarithms. So the equations are solved once at a fixed ε, with arbitrary
constants, where each region has a power of its own.
"""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from flint import acb, ctx

from gridder.algebra.functions import Combination
from gridder.errors import InputError, PrecisionError
from gridder.solver.series.blocks import IrrationalExponents
from gridder.solver.series.chart import Chart, Imprecise
from gridder.solver.series.generalised import Power, Series, as_fraction
from gridder.solver.series.local import LocalEquations, form, with_constants
from gridder.solver.series.pullback import GENERIC_EPS, FixedPullback, at_generic_eps

Regions = dict[tuple[Fraction, Fraction], int]
"""The regions of a combination map each (a, b) to one more than the highest power n of the logarithm."""

_EPS = as_fraction(GENERIC_EPS)
_LARGEST_NUMERATOR, _LARGEST_DENOMINATOR = 200, 24
"""The bounds on the fraction b of an exponent a + bε."""
_BITS_PER_MASTER = 160
"""The bits that suffice to recognise the powers of ε's denominator in a characteristic polynomial."""


def regions_at(chart: Chart, combinations: Sequence[Combination], order: int) -> list[Regions]:
    """The regions of each combination that have a < ``order``."""
    pullback = FixedPullback(chart.system, chart.contour, {m for c in combinations for m in c})
    _refuse_moving_poles(chart, pullback, combinations)
    bits = _BITS_PER_MASTER * (2 + max(map(len, pullback.blocks)))
    for factor in (1, 2, 4):
        try:
            with ctx.workprec(factor * bits):
                return _regions(LocalEquations(pullback, chart.anew()), combinations, order)
        except Imprecise:
            continue
        except IrrationalExponents:
            raise _no_regions(chart) from None
    raise PrecisionError(f"the regions at {chart.describe()} could not be told apart")


def _regions(equations: LocalEquations, combinations: Sequence[Combination], order: int) -> list[Regions]:
    rows = [equations.row({(m, 0): at_generic_eps(c) for m, c in own.items()}) for own in combinations]
    constants = {m: Series.monomial(c) for m, c in enumerate(arbitrary_numbers(len(equations.counts)))}
    # With b > 0, a region of a power just below the order may lie beyond it.
    masters = equations.solve(equations.plan(1, rows, order + 2), with_constants(constants))
    found = []
    for row in rows:
        regions: Regions = {}
        for power, log, c in form(row, masters, 0, order + 2).terms():
            if not c.contains(0) and (exponent := _split(power, equations.chart))[0] < order:
                regions[exponent] = max(log + 1, regions.get(exponent, 0))
        found.append(regions)
    return found


def arbitrary_numbers(count: int) -> list[acb]:
    """Constants of integration that satisfy no relation. They are the same every time."""
    draw = Random(count).uniform
    return [acb(draw(1, 2), draw(1, 2)) for _ in range(count)]


def _split(power: Power, chart: Chart) -> tuple[Fraction, Fraction]:
    """Split an exponent a + bε into a and b. Only bε has the prime denominator of ε."""
    prime, scaled = _EPS.denominator, Fraction(power) / _EPS
    if scaled.denominator % prime:
        residue = scaled.numerator * pow(scaled.denominator, -1, prime)
        for denominator in range(1, _LARGEST_DENOMINATOR + 1):
            numerator = (residue * denominator + prime // 2) % prime - prime // 2
            slope = Fraction(numerator, denominator)
            if (
                abs(numerator) <= _LARGEST_NUMERATOR
                and (power - slope * _EPS).denominator <= _LARGEST_NUMERATOR
            ):
                return power - slope * _EPS, slope
    raise _no_regions(chart)


def _no_regions(chart: Chart) -> InputError:
    return InputError(
        f"the exponents of {chart.system.name} at {chart.describe()} are not all of the form a + b*eps with "
        "simple rational numbers, so its regions cannot be told apart"
    )


def _refuse_moving_poles(chart: Chart, pullback: FixedPullback, combinations: Sequence[Combination]) -> None:
    """Refuse a pole such as 1/(x + ε), which is at the point only after the expansion in ε."""
    system, field = chart.system, chart.system.field
    functions = [c for combination in combinations for c in combination.values()]
    for index in chart.contour.moving:
        matrix = system.matrices.get(system.variables[index], {})
        functions += [entry for (row, _), entry in matrix.items() if pullback.counts[row]]
    for factor in (field.factors[k] for k in {k for function in functions for k in function.denominator}):
        if (
            factor.degrees()[field.eps_index] > 0
            and not (limit := factor.subs({field.eps_index: 0})).is_constant()
        ):
            curves = [chart.contour.restrict(p) for p in (limit, factor.subs({field.eps_index: GENERIC_EPS}))]
            if not all(curves) or chart.rational(curves[0]).valuation != chart.rational(curves[1]).valuation:
                raise InputError(
                    f"the denominator {factor} of {system.name} vanishes at {chart.describe()} only for "
                    "eps = 0, so its regions there cannot be told apart; choose a basis without it"
                )
