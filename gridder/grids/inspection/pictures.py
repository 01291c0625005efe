"""The picture of a stored grid that a user asks for."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from gridder.errors import InputError
from gridder.grids.inspection.tree_picture import tree_figure
from gridder.grids.inspection.value_picture import View, error_figure, value_figure
from gridder.grids.inspection.verify import stored_plan
from gridder.grids.lookup.grid import GridLookup
from gridder.grids.lookup.interpolator import Interpolator
from gridder.grids.plan.plan import GridPlan
from gridder.reading.assignments import known_name, parse_assignments
from gridder.reading.numbers import real_number

KINDS = ("values", "error", "tree")


def picture(
    part: Interpolator, kind: str, integral: str | None, order: int | None, at: Mapping[str, Any] | str | None
) -> Figure:
    """Draw the picture of ``Grid.plot``, which describes the arguments."""
    stored = part.source.stored
    if known_name(str(kind), KINDS, "the picture", "kind") == "tree":
        if integral or at or order is not None:
            raise InputError("the tree takes no integral, no order and no point")
        plan, problem = stored_plan(stored)
        return tree_figure(plan, problem.curves)

    shows_error = kind.lower() == "error"
    address, selection = stored.location.address, (part.integrals, part.orders)
    strict = GridLookup(Interpolator.open(address, "error", inspects=True)).select(*selection)
    grid = GridLookup(Interpolator.open(address, "nan", inspects=shows_error)).select(*selection)
    outline = {axis.name: axis for axis in GridPlan.from_bytes(stored.plan_bytes()).chart.outline}
    view = View.of([outline[name] for name in grid.axes], _fixed(at, grid.axes))
    # A slice off the grid is an error, where a gap that it crosses is only left blank.
    strict(**view.fixed, **{axis.name: axis.nodes[0] for axis in view.free})
    integrals, orders = [integral] if integral else None, None if order is None else [order]
    if shows_error:
        return error_figure(grid.select(integrals, orders), view)
    return value_figure(grid.select(integrals or grid.integrals[-1:], orders or [max(grid.orders)]), view)


def _fixed(at: Mapping[str, Any] | str | None, axes: tuple[str, ...]) -> dict[str, Any]:
    place = "the slice"
    given = parse_assignments(at, axes, place) if isinstance(at, str) else {} if at is None else at
    if not isinstance(given, Mapping):
        raise InputError(f"{place} must map some of {', '.join(axes)} to numbers")
    return {
        known_name(str(name), axes, place, "coordinate"): real_number(value, f"{place}, {name}")
        for name, value in given.items()
    }
