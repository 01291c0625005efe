"""Solutions at a regular singular point x = 0, block by block (section 3.2 and appendix A):

    y = Σ_fraction x^fraction Σ_l log(x)^l / l! Σ_n y_nl x^n

Each fraction is a solution on its own. For Feynman integrals at a numerical ε they are the regions.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from flint import acb, acb_mat, fmpq

from gridder.solver.recurrence.equations import RationalRows
from gridder.solver.recurrence.fuchsian import LaurentMatrix, fuchsian
from gridder.solver.recurrence.kernel import Decay, add_up, multiply, recur
from gridder.solver.recurrence.layout import NOTHING, ONE
from gridder.solver.recurrence.pool import Pool, Terms, table

Series = list[Terms]
"""A series has terms for each power of log(x). Zero has none."""

_UNIT = Terms(ONE, 0, 1)
_VANISHED = NOTHING // 2


def fraction_of(exponent: fmpq) -> fmpq:
    return exponent - exponent.floor()


class LocalBlock:
    """One block in its Fuchsian basis, with its polynomials in a pool."""

    def __init__(self, rows: RationalRows, pool: Pool) -> None:
        form = fuchsian(rows)
        self.members, self.exponents = rows.members, form.exponents
        self.rest, self.forward, self.inverse = (
            _stored(matrix, pool) for matrix in (form.rest, form.forward, form.inverse)
        )
        self.loss = -form.forward.power if form.forward else 0
        """The powers by which y starts earlier than g."""
        (self.below,) = pool.polynomials([1 - rows.denominator])
        outside = {entry: p for entry, p in rows.numerators.items() if entry[1] not in rows.members}
        self.sources: dict[int, list[tuple[Terms, int]]] = {row: [] for row in rows.members}
        for (row, column), terms in zip(outside, pool.polynomials(outside.values(), rows.power), strict=True):
            self.sources[row].append((terms, column))


class LocalSolution:
    """A solution about x = 0, which grows by ``extend`` from the first block on.

    Its series converge to ``accuracy`` bits at ``x``, and ``share`` is |x| over the radius of convergence.
    Terms up to x^flat keep their full precision.
    """

    def __init__(
        self, blocks: Sequence[RationalRows], pool: Pool, accuracy: int, x: acb, share: float, flat: int = 0
    ) -> None:
        self.pool, self.x, self._accuracy = pool, x, accuracy
        self.blocks = [LocalBlock(rows, pool) for rows in blocks]
        flat = max([flat, *(int(e.ceil()) for block in self.blocks for e in block.exponents)])
        self._decay = Decay(pool.bits, flat + max(block.loss for block in self.blocks), -math.log2(share))
        self.end = self._decay.flat + math.ceil(accuracy / self._decay.gain) + 2
        """The power at which series are cut off."""
        self.distance = float(abs(x).log()) / math.log(2)
        self.parts: dict[fmpq, dict[int, Series]] = defaultdict(dict)
        """The series found so far, by fraction and master."""
        self._x, self._logarithm = pool.store([x]), x.log()

    def fractions(self, block: LocalBlock) -> list[fmpq]:
        """The fractional powers that a block has by itself, or from its sources."""
        columns = {column for sources in block.sources.values() for _, column in sources}
        inherited = (f for f, part in self.parts.items() if any(part.get(column) for column in columns))
        return list(dict.fromkeys([*map(fraction_of, block.exponents), *inherited]))

    def solve(
        self,
        block: LocalBlock,
        fraction: fmpq,
        constants: Mapping[int, acb],
        sourced: bool,
        end: int | None = None,
    ) -> list[Series]:
        """The members below x^end, where g_i starts with constants[i]·x^exponent_i besides its sources."""
        end = (self.end if end is None else end) + block.loss
        known = self.parts[fraction] if sourced else {}
        sources = [
            [(terms, known[column]) for terms, column in block.sources[row] if known.get(column)]
            for row in block.members
        ]
        if block.inverse:
            plain = [self.sum(products, end) for products in sources]
            sources = [[(terms, plain[j]) for terms, j in row if plain[j]] for row in block.inverse]
        given = [
            (a.start + b.start, log) for own in sources for a, series in own for log, b in enumerate(series)
        ]
        given += [(int(block.exponents[i].floor()), 0) for i in constants]
        start = min((power for power, _ in given), default=end)
        if start >= end:
            return [[] for _ in block.members]
        # A logarithm can arise at each exponent that the series passes, but not at the first free constant.
        passed = sum(fraction_of(e) == fraction and e >= start for e in block.exponents) - (not any(sources))
        values = self._recur(
            block, fraction, sources, constants, start, end - start, max(log for _, log in given) + passed + 1
        )
        values = self._without_empty_logs(values)
        if not block.forward:
            return values
        return [self.sum([(terms, values[j]) for terms, j in row], end - block.loss) for row in block.forward]

    def extend(self, block: LocalBlock, fraction: fmpq, members: Sequence[Series]) -> None:
        self.parts[fraction].update(zip(block.members, members, strict=True))

    def match(self, block: LocalBlock, values: Sequence[acb]) -> None:
        """Extend by the solution that has these ``values`` of all masters at x (section 3.3)."""
        own = [fraction_of(exponent) for exponent in block.exponents]
        particular = {f: self.solve(block, f, {}, True) for f in self.fractions(block)}
        homogeneous = [self.solve(block, f, {i: acb(1)}, False) for i, f in enumerate(own)]
        rest = acb_mat([[values[member]] for member in block.members])
        for fraction, members in particular.items():
            rest -= acb_mat([[value] for value in self.values(fraction, members)])
        matrix = acb_mat([self.values(f, members) for f, members in zip(own, homogeneous, strict=True)])
        first = self.pool.store(solve_roughly(matrix.transpose(), rest))
        for fraction, members in particular.items():
            parts = [(Terms(first + i, 0, 1), homogeneous[i]) for i, f in enumerate(own) if f == fraction]
            if parts:
                members = [
                    self.sum([(_UNIT, series), *((c, other[k]) for c, other in parts)], self.end)
                    for k, series in enumerate(members)
                ]
            self.extend(block, fraction, members)

    def sum(self, products: Sequence[tuple[Terms, Series]], end: int) -> Series:
        """The sum Σ polynomial·series, below x^end."""
        total = []
        for log in range(max((len(series) for _, series in products), default=0)):
            pairs = [(terms, series[log]) for terms, series in products if log < len(series)]
            start = min(a.start + b.start for a, b in pairs)
            count = max(0, min(end, max(a.start + b.start + a.count + b.count - 1 for a, b in pairs)) - start)
            total.append(Terms(self.pool.zeros(count), start, count))
            multiply(self.pool.rows, table(pairs), *total[-1], self._decay)
        return total

    def values(self, fraction: fmpq, members: Sequence[Series]) -> list[acb]:
        """The sums of series of one fraction at x."""
        flat, pool, used = [terms for series in members for terms in series], self.pool, self.pool.used
        longest = max([1, *(terms.count for terms in flat)])
        first, scratch = pool.zeros(len(flat)), pool.zeros(longest)
        rows = np.array([(terms.first, terms.count, first + k) for k, terms in enumerate(flat)], np.int64)
        add_up(pool.rows, rows.reshape(-1, 3), self._x, scratch, longest, pool.bits)
        sums, factor = iter(pool.read(range(first, scratch))), (self._logarithm * acb(fraction)).exp()
        pool.used = used
        return [
            factor
            * sum(
                (
                    next(sums) * self.x**terms.start * self._logarithm**log / math.factorial(log)
                    for log, terms in enumerate(series)
                ),
                acb(0),
            )
            for series in members
        ]

    def coefficient(self, series: Series, power: int, log: int = 0) -> acb:
        if log >= len(series) or not 0 <= power - series[log].start < series[log].count:
            return acb(0)
        return self.pool.read([series[log].first + power - series[log].start])[0]

    def size(self, members: Iterable[Series]) -> float:
        """The binary logarithm of the largest term at x."""
        size = max(
            (self.pool.size(terms, self.distance) for series in members for terms in series), default=NOTHING
        )
        return size if size > _VANISHED else -math.inf

    def size_of_products(self, products: Iterable[tuple[Terms, int]]) -> float:
        """The binary logarithm of the largest term at x in some products of polynomials and masters."""
        sizes = (
            self.size([[terms]]) + self.size(part.get(master, []) for part in self.parts.values())
            for terms, master in products
        )
        return max(sizes, default=-math.inf)

    def _recur(
        self,
        block: LocalBlock,
        fraction: fmpq,
        sources: Sequence[Sequence[tuple[Terms, Series]]],
        constants: Mapping[int, acb],
        start: int,
        count: int,
        logs: int,
    ) -> list[Series]:
        pool = self.pool
        if not block.below.count and not any(block.rest) and not any(sources):
            count = 1
        values = [[Terms(pool.zeros(count), start, count) for _ in range(logs)] for _ in block.members]
        used, unknowns = pool.used, []
        products: list[tuple[Terms, Terms]] = []
        for i, exponent in enumerate(block.exponents):
            if i in constants and exponent.floor() - start < count:
                pool.write(values[i][0].first + int(exponent.floor()) - start, [constants[i]])
            gap = fraction - exponent
            for log in reversed(range(logs)):
                slopes, first = Terms(pool.zeros(count), start, count), len(products)
                products += [
                    (terms, series[log])
                    for terms, series in sources[i]
                    if log < len(series) and series[log].count
                ]
                products += [(terms, values[j][log]) for terms, j in block.rest[i]]
                products += [(block.below, slopes)] * bool(block.below.count)
                unknowns.append(
                    (
                        values[i][log].first,
                        slopes.first,
                        first,
                        len(products),
                        log,
                        int(gap.p),
                        int(gap.q),
                        ONE,
                    )
                )
        recur(pool.rows, np.array(unknowns), table(products), start, count, self._decay, 0)
        pool.used = used
        return values

    def _without_empty_logs(self, members: list[Series]) -> list[Series]:
        """Drop the logarithms whose terms cancel to far below the accuracy, as most do."""
        if len(members[0]) == 1:
            return members
        sizes = [[self.pool.size(terms, self.distance) for terms in series] for series in members]
        logs = len(members[0])
        while logs > 1 and all(own[logs - 1] <= max(max(own) - self._accuracy, _VANISHED) for own in sizes):
            logs -= 1
        return [series[:logs] for series in members]


def solve_roughly(matrix: acb_mat, right: acb_mat) -> list[acb]:
    """Solve a linear system without error bounds, which the balls here do not hold anyway."""
    return list(matrix.mid().solve(right.mid(), algorithm="approx").mid().entries())


def _stored(matrix: LaurentMatrix | None, pool: Pool) -> list[list[tuple[Terms, int]]]:
    """The entries of each row that are not zero, stored in the pool, with their columns."""
    if matrix is None:
        return []
    stored = iter(pool.polynomials((p for row in matrix.entries for p in row if p), matrix.power))
    return [[(next(stored), j) for j, p in enumerate(row) if p] for row in matrix.entries]
