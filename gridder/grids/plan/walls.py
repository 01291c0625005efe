"""A curve F = 0 as walls across one axis: the branches x = τ(other coordinates), each with its gap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

import numpy as np

from gridder.grids.plan.box import SampledBox
from gridder.grids.plan.curve_branches import (
    Unwalled,
    branches_by_newton,
    common_sign,
    squares_by_newton,
    symbols_with,
    turning_place,
)
from gridder.grids.plan.extent import DEFAULT_GAP
from gridder.grids.store.formula import SYMBOLS, Formula
from gridder.grids.store.formula_symbols import Operand, Symbolic, maximum, minimum, symbolic

_OFFSET, MARGIN = Fraction(3, 4), Fraction(1, 8)
"""A cell stops this share of the gap short of a curve, and vanishes once it is no wider than the margin.

So the ends of cells are regular places, also where a cell vanishes, and what is left out is within the gap.
"""
_ACROSS, _STEEP = Fraction(1, 4), 8
"""A wall takes this share of another axis's gap, if that is anywhere so many times its own."""
_EXIT_LINES = 16
_BEYOND_RANGE = 256
"""A branch keeps its slope once it has left the range by one part in so many."""
_NEAR_FOLD = 1e-3
"""Two branches count as a fold if their squared distance falls to this share of its largest value."""
_WIDTHS = 8
"""The factor by which the width of a resonance may vary along it."""
_PEAK_LINES = 50_000

Polynomial = list[Symbolic]
"""The coefficients of a polynomial in one coordinate, the constant first."""


@dataclass(frozen=True, eq=False)
class Border:
    """A border is a curve on which cells end."""

    function: Symbolic
    name: str
    has_gap: bool = True
    """Whether the outputs are singular on it. If not, it is a seam, where another axis's cells change."""
    is_peak: bool = False
    """Whether the curve is complex, a narrow resonance. A seam then runs along its real part."""


@dataclass(frozen=True, eq=False)
class Wall:
    """A wall is an interval of an axis that no cell enters, as a function of the other coordinates."""

    low: Symbolic
    high: Symbolic
    border: Border
    reach: Symbolic
    """The distance from either side to the singularity."""
    margin: Operand = 0
    conditions: tuple[Symbolic, ...] = ()
    """The wall stands where all of these are positive."""
    is_steep: bool = False
    """Whether the gap is that of another axis, where the curve runs almost along this one."""

    @property
    def functions(self) -> tuple[Operand, ...]:
        return self.low, self.high, self.reach, self.margin, *self.conditions


def walls_of(border: Border, axis: int, box: SampledBox) -> list[Wall]:
    """The walls of a curve, in closed form if it is at most quadratic along the axis."""
    lines = box.lattice([k for k in box.axes_of([border.function]) if k != axis])
    terms = _polynomial(box.formula([border.function]), axis, box) or []
    while terms and not box.at(terms[-1:], lines).any():
        terms.pop()
    if border.is_peak:
        return [_peak(terms, border, box)]
    if len(terms) == 2:
        return [_wall(-terms[0] / terms[1], border, axis, box, lines)]
    if len(terms) == 3 and (walls := _quadratic(terms, border, axis, box, lines)):
        return walls
    formula = box.formula([border.function])
    if border.has_gap and (centre := turning_place(formula, axis, box, lines)) is not None:
        squares, middle = squares_by_newton(formula, centre, axis, box, lines), symbolic(centre)
        return [wall for square in squares for wall in _fold(middle, square, border, axis, box, lines)]
    branches = branches_by_newton(formula, axis, box, lines)
    return [_wall(branch, border, axis, box, lines) for branch in branches]


