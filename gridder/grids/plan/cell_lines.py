"""The lines of a grid's own coordinates u, as paths in the card's coordinates x.

Without curved cells they are the same. With them, a line along a later axis runs beside the curves.
"""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import groupby, product

import numpy as np

from gridder.grids.plan.box import evaluated
from gridder.grids.plan.cell_formulas import from_panels, to_panels
from gridder.grids.plan.cell_places import CellPlaces
from gridder.grids.plan.cells import Cells
from gridder.grids.plan.chords import place_on
from gridder.grids.plan.curves import GridCurve, is_regular
from gridder.grids.plan.extent import spread
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.line_values import values_along, values_on
from gridder.grids.plan.locus import SHARES
from gridder.grids.plan.node_values import Values, blank
from gridder.grids.plan.place_values import values_at
from gridder.grids.plan.problem import Problem
from gridder.grids.plan.seeds import carried
from gridder.grids.plan.singularities import Singularity
from gridder.grids.plan.trunks import seed_on
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES
from gridder.grids.store.formula_symbols import symbols
from gridder.solver.contour.state import State

Positions = Sequence[Sequence[Fraction]]
"""Some values of u on each axis."""

_MOST_CORNERS = 32


@dataclass(frozen=True)
class LinePart:
    """A part of a line is smooth. It is straight along its axis, unless it has a path."""

    start: Place
    axis: int
    stops: Mapping[int, Fraction]
    """The parameter of each stop, by its row among those of the line."""
    is_regular: bool
    path: Formula | None = None
    t_seed: Fraction = Fraction(0)


def values_on_parts(
    problem: Problem,
    root: Place | None,
    seed: State | None,
    parts: Iterable[LinePart],
    count: int,
    rough: bool = False,
) -> Values:
    """The outputs at the stops of a line. They are NaN where its cell does not exist."""
    values, errors = blank(problem, count)
    for part in parts:
        rows, stops = [*part.stops], [*part.stops.values()]
        state = carried(problem, seed, root, part.start) if part.is_regular and seed and root else None
        if part.path is None:
            values[rows], errors[rows] = values_along(
                problem, state, part.start, part.axis, stops, root, rough
            )
        elif state:
            values[rows], errors[rows] = values_on(problem, state, part.path, part.t_seed, stops, root, rough)
        else:
            for row, stop in part.stops.items():
                values[row], errors[row] = values_at(problem, place_on(part.path, stop))
    return values, errors


