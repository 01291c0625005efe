"""An extent is what a card asks of an axis. Singular curves may cut it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import TypeVar

from gridder.errors import InputError
from gridder.grids.plan.curves import GridCurve, seed_candidates
from gridder.grids.plan.gridmap import Place
from gridder.grids.store.axes import PRODUCT_AXES

T = TypeVar("T")

DEFAULT_GAP = 1e-8
MAX_AXIS_NODES = 100_000
MAX_NODES = 20_000_000
MAX_BRANCHES = 200_000
MAX_GIGABYTES = 1000

_LINES = 16
_LINES_ACROSS = {3: 4, 4: 2}
"""The most parts into which sample lines cut each range, if a curve depends on so many beside their own."""


@dataclass(frozen=True)
class Extent:
    """A range that is to be covered by panels, or a plain list of values."""

    name: str
    low: Fraction
    high: Fraction
    values: tuple[Fraction, ...] = ()
    gap: float | None = None

    def gap_at(self, x: float) -> float:
        """The distance from a branch point at x at which the panels stop."""
        return DEFAULT_GAP * max(1, abs(x)) if self.gap is None else max(self.gap, 1e-13 * abs(x))

    def samples(self, count: int) -> Sequence[Fraction]:
        """The plain values, or else the ends of ``count`` equal parts of the range."""
        return self.values or [self.low + (self.high - self.low) * k / count for k in range(count + 1)]

    @cached_property
    def seeds(self) -> list[Fraction]:
        return seed_candidates(self.low, self.high)


def gap_note(gap: float, axis: str, x: float, curve: GridCurve) -> str:
    return f"the grid leaves out what is within {gap:.3g} of {axis} = {x:.15g}, where {curve.name}"


def spread(items: Sequence[T], count: int) -> list[T]:
    """Choose at most ``count`` evenly spaced items, from the first to the last."""
    count = min(count, len(items))
    return [items[round(k * (len(items) - 1) / max(1, count - 1))] for k in range(count)]


def lines_along(axis: int, positions: Sequence[Sequence[Fraction]]) -> Iterator[Place]:
    """A place on each line along an axis through the other axes' positions."""
    return product(*([Fraction(0)] if other == axis else on for other, on in enumerate(positions)))


def thinned_lines(
    axis: int, positions: Sequence[Sequence[Fraction]], extents: Sequence[Extent]
) -> list[Place]:
    """The ``lines_along`` an axis, or a third of them if they cross more than two ranges.

    That third is a Latin hypercube: it has every combination of positions on all but one of the ranges.
    """
    ranges = [k for k, extent in enumerate(extents) if k != axis and not extent.values]
    return [
        line
        for line in lines_along(axis, positions)
        if len(ranges) < PRODUCT_AXES or sum(positions[k].index(line[k]) for k in ranges) % 3 == 0
    ]


def lines_meeting(curve: GridCurve, axis: int, extents: Sequence[Extent], count: int) -> Iterator[Place]:
    """The lines along an axis that sample all the ways in which the grid meets a curve."""
    others = sum(k != axis for k in ranges_of(curve, extents))
    count = min(count, _LINES_ACROSS.get(others, count))
    return lines_along(
        axis, [e.samples(count) if curve.depends_on(k) else [e.low] for k, e in enumerate(extents)]
    )


def crossings(curve: GridCurve, axis: int, extents: Sequence[Extent]) -> list[float]:
    """The real roots of a curve in the closed range of an axis, on sample lines that include the edges."""
    if not curve.depends_on(axis):
        return []
    low, high = float(extents[axis].low), float(extents[axis].high)
    lines = lines_meeting(curve, axis, extents, _LINES)
    return sorted({x for line in lines for x in curve.crossings(axis, line, low, high)})


def ranges_of(curve: GridCurve, extents: Sequence[Extent]) -> list[int]:
    """The axes with panels on which a curve depends. With more than one, it is oblique."""
    return [axis for axis, extent in enumerate(extents) if not extent.values and curve.depends_on(axis)]


def parallel_crossings(
    curves: Sequence[GridCurve], axis: int, extents: Sequence[Extent]
) -> dict[float, GridCurve]:
    """The places at which the panels of an axis can end on a curve, each with the first such curve."""
    parallel = (curve for curve in reversed(curves) if ranges_of(curve, extents) == [axis])
    return {x: curve for curve in parallel for x in crossings(curve, axis, extents)}


def check_size(shape: Sequence[int], node_bytes: int, place: str) -> None:
    """Refuse a grid beyond the limits. The first axis is that of the branches."""
    nodes = math.prod(shape)
    for amount, limit, unit in (
        (max(shape), MAX_AXIS_NODES, "nodes on one axis"),
        (nodes, MAX_NODES, "nodes"),
        (nodes // shape[0], MAX_BRANCHES, "lines along its first axis"),
        (nodes * node_bytes // 10**9, MAX_GIGABYTES, "GB"),
    ):
        if amount > limit:
            raise InputError(f"{place}: the grid would have {amount:,} {unit}, and the limit is {limit:,}")
