"""Closed forms near t = 0, as sums of regions: Σ c(ε)·t^(a + bε)·log(t)^n, with t > 0."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Exact, midpoint, rational
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError
from gridder.systems.expressions.closed_form import ClosedFormEvaluator, Number
from gridder.systems.expressions.laurent import Laurent

_TAYLOR_TERMS = 4
"""A function such as 1/(1 - t) keeps this many terms, since the leading one may cancel in a sum."""
_MOST_TERMS = 400
_MULTIPLIED_OUT = 20
"""The highest whole power of a sum that is expanded exactly."""
_LARGEST_DENOMINATOR = 1000
_NO_REGIONS = "is not a sum of powers x^(a + b*eps) and logarithms near the boundary point"


class OnCut(ExpressionError):
    """A power or logarithm of something that is negative on this side of the point."""


class Shape(NamedTuple):
    """The dependence t^(power + eps_power·ε)·log(t)^log of one term on t."""

    power: fmpq
    eps_power: fmpq
    log: int = 0


CONSTANT = Shape(fmpq(), fmpq())
_LOG = Shape(fmpq(), fmpq(), 1)


@dataclass(frozen=True)
class Regions:
    """A sum of terms c·t^(a + bε)·log(t)^n, each region known up to some power of t."""

    terms: Mapping[Shape, Number]
    ends: Mapping[fmpq, fmpq] = field(default_factory=dict)
    """The power of t from which each region is not known, by the multiple of ε in its exponent."""

    def shapes(self) -> list[Shape]:
        """The shapes of the terms that are not zero, and of the remainders."""
        return [shape for shape, c in self.terms.items() if not vanishes(c)] + self.remainders()

    def remainders(self) -> list[Shape]:
        return [Shape(power, slope) for slope, power in self.ends.items()]


def vanishes(number: Number) -> bool:
    if isinstance(number, fmpq):
        return not number
    return not (number if isinstance(number, Laurent) else Laurent.of(0, [number])).terms


def on_line(start: Exact | None, toward: Exact) -> Regions:
    """A variable start + t·(toward - start), or toward/t if it starts at infinity."""

    def number(x: Exact) -> Number:
        return x.ball() if x.im else x.re

    if start is None:
        return Regions({Shape(fmpq(-1), fmpq()): number(toward)})
    return Regions({CONSTANT: number(start), Shape(fmpq(1), fmpq()): number(toward - start)})


class RegionEvaluator(ClosedFormEvaluator):
    """The ``moving`` variables are sums of regions, and so is whatever depends on them."""

    def __init__(
        self,
        size: int,
        definitions: Mapping[str, Node],
        fixed: Mapping[str, Exact],
        digits: int | None,
        moving: Mapping[str, Regions],
    ) -> None:
        super().__init__(size, definitions, fixed, digits)
        self.moving = moving
        self.has_series = False
        """Whether a function was expanded in t, so that some of the terms were never written."""

    def regions(self, value: Any) -> Regions:
        if isinstance(value, list):
            raise ExpressionError("a list stands where a number is expected")
        return value if isinstance(value, Regions) else Regions({CONSTANT: value})

    def _named(self, name: str) -> Any:
        return self.moving[name] if name in self.moving else super()._named(name)

    def _combine(self, call: Call, values: list[Any]) -> Any:
        head = str(call.head)
        if head == "SeriesData" and len(values) == 6 and isinstance(values[2], list):
            return self._written_series(call, values)
        if head == "List" or not any(isinstance(value, Regions) for value in values):
            return super()._combine(call, values)
        sums = [self.regions(value) for value in values]
        if head in ("Plus", "Times"):
            return self._sum(sums) if head == "Plus" else reduce(self._product, sums)
        if head == "Power" and isinstance(values[1], Regions):
            return self._exponential(self._product(self._logarithm(sums[0]), sums[1]))
        if head == "Power":
            return self._raised(sums[0], values[1])
        if head == "O" and len(sums) == 1:
            return _remainder(sums[0])
        if head in ("Log", "Exp") and len(sums) == 1:
            return self._logarithm(sums[0]) if head == "Log" else self._exponential(sums[0])
        return self._at_the_limit(call, sums)

    def _sum(self, parts: Sequence[Regions]) -> Regions:
        return self._collected(
            (term for part in parts for term in part.terms.items()),
            (shape for part in parts for shape in part.remainders()),
        )

    def _product(self, left: Regions, right: Regions) -> Regions:
        terms = (
            (_times(a, b), self._multiply(c, d))
            for a, c in left.terms.items()
            for b, d in right.terms.items()
        )
        pairs = ((left, right), (right, left))
        return self._collected(
            terms, (_times(a, b) for one, other in pairs for a in one.remainders() for b in other.shapes())
        )

    def _collected(self, terms: Iterable[tuple[Shape, Number]], remainders: Iterable[Shape]) -> Regions:
        ends: dict[fmpq, fmpq] = {}
        for power, slope, _ in remainders:
            ends[slope] = min(power, ends.get(slope, power))
        total: dict[Shape, Number] = {}
        for shape, c in terms:
            # A series in ε without terms stays, since it may be an O[eps]^n.
            is_zero = not isinstance(c, Laurent) and vanishes(c)
            if not is_zero and shape.power < ends.get(shape.eps_power, shape.power + 1):
                total[shape] = self._add(total[shape], c) if shape in total else c
        if len(total) > _MOST_TERMS:
            raise ExpressionError(f"the expression has more than the limit of {_MOST_TERMS} terms in regions")
        if any(max(abs(s.power), abs(s.eps_power), s.log) > limits.EXPONENT for s in total):
            raise ExpressionError(f"an exponent is beyond the limit of {limits.EXPONENT}")
        return Regions(total, ends)

    def _raised(self, base: Regions, exponent: Any) -> Regions:
        """The power (c·t^w·(1 + u))^e = c^e·t^(w e)·Σ binomial(e, k)·u^k."""
        is_whole = isinstance(exponent, fmpq) and exponent.q == 1
        if is_whole and 0 <= exponent <= _MULTIPLIED_OUT:
            return reduce(self._product, [base] * int(exponent.p), self.regions(fmpq(1)))
        power, slope = _linear(exponent)
        if base.ends and not base.terms and power > 0 and not slope:
            return Regions({}, {b * power: a * power for b, a in base.ends.items()})
        shape, leading, small = self._split(base, check_cut=not is_whole)
        if slope and shape.eps_power:
            raise ExpressionError("an exponent is not of the form a + b*eps")
        raised = Shape(shape.power * power, shape.power * slope + shape.eps_power * power)
        binomials: list[Number] = [fmpq(1)]
        for k in range(_TAYLOR_TERMS):
            factor = self._multiply(self._add(exponent, fmpq(-k)), fmpq(1, k + 1))
            binomials.append(self._multiply(binomials[-1], factor))
        first = self._collected([(raised, self._power(leading, exponent))], ())
        return self._product(first, self._taylor(binomials, small))

    def _logarithm(self, argument: Regions) -> Regions:
        """The logarithm log(c·t^w·(1 + u)) = log c + w·log t + log(1 + u)."""
        shape, leading, small = self._split(argument, check_cut=True)
        exponent: Number = shape.power
        if shape.eps_power:
            exponent = self._add(exponent, self._multiply(shape.eps_power, self._named("eps")))
        own = Regions({CONSTANT: self._function("Log", [leading]), _LOG: exponent})
        taylor = [fmpq(), *(fmpq((-1) ** k, k + 1) for k in range(_TAYLOR_TERMS))]
        return self._sum([own, self._taylor(taylor, small)])

    def _exponential(self, argument: Regions) -> Regions:
        """The exponential exp(c + w·log t + u) = e^c·t^w·exp(u)."""
        rest = dict(argument.terms)
        constant, exponent = rest.pop(CONSTANT, fmpq()), rest.pop(_LOG, fmpq())
        small = Regions(rest, argument.ends)
        if any(shape.power <= 0 for shape in small.shapes()):
            raise ExpressionError(f"an exponential {_NO_REGIONS}")
        first = self._collected([(Shape(*_linear(exponent)), self._function("Exp", [constant]))], ())
        taylor = [fmpq(1)]
        for k in range(1, _TAYLOR_TERMS + 1):
            taylor.append(taylor[-1] / k)
        return self._product(first, self._taylor(taylor, small))

    def _at_the_limit(self, call: Call, arguments: Sequence[Regions]) -> Regions:
        """The value of any other function at the limits of its arguments."""
        rest = [shape for argument in arguments for shape in argument.shapes() if shape != CONSTANT]
        if any(shape.power <= 0 for shape in rest):
            raise ExpressionError(f"{call.head} of a variable {_NO_REGIONS}")
        limit = super()._combine(call, [argument.terms.get(CONSTANT, fmpq()) for argument in arguments])
        del self._known[call]
        self.has_series = True
        # At a branch point, as for ArcCos[1 - t], the next term is a square root.
        return self._collected([(CONSTANT, limit)], (Shape(a / 2, b / 2) for a, b, _ in rest))

    def _written_series(self, call: Call, values: list[Any]) -> Any:
        """The value of a SeriesData in a variable, or in ε with coefficients that are sums of regions."""
        variable, centre, coefficients, lowest, end, denominator = values
        if not any(isinstance(value, Regions) for value in (variable, *coefficients)):
            return super()._combine(call, values)
        if not all(isinstance(n, fmpq) and n.q == 1 for n in (lowest, end, denominator)) or denominator < 1:
            raise ExpressionError("expected SeriesData[x, x0, {coefficients}, lowest, end, denominator]")
        if not isinstance(variable, Regions):
            order = self.regions(super()._combine(call, [variable, centre, [], lowest, end, denominator]))
            powers = [self.regions(self._power(variable, lowest + k)) for k in range(len(coefficients))]
        else:
            offset = self._sum([variable, self._product(self.regions(fmpq(-1)), self.regions(centre))])
            order = _remainder(self._raised(offset, end / denominator))
            powers = [self._raised(offset, (lowest + k) / denominator) for k in range(len(coefficients))]
        return self._sum([order, *map(self._product, powers, map(self.regions, coefficients))])

    def _split(self, value: Regions, check_cut: bool) -> tuple[Shape, Number, Regions]:
        """The shape, c and u of value = c·t^w·(1 + u), where u vanishes at t = 0."""
        shapes = value.shapes()
        if not shapes:
            raise ZeroDivisionError
        shape, *others = sorted(shapes, key=lambda shape: shape.power)
        if shape.log or shape not in value.terms or (others and others[0].power == shape.power):
            raise ExpressionError(f"a divisor, or the argument of a power or logarithm, {_NO_REGIONS}")
        leading = value.terms[shape]
        sign = leading.terms[0] if isinstance(leading, Laurent) else acb(leading)
        if check_cut and sign.imag.contains(0) and sign.real < 0:
            raise OnCut(
                "a power or logarithm of a variable lies on its cut on this side of the boundary point; "
                "come from the other side, or write its phase out, as in Exp[I Pi eps] s^-eps"
            )
        inverse = Regions({Shape(-shape.power, -shape.eps_power): self._power(leading, fmpq(-1))})
        rest = Regions({s: c for s, c in value.terms.items() if s != shape}, value.ends)
        return shape, leading, self._product(inverse, rest)

    def _taylor(self, coefficients: Sequence[Number], small: Regions) -> Regions:
        power, parts = self.regions(fmpq(1)), []
        for coefficient in coefficients:
            parts.append(self._product(self.regions(coefficient), power))
            power = self._product(power, small)
        self.has_series |= bool(small.shapes())
        return self._sum([*parts, _remainder(power)])


def _times(a: Shape, b: Shape) -> Shape:
    return Shape(a.power + b.power, a.eps_power + b.eps_power, a.log + b.log)


def _remainder(value: Regions) -> Regions:
    """The order term O(value)."""
    by_power = sorted(value.shapes(), key=lambda shape: -shape.power)
    return Regions({}, {shape.eps_power: shape.power for shape in by_power})


def _linear(exponent: Number) -> tuple[fmpq, fmpq]:
    """The rational a and b of an exponent a + bε."""
    if isinstance(exponent, fmpq):
        return exponent, fmpq()
    series = exponent if isinstance(exponent, Laurent) else Laurent.of(0, [exponent, acb(0)])
    balls = series.between(0, max(series.end, 0))
    if series.lowest >= 0 and len(balls) > 1 and all(map(vanishes, balls[2:])):
        nearest = [midpoint(ball.real) for ball in balls[:2]]
        a, b = (
            rational(Fraction(int(x.p), int(x.q)).limit_denominator(_LARGEST_DENOMINATOR)) for x in nearest
        )
        if abs(balls[0] - a) + abs(balls[1] - b) < arb(2) ** (-ctx.prec // 2):
            return a, b
    raise ExpressionError("the exponent of a variable must be a + b*eps, with exact rational numbers a and b")
