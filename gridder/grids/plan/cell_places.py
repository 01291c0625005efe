"""Places in a grid's own coordinates u and in the card's coordinates x. Curved cells make them differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby

import numpy as np
from flint import arb, ctx

from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.store.axes import Axis, Floats, Panel
from gridder.grids.store.coordinates import CellMap
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES, balls

_BITS = 128
"""A node may lie a gap's share of a gap from an edge, and that distance must keep its digits."""
_BALLS = balls(arb)


@dataclass(frozen=True)
class CellPlaces:
    from_panels: Formula
    """The formula u → x, with both in the grid's order."""

    def at(self, u: Place, first: int = 0) -> Place | None:
        """The place of u, or None where its cell does not exist. The axes before ``first`` are left at 0."""
        formula = self.from_panels
        if formula.inputs[first:] == formula.outputs[first:]:
            return (Fraction(0),) * first + u[first:]
        with ctx.workprec(2 * _BITS):
            x = formula(u, _BALLS)[first:]
        if not all(value.is_finite() for value in x):
            return None
        same = zip(formula.inputs[first:], formula.outputs[first:], u[first:], x, strict=True)
        return (Fraction(0),) * first + tuple(own if a == b else rounded(value) for a, b, own, value in same)

    def along(
        self, line: Place, axis: int, stops: Sequence[Fraction], cells: Sequence[int]
    ) -> dict[int, Fraction]:
        """The coordinate of an axis at each stop that exists, by its row. It is linear in a cell."""
        found: dict[int, Fraction] = {}
        for _, run in groupby(range(len(stops)), cells.__getitem__):
            rows = [*run]
            ends = stops[rows[0]], stops[rows[-1]]
            if (first := self.at(moved(line, axis, ends[0]), axis)) is None:
                continue
            last = self.at(moved(line, axis, ends[1]), axis) or first
            with ctx.workprec(_BITS):
                x = _BALLS.number(first[axis])
                slope = _BALLS.number((last[axis] - first[axis]) / (ends[1] - ends[0] or 1))
                start = _BALLS.number(ends[0])
                found |= {row: rounded(x + slope * (_BALLS.number(stops[row]) - start)) for row in rows}
        return found


@dataclass(frozen=True)
class GridChart:
    """A chart relates the axes of a planned grid to the card's coordinates, both in the grid's order."""

    axes: tuple[Axis, ...]
    coordinates: tuple[str, ...]
    cells: CellMap | None

    @cached_property
    def places(self) -> CellPlaces:
        names = self.coordinates
        return CellPlaces(self.cells.from_panels.only(names) if self.cells else Formula.identity(names))

    @cached_property
    def outline(self) -> tuple[Axis, ...]:
        """The axes as the card has them. A straightened one is a single panel over its range."""
        ranges = dict(zip(self.cells.to_panels.inputs, self.cells.ranges, strict=True)) if self.cells else {}
        return tuple(
            axis if axis.name == name else Axis(name, (Panel(*ranges[name], axis.size),))
            for axis, name in zip(self.axes, self.coordinates, strict=True)
        )

    def on_panels(self, place: Place) -> list[float]:
        if not self.cells:
            return [*map(float, place)]
        named, formula = dict(zip(self.coordinates, place, strict=True)), self.cells.to_panels
        return [*map(float, formula([named[name] for name in formula.inputs], LONG_DOUBLES))]

    def covers(self, place: Place) -> bool:
        pairs = zip((*self.outline, *self.axes), (*map(float, place), *self.on_panels(place)), strict=True)
        return all(axis.covers(x) for axis, x in pairs)

    def in_doubles(self, u: Sequence[Floats]) -> dict[str, Floats]:
        """The card's coordinates of some nodes, by name."""
        x = self.places.from_panels(u, LONG_DOUBLES)
        return {name: np.asarray(own, float) for name, own in zip(self.coordinates, x, strict=True)}

    def branch(self, line: Place, stops: Sequence[Fraction]) -> dict[int, Fraction]:
        """The first coordinate of each stop of a branch, by its row, unless its cell does not exist."""
        if not self.cells:
            return dict(enumerate(stops))
        cells = np.searchsorted([low for low, _ in self.axes[0].gaps], np.array(stops, float))
        return self.places.along(line, 0, stops, cells.tolist())


def rounded(ball: arb) -> Fraction:
    mantissa, exponent = map(int, ball.mid().man_exp())
    excess = max(0, mantissa.bit_length() - _BITS)
    mantissa, exponent = mantissa >> excess, exponent + excess
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)
