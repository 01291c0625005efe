"""The equations on a contour (section 3): A_t = Σ_i A_i(x(t)) x_i'(t), as exact functions of t."""

from collections.abc import Iterable
from functools import cached_property, lru_cache

from flint import fmpq, fmpq_poly

from gridder.algebra.block_order import ordered_blocks
from gridder.algebra.functions import Algebraic, Entry, split_by
from gridder.solver.contour.curve import Contour, Curve
from gridder.systems.model import SystemModel

OnContour = dict[tuple[int, ...], Curve]
"""A function of t: the coefficient of each product of roots, which are given by their indices."""

_I = Curve(fmpq_poly(), fmpq_poly([1]))
GENERIC_EPS = fmpq(3571, 104729)
"""The generic ε is a ratio of two large primes, so that no small multiple of it is a whole number."""


class Pullback:
    """The equations df/dt = (ε Σ dlog[entry][letter]·letters[letter] + Σ ε^k·entries[*entry, k]) f.

    The pullback holds only what the first ``counts`` orders of the masters need.
    """

    def __init__(self, system: SystemModel, contour: Contour, counts: tuple[int, ...]) -> None:
        self.system, self.contour, self.counts = system, contour, counts
        self._inverses: dict[frozenset[tuple[int, int]], Curve] = {}
        self._slopes = slopes = {system.variables[index]: contour.slopes[index] for index in contour.moving}

        self.dlog = {entry: letters for entry, letters in system.dlog.items() if counts[entry[0]] > 1}
        entries: dict[tuple[int, int, int], OnContour] = {}
        for variable, slope in slopes.items():
            for (row, column), entry in system.matrices.get(variable, {}).items():
                for power, term in entry.eps_series(counts[row] - 1).items() if counts[row] else ():
                    self._add(entries.setdefault((row, column, power), {}), term, slope)
        self.entries = {key: function for key, function in entries.items() if function}
        self.blocks = self._coupled((row, column) for row, column, power in self.entries if not power)

    @cached_property
    def letters(self) -> dict[int, OnContour]:
        found: dict[int, OnContour] = {letter: {} for letters in self.dlog.values() for letter in letters}
        for letter, total in found.items():
            for variable, derivative in self.system.letter_derivatives[letter].items():
                if variable in self._slopes:
                    self._add(total, derivative, self._slopes[variable])
        return found

    @cached_property
    def sectors(self) -> list[tuple[int, ...]]:
        """The masters that are coupled at any order in ε, where ``blocks`` has those at ε⁰."""
        return self._coupled([*self.dlog, *((row, column) for row, column, _ in self.entries)])

    def at_generic_eps(self, entry: Entry) -> OnContour:
        """An entry at a value of ε that no resonance singles out."""
        field = self.system.field
        total: OnContour = {}
        for variable, slope in self._slopes.items():
            terms = [
                self.system.letter_derivatives[letter].get(variable, field.constant(0))
                * (number * GENERIC_EPS)
                for letter, number in self.system.dlog.get(entry, {}).items()
            ]
            if function := self.system.matrices.get(variable, {}).get(entry):
                terms.append(at_generic_eps(function))
            self._add(total, field.sum(terms), slope)
        return total

    def restrict(self, function: Algebraic) -> OnContour:
        """Restrict a function that is free of ε to the contour."""
        restricted: OnContour = {}
        self._add(restricted, function, Curve(fmpq_poly([1])))
        return restricted

    def _add(self, total: OnContour, function: Algebraic, factor: Curve) -> None:
        field = self.system.field
        factor = factor * self._inverse(function)
        for generators, polynomial in split_by(function.numerator, sorted(field.squares)):
            term = self.contour.restrict(polynomial) * factor
            roots = tuple(generator - field.eps_index - 1 for generator in generators)
            if roots and roots[-1] == len(field.roots):
                roots, term = roots[:-1], term * _I
            if roots in total:
                term = term + total.pop(roots)
            if term:
                total[roots] = term.cancelled()

    def _inverse(self, function: Algebraic) -> Curve:
        key = frozenset(function.denominator.items())
        if key not in self._inverses:
            inverse = Curve(fmpq_poly([1]))
            for index, power in key:
                factor = reciprocal(self.contour.restrict(self.system.field.factors[index]))
                for _ in range(power):
                    inverse = inverse * factor
            self._inverses[key] = inverse
        return self._inverses[key]

    def _coupled(self, entries: Iterable[Entry]) -> list[tuple[int, ...]]:
        """The sets of masters that these entries couple, each after those that it depends on."""
        columns: list[list[int]] = [[] for _ in self.counts]
        for row, column in entries:
            columns[row].append(column)
        return [tuple(block) for block in ordered_blocks(columns) if self.counts[block[0]]]


class FixedPullback(Pullback):
    """The equations of some masters, and of all that they depend on, at the generic ε: one order of each."""

    def __init__(self, system: SystemModel, contour: Contour, wanted: Iterable[int]) -> None:
        super().__init__(system, contour, (0,) * len(system.masters))
        sources: list[set[int]] = [set() for _ in system.masters]
        for matrix in (system.dlog, *(system.matrices.get(variable, {}) for variable in self._slopes)):
            for row, column in matrix:
                sources[row].add(column)
        reached, pending = set(), set(wanted)
        while pending:
            reached.add(row := pending.pop())
            for column in sorted(sources[row]):
                if function := self.at_generic_eps((row, column)):
                    self.entries[row, column, 0] = function
                    pending |= {column} - reached
        self.counts = tuple(int(master in reached) for master in range(len(sources)))
        self.blocks = self._coupled((row, column) for row, column, _ in self.entries)


def at_generic_eps(function: Algebraic) -> Algebraic:
    field = function.field
    result = Algebraic(field, function.numerator.subs({field.eps_index: GENERIC_EPS}))
    for index, power in function.denominator.items():
        result *= Algebraic(field, field.factors[index].subs({field.eps_index: GENERIC_EPS})) ** -power
    return result


@lru_cache(maxsize=2)
def pull_back(system: SystemModel, contour: Contour, counts: tuple[int, ...]) -> Pullback:
    """The pullback of a system, which is cached since all the expansions along one contour share it."""
    return Pullback(system, contour, counts)


def reciprocal(curve: Curve) -> Curve:
    if curve.im.is_zero():
        return Curve(curve.denominator, denominator=curve.re)
    norm = curve.re**2 + curve.im**2
    return Curve(curve.re * curve.denominator, curve.im * curve.denominator * fmpq(-1), norm).cancelled()
