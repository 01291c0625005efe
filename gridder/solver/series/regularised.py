"""The limit at a singular point in dimensional regularisation, where x^(a + bε) is zero unless b = 0.

After the expansion in ε, a region shows as exp(bε·L) in L = log x. So the one with b = 0 is q(∂_L/ε) of the
sum, for a polynomial q that is 1 at b = 0 and 0 at the others. Its order ε^k may need higher ones of the sum.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import perm

from flint import fmpq, fmpq_poly

from gridder.algebra.exact import rational
from gridder.solver.contour.state import State
from gridder.solver.series.chart import Chart
from gridder.solver.series.exponents import Regions, arbitrary_numbers, regions_at
from gridder.solver.series.generalised import Series, combine
from gridder.solver.series.local import LocalEquations, Masters, Row, form, with_constants
from gridder.solver.series.pullback import pull_back
from gridder.systems.selection import Selection, needed_counts

Reading = Callable[[Masters, int, int], Series]
"""A reading gives an output from a solution, an order in ε and an order in x."""


class MoreOrders(Exception):
    """The masters are needed ``extra`` orders further than the plain outputs need them."""

    def __init__(self, extra: int, poles: int) -> None:
        self.extra = extra
        self.poles = poles
        """The number of orders by which the limit may start below the outputs."""


@dataclass(frozen=True, eq=False)
class Regularised(Selection):
    """Outputs whose limits are regularised."""

    extra: int | None = None
    """The orders that ``counts`` has beyond the usual ones, once it is known how many are needed."""
    found: dict[str, tuple[list[fmpq_poly], int]] = field(default_factory=dict)
    """The polynomial q of each output and the extra orders that they need, keyed by contour."""


def hard_parts(
    chart: Chart, selection: Regularised, state: State
) -> tuple[LocalEquations, State, list[Row], list[Reading]]:
    """Local equations with enough orders, a state for them, and each output's row and hard region."""
    key = str([(curve.re, curve.im, curve.denominator) for curve in chart.contour.curves])
    if key in selection.found:
        projectors, extra = selection.found[key]
    else:
        projectors, extra = [_projector(own) for own in regions_at(chart, selection.combinations, 1)], None
    depth = max(0, *(q.degree() for q in projectors))
    highest = max(selection.orders) + depth
    counts = needed_counts(chart.system, selection.combinations, highest)
    equations = LocalEquations(pull_back(chart.system, chart.contour, counts), chart)
    rows = [equations.row(terms) for terms in replace(selection, orders=(highest,)).expansions]
    readings: list[Reading] = [partial(_hard_part, row, q) for row, q in zip(rows, projectors, strict=True)]
    if extra is None:
        enough = (e for e in range(depth) if _are_determined(equations, selection, rows, readings, e))
        extra = next(enough, depth)
        selection.found[key] = projectors, extra
    if depth and (selection.extra is None or selection.extra < extra):
        raise MoreOrders(extra, depth)
    return equations, state.padded(counts), rows, readings


def _projector(regions: Regions) -> fmpq_poly:
    repeats: dict[Fraction, int] = {}
    for (power, slope), count in regions.items():
        if power <= 0:
            repeats[slope] = max(count, repeats.get(slope, 0))
    own, others = fmpq_poly([0, 1]) ** repeats.pop(Fraction(0), 0), fmpq_poly([1])
    for slope, count in repeats.items():
        others *= fmpq_poly([-rational(slope), 1]) ** count
    return (others.xgcd(own)[1] * others) % (own * others)


def _hard_part(row: Row, projector: fmpq_poly, masters: Masters, k: int, order: int) -> Series:
    parts: list[tuple[fmpq, Series]] = []
    for j, weight in enumerate(projector.coeffs()):
        series = form(row, masters, k + j, order)
        terms = ((p, log - j, c * perm(log, j)) for p, log, c in series.terms() if log >= j and p <= 0)
        parts.append((weight, Series.of(terms, series.order)))
    return combine(parts, order)


def _are_determined(
    equations: LocalEquations,
    selection: Selection,
    rows: Sequence[Row],
    readings: Sequence[Reading],
    extra: int,
) -> bool:
    """Whether the limits stay the same when the masters change beyond so many extra orders."""
    highest = max(selection.orders)
    known = needed_counts(equations.chart.system, selection.combinations, highest + extra)
    numbers = arbitrary_numbers(len(known))
    constants = {m: Series.monomial(numbers[m], count) for m, count in enumerate(known)}
    change = equations.solve(equations.plan(1, rows, 1), with_constants(constants))
    lowest = min((power for row in rows for _, power, _ in row), default=0) - max(equations.counts)
    changes = (reading(change, k, 1) for reading in readings for k in range(lowest, highest + 1))
    return all(c.contains(0) for series in changes for _, _, c in series.terms())
