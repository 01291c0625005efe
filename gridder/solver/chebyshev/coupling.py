"""Blocks that are coupled at ε⁰ (section 3.2): (1 - S·A) y = y(-1) + S·source, with S for ∫.

The matrix is factorised and solved in doubles, and the caller refines the solution to full precision. It is
stored as [column, re or im, row], and a vector like one column. This is not LAPACK, whose bits would depend
on the machine and its threads.
"""

from gridder.jit import kernel
from gridder.solver.chebyshev.complex_lanes import Array, Limbs
from gridder.solver.chebyshev.lanes import SINGLE, load, negate, rough_multiply_add, spread, store
from gridder.solver.chebyshev.limbs import LANES

_PAIR = (0, 0)
"""Two vectors of rows are summed at once. With one alone, each sum would wait for the one before."""


@kernel
def factorise(matrix: Array, pivots: Array, slots: Array, coefficients: Array, weights: Array) -> None:
    """Factorise 1 - S·A as LU with row pivoting. The matrix A has these slots, and ``weights`` is S."""
    count, size = len(weights), len(pivots)
    for column in range(size):
        master, node = divmod(column, count)
        x = matrix[2 * size * column : 2 * size * (column + 1)]
        for part in range(2):
            for row in range(size // count):
                slot = slots[row, master]
                entry = coefficients[node // LANES, slot, part, 0, node % LANES] if slot >= 0 else 0.0
                target = x[part * size + row * count :]
                for k in range(count):
                    target[k] = -entry * weights[node, k]
        x[column] += 1.0
        _eliminate(matrix, pivots, column, x)
        best, largest = column, 0.0
        for row in range(column, size):
            if abs(x[row]) + abs(x[size + row]) > largest:
                best, largest = row, abs(x[row]) + abs(x[size + row])
        pivots[column] = best
        if best != column:
            for start in range(0, 2 * size * (column + 1), size):
                _swap(matrix, start + column, start + best)
        inverse = _inverse(_get(x, size, column)) if largest else 0j
        for row in range(column + 1, size):
            _set(x, size, row, _get(x, size, row) * inverse)
        _set(x, size, column, inverse)


@kernel
def solve(matrix: Array, pivots: Array, x: Array) -> None:
    """Overwrite the right-hand side with the solution."""
    size = len(pivots)
    _eliminate(matrix, pivots, size, x)
    for first in range(size - LANES, -1, -LANES):
        for column in range(first + LANES - 1, first - 1, -1):
            value = _get(x, size, column) * _get(matrix, size, 2 * size * column + column)
            _set(x, size, column, value)
            for row in range(first, column):
                _set(x, size, row, _get(x, size, row) - value * _get(matrix, size, 2 * size * column + row))
        _subtract_columns(matrix, size, first, first + LANES, 0, first, x)


@kernel
def _eliminate(matrix: Array, pivots: Array, columns: int, x: Array) -> None:
    """Apply the swaps and the lower triangle of the first columns."""
    size = len(pivots)
    for column in range(columns):
        if pivots[column] != column:
            _swap(x, column, pivots[column])
            _swap(x, size + column, size + pivots[column])
    for first in range(0, columns, LANES):
        end = min(first + LANES, columns)
        for column in range(first, end):
            value = _get(x, size, column)
            for row in range(column + 1, first + LANES):
                _set(x, size, row, _get(x, size, row) - value * _get(matrix, size, 2 * size * column + row))
        _subtract_columns(matrix, size, first, end, first + LANES, size, x)


@kernel
def _subtract_columns(
    matrix: Array, size: int, first: int, end: int, top: int, bottom: int, x: Array
) -> None:
    """Subtract matrix[top:bottom, first:end] · x[first:end] from x[top:bottom]."""
    odd = (bottom - top) % (2 * LANES)
    if odd:
        _subtract_rows(matrix, size, first, end, top, x, SINGLE)
    for row in range(top + odd, bottom, 2 * LANES):
        _subtract_rows(matrix, size, first, end, row, x, _PAIR)


@kernel(forceinline=True)
def _subtract_rows(
    matrix: Array, size: int, first: int, end: int, row: int, x: Array, vectors: Limbs
) -> None:
    re, im = load(x, row, vectors), load(x, size + row, vectors)
    for column in range(first, end):
        a, b = spread(x, column, 1, SINGLE), spread(x, size + column, 1, SINGLE)
        c = load(matrix, 2 * size * column + row, vectors)
        d = load(matrix, 2 * size * column + size + row, vectors)
        re = rough_multiply_add(rough_multiply_add(re, negate(a), c), b, d)
        im = rough_multiply_add(rough_multiply_add(im, negate(a), d), negate(b), c)
    store(x, row, re)
    store(x, size + row, im)


@kernel(forceinline=True)
def _inverse(z: complex) -> complex:
    """The reciprocal 1/z by Smith's formula, which does not overflow."""
    if abs(z.real) >= abs(z.imag):
        ratio = z.imag / z.real
        return complex(1 / (z.real + z.imag * ratio), -ratio / (z.real + z.imag * ratio))
    ratio = z.real / z.imag
    return complex(ratio / (z.real * ratio + z.imag), -1 / (z.real * ratio + z.imag))


@kernel(forceinline=True)
def _get(array: Array, size: int, index: int) -> complex:
    return complex(array[index], array[size + index])


@kernel(forceinline=True)
def _set(array: Array, size: int, index: int, value: complex) -> None:
    array[index], array[size + index] = value.real, value.imag


@kernel(forceinline=True)
def _swap(array: Array, a: int, b: int) -> None:
    array[a], array[b] = array[b], array[a]
