"""Orders in ε that vanish identically, and the equations without the entries that act on nothing else.

A function of weight w starts at ε^w, like the triangles at ε² and the six-dimensional pentagon at ε³. Their
rows and columns hold most of the terms of a system, and the Gram determinants among its singular curves.

A combination v·f_k of the masters' order k vanishes everywhere if it does at the boundary, and if its
derivative Σ_letters (v C_letter)·f_(k-1) dlog(letter) + ... does, term by term.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from flint import acb, ctx, fmpq

from gridder.algebra.functions import Algebraic, Entry
from gridder.systems.model import SystemModel, Values
from gridder.systems.selection import FormedSelection, Selection, needed_counts

_Covector = tuple[tuple[int, fmpq], ...]
"""The masters of a combination, in order, each with its factor."""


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
    return lean, replace(
        selection, combinations=combinations, counts=needed_counts(lean, combinations, highest)
    )


def first_orders(system: SystemModel, values: Sequence[Sequence[acb]], digits: int) -> list[int]:
    """The number of orders of each master that vanish everywhere, among its ``values`` at one point."""
    sizes = (max((abs(c).lower() for c in master), default=0) for master in values)
    negligible = min((size for size in sizes if size > 0), default=0) / 10**digits
    by_letter: dict[int, list[tuple[int, int, fmpq]]] = defaultdict(list)
    for (row, column), constants in system.dlog.items():
        by_letter[row] += [(letter, column, constant) for letter, constant in constants.items()]
    delayed: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for matrix in system.matrices.values():
        for (row, column), entry in matrix.items():
            delayed[row] |= {(column, entry.eps_valuation())} if entry else set()

    @cache
    def vanishes(covector: _Covector, order: int) -> bool:
        if order < 0 or not covector:
            return True
        value = sum((values[master][order] * factor for master, factor in covector), acb())
        if not (value.contains(0) and value.rad() <= negligible):
            return False
        slopes: dict[int, dict[int, fmpq]] = defaultdict(lambda: defaultdict(fmpq))
        for master, factor in covector:
            for letter, column, constant in by_letter[master]:
                slopes[letter][column] += factor * constant
        # A block that is coupled at ε⁰ is left as it is, since it would lead in a circle.
        return all(vanishes(_scaled(slope), order - 1) for slope in slopes.values()) and all(
            delay > 0 and all(vanishes(((column, fmpq(1)),), k) for k in range(order - delay + 1))
            for master, _ in covector
            for column, delay in delayed[master]
        )

    return [
        next((k for k in range(len(own)) if not vanishes(((master, fmpq(1)),), k)), len(own))
        for master, own in enumerate(values)
    ]


def _scaled(factors: Mapping[int, fmpq]) -> _Covector:
    """A combination whose first factor is one, so that its multiples are tested once."""
    terms = sorted((master, factor) for master, factor in factors.items() if factor)
    return tuple((master, factor / terms[0][1]) for master, factor in terms)


def _roots_in(functions: Sequence[Algebraic]) -> set[str]:
    return {
        name
        for function in functions
        for name, degree in zip(function.field.names, function.numerator.degrees(), strict=True)
        if degree > 0
    }
