"""Expressions that hold momenta, as functions of their scalar products.

A value is a scalar or a momentum. Two momenta that are multiplied give their scalar product, which from
then on is a symbol or a number, so that (k·p)(k·q)/(p·q) is never taken for k².
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gridder.algebra.functions import Algebraic, Field
from gridder.families.propagators.family import Product
from gridder.reading.node import Node
from gridder.reading.syntax import ARITHMETIC, Call, Evaluated, ExpressionError, Tree, fold, name_of, placed
from gridder.systems.expressions import growth
from gridder.systems.expressions.convert import Scope, as_number, check_definition_chain

Polynomial = dict[tuple[int, ...], Algebraic]
"""The coefficient of each monomial, by its powers of some symbols."""

_TWO_OR_NONE = "each term must hold two momenta or none, as in m2 - (k + p)^2 or 2*k*p"
_IN_DIVISOR = "a momentum stands in a divisor; write the denominator itself, as in m2 - k^2"


class Symbols:
    """Rational functions of a family's variables and of ``count`` further symbols."""

    def __init__(self, field: Field, count: int) -> None:
        names = [f"#{index}" for index in range(count)]
        self._base, self.field = field, Field([*field.variables, *names])
        self.symbols = [self.field.symbol(name) for name in names]

    def polynomial(self, value: Algebraic) -> Polynomial:
        """The value as a polynomial in the symbols, with coefficients in the family's field."""
        start, end = len(self._base.variables), self.field.eps_index
        if any(any(self.field.factors[index].degrees()[start:end]) for index in value.denominator):
            raise ExpressionError(_IN_DIVISOR)
        terms: dict[tuple[int, ...], dict] = defaultdict(dict)
        for powers, coefficient in value.numerator.terms():
            others = (*powers[:start], *[0] * (end - start), *powers[end:])
            terms[tuple(map(int, powers[start:end]))][others] = coefficient
        return {
            powers: self._base.adopt(
                Algebraic(self.field, self.field.ring.from_dict(part), value.denominator)
            )
            for powers, part in terms.items()
        }


@dataclass(frozen=True)
class _Momentum:
    coefficients: Mapping[int, Algebraic]
    is_divisor: bool = False
    """Whether the momentum divides. The parser turns 1/(p*q) into the product of 1/p and 1/q."""


_Value = Algebraic | _Momentum


class ProductReader:
    """A reader of scalars. ``products`` has the value of each product of the ``momenta``, in ``field``."""

    def __init__(
        self,
        field: Field,
        momenta: Sequence[str],
        products: Mapping[Product, Algebraic],
        definitions: Mapping[str, Node],
    ) -> None:
        self._field, self._products, self._definitions = field, products, definitions
        self._values: dict[str, _Value] = {
            name: _Momentum({index: field.constant(1)}) for index, name in enumerate(momenta)
        }
        # It meets no momentum or definition, but suggests their names and tells 2e1 from 2*e1.
        self._scope = Scope(field, dict.fromkeys([*momenta, *definitions]))
        self._pending: list[str] = []

    def scalar(self, node: Node) -> Algebraic:
        value = self._read(node)
        if isinstance(value, _Momentum):
            raise node.error(_IN_DIVISOR if value.is_divisor else _TWO_OR_NONE)
        if (value.numerator * self._field.product(value.denominator)).degrees()[self._field.eps_index] > 0:
            raise node.error("this may hold only momenta and variables: no eps")
        return value

    def _read(self, node: Node) -> _Value:
        with placed(node.place):
            return fold(
                node.expression(), self._leaf, self._combine, lambda c: c.head in (*ARITHMETIC, "Dot")
            )

    def _leaf(self, tree: Tree) -> _Value:
        name = name_of(tree) or ""
        if name in self._definitions and name not in self._values:
            check_definition_chain(name, self._pending)
            self._pending.append(name)
            self._values[name] = value = self._read(self._definitions[name])
            self._pending.pop()
            for part in value.coefficients.values() if isinstance(value, _Momentum) else [value]:
                growth.check_coefficients(part.numerator)
        return self._values[name] if name in self._values else self._scope.lift(self._scope.value(tree))

    def _combine(self, call: Call, values: list[_Value]) -> _Value:
        scalars = [value for value in values if isinstance(value, Algebraic)]
        momenta = [value for value in values if isinstance(value, _Momentum)]
        if call.head == "Dot":
            if len(momenta) != 2 or scalars or any(momentum.is_divisor for momentum in momenta):
                raise ExpressionError("a '.' must stand between two momenta; write k.p, or (k.p)^2")
            return self._dot(*momenta)
        if not momenta:
            return self._arithmetic(call.head, scalars)
        if call.head == "Plus":
            return self._sum(scalars, momenta)
        return self._product(scalars, momenta) if call.head == "Times" else self._power(*values)

    def _arithmetic(self, head: Tree, scalars: Sequence[Algebraic]) -> Algebraic:
        numbers = [scalar if (number := as_number(scalar)) is None else number for scalar in scalars]
        return self._scope.lift(self._scope.value(Call(head, tuple(map(Evaluated, numbers)))))

    def _dot(self, p: _Momentum, q: _Momentum) -> Algebraic:
        terms = [
            growth.product(self._field, [x, y, self._products[min(a, b), max(a, b)]])
            for a, x in p.coefficients.items()
            for b, y in q.coefficients.items()
        ]
        return growth.total(self._field, terms)

    def _sum(self, scalars: Sequence[Algebraic], momenta: Sequence[_Momentum]) -> _Momentum:
        if any(momentum.is_divisor for momentum in momenta):
            raise ExpressionError(_IN_DIVISOR)
        if any(scalars):
            raise ExpressionError(_TWO_OR_NONE)
        terms = defaultdict(list)
        for momentum in momenta:
            for index, coefficient in momentum.coefficients.items():
                terms[index].append(coefficient)
        return _Momentum({index: growth.total(self._field, own) for index, own in terms.items()})

    def _product(self, scalars: list[Algebraic], momenta: Sequence[_Momentum]) -> _Value:
        above, below = ([p for p in momenta if p.is_divisor == side] for side in (False, True))
        if len(above) > 2 or len(below) > 2:
            raise ExpressionError(
                "a product of more than two momenta does not say which are contracted; "
                "write (k*p)*(k*q), or k.p*k.q"
            )
        if len(below) == 1:
            raise ExpressionError(_IN_DIVISOR)
        if below:
            scalars.append(growth.power(self._dot(*below), -1))
        if len(above) == 2:
            scalars.append(self._dot(*above))
        factor = self._arithmetic("Times", scalars)
        if len(above) != 1:
            return factor
        return _Momentum(
            {i: growth.product(self._field, [factor, c]) for i, c in above[0].coefficients.items()}
        )

    def _power(self, base: _Value, exponent: _Value) -> _Value:
        count = as_number(exponent) if isinstance(exponent, Algebraic) else None
        if isinstance(base, _Momentum) and count is not None and count.q == 1:
            count = -count if base.is_divisor else count
            if abs(count) == 1:
                return _Momentum(base.coefficients, count < 0)
            if count.p % 2 == 0:
                return growth.power(self._dot(base, base), int(count.p) // 2)
        raise ExpressionError("the power of a momentum must be even, as in k^2")
