"""Steps between regular points by Taylor series (section 3). With x the distance from the start,

    q(x) y_i' = Σ_j p_ij(x) y_j

gives each term from as many earlier ones as the polynomials are long. Their coefficients are whole numbers,
and stay exact and short about a start that has few bits. So a term costs in proportion to its own digits.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, fmpz

from gridder.algebra.functions import Entry
from gridder.errors import PrecisionError
from gridder.solver.recurrence.equations import RationalRows
from gridder.solver.recurrence.kernel import Decay, add_up, recur, shift
from gridder.solver.recurrence.layout import NOTHING, ONE, SIZE
from gridder.solver.recurrence.pool import Doubles, Pool, Terms, table

SHARE_OF_RADIUS = 0.5
"""The longest step, at which a term gains one bit. Shorter and longer ones both take more terms in all."""

_Product = tuple[Terms, Terms]


class _ShiftedRows(NamedTuple):
    """Rows about the start of a step, where q(0)·w = (q(0) - q)·w + Σ x·p·y gives w = θy."""

    below: Terms
    """The polynomial q(0) - q."""
    above: list[tuple[Entry, Terms]]
    """The x·p."""
    inverse: int
    """The row of 1/q(0)."""


class _Work(NamedTuple):
    """The work of a step, which depends on the unknowns that are zero."""

    tables: list[tuple[np.ndarray, np.ndarray]]
    """The tables of ``recur``, for each block that moves."""
    series: np.ndarray
    """The first row and the number of terms of each unknown's series."""


class TaylorSteps:
    """A solution of ``size`` unknowns in a pool, which moves by series of at most ``most`` terms."""

    def __init__(self, blocks: Sequence[RationalRows], size: int, pool: Pool, most: int) -> None:
        self._pool, self._size, self._most = pool, size, most
        self._units = pool.store([acb(-1), acb(0, 1)])
        self._inverses = pool.zeros(most)
        self._shifts: list[tuple[int, ...]] = []
        self._denominators: list[acb_poly] = []
        self._known: dict[tuple[int, ...], tuple[Terms, list[Terms], int]] = {}
        """The expansions by the ids of their polynomials, valid only while ``blocks`` holds those."""
        self._centre = pool.zeros(2 + sum(len(block.parts) or 1 for block in blocks))
        """The start and length of a step, and then the inverse of each denominator."""
        moving = (block for block in blocks if block.numerators or block.imaginary or block.parts)
        self._blocks = [
            (block.members, list(map(self._expanded, block.parts or [block]))) for block in moving
        ]
        self._longest = max((start + count for _, start, count, _, _ in self._shifts), default=1)
        self._shift_table = np.array(self._shifts, np.int64).reshape(-1, 5)
        self._scratch = pool.zeros(max(self._longest**2, most))
        self._given = pool.zeros(size)
        self._rooms: list[int] = []
        self._stops: list[int] = []
        """The first row of each stop, which has its distance from the start. The unknowns there follow."""
        self._stop_count = 0
        self._works: dict[bytes, _Work] = {}
        self._work = _Work([], np.zeros((0, 2), np.int64))

    def load(self, values: Sequence[acb] | Doubles) -> None:
        pool, given = self._pool, slice(self._given, self._given + self._size)
        if isinstance(values, Doubles):
            pool.write_doubles(self._given, values)
        else:
            pool.write(self._given, values)
        present = pool.rows[given, SIZE] != NOTHING
        if (key := present.tobytes()) not in self._works:
            self._works[key] = self._work_for(set(np.flatnonzero(present).tolist()))
        self._work = self._works[key]
        pool.rows[self._work.series[:, 0]] = pool.rows[given]

    def values(self, stop: int | None = None) -> list[acb]:
        """The unknowns after the last step, or at one of its stops."""
        return self._pool.read(self._rows_at(stop).tolist())

    def doubles(self, stop: int | None = None) -> Doubles:
        return self._pool.read_doubles(self._rows_at(stop))

    def aim(self, start: acb, end: acb, stops: Sequence[acb] = ()) -> None:
        """Expand the equations for a step, whose series are also summed at the ``stops`` on its way."""
        self._stop_count = len(stops)
        self._stops += [self._pool.zeros(1 + self._size) for _ in stops[len(self._stops) :]]
        for row, stop in zip(self._stops, stops, strict=False):
            self._pool.write(row, [stop - start])
        pool, inverses = self._pool, [1 / denominator(start).mid() for denominator in self._denominators]
        if not all(inverse.is_finite() for inverse in inverses):
            raise PrecisionError(
                f"the path comes closer to a singular point than {pool.bits} bits resolve; "
                "the constants in the equations must lie within the range of a double"
            )
        pool.write(self._centre, [start, end - start, *inverses])
        shift(pool.rows, self._shift_table, self._centre, self._scratch, self._longest, pool.bits)

    def step(self, count: int, gain: float, bits: int) -> None:
        """Take the step aimed at, with ``count`` terms. The first has ``bits``, each next ``gain`` fewer."""
        pool = self._pool
        for unknowns, products in self._work.tables:
            recur(pool.rows, unknowns, products, 0, count, Decay(bits, 0, gain), self._inverses)
        firsts, lengths = self._work.series.T
        for stop in range(self._stop_count):
            sums = np.stack([firsts, np.minimum(lengths, count), self._rows_at(stop)], axis=1)
            add_up(pool.rows, sums, self._stops[stop], self._scratch, count, bits)
        firsts = firsts[lengths > 1]
        sums = np.stack([firsts, np.full_like(firsts, count), firsts], axis=1)
        add_up(pool.rows, sums, self._centre + 1, self._scratch, count, bits)

    def sizes(self, first: int, end: int, length: float) -> np.ndarray:
        """The largest of these terms in each series of the last step. ``length`` and the sizes are log2."""
        powers, (firsts, counts) = np.arange(first, end), self._work.series.T[..., None]
        is_there = powers < counts
        sizes = self._pool.rows[firsts + powers * is_there, SIZE] + length * powers
        return np.asarray(sizes.max(axis=1, initial=NOTHING, where=is_there))

    def _rows_at(self, stop: int | None) -> np.ndarray:
        return self._work.series[:, 0] if stop is None else self._stops[stop] + 1 + np.arange(self._size)

    def _work_for(self, present: set[int]) -> _Work:
        """Plan a step without the many orders in ε that vanish exactly or are constant."""
        series = [Terms(self._given + row, 0, 1) for row in range(self._size)]
        rooms, tables = map(self._room, itertools.count()), []
        slopes: list[Terms] = []
        for members, parts in self._blocks:
            if any(column in present for part in parts for (_, column), _ in part.above):
                present.update(members)
                for row in members:
                    series[row] = next(rooms)
                # All blocks share the room for their series w.
                slopes += itertools.islice(rooms, max(0, len(members) * (len(parts) + 1) - len(slopes)))
                tables.append(_tables(members, parts, series, present, slopes))
        return _Work(tables, np.array(series, np.int64).reshape(-1, 3)[:, ::2])

    def _room(self, index: int) -> Terms:
        if index == len(self._rooms):
            self._rooms.append(self._pool.zeros(self._most))
        return Terms(self._rooms[index], 0, self._most)

    def _expanded(self, rows: RationalRows) -> _ShiftedRows:
        """Expand some rows. The orders in ε of one master share their polynomials, and the result."""
        key = (
            rows.power,
            len(rows.imaginary),
            *map(id, [rows.denominator, *rows.numerators.values(), *rows.imaginary.values()]),
        )
        if key not in self._known:
            self._known[key] = self._shifted_rows(rows)
        below, aboves, inverse = self._known[key]
        return _ShiftedRows(
            below, list(zip([*rows.numerators, *rows.imaginary], aboves, strict=True)), inverse
        )

    def _shifted_rows(self, rows: RationalRows) -> tuple[Terms, list[Terms], int]:
        power, (minus_one, i) = rows.power - 1, (self._units, self._units + 1)
        polynomials = [rows.denominator, *rows.numerators.values(), *rows.imaginary.values()]
        whole = reduce(fmpz.lcm, (polynomial.denom() for polynomial in polynomials))
        denominator, *numerators = (polynomial * whole for polynomial in polynomials)
        self._denominators.append(acb_poly(denominator := denominator.left_shift(max(-power, 0))))
        below = self._shifted(self._pool.polynomials([denominator])[0], minus_one)
        factors = [ONE] * len(rows.numerators) + [i] * len(rows.imaginary)
        aboves = map(self._shifted, self._pool.polynomials(numerators, max(power, 0)), factors)
        inverse = self._centre + 1 + len(self._denominators)
        return Terms(below.first + 1, 1, below.count - 1), [p._replace(start=1) for p in aboves], inverse

    def _shifted(self, polynomial: Terms, factor: int) -> Terms:
        count = polynomial.start + polynomial.count
        self._shifts.append((*polynomial, target := self._pool.zeros(count), factor))
        return Terms(target, 0, count)


