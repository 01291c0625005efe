"""The boundary of a derived system: the family file's own, or values from the flow."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import acb, arb

from gridder.algebra.exact import Exact, Point
from gridder.families.boundaries import FamilyBoundaries
from gridder.families.family_file import FamilyFile
from gridder.families.flow.expansion import EpsExpansion
from gridder.families.flow.limits import NoFlow
from gridder.families.propagators.family import Form, generic_point
from gridder.families.propagators.points import simple_points
from gridder.progress import stage
from gridder.reading.node import Node
from gridder.systems.files.boundary import boundary_fields
from gridder.systems.files.build import USUAL_HIGHEST_ORDER, system_from_document
from gridder.systems.selection import needed_counts

_FAR = 200

STORED_DIGITS = 32
"""A system file stores this many digits: enough for most grids and for eval's default, with a guard."""


def with_flow_boundary(document: Mapping[str, Any], file: FamilyFile, digits: int) -> dict[str, Any]:
    """The document with the masters at a simple point, as far as its default outputs need. Raises NoFlow."""
    place, variables = file.fields["variables"].file, file.request.family.field.variables
    points = [tuple(map(Exact, point)) for point in simple_points(file.request.family, file.request.tops)]
    stand_in = {
        "at": dict(zip(variables, map(str, points[0]), strict=True)),
        "values": [1] * len(document["masters"]),
    }
    system = system_from_document(Node.of({**document, "boundary": stand_in, "start": None}, place))
    if system.family is None:
        raise NoFlow("its basis has poles in eps that no rescaling removes")
    source = FamilyBoundaries(system)
    regular = filter(source.has_masters_at, points)
    point = next(regular, tuple(map(Exact, generic_point(system.field))))
    last = max(system.orders) if "orders" in document else USUAL_HIGHEST_ORDER
    # Far above every master's start, the orders that it needs do not depend on where that is.
    counts = needed_counts(system, [system.outputs[name] for name in system.default_outputs], last + _FAR)
    highest = [
        shift + count - _FAR - 1 if count else last
        for shift, count in zip(system.family.shifts, counts, strict=True)
    ]
    with stage("computing the boundary"):
        expansions = source.integrals.expansions(point, [max(highest)] * len(highest), digits + 1)
    boundary = _stored_values(
        variables, point, dict(zip(document["masters"], expansions, strict=True)), max(highest), digits
    )
    finished = {**document, "boundary": boundary, "family": {"gives_boundary": True, **document["family"]}}
    if "orders" not in document:
        finished["orders"] = f"{min(system_from_document(Node.of(finished, place)).orders)}..{last}"
    return finished


def _stored_values(
    variables: Sequence[str], point: Point, masters: Mapping[str, EpsExpansion], last: int, digits: int
) -> dict[str, Any]:
    """Each master through the ``last`` order. What lies within its error of zero is written as 0."""

    def text(value: acb, error: arb) -> str:
        re, im = (
            part.str(digits + 2, radius=False) if abs(part) > error else ""
            for part in (value.real, value.imag)
        )
        return " + ".join(filter(None, [re, im and f"{im}*I"])).replace("+ -", "- ") or "0"

    lowest = min(expansion.lowest for expansion in masters.values())
    values = {
        name: [text(*expansion.at(order)) for order in range(lowest, last + 1)]
        for name, expansion in masters.items()
    }
    return {
        "at": dict(zip(variables, map(str, point), strict=True)),
        "lowest": lowest,
        "digits": digits,
        "values": values,
    }


def speaks_of_masters(boundary: Node) -> bool:
    """Whether a boundary holds only in one basis: it has values, lists of orders or a condition on all."""
    if not _is_in_closed_form(boundary):
        return True
    conditions = boundary_fields(boundary)["conditions"].items()
    return any(
        item.fields(["of"], ["power", "value", "analytic"])["of"].names() == ["all"] for item in conditions
    )


def _is_in_closed_form(boundary: Node) -> bool:
    """Whether a boundary consists of conditions, none of which has a list of orders."""
    fields = boundary_fields(boundary)
    conditions = [item.mapping() for item in fields["conditions"].items()] if "conditions" in fields else []
    return bool(conditions) and not any(
        isinstance(item.value, list)
        for each in conditions
        for key, item in each.items()
        if key.lower() == "value"
    )


def given_boundary(node: Node, masters: Sequence[Form], loops: int, found: bool) -> dict[str, Node | int]:
    """The file's own boundary. Conditions in closed form allow every pole that an integral can have.

    That is the default. What the file says of the lowest order of plain masters is carried over to those that
    were ``found``.
    """
    fields = boundary_fields(node)
    if not _is_in_closed_form(node) or ("lowest" in fields and not found):
        return {**fields}
    return {
        **fields,
        "lowest": _lowest(masters, max(2 * loops, -fields["lowest"].integer() if "lowest" in fields else 0)),
    }


def _lowest(masters: Sequence[Form], poles: int) -> int:
    return min(0, *(coefficient.eps_valuation() - poles for form in masters for coefficient in form.values()))
