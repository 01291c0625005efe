"""The constants of a boundary: closed forms in ε, and lists of coefficients."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from flint import acb, arb, ctx

from gridder.algebra.exact import Exact
from gridder.errors import PrecisionError
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError, Real, Tree, placed, walk
from gridder.systems.expressions.closed_form import ClosedFormEvaluator
from gridder.systems.expressions.laurent import Laurent, TooFewTerms
from gridder.systems.files.rescale import NEVER

LEAST_BITS = 512
"""Leading coefficients that cancel are told from small ones at no less than this precision."""
LONG = limits.EPS_POWER + 28
"""The terms of a series that reaches beyond any order that can be written."""


@dataclass
class Setting:
    """The names and the point in terms of which the constants of one boundary are read."""

    definitions: Mapping[str, Node]
    point: Mapping[str, Exact]
    digits: int | None = None
    _evaluators: dict[int, ClosedFormEvaluator] = field(default_factory=dict)

    def evaluator(self, size: int) -> ClosedFormEvaluator:
        return ClosedFormEvaluator(size, self.definitions, self.point, self.digits)

    def number(self, tree: Tree) -> acb:
        """The value of a coefficient. Values such as Zeta[3] are computed once for each precision."""
        if ctx.prec not in self._evaluators:
            self._evaluators = {ctx.prec: self.evaluator(2)}
        try:
            value = self._evaluators[ctx.prec].value(tree)
        except TooFewTerms:
            value = None
        if value is None or isinstance(value, Laurent | list):
            raise ExpressionError("a coefficient must be a number, without eps")
        return acb(value)


class Constant:
    """A Laurent series whose coefficients are zero below ``lowest``, and unknown from ``end`` on."""

    lowest: int = NEVER
    end: int | None = None

    def between(self, first: int, end: int) -> list[acb]:
        return [acb(0)] * (end - first)


class Listed(Constant):
    """A series that is given by its first coefficients."""

    def __init__(self, nodes: Sequence[Node], lowest: int, setting: Setting) -> None:
        self._setting, self._first, self.end = setting, lowest, lowest + len(nodes)
        self._trees = [coefficient_tree(node) for node in nodes]
        values = []
        for node, tree in zip(nodes, self._trees, strict=True):
            with placed(node.place), ctx.workprec(128):
                values.append(setting.number(tree))
        self.lowest = lowest + next((k for k, value in enumerate(values) if not value.is_zero()), len(values))
        is_numerical = any(isinstance(part, Real) for tree in self._trees for part in walk(tree))
        self._floor = uncertainty(values, setting.digits if is_numerical else None)

    def between(self, first: int, end: int) -> list[acb]:
        with ctx.workprec(max(ctx.prec + 32, 128)):
            return [
                widened(self._setting.number(self._trees[k - self._first]), self._floor)
                if k >= self.lowest
                else acb(0)
                for k in range(first, end)
            ]


class ClosedForm(Constant):
    """An expression that is known to all orders, unless it ends in O[eps]^n or is a decimal polynomial."""

    def __init__(self, node: Node, setting: Setting) -> None:
        self._node, self._tree, self._setting = node, node.expression(), setting
        self._cached: tuple[int, Laurent] | None = None
        with ctx.workprec(LEAST_BITS):
            series, evaluator = self._expand(8)
            if not series.terms or evaluator.is_truncated or evaluator.has_decimals:
                series, evaluator = self._expand(LONG)
        if evaluator.is_truncated:
            self.end = series.end
        elif evaluator.has_decimals and (degree := self.degree()) is not None:
            self.end = degree + 1
        self.lowest = series.lowest if series.terms or evaluator.is_truncated else NEVER
        if self.lowest < -limits.EPS_POWER:
            raise node.error(f"the series starts below the limit of eps^-{limits.EPS_POWER}")
        is_numerical = evaluator.has_decimals and self.end is not None
        self._floor = uncertainty(series.terms, setting.digits if is_numerical else None)

    def degree(self) -> int | None:
        """The highest power of a Laurent polynomial. None for zero, and for any other series."""
        with ctx.workprec(LEAST_BITS):
            return polynomial_degree(self._expand(LONG)[0])

    def between(self, first: int, end: int) -> list[acb]:
        if end <= self.lowest:
            return super().between(first, end)
        bits = max(ctx.prec + 64 + 4 * (end - self.lowest), LEAST_BITS)
        with ctx.workprec(bits):
            if self._cached is None or self._cached[0] < bits or self._cached[1].end < end:
                size = end - self.lowest + 2
                while (series := self._expand(size)[0]).end < end:
                    size += end - series.end + 2
                    if size > 10 * limits.EXPONENT:
                        raise PrecisionError(f"{self._node.place}: cannot expand to eps^{end - 1}")
                self._cached = bits, series
            return [widened(term, self._floor) for term in self._cached[1].between(first, end)]

    def _expand(self, size: int) -> tuple[Laurent, ClosedFormEvaluator]:
        with placed(self._node.place):
            for carried in (size, size + LONG):
                evaluator = self._setting.evaluator(carried)
                try:
                    value = evaluator.value(self._tree)
                except TooFewTerms:
                    continue
                if isinstance(value, list):
                    raise ExpressionError("expected one expression, found a list")
                return evaluator.series(value), evaluator
            raise ExpressionError("the expression divides by zero, or by a series of which no term is known")


@dataclass(frozen=True, eq=False)
class Shifted:
    """A constant divided by ε^first: the ``EpsSeries`` of the model."""

    constant: Constant
    first: int

    @property
    def known_orders(self) -> int | None:
        return None if self.constant.end is None else max(self.constant.end - self.first, 0)

    def coefficients(self, count: int) -> list[acb]:
        if self.known_orders is not None and count > self.known_orders:
            raise PrecisionError(
                f"the boundary has {self.known_orders} orders in eps, and {count} are needed"
            )
        return self.constant.between(self.first, self.first + count)


def read_constant(node: Node, lowest: int, setting: Setting) -> Constant:
    """Read an expression, a list of coefficients from ε^lowest on, or {lowest: n, coefficients: [...]}."""
    if isinstance(node.value, dict | list):
        return Listed(*coefficient_list(node, lowest), setting)
    return Constant() if node.text() == "0" else ClosedForm(node, setting)


def coefficient_list(node: Node, lowest: int) -> tuple[list[Node], int]:
    """The coefficients, and the power of ε of the first."""
    if not isinstance(node.value, dict):
        return node.items(), lowest
    fields = node.fields(["coefficients"], ["lowest"])
    if "lowest" in fields:
        lowest = fields["lowest"].integer(-limits.EPS_POWER, limits.EPS_POWER)
    return fields["coefficients"].items(), lowest


def polynomial_degree(series: Laurent) -> int | None:
    """The highest power of a ``LONG`` series that ends well before its remainder."""
    used = [k for k, term in enumerate(series.terms) if not term.is_zero()]
    return series.lowest + used[-1] if used and used[-1] < len(series.terms) - 16 else None


def coefficient_tree(node: Node) -> Tree:
    if not isinstance(node.value, list):
        return node.expression()
    if len(node.value) != 2:
        raise node.error("a coefficient is a number, or the pair [real part, imaginary part]")
    real, imaginary = (part.expression() for part in node.value)
    return real if imaginary == 0 else Call("Plus", (real, Call("Times", (imaginary, "I"))))


def uncertainty(values: Sequence[acb], digits: int | None) -> arb:
    """The uncertainty that ``digits`` states: it is relative to the largest coefficient."""
    if digits is None or not values:
        return arb(0)
    return (max(value.abs_upper() for value in values) * arb(10) ** -digits).upper()


def widened(value: acb, floor: arb) -> acb:
    if floor.is_zero() or value.is_zero():
        return value
    real, imaginary = (
        part if part.is_zero() or part.rad() > floor else arb(part.mid(), floor)
        for part in (value.real, value.imag)
    )
    return acb(real, imaginary)
