"""The singular points of many straight hops x(t) = a + t·(b - a) between real points, in doubles.

On a hop a curve is D(x(t)) = D(a)·Π_k (1 - t/τ_k). The hop is *clear* of it if this product stays far above
the rounding errors for all t in [0, 1]. Any other hop is left to exact arithmetic.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly

_MARGIN = 1e-10
"""A value counts as non-zero from this share of the sum of its terms' sizes: a million roundings."""
FAR = 1e30
"""The distance, in lengths of a hop, that stands for a singular point at infinity."""


class Passage(NamedTuple):
    """The way in which hops pass the curves."""

    offsets: np.ndarray
    """The τ of each [hop, singular point]."""
    curves: np.ndarray
    """The curve of each singular point."""
    is_clear: np.ndarray
    """Whether each [hop, curve] is clear."""


class RoughCurves:
    """Polynomials in the variables, of which only the ``moving`` ones differ between the ends of a hop."""

    def __init__(self, polynomials: Sequence[fmpq_mpoly], count: int, moving: Sequence[int]) -> None:
        self._moving = frozenset(moving)
        self._terms = []
        for polynomial in polynomials:
            scaled = polynomial / max(map(abs, polynomial.coeffs()))
            self._terms.append([(float(c), tuple(map(int, powers[:count]))) for powers, c in scaled.terms()])

    @np.errstate(all="ignore")
    def at(self, points: np.ndarray) -> np.ndarray:
        """The values [point, curve] at [point, variable]; zero where doubles cannot tell them from zero."""
        values = self._sums(points, absolute=False)
        return np.where(np.abs(values) > _MARGIN * self._sums(np.abs(points), absolute=True), values, 0.0)

    @np.errstate(all="ignore")
    def clearance(self, points: np.ndarray) -> np.ndarray:
        """The least share that a curve's value has of its terms at each point; zero if that is unclear."""
        shares = np.abs(self._sums(points, absolute=False)) / self._sums(np.abs(points), absolute=True)
        return np.asarray(np.where(shares > _MARGIN, shares, 0.0).min(axis=1, initial=1))

    @np.errstate(all="ignore")
    def passage(self, starts: np.ndarray, ends: np.ndarray) -> Passage:
        sizes = self._sums(np.abs(starts) + np.abs(ends - starts), absolute=True)
        inverses, is_clear = [], np.zeros(sizes.shape, bool)
        for curve, coefficients in enumerate(self._restricted(starts, ends - starts)):
            inverse = _inverse_roots(coefficients)
            nearest_t = np.clip(np.nan_to_num(inverse.real / np.abs(inverse) ** 2), 0, 1)
            least = np.abs(coefficients[0]) * np.abs(1 - nearest_t * inverse).prod(axis=1)
            is_clear[:, curve] = least > _MARGIN * sizes[:, curve]
            inverses.append(inverse)
        curves = np.repeat(np.arange(len(inverses)), [inverse.shape[1] for inverse in inverses])
        joined = np.concatenate([np.zeros((len(starts), 0), complex), *inverses], axis=1)
        return Passage(np.where(np.abs(joined) > 1 / FAR, 1 / joined, FAR), curves, is_clear)

    def _sums(self, points: np.ndarray, absolute: bool) -> np.ndarray:
        sums = np.zeros((len(points), len(self._terms)))
        for curve, coefficients in enumerate(self._restricted(points, None, absolute)):
            sums[:, curve] = coefficients[0]
        return sums

    def _restricted(
        self, starts: np.ndarray, slopes: np.ndarray | None, absolute: bool = False
    ) -> list[np.ndarray]:
        """The coefficients [power of t, hop] of each curve."""
        known = {(0,) * starts.shape[1]: np.ones((1, len(starts)))}

        def monomial(powers: tuple[int, ...]) -> np.ndarray:
            if powers not in known:
                k = next(k for k, power in enumerate(powers) if power)
                lower = monomial((*powers[:k], powers[k] - 1, *powers[k + 1 :]))
                known[powers] = lower * starts[:, k]
                if slopes is not None and k in self._moving:
                    known[powers] = np.concatenate([known[powers], np.zeros_like(lower[:1])])
                    known[powers][1:] += lower * slopes[:, k]
            return known[powers]

        restricted = []
        for terms in self._terms:
            total = np.zeros((max(len(monomial(powers)) for _, powers in terms), len(starts)))
            for coefficient, powers in terms:
                total[: len(known[powers])] += (abs(coefficient) if absolute else coefficient) * known[powers]
            restricted.append(total)
        return restricted


def _inverse_roots(coefficients: np.ndarray) -> np.ndarray:
    """The 1/τ_k of each [hop, k], which stay finite where the degree drops. NaN if there are none."""
    first_row = -(coefficients[1:] / coefficients[0]).T
    hops, degree = first_row.shape
    if degree < 2:
        return np.asarray(first_row, complex)
    is_finite = np.isfinite(first_row).all(axis=1, keepdims=True)
    companion = np.tile(np.eye(degree, k=-1), (hops, 1, 1))
    companion[:, 0] = np.where(is_finite, first_row, 0)
    return np.where(is_finite, np.linalg.eigvals(companion).astype(complex), np.nan)
