"""SeaSyde's lists of linear equations, each with one first derivative: f'[x] == ..."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gridder.errors import InputError
from gridder.reading.lists import parse_statements
from gridder.reading.names import names_in, scalars
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError, Tree, is_arithmetic, name_of, placed, replaced, walk
from gridder.reading.text import excerpt, read_text
from gridder.systems.expressions.closed_form import is_built_in
from gridder.systems.expressions.names import check_symbols
from gridder.systems.importers.linear_forms import linear_form, reciprocal, times
from gridder.systems.importers.request import EPS_NAMES
from gridder.systems.importers.tree_text import text_of

_SUBSCRIPT = re.compile(r"(?<![\w$])Subscript ?\[ ?([A-Za-z]\w*+) ?, ?([-\w, ]{1,200}+)\]")

Row = dict[str | None, Tree]
"""The coefficient of each master. None holds the source term."""


class Use(NamedTuple):
    """A master at some arguments, without ε among them."""

    master: str
    arguments: tuple[Tree, ...]
    derivative: int | None = None
    """The index of the argument by which it is differentiated."""


@dataclass
class Equations:
    """The differential equations of SeaSyde's files, solved for their derivatives."""

    variables: list[str]
    masters: list[str]
    rows: dict[str, dict[str, tuple[Row, Node]]]
    """The rows by variable and master, each with the equation that it comes from."""


def entries_of(path: Path) -> Iterator[Node]:
    """The items of a file's lists. Subscript[B, 1] is B1 there, and Subscript[B, 1, 2] is B[1,2]."""
    statements = Node(parse_statements(read_text(path), str(path)), str(path))
    words = names_in(statements)
    for item in scalars(statements):

        def joined(found: re.Match[str], item: Node = item) -> str:
            name, indices = found[1], found[2].replace(" ", "")
            if name + indices in words:
                raise item.error(f"{found[0]} would be called {name + indices}, which the file uses too")
            return name + indices if indices.isalnum() else f"{name}[{indices}]"

        yield item.with_text(_SUBSCRIPT.sub(joined, item.text()))


def difference(item: Node, expected: str) -> Tree:
    """The left side minus the right one."""
    tree = item.expression()
    if not isinstance(tree, Call) or tree.head not in ("Equal", "Rule"):
        raise item.error(f"expected {expected}, found {excerpt(item.text())}")
    return Call("Plus", (tree.arguments[0], times(-1, tree.arguments[1])))


def derivative_in(tree: Tree) -> Use | None:
    """The derivative that a tree is, as in Derivative[1, 0][f][s, t], f'[s] or D[f[s, t], s]."""
    if not isinstance(tree, Call):
        return None
    orders: Sequence[Tree]
    if (
        isinstance(tree.head, Call)
        and isinstance(tree.head.head, Call)
        and tree.head.head.head == "Derivative"
    ):
        function, arguments, orders = tree.head.arguments[0], tree.arguments, tree.head.head.arguments
    elif tree.head == "D" and len(tree.arguments) > 1 and isinstance(applied := tree.arguments[0], Call):
        function, arguments = applied.head, applied.arguments
        orders = [int(tree.arguments[1:] in ((x,), (Call("List", (x, 1)),))) for x in arguments]
    else:
        return None
    kept, master = without_eps(arguments), name_of(function)
    is_first = len(orders) == len(arguments) == orders.count(0) + 1 and 1 in orders[: len(kept)]
    if master is None or not is_first:
        raise ExpressionError("expected a first derivative of a master by one of the variables")
    return Use(master, kept, orders.index(1))


def use_in(tree: Tree, masters: Sequence[str]) -> Use | None:
    if derivative := derivative_in(tree):
        return derivative
    if isinstance(tree, Call) and (name := name_of(tree.head)) and name in masters:
        return Use(name, without_eps(tree.arguments))
    # In an equation a master may stand without its arguments.
    return Use(name, ()) if (name := name_of(tree)) and name in masters else None


def without_eps(arguments: tuple[Tree, ...]) -> tuple[Tree, ...]:
    return arguments[:-1] if len(arguments) > 1 and arguments[-1] in EPS_NAMES else arguments


def read_equations(paths: Sequence[Path]) -> Equations:
    items = [item for path in paths for item in entries_of(path)]
    if not items:
        raise InputError(f"{paths[0]} holds no equations")
    trees = [difference(item, "an equation with one first derivative") for item in items]
    arguments = _derivative_of(items[0], trees[0]).arguments
    variables = [name_of(argument) or text_of(argument) for argument in arguments]
    check_symbols(variables, items[0])
    if indexed := {tree: name for tree, name in zip(arguments, variables, strict=True) if tree != name}:
        trees = [replaced(tree, indexed) for tree in trees]
    derivatives = list(map(_derivative_of, items, trees))
    masters = list(dict.fromkeys(derivative.master for derivative in derivatives))
    equations = Equations(variables, masters, {variable: {} for variable in variables})
    for item, tree, derivative in zip(items, trees, derivatives, strict=True):
        row = _solved(item, tree, derivative, equations)
        variable = variables[derivative.derivative or 0]
        if derivative.master in equations.rows[variable]:
            raise item.error(f"this is a second equation for {derivative.master} in {variable}")
        equations.rows[variable][derivative.master] = row, item
    for variable, rows in equations.rows.items():
        if missing := [master for master in masters if master not in rows]:
            advice = "" if rows else "; if each variable has its own file, name them all, or their folder"
            raise InputError(f"{items[0].file} has no equation for {missing[0]} in {variable}{advice}")
    return equations


def _derivative_of(item: Node, tree: Tree) -> Use:
    with placed(item.place):
        found = {derivative for part in walk(tree) if (derivative := derivative_in(part))}
    if len(found) != 1:
        raise item.error(f"expected an equation with one first derivative, found {excerpt(item.text())}")
    return found.pop()


def _solved(item: Node, tree: Tree, derivative: Use, equations: Equations) -> Row:
    """The derivative as a combination of the masters and a source."""
    variables = tuple(equations.variables)

    def unknown_of(part: Tree) -> Use | None:
        use = use_in(part, equations.masters)
        if use and use.arguments and use.arguments != variables:
            raise ExpressionError(f"expected the arguments {', '.join(variables)}, as in the first equation")
        is_applied = (
            isinstance(part, Call) and not is_arithmetic(part) and without_eps(part.arguments) == variables
        )
        if not use and is_applied and isinstance(part, Call) and not is_built_in(str(part.head)):
            raise ExpressionError(f"{excerpt(text_of(part))} has no equation of its own")
        return use and use._replace(arguments=variables)

    with placed(item.place):
        form = linear_form(tree, unknown_of)
    if derivative not in form:
        raise item.error("the derivative is multiplied by zero")
    factor = times(-1, reciprocal(form.pop(derivative)))
    return {use.master if use else None: times(factor, coefficient) for use, coefficient in form.items()}
