"""Polynomials in the scalar products, as combinations of a family's integrals."""

from collections.abc import Sequence
from math import comb

from gridder.algebra.functions import Algebraic
from gridder.families.propagators.family import Form, Integral, IntegralFamily
from gridder.families.propagators.identities import CONSTANT, products_in
from gridder.families.propagators.products import Symbols, substituted
from gridder.reading import limits
from gridder.reading.syntax import ExpressionError


class InDenominators:
    """The scalar products, which are the ``symbols``, in terms of the independent denominators ``basis``.

    A polynomial in these denominators has the same symbols: the first stands for the first of the basis.
    """

    def __init__(self, family: IntegralFamily, symbols: Symbols, basis: Sequence[int]) -> None:
        self._symbols, self.basis = symbols, tuple(basis)
        field = symbols.field
        known = {CONSTANT: field.constant(1), **dict(zip(basis, symbols.symbols, strict=True))}
        self._rows = list(products_in(family, basis).values())
        self.products = [field.sum(field.adopt(c) * known[i] for i, c in row.items()) for row in self._rows]

    def form(self, numerator: Algebraic, integral: Integral) -> Form:
        """The integral with a polynomial in the scalar products as a further numerator."""
        degrees, rank = self._symbols.degrees(numerator), self._symbols.rank(numerator)
        used = {i for row, degree in zip(self._rows, degrees, strict=True) if degree for i in row}
        check_expansion(len(used - {CONSTANT}), rank)
        return self.lowered(with_products(numerator, self._symbols, self.products), integral)

    def lowered(self, polynomial: Algebraic, integral: Integral) -> Form:
        """The integral times a polynomial in the denominators."""
        form = {}
        for exponents, coefficient in self._symbols.polynomial(polynomial).items():
            powers = list(integral)
            for place, exponent in zip(self.basis, exponents, strict=True):
                powers[place] -= exponent
            form[tuple(powers)] = coefficient
        return form


def with_products(numerator: Algebraic, symbols: Symbols, products: Sequence[Algebraic]) -> Algebraic:
    """A polynomial with other values for its symbols."""
    field = symbols.field
    images = [Algebraic(field, generator) for generator in field.generators]
    images[field.eps_index - len(products) : field.eps_index] = products
    value = substituted(numerator.numerator, images)
    return (
        value * Algebraic(field, field.ring.constant(1), numerator.denominator)
        if numerator.denominator
        else value
    )


def check_expansion(denominators: int, rank: int) -> None:
    if comb(denominators + rank, rank) > limits.POWER_TERMS:
        raise ExpressionError(f"the numerators expand to more than the limit of {limits.POWER_TERMS} terms")
