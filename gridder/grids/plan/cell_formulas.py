"""The formulas between the card's coordinates x and the coordinates u of a grid with curved cells."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise

import numpy as np

from gridder.grids.plan.box import evaluated
from gridder.grids.plan.cells import RESOLUTION, Cells, CurvedCell, Region
from gridder.grids.plan.curve_branches import Unwalled
from gridder.grids.store.axes import Axis
from gridder.grids.store.coordinates import CellMap
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import Operand, Symbolic, select, symbolic, symbols

_NOWHERE = symbolic(0) / 0


def from_panels(cells: Cells) -> Formula:
    """The formula u → x. It gives NaN where the cell of u does not exist."""
    u = symbols(*cells.names)
    x = [*u]
    for axis in reversed(range(cells.count)):
        inside = {cell: cells.outward(axis, cell, x) for cell in cells.on(axis)}
        x[axis] = _by_region(cells, axis, u, partial(_outward, u[axis], cells.cuts(axis), inside))
    return Formula.of(cells.names, dict(zip(cells.box.names, x, strict=True)))


def to_panels(cells: Cells, axes: Sequence[Axis] = ()) -> Formula:
    """The formula x → u. A seam in a gap of the axes moves to its middle, as the nearest panel does."""
    u = [*cells.box.symbols]
    for axis in reversed(range(cells.count)):
        u[axis] = _by_region(cells, axis, u, partial(_inward, cells, axis), axes)
    return Formula.of(cells.box.names, dict(zip(cells.names, u, strict=True)))


def cell_map(
    cells: Cells, axes: Sequence[Axis], coordinates: Sequence[str], edges: Mapping[tuple[int, float], str]
) -> CellMap:
    """The map for a lookup by the card's ``coordinates``. ``edges`` names each edge that has a gap."""
    _check(cells, axes)
    ranges = {axis.name: (axis.low, axis.high) for axis in axes[cells.count :]}
    ranges |= {e.name: (float(e.low), float(e.high)) for e in cells.box.extents[: cells.count]}
    gaps = [(axis, u, name) for (axis, u), name in edges.items()]
    for axis in range(cells.count):
        for cell in cells.on(axis):
            ends = zip(cell.sides, _beside(cell), strict=True)
            gaps += [(axis, u, wall.border.name) for wall, u in ends if wall and wall.border.has_gap]
    return CellMap(
        Formula.of(coordinates, to_panels(cells, axes).expressions()),
        from_panels(cells).only(coordinates),
        tuple(ranges[name] for name in coordinates),
        tuple(gaps),
    )


def _check(cells: Cells, axes: Sequence[Axis]) -> None:
    """Seams are found on samples, so make sure of the cells at the nodes."""
    for axis, outer in cells.outer.items():
        nodes = [own.nodes if k in outer else own.nodes[:1] for k, own in enumerate(axes)]
        u = np.array(np.meshgrid(*nodes)).reshape(len(axes), -1)
        x = evaluated(from_panels(cells), u)
        exists = ~np.isnan(x[outer]).any(axis=0)
        for place, found in zip(u.T[exists], cells.stacks[axis].cells_at(x[:, exists]), strict=True):
            region = tuple(cells.span_at(k, place[k]) for k in outer)
            if found != tuple(cell.sides for cell in cells.regions[axis].get(region, ())):
                raise Unwalled(f"the curves meet in too many ways across {cells.box.names[axis]}")


def _outward(
    u: Symbolic, cuts: Sequence[float], inside: Mapping[CurvedCell, Symbolic], present: Sequence[CurvedCell]
) -> Symbolic:
    return _chosen(u, cuts, [x if cell in present else _NOWHERE for cell, x in inside.items()])


def _inward(cells: Cells, axis: int, present: Sequence[CurvedCell]) -> Symbolic:
    """The u of the cell nearest to x. A point in a gap comes to lie just beside that cell."""
    if not present:
        raise Unwalled(f"the range of {cells.box.names[axis]} lies inside a gap")
    x, bounds, choices = cells.box.symbols[axis], [cells.bounds(axis, cell.sides) for cell in present], []
    for cell, (lower, upper) in zip(present, bounds, strict=True):
        ends = zip(cell.sides, _beside(cell), (cell.low, cell.high), strict=True)
        before, after = (beside if wall and wall.border.has_gap else end for wall, beside, end in ends)
        u = cell.low + (x - lower) / (upper - lower) * (Fraction(cell.high) - Fraction(cell.low))
        choices.append(select(x - lower, before, select(upper - x, after, u)))
    return _chosen(x, [(a[1] + b[0]) / 2 for a, b in pairwise(bounds)], choices)


def _by_region(
    cells: Cells,
    axis: int,
    u: Sequence[Symbolic],
    leaf: Callable[[Sequence[CurvedCell]], Symbolic],
    axes: Sequence[Axis] = (),
) -> Symbolic:
    """The choice by u among the regions, of what ``leaf`` makes of the cells over each."""
    outer, regions, made = cells.outer[axis], cells.regions[axis], cache(leaf)

    def below(region: Region) -> Symbolic:
        if len(region) == len(outer):
            return made(regions[region]) if region in regions else _NOWHERE
        k = outer[len(region)]
        gaps = axes[k].gaps if axes and k >= cells.count else ()
        cuts = [next(((a + b) / 2 for a, b in gaps if a < x < b), x) for x in cells.cuts(k)]
        # A lookup finds its panel by the nearest double, so the cell must change where that does.
        rounded = [(Fraction(x) + Fraction(math.nextafter(x, -math.inf))) / 2 for x in cuts]
        return _chosen(u[k], rounded, [below((*region, index)) for index in range(len(cells.spans[k]))])

    return below(())


def _beside(cell: CurvedCell) -> tuple[float, float]:
    step = RESOLUTION * max(abs(cell.low), abs(cell.high))
    return cell.low - step, cell.high + step


def _chosen(x: Symbolic, cuts: Sequence[Operand], choices: Sequence[Symbolic]) -> Symbolic:
    """The choice that belongs to the interval of x between ascending cuts."""
    chosen = choices[0]
    for cut, (last, choice) in zip(cuts, pairwise(choices), strict=True):
        if choice is not last:
            chosen = select(x - cut, chosen, choice)
    return chosen
