"""Placement turns a lookup's named arguments into points of the grid, or says why one is refused."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gridder.errors import InputError, OffGridError, suggestion
from gridder.grids.lookup import kernel
from gridder.grids.lookup.arguments import gather
from gridder.grids.lookup.geometry import Places, Points
from gridder.grids.lookup.invariants import Inversion
from gridder.grids.lookup.rounding import INVARIANT_ROUNDING


@dataclass(frozen=True)
class Placement:
    inversion: Inversion
    invariants: Mapping[str, np.ndarray]
    """The invariants that were given, for each point."""
    coordinates: Points
    """The points in the card's coordinates."""
    points: Points
    """The points in the coordinates of the panels."""
    places: Places
    shape: tuple[int, ...]

    def refuse_beyond(self, allowed: int, label: Callable[[int], str] | None) -> None:
        """Raise OffGridError for the first point in a worse state. ``label`` names it by its position."""
        states = self.places.states
        if not len(states) or states.max() <= allowed:
            return
        refused = np.flatnonzero(states > allowed)
        fault = self._fault(refused[0])
        if len(states) > 1:
            fault += f" ({len(refused)} of {len(states)} points are off the grid)"
        if label:
            raise OffGridError(f"{label(refused[0])}: {fault}")
        index = [*map(int, np.unravel_index(refused[0], self.shape))]
        raise OffGridError(f"at index {index}, {fault}" if len(states) > 1 else fault)

    def _fault(self, position: int) -> str:
        given = {name: float(values[position]) for name, values in self.invariants.items()}
        largest = max((abs(value) for value in given.values() if np.isfinite(value)), default=0)
        for name, fixed in self.inversion.fixed.items():
            if name in given and not abs(given[name] - fixed) <= INVARIANT_ROUNDING * largest:
                return f"{name} = {given[name]!r} is not the grid's fixed value, {float(fixed)!r}"
        for name, value in given.items():
            if not np.isfinite(value):
                return f"{name} = {value} is not a finite number"
        listed = ", ".join(f"{name} = {value!r}" for name, value in given.items())
        point = Points(self.coordinates.doubles[:, [position]], self.coordinates.remainders[:, [position]])
        fault = self.inversion.domain.fault(point)
        if fault is None and self.places.states[position] == kernel.OFF_GRID:
            names = ", ".join(self.inversion.domain.names)
            return f"{listed} is outside the grid: no {names} in its ranges give these"
        if fault is None:
            return f"{listed} is not on the surface that the grid covers"
        return f"at {listed}, {fault}" if listed else fault


def place(
    inversion: Inversion, arguments: Mapping[str, Any], refusal: Callable[[], str | None], interpreted: bool
) -> Placement:
    """The arguments are all coordinates or all free invariants, and any of the fixed invariants.

    ``refusal`` gives the reason, if there is one, why the grid cannot be looked up by invariants.
    """
    names, variables = inversion.domain.names, inversion.map.variables
    # The plain case is also that of the hot loops, and need not work out the fixed invariants.
    fixed = {} if arguments.keys() == set(names) else inversion.fixed
    if arguments.keys() - fixed.keys() == set(names):
        extra = [name for name in arguments if name in fixed]
        given, shape = gather({name: arguments[name] for name in (*names, *extra)})
        coordinates = Points(given.doubles[: len(names)], given.remainders[: len(names)])
        points, places = inversion.domain.locate(coordinates, interpreted)
        invariants = dict(zip(extra, given.doubles[len(names) :], strict=True))
        for name, values in invariants.items():
            places.states[~(abs(values - fixed[name]) <= INVARIANT_ROUNDING * abs(fixed[name]))] = (
                kernel.OFF_SURFACE
            )
    else:
        if arguments and arguments.keys() <= set(variables) and (reason := refusal()):
            raise InputError(f"{reason}: give {', '.join(names)}")
        given, shape = gather(_all_invariants(names, variables, fixed, arguments))
        coordinates, points, places = inversion.locate(given, interpreted)
        invariants = dict(zip(variables, given.doubles, strict=True))
    return Placement(inversion, invariants, coordinates, points, places, shape)


def _all_invariants(
    axes: tuple[str, ...], variables: tuple[str, ...], fixed: Mapping[str, Any], arguments: Mapping[str, Any]
) -> dict[str, Any]:
    known = (*axes, *variables)
    for name in arguments:
        if name not in known:
            raise InputError(f"this grid has no coordinate or invariant '{name}'{suggestion(name, known)}")
    complete = {**fixed, **arguments}
    free = [name for name in variables if name not in fixed]
    if complete.keys() != set(variables) or not free:
        choices = dict.fromkeys(map(", ".join, (axes, free or axes)))
        raise InputError(f"give {' or else '.join(choices)}; got {', '.join(arguments) or 'nothing'}")
    return {name: complete[name] for name in variables}
