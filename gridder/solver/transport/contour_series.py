"""Taylor series of the products R_S·f on one contour, and the error of a step.

The error is the last terms, and a running bound on the rounding in the equations.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import numpy as np
from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq_poly

from gridder.algebra.exact import Exact
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.probes import Probes
from gridder.solver.recurrence.equations import RationalRows
from gridder.solver.recurrence.layout import NOTHING
from gridder.solver.recurrence.pool import Doubles, Pool
from gridder.solver.recurrence.taylor import TaylorSteps
from gridder.solver.series.pullback import pull_back
from gridder.solver.transport.curve_tables import split_scaled
from gridder.solver.transport.rational_form import UNIT, RationalForm
from gridder.systems.model import SystemModel

SPARE_BITS = 24
"""A series is cut off so many bits later, since its terms are not exactly geometric."""
GUARD_BITS, _GROWTH_BITS = 96, 48
"""The arithmetic has so many further bits, of which the terms of one series may spoil the second number."""
_PROBE_BITS = 30


class ContourSeries:
    """The equations of one contour in a pool, at one precision."""

    def __init__(self, form: RationalForm, counts: Sequence[int], accuracy: int, bits: int) -> None:
        self._form, self._accuracy, self._bits = form, accuracy, bits
        parts = [(block, part) for block in form.blocks for part in block.parts or [block]]
        self._parts = [part for _, part in parts]
        polynomials = [p for part in self._parts for p in _polynomials(part)]
        lengths = (
            p.length() + block.denominator.degree() - part.denominator.degree()
            for block, part in parts
            for p in _polynomials(part)
        )
        self._memory = max(lengths, default=0) + 1
        """The number of terms in a row that determine all later ones. Fewer might lie in a gap."""
        self.steps = TaylorSteps(form.blocks, len(form.unknowns), Pool(bits), accuracy + self._memory)
        coefficients = [(master, k) for master, count in enumerate(counts) for k in range(count)]
        flat = {coefficient: n for n, coefficient in enumerate(coefficients)}
        self._origins = np.array([flat.get((p.master, k), UNIT) for p, k in form.unknowns])
        """The place of each unknown among the coefficients of all masters, which the function 1 follows."""
        places = {unknown: n for n, unknown in enumerate(form.unknowns)}
        self._homes = np.array([places[form.home[master], k] for master, k in coefficients], int)
        absolute = {id(p): _absolute(p) for p in {id(p): p for p in polynomials}.values()}
        self._sizes = [
            (
                acb_poly(b.denominator),
                absolute[id(b.denominator)],
                [(*e, absolute[id(p)]) for part in (b.numerators, b.imaginary) for e, p in part.items()],
            )
            for b in self._parts
        ]

    def factors(self, roots: Sequence[acb]) -> list[acb]:
        """The product of roots R_S in each unknown."""
        sets = {product.roots for product, _ in self._form.unknowns}
        products = {own: math.prod((roots[r] for r in own), start=acb(1)).mid() for own in sets}
        return [products[product.roots] for product, _ in self._form.unknowns]

    def unknowns_of(self, masters: Sequence[acb], factors: Sequence[acb]) -> list[acb]:
        """The unknowns, from the coefficients of all masters in a row."""
        values = [*masters, acb(1)]
        return [values[n] * factor for n, factor in zip(self._origins.tolist(), factors, strict=True)]

    def masters_of(self, unknowns: Sequence[acb] | Sequence[arb], factors: Sequence[acb]) -> list[acb]:
        return [(unknowns[n] / factors[n]).mid() for n in self._homes.tolist()]

    def carried(self, values: Sequence[acb], gain: float, length: float) -> tuple[list[acb], list[arb], bool]:
        """The unknowns after the step, their last terms, and whether those are small enough."""
        count = math.ceil(self._accuracy / gain)
        self.steps.load(values)
        self.steps.step(count + self._memory, gain, self._bits)
        tails = self.steps.sizes(count, count + self._memory, length)
        largest = self.steps.sizes(0, count, length).max()
        is_converged = bool(tails.max() <= largest - self._accuracy + 2 * SPARE_BITS)
        # Each term has ``gain`` bits fewer than the one before it.
        last_bits = self.steps.sizes(0, count, length + gain) - self._bits
        errors = np.maximum(tails, last_bits + _GROWTH_BITS).tolist()
        return (
            self.steps.values(),
            [arb((4, math.ceil(e))) if e > NOTHING // 2 else arb(0) for e in errors],
            is_converged,
        )

    def carried_probes(
        self,
        probes: Probes,
        before: Sequence[acb],
        afters: Mapping[int | None, Sequence[acb]],
        gain: float,
        length: float,
        errors: Callable[[Sequence[acb]], Probes],
    ) -> list[Probes]:
        """The probes at the stops of the step, or at its end for None, with the new ``errors`` there.

        ``before`` and ``afters`` are the ``factors`` at its start and at those places.
        """
        first, carried = _doubles(before), []
        for probe in probes.scaled.T:
            given = np.append(probe, 0)[self._origins] * first.mantissas
            self._carry_roughly(Doubles(given, probes.exponent + first.exponents), gain, length)
            carried.append([self.steps.doubles(stop) for stop in afters])
        results = []
        for after, columns in zip(afters.values(), zip(*carried, strict=True), strict=True):
            last, new = _doubles([after[n] for n in self._homes.tolist()]), errors(after)
            mantissas = np.stack([new.scaled] * 2)
            exponents = np.full(mantissas.shape, new.exponent)
            for k, found in enumerate(columns):
                mantissas[0, :, k] = found.mantissas[self._homes] / last.mantissas
                exponents[0, :, k] = found.exponents[self._homes] - last.exponents
            results.append(Probes.summed(mantissas, exponents))
        return results

    def _carry_roughly(self, values: Doubles, gain: float, length: float) -> None:
        """Carry a probe, with as few terms as give it some digits."""
        count, most = math.ceil(_PROBE_BITS / gain), math.ceil(self._accuracy / gain)
        while True:
            self.steps.load(values)
            self.steps.step(count + self._memory, 0.0, _PROBE_BITS + GUARD_BITS)
            tails = self.steps.sizes(count, count + self._memory, length)
            largest = self.steps.sizes(0, count, length)
            if count >= most or tails.max() <= largest.max() - _PROBE_BITS // 2:
                return
            count = min(2 * count, most)

    def rounding(self, start: Exact, end: Exact, before: Sequence[acb], after: Sequence[acb]) -> list[arb]:
        """A bound on the rounding, since a polynomial is known only to the last bit of its largest term."""
        length, bounds = abs((end - start).ball()), [arb(0)] * len(before)
        sizes = [(abs(a) + abs(b)).upper() for a, b in zip(before, after, strict=True)]
        scales = [
            length / min(abs(below(t.ball())).lower() for t in (start, end)) for below, _, _ in self._sizes
        ]
        with ctx.workprec(53):
            far, last_bit = abs(start.ball()) + length, arb((1, _GROWTH_BITS - self._bits))
            for block, scale, (_, below, entries) in zip(self._parts, scales, self._sizes, strict=True):
                for row in block.members:
                    bounds[row] += below(far) * abs(after[row] - before[row]) * scale / length * last_bit
                for row, column, above in entries:
                    if not sizes[column].is_zero():
                        bounds[row] += above(far) * sizes[column] * scale * last_bit
        return [bound.upper() for bound in bounds]


@lru_cache(maxsize=2)
def series_on(
    system: SystemModel, counts: tuple[int, ...], contour: Contour, accuracy: int, bits: int
) -> ContourSeries:
    return ContourSeries(RationalForm(pull_back(system, contour, counts)), counts, accuracy, bits)


def _polynomials(rows: RationalRows) -> tuple[fmpq_poly, ...]:
    return rows.denominator, *rows.numerators.values(), *rows.imaginary.values()


def _doubles(numbers: Sequence[acb]) -> Doubles:
    limbs, exponents = split_scaled(numbers, 1)
    return Doubles(limbs[:, 0, 0] + 1j * limbs[:, 1, 0], exponents.astype(np.int64))


def _absolute(polynomial: fmpq_poly) -> arb_poly:
    """The polynomial of the coefficients' sizes. As fractions in lowest terms they would each cost a gcd."""
    return arb_poly([abs(c) for c in polynomial.numer().coeffs()]) * (1 / arb(polynomial.denom()))
