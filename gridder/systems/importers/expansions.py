"""Boundary values that are written as polynomials in ε, and stand for the first terms of a series."""

import re
from collections.abc import Sequence
from typing import Any

from gridder.reading.node import Node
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


def highest_written(degrees: Sequence[int | None], notes: list[str]) -> int | None:
    """The highest power of all the polynomials. None if no value is an expansion, so that all are exact."""
    written = [degree for degree in degrees if degree is not None and degree != NEVER]
    if written and not any(written):
        notes.append("exact values without eps are taken to hold to all orders")
    return max(written) if any(written) else None
