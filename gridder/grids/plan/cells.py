"""The cells of a grid with curved thresholds, and the coordinates u in which they are boxes.

In a cell of a straightened axis, x = lower + (upper - lower)·(u - low)/(high - low), where lower and upper
are functions of later axes. Each pair of walls that bounds a cell anywhere has an interval [low, high] of u
to itself, so that its panels suit it. Elsewhere that cell does not exist, and its nodes hold NaN.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise, product

import numpy as np

from gridder.grids.plan.box import SampledBox
from gridder.grids.plan.curve_branches import Unwalled
from gridder.grids.plan.decomposition import Decomposition, Sides, Stack
from gridder.grids.plan.gridmap import Place
from gridder.grids.plan.mesh import Span
from gridder.grids.plan.walls import MARGIN, Border
from gridder.grids.store.formula_symbols import Operand, Symbolic, symbolic

Region = tuple[int, ...]
"""A region has one span of each of the axes on which a stack depends."""

_NO_CURVES = Decomposition((), ())
_SHARES = (0, 0.01, 0.25, 0.5, 0.75, 0.99, 1)
"""The shares of a span at which the cells over it are measured."""
RESOLUTION = 2.0**-46
"""The share of u by which a point in a gap is put beside its panel. Nothing finer can be resolved."""


@dataclass(frozen=True)
class CurvedCell(Span):
    sides: Sides = (None, None)


class Cells:
    """The box has its axes in the grid's order, with the straightened ones first."""

    def __init__(
        self,
        box: SampledBox,
        decomposition: Decomposition = _NO_CURVES,
        marks: Callable[[int, Place], list[complex]] = lambda *_: [],
    ) -> None:
        """``marks`` gives the likely singularities on the line along an axis through a place."""
        self.box, self._marks = box, marks
        self.stacks = [Stack(box, axis, stack.walls) for axis, stack in enumerate(decomposition.stacks)]
        self.count = len(self.stacks)
        """The number of straightened axes."""
        self.names = tuple(self._name(axis) for axis in range(len(box.names)))
        self.spans: dict[int, Sequence[Span]] = {
            axis: self._pieces(axis, decomposition.straight) for axis in range(self.count, len(box.names))
        }
        self.outer: dict[int, list[int]] = {}
        """The axes on which the cells of each straightened axis depend, also through others."""
        self.regions: dict[int, dict[Region, tuple[CurvedCell, ...]]] = {}
        """The cells of each straightened axis that exist over each region, in ascending order of x."""
        for axis in reversed(range(self.count)):
            direct = self.stacks[axis].axes
            self.outer[axis] = sorted({*direct, *(k for j in direct for k in self.outer.get(j, ()))})
            self._lay_out(axis)

    def moves(self, axis: int) -> list[int]:
        """The other coordinates that change on a line along an axis of u."""
        return [k for k in range(self.count) if axis in self.outer[k]]

    def on(self, axis: int) -> list[CurvedCell]:
        return [span for span in self.spans[axis] if isinstance(span, CurvedCell)]

    def describe(self, axis: int, u: float) -> str:
        """A value of u in the card's terms."""
        name, cell = self.box.names[axis], self.spans[axis][self.span_at(axis, u)]
        if not isinstance(cell, CurvedCell):
            return f"{name} = {u:.12g}"
        extent = self.box.extents[axis]
        ends = zip(cell.sides, (extent.low, extent.high), strict=True)
        lower, upper = (wall.border.name if wall else f"{name} = {float(edge):.12g}" for wall, edge in ends)
        return (
            f"{(u - cell.low) / (cell.high - cell.low):.9g} of the way along {name} from {lower} to {upper}"
        )

    def span_at(self, axis: int, u: Fraction | float) -> int:
        return bisect_right(self.cuts(axis), float(u))

    def exists(self, u: Place) -> bool:
        return all(
            self.spans[axis][self.span_at(axis, u[axis])]
            in self.regions[axis].get(tuple(self.span_at(k, u[k]) for k in outer), ())
            for axis, outer in self.outer.items()
        )

    def holds(self, u: Place) -> bool:
        """Whether a place lies in a cell, and not in a gap between two."""
        spans = (self.spans[axis][self.span_at(axis, u[axis])] for axis in range(self.count))
        return self.exists(u) and all(span.low <= x <= span.high for span, x in zip(spans, u, strict=False))

    def continued(self, u: Place, at: Sequence[Operand], first: int = 0) -> list[Symbolic]:
        """The coordinates x at ``at``, by the formulas of the cell that holds u, from an axis onward."""
        x = [*map(symbolic, at)]
        for axis in reversed(range(first, self.count)):
            x[axis] = self.outward(axis, self.spans[axis][self.span_at(axis, u[axis])], x)
        return x

    def _name(self, axis: int) -> str:
        name = self.box.names[axis]
        while axis < self.count and name in self.box.names:
            name += "_cell"
        return name

    def _pieces(self, axis: int, borders: Sequence[Border]) -> list[Span]:
        """The plain values of an axis, or the parts of its range between the seams."""
        extent = self.box.extents[axis]
        if extent.values:
            return [Span(float(value), float(value)) for value in extent.values]
        seams = []
        for border in borders:
            if not (border.has_gap or border.is_peak) and self.box.ranges_of(border.function) == [axis]:
                lines = self.box.lattice([k for k in self.box.axes_of([border.function]) if k != axis])
                seams += self.box.zeros(border.function, axis, lines)[axis].astype(float).tolist()
        low, high = float(extent.low), float(extent.high)
        ends = [low]
        for x in sorted(seams):
            if min(x - ends[-1], high - x) > extent.gap_at(x) / 1000:
                ends.append(x)
        pieces = []
        for a, b in pairwise([*ends, high]):
            beyond = [x + side * MARGIN * extent.gap_at(x) for x, side in ((a, -1), (b, 1)) if low < x < high]
            pieces.append(Span(a, b, (*map(complex, beyond),), (a == low, b == high)))
        return pieces

    def cuts(self, axis: int) -> list[float]:
        """The values of u at which one span gives way to the next."""
        return [(a.high + b.low) / 2 for a, b in pairwise(self.spans[axis])]

    def _samples(self, axis: int, region: Region) -> np.ndarray | None:
        """Points x over a region, its middle first, or None if the region does not exist."""
        spans = [self.spans[k][0] if k > axis else Span(0, 0) for k in range(len(self.names))]
        for k, index in zip(self.outer[axis], region, strict=True):
            spans[k] = self.spans[k][index]
        middle = tuple(Fraction((span.low + span.high) / 2) for span in spans)
        for k in set(self.outer[axis]) & set(self.regions):
            if spans[k] not in self.regions[k].get(
                tuple(self.span_at(j, middle[j]) for j in self.outer[k]), ()
            ):
                return None
        shares = [_SHARES if k in self.outer[axis] else _SHARES[:1] for k in range(len(spans))]
        on_axes = [
            np.interp(own, (0, 1), (span.low, span.high)) for own, span in zip(shares, spans, strict=True)
        ]
        u = np.array([middle, *product(*on_axes)], float).T
        return self.box.at(self.continued(middle, self.box.symbols, axis + 1), u)

    def _lay_out(self, axis: int) -> None:
        """Find the cells over each region, and give each an interval of u as long as its greatest width."""
        extent, layouts = self.box.extents[axis], {}
        samples: dict[Sides, list[np.ndarray]] = {}
        for region in product(*(range(len(self.spans[k])) for k in self.outer[axis])):
            if (x := self._samples(axis, region)) is not None:
                (layouts[region],) = self.stacks[axis].cells_at(x[:, :1])
                for sides in layouts[region]:
                    samples.setdefault(sides, []).append(x)
        points = {sides: np.concatenate(parts, axis=1) for sides, parts in samples.items()}
        bounds = {sides: self.box.at(self.bounds(axis, sides), x) for sides, x in points.items()}
        cells: dict[Sides, CurvedCell] = {}
        for sides in sorted(bounds, key=lambda sides: np.nanmean(bounds[sides])):
            lower, upper = bounds[sides]
            width = max(float(np.nanmax(upper - lower)), float(extent.high - extent.low) / 1000)
            digits = 1 - math.floor(math.log10(width))
            start = [*cells.values()][-1].high if cells else float(extent.low)
            low = round(start + 2 * 10.0**-digits * bool(cells), digits)
            cell = CurvedCell(
                low, round(low + width + 10.0**-digits / 2, digits), (), (not sides[0], not sides[1]), sides
            )
            cells[sides] = replace(cell, landmarks=(*self._landmarks(axis, cell, points[sides]),))
        self.spans[axis] = [*cells.values()]
        self.regions[axis] = {region: tuple(map(cells.__getitem__, own)) for region, own in layouts.items()}

    def _landmarks(self, axis: int, cell: CurvedCell, x: np.ndarray) -> Iterator[complex]:
        """The places beyond the ends of a cell to which singularities come closest, in u."""
        lower, upper = self.box.at(self.bounds(axis, cell.sides), x)
        walls = [self.box.at(wall.functions, x) for wall in self.stacks[axis].walls]
        standing = [np.where((values[4:] > 0).all(axis=0), values[:3], np.nan) for values in walls]
        below = [
            np.where(high - reach / 2 <= lower, lower - high + reach, np.nan) for _, high, reach in standing
        ]
        above = [
            np.where(upper <= low + reach / 2, low - upper + reach, np.nan) for low, _, reach in standing
        ]
        for mark in self._marks(axis, tuple(map(Fraction, x[:, 0].astype(float)))):
            if not self.box.extents[axis].low <= mark.real <= self.box.extents[axis].high:
                (below if mark.real < self.box.extents[axis].low else above).append(
                    np.minimum(abs(lower - mark), abs(upper - mark))
                )
        for end, side, distances in ((cell.low, -1, below), (cell.high, 1, above)):
            shares = np.array(distances)[:, upper > lower] / (upper - lower)[upper > lower]
            distance = float(np.fmin.reduce(shares, axis=None, initial=np.inf)) * (cell.high - cell.low)
            if distance < RESOLUTION * abs(end):
                raise Unwalled(f"the gap is too narrow for the range of {self.box.names[axis]}")
            if distance < math.inf:
                yield complex(end + side * float(f"{distance:.2g}"))

    def bounds(self, axis: int, sides: Sides) -> tuple[Symbolic, Symbolic]:
        (below, above), extent = sides, self.box.extents[axis]
        return below.high if below else symbolic(extent.low), above.low if above else symbolic(extent.high)

    def outward(self, axis: int, cell: Span, x: Sequence[Symbolic]) -> Symbolic:
        """The coordinate in a cell. ``x`` holds u on this axis, and the card's coordinates on later ones."""
        assert isinstance(cell, CurvedCell)
        lower, upper = self.box.formula(self.bounds(axis, cell.sides)).expressions(x).values()
        return lower + (upper - lower) * (x[axis] - cell.low) / (Fraction(cell.high) - Fraction(cell.low))
