"""The value of a condition as a sum of regions, Σ c(ε)·t^(a + bε)·log(t)^n, on the boundary's line."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Exact
from gridder.algebra.functions import Combination
from gridder.errors import PrecisionError
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError, Tree, placed
from gridder.systems.expressions.laurent import Laurent, TooFewTerms
from gridder.systems.expressions.regions import CONSTANT, RegionEvaluator, Shape, on_line
from gridder.systems.files.constants import (
    LEAST_BITS,
    LONG,
    Constant,
    Setting,
    Shifted,
    coefficient_list,
    coefficient_tree,
    polynomial_degree,
    uncertainty,
    widened,
)
from gridder.systems.files.outputs import shifted
from gridder.systems.files.rescale import NEVER
from gridder.systems.model import Asymptote, RegionTerm

Line = Mapping[str, tuple[Exact | None, Exact]]
"""A line gives the start of each variable that moves, with None for infinity, and its value at t = 1."""

_SHORT = 12
"""An expansion to this many orders in ε shows the terms of most expressions."""


@dataclass(frozen=True)
class GivenTerm:
    """A term of a sum of regions, in the user's normalisation."""

    shape: Shape
    constant: Constant | None
    """The coefficient of the term. None leaves the region free."""
    is_spare: bool = False


def is_open(node: Node) -> bool:
    """Whether a value is DiffExp's "?", or a list that starts with one."""
    first = node.value[0] if isinstance(node.value, list) and node.value else node
    return isinstance(first.value, str) and first.text() in ("?", '"?"')


def read_regions(node: Node, lowest: int, setting: Setting, line: Line) -> list[GivenTerm]:
    """The terms of a value. Those beyond the leading power of their region are spare."""
    total = _RegionSum(node, _tree(node, lowest), setting, line)
    leading: dict[fmpq, fmpq] = {}
    for shape in sorted(total.found, key=lambda shape: -shape.power):
        leading[shape.eps_power] = shape.power
    terms = [
        GivenTerm(shape, _RegionCoefficient(total, shape), shape.power > leading[shape.eps_power])
        for shape in total.found
    ]
    if total.has_series:
        if not terms:
            raise node.error("the leading term of this value cannot be found; write it out")
        return [term for term in terms if not term.is_spare]
    # O[x]^n says that the lower powers that are not written are absent. Zero alone is a limit.
    shape = Shape(total.ends[fmpq()] - fmpq(1, 2), fmpq()) if fmpq() in total.ends else CONSTANT
    if not terms or (fmpq() in total.ends and all(term.shape.power < shape.power for term in terms)):
        terms.append(GivenTerm(shape, _RegionCoefficient(total, shape), is_spare=bool(terms)))
    return terms


def degree_in_eps(node: Node, setting: Setting, line: Line) -> int | None:
    """The highest power of a Laurent polynomial, ``NEVER`` for zero, and None for any other series."""
    total = _RegionSum(node, node.expression(), setting, line, LONG)
    degrees = [polynomial_degree(series) for series in total.found.values()]
    is_polynomial = None not in degrees and not any(shape.eps_power for shape in total.found)
    return max((degree or 0 for degree in degrees), default=NEVER) if is_polynomial else None


def lowest_order(terms: Sequence[GivenTerm]) -> int:
    """The power of ε at which a sum of regions starts. The poles of single regions usually cancel."""
    given = [(term.shape, term.constant) for term in terms if term.constant and term.constant.lowest < NEVER]
    lowest = NEVER
    for power in {shape.power for shape, _ in given}:
        own = [(shape, constant) for shape, constant in given if shape.power == power]
        # A region that is not written at this power may cancel a pole, and each one does so once.
        unwritten = {t.shape.eps_power for t in terms if t.shape.power <= power} - {
            s.eps_power for s, _ in own
        }
        lowest = min(lowest, _first_order(own) + len(unwritten))
    return lowest


def asymptote_of(combination: Combination, terms: Sequence[GivenTerm], shifts: Sequence[int]) -> Asymptote:
    """The condition on the rescaled masters."""
    combination = shifted(combination, shifts)
    first = min(coefficient.eps_valuation() for coefficient in combination.values())
    terms = [
        t
        for t in terms
        if not (t.is_spare and t.constant and t.constant.end is not None and t.constant.end <= first)
    ]
    deepest = min([first, *(term.constant.lowest for term in terms if term.constant)])
    return Asymptote(
        shifted(combination, [-first] * len(shifts)),
        tuple(
            RegionTerm(*term.shape, Shifted(term.constant, deepest) if term.constant else None, term.is_spare)
            for term in terms
        ),
        poles=first - deepest,
    )


def times_power(terms: Sequence[GivenTerm], power: fmpq, eps_power: fmpq) -> list[GivenTerm]:
    return [
        replace(term, shape=Shape(term.shape.power + power, term.shape.eps_power + eps_power, term.shape.log))
        for term in terms
    ]


