"""Coefficients m·2^e as Python's integers, which become balls only if someone asks for them.

A seed goes from the kernel's limbs to a file and back. By way of python-flint that took a fifth of its line.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, compress, pairwise
from operator import rshift, sub
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from gridder.display.digits import Dyadic

ZERO = (0, 0)
_DOUBLE_BITS = 53
_LONGEST = 1000
"""An integer of so many bits still converts to a double."""
_BEYOND_DOUBLES = 2**20


class DyadicMasters(Sequence[Sequence[acb]]):
    """The coefficients [master][order], from the mantissa and exponent of each real and imaginary part."""

    def __init__(self, integers: Sequence[int], counts: Sequence[int]) -> None:
        self.integers, self.counts = integers, tuple(counts)

    @staticmethod
    def of_limbs(limbs: np.ndarray, counts: Sequence[int]) -> DyadicMasters:
        """The coefficients that finite limbs [coefficient, re or im, limb] add up to."""
        rows, parts = limbs.reshape(-1, limbs.shape[-1]), np.zeros((2 * len(limbs), 2), object)
        present = np.flatnonzero(rows.any(axis=1))
        fractions, powers = np.frexp(rows[present].T)
        lowest = np.where(fractions != 0, powers, _BEYOND_DOUBLES).min(axis=0)
        words = np.ldexp(fractions, _DOUBLE_BITS).astype(np.int64).astype(object)
        parts[present, 0] = (words << (powers - lowest).clip(0).astype(object)).sum(axis=0)
        parts[present, 1] = lowest - _DOUBLE_BITS
        return DyadicMasters(parts.ravel().tolist(), counts)

    def limbs(self, count: int) -> np.ndarray:
        """The coefficients as limbs [coefficient, re or im, limb]."""
        present, rests, powers = self._within_doubles
        words = [list(map(float, rests))]
        while len(words) < count:
            rests = list(map(sub, rests, map(int, words[-1])))
            words.append(list(map(float, rests)))
        limbs = np.zeros((len(self.integers) // 2, count))
        with np.errstate(over="ignore"):
            limbs[present] = np.ldexp(
                words, powers.clip(-_BEYOND_DOUBLES, _BEYOND_DOUBLES).astype(np.int32)
            ).T
        return limbs.reshape(-1, 2, count)

    def log10_of_largest(self) -> float:
        """The decimal logarithm of the largest real or imaginary part."""
        _, mantissas, powers = self._within_doubles
        sizes = np.log2(np.abs(np.array(mantissas, float))) + powers
        return float(sizes.max(initial=-math.inf)) * math.log10(2)

    @cached_property
    def _within_doubles(self) -> tuple[list[int], list[int], np.ndarray]:
        """The places, mantissas and exponents of the non-zero parts, with mantissas cut to fit a double."""
        every = self.integers[::2]
        present, mantissas = list(compress(range(len(every)), every)), list(filter(None, every))
        powers = np.array(list(compress(self.integers[1::2], every)), float)
        if max(map(int.bit_length, mantissas), default=0) > _LONGEST:
            dropped = [max(0, mantissa.bit_length() - _LONGEST) for mantissa in mantissas]
            mantissas, powers = list(map(rshift, mantissas, dropped)), powers + dropped
        return present, mantissas, powers

    @cached_property
    def _balls(self) -> list[list[acb]]:
        mantissas, powers = self.integers[::2], self.integers[1::2]
        with ctx.workprec(max(map(int.bit_length, mantissas), default=0) + 2):
            reals = [arb(part) if part[0] else 0 for part in zip(mantissas, powers, strict=True)]
            numbers = list(map(acb, reals[::2], reals[1::2]))
        return [numbers[first:end] for first, end in pairwise([0, *accumulate(self.counts)])]

    def __len__(self) -> int:
        return len(self.counts)

    def __iter__(self) -> Iterator[list[acb]]:
        return iter(self._balls)

    def __getitem__(self, index: Any) -> Any:
        return self._balls[index]


def dyadic(masters: Sequence[Sequence[acb]]) -> DyadicMasters:
    """The dyadic form of coefficients with finite midpoints."""
    if isinstance(masters, DyadicMasters):
        return masters
    integers = [n for master in masters for c in master for part in complex_dyadic(c) for n in part]
    return DyadicMasters(integers, list(map(len, masters)))


def real_dyadic(ball: arb) -> Dyadic:
    """The midpoint, without rounding."""
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa), int(exponent)


def complex_dyadic(ball: acb) -> tuple[Dyadic, Dyadic]:
    return real_dyadic(ball.real), real_dyadic(ball.imag)
