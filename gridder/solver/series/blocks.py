"""Masters that are coupled at ε⁰ (section 3.2): x f' = B f + s, solved by variation of constants.

f = Y·(c + ∫ Y⁻¹ s dx/x),  where x Y' = B Y
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import acb, acb_mat

from gridder.errors import InputError
from gridder.solver.series.chart import Chart, Imprecise, LazySeries
from gridder.solver.series.frobenius import fundamental_pair, rational_exponents
from gridder.solver.series.generalised import (
    ZERO,
    Matrix,
    Series,
    apply,
    combine,
    entrywise,
    lowest_power,
    multiply,
)
from gridder.solver.series.pole_reduction import Gauge, MatrixFunction, reduce_pole

Entries = Sequence[Sequence[LazySeries | None]]

MAX_EXPONENT = 1000
"""The limit on a block's exponents: a series is as long as they are apart, and would never finish."""
_ONE = Series.monomial(1)


class IrrationalExponents(InputError):
    """A block has no generalised series with rational powers."""


class DiagonalBlock:
    """A master with x f' = source, which is each one of a canonical system."""

    loss = 0
    """The loss is the number of powers that the source needs beyond those of the solution."""
    depth = 1
    """The depth is a power of x below which every homogeneous solution shows."""
    is_plain = True
    """Whether the homogeneous solutions tend to the unit matrix at the centre."""

    def __init__(self, members: tuple[int, ...]) -> None:
        self.members = members

    def particular(self, source: Sequence[Series], order: int) -> list[Series]:
        return [source[0].integral()]

    def homogeneous(self, order: int) -> Matrix:
        return [[_ONE]]

    def constants(self, values: Sequence[acb], order: int) -> list[acb]:
        """The combination of the homogeneous solutions that has these values at the chart's reach."""
        return list(values)

    def general(self, particular: list[Series], constants: Sequence[acb], order: int) -> list[Series]:
        if all(constant.is_zero() for constant in constants):
            return particular
        return [
            combine([(1, own), *((c, h) for c, h in zip(constants, row, strict=True) if not c.is_zero())])
            for own, row in zip(particular, self.homogeneous(order), strict=True)
        ]


class CoupledBlock(DiagonalBlock):
    """Several masters with x f' = B f + source. Square roots make B a Laurent series in u = √x."""

    def __init__(self, members: tuple[int, ...], entries: Entries, chart: Chart) -> None:
        super().__init__(members)
        self._reach = chart.reach
        self._degree, self._matrix, self._gauge = regular_form(members, entries, chart)
        residue = self._reduced(1)
        exponents = rational_exponents(residue)
        if exponents is None or max(map(abs, exponents)) > MAX_EXPONENT:
            raise IrrationalExponents(
                f"the exponents of {_names(members, chart)} at {chart.describe()} are not all "
                f"rational numbers between {-MAX_EXPONENT} and {MAX_EXPONENT} at eps = 0"
            )
        self._exponents = exponents
        self._forward, self._inverse = self._in_x(self._gauge.forward), self._in_x(self._gauge.inverse)
        self._lowest = math.floor(min(exponents) / self._degree)
        self._highest = math.ceil(max(exponents) / self._degree)
        self.loss = -lowest_power(self._forward)
        self.depth = max(self._highest, 0) + 1
        self.is_plain = not self.loss and lowest_power(residue) > 0
        self._length = 0
        self._pair: tuple[Matrix, Matrix] = [], []
        self._homogeneous: dict[int, Matrix] = {}
        self._at_reach: dict[int, acb_mat] = {}

    def particular(self, source: Sequence[Series], order: int) -> list[Series]:
        # At a simple pole each power of the source gives only that power and higher ones, although the
        # factors Y and 1/Y taken one by one would seem to lose as many powers as the exponents are apart.
        known = order + self.loss
        reduced = apply(self._inverse, source, known)
        known, start = min(entry.order for entry in reduced), lowest_power([reduced])
        if start < known:
            solution, inverse = self._fundamental(known - start)
            integrand = apply(inverse, [entry.as_exact() for entry in reduced], known - self._lowest)
            reduced = apply(solution, [entry.integral() for entry in integrand], known)
        return apply(self._forward, [entry.starting_at(start).truncated(known) for entry in reduced], order)

    def homogeneous(self, order: int) -> Matrix:
        if order not in self._homogeneous:
            solution, _ = self._fundamental(order + self.loss - self._lowest)
            self._homogeneous[order] = entrywise(Series.cleaned, multiply(self._forward, solution, order))
        return self._homogeneous[order]

    def solution_and_inverse(self, order: int) -> tuple[Matrix, Matrix]:
        """The fundamental matrix Y and its inverse, both at least up to O(x^order)."""
        _, inverse = self._fundamental(
            order + max(self.loss - self._lowest, self._highest - lowest_power(self._inverse))
        )
        return self.homogeneous(order), entrywise(Series.cleaned, multiply(inverse, self._inverse, order))

    def constants(self, values: Sequence[acb], order: int) -> list[acb]:
        if order not in self._at_reach:
            try:
                matrix = acb_mat([[entry(self._reach) for entry in row] for row in self.homogeneous(order)])
                self._at_reach[order] = matrix.inv()
            except ZeroDivisionError:
                raise Imprecise from None
        return list((self._at_reach[order] * acb_mat([[value] for value in values])).entries())

    def _fundamental(self, length: int) -> tuple[Matrix, Matrix]:
        length += self._highest - self._lowest + 2
        if length > self._length:
            self._length = length + 4
            terms = self._length * self._degree
            solution, inverse = fundamental_pair(self._reduced(terms), self._exponents, terms)
            self._pair = self._in_x(solution), self._in_x(inverse)
        return self._pair

    def _reduced(self, order: int) -> Matrix:
        return entrywise(lambda entry: entry.starting_at(0), self._gauge.transform(self._matrix, order))

    def _in_x(self, matrix: Matrix) -> Matrix:
        return entrywise(lambda entry: entry.substituted(Fraction(1, self._degree)), matrix)


def regular_form(members: Sequence[int], entries: Entries, chart: Chart) -> tuple[int, MatrixFunction, Gauge]:
    """The degree of x in u, the matrix in u, and the basis in which its pole is simple."""
    present = [entry for row in entries for entry in row if entry is not None]
    degree = 2 if any(entry.branches for entry in present) else 1

    def matrix(order: int) -> Matrix:
        powers = -(-order // degree)
        in_x = [[ZERO if entry is None else entry.up_to(powers) for entry in row] for row in entries]
        return entrywise(lambda entry: combine([(degree, entry)], powers).substituted(degree), in_x)

    gauge = reduce_pole(matrix)
    if gauge is None:
        raise InputError(
            f"the equations of {_names(members, chart)} have an irregular singular point at "
            f"{chart.describe()}, where the solution is no generalised power series"
        )
    return degree, matrix, gauge


def _names(members: Sequence[int], chart: Chart) -> str:
    return ", ".join(chart.system.masters[member] for member in members)
