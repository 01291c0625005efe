"""Small dense problems modulo a prime: values of functions, linear systems, and polynomials from lines."""

import random
from collections.abc import Sequence

import numpy as np
from flint import nmod_mpoly, nmod_mpoly_ctx

from gridder.algebra.functions import Algebraic
from gridder.families.finite_fields.interpolation import Lattice, exponents_within
from gridder.families.finite_fields.modular import (
    Doubles,
    Polynomials,
    Residues,
    as_residues,
    inverse_of,
    multiply_by_powers,
    powers_of,
    scale,
    subtract_multiple,
    times,
)
from gridder.jit import kernel


class Functions:
    """Rational functions of the variables and ε, laid out for evaluation at many points."""

    def __init__(self, functions: Sequence[Algebraic]) -> None:
        field = functions[0].field
        poles = sorted({index for function in functions for index in function.denominator})
        self._numerators = Polynomials.of([function.numerator for function in functions], field.eps_index + 1)
        self._factors = Polynomials.of([field.factors[index] for index in poles], field.eps_index + 1)
        self._powers = np.array(
            [[-f.denominator.get(i, 0) for i in poles] for f in functions], dtype=np.int64
        )

    def at(self, points: Residues, prime: int) -> Residues:
        """The values [function, point] at points [point, variable]."""
        values = self._numerators.at(points, prime)
        multiply_by_powers(values, self._factors.at(points, prime), self._powers, float(prime))
        return as_residues(values, prime)


def row_reduced(matrices: Residues, prime: int) -> tuple[Residues, Residues]:
    """The reduced echelon form of each matrix in a stack, and the pivot column of each row, or -1."""
    work = np.array(matrices, float, order="C")
    pivots = np.full(work.shape[:2], -1)
    _reduce_rows(work, pivots, float(prime))
    return as_residues(work, prime), pivots


def null_space(matrix: Residues, prime: int) -> tuple[Residues, Residues]:
    """The free columns, and for each the solution of matrix·x = 0 that is 1 there and 0 in the others."""
    (reduced,), (pivots,) = row_reduced(matrix[None], prime)
    pivots = pivots[pivots >= 0]
    free = np.setdiff1d(np.arange(matrix.shape[1]), pivots)
    solutions = np.zeros((len(free), matrix.shape[1]), np.int64)
    solutions[np.arange(len(free)), free] = 1
    solutions[:, pivots] = -reduced[: len(pivots), free].T % prime
    return free, solutions


@kernel
def _reduce_rows(matrices: Doubles, pivots: Residues, prime: float) -> None:
    for index in range(len(matrices)):
        matrix, rank = matrices[index], 0
        for column in range(matrix.shape[1]):
            row = rank
            while row < len(matrix) and matrix[row, column] == 0:
                row += 1
            if row == len(matrix):
                continue
            pivot = matrix[rank, column:]
            if row > rank:
                subtract_multiple(pivot, 1.0, matrix[row, column:], prime)
            scale(pivot, inverse_of(pivot[0], prime), prime)
            for row in range(len(matrix)):
                if row != rank and matrix[row, column] != 0:
                    subtract_multiple(matrix[row, column:], matrix[row, column], pivot, prime)
            pivots[index, rank] = column
            rank += 1


class Pencil:
    """The lines anchor + t·(1, u) on which a polynomial of a given degree shows all its coefficients.

    Its terms of degree k about the anchor are t^k times a polynomial in u.
    """

    def __init__(self, variables: int, degree: int, nodes: int, prime: int) -> None:
        """Lay out lines with the same ``nodes`` values of t. The first line is the same for all degrees."""
        generator = random.Random(9)
        self.prime, self.anchor = prime, [generator.randrange(prime) for _ in range(variables)]
        self._lattice = Lattice(exponents_within([0] + [degree] * (variables - 1), degree))
        self.directions = self._lattice.points
        self.directions[:, 0] = 1
        self.nodes = np.array([generator.randrange(prime) for _ in range(nodes)])

    def values(self, functions: Functions) -> Residues:
        """The values [function, line, node] of functions that are free of ε."""
        points = (times(self.nodes[:, None], self.directions[:, None], self.prime) + self.anchor) % self.prime
        flat = np.insert(points.reshape(-1, len(self.anchor)), len(self.anchor), 0, axis=1)
        return functions.at(flat, self.prime).reshape(-1, *points.shape[:2])

    def along(self, components: Residues) -> Residues:
        """The coefficient of dt [..., line, node] in one-forms [..., variable, line, node]."""
        return np.asarray(
            times(components, self.directions.T[:, :, None], self.prime).sum(axis=-3) % self.prime
        )

    def powers(self, count: int) -> tuple[Residues, Residues]:
        """The powers t^k and their derivatives, as [node, k]."""
        values = np.ones((len(self.nodes), count), np.int64)
        for k in range(1, count):
            values[:, k] = times(values[:, k - 1], self.nodes, self.prime)
        return values, times(np.roll(values, 1, axis=1), np.arange(count), self.prime)

    def polynomial(self, restrictions: Residues) -> nmod_mpoly | None:
        """The polynomial with the coefficients [line, power of t], if there is one."""
        return from_lines(self._lattice, restrictions, self.anchor, (0, 1), self.prime)


def from_lines(
    lattice: Lattice, restrictions: Residues, anchor: Sequence[int], fixed: tuple[int, int], prime: int
) -> nmod_mpoly | None:
    """The polynomial with the coefficients [line, power of t] on the lines anchor + t·direction, if any has.

    The directions are the points of a lattice, in which one component is ``fixed``: its axis and its value.
    The terms of degree k about the anchor are homogeneous, so that their power of this component follows.
    """
    (axis, value), table = fixed, np.array(restrictions, float, order="C")
    lattice.to_coefficients(table, prime)
    rows, degrees = np.nonzero(table)
    exponents = lattice.exponents[rows]
    exponents[:, axis] = degrees - exponents.sum(axis=1)
    if (exponents < 0).any():
        return None
    scales = powers_of(pow(value, -1, prime), exponents[:, axis], prime)
    coefficients = times(as_residues(table[rows, degrees], prime), scales, prime)
    ring = nmod_mpoly_ctx.get(("x", len(anchor)), modulus=prime)
    about_anchor = ring.from_dict(
        dict(zip(map(tuple, exponents.tolist()), coefficients.tolist(), strict=True))
    )
    return about_anchor.compose(*(x - a for x, a in zip(ring.gens(), anchor, strict=True)))
