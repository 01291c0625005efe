"""Closed forms in ε, such as Exp[eps EulerGamma] Gamma[1 + eps], as Laurent series at any precision."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, TypeAlias

from flint import acb, acb_series, arb, fmpq

from gridder.algebra.exact import Exact
from gridder.errors import suggestion
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.syntax import ARITHMETIC, Call, ExpressionError, Real, Tree, fold, name_of, walk
from gridder.reading.text import excerpt
from gridder.systems.expressions import growth
from gridder.systems.expressions.decimals import decimal_ball
from gridder.systems.expressions.laurent import Laurent
from gridder.systems.expressions.names import check_definition_chain

Number: TypeAlias = "fmpq | acb | Laurent"

CONSTANTS: dict[str, Callable[[], Any]] = {
    "I": lambda: acb(0, 1),
    "Pi": arb.pi,
    "E": arb.const_e,
    "EulerGamma": arb.const_euler,
    "Catalan": arb.const_catalan,
    "Glaisher": arb.const_glaisher,
    "GoldenRatio": lambda: (1 + arb(5).sqrt()) / 2,
}
# Flint's names of functions that balls and series both have, and of those that only balls have.
_ANALYTIC = {
    "Exp": "exp",
    "Log": "log",
    "Sin": "sin",
    "Cos": "cos",
    "Tan": "tan",
    "ArcTan": "atan",
    "Zeta": "zeta",
}
_POINTWISE = {
    "ArcSin": "asin",
    "ArcCos": "acos",
    "ArcSinh": "asinh",
    "ArcCosh": "acosh",
    "ArcTanh": "atanh",
    "Sinh": "sinh",
    "Cosh": "cosh",
    "EllipticK": "elliptic_k",
    "EllipticE": "elliptic_e",
    "Conjugate": "conjugate",
}
_ARGUMENT_COUNTS = {
    **dict.fromkeys([*_ANALYTIC, *_POINTWISE, "Gamma", "Csc", "Sec", "Cot", "Re", "Im", "Abs", "O"], 1),
    **dict.fromkeys(["PolyLog", "PolyGamma", "Beta", "Pochhammer"], 2),
    "SeriesData": 6,
}


def is_built_in(name: str) -> bool:
    """Whether a name is a constant or a function that closed forms know."""
    return name in CONSTANTS or name in _ARGUMENT_COUNTS


class ClosedFormEvaluator:
    """An evaluator of trees at flint's working precision, which carries ``size`` terms of each series."""

    def __init__(
        self, size: int, definitions: Mapping[str, Node], point: Mapping[str, Exact], digits: int | None
    ) -> None:
        self.size = size
        self.definitions = definitions
        self.point = point
        self.digits = digits
        self.has_decimals = False
        self.is_truncated = False
        self._known: dict[Tree, Number] = {}
        self._pending: list[str] = []

    def value(self, tree: Tree) -> Number:
        return fold(tree, self._leaf, self._combine, self._descends)

    def series(self, value: Number) -> Laurent:
        return (
            value if isinstance(value, Laurent) else Laurent.of(0, [acb(value)] + [acb(0)] * (self.size - 1))
        )

    def _descends(self, call: Call) -> bool:
        if call.head in ARITHMETIC or call.head == "List":
            return True
        return call.head in _ARGUMENT_COUNTS and call not in self._known

    def _leaf(self, tree: Tree) -> Number:
        if isinstance(tree, int):
            return fmpq(tree)
        if isinstance(tree, Real):
            ball = decimal_ball(tree, self.digits)
            self.has_decimals |= not ball.is_exact()
            return ball
        if tree not in self._known:
            self._known[tree] = self._named(name_of(tree) or "a function")
        return self._known[tree]

    def _named(self, name: str) -> Number:
        if name == "eps":
            return Laurent(1, self.series(fmpq(1)).terms)
        if name in self.point:
            return self.point[name].ball() if self.point[name].im else self.point[name].re
        if name in self.definitions:
            check_definition_chain(name, self._pending)
            self._pending.append(name)
            try:
                return self.value(self.definitions[name].expression())
            finally:
                self._pending.pop()
        if name in CONSTANTS:
            return acb(CONSTANTS[name]())
        nearest = suggestion(
            name.partition("[")[0], [*CONSTANTS, *_ARGUMENT_COUNTS, *self.definitions, "eps"]
        )
        raise ExpressionError(f"unknown symbol or function {excerpt(name)}{nearest}")

    def _combine(self, call: Call, values: list[Any]) -> Any:
        head = str(call.head)
        if head == "List":
            return values
        if len(values) != _ARGUMENT_COUNTS.get(head, len(values)):
            raise ExpressionError(f"{head} takes {_ARGUMENT_COUNTS[head]} argument(s), not {len(values)}")
        if head == "SeriesData":
            return self._series_data(call, values)
        if any(isinstance(value, list) for value in values):
            raise ExpressionError("a list stands where a number is expected")
        if head in ("Plus", "Times"):
            return _finite(reduce(self._add if head == "Plus" else self._multiply, values))
        if head in ("Log", "Power") and not (head == "Power" and _is_integer(values[1])):
            self._refuse_cut(call.arguments[0], values[0])
        if head == "Power":
            return _finite(self._power(*values))
        if head == "O":
            if call.arguments != ("eps",):
                raise ExpressionError("the only order term is O[eps]^n")
            self.is_truncated = True
            return Laurent(1, [])
        self._known[call] = _finite(self._function(head, values))
        return self._known[call]

    def _add(self, a: Number, b: Number) -> Number:
        if isinstance(a, Laurent) or isinstance(b, Laurent):
            return self.series(a) + self.series(b)
        return growth.bounded(total) if type(total := a + b) is fmpq else total

    def _multiply(self, a: Number, b: Number) -> Number:
        if isinstance(a, Laurent) and isinstance(b, Laurent):
            return _finite(a * b)
        if isinstance(a, Laurent) or isinstance(b, Laurent):
            series, factor = (a, b) if isinstance(a, Laurent) else (b, a)
            return Laurent.of(series.lowest, [term * factor for term in series.terms])
        return growth.bounded(product) if type(product := a * b) is fmpq else product

    def _power(self, base: Any, exponent: Any) -> Number:
        if _is_integer(exponent) and type(base) is fmpq:
            return growth.number_power(base, int(exponent.p))
        if not isinstance(exponent, Laurent) and acb(exponent).abs_upper() > limits.EXPONENT:
            raise ExpressionError(f"an exponent is beyond the limit of {limits.EXPONENT}")
        if _is_integer(exponent):
            return base ** int(exponent.p)
        if isinstance(base, Laurent) or isinstance(exponent, Laurent):
            return self._function("Exp", [self._multiply(self._function("Log", [base]), exponent)])
        return acb(base) ** acb(exponent)

    def _function(self, name: str, values: list[Any]) -> Number:
        for value in values:
            if self.series(value).constant_term().abs_upper() > limits.FUNCTION_ARGUMENT and name not in (
                "Log",
                "Abs",
            ):
                raise ExpressionError(
                    f"an argument of {name} is beyond the limit of {limits.FUNCTION_ARGUMENT}"
                )
        first, last = values[0], values[-1]
        if name == "Gamma":
            return self._gamma(first)
        if name in ("Beta", "Pochhammer"):
            ratio = self._multiply(
                self._gamma(self._add(first, last)), self._power(self._gamma(first), fmpq(-1))
            )
            return (
                ratio
                if name == "Pochhammer"
                else self._multiply(self._gamma(last), self._power(ratio, fmpq(-1)))
            )
        if name in ("Csc", "Sec", "Cot"):
            return self._power(
                self._function({"Csc": "Sin", "Sec": "Cos", "Cot": "Tan"}[name], values), fmpq(-1)
            )
        if name in _ANALYTIC and isinstance(first, Laurent):
            return first.apply(getattr(acb_series, _ANALYTIC[name]))
        if any(isinstance(value, Laurent) for value in values):
            raise ExpressionError(f"the arguments of {name} may not depend on eps")
        return _at_numbers(name, [acb(value) for value in values])

    def _gamma(self, argument: Any) -> Number:
        if not isinstance(argument, Laurent):
            return acb(argument).gamma()
        whole = argument.constant_term().unique_fmpz()
        steps = 1 - int(whole) if whole is not None and whole <= 0 else 0
        if steps > limits.EXPONENT:
            raise ExpressionError(f"a pole of Gamma lies beyond the limit of -{limits.EXPONENT}")
        # At a pole, Γ(x) = Γ(x + n) / (x (x + 1) ... (x + n - 1)).
        result = (argument + self.series(fmpq(steps))).apply(acb_series.gamma)
        for step in range(steps):
            result *= (argument + self.series(fmpq(step))) ** -1
        return result

    def _series_data(self, call: Call, values: list[Any]) -> Laurent:
        _, _, terms, lowest, end, _ = values
        is_plain = (call.arguments[:2], call.arguments[5]) == (("eps", 0), 1) and isinstance(terms, list)
        if not is_plain or not all(_is_integer(n) and abs(n) <= limits.EPS_POWER for n in (lowest, end)):
            raise ExpressionError("expected SeriesData[eps, 0, {coefficients}, lowest, end, 1]")
        if any(isinstance(term, Laurent | list) for term in terms) or len(terms) > end - lowest:
            raise ExpressionError("the coefficients of SeriesData do not fit its powers")
        self.is_truncated = True
        return Laurent.of(int(lowest), [acb(term) for term in terms + [0] * (int(end - lowest) - len(terms))])

    def _refuse_cut(self, tree: Tree, value: Number) -> None:
        """Refuse (-s)^eps at s > 0, which depends on an i0 that the principal branch would guess."""
        at_zero = value.between(0, 1)[0] if isinstance(value, Laurent) and value.end > 0 else value
        is_negative = (
            not isinstance(at_zero, Laurent) and acb(at_zero).imag.contains(0) and acb(at_zero).real < 0
        )
        if is_negative and self._depends_on_point(tree):
            raise ExpressionError(
                "a power or logarithm of a variable lies on its cut at the boundary point; "
                "write its phase out, as in Exp[I Pi eps] s^-eps"
            )

    def _depends_on_point(self, tree: Tree) -> bool:
        seen: set[str | None] = set()
        trees = [tree]
        while trees:
            names = set(map(name_of, walk(trees.pop()))) - seen
            seen |= names
            trees += [
                self.definitions[name].expression() for name in names if name and name in self.definitions
            ]
        return not seen.isdisjoint(self.point)


