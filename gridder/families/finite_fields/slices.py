"""Rational functions of one parameter, from their values on lines."""

import random
from collections.abc import Callable, Sequence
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
from gridder.jit import kernel

BlackBox = Callable[[Residues, int], Residues]
"""The values [point, function] at points [point, variable], modulo a prime."""

Ratio = tuple[nmod_poly, nmod_poly]
"""A numerator, and a denominator that is 1 at t = 0."""

Line = tuple[Sequence[int], Sequence[int]]
"""The points origin + t·direction."""

MAX_POINTS = 2048
_FIRST_POINTS = 16
_SPARE_POINTS = 2


def on_lines(sample: BlackBox, lines: Sequence[Line], prime: int) -> list[list[Ratio]]:
    """The functions on each line. Points are added until each function has some to spare."""
    generator = random.Random(1)
    nodes: list[int] = []
    values: dict[int, list[Residues]] = {index: [] for index in range(len(lines))}
    found: list[dict[int, Ratio]] = [{} for _ in lines]
    while values:
        if len(nodes) >= MAX_POINTS:
            raise GridderError(f"the equations have degrees above {MAX_POINTS // 2}; choose a simpler basis")
        new = [
            generator.randrange(1, prime)
            for _ in range(_FIRST_POINTS * max(1, len(nodes) // (2 * _FIRST_POINTS)))
        ]
        nodes += new
        steps = np.array(new)[:, None]
        points = [(times(steps, np.array(lines[i][1]), prime) + lines[i][0]) % prime for i in values]
        sampled = np.split(sample(np.concatenate(points), prime), len(points))
        for index, more in zip(list(values), sampled, strict=True):
            values[index].append(more)
            table = np.concatenate(values[index]).T
            missing = [function for function in range(len(table)) if function not in found[index]]
            fitted = zip(missing, fitted_ratios(nodes, table[missing], prime), strict=True)
            found[index] |= {function: ratio for function, ratio in fitted if ratio}
            if len(found[index]) == len(table):
                del values[index]
    return [[ratios[function] for function in range(len(ratios))] for ratios in found]


def fitted_ratios(nodes: Sequence[int], table: Residues, prime: int) -> list[Ratio | None]:
    """The ratio through the values in each row, where that leaves points to spare."""
    lagrange, modulus = _lagrange(tuple(nodes), prime)
    parts, lengths = np.zeros((len(table), 2, len(modulus))), np.zeros((len(table), 2), np.int64)
    room = np.empty((4, len(modulus)))
    _euclid(parts, lengths, np.ascontiguousarray(table, float), lagrange, modulus, room, float(prime))
    return [
        (nmod_poly(own[0, :above].tolist(), prime), nmod_poly(own[1, :below].tolist(), prime))
        if below
        else None
        for own, (above, below) in zip(as_residues(parts, prime), lengths.tolist(), strict=True)
    ]


@lru_cache(maxsize=16)
def _lagrange(nodes: tuple[int, ...], prime: int) -> tuple[Doubles, Doubles]:
    """The polynomials that are 1 at one node and 0 at the others, and the one that is 0 at all."""
    table, modulus = np.zeros((len(nodes), len(nodes))), np.zeros(len(nodes) + 1)
    _lagrange_table(table, modulus, np.array(nodes, float), float(prime))
    return table, modulus


@kernel
def _lagrange_table(table: Doubles, modulus: Doubles, nodes: Doubles, prime: float) -> None:
    count, reciprocal = len(nodes), 1 / prime
    modulus[0] = 1
    for node in nodes:
        for power in range(count, -1, -1):
            lower = modulus[power - 1] if power else 0.0
            modulus[power] = minus_product(lower, node, modulus[power], prime, reciprocal)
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
        ratios = on_lines(sample, [(self.anchor, direction) for direction in distinct], prime)
        self.ratios = [ratios[distinct.index(direction)] for direction in self.directions]
