"""The part of the card's coordinates that a grid covers. reader/place.c does the same in C."""

from dataclasses import replace

import numpy as np

from gridder.grids.lookup import kernel
from gridder.grids.lookup.geometry import Geometry, Places, Points
from gridder.grids.store.axes import Axis, Panel
from gridder.grids.store.coordinates import CellMap, CoordinateMap
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES, Arithmetic
from gridder.grids.store.formula_symbols import minimum, select


class Domain:
    """A domain takes the card's coordinates x to those of the panels, u. Without curved cells, u is x."""

    def __init__(self, geometry: Geometry, mapping: CoordinateMap) -> None:
        self.geometry, self.names = geometry, mapping.coordinates
        self.cells = mapping.cells and _kept_within(mapping.cells, geometry)
        ranges = self.cells.ranges if self.cells else [(axis.low, axis.high) for axis in geometry.axes]
        self.low, self.high = np.array(ranges, float).T[:, :, None]
        """The ends of the card's axes, as [axis, 1]."""

    def locate(self, points: Points, interpreted: bool) -> tuple[Points, Places]:
        """The points in the coordinates of the panels, and their places."""
        if not self.cells:
            return points, self.geometry.locate(points, interpreted)
        inside = np.clip(points.extended(), self.low, self.high)
        on_panels = Points.of(columns(self.cells.to_panels, inside, LONG_DOUBLES))
        places = self.geometry.locate(on_panels, interpreted)
        edge = np.clip(points.doubles, self.low, self.high)
        places.states[(abs(points.doubles - edge) > kernel.EDGE_ROUNDING * abs(edge)).any(0)] = (
            kernel.OFF_GRID
        )
        places.states[np.isnan(points.doubles).any(axis=0)] = kernel.NOT_A_NUMBER
        return on_panels, places

    def nearest(self, points: Points, on_panels: Points, places: Places) -> np.ndarray:
        """The card's coordinates of the point of the grid that serves each located point."""
        nearest, outside = np.clip(points.doubles, self.low, self.high), np.flatnonzero(places.states)
        panels = self.geometry.panels[places.panels[:, outside]]
        moved = np.clip(on_panels.doubles[:, outside], panels["low"], panels["high"])
        nearest[:, outside] = columns(self.cells.from_panels, moved, LONG_DOUBLES) if self.cells else moved
        return nearest

    def fault(self, point: Points) -> str | None:
        """The reason why one point is not on the grid, in the card's terms, or None if it is."""
        x = point.doubles[:, 0]
        if not self.cells:
            return self.geometry.fault(x)
        box = [
            Axis(name, (Panel(low, high, 1),)) if low < high else Axis(name, values=(low,))
            for name, (low, high) in zip(self.names, self.cells.ranges, strict=True)
        ]
        if outside := Geometry(box).fault(x):
            return outside
        u = self.locate(point, interpreted=True)[0].doubles[:, 0]
        for axis, position, curve in sorted(self.cells.gaps, key=lambda gap: abs(gap[1] - u[gap[0]])):
            low, high = sorted((position, u[axis]))
            if all(panel.high < low or high < panel.low for panel in self.geometry.axes[axis].panels):
                listed = ", ".join(f"{name} = {float(at)!r}" for name, at in zip(self.names, x, strict=True))
                return f"{listed} is in the grid's gap around {curve}"
        return self.geometry.fault(u)


def columns(formula: Formula, points: np.ndarray, arithmetic: Arithmetic) -> np.ndarray:
    """A formula at points [input, point], as [output, point]."""
    values = np.empty((len(formula.outputs), points.shape[1]), arithmetic.pi().dtype)
    for row, value in zip(values, formula([*points], arithmetic), strict=True):
        row[:] = value
    return values


def _kept_within(cells: CellMap, geometry: Geometry) -> CellMap:
    """The map with u held in its range against rounding. Where a cell ends in a point, 0/0 is the low end."""
    held = {}
    for index, (name, u) in enumerate(cells.to_panels.expressions().items()):
        axis = geometry.axes[index]
        ends = [axis.low, axis.high, *(position for own, position, _ in cells.gaps if own == index)]
        held[name] = select(min(ends) - u, minimum(u, max(ends)), min(ends))
    return replace(cells, to_panels=Formula.of(cells.to_panels.inputs, held))
