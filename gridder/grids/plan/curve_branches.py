"""The branches x = τ(other coordinates) of any curve F = 0, as formulas that write out Newton's method."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise

import numpy as np

from gridder.grids.plan.box import SampledBox
from gridder.grids.store.formula import SYMBOLS, Formula, newton
from gridder.grids.store.formula_symbols import Operand, Symbolic, maximum, minimum, select, symbolic

_NEWTON_STEPS = 4
_FITS = ((2, 6), (2, 10), (2, 14), (3, 8), (3, 14))
"""The steps of Newton's method, and the degree of the polynomial from which they start, by rising cost."""
_FIT_SAMPLES, _FIT_DIGITS = 100, 7
_MOST_BISECTIONS = 40
_ROUNDING = 64 * np.finfo(np.longdouble).eps
_NEAR_RANGE = Fraction(1, 2**16)
"""A branch that has left the range by this share of it is only estimated."""
_NEAR_TURN, _EVEN = 32, 1e-12
"""A fold counts within one part in so many of a range, and its place may vary by this share of it."""


class Unwalled(Exception):
    """A curve cannot be written as walls across an axis. The message says why."""


def branches_by_newton(formula: Formula, axis: int, box: SampledBox, lines: np.ndarray) -> Iterator[Symbolic]:
    """The branches of any curve, if each keeps to a part of the range that no other enters."""
    points, extent = box.along(axis, lines), box.extents[axis]
    (values,) = box.at(formula.expressions().values(), points)
    signs = np.sign(values[~np.isnan(values).any(axis=1)])
    steps = np.diff(np.where(signs < 0, -1, 1), axis=1)
    runs = [
        (key, [*run])
        for key, run in groupby(
            range(steps.shape[1]), np.count_nonzero(steps, axis=0).astype(bool).__getitem__
        )
    ]
    ends, last = [0], 0
    for (is_crossed, run), _ in pairwise(runs):
        # The lattice has holes, so a part ends only where the next crossing runs the other way.
        if is_crossed:
            last = steps[:, run].sum()
        elif last * steps[:, run[-1] + 1].sum() < 0:
            ends.append(run[len(run) // 2])
    for first, end in pairwise([*ends, steps.shape[1]]):
        directions = set(steps[:, first:end].flat) - {0}
        if len(directions) > 1 or not all(common_sign(signs[:, inner]) for inner in ends[1:]):
            raise Unwalled(f"folds back along {extent.name}, and is not quadratic in it")
        low = Fraction(float(points[axis, 0, first])) if first else extent.low
        high = Fraction(float(points[axis, 0, end])) if end < steps.shape[1] else extent.high
        for direction in directions:
            yield _solved(formula, int(direction) // 2, (low, high), axis, box, lines)


def turning_place(formula: Formula, axis: int, box: SampledBox, lines: np.ndarray) -> Fraction | None:
    """The place, on an edge or just beyond it, at which a curve that is even about it folds back.

    Such are pT = 0 and θ = 0 or π. It is None unless the curve reaches that edge.
    """
    extent, slope = box.extents[axis], formula.derivative(box.names[axis])
    width = float(extent.high - extent.low)
    equation = Formula.of(box.names[axis:] + box.names[:axis], slope.expressions())
    for end, side in ((extent.low, -1), (extent.high, 1)):
        start = symbols_with(box, axis, end)
        values, places = box.at(
            [
                *formula(start, SYMBOLS),
                newton(equation, end, start[axis + 1 :] + start[:axis], _NEWTON_STEPS),
            ],
            lines,
        )
        beyond, is_fixed = side * (places[0] - float(end)) / width, np.ptp(places) < _EVEN * width
        if is_fixed and -_EVEN < beyond < 1 / _NEAR_TURN and not common_sign(values):
            return Fraction(float(places[0])) if abs(places[0]) > _EVEN * width else Fraction(0)
    return None


def squares_by_newton(
    formula: Formula, centre: Fraction, axis: int, box: SampledBox, lines: np.ndarray
) -> Iterator[Symbolic]:
    """The branches of v = (x - centre)² for a curve that is even about the centre, where x has a double root.

    The equation goes on linearly to negative v, where the curve has folded back.
    """
    extent, v = box.extents[axis], box.symbols[axis]
    reach = max(extent.low - centre, extent.high - centre, key=abs)
    least = (reach * Fraction(_EVEN)) ** 2
    x = symbols_with(box, axis, centre + v.sqrt() * (1 if reach > 0 else -1))
    in_square = box.formula(formula(x, SYMBOLS))
    on_edge, inside = symbols_with(box, axis, least), symbols_with(box, axis, maximum(v, least))
    continued = in_square(inside, SYMBOLS)[0] + in_square.slopes(extent.name, on_edge)[0] * minimum(
        v - least, 0
    )
    squares = replace(extent, low=-(reach**2) / _NEAR_TURN, high=reach**2)
    own = SampledBox((*box.extents[:axis], squares, *box.extents[axis + 1 :]))
    return branches_by_newton(own.formula([continued]), axis, own, lines)


def _solved(
    formula: Formula,
    sign: int,
    ends: tuple[Fraction, Fraction],
    axis: int,
    box: SampledBox,
    lines: np.ndarray,
) -> Symbolic:
    """The zero of a function that rises with this sign, by Newton's method from the cheapest start."""
    name, (low, high), extent = box.names[axis], ends, box.extents[axis]
    parameters = [symbol for k, symbol in enumerate(box.symbols) if k != axis]
    equation = Formula.of(
        [name, *(p.leaf for p in parameters)], {"F": sign * formula(box.symbols, SYMBOLS)[0]}
    )

    def bisected(bisections: int) -> Symbolic:
        x = symbolic((low + high) / 2)
        for count in range(bisections):
            step = (high - low) / 2 ** (count + 2)
            x += select(equation([x, *parameters], SYMBOLS)[0], step, -step)
        return x

    exits = []
    for end, far in ((low, extent.low - (high - low)), (high, extent.high + (high - low))):
        at_end: list[Operand] = [end, *parameters]
        beyond, slope = (
            equation(at_end, SYMBOLS)[0] * (1 if end == low else -1),
            equation.slopes(name, at_end)[0],
        )
        if (box.at([beyond], lines) > 0).any():
            exits.append((beyond - abs(slope) * (high - low) * _NEAR_RANGE, far))

    def branch(start: Symbolic, steps: int = _NEWTON_STEPS) -> Symbolic:
        x = newton(equation, start, parameters, steps)
        for has_left, far in exits:
            x = select(has_left, x, far)
        return x

    def is_exact(x: Symbolic) -> bool:
        rounding = _ROUNDING * float(max(abs(low), abs(high)))
        return np.allclose(box.at([x], lines)[0], exact, 0, rounding, equal_nan=True)

    (exact,) = box.at([branch(bisected(_MOST_BISECTIONS))], lines)
    is_inside = (float(low) <= exact) & (exact <= float(high))
    others = [k for k in box.axes_of(formula.expressions().values()) if k != axis]
    if len(others) == 1 and not box.extents[others[0]].values and is_inside.sum() > _FIT_SAMPLES:
        # Every lookup pays for these steps, and a term of a polynomial costs far less than one of Newton's.
        for steps, degree in _FITS:
            start = _fitted(box.symbols[others[0]], lines[others[0], is_inside], exact[is_inside], degree)
            if is_exact(fitted := branch(start, steps)):
                return fitted
    for bisections in range(0, _MOST_BISECTIONS, 2):
        if is_exact(branch(bisected(bisections))):
            return branch(bisected(bisections + 1))
    raise Unwalled(f"runs almost along {name}")


def _fitted(symbol: Symbolic, places: np.ndarray, values: np.ndarray, degree: int) -> Symbolic:
    """The polynomial of least squares in Horner's form. Its coefficients hide the last bits of the fit."""
    fit = np.polynomial.Polynomial.fit(places.astype(float), values.astype(float), degree)
    offset, scale = (Fraction(f"{x:.10g}") for x in fit.mapparms())
    unit, digits = offset + scale * symbol, _FIT_DIGITS - math.ceil(math.log10(abs(values).max()))
    total = symbolic(0)
    for coefficient in fit.coef[::-1]:
        total = total * unit + round(Fraction(coefficient), digits)
    return total


def symbols_with(box: SampledBox, axis: int, x: Operand) -> list[Operand]:
    """The coordinates as symbols, but for this one."""
    return [*box.symbols[:axis], x, *box.symbols[axis + 1 :]]


def common_sign(values: np.ndarray) -> int:
    """The sign that all values share, or else 0."""
    return int((values > 0).all()) - int((values < 0).all())
