"""The polynomials of many functions modulo a prime, each from the samples that its own monomials need.

Under the first prime the samples are taken in bands of total degree. An exponent gets a sample only if no
lower one has been found to divide none of the monomials. Later primes sample just what was found.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from gridder.families.finite_fields.interpolation import (
    Lattice,
    check_samples,
    exponents_within,
    keys_of,
    next_layer,
    points_of,
)
from gridder.families.finite_fields.modular import Doubles, Mask, Residues
from gridder.families.finite_fields.sampler import BATCH, VALUES_AT_ONCE, BlackBox, only, spread
from gridder.families.finite_fields.shapes import Shapes
from gridder.progress import stage

_NARROWEST, _WIDEST, _VALUES_IN_BLOCK = 8, 128, 2**19
"""The limits on the number of functions in a block, and the values that it should have between them."""

_LEAST_BAND, _BAND_GROWTH = 4096, 0.25
"""The points that a band of degrees should have: this many, and this part of those before it."""

_NARROWING = 3
"""The factor by which the functions must have become fewer before a recording is pruned again."""

_SECONDS_FOR_STEP, _SECONDS_FOR_LINES, _SECONDS_TO_SEND = 3e-10, 5e-8, 1e-8
"""The rough times of one step of interpolation on a value, of sorting a point into the lines along one axis,
and of a value's way to a worker and back."""


class Block(NamedTuple):
    """Functions of like degrees, which are interpolated side by side on one lattice."""

    functions: Residues
    lattice: Lattice


def first_samples(shapes: Shapes) -> tuple[list[Block], list[Doubles]]:
    """Blocks whose lattices hold all their monomials, and the polynomials [point, function] there."""
    prime, band = shapes.prime, _first_band(shapes.degrees.max(axis=0))
    searches = [_Search(functions, shapes.degrees[functions], band) for functions in _alike(shapes.degrees)]
    growing, taken = searches, 0
    with stage("looking for the monomials") as status:
        while growing:
            sampling = Sampling(shapes, [Block(search.functions, Lattice(search.new)) for search in growing])
            check_samples(taken := taken + len(sampling.points))
            for search, values in zip(growing, sampling.values(prime), strict=True):
                search.add(values)
            growing = [search for search in growing if search.degree < search.bounds[:, -1].max()]
            tasks = [_Task(k, Lattice(search.exponents), search.values) for k, search in enumerate(growing)]
            for task, needed in spread(partial(_needed, prime), tasks, _seconds(tasks)):
                growing[task.position].keep(needed)
            wanted = max(_LEAST_BAND, _BAND_GROWTH * max((len(s.exponents) for s in growing), default=0))
            while layers := [search for search in growing if search.grow()]:
                if max(len(search.new) for search in layers) >= wanted:
                    break
            growing = [search for search in growing if len(search.new)]
            status.text = f"looking for the monomials, with {taken} samples so far"
    return [Block(s.functions, Lattice(s.exponents)) for s in searches], [s.values for s in searches]


def interpolated(blocks: Sequence[Block], values: list[Doubles], prime: int) -> Iterator[tuple[int, Doubles]]:
    """The index of each block with its coefficients [monomial, function], in any order."""
    tasks = [_Task(index, block.lattice, values[index]) for index, block in enumerate(blocks)]
    for task, coefficients in spread(partial(_coefficients, prime), tasks, _seconds(tasks)):
        yield task.position, coefficients


