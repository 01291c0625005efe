"""A constant change of basis: the equations are given for g, and the masters are f = T·g."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeVar

from flint import fmpq, fmpq_mat

from gridder.reading.node import Node
from gridder.reading.tree import placed
from gridder.systems.convert import Scope, as_number
from gridder.systems.equations import Equations, matrix_entries
from gridder.systems.model import Entry
from gridder.systems.names import Masters

T = TypeVar("T")


def change_basis(equations: Equations, node: Node, scope: Scope, masters: Masters) -> Equations:
    """The equations with each matrix A replaced by T·A·T⁻¹."""
    size = len(masters)
    matrix = fmpq_mat(size, size)
    columns: list[dict[int, fmpq]] = [{} for _ in range(size)]
    for (row, column), item in matrix_entries(node, masters):
        number = as_number(scope.read(item))
        if number is None:
            raise item.error("a change of basis must consist of rational numbers")
        matrix[row, column] = columns[column][row] = number
    try:
        rows = [{j: number for j, number in enumerate(row) if number} for row in matrix.inv().tolist()]
    except ZeroDivisionError:
        raise node.error("the change of basis is a singular matrix") from None

    def images(entries: Mapping[Entry, T]) -> Iterator[tuple[Entry, fmpq, T]]:
        for (i, j), value in entries.items():
            for row, left in columns[i].items():
                for column, right in rows[j].items():
                    yield (row, column), left * right, value

    changed = Equations(equations.field)
    changed.letters = equations.letters
    changed.places = {entry: item for entry, _, item in images(equations.places)}
    sums: dict[Entry, dict[int, fmpq]] = {}
    for entry, weight, terms in images(equations.dlog):
        total = sums.setdefault(entry, {})
        for letter, coefficient in terms.items():
            total[letter] = total.get(letter, 0) + weight * coefficient
    changed.dlog = {e: kept for e, total in sums.items() if (kept := {k: c for k, c in total.items() if c})}
    with placed(node.place):
        for variable, entries in equations.matrices.items():
            for entry, weight, function in images(entries):
                changed.add(variable, entry, function * weight)
    return changed