def _wall(branch: Symbolic, border: Border, axis: int, box: SampledBox, lines: np.ndarray) -> Wall:
    gap = _gap(branch, axis, box, lines)
    if not border.has_gap:
        return Wall(branch, branch, border, MARGIN * gap)
    if across := _gaps_across(branch, border, axis, box, lines):
        gap = sum((part * part for part in across), gap * gap).sqrt()
    offset = _OFFSET * gap
    return Wall(branch - offset, branch + offset, border, offset, MARGIN * gap, is_steep=bool(across))


def _gaps_across(
    branch: Symbolic, border: Border, axis: int, box: SampledBox, lines: np.ndarray
) -> list[Symbolic]:
    """The stretches of the axis over which a steep branch moves by a part of the other axes' gaps.

    A gap along the axis alone would leave the curve too close to the cells, as those axes see it.
    """
    formula, extent = box.formula([border.function]), box.extents[axis]
    room = (extent.high - extent.low) / _BEYOND_RANGE
    on_curve = symbols_with(box, axis, minimum(maximum(branch, extent.low - room), extent.high + room))
    exits = [
        box.zeros(branch - end, k, box.lattice([j for j in box.axes_of([branch]) if j != k], _EXIT_LINES))
        for end in (extent.low, extent.high)
        for k in box.ranges_of(branch)
    ]
    points = np.concatenate([lines, *exits], axis=1)
    (x,) = box.at([branch], points)
    points = points[:, (float(extent.low - room) < x) & (x < float(extent.high + room))]
    parts, own = [], box.at([_gap(branch, axis, box, lines)], points)[0]
    for other in box.ranges_of(branch):
        rise, run = (formula.slopes(box.names[k], on_curve)[0] for k in (other, axis))
        part = rise / run * _gap(box.symbols[other], other, box, lines) * _ACROSS
        if (abs(box.at([part], points)[0]) > _STEEP * own).any():
            parts.append(part)
    return parts


def _peak(terms: Polynomial, border: Border, box: SampledBox) -> Wall:
    """The seam x = centre of (x - centre)² + width² = 0."""
    if len(terms) == 3:
        centre = -terms[1] / (2 * terms[2])
        width = (terms[0] / terms[2] - centre * centre).sqrt()
        (widths,) = box.at([width], box.lattice(box.axes_of([width]), _PEAK_LINES))
        if widths.max() < _WIDTHS * widths.min():
            return Wall(centre, centre, border, width)
    raise Unwalled("is a narrow resonance that is not linear in an axis, or whose width varies too much")


def _gap(branch: Symbolic, axis: int, box: SampledBox, lines: np.ndarray) -> Symbolic:
    """A gap that is nowhere wider than that of the axis, and that has no kink as the branch moves."""
    extent = box.extents[axis]
    x = np.nan_to_num(box.at([branch], lines)[0]).clip(float(extent.low), float(extent.high)).astype(float)
    if extent.gap is not None:
        return symbolic(Fraction(f"{extent.gap_at(abs(x).max()):.3g}"))
    gap = Fraction(repr(DEFAULT_GAP))
    if abs(x).max() < 2 or x.min() < 0 < x.max():
        return symbolic(gap)
    size = branch if x.max() > 0 else -branch
    return gap * size if abs(x).min() >= 1 else gap / 2 * (1 + size)


def _quadratic(
    terms: Polynomial, border: Border, axis: int, box: SampledBox, lines: np.ndarray
) -> list[Wall]:
    """The walls of a x² + b x + c. There are none if every closed form divides by zero somewhere."""
    (c, b, a), extent = terms, box.extents[axis]
    discriminant = b * b - 4 * a * c
    centre, square = -b / (2 * a), discriminant / (4 * a * a)
    a_values, b_values, centres, squares = box.at([a, b, centre, square], lines)
    is_inside = (float(extent.low) <= centres) & (centres <= float(extent.high))
    root, is_quadratic = maximum(discriminant, 0).sqrt(), common_sign(a_values) != 0
    if (squares[is_inside] <= _NEAR_FOLD * squares[is_inside].max(initial=0)).any():
        if not (is_quadratic and border.has_gap):
            raise Unwalled(f"folds back along {extent.name}")
        return _fold(centre, square, border, axis, box, lines)
    if sign := common_sign(b_values):
        half_sum = -(b + sign * root) / 2
        branches = [half_sum / a, c / half_sum]
    else:
        branches = [(sign * root - b) / (2 * a) for sign in (-1, 1)] * is_quadratic
    return [_wall(branch, border, axis, box, lines) for branch in branches]


