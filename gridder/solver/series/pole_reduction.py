"""Reduction of a pole of higher order to a simple one: f = T g gives B → T⁻¹ (B T - x T').

A point of x g' = B g is regular singular if and only if the lattice of power series vectors stops growing
under x d/dx - B, which it then does within n - 1 rounds (Gérard and Levelt). Each step here adds one
vector v/x to the lattice, where v is a column of the leading coefficient of B.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb

from gridder.solver.series.generalised import ZERO, Matrix, Series, combine, entrywise, lowest_power, multiply

MatrixFunction = Callable[[int], Matrix]
"""A matrix function gives a matrix of Laurent series up to any order."""


@dataclass(frozen=True)
class Gauge:
    """The change of basis f = forward·g. Both matrices are Laurent polynomials; ``inverse`` has no poles."""

    forward: Matrix
    inverse: Matrix

    def transform(self, matrix: MatrixFunction, order: int) -> Matrix:
        """The matrix of the equation for g."""
        moved = multiply(matrix(order - lowest_power(self.forward)), self.forward, order)
        rows = [
            [combine([(1, a), (-1, b.derivative())]) for a, b in zip(left, right, strict=True)]
            for left, right in zip(moved, self.forward, strict=True)
        ]
        return entrywise(Series.cleaned, multiply(self.inverse, rows, order))


def reduce_pole(matrix: MatrixFunction) -> Gauge | None:
    """A basis in which the pole is simple, or None at an irregular singular point."""
    current = entrywise(Series.cleaned, matrix(0))
    size = len(current)
    deepest = (size - 1) * min(lowest_power(current), 0)
    gauge = Gauge(_identity(size), _identity(size))
    while (power := lowest_power(current)) < 0:
        step = _step([[entry.coefficient(power) for entry in row] for row in current])
        gauge = Gauge(
            entrywise(Series.cleaned, multiply(gauge.forward, step.forward)),
            entrywise(Series.cleaned, multiply(step.inverse, gauge.inverse)),
        )
        if lowest_power(gauge.forward) < deepest:
            return None
        current = gauge.transform(matrix, 0)
    return gauge


def _step(leading: list[list[acb]]) -> Gauge:
    size = len(leading)
    places = [(row, column) for row in range(size) for column in range(size)]
    pivot, column = max(places, key=lambda place: leading[place[0]][place[1]].abs_lower())
    forward, inverse = _identity(size), _identity(size)
    for row in range(size):
        component = leading[row][column] / leading[pivot][column]
        forward[row][pivot] = Series.monomial(component, -1)
        inverse[row][pivot] = Series.monomial(-component)
    forward[pivot][pivot], inverse[pivot][pivot] = Series.monomial(1, -1), Series.monomial(1, 1)
    return Gauge(forward, inverse)


def _identity(size: int) -> Matrix:
    return [[Series.monomial(1) if row == column else ZERO for column in range(size)] for row in range(size)]
