"""Symbolic values, from which formulas are built with Python's operators. Rational constants are folded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any


@dataclass(frozen=True, eq=False, repr=False)
class Symbolic:
    operation: str
    operands: tuple[Symbolic, ...] = ()
    leaf: Any = None
    """The name of an input, or the value of a number."""

    @property
    def number(self) -> Fraction | None:
        """The value, if it is a rational constant."""
        return self.leaf if self.operation == "number" else None

    def __add__(self, other: Operand) -> Symbolic:
        other = symbolic(other)
        if self.number is not None and other.number is not None:
            return symbolic(self.number + other.number)
        return other if self.number == 0 else self if other.number == 0 else Symbolic("+", (self, other))

    def __sub__(self, other: Operand) -> Symbolic:
        other = symbolic(other)
        if self.number is not None and other.number is not None:
            return symbolic(self.number - other.number)
        return self if other.number == 0 else Symbolic("-", (self, other))

    def __mul__(self, other: Operand) -> Symbolic:
        other = symbolic(other)
        if self.number is not None and other.number is not None:
            return symbolic(self.number * other.number)
        if self.number == 0 or other.number == 1:
            return self
        return other if other.number == 0 or self.number == 1 else Symbolic("*", (self, other))

    def __truediv__(self, other: Operand) -> Symbolic:
        other = symbolic(other)
        if self.number is not None and other.number:
            return symbolic(self.number / other.number)
        return self if other.number == 1 or self.number == 0 != other.number else Symbolic("/", (self, other))

    def __pow__(self, exponent: int) -> Symbolic:
        if exponent < 0:
            return 1 / self**-exponent
        if exponent < 2:
            return self if exponent else symbolic(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __neg__(self) -> Symbolic:
        return 0 - self

    def __abs__(self) -> Symbolic:
        return select(self, -self, self)

    def __radd__(self, other: Operand) -> Symbolic:
        return symbolic(other) + self

    def __rsub__(self, other: Operand) -> Symbolic:
        return symbolic(other) - self

    def __rmul__(self, other: Operand) -> Symbolic:
        return symbolic(other) * self

    def __rtruediv__(self, other: Operand) -> Symbolic:
        return symbolic(other) / self

    def apply(self, function: str) -> Symbolic:
        """One of the functions that `SLOPES` names, at this value."""
        if function not in SLOPES:
            raise ValueError(f"a formula has no function {function}")
        return Symbolic(function, (self,))

    def sqrt(self) -> Symbolic:
        return self.apply("sqrt")


Operand = Symbolic | Fraction | float
PI = Symbolic("pi")

SLOPES: dict[str, Callable[[Symbolic, Symbolic], Symbolic]] = {
    "sqrt": lambda _, f: 1 / (2 * f),
    "exp": lambda _, f: f,
    "log": lambda x, _: 1 / x,
    "sin": lambda x, _: x.apply("cos"),
    "cos": lambda x, _: -x.apply("sin"),
    "tan": lambda _, f: 1 + f * f,
    "sinh": lambda x, _: x.apply("cosh"),
    "cosh": lambda x, _: x.apply("sinh"),
    "tanh": lambda _, f: 1 - f * f,
    "asin": lambda x, _: 1 / (1 - x * x).sqrt(),
    "acos": lambda x, _: -1 / (1 - x * x).sqrt(),
    "atan": lambda x, _: 1 / (1 + x * x),
    "asinh": lambda x, _: 1 / (x * x + 1).sqrt(),
    "acosh": lambda x, _: 1 / (x * x - 1).sqrt(),
    "atanh": lambda x, _: 1 / (1 - x * x),
}
"""The functions that a formula may hold, each with its derivative in terms of x and of f(x).

Exported files name a function by its position here.
"""


def symbolic(value: Operand) -> Symbolic:
    """A number as a symbolic value. A float stands for its exact binary value."""
    return value if isinstance(value, Symbolic) else Symbolic("number", leaf=Fraction(value))


def symbols(*names: str) -> list[Symbolic]:
    return [Symbolic("input", leaf=name) for name in names]


def select(test: Operand, if_negative: Operand, otherwise: Operand) -> Symbolic:
    """The choice between two values by the sign of a third. The one that is not chosen may be undefined."""
    test, if_negative, otherwise = map(symbolic, (test, if_negative, otherwise))
    if test.number is not None:
        return if_negative if test.number < 0 else otherwise
    if if_negative is otherwise or (otherwise.number is not None and if_negative.number == otherwise.number):
        return otherwise
    return Symbolic("select", (test, if_negative, otherwise))


def minimum(a: Operand, b: Operand) -> Symbolic:
    return select(symbolic(b) - a, b, a)


def maximum(a: Operand, b: Operand) -> Symbolic:
    return select(symbolic(a) - b, b, a)
