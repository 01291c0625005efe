"""Newton interpolation of polynomials in several variables, on lower sets of exponents.

With the forward differences Δ on consecutive integers from a random point c,

    f(x) = Σ_α Δ^α f(c) · Π_i binomial(x_i - c_i, α_i).

Δ^α f(c) needs only the samples at c + β for β ≤ α, and it vanishes unless x^α divides a monomial of f.
"""

import random
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from gridder.errors import GridderError
from gridder.families.finite_fields.modular import (
    Doubles,
    Mask,
    Residues,
    inverse_of,
    minus_product,
    scale,
    subtract_multiple,
)
from gridder.jit import kernel

MAX_SAMPLES = 5_000_000

_POWER_BITS = 12
"""The bits that hold any exponent of one variable."""


def check_samples(count: int) -> None:
    if count > MAX_SAMPLES:
        raise GridderError(
            f"the coefficients need more than {MAX_SAMPLES:,} samples; "
            "give some variables numerical values, or choose a simpler basis"
        )


def exponents_within(bounds: Sequence[int], total: int, leading_total: int | None = None) -> Residues:
    """The exponents with a bound on each, on their sum, and on the sum of all but the last."""
    exponents = np.zeros((1, 0), np.int64)
    for axis, bound in enumerate(bounds):
        limit = total if leading_total is None or axis == len(bounds) - 1 else min(total, leading_total)
        row, power = np.nonzero(exponents.sum(axis=1)[:, None] + np.arange(bound + 1) <= limit)
        exponents = np.column_stack([exponents[row], power])
        check_samples(len(exponents))
    return exponents


def keys_of(exponents: Residues) -> Residues:
    """A word that tells each row of exponents from the others. It is linear in them, with random weights."""
    return exponents @ _random_words(exponents.shape[1])[0]


def first_point(variables: int) -> Residues:
    """The random point c, which is the same under all primes."""
    return _random_words(variables)[1]


@cache
def _random_words(variables: int) -> tuple[Residues, Residues]:
    """The weights of the keys, and the first point c."""
    generator = random.Random(4)
    weights, first = (
        np.array([generator.randrange(2**40, 2**bits) for _ in range(variables)], np.int64)
        for bits in (63, 48)
    )
    return weights, first


class Lattice:
    """Sample points for a set of exponents that holds, with each one, all the lower ones.

    The point of an exponent is the same in every lattice, so a larger one has the samples of a smaller.
    """

    def __init__(self, exponents: Residues) -> None:
        self.exponents = exponents

    @property
    def points(self) -> Residues:
        return self.exponents + first_point(self.exponents.shape[1])

    @cached_property
    def _axes(self) -> list[tuple[Residues, Residues, float]]:
        axes, keys = [], keys_of(self.exponents)
        for powers, weight, first in zip(
            self.exponents.T, *_random_words(self.exponents.shape[1]), strict=True
        ):
            if powers.any():
                # In this order each line along the axis is a run of neighbours.
                order = np.argsort((keys - powers * weight) >> _POWER_BITS << _POWER_BITS | powers)
                axes.append((order, np.append(np.flatnonzero(powers[order] == 0), len(order)), float(first)))
        return axes

    def below(self, rows: Residues) -> Mask:
        """Which exponents are at or below those in the given rows."""
        marked = np.zeros(len(self.exponents), bool)
        marked[rows] = True
        places = np.arange(len(marked))
        for order, starts, _ in self._axes:
            last = np.maximum.reduceat(np.where(marked[order], places, -1), starts[:-1])
            marked[order] = places <= np.repeat(last, np.diff(starts))
        return marked

    def to_coefficients(self, values: Doubles, prime: int) -> None:
        """Turn values [point, polynomial] into coefficients [monomial, polynomial], in place."""
        for order, starts, _ in self._axes:
            _take_differences(values, order, starts, float(prime))
        inverse_factorials = np.empty(int(self.exponents.max(initial=0)) + 1)
        _invert_factorials(inverse_factorials, float(prime))
        for order, starts, first in self._axes:
            _multiply_out(values, order, starts, first, inverse_factorials, float(prime))


@kernel
def _take_differences(values: Doubles, order: Residues, starts: Residues, prime: float) -> None:
    reciprocal = 1 / prime
    for run in range(len(starts) - 1):
        line = order[starts[run] : starts[run + 1]]
        for step in range(1, len(line)):
            for high in range(len(line) - 1, step - 1, -1):
                target, source = values[line[high]], values[line[high - 1]]
                for i in range(len(target)):
                    difference = target[i] - source[i]
                    target[i] = difference - prime * np.rint(difference * reciprocal)


@kernel
def _invert_factorials(inverses: Doubles, prime: float) -> None:
    factorial = 1.0
    for n in range(1, len(inverses)):
        factorial = minus_product(0.0, -factorial, float(n), prime, 1 / prime)
    inverses[-1] = inverse_of(factorial, prime)
    for n in range(len(inverses) - 1, 0, -1):
        inverses[n - 1] = minus_product(0.0, -inverses[n], float(n), prime, 1 / prime)


@kernel
def _multiply_out(
    values: Doubles,
    order: Residues,
    starts: Residues,
    first: float,
    inverse_factorials: Doubles,
    prime: float,
) -> None:
    """Expand Σ_k Δ^k · binomial(x - first, k) on each line in powers of x, by Horner's rule."""
    for run in range(len(starts) - 1):
        line = order[starts[run] : starts[run + 1]]
        for power in range(2, len(line)):
            scale(values[line[power]], inverse_factorials[power], prime)
        for low in range(len(line) - 2, -1, -1):
            for power in range(low, len(line) - 1):
                subtract_multiple(values[line[power]], first + low, values[line[power + 1]], prime)