def _at_numbers(name: str, values: list[acb]) -> acb:
    first, last = values[0], values[-1]
    if name in ("Re", "Im", "Abs"):
        return acb({"Re": first.real, "Im": first.imag, "Abs": abs(first)}[name])
    if name in ("PolyLog", "PolyGamma") and not (
        first.is_exact() and first.contains_integer() and abs(first) <= 100
    ):
        raise ExpressionError(f"the index of {name} must be an integer within the limit of 100")
    if name == "PolyLog":
        return first.zeta() if last == 1 else last.polylog(first)
    if name == "PolyGamma":
        return last.polygamma(first)
    return getattr(first, (_ANALYTIC | _POINTWISE)[name])()


def _is_integer(value: Any) -> bool:
    return type(value) is fmpq and value.q == 1


def _finite(value: Number) -> Number:
    if isinstance(value, Laurent) and value.terms and abs(value.lowest) > limits.EXPONENT:
        raise ExpressionError(f"a power of eps is beyond the limit of {limits.EXPONENT}")
    for ball in value.terms if isinstance(value, Laurent) else [value] if type(value) is acb else []:
        if not ball.is_finite():
            raise ExpressionError("the expression is not finite, or has no Laurent series in eps")
        if abs(ball.abs_upper().man_exp()[1]) > 10**6:
            raise ExpressionError("a number is too large or too small to work with")
    return value
