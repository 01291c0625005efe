"""The contour of a series, from the two ends that the user gives."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from gridder.errors import InputError
from gridder.series.generalised import as_fraction
from gridder.systems.exact import Exact, Point
from gridder.systems.load import bundled_names
from gridder.systems.model import System
from gridder.systems.points import point_of
from gridder.transport.contour import Contour

Ends = dict[str, tuple[Exact, Exact]]
"""The first and last value of each coordinate in which a contour is straight."""

_PLACES = ("the start", "the end")


def contour_between(
    system: System, start: Mapping[str, Any], end: Mapping[str, Any], card: str | os.PathLike[str] | None
) -> tuple[Contour, Ends]:
    """Straight in the variables, or in the coordinates of a card. A bundled system knows its own card."""
    given = {str(name).lower() for name in start} if isinstance(start, Mapping) else set()
    foreign = given - {variable.lower() for variable in system.variables}
    if card is None and len(foreign) > 1 and system.name in bundled_names():
        card = system.name
    if card is None:
        names = system.variables
        first, last = (point_of(names, *pair) for pair in zip((start, end), _PLACES, strict=True))
        contour = Contour.line(first, last)
    else:
        contour, names, (first, last) = _through_card(system, start, end, card)
    if not contour.moving:
        raise InputError("no variable changes between the two ends of the contour")
    return contour, dict(zip(names, zip(first, last, strict=True), strict=True))


def _through_card(
    system: System, start: Mapping[str, Any], end: Mapping[str, Any], card: str | os.PathLike[str]
) -> tuple[Contour, tuple[str, ...], list[Point]]:
    from gridder.plan.card import load_card

    grid_map = load_card(card).map
    if grid_map.variables != system.variables:
        raise InputError(
            f"{card} maps to {', '.join(grid_map.variables)}, not to the variables of {system.name}"
        )
    # An end may repeat what the card fixes, but not change it.
    pairs = zip(system.variables, grid_map.functions, strict=True)
    fixed = {name: f for name, f in pairs if f.numerator.is_constant() and not f.denominator}
    points = []
    for point, place in zip((start, end), _PLACES, strict=True):
        repeated = [name for name in fixed if isinstance(point, Mapping) and name in point]
        exact = point_of([*grid_map.coordinates, *repeated], point, place)
        if any(x.im for x in exact):
            raise InputError(f"{place}: the coordinates of a card are real")
        for name, x in zip(repeated, exact[len(grid_map.coordinates) :], strict=True):
            if fixed[name] != x.re:
                raise InputError(f"{place}: the card {card} fixes {name} = {fixed[name]}; name another card")
        points.append(exact[: len(grid_map.coordinates)])
    try:
        contour = grid_map.contour(*([as_fraction(x.re) for x in point] for point in points))
    except ZeroDivisionError:
        raise InputError("a variable is infinite on the whole contour; only its ends may be") from None
    return contour, grid_map.coordinates, points
