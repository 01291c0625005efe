"""The field of a system: its declared roots, and those that stand inside its expressions."""

import dataclasses
import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from gridder.algebra.functions import Algebraic, Field
from gridder.errors import InputError
from gridder.reading import limits
from gridder.reading.expression import parse
from gridder.reading.names import names_in, scalars
from gridder.reading.node import Node
from gridder.reading.syntax import HALF, Call, ExpressionError, Tree, placed, walk
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.expressions.names import check_symbols
from gridder.systems.expressions.radicals import polynomial_radicand, split_square

_SIDES = {"+i": 1, "i": 1, "+1": 1, "1": 1, "+": 1, "-i": -1, "-1": -1, "-": -1}
# Anything but a plain integer as an exponent. Entries without it need not be parsed twice.
_OTHER_EXPONENT = re.compile(r"\^(?!\d++(?![.`eE^])|\(-\d++\)(?!\s*\^))")


@dataclass
class Root:
    """A square root, with the sign of its imaginary part where its square is negative."""

    name: str
    square: fmpq_mpoly
    side: int | None = None
    is_declared: bool = False
    is_of_ratio: bool = False
    radicands: list[tuple[Tree, Algebraic]] = dataclasses.field(default_factory=list, compare=False)
    """The expressions under a root without a name, as they are written and with their values."""


def declared_roots(
    variables: Sequence[str], node: Node | None, definitions: Mapping[str, Node]
) -> list[Root]:
    """The roots that are given as ``name: Sqrt[polynomial]`` or ``name: {square: polynomial, side: +i}``."""
    scope, roots = Scope(Field(variables), definitions), []
    for name, item in node.by_name().items() if node else ():
        check_symbols([name], item, taken=[*variables, *definitions])
        side = None
        if isinstance(item.value, dict):
            fields = item.fields(["square"], ["side"])
            side = _SIDES[fields["side"].choice(_SIDES)] if "side" in fields else None
            tree = fields["square"].expression()
        elif (
            isinstance(tree := item.expression(), Call) and tree.head == "Power" and tree.arguments[1] == HALF
        ):
            tree = tree.arguments[0]
        else:
            raise item.error("a root is written Sqrt[polynomial], or {square: polynomial, side: +i}")
        with placed(item.place):
            value = scope.lift(scope.value(tree))
            square = polynomial_radicand(value)
        if value.denominator or not value:
            raise item.error("the square of a root must be a polynomial that is not zero")
        roots.append(Root(name, square, side, is_declared=True))
    return roots


def add_hidden_roots(
    roots: list[Root], variables: Sequence[str], sections: Iterable[Node], definitions: Mapping[str, Node]
) -> None:
    """Append the roots that the sections use without a name, directly or through definitions."""
    scope = Scope(Field(variables), definitions)
    cores = {str(split_square(root.square)[1]): root for root in roots}
    taken = {*variables, *definitions, *(root.name for root in roots)}
    seen: set[Tree] = set()
    for node, tree in _expressions(sections, definitions):
        for part in walk(tree):
            if (
                type(part) is not Call
                or part.head != "Power"
                or type(part.arguments[1]) is int
                or part in seen
            ):
                continue
            seen.add(part)
            try:
                exponent = as_number(scope.value(part.arguments[1]))
                if exponent is None or exponent.q != 2:
                    continue
                value = scope.lift(scope.value(part.arguments[0]))
                core = split_square(polynomial_radicand(value))[1] if value else None
            except (ExpressionError, InputError, ZeroDivisionError):
                continue  # It is a power of another kind, or a fault that the section's reader names.
            if core is not None and core.is_constant() and core.leading_coefficient() < 0:
                core = -core
            if core is None or core.is_one():
                continue
            if str(core) not in cores:
                name = next(n for k in range(1, len(taken) + 2) if (n := f"root{k}") not in taken)
                taken.add(name)
                cores[str(core)] = Root(name, core, is_of_ratio=bool(value.denominator))
                roots.append(cores[str(core)])
            cores[str(core)].radicands.append((part.arguments[0], value))
            if len(roots) > limits.ROOTS:
                raise node.error(f"the system has more than the limit of {limits.ROOTS} square roots")


def field_of(variables: Sequence[str], roots: Sequence[Root]) -> Field:
    field = Field(variables, [root.name for root in roots])
    for root in roots:
        field.define_root(root.name, root.square.project_to_context(field.ring))
    return field


def _may_hold_root(text: str) -> bool:
    return any(word in text for word in ("qrt", "Power", "**", "\\ ", "\\\n")) or bool(
        _OTHER_EXPONENT.search(text)
    )


def _expressions(sections: Iterable[Node], definitions: Mapping[str, Node]) -> Iterator[tuple[Node, Tree]]:
    """The expressions that may hold a root, among the sections and the definitions that they use."""
    waiting = set(definitions) if any(_may_hold_root(node.text()) for node in definitions.values()) else set()
    pending = deque(entry for section in sections for entry in scalars(section))
    while pending:
        node = pending.popleft()
        if _may_hold_root(node.text()):
            yield node, parse(node.text(), node.place, expanded=True)
        if waiting:
            used = waiting & names_in(node)
            waiting -= used
            pending += [definitions[name] for name in sorted(used)]
