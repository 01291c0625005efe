"""The Frobenius method (appendix A) for x Y' = B(x) Y, where B is a matrix of Taylor series.

With Y = Σ x^μ y_μ(log x), each y_μ solves (μ + d/dlog - B₀) y_μ = Σ_{n>0} B_n y_{μ-n}. Where μ is an
eigenvalue of B₀, the projector on its generalised eigenspace enters as the constant of integration. That
covers repeated exponents, and exponents that differ by integers, with no Jordan form.
"""

import math
from collections.abc import Mapping
from fractions import Fraction

from flint import acb, acb_mat, acb_poly, acb_series, ctx, fmpq, fmpq_poly

from gridder.algebra.exact import midpoint, rational
from gridder.algebra.flint_state import analytic
from gridder.solver.series.chart import Imprecise
from gridder.solver.series.generalised import (
    Matrix,
    Power,
    Series,
    as_fraction,
    combine,
    dot,
    entrywise,
    fractional_part,
    multiply,
    transposed,
)

Exponents = Mapping[Fraction, int]
"""The eigenvalues of B₀, with their multiplicities."""
Polynomials = list[list[acb_poly]]

_BATCH = 16
"""The number of powers that get the share of all earlier ones from one product of polynomials."""


def rational_exponents(matrix: Matrix) -> Exponents | None:
    """The eigenvalues of B₀ with their multiplicities, or None if one is not rational."""
    coefficients = [_recognised(c) for c in _coefficient(matrix, 0).charpoly().coeffs()]
    if any(c is None for c in coefficients):
        return None
    roots = {as_fraction(root): int(n) for root, n in fmpq_poly(coefficients).roots()}
    return roots if sum(roots.values()) == len(matrix) else None


def fundamental_pair(matrix: Matrix, exponents: Exponents, length: int) -> tuple[Matrix, Matrix]:
    """The solution Y and its inverse, each with ``length`` powers from its lowest. B must have as many."""
    matrix = entrywise(lambda entry: entry.truncated(length), matrix)
    if len(matrix) == 1:
        (exponent,) = exponents
        return [[_exponential(matrix[0][0], exponent, 1)]], [[_exponential(matrix[0][0], exponent, -1)]]
    coefficients = [_coefficient(matrix, n) for n in range(length)]
    solution = _solve(coefficients, exponents)
    if len(matrix) == 2:
        adjoint = _by_liouville(matrix, solution, exponents)
    else:
        negated = {-exponent: multiplicity for exponent, multiplicity in exponents.items()}
        adjoint = transposed(_solve([-c.transpose() for c in coefficients], negated))
    constant = _inverse(_coefficient(multiply(adjoint, solution, 1), 0))
    normalised = multiply([[Series.monomial(c) for c in row] for row in constant.tolist()], adjoint)
    return solution, entrywise(Series.cleaned, normalised)


def _by_liouville(matrix: Matrix, solution: Matrix, exponents: Exponents) -> Matrix:
    """A multiple of the inverse of a 2 × 2 solution, from det Y ∝ exp ∫ tr B dx/x."""
    trace = combine([(1, matrix[0][0]), (1, matrix[1][1])])
    plus = _exponential(trace, sum((e * n for e, n in exponents.items()), Fraction(0)), -1)
    minus, ((a, b), (c, d)) = combine([(-1, plus)]), solution
    return [[dot([(d, plus)]), dot([(b, minus)])], [dot([(c, minus)]), dot([(a, plus)])]]


def _exponential(entry: Series, exponent: Fraction, sign: int) -> Series:
    rest = entry.starting_at(1).integral()
    argument = rest.parts[0, 0].left_shift(rest.shift) * sign if rest.parts else acb_poly()
    taylor = Series({(0, 0): analytic(acb_series.exp, argument, entry.order)}, 0, entry.order)
    return dot([(Series.monomial(1, sign * exponent), taylor)])


