"""The test that coordinates give some invariants, up to rounding. reader/formula.c does the same in C."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from gridder.grids.lookup.domain import columns
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import DOUBLES, Arithmetic

INVARIANT_ROUNDING = 2.0**-48
"""Invariants may miss the grid by this share of the largest of them: callers compute them in doubles."""


def gives_back(forward: Formula, coordinates: np.ndarray, invariants: np.ndarray) -> np.ndarray:
    """Whether the map takes each point to its invariants, within their rounding and the map's."""
    room = INVARIANT_ROUNDING * np.abs(invariants).max(axis=0)
    agrees: np.ndarray = (abs(columns(forward, coordinates, DOUBLES) - invariants) <= room).all(axis=0)
    if len(rest := np.flatnonzero(~agrees)):
        agrees[rest] = True
        for own, given in zip(forward([*coordinates[:, rest]], _ROUNDED), invariants[:, rest], strict=True):
            agrees[rest] &= (abs(own.value - given) <= room[rest] + own.slack) & np.isfinite(own.slack)
    return agrees


@dataclass
class _Rounded:
    """A double, and how far rounding may have moved it."""

    value: Any
    slack: Any = 0.0

    def __post_init__(self) -> None:
        self.slack = np.maximum(self.slack, INVARIANT_ROUNDING * abs(self.value))

    def __add__(self, other: _Rounded) -> _Rounded:
        return _Rounded(self.value + other.value, self.slack + other.slack)

    def __sub__(self, other: _Rounded) -> _Rounded:
        return _Rounded(self.value - other.value, self.slack + other.slack)

    def __mul__(self, other: _Rounded) -> _Rounded:
        slack = np.maximum(abs(self.value) * other.slack, abs(other.value) * self.slack)
        return _Rounded(self.value * other.value, slack)

    def __truediv__(self, other: _Rounded) -> _Rounded:
        quotient = self.value / other.value
        return _Rounded(quotient, np.maximum(self.slack, abs(quotient) * other.slack) / abs(other.value))


def _function(name: str, x: _Rounded) -> _Rounded:
    # A root may vanish at an edge, where rounding can make its argument negative.
    at = np.maximum(x.value, np.minimum(x.value + x.slack, 0)) if name == "sqrt" else x.value
    value, below, above = (DOUBLES.function(name, at + shift) for shift in (0, -x.slack, x.slack))
    return _Rounded(value, np.fmax(abs(below - value), abs(above - value)))


def _select(test: _Rounded, a: _Rounded, b: _Rounded) -> _Rounded:
    return _Rounded(
        DOUBLES.select(test.value, a.value, b.value), DOUBLES.select(test.value, a.slack, b.slack)
    )


_ROUNDED = Arithmetic(
    lambda x: _Rounded(DOUBLES.number(x)), lambda: _Rounded(DOUBLES.pi()), _function, _select
)
