"""Users' points, as exact coordinates."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from gridder.algebra.exact import Exact, Point, rational
from gridder.errors import InputError
from gridder.reading.assignments import known_name, parse_assignments
from gridder.reading.node import Node
from gridder.reading.numbers import exact_number
from gridder.systems.model import SystemModel


def read_point(system: SystemModel, coordinates: Mapping[str, Any] | str, place: str = "the point") -> Point:
    """The point of a mapping of numbers or their text, or of 'a=1,b=2'. A float is its shortest decimal."""
    return point_of(system.variables, coordinates, place)


def point_of(variables: Sequence[str], coordinates: Mapping[str, Any] | str, place: str) -> Point:
    if isinstance(coordinates, str):
        coordinates = parse_assignments(coordinates, variables, place)
    if not isinstance(coordinates, Mapping):
        raise InputError(f"{place} must map each of {', '.join(variables)} to a number")
    values: dict[str, Exact] = {}
    for key, value in coordinates.items():
        name = known_name(str(key), variables, place, "variable")
        if name in values:
            raise InputError(f"{place}: '{name}' is given twice")
        values[name] = _coordinate(value, value.place if isinstance(value, Node) else f"{place}, {name}")
    if missing := [name for name in variables if name not in values]:
        raise InputError(f"{place}: no value is given for {', '.join(missing)}")
    return tuple(values[name] for name in variables)


def point_at(variables: Sequence[str], node: Node) -> Point:
    """The point that a document gives as a mapping, or as 'a=1,b=2'."""
    return point_of(variables, node.value if isinstance(node.value, str) else node.mapping(), node.place)


def _coordinate(value: Any, place: str) -> Exact:
    if isinstance(value, Exact):
        return value
    return Exact(*map(rational, exact_number(value.text() if isinstance(value, Node) else value, place)))


def nudged(point: Point) -> Point:
    """A point within a thousandth of another, at which nothing vanishes by accident."""
    return tuple(x + (abs(x.re) or 1) * fmpq(97, 1009 * (101 + 97 * k)) for k, x in enumerate(point))
