"""The room that a sparse grid gives its patches: spare nodes on each axis, and rows in each block."""

import math
from dataclasses import replace

from gridder.errors import InputError
from gridder.grids.plan.card import Card
from gridder.grids.plan.extent import MAX_BRANCHES
from gridder.grids.plan.plan import GridPlan
from gridder.grids.store.axes import Axis

_COUNTS = (32, 33, 34, 36, 40)
"""The nodes of a panel on each axis. Pilots see few lines, and a node that no patch takes costs nothing.

The counts have different powers of two, so that no two axes share a node and none lies on a diagonal.
"""
_MOST_ROWS = 2**19
_BLOCK_BYTES = 2**28
_SPARE_ROWS = 4096
_SPARE_FACTOR = 48
"""A block has room for so many times the simplex. Hard patches take ten times, since axes act together."""
_MOST_NODES = 10**9


def with_room(plan: GridPlan, card: Card) -> GridPlan:
    """The sparse plan on the panels that the pilots have chosen. One that is too large is refused."""
    ranges = [axis.panels for axis in plan.axes if axis.panels]
    # Terms that fall geometrically along d axes fill a simplex, which is a d!-th of its box.
    simplex = math.factorial(len(ranges))
    hardest = math.prod(max(panel.count for panel in panels) for panels in ranges) // simplex
    most = min(_MOST_ROWS, _BLOCK_BYTES // card.problem.node_bytes)
    for amount, limit, unit in (
        (plan.patch_count, MAX_BRANCHES, "patches"),
        (hardest, most, "nodes in a patch"),
        (math.prod(axis.size for axis in plan.axes) // simplex, _MOST_NODES, "nodes"),
    ):
        if amount > limit:
            raise InputError(
                f"{card.place}: the grid would have about {amount:,} {unit}, and the limit is {limit:,}; "
                "loosen the tolerance, narrow the ranges, or share the outputs among several cards"
            )
    axes = tuple(
        Axis(axis.name, tuple(replace(panel, count=count) for panel in axis.panels), axis.values)
        for axis, count in zip(plan.axes, _COUNTS, strict=False)
    )
    rows = min(most, _SPARE_ROWS + _SPARE_FACTOR * hardest) if ranges else 1
    return replace(plan, axes=axes, block_length=rows)
