"""The outputs on one piece, from the terms c·(x/reach)^w·log(x)^m that a ``CircleSolution`` gives."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Exact
from gridder.solver.chebyshev.limbs import PROBES, join_complex
from gridder.solver.contour.precision import count_digits
from gridder.solver.contour.probes import stated_error_bound
from gridder.solver.piecewise.circle import CircleSolution, TooWide
from gridder.solver.piecewise.piece_series import Coefficient, PieceSeries
from gridder.solver.piecewise.pieces import Piece
from gridder.solver.series.chart import Chart, Imprecise
from gridder.solver.series.effort import first_effort
from gridder.solver.series.generalised import EXACT, ZERO, Power, Series, Term, ball_around_zero
from gridder.solver.series.matching import DOUBT
from gridder.solver.series.pullback import Pullback
from gridder.solver.transport.legs import Leg
from gridder.solver.transport.path_solver import PathSolver
from gridder.systems.selection import Selection

_MOST_LIMBS = 4
"""The most limbs for a circle. Beyond them flint's products are faster."""
FEWEST_UNKNOWNS = 64
"""The fewest orders of masters for a circle. Below, flint's series are done before the kernels compile."""
_SHORTEST = fmpq(1, 16)
"""The shortest piece for a circle, over its radius. Below, the higher terms are too small to read off."""
_SPARED = 3
"""A circle does without this many guard digits, as it holds more terms than it is asked for."""
_MISSES = 4
"""The miss of a sum of n powers counts this many times, since it is checked at (1 - 1/n)·reach, where the
highest has 1/e of its full size.
"""


