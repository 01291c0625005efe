"""The way in which an expression moves with the names in it, which gives its i0 and a card's derivatives.

A name such as u = m2 - s - t, or an invariant that is fixed at a number, leaves no trace in a value. So the
expression is read again as it is written, in a field where such names are variables of their own.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from flint import fmpq

from gridder.algebra.functions import Algebraic, Field
from gridder.algebra.terms import Slopes, Term, moved, terms_among
from gridder.errors import InputError
from gridder.reading.expression import parse
from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.reading.syntax import Call, Evaluated, Expanded, ExpressionError, Tree, name_of, walk
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.terms.arithmetic import Quantity, TermArithmetic
from gridder.systems.terms.sides import Sides


class Wording:
    """The names of a scope as they are written.

    ``written`` has the expressions of names that follow from others, as those of a card's map do.
    ``another`` gives the wording of a scope with another field and other definitions.
    """

    def __init__(
        self,
        scope: Scope,
        arithmetic: TermArithmetic,
        written: Mapping[str, Node],
        another: Callable[[Field, Mapping[str, Any]], Wording],
    ) -> None:
        self.scope, self.arithmetic, self._written, self._another = scope, arithmetic, written, another

    @cached_property
    def _nodes(self) -> dict[str, Node]:
        own = {name: node for name, node in self.scope.definitions.items() if isinstance(node, Node)}
        return own | dict(self._written)

    def _reached(self, trees: Sequence[Tree], ends: Collection[str] = ()) -> set[str]:
        """The names in some trees, and in the expressions that those stand for, except for the ``ends``."""
        parts = (part for tree in trees for part in walk(tree))
        texts = (part.text if isinstance(part, Expanded) else name_of(part) for part in parts)
        nodes = {name: self._nodes[name] for name in self._nodes.keys() - {*ends}} if ends else self._nodes
        return names_reached(Node.of([*filter(None, texts)], ""), nodes)

    def has_i0(self, tree: Tree) -> bool:
        """Whether an expression names its own side, as -s - i0 does."""
        return "i0" not in (*self.scope.field.names, *self.scope.definitions) and "i0" in self._reached(
            [tree]
        )

    def apart(self, names: Collection[str], trees: Sequence[Tree]) -> Callable[[Tree, str], Quantity]:
        """A function that differentiates one of the trees by one of the names, while the others are held."""
        wide, held = self._widened(names, trees)

        def slope(tree: Tree, name: str) -> Quantity:
            if name not in held:
                return fmpq()
            term = wide.arithmetic.term(wide.arithmetic.derivative(wide.scope.value(tree), {name: fmpq(1)}))
            return self.arithmetic.sum([*terms_among(moved({"": term}, self._at_values, dict)).values()])

        return slope

    def _widened(self, names: Collection[str], trees: Sequence[Tree]) -> tuple[Wording, list[str]]:
        """The wording in which the names that some trees hold are independent variables, and those names."""
        own, reached = self.scope.field, self._reached(trees, names)
        held = [name for name in names if name in reached]
        following = {
            name: self._written[name]
            for name in sorted(reached & self._written.keys() - {*held})
            if not self._reached([name], held).isdisjoint(held)
        }
        # An axis may be known only through variables that now follow from it.
        axes = [
            name
            for name, value in self.scope.definitions.items()
            if following and name in reached and isinstance(value, Algebraic)
            if any(value.derivative(x) for x in own.variables if x in following)
        ]
        variables = dict.fromkeys(name for name in (*own.variables, *held, *axes) if name not in following)
        field = Field([*variables], own.roots)
        for root in own.roots:
            field.define_root(root, own.radicand(root).project_to_context(field.ring))
        definitions = {
            name: field.adopt(value) if isinstance(value, Algebraic) else value
            for name, value in self.scope.definitions.items()
            if name in reached and name not in (*variables, *following) and not isinstance(value, Term | dict)
        }
        return self._another(field, definitions | following), held

    def _at_values(self, function: Algebraic) -> Algebraic:
        """A function with the value of each name put in."""
        scope, wide = self.scope, function.field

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

    def slopes(self, tree: Tree, sides: Sides) -> Slopes:
        """The slopes of an argument in the order in which they count.

        A positive factor, like the t of -s/t, adds no phase. Its slope counts only if nothing else has one.
        """
        arithmetic, known = self.arithmetic, {**self._dependent_invariants(tree, sides), **sides.known}
        names = [*known, *sides.open, *sides.unused, *sides.constants]
        if self.has_i0(tree):
            written = self.apart(["i0", *names], [tree])(tree, "i0")
            return ((arithmetic.term(written),),)
        slope = self.apart(names, [tree])
        pulls = [(name, sign, slope(tree, name)) for name, sign in known.items()]
        for axis, followers in sides.induced.items():
            if own := slope(tree, axis):
                speed = self.apart([axis], followers)
                pulls += [(axis, known[x], arithmetic.product([own, speed(x, axis)])) for x in followers]
        signed = [(name, sign, arithmetic.product([pull, fmpq(sign)])) for name, sign, pull in pulls]
        invariants = {name for name, sign, _ in signed if sign > 0}
        scales = self._scales(tree, invariants) or self._ratio(tree, names)
        doubts = [slope(tree, name) for name in sides.open]
        if any(isinstance(part, Evaluated) for part in walk(tree)):
            doubts.append(self.scope.value(tree))  # A product of momenta may have lost its invariant's name.

        def where_negative(name: str, pull: Quantity) -> Quantity:
            x = self.scope.value(name)
            excess = arithmetic.sum([arithmetic.absolute(x), arithmetic.product([fmpq(-1), x])])
            return arithmetic.product([pull, excess])

        groups = [
            [where_negative(name, pull) if pull and name in scales else pull for name, _, pull in signed],
            *([pull for name, sign, pull in signed if name in scales and sign == first] for first in (1, -1)),
            [arithmetic.product([doubt, fmpq(sign)]) for doubt in doubts for sign in (1, -1)],
            *([slope(tree, name) for name in own] for own in (sides.unused, sides.constants)),
        ]
        return tuple(filter(None, (tuple(map(arithmetic.term, filter(None, group))) for group in groups)))

    def _scales(self, tree: Tree, invariants: Collection[str]) -> list[str]:
        """The names that are plain factors or divisors of a product, and occur nowhere else in it.

        A minus sign belongs to the next of the ``invariants``, or else to the next name, which is no scale.
        """
        factors, negated = _factors(tree), set[str]()
        for place in (k for k, factor in enumerate(factors) if type(factor) is int and factor < 0):
            later = [*filter(None, map(name_of, factors[place:]))]
            negated.update(sorted(later, key=lambda name: name not in invariants)[:1])
        elsewhere = negated | self._reached([factor for factor in factors if name_of(factor) is None])
        names = [name for factor in factors if (name := name_of(factor)) and name not in elsewhere]
        return names if elsewhere or names[1:] else []

    def _ratio(self, tree: Tree, names: Collection[str]) -> list[str]:
        """The names x and y, if a tree is a function of x/y alone. Then x·∂/∂x + y·∂/∂y gives zero."""
        wide, held = self._widened(names, [tree])
        if len(held) != 2:
            return []
        scaling = {name: wide.scope.value(name) for name in held}
        return [] if wide.arithmetic.derivative(wide.scope.value(tree), scaling) else held

    def _dependent_invariants(self, tree: Tree, sides: Sides) -> dict[str, int]:
        """The names that are linear in two or more invariants, such as u = m2 - s - t. They have +i0 too."""
        slope, found = self.apart([*sides.known], [tree]), {}
        for name in sorted((self._reached([tree], sides.known) & self._nodes.keys()) - sides.known.keys()):
            with suppress(ExpressionError, InputError):
                slopes = [as_number(slope(name, x)) for x, sign in sides.known.items() if sign > 0]
                if None not in slopes and sum(map(bool, slopes)) > 1:
                    found[name] = 1
        return found


def _factors(tree: Tree) -> list[Tree]:
    """The factors and divisors of a product, in reading order and without their whole powers."""
    tree = parse(tree.text) if isinstance(tree, Expanded) else tree
    if isinstance(tree, Call) and tree.head == "Times":
        return [factor for argument in tree.arguments for factor in _factors(argument)]
    if isinstance(tree, Call) and tree.head == "Power":
        base, exponent = tree.arguments
        return _factors(base) if type(exponent) is int or name_of(base) else [base]
    return [tree]