def _tables(
    members: Sequence[int],
    parts: Sequence[_ShiftedRows],
    series: Sequence[Terms],
    present: set[int],
    slopes: Sequence[Terms],
) -> tuple[np.ndarray, np.ndarray]:
    """The tables of ``recur`` for a block. Each part gives a row a series w, and θy is their sum."""
    unknowns, rooms = [], iter(slopes)
    products: list[_Product] = []

    def add(w: Terms, own: list[_Product], factor: int, row: int | None) -> None:
        values, divisor = (ONE, 0) if row is None else (series[row].first, 1)
        unknowns.append((values, w.first, len(products), len(products) + len(own), 0, 0, divisor, factor))
        products.extend(own)

    shares: dict[int, list[tuple[_ShiftedRows, list[_Product]]]] = {row: [] for row in members}
    for part in parts:
        by_row = defaultdict(list)
        for (row, column), above in part.above:
            if column in present:
                by_row[row].append((above, series[column]))
        for row, own in by_row.items():
            shares[row].append((part, own))
    for row, own_shares in shares.items():
        is_whole, summands = len(own_shares) == 1, []
        for (part, own), w in zip(own_shares, rooms, strict=False):
            add(w, own + [(part.below, w)] * bool(part.below.count), part.inverse, row if is_whole else None)
            summands.append((Terms(ONE, 0, 1), w))
        if not is_whole:
            add(next(rooms), summands, ONE, row)
    return np.array(unknowns), table(products)


def gain_of(share: float) -> float:
    """The bits that each term gains, in a step over this share of the radius of convergence."""
    return max(1.0, -math.log2(share))
