"""The condition that a combination of masters is a sum of regions Σ c(ε)·x^(a + bε)·log(x)^n.

It holds power by power in x, through the highest one that is given. A region is free beyond its own last
term. There both sides are multiplied by (∂/∂log x - bε) as often as it takes to remove that region.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import acb

from gridder.algebra.exact import rational
from gridder.solver.series.conditions import Condition, Key, stronger_pole
from gridder.solver.series.eps_equations import contradicts
from gridder.solver.series.exponents import Regions, regions_at
from gridder.solver.series.generalised import Power, Series, as_fraction
from gridder.solver.series.local import LocalEquations, Masters, form
from gridder.systems.model import Asymptote, Behaviour, RegionTerm

Polynomial = dict[tuple[int, int], acb]
"""The coefficients at one power of x, by the powers of ε and of log x."""


class AsymptoteCondition(Condition):
    """The condition that an ``Asymptote`` sets. Its spare terms are imposed only if ``with_spare``."""

    def __init__(self, asymptote: Asymptote, equations: LocalEquations, with_spare: bool) -> None:
        terms = [term for term in asymptote.terms if with_spare or not term.is_spare]
        self._given = [term for term in terms if term.coefficient is not None]
        self._poles, self._chart = asymptote.poles, equations.chart
        highest = max(term.power for term in self._given)
        super().__init__(Behaviour(asymptote.combination, highest, name=asymptote.name), equations)
        self._last: dict[Fraction, tuple[Fraction, bool]] = {}
        for term in sorted(terms, key=lambda term: term.power):
            self._last[as_fraction(term.eps_power)] = as_fraction(term.power), term.coefficient is None
        self._regions: Regions = {}
        if any(self._is_free(self.power, slope) for slope in self._last):
            (self._regions,) = regions_at(self._chart, [asymptote.combination], math.floor(self.power) + 1)

    def values(self) -> dict[Key, Series]:
        polynomials: dict[Power, Polynomial] = {}
        for term in self._given:
            polynomial = polynomials.setdefault(as_fraction(term.power), {})
            for key, c in self._expanded(term):
                polynomial[key] = polynomial.get(key, 0) + c
        values = dict(self._by_logarithm(polynomials))
        if any(contradicts(series.truncated(0)) for series in values.values()):
            raise stronger_pole(self._chart.system, self.name)
        return {key: series.starting_at(0).truncated(self._known(key[0])) for key, series in values.items()}

    def absent(self, key: Key) -> Series:
        return Series.of((), self._known(key[0]))

    def constrained(self, masters: Masters, order: int) -> dict[Key, Series]:
        polynomials: dict[Power, Polynomial] = {}
        count = len(masters[0])
        for k in range(count):
            for power, log, c in form(self.row, masters, k, math.floor(self.power) + 1).terms():
                if power <= self.power:
                    polynomials.setdefault(power, {})[k, log] = c
        return {key: series.truncated(count) for key, series in self._by_logarithm(polynomials)}

    def _known(self, power: Power) -> int:
        """The orders in ε that are prescribed at a power: as many as the next given term has."""
        following = min(term.power for term in self._given if as_fraction(term.power) >= power)
        return min(self._orders(term) for term in self._given if term.power == following)

    def _orders(self, term: RegionTerm) -> int:
        known = term.coefficient.known_orders if term.coefficient else None
        return self.count if known is None else max(min(self.count, known - self._poles), 0)

    def _expanded(self, term: RegionTerm) -> Iterator[tuple[tuple[int, int], acb]]:
        """The coefficients of one term by the powers of ε and log x, from x^(bε) = Σ (bε·log x)^j/j!."""
        assert term.coefficient is not None
        end = self._orders(term)
        for k, c in enumerate(term.coefficient.coefficients(end + self._poles) if end else (), -self._poles):
            for j in range(end - k if term.eps_power else 1):
                yield (k + j, term.log + j), c * (term.eps_power**j / math.factorial(j))

    def _is_free(self, power: Power, slope: Fraction) -> bool:
        last, is_open = self._last.get(slope, (self.power, False))
        return power > last or (is_open and power == last)

    def _by_logarithm(self, polynomials: dict[Power, Polynomial]) -> Iterator[tuple[Key, Series]]:
        """Remove the free regions, and yield a series in ε for each power of x and of log x."""
        for power, polynomial in polynomials.items():
            for (a, slope), repeats in self._regions.items():
                for _ in range(repeats if a == power and self._is_free(power, slope) else 0):
                    polynomial = _without(polynomial, slope)
            for log in {log for _, log in polynomial}:
                terms = ((k, 0, c) for (k, n), c in polynomial.items() if n == log)
                yield (power, log), Series.of(terms, self.count)


def _without(polynomial: Polynomial, slope: Fraction) -> Polynomial:
    """Apply ∂/∂log x - slope·ε to a polynomial, which removes the region x^(slope·ε)."""
    result = {(k, log - 1): c * log for (k, log), c in polynomial.items() if log}
    for (k, log), c in polynomial.items() if slope else ():
        result[k + 1, log] = result.get((k + 1, log), 0) - c * rational(slope)
    return result
