"""From invariants to a grid's coordinates. reader/evaluate.c does the same in C.

The arithmetic is in long double. Near a threshold, rounding a coordinate to a double would change its
distance from the threshold by more than the grid's tolerance.
"""

from collections.abc import Sequence

import numpy as np

from gridder.errors import InputError
from gridder.lookup import kernel
from gridder.lookup.geometry import Geometry, Places, Points
from gridder.store.coordinates import CoordinateMap, Terms

INVARIANT_ROUNDING = 2.0**-48
"""Invariants may miss the grid by this share of the largest of them: callers compute them in doubles."""


def fixed_invariants(mapping: CoordinateMap) -> dict[str, np.longdouble]:
    """The invariants that have one value on the whole grid."""
    anywhere = np.ones((len(mapping.coordinates), 1), np.longdouble)
    return {
        name: (_polynomial(ratio.numerator, anywhere)[0] / _polynomial(ratio.denominator, anywhere)[0])[0]
        for name, ratio in zip(mapping.variables, mapping.forward, strict=True)
        if not any(any(powers) for _, powers in (*ratio.numerator, *ratio.denominator))
    }


def locate_invariants(
    mapping: CoordinateMap, geometry: Geometry, invariants: np.ndarray, interpreted: bool
) -> tuple[Points, Places]:
    """Place ``invariants[variable, point]``. They are on the grid if its nearest point gives them back."""
    if mapping.inverse is None:
        raise InputError(f"this grid's map has no rational inverse: give {', '.join(geometry.names)}")
    with np.errstate(all="ignore"):
        coordinates = np.array(
            [
                _polynomial(ratio.numerator, invariants)[0] / _polynomial(ratio.denominator, invariants)[0]
                for ratio in mapping.inverse
            ]
        )
        # 0/0 is an edge that the map contracts to one point, where any value of the coordinate serves.
        coordinates = np.where(np.isnan(coordinates), [[axis.low] for axis in geometry.axes], coordinates)
        points = Points.of(coordinates)
        places = geometry.locate(points, interpreted)
        nearest = np.clip(coordinates, *(geometry.panels[edge][places.panels] for edge in ("low", "high")))
        missed = ~_gives_back(mapping, nearest, invariants).all(axis=0)
        on_surface = _gives_back(mapping, coordinates[:, missed], invariants[:, missed]).all(axis=0)
    places.states[:] = kernel.ON_GRID
    places.states[missed] = np.where(on_surface, kernel.OFF_GRID, kernel.OFF_SURFACE)
    places.states[~np.isfinite(invariants).all(axis=0)] = kernel.NOT_A_NUMBER
    return points, places


def _gives_back(mapping: CoordinateMap, coordinates: np.ndarray, invariants: np.ndarray) -> np.ndarray:
    largest, agrees = np.abs(invariants).max(axis=0), []
    for ratio, given in zip(mapping.forward, invariants, strict=True):
        upper, upper_size = _polynomial(ratio.numerator, coordinates)
        lower, lower_size = _polynomial(ratio.denominator, coordinates)
        room = INVARIANT_ROUNDING * (upper_size + largest * lower_size)
        agrees.append((np.abs(upper - given * lower) <= room) & np.isfinite(room))
    return np.array(agrees)


def _polynomial(terms: Terms, arguments: Sequence[np.ndarray] | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Its value, and the sum of the moduli of its terms."""
    total, size = np.zeros((2, len(arguments[0])), np.longdouble)
    for coefficient, powers in terms:
        term = np.longdouble(coefficient)
        for argument, power in zip(arguments, powers, strict=True):
            for _ in range(power):
                term = term * argument
        total += term
        size += np.abs(term)
    return total, size
