"""The boundary of a derived system: the family file's own, or conditions at the origin."""

from collections.abc import Mapping, Sequence
from typing import Any

from gridder.derive.family import Form, Integral
from gridder.derive.origin import Origin
from gridder.derive.rational import RationalSystem
from gridder.reading.node import Node
from gridder.systems.algebra import Algebraic
from gridder.systems.boundary import boundary_fields


def automatic_boundary(
    origin: Origin,
    rational: RationalSystem,
    names: Mapping[Integral, tuple[str, Algebraic]],
    masters: Sequence[Form],
) -> dict[str, Any]:
    """All plain masters are analytic, and the tadpoles known. ``names`` has an output for each, and its factor."""
    variables = origin.family.field.variables
    conditions: list[dict[str, Any]] = [{"of": [names[integral][0] for _, integral in rational.masters]}]
    for integral in rational.tadpoles:
        name, factor = names[integral]
        value = origin.tadpole(integral)
        conditions.append({"of": name, "value": value if factor == 1 else f"({factor})*({value})"})
    return {
        "at": dict(zip(variables, origin.point, strict=True)),
        "toward": dict(zip(variables, origin.toward, strict=True)),
        # Taylor coefficients are Euclidean vacuum integrals, which have at most one pole for each loop.
        "lowest": _lowest(masters, origin.family.loops),
        "conditions": conditions,
    }


def given_boundary(node: Node, masters: Sequence[Form], loops: int) -> dict[str, Node | int]:
    """Conditions in closed form allow the masters every pole that an integral can have, unless told otherwise."""
    fields = boundary_fields(node)
    conditions = [item.mapping() for item in fields["conditions"].items()] if "conditions" in fields else []
    has_lists = any(
        isinstance(item.value, list)
        for each in conditions
        for key, item in each.items()
        if key.lower() == "value"
    )
    if not conditions or has_lists or "lowest" in fields:
        return {**fields}
    return {**fields, "lowest": _lowest(masters, 2 * loops)}


def _lowest(masters: Sequence[Form], poles: int) -> int:
    return min(0, *(coefficient.eps_valuation() - poles for form in masters for coefficient in form.values()))
