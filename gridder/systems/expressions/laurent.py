"""Truncated Laurent series in ε with ball coefficients, at flint's working precision."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, acb_poly, acb_series, arb, ctx

from gridder.algebra.flint_state import analytic
from gridder.reading.syntax import ExpressionError


class TooFewTerms(Exception):
    """The signal that cancellation has used up the terms that were carried."""


@dataclass(frozen=True)
class Laurent:
    """A series Σ terms[k]·ε^(lowest + k) + O(ε^end). Its first term is not zero."""

    lowest: int
    terms: list[acb]

    @staticmethod
    def of(lowest: int, terms: list[acb]) -> Laurent:
        # What is left of an exact cancellation is a ball around zero of the size of the rounding.
        noise = arb(2) ** (-3 * ctx.prec // 4)
        zeros = next((k for k, c in enumerate(terms) if not (c.contains(0) and c.rad() < noise)), len(terms))
        return Laurent(lowest + zeros, terms[zeros:])

    @property
    def end(self) -> int:
        return self.lowest + len(self.terms)

    def between(self, first: int, end: int) -> list[acb]:
        return [self.terms[k - self.lowest] if k >= self.lowest else acb(0) for k in range(first, end)]

    def __add__(self, other: Laurent) -> Laurent:
        first, end = min(self.lowest, other.lowest), min(self.end, other.end)
        pairs = zip(self.between(first, end), other.between(first, end), strict=True)
        return Laurent.of(first, [a + b for a, b in pairs])

    def __mul__(self, other: Laurent) -> Laurent:
        count = min(len(self.terms), len(other.terms))
        product = acb_poly(self.terms[:count]) * acb_poly(other.terms[:count])
        return Laurent(self.lowest + other.lowest, _padded(product.coeffs(), count))

    def __pow__(self, exponent: int) -> Laurent:
        if not self.terms:
            if exponent <= 0:
                raise TooFewTerms
            return Laurent(self.lowest * exponent, [])
        base = Laurent(-self.lowest, _expand(self.terms, acb_series.inv)) if exponent < 0 else self
        result = Laurent(0, _padded([acb(1)], len(self.terms)))
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result

    def constant_term(self) -> acb:
        """The value at ε = 0 of a series that must be regular there."""
        if self.terms and self.lowest < 0:
            raise ExpressionError("a function's argument has a pole in eps, so there is no Laurent series")
        if self.end <= 0:
            raise TooFewTerms
        return self.between(0, 1)[0]

    def apply(self, function: Callable[[acb_series], acb_series]) -> Laurent:
        """A function that is analytic at the constant term."""
        self.constant_term()
        return Laurent.of(0, _expand(self.between(0, self.end), function))


def _expand(terms: list[acb], function: Callable[[acb_series], acb_series]) -> list[acb]:
    try:
        return _padded(analytic(function, terms, len(terms)).coeffs(), len(terms))
    except ValueError:
        raise ExpressionError("the expression has no Laurent series in eps") from None


def _padded(terms: list[acb], count: int) -> list[acb]:
    return terms[:count] + [acb(0)] * (count - len(terms))
