"""Constants of integration from conditions Σ_j c_j f_j = t^(a + bε)·(value + O(t)) at a singular point.

A constant at order ε^k acts like one at ε⁰, moved up by k orders. So one solution for each master spans
them all, and the conditions are linear equations over power series in ε.
"""

import math
from collections.abc import Sequence

from flint import acb

from gridder.errors import InputError
from gridder.solver.series.eps_equations import Equation, back_substitute, contradicts, eliminate
from gridder.solver.series.generalised import ZERO, Power, Series, as_fraction, combine, dot, is_divergent
from gridder.solver.series.local import LocalEquations, Masters, Row, form, with_constants
from gridder.systems.model import Behaviour, SystemModel

Key = tuple[Power, int]
"""The powers of x and of log x."""


class TooShallow(Exception):
    """The conditions need more orders in ε, or more powers, to fix these masters, if they do at all."""

    def __init__(self, free: Sequence[int]) -> None:
        self.free = free


class Condition:
    """The condition that a ``Behaviour`` sets, in a chart whose x is the t of the boundary's own line."""

    def __init__(self, behaviour: Behaviour, equations: LocalEquations) -> None:
        self.behaviour, self.name = behaviour, behaviour.name
        self.count = max(equations.counts)
        self.power = as_fraction(behaviour.power)
        combination = {master: c for master, c in behaviour.combination.items() if c}
        # The combination is taken times ε^lift, so that it starts at ε⁰.
        self.lift = -min((c.eps_valuation() for c in combination.values()), default=0)
        self.row: Row = equations.row(
            {
                (master, power + self.lift): term
                for master, coefficient in combination.items()
                for power, term in coefficient.eps_series(self.count - 1 - self.lift).items()
            }
        )

    def values(self) -> dict[Key, Series]:
        """The prescribed terms that need not vanish, as series in ε."""
        constant = self.behaviour.coefficient
        if constant is None:
            return {}
        known = max(self.count - self.lift, 0)
        known = known if constant.known_orders is None else min(known, constant.known_orders)
        terms = enumerate(constant.coefficients(known), self.lift)
        return {(0, 0): Series.of(((power, 0, c) for power, c in terms), known + self.lift)}

    def absent(self, key: Key) -> Series:
        """The value of any other constrained term: zero, to as many orders as that is prescribed."""
        return ZERO

    def constrained(self, masters: Masters, order: int) -> dict[Key, Series]:
        """The terms below x^order that are prescribed, by their powers of x and log x, as series in ε."""
        count = len(masters[0])
        outputs = [form(self.row, masters, k, order + math.ceil(self.power)) for k in range(count)]
        if self.power or self.behaviour.eps_power:
            slope = -self.behaviour.eps_power
            factors = [Series.of([(-self.power, n, acb(slope**n / math.factorial(n)))]) for n in range(count)]
            outputs = [dot(zip(factors, outputs[k::-1], strict=False), order) for k in range(count)]
        found: dict[Key, list] = {(0, 0): []} if self.behaviour.coefficient is not None else {}
        for k, output in enumerate(outputs):
            for power, log, c in output.terms():
                if (power, log) in found or self._forbids(power, log):
                    found.setdefault((power, log), []).append((k, 0, c))
        return {key: Series.of(terms, count) for key, terms in found.items()}

    def _forbids(self, power: Power, log: int) -> bool:
        return is_divergent(power, log) or (self.behaviour.analytic and (log > 0 or power != int(power)))


def solve_conditions(
    equations: LocalEquations, conditions: Sequence[Condition], count: int, terms: int
) -> dict[int, Series]:
    """The constants of each master, through ``count`` orders if the prescribed values reach that far.

    The conditions are imposed on ``terms`` powers beyond the exponents.
    """
    depth = max(equations.counts)
    order = terms + max(block.depth for block in equations.blocks)
    plan = plan_for(equations, conditions, 0, order)
    linear: dict[tuple[int, Key], Equation] = {}
    for index, condition in enumerate(conditions):
        for key, value in condition.values().items():
            linear[index, key] = Equation({}, value, index)
    for unknown in range(len(equations.counts)):
        masters = equations.solve(plan, with_constants({unknown: Series.monomial(1)}))
        for index, condition in enumerate(conditions):
            for key, series in condition.constrained(masters, order).items():
                if (series := series.cleaned()).parts:
                    equation = linear.setdefault((index, key), Equation({}, condition.absent(key), index))
                    equation.coefficients[unknown] = series

    # An equation that starts at a higher order in ε cannot fix the orders that are wanted.
    useful = [e for e in linear.values() if (e.valuation() or 0) <= depth - count]
    pivots, rest = eliminate(useful, depth)
    for equation in rest:
        if contradicts(
            equation.value.truncated(min([depth, *(c.order for c in equation.coefficients.values())]))
        ):
            raise contradiction(equations, conditions[equation.origin].name)
    fixed = {unknown for unknown, equation in pivots if equation.lost <= depth - count}
    if free := [master for master in range(len(equations.counts)) if master not in fixed]:
        raise TooShallow(free)
    constants = back_substitute(pivots, depth)
    for master, constant in constants.items():
        if contradicts(constant.truncated(0)):
            raise stronger_pole(equations.chart.system, equations.chart.system.masters[master])
    return {master: constant.starting_at(0) for master, constant in constants.items()}


def plan_for(
    equations: LocalEquations, conditions: Sequence[Condition], terms: int, order: int
) -> list[list[int]]:
    highest = max((math.ceil(condition.power) for condition in conditions), default=0)
    return equations.plan(terms, [condition.row for condition in conditions], order + highest)


def check_conditions(
    equations: LocalEquations, conditions: Sequence[Condition], masters: Masters, order: int
) -> None:
    """Refuse a solution that breaks a condition below x^order."""
    for condition in conditions:
        values = condition.values()
        for key, series in condition.constrained(masters, order).items():
            if contradicts(combine([(1, series), (-1, values.get(key) or condition.absent(key))])):
                raise contradiction(equations, condition.name)


def stronger_pole(system: SystemModel, subject: str) -> InputError:
    return InputError(
        f"the conditions of {system.name} give {subject} a stronger pole in eps than "
        "their values have; say with 'lowest' at which power of eps the masters start"
    )


def contradiction(equations: LocalEquations, name: str) -> InputError:
    return InputError(
        f"the boundary of {equations.chart.system.name} over-determines the solution: at "
        f"{equations.chart.describe()} no solution of the equations meets all that is asked, such as {name}"
    )
