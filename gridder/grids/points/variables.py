"""A card's map from the coordinates of points to the variables of the system."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from gridder.algebra.exact import Exact, Point, value_at
from gridder.errors import InputError
from gridder.grids.plan.gridmap import GridMap, Place
from gridder.grids.plan.map_values import as_fraction
from gridder.grids.points.sample import Row, Sample, double, exact
from gridder.grids.store.formula_arithmetic import COMPLEX_DOUBLES
from gridder.systems.points import nudged


class PointMap:
    def __init__(self, grid_map: GridMap) -> None:
        self._map = grid_map
        functions = grid_map.functions if grid_map.is_rational else ()
        self._fractions = [
            (f.numerator.subs({"I": 0}), f.numerator.derivative("I"), grid_map.field.product(f.denominator))
            for f in functions
        ]
        symbols = [grid_map.field.symbol(name) for name in grid_map.coordinates]
        self._copied = [symbols.index(f) if f in symbols else None for f in functions]

    def point(self, row: Row) -> Point:
        """The variables of a row, exact unless a formula is rounded. A pole of the map raises InputError."""
        if not self._map.is_rational:
            try:
                return self._map.point(real_place(row, "a map with roots or other functions"))
            except ZeroDivisionError:
                raise InputError("the map has no finite real value: a root may be imaginary") from None
        place, point = tuple(map(exact, row)), []
        for name, copied, parts in zip(self._map.variables, self._copied, self._fractions, strict=True):
            if copied is not None:
                point.append(place[copied])
                continue
            re, im, denominator = (value_at(part, place) for part in parts)
            if not denominator:
                raise InputError(f"the map makes {name} infinite")
            point.append((re + Exact(-im.im, im.re)) / denominator)
        return tuple(point)

    def beside(self, sample: Sample) -> Point:
        """The variables near the first row that has any, at a place where nothing vanishes by accident."""
        for row in sample.rows:
            with suppress(InputError):
                return self.point([*map(str, nudged(tuple(map(exact, row))))])
        raise InputError("the map has a value at none of the points")

    @np.errstate(all="ignore")
    def roughly(self, coordinates: np.ndarray) -> np.ndarray:
        """Map complex[point, coordinate] to complex[point, variable], in doubles."""
        parts = np.broadcast_arrays(*self._map.formula([*coordinates.T], COMPLEX_DOUBLES), coordinates[:, 0])
        return np.stack([re + 1j * im for re, im in zip(parts[:-1:2], parts[1::2], strict=True)], axis=1)


def real_place(row: Row, taker: str) -> Place:
    """The coordinates of a row, for a kind of card that cannot take complex ones."""
    numbers = [*map(exact, row)]
    if any(x.im for x in numbers):
        raise InputError(f"{taker} takes real columns only")
    return tuple(as_fraction(x.re) for x in numbers)


def in_doubles(points: Sequence[Point], count: int) -> np.ndarray:
    """Real points as an array of doubles, [point, variable]."""
    return np.array([[double(x).real for x in point] for point in points]).reshape(-1, count)


def is_real(point: Point) -> bool:
    return not any(x.im for x in point)
