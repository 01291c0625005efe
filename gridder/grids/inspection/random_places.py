"""Random places of a grid, most of them where it is hardest to be right."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle, islice

import numpy as np

from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.plan import GridPlan

KINDS = ("anywhere", "in a random patch", "near an edge or gap", "near a corner", "near a singular curve")


def random_places(
    plan: GridPlan, curves: Sequence[GridCurve], count: int, salt: int
) -> list[tuple[str, Place]]:
    """Equally many of each of the KINDS. An axis of plain values is met at its values."""
    sampler = _Sampler(plan, curves, np.random.default_rng(salt))
    draws = (sampler.anywhere, sampler.in_patch, sampler.near_edge, sampler.near_corner, sampler.near_curve)
    return [(kind, draw()) for kind, draw in islice(cycle(zip(KINDS, draws, strict=True)), count)]


class _Sampler:
    def __init__(self, plan: GridPlan, curves: Sequence[GridCurve], random: np.random.Generator) -> None:
        self.axes, self.values, self.curves, self.random = plan.axes, plan.exact_values, curves, random
        self.ranges = [index for index, axis in enumerate(plan.axes) if axis.panels]

    def anywhere(self) -> Place:
        place = self.in_patch()
        for index in self.ranges:
            axis = self.axes[index]
            place = self._moved_inside(place, index, self.random.uniform(axis.low, axis.high)) or place
        return place

    def in_patch(self) -> Place:
        return tuple(
            values[self.random.integers(len(values))]
            if values
            else Fraction(float(axis.panels[self.random.integers(len(axis.panels))].position(self._unit())))
            for axis, values in zip(self.axes, self.values, strict=True)
        )

    def near_edge(self) -> Place:
        place = self.in_patch()
        return self._toward_end(place, int(self.random.choice(self.ranges))) if self.ranges else place

    def near_corner(self) -> Place:
        place = self.in_patch()
        for index in self.ranges:
            place = self._toward_end(place, index)
        return place

    def near_curve(self) -> Place:
        for _ in range(20 if self.ranges else 0):
            place, index = self.in_patch(), int(self.random.choice(self.ranges))
            low, high = self.axes[index].low, self.axes[index].high
            found = [x for c in self.curves for x in c.crossings(index, place, low, high) if low < x < high]
            if found:
                x = self.random.choice(found)
                distance = min(x - low, high - x) * 10 ** self.random.uniform(-8, -1)
                if near := self._moved_inside(place, index, x + distance * self.random.choice([-1, 1])):
                    return near
        return self.in_patch()

    def _unit(self) -> float:
        return self.random.uniform(-1, 1)

    def _toward_end(self, place: Place, index: int) -> Place:
        """Close to an end of the range or of a gap, and one time in five right on it."""
        axis = self.axes[index]
        ends = [axis.low, *(end for gap in axis.gaps for end in gap), axis.high]
        end = ends[self.random.integers(len(ends))]
        if self.random.random() < 1 / 5:
            # The card means the decimal number, and that may be a singular point.
            return moved(place, index, Fraction(repr(end)) if end in (axis.low, axis.high) else end)
        panel = next(panel for panel in axis.panels if end in (panel.low, panel.high))
        unit = 1 - 10 ** self.random.uniform(-8, -1)
        return moved(place, index, float(panel.position(unit if end == panel.high else -unit)))

    def _moved_inside(self, place: Place, index: int, x: float) -> Place | None:
        inside = any(panel.low <= x <= panel.high for panel in self.axes[index].panels)
        return moved(place, index, float(x)) if inside else None
