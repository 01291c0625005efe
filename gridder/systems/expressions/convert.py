"""The values of users' expressions: exact functions, and linear combinations of unknowns."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any, TypeAlias

from flint import fmpq

from gridder.algebra.exact import Point, rational
from gridder.algebra.functions import Algebraic, Field
from gridder.algebra.terms import Term
from gridder.errors import suggestion
from gridder.reading.expression import parse
from gridder.reading.node import Node
from gridder.reading.syntax import (
    Call,
    Evaluated,
    Expanded,
    ExpressionError,
    Real,
    Tree,
    fold,
    name_of,
    placed,
)
from gridder.reading.text import excerpt
from gridder.systems.expressions import growth
from gridder.systems.expressions.closed_form import is_built_in
from gridder.systems.expressions.expanded import ExpandedReader, is_nested
from gridder.systems.expressions.names import check_definition_chain
from gridder.systems.expressions.radicals import square_root

Scalar: TypeAlias = "fmpq | Algebraic"
Linear: TypeAlias = dict[Hashable, Scalar]
"""The coefficient of each unknown. The key None holds the part without any."""
Value: TypeAlias = "Scalar | Linear"

_CACHED = 100_000
"""The number of short polynomials and powers that are remembered. A matrix repeats its denominators."""
_MOST_SPLITS = 100
"""A product is taken apart at most this often. Definitions that use each other could double its factors for
ever.
"""


def to_algebraic(field: Field, text: str, place: str) -> Algebraic:
    """A user's expression in the variables, eps, the roots and I."""
    return Scope(field).algebraic(Node(text, place))