def _first_order(terms: Sequence[tuple[Shape, Constant]]) -> int:
    """The first order in ε of Σ c·t^(bε)·log(t)^n, at a generic value of log t."""
    first = min(constant.lowest for _, constant in terms)
    end = min([first + _SHORT, *(constant.end for _, constant in terms if constant.end is not None)])
    if end <= first:
        return first
    with ctx.workprec(LEAST_BITS):
        logarithm, total = acb(arb(7).sqrt() - 1), Laurent(end, [])
        for shape, constant in terms:
            factor = [
                logarithm**shape.log * (logarithm * shape.eps_power) ** k / math.factorial(k)
                for k in range(end - first)
            ]
            total += Laurent(first, constant.between(first, end)) * Laurent(0, factor)
    return total.lowest


def _tree(node: Node, lowest: int) -> Tree:
    """The expression of a value. A list of coefficients becomes a polynomial in ε with a remainder."""
    if not isinstance(node.value, list | dict):
        return node.expression()
    items, lowest = coefficient_list(node, lowest)
    known = next((k for k, item in enumerate(items) if is_open(item)), len(items))
    if later := [item for item in items[known:] if not is_open(item)]:
        raise later[0].error("a coefficient follows one that is left open; only the last ones may be")
    terms = [
        Call("Times", (coefficient_tree(item), Call("Power", ("eps", order))))
        for order, item in enumerate(items[:known], lowest)
    ]
    order_term = Call("Times", (Call("O", ("eps",)), Call("Power", ("eps", lowest + known - 1))))
    return Call("Plus", (*terms, order_term))


class _RegionSum:
    """An expression whose terms share its expansions. Its orders in ε end as a ``ClosedForm``'s do."""

    def __init__(self, node: Node, tree: Tree, setting: Setting, line: Line, size: int = _SHORT) -> None:
        self._node, self._tree, self._setting, self._line = node, tree, setting, line
        self.end: int | None = None
        self._bits = LEAST_BITS
        with ctx.workprec(LEAST_BITS):
            self._series, evaluator = self._expand(size)
            is_unclear = any(len(series.terms) < 2 for series in self._series.values())
            if size < LONG and (is_unclear or evaluator.is_truncated or evaluator.has_decimals):
                self._series, evaluator = self._expand(LONG)
        degrees = [polynomial_degree(series) for series in self._series.values() if series.terms]
        if evaluator.is_truncated:
            self.end = min((series.end for series in self._series.values()), default=0)
        elif evaluator.has_decimals and degrees and None not in degrees:
            self.end = max(degree or 0 for degree in degrees) + 1
        self.has_series = evaluator.has_series
        end = NEVER if self.end is None else self.end
        self.found = {s: c for s, c in self._series.items() if c.terms and c.lowest < end}
        if any(series.lowest < -limits.EPS_POWER for series in self.found.values()):
            raise node.error(f"the series starts below the limit of eps^-{limits.EPS_POWER}")
        sizes = [c for series in self.found.values() for c in series.terms[: end - series.lowest]]
        is_numerical = evaluator.has_decimals and self.end is not None
        self._floor = uncertainty(sizes, setting.digits if is_numerical else None)

    def known_until(self, power: fmpq) -> int | None:
        """The first unknown order in ε at a power of t. Each order is given through its own highest power."""
        if self.end is None:
            return None
        highest: dict[int, fmpq] = {}
        for shape in sorted(self.found, key=lambda shape: shape.power):
            series = self.found[shape]
            highest |= {k: shape.power for k, c in enumerate(series.terms, series.lowest) if not c.is_zero()}
        return min([self.end, *(order for order, reached in highest.items() if reached < power)])

    def between(self, shape: Shape, first: int, end: int) -> list[acb]:
        lowest = self.found[shape].lowest
        bits = max(ctx.prec + 64 + 4 * (end - lowest), LEAST_BITS)
        size = max(end - lowest + 2, _SHORT)
        with ctx.workprec(bits):
            while self._bits < bits or self._series[shape].end < end:
                if size > 10 * limits.EXPONENT:
                    raise PrecisionError(f"{self._node.place}: cannot expand to eps^{end - 1}")
                self._series, self._bits, size = self._expand(size)[0], bits, 2 * size
            return [widened(term, self._floor) for term in self._series[shape].between(first, end)]

    def _expand(self, size: int) -> tuple[dict[Shape, Laurent], RegionEvaluator]:
        setting = self._setting
        moving = {name: on_line(*ends) for name, ends in self._line.items()}
        fixed = {name: x for name, x in setting.point.items() if name not in moving}
        with placed(self._node.place):
            for carried in (size, size + LONG):
                evaluator = RegionEvaluator(carried, setting.definitions, fixed, setting.digits, moving)
                try:
                    value = evaluator.regions(evaluator.value(self._tree))
                except TooFewTerms:
                    continue
                self.ends = value.ends
                return {shape: evaluator.series(c) for shape, c in value.terms.items()}, evaluator
            raise ExpressionError("the expression divides by zero, or by a series of which no term is known")


class _RegionCoefficient(Constant):
    """The coefficient of one term of a sum of regions, as a series in ε."""

    def __init__(self, total: _RegionSum, shape: Shape) -> None:
        self._total, self._shape = total, shape
        self.end = total.known_until(shape.power)
        self.lowest = total.found[shape].lowest if shape in total.found else NEVER

    def between(self, first: int, end: int) -> list[acb]:
        return (
            super().between(first, end)
            if end <= self.lowest
            else self._total.between(self._shape, first, end)
        )
