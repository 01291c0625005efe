"""A problem says what is computed at a place of a grid: a system's outputs, through a map, to a tolerance."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from gridder.algebra.functions import Field
from gridder.algebra.terms import Output
from gridder.grids.plan.curves import GridCurve, grid_curves
from gridder.grids.plan.gridmap import GridMap
from gridder.grids.plan.map_values import Complex, MapEntry
from gridder.grids.plan.recipe_outputs import PLACE, outputs_as_data, outputs_from_data
from gridder.grids.store.axes import PRODUCT_AXES
from gridder.grids.store.formula import Formula
from gridder.solver.contour.precision import TWO_LIMB_DIGITS
from gridder.systems.direct_sum import DirectSum, select_across
from gridder.systems.expressions.convert import to_algebraic
from gridder.systems.model import SystemModel
from gridder.systems.selection import Selection, select
from gridder.systems.vanishing import without_vanishing

_SPARE_DIGITS = 14
"""The digits that a seed may lose on its way to the nodes before a finer one has to be computed."""
_SURE_DIGITS = 10
"""A constant of a boundary is taken for zero if it is, to so many digits beyond the tolerance."""
_SUM_BITS = 384
"""The parts' variables under a formula are rounded apart, and outputs that cancel magnify the difference."""
_SUM_DIGITS = 43
"""The most that three limbs hold. A sum often cancels so much that some nodes are repeated with more digits,
and its seeds then spare each line the way from the boundaries."""
_CORNER_DIGITS = 52
"""Where a cell ends in a corner, nodes come within a gap's share of a gap of an edge, and many are repeated
with three limbs. Seeds with four spare each such line the way from the root."""


@dataclass(frozen=True, eq=False)
class Problem:
    system: SystemModel
    selection: Selection
    map: GridMap
    tolerance: float
    regularised: bool = False
    """Whether a limit on a singular curve is that of dimensional regularisation. Only points have it."""
    has_corners: bool = False
    """Whether a curved threshold meets an edge of the grid, or another curve."""

    @cached_property
    def curves(self) -> tuple[GridCurve, ...]:
        return grid_curves(self.system, self.selection, self.map)

    @property
    def node_tolerance(self) -> float:
        """The tolerance at the nodes. Their errors, magnified tenfold, must not blur the tails."""
        return max(self.tolerance / 100, 1e-15)

    @property
    def node_bytes(self) -> int:
        return 16 * len(self.selection.names) * len(self.selection.orders)

    @property
    def regenerates(self) -> bool:
        """Whether a boundary comes from the propagators once its stored digits run out."""
        parts = self.system.parts if isinstance(self.system, DirectSum) else ()
        return self.system.regenerates or any(part.system.regenerates for part in parts)

    @property
    def is_planned(self) -> bool:
        """Whether a family's boundary has the digits that the nodes need, and not many more."""
        parts = self.system.parts if isinstance(self.system, DirectSum) else ()
        families = (system.family for system in (self.system, *(part.system for part in parts)))
        return any(family is not None and family.is_planned for family in families)

    @property
    def seed_digits(self) -> int:
        # More digits of a family's boundary would have to be computed first, whether needed or not.
        if self.regenerates:
            return self.branch_digits
        if self.has_corners:
            return _CORNER_DIGITS
        return _SUM_DIGITS if isinstance(self.system, DirectSum) else self.branch_digits

    @property
    def branch_digits(self) -> int:
        """The digits of the first attempt at a line's nodes."""
        return min(digits_for(self.node_tolerance) + _SPARE_DIGITS, TWO_LIMB_DIGITS)


def digits_for(tolerance: float) -> int:
    return math.ceil(-math.log10(tolerance) - 1e-9)


def write_recipe(
    system: SystemModel,
    grid_map: GridMap,
    outputs: Mapping[str, Output | None],
    orders: Sequence[int],
    tolerance: Fraction,
    regularised: bool = False,
) -> str:
    """A problem as text, the same however the card spells it. None stands for the system's own output."""
    return json.dumps(
        {
            "coordinates": grid_map.coordinates,
            "map": [None if exact is None else str(exact) for _, exact in grid_map.entries],
            **outputs_as_data(system, outputs),
            "orders": list(orders),
            "tolerance": float(tolerance),
        }
        | ({} if grid_map.invariants is None else {"invariants": grid_map.invariants})
        | ({} if grid_map.is_rational else _formula_part(grid_map))
        | ({"regularised": True} if regularised else {})
        | ({"sparse": True} if len(grid_map.box) > PRODUCT_AXES else {})
    )


def _formula_part(grid_map: GridMap) -> dict[str, object]:
    box = {name: [*map(str, ends)] for name, ends in zip(grid_map.coordinates, grid_map.box, strict=False)}
    return {"formula": grid_map.formula.to_json(), "box": box}


def _read_map(variables: tuple[str, ...], data: Mapping[str, Any]) -> GridMap:
    field = Field(data["coordinates"])
    parts = [*Formula.from_json(data["formula"]).expressions().values()] if "formula" in data else []
    entries = tuple(
        MapEntry(Complex(*parts[2 * k : 2 * k + 2]))
        if text is None
        else MapEntry.of(to_algebraic(field, text, PLACE))
        for k, text in enumerate(data["map"])
    )
    ranges = [data["box"][name] for name in field.variables] if data.get("box") else []
    invariants = tuple(data["invariants"]) if "invariants" in data else None
    return GridMap(
        field, variables, entries, invariants, tuple((Fraction(a), Fraction(b)) for a, b in ranges)
    )


@lru_cache(maxsize=4)
def read_recipe(system: SystemModel, recipe: str) -> Problem:
    data = json.loads(recipe)
    outputs = outputs_from_data(system, data)
    if isinstance(system, DirectSum):
        selection = select_across(system, outputs, data["orders"])
    else:
        selection = select(system, outputs, data["orders"])
    grid_map = _read_map(system.variables, data)
    if isinstance(system, DirectSum):
        grid_map = replace(grid_map, bits=_SUM_BITS)
    elif data.get("sparse"):
        system, selection = without_vanishing(system, selection, digits_for(data["tolerance"]) + _SURE_DIGITS)
    return Problem(
        system, selection, grid_map, data["tolerance"], data.get("regularised", False), "corners" in data
    )
