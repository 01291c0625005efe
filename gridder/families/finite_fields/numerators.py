"""The polynomials of many functions modulo a prime, by Zippel's method.

The first step interpolates in up to four variables at once, with the others fixed at the random point c. Each
further step frees one more. A monomial that was absent before stays so, and those that are known are told
apart on a geometric progression of their variables. Later primes repeat only the last step.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from gridder.families.finite_fields.interpolation import (
    Lattice,
    check_samples,
    exponents_within,
    first_point,
    keys_of,
)
from gridder.families.finite_fields.modular import Doubles, Mask, Residues, monomials_at, powers_of
from gridder.families.finite_fields.sampler import BATCH, VALUES_AT_ONCE, BlackBox, only, spread
from gridder.families.finite_fields.shapes import Shapes
from gridder.families.finite_fields.vandermonde import QUADRATIC_UP_TO, solve_transposed

_AT_ONCE = 4
"""The variables of the first step. In so few, the polynomials of a reduction nearly fill their degrees."""

_WIDEST, _DENSE_BLOCKS, _SPARSE_BLOCKS = 128, (8, 2**19), (1, 2**15)
"""The most functions in a block, and for each kind the fewest, and its size in functions times monomials.

Dense functions fill the vector units together. A sparse one pays for the monomials of its neighbours.
"""

_NARROWING = 3
"""The factor by which the functions must have become fewer before a recording is pruned again."""

_SECONDS_FOR_PRODUCT, _SECONDS_TO_SEND = 3e-10, 1e-8
"""The rough times of one product in an interpolation, and of a value's way to a worker and back."""


class Block(NamedTuple):
    """Functions of like degrees, which are interpolated side by side.

    Their possible monomials are each one of the ``lattice`` times each one that is ``known``, in this order.
    """

    functions: Residues
    lattice: Lattice
    known: Residues

    def monomials(self, rows: Residues) -> Residues:
        """The exponents of the monomials that have these numbers."""
        new, old = np.divmod(rows, len(self.known))
        return self.lattice.exponents[new] + self.known[old]

    def samples(self) -> Residues:
        """For each sample its exponents in the lattice, followed by its place in the progression."""
        check_samples(count := len(self.lattice.exponents) * len(self.known))
        new, old = np.divmod(np.arange(count), len(self.known))
        return np.column_stack([self.lattice.exponents[new], old])

    def narrowed(self, functions: Mask, rows: Residues) -> tuple["Block", Residues]:
        """The block of some functions that have only these monomials, and the new numbers of those."""
        new, old = np.divmod(rows, len(self.known))
        needed, present = self.lattice.below(new), np.bincount(old, minlength=len(self.known)) > 0
        lattice = self.lattice if needed.all() else Lattice(self.lattice.exponents[needed])
        block = Block(self.functions[functions], lattice, self.known[present])
        return block, (np.cumsum(needed) - 1)[new] * len(block.known) + (np.cumsum(present) - 1)[old]


def find_monomials(shapes: Shapes) -> list[Block]:
    """The blocks of the last step, from the largest down. All steps before it are taken here."""
    first, *further = _steps(shapes.degrees)
    constant = np.zeros((1, shapes.degrees.shape[1] - 2), np.int64)
    groups = _alike(shapes.degrees, *(_SPARSE_BLOCKS if further else _DENSE_BLOCKS))
    blocks = [Block(own, _lattice(shapes.degrees[own], first), constant) for own in groups]
    for step, variables in enumerate(further):
        for position, coefficients in Sampling(shapes, blocks, step).coefficients(shapes.prime):
            block = blocks[position]
            known = block.monomials(np.flatnonzero(coefficients.any(axis=1)))
            blocks[position] = Block(
                block.functions, _lattice(shapes.degrees[block.functions], variables), known
            )
        blocks.sort(key=lambda block: -len(block.known) * len(block.lattice.exponents))
    return blocks


def _steps(degrees: Residues) -> list[list[int]]:
    """The variables of each step. High degrees come first, but ε is last, since it is the least sparse."""
    largest = degrees[:, :-2].max(axis=0).tolist()
    eps = len(largest) - 1
    order = [*sorted(range(eps), key=lambda axis: -largest[axis]), eps]
    present = [axis for axis in order if largest[axis]]
    return [present[:_AT_ONCE], *([axis] for axis in present[_AT_ONCE:])]


def _alike(degrees: Residues, narrowest: int, size: int) -> Iterator[Residues]:
    """The functions in groups of like degrees, from the largest down."""
    sizes = np.prod(degrees[:, :-2] + 1.0, axis=1)
    order = np.lexsort([*degrees[:, :-2].T, np.log2(sizes).astype(int)])[::-1]
    while len(order):
        width = min(max(narrowest, int(size / sizes[order[0]])), _WIDEST)
        yield order[:width]
        order = order[width:]


