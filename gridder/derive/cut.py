"""The identities of one sector on its maximal cut, where all subsectors count as zero.

They are small, and they tell which seeds and equations the full reduction needs.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement, count
from math import comb

import numpy as np

from gridder.derive.elimination import Echelon
from gridder.derive.equations import Equations, Powers, Terms, encode
from gridder.derive.family import Integral, corner, spell
from gridder.derive.modular import Residues, sum_by_index
from gridder.errors import GridderError

MAX_EQUATIONS = 1_000_000
"""The most equations of one sector."""

_MARGINS = ((0, -1, 0), (0, 0, 0), (1, 0, 1), (1, 1, 1), (2, 2, 2), (3, 3, 3))
"""How far the seeds reach beyond the integrals to reduce, in total, dots and rank, attempt by attempt."""


class TooFewSeeds(GridderError):
    """What was taken for a master turned out to be reducible."""


@dataclass(frozen=True)
class Reach:
    """The most dots plus rank, dots, and rank of the seeds."""

    total: int
    dots: int
    rank: int


def integrals_within(sector: int, size: int, reach: Reach) -> Powers:
    """The integrals of a sector, the simplest first."""
    base = np.array(corner(sector, size), dtype=np.int8)
    steps = np.diag(2 * base - 1)

    def spread(lines: Residues, extra: int) -> Powers:
        ways = list(combinations_with_replacement(lines, extra))
        return steps[np.array(ways, dtype=np.int64).reshape(len(ways), extra)].sum(axis=1, dtype=np.int8)

    parts = [
        (base + spread(np.flatnonzero(base), dots)[:, None] + spread(np.flatnonzero(base == 0), rank))
        for dots in range(reach.dots + 1)
        for rank in range(min(reach.rank, reach.total - dots) + 1)
    ]
    integrals = np.concatenate([part.reshape(-1, size) for part in parts])
    return integrals[np.argsort(encode(integrals)[1])]


class Cut:
    """A sector, with seeds that grow as they are needed."""

    def __init__(self, equations: Equations, sector: int, effort: int) -> None:
        """The masters are accepted once a further layer of seeds leaves them as they are."""
        self._equations, self.sector = equations, sector
        previous = None
        for total in count(2 + effort):
            self._eliminate(Reach(total, total, total))
            masters = self._irreducible_below_gap()
            if masters is not None and masters == previous:
                break
            previous = masters
        self.masters: list[Integral] = masters
        self._master_keys = encode(np.array(masters, dtype=np.int8).reshape(-1, equations.size))[1]

    def equations_for(self, powers: Powers, values: Residues) -> tuple[Terms, Residues]:
        """Equations, and their weights in a sum that differs from Σ value·F[powers] by masters on the cut."""
        weights = self._solve(powers, values)[0]
        used = np.flatnonzero(weights)
        return self._equations.in_full(self._seeds, self._echelon.independent[used]), weights[used]

    def in_masters(self, integral: Integral) -> Residues:
        """The coefficient of each master in an integral, on the cut."""
        rest = self._solve(np.array([integral], dtype=np.int8), np.ones(1, np.int64))[1]
        return rest[np.searchsorted(self._keys, self._master_keys)]

    def dependent(self, total: int) -> Terms:
        """The equations of the simplest seeds that add nothing on the cut. They may relate subsectors."""
        simple = comb(self._equations.size + total, total) * self._equations.operators
        return self._equations.in_full(
            self._seeds, np.setdiff1d(np.arange(simple), self._echelon.independent)
        )

    def _solve(self, powers: Powers, values: Residues) -> tuple[Residues, Residues]:
        keys = encode(powers)[1]
        dots, rank = (powers - 1).clip(0).sum(axis=1), (-powers).clip(0).sum(axis=1)
        needed = (dots + rank).max(), dots.max(), rank.max()
        for margins in _MARGINS:
            reached = self._reach.total, self._reach.dots, self._reach.rank
            wider = Reach(*(int(max(r, n + m)) for r, n, m in zip(reached, needed, margins, strict=True)))
            if wider != self._reach:
                self._widen(wider)
            columns = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
            if np.array_equal(self._keys[columns], keys):
                vector = sum_by_index(columns, values, len(self._keys), self._equations.prime)
                weights, rest = self._echelon.solve(vector)
                if np.isin(self._keys[rest != 0], self._master_keys).all():
                    return weights, rest
        raise TooFewSeeds(f"integrals of the sector of {self._name} do not reduce to its masters")

    def _widen(self, reach: Reach) -> None:
        self._eliminate(reach)
        if (self._echelon.pivot_rows[np.searchsorted(self._keys, self._master_keys)] >= 0).any():
            raise TooFewSeeds(f"the sector of {self._name} had a false master")

    def _eliminate(self, reach: Reach) -> None:
        equations, lines = self._equations, self.sector.bit_count()
        seeds = sum(
            comb(lines + dots - 1, dots)
            * comb(equations.size - lines + min(reach.rank, reach.total - dots), equations.size - lines)
            for dots in range(reach.dots + 1)
        )
        if seeds * equations.operators > MAX_EQUATIONS:
            raise GridderError(
                f"the sector of {self._name} needs seeds with {reach.dots} dots and rank {reach.rank}, "
                f"which give more than {MAX_EQUATIONS:,} equations"
            )
        self._reach, self._seeds = reach, integrals_within(self.sector, equations.size, reach)
        terms = equations.on_cut(self._seeds)
        keys = np.concatenate([encode(terms.powers)[1], encode(self._seeds)[1]])
        self._keys, columns = np.unique(keys, return_inverse=True)
        starts = np.searchsorted(terms.rows, np.arange(terms.count + 1))
        self._echelon = Echelon(starts, columns, terms.values, len(self._keys), equations.prime)

    def _irreducible_below_gap(self) -> list[Integral] | None:
        """The irreducible seeds below the first layer that reduces as a whole, if there is such a layer."""
        free = self._echelon.pivot_rows[np.searchsorted(self._keys, encode(self._seeds)[1])] < 0
        totals = np.where(self._seeds > 0, self._seeds - 1, -self._seeds).sum(axis=1)
        for gap in range(1, self._reach.total + 1):
            if not free[totals == gap].any():
                return [tuple(seed) for seed in self._seeds[free & (totals < gap)].tolist()]
        return None

    @property
    def _name(self) -> str:
        return spell(corner(self.sector, self._equations.size))
