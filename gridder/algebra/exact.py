"""Exact complex rational numbers, and the points that they are the coordinates of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from flint import acb, arb, fmpq, fmpq_mpoly


def rational(value: int | float | Fraction | fmpq) -> fmpq:
    """The exact value of a number. A float counts as the binary fraction that it is."""
    if isinstance(value, fmpq):
        return value
    return fmpq(*(value if type(value) in (int, float, Fraction) else Fraction(value)).as_integer_ratio())


def binary_exponent(x: fmpq) -> int:
    """The exponent of a power of two that is about as large as x."""
    return int(x.p.bit_length() - x.q.bit_length())


def fraction_key(number: fmpq) -> tuple[int, int]:
    """The key of a fraction in sets and dictionaries. Integers hash far faster than fmpq does."""
    return int(number.p), int(number.q)


def midpoint(ball: arb) -> fmpq:
    """The exact centre of a ball."""
    mantissa, exponent = ball.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


@dataclass(frozen=True, slots=True)
class Exact:
    """The number re + i·im."""

    re: fmpq
    im: fmpq = field(default_factory=fmpq)

    @staticmethod
    def of(value: Any) -> Exact:
        """Convert a Python or flint number. Users' input goes through ``systems.points`` instead."""
        if isinstance(value, Exact):
            return value
        if isinstance(value, complex):
            return Exact(rational(value.real), rational(value.imag))
        return Exact(rational(value))

    def __add__(self, other: Any) -> Exact:
        other = Exact.of(other)
        return Exact(self.re + other.re, self.im + other.im)

    def __neg__(self) -> Exact:
        return Exact(-self.re, -self.im)

    def __sub__(self, other: Any) -> Exact:
        return self + -Exact.of(other)

    def __mul__(self, other: Any) -> Exact:
        other = Exact.of(other)
        return Exact(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other: Any) -> Exact:
        other = Exact.of(other)
        norm = other.re**2 + other.im**2
        return self * Exact(other.re / norm, -other.im / norm)

    def __bool__(self) -> bool:
        return bool(self.re) or bool(self.im)

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im))

    def __str__(self) -> str:
        if not self.im:
            return str(self.re)
        return f"{self.re}{'+' if self.im > 0 else '-'}{abs(self.im)}*I"

    def ball(self) -> acb:
        """The number at flint's working precision."""
        return acb(self.re, self.im)


Point = tuple[Exact, ...]
"""A point has one coordinate for each variable of a system, in their order."""


def value_at(polynomial: fmpq_mpoly, point: Point) -> Exact:
    """A polynomial in the variables alone, at a point."""
    if not any(x.im for x in point):
        others = [fmpq(0)] * (polynomial.context().nvars() - len(point))
        return Exact(polynomial(*(x.re for x in point), *others))
    total = Exact.of(0)
    for powers, coefficient in polynomial.terms():
        factors = (x for x, power in zip(point, powers, strict=False) for _ in range(power))
        total += reduce(mul, factors, Exact(coefficient))
    return total


def describe_point(variables: Sequence[str], point: Point) -> str:
    """A point for a message: exact where that is short."""

    def short(x: Exact) -> str:
        height = max(part.height_bits() for part in (x.re, x.im))
        return str(x) if height < 32 else x.ball().str(12, radius=False).replace("j", "*I")

    return ", ".join(f"{name} = {short(x)}" for name, x in zip(variables, point, strict=True))
