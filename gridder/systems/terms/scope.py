"""The reader of outputs, which may hold the terms that docs/terms.md lists."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from flint import fmpq

from gridder.algebra.exact import Point
from gridder.algebra.functions import Algebraic, Field
from gridder.algebra.terms import Output, Slopes, Term, steps_of
from gridder.errors import InputError, suggestion
from gridder.reading import limits
from gridder.reading.expression import parse
from gridder.reading.node import Node
from gridder.reading.syntax import (
    Call,
    Evaluated,
    ExpressionError,
    Tree,
    is_call,
    name_of,
    replaced,
)
from gridder.reading.text import excerpt
from gridder.systems.expressions.closed_form import CONSTANTS, is_built_in
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.expressions.radicals import OpenSign
from gridder.systems.terms.arithmetic import Differentiate, Motion, Quantity, TermArithmetic
from gridder.systems.terms.sides import Sides
from gridder.systems.terms.slopes import Wording

MAX_DERIVATIVES = 10
_MOST_NESTED = 1
"""Each function around another copies its slopes, so those that lie deeper are left open."""
_ARGUMENT_COUNTS = {
    **dict.fromkeys(["Exp", "Log", "PrincipalRoot", "Conjugate", "Re", "Im", "Abs"], 1),
    **dict.fromkeys(["PolyLog", "Start"], 2),
}
_FORMULAS = {
    "Sin": "(Exp[I*x] - Exp[-I*x])/(2*I)",
    "Cos": "(Exp[I*x] + Exp[-I*x])/2",
    "Tan": "Sin[x]/Cos[x]",
    "Sinh": "(Exp[x] - Exp[-x])/2",
    "Cosh": "(Exp[x] + Exp[-x])/2",
    "Tanh": "Sinh[x]/Cosh[x]",
    "ArcSin": "-I*Log[I*x + PrincipalRoot[1 - x^2]]",
    "ArcCos": "Pi/2 - ArcSin[x]",
    "ArcTan": "I/2*(Log[1 - I*x] - Log[1 + I*x])",
    "ArcSinh": "Log[x + PrincipalRoot[1 + x^2]]",
    "ArcCosh": "Log[x + PrincipalRoot[x - 1]*PrincipalRoot[x + 1]]",
    "ArcTanh": "(Log[1 + x] - Log[1 - x])/2",
}
"""The elementary functions by exponentials and logarithms, from which their principal values get an i0."""
FUNCTIONS = frozenset({*_ARGUMENT_COUNTS, "D", "Beside", "Gamma", "Zeta", "Tanh"})


@dataclass(frozen=True)
class Kinematics:
    """What a reader of terms knows of the variables."""

    sides: Callable[[], Sides] = Sides
    differentiate: Differentiate | None = None
    written: Mapping[str, Node] = field(default_factory=dict)
    """The expressions of names that follow from others, as those of a card's map do."""
    motion: Callable[[Wording, str], Motion] = lambda _, name: {name: fmpq(1)}
    """A function that gives the derivative of each variable by one of them."""


