"""Arithmetic on exact functions, linear combinations and terms. What can stay exact and linear does."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from flint import ctx, fmpq

from gridder.algebra.functions import Algebraic, Field
from gridder.algebra.term_orders import first_order, has_known_start
from gridder.algebra.terms import ClosedForm, Head, Slopes, Term, holding, parts_of, steps_of, varies
from gridder.reading import limits
from gridder.reading.syntax import ExpressionError
from gridder.systems.expressions import growth
from gridder.systems.expressions.convert import Linear, Scope, Value, as_number
from gridder.systems.terms.text import LONGEST, text_of_term
from gridder.systems.terms.values import closed_form

Quantity: TypeAlias = fmpq | Algebraic | Linear | Term
Differentiate: TypeAlias = Callable[[Mapping[Any, Algebraic], str], Mapping[Any, Algebraic]]
"""A function that gives the derivative of a linear combination by a variable, as another one."""
Motion: TypeAlias = Mapping[str, Quantity | ExpressionError]
"""The speed of each variable that moves, or the reason why it is open."""

_CONSTANT_BITS = 512
"""The leading orders of a constant that cancel are told from small ones at this precision."""
_MOST_FACTORS = 16
"""A product with more factors stays whole inside another. Definitions could double them for ever."""


class TermArithmetic:
    """The operations on the quantities of one field. Equal leaves and calls become one term."""

    def __init__(self, field: Field, differentiate: Differentiate | None = None) -> None:
        self.field, self._linear, self._differentiate = field, Scope(field), differentiate
        self._parts: dict[frozenset[Any], list[Term]] = {}
        self._made: dict[tuple[Any, ...], Term] = {}

    def term(self, value: Quantity) -> Term:
        """Any quantity as a term."""
        if isinstance(value, Term):
            return value
        if not isinstance(value, dict):
            return self._node("function", value=self._linear.lift(value))
        combination = {key: self._linear.lift(c) for key, c in value.items() if c and key is not None}
        if not combination:
            return self.term(value.get(None, fmpq()))
        alike = self._parts.setdefault(frozenset(combination), [])
        part = next((part for part in alike if part.value == combination), None)
        if part is None:
            alike.append(part := Term("linear", value=combination))
        return self._node("Plus", part, self.term(value[None])) if value.get(None) else part

    def _node(self, head: Head, *arguments: Term, value: Any = None, slopes: Slopes | None = None) -> Term:
        key = head, arguments, str(value), slopes
        return self._made.setdefault(key, Term(head, arguments, value, slopes))

    def sum(self, values: Sequence[Quantity]) -> Quantity:
        """The sum. Terms with the same logarithms and powers share one linear combination."""
        groups: dict[frozenset[tuple[Term, int]], list[tuple[Quantity, list[Term], list[Value]]]] = {}
        for value in _spread(values, "Plus"):
            factors = _spread([value], "Times", _MOST_FACTORS)
            kept = Term | dict if sum(type(factor) is dict for factor in factors) > 1 else Term
            others = [self.term(factor) for factor in factors if isinstance(factor, kept)]
            plain: list[Any] = [factor for factor in factors if not isinstance(factor, kept)]
            groups.setdefault(frozenset(Counter(others).items()), []).append((value, others, plain))
        totals = [self._merged(members) for members in groups.values()]
        totals = [total for total in totals if not _is_zero(total)]
        if len(totals) < 2:
            return totals[0] if totals else fmpq()
        return self._node("Plus", *map(self.term, totals))

    def _merged(self, members: Sequence[tuple[Quantity, list[Term], list[Value]]]) -> Quantity:
        (value, others, _), *more = members
        if not more:
            return value
        coefficient = self._linear.sum([self._linear.product(plain) for _, _, plain in members])
        return self.product([coefficient, *others])

    def product(self, values: Sequence[Quantity]) -> Quantity:
        factors = _spread(values, "Times", _MOST_FACTORS)
        if any(map(_is_zero, factors)):
            return fmpq()
        scalar = self._linear.product([f for f in factors if not isinstance(f, Term | dict)])
        linear: list[Any] = [factor for factor in factors if type(factor) is dict]
        others = [factor for factor in factors if type(factor) is Term]
        # A long combination stays as it is, since other terms may use it too.
        if len(linear) == 1 and (not others or len(linear[0]) == 1):
            scalar, linear = fmpq(1), [self._linear.product([scalar, *linear])]
        rest = [*([] if scalar == 1 else [scalar]), *linear, *others] or [scalar]
        return rest[0] if len(rest) == 1 else self._node("Times", *map(self.term, rest))

    def whole_power(self, base: Quantity, count: int) -> Quantity:
        base = _bare(base)
        if not isinstance(base, Term | dict):
            return growth.power(self._linear.lift(base), count)
        if abs(count) > limits.EPS_POWER:
            raise ExpressionError(f"a power of an integral is beyond the limit of {limits.EPS_POWER}")
        if _is_zero(base):
            return growth.number_power(fmpq(), count)
        term = self.term(base)
        if term.head == "Power" and _is_zero(term.arguments[1]) and (term.value * count).q == 1:
            # As in Abs[a]^2. The true first order of what was under the root is then no longer needed.
            inner = term.arguments[0]
            inner = inner.arguments[0] if inner.head == "Start" and inner.value is None else inner
            return self.whole_power(inner, int(term.value * count))
        if count < 0:
            base = self._node("Inverse", self._started(term))
        result: Quantity = fmpq(1)
        for bit in bin(abs(count))[2:]:
            result = self.product([result, result, base] if bit == "1" else [result, result])
        return result

    def power(self, base: Quantity, exponent: Quantity, slopes: Slopes | None) -> Quantity:
        """The power base^exponent, for an exponent that is no whole number."""
        rational, rest = fmpq(), self.term(exponent)
        if rest.head == "function" and rest.value.eps_valuation() == 0:
            rational = as_number(rest.value.leading()) or fmpq()
            rest = self.term(rest.value - rational)
        if abs(rational) > limits.EXPONENT:
            raise ExpressionError(f"an exponent is beyond the limit of {limits.EXPONENT}")
        if _is_zero(base) and (rational > 0 or (rest.head == "function" and not _is_zero(rest))):
            return fmpq()
        base = self._started(self.term(base))
        return self._node("Power", base, self._regular(rest), value=rational, slopes=slopes)

    def exponential(self, value: Quantity) -> Quantity:
        return fmpq(1) if _is_zero(value) else self._node("Exp", self._regular(self.term(value)))

    def logarithm(self, value: Quantity, slopes: Slopes | None) -> Quantity:
        if (term := self.term(value)).head == "function" and term.value == 1:
            return fmpq()
        return self._node("Log", self._started(term), slopes=slopes)

    def polylogarithm(self, index: int, value: Quantity, slopes: Slopes | None) -> Quantity:
        if _is_zero(value):
            return fmpq()
        term = self.term(value)
        if holding(steps_of([term]), _may_hold_eps):
            raise ExpressionError("the argument of PolyLog must be a function of the variables, without eps")
        return self._node("PolyLog", term, value=index, slopes=slopes)

    def conjugate(self, value: Quantity, head: Head = "Conjugate") -> Quantity:
        """The conjugate of each order in ε or, with the ``head`` Re, its real part."""
        term = self.term(value)
        if term.head == "function" and not varies(term) and not term.value.is_complex:
            return term.value
        return self._node(head, term)

    def absolute(self, value: Quantity) -> Quantity:
        return self.power(self.product([value, self.conjugate(value)]), fmpq(1, 2), None)

    def starting(self, value: Quantity, order: int) -> Quantity:
        """A quantity that is known to be zero below ε^order."""
        return self._node("Start", self.term(value), value=order)

    def constant(self, text: str) -> Quantity:
        """A closed form in ε."""
        if len(text) >= LONGEST:
            raise ExpressionError(f"a constant is longer than the limit of {LONGEST} characters")
        with ctx.workprec(_CONSTANT_BITS):
            series = closed_form(text, 1)
            series = series if series.terms else closed_form(text, limits.EPS_POWER)
        return self._node("constant", value=ClosedForm(text, series.lowest)) if series.terms else fmpq()

    def constant_text(self, value: Quantity) -> str | None:
        """The text of a quantity that depends on ε alone."""
        steps = steps_of([term := self.term(value)])
        return None if holding(steps, lambda step: varies(step) or bool(step.slopes)) else text_of_term(term)

    def _started(self, term: Term) -> Term:
        """A divisor, or the argument of a logarithm or power, whose true first order will be needed."""
        if not has_known_start(term) and (text := self.constant_text(term)):
            term = self.term(self.constant(text))
        if _is_zero(term):
            raise ZeroDivisionError
        return term if has_known_start(term) else self._node("Start", term)

    def _regular(self, exponent: Term) -> Term:
        """An exponent, whose true first order is needed only if it may have a pole."""
        return self._started(exponent) if parts_of(exponent) or first_order(exponent) < 0 else exponent

    def derivative(self, value: Quantity, motion: Motion) -> Quantity:
        """The derivative Σ_x motion[x]·∂/∂x, exactly."""
        slopes: dict[Term, Quantity] = {}
        for step in steps_of([term := self.term(value)]):
            inner = [slopes[argument] for argument in step.arguments]
            if step.head in ("function", "linear"):
                slopes[step] = self.sum([self._partial(step, x, speed) for x, speed in motion.items()])
            else:
                slopes[step] = fmpq() if all(map(_is_zero, inner)) else self._chain_rule(step, inner)
        return slopes[term]

    def _partial(self, leaf: Term, variable: str, speed: Quantity | ExpressionError) -> Quantity:
        if leaf.head == "function":
            slope = leaf.value.derivative(variable)
        else:
            assert self._differentiate is not None
            slope = dict(self._differentiate(leaf.value, variable))
        if not isinstance(speed, ExpressionError):
            return self.product([slope, speed])
        if not _is_zero(slope):
            raise speed
        return fmpq()

    def _chain_rule(self, step: Term, slopes: Sequence[Quantity]) -> Quantity:
        arguments, slope = step.arguments, slopes[0]
        match step.head:
            case "Plus" | "Start":
                return self.sum(slopes)
            case "Times":
                pairs = enumerate(slopes)
                return self.sum([self.product([*arguments[:k], s, *arguments[k + 1 :]]) for k, s in pairs])
            case "Conjugate" | "Re":
                return self.conjugate(slope, step.head)
            case "Inverse":
                return self.product([fmpq(-1), step, step, slope])
            case "Exp":
                return self.product([step, slope])
            case "PolyLog" if step.value == 1:
                rest = self.sum([fmpq(1), self.product([fmpq(-1), arguments[0]])])
                return self.product([slope, self.whole_power(rest, -1)])
        dlog = self.product([slope, self.whole_power(arguments[0], -1)])
        if step.head == "Log":
            return dlog
        if step.head == "PolyLog":
            return self.product([self.polylogarithm(step.value - 1, arguments[0], step.slopes), dlog])
        by_base = self.product([self.sum([step.value, arguments[1]]), dlog])
        by_exponent = self.product([slopes[1], self.logarithm(arguments[0], step.slopes)])
        return self.product([step, self.sum([by_base, by_exponent])])


def _spread(values: Sequence[Quantity], head: Head, most: float = math.inf) -> list[Quantity]:
    """Values with the arguments of each sum, or of each product, in its place."""
    found: list[Quantity] = []
    for value in values:
        if isinstance(value, Term) and value.head == head and len(value.arguments) <= most:
            found += map(_bare, value.arguments)
        else:
            found.append(_bare(value))
    return found


def _may_hold_eps(step: Term) -> bool:
    if step.head == "function":
        return bool(step.value.derivative("eps"))
    return step.head == "linear" or (step.head == "constant" and "eps" in step.value.text)


def _bare(value: Quantity) -> Quantity:
    """A quantity, with a linear combination or a function in place of its term."""
    return value.value if isinstance(value, Term) and value.head in ("linear", "function") else value


def _is_zero(value: Quantity) -> bool:
    if isinstance(value, Term):
        return value.head == "function" and not value.value
    return not any(value.values()) if isinstance(value, dict) else not value
