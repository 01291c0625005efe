"""A matrix X(ε) that is free of the variables turns logarithmic entries into ε times such entries.

X A(ε)/ε = A(ε₀)/ε₀ X is linear in X (R. N. Lee, arXiv:1411.0911). It mixes the sector's masters with each
other and with lower ones under the same root. Lower parts that nothing has linked so far may be rescaled.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from flint import fmpq_mat

from gridder.algebra.functions import Algebraic, Combination, Entry, Field
from gridder.errors import InputError
from gridder.families.basis.search.changing import ChangingEquations
from gridder.families.basis.search.forms import GiveUp
from gridder.families.finite_fields.dense import Functions, null_space
from gridder.families.finite_fields.modular import Residues, times
from gridder.families.finite_fields.reconstruction import reconstruct_all

_REFERENCE = 7
"""The reference value ε₀. Reductions have poles at fractions, and at smaller numbers."""

_LETTERS = 36
"""The number of samples of each entry, which is enough to tell its logarithms apart."""


def factor_eps(equations: ChangingEquations) -> None:
    if all(equations.is_proportional_to_eps(*entry) for entry in equations.entries()):
        return
    field, problem = equations.field, _Problem(equations)
    solution = [field.adopt(f) for f in reconstruct_all(Field([]), problem.solutions)]
    scales = solution[len(problem.unknowns) :]
    if not all(scales):
        raise GiveUp
    rows: dict[int, dict[int, Algebraic]] = {master: {} for master in equations.sector}
    for part, scale in zip(problem.parts, scales, strict=True):
        equations.rescale_lower(part, scale / scale.leading())
    for (i, j), value in zip(problem.unknowns, solution, strict=False):
        if value:
            scale = next(
                (s for part, s in zip(problem.parts, scales, strict=True) if j in part), equations.one
            )
            rows[i][j] = value / scale * scale.leading()
    try:
        equations.change(_tidied(equations, rows))
    except InputError:
        raise GiveUp from None
    if not all(equations.is_proportional_to_eps(*entry) for entry in equations.entries()):
        raise GiveUp


class _Problem:
    def __init__(self, equations: ChangingEquations) -> None:
        sector, radicands = equations.sector, equations.radicands
        columns = [*sector, *sorted(equations.sources(sector) - set(sector), reverse=True)]
        self.unknowns = [(i, j) for j in columns for i in sector if radicands[i] == radicands[j]]
        self.parts = [part for part in _linked_parts(equations) if not part.isdisjoint(columns)]
        """The sets of lower masters that may be rescaled. The largest is last, and keeps its scale."""
        entries = [(i, j) for i in {j for _, j in self.unknowns} for j in equations.columns(i)]
        self._functions = Functions([c for entry in entries for c in equations.form(*entry)])
        self._entries, self._places = (
            tuple(np.array([[columns.index(k) for k in pair] for pair in pairs]).T)
            for pairs in (entries, self.unknowns)
        )
        self._members = np.array([[j in part for j in columns] for part in self.parts], bool).reshape(
            -1, len(columns)
        )
        self._size, self._width, self._axes = len(sector), len(columns), len(equations.field.variables)
        self._identity = np.array([*(i == j for i, j in self.unknowns), *[True] * len(self.parts)])
        self._at = lru_cache(maxsize=2)(self._matrices)

    def solutions(self, points: Residues, prime: int) -> Residues:
        """The entries of X and then the scales of the parts, for each ε. What is free is as in X = 1."""
        found = {eps: self._solution(eps, prime) for eps in set(points[:, 0].tolist())}
        return np.array([found[eps] for eps in points[:, 0].tolist()])

    def _matrices(self, eps: int, prime: int) -> Residues:
        """The matrix A/ε as [sample, row, column]."""
        points = np.random.default_rng(0).integers(1, 2**48, (-(-_LETTERS // self._axes), self._axes + 1))
        points[:, -1] = eps
        values = self._functions.at(points, prime).reshape(len(self._entries[0]), -1)
        matrices = np.zeros((values.shape[1], self._width, self._width), np.int64)
        matrices[:, *self._entries] = times(values.T, pow(eps, -1, prime), prime)
        return matrices

    def _solution(self, eps: int, prime: int) -> Residues:
        """Solve for X at one ε. Each equation is a sample of X A = A₀ X between two random vectors."""
        reference, here = self._at(_REFERENCE, prime)[:, : self._size], self._at(eps, prime)
        generator, rounds = np.random.default_rng(1), 2 + len(self._identity) // 4
        # Small enough for the sums of products to fit into a word.
        left = generator.integers(1, 2**12 // self._size, (rounds, self._size))
        right = generator.integers(1, max(2, 2**12 // self._width), (rounds, self._width))
        columns, rows = (here @ right.T).transpose(0, 2, 1) % prime, left @ reference % prime
        i, j = self._places
        own = times(columns[..., j], left[:, i], prime) - times(rows[..., i], right[:, j], prime)
        scales = -times(rows, right, prime) @ self._members.T
        matrix = np.concatenate([own, scales], axis=2).reshape(-1, len(self._identity)) % prime
        free, solutions = null_space(matrix, prime)
        return np.asarray(solutions[self._identity[free]].sum(axis=0) % prime)


def _linked_parts(equations: ChangingEquations) -> list[set[int]]:
    """The lower masters, in the sets that equations or definitions link, from the smallest."""
    parts: list[set[int]] = []
    for master in equations.inverse.keys() - set(equations.sector):
        own = {*equations.columns(master), *equations.inverse[master], *equations.definitions[master]}
        own.update(equations.sector_of[master], *(part for part in parts if not part.isdisjoint(own)))
        parts = [*(part for part in parts if part.isdisjoint(own)), own]
    return sorted(parts, key=lambda part: (len(part), -min(part)))


def _tidied(equations: ChangingEquations, rows: Mapping[int, Combination]) -> dict[int, Combination]:
    """The matrix X, up to constant combinations of the new masters, in a form that no longer shows ε₀."""
    field, sector = equations.field, equations.sector
    lower = sorted({j for row in rows.values() for j in row} - set(sector))
    full: Sequence[Combination] = [*({j: equations.one} for j in lower), *rows.values()]
    places = [(k, j) for k, row in enumerate(full) for j in row]
    numerators, powers = field.over_common_denominator([full[k][j] for k, j in places])
    common = field.product(powers)
    terms = {
        (k, (int(monomial[field.eps_index]), j)): c
        for (k, j), numerator in zip(places, numerators, strict=True)
        for monomial, c in numerator.terms()
    }
    first = int(common.term_content().degrees()[field.eps_index])
    keys: list[Entry] = sorted(
        {key for _, key in terms}, key=lambda key: (1 if key[1] in sector else 2 * (key[0] != first), key)
    )
    reduced, _ = fmpq_mat([[terms.get((k, key), 0) for key in keys] for k in range(len(full))]).rref()
    scale = Algebraic(field, common / common.coeffs()[-1]).inverse()
    tidy: dict[int, Combination] = {}
    for values in reduced.tolist()[len(lower) :]:
        own = [(key, c) for key, c in zip(keys, values, strict=True) if c]
        if not own:
            raise GiveUp
        pivot = own[0][0][1]
        places_left = (
            i
            for i in (pivot, *sector)
            if i in sector and i not in tidy and equations.radicands[i] == equations.radicands[pivot]
        )
        tidy[next(places_left)] = {
            j: field.sum(equations.eps**n * c for (n, k), c in own if k == j) * scale
            for j in {k for (_, k), _ in own}
        }
    return tidy
