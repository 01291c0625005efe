"""Terms near a point of a contour: their orders in ε as series Σ c·x^w·log(x)^n, where each c is a ball."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx, fmpq

from gridder.algebra.functions import Algebraic
from gridder.solver.contour.probes import stated_error_of_balls
from gridder.solver.series.chart import Chart
from gridder.solver.series.generalised import (
    EXACT,
    ZERO,
    Power,
    Series,
    as_fraction,
    ball_around_zero,
    combine,
    dot,
)
from gridder.solver.series.matching import DOUBT
from gridder.solver.series.pullback import Pullback
from gridder.systems.terms.values import Undecided


class NoSeries(Undecided):
    """A function of a series is none itself, as 1/log(x) and exp(1/x) are not."""


class Germ:
    """A series in x > 0 with the operations of a ball. A function of it has ``length`` powers at most."""

    def __init__(self, series: Series, length: int) -> None:
        self.series, self.length = series, length

    def _new(self, series: Series) -> Germ:
        return Germ(series, self.length)

    def __add__(self, other: Any) -> Germ:
        return self._new(combine([(1, self.series), (1, series_of(other))]))

    __radd__ = __add__

    def __mul__(self, other: Any) -> Germ:
        return self._new(dot([(self.series, series_of(other))]))

    __rmul__ = __mul__

    def __neg__(self) -> Germ:
        return self * -1

    def __rsub__(self, other: Any) -> Germ:
        return -self + other

    def __rtruediv__(self, other: Any) -> Germ:
        return self ** fmpq(-1) * other

    def conjugate(self) -> Germ:
        return self._new(
            Series.of(((p, n, c.conjugate()) for p, n, c in self.series.terms()), self.series.order)
        )

    def __pow__(self, exponent: fmpq) -> Germ:
        power, leading, rest = self._split()
        binomials = self._composed(rest, lambda k: math.prod((exponent - j) / (j + 1) for j in range(k)))
        return binomials * Series.monomial(leading**exponent, power * as_fraction(exponent))

    def log(self) -> Germ:
        power, leading, rest = self._split()
        own = Series.of([(0, 0, leading.log()), (0, 1, acb(fmpq(power.numerator, power.denominator)))])
        return self._composed(rest, lambda k: k and fmpq((-1) ** (k + 1), k)) + own

    def exp(self) -> Germ:
        terms = [*self._present()]
        if self.series.order < 1 or any(p < 0 or (not p and n) for p, n, _ in terms):
            raise NoSeries("an exponent diverges") if terms else Undecided("an exponent is not known")
        rest = Series.of((term for term in self.series.terms() if term[0] > 0), self.series.order)
        return self._composed(rest, lambda k: fmpq(1, math.factorial(k))) * self.series.coefficient(0).exp()

    def polylog(self, index: int) -> Germ:
        """The polylogarithm, by d Li_n(f) = Li_(n-1)(f) dlog f."""
        if index == 1:
            return -(1 - self).log()
        power, leading, _ = self._split()
        if power < 0:
            raise NoSeries("the argument of a polylogarithm is infinite")
        slope = self.polylog(index - 1) * self.log().series.derivative()
        is_one = not power and leading.contains(1)
        first = 0 if power else acb(index).zeta() if is_one else leading.polylog(index)
        return self._new(slope.series.integral()) + first

    def phase(self) -> acb:
        """The leading coefficient. If it is real, it leans to the side of the first one that is not."""
        terms = self._present()
        if not terms:
            return acb(arb(0, 1))
        leading = terms[0][2]
        if not leading.imag.contains(0):
            return leading
        lean = next((1 if c.imag > 0 else -1 for _, _, c in terms if abs(c.imag.mid()) > DOUBT * c.rad()), 0)
        return acb(leading.real, lean * abs(leading.real).mid() * arb((1, -2 * ctx.prec)))

    def _present(self) -> list[tuple[Power, int, acb]]:
        """The terms that are not zero within their errors, from the strongest on."""
        terms = (term for term in self.series.terms() if abs(term[2].mid()) > DOUBT * term[2].rad())
        return sorted(terms, key=lambda term: (term[0], -term[1]))

    def _split(self) -> tuple[Power, acb, Series]:
        """The w, c and u of c·x^w·(1 + u), where u vanishes with x."""
        if not (terms := self._present()):
            raise Undecided("a divisor, or an argument, is zero")
        (power, log, _), leading = terms[0], self.phase()
        if log:
            raise NoSeries("a divisor, or an argument, starts with a logarithm")
        later = ((p - power, n, c / leading) for p, n, c in self.series.terms() if p > power)
        return power, leading, Series.of(later, min(math.floor(self.series.order - power), EXACT))

    def _composed(self, small: Series, coefficient: Callable[[int], Any]) -> Germ:
        """The sum Σ_k coefficient(k)·small^k."""
        order = min(small.order, self.length)
        step = min((p for p, _, _ in small.terms()), default=Fraction(max(order, 1)))
        total = ZERO
        for k in range(math.ceil(order / step), -1, -1):
            total = combine([(1, dot([(total, small)], order)), (coefficient(k), Series.monomial(1))], order)
        return self._new(total)


def series_of(number: Any) -> Series:
    if isinstance(number, Germ):
        return number.series
    return number if isinstance(number, Series) else Series.monomial(number)


class NearPoint:
    """The way to the centre of a chart, as a ``Place`` whose functions have ``length`` powers of x."""

    is_regularised = False

    def __init__(self, pullback: Pullback, chart: Chart, length: int) -> None:
        self._pullback, self._chart, self._length, self.name = pullback, chart, length, chart.describe()

    def value(self, function: Algebraic) -> Germ:
        lazy = self._chart.expand(self._pullback.restrict(function))
        if lazy is None:
            return Germ(ZERO, self._length)
        order = lazy.valuation + self._length
        return Germ(lazy.up_to(order).truncated(order), self._length)

    def germ(self, series: Series, probes: Sequence[Series]) -> Germ:
        """A series with the errors that its probes show as its radii."""
        powers = {(power, log) for probe in probes for power, log, _ in probe.terms() if power < series.order}
        errors = (
            (*key, stated_error_of_balls(probe.coefficient(*key) for probe in probes)) for key in powers
        )
        balls = Series.of((power, log, ball_around_zero(error.upper())) for power, log, error in errors)
        return Germ(series, self._length) + balls

    def ball(self, number: Any) -> acb:
        return number.phase() if isinstance(number, Germ) else number
