"""A cylindrical decomposition of a card's box: which axes to straighten, and the walls across each.

An axis is straightened so that curves through the box become ends of its panels. Where its walls meet an
edge or each other, its cells change. Those seams are curves in the other axes, and are treated in turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations

import numpy as np

from gridder.grids.plan.box import SampledBox, evaluated
from gridder.grids.plan.curve_branches import Unwalled
from gridder.grids.plan.walls import Border, Wall, walls_of
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES
from gridder.grids.store.formula_symbols import Symbolic

Sides = tuple[Wall | None, Wall | None]
"""The walls below and above a cell. None stands for an edge of the range."""

_SEAM_LINES = 64
_BESIDE = 2.0**-44
"""The two sides of a seam are compared at this share of a coordinate from it."""
_SAME = 1e-17
"""Functions that differ by less than this share of their range's size have the same zeros."""


@dataclass(frozen=True, eq=False)
class Stack:
    """A stack holds the walls across one axis, and tells which cells lie between them."""

    box: SampledBox
    axis: int
    walls: tuple[Wall, ...]

    @cached_property
    def _formula(self) -> Formula:
        return self.box.formula(f for wall in self.walls for f in wall.functions)

    @cached_property
    def axes(self) -> list[int]:
        """The other axes, as far as the walls depend on them."""
        return self.box.axes_of(self._formula.expressions().values())

    def cells_at(self, points: np.ndarray) -> list[tuple[Sides, ...]]:
        """The ascending cells on the line through each of the points [axis, point]."""
        ends = np.cumsum([len(wall.functions) for wall in self.walls])[:-1]
        return [self._cells(np.split(values, ends)) for values in evaluated(self._formula, points).T]

    def _cells(self, values: Sequence[np.ndarray]) -> tuple[Sides, ...]:
        extent = self.box.extents[self.axis]
        cells: list[Sides] = []
        start, end = map(LONG_DOUBLES.number, (extent.low, extent.high))
        below, margin_below = None, 0
        standing = (pair for pair in zip(values, self.walls, strict=True) if (pair[0][4:] > 0).all())
        inside = [(own, wall) for own, wall in standing if own[0] < end and own[1] > start]
        for (low, high, _, margin, *_), wall in sorted(inside, key=lambda pair: pair[0][0]):
            if start + margin_below < low - margin:
                cells.append((below, wall))
            if high > start:
                start, below, margin_below = high, wall, margin
        return (*cells, (below, None)) if start + margin_below < end else (*cells,)

    @cached_property
    def seams(self) -> list[Border]:
        """The curves in the other axes across which the cells change."""
        extent, lattice = self.box.extents[self.axis], self.box.lattice(self.axes)
        noise = _SAME * float(max(abs(extent.low), abs(extent.high)))
        seams: dict[Border, np.ndarray] = {}
        for function, wall in self._comparisons():
            (values,) = self.box.at([function], lattice)
            is_new = all(
                (abs(values - sign * known) > noise).any() for known in seams.values() for sign in (1, -1)
            )
            if is_new and self._changes_cells(function):
                seams[Border(function, wall.border.name, has_gap=False)] = values
        return [*seams]

    def _comparisons(self) -> Iterator[tuple[Symbolic, Wall]]:
        """The differences whose signs decide on the cells."""
        low, high = self.box.extents[self.axis].low, self.box.extents[self.axis].high
        for wall in self.walls:
            at_edges = (
                wall.high - low,
                wall.low - high,
                wall.low - wall.margin - low,
                wall.high + wall.margin - high,
            )
            yield from ((function, wall) for function in (*wall.conditions, *at_edges))
        for one, other in combinations(self.walls, 2):
            yield from ((one.low - other.low, one), (one.high - other.high, one))
        for one, other in permutations(self.walls, 2):
            yield one.high + one.margin - other.low + other.margin, one

    def _changes_cells(self, function: Symbolic) -> bool:
        for axis in self.box.ranges_of(function):
            lines = self.box.lattice([k for k in self.axes if k != axis], _SEAM_LINES)
            before = self.box.zeros(function, axis, lines)
            extent, after = self.box.extents[axis], before.copy()
            step = _BESIDE * np.maximum(abs(before[axis]), float(extent.high - extent.low) / 1000)
            before[axis] -= step
            after[axis] += step
            if self.cells_at(before) != self.cells_at(after):
                return True
        return False


@dataclass(frozen=True)
class Decomposition:
    stacks: tuple[Stack, ...]
    """The walls of each stack depend on none of the axes of those before it."""
    straight: tuple[Border, ...]
    """The borders that lie at constant values of the other axes."""

    @property
    def cost(self) -> tuple[int, ...]:
        """Each stack multiplies the nodes, each wall and seam adds some, and each step slows a lookup."""
        walls = [wall for stack in self.stacks for wall in stack.walls]
        steps = sum(len(stack.box.formula(wall.low for wall in stack.walls).steps) for stack in self.stacks)
        return len(self.stacks), 2 * len(walls) + len(self.straight), steps


def decompose(box: SampledBox, borders: Sequence[Border]) -> Decomposition:
    """The cheapest decomposition. Raises Unwalled if no order of the axes serves."""
    curved = [border for border in borders if len(box.ranges_of(border.function)) > 1]
    if not curved:
        return Decomposition((), tuple(borders))
    found, faults = [], []
    for axis in sorted({axis for border in curved for axis in box.ranges_of(border.function)}):
        own = [border for border in borders if axis in box.ranges_of(border.function)]
        try:
            stack = Stack(box, axis, tuple(wall for border in own for wall in _walls(border, axis, box)))
            rest = decompose(box, [*(border for border in borders if border not in own), *stack.seams])
            found.append(Decomposition((stack, *rest.stacks), rest.straight))
        except Unwalled as fault:
            faults.append(str(fault))
    if not found:
        raise Unwalled("; ".join(dict.fromkeys(faults)))
    return min(found, key=lambda decomposition: decomposition.cost)


def _walls(border: Border, axis: int, box: SampledBox) -> list[Wall]:
    try:
        if walls := walls_of(border, axis, box):
            return walls
        raise Unwalled(f"does not cross the range of {box.names[axis]}")
    except Unwalled as fault:
        subject = (
            border.name if border.has_gap else f"a curve on which {border.name} meets an edge or a curve"
        )
        raise Unwalled(f"{subject} {fault}") from None
