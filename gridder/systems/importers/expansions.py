"""Boundary values that are written as polynomials in ε, and stand for the first terms of a series."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from gridder.reading.names import names_in
from gridder.reading.node import Node
from gridder.systems.expressions.closed_form import is_built_in
from gridder.systems.files.asymptotes import degree_in_eps, is_open
from gridder.systems.files.boundary import boundary_fields, line_of
from gridder.systems.files.constants import Setting
from gridder.systems.files.rescale import NEVER
from gridder.systems.points import point_of

_ORDER_TERM = re.compile(r"\b(O|SeriesData) ?\[")


def written_degrees(values: Sequence[Node], document: dict[str, Any]) -> list[int | None]:
    """The highest power of ε in each value. It is ``NEVER`` for zero, and None for a closed form."""
    variables, fields = document["variables"], boundary_fields(Node.of(document["boundary"], "--at"))
    line = line_of(fields, variables) if "toward" in fields else None
    point = line.point if line else point_of(variables, fields["at"].mapping(), "--at")
    setting = Setting(document.get("definitions", {}), dict(zip(variables, point, strict=True)))
    return [
        None if is_open(node) else degree_in_eps(node, setting, line.moving if line else {})
        for node in values
    ]


def known_through(value: Node, degree: int | None) -> Node:
    """The value with an order term after ε^degree, unless it has one or the degree is None."""
    if degree is None or _ORDER_TERM.search(value.text()):
        return value
    order = f"O[eps]^{degree + 1}" if degree >= 0 else f"O[eps]/eps^{-degree}"
    return value.with_text(f"{value.text()} + {order}")


def highest_written(degrees: Iterable[int | None]) -> int | None:
    """The highest power of all the polynomials. None if no value is an expansion, so that all are exact."""
    written = [degree for degree in degrees if degree is not None and degree != NEVER]
    return max(written) if any(written) else None


def end_expansions(document: dict[str, Any], notes: list[str]) -> None:
    """End all polynomials of a list of values after the highest power of ε that any value has."""
    values = Node.of(document["boundary"]["values"], "--boundary").items()
    texts = [node for node in values if isinstance(node.value, str)]
    degrees = dict(zip(texts, written_degrees(texts, document), strict=True))
    lengths = [len(node.value) - 1 for node in values if isinstance(node.value, list)]
    if (highest := highest_written([*degrees.values(), *lengths])) is not None:
        ended = [node if degrees.get(node) is None else known_through(node, highest) for node in values]
        document["boundary"]["values"] = ended
        notes.append(f"the boundary is an expansion that ends at eps^{highest}")


def end_evident_expansions(document: dict[str, Any], notes: list[str]) -> None:
    """End the polynomials in ε if one has a coefficient such as π² or ζ(3), which no exact one does."""
    values = document["boundary"]["values"]
    if "toward" in document["boundary"] or not isinstance(values.value, list):
        return
    suspects = [node for node in values.items() if isinstance(node.value, str) and _is_transcendental(node)]
    if highest_written(written_degrees(suspects, document)) is not None:
        end_expansions(document, notes)


def _is_transcendental(value: Node) -> bool:
    return any(is_built_in(name.partition("[")[0]) for name in names_in(value) - {"I"})
