"""The equations of one flow, dy/dη = A(η, ε) y, with targets Σ_j c_j(η, ε) y_j, and their values at one ε.

Complex equations A = R + iJ are kept real: (y, -iy) obeys the matrix [[R, -J], [J, R]].
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, reduce
from operator import mul

from flint import ctx, fmpq, fmpq_mpoly, fmpq_poly

from gridder.algebra.block_order import ordered_blocks
from gridder.algebra.exact import midpoint
from gridder.algebra.functions import Entry, least_multiple
from gridder.families.flow.limits import check_range
from gridder.families.propagators.family import Integral
from gridder.solver.recurrence.equations import RationalRows
from gridder.solver.recurrence.grouping import Powers, grouped

Polynomial = list[fmpq_poly]
"""A polynomial in η and ε has a polynomial in η for each power of ε."""

Row = Mapping[int, tuple[Polynomial, Powers]]
"""A row has, for each column, a numerator and the power of each factor that divides it."""


def by_eps(polynomial: fmpq_mpoly) -> Polynomial:
    """Sort a polynomial, whose first variables are η and ε, by the powers of ε."""
    degrees = polynomial.degrees()
    table = [[0] * (int(degrees[0]) + 1) for _ in range(int(degrees[1]) + 1)]
    for (eta, eps, *_), coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        table[eps][eta] = coefficient
    return [fmpq_poly(row) for row in table]


@dataclass(frozen=True, eq=False)
class FlowEquations:
    masters: list[Integral]
    """The master integrals. Complex equations have these as unknowns, and then -i times these."""
    factors: Mapping[int, Polynomial]
    rows: Sequence[Row]
    targets: Sequence[Row]

    @cached_property
    def blocks(self) -> list[list[int]]:
        return ordered_blocks(self.rows)

    def singular_points(self, eps: fmpq) -> list[complex]:
        """The singular points other than η = 0. At ε = 0 they are those that do not move with ε."""
        used = {index for row in self.rows for _, powers in row.values() for index in powers}
        points = []
        for factor in (self.factors[index] for index in sorted(used)):
            if eps or len(factor) == 1:
                polynomial = _at(factor, eps).numer()
                points += _roots(tuple(map(int, polynomial.coeffs())))
        return points

    def at(self, eps: fmpq) -> tuple[list[RationalRows], list[RationalRows]]:
        """The blocks of η dy/dη, and the targets."""
        factors = {index: _at(factor, eps) for index, factor in self.factors.items()}

        @cache
        def product(powers: tuple[tuple[int, int], ...]) -> fmpq_poly:
            return reduce(mul, (factors[index] ** n for index, n in powers if n), fmpq_poly([1]))

        def evaluated(rows: Sequence[Row], members: Sequence[int]) -> dict[Entry, tuple[fmpq_poly, Powers]]:
            return {
                (i, j): (_at(above, eps), below) for i in members for j, (above, below) in rows[i].items()
            }

        def joined(
            entries: Mapping[Entry, tuple[fmpq_poly, Powers]], rows: list[int], power: int
        ) -> RationalRows:
            common = least_multiple(powers for _, powers in entries.values())
            numerators = {
                entry: numerator * product(tuple((i, n - powers.get(i, 0)) for i, n in common.items()))
                for entry, (numerator, powers) in entries.items()
            }
            return RationalRows.of(rows, numerators, product(tuple(common.items())), power)

        blocks = []
        for members, groups in zip(self.blocks, self._groups, strict=True):
            entries = evaluated(self.rows, members)
            parts = [joined({e: entries[e] for e in own}, sorted({i for i, _ in own}), 1) for own in groups]
            blocks.append(replace(joined(entries, members, 1), parts=parts))
        return blocks, [joined(evaluated(self.targets, [k]), [k], 0) for k in range(len(self.targets))]

    @cached_property
    def _groups(self) -> list[list[list[Entry]]]:
        """The entries of each block that share a denominator. None are listed if one serves all."""
        degrees = {index: max(p.degree() for p in factor) for index, factor in self.factors.items()}
        denominators = (
            {(row, column): powers for row in members for column, (_, powers) in self.rows[row].items()}
            for members in self.blocks
        )
        return [groups if len(groups := grouped(own, degrees)) > 1 else [] for own in denominators]


def _at(polynomial: Polynomial, eps: fmpq) -> fmpq_poly:
    return reduce(lambda total, part: total * eps + part, reversed(polynomial))


@lru_cache(maxsize=1024)
def _roots(coefficients: tuple[int, ...]) -> list[complex]:
    with ctx.workprec(53):
        roots = [root for root, _ in fmpq_poly(list(coefficients)).complex_roots() if not root.is_zero()]
        for root in roots:
            check_range([fmpq(1), midpoint(abs(root))], "the scales and their distances from thresholds")
        return list(map(complex, roots))
