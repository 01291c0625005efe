"""A card's map from the coordinates of points to the variables of the system."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq_mpoly

from gridder.algebra.exact import Exact, Point, value_at
from gridder.errors import InputError
from gridder.grids.plan.gridmap import GridMap, double_terms
from gridder.grids.points.sample import Row, double, exact


class PointMap:
    def __init__(self, grid_map: GridMap) -> None:
        self._variables, self._count = grid_map.variables, len(grid_map.coordinates)
        self._fractions = [
            (f.numerator.subs({"I": 0}), f.numerator.derivative("I"), grid_map.field.product(f.denominator))
            for f in grid_map.functions
        ]
        symbols = [grid_map.field.symbol(name) for name in grid_map.coordinates]
        self._copied = [symbols.index(f) if f in symbols else None for f in grid_map.functions]

    def point(self, row: Row) -> Point:
        """The exact variables of a row. A pole of the map raises InputError."""
        place, point = tuple(map(exact, row)), []
        for name, copied, parts in zip(self._variables, self._copied, self._fractions, strict=True):
            if copied is not None:
                point.append(place[copied])
                continue
            re, im, denominator = (value_at(part, place) for part in parts)
            if not denominator:
                raise InputError(f"the map makes {name} infinite")
            point.append((re + Exact(-im.im, im.re)) / denominator)
        return tuple(point)

    @np.errstate(all="ignore")
    def roughly(self, coordinates: np.ndarray) -> np.ndarray:
        """Map complex[point, coordinate] to complex[point, variable], in doubles."""

        def at(polynomial: fmpq_mpoly) -> np.ndarray:
            total = np.zeros(len(coordinates), complex)
            for coefficient, powers in double_terms(polynomial, self._count):
                used = np.flatnonzero(powers)
                total += coefficient * (coordinates[:, used] ** np.array(powers)[used]).prod(axis=1)
            return total

        return np.stack([(at(re) + 1j * at(im)) / at(below) for re, im, below in self._fractions], axis=1)


def in_doubles(points: Sequence[Point], count: int) -> np.ndarray:
    """Real points as an array of doubles, [point, variable]."""
    return np.array([[double(x).real for x in point] for point in points]).reshape(-1, count)


def is_real(point: Point) -> bool:
    return not any(x.im for x in point)
