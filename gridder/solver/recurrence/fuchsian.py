"""An exact basis y = T g in which a block has a simple pole with a triangular residue:

    q θ g = T⁻¹ (p T - q θT) g

Each step divides by x the vectors in the image of the pole's leading coefficient. At a regular singular
point that ends within (size - 1)·(order of the pole) powers of x (Gérard and Levelt).
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_poly

from gridder.errors import GridderError
from gridder.solver.recurrence.equations import RationalRows, valuation


@dataclass(frozen=True)
class LaurentMatrix:
    """The square matrix x^power·entries, of polynomials."""

    entries: list[list[fmpq_poly]]
    power: int = 0

    @staticmethod
    def constant(matrix: fmpq_mat) -> LaurentMatrix:
        return LaurentMatrix([[fmpq_poly([c]) for c in row] for row in matrix.tolist()])

    def __mul__(self, other: LaurentMatrix) -> LaurentMatrix:
        columns = list(zip(*other.entries, strict=True))
        entries = [
            [
                sum((a * b for a, b in zip(row, column, strict=True) if a and b), fmpq_poly())
                for column in columns
            ]
            for row in self.entries
        ]
        return LaurentMatrix(entries, self.power + other.power).tight()

    def tight(self) -> LaurentMatrix:
        """The same matrix with the highest ``power`` possible."""
        zeros = min((valuation(p) for row in self.entries for p in row if p), default=1 - self.power)
        return LaurentMatrix(
            [[p.right_shift(max(zeros, 0)) for p in row] for row in self.entries], self.power + zeros
        )

    def plus_diagonal(self, diagonal: list[fmpq_poly]) -> LaurentMatrix:
        lowest = min(self.power, 0)
        entries = [[p.left_shift(self.power - lowest) for p in row] for row in self.entries]
        for index, extra in enumerate(diagonal):
            entries[index][index] += extra.left_shift(-lowest)
        return LaurentMatrix(entries, lowest).tight()

    def coefficient(self, power: int) -> fmpq_mat:
        return fmpq_mat(
            [[p[power - self.power] if power >= self.power else 0 for p in row] for row in self.entries]
        )


@dataclass(frozen=True)
class Fuchsian:
    """The equations q·(θ - exponent_i) g_i = Σ_j rest_ij g_j; ``rest`` is strictly lower triangular at 0."""

    exponents: list[fmpq]
    rest: LaurentMatrix
    forward: LaurentMatrix | None
    """The change of basis T, or None for the unit matrix."""
    inverse: LaurentMatrix | None


def fuchsian(rows: RationalRows) -> Fuchsian:
    size, zero = len(rows.members), fmpq_poly()
    entries = [[rows.numerators.get((i, j), zero) for j in rows.members] for i in rows.members]
    matrix = LaurentMatrix(entries, rows.power).tight()
    forward = inverse = unit = LaurentMatrix.constant(_unit(size))
    deepest = (size - 1) * matrix.power
    while matrix.power < 0:
        image = _independent(matrix.coefficient(matrix.power).transpose().tolist(), reduced=True)
        basis = fmpq_mat(_independent([*image, *_unit(size).tolist()])).transpose()
        lowered = [index < len(image) for index in range(size)]
        step = LaurentMatrix(
            [
                [fmpq_poly([c] if low else [0, c]) for c, low in zip(row, lowered, strict=True)]
                for row in basis.tolist()
            ],
            -1,
        )
        back = LaurentMatrix(
            [
                [fmpq_poly([0, c] if low else [c]) for c in row]
                for row, low in zip(basis.inv().tolist(), lowered, strict=True)
            ]
        )
        matrix = (back * matrix * step).plus_diagonal([rows.denominator * int(low) for low in lowered])
        forward, inverse = forward * step, back * inverse
        if forward.power < deepest:
            raise GridderError("the equations have an irregular singular point, which shows a false master")
    residue = matrix.coefficient(0)
    if size > 1:
        basis = _triangular_basis(residue)
        step, back = LaurentMatrix.constant(basis), LaurentMatrix.constant(basis.inv())
        matrix, forward, inverse = back * matrix * step, forward * step, back * inverse
        residue = matrix.coefficient(0)
    exponents = [residue[i, i] for i in range(size)]
    rest = matrix.plus_diagonal([rows.denominator * -exponent for exponent in exponents])
    return Fuchsian(exponents, rest, *((None, None) if forward is unit else (forward, inverse)))


def _triangular_basis(residue: fmpq_mat) -> fmpq_mat:
    """A basis of the kernels of (residue - eigenvalue)^k, for each eigenvalue from the highest k down."""
    size, columns = residue.nrows(), []
    for exponent, multiplicity in residue.charpoly().roots():
        shifted = power = residue - _unit(size) * exponent
        found: list[list[fmpq]] = []
        while len(found) < multiplicity:
            kernel, dimension = power.numer_denom()[0].nullspace()
            found = _independent(
                [*found, *_independent(kernel.transpose().tolist()[:dimension], reduced=True)]
            )
            power = power * shifted
        columns += found[::-1]
    if len(columns) < size:
        raise GridderError("the equations have an irrational exponent, which shows a false master")
    return fmpq_mat(columns).transpose()


def _independent(vectors: list[list[fmpq]], reduced: bool = False) -> list[list[fmpq]]:
    """The vectors that do not depend on earlier ones, or else the ``reduced`` basis of their span."""
    echelon, rank = (fmpq_mat(vectors) if reduced else fmpq_mat(vectors).transpose()).rref()
    rows = echelon.tolist()[:rank]
    return rows if reduced else [vectors[next(k for k, c in enumerate(row) if c)] for row in rows]


def _unit(size: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)])
