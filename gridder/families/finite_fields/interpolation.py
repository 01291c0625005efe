"""Newton interpolation of polynomials in several variables, with one sample for each possible monomial."""

import random
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gridder.errors import GridderError
from gridder.families.finite_fields.modular import (
    Doubles,
    Residues,
    inverse_of,
    minus_product,
    subtract_multiple,
)
from gridder.jit import kernel

MAX_SAMPLES = 5_000_000


def exponents_within(bounds: Sequence[int], total: int, leading_total: int | None = None) -> Residues:
    """The exponents with a bound on each, on their sum, and on the sum of all but the last."""
    exponents = np.zeros((1, 0), np.int64)
    for axis, bound in enumerate(bounds):
        limit = total if leading_total is None or axis == len(bounds) - 1 else min(total, leading_total)
        row, power = np.nonzero(exponents.sum(axis=1)[:, None] + np.arange(bound + 1) <= limit)
        exponents = np.column_stack([exponents[row], power])
        if len(exponents) > MAX_SAMPLES:
            raise GridderError(
                f"the equations need more than {MAX_SAMPLES:,} samples; "
                "give some variables numerical values, or choose a simpler basis"
            )
    return exponents


class Lattice:
    """Sample points for a set of exponents that holds, with each one, all the lower ones.

    The point of an exponent is the same in every lattice, so a larger one has the samples of a smaller.
    """

    def __init__(self, exponents: Residues) -> None:
        generator = random.Random(4)
        self.exponents = exponents
        self._first = [generator.randrange(2**40, 2**48) for _ in exponents.T]
        self.points = exponents + np.array(self._first, dtype=np.int64)

    @cached_property
    def _axes(self) -> list[tuple[Residues, Residues, float]]:
        axes = []
        for axis, first in enumerate(self._first):
            # In this order each line along the axis is a run of neighbours.
            order = np.lexsort([self.exponents[:, axis], *np.delete(self.exponents, axis, axis=1).T])
            starts = np.append(np.flatnonzero(self.exponents[order, axis] == 0), len(order))
            axes.append((order, starts, float(first)))
        return axes

    def to_coefficients(self, values: Doubles, prime: int) -> None:
        """Turn values [point, polynomial] into coefficients [monomial, polynomial], in place."""
        for order, starts, _ in self._axes:
            _divide_differences(values, order, starts, np.zeros(len(order)), float(prime))
        for order, starts, first in self._axes:
            _multiply_out(values, order, starts, first, float(prime))


@kernel
def _divide_differences(
    values: Doubles, order: Residues, starts: Residues, inverses: Doubles, prime: float
) -> None:
    """Form Newton's divided differences on consecutive integers, whose ``inverses`` are kept when met."""
    reciprocal, known = 1 / prime, 0
    for run in range(len(starts) - 1):
        line = order[starts[run] : starts[run + 1]]
        for step in range(1, len(line)):
            if step > known:
                inverses[step], known = inverse_of(float(step), prime), step
            for high in range(len(line) - 1, step - 1, -1):
                target, source, factor = values[line[high]], values[line[high - 1]], inverses[step]
                for i in range(len(target)):
                    part = minus_product(0.0, source[i], factor, prime, reciprocal)
                    target[i] = minus_product(part, target[i], -factor, prime, reciprocal)


@kernel
def _multiply_out(values: Doubles, order: Residues, starts: Residues, first: float, prime: float) -> None:
    for run in range(len(starts) - 1):
        line = order[starts[run] : starts[run + 1]]
        for low in range(len(line) - 2, -1, -1):
            for power in range(low, len(line) - 1):
                subtract_multiple(values[line[power]], first + low, values[line[power + 1]], prime)
