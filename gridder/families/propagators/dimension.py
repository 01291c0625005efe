"""The dimension of a family file: a whole number minus 2ε."""

import re
from collections.abc import Mapping

from gridder.algebra.functions import Field
from gridder.errors import InputError
from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.systems.expressions.convert import Scope, as_number

USUAL_DIMENSION = 4
MAX_DIMENSION = 100

_NAMES = ("d", "D")
"""The names that other programs take for the dimension."""
_LONG_NAMES = re.compile(r"n?dim(ension)?s?", re.IGNORECASE)
"""Longer names of the dimension, which count only if no integral uses them."""


def read_dimension(fields: Mapping[str, Node], definitions: Mapping[str, Node]) -> int:
    """The whole part of the dimension. A definition of d does not set it, and must not contradict it."""
    dimension = whole_part(fields["dimension"], definitions) if "dimension" in fields else USUAL_DIMENSION
    spelt_out = [name for name in definitions if _LONG_NAMES.fullmatch(name)]
    if spelt_out:
        integrals = Node.of([fields.get(key) for key in ("integrals", "basis", "boundary")], "")
        spelt_out = [name for name in spelt_out if name not in names_reached(integrals, definitions)]
    for name in (name for name in (*_NAMES, *spelt_out) if name in definitions):
        given = _linear_in_eps(definitions[name], definitions)
        if given not in (None, (dimension, -2)) and (given[1] or not _is_scale(name, fields)):
            raise definitions[name].error(
                f"this contradicts the dimension of the family, which is {dimension} - 2*eps; set that with "
                "the key 'dimension', or give this definition another name"
            )
    return dimension


def whole_part(node: Node, definitions: Mapping[str, Node]) -> int:
    """The n of a dimension n - 2ε."""
    whole, slope = _linear_in_eps(node, definitions) or (None, None)
    if whole is None or slope != -2 or abs(whole) > MAX_DIMENSION:
        raise node.error(f"expected a whole number up to {MAX_DIMENSION} minus 2*eps, as in 6 - 2*eps")
    return whole


def _linear_in_eps(node: Node, definitions: Mapping[str, Node]) -> tuple[int | None, object] | None:
    """The a and b of an expression a + b·ε, where a is None unless it is whole. Any other gives None."""
    field = Field(())
    try:
        value = Scope(field, definitions).algebraic(node)
    except InputError:
        return None
    slope = value.derivative("eps")
    constant = as_number(value - slope * field.symbol("eps"))
    if constant is None or as_number(slope) is None:
        return None
    return int(constant) if constant.q == 1 else None, as_number(slope)


def _is_scale(name: str, fields: Mapping[str, Node]) -> bool:
    """Whether a plain number of this name serves as a mass or an invariant."""
    nodes = [item for key in ("propagators", "numerators") if key in fields for item in fields[key].items()]
    nodes += [
        item
        for key in ("kinematics", "definitions")
        if key in fields
        for item in fields[key].mapping().values()
    ]
    return any(re.search(rf"(?<![A-Za-z]){name}\b", node.text()) for node in nodes)
