"""The `fixed` and the `map` of a run card: rational functions of its axes, or else formulas."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise, product
from operator import add, mul

from gridder.algebra.exact import rational
from gridder.algebra.functions import Algebraic, Field
from gridder.errors import InputError, suggestion
from gridder.grids.plan.card_functions import is_plain_number, read_constants, words
from gridder.grids.plan.gridmap import BITS, Box, GridMap, describe, moved
from gridder.grids.plan.locus import SHARES, FormulaLocus, typical_place
from gridder.grids.plan.map_values import (
    FUNCTIONS,
    SPELLINGS,
    ZERO,
    Complex,
    Guard,
    MapEntry,
    guards_of,
    is_formula_word,
    rounded,
    rounded_steps,
)
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import PI, Symbolic, symbolic
from gridder.reading.expression import parse
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError, Real, Tree, fold, is_arithmetic, name_of, placed
from gridder.reading.text import excerpt
from gridder.systems.expressions import growth
from gridder.systems.expressions.convert import Scope
from gridder.systems.expressions.names import check_definition_chain

_MAX_DEGREE = 50
_MAX_STEPS = 2000
_LARGEST = 1e300
_INWARD = Fraction(1, 10**14)
"""An edge is tested this share of its size inside, since it may be the rounded zero of a root."""


class MapScope:
    """The names of a card as functions of its axes. An entry is read when it is first used."""

    def __init__(
        self, axes: Sequence[str], fixed: Mapping[str, Node], mapped: Mapping[str, Node], box: Box = ()
    ) -> None:
        """In the ``box`` of the axes' ranges, if they have any, every function must be real."""
        self.field, self.box, self.fixed = Field(axes), box, fixed
        self._nodes = {**fixed, **mapped}
        self._exact = Scope(self.field, {**read_constants(self.field, fixed), **mapped})
        self._entries = {name: MapEntry.of(self.field.symbol(name)) for name in axes}
        self._pending: list[str] = []
        self._checked: set[Formula] = set()

    def __contains__(self, name: str) -> bool:
        return name in self._entries or name in self._nodes

    def __getitem__(self, name: str) -> MapEntry:
        if name not in self._entries:
            node = self._nodes[name]
            with placed(node.place):
                check_definition_chain(name, self._pending)
            self._pending.append(name)
            entry = self._entries[name] = self.read(node, name)
            self._pending.pop()
            if name in self.fixed and any(self.depends(entry, axis) for axis in self.field.variables):
                raise node.error("what is fixed cannot depend on an axis; this belongs in 'map'")
        return self._entries[name]

    def entries(self) -> dict[str, MapEntry]:
        """The axes, what is fixed and what is mapped."""
        return {name: self[name] for name in (*self.field.variables, *self._nodes)}

    def map_to(
        self,
        variables: Sequence[str],
        entries: Mapping[str, MapEntry],
        invariants: tuple[str, ...] | None = None,
    ) -> GridMap:
        return GridMap(
            self.field, tuple(variables), tuple(entries[v] for v in variables), invariants, self.box
        )

    def depends(self, entry: MapEntry, axis: str) -> bool:
        return entry.depends_on(axis, self.field.variables)

    def read(self, node: Node, name: str | None = None) -> MapEntry:
        """An expression in the card's names. ``name`` is the one that it defines, if any."""
        try:
            function = self._exact.algebraic(node.with_text(name) if name else node)
        except InputError as refusal:
            with placed(node.place):
                tree = parse(node.text(), node.place, functions=[f for f in SPELLINGS if f not in self])
                value = fold(tree, self._leaf, self._combine, self._is_operation)
            formula = Formula.of(self.field.variables, {"re": value.re, "im": value.im})
            if formula.is_rational and not self._uses_formulas(node):
                raise refusal from None
            self._check_formula(formula, node)
            return MapEntry(value)
        _check_function(function, node)
        return MapEntry.of(function)

    def number(self, node: Node) -> Fraction:
        """A real constant. One that is irrational becomes the decimal number of the nearest double."""
        if is_plain_number(node, self.fixed):
            return node.number()
        entry = self.read(node)
        if not entry.value.is_real:
            raise node.error(f"{excerpt(node.text())} is not real")
        if any(self.depends(entry, axis) for axis in self.field.variables):
            raise node.error("the ends and values of an axis cannot depend on an axis")
        if entry.value.re.number is not None:
            return entry.value.re.number
        formula = Formula.of((), {"re": entry.value.re})
        return Fraction(
            repr(float(rounded(rounded_steps(formula, (), BITS, False)[formula.results[0]], BITS)))
        )

    def _uses_formulas(self, node: Node) -> bool:
        """Whether an expression holds anything irrational, though that may drop out as in 0*Pi."""
        names = words([node])
        return any(self[name].exact is None if name in self else is_formula_word(name) for name in names)

    def _is_operation(self, call: Call) -> bool:
        return is_arithmetic(call) or (call.head in SPELLINGS and (name_of(call) or "") not in self)

    def _leaf(self, tree: Tree) -> Complex:
        if isinstance(tree, int | Real):
            return Complex(symbolic(tree if isinstance(tree, int) else tree.value))
        name = name_of(tree) or ""
        if name in self:
            return self[name].value
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name == "eps":
            raise ExpressionError("the map cannot depend on eps")
        if isinstance(tree, Call):
            head = name_of(tree.head) or "..."
            raise ExpressionError(f"a map has no function {excerpt(head)}; it has {', '.join(FUNCTIONS)}")
        known = [*self._entries, *self._nodes, "Pi"]
        raise ExpressionError(f"unknown symbol {excerpt(name)}{suggestion(name, known)}")

    def _combine(self, call: Call, values: list[Complex]) -> Complex:
        if call.head in ("Plus", "Times"):
            return reduce(add if call.head == "Plus" else mul, values)
        if call.head == "Power":
            return _power(*values)
        if len(values) != 1:
            raise ExpressionError(f"{call.head} takes one argument")
        return Complex(_real(values[0]).apply(SPELLINGS[str(call.head)]))

    def _check_formula(self, formula: Formula, node: Node) -> None:
        if len(formula.steps) > _MAX_STEPS:
            raise node.error(f"the map takes {len(formula.steps)} operations, and the limit is {_MAX_STEPS}")
        names = self.field.variables
        for guard in guards_of(formula) if self.box else ():
            locus = FormulaLocus.of(names, [Complex(guard.value)], self.box)
            if guard.must_be_positive and locus.formula not in self._checked:
                self._checked.add(locus.formula)
                _check_is_real(guard, locus, node)
        if self.box or not any(formula.dependence.values()):
            values = rounded_steps(
                formula, typical_place(self.box or ((Fraction(0),) * 2,) * len(names)), BITS, False
            )
            if not all(abs(values[step]) < _LARGEST for step in formula.results):
                raise node.error("the expression has no finite real value")