class Sampling:
    """The samples that some blocks need, of which the largest come first.

    All share the points of low degree. The others are served by recordings of the first few blocks alone.
    """

    def __init__(self, shapes: Shapes, blocks: Sequence[Block]) -> None:
        self._shapes, self.blocks = shapes, blocks
        self._columns = np.cumsum([0, *(len(block.functions) for block in blocks)])
        exponents = np.concatenate([block.lattice.exponents for block in blocks])
        sizes = [len(block.lattice.exponents) for block in blocks]
        keys, place = np.unique(keys_of(exponents), return_inverse=True)
        last = np.zeros(len(keys), np.int64)
        np.maximum.at(last, place, np.arange(len(place)))
        order = np.argsort(-last)
        self.points = points_of(exponents[last[order]])
        self._places = np.split(np.argsort(order)[place], np.cumsum(sizes)[:-1])
        self._calls = list(self._planned(np.repeat(self._columns[1:], sizes)[last[order]]))

    def _planned(self, widths: Residues) -> Iterator[tuple[BlackBox, int, int]]:
        """Each black box with the span of its points, from the number of functions that each point serves."""
        functions, first = np.concatenate([block.functions for block in self.blocks]), 0
        while first < len(widths):
            width = widths[first]
            served = int(np.count_nonzero(widths[first:] * _NARROWING > width))
            end = min(first + -(-served // BATCH) * BATCH, len(widths))
            box = only(self._shapes.sample, functions[:width])
            step = max(1, VALUES_AT_ONCE // (width + len(self._shapes.factors.exponents)) // BATCH) * BATCH
            yield from ((box, start, min(start + step, end)) for start in range(first, end, step))
            first = end

    def values(self, prime: int) -> list[Doubles]:
        """The polynomials [point, function] of each block."""
        tables = [np.empty((len(block.lattice.exponents), len(block.functions))) for block in self.blocks]
        for box, first, end in self._calls:
            points = self.points[first:end]
            values, factors = box(points, prime), self._shapes.factors.at(points, prime)
            for block, places, column, table in zip(
                self.blocks, self._places, self._columns, tables, strict=False
            ):
                if len(rows := np.flatnonzero((first <= places) & (places < end))):
                    here = places[rows] - first
                    own = values[here, column : column + len(block.functions)]
                    table[rows] = self._shapes.cleared(own, factors[:, here], block.functions, prime)
        return tables


class _Search:
    """The lower set of a block as far as it is known, and the ``new`` exponents that are to be sampled."""

    def __init__(self, functions: Residues, bounds: Residues, degree: int) -> None:
        """Begin with all exponents within the ``bounds`` [function, direction], up to a total ``degree``."""
        self.functions, self.bounds, self.degree = functions, bounds, degree
        *each, kinematic, total = bounds.max(axis=0).tolist()
        self.new = self._within_bounds(exponents_within(each, min(total, degree), kinematic))
        self.exponents = self._layer = self.new[:0]
        self.values = np.empty((0, len(functions)))

    def add(self, values: Doubles) -> None:
        """Take the samples of the new exponents."""
        self.exponents, self.values = np.vstack([self.exponents, self.new]), np.vstack([self.values, values])
        self.new = self.new[:0]

    def keep(self, needed: Mask) -> None:
        self.exponents, self.values = self.exponents[needed], self.values[needed]
        self._layer = self.exponents[self.exponents.sum(axis=1) == self.degree]

    def grow(self) -> bool:
        """Add the next total degree to the new exponents, and tell whether it has any."""
        if len(self._layer):
            self._layer, self.degree = self._within_bounds(next_layer(self._layer)), self.degree + 1
            self.new = np.vstack([self.new, self._layer])
        return len(self._layer) > 0

    def _within_bounds(self, exponents: Residues) -> Residues:
        degrees = [*exponents.T, exponents[:, :-1].sum(axis=1), exponents.sum(axis=1)]
        within = np.ones((len(self.bounds), len(exponents)), bool)
        for degree, bounds in zip(degrees, self.bounds.T, strict=True):
            within &= degree.astype(np.int16) <= bounds.astype(np.int16)[:, None]
        return exponents[within.any(axis=0)]


def _alike(degrees: Residues) -> Iterator[Residues]:
    """The functions in blocks of like degrees, from the largest down."""
    sizes = np.prod(degrees[:, :-2] + 1.0, axis=1)
    order = np.lexsort([*degrees[:, :-2].T, np.log2(sizes).astype(int)])[::-1]
    while len(order):
        width = min(max(_NARROWEST, int(_VALUES_IN_BLOCK / sizes[order[0]])), _WIDEST)
        yield order[:width]
        order = order[width:]


def _first_band(bounds: Residues) -> int:
    """The total degree up to which the exponents within the bounds of each variable are few."""
    counts = np.ones(1)
    for bound in bounds[:-2]:
        counts = np.convolve(counts, np.ones(bound + 1))
    return int(np.searchsorted(np.cumsum(counts), _LEAST_BAND))


class _Task(NamedTuple):
    """The samples of one block, for a worker."""

    position: int
    lattice: Lattice
    values: Doubles


def _seconds(tasks: Sequence[_Task]) -> float:
    """The time that workers would take off this process."""
    return sum(
        task.values.size * (task.lattice.exponents.max(axis=0).sum() * _SECONDS_FOR_STEP - _SECONDS_TO_SEND)
        + task.lattice.exponents.size * _SECONDS_FOR_LINES
        for task in tasks
    )


def _needed(prime: int, task: _Task) -> Mask:
    """Which exponents divide a monomial of some function."""
    differences = task.values.copy()
    task.lattice.to_differences(differences, prime)
    return task.lattice.below(np.flatnonzero(differences.any(axis=1)))


def _coefficients(prime: int, task: _Task) -> Doubles:
    task.lattice.to_coefficients(task.values, prime)
    return task.values
