"""The ``boundary`` and ``start`` of a system file: their place, and values at a point."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from gridder.algebra.exact import Point
from gridder.errors import InputError
from gridder.reading import limits
from gridder.reading.assignments import known_name, parse_assignments
from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.reading.notation import plain_notation
from gridder.systems.expressions.names import Masters
from gridder.systems.files.asymptotes import Line, is_open
from gridder.systems.files.constants import Constant, Listed, Setting, Shifted, read_constant
from gridder.systems.model import Values
from gridder.systems.points import point_at, point_of

_KINDS = ("values", "by_weight", "conditions")
_OPTIONS = ("toward", "lowest", "digits", "others", "description")
_INFINITY = re.compile(r"([-+]?) ?(complex)?(?:\.?inf|infinity|oo|∞)", re.IGNORECASE)
_BESIDE = fmpq(1, 10**30)
"""The t of a point that stands for the boundary point, where that itself will not do."""


@dataclass
class GivenValues:
    """The boundary values in the user's normalisation, before the masters are rescaled."""

    point: Point
    constants: list[Constant]

    @property
    def lowest(self) -> list[int]:
        return [constant.lowest for constant in self.constants]

    def rescaled(self, shifts: Sequence[int]) -> Values:
        return Values(self.point, tuple(map(Shifted, self.constants, shifts)))


@dataclass(frozen=True)
class BoundaryLine:
    """The line point + t·(toward - point) on which a boundary holds. ``infinite`` variables are toward/t."""

    variables: Sequence[str]
    point: Point
    toward: Point
    infinite: frozenset[int]

    @property
    def moving(self) -> Line:
        ends = enumerate(zip(self.variables, self.point, self.toward, strict=True))
        return {name: (None if k in self.infinite else a, b) for k, (name, a, b) in ends if a != b}


def boundary_fields(node: Node) -> dict[str, Node]:
    fields = node.fields(["at"], [*_KINDS, *_OPTIONS])
    if sum(kind in fields for kind in _KINDS) != 1:
        raise node.error(f"expected exactly one of the keys {', '.join(_KINDS)}")
    if "conditions" in fields and "toward" not in fields:
        raise node.error("'conditions' and 'toward', the direction in which they hold, go together")
    if "by_weight" in fields and "toward" in fields:
        raise node.error("'toward' goes with 'conditions' or 'values', and not with 'by_weight'")
    return fields


def infinite_sign(text: str) -> int | None:
    """The sign of ±Infinity, which is 0 for ComplexInfinity and None for anything finite."""
    found = _INFINITY.fullmatch(plain_notation(text, "the point").strip())
    return None if not found else 0 if found[2] else -1 if found[1] == "-" else 1


def line_of(fields: Mapping[str, Node], variables: Sequence[str]) -> BoundaryLine:
    toward, given = point_at(variables, fields["toward"]), _coordinates(fields["at"], variables)
    infinite = set()
    for key, node in given.items():
        if (sign := infinite_sign(node.text())) is not None:
            index = variables.index(known_name(key, variables, node.place, "variable"))
            if not toward[index] or sign * toward[index].re < 0:
                raise fields["toward"].error(f"{variables[index]} must lie on the side of {node.text()}")
            given[key] = node.with_text(str(toward[index] / _BESIDE))
            infinite.add(index)
    point = point_of(variables, given, fields["at"].place)
    if toward == point:
        raise fields["toward"].error("this must differ from the boundary point")
    return BoundaryLine(variables, point, toward, frozenset(infinite))


def anchor_of(fields: Mapping[str, Node], variables: Sequence[str]) -> Point:
    """The point where roots are principal: that of the boundary, or just beside it if it has a direction."""
    if "toward" not in fields:
        return _finite_point(fields["at"], variables)
    line = line_of(fields, variables)
    return tuple(a + (b - a) * _BESIDE for a, b in zip(line.point, line.toward, strict=True))


def setting_of(
    fields: Mapping[str, Node], variables: Sequence[str], point: Point, definitions: Mapping[str, Node]
) -> tuple[Setting, int]:
    """The setting that a boundary's constants share, and the power of ε at which its lists start."""
    digits = fields["digits"].integer(1, limits.DIGITS) if "digits" in fields else None
    lowest = fields["lowest"].integer(-limits.EPS_POWER, limits.EPS_POWER) if "lowest" in fields else 0
    return Setting(definitions, dict(zip(variables, point, strict=True)), digits), lowest


def values_by_master(fields: Mapping[str, Node], masters: Masters) -> list[tuple[str, Node]]:
    given = masters.assigned(fields["values"], "values")
    for index, name in enumerate(masters.names):
        if index not in given and "others" not in fields:
            raise fields["values"].error(f"{name} has no value; add it, or 'others: 0' beside 'values'")
    return [(name, given[k] if k in given else fields["others"]) for k, name in enumerate(masters.names)]


def read_values(
    fields: Mapping[str, Node], variables: Sequence[str], masters: Masters, definitions: Mapping[str, Node]
) -> GivenValues:
    point = _finite_point(fields["at"], variables)
    setting, lowest = setting_of(fields, variables, point, definitions)
    if "by_weight" in fields:
        rows = [masters.assigned(row, "values") for row in _weight_rows(fields["by_weight"])]
        if not rows or any(len(row) != len(masters) for row in rows):
            raise fields["by_weight"].error("expected one row for each weight, with a value for each master")
        return GivenValues(
            point, [Listed([row[i] for row in rows], lowest, setting) for i in range(len(masters))]
        )
    return GivenValues(
        point, [_value(node, lowest, setting) for _, node in values_by_master(fields, masters)]
    )


def _value(node: Node, lowest: int, setting: Setting) -> Constant:
    advice = "add 'toward', the direction from which the point is reached"
    if is_open(node):
        raise node.error(f"a master can be left open only at a singular point; {advice}")
    try:
        return read_constant(node, lowest, setting)
    except InputError as error:
        is_singular = "not finite" in str(error) or "divides by zero" in str(error)
        if is_singular and not names_reached(node, setting.definitions).isdisjoint(setting.point):
            raise node.error(
                f"the value is singular at the point; if it is a sum of regions, {advice}"
            ) from None
        raise


def _coordinates(node: Node, variables: Sequence[str]) -> dict[str, Node]:
    if not isinstance(node.value, str):
        return dict(node.mapping())
    return {
        key: node.with_text(text)
        for key, text in parse_assignments(node.value, variables, node.place).items()
    }


def _finite_point(node: Node, variables: Sequence[str]) -> Point:
    if any(infinite_sign(item.text()) is not None for item in _coordinates(node, variables).values()):
        raise node.error("a boundary at infinity needs 'toward', a finite point on the way in")
    return point_at(variables, node)


def _weight_rows(node: Node) -> list[Node]:
    """The rows, which may come in groups, as they do from several files. A row's values are no lists."""
    rows = []
    for item in node.items():
        is_group = isinstance(item.value, list) and all(isinstance(row.value, list) for row in item.value)
        rows += item.items() if is_group else [item]
    return rows
