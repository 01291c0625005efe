"""The inverse map takes invariants to a grid's coordinates. reader/invariants.c does the same in C.

The inverse is taken in long double. Near a threshold, rounding a coordinate to a double would change its
distance from the threshold by more than the grid's tolerance.
"""

from functools import cached_property

import numpy as np

from gridder.grids.lookup import kernel
from gridder.grids.lookup.domain import Domain, columns
from gridder.grids.lookup.geometry import Places, Points
from gridder.grids.lookup.newton import Guesses, Newton, Targets
from gridder.grids.lookup.rounding import INVARIANT_ROUNDING, gives_back
from gridder.grids.store.coordinates import CoordinateMap
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES

OTHER_GUESSES = 4
"""Newton's method starts again so many times before a point counts as off the grid."""


class Inversion:
    """An inversion finds the points of a domain that have given invariants."""

    def __init__(self, mapping: CoordinateMap, domain: Domain) -> None:
        self.map, self.domain = mapping, domain
        self.free = [name for name, inputs in mapping.forward.dependence.items() if inputs]

    @cached_property
    def fixed(self) -> dict[str, np.longdouble]:
        """The invariants that have one value on the whole grid."""
        values = self.map.forward([*self.domain.low[:, 0]], LONG_DOUBLES)
        return {name: x for name, x in zip(self.map.variables, values, strict=True) if name not in self.free}

    @cached_property
    def newton(self) -> Newton:
        return Newton(self.map.forward.only(self.free), self.domain.low, self.domain.high)

    def locate(self, given: Points, interpreted: bool) -> tuple[Points, Points, Places]:
        """The card's coordinates, those of the panels, and the places, of invariants [variable, point]."""
        with np.errstate(all="ignore"):
            if self.map.inverse:
                x = columns(self.map.inverse, given.extended(), LONG_DOUBLES)
                # 0/0 is an edge that the map contracts to one point, where any coordinate serves.
                np.copyto(x, self.domain.low, where=np.isnan(x))
                points, on_panels, places = self._judged(x, given.doubles, interpreted)
            else:
                points, on_panels, places = self._searched(given, interpreted)
        places.states[~np.isfinite(given.doubles).all(axis=0)] = kernel.NOT_A_NUMBER
        return points, on_panels, places

    def targets(self, invariants: np.ndarray) -> Targets:
        """The targets of Newton's method, for all invariants in long double."""
        largest = np.abs(invariants).max(axis=0).astype(float)
        rows = [self.map.variables.index(name) for name in self.free]
        return Targets(invariants[rows], np.where(largest > 0, largest, 1))

    def _judged(
        self, x: np.ndarray, invariants: np.ndarray, interpreted: bool
    ) -> tuple[Points, Points, Places]:
        """Invariants are on the grid if its point nearest to x gives them back."""
        points = Points.of(x)
        on_panels, places = self.domain.locate(points, interpreted)
        nearest = self.domain.nearest(points, on_panels, places)
        missed = np.flatnonzero(~gives_back(self.map.forward, nearest, invariants))
        places.states[:] = kernel.ON_GRID
        if len(missed):
            on_surface = gives_back(self.map.forward, points.doubles[:, missed], invariants[:, missed])
            places.states[missed] = np.where(on_surface, kernel.OFF_GRID, kernel.OFF_SURFACE)
        return points, on_panels, places

    def _searched(self, given: Points, interpreted: bool) -> tuple[Points, Points, Places]:
        invariants, targets = given.doubles, self.targets(given.extended())
        possible = np.isfinite(invariants).all(axis=0)
        for name, value in self.fixed.items():
            miss = abs(invariants[self.map.variables.index(name)] - value)
            possible &= miss <= INVARIANT_ROUNDING * targets.largest
        best = self.newton.solve(targets, self.newton.first_guesses(targets))
        located = self._judged(best.x, invariants, interpreted)
        states = located[2].states
        if len(left := np.flatnonzero(possible & (states != kernel.ON_GRID))):
            best.x[:, left] = self._searched_again(
                targets[left], invariants[:, left], Guesses(best.x[:, left], best.misses[left]), interpreted
            )
            located = self._judged(best.x, invariants, interpreted)
            states = located[2].states
        if len(self.free) <= len(self.domain.names):
            # The invariants are bound by no relation, so those without real coordinates are merely outside.
            states[states == kernel.OFF_SURFACE] = kernel.OFF_GRID
        states[~possible] = kernel.OFF_SURFACE
        return located

    def _searched_again(
        self, targets: Targets, invariants: np.ndarray, best: Guesses, interpreted: bool
    ) -> np.ndarray:
        """The coordinates after further starts within the ranges, and a last one that may leave them."""
        states = self._judged(best.x, invariants, interpreted)[2].states
        for start in [*self.newton.other_guesses(targets, OTHER_GUESSES), best.x]:
            bounded, unsolved = start is not best.x, states == kernel.OFF_SURFACE
            points = np.flatnonzero(states != kernel.ON_GRID if bounded else unsolved)
            found = self.newton.solve(targets[points], start[:, points], bounded)
            new = self._judged(found.x, invariants[:, points], interpreted)[2].states
            nearer = bounded & unsolved[points] & (found.misses < best.misses[points] / 2)
            kept = (new < states[points]) | nearer
            best.x[:, points[kept]], best.misses[points[kept]] = found.x[:, kept], found.misses[kept]
            states[points[kept]] = new[kept]
        return best.x
