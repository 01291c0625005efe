"""The field of a system: its declared roots, and those that stand inside its expressions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from gridder.reading import limits
from gridder.reading.expression import parse
from gridder.reading.node import Node
from gridder.reading.tree import HALF, Call, Expanded, Tree, name_of, placed, walk
from gridder.systems.algebra import Field
from gridder.systems.convert import Scope, as_number
from gridder.systems.names import check_symbols
from gridder.systems.radicals import polynomial_radicand, split_square

_SIDES = {"+i": 1, "i": 1, "+1": 1, "1": 1, "+": 1, "-i": -1, "-1": -1, "-": -1}
# Anything but a plain integer as an exponent. Entries without it need not be parsed twice.
_OTHER_EXPONENT = re.compile(r"\^(?!\d++(?![.`eE^])|\(-\d++\)(?!\s*\^))")


@dataclass
class Root:
    name: str
    square: fmpq_mpoly
    side: int | None = None
    is_declared: bool = False
    is_of_ratio: bool = False


def declared_roots(
    variables: Sequence[str], node: Node | None, definitions: Mapping[str, Node]
) -> list[Root]:
    """``name: Sqrt[polynomial]``, or ``name: {square: polynomial, side: +i}``."""
    scope, roots = Scope(Field(variables), definitions), []
    for name, item in node.mapping().items() if node else ():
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
    cores = {str(split_square(root.square)[1]) for root in roots} | {"1"}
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
            with placed(node.place):
                exponent = as_number(scope.value(part.arguments[1]))
                if exponent is None or exponent.q != 2:
                    continue
                value = scope.lift(scope.value(part.arguments[0]))
                core = split_square(polynomial_radicand(value))[1] if value else None
            if core is not None and core.is_constant() and core.leading_coefficient() < 0:
                core = -core
            if core is not None and str(core) not in cores:
                cores.add(str(core))
                name = next(n for k in range(1, len(taken) + 2) if (n := f"root{k}") not in taken)
                taken.add(name)
                roots.append(Root(name, core, is_of_ratio=bool(value.denominator)))
            if len(roots) > limits.ROOTS:
                raise node.error(f"the system has more than the limit of {limits.ROOTS} square roots")


def field_of(variables: Sequence[str], roots: Sequence[Root]) -> Field:
    field = Field(variables, [root.name for root in roots])
    for root in roots:
        field.define_root(root.name, root.square.project_to_context(field.ring))
    return field


def scalars(node: Node) -> Iterator[Node]:
    """All the single values below a node."""
    if isinstance(node.value, str):
        yield node
    elif node.value:
        for item in node.value.values() if isinstance(node.value, dict) else node.value:
            if item.value != "0":
                yield from scalars(item)


def _may_hold_root(text: str) -> bool:
    return any(word in text for word in ("qrt", "Power", "**", "\\ ", "\\\n")) or bool(
        _OTHER_EXPONENT.search(text)
    )


def _expressions(sections: Iterable[Node], definitions: Mapping[str, Node]) -> Iterator[tuple[Node, Tree]]:
    """The expressions that may hold a root, and the definitions that they use."""
    texts = {name: node.value for name, node in definitions.items() if isinstance(node.value, str)}
    waiting = {name for name, text in texts.items() if _may_hold_root(text)}
    for _ in range(limits.NESTING // 4):
        mention = _mention(waiting)
        more = {name for name, text in texts.items() if name not in waiting and mention.search(text)}
        if not more:
            break
        waiting |= more
    for section in sections:
        for entry in scalars(section):
            pending = [entry] if _may_hold_root(entry.text()) or mention.search(entry.text()) else []
            while pending:
                node = pending.pop(0)
                yield node, (tree := parse(node.text(), node.place, expanded=True))
                used = [name for name in dict.fromkeys(_names(tree)) if name in waiting] if waiting else []
                if used:
                    waiting.difference_update(used)
                    pending += [definitions[name] for name in used]
                    mention = _mention(waiting)


def _names(tree: Tree) -> Iterator[str]:
    for part in walk(tree):
        if isinstance(part, Expanded):
            yield from re.findall(r"[A-Za-z]\w*", part.text)
        elif name := name_of(part):
            yield name


def _mention(names: Iterable[str]) -> re.Pattern[str]:
    """Finds these names in unparsed text, where spaces may stand inside brackets, and perhaps more."""
    spellings = [r"\s*".join(map(re.escape, re.findall(r"\w+|\S", name))) for name in names]
    return re.compile("|".join([*spellings, r"\\\[(?!Epsilon)|[^\x00-\x7fεϵ]|\(\*"]) if spellings else "(?!)")
