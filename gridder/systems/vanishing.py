"""Orders in ε that vanish identically, and the equations without the entries that act on nothing else.

A function of weight w starts at ε^w, like the triangles at ε² and the six-dimensional pentagon at ε³. Their
rows and columns hold most of the terms of a system, and the Gram determinants among its singular curves.

The solution is a sum of iterated integrals over the products A(x_n)···A(x_1)·f(x_0), with x_0 the boundary.
An order of a master vanishes everywhere if it does in each such product, at random points x_1, x_2, ...
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import mul
from random import Random
from typing import Any

from flint import acb, ctx, fmpq

from gridder.algebra.functions import Algebraic, Entry
from gridder.systems.model import SystemModel, Values
from gridder.systems.random_point import MatricesAtPoint
from gridder.systems.selection import FormedSelection, Selection, needed_counts

_UNKNOWN = acb("nan")


def without_vanishing(
    system: SystemModel, selection: Selection, digits: int
) -> tuple[SystemModel, Selection]:
    """The least of a family's system that gives the selected orders. It is not valid for any higher ones.

    A constant counts as zero only if its error lies so many ``digits`` below every master that is not.
    """
    boundary, counts, highest = system.boundary, selection.counts, max(selection.orders)
    if isinstance(selection, FormedSelection):  # Its terms may hold roots that the equations lose.
        return system, selection
    if system.family is None or system.parities is None or not isinstance(boundary, Values):
        return system, selection
    if any((value.known_orders or 0) < count for value, count in zip(boundary.masters, counts, strict=True)):
        return system, selection
    with ctx.workprec(8 * digits):
        values = [value.coefficients(count) for value, count in zip(boundary.masters, counts, strict=True)]
        firsts = first_orders(system, values, digits)
    combinations = tuple(
        {m: c for m, c in combination.items() if c and firsts[m] + c.eps_valuation() <= highest}
        or combination
        for combination in selection.combinations
    )

    def acts(entry: Entry, delay: int) -> bool:
        row, column = entry
        return max(firsts[row], firsts[column] + delay) < counts[row]

    dlog = {entry: constants for entry, constants in system.dlog.items() if acts(entry, 1)}
    used = sorted({letter for constants in dlog.values() for letter in constants})
    lean = replace(
        system,
        source="",
        letters=tuple(system.letters[letter] for letter in used),
        dlog={entry: {used.index(k): c for k, c in constants.items()} for entry, constants in dlog.items()},
        matrices={
            variable: {entry: f for entry, f in matrix.items() if f and acts(entry, f.eps_valuation())}
            for variable, matrix in system.matrices.items()
        },
    )
    parts: list[Mapping[Any, Algebraic]] = [*lean.letter_derivatives, *lean.matrices.values(), *combinations]
    functions = [function for part in parts for function in part.values()]
    lean = replace(lean, idle_roots=frozenset(system.field.roots) - _roots_in(functions))
    fewer = needed_counts(lean, combinations, highest)
    return lean, replace(selection, combinations=combinations, counts=fewer)


def first_orders(system: SystemModel, values: Sequence[Sequence[acb]], digits: int) -> list[int]:
    """The number of orders of each master that vanish everywhere, among its ``values`` at the boundary."""
    sizes = (max((abs(c).lower() for c in master), default=0) for master in values)
    negligible, counts = (
        min((size for size in sizes if size > 0), default=0) / 10**digits,
        [*map(len, values)],
    )
    firsts = [_leading_zeros([c if c.rad() <= negligible else _UNKNOWN for c in own]) for own in values]
    for step in range(1, max(counts) + 1):
        product = [[acb() for _ in range(count)] for count in counts]
        for row, column, power, factor in _entries(system, counts, step):
            for order in range(power, counts[row]):
                # An entry at ε⁰ would make products of any length count, so its row is not looked into.
                product[row][order] += factor * values[column][order - power] if power else _UNKNOWN
        values = product
        firsts = [min(first, _leading_zeros(own)) for first, own in zip(firsts, values, strict=True)]
    return firsts


def _entries(system: SystemModel, counts: Sequence[int], seed: int) -> Iterator[tuple[int, int, int, acb]]:
    """The row, column, power of ε and value of the matrix's terms, along a random direction somewhere."""
    point, random = MatricesAtPoint(system, fmpq(), remote=seed), Random(seed)
    direction = [random.uniform(1, 2) for _ in system.variables]
    letters = [sum(map(mul, point.dlog(letter), direction)) for letter in system.letters]
    for (row, column), constants in system.dlog.items():
        yield row, column, 1, sum(letters[letter] * constant for letter, constant in constants.items())
    for variable, step in zip(system.variables, direction, strict=True):
        for (row, column), entry in system.matrices.get(variable, {}).items():
            for power, term in entry.eps_series(counts[row] - 1).items():
                yield row, column, power, point.function(term, ())[0] * step


def _leading_zeros(series: Sequence[acb]) -> int:
    return next((k for k, c in enumerate(series) if not (c.is_finite() and c.contains(0))), len(series))


def _roots_in(functions: Sequence[Algebraic]) -> set[str]:
    return {
        name
        for function in functions
        for name, degree in zip(function.field.names, function.numerator.degrees(), strict=True)
        if degree > 0
    }