def _fold(
    centre: Symbolic, square: Symbolic, border: Border, axis: int, box: SampledBox, lines: np.ndarray
) -> list[Wall]:
    """The walls of (x - centre)² = D, where D changes its sign.

    The gap is |(x - centre)² - D| < γ, which keeps its width round the fold. The walls change their form
    between the places where one of √(D - γ), √D and √(D + γ) branches, and so are regular there. Beyond the
    fold a seam goes on, since the two roots are still close to the axis.
    """
    formula = box.formula([square])
    (centres, squares), gap = box.at([centre, square], lines).astype(float), _gap(centre, axis, box, lines)
    spreads = np.sqrt(abs(squares))
    changes = [2 * spreads * [*map(box.extents[axis].gap_at, abs(centres) - spreads)]]
    for other in box.ranges_of(square):
        gaps = [*map(box.extents[other].gap_at, lines[other].astype(float))]
        changes.append(abs(box.at(formula.slopes(box.names[other]), lines)[0]) * gaps)
    least = np.max(changes, axis=0)
    gamma = Fraction(f"{float(least[least > 0].min()) / 2:.1e}")
    outer, inner = (maximum(square + shift, 0).sqrt() for shift in (gamma, -gamma))
    reach, margin = gamma / (2 * (abs(square) + gamma).sqrt()), MARGIN * gap
    is_open, is_closed = square - gamma * 3 / 2, square + gamma / 2
    return [
        Wall(centre - outer, centre - inner, border, reach, margin, (is_open,)),
        Wall(centre + inner, centre + outer, border, reach, margin, (is_open,)),
        Wall(centre - outer, centre + outer, border, reach, margin, (is_closed, -is_open)),
        Wall(centre, centre, Border(border.function, border.name, False), reach, conditions=(-is_closed,)),
    ]


def _polynomial(formula: Formula, axis: int, box: SampledBox) -> Polynomial | None:
    """The numerator of a function that is rational in one coordinate, if its degree is at most 2."""
    one = [symbolic(1)]
    ratios: list[tuple[Polynomial, Polynomial]] = []
    for (operation, *operands), value in zip(formula.steps, formula.trace(box.symbols, SYMBOLS), strict=True):
        if (operation, *operands) == ("input", axis):
            ratios.append(([symbolic(0), symbolic(1)], one))
        elif operation in ("input", "number") or all(len(part) == 1 for k in operands for part in ratios[k]):
            ratios.append(([value], one))
        elif operation in ("+", "-", "*", "/"):
            (p, q), (r, s) = (ratios[k] for k in operands)
            if operation == "/" and len(r) == 1:
                ratios.append(([term / r[0] for term in _product(p, s)], q))
            elif operation in ("*", "/"):
                r, s = (r, s) if operation == "*" else (s, r)
                ratios.append((_product(p, r), _product(q, s)))
            else:
                pairs = zip_longest(_product(p, s), _product(r, q), fillvalue=symbolic(0))
                ratios.append(([x + y if operation == "+" else x - y for x, y in pairs], _product(q, s)))
        else:
            return None
        if max(map(len, ratios[-1])) > 3:
            return None
    return ratios[formula.results[0]][0]


def _product(p: Sequence[Symbolic], q: Sequence[Symbolic]) -> Polynomial:
    terms = [symbolic(0)] * (len(p) + len(q) - 1)
    for i, x in enumerate(p):
        for k, y in enumerate(q):
            terms[i + k] += x * y
    return terms
