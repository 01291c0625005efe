"""Generalised power series (section 3): Σ c·x^w·log(x)^n with rational w, and balls as coefficients."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from flint import acb, acb_poly, arb, fmpq

from gridder.algebra.exact import rational

Power = int | Fraction
Term = tuple[Power, int, acb]
"""The power of x, the power of log(x) and the coefficient."""

EXACT = 1 << 30
"""The order of a series that has no remainder."""


class Series:
    """A series Σ x^(shift + fraction)·log(x)^log·parts[fraction, log](x) + O(x^order), 0 ≤ fraction < 1.

    No operation returns a term that its operands do not determine. An empty series has shift = order.
    """

    __slots__ = ("order", "parts", "shift")

    def __init__(self, parts: dict[tuple[Power, int], acb_poly], shift: int, order: int) -> None:
        length = order - shift
        self.parts = {}
        for key, part in parts.items() if length > 0 else ():
            part = part.truncate(length) if part.length() > length else part
            if part.length():
                self.parts[key] = part
        self.shift = shift if self.parts else order
        self.order = order

    @staticmethod
    def of(terms: Iterable[Term], order: int = EXACT) -> Series:
        """Build a series from terms in any order, no two of which have the same powers."""
        kept = [term for term in terms if term[0] < order and not term[2].is_zero()]
        shift = math.floor(min((term[0] for term in kept), default=order))
        parts: dict[tuple[Power, int], acb_poly] = {}
        for power, log, coefficient in kept:
            whole = math.floor(power)
            parts.setdefault((fractional_part(power), log), acb_poly())[whole - shift] = coefficient
        return Series(parts, shift, order)

    @staticmethod
    def monomial(coefficient: Any, power: Power = 0) -> Series:
        return Series.of([(power, 0, acb(coefficient))])

    def terms(self) -> Iterator[Term]:
        for (fraction, log), part in self.parts.items():
            for whole, coefficient in enumerate(part.coeffs(), self.shift):
                if not coefficient.is_zero():
                    yield whole + fraction, log, coefficient

    def coefficient(self, power: Power, log: int = 0) -> acb:
        whole = math.floor(power)
        if whole >= self.order:
            raise ValueError(f"the power {power} lies in the remainder of the series")
        part = self.parts.get((fractional_part(power), log))
        return acb(0) if part is None or whole < self.shift else part[whole - self.shift]

    def truncated(self, order: int) -> Series:
        return self if order >= self.order else Series(self.parts, self.shift, order)

    def as_exact(self) -> Series:
        """The known terms as a function in their own right."""
        return Series(self.parts, self.shift, EXACT)

    def starting_at(self, shift: int) -> Series:
        """The series without its powers below ``shift``, which the caller knows to cancel."""
        if shift <= self.shift:
            return self
        parts = {key: part.right_shift(shift - self.shift) for key, part in self.parts.items()}
        return Series(parts, shift, self.order)

    def cleaned(self) -> Series:
        """The series without those leading coefficients that have cancelled to working precision."""
        parts, lowest = {}, EXACT
        for key, part in self.parts.items():
            first = next((n for n in range(part.length()) if not part[n].contains(0)), None)
            if first is not None:
                parts[key] = part.right_shift(first).left_shift(first) if first else part
                lowest = min(lowest, first)
        return Series(parts, self.shift, self.order).starting_at(self.shift + lowest)

    def substituted(self, exponent: Power) -> Series:
        """The series with x^exponent in place of x."""
        if exponent == 1:
            return self
        factor = rational(exponent)
        terms = ((power * exponent, log, c * factor**log) for power, log, c in self.terms())
        return Series.of(terms, EXACT if self.order >= EXACT else math.floor(self.order * exponent))

    def derivative(self) -> Series:
        """The series x df/dx."""
        scaled = Series.of(((p, log, c * rational(p)) for p, log, c in self.terms()), self.order)
        lowered = Series.of(((p, log - 1, c * log) for p, log, c in self.terms() if log), self.order)
        return combine([(1, scaled), (1, lowered)])

    def integral(self) -> Series:
        """The series ∫ f dx/x, with no constant term."""
        parts = {}
        for fraction in {fraction for fraction, _ in self.parts}:
            own = {log: part for (other, log), part in self.parts.items() if other == fraction}
            length = max(part.length() for part in own.values())
            first = rational(fraction) + self.shift
            inverses = [acb(1 / (first + n)) if first + n else acb(0) for n in range(length)]
            above = acb_poly()
            for log in range(max(own), -1, -1):
                rest = own.get(log, acb_poly()) - above * (log + 1)
                above = acb_poly([c * inverse for c, inverse in zip(rest.coeffs(), inverses, strict=False)])
                parts[fraction, log] = above
            if not fraction and 0 <= -self.shift < length:
                for log, part in own.items():
                    parts.setdefault((0, log + 1), acb_poly())[-self.shift] = part[-self.shift] / (log + 1)
        return Series(parts, self.shift, self.order)

    def __call__(self, x: acb) -> acb:
        return self._summed(x, lambda _, log, part, logarithm: part(x) * logarithm**log)

    def slope(self, x: acb) -> acb:
        """The value of x df/dx at x."""

        def of_part(power: Power, log: int, part: acb_poly, logarithm: acb) -> acb:
            value = part(x)
            slope = (value * rational(power) + x * part.derivative()(x)) * logarithm**log
            return slope + log * value * logarithm ** (log - 1) if log else slope

        return self._summed(x, of_part)

    def last_terms(self, x: acb, count: int = 2) -> arb:
        """The size at x of the terms just below the remainder."""
        last = self.starting_at(self.order - count)
        return sum((abs(c * monomial_at(x, p, log)).upper() for p, log, c in last.terms()), arb(0))

    def _summed(self, x: acb, of_part: Callable[[Power, int, acb_poly, acb], acb]) -> acb:
        total = acb(0)
        logarithm = x.log() if any(log for _, log in self.parts) else acb(1)
        for (fraction, log), part in self.parts.items():
            power = self.shift + fraction
            total += of_part(power, log, part, logarithm) * monomial_at(x, power)
        return total


ZERO = Series({}, EXACT, EXACT)
Matrix = list[list[Series]]


def as_fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def monomial_at(x: acb, power: Power, log: int = 0) -> acb:
    value = x ** (power if isinstance(power, int) else acb(rational(power)))
    return value * x.log() ** log if log else value


def ball_around_zero(radius: arb) -> acb:
    return acb(arb(0, radius), arb(0, radius))


def is_divergent(power: Power, log: int) -> bool:
    return power < 0 or (power == 0 and log > 0)


def combine(pairs: Iterable[tuple[Any, Series]], order: int = EXACT) -> Series:
    """The linear combination Σ number·series."""
    live = []
    for number, series in pairs:
        order = min(order, series.order)
        if series.parts:
            live.append((number, series))
    shift = min((series.shift for _, series in live), default=order)
    parts: dict[tuple[Power, int], acb_poly] = {}
    for number, series in live:
        for key, part in series.parts.items():
            part = part * number
            if series.shift > shift:
                part = part.left_shift(series.shift - shift)
            parts[key] = parts[key] + part if key in parts else part
    return Series(parts, shift, order)


def dot(pairs: Iterable[tuple[Series, Series]], order: int = EXACT) -> Series:
    """The sum of products Σ a·b up to O(x^order), or as far as it is known."""
    live = []
    for a, b in pairs:
        if a.order < EXACT and b.shift < EXACT:
            order = min(order, a.order + b.shift)
        if b.order < EXACT and a.shift < EXACT:
            order = min(order, b.order + a.shift)
        if a.parts and b.parts:
            live.append((a.shift + b.shift, a.parts, b.parts))
    shift = min((product[0] for product in live), default=order)
    parts: dict[tuple[Power, int], acb_poly] = {}
    for start, left, right in live:
        length = order - start
        if length <= 0:
            continue
        for (left_fraction, left_log), p in left.items():
            if p.length() > length:
                p = p.truncate(length)
            for (right_fraction, right_log), q in right.items():
                fraction, offset = right_fraction, start - shift
                if left_fraction:
                    fraction, carry = _add_fractions(left_fraction, right_fraction)
                    offset += carry
                product = p * (q.truncate(length) if q.length() > length else q)
                if offset:
                    product = product.left_shift(offset)
                key = fraction, left_log + right_log
                parts[key] = parts[key] + product if key in parts else product
    return Series(parts, shift, order)


def apply(matrix: Matrix, vector: Sequence[Series], order: int = EXACT) -> list[Series]:
    return [dot(zip(row, vector, strict=True), order) for row in matrix]


def multiply(left: Matrix, right: Matrix, order: int = EXACT) -> Matrix:
    return transposed([apply(left, column, order) for column in transposed(right)])


def transposed(matrix: Matrix) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]


def entrywise(function: Callable[[Series], Series], matrix: Matrix) -> Matrix:
    return [[function(entry) for entry in row] for row in matrix]


def lowest_power(matrix: Matrix) -> int:
    return min(entry.shift for row in matrix for entry in row)


class _Key(Fraction):
    """A fraction that remembers its hash, which would else take a third of the time of short products."""

    @cached_property
    def known_hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:  # type: ignore[override]
        return self.known_hash


def fractional_part(power: Power) -> Power:
    """The part of a power above the whole number below it, as a key of ``Series.parts``."""
    return _key(power.numerator % power.denominator, power.denominator)


@cache
def _key(numerator: int, denominator: int) -> Power:
    return _Key(numerator, denominator) if numerator else 0


@cache
def _add_fractions(a: Power, b: Power) -> tuple[Power, int]:
    return fractional_part(a + b), int(a + b >= 1)
