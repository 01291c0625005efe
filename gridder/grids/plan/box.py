"""The box of a card's ranges, on which formulas in its coordinates are sampled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gridder.grids.plan.extent import Extent
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES
from gridder.grids.store.formula_symbols import Operand, Symbolic, symbols

_LINES = 600
"""The number of points that a lattice aims at."""
_ALONG = 256
"""The number of equal steps in which a line is searched for changes of sign."""
_TOWARD_ENDS = 2.0 ** -np.arange(9, 40, 3)
"""The shares of a range at which that search also closes in on its ends."""
_BISECTIONS = 64


@dataclass(frozen=True)
class SampledBox:
    """Points of a box are arrays [axis, ...] of long doubles."""

    extents: tuple[Extent, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(extent.name for extent in self.extents)

    @cached_property
    def symbols(self) -> list[Symbolic]:
        return symbols(*self.names)

    def formula(self, functions: Iterable[Operand]) -> Formula:
        return Formula.of(self.names, {str(index): f for index, f in enumerate(functions)})

    def axes_of(self, functions: Iterable[Operand]) -> list[int]:
        """The axes on which any of the functions depends."""
        used = frozenset().union(*self.formula(functions).dependence.values())
        return [axis for axis, name in enumerate(self.names) if name in used]

    def ranges_of(self, function: Symbolic) -> list[int]:
        return [axis for axis in self.axes_of([function]) if not self.extents[axis].values]

    def at(self, functions: Iterable[Operand], points: Any) -> np.ndarray:
        """The functions at some points, as [function, ...]."""
        return evaluated(self.formula(functions), points)

    def lattice(self, axes: Sequence[int], size: int = _LINES) -> np.ndarray:
        """Points [axis, point] that sample these axes, with their ends and all plain values."""
        steps = max(2, int(size ** (1 / max(1, len(axes)))))
        samples = [
            extent.samples(steps) if axis in axes else [extent.low]
            for axis, extent in enumerate(self.extents)
        ]
        grids = np.meshgrid(*(np.array(on_axis, float) for on_axis in samples), indexing="ij")
        return np.array(grids, np.longdouble).reshape(len(samples), -1)

    def along(self, axis: int, lines: np.ndarray) -> np.ndarray:
        """Points [axis, line, step] on the lines along an axis through some points."""
        shares = np.unique([*np.linspace(0, 1, _ALONG + 1), *_TOWARD_ENDS, *(1 - _TOWARD_ENDS)])
        points = np.repeat(lines[..., None], len(shares), axis=-1)
        points[axis] = float(self.extents[axis].low) * (1 - shares) + float(self.extents[axis].high) * shares
        return points

    def zeros(self, function: Symbolic, axis: int, lines: np.ndarray) -> np.ndarray:
        """The points [axis, point] of these lines at which a function changes its sign.

        Its extrema are samples too, so that a curve is not missed where it only grazes a line.
        """
        formula, points = self.formula([function]), self.along(axis, lines)
        extrema, line, step = _sign_changes(formula.derivative(self.names[axis]), axis, points)
        points = np.repeat(points, 2, axis=-1)
        points[:, line, 2 * step + 1] = extrema
        return _sign_changes(formula, axis, points)[0]


def evaluated(formula: Formula, points: Any) -> np.ndarray:
    """A formula at points [input, ...] in long doubles, as [output, ...]."""
    return np.array(np.broadcast_arrays(*points, *formula([*points], LONG_DOUBLES))[len(points) :])


def _sign_changes(formula: Formula, axis: int, points: np.ndarray) -> tuple[np.ndarray, ...]:
    """The changes of sign between points [axis, line, step], each with its line and the step before it."""
    (values,) = evaluated(formula, points)
    is_negative, is_number = values < 0, ~np.isnan(values)
    line, step = np.nonzero(
        (is_negative[:, 1:] != is_negative[:, :-1]) & is_number[:, 1:] & is_number[:, :-1]
    )
    middle, low, high = points[:, line, step], points[axis, line, step], points[axis, line, step + 1]
    for _ in range(_BISECTIONS if len(line) else 0):
        middle[axis] = (low + high) / 2
        is_before = (evaluated(formula, middle)[0] < 0) == is_negative[line, step]
        low, high = np.where(is_before, middle[axis], low), np.where(is_before, high, middle[axis])
    return middle, line, step
