"""Steps between regular points by Taylor series (section 3). With x the distance from the start,

    q(x) y_i' = Σ_j p_ij(x) y_j

gives each term from as many earlier ones as the polynomials are long.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from flint import acb, acb_poly

from gridder.solver.recurrence.equations import RationalRows
from gridder.solver.recurrence.kernel import Decay, add_up, recur, shift
from gridder.solver.recurrence.layout import NOTHING, ONE, SIZE
from gridder.solver.recurrence.pool import Pool, Terms, table

SHARE_OF_RADIUS = 0.5
"""The longest step, at which a term gains one bit. Shorter and longer ones both take more terms in all."""

_FACTORS = (acb(1), acb(-1), acb(0, 1))
"""Over q(start): for the numerators, for q itself, and for the imaginary numerators."""

_Product = tuple[Terms, Terms]


class TaylorSteps:
    """Holds a solution of ``size`` unknowns in a pool, and moves it by series of at most ``most`` terms."""

    def __init__(self, blocks: Sequence[RationalRows], size: int, pool: Pool, most: int) -> None:
        self._pool, self._blocks = pool, [block for block in blocks if block.numerators or block.imaginary]
        self._centre = pool.zeros(2 + len(_FACTORS) * sum(len(block.parts) or 1 for block in self._blocks))
        """The start and length of a step, and then the factors of each denominator."""
        moving = {row for block in self._blocks for row in block.members}
        self._series = [
            Terms(pool.zeros(n), 0, n) for n in (most if row in moving else 1 for row in range(size))
        ]
        self._firsts, _, self._counts = np.array(self._series, np.int64).reshape(-1, 3).T
        self._most = most
        self._slopes: list[Terms] = []
        self._shifts: list[tuple[int, ...]] = []
        self._denominators: list[acb_poly] = []
        self._tables = [self._prepare(block) for block in self._blocks]
        self._longest = max((start + count for _, start, count, _, _ in self._shifts), default=1)
        self._shift_table = np.array(self._shifts, np.int64).reshape(-1, 5)
        self._scratch = pool.zeros(max(self._longest**2, most))

    def load(self, values: Sequence[acb]) -> None:
        pool = self._pool
        pool.used = first = pool.store(values)
        pool.rows[self._firsts] = pool.rows[first : first + len(values)]

    def values(self) -> list[acb]:
        return self._pool.read(self._firsts.tolist())

    def aim(self, start: acb, end: acb) -> None:
        """Expand the equations for a step."""
        pool, inverses = self._pool, [1 / denominator(start).mid() for denominator in self._denominators]
        pool.write(
            self._centre, [start, end - start, *(c * inverse for inverse in inverses for c in _FACTORS)]
        )
        shift(pool.rows, self._shift_table, self._centre, self._scratch, self._longest, pool.bits)

    def step(self, count: int, gain: float, bits: int) -> None:
        """Take that step with ``count`` terms. The first has ``bits``, and each next ``gain`` fewer."""
        pool = self._pool
        for unknowns, products in self._tables:
            recur(pool.rows, unknowns, products, 0, count, Decay(bits, 0, gain))
        sums = np.array([(s.first, count, s.first) for s in self._series if s.count > 1], np.int64)
        add_up(pool.rows, sums.reshape(-1, 3), self._centre + 1, self._scratch, count, bits)

    def sizes(self, first: int, end: int, length: float) -> list[float]:
        """The largest of these terms in each series of the last step. ``length`` and the sizes are log2."""
        powers = np.arange(first, end)
        is_there = powers < self._counts[:, None]
        sizes = self._pool.rows[self._firsts[:, None] + powers * is_there, SIZE] + length * powers
        return list(sizes.max(axis=1, initial=NOTHING, where=is_there).tolist())

    def _prepare(self, block: RationalRows) -> tuple[np.ndarray, np.ndarray]:
        """The tables of ``recur``. If a block has parts, each gives a series w, and θy is their sum."""
        unknowns = []
        products: list[_Product] = []
        room = map(self._slope, itertools.count())

        def add(slopes: Terms, own: list[_Product], row: int | None) -> None:
            values, divisor = (ONE, 0) if row is None else (self._series[row].first, 1)
            unknowns.append((values, slopes.first, len(products), len(products) + len(own), 0, 0, divisor))
            products.extend(own)

        sums: dict[int, list[_Product]] = {row: [] for row in block.members}
        for part in block.parts or [block]:
            below, by_row = self._products(part)
            for (row, own), slopes in zip(by_row.items(), room, strict=False):
                add(slopes, own + [(below, slopes)] * bool(below.count), None if block.parts else row)
                sums[row].append((Terms(ONE, 0, 1), slopes))
        for row in block.members if block.parts else ():
            add(next(room), sums[row], row)
        return np.array(unknowns), table(products)

    def _products(self, rows: RationalRows) -> tuple[Terms, dict[int, list[_Product]]]:
        """1 - q, and the products x·p·y of each row, both over q(0). Together they give w = θy."""
        power, factors = rows.power - 1, self._centre + 2 + len(_FACTORS) * len(self._denominators)
        denominator = rows.denominator.left_shift(max(-power, 0))
        self._denominators.append(acb_poly(denominator))
        (below,) = self._pool.polynomials([denominator])
        below = self._shifted(below, factors + 1)
        by_row: dict[int, list[_Product]] = {row: [] for row in rows.members}
        for numerators, factor in ((rows.numerators, factors), (rows.imaginary, factors + 2)):
            aboves = self._pool.polynomials(numerators.values(), max(power, 0))
            for (row, column), above in zip(numerators, aboves, strict=True):
                by_row[row].append((self._shifted(above, factor)._replace(start=1), self._series[column]))
        return Terms(below.first + 1, 1, below.count - 1), by_row

    def _slope(self, index: int) -> Terms:
        """Room for a series w, which all blocks share."""
        if index == len(self._slopes):
            self._slopes.append(Terms(self._pool.zeros(self._most), 0, self._most))
        return self._slopes[index]

    def _shifted(self, polynomial: Terms, factor: int) -> Terms:
        count = polynomial.start + polynomial.count
        self._shifts.append((*polynomial, target := self._pool.zeros(count), factor))
        return Terms(target, 0, count)


def gain_of(share: float) -> float:
    """The bits that each term gains, in a step over this share of the radius of convergence."""
    return max(1.0, -math.log2(share))
