"""The request for a run over scattered points, from a card with ``points`` or from ``evaluate_many``."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gridder.algebra.functions import Field
from gridder.algebra.term_orders import with_new_poles
from gridder.algebra.terms import terms_among
from gridder.errors import InputError, PrecisionWarning
from gridder.grids.plan.coefficient_text import written_out
from gridder.grids.plan.gridmap import GridMap
from gridder.grids.plan.map_values import MapEntry
from gridder.grids.plan.problem import Problem, read_recipe, write_recipe
from gridder.grids.plan.recipe_outputs import settled_outputs
from gridder.grids.points.plan import PointPlan
from gridder.grids.points.planner import plan_points
from gridder.grids.points.sample import Sample
from gridder.grids.points.variables import PointMap
from gridder.reading.node import Node
from gridder.solver.transport.evaluate import check_digits
from gridder.storage.location import Location
from gridder.storage.sealed import digest
from gridder.systems.model import SystemModel
from gridder.systems.selection import named_outputs, select

DOUBLE_DIGITS = 16


@dataclass(frozen=True, eq=False)
class PointCard:
    name: str
    text: str
    system: SystemModel
    recipe: str
    sample: Sample
    cluster: Node | None = None
    append: bool = False
    """Whether the points are added to a dataset that holds others."""

    @property
    def problem(self) -> Problem:
        return read_recipe(self.system, self.recipe)

    @property
    def digest(self) -> str:
        """A hash of all that the batches of a dataset share, except the system."""
        return digest(f"points {written_out(self.system, self.recipe)}".encode())

    def missing_from(self, plan: PointPlan, location: Location) -> Sample:
        """The points that a dataset lacks. A list that has grown is known by its beginning."""
        stored, firsts = plan.sample(), [batch.first for batch in plan.batches]
        ends = [batch.end for batch in plan.batches]
        given = self.sample.part(0)
        if any(
            first + len(given) in ends and stored.part(first, first + len(given)) == given for first in firsts
        ):
            return Sample([], {})
        for first in firsts:
            if given.part(0, len(stored) - first) == stored.part(first):
                return given.part(len(stored) - first)
        if not self.append:
            raise InputError(
                f"{location} holds other points: pass --append to add these to them, or --overwrite to "
                "replace them, or choose another --out"
            )
        return given

    def plan(self, stored: PointPlan | None, location: Location) -> PointPlan:
        """The stored plan, with any further points."""
        added = self.missing_from(stored, location) if stored else self.sample
        return stored if stored and not added else plan_points(self.problem, self.recipe, added, stored)


def card_for(
    system: SystemModel,
    sample: Sample,
    digits: int,
    orders: Sequence[int] | None,
    integrals: Sequence[str] | None,
    regularised: bool = False,
) -> PointCard:
    """The card for points that are given in the system's own variables."""
    check_digits(digits)
    named = named_outputs(system, integrals)
    if digits > DOUBLE_DIGITS:
        message = (
            f"many points give doubles, with {DOUBLE_DIGITS} digits and not {digits}; one point gives more"
        )
        warnings.warn(message, PrecisionWarning, stacklevel=3)
    field, tolerance = Field(system.variables), Fraction(1, 10 ** min(int(digits), DOUBLE_DIGITS))
    identity = GridMap(field, system.variables, tuple(MapEntry.of(field.symbol(v)) for v in system.variables))
    outputs = settled_outputs(system, named, lambda: PointMap(identity).beside(sample))
    selection = select(
        system, outputs, with_new_poles(system.orders, named, outputs) if orders is None else orders
    )
    own = dict.fromkeys(outputs) | terms_among(outputs)
    recipe = write_recipe(system, identity, own, selection.orders, tolerance, regularised)
    return PointCard(f"{len(sample)} points of {system.name}", "", system, recipe, sample)
