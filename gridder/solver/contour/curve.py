"""Contours γ: t ↦ x(t) (section 3), with each variable as an exact rational function of t."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from gridder.algebra.exact import Exact, Point

_T = fmpq_mpoly_ctx.get(("i", "t"), "lex")
_I_SQUARED = _T.gen(0) ** 2 + 1


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve is (re + i·im)/denominator, with real polynomials in t."""

    re: fmpq_poly
    im: fmpq_poly = field(default_factory=fmpq_poly)
    denominator: fmpq_poly = field(default_factory=lambda: fmpq_poly([1]))

    def at(self, t: Any) -> Exact:
        """The value at an exact parameter. Raises ZeroDivisionError on a pole."""
        if type(t) is fmpq:
            below = self.denominator(t)
            return Exact(self.re(t) / below, self.im(t) / below)
        t = Exact.of(t)
        return (_value(self.re, t) + _value(self.im, t) * 1j) / _value(self.denominator, t)

    def cancelled(self) -> Curve:
        if self.denominator.is_one():
            return self
        if self.denominator.degree() == 0:
            return Curve(self.re / self.denominator[0], self.im / self.denominator[0])
        common = self.re.gcd(self.im).gcd(self.denominator)
        return Curve(self.re // common, self.im // common, self.denominator // common)

    def __bool__(self) -> bool:
        return not (self.re.is_zero() and self.im.is_zero())

    def is_constant(self) -> bool:
        return max(self.re.degree(), self.im.degree(), self.denominator.degree()) <= 0

    def __add__(self, other: Curve) -> Curve:
        common = self.denominator.gcd(other.denominator)
        mine, theirs = other.denominator // common, self.denominator // common
        return Curve(
            self.re * mine + other.re * theirs, self.im * mine + other.im * theirs, self.denominator * mine
        )

    def __mul__(self, other: Curve) -> Curve:
        re, im = self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re
        return Curve(re, im, self.denominator * other.denominator)

    def conjugate(self) -> Curve:
        """The complex conjugate, for real t."""
        return Curve(self.re, -self.im, self.denominator)

    def divided(self, factor: Curve) -> Curve | None:
        """The quotient by a complex polynomial, or None if that does not divide the numerator."""
        product, norm = self * factor.conjugate(), factor.re**2 + factor.im**2
        (re, re_rest), (im, im_rest) = divmod(product.re, norm), divmod(product.im, norm)
        return Curve(re, im, self.denominator) if re_rest.is_zero() and im_rest.is_zero() else None

    def derivative(self) -> Curve:
        if self.denominator.is_one():
            return Curve(self.re.derivative(), self.im.derivative())
        below, slope = self.denominator, self.denominator.derivative()
        re, im = (part.derivative() * below - part * slope for part in (self.re, self.im))
        return Curve(re, im, below * below).cancelled()


class Contour:
    """A contour has one curve for each variable of a system, in their order."""

    def __init__(self, curves: Sequence[Curve]) -> None:
        self.curves = tuple(curve.cancelled() for curve in curves)
        self._restricted: dict[int, tuple[fmpq_mpoly, Curve]] = {}

    @staticmethod
    def line(start: Point, end: Point) -> Contour:
        """The straight line with ``start`` at t = 0 and ``end`` at t = 1."""
        return Contour(
            [
                Curve(fmpq_poly([a.re, b.re - a.re]), fmpq_poly([a.im, b.im - a.im]))
                for a, b in zip(start, end, strict=True)
            ]
        )

    def at(self, t: Any) -> Point:
        return tuple(curve.at(t) for curve in self.curves)

    @cached_property
    def moving(self) -> tuple[int, ...]:
        """The indices of the variables that change."""
        return tuple(index for index, curve in enumerate(self.curves) if not curve.is_constant())

    @cached_property
    def slopes(self) -> tuple[Curve, ...]:
        return tuple(curve.derivative() for curve in self.curves)

    @cached_property
    def is_real(self) -> bool:
        return all(curve.im.is_zero() for curve in self.curves)

    @cached_property
    def _polynomials(self) -> list[fmpq_mpoly] | None:
        """The curves in t and i, if they have no poles."""
        if any(curve.denominator.degree() for curve in self.curves):
            return None
        return [
            _T.from_dict({(i, k): c for i, p in enumerate((c.re, c.im)) for k, c in enumerate(p.coeffs())})
            for c in self.curves
        ]

    def restrict(self, polynomial: fmpq_mpoly) -> Curve:
        """A polynomial in the variables alone, on this contour."""
        # Polynomials do not hash. Keeping one alive keeps its id unique.
        if id(polynomial) not in self._restricted:
            self._restricted[id(polynomial)] = polynomial, self._restrict(polynomial)
        return self._restricted[id(polynomial)][1]

    def _restrict(self, polynomial: fmpq_mpoly) -> Curve:
        if polynomial.is_constant():
            return Curve(fmpq_poly(polynomial.coeffs()))
        if self._polynomials is not None:
            others = [_T.constant(0)] * (polynomial.context().nvars() - len(self.curves))
            composed = polynomial.compose(*self._polynomials, *others, ctx=_T)
            parts = fmpq_poly(), fmpq_poly()
            reduced = composed if self.is_real else composed % _I_SQUARED
            for (i, power), coefficient in zip(reduced.monoms(), reduced.coeffs(), strict=True):
                parts[i][int(power)] = coefficient
            return Curve(*parts)
        # Over one denominator D, the terms of degree k are P_k(numerators)/D^k. Their sums need no gcd.
        below, powers = self._powers
        degrees = [Curve(fmpq_poly()) for _ in range(polynomial.total_degree() + 1)]
        for exponents, coefficient in polynomial.terms():
            term = Curve(fmpq_poly([coefficient]))
            for known, exponent in zip(powers, exponents, strict=False):
                while len(known) <= exponent:
                    known.append(known[-1] * known[1])
                if exponent:
                    term *= known[exponent]
            part = degrees[sum(exponents)]
            degrees[sum(exponents)] = Curve(part.re + term.re, part.im + term.im)
        re, im = fmpq_poly(), fmpq_poly()
        for part in degrees:
            re, im = re * below + part.re, im * below + part.im
        return Curve(re, im, below ** (len(degrees) - 1)).cancelled()

    @cached_property
    def _powers(self) -> tuple[fmpq_poly, list[list[Curve]]]:
        """The curves' common denominator, and the powers of each one's numerator that have been needed."""
        below = fmpq_poly([1])
        for curve in self.curves:
            below *= curve.denominator // below.gcd(curve.denominator)
        scales = [below // curve.denominator for curve in self.curves]
        pairs = zip(self.curves, scales, strict=True)
        return below, [[Curve(fmpq_poly([1])), Curve(c.re * scale, c.im * scale)] for c, scale in pairs]


def _value(polynomial: fmpq_poly, t: Exact) -> Exact:
    if not t.im:
        return Exact(polynomial(t.re))
    value = Exact.of(0)
    for coefficient in reversed(polynomial.coeffs()):
        value = value * t + coefficient
    return value
