"""The expressions of a run card: its constants, its map and its outputs."""

import re
from collections.abc import Callable, Iterable, Mapping

from gridder.algebra.exact import rational
from gridder.algebra.functions import Algebraic, Field
from gridder.algebra.terms import Output
from gridder.grids.plan.map_values import is_formula_word
from gridder.reading.names import names_in
from gridder.reading.node import Node
from gridder.reading.numbers import exact_number
from gridder.reading.text import excerpt

Outputs = dict[str, Output | None]
"""The combination or the term of each output. None stands for the system's own output of that name."""

_FRACTIONAL_POWER = re.compile(r"(\^|\*\*)\s*(\(|-?\d*\.)")


def given_once(*sections: Mapping[str, Node]) -> dict[str, Node]:
    given: dict[str, Node] = {}
    for name, node in (item for section in sections for item in section.items()):
        if name in given:
            raise node.error(f"{name} is given twice, here and in line {given[name].line}")
        given[name] = node
    return given


def read_outputs(
    node: Node,
    listed: Callable[[str, Node], tuple[str, Output | None]],
    own: Callable[[Node], Output],
) -> Outputs:
    """Read the outputs. ``listed`` names and resolves a plain item; ``own`` reads a combination."""
    outputs: Outputs = {}

    def add(name: str, combination: Output | None, place: Node) -> None:
        if not name.isprintable() or not 0 < len(name) <= 200:
            raise place.error(f"{excerpt(name)} cannot be the name of an output")
        if name in outputs:
            raise place.error(f"the output {name} is given twice")
        outputs[name] = combination

    for item in [node] if isinstance(node.value, dict) else node.items():
        if isinstance(item.value, dict):
            for name, entry in item.value.items():
                add(name, own(entry), entry)
        else:
            for name in item.names():
                add(*listed(name, item), item)
    if not outputs:
        raise node.error("list at least one integral")
    return outputs


def read_constants(field: Field, fixed: Mapping[str, Node]) -> dict[str, Algebraic | Node]:
    """The card's constants, as numbers or as expressions that a Scope reads when they are used."""
    constants: dict[str, Algebraic | Node] = dict(fixed)
    for name, node in fixed.items():
        if is_plain_number(node, {*fixed, *field.variables}):
            real, imaginary = map(rational, exact_number(node.text(), node.place))
            constants[name] = field.constant(real) + field.symbol("I") * imaginary
    return constants


def is_plain_number(node: Node, names: Iterable[str]) -> bool:
    """Whether a value has none of these names, no function, no π and no power such as 2^(1/3) or 2^0.5."""
    used = words([node])
    return (
        used.isdisjoint(names)
        and not any(map(is_formula_word, used))
        and not _FRACTIONAL_POWER.search(node.text())
    )


def section(fields: Mapping[str, Node], key: str) -> dict[str, Node]:
    return fields[key].by_name() if key in fields else {}


def words(nodes: Iterable[Node | None]) -> set[str]:
    """The names in the expressions under some nodes."""
    return names_in(Node.of(list(nodes), ""))
