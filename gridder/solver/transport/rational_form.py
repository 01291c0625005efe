"""The equations on a contour without square roots. With R_S = Π_(r in S) √ρ_r, the products z = R_S·f_k obey

    (R_S f_i)' = Σ_(r in S) ρ_r'/(2ρ_r) · R_S f_i + Σ_(j, T) a_ijT · ρ_(S∩T) · R_(S△T) f_j

where a_ijT is the rational coefficient of R_T in the matrix. If the masters have parities, one S serves each.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from operator import mul
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from gridder.algebra.block_order import ordered_blocks
from gridder.solver.contour.curve import Curve
from gridder.solver.recurrence.equations import RationalRows
from gridder.solver.recurrence.grouping import Powers, grouped
from gridder.solver.series.pullback import Pullback, reciprocal

UNIT = -1
"""This number stands for the function 1 in place of a master, which carries a root along."""


class Product(NamedTuple):
    """The product R_roots·master."""

    master: int
    roots: frozenset[int]


Row = dict[tuple[Product, int], Curve]
"""The coefficient of each product, and power of ε."""

Unknown = tuple[Product, int]
"""An unknown is a product with its order in ε."""

_Joined = tuple[dict[int, fmpq_poly], dict[int, fmpq_poly], fmpq_poly]
"""The real and imaginary numerators of some entries, by their numbers, over a common denominator."""


class RationalForm:
    def __init__(self, pullback: Pullback) -> None:
        system, self._counts = pullback.system, pullback.counts
        self._radicands = [pullback.contour.restrict(system.field.radicand(r)) for r in system.field.roots]
        self._matrix = _matrix(pullback)
        self._rows: dict[Product, Row] = {}
        self.home: dict[int, Product] = {}
        """The product from which each master that is needed is read."""
        for root in range(len(self._radicands)):
            self._add(Product(UNIT, frozenset([root])))
        for master in reversed([master for block in pullback.sectors for master in block]):
            if master not in self.home:
                self._add(Product(master, system.parities[master] if system.parities else frozenset()))
        self.unknowns = [(p, k) for p in self._rows for k in range(self._count(p))]
        """Products with their orders in ε. The roots come first."""
        self._joined: dict[tuple[tuple[Product, ...], int], list[_Joined]] = {}
        self._factors: dict[tuple[int, ...], int] = {}
        self.blocks = self._blocks()

    def _count(self, product: Product) -> int:
        return 1 if product.master == UNIT else self._counts[product.master]

    def _add(self, first: Product) -> None:
        """Add a product, with all the products that its equation needs."""
        pending, half = [first], Curve(fmpq_poly([fmpq(1, 2)]))
        while pending:
            if (product := pending.pop()) in self._rows:
                continue
            terms = defaultdict(list)
            for radicand in (self._radicands[root] for root in product.roots):
                terms[product, 0].append(half * radicand.derivative() * reciprocal(radicand))
            for (column, power, roots), curve in self._matrix[product.master].items():
                shared = (self._radicands[root] for root in product.roots & roots)
                terms[Product(column, product.roots ^ roots), power].append(reduce(mul, shared, curve))
            sums = {key: sum(parts[1:], parts[0]).cancelled() for key, parts in terms.items()}
            self._rows[product] = {key: curve for key, curve in sums.items() if curve}
            self.home.setdefault(product.master, product)
            pending += [other for other, _ in self._rows[product]]

    def _blocks(self) -> list[RationalRows]:
        """The blocks of products that are coupled at ε⁰, over their common denominators, order by order."""
        products, places = list(self._rows), {unknown: n for n, unknown in enumerate(self.unknowns)}
        numbers = {product: n for n, product in enumerate(products)}
        coupled = ordered_blocks(
            [[numbers[p] for p, power in row if not power] for row in self._rows.values()]
        )
        blocks = []
        for k in range(max([1, *self._counts])):
            for members in ([products[n] for n in block] for block in coupled):
                if k < self._count(members[0]):
                    blocks.append(self._block(tuple(members), k, places))
        return blocks

    def _block(self, members: tuple[Product, ...], k: int, places: Mapping[Unknown, int]) -> RationalRows:
        """One block at the order k. Orders that have the same entries share their polynomials."""
        keys = [(p, other, power) for p in members for other, power in self._rows[p] if power <= k]
        if (shape := (members, len(keys))) not in self._joined:
            curves = [self._rows[product][other, power] for product, other, power in keys]
            groups = self._groups(
                [curve.denominator for curve in curves], [members.index(p) for p, *_ in keys]
            )
            # Where groups hold all entries, the whole needs no numerators, and those would be the longest.
            joined = [_joined(curves, own) for own in groups or [[*range(len(keys))]]]
            self._joined[shape] = [({}, {}, _lcm(q for *_, q in joined)), *joined] if groups else joined
        entries = [(places[product, k], places[other, k - power]) for product, other, power in keys]
        rows = tuple(places[product, k] for product in members)
        whole, *parts = (
            RationalRows(
                rows,
                {entries[n]: numerator for n, numerator in real.items()},
                common,
                1,
                {entries[n]: numerator for n, numerator in imaginary.items()},
            )
            for real, imaginary, common in self._joined[shape]
        )
        return replace(whole, parts=parts)

    def _groups(self, denominators: Sequence[fmpq_poly], rows: Sequence[int]) -> list[list[int]]:
        """The groups of entries that share a denominator. None are listed if one serves all."""
        powers = {
            (row, n): self._factorised(q) for n, (row, q) in enumerate(zip(rows, denominators, strict=True))
        }
        degrees = {index: len(factor) - 1 for factor, index in self._factors.items()}
        groups = grouped(powers, degrees)
        return [[n for _, n in group] for group in groups] if len(groups) > 1 else []

    def _factorised(self, polynomial: fmpq_poly) -> Powers:
        return {
            self._factors.setdefault(tuple(map(int, factor.coeffs())), len(self._factors)): int(power)
            for factor, power in polynomial.numer().factor()[1]
        }


def _lcm(polynomials: Iterable[fmpq_poly]) -> fmpq_poly:
    return reduce(lambda a, b: a * (b // a.gcd(b)), polynomials, fmpq_poly([1]))


def _joined(curves: Sequence[Curve], chosen: Sequence[int]) -> _Joined:
    common = _lcm(curves[n].denominator for n in chosen)
    factors = {n: common // curves[n].denominator for n in chosen}
    real = {n: curves[n].re * factor for n, factor in factors.items() if curves[n].re}
    return real, {n: curves[n].im * factor for n, factor in factors.items() if curves[n].im}, common


def _matrix(pullback: Pullback) -> dict[int, dict[tuple[int, int, frozenset[int]], Curve]]:
    """The a_ijT of each row, by column, power of ε and roots."""
    rows: dict[int, dict[tuple[int, int, frozenset[int]], Curve]] = defaultdict(dict)
    terms = [(*key, function, fmpq(1)) for key, function in pullback.entries.items()]
    for entry, letters in pullback.dlog.items():
        terms += [(*entry, 1, pullback.letters[letter], number) for letter, number in letters.items()]
    for row, column, power, function, number in terms:
        for roots, curve in function.items():
            key, term = (column, power, frozenset(roots)), curve * Curve(fmpq_poly([number]))
            rows[row][key] = rows[row][key] + term if key in rows[row] else term
    return rows
