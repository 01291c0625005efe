"""Compiled sparse Gaussian elimination modulo a prime. The last column of a row is its pivot."""

from typing import Any, NamedTuple

import numpy as np

from gridder.families.finite_fields.modular import Residues, invert, multiply, subtract
from gridder.jit import kernel
from gridder.solver.recurrence.wide import bit_length


@kernel
def mark(occupied: Any, column: int) -> None:
    """Set the bit of a column."""
    occupied[column >> 6] |= np.uint64(1) << np.uint64(column & 63)


@kernel
def pop_last(occupied: Any, column: int) -> Any:
    """Unmark and return the last marked column, which is ``column`` at most; -1 if there is none."""
    word = column >> 6
    while word >= 0 and occupied[word] == 0:
        word -= 1
    if word < 0:
        return -1
    bit = bit_length(np.int64(occupied[word])) - 1
    occupied[word] ^= np.uint64(1) << np.uint64(bit)
    return word * 64 + bit


def with_room(array: Any, needed: int) -> Any:
    """The array, or a longer copy if it has fewer than ``needed`` rows."""
    if needed <= len(array):
        return array
    longer = np.empty((2 * needed, array.shape[1]), array.dtype)
    longer[: len(array)] = array
    return longer


class DenseRow(NamedTuple):
    """The row under elimination. It is blank again once its last column has been popped."""

    values: Residues
    occupied: Any
    """The columns that hold a term, as one bit for each."""

    @staticmethod
    def blank(width: int) -> "DenseRow":
        return DenseRow(np.zeros(width, np.int64), np.zeros(width // 64 + 1, np.uint64))


class _Factors(NamedTuple):
    pivot_rows: Residues
    """The row whose pivot each column is, or -1."""
    rows: Residues
    """The record of each row: its equation, 1/pivot, and its first terms in ``upper`` and in ``lower``."""
    upper: Residues
    """The terms of the upper triangle, as [term, (column, value)]."""
    lower: Residues
    """The terms of the lower triangle, as [term, (row, value)]."""


_ORIGIN, _INVERSE, _UPPER, _LOWER = range(4)


class Echelon:
    """The LU factors of a matrix in compressed rows. Rows that depend on earlier ones are left out."""

    def __init__(
        self,
        starts: Residues,
        columns: Residues,
        values: Residues,
        width: int,
        prime: int,
        order: Residues | None = None,
    ) -> None:
        """Factorise the rows as they stand, or in some ``order``."""
        order = np.arange(len(starts) - 1) if order is None else order
        self.prime, self.pivot_rows = prime, np.full(width, -1, np.int64)
        rows, work = np.zeros((width + 1, 4), np.int64), DenseRow.blank(width)
        upper = lower = np.empty((0, 2), np.int64)
        equation = rank = 0
        while equation < len(order):
            upper = with_room(upper, rows[rank, _UPPER] + width)
            lower = with_room(lower, rows[rank, _LOWER] + width)
            factors = _Factors(self.pivot_rows, rows, upper, lower)
            equation = _factorise((starts, columns, values, order), equation, factors, rank, work, prime)
            rank = int(np.count_nonzero(self.pivot_rows >= 0))
        terms = upper[: rows[rank, _UPPER]].copy(), lower[: rows[rank, _LOWER]].copy()
        self._factors = _Factors(self.pivot_rows, rows[: rank + 1], *terms)

    @property
    def independent(self) -> Residues:
        """The rows of the matrix that have a pivot."""
        return self._factors.rows[:-1, _ORIGIN]

    def solve(self, vector: Residues) -> tuple[Residues, Residues]:
        """A weight for each independent row, and what remains of the vector without these multiples."""
        weights, rest = np.zeros(len(self.independent), np.int64), vector.copy()
        _solve(self._factors, weights, rest, self.prime)
        return weights, rest


@kernel
def _factorise(
    matrix: tuple[Residues, ...], first: int, factors: _Factors, rank: int, dense: DenseRow, prime: int
) -> int:
    """Add equations from the ``first`` on while the factors have room. Return the next one to add."""
    (starts, columns, values, order), (pivot_rows, rows, upper, lower) = matrix, factors
    (work, occupied), reciprocal = dense, 1 / prime
    for position in range(first, len(order)):
        equation, upper_end, lower_end = order[position], rows[rank, _UPPER], rows[rank, _LOWER]
        if upper_end + len(work) > len(upper) or lower_end + len(work) > len(lower):
            return position
        column, pivot, inverse = np.int64(0), -1, np.int64(0)
        for term in range(starts[equation], starts[equation + 1]):
            work[columns[term]] = values[term]
            mark(occupied, columns[term])
            column = max(column, columns[term])
        while True:
            column = pop_last(occupied, column)
            if column < 0:
                break
            value, row = work[column], pivot_rows[column]
            work[column] = 0
            if value == 0:
                continue
            if row >= 0:
                lower[lower_end, 0], lower[lower_end, 1] = row, value
                lower_end += 1
                for term in range(rows[row, _UPPER], rows[row + 1, _UPPER]):
                    other, product = upper[term, 0], multiply(value, upper[term, 1], prime, reciprocal)
                    work[other] = subtract(work[other], product, prime)
                    mark(occupied, other)
            elif pivot < 0:
                pivot, inverse = column, invert(value, prime)
            else:
                upper[upper_end, 0], upper[upper_end, 1] = column, multiply(value, inverse, prime, reciprocal)
                upper_end += 1
        if pivot >= 0:
            pivot_rows[pivot] = rank
            rows[rank, _ORIGIN], rows[rank, _INVERSE] = equation, inverse
            rank += 1
            rows[rank, _UPPER], rows[rank, _LOWER] = upper_end, lower_end
    return len(order)


@kernel
def _solve(factors: _Factors, weights: Residues, rest: Residues, prime: int) -> None:
    pivot_rows, rows, upper, lower = factors
    for column in range(len(rest) - 1, -1, -1):
        row = pivot_rows[column]
        if row >= 0 and rest[column]:
            weights[row], rest[column] = rest[column], 0
            _subtract_row(rest, weights[row], upper[rows[row, _UPPER] : rows[row + 1, _UPPER]], prime)
    for row in range(len(weights) - 1, -1, -1):
        if weights[row]:
            weights[row] = multiply(weights[row], rows[row, _INVERSE], prime, 1 / prime)
            _subtract_row(weights, weights[row], lower[rows[row, _LOWER] : rows[row + 1, _LOWER]], prime)


@kernel
def _subtract_row(vector: Residues, factor: int, terms: Residues, prime: int) -> None:
    for term in range(len(terms)):
        index = terms[term, 0]
        vector[index] = subtract(vector[index], multiply(factor, terms[term, 1], prime, 1 / prime), prime)
