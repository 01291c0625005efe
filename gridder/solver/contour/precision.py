"""The precision that a transport takes, and the attempts by which it takes more.

An integral has log10(largest coefficient / error) digits.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from flint import fmpq, fmpq_mpoly

from gridder.algebra.exact import Exact, Point, value_at
from gridder.errors import PrecisionError, PrecisionWarning
from gridder.solver.chebyshev.limbs import LIMB_COUNTS, LIMB_DIGITS

GUARD_DIGITS = 6
"""A first attempt has so many further digits, for the growth of errors and their safety factor."""
TWO_LIMB_DIGITS = 28
"""The most digits that two limbs hold. A third costs four times as much."""
DIFFERENCE_MARGIN = 10
"""Two values differ if they do by this multiple of their errors."""

_ATTEMPTS, _LARGEST_RAISE = 10, 200
"""The most attempts, and the most digits of each raise, bound the work on an unsettled value."""
_LARGE_RAISE, _LARGE_MARGIN = 6, 3
"""A larger raise gets this margin, and ends on a multiple, so that points share their first state."""
_WIDE, _WIDE_DIGITS = 8, 3
"""Coordinates so many decades apart get up to so many more guard digits, as far as the limbs have them."""
_MOST_DECADES = 30
"""A hierarchy of scales deepens the search for a value that seems to vanish by at most these."""
_WEAKEST_DIVERGENCE = 36
"""The most digits that are added to find a weak divergence. Four limbs then hold the default digits."""
_LEAST_GAIN = 0.7
"""The estimate scatters by fewer digits than this between attempts, so a smaller gain is a stall."""
_LOST_TO_PATH = 8
"""A result within so many digits of its boundary's is limited by the boundary."""

Result = TypeVar("Result")


@dataclass(frozen=True)
class Precision:
    digits: int
    """The series of each segment is cut off at these digits."""
    cancelled: int = 2
    """The digits that the arithmetic carries beyond those."""
    nodes: int | None = None
    """The nodes of a Chebyshev segment, if their number is not the usual one."""
    keeps_boundary: bool = False
    """Whether the values that a family's system has stored serve, however few digits they have."""
    is_tentative: bool = False
    """Whether a way with a skewed block is given up with a ``PrecisionError``, as it would be slow."""

    @property
    def limbs(self) -> int | None:
        """The limbs of a number, or None where Taylor series of any precision take over."""
        return next((n for n in LIMB_COUNTS if n * LIMB_DIGITS >= self.digits + self.cancelled), None)

    @property
    def bits(self) -> int:
        """The precision for flint, which has a word more than the limbs, so that conversions lose nothing."""
        digits = max(self.digits + self.cancelled, (self.limbs or 0) * LIMB_DIGITS)
        return math.ceil(digits * math.log2(10)) + 64

    def raised(self, missing: float, rounding_too: bool, past_the_limbs: bool) -> Precision:
        """The precision to try after an attempt that fell short by the ``missing`` digits."""
        more = min(math.ceil(missing) + 2, _LARGEST_RAISE) if math.isfinite(missing) else self.digits
        if more > _LARGE_RAISE:
            more += _LARGE_MARGIN + -(self.digits + more + _LARGE_MARGIN) % _LARGE_RAISE
        cancelled = self.cancelled + (more if rounding_too else 0)
        if past_the_limbs and self.limbs:
            cancelled = max(cancelled, math.ceil(self.limbs * LIMB_DIGITS) - self.digits)
        elif not rounding_too and missing < _LARGEST_RAISE:
            # A further limb costs four times as much, so the margin is cut to what rounding may take.
            limbs = Precision(self.digits + math.ceil(missing) + _LARGE_MARGIN, cancelled).limbs
            more = min(more, math.floor(limbs * LIMB_DIGITS) - cancelled - self.digits) if limbs else more
        return Precision(self.digits + more, cancelled)


def decades_of(point: Point) -> int:
    """The decades that the coordinates and 1 span. A few count as none."""
    sizes = [fmpq(1), *(size for x in point if (size := _size(x)))]
    return _decades(max(sizes) / min(sizes))


def growth_of(point: Point) -> int:
    """The decades by which the largest coordinate exceeds 1. A few count as none."""
    return _decades(max(map(_size, point), default=fmpq(1)))


def decades_cancelled(polynomial: fmpq_mpoly, point: Point) -> int:
    """The decades by which a polynomial lies below its largest term. A few count as none, as does a zero."""
    sizes = list(map(_size, point))
    terms = (
        math.prod((x ** int(power) for x, power in zip(sizes, powers, strict=False)), start=abs(coefficient))
        for powers, coefficient in polynomial.terms()
    )
    value = _size(value_at(polynomial, point))
    return _decades(max(terms) / value) if value else 0


def _size(x: Exact) -> fmpq:
    return max(abs(x.re), abs(x.im))


def _decades(ratio: fmpq) -> int:
    decades = round(ratio.floor().bit_length() * math.log10(2))
    return int(decades) if decades >= _WIDE else 0


