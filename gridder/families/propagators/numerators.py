"""The meaning of F[...] in a family file, whose numerators may be any polynomials in the scalar products."""

from collections.abc import Sequence
from functools import cached_property

from gridder.algebra.functions import Algebraic
from gridder.families.propagators.family import (
    Denominator,
    Form,
    IntegralFamily,
    excess,
    scalar_products,
    spell,
)
from gridder.families.propagators.identities import CONSTANT, Identities
from gridder.families.propagators.products import Polynomial, Symbols
from gridder.reading import limits
from gridder.reading.syntax import Call, ExpressionError
from gridder.systems.expressions import growth

MAX_EXCESS = 20
"""The most dots plus rank of an integral in a file."""


class Numerators:
    """The reader of F[...].

    Each power belongs to one of ``positions``, of which the file lists ``listed``.
    """

    def __init__(self, family: IntegralFamily, positions: Sequence[Polynomial], listed: int) -> None:
        self._family, self._positions = family, positions
        self.lengths = sorted({family.lines, listed, len(positions)})
        """The numbers of powers that F[...] may have, since those of numerators may be left out."""
        self.are_denominators = len(positions) == len(family.denominators)
        self.are_mistakable = not self.are_denominators and listed == len(family.denominators)
        """Whether F[...] of the file has as many powers as that of the family, but another meaning."""
        self._symbols = Symbols(family.field, len(family.denominators))

    def integral(self, call: Call) -> Form | None:
        """An integral F[...] as a combination of the family's own integrals. Any other call gives None."""
        if call.head == "I":
            raise ExpressionError("I is the imaginary unit; integrals are written F[1,1,0]")
        if call.head != "F":
            return None
        family, powers = self._family, self._powers(call)
        padding = (0,) * len(family.denominators)
        if self.are_denominators or not any(powers[family.lines :]):
            return {(powers + padding)[: len(padding)]: family.field.constant(1)}
        pairs = list(zip(self._in_denominators, powers, strict=False))[family.lines :]
        product = growth.product(
            self._symbols.field, [growth.power(p, -power) for p, power in pairs if power]
        )
        if len(product.numerator) > limits.POWER_TERMS:
            raise ExpressionError(
                f"the numerators expand to more than the limit of {limits.POWER_TERMS} terms"
            )
        lines = powers[: family.lines] + padding
        return {
            tuple(a - n for a, n in zip(lines, lowered, strict=False)): coefficient
            for lowered, coefficient in self._symbols.polynomial(product).items()
        }

    def _powers(self, call: Call) -> tuple[int, ...]:
        powers = tuple(power for power in call.arguments if type(power) is int)
        if len(powers) != len(call.arguments):
            raise ExpressionError("the powers in F[...] must be integers")
        if len(powers) not in self.lengths:
            raise ExpressionError(
                f"F[...] has {len(powers)} powers here, but takes {' or '.join(map(str, self.lengths))}"
            )
        degrees = (max(map(sum, polynomial)) for polynomial in self._positions)
        if sum(excess(tuple(a * degree for a, degree in zip(powers, degrees, strict=False)))) > MAX_EXCESS:
            raise ExpressionError(f"an integral has more than the limit of {MAX_EXCESS} dots and numerators")
        if max(powers[self._family.lines :], default=0) > 0:
            raise ExpressionError(
                f"{spell(powers)} has a positive power of a numerator; list that under 'propagators'"
            )
        return powers

    @cached_property
    def _in_denominators(self) -> list[Algebraic]:
        """Each position as a polynomial in symbols for the family's denominators."""
        family, symbols, identities = self._family, self._symbols, Identities(self._family)
        field, zero, one = symbols.field, family.field.constant(0), family.field.constant(1)
        known = {CONSTANT: field.constant(1), **dict(enumerate(symbols.symbols))}
        rows = (
            identities.in_denominators(Denominator({product: one}, zero))
            for product in scalar_products(family.loops, len(family.gram))
        )
        products = [field.sum(field.adopt(c) * known[index] for index, c in row.items()) for row in rows]

        def term(powers: Sequence[int], coefficient: Algebraic) -> Algebraic:
            factors = (growth.power(p, n) for p, n in zip(products, powers, strict=True) if n)
            return growth.product(field, [field.adopt(coefficient), *factors])

        return [growth.total(field, [term(*each) for each in p.items()]) for p in self._positions]
