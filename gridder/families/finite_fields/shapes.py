"""The shape of a rational function: the powers of known factors that leave a polynomial, and its degrees."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np
from flint import fmpq_mpoly

from gridder.algebra.functions import Algebraic, Field
from gridder.errors import GridderError
from gridder.families.finite_fields.denominators import denominator_factors, restricted
from gridder.families.finite_fields.modular import (
    Doubles,
    Polynomials,
    Residues,
    as_residues,
    multiply_by_powers,
    reciprocals,
    times,
)
from gridder.families.finite_fields.slices import ABOVE, BELOW, LineScan

_MOST_WEIGHTS = 3**10
_SMALL_DEGREE = 2**12
"""A residue that is nearer to zero than this is taken for an integer."""


class Unconfirmed(GridderError):
    """The first prime may have hidden a term, whose coefficient is a multiple of it."""


class Shapes:
    """Each function as powers of known factors times a polynomial, whose degrees are known."""

    def __init__(self, field: Field, probe: LineScan) -> None:
        self.field, self.sample, self.prime, variables = field, probe.sample, probe.prime, len(probe.anchor)
        if not probe.ratios[-1].lengths.all():
            raise Unconfirmed(f"the functions are not confirmed: one is zero only modulo {probe.prime}")
        generators = [next(iter(field.factorise(x)[1])) for x in field.generators[:variables]]
        self._indices = list(dict.fromkeys([*denominator_factors(field, probe), *generators]))
        factors = [field.factors[index] for index in self._indices]
        self.factors = Polynomials.of(factors, variables)
        lines = [
            [restricted(f, probe.anchor, direction, probe.prime) for f in factors]
            for direction in probe.directions
        ]
        above, below = (probe.ratios[-1].multiplicities(side, lines[-1]) for side in (ABOVE, BELOW))
        self.powers = below - above
        """The powers [function, factor] by which the functions are multiplied."""
        growth = np.column_stack(
            [ratios.lengths[:, ABOVE] - ratios.lengths[:, BELOW] for ratios in probe.ratios]
        )
        self.degrees = growth + self.powers @ np.array([[f.degree() for f in line] for line in lines]).T
        """The degrees of each polynomial: in each variable, in all but ε together, and in all."""
        self.scaling = Scaling.find(factors, self.powers, probe, self.degrees.max(axis=0))
        if self.scaling:
            self.degrees[:, self.scaling.variable] = 0
        self._products: dict[tuple[tuple[int, int], ...], fmpq_mpoly] = {}

    def cleared(self, values: Residues, factors: Doubles, functions: Residues | slice, prime: int) -> Doubles:
        """The polynomials [point, function], from the functions there and the factors [factor, point]."""
        table = np.ascontiguousarray(values.T, float)
        multiply_by_powers(table, np.ascontiguousarray(factors), self.powers[functions], float(prime))
        return table.T

    def function(self, index: int, polynomial: fmpq_mpoly) -> Algebraic:
        """The function that has this polynomial."""
        powers = [pair for pair in zip(self._indices, self.powers[index].tolist(), strict=True) if pair[1]]
        if above := tuple((factor, -power) for factor, power in powers if power < 0):
            if above not in self._products:
                self._products[above] = self.field.product(dict(above))
            polynomial *= self._products[above]
        return Algebraic(self.field, polynomial, {factor: power for factor, power in powers if power > 0})


@dataclass(frozen=True)
class Scaling:
    """Polynomials that are homogeneous when the variables have these weights. One can then be held fixed."""

    weights: Residues
    degrees: Residues
    variable: int

    @staticmethod
    def find(
        factors: Sequence[fmpq_mpoly], powers: Residues, probe: LineScan, largest: Residues
    ) -> "Scaling | None":
        """Find the weights by Euler's relation: Σ weight·x·∂log f/∂x is a small integer.

        The variable to hold fixed is the one in which the ``largest`` degree is highest.
        """
        prime, kinematic = probe.prime, probe.ratios[: len(probe.anchor) - 1]
        inverses = as_residues(reciprocals(probe.ratios[0].coefficient(ABOVE, 0).astype(float), prime), prime)
        slopes = [
            times(line.coefficient(ABOVE, 1), inverses, prime) - line.coefficient(BELOW, 1)
            for line in kinematic
        ]
        logarithmic = np.array(
            [times(s % prime, x, prime) for s, x in zip(slopes, probe.anchor, strict=False)]
        )

        def degree(weights: Sequence[int], terms: Sequence[Any]) -> Any:
            total = sum(weight * term for weight, term in zip(weights, terms, strict=True))
            return (total + _SMALL_DEGREE) % prime - _SMALL_DEGREE

        # Most weights fail on the functions that have failed before.
        tests: list[list[int]] = []
        for weights in islice(product((1, 2, 0), repeat=len(kinematic)), _MOST_WEIGHTS):
            if not any(weights) or any(degree(weights, terms) >= _SMALL_DEGREE for terms in tests):
                continue
            if (degrees := degree(weights, list(logarithmic))).max() >= _SMALL_DEGREE:
                tests.append(logarithmic[:, degrees.argmax()].tolist())
                continue
            own = [sum(w * int(e) for w, e in zip(weights, f.monomial(0), strict=False)) for f in factors]
            variable = max(np.flatnonzero(weights), key=lambda axis: largest[axis])
            return Scaling(np.array([*weights, 0]), degrees + powers @ own, int(variable))
        return None

    def missing_powers(self, functions: Residues, exponents: Residues) -> Residues:
        """The power of the fixed variable in terms of these functions that have these other exponents."""
        return ((self.degrees[functions] - exponents @ self.weights) // self.weights[self.variable]).clip(0)