class TermScope(Scope):
    """A scope in which an expression may be any ``Term``."""

    def __init__(
        self,
        field: Field,
        definitions: Mapping[str, Any] | None = None,
        anchor: Point | None = None,
        unknown: Callable[[Call], Any] | None = None,
        *,
        kinematics: Kinematics | None = None,
        is_anchored: bool = False,
        **others: Any,
    ) -> None:
        """A root that the field lacks is a plain power. So is that of a ratio, unless it ``is_anchored``."""
        super().__init__(field, definitions, anchor, unknown, **others)
        self.kinematics, self._is_anchored = kinematics, is_anchored
        self.arithmetic = TermArithmetic(field, kinematics.differentiate if kinematics else None)
        written = kinematics.written if kinematics else {}
        self.wording = Wording(self, self.arithmetic, written, self._widened)
        self.differentiated: set[str] = set()
        """The variables by which a derivative has been taken."""
        self._calls: dict[Call, Quantity] = {}
        self._slopes_of: Callable[[Tree], Slopes] = cache(self._own_slopes)

    def _widened(self, field: Field, definitions: Mapping[str, Any]) -> Wording:
        """The wording of a scope for slopes. A root in a slope has the side that it has here."""

        def slopes_of(tree: Tree) -> Slopes:
            return slopes if _nesting(slopes := self._slopes_of(tree)) <= _MOST_NESTED else ()

        other = TermScope(field, definitions)
        other._slopes_of = slopes_of
        return other.wording

    def output(self, node: Node) -> Output:
        """An output, which is a plain combination if it can be."""
        value: Any = self.read(node)
        # An output that is identically zero has no terms, while a slip has some that cancel.
        if isinstance(value, dict) and value and not any(value.values()):
            raise node.error("this combination is zero")
        if isinstance(value, dict) and not value.get(None):
            return {key: self.lift(c) for key, c in value.items() if c}
        term = self.arithmetic.term(value)
        if term.head == "function" and not term.value:
            return {}
        return term.value if term.head == "linear" else term

    def sum(self, values: Sequence[Any]) -> Any:
        is_linear = not any(type(value) is Term for value in values)
        return super().sum(values) if is_linear else self.arithmetic.sum(values)

    def product(self, values: Sequence[Any]) -> Any:
        kinds = [type(value) for value in values]
        is_linear = Term not in kinds and kinds.count(dict) < 2
        return super().product(values) if is_linear else self.arithmetic.product(values)

    def _power(self, call: Call, base: Any, exponent: Any) -> Any:
        count = as_number(exponent)
        is_exact = not isinstance(base, Term | dict)
        if count is not None and count.q == 1 and is_exact:
            return super()._power(call, base, exponent)
        if count is not None and count.q == 1:
            return self.arithmetic.whole_power(base, int(count))
        tree = call.arguments[0]
        is_root = count is not None and count.q == 2 and is_exact
        if is_root and not is_call(tree, "Beside") and not self.wording.has_i0(tree):
            try:
                return super()._power(call, base, exponent)
            except ExpressionError as error:
                if isinstance(error, OpenSign) and self._is_anchored:
                    raise
        if call not in self._calls:
            self._calls[call] = self.arithmetic.power(base, exponent, self.slopes(tree, base))
        return self._calls[call]

    def _leaf(self, tree: Tree) -> Any:
        value = tree.value if isinstance(tree, Evaluated) else None
        if isinstance(value, Algebraic) and value.field is not self.field:
            return self.field.adopt(value)
        return super()._leaf(tree)

    def _named(self, name: str) -> Any:
        if name in self._values or name in self.definitions:
            return super()._named(name)
        if name == "i0":
            return fmpq()
        if name in CONSTANTS:
            return self.arithmetic.constant(name)
        if name in FUNCTIONS:
            raise ExpressionError(f"{name} takes its argument in square brackets, as in {name}[...]")
        known = [*self.field.names, *self.definitions]
        raise ExpressionError(f"unknown symbol {excerpt(name)}{suggestion(name, [*known, *_alike(name)])}")

    def _call(self, call: Call) -> Any:
        head = name_of(call.head) or "..."
        if not is_function(head):
            is_indexed = any(name.startswith(f"{head}[") for name in (*self.field.names, *self.definitions))
            if is_indexed or (name_of(call) and not _alike(head)):
                return super()._call(call)
            raise ExpressionError(
                f"unknown function {excerpt(f'{head}[...]')}{suggestion(head, _alike(head))}"
            )
        if call not in self._calls:
            self._calls[call] = self._function(head, call.arguments)
        return self._calls[call]

    def _function(self, head: str, trees: Sequence[Tree]) -> Quantity:
        if len(trees) != (count := _ARGUMENT_COUNTS.get(head, 1 if head in _FORMULAS else len(trees))):
            raise ExpressionError(f"{head} takes {count} argument(s), not {len(trees)}")
        if head == "D":
            return self._derivative(*trees)
        if head == "Beside":
            return self.value(trees[0])
        arithmetic, values = self.arithmetic, [self.value(tree) for tree in trees]
        value = values[-1]
        if head in _FORMULAS and not (is_built_in(head) and arithmetic.constant_text(value)):
            return self.value(replaced(parse(_FORMULAS[head]), {"x": trees[0]}))
        match head:
            case "Exp":
                return arithmetic.exponential(value)
            case "Log":
                return arithmetic.logarithm(value, self.slopes(trees[0], value))
            case "PrincipalRoot":  # Sqrt could be a root of the system, which may have the other side.
                return arithmetic.power(value, fmpq(1, 2), self.slopes(trees[0], value))
            case "Conjugate" | "Re":
                return arithmetic.conjugate(value, head)
            case "Im":
                return arithmetic.conjugate(self.product([-self.field.symbol("I"), value]), "Re")
            case "Abs":
                return arithmetic.absolute(value)
            case "Start":
                return arithmetic.starting(
                    values[0], _whole(trees[1], -limits.EPS_POWER, limits.EPS_POWER, "an order")
                )
            case "PolyLog" if (slopes := self.slopes(trees[1], value)) is not None:
                index = _whole(trees[0], 1, limits.EPS_POWER, "the index of PolyLog")
                return arithmetic.polylogarithm(index, value, slopes)
        texts = [arithmetic.constant_text(value) for value in values]
        if None in texts or head in ("O", "SeriesData"):
            raise ExpressionError(
                f"{head}[...] is taken only of numbers and eps. Of variables and integrals there are powers, "
                "Exp, Log, PolyLog, Sin to ArcTanh, Abs, Conjugate, Re, Im and D"
            )
        return arithmetic.constant(f"{head}[{', '.join(filter(None, texts))}]")

    def _derivative(self, subject: Tree, *by: Tree) -> Quantity:
        """The value of D[subject, x, {y, n}, ...]."""
        names: list[str] = []
        for item in by:
            pair = item.arguments if isinstance(item, Call) and item.head == "List" else ()
            tree, count = pair if len(pair) == 2 else (item, 1)
            if (name := name_of(tree)) not in self.field.variables:
                found = f"{excerpt(name)} is not one" if name else "not an expression"
                known = ", ".join(self.field.variables)
                raise ExpressionError(f"D is taken by a variable, and {found}; there are {known}")
            names += [str(name)] * _whole(count, 0, MAX_DERIVATIVES, "the order of a derivative")
        if not by or len(names) > MAX_DERIVATIVES:
            raise ExpressionError(
                f"D takes an expression and up to {MAX_DERIVATIVES} variables, as in D[a, m2]"
            )
        assert self.kinematics is not None
        value: Quantity = self.value(subject)
        for name in names:
            self.differentiated.add(name)
            value = self.arithmetic.derivative(value, self.kinematics.motion(self.wording, name))
        return value

    def slopes(self, tree: Tree, value: Quantity) -> Slopes | None:
        """The side of the argument of a logarithm or power. Only a plain number has the principal one."""
        if isinstance(tree, Call) and tree.head == "Beside":
            groups = (group.arguments for group in tree.arguments[1:] if isinstance(group, Call))
            return tuple(tuple(self.arithmetic.term(self.value(slope)) for slope in own) for own in groups)
        return self._slopes_of(tree) or (None if self.arithmetic.constant_text(value) else ())

    def _own_slopes(self, tree: Tree) -> Slopes:
        try:
            return self.wording.slopes(tree, self.kinematics.sides()) if self.kinematics else ()
        except (ExpressionError, InputError):  # An argument that holds integrals has no i0 of its own.
            return ()


def _nesting(slopes: Slopes) -> int:
    """The depth to which slopes have slopes."""
    steps = steps_of(slope for group in slopes for slope in group)
    return max((1 + _nesting(step.slopes) for step in steps if step.slopes), default=0)


def is_function(name: str) -> bool:
    """Whether a name is that of a function which terms may hold."""
    return name in FUNCTIONS or (is_built_in(name) and name not in CONSTANTS)


def _whole(tree: Tree, least: int, most: int, what: str) -> int:
    if type(tree) is not int or not least <= tree <= most:
        raise ExpressionError(f"{what} must be a whole number from {least} to {most}")
    return tree


def _alike(name: str) -> list[str]:
    """The constants and functions that a name may be a misspelling of."""
    start = name.lower()[:3]
    return [known for known in (*CONSTANTS, *FUNCTIONS) if known.lower()[:3] == start]
