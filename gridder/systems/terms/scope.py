"""The reader of outputs, which may hold the terms that docs/terms.md lists."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq

from gridder.algebra.exact import Point
from gridder.algebra.functions import Algebraic, Field
from gridder.algebra.terms import Output, Slopes, Term, moved
from gridder.errors import InputError, suggestion
from gridder.reading import limits
from gridder.reading.expression import parse
from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.reading.syntax import (
    Call,
    Evaluated,
    Expanded,
    ExpressionError,
    Tree,
    is_call,
    name_of,
    walk,
)
from gridder.reading.text import excerpt
from gridder.systems.expressions.closed_form import CONSTANTS, is_built_in
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.expressions.radicals import OpenSign
from gridder.systems.terms.arithmetic import Differentiate, Motion, Quantity, TermArithmetic
from gridder.systems.terms.sides import Sides

MAX_DERIVATIVES = 10
_ARGUMENT_COUNTS = {"Exp": 1, "Log": 1, "Conjugate": 1, "Re": 1, "Im": 1, "Abs": 1, "PolyLog": 2, "Start": 2}
FUNCTIONS = frozenset({*_ARGUMENT_COUNTS, "D", "Beside", "Gamma", "Zeta"})


@dataclass(frozen=True)
class Kinematics:
    """What a reader of terms knows of the variables."""

    sides: Callable[[], Sides] = Sides
    differentiate: Differentiate | None = None
    written: Mapping[str, Node] = field(default_factory=dict)
    """The expressions of names that follow from others, as those of a card's map do."""
    motion: Callable[[TermScope, str], Motion] = lambda _, name: {name: fmpq(1)}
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
        self.differentiated: set[str] = set()
        """The variables by which a derivative has been taken."""
        self._calls: dict[Call, Quantity] = {}

    def output(self, node: Node) -> Output:
        """An output, which is a plain combination if it can be."""
        value: Any = self.read(node)
        # An output that is identically zero has no terms, while a slip has some that cancel.
        if isinstance(value, dict) and value and not any(value.values()):
            raise node.error("this combination is zero")
        if isinstance(value, dict) and not value.get(None):
            return {key: self.lift(c) for key, c in value.items() if c}
        term = self.arithmetic.term(value)
        return (
            term.value
            if term.head == "linear"
            else {}
            if term.head == "function" and not term.value
            else term
        )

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
        if count is not None and count.q == 1:
            return (
                super()._power(call, base, count)
                if is_exact
                else self.arithmetic.whole_power(base, int(count))
            )
        tree = call.arguments[0]
        if count is not None and count.q == 2 and is_exact and not self._has_i0(tree):
            try:
                return super()._power(call, base, count)
            except ExpressionError as error:
                if isinstance(error, OpenSign) and self._is_anchored:
                    raise
        if call not in self._calls:
            self._calls[call] = self.arithmetic.power(base, exponent, self._slopes(tree, base))
        return self._calls[call]

    def _leaf(self, tree: Tree) -> Any:
        if (
            isinstance(tree, Evaluated)
            and isinstance(tree.value, Algebraic)
            and tree.value.field is not self.field
        ):
            return self.field.adopt(tree.value)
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
        if len(trees) != _ARGUMENT_COUNTS.get(head, len(trees)):
            raise ExpressionError(f"{head} takes {_ARGUMENT_COUNTS[head]} argument(s), not {len(trees)}")
        if head == "D":
            return self._derivative(*trees)
        if head == "Beside":
            return self.value(trees[0])
        arithmetic, values = self.arithmetic, [self.value(tree) for tree in trees]
        value = values[-1]
        match head:
            case "Exp":
                return arithmetic.exponential(value)
            case "Log":
                return arithmetic.logarithm(value, self._slopes(trees[0], value))
            case "Conjugate" | "Re":
                return arithmetic.conjugate(value, head)
            case "Im":
                return arithmetic.conjugate(self.product([-self.field.symbol("I"), value]), "Re")
            case "Abs":
                return arithmetic.power(self.product([value, arithmetic.conjugate(value)]), fmpq(1, 2), None)
            case "Sin" | "Cos" | "Sinh" | "Cosh" if not arithmetic.constant_text(value):
                unit = fmpq(1) if head.endswith("h") else self.field.symbol("I")
                up, down = (arithmetic.exponential(self.product([unit * sign, value])) for sign in (1, -1))
                weights = (unit**-1 / 2, -(unit**-1) / 2) if head.startswith("Sin") else (fmpq(1, 2),) * 2
                return self.sum([self.product([weights[0], up]), self.product([weights[1], down])])
            case "Start":
                return arithmetic.starting(
                    values[0], _whole(trees[1], -limits.EPS_POWER, limits.EPS_POWER, "an order")
                )
            case "PolyLog" if (slopes := self._slopes(trees[1], value)) is not None:
                index = _whole(trees[0], 1, limits.EPS_POWER, "the index of PolyLog")
                return arithmetic.polylogarithm(index, value, slopes)
        texts = [arithmetic.constant_text(value) for value in values]
        if None in texts or head in ("O", "SeriesData"):
            raise ExpressionError(
                f"{head}[...] is taken only of numbers and eps. Of variables and integrals there are powers, "
                "Exp, Log, PolyLog, Sin, Cos, Sinh, Cosh, Abs, Conjugate, Re, Im and D"
            )
        return arithmetic.constant(f"{head}[{', '.join(filter(None, texts))}]")

    def _derivative(self, subject: Tree, *by: Tree) -> Quantity:
        """The value of D[subject, x, {y, n}, ...]."""
        names: list[str] = []
        for item in by:
            tree, count = item.arguments if _is_pair(item) else (item, 1)  # type: ignore[union-attr]
            if (name := name_of(tree)) not in self.field.variables:
                self._refuse_derivative(name)
            names += [str(name)] * _whole(count, 0, MAX_DERIVATIVES, "the order of a derivative")
        if not by or len(names) > MAX_DERIVATIVES:
            raise ExpressionError(
                f"D takes an expression and up to {MAX_DERIVATIVES} variables, as in D[a, m2]"
            )
        assert self.kinematics is not None
        value: Quantity = self.value(subject)
        for name in names:
            self.differentiated.add(name)
            value = self.arithmetic.derivative(value, self.kinematics.motion(self, name))
        return value

    def _refuse_derivative(self, name: str | None) -> None:
        found = f"{excerpt(name)} is not one" if name else "not an expression"
        raise ExpressionError(
            f"D is taken by a variable, and {found}; there are {', '.join(self.field.variables)}"
        )

    def _slopes(self, tree: Tree, value: Quantity) -> Slopes | None:
        """The way in which the argument of a logarithm or power moves with the i0 of each name in it."""
        if isinstance(tree, Call) and tree.head == "Beside":
            lists = [
                group for group in tree.arguments[1:] if isinstance(group, Call) and group.head == "List"
            ]
            return tuple(
                tuple(self.arithmetic.term(self.value(s)) for s in group.arguments) for group in lists
            )
        groups: list[list[Quantity]] = []
        if self.kinematics is not None:
            # An argument that holds integrals has no i0 of its own.
            with suppress(ExpressionError, InputError):
                groups = self._slope_groups(tree, self.kinematics.sides())
        slopes = tuple(tuple(map(self.arithmetic.term, group)) for group in groups if group)
        return slopes or (None if self.arithmetic.constant_text(value) else ())

    def _slope_groups(self, tree: Tree, sides: Sides) -> list[list[Quantity]]:
        """The slopes in the order in which they count. A positive scale, as in -s/t, adds no phase."""
        known = {**self._dependent_invariants(tree, sides), **sides.known}
        explicit = ["i0"] if self._has_i0(tree) else []
        unknown = [*sides.open, *sides.unused, *sides.constants]
        apart, scales = Apart(self, [*explicit, *known, *unknown], [tree]), self._scales(tree)
        slopes = {name: self.product([apart.slope(tree, name), fmpq(sign)]) for name, sign in known.items()}
        doubts = [apart.slope(tree, name) for name in sides.open]
        if any(isinstance(part, Evaluated) for part in walk(tree)):
            doubts.append(self.value(tree))  # The value of a product of momenta may have lost its invariant.

        def negative_part(name: str) -> Quantity:
            x = self.value(name)
            return self.sum([self._function("Abs", [name]), self.product([fmpq(-1), x])])

        groups = [
            [apart.slope(tree, name) for name in explicit],
            [
                self.product([own, negative_part(name)]) if own and name in scales else own
                for name, own in slopes.items()
            ],
            *([slopes[name] for name in scales if known.get(name) == sign] for sign in (1, -1)),
            [self.product([doubt, fmpq(sign)]) for doubt in doubts for sign in (1, -1)],
            *([apart.slope(tree, name) for name in names] for names in (sides.unused, sides.constants)),
        ]
        return [[slope for slope in group if slope] for group in groups]

    def _scales(self, tree: Tree) -> list[str]:
        """The names that are plain factors or divisors of a product, and occur nowhere else in it."""
        tree = parse(tree.text) if isinstance(tree, Expanded) else tree
        factors = tree.arguments if isinstance(tree, Call) and tree.head == "Times" else ()
        bases = [f.arguments[0] if isinstance(f, Call) and f.head == "Power" else f for f in factors]
        elsewhere = self.reached([base for base in bases if name_of(base) is None])
        names = [name for base in bases if (name := name_of(base)) and name not in elsewhere]
        return names if elsewhere or names[1:] else []

    def _dependent_invariants(self, tree: Tree, sides: Sides) -> dict[str, int]:
        """The names that are linear in two or more invariants, such as u = m2 - s - t. They have +i0 too."""
        apart, found = Apart(self, [*sides.known], [tree]), {}
        for name in sorted((self.reached([tree], sides.known) & self._nodes.keys()) - sides.known.keys()):
            with suppress(ExpressionError, InputError):
                slopes = [as_number(apart.slope(name, x)) for x, sign in sides.known.items() if sign > 0]
                if None not in slopes and sum(map(bool, slopes)) > 1:
                    found[name] = 1
        return found

    @cached_property
    def _nodes(self) -> dict[str, Node]:
        """The expressions that names stand for."""
        own = {name: node for name, node in self.definitions.items() if isinstance(node, Node)}
        return own | dict(self.kinematics.written if self.kinematics else {})

    def reached(self, trees: Sequence[Tree], ends: Collection[str] = ()) -> set[str]:
        """The names in some trees, and in the expressions that those stand for, except for the ``ends``."""
        parts = (part for tree in trees for part in walk(tree))
        texts = (part.text if isinstance(part, Expanded) else name_of(part) for part in parts)
        nodes = (
            {name: node for name, node in self._nodes.items() if name not in ends} if ends else self._nodes
        )
        return names_reached(Node.of([*filter(None, texts)], ""), nodes)

    def _has_i0(self, tree: Tree) -> bool:
        if is_call(tree, "Beside"):
            return True
        return "i0" not in (*self.field.names, *self.definitions) and "i0" in self.reached([tree])


