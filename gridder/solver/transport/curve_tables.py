"""Rational functions of t as the kernel takes them: [curve, above or below, power, re or im, limb]."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, ctx, fmpq_poly

from gridder.algebra.exact import Exact
from gridder.solver.chebyshev.limbs import LIMB_BITS, all_underflow, split, split_complex
from gridder.solver.contour.curve import Contour, Curve

_SPARE_LIMBS = 2
_OF_ZERO = np.int32(-(2**28))
"""The exponent that zero is given."""
LEAST_UNIT = -(2**20)
"""The unit of a curve that is zero lies below any other, and is still safe to multiply by a degree."""


@lru_cache(maxsize=8)
def curve_table(contour: Contour, limbs: int, origin: Exact | None) -> np.ndarray:
    """The curves and then their derivatives: by t, or by log(t - origin) if there is an origin."""
    slopes = contour.slopes
    if origin is not None:
        distance = Curve(fmpq_poly([-origin.re, 1]), fmpq_poly([-origin.im]))
        slopes = tuple(slope * distance for slope in slopes)
    curves = [*contour.curves, *slopes]
    table = np.zeros((len(curves), 2, _length(curves), 2, limbs))
    places, numbers = [], []
    for row, curve in enumerate(curves):
        for side, part, polynomial in ((0, 0, curve.re), (0, 1, curve.im), (1, 0, curve.denominator)):
            places += [(row, side, power, part) for power in range(polynomial.length())]
            numbers += polynomial.coeffs()
    table[tuple(np.transpose(places))] = split(numbers, limbs)
    for index in contour.moving:
        if all_underflow(chain(contour.curves[index].re.coeffs(), contour.curves[index].im.coeffs())):
            table[index] = np.nan
    return table if contour.is_real else without_dust(table)


class ScaledCurves(NamedTuple):
    """Curves in powers of v = t - origin, whose coefficients are table·2^exponents and may have any size."""

    table: np.ndarray
    exponents: np.ndarray
    """The exponents [curve, above or below, power]."""

    @staticmethod
    def around(curves: Sequence[Curve], origin: Exact, limbs: int) -> ScaledCurves:
        """Expand curves about an origin, with all digits in each coefficient and room for one more power."""
        table = np.zeros((len(curves), 2, _length(curves) + 1, 2, limbs))
        exponents = np.full(table.shape[:3], _OF_ZERO)
        height = max(origin.re.height_bits(), origin.im.height_bits())
        own = max(p.numer().height_bits() for c in curves for p in (c.re, c.im, c.denominator))
        with ctx.workprec(64 * (limbs + _SPARE_LIMBS) + own + height * table.shape[2]):
            shift, places, numbers = acb_poly([origin.ball(), 1]), [], []
            for row, curve in enumerate(curves):
                above = acb_poly(curve.re) + acb_poly(curve.im) * acb(0, 1)
                for side, part in enumerate((above, acb_poly(curve.denominator))):
                    places += [(row, side, power) for power in range(part.length())]
                    numbers += part(shift).coeffs()
        where = tuple(np.transpose(places))
        table[where], exponents[where] = split_scaled(numbers, limbs)
        return ScaledCurves(table, exponents)

    def times_v(self, rows: slice) -> ScaledCurves:
        """The same curves, with some rows multiplied by v."""
        product = ScaledCurves(self.table.copy(), self.exponents.copy())
        for array in product:
            array[rows, 0] = np.roll(array[rows, 0], 1, axis=1)
        return product

    def at_scale(self, exponent: int) -> tuple[np.ndarray, np.ndarray]:
        """The table for v/2^exponent, with each curve in its own unit; and the even exponents of those."""
        sizes = self.exponents + exponent * np.arange(self.table.shape[2], dtype=np.int32)
        units = np.where(self.exponents.max(axis=2) > _OF_ZERO, sizes.max(axis=2) // 2 * 2, LEAST_UNIT)
        shifts = sizes - units[..., None]
        return np.ldexp(self.table, shifts[..., None, None]), units[:, 0] - units[:, 1]


def split_scaled(numbers: Sequence[acb], limbs: int) -> tuple[np.ndarray, np.ndarray]:
    """Numbers of any size, as limbs of order 1 and the even exponents of their units."""
    exponents, scaled = np.full(len(numbers), _OF_ZERO), []
    with ctx.workprec(64 * (limbs + 1)):
        for index, number in enumerate(numbers):
            mantissa, power = number.mid().abs_upper().man_exp()
            if mantissa:
                exponents[index] = (int(power) + mantissa.bit_length()) // 2 * 2
            scaled.append(number.mid() * arb((1, -int(exponents[index]))))
    return without_dust(split_complex(scaled, limbs)), exponents


def without_dust(numbers: np.ndarray) -> np.ndarray:
    """Drop the limbs of numbers[..., re or im, limb] that lie far below the last bit of their number.

    A tiny imaginary part would else fill the kernel with subnormal doubles, which are very slow.
    """
    sizes = np.abs(numbers).max(axis=(-1, -2), keepdims=True)
    last_bit = 0.5 ** (LIMB_BITS * (numbers.shape[-1] + _SPARE_LIMBS))
    return np.where(np.abs(numbers) < sizes * last_bit, 0.0, numbers)


def _length(curves: Sequence[Curve]) -> int:
    return int(max(p.length() for curve in curves for p in (curve.re, curve.im, curve.denominator)))
