"""The room that a sparse grid gives its patches: degrees along each axis, rows in each block, and letters."""

import math
from dataclasses import replace

from gridder.errors import InputError
from gridder.grids.plan.card import Card
from gridder.grids.plan.extent import MAX_BRANCHES
from gridder.grids.plan.letters import letters_of
from gridder.grids.plan.plan import GridPlan
from gridder.grids.store.axes import Axis
from gridder.grids.store.lower_set import DEGREES

_MOST_ROWS = 2**19
_BLOCK_BYTES = 2**28
_SPARE_ROWS = 2**14
_SPARE_FACTOR = 256
"""A block has room for so many times the simplex. The axes act together, and a term takes several nodes."""


def with_room(plan: GridPlan, card: Card) -> GridPlan:
    """The sparse plan on the panels that the pilots have chosen. One that is too large is refused."""
    ranges = [axis.panels for axis in plan.axes if axis.panels]
    # Terms that fall geometrically along d axes fill a simplex, which is a d!-th of its box.
    hardest = math.prod(max(panel.count for panel in panels) for panels in ranges) // math.factorial(
        len(ranges)
    )
    most = min(_MOST_ROWS, _BLOCK_BYTES // card.problem.node_bytes)
    for amount, limit, unit in (
        (plan.patch_count, MAX_BRANCHES, "patches"),
        (min(hardest, _SPARE_ROWS) if ranges else 1, most, "nodes in a patch"),
    ):
        if amount > limit:
            raise InputError(
                f"{card.place}: the grid would have about {amount:,} {unit}, and the limit is {limit:,}; "
                "loosen the tolerance, narrow the ranges, or share the outputs among several cards"
            )
    axes = tuple(
        Axis(axis.name, tuple(replace(panel, count=DEGREES) for panel in axis.panels), axis.values)
        for axis in plan.axes
    )
    rows = min(most, _SPARE_ROWS + _SPARE_FACTOR * hardest) if ranges else 1
    letters = letters_of(card.problem, plan.chart.places.from_panels)
    return replace(plan, axes=axes, block_length=rows, letters=letters)
