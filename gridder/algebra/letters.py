"""The letters of a dlog matrix, kept as products.

    dlog Π a_k^(n_k) = Σ n_k dlog a_k

A letter (P - Q√R)/(P + Q√R) has a short derivative, but over one denominator it is as long as P².
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from gridder.algebra.functions import Algebraic


@dataclass(frozen=True, eq=False)
class Letter:
    """A product of functions, each with its whole power."""

    factors: tuple[tuple[Algebraic, int], ...]

    @property
    def is_complex(self) -> bool:
        return any(factor.is_complex for factor, _ in self.factors)

    def mapped(self, image: Callable[[Algebraic], Algebraic]) -> Letter:
        """The letter with each factor replaced by its image."""
        return Letter(tuple((image(factor), power) for factor, power in self.factors))

    def dlog(self) -> list[Algebraic]:
        """The derivative of the letter's logarithm by each variable."""
        field = self.factors[0][0].field
        terms, remaining = [], list(self.factors)
        while remaining:
            factor, power = remaining.pop(0)
            for index, (other, other_power) in enumerate(remaining):
                if other_power == -power and (slopes := _dlog_of_conjugates(factor, other)):
                    del remaining[index]
                    break
            else:
                slopes = factor.dlog()
            terms.append([Algebraic(field, power * slope.numerator, slope.denominator) for slope in slopes])
        return terms[0] if len(terms) == 1 else [field.sum(slopes) for slopes in zip(*terms, strict=True)]

    def __str__(self) -> str:
        return "*".join(f"({factor})" + f"^({power})" * (power != 1) for factor, power in self.factors)


def _dlog_of_conjugates(above: Algebraic, below: Algebraic) -> list[Algebraic] | None:
    """The derivatives of log(above/below), if these differ only in the sign of one product of roots √R.

    dlog (P + Q√R)/(P - Q√R) = √R [2R (P dQ - Q dP) + P Q dR] / [R (P² - Q²R)]
    """
    field = above.field
    if above.denominator != below.denominator:
        return None
    halves = [(above.numerator + sign * below.numerator) / 2 for sign in (1, -1)]
    p, odd = sorted(halves, key=field.has_roots)
    if p.is_zero() or field.has_roots(p) or not field.has_roots(odd):
        return None
    root = odd.term_content().subs(dict.fromkeys(range(field.eps_index + 1), 1))
    if field.has_roots(q := odd / root):
        return None
    square = field.reduce(root**2)
    weight = Algebraic(field, root) / Algebraic(field, square) / Algebraic(field, p**2 - q**2 * square)
    mixed, slopes = p * q, []
    for axis in range(len(field.variables)):
        wronskian = p * q.derivative(axis) - q * p.derivative(axis)
        slopes.append(weight * Algebraic(field, 2 * square * wronskian + mixed * square.derivative(axis)))
    return slopes
