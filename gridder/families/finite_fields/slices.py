"""Rational functions of one parameter, from their values on lines."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import nmod_poly

from gridder.errors import GridderError
from gridder.families.finite_fields.modular import (
    Doubles,
    Residues,
    as_residues,
    inverse_of,
    minus_product,
    scale,
    subtract_multiple,
    times,
)
from gridder.families.finite_fields.sampler import BlackBox, only
from gridder.families.finite_fields.vandermonde import with_roots
from gridder.jit import kernel

Ratio = tuple[nmod_poly, nmod_poly]
"""A numerator, and a denominator that is 1 at t = 0."""

ABOVE, BELOW = 0, 1
"""The sides of a ratio."""

Line = tuple[Sequence[int], Sequence[int]]
"""The points origin + t·direction."""

MAX_POINTS = 2048
_FIRST_POINTS = 16
_SPARE_POINTS = 2

_MANY = 1000
"""The number of finished functions from which it pays to take them out of a recording."""


@dataclass(frozen=True)
class Ratios:
    """The ratios of many functions on one line. Their coefficients lie in one array, the lowest first."""

    coefficients: Residues
    starts: Residues
    lengths: Residues
    """The places and numbers of the coefficients, as [function, numerator or denominator]."""
    prime: int

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[Ratio]:
        return zip(self.polynomials(ABOVE), self.polynomials(BELOW), strict=True)

    def only(self, functions: Sequence[int] | Residues) -> "Ratios":
        return Ratios(self.coefficients, self.starts[functions], self.lengths[functions], self.prime)

    def polynomials(self, side: int) -> list[nmod_poly]:
        """The numerators or the denominators."""
        spans = zip(self.starts[:, side].tolist(), self.lengths[:, side].tolist(), strict=True)
        return [nmod_poly(self.coefficients[first : first + n].tolist(), self.prime) for first, n in spans]

    def coefficient(self, side: int, power: int) -> Residues:
        """The coefficient of t^power in each numerator or denominator."""
        values = self.coefficients.take(self.starts[:, side] + power, mode="clip")
        return np.where(power < self.lengths[:, side], values, 0)

    def multiplicities(self, side: int, factors: Sequence[nmod_poly]) -> Residues:
        """The powers [function, factor] of coprime factors in the numerators or the denominators."""
        degrees = np.array([factor.degree() for factor in factors], np.int64)
        monic = np.zeros((len(factors), degrees.max(initial=0) + 1))
        for row, factor in zip(monic, factors, strict=True):
            row[: len(factor)] = [int(c) for c in (factor * factor[factor.degree()] ** -1).coeffs()]
        spans = np.column_stack([self.starts[:, side], self.lengths[:, side]])
        powers, room = np.zeros((len(self), len(factors)), np.int64), np.empty((2, self.lengths.max()))
        _divide_out(powers, self.coefficients, spans, monic, degrees, room, float(self.prime))
        return powers


def on_lines(sample: BlackBox, lines: Sequence[Line], prime: int) -> list[list[Ratio]]:
    """The functions on each line, as polynomials of flint."""
    return [list(ratios) for ratios in ratios_on(sample, lines, prime)]


def ratios_on(sample: BlackBox, lines: Sequence[Line], prime: int) -> list[Ratios]:
    """The functions on each line. Points are added until each function has some to spare."""
    generator, fits = random.Random(1), [_Fit() for _ in lines]
    nodes: list[int] = []
    sampled, box = None, sample
    while unfinished := [(fit, line) for fit, line in zip(fits, lines, strict=True) if not fit.is_finished]:
        if len(nodes) >= MAX_POINTS:
            raise GridderError(f"the equations have degrees above {MAX_POINTS // 2}; choose a simpler basis")
        if sampled is not None:
            missing = np.unique(np.concatenate([fit.missing for fit, _ in unfinished]))
            if len(sampled) - len(missing) > max(_MANY, len(missing)):
                sampled, box = missing, only(sample, missing)
        new = [
            generator.randrange(1, prime)
            for _ in range(_FIRST_POINTS * max(1, len(nodes) // (2 * _FIRST_POINTS)))
        ]
        nodes += new
        steps = np.array(new)[:, None]
        points = [(times(steps, np.array(step), prime) + origin) % prime for _, (origin, step) in unfinished]
        values = box(np.concatenate(points), prime)
        sampled = np.arange(values.shape[1]) if sampled is None else sampled
        for (fit, _), more in zip(unfinished, np.split(values, len(points)), strict=True):
            fit.add(nodes, sampled, more, prime)
    return [fit.ratios(prime) for fit in fits]


class _Fit:
    """The ratios on one line so far, and the values of the functions that still lack theirs."""

    def __init__(self) -> None:
        self.is_finished = False
        self._coefficients: list[Residues] = []

    def add(self, nodes: Sequence[int], functions: Residues, values: Residues, prime: int) -> None:
        """Take the values [node, function] at the last nodes, and keep the ratios with points to spare."""
        if not self._coefficients:
            self.missing, self._table = functions, np.empty((len(functions), 0))
            self._starts, self._lengths = np.zeros((2, len(functions), 2), np.int64)
        table = np.hstack([self._table, values.T[np.searchsorted(functions, self.missing)]])
        lagrange, modulus = _lagrange(tuple(nodes), prime)
        parts, lengths = np.zeros((len(table), 2, len(modulus))), np.zeros((len(table), 2), np.int64)
        room = np.empty((4, len(modulus)))
        _euclid(parts, lengths, np.ascontiguousarray(table), lagrange, modulus, room, float(prime))
        ends = sum(map(len, self._coefficients)) + np.cumsum(lengths).reshape(-1, 2)
        self._starts[self.missing], self._lengths[self.missing] = ends - lengths, lengths
        self._coefficients.append(as_residues(parts[np.arange(len(modulus)) < lengths[:, :, None]], prime))
        failed = lengths[:, BELOW] == 0
        self.missing, self._table, self.is_finished = self.missing[failed], table[failed], not failed.any()

    def ratios(self, prime: int) -> Ratios:
        return Ratios(np.concatenate(self._coefficients), self._starts, self._lengths, prime)


@lru_cache(maxsize=16)
def _lagrange(nodes: tuple[int, ...], prime: int) -> tuple[Doubles, Doubles]:
    """The polynomials that are 1 at one node and 0 at the others, and the one that is 0 at all."""
    table, modulus = np.zeros((len(nodes), len(nodes))), with_roots(np.array(nodes, float), prime)
    _lagrange_table(table, modulus, np.array(nodes, float), float(prime))
    return table, modulus


@kernel
def _lagrange_table(table: Doubles, modulus: Doubles, nodes: Doubles, prime: float) -> None:
    count, reciprocal = len(nodes), 1 / prime
    for row in range(count):
        coefficient = value = 0.0
        for power in range(count - 1, -1, -1):
            coefficient = minus_product(modulus[power + 1], -nodes[row], coefficient, prime, reciprocal)
            value = minus_product(coefficient, -nodes[row], value, prime, reciprocal)
            table[row, power] = coefficient
        scale(table[row], inverse_of(value, prime), prime)


@kernel
def _euclid(
    parts: Doubles,
    lengths: Residues,
    table: Doubles,
    lagrange: Doubles,
    modulus: Doubles,
    room: Doubles,
    prime: float,
) -> None:
    """Run Euclid's algorithm until the degrees of a remainder and its cofactor leave points to spare.

    It fills the coefficients [row, numerator or denominator, power] and their numbers, left at 0 on failure.
    """
    size = len(modulus)
    for row in range(len(table)):
        previous, numerator, before, denominator = room[0], room[1], room[2], room[3]
        for power in range(size):
            previous[power], numerator[power], before[power], denominator[power] = modulus[power], 0, 0, 0
        for node in range(size - 1):
            subtract_multiple(numerator, -table[row, node], lagrange[node], prime)
        denominator[0], longer, length = 1, size, _length(numerator, size)
        while length and longer - length <= _SPARE_POINTS:
            inverse = inverse_of(numerator[length - 1], prime)
            for shift in range(longer - length, -1, -1):
                factor = minus_product(0.0, -previous[length - 1 + shift], inverse, prime, 1 / prime)
                subtract_multiple(previous[shift:], factor, numerator[:length], prime)
                subtract_multiple(before[shift:], factor, denominator[: size - longer + 1], prime)
            previous, numerator, before, denominator = numerator, previous, denominator, before
            longer, length = length, _length(numerator, length)
        if length or longer == size:
            inverse = -inverse_of(denominator[0], prime)
            subtract_multiple(parts[row, 0], inverse, numerator, prime)
            subtract_multiple(parts[row, 1], inverse, denominator, prime)
            lengths[row, 0], lengths[row, 1] = length, size - longer + 1


@kernel
def _length(coefficients: Doubles, most: int) -> int:
    while most and coefficients[most - 1] == 0:
        most -= 1
    return most


@kernel
def _divide_out(
    powers: Residues,
    coefficients: Residues,
    spans: Residues,
    monic: Doubles,
    degrees: Residues,
    room: Doubles,
    prime: float,
) -> None:
    """Count how often each monic factor divides each polynomial, whose span is its start and its length."""
    rest, trial, reciprocal = room[0], room[1], 1 / prime
    for row in range(len(spans)):
        length = spans[row, 1]
        for power in range(length):
            rest[power] = coefficients[spans[row, 0] + power]
        for index in range(len(monic)):
            degree = degrees[index]
            while 0 < degree < length:
                # Long division in place leaves the remainder below the quotient.
                for power in range(length):
                    trial[power] = rest[power]
                for low in range(length - degree - 1, -1, -1):
                    for k in range(degree):
                        trial[low + k] = minus_product(
                            trial[low + k], trial[low + degree], monic[index, k], prime, reciprocal
                        )
                if _length(trial, degree):
                    break
                length -= degree
                powers[row, index] += 1
                for power in range(length):
                    rest[power] = trial[degree + power]


def multiplicity(polynomial: nmod_poly, factor: nmod_poly) -> tuple[int, nmod_poly]:
    """The multiplicity of a factor in a polynomial that is not zero, and what is left."""
    power = 0
    while True:
        quotient, rest = divmod(polynomial, factor)
        if rest:
            return power, polynomial
        power, polynomial = power + 1, quotient


class LineScan:
    """Functions on a few lines through a random anchor: they show all degrees and first derivatives."""

    def __init__(self, sample: BlackBox, variables: int, prime: int) -> None:
        """Sample functions of some ``variables``, the last of which is ε."""
        generator = random.Random(2)
        self.sample, self.prime = sample, prime
        self.anchor, slanted = ([generator.randrange(1, prime) for _ in range(variables)] for _ in range(2))
        axes = np.eye(variables, dtype=np.int64).tolist()
        self.directions = [*axes, axes[0] if variables == 2 else [*slanted[:-1], 0], slanted]
        """The directions are each axis, then one at fixed ε, then a generic one."""
        distinct = [d for i, d in enumerate(self.directions) if d not in self.directions[:i]]
        ratios = ratios_on(sample, [(self.anchor, direction) for direction in distinct], prime)
        self.ratios = [ratios[distinct.index(direction)] for direction in self.directions]