class Scope:
    """The meaning of names in expressions. A definition is read when it is first used.

    ``unknown`` may give a meaning to calls, such as the logarithms of a dlog matrix. ``rewrite`` may
    give the tree to read in place of an expression's own.
    """

    def __init__(
        self,
        field: Field,
        definitions: Mapping[str, Any] | None = None,
        anchor: Point | None = None,
        unknown: Callable[[Call], Value | None] | None = None,
        rewrite: Callable[[Node], Tree | None] | None = None,
    ) -> None:
        self.field = field
        self.definitions = definitions or {}
        self.anchor = anchor
        self.unknown = unknown
        self.rewrite = rewrite
        self._values: dict[str, Value] = {name: field.symbol(name) for name in field.names}
        self._pending: list[str] = []
        self._roots: dict[Tree, Algebraic] = {}
        self._polynomials: dict[str, Value] = {}
        self._powers: dict[Call, Value] = {}
        self._reader = ExpandedReader(field, self._named)

    def read(self, node: Node) -> Value:
        with placed(node.place):
            return self.value(self._parsed(node))

    def algebraic(self, node: Node) -> Algebraic:
        value = self.read(node)
        with placed(node.place):
            return self.lift(value)

    def linear(self, node: Node) -> dict[Any, Algebraic]:
        """The coefficients of the unknowns that are not zero. A term without an unknown is refused."""
        value = self.read(node)
        if isinstance(value, Term):
            raise node.error("expected a linear combination of integrals, with rational coefficients")
        terms = value if isinstance(value, dict) else {None: value}
        if terms.get(None):
            raise node.error("a term holds no integral; expected a linear combination of integrals")
        return {key: self.lift(coefficient) for key, coefficient in terms.items() if coefficient}

    def value(self, tree: Tree) -> Value:
        return fold(tree, self._leaf, self._combine)

    def factors(self, tree: Tree) -> list[tuple[Algebraic, int]]:
        """The factors of a product as it is written, with their whole powers. They are not multiplied."""
        found: list[tuple[Algebraic, int]] = []
        pending: list[tuple[Tree, int, Node | None]] = [(tree, 1, None)]
        for step, (part, power, origin) in enumerate(pending):
            call = part if isinstance(part, Call) and step < _MOST_SPLITS else Call("", ())
            definition = self.definitions.get(name_of(part) or "") if step < _MOST_SPLITS else None
            if isinstance(definition, Node):
                pending.append((self._parsed(definition), power, definition))
            elif call.head == "Times":
                pending += [(argument, power, origin) for argument in call.arguments]
            elif call.head == "Power" and type(count := call.arguments[1]) is int and count:
                pending.append((call.arguments[0], power * count, origin))
            else:
                with placed(origin.place) if origin else nullcontext():
                    found.append((self.lift(self.value(part)), power))
        return found

    def lift(self, value: Value) -> Algebraic:
        if isinstance(value, dict | Term):
            raise ExpressionError("an integral or a logarithm stands where only a coefficient may")
        return value if isinstance(value, Algebraic) else self.field.constant(value)

    def _leaf(self, tree: Tree) -> Value:
        if type(tree) is int:
            return fmpq(tree)
        if type(tree) is str:
            return self._named(tree)
        if isinstance(tree, Expanded):
            return self._expanded(tree.text)
        if isinstance(tree, Evaluated):
            return tree.value
        if isinstance(tree, Real):
            # For Mathematica 2e3 is 2·e3, and 2e-3 is 2·e - 3.
            found = re.match(r"\d+([eE]\d*)", tree.text)
            if found and (found[1] in self.definitions or found[1] in self._values):
                raise ExpressionError(
                    f"{excerpt(tree.text)} may be a number or use the symbol {found[1]}; write a '*'"
                )
            return rational(tree.value)
        assert isinstance(tree, Call)
        name = name_of(tree)
        if name is not None and (name in self._values or name in self.definitions):
            return self._named(name)
        if self.unknown and (value := self.unknown(tree)) is not None:
            return value
        return self._call(tree)

    def _call(self, call: Call) -> Value:
        """The value of a call that is no name, and means nothing to ``unknown``."""
        name, head = name_of(call), name_of(call.head) or "..."
        if name is None or is_built_in(head):
            shown = excerpt(name or f"{head}[...]")
            raise ExpressionError(f"{shown} is not a rational function or a square root")
        if not any(known.startswith(f"{head}[") for known in (*self.field.names, *self.definitions)):
            raise ExpressionError(f"unknown symbol {excerpt(name)}, and there is no function {excerpt(head)}")
        return self._named(name)

    def _named(self, name: str) -> Value:
        if name in self._values:
            return self._values[name]
        if name not in self.definitions and is_built_in(name):
            raise ExpressionError(f"unknown symbol {excerpt(name)}; here only rational numbers may stand")
        if name not in self.definitions:
            nearest = suggestion(name, [*self.field.names, *self.definitions])
            raise ExpressionError(f"unknown symbol {excerpt(name)}{nearest}")
        value = self.definitions[name]
        if isinstance(value, Node):
            check_definition_chain(name, self._pending)
            self._pending.append(name)
            try:
                value = self.read(value)
            finally:
                self._pending.pop()
            for part in value.values() if isinstance(value, dict) else [value]:
                if not isinstance(part, Term):
                    growth.check_coefficients(self.lift(part).numerator)
        self._values[name] = value
        return value

    def _parsed(self, node: Node) -> Tree:
        if self.rewrite and (tree := self.rewrite(node)) is not None:
            return tree
        return parse(node.text(), node.place, expanded=True, evaluate=self.value)

    def _expanded(self, text: str) -> Value:
        if text in self._polynomials:
            return self._polynomials[text]
        polynomial = self._reader.read(text)
        value = (
            self.value(parse(text, expanded=is_nested(text), evaluate=self.value))
            if polynomial is None
            else Algebraic(self.field, polynomial)
        )
        if len(text) < 200 and len(self._polynomials) < _CACHED:
            self._polynomials[text] = value
        return value

    def _combine(self, call: Call, values: list[Value]) -> Value:
        if call.head == "Times":
            return self.product(values)
        if call.head == "Plus":
            return self.sum(values)
        base, exponent = call.arguments
        is_short = type(base) is str or (type(base) is Expanded and len(base.text) < 200)
        if not is_short or type(exponent) is not int or len(self._powers) > _CACHED:
            return self._power(call, *values)
        if call not in self._powers:
            self._powers[call] = self._power(call, *values)
        return self._powers[call]

    def sum(self, values: Sequence[Value]) -> Value:
        if any(type(value) is dict for value in values):
            parts: dict[Hashable, list[Value]] = {}
            for value in values:
                for key, coefficient in value.items() if isinstance(value, dict) else [(None, value)]:
                    parts.setdefault(key, []).append(coefficient)
            return {key: self.sum(terms) if len(terms) > 1 else terms[0] for key, terms in parts.items()}
        if any(type(value) is Algebraic for value in values):
            return growth.total(self.field, [self.lift(value) for value in values])
        number = fmpq()
        for value in values:
            number = growth.bounded(number + value)
        return number

    def product(self, values: Sequence[Value]) -> Value:
        number, functions, linear = fmpq(1), [], None
        for value in values:
            if isinstance(value, Algebraic):
                functions.append(value)
            elif not isinstance(value, dict):
                number = growth.bounded(number * value)
            elif linear is None:
                linear = value
            else:
                raise ExpressionError(
                    "the expression is not linear: it multiplies two integrals or logarithms"
                )
        factor = number
        if functions and number:
            factor = growth.product(self.field, functions) if len(functions) > 1 else functions[0]
            if number != 1:
                factor = Algebraic(self.field, factor.numerator * number, factor.denominator)
        return factor if linear is None else {key: self.product([factor, c]) for key, c in linear.items()}

    def _power(self, call: Call, base: Value, exponent: Value) -> Value:
        count = as_number(exponent)
        if count is None or count.q > 2:
            raise ExpressionError("an exponent is neither an integer nor half of one")
        if count == 1:
            return base
        if count.q == 2:
            if call.arguments[0] not in self._roots:
                self._roots[call.arguments[0]] = square_root(self.lift(base), self.anchor)
            base = self._roots[call.arguments[0]]
        if type(base) is fmpq:
            return growth.number_power(base, int(count.p))
        return growth.power(self.lift(base), int(count.p))


def as_number(value: Value) -> fmpq | None:
    """The value, if it is a rational number."""
    if isinstance(value, Algebraic):
        is_number = value.numerator.is_constant() and not value.denominator
        return (value.numerator.leading_coefficient() if value else fmpq()) if is_number else None
    return value if isinstance(value, fmpq) else None
