"""The exact rational map from a grid's coordinates to the variables of its system."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq_mpoly

from gridder.algebra.exact import Exact, Point
from gridder.algebra.functions import Algebraic, Field
from gridder.grids.store.coordinates import CoordinateMap, Ratio, Terms
from gridder.solver.contour.curve import Contour, Curve

Place = tuple[Fraction, ...]
"""A point of a grid: one number for each coordinate."""


@dataclass(frozen=True, eq=False)
class GridMap:
    field: Field
    """The functions of the coordinates."""
    variables: tuple[str, ...]
    functions: tuple[Algebraic, ...]
    invariants: tuple[str, ...] | None = None
    """The variables that the grid shows, if not all: those of a sum's parts stay hidden."""

    @property
    def coordinates(self) -> tuple[str, ...]:
        return self.field.variables

    def contour(self, start: Sequence[Fraction], end: Sequence[Fraction]) -> Contour:
        """The contour that is straight in the coordinates, from ``start`` at t = 0 to ``end`` at t = 1."""
        line = Contour.line(tuple(map(Exact.of, start)), tuple(map(Exact.of, end)))
        curves = []
        for parts in self._polynomials:
            re, im, denominator = (line.restrict(part).re for part in parts)
            if denominator.is_zero():
                raise ZeroDivisionError("the map is infinite on the whole contour")
            curves.append(Curve(re, im, denominator))
        return Contour(curves)

    @cached_property
    def _polynomials(self) -> list[tuple[fmpq_mpoly, ...]]:
        """The numerator, its imaginary part, and the denominator of each function."""
        return [
            (f.numerator, f.numerator.derivative("I"), self.field.product(f.denominator))
            for f in self.functions
        ]

    def along(self, axis: int, place: Place) -> Contour:
        """The contour through a place on which one coordinate changes, and is itself the parameter."""
        return self.contour(moved(place, axis, 0), moved(place, axis, 1))

    def point(self, place: Place) -> Point:
        return self.contour(place, place).at(0)

    def zeros(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The irreducible real curves on which a polynomial in the variables vanishes: [0] if everywhere."""
        image = substituted(polynomial, self.functions, self.field)
        return [self.field.factors[f] for f in image.inverse().denominator] if image else [image.numerator]

    @cached_property
    def is_complex(self) -> bool:
        """Whether a variable that is not fixed has an imaginary part."""
        return any(function.is_complex and self._varies(function) for function in self.functions)

    @cached_property
    def shown(self) -> dict[str, Algebraic]:
        pairs = zip(self.variables, self.functions, strict=True)
        return {name: f for name, f in pairs if self.invariants is None or name in self.invariants}

    @cached_property
    def real(self) -> dict[str, Algebraic]:
        """The variables that have no imaginary part. Only these are invariants to a lookup."""
        return {name: function for name, function in self.shown.items() if not function.is_complex}

    @cached_property
    def complex(self) -> dict[str, Algebraic]:
        """The variables that have an imaginary part and are not fixed."""
        return {name: f for name, f in self.shown.items() if f.is_complex and self._varies(f)}

    @cached_property
    def inverse(self) -> list[Algebraic] | None:
        """The coordinates as functions of the ``real`` variables, if they are rational."""
        return _inverse(self.field, list(self.real.values()))

    def in_doubles(self) -> CoordinateMap:
        return CoordinateMap(
            self.coordinates,
            tuple(self.real),
            tuple(map(_ratio, self.real.values())),
            None if self.inverse is None else tuple(map(_ratio, self.inverse)),
        )

    def complex_in_doubles(self) -> dict[str, tuple[Ratio, ...]]:
        """The real and the imaginary part of each ``complex`` variable."""
        return {
            name: tuple(
                _ratio(Algebraic(self.field, part, function.denominator))
                for part in (function.numerator.subs({"I": 0}), function.numerator.derivative("I"))
            )
            for name, function in self.complex.items()
        }

    def _varies(self, function: Algebraic) -> bool:
        return any(map(function.derivative, self.coordinates))


def moved(place: Sequence[Fraction], axis: int, value: Fraction | float) -> Place:
    return (*place[:axis], Fraction(value), *place[axis + 1 :])


def describe(names: Iterable[str], place: Iterable[Fraction | float], form: str = ".12g") -> str:
    return ", ".join(f"{name} = {float(x):{form}}" for name, x in zip(names, place, strict=True))


def substituted(polynomial: fmpq_mpoly, values: Sequence[Algebraic], field: Field) -> Algebraic:
    """A polynomial with values of another field in place of its first generators, which are all it has."""
    terms = []
    for powers, coefficient in polynomial.terms():
        term = field.constant(coefficient)
        for value, power in zip(values, powers, strict=False):
            if power:
                term *= value ** int(power)
        terms.append(term)
    return field.sum(terms)


def double_terms(polynomial: fmpq_mpoly, count: int) -> Terms:
    return tuple((float(c), tuple(map(int, powers[:count]))) for powers, c in polynomial.terms())


def _ratio(function: Algebraic) -> Ratio:
    # Whole coefficients are exact as doubles, where 13/25 is not.
    parts = (function.numerator, function.field.product(function.denominator))
    common = 1
    for coefficient in (c for part in parts for c in part.coeffs()):
        common = coefficient.q.lcm(common)
    factor = common if common < 2**53 else 1
    return Ratio(*(double_terms(part * factor, len(function.field.variables)) for part in parts))


def composed(function: Algebraic, values: Sequence[Algebraic], field: Field) -> Algebraic:
    denominator = function.field.product(function.denominator)
    return substituted(function.numerator, values, field) / substituted(denominator, values, field)


def _inverse(source: Field, functions: Sequence[Algebraic]) -> list[Algebraic] | None:
    """The coordinates as rational functions of the variables, by eliminating one at a time."""
    count = len(source.variables)
    if count > len(functions):
        return None
    both = Field([f"x{index}" for index in range(count + len(functions))])
    symbols = [both.symbol(name) for name in both.variables]
    on_map = [*map(source.symbol, source.variables), *functions]
    pairs = zip(functions, symbols[count:], strict=True)
    equations = [(composed(function, symbols, both) - variable).numerator for function, variable in pairs]
    steps = []
    for _ in range(count):
        linear = [(e, axis) for e in equations for axis in range(count) if e.degrees()[axis] == 1]
        if not linear:
            return None
        pivot, axis = min(linear, key=lambda pair: (sum(pair[0].degrees()[:count]), len(pair[0])))
        steps.append((pivot, axis))
        others = [e.resultant(pivot, axis) if e.degrees()[axis] else e for e in equations if e is not pivot]
        factors = (factor for e in others for factor, _ in e.factor()[1])
        equations = [factor for factor in factors if not substituted(factor, on_map, source)]
    target = Field(both.variables[count:])
    values = [target.constant(0)] * count + [target.symbol(name) for name in target.variables]
    try:
        for pivot, axis in reversed(steps):
            parts = (-pivot.subs({axis: 0}), pivot.derivative(axis))
            above, below = (substituted(part, values, target) for part in parts)
            values[axis] = above / below
        holds = [composed(value, functions, source) for value in values[:count]] == on_map[:count]
    except ZeroDivisionError:
        return None
    return values[:count] if holds else None
