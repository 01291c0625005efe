"""A constant change of basis: the equations are given for g, and the masters are f = T·g."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from flint import fmpq, fmpq_mat

from gridder.algebra.functions import Entry
from gridder.reading.node import Node
from gridder.reading.syntax import placed
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.expressions.names import Masters
from gridder.systems.files.equations import GivenEquations, matrix_entries

T = TypeVar("T")


def change_basis(equations: GivenEquations, node: Node, scope: Scope, masters: Masters) -> GivenEquations:
    """The equations with each matrix A replaced by T·A·T⁻¹."""
    size = len(masters)
    columns: list[dict[int, fmpq]] = [{} for _ in range(size)]
    for (row, column), item in matrix_entries(node, masters):
        number = as_number(scope.read(item))
        if number is None:
            raise item.error("a change of basis must consist of rational numbers")
        columns[column][row] = number
    try:
        rows = _inverse_rows(columns)
    except ZeroDivisionError:
        raise node.error("the change of basis is a singular matrix") from None

    def images(entries: Mapping[Entry, T]) -> Iterator[tuple[Entry, fmpq, T]]:
        for (i, j), value in entries.items():
            for row, left in columns[i].items():
                for column, right in rows[j].items():
                    yield (row, column), left * right, value

    changed = GivenEquations(equations.field)
    changed.letters, changed.last_orders = equations.letters, equations.last_orders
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


def _inverse_rows(columns: list[dict[int, fmpq]]) -> list[dict[int, fmpq]]:
    """The rows of the inverse. Most masters are only scaled, so only the others' block is inverted."""
    mixed = {index for j, column in enumerate(columns) for i in column if i != j for index in (i, j)}
    rows = [{} if j in mixed else {j: 1 / column.get(j, fmpq())} for j, column in enumerate(columns)]
    order = sorted(mixed)
    block = fmpq_mat(len(order), len(order), [columns[j].get(i, 0) for i in order for j in order])
    for i, row in zip(order, block.inv().tolist(), strict=True):
        rows[i] = {j: number for j, number in zip(order, row, strict=True) if number}
    return rows