def exact_ones(entries: Mapping[str, MapEntry]) -> dict[str, Algebraic]:
    """The rational functions among some entries."""
    return {name: entry.exact for name, entry in entries.items() if entry.exact is not None}


def scale_axes(
    axes: Node, scope: MapScope, variables: Collection[MapEntry], in_outputs: Collection[str]
) -> list[str]:
    """The axes, such as a renormalisation scale, that only the outputs depend on. Idle ones are refused."""
    scales = [name for name in axes.by_name() if not any(scope.depends(entry, name) for entry in variables)]
    for name in scales:
        if not any(scope.depends(scope[used], name) for used in in_outputs if used in scope):
            raise axes.by_name()[name].error(f"no variable depends on the axis {name}, and no output does")
    return scales


_CONSTANTS = {"Pi": Complex(PI), "pi": Complex(PI), "I": Complex(ZERO, symbolic(1))}


def _real(value: Complex) -> Symbolic:
    if not value.is_real:
        raise ExpressionError("the argument of a root or another function must be real")
    return value.re


def _power(base: Complex, exponent: Complex) -> Complex:
    count = _real(exponent).number
    if count is None or count.denominator > 2:
        return Complex((exponent.re * _real(base).apply("log")).apply("exp"))
    if base.is_real and base.re.number is not None:
        growth.number_power(rational(base.re.number), count.numerator)  # It refuses what is too long, or 1/0.
    elif abs(count) > _MAX_DEGREE:
        raise ExpressionError(f"the map has the degree {abs(count)}, and the limit is {_MAX_DEGREE}")
    return (base if count.denominator == 1 else Complex(_real(base).sqrt())) ** count.numerator


def _check_function(function: Algebraic, node: Node) -> None:
    field = function.field
    degrees = [part.degrees() for part in (function.numerator, field.product(function.denominator))]
    highest = max((degree for part in degrees for degree in part[: field.eps_index]), default=0)
    if any(part[field.eps_index] > 0 for part in degrees):
        raise node.error("the map cannot depend on eps")
    if highest > _MAX_DEGREE:
        raise node.error(f"the map has the degree {highest}, and the limit is {_MAX_DEGREE}")


def _check_is_real(guard: Guard, locus: FormulaLocus, node: Node) -> None:
    """Refuse a function that is imaginary between two zeros of its guard, on edges or typical lines."""
    names, axes = locus.formula.inputs, [k for k in range(len(locus.box)) if locus.depends_on(k)]
    positions = [
        [low + abs(low) * _INWARD, high - abs(high) * _INWARD, low + (high - low) * SHARES[0]]
        if k in axes and low < high
        else [low]
        for k, (low, high) in enumerate(locus.box)
    ]
    for axis in axes:
        low, high = map(float, locus.box[axis])
        for line in product(*positions[:axis], [Fraction(0)], *positions[axis + 1 :]):
            zeros = (z.real for z in locus.roots(axis, line) if not z.imag and low < z.real < high)
            for start, end in pairwise([low, *sorted(zeros), high]):
                middle = moved(line, axis, (start + end) / 2)
                if rounded_steps(locus.formula, middle, BITS, True)[locus.formula.results[0]] < 0:
                    function = next(name for name, f in FUNCTIONS.items() if f == guard.operation)
                    others = [k for k in axes if k != axis]
                    where = describe([names[k] for k in others], [line[k] for k in others])
                    raise node.error(
                        f"{'a square root' if function == 'Sqrt' else function} is imaginary for "
                        f"{names[axis]} from {start:.12g} to {end:.12g}{where and ' at '}{where}; "
                        "the axes must stay where the map is real"
                    )
