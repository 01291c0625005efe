"""The error of a state, as probes: δf' = A δf, with each new error added to δf under a random phase.

The equations carry the probes along like the solution itself, so they grow and shrink as true errors do,
which ball arithmetic cannot. The stated error is SAFETY·√(Σ|δf|² / PROBES).
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from flint import acb, arb

from gridder.solver.chebyshev.limbs import PROBES
from gridder.solver.chebyshev.noise import uniform

SAFETY = 16.0
"""The stated error over the probes' mean size. Four probes all fall short of the true scale by a
factor 8 less than once in a million."""

_BEYOND_DOUBLES = 2**20
_SMALLEST = 1e-280
"""An error far below the largest one is raised to this share of it, so that it does not underflow."""


def stated_error(probes: np.ndarray) -> np.ndarray:
    """The error bound from probes in doubles, along the last axis."""
    return SAFETY / np.sqrt(PROBES) * np.hypot.reduce(np.abs(probes), axis=-1)


def stated_error_bound(parts: np.ndarray, axis: tuple[int, ...]) -> np.ndarray:
    """A quick upper bound on ``stated_error``. The axes run over the probes and their two parts."""
    return np.asarray(SAFETY / np.sqrt(PROBES) * np.abs(parts).sum(axis=axis))


def stated_error_of_balls(probes: Iterable[acb]) -> arb:
    """The stated error of one number, from probes of any size."""
    return SAFETY * (sum((probe.abs_upper() ** 2 for probe in probes), arb(0)) / PROBES).sqrt()


@dataclass(frozen=True, eq=False)
class Probes:
    scaled: np.ndarray
    """The probes [coefficient, probe] in units of 2^exponent, since errors may be too small for doubles."""
    exponent: int = 0

    @staticmethod
    def random(errors: Sequence[arb], salt: str) -> Probes:
        """The probes of independent errors of these sizes. The same ``salt`` gives the same phases."""
        exponent = _exponent(errors)
        sizes = [0.0 if e.is_zero() else max(float(e * arb((1, -exponent))), _SMALLEST) for e in errors]
        turns = uniform(salt, len(sizes), PROBES)
        return Probes(np.array(sizes)[:, None] * np.exp(2j * np.pi * turns), exponent)

    @staticmethod
    def of(columns: Sequence[Sequence[acb]]) -> Probes:
        """The probes that balls [probe][coefficient] give."""
        exponent = _exponent(c.abs_upper() for column in columns for c in column)
        return Probes(np.stack([_doubles(column, exponent) for column in columns], axis=1), exponent)

    @staticmethod
    def summed(mantissas: np.ndarray, exponents: np.ndarray) -> Probes:
        """The sum Σ mantissas·2^exponents over the first axis, from [summand, coefficient, probe]."""
        sizes = (np.frexp(np.abs(mantissas))[1] + exponents)[mantissas != 0]
        exponent = int(sizes.max()) if len(sizes) else 0
        shifts = (exponents - exponent).clip(-_BEYOND_DOUBLES, _BEYOND_DOUBLES).astype(np.int32)
        scaled = np.ldexp(mantissas.real, shifts) + 1j * np.ldexp(mantissas.imag, shifts)
        return Probes(scaled.sum(axis=0), exponent)

    def columns(self) -> list[list[acb]]:
        """The probes as balls [probe][coefficient]."""
        return [[acb(c) * arb((1, self.exponent)) for c in column] for column in self.scaled.T.tolist()]

    def parts(self) -> np.ndarray:
        """The unscaled probes as real numbers [coefficient, re or im, probe]."""
        return np.ldexp(np.stack([self.scaled.real, self.scaled.imag], axis=1), self.exponent)

    def errors(self) -> list[arb]:
        """The stated error of each coefficient."""
        return [arb((1, self.exponent)) * error for error in stated_error(self.scaled).tolist()]

    def covering(self, gaps: Sequence[acb]) -> Probes:
        """The probes with a known doubt about each coefficient, which the stated error then holds twice."""
        return Probes(self.scaled + _doubles(gaps, self.exponent)[:, None] / (SAFETY / 2), self.exponent)

    @property
    def size(self) -> float:
        """The decimal logarithm of the largest probe."""
        largest = float(np.abs(self.scaled).max(initial=0))
        return math.log10(largest) + self.exponent * math.log10(2) if largest else -math.inf


def _exponent(sizes: Iterable[arb]) -> int:
    mantissa, power = max(sizes, default=arb(0)).man_exp()
    return int(power) + mantissa.bit_length()


def _doubles(numbers: Sequence[acb], exponent: int) -> np.ndarray:
    return np.array([complex(number * arb((1, -exponent))) for number in numbers], complex)