def first_precision(digits: int, point: Point) -> Precision:
    """The precision of a first attempt.

    A way over many decades gathers more error, and costs more to repeat.
    """
    usual = Precision(digits + GUARD_DIGITS)
    if not decades_of(point):
        return usual
    finer = (Precision(usual.digits + more) for more in range(_WIDE_DIGITS, -1, -1))
    return next(precision for precision in finer if precision.limbs == usual.limbs)


def limit_precision(digits: int, decades: int) -> Precision:
    """The precision of a limit on a singular curve, where a divergent term within its error counts as absent.

    With scales that lie so many decades apart, a true divergence may be weak by the square of their ratio.
    """
    return Precision(digits + GUARD_DIGITS + min(2 * decades, _WEAKEST_DIVERGENCE))


def refine(
    attempt: Callable[[Precision], tuple[Result, Any]],
    wanted: float,
    precision: Precision,
    ceiling: float = math.inf,
    decades: int = 0,
    growth: int = 0,
    stored: int | None = None,
) -> tuple[Result, float]:
    """Repeat an attempt with more precision until it has the digits wanted, or stops gaining any.

    An attempt gives its result and an array from ``count_digits``. ``ceiling`` is the digits of the
    boundary. A value may be small by the ``decades`` between the scales, and yet not zero. It may exceed
    the masters by the ``growth``, the decades of the largest coordinate. A boundary that has to be computed
    anew beyond its ``stored`` digits is first tried at these, with the rest in the arithmetic alone, and is
    kept for as long as longer series help. Returns the last result and its fewest digits.
    """
    reached, stalls, earlier = math.nan, 0, precision.digits
    keeps_boundary = stored is not None and wanted + GUARD_DIGITS <= stored
    doubled = math.ceil(max(2 * wanted, wanted + 2 * GUARD_DIGITS)) + min(decades, _MOST_DECADES)
    for number in range(_ATTEMPTS):
        result, counted = attempt(replace(precision, keeps_boundary=keeps_boundary))
        digits, before = np.asarray(counted, float), reached
        reached = float(digits[digits != 0].min(initial=math.inf))
        if reached == -math.inf:  # A divisor cannot be told from zero yet.
            reached = min(wanted, 0) - 2 * GUARD_DIGITS
        stalls = stalls + 1 if abs(reached - before) < _LEAST_GAIN else 0
        if precision.digits >= ceiling + GUARD_DIGITS and reached > ceiling - _LOST_TO_PATH:
            break
        if reached >= wanted:
            # A value counts as zero only if it stays within its error of zero at twice the digits.
            if digits.all() or precision.digits >= doubled:
                break
            precision = Precision(doubled, precision.cancelled)
        elif stalls > (1 if precision.digits >= ceiling else 2):
            break
        else:
            # The truncation is suspected first, since more limbs cost far more than more terms.
            has_helped = math.isnan(before) or reached - before > (precision.digits - earlier) / 2
            earlier, missing = precision.digits, wanted - reached
            if stored and keeps_boundary and earlier > stored and not has_helped:
                # The stored boundary is to blame. One that has the missing digits too is computed next.
                keeps_boundary, reached, stalls = False, math.nan, 0
                if math.isfinite(missing):
                    needed = stored + GUARD_DIGITS + _LARGE_MARGIN + min(math.ceil(missing), _LARGEST_RAISE)
                    precision = Precision(max(earlier, needed), precision.cancelled)
                    continue
            if number == 0 and decades and reached < 0:
                # Such a value is all noise, and was measured against the masters for want of its size.
                missing = max(missing - growth, wanted) + _LARGE_MARGIN
            precision = precision.raised(missing, not has_helped, past_the_limbs=stalls > 0)
            if stored and earlier < stored < precision.digits:
                precision = Precision(stored, precision.digits + precision.cancelled - stored)
    return result, reached


def report_shortfall(reached: float, wanted: int, subject: str) -> None:
    """Warn of a result with too few digits. Refuse one with none."""
    if not reached > 0:
        raise PrecisionError(f"no digit could be computed of {subject}")
    if reached < wanted:
        message = (
            f"only {int(reached)} of {wanted} digits could be computed of {subject}, and more working "
            "precision does not help: the boundary has too few"
        )
        warnings.warn(message, PrecisionWarning, stacklevel=2)


def count_digits(
    sizes: np.ndarray, errors: np.ndarray, scale: float | np.ndarray, wanted: float
) -> np.ndarray:
    """The digits of values, from the decimal logarithms of their sizes and errors.

    A value within its error of zero is measured against ``scale``, the logarithm of the largest master,
    and gets 0 if it has the digits wanted by that measure. NaN marks an overflow.
    """
    against_scale = scale - errors
    vanishing = np.where(against_scale >= wanted, 0.0, np.where(against_scale == 0, -1.0, against_scale))
    return np.where(errors == -np.inf, np.inf, np.where(sizes > errors, sizes - errors, vanishing))
