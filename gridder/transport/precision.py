"""How much precision a transport takes, and how it takes more."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from gridder.series.kernel.limbs import LIMB_COUNTS, LIMB_DIGITS

GUARD_DIGITS = 5
"""Of a first attempt, for the growth of errors along a path and the safety factor of their estimate."""

_ATTEMPTS = 6
_LOCK = threading.RLock()

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Precision:
    digits: int
    """At which the series of each segment is cut off."""
    cancelled: int = 3
    """The digits that the arithmetic carries beyond those."""
    pieces: int = 1
    """Segments are shortened by this factor, for solutions that vary fast far from any singular point."""

    @property
    def limbs(self) -> int | None:
        """None beyond the compiled kernel, where power series in arbitrary precision take over."""
        return next((n for n in LIMB_COUNTS if n * LIMB_DIGITS >= self.digits + self.cancelled), None)

    @property
    def bits(self) -> int:
        return (
            math.ceil(max(self.digits + self.cancelled, (self.limbs or 0) * LIMB_DIGITS) * math.log2(10)) + 64
        )

    def raised(self, missing: float, wanted: float) -> Precision:
        """After an attempt that fell ``missing`` digits short of ``wanted``.

        Whether truncation or rounding was to blame is not known, so both are made up for. A result
        with no digit at all says little about what it needs, and doubles the effort.
        """
        if not missing < wanted:
            return Precision(
                self.digits + min(self.digits, 24), self.cancelled + self.digits, 2 * self.pieces
            )
        more = math.ceil(missing) + 2
        spare = (self.limbs or 0) * LIMB_DIGITS - self.digits - self.cancelled
        # After a second failure the digits that the limbs had to spare were evidently not enough.
        return Precision(
            self.digits + more,
            self.cancelled + more + (max(0, int(spare)) if self.cancelled > 3 else 0),
            self.pieces,
        )


def refine(
    attempt: Callable[[Precision], tuple[Result, Any]], wanted: float, precision: Precision
) -> tuple[Result, float]:
    """Repeat an attempt with more precision until it has the digits wanted, or stops gaining any.

    An attempt gives its result and an array with the digits of each value: 0 for one that lies within
    its error of zero, and NaN for one that overflowed. Returns the last result and its fewest digits.
    """
    reached = math.nan
    for _ in range(_ATTEMPTS):
        result, counted = attempt(precision)
        digits, before = np.asarray(counted, float), reached
        reached = float(digits[digits != 0].min(initial=math.inf))
        # A value that stays within its error of zero at twice the digits counts as zero.
        if (digits == 0).any() and precision.digits < 2 * wanted + GUARD_DIGITS and not reached < wanted:
            precision = Precision(math.ceil(2 * wanted) + GUARD_DIGITS, precision.cancelled, precision.pieces)
        elif reached >= wanted or (reached > 2 and abs(reached - before) < 0.7):
            break
        else:
            precision = precision.raised(wanted - reached, wanted)
    return result, reached


def one_at_a_time(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Serialise calls from threads: flint's precision and the kernel's workspaces belong to the process."""

    @wraps(function)
    def guarded(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        with _LOCK, np.errstate(all="ignore"):
            return function(*arguments, **options)

    return guarded
