"""The line on which an imported boundary holds, where its file gives only a point."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from flint import fmpq, fmpq_poly

from gridder.algebra.exact import Exact
from gridder.algebra.functions import Field
from gridder.errors import InputError
from gridder.reading.names import names_in, names_reached
from gridder.reading.node import Node
from gridder.systems.curves import singular_curves
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.expressions.regions import CONSTANT
from gridder.systems.files.asymptotes import Line, is_open, read_regions
from gridder.systems.files.boundary import infinite_sign
from gridder.systems.files.constants import Setting, read_constant
from gridder.systems.model import Conditions, SystemModel
from gridder.systems.points import point_of

PARAMETER = "x"
"""DiffExp's name for the parameter of a line."""

_MOST_SIGNS = 4
"""The most variables, of those that move together, that are tried on both sides."""


def parametrised(point: Mapping[str, Node]) -> tuple[dict[str, Node], dict[str, Exact], Node]:
    """The points at x = 0 and x = 1 of coordinates a + b·x or b/x, and x in terms of one variable."""
    scope = Scope(Field([PARAMETER]))
    x, start, toward = scope.field.symbol(PARAMETER), dict(point), {}
    for name, node in point.items():
        if PARAMETER in names_in(node):
            curve = scope.algebraic(node)
            residue, slope = as_number(curve * x), as_number(curve.derivative(PARAMETER))
            if residue:
                start[name] = node.with_text("Infinity" if residue > 0 else "-Infinity")
                toward[name], inverse = Exact(residue), node.with_text(f"({residue})/{name}")
            elif slope and (offset := as_number(curve - x * slope)) is not None:
                start[name] = node.with_text(str(offset))
                toward[name], inverse = (
                    Exact(offset + slope),
                    node.with_text(f"({name} - ({offset}))/({slope})"),
                )
            else:
                raise node.error("a boundary's line must be a + b*x or b/x, with rational numbers a and b")
    return start, toward, inverse


def direction(
    point: Mapping[str, Node], values: Sequence[Node], definitions: Mapping[str, Node], is_needed: bool
) -> dict[str, Exact] | None:
    """A point at t = 1, in the variables that move. None if the values are plain numbers at the point.

    A variable moves if a value is singular or vanishes in it, and to the side on which no power is cut.
    """
    signs = {name: sign for name, node in point.items() if (sign := infinite_sign(node.text())) is not None}
    finite = [name for name in point if name not in signs]
    at = dict(zip(finite, point_of(finite, {name: point[name] for name in finite}, "--at"), strict=True))
    setting = Setting(definitions, at)
    used = {
        node: names_reached(node, definitions).intersection(point) for node in values if not is_open(node)
    }
    varying = [node for node, names in used.items() if names]
    mentioned = [name for name in finite if any(name in names for names in used.values())]
    refusals, constant = [], None
    for line in _lines(at, signs, mentioned):
        try:
            terms = [term for node in varying for term in read_regions(node, 0, setting, line)]
        except InputError as refusal:
            refusals.append(refusal)
            continue
        if signs or any(term.shape != CONSTANT and not term.is_spare for term in terms):
            return {name: end for name, (_, end) in line.items()}
        constant = constant or line
    if refusals and (signs or not (constant or _are_numbers(varying, setting))):
        raise next((refusal for refusal in refusals if "on its cut" not in str(refusal)), refusals[0])
    if not is_needed and len(used) == len(values):
        return None
    # Unequal slopes keep the line off curves such as x = y.
    moving = [name for name in finite if not at[name]] or finite
    return {name: at[name] + fmpq(k + 1, 2 * k + 1) for k, name in enumerate(moving)}


def short_of_singular_points(system: SystemModel) -> dict[str, Exact]:
    """A ``toward`` on the boundary's line, at most half as far out as the nearest singular point."""
    boundary = system.boundary
    assert isinstance(boundary, Conditions)
    ends = list(enumerate(zip(boundary.point, boundary.toward, strict=True)))
    nearest = 2.0
    for index in singular_curves(system):
        polynomial = _on_line(system, index, boundary)
        for root, _ in polynomial.complex_roots() if polynomial.degree() > 0 else ():
            if not root.contains(0):
                nearest = min(nearest, max(float(abs(root).mid()), 1e-300))
    t = fmpq(2) ** math.floor(math.log2(nearest / 2))
    return {system.variables[k]: b / t if k in boundary.infinite else a + (b - a) * t for k, (a, b) in ends}


def _on_line(system: SystemModel, factor: int, boundary: Conditions) -> fmpq_poly:
    """A real polynomial in t that vanishes where the line meets a curve."""
    curve = system.field.factors[factor]
    highest = sum(int(curve.degrees()[k]) for k in boundary.infinite)
    real, imaginary = fmpq_poly(), fmpq_poly()
    for powers, coefficient in curve.terms():
        poles = sum(int(powers[k]) for k in boundary.infinite)
        re, im = fmpq_poly([coefficient]).left_shift(highest - poles), fmpq_poly()
        for k, (a, b) in enumerate(zip(boundary.point, boundary.toward, strict=True)):
            linear = [b] if k in boundary.infinite else [a, b - a]
            p, q = fmpq_poly([c.re for c in linear]), fmpq_poly([c.im for c in linear])
            for _ in range(powers[k]):
                re, im = re * p - im * q, re * q + im * p
        real, imaginary = real + re, imaginary + im
    return real if imaginary.is_zero() else real**2 + imaginary**2


def _lines(at: Mapping[str, Exact], infinite: Mapping[str, int], mentioned: Sequence[str]) -> Iterator[Line]:
    zeros = [name for name in mentioned if not at[name]]
    groups = [zeros, *([] if infinite else [[name] for name in mentioned]), list(mentioned)]
    for group in dict.fromkeys(tuple(group) for group in groups if group or infinite):
        names = [*infinite, *group]
        sides = [
            (infinite[n],) if infinite.get(n) else (1, -1)[: 1 + (k < _MOST_SIGNS)]
            for k, n in enumerate(names)
        ]
        for steps in product(*sides):
            yield {
                n: (at.get(n), at.get(n, Exact.of(0)) + step) for n, step in zip(names, steps, strict=True)
            }


def _are_numbers(values: Sequence[Node], setting: Setting) -> bool:
    try:
        for node in values:
            read_constant(node, 0, setting)
    except InputError:
        return False
    return True