def _lattice(degrees: Residues, variables: Sequence[int]) -> Lattice:
    """The exponents of some variables that are within the degrees of at least one function."""
    *each, kinematic, total = degrees.max(axis=0).tolist()
    exponents = exponents_within([d * (axis in variables) for axis, d in enumerate(each)], total, kinematic)
    sums = [*exponents.T, exponents[:, :-1].sum(axis=1), exponents.sum(axis=1)]
    within = np.ones((len(degrees), len(exponents)), bool)
    for own, bounds in zip(sums, degrees.T, strict=True):
        within &= own.astype(np.int16) <= bounds.astype(np.int16)[:, None]
    return Lattice(exponents[within.any(axis=0)])


class Sampling:
    """The samples that the blocks of one step need. The largest blocks come first.

    All share the first points. The others are served by recordings of the first few blocks alone.
    """

    def __init__(self, shapes: Shapes, blocks: Sequence[Block], step: int = -1) -> None:
        self._shapes, self._blocks = shapes, list(blocks)
        self._progressing = [axis for variables in _steps(shapes.degrees)[:step] for axis in variables]
        self._columns = np.cumsum([0, *(len(block.functions) for block in blocks)])
        samples = [block.samples() for block in blocks]
        sizes, joined = list(map(len, samples)), np.concatenate(samples)
        keys, place = np.unique(keys_of(joined), return_inverse=True)
        last = np.zeros(len(keys), np.int64)
        np.maximum.at(last, place, np.arange(len(place)))
        order = np.argsort(-last)
        self._samples = joined[last[order]]
        self._places = np.split(np.argsort(order)[place], np.cumsum(sizes)[:-1])
        self._calls = list(self._planned(np.repeat(self._columns[1:], sizes)[last[order]]))

    def _planned(self, widths: Residues) -> Iterator[tuple[BlackBox, int, int]]:
        """Each black box with the span of its points, from the number of functions that each point serves."""
        functions, first = np.concatenate([block.functions for block in self._blocks]), 0
        while first < len(widths):
            width = widths[first]
            served = int(np.count_nonzero(widths[first:] * _NARROWING > width))
            end = min(first + -(-served // BATCH) * BATCH, len(widths))
            box = only(self._shapes.sample, functions[:width])
            step = max(1, VALUES_AT_ONCE // (width + len(self._shapes.factors.exponents)) // BATCH) * BATCH
            yield from ((box, start, min(start + step, end)) for start in range(first, end, step))
            first = end

    def coefficients(self, prime: int) -> Iterator[tuple[int, Doubles]]:
        """The position of each block with its coefficients [monomial, function], in any order."""
        tasks = [
            _Interpolation(k, *pair)
            for k, pair in enumerate(zip(self._blocks, self._values(prime), strict=True))
        ]
        for task, coefficients in spread(partial(_interpolated, prime), tasks, sum(map(_seconds, tasks))):
            yield task.position, coefficients

    def _values(self, prime: int) -> list[Doubles]:
        """The polynomials [point, function] of each block."""
        start = first_point(self._samples.shape[1] - 1)
        points = self._samples[:, :-1] + start
        for axis in self._progressing:
            points[:, axis] = powers_of(int(start[axis]), self._samples[:, -1] + 1, prime)
        blocks = list(zip(self._blocks, self._places, self._columns, strict=False))
        tables = [np.empty((len(places), len(block.functions))) for block, places, _ in blocks]
        for box, first, end in self._calls:
            values, factors = box(points[first:end], prime), self._shapes.factors.at(points[first:end], prime)
            for (block, places, column), table in zip(blocks, tables, strict=True):
                if len(rows := np.flatnonzero((first <= places) & (places < end))):
                    here = places[rows] - first
                    own = values[here, column : column + len(block.functions)]
                    table[rows] = self._shapes.cleared(own, factors[:, here], block.functions, prime)
        return tables


class _Interpolation(NamedTuple):
    """The samples of one block, for a worker."""

    position: int
    block: Block
    values: Doubles


def _seconds(task: _Interpolation) -> float:
    """The time that a worker would take off this process."""
    products = task.block.lattice.exponents.max(axis=0).sum() + min(len(task.block.known), QUADRATIC_UP_TO)
    return float(task.values.size * (products * _SECONDS_FOR_PRODUCT - _SECONDS_TO_SEND))


def _interpolated(prime: int, task: _Interpolation) -> Doubles:
    _, lattice, known = task.block
    lattice.to_coefficients(task.values.reshape(len(lattice.exponents), -1), prime)
    if not known.any():
        return task.values
    table = task.values.reshape(len(lattice.exponents), len(known), -1)
    nodes = monomials_at(first_point(known.shape[1]), known, prime)
    solved = solve_transposed(nodes, table.swapaxes(0, 1).reshape(len(known), -1), prime)
    return solved.reshape(len(table), -1, len(known)).swapaxes(1, 2).reshape(task.values.shape)
