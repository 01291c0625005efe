"""Blocks that are coupled at ε⁰: the collocation matrix 1 - S·A, factorised and solved in doubles.

The caller refines the solution to full precision. A matrix is stored as [re or im, column, row].
This is not LAPACK because its bits would depend on the machine and the number of threads.
"""

from gridder.series.kernel.complex_lanes import Array, inline, routine


@routine
def factorise(matrix: Array, pivots: Array, slots: Array, coefficients: Array, weights: Array) -> None:
    """LU with row pivoting, for the block whose matrix A has these slots. ``weights`` is S."""
    count, size, lanes = len(weights), len(pivots), coefficients.shape[4]
    for column in range(size):
        master, node = divmod(column, count)
        for part in range(2):
            for row in range(size // count):
                slot = slots[row, master]
                entry = coefficients[node // lanes, slot, part, 0, node % lanes] if slot >= 0 else 0.0
                target = matrix[(part * size + column) * size + row * count :]
                for k in range(count):
                    target[k] = -entry * weights[node, k]
        re, im = _column(matrix, size, column)
        re[column] += 1.0
        _eliminate(matrix, pivots, column, re, im)
        best = column
        for row in range(column + 1, size):
            if abs(re[row]) + abs(im[row]) > abs(re[best]) + abs(im[best]):
                best = row
        pivots[column] = best
        re[column], re[best], im[column], im[best] = re[best], re[column], im[best], im[column]
        inverse = 1.0 / complex(re[column], im[column]) if re[column] or im[column] else complex(0.0)
        for row in range(column + 1, size):
            scaled = complex(re[row], im[row]) * inverse
            re[row], im[row] = scaled.real, scaled.imag
        re[column], im[column] = inverse.real, inverse.imag


@routine
def solve(matrix: Array, pivots: Array, re: Array, im: Array) -> None:
    """Overwrite the right-hand side with the solution."""
    size = len(pivots)
    _eliminate(matrix, pivots, size, re, im)
    for column in range(size - 1, -1, -1):
        upper_re, upper_im = _column(matrix, size, column)
        value = complex(re[column], im[column]) * complex(upper_re[column], upper_im[column])
        re[column], im[column] = value.real, value.imag
        _subtract(re, im, value, upper_re[:column], upper_im)


@routine
def _eliminate(matrix: Array, pivots: Array, columns: int, re: Array, im: Array) -> None:
    for column in range(columns):
        best, below = pivots[column], column + 1
        re[column], re[best], im[column], im[best] = re[best], re[column], im[best], im[column]
        lower_re, lower_im = _column(matrix, len(pivots), column)
        _subtract(re[below:], im[below:], complex(re[column], im[column]), lower_re[below:], lower_im[below:])


@inline
def _column(matrix: Array, size: int, column: int) -> tuple[Array, Array]:
    re, im = column * size, (size + column) * size
    return matrix[re : re + size], matrix[im : im + size]


@inline
def _subtract(re: Array, im: Array, factor: complex, other_re: Array, other_im: Array) -> None:
    for row in range(len(other_re)):
        re[row] -= factor.real * other_re[row] - factor.imag * other_im[row]
        im[row] -= factor.real * other_im[row] + factor.imag * other_re[row]
