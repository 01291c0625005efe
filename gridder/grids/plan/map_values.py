"""The values of a map's formula: symbolic and perhaps complex, or rounded at a place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpq_mpoly

from gridder.algebra.exact import midpoint
from gridder.algebra.functions import Algebraic
from gridder.grids.store.formula import SYMBOLS, Formula
from gridder.grids.store.formula_arithmetic import balls
from gridder.grids.store.formula_symbols import SLOPES, Symbolic, symbolic, symbols

FUNCTIONS = {("Arc" + name[1:].title() if name[0] == "a" else name.title()): name for name in SLOPES}
"""The functions of a map, by their names in Mathematica."""

SPELLINGS = FUNCTIONS | {name.lower(): f for name, f in FUNCTIONS.items()} | {f: f for f in SLOPES}

ZERO = symbolic(0)
BALLS = balls(arb)
FRACTIONS = replace(BALLS, number=Fraction)
"""The arithmetic in which a rational formula is exact."""


def is_formula_word(name: str) -> bool:
    """Whether a name is π or a function, which may come with its argument, as Sqrt[2] does."""
    return name.partition("[")[0] in (*SPELLINGS, "Pi", "pi", "ln")


@dataclass(frozen=True)
class Complex:
    """The symbolic value re + i·im. Formulas are real, so a complex mass takes two outputs."""

    re: Symbolic
    im: Symbolic = ZERO

    @property
    def is_real(self) -> bool:
        return self.im.number == 0

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __mul__(self, other: Complex) -> Complex:
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __pow__(self, exponent: int) -> Complex:
        if self.is_real:
            return Complex(self.re**exponent)
        if exponent < 0:
            norm = self.re**2 + self.im**2
            return Complex(self.re / norm, -self.im / norm) ** -exponent
        if exponent < 2:
            return self if exponent else Complex(symbolic(1))
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half


class MapEntry(NamedTuple):
    """A function of a grid's coordinates."""

    value: Complex
    exact: Algebraic | None = None
    """The same function, if it is rational."""

    @staticmethod
    def of(function: Algebraic) -> MapEntry:
        field = function.field
        arguments = [*map(Complex, symbols(*field.variables)), Complex(ZERO), Complex(ZERO, symbolic(1))]
        value = polynomial_of(function.numerator, arguments)
        for index, power in sorted(function.denominator.items(), key=lambda f: str(field.factors[f[0]])):
            value *= polynomial_of(field.factors[index], arguments) ** -power
        return MapEntry(value, function)

    def depends_on(self, name: str, coordinates: Sequence[str]) -> bool:
        if self.exact is not None:
            return bool(self.exact.derivative(name))
        parts = Formula.of(coordinates, {"re": self.value.re, "im": self.value.im})
        return any(name in inputs for inputs in parts.dependence.values())


def as_fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def terms_of(polynomial: fmpq_mpoly, values: Sequence[Complex]) -> Iterator[Complex]:
    """The terms of a polynomial with these values for its first generators, which are all it has."""
    for powers, coefficient in polynomial.terms():
        term = Complex(symbolic(1))
        for value, power in zip(values, powers, strict=False):
            term *= value ** int(power)
        yield term * Complex(symbolic(as_fraction(coefficient)))


def polynomial_of(polynomial: fmpq_mpoly, values: Sequence[Complex]) -> Complex:
    return sum(terms_of(polynomial, values), Complex(ZERO))


class Guard(NamedTuple):
    """A value at whose zeros a step of a formula is singular."""

    operation: str
    value: Symbolic

    @property
    def is_pole(self) -> bool:
        return self.operation in ("/", "tan", "log", "atanh")

    @property
    def must_be_positive(self) -> bool:
        return self.operation not in ("/", "tan")


def guards_of(formula: Formula) -> Iterator[Guard]:
    """The guards of a formula, the innermost first."""
    values = formula.trace(symbols(*formula.inputs), SYMBOLS)
    for operation, *operands in formula.steps:
        if operation in ("/", "sqrt", "log"):
            yield Guard(operation, values[operands[-1]])
        elif operation in ("asin", "acos", "atanh"):
            yield Guard(operation, 1 - values[operands[0]] ** 2)
        elif operation == "acosh":
            yield Guard(operation, values[operands[0]] - 1)
        elif operation == "tan":
            yield Guard(operation, values[operands[0]].apply("cos"))


def rounded_steps(formula: Formula, place: Sequence[Fraction], bits: int, clamps: bool) -> list[arb]:
    """The value of each step at a place, with room for two thirds of the bits to cancel.

    A root may vanish at an edge that is itself rounded. With ``clamps`` it is zero beyond the edge too.
    """

    def function(name: str, x: arb) -> arb:
        if name in DOMAIN_ENDS and x.is_finite():
            for end, inward in DOMAIN_ENDS[name]:
                if not (x - end) * inward > 0 and (clamps or x.contains(end)):
                    x = arb(end)
        return getattr(x, name)()

    with ctx.workprec(3 * bits):
        return formula.trace(place, replace(BALLS, function=function))


DOMAIN_ENDS = {"sqrt": [(0, 1)], "acosh": [(1, 1)], "asin": [(-1, 1), (1, -1)], "acos": [(-1, 1), (1, -1)]}
"""The ends at which a function ceases to be real, each with the side on which it is."""


def rounded(ball: arb, bits: int) -> fmpq:
    """A ball as a fraction with so many bits. Raises ZeroDivisionError if it is infinite or undefined."""
    if not ball.is_finite() or not abs(ball) < _LARGEST:
        raise ZeroDivisionError("the map has no finite real value")
    with ctx.workprec(bits):
        return midpoint(+ball) if abs(ball) > _SMALLEST else fmpq(0)


_LARGEST, _SMALLEST = arb(2) ** 1000, arb(2) ** -4000
