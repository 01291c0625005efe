"""Rational equations in one variable, in the form q(x) x y_i' = Σ_j p_ij(x) y_j, with one q for a block."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq_poly

from gridder.algebra.functions import Entry


@dataclass(frozen=True)
class RationalRows:
    """The functions x^power·numerators[row, column] / denominator, whose denominator is 1 at x = 0."""

    members: tuple[int, ...]
    numerators: Mapping[Entry, fmpq_poly]
    denominator: fmpq_poly
    power: int
    imaginary: Mapping[Entry, fmpq_poly] = field(default_factory=dict)
    """Further numerators, which are multiplied by i. Only Taylor steps take them."""
    parts: Sequence[RationalRows] = ()
    """The same functions shared out over shorter denominators, which make Taylor steps cheaper.

    Rows that only serve for such steps may then leave out their own numerators.
    """

    @staticmethod
    def of(
        members: Sequence[int], numerators: Mapping[Entry, fmpq_poly], denominator: fmpq_poly, power: int = 0
    ) -> RationalRows:
        """The rows over any denominator. Numerators that vanish are left out."""
        zeros = valuation(denominator)
        scale = 1 / denominator[zeros]
        scaled = {entry: numerator * scale for entry, numerator in numerators.items() if numerator}
        return RationalRows(tuple(members), scaled, denominator.right_shift(zeros) * scale, power - zeros)

    def at_infinity(self) -> RationalRows:
        """The rows of θ y in the variable 1/x, in which θ = x d/dx changes sign."""
        degree = max((p.degree() for p in self.numerators.values()), default=0)
        numerators = {entry: -_reversed(p, degree) for entry, p in self.numerators.items()}
        below = self.denominator.degree()
        return RationalRows.of(
            self.members, numerators, _reversed(self.denominator, below), below - degree - self.power
        )


def valuation(polynomial: fmpq_poly) -> int:
    """The lowest power in a polynomial that is not zero."""
    return next(power for power in range(polynomial.length()) if polynomial[power])


def _reversed(polynomial: fmpq_poly, degree: int) -> fmpq_poly:
    coefficients = polynomial.numer().coeffs()[::-1]
    return fmpq_poly([0] * (degree + 1 - len(coefficients)) + coefficients, polynomial.denom())