class Apart:
    """Some ``trees`` of a scope, with these ``names`` as variables. The others follow them as written."""

    def __init__(self, scope: TermScope, names: Collection[str], trees: Sequence[Tree]) -> None:
        self._scope, own, reached = scope, scope.field, scope.reached(trees, names)
        held = [name for name in names if name in reached]
        written = scope.kinematics.written if scope.kinematics else {}
        following = {
            name: written[name]
            for name in sorted(reached & written.keys() - {*held})
            if not scope.reached([name], held).isdisjoint(held)
        }
        wide = Field(
            [*dict.fromkeys(name for name in (*own.variables, *held) if name not in following)], own.roots
        )
        for root in own.roots:
            wide.define_root(root, own.radicand(root).project_to_context(wide.ring))
        definitions = {
            name: wide.adopt(value) if isinstance(value, Algebraic) else value
            for name, value in scope.definitions.items()
            if name in reached and not isinstance(value, Term | dict)
        }
        self._wide = TermScope(wide, definitions | following)

    def slope(self, tree: Tree, name: str) -> Quantity:
        """The derivative of an expression by one of the names, in the field of the scope."""
        wide = self._wide
        if name not in wide.field.variables:
            return fmpq()
        slope = wide.arithmetic.term(wide.arithmetic.derivative(wide.value(tree), {name: fmpq(1)}))
        if slope.head == "function":
            return self._at_values(slope.value)
        return moved({"": slope}, self._at_values, dict)[""]  # type: ignore[return-value]

    def _at_values(self, function: Algebraic) -> Algebraic:
        """A function with the value of each name put in."""
        scope, wide = self._scope, function.field

        def term(powers: Sequence[Any], number: fmpq) -> Algebraic:
            factors = (
                scope.lift(scope.value(x)) ** int(n) for x, n in zip(wide.names, powers, strict=True) if n
            )
            return math.prod(factors, start=scope.field.constant(number))

        above, below = (
            scope.field.sum(term(*each) for each in polynomial.terms())
            for polynomial in (function.numerator, wide.product(function.denominator))
        )
        return above / below


def is_function(name: str) -> bool:
    """Whether a name is that of a function which terms may hold."""
    return name in FUNCTIONS or (is_built_in(name) and name not in CONSTANTS)


def _is_pair(tree: Tree) -> bool:
    return isinstance(tree, Call) and tree.head == "List" and len(tree.arguments) == 2


def _whole(tree: Tree, least: int, most: int, what: str) -> int:
    if type(tree) is not int or not least <= tree <= most:
        raise ExpressionError(f"{what} must be a whole number from {least} to {most}")
    return tree


def _alike(name: str) -> list[str]:
    """The constants and functions that a name may be a misspelling of."""
    start = name.lower()[:3]
    return [known for known in (*CONSTANTS, *FUNCTIONS) if known.lower()[:3] == start]
