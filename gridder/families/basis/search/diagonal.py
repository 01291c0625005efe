"""The change of basis that removes the ε⁰ part of a diagonal block, and the square roots that it needs."""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, islice
from math import comb

import numpy as np
from flint import nmod_mat, nmod_poly

from gridder.algebra.functions import Algebraic, Field
from gridder.families.basis.search.forms import (
    MARGIN,
    MOST_PRIMES,
    MOST_WORK,
    Form,
    GiveUp,
    Radicand,
    coefficients_of,
    degree,
    twist,
)
from gridder.families.finite_fields.denominators import restricted
from gridder.families.finite_fields.dense import Functions, Pencil, null_space, row_reduced
from gridder.families.finite_fields.interpolation import exponents_within
from gridder.families.finite_fields.lifting import Lifter
from gridder.families.finite_fields.modular import Residues, primes, times
from gridder.families.finite_fields.slices import multiplicity

FormMatrix = Sequence[Sequence[Form]]
"""A square matrix of rational one-forms that are free of ε."""

POLE_ORDER = 3
"""The highest pole that a solution may have on a curve where its block has more than a simple one."""

GROWTH = 10
"""The most by which the degree of a solution's numerator may exceed that of its denominator."""

MOST_RADICANDS = 256
_LARGEST_EXPONENT = 12
_NODES_STEP = 16