def _solve(coefficients: list[acb_mat], exponents: Exponents) -> Matrix:
    size, shift = coefficients[0].nrows(), math.floor(min(exponents))
    parts: dict[tuple[Power, int], Polynomials] = {}
    for remainder in {exponent % 1 for exponent in exponents}:
        lowest = min(exponent for exponent in exponents if exponent % 1 == remainder)
        skipped = math.floor(lowest) - shift
        for log, y in enumerate(_solve_from(lowest, coefficients[: len(coefficients) - skipped], exponents)):
            parts[fractional_part(lowest), log] = [[entry.left_shift(skipped) for entry in row] for row in y]

    def entry(row: int, column: int) -> Series:
        own = {key: y[row][column] for key, y in parts.items()}
        return Series(own, shift, shift + len(coefficients)).cleaned()

    return [[entry(row, column) for column in range(size)] for row in range(size)]


def _solve_from(lowest: Fraction, coefficients: list[acb_mat], exponents: Exponents) -> list[Polynomials]:
    """The series Σ_n y_(lowest+n) x^n that multiplies each power of the logarithm."""
    indices = range(size := coefficients[0].nrows())
    matrix = [[acb_poly([b[row, column] for b in coefficients]) for column in indices] for row in indices]
    solution: list[Polynomials] = []
    recent: list[list[acb_mat]] = []
    for n in range(len(coefficients)):
        if n % _BATCH == 0:
            distant, recent = [_product(matrix, y, n + _BATCH) for y in solution], []
        source = [acb_mat(size, size, [entry[n] for row in part for entry in row]) for part in distant]
        source += [acb_mat(size, size) for _ in solution[len(source) :]]
        for coefficient, earlier in zip(coefficients[1:_BATCH], reversed(recent), strict=False):
            for log, y in enumerate(earlier):
                source[log] += coefficient * y
        recent.append(_solve_power(coefficients[0], exponents, lowest + n, source))
        solution += [[[acb_poly() for _ in indices] for _ in indices] for _ in recent[-1][len(solution) :]]
        for part, y in zip(solution, recent[-1], strict=False):
            for index, c in enumerate(y.entries()):
                part[index // size][index % size][n] = c
    return solution


def _product(left: Polynomials, right: Polynomials, length: int) -> Polynomials:
    rows, columns = (
        [[entry.truncate(length) for entry in row] for row in left],
        list(zip(*right, strict=True)),
    )
    return [[sum(map(acb_poly.__mul__, row, column), acb_poly()) for column in columns] for row in rows]


def _solve_power(
    residue: acb_mat, exponents: Exponents, power: Fraction, source: list[acb_mat]
) -> list[acb_mat]:
    """The coefficients of the powers of log x in y_μ."""
    zero = residue * 0
    shifted = residue - acb(rational(power))
    multiplicity = exponents.get(power, 0)
    projector = _projector(residue, exponents, power) if multiplicity else zero
    inverse = _inverse(projector - shifted)
    y = [zero] * (len(source) + multiplicity + 1)
    for log in reversed(range(len(source))):
        y[log] = inverse * (source[log] - projector * source[log] - y[log + 1] * (log + 1))
    resonant = projector
    for log in range(len(y) - 1) if multiplicity else ():
        y[log] += resonant
        resonant = (shifted * resonant + (projector * source[log] if log < len(source) else zero)) / (log + 1)
    while y and y[-1].contains(zero):
        y.pop()
    return y


def _projector(residue: acb_mat, exponents: Exponents, chosen: Fraction) -> acb_mat:
    factors = {exponent: fmpq_poly([-rational(exponent), 1]) ** n for exponent, n in exponents.items()}
    own = factors.pop(chosen)
    others = math.prod(factors.values(), start=fmpq_poly([1]))
    projector = residue * 0
    for coefficient in reversed((others.xgcd(own)[1] * others).coeffs()):
        projector = projector * residue + acb(coefficient)
    return projector


def _coefficient(matrix: Matrix, power: int) -> acb_mat:
    return acb_mat([[entry.coefficient(power) for entry in row] for row in matrix])


def _inverse(matrix: acb_mat) -> acb_mat:
    try:
        return matrix.inv()
    except ZeroDivisionError:
        raise Imprecise from None


def _recognised(ball: acb) -> fmpq | None:
    """The simple fraction in a narrow ball. One that lay there by chance would need twice the digits."""
    if not ball.rad() * 2 ** (ctx.prec // 2) < 1:
        raise Imprecise
    nearest = rational(as_fraction(midpoint(ball.real)).limit_denominator(2 ** (ctx.prec // 8)))
    return nearest if ball.overlaps(acb(nearest)) else None