class CellLines:
    """A line is given by a place u on it. Its coordinate along the line does not matter."""

    def __init__(self, cells: Cells, curves: Sequence[GridCurve]) -> None:
        self.cells, self.curves, self.extents = cells, curves, cells.box.extents
        self.places, self._to_panels = CellPlaces(from_panels(cells)), to_panels(cells)
        self._seeded = cache(self._seed_on)

    def _seed_on(self, axis: int, line: Place) -> Place | None:
        return seed_on(self.curves, self.extents[axis], axis, line)

    def is_tied(self, curve: GridCurve) -> bool:
        """Whether a curve depends on a straightened axis, so that its place in u varies."""
        return any(map(curve.depends_on, range(self.cells.count)))

    def start(self, line: Place, axis: int) -> Place | None:
        """The place that stands for a regular line. Without cells, it is the line's seed."""
        if not self.cells.count:
            return self._seeded(axis, line)
        shares = [Fraction(s.low + (s.high - s.low) * SHARES[0]) for s in self.cells.spans[axis]]
        places = (self.places.at(moved(line, axis, u)) for u in shares)
        return line if any(place and is_regular(self.curves, place) for place in places) else None

    def parts(self, line: Place, axis: int, stops: Sequence[Fraction]) -> tuple[LinePart, ...]:
        spans = [self.cells.span_at(axis, stop) for stop in stops] if self.cells.count else [0] * len(stops)
        runs = [[*run] for _, run in groupby(range(len(stops)), spans.__getitem__)]
        runs = [rows for rows in runs if self.cells.exists(moved(line, axis, stops[rows[0]]))]
        if self.cells.moves(axis):
            return tuple(self._curved(line, axis, {row: stops[row] for row in rows}) for rows in runs)
        if not runs:
            return ()
        place = self.places.at(moved(line, axis, stops[runs[0][0]]))
        assert place is not None
        start = self._seeded(axis, moved(place, axis, 0))
        if axis < self.cells.count:
            own = self.places.along(line, axis, stops, spans)
        else:
            own = {row: stops[row] for rows in runs for row in rows}
        return (LinePart(start or place, axis, own, start is not None),)

    def _curved(self, line: Place, axis: int, stops: Mapping[int, Fraction]) -> LinePart:
        low, high = min(stops.values()), max(stops.values())
        x = self.cells.continued(moved(line, axis, low), [*line[:axis], *symbols("t"), *line[axis + 1 :]])
        path = Formula.of(["t"], dict(zip(self.cells.box.names, x, strict=True)))
        seeds = [Fraction(float(low + (high - low) * share)) for share in SHARES]
        regular = next((t for t in seeds if is_regular(self.curves, place_on(path, t))), None)
        t_seed = seeds[0] if regular is None else regular
        return LinePart(place_on(path, t_seed), axis, stops, regular is not None, path, t_seed)

    def roots(self, curve: GridCurve, axis: int, u: Place) -> list[complex]:
        """The roots of a curve in u, as the cell of a place sees them, unless the line bends with it."""
        if not self.cells.count:
            return curve.roots(axis, u)
        if any(map(curve.depends_on, self.cells.moves(axis))) or (x := self.places.at(u)) is None:
            return []
        return [self._in_cell(root, axis, u, x) for root in curve.roots(axis, x)]

    def seen(self, found: Singularity) -> Singularity | None:
        """A singularity in u, with its line given by the place that is nearest to it."""
        (curve, axis, line, root), extent = found, self.extents[found.axis]
        if not self.cells.count:
            return found
        if any(map(curve.depends_on, self.cells.moves(axis))):
            return None
        ends = {float(extent.low): extent.low, float(extent.high): extent.high}
        foot = min(max(root.real, min(ends)), max(ends))
        x = moved(line, axis, ends.get(foot, foot))
        inward = evaluated(self._to_panels, [*map(LONG_DOUBLES.number, x)]).astype(float)
        if np.isnan(inward).any():
            return None
        u = (*map(Fraction, inward[: self.cells.count]), *x[self.cells.count :])
        if axis < self.cells.count:
            root = float(u[axis]) + (root - foot) / self._slope(axis, u)
        return Singularity(curve, axis, u, root)

    def _in_cell(self, root: complex, axis: int, u: Place, x: Place) -> complex:
        if axis >= self.cells.count:
            return root
        return float(u[axis]) + (root - float(x[axis])) / self._slope(axis, u)

    def _slope(self, axis: int, u: Place) -> float:
        """The derivative dx/du along a straightened axis."""
        span = self.cells.spans[axis][self.cells.span_at(axis, u[axis])]
        ends = self.places.along(u, axis, [Fraction(span.low), Fraction(span.high)], [0, 0])
        return float(ends[1] - ends[0]) / (span.high - span.low) or math.inf if ends else math.inf

    def pilots(self, axis: int, positions: Positions, corners: Positions) -> list[Place]:
        """The lines along an axis that sample each cell over each region in which it exists."""
        cells, lines = self.cells, []
        shaping = sorted({*cells.outer, *(k for outer in cells.outer.values() for k in outer)} - {axis})
        middles = [Fraction((span.low + span.high) / 2) for span in cells.spans[axis]]
        for spans in product(*(range(len(cells.spans[k])) for k in shaping)):
            own, ends = (
                [[Fraction(0)] if k == axis else on for k, on in enumerate(all_)]
                for all_ in (positions, corners)
            )
            for k, span in zip(shaping, spans, strict=True):
                own[k] = [x for x in own[k] if cells.span_at(k, x) == span]
                ends[k] = [x for x in ends[k] if x in own[k]] or own[k]
            if all(own) and any(cells.exists(moved([on[0] for on in own], axis, u)) for u in middles):
                lines += _through_each(own, ends)
        return [*dict.fromkeys(lines)]


def _through_each(positions: Positions, corners: Positions) -> list[Place]:
    """The lines through the corners, and one through each position of each axis.

    Near a seam every decade of distance has a scale of its own, so no position may be left out. Its
    companions on the other axes follow from a hash, and so mostly stay when a mesh is refined.
    """

    def companion(axis: int, x: Fraction) -> Fraction:
        # The outermost lines tend to be the hardest, so they take half of the turns.
        among = corners[axis] if _hash(x, axis) % 2 else positions[axis]
        return min(among, key=lambda y: _hash(x, axis, y))

    lines = spread([*product(*corners)], _MOST_CORNERS)
    for axis, on_axis in enumerate(positions):
        others = [x for x in on_axis if x not in corners[axis]]
        lines += [tuple(x if k == axis else companion(k, x) for k in range(len(positions))) for x in others]
    return lines


def _hash(*numbers: Fraction | int) -> int:
    return int.from_bytes(hashlib.md5(repr([*map(float, numbers)]).encode(), usedforsecurity=False).digest())
