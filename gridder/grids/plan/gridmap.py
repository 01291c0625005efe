"""The map from a grid's coordinates to the variables of its system.

A variable that is a rational function is exact. Any other is a formula, which is rounded at each place.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from flint import fmpq, fmpq_mpoly

from gridder.algebra.exact import Exact, Point, rational
from gridder.algebra.functions import Algebraic, Field
from gridder.grids.plan.map_values import MapEntry, rounded, rounded_steps
from gridder.grids.store.coordinates import CoordinateMap
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import Symbolic
from gridder.solver.contour.curve import Contour, Curve

Place = tuple[Fraction, ...]
"""A point of a grid: one number for each coordinate."""
Box = tuple[tuple[Fraction, Fraction], ...]
"""The lowest and the highest value of each coordinate."""

BITS = 128


@dataclass(frozen=True, eq=False)
class GridMap:
    field: Field
    """The rational functions of the coordinates."""
    variables: tuple[str, ...]
    entries: tuple[MapEntry, ...]
    invariants: tuple[str, ...] | None = None
    """The variables that the grid shows, if not all: those of a sum's parts stay hidden."""
    box: Box = ()
    """The ranges in which the singular curves of a formula are looked for. Scattered points have none."""
    bits: int = BITS
    """The bits to which a formula is rounded."""

    @property
    def coordinates(self) -> tuple[str, ...]:
        return self.field.variables

    @cached_property
    def is_rational(self) -> bool:
        return all(entry.exact is not None for entry in self.entries)

    @cached_property
    def functions(self) -> tuple[Algebraic, ...]:
        """The variables of a rational map."""
        assert self.is_rational
        return tuple(entry.exact for entry in self.entries if entry.exact is not None)

    @cached_property
    def formula(self) -> Formula:
        """The real and then the imaginary part of each variable in turn."""
        parts: dict[str, Symbolic] = {}
        for name, (value, _) in zip(self.variables, self.entries, strict=True):
            parts |= {name: value.re, f"Im {name}": value.im}
        return Formula.of(self.coordinates, parts)

    def contour(self, start: Sequence[Fraction], end: Sequence[Fraction]) -> Contour:
        """The contour of a rational map that is straight in the coordinates, from t = 0 to t = 1."""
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
        """The contour of a rational map on which one coordinate changes, and is itself the parameter."""
        return self.contour(moved(place, axis, 0), moved(place, axis, 1))

    def point(self, place: Place) -> Point:
        """The variables at a place. Raises ZeroDivisionError where one is infinite or undefined."""
        if self.is_rational:
            return self.contour(place, place).at(0)
        values, results = rounded_steps(self.formula, place, self.bits, bool(self.box)), self.formula.results
        arguments = [rational(x) for x in place]
        return tuple(
            Exact(rounded(values[re], self.bits), rounded(values[im], self.bits))
            if exact is None
            else _value(exact, arguments)
            for (_, exact), re, im in zip(self.entries, results[::2], results[1::2], strict=True)
        )

    def image(self, polynomial: fmpq_mpoly) -> Algebraic | None:
        """A polynomial in the variables as a function of the coordinates, if all that it has are rational."""
        pairs = list(zip(self.entries, polynomial.degrees(), strict=False))
        if any(entry.exact is None and degree > 0 for entry, degree in pairs):
            return None
        zero = self.field.constant(0)
        return substituted(polynomial, [entry.exact or zero for entry in self.entries], self.field)

    @cached_property
    def is_complex(self) -> bool:
        """Whether a variable that is not fixed has an imaginary part."""
        return any(not entry.value.is_real and self.varies(entry) for entry in self.entries)

    @cached_property
    def shown(self) -> dict[str, MapEntry]:
        pairs = zip(self.variables, self.entries, strict=True)
        return {name: f for name, f in pairs if self.invariants is None or name in self.invariants}

    @cached_property
    def real(self) -> dict[str, MapEntry]:
        """The variables that have no imaginary part. Only these are invariants to a lookup."""
        return {name: entry for name, entry in self.shown.items() if entry.value.is_real}

    @cached_property
    def complex(self) -> dict[str, MapEntry]:
        """The variables that have an imaginary part and are not fixed."""
        return {name: f for name, f in self.shown.items() if not f.value.is_real and self.varies(f)}

    @cached_property
    def inverse(self) -> list[Algebraic] | None:
        """The coordinates as functions of the ``real`` variables, if they are rational."""
        functions = [entry.exact for entry in self.real.values() if entry.exact is not None]
        return _inverse(self.field, functions) if len(functions) == len(self.real) else None

    def in_doubles(self) -> CoordinateMap:
        # A variable that is fixed only by a cancellation must be seen to be constant.
        entries = {
            name: entry if entry.exact is None or self.varies(entry) else MapEntry.of(entry.exact)
            for name, entry in self.real.items()
        }
        forward = Formula.of(self.coordinates, {name: entry.value.re for name, entry in entries.items()})
        if self.inverse is None:
            return CoordinateMap(forward)
        values = (MapEntry.of(function).value.re for function in self.inverse)
        inverse = Formula.of(
            self.inverse[0].field.variables, dict(zip(self.coordinates, values, strict=True))
        )
        return CoordinateMap(forward, replace(inverse, inputs=forward.outputs))

    def complex_in_doubles(self) -> dict[str, Formula]:
        """The real and the imaginary part of each ``complex`` variable."""
        return {name: self.formula.only([name, f"Im {name}"]) for name in self.complex}

    def varies(self, entry: MapEntry) -> bool:
        return any(entry.depends_on(name, self.coordinates) for name in self.coordinates)


def _value(function: Algebraic, arguments: Sequence[fmpq]) -> Exact:
    """A rational function at a real place. Its numerator is linear in i."""
    below = function.field.product(function.denominator)(*arguments, 0, 0)
    re, both = (function.numerator(*arguments, 0, i) / below for i in (0, 1))
    return Exact(re, both - re)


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