@dataclass(frozen=True)
class _Scale:
    reach: arb
    turns: int
    order: int
    bits: int

    @cached_property
    def factors(self) -> dict[int, tuple[Power, arb]]:
        """The power w = k/turns and the factor reach^-w, for each k."""
        root, powers = self.reach.root(self.turns), range(-self.order * self.turns, self.order * self.turns)
        return {k: (Fraction(k, self.turns) if k % self.turns else k // self.turns, root**-k) for k in powers}


class SampledCoefficient(Coefficient):
    """A coefficient whose terms stay in arrays until they are asked for: (k, m), limbs and error of each."""

    def __init__(
        self,
        labels: np.ndarray,
        limbs: np.ndarray,
        errors: np.ndarray,
        bound: float,
        scale: _Scale,
        order: int,
        diverges: bool,
    ):
        self._labels, self._limbs, self._errors, self._scale = labels, limbs, errors, scale
        self.bound, self.order, self._diverges = arb(bound), order, diverges

    @cached_property
    def _series(self) -> Series:
        return Series.of(self._terms_below(math.inf), self.order)

    def _sum(self, x: acb) -> acb:
        return self._series(x)

    def lowest(self) -> Series:
        return Series.of(self._terms_below(1), 1)

    def diverging(self) -> Series:
        return self.lowest() if self._diverges else ZERO

    def _first_terms(self, powers: float) -> list[Term]:
        present = np.unique(self._labels[:, 0])
        return self._terms_below(present[int(powers)] if powers < len(present) else math.inf)

    def _terms_below(self, end: float) -> list[Term]:
        chosen = self._labels[:, 0] < end
        parts = (
            self._labels[chosen].tolist(),
            join_complex(self._limbs[chosen]),
            self._errors[chosen].tolist(),
        )
        with ctx.workprec(self._scale.bits):
            factors = self._scale.factors
            return [
                (factors[k][0], m, (c + ball_around_zero(arb(error))) * factors[k][1])
                for (k, m), c, error in zip(*parts, strict=True)
            ]


def sample_piece(
    pullback: Pullback,
    selection: Selection,
    piece: Piece,
    paths: PathSolver,
    leg: Leg,
    digits: int,
    wanted: int,
) -> tuple[PieceSeries, np.ndarray] | None:
    """The series of a piece and each integral's digits, or None if a circle cannot give those ``wanted``. The
    leg stands at the piece's far end.
    """
    limbs = paths.precision.limbs
    if limbs is None or limbs > _MOST_LIMBS or sum(pullback.counts) < FEWEST_UNKNOWNS:
        return None
    if piece.gap or selection.linear is not selection or piece.reach < _SHORTEST * piece.radius:
        return None
    terms, bits = first_effort(digits - _SPARED, piece.reach, piece.radius)
    with ctx.workprec(bits):
        try:
            chart = Chart(
                pullback.system, pullback.contour, piece.centre, Exact(piece.far_end), leg.state.roots
            )
            solution = CircleSolution(pullback, chart, leg.state, terms, limbs)
        except (Imprecise, TooWide):
            return None
        inside = piece.far_end - chart.direction * piece.reach / terms
        x = (inside - piece.centre.ball()).real * chart.direction
        lengths, found, lanes = solution.outputs(selection, x)
        (transported,), _ = paths.read(leg, [inside]).outputs(selection)
        summands = lanes[:, :, :limbs].reshape(len(lanes), 2, -1)
        parts = np.concatenate([summands, -transported.reshape(-1, 2, limbs)], axis=2)
        if not (np.isfinite(parts).all() and np.isfinite(found).all()):
            return None
        misses = np.array([math.hypot(*map(math.fsum, both)) for both in parts.tolist()])
        scale = _Scale(chart.reach.real, solution.turns, solution.rule.first_of_tail // solution.turns, bits)
        coefficients, sizes, errors = _coefficients(solution.rule.powers, lengths, found, misses, scale)
        sizes, errors = (
            np.log10(each.reshape(len(selection.names), -1).max(axis=1)) for each in (sizes, errors)
        )
        reached = count_digits(sizes, errors, leg.state.scale, wanted)
        if not ((reached >= wanted) | (reached == 0)).all():
            return None
        if isinstance(piece.centre, Exact) and any(c.diverging() is not ZERO for c in coefficients):
            return None
        orders = len(selection.orders)
        rows = [coefficients[first : first + orders] for first in range(0, len(lengths), orders)]
        return PieceSeries(piece, chart, selection, rows, digits), reached


def _coefficients(
    powers: np.ndarray, lengths: list[int], found: np.ndarray, misses: np.ndarray, scale: _Scale
) -> tuple[list[Coefficient], np.ndarray, np.ndarray]:
    """The coefficients, their sizes and their errors. A term that is lost in its error joins the bound."""
    limbs = found.shape[3] - PROBES
    owners = np.repeat(np.arange(len(lengths)), lengths)
    logs = np.concatenate([np.arange(length) for length in lengths])[:, None, None]
    leads, probes = found[:, :, 0, 0] + 1j * found[:, :, 1, 0], found[:, :, :, limbs:]
    sizes, errors = np.abs(leads), stated_error_bound(probes, axis=(2, 3))
    diverges = (powers < 0) | (powers == 0) & (logs > 0)
    # Terms beyond the circle's range pass for poles.
    noise = errors + np.where(diverges, misses[owners, None, None], 0)
    is_kept = (sizes > DOUBT * noise) & (powers < scale.order * scale.turns) | (powers == 0) & (logs == 0)
    logarithm, w = float(scale.reach.log()), powers / scale.turns
    # The largest value of (x/reach)^w·log(x)^m on the piece; for one that diverges, that near the reach.
    largest = (abs(logarithm) + np.where(w > 0, logs / w, 1)) ** logs

    def summed(terms: np.ndarray) -> np.ndarray:
        return np.bincount(owners, terms.sum(axis=(1, 2)), len(lengths))

    bounds = summed(np.where(is_kept, 0, sizes + errors) * largest) + _MISSES * misses
    # Judged at two points, since an integral may happen to vanish at one.
    samples = (
        np.where(is_kept, leads, 0) * share**w * (logarithm + math.log(share)) ** logs for share in (1, 0.5)
    )
    values = np.maximum(*(np.hypot(summed(terms.real), summed(terms.imag)) for terms in samples))
    row, block, lane = np.nonzero(is_kept)
    labels, kept = (
        np.stack([powers[block, lane], logs[row, 0, 0]], axis=1),
        found[row, block, :, :limbs, lane],
    )
    ends, own = np.searchsorted(row, [0, *accumulate(lengths)]).tolist(), errors[is_kept]
    orders = [scale.order if length else EXACT for length in lengths]
    diverging = (summed(is_kept & diverges) > 0).tolist()
    coefficients: list[Coefficient] = [
        SampledCoefficient(labels[a:b], kept[a:b], own[a:b], bounds[k], scale, orders[k], diverging[k])
        for k, (a, b) in enumerate(pairwise(ends))
    ]
    return coefficients, values, bounds + math.sqrt(2) * summed(np.where(is_kept, errors, 0) * largest)
