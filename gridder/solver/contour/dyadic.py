"""Coefficients m·2^e as Python's integers, which become balls only if someone asks for them.

A seed goes from the kernel's limbs to a file and back. By way of python-flint that took a fifth of its line.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from gridder.display.digits import Dyadic

ZERO = (0, 0)
_DOUBLE_BITS = 53
_LONGEST = 1000
"""In bits, of an integer that still converts to a double."""
_BEYOND_DOUBLES = 2**20


class DyadicMasters(Sequence[Sequence[acb]]):
    """[master][order], from the real and then the imaginary part of each coefficient in turn."""

    def __init__(self, parts: Sequence[Dyadic], counts: Sequence[int]) -> None:
        self.parts, self.counts = parts, tuple(counts)

    @staticmethod
    def of_limbs(limbs: np.ndarray, counts: Sequence[int]) -> DyadicMasters:
        """From finite float[coefficient, re or im, limb]."""
        rows, parts = limbs.reshape(-1, limbs.shape[-1]), [ZERO] * (2 * len(limbs))
        present = np.flatnonzero(rows.any(axis=1))
        fractions, powers = np.frexp(rows[present])
        lowest = np.where(fractions != 0, powers, _BEYOND_DOUBLES).min(axis=1)
        words = np.ldexp(fractions, _DOUBLE_BITS).astype(np.int64).astype(object)
        mantissas = (words << (powers - lowest[:, None]).clip(0).astype(object)).sum(axis=1)
        for index, mantissa, power in zip(present.tolist(), mantissas, lowest.tolist(), strict=True):
            parts[index] = mantissa, power - _DOUBLE_BITS
        return DyadicMasters(parts, counts)

    def limbs(self, count: int) -> np.ndarray:
        """float[coefficient, re or im, limb]."""
        present = [index for index, (mantissa, _) in enumerate(self.parts) if mantissa]
        words, powers = [], []
        for mantissa, power in (self.parts[index] for index in present):
            dropped = max(0, mantissa.bit_length() - _LONGEST)
            rest = mantissa >> dropped
            powers.append(max(-_BEYOND_DOUBLES, min(power + dropped, _BEYOND_DOUBLES)))
            for _ in range(count):
                words.append(word := float(rest))
                rest -= int(word)
        limbs = np.zeros((len(self.parts), count))
        with np.errstate(over="ignore"):
            limbs[present] = np.ldexp(np.reshape(words, (-1, count)), np.array(powers, np.int32)[:, None])
        return limbs.reshape(-1, 2, count)

    def log10_of_largest(self) -> float:
        """Of the real and imaginary parts."""
        return max((math.log2(abs(m)) + e for m, e in self.parts if m), default=-math.inf) * math.log10(2)

    @cached_property
    def _balls(self) -> list[list[acb]]:
        with ctx.workprec(max((mantissa.bit_length() for mantissa, _ in self.parts), default=0) + 2):
            reals = [arb(part) if part[0] else 0 for part in self.parts]
            numbers = list(map(acb, reals[::2], reals[1::2]))
        return [numbers[first:end] for first, end in pairwise([0, *accumulate(self.counts)])]

    def __len__(self) -> int:
        return len(self.counts)

    def __iter__(self) -> Iterator[list[acb]]:
        return iter(self._balls)

    def __getitem__(self, index: Any) -> Any:
        return self._balls[index]


def dyadic(masters: Sequence[Sequence[acb]]) -> DyadicMasters:
    """Of finite midpoints."""
    if isinstance(masters, DyadicMasters):
        return masters
    parts = [part for master in masters for c in master for part in complex_dyadic(c)]
    return DyadicMasters(parts, list(map(len, masters)))


def real_dyadic(ball: arb) -> Dyadic:
    """The midpoint, without rounding."""
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa), int(exponent)


def complex_dyadic(ball: acb) -> tuple[Dyadic, Dyadic]:
    return real_dyadic(ball.real), real_dyadic(ball.imag)
