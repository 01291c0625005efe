"""Scalar products as factors of integrals, as in (k.p)^2*F[1,1].

An expression is rewritten before it is read. A product of external momenta becomes its value, and a
polynomial in those of loop momenta moves into each integral that it multiplies, as its first argument.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import prod

from gridder.algebra.functions import Algebraic
from gridder.errors import InputError
from gridder.families.propagators.numerators import Numerators
from gridder.families.propagators.products import Kinematic, LinearMomentum, as_scalar, is_kinematic
from gridder.reading.names import names_in, names_reached
from gridder.reading.node import Node
from gridder.reading.syntax import (
    Call,
    Evaluated,
    ExpressionError,
    Tree,
    fold,
    is_call,
    name_of,
    placed,
    walk,
)
from gridder.systems.expressions import growth
from gridder.systems.expressions.convert import check_definition_chain

_MOST_STEPS = 10_000
"""The most terms of a product, and uses of names in it. Names that use each other could double for ever."""

_WITHOUT_INTEGRAL = "a scalar product of a loop momentum must be a factor of an integral, as in k.p*F[1,1]"


@dataclass(frozen=True)
class _Mixed:
    """A sum of terms that wait for their integral. Each is a numerator times factors of other kinds."""

    terms: list[tuple[Algebraic, list[Tree]]]


_Part = Tree | Kinematic | _Mixed


class ProductFactors:
    """The rewriting of a file's expressions. ``named`` has its integrals, or None where they have no text."""

    def __init__(self, numerators: Numerators, named: Mapping[str, Node | None]) -> None:
        self._numerators, self._kinematics, self._named = numerators, numerators.kinematics, named
        self._reader, self._symbols = self._kinematics.reader, self._kinematics.symbols
        self._texts = {**self._kinematics.definitions, **{n: node for n, node in named.items() if node}}
        self._momenta = set(self._kinematics.momenta) - set(named)
        self._pending: list[str] = []
        self._steps = 0
        self._reached, self._defined = cache(self._names_reached), cache(self._part_of_name)

    def rewritten(self, node: Node) -> Tree | None:
        """The tree of an expression without its momenta, or None if it has none."""
        if shadowed := names_in(node) & {*self._kinematics.momenta} - self._momenta:
            self._check_not_dotted(node.expression(), shadowed)
        if not any(map(self._holds_momentum, names_in(node) & {*self._momenta, *self._texts})):
            return None
        self._steps = 0
        return self._as_tree(self._part(node.expression()))

    def _check_not_dotted(self, tree: Tree, names: Collection[str]) -> None:
        """Refuse a scalar product of a momentum whose name an integral has taken."""
        dotted = (name for part in walk(tree) if is_call(part, "Dot") for name in map(name_of, walk(part)))
        if name := next((name for name in dotted if name in names), None):
            raise ExpressionError(
                f"{name} is both a momentum and an integral; give the integral another name"
            )

    def _names_reached(self, name: str) -> Collection[str]:
        return {name, *(names_reached(self._texts[name], self._texts) if name in self._texts else ())}

    def _holds_momentum(self, name: str) -> bool:
        """Whether a name stands for momenta or their products, and for no integral."""
        return not self._momenta.isdisjoint(self._reached(name)) and not self._is_integral(name)

    def _is_integral(self, tree: Tree) -> bool:
        """Whether a name or a call is an integral, or is defined by some."""
        name = name_of(tree)
        if name in self._texts or name in self._named:
            heads = ((each, each.partition("[")[0]) for each in self._reached(name))
            return any(
                each in self._named or self._numerators.is_integral(Call(head, ())) for each, head in heads
            )
        return isinstance(tree, Call) and self._numerators.is_integral(tree)

    def _part(self, tree: Tree) -> _Part:
        def is_operation(call: Call) -> bool:
            name = name_of(call)
            return not (name in self._texts or name in self._momenta or self._numerators.is_integral(call))

        return fold(tree, self._leaf, self._combine, is_operation)

    def _leaf(self, tree: Tree) -> _Part:
        name = name_of(tree)
        if name in self._momenta:
            return self._reader.leaf(tree)
        return self._defined(name) if name in self._texts and self._holds_momentum(name) else tree

    def _part_of_name(self, name: str) -> _Part:
        check_definition_chain(name, self._pending)
        self._pending.append(name)
        try:
            with placed(self._texts[name].place):
                return self._part(self._texts[name].expression())
        finally:
            self._pending.pop()

    def _combine(self, call: Call, parts: list[_Part]) -> _Part:
        if not is_kinematic(call) or not any(isinstance(part, Kinematic | _Mixed) for part in parts):
            return Call(call.head, tuple(map(self._as_tree, parts)))
        read = [self._as_kinematic(part) for part in parts]
        values = [value for value in read if value is not None]
        others = [part for part, value in zip(parts, read, strict=True) if value is None]
        is_whole_power = call.head != "Power" or type(call.arguments[1]) is int
        if not others and (is_whole_power or any(map(self._holds_loop_momentum, values))):
            return self._reader.combine(call, values)
        if call.head == "Dot" or sum(isinstance(value, LinearMomentum) for value in values) == 1:
            # The other momentum may be misspelt, which the reader then says.
            for part in (part for part in others if isinstance(part, str) and not self._is_integral(part)):
                self._reader.value(part)
        if call.head not in ("Plus", "Times"):
            return Call(call.head, tuple(map(self._as_tree, parts)))
        scalars = [as_scalar(self._reader.combine(call, values))] if values else []
        if not any(map(self._holds_loop_momentum, [*scalars, *others])):
            return Call(call.head, tuple(map(self._as_tree, [*scalars, *others])))
        sums = [self._as_mixed(part).terms for part in (*scalars, *others)]
        return (
            _Mixed([term for terms in sums for term in terms]) if call.head == "Plus" else self._times(sums)
        )

    def _times(self, sums: Sequence[Sequence[tuple[Algebraic, list[Tree]]]]) -> _Part:
        self._count(prod(map(len, sums)) - 1)
        terms = [
            (
                growth.product(self._symbols.field, [n for n, _ in own]),
                [f for _, factors in own for f in factors],
            )
            for own in product(*sums)
        ]
        moved = [self._moved(numerator, Call("Times", tuple(factors))) for numerator, factors in terms]
        if not all(has_integral for _, has_integral in moved):
            return _Mixed(terms)
        return Call("Plus", tuple(tree for tree, _ in moved))

    def _moved(self, numerator: Algebraic, tree: Tree) -> tuple[Tree, bool]:
        """A tree with the numerator in each of its integrals, and whether it has any."""

        def leaf(part: Tree) -> tuple[Tree, bool]:
            if not any(map(self._is_integral, walk(part))):
                return part, False
            if name_of(part) in self._texts:
                self._count(1)
                return self._moved_into_name(numerator, name_of(part) or "")
            if not isinstance(part, Call) or not self._numerators.is_integral(part):
                raise ExpressionError(
                    "a scalar product of a loop momentum multiplies a function or a power of integrals, "
                    "or an integrand; write it inside, beside its integral"
                )
            earlier = [first.value for first in part.arguments[:1] if isinstance(first, Evaluated)]
            factor = Evaluated(growth.product(self._symbols.field, [numerator, *earlier]))
            return Call(part.head, (factor, *part.arguments[len(earlier) :])), True

        def combine(call: Call, parts: list[tuple[Tree, bool]]) -> tuple[Tree, bool]:
            count = sum(has_integral for _, has_integral in parts)
            if call.head == "Plus" and 0 < count < len(parts):
                raise ExpressionError(_WITHOUT_INTEGRAL)
            if call.head == "Times" and count > 1:
                raise ExpressionError(
                    "a scalar product of a loop momentum stands beside two integrals; "
                    "join it to one of them by brackets, as in (k.p*F[1,1])*F[1,0]"
                )
            return Call(call.head, tuple(part for part, _ in parts)), count > 0

        return fold(tree, leaf, combine, lambda call: call.head in ("Plus", "Times"))

    def _moved_into_name(self, numerator: Algebraic, name: str) -> tuple[Tree, bool]:
        tree = self._as_tree(self._defined(name))
        check_definition_chain(name, self._pending)
        self._pending.append(name)
        try:
            return self._moved(numerator, tree)
        finally:
            self._pending.pop()

    def _count(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise ExpressionError(f"the numerators multiply more than the limit of {_MOST_STEPS} terms")

    def _holds_loop_momentum(self, part: _Part) -> bool:
        if isinstance(part, Algebraic):
            return any(self._symbols.degrees(part))
        return isinstance(part, LinearMomentum | _Mixed)

    def _as_kinematic(self, part: _Part) -> Kinematic | None:
        """The value of a part that is rational in the variables and momenta. Any other gives None."""
        if isinstance(part, Kinematic):
            return part
        if not isinstance(part, _Mixed) and not any(map(self._is_integral, walk(part))):
            # The reader of the rewritten tree names the faults.
            with suppress(ExpressionError, InputError):
                return self._reader.value(part)
        return None

    def _as_mixed(self, part: _Part) -> _Mixed:
        if isinstance(part, Kinematic):
            return _Mixed([(as_scalar(part), [])])
        return part if isinstance(part, _Mixed) else _Mixed([(self._symbols.field.constant(1), [part])])

    def _as_tree(self, part: _Part) -> Tree:
        if isinstance(part, Kinematic) and not self._holds_loop_momentum(scalar := as_scalar(part)):
            return Evaluated(self._kinematics.field.adopt(scalar))
        if isinstance(part, Kinematic | _Mixed):
            raise ExpressionError(_WITHOUT_INTEGRAL)
        return part
