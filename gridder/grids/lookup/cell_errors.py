"""The error of interpolation in each cell of a patch.

An integral may fall by decades across a patch, and its error falls with it. So each axis with a range is cut
into CELLS equal parts of its unit variable, and each cell has an estimate of its own. Cells are counted with
the last axis fastest.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from gridder.grids.lookup.patch_format import FEW_AXES, PatchFormat
from gridder.grids.store.tails import falling_rate, last_pairs, terms_beyond

CELLS = PatchFormat(FEW_AXES, 1).cells
DOUBLE_ROUNDING = 2.0**-53

_TAIL_STEPS, _NODE_STEPS = 3, 32
"""The samples across a cell in the search for the largest tail, and for the largest weight of a node."""


def along(matrix: np.ndarray, array: np.ndarray, axis: int) -> np.ndarray:
    """The matrix applied along an axis, in one product for each series, which rounds alike in any batch."""
    moved = np.ascontiguousarray(np.moveaxis(array, axis, -1))
    stacked = moved.reshape(len(moved), int(np.prod(moved.shape[1:-1])), moved.shape[-1])
    return np.moveaxis((stacked @ matrix.T).reshape(*moved.shape[:-1], len(matrix)), -1, axis)


def inherited_errors(errors: np.ndarray, fits: Sequence[np.ndarray]) -> np.ndarray:
    """The error Σ_j |l_j(x)|·errors[integral, node j] as [integral, cell]. l_j is the weight of node j."""
    overall = errors.reshape(len(errors), -1).max(axis=1) * np.prod([_lebesgue(len(fit)) for fit in fits])
    for axis, fit in enumerate(fits, start=1):
        if len(fit) > 1:
            weights = np.abs(_polynomials(len(fit), _NODE_STEPS) @ fit)
            errors = along(_largest_in_cells(weights, 0), errors, axis)
    return np.minimum(errors.reshape(len(errors), -1), overall[:, None])


def least_in_cells(sizes: np.ndarray) -> np.ndarray:
    """The least of the sizes[integral, *nodes] at the nodes in and around each cell, as [integral, cell]."""
    for axis, count in enumerate(sizes.shape[1:], start=1):
        if count > 1:
            above = chebpts1(count).searchsorted(np.linspace(-1, 1, CELLS + 1))
            around = (range(max(a - 1, 0), min(b + 1, count)) for a, b in pairwise(above))
            sizes = np.stack([sizes.take(nodes, axis).min(axis) for nodes in around], axis)
    return sizes.reshape(len(sizes), -1)


def interpolation_errors(terms: np.ndarray) -> np.ndarray:
    """The error [series, cell] from rounding and from the terms beyond the last, as a geometric series.

    The rate at which they fall is that of the whole patch, and their size that on the lines through a cell.
    """
    axes = tuple(range(1, terms.ndim))
    ranges = [axis for axis in axes if terms.shape[axis] > 1]
    errors = np.zeros((len(terms), *(CELLS if axis in ranges else 1 for axis in axes)))
    errors += 8 * DOUBLE_ROUNDING * np.abs(terms).sum(axis=axes, keepdims=True)
    for axis in ranges:
        across = [other for other in ranges if other != axis]
        pairs = [terms[(slice(None),) * axis + (pair,)] for pair in last_pairs(terms.shape[axis])]
        rate = falling_rate(*(np.abs(pair).sum(axis=axes, keepdims=True) for pair in pairs))
        last, before = (_size_in_cells(pair, axis, across) for pair in pairs[:2])
        errors += terms_beyond(last, before, rate)
    return errors.reshape(len(terms), CELLS ** len(ranges))


def _size_in_cells(pair: np.ndarray, axis: int, across: Sequence[int]) -> np.ndarray:
    """The size in each cell of some terms along an axis, which are series along the axes ``across``."""
    for other in across:
        pair = along(_polynomials(pair.shape[other], _TAIL_STEPS), pair, other)
    sizes: np.ndarray = np.abs(pair).sum(axis=axis, keepdims=True)
    for other in across:
        sizes = _largest_in_cells(sizes, other)
    return sizes


@cache
def _polynomials(count: int, steps: int) -> np.ndarray:
    """The Chebyshev polynomials as [sample, degree], with so many steps across each cell."""
    return np.asarray(chebvander(np.linspace(-1, 1, CELLS * steps + 1), count - 1))


def _largest_in_cells(samples: np.ndarray, axis: int) -> np.ndarray:
    """The largest sample in each cell, including those on both its borders."""
    steps = samples.shape[axis] // CELLS
    return np.asarray(
        samples.take(steps * np.arange(CELLS)[:, None] + np.arange(steps + 1), axis).max(axis + 1)
    )


def _lebesgue(count: int) -> float:
    """A bound on how much interpolation magnifies the errors at the nodes."""
    return 1 + 2 / np.pi * float(np.log(count))
