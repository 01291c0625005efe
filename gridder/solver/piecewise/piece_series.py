"""The outputs on one piece of a contour, as Σ c·x^w·log(x)^n with x = ±(t - τ) (section 3)."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Exact, midpoint, rational
from gridder.algebra.flint_pickle import allow_pickling
from gridder.errors import InputError, suggestion
from gridder.solver.contour.singular import SingularPoint
from gridder.solver.contour.state import State
from gridder.solver.piecewise.pieces import Piece
from gridder.solver.series.chart import Chart, Imprecise
from gridder.solver.series.effort import binary_logarithm, lacking_bits, with_enough_terms
from gridder.solver.series.generalised import (
    EXACT,
    Power,
    Series,
    Term,
    as_fraction,
    ball_around_zero,
    combine,
)
from gridder.solver.series.limit import leading_behaviour
from gridder.solver.series.local import LocalEquations, form, form_value
from gridder.solver.series.matching import LateTerms, match_state, probed, with_error_bars
from gridder.solver.series.pullback import Pullback
from gridder.solver.series.term_text import number_text
from gridder.solver.series.terms import NearPoint, series_of
from gridder.solver.transport.end_values import Outputs
from gridder.solver.transport.formed import OnSheet, formed_balls
from gridder.systems.selection import FormedSelection, Selection
from gridder.systems.terms.selected import formed

allow_pickling()


def labels_of(selection: Selection) -> Selection:
    """A selection with its names and orders alone: all that a finished series needs, and all that pickles."""
    return Selection(selection.names, selection.orders, (), selection.counts)


class Coefficient(ABC):
    """One order in ε of one output."""

    order: int
    """The power of x in the remainder of the series."""
    bound: arb
    """A bound, anywhere on the piece, on the errors that the radii of the terms do not hold."""

    @abstractmethod
    def lowest(self) -> Series:
        """The terms that do not vanish at x = 0."""

    def diverging(self) -> Series:
        """The terms that diverge at x = 0, and perhaps others."""
        return self.lowest()

    @abstractmethod
    def _sum(self, x: acb) -> acb: ...

    @abstractmethod
    def _first_terms(self, powers: float) -> Iterable[Term]:
        """The terms of at least the first ``powers`` powers, with their errors as radii."""

    def at(self, x: acb) -> acb:
        return (self.lowest().coefficient(0) if x.is_zero() else self._sum(x)) + ball_around_zero(self.bound)

    def terms(self, powers: float = math.inf) -> list[Term]:
        """The terms by rising power and falling power of the logarithm, except those that may be zero."""
        terms = (term for term in self._first_terms(powers) if not term[2].contains(0))
        return sorted(terms, key=lambda term: (term[0], -term[1]))

    def leading_terms(self, powers: int) -> tuple[list[Term], Power | None]:
        """The terms with the lowest powers of x, and the power of the remainder if there is one."""
        terms = self.terms(powers + 2)  # The constant term may be zero.
        present = sorted({term[0] for term in terms})
        if len(present) > powers:
            return [term for term in terms if term[0] < present[powers]], present[powers]
        return terms, None if self.order >= EXACT else self.order


class BallCoefficient(Coefficient):
    def __init__(self, first: Series, late: LateTerms, bound: arb) -> None:
        self._first, self._late, self.bound, self.order = first, late, bound + late.bound, late.series.order

    def lowest(self) -> Series:
        return self._first.truncated(1)

    def as_series(self) -> Series:
        """All terms, with the bound as an error of the constant one."""
        known = Series.of(self._first_terms(math.inf), self.order)
        return combine([(1, known), (ball_around_zero(self.bound), Series.monomial(1))])

    def _sum(self, x: acb) -> acb:
        return self._first(x) + self._late.series(x)

    def _first_terms(self, powers: float) -> Iterable[Term]:
        return (*self._first.terms(), *self._late.terms())


class PieceSeries:
    """Series in x = direction·(t - centre - i·height), for t from ``low`` to ``high``.

    If ``is_singular``, the centre is at or very near one of the ends, and x ≥ 0 if it is real. An irrational
    centre is given as a fraction that is much closer to it than the digits asked for.
    """

    def __init__(
        self, piece: Piece, chart: Chart, selection: Selection, rows: list[list[Coefficient]], digits: int
    ) -> None:
        self._selection, self._digits = labels_of(selection), digits
        self._bits = ctx.prec + (math.ceil(-binary_logarithm(piece.gap)) if piece.gap else 0)
        self._rows = dict(zip(selection.names, rows, strict=True))
        self.is_singular = isinstance(piece.centre, SingularPoint)
        self.direction = chart.direction
        self._is_rational = not isinstance(piece.centre, SingularPoint) or piece.centre.is_rational
        is_exact = self._is_rational and not chart.location.im
        with ctx.workprec(self._bits):
            ball = piece.centre.ball()
        self._centre = chart.location.re if is_exact else ball
        rounded = chart.location if self._is_rational else Exact(midpoint(ball.real), midpoint(ball.imag))
        self.centre, self.height = as_fraction(rounded.re), as_fraction(rounded.im)
        self.low, self.high = (
            self.centre if end == chart.location.re else as_fraction(end) for end in (piece.low, piece.high)
        )
        behaviours = {
            name: leading_behaviour(chart, selection.orders, [c.diverging() for c in row])
            for name, row in self._rows.items()
            if not piece.gap
        }
        self._divergent = {name: behaviour for name, behaviour in behaviours.items() if behaviour}

    def __str__(self) -> str:
        low, centre, high = (self._text(t) for t in (self.low, self.centre, self.high))
        x = f"{centre} - t" if self.direction < 0 else f"t - {centre}" if self.centre else "t"
        if self.height:
            with ctx.workprec(self._bits):
                size = number_text(acb(rational(abs(self.height))), self._digits)
            x += f" {'-' if self.height * self.direction > 0 else '+'} {size}*I"
        x = x.replace("- -", "+ ")
        return f"{low} <= t <= {high}, x = {x}" + (" (singular at x = 0)" if self.is_singular else "")

    def _text(self, t: Fraction) -> str:
        if self._is_rational or t != self.centre:
            return str(t)
        with ctx.workprec(self._bits):
            return number_text(acb(rational(self.centre)), self._digits)

    def coefficient(self, integral: str, order: int) -> Coefficient:
        if integral not in self._rows:
            raise InputError(
                f"the series has no integral '{integral}'{suggestion(str(integral), self._rows)}"
            )
        if order not in self._selection.orders:
            raise InputError(f"the series has no order {order!r}, only {list(self._selection.orders)}")
        return self._rows[integral][self._selection.orders.index(order)]

    def _x(self, t: fmpq) -> acb:
        if not self._is_rational and not self.height and as_fraction(t) == self.centre:
            return acb(0)
        return acb(t - self._centre) * self.direction

    def value(self, integral: str, order: int, t: fmpq) -> complex:
        """The value of one coefficient at t, or NaN at a centre where the integral diverges."""
        with ctx.workprec(self._bits):
            x = self._x(t)
            coefficient = self.coefficient(integral, order)
            return (
                complex("nan+nanj")
                if x.is_zero() and integral in self._divergent
                else complex(coefficient.at(x))
            )

    def outputs(self, t: fmpq) -> Outputs:
        with ctx.workprec(self._bits):
            x = self._x(t)
            divergent = self._divergent if x.is_zero() else {}
            balls = [[] if name in divergent else [c.at(x) for c in row] for name, row in self._rows.items()]
            errors = [max((ball.rad() for ball in row), default=arb(0)) for row in balls]
            return Outputs([[ball.mid() for ball in row] or None for row in balls], errors, dict(divergent))


def expand_piece(
    pullback: Pullback, selection: Selection, piece: Piece, state: State, digits: int
) -> PieceSeries:
    """Expand the outputs on a piece, from the state at its far end."""

    def attempt(terms: int) -> tuple[PieceSeries, float]:
        chart = Chart(pullback.system, pullback.contour, piece.centre, Exact(piece.far_end), state.roots)
        equations, x = LocalEquations(pullback, chart), chart.reach
        rows = [equations.row(expansion) for expansion in selection.linear.expansions]
        matched = match_state(equations, state, digits, terms, rows, order=terms)
        coefficients: list[list[Any]] = [[] for _ in rows]
        values: list[list[acb]] = [[] for _ in rows]
        tails: list[list[arb]] = [[] for _ in rows]
        for index, row in enumerate(rows):
            for k in selection.linear.orders:
                series, value = (
                    form(row, matched.masters, k, terms),
                    form_value(row, matched.samples.improved, k),
                )
                tail = (2 * abs(series(x) - value) + 4 * series.last_terms(x)).upper()
                first, left_out, late = with_error_bars(
                    series, matched, row, k, x, keeps_divergent=piece.gap > 0
                )
                coefficients[index].append(BallCoefficient(first, late, tail + left_out))
                values[index].append(value)
                tails[index].append(tail)
        lacking = max(matched.lacking, lacking_bits(values, tails, digits))
        if isinstance(selection, FormedSelection):
            end = OnSheet(pullback.system, state.point, state.roots)
            values = formed_balls(selection, values, end)
            coefficients, tails = _of_terms(
                selection, coefficients, values, NearPoint(pullback, chart, terms), piece, x
            )
            lacking = max(lacking, lacking_bits(values, tails, digits))
        return PieceSeries(piece, chart, selection, coefficients, digits), lacking

    return with_enough_terms(attempt, digits, piece.reach, piece.radius)


def _of_terms(
    selection: FormedSelection,
    linear: list[list[BallCoefficient]],
    values: list[list[acb]],
    place: NearPoint,
    piece: Piece,
    x: acb,
) -> tuple[list[list[BallCoefficient]], list[list[arb]]]:
    """The series of outputs with terms, and their tails, which show against their ``values`` at x."""
    outputs = formed(selection, [[place.germ(c.as_series(), []) for c in own] for own in linear], place)
    if any(isinstance(output, Exception) for output in outputs):
        raise Imprecise
    coefficients: list[list[BallCoefficient]] = [[] for _ in outputs]
    tails: list[list[arb]] = [[] for _ in outputs]
    for index, output in enumerate(outputs):
        for series, value in zip(map(series_of, output), values[index], strict=True):
            tail = (2 * abs((series(x) - value).mid()) + 4 * series.last_terms(x)).upper()
            kept, left_out = probed(series, [], x, keeps_divergent=piece.gap > 0)
            none = LateTerms(Series({}, series.order, series.order), arb(0), x, ctx.prec)
            coefficients[index].append(BallCoefficient(kept, none, tail + left_out))
            tails[index].append(tail)
    return coefficients, tails
