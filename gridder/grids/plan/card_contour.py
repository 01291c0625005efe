"""The contour that is straight in the coordinates of a run card (section 4.3 of the paper)."""

from collections.abc import Mapping
from typing import Any

from gridder.algebra.exact import Point
from gridder.errors import InputError
from gridder.grids.plan.card import CardFile, draft_card
from gridder.solver.contour.curve import Contour
from gridder.solver.piecewise.ends import PLACES
from gridder.solver.series.generalised import as_fraction
from gridder.systems.model import SystemModel
from gridder.systems.points import point_of


def through_card(
    system: SystemModel, start: Mapping[str, Any], end: Mapping[str, Any], card: CardFile
) -> tuple[Contour, tuple[str, ...], list[Point]]:
    """The contour, the names of the coordinates, and their values at its two ends."""
    grid_map = draft_card(card._replace(settle=lambda _, system: system)).map
    if grid_map.variables != system.variables:
        raise InputError(
            f"{card.name} maps to {', '.join(grid_map.variables)}, not to the variables of {system.name}"
        )
    if not grid_map.is_rational:
        raise InputError(f"the map of {card.name} is not rational, so give the contour in the variables")
    # An end may repeat what the card fixes, but not change it.
    pairs = zip(system.variables, grid_map.functions, strict=True)
    fixed = {name: f for name, f in pairs if f.numerator.is_constant() and not f.denominator}
    points = []
    for point, place in zip((start, end), PLACES, strict=True):
        repeated = [name for name in fixed if isinstance(point, Mapping) and name in point]
        exact = point_of([*grid_map.coordinates, *repeated], point, place)
        if any(x.im for x in exact):
            raise InputError(f"{place}: the coordinates of a card are real")
        for name, x in zip(repeated, exact[len(grid_map.coordinates) :], strict=True):
            if fixed[name] != x.re:
                raise InputError(
                    f"{place}: the card {card.name} fixes {name} = {fixed[name]}; name another card"
                )
        points.append(exact[: len(grid_map.coordinates)])
    try:
        contour = grid_map.contour(*([as_fraction(x.re) for x in point] for point in points))
    except ZeroDivisionError:
        raise InputError("a variable is infinite on the whole contour; only its ends may be") from None
    return contour, grid_map.coordinates, points
