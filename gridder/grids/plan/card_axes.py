"""The axes of a run card."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from gridder.grids.plan.card_map import MapScope
from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.extent import MAX_AXIS_NODES, Extent, crossings, gap_note, ranges_of
from gridder.grids.store.axes import MAX_AXES
from gridder.grids.store.layout import RESERVED_NAMES
from gridder.reading.names import is_symbol
from gridder.reading.node import Node
from gridder.reading.text import excerpt

_LARGEST = 10**60
_NARROWEST = Fraction(1, 10**8)
"""The least width of a range, over the size of its ends. The nodes have to be distinct doubles."""


def read_extents(node: Node, fixed: Mapping[str, Node]) -> tuple[Extent, ...]:
    axes = node.by_name()
    if not 1 <= len(axes) <= MAX_AXES:
        raise node.error(f"a grid has from 1 to {MAX_AXES} axes, not {len(axes)}")
    for name, axis in axes.items():
        if name in (*RESERVED_NAMES, "eps", "I") or not (name.isidentifier() or is_symbol(name)):
            raise axis.error(f"{excerpt(name)} cannot be the name of an axis")
    constants = MapScope(list(axes), fixed, {})
    return tuple(_read_extent(name, axis, constants) for name, axis in axes.items())


def check_variable_names(variables: Sequence[str], node: Node) -> None:
    for name in variables:
        if name in RESERVED_NAMES:
            raise node.error(f"the dataset needs the name '{name}' itself; rename that variable")


def short_of_poles(
    curves: Sequence[GridCurve], extents: Sequence[Extent], node: Node, has_family: bool
) -> tuple[tuple[Extent, ...], tuple[str, ...]]:
    """The extents, one gap short of each end at which the map is infinite, and a note on each such end.

    A family's boundary gets the digits for that. With any other, the axis must ask for the gap.
    An infinity anywhere else in the grid is refused.
    """
    shortened, notes = [*extents], dict[tuple[int, float], str]()
    for curve in (curve for curve in curves if curve.is_pole):
        for axis, (extent, place) in enumerate(zip(extents, node.mapping().values(), strict=True)):
            for x in crossings(curve, axis, extents):
                is_end = ranges_of(curve, extents) == [axis] and x in (float(extent.low), float(extent.high))
                if not (is_end and (has_family or extent.gap)):
                    advice = "the axis must stop short of that" + ", or have a 'gap'" * is_end
                    raise place.error(f"{curve.name} at {extent.name} = {x:.12g}; {advice}")
                gap = Fraction(f"{extent.gap_at(x):.3g}")
                if x == float(extent.low):
                    shortened[axis] = replace(shortened[axis], low=extent.low + gap)
                else:
                    shortened[axis] = replace(shortened[axis], high=extent.high - gap)
                notes.setdefault((axis, x), gap_note(float(gap), extent.name, x, curve))
    return tuple(shortened), tuple(notes.values())


def _read_extent(name: str, node: Node, constants: MapScope) -> Extent:
    if not isinstance(node.value, dict):
        if len(node.items()) < 3:
            raise node.error("write {range: [low, high]} to interpolate, or {values: [...]} for plain values")
        return _read_values(name, node, constants)
    fields = node.fields(optional=("range", "values", "gap"))
    if ("range" in fields) == ("values" in fields):
        raise node.error("an axis needs either 'range' or 'values'")
    if "values" in fields:
        if "gap" in fields:
            raise fields["gap"].error("plain values have no gap")
        return _read_values(name, fields["values"], constants)
    ends = fields["range"].items()
    if len(ends) != 2:
        raise fields["range"].error(
            f"the range of {name} needs two numbers, [low, high], and has {len(ends)}"
        )
    low, high = (_coordinate(end, constants) for end in ends)
    if high - low <= _NARROWEST * max(abs(low), abs(high)):
        fault = (
            "is empty: its low end must come first" if high < low else "is too narrow; give 'values' instead"
        )
        raise fields["range"].error(f"the range of {name} from {ends[0].text()} to {ends[1].text()} {fault}")
    gap = _coordinate(fields["gap"], constants) if "gap" in fields else None
    if gap is not None and not 0 < gap < (high - low) / 2:
        raise fields["gap"].error(f"the gap must be above 0, and below half the range of {name}")
    return Extent(name, low, high, gap=None if gap is None else float(gap))


def _read_values(name: str, node: Node, constants: MapScope) -> Extent:
    items = node.items()
    if not 1 <= len(items) <= MAX_AXIS_NODES:
        raise node.error(f"an axis has from 1 to {MAX_AXIS_NODES:,} values, not {len(items):,}")
    values = sorted(((_coordinate(item, constants), item) for item in items), key=lambda pair: pair[0])
    for (a, _), (b, item) in pairwise(values):
        if float(a) == float(b):
            raise item.error(f"the value {item.text()} of {name} is given twice")
    return Extent(name, values[0][0], values[-1][0], tuple(value for value, _ in values))


def _coordinate(node: Node, constants: MapScope) -> Fraction:
    number = constants.number(node)
    if number and not Fraction(1, _LARGEST) <= abs(number) <= _LARGEST:
        raise node.error(f"{excerpt(node.text())} is out of range: its size must be 0, or from 1e-60 to 1e60")
    return number
