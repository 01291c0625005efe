"""The expressions of a run card: its constants, its map and its outputs."""

from collections.abc import Callable, Collection, Iterable, Mapping

from gridder.algebra.exact import rational
from gridder.algebra.functions import Algebraic, Combination, Field
from gridder.reading.names import names_in
from gridder.reading.node import Node
from gridder.reading.numbers import exact_number
from gridder.reading.text import excerpt
from gridder.systems.expressions.convert import Scope

Outputs = dict[str, Combination | None]
"""The combination of masters for each output. None stands for the system's own output of that name."""

_MAX_DEGREE = 50


def given_once(*sections: Mapping[str, Node]) -> dict[str, Node]:
    given: dict[str, Node] = {}
    for name, node in (item for section in sections for item in section.items()):
        if name in given:
            raise node.error(f"{name} is given twice, here and in line {given[name].line}")
        given[name] = node
    return given


def read_map(field: Field, fixed: Mapping[str, Node], mapped: Mapping[str, Node]) -> dict[str, Algebraic]:
    """The axes, what is fixed and what is mapped, as functions of the axes."""
    scope = Scope(field, {**read_constants(field, fixed), **mapped})
    functions = {name: field.symbol(name) for name in field.variables}
    for name, node in (*fixed.items(), *mapped.items()):
        functions[name] = map_entry(scope, node.with_text(name))
        if name in fixed and any(map(functions[name].derivative, field.variables)):
            raise node.error("what is fixed cannot depend on an axis; this belongs in 'map'")
    return functions


def map_entry(scope: Scope, node: Node) -> Algebraic:
    field, function = scope.field, scope.algebraic(node)
    degrees = [part.degrees() for part in (function.numerator, field.product(function.denominator))]
    highest = max(degree for part in degrees for degree in part[: field.eps_index])
    if any(part[field.eps_index] > 0 for part in degrees):
        raise node.error("the map cannot depend on eps")
    if highest > _MAX_DEGREE:
        raise node.error(f"the map has the degree {highest}, and the limit is {_MAX_DEGREE}")
    return function


def check_axes_matter(axes: Node, functions: Collection[Algebraic]) -> None:
    for name, node in axes.by_name().items():
        if not any(function.derivative(name) for function in functions):
            raise node.error(f"no variable depends on the axis {name}")


def read_outputs(
    node: Node,
    listed: Callable[[str, Node], tuple[str, Combination | None]],
    own: Callable[[Node], Combination],
) -> Outputs:
    """Read the outputs. ``listed`` names and resolves a plain item; ``own`` reads a combination."""
    outputs: Outputs = {}

    def add(name: str, combination: Combination | None, place: Node) -> None:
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
        if not words([node]) & {*fixed, *field.variables}:
            real, imaginary = map(rational, exact_number(node.text(), node.place))
            constants[name] = field.constant(real) + field.symbol("I") * imaginary
    return constants


def section(fields: Mapping[str, Node], key: str) -> dict[str, Node]:
    return fields[key].by_name() if key in fields else {}


def words(nodes: Iterable[Node | None]) -> set[str]:
    """The names in the expressions under some nodes."""
    return names_in(Node.of(list(nodes), ""))