def flat_rows(field: Field, block: FormMatrix) -> list[tuple[Radicand, list[Algebraic]]]:
    """Independent rows u = √radicand·rational with du + u·block = 0.

    There are fewer than the size of the block if it is elliptic, or if the solutions have logarithms.
    """
    poles = sorted({index for row in block for form in row for c in form for index in c.denominator})
    exponents = {index: _doubled_exponents(field, block, index) for index in poles}
    # u goes like a power of each factor, which is half an odd number where it is under the root.
    parities = {index: {k % 2 for k in own} for index, own in exponents.items()}
    if not all(parities.values()):
        return []
    always = [index for index in poles if parities[index] == {1}]
    either = [index for index in poles if len(parities[index]) == 2]
    subsets = (chosen for size in range(len(either) + 1) for chosen in combinations(either, size))
    solutions: list[tuple[Radicand, list[Algebraic]]] = []
    functions = Functions(
        [
            *(c * 2 for i in poles for c in twist(field, frozenset([i]))),
            *(c for row in block for form in row for c in form),
        ]
    )

    @lru_cache(maxsize=1)
    def sample(lines: int, nodes: int, prime: int) -> tuple[Pencil, Residues]:
        """The dlog of each pole and then the entries, on a pencil."""
        pencil = Pencil(field.eps_index, lines, nodes, prime)
        values = pencil.values(functions)
        return pencil, pencil.along(values.reshape(-1, field.eps_index, *values.shape[1:]))

    for chosen in islice(subsets, MOST_RADICANDS):
        radicand = frozenset([*always, *chosen])
        powers = {i: min(k // 2 for k in exponents[i] if k % 2 == (i in radicand)) for i in poles}
        solutions += [(radicand, row) for row in _Ansatz(field, block, radicand, powers, sample).rows()]
        if len(solutions) == len(block):
            break
    return solutions


def _doubled_exponents(field: Field, block: FormMatrix, index: int) -> list[int]:
    """The whole numbers 2λ for which a solution may go like factor^λ: -λ is an eigenvalue of the residue."""
    if any(c.denominator.get(index, 0) > 1 for row in block for form in row for c in form):
        return [-2 * POLE_ORDER, 1 - 2 * POLE_ORDER]
    factor, (point, prime) = field.factors[index], point_on(field, index)
    axis = next(axis for axis, power in enumerate(factor.degrees()) if power)
    scale = Algebraic(field, factor)
    functions = [
        Algebraic(field, factor.derivative(axis)),
        *(form[axis] * scale for row in block for form in row),
    ]
    slope, *entries = Functions(functions).at(np.array([point]), prime)[:, 0].tolist()
    polynomial = (nmod_mat(len(block), len(block), entries, prime) * (-2 * pow(slope, -1, prime))).charpoly()
    return [k for k in range(-_LARGEST_EXPONENT, _LARGEST_EXPONENT + 1) if polynomial(k) == 0]


def point_on(field: Field, index: int) -> tuple[list[int], int]:
    """Random values of the variables and ε at which a factor vanishes, and the prime for which it does.

    The prime changes too, since a polynomial in one variable has no zero modulo many.
    """
    generator = random.Random(11)
    for prime in islice(primes(), 100):
        origin, direction = (
            [generator.randrange(prime) for _ in range(field.eps_index + 1)] for _ in range(2)
        )
        for root, _ in restricted(field.factors[index], origin, direction, prime).roots():
            return [(a + int(root) * b) % prime for a, b in zip(origin, direction, strict=True)], prime
    raise GiveUp


class _Ansatz:
    """An ansatz for the rows: √radicand·Π factor^power·N, with polynomials N."""

    def __init__(
        self,
        field: Field,
        block: FormMatrix,
        radicand: Radicand,
        powers: dict[int, int],
        sample: Callable[[int, int, int], tuple[Pencil, Residues]],
    ) -> None:
        self._field, self._block, self._radicand, self._size = field, block, radicand, len(block)
        self._powers, self._sample = powers, sample

    def rows(self) -> Iterator[list[Algebraic]]:
        """The solutions. One line gives their number and degrees, and then a pencil gives them in full."""
        field, prime = self._field, next(primes())
        terms = GROWTH - sum(power * degree(field, field.factors[i]) for i, power in self._powers.items()) + 1
        if terms <= 0:
            return
        line, (matrix,) = self._equations(0, terms, prime)
        solutions = null_space(matrix, prime)[1].reshape(-1, terms, self._size)
        if not len(solutions):
            return
        entries = [nmod_poly(entry.tolist(), prime) for row in solutions for entry in row.T if entry.any()]
        highest = max(entry.degree() for entry in entries)
        for index in self._powers:
            factor = restricted(field.factors[index], line.anchor, line.directions[0].tolist(), prime)
            common = min(multiplicity(entry, factor)[0] for entry in entries)
            self._powers[index] += common
            highest -= common * factor.degree()
        yield from self._lifted(len(solutions), highest)

    def _lifted(self, count: int, highest: int) -> list[list[Algebraic]]:
        field, size = self._field, self._size
        exponents = exponents_within([highest] * field.eps_index, highest)[::-1]
        lifters = [[Lifter(field.ring, exponents) for _ in range(size)] for _ in range(count)]
        above = field.product({index: power for index, power in self._powers.items() if power > 0})
        below = {index: -power for index, power in self._powers.items() if power < 0}
        for prime in islice(primes(), MOST_PRIMES):
            # The echelon form is the same under all primes. It keeps the last masters out of most rows.
            (table,), _ = row_reduced(
                self._image(count, highest, exponents, prime)[None, :, ::-1].reshape(1, count, -1), prime
            )
            for own, row in zip(lifters, table.reshape(count, size, -1)[:, ::-1], strict=True):
                for lifter, coefficients in zip(own, row, strict=True):
                    lifter.add(coefficients, prime)
            lifted = [[lifter.polynomial(MARGIN) for lifter in own] for own in lifters]
            rows = [
                [Algebraic(field, p * above, below).cancelled() for p in own if p is not None]
                for own in lifted
            ]
            if all(len(row) == size and self._solves(row) for row in rows):
                return rows
        raise GiveUp

    def _image(self, count: int, highest: int, exponents: Residues, prime: int) -> Residues:
        """The coefficients [solution, entry, monomial] of N."""
        pencil, matrices = self._equations(highest, highest + 1, prime)
        # With the values at the anchor as the last unknowns, the free ones mean the same on all lines.
        spaces = [null_space(matrix[:, ::-1], prime)[1][:, ::-1] for matrix in matrices]
        if any(len(space) != count for space in spaces):
            raise GiveUp
        table = np.array(spaces).reshape(len(spaces), count, highest + 1, self._size).transpose(1, 3, 0, 2)
        polynomials = [pencil.polynomial(entry) for row in table for entry in row]
        if any(polynomial is None for polynomial in polynomials):
            raise GiveUp
        return np.array([coefficients_of(p, exponents) for p in polynomials if p is not None]).reshape(
            count, self._size, -1
        )

    def _equations(self, lines: int, terms: int, prime: int) -> tuple[Pencil, Residues]:
        """The equations N' + N·(block + dlog prefactor) = 0, as [line, (node, column), (power of t, row)]."""
        field, size, axes = self._field, self._size, self._field.eps_index
        # Over their common denominator the equations have a degree that these nodes suffice for.
        entries = [c for row in self._block for form in row for c in form]
        poles = sum(
            max(c.denominator.get(i, 0) for c in entries) * degree(field, field.factors[i])
            for i in self._powers
        )
        nodes = (terms + poles + GROWTH) // _NODES_STEP * _NODES_STEP + _NODES_STEP
        if comb(lines + axes - 1, lines) * nodes * terms * size**2 > MOST_WORK:
            raise GiveUp
        pencil, forms = self._sample(lines, nodes, prime)
        powers = [
            (power + (i in self._radicand) * (prime + 1) // 2) % prime for i, power in self._powers.items()
        ]
        own = (
            times(forms[: len(powers)], np.array(powers, np.int64)[:, None, None], prime).sum(axis=0) % prime
        )
        unit = np.eye(size, dtype=np.int64)
        block = forms[len(powers) :].reshape(size, size, -1, nodes).transpose(2, 3, 1, 0)
        block = (block + own[..., None, None] * unit) % prime
        values, slopes = (part[:, None, :, None] for part in pencil.powers(terms))
        matrices = (times(values, block[:, :, :, None], prime) + slopes * unit[:, None]) % prime
        return pencil, matrices.reshape(-1, nodes * size, terms * size)

    def _solves(self, row: Sequence[Algebraic]) -> bool:
        field, own = self._field, twist(self._field, self._radicand)
        return not any(
            field.sum(
                [
                    u.derivative(variable),
                    u * own[axis],
                    *(v * forms[j][axis] for v, forms in zip(row, self._block, strict=True)),
                ]
            )
            for axis, variable in enumerate(field.variables)
            for j, u in enumerate(row)
        )
