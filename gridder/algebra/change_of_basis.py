"""Exact changes of basis: g = T f turns df = A f into dg = (dT + T A) T⁻¹ g."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from gridder.algebra.functions import Algebraic, Combination, Entry, Field
from gridder.errors import InputError

Matrices = Mapping[str, Mapping[Entry, Algebraic]]
Rows = Sequence[Combination] | Mapping[int, Combination]
"""A sparse matrix, as one combination for each row."""


def combine(field: Field, terms: Sequence[tuple[Algebraic, Combination]]) -> dict[int, Algebraic]:
    """The sum Σ factor·combination, without the coefficients that cancel."""
    parts = defaultdict(list)
    for factor, combination in terms:
        for column, coefficient in combination.items():
            parts[column].append(factor * coefficient)
    sums = {column: field.sum(parts[column]) for column in sorted(parts)}
    return {column: coefficient for column, coefficient in sums.items() if coefficient}


def substitute(field: Field, combination: Combination, rows: Rows) -> dict[int, Algebraic]:
    """The combination with each master replaced by its row."""
    return combine(field, [(coefficient, rows[master]) for master, coefficient in combination.items()])


def differentiate(field: Field, combination: Combination, variable: str, rows: Rows) -> dict[int, Algebraic]:
    """The derivative of a combination of masters, whose own derivatives are ``rows``."""
    slopes = {master: coefficient.derivative(variable) for master, coefficient in combination.items()}
    terms = [(coefficient, rows[master]) for master, coefficient in combination.items()]
    return combine(field, [(field.constant(1), slopes), *terms])


def rows_of(matrix: Mapping[Entry, Algebraic], size: int) -> list[dict[int, Algebraic]]:
    rows: list[dict[int, Algebraic]] = [{} for _ in range(size)]
    for (row, column), entry in matrix.items():
        rows[row][column] = entry
    return rows


def invert(field: Field, basis: Sequence[Combination]) -> list[dict[int, Algebraic]]:
    """The old masters in terms of the new ones, by Gauss-Jordan elimination."""
    size, one = len(basis), field.constant(1)
    # Row i says Σ coefficient·old - new_i = 0. The new masters are the columns from `size` on.
    rows = [combine(field, [(one, row), (-one, {size + i: one})]) for i, row in enumerate(basis)]
    pending, solved = list(range(size)), {}
    while pending:
        # The shortest row first: a block-triangular basis is then solved block by block.
        index = min(pending, key=lambda i: sum(column < size for column in rows[i]))
        pending.remove(index)
        unknowns = [column for column in rows[index] if column < size]
        if not unknowns:
            places = ", ".join(str(column - size + 1) for column in rows[index])
            raise InputError(f"the basis is linearly dependent: see its elements number {places}")
        pivot = min(unknowns, key=lambda column: len(rows[index][column].numerator))
        rows[index] = combine(field, [(rows[index][pivot].inverse(), rows[index])])
        for other, row in enumerate(rows):
            if other != index and pivot in row:
                rows[other] = _eliminate(row, pivot, rows[index])
        solved[pivot] = index
    return [{c - size: -entry for c, entry in rows[solved[old]].items() if c >= size} for old in range(size)]


def _eliminate(row: Combination, pivot: int, pivot_row: Combination) -> dict[int, Algebraic]:
    result = dict(row)
    for column, entry in pivot_row.items():
        product = row[pivot] * entry
        result[column] = row[column] - product if column in row else -product
    return {column: entry for column, entry in sorted(result.items()) if entry}


def change_basis(
    field: Field, matrices: Matrices, basis: Sequence[Combination], inverse: Rows
) -> dict[str, dict[Entry, Algebraic]]:
    """The matrices of the new masters. ``inverse`` has the old masters in terms of them."""
    changed: dict[str, dict[Entry, Algebraic]] = {}
    for variable in field.variables:
        old = rows_of(matrices.get(variable, {}), len(basis))
        new = (substitute(field, differentiate(field, row, variable, old), inverse) for row in basis)
        changed[variable] = {(i, column): entry for i, row in enumerate(new) for column, entry in row.items()}
    return changed
