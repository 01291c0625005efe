"""Linear relations with rational coefficients between functions, from samples modulo a prime.

A relation that is found here is a candidate: whoever uses it confirms it exactly.
"""

import random
from collections.abc import Iterable, Mapping, Sequence

from flint import fmpq, fmpq_mpoly, nmod_mat

from gridder.algebra.functions import Algebraic, Field
from gridder.families.finite_fields.lifting import fraction_of
from gridder.families.finite_fields.modular import residue

PRIME = 2**61 - 1


class ModularPoint:
    """A random point, fixed by its salt. It evaluates rational functions modulo the prime."""

    def __init__(self, field: Field, salt: int) -> None:
        generator = random.Random(salt)
        self.coordinates = [generator.randrange(2**30, 2**31) for _ in field.names]
        self._arguments = [fmpq(coordinate) for coordinate in self.coordinates]
        self._reciprocals: dict[int, int] = {}

    def __call__(self, function: Algebraic) -> int:
        value = self._polynomial(function.numerator)
        for index, power in function.denominator.items():
            if index not in self._reciprocals:
                self._reciprocals[index] = pow(self._polynomial(function.field.factors[index]), -1, PRIME)
            value = value * self._reciprocals[index] ** power % PRIME
        return value

    def slope(self, function: Algebraic, axis: int) -> int:
        """A function's derivative along a variable. With many variables the exact one would be huge."""
        field, below = function.field, function.denominator
        rise = self(Algebraic(field, function.numerator.derivative(axis), below))
        fall = sum(power * self.logarithmic_slope(field.factors[k], axis) for k, power in below.items())
        return (rise - fall * self(function)) % PRIME

    def logarithmic_slope(self, polynomial: fmpq_mpoly, axis: int) -> int:
        return self._polynomial(polynomial.derivative(axis)) * pow(self._polynomial(polynomial), -1, PRIME)

    def _polynomial(self, polynomial: fmpq_mpoly) -> int:
        return residue(polynomial(*self._arguments), PRIME)


def relations(samples: Sequence[Sequence[int]]) -> dict[int, dict[int, fmpq]]:
    """Each column that depends on earlier ones, with its coefficient for each independent column."""
    reduced, rank = nmod_mat(samples, PRIME).rref()
    pivots: list[int] = []
    found = {}
    for column in range(reduced.ncols()):
        if len(pivots) < rank and reduced[len(pivots), column]:
            pivots.append(column)
        else:
            values = {pivot: int(reduced[row, column]) for row, pivot in enumerate(pivots)}
            found[column] = {pivot: _fraction(value) for pivot, value in values.items() if value}
    return found


def solve(equations: Iterable[Mapping[int, fmpq]], count: int) -> dict[int, fmpq] | None:
    """A solution of Σ equation[i]·x[i] = equation[count] for ``count`` unknowns, the free ones being zero."""
    samples = [[residue(row[i], PRIME) if i in row else 0 for i in range(count + 1)] for row in equations]
    return relations(samples).get(count) if samples else {}


def _fraction(value: int) -> fmpq:
    """The fraction of small height with this residue, or else the residue."""
    return fmpq(*(fraction_of(value, PRIME) or (value, 1)))
