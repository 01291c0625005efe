"""The inverse map takes invariants to a grid's coordinates. reader/place.c does the same in C.

The inverse is taken in long double. Near a threshold, rounding a coordinate to a double would change its
distance from the threshold by more than the grid's tolerance.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gridder.errors import InputError
from gridder.grids.lookup import kernel
from gridder.grids.lookup.geometry import Geometry, Places, Points
from gridder.grids.store.coordinates import CoordinateMap, Ratio, Terms

INVARIANT_ROUNDING = 2.0**-48
"""Invariants may miss the grid by this share of the largest of them: callers compute them in doubles."""


def fixed_invariants(mapping: CoordinateMap) -> dict[str, np.longdouble]:
    """The invariants that have one value on the whole grid."""
    return {
        name: _quotient(ratio, ())
        for name, ratio in zip(mapping.variables, mapping.forward, strict=True)
        if not any(any(powers) for _, powers in (*ratio.numerator, *ratio.denominator))
    }


def locate_invariants(
    mapping: CoordinateMap, geometry: Geometry, given: Points, interpreted: bool
) -> tuple[Points, Places]:
    """Place invariants. They are on the grid if its nearest point gives them back."""
    if mapping.inverse is None:
        raise InputError(f"this grid's map has no rational inverse: give {', '.join(geometry.names)}")
    invariants = given.doubles
    extended = invariants.astype(np.longdouble)
    if given.remainders.any():
        extended += given.remainders
    with np.errstate(all="ignore"):
        points = Points.of(np.array([_quotient(ratio, extended) for ratio in mapping.inverse]))
        # 0/0 is an edge that the map contracts to one point, where any value of the coordinate serves.
        np.copyto(points.doubles, [[axis.low] for axis in geometry.axes], where=np.isnan(points.doubles))
        places = geometry.locate(points, interpreted)
        outside = np.flatnonzero(places.states)
        nearest, panels = points.doubles.copy(), geometry.panels[places.panels[:, outside]]
        nearest[:, outside] = np.clip(nearest[:, outside], panels["low"], panels["high"])
        missed = np.flatnonzero(~_gives_back(mapping, nearest, invariants))
        on_surface = _gives_back(mapping, points.doubles[:, missed], invariants[:, missed])
    places.states[:] = kernel.ON_GRID
    places.states[missed] = np.where(on_surface, kernel.OFF_GRID, kernel.OFF_SURFACE)
    places.states[~np.isfinite(invariants).all(axis=0)] = kernel.NOT_A_NUMBER
    return points, places


def _gives_back(mapping: CoordinateMap, coordinates: np.ndarray, invariants: np.ndarray) -> np.ndarray:
    largest, agrees = np.abs(invariants).max(axis=0), np.ones(invariants.shape[1], bool)
    for ratio, given in zip(mapping.forward, invariants, strict=True):
        upper, lower = (_terms(part, coordinates) for part in (ratio.numerator, ratio.denominator))
        room = INVARIANT_ROUNDING * (_sum(map(abs, upper)) + largest * _sum(map(abs, lower)))
        agrees &= (np.abs(_sum(upper) - given * _sum(lower)) <= room) & np.isfinite(room)
    return agrees


def _quotient(ratio: Ratio, arguments: Any) -> Any:
    upper, lower = (_sum(_terms(part, arguments)) for part in (ratio.numerator, ratio.denominator))
    return np.divide(upper, lower, dtype=np.longdouble)


def _terms(polynomial: Terms, arguments: Any) -> list[Any]:
    """The value of each term, in the precision of the arguments."""
    terms = []
    for term, powers in polynomial:
        for index, power in enumerate(powers):
            for _ in range(power):
                term = term * arguments[index]
        terms.append(term)
    return terms


def _sum(terms: Iterable[Any]) -> Any:
    """Unlike ``sum``, this spends no pass over the arrays on adding zero."""
    first, *others = [*terms] or [0.0]
    return sum(others, first)
