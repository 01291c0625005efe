"""Linear equations Σ_j a_ij(ε) c_j(ε) = b_i(ε), whose coefficients and unknowns are power series in ε."""

from dataclasses import dataclass

from flint import acb_series

from gridder.algebra.flint_state import analytic
from gridder.solver.series.generalised import ZERO, Series, combine, dot

SLACK = 1000
"""A contradiction must exceed its error by this factor: published values often have wrong last digits."""


@dataclass
class Equation:
    """The equation Σ coefficients[unknown]·unknown = value. Each series knows its own number of orders."""

    coefficients: dict[int, Series]
    value: Series
    origin: int
    """The index of the condition from which the equation comes."""
    lost: int = 0
    """The orders in ε that the division by its pivot has cost."""

    def valuation(self) -> int | None:
        return min((c.shift for c in self.coefficients.values() if c.parts), default=None)


def eliminate(equations: list[Equation], order: int) -> tuple[list[tuple[int, Equation]], list[Equation]]:
    """The pivot equations, each solved for its unknown, and the rest, which have no unknown left.

    Each pivot has the lowest power of ε among all coefficients. Then a division by it costs orders
    only once, in the end, instead of adding up. Among those, values with more orders come first.
    """
    pivots: list[tuple[int, Equation]] = []
    exhausted: list[Equation] = []
    pending = [(equation.valuation(), equation) for equation in equations]
    while True:
        exhausted += [equation for valuation, equation in pending if valuation is None]
        ranked = [
            (v, -min(e.value.order, order), len(e.coefficients), n)
            for n, (v, e) in enumerate(pending)
            if v is not None
        ]
        if not ranked:
            return pivots, exhausted
        valuation, _, _, position = min(ranked)
        chosen = pending[position][1]
        unknown = max(
            (unknown for unknown, c in chosen.coefficients.items() if c.parts and c.shift == valuation),
            key=lambda unknown: chosen.coefficients[unknown].coefficient(valuation).abs_lower(),
        )
        inverse = _reciprocal(chosen.coefficients.pop(unknown), order)
        chosen.coefficients = {other: dot([(c, inverse)], order) for other, c in chosen.coefficients.items()}
        if not contradicts(chosen.value.truncated(valuation)):  # Or the noise would pass for a pole.
            chosen.value = chosen.value.starting_at(min(valuation, chosen.value.order))
        chosen.value = dot([(chosen.value.truncated(order), inverse)], order)
        chosen.lost = valuation
        pivots.append((unknown, chosen))
        pending = [
            (
                _substitute(equation, unknown, chosen, order) if unknown in equation.coefficients else v,
                equation,
            )
            for v, equation in pending
            if v is not None and equation is not chosen
        ]


def back_substitute(pivots: list[tuple[int, Equation]], order: int) -> dict[int, Series]:
    """Solve the pivot equations for the unknowns, each of which must have a pivot."""
    solution: dict[int, Series] = {}
    for unknown, equation in reversed(pivots):
        known = dot([(c, solution[other]) for other, c in equation.coefficients.items()], order)
        solution[unknown] = combine([(1, equation.value), (-1, known)])
    return solution


def contradicts(series: Series) -> bool:
    """Whether something that should vanish clearly does not."""
    return any(abs(c.mid()) > SLACK * c.rad() for _, _, c in series.terms())


def _substitute(equation: Equation, unknown: int, pivot: Equation, order: int) -> int | None:
    factor = equation.coefficients.pop(unknown)

    def reduced(own: Series, theirs: Series) -> Series:
        return combine([(1, own), (-1, dot([(factor, theirs)], order))])

    for other, coefficient in pivot.coefficients.items():
        rest = reduced(equation.coefficients.pop(other, ZERO), coefficient).cleaned()
        if rest.parts or rest.order < order:
            equation.coefficients[other] = rest
    equation.value = reduced(equation.value, pivot.value)
    return equation.valuation()


def _reciprocal(series: Series, order: int) -> Series:
    length = min(series.order, order) - series.shift
    inverse = analytic(acb_series.inv, series.parts[0, 0], length)
    return Series({(0, 0): inverse}, -series.shift, length - series.shift)
