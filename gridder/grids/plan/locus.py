"""The zeros of a function of a grid's coordinates: exact for a polynomial, and numerical for a formula."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, ctx, fmpq_mpoly, fmpq_poly

from gridder.algebra.exact import Exact, rational
from gridder.grids.plan.gridmap import Box, Place, moved
from gridder.grids.plan.line_roots import BITS, Function, is_same, sharpened, zeros_near
from gridder.grids.plan.map_values import ZERO, Complex, polynomial_of
from gridder.grids.store.axes import Floats
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES, balls
from gridder.grids.store.formula_symbols import symbols
from gridder.solver.contour.curve import Contour

SHARES = (Fraction(27, 67), Fraction(65, 67), Fraction(2, 67))
"""The shares of a range at which typical lines lie. The prime keeps them off simple curves."""

_COMPLEX_BALLS = balls(acb)
_CANCELLED = 1e-15 / np.finfo(np.longdouble).eps
"""Terms may exceed their sum by this factor, before long doubles give way to balls."""


def typical_place(box: Box, turn: int = 0) -> Place:
    """A place with nothing special about it. Those of three successive turns differ in every coordinate."""
    shares = (SHARES[(turn + k) % len(SHARES)] + Fraction(k, 1009) for k in range(len(box)))
    return tuple(low + (high - low) * share for (low, high), share in zip(box, shares, strict=True))


class Locus:
    formula: Formula
    """The function, as the first output."""

    def at(self, coordinates: Sequence[Any]) -> Floats:
        """The function in doubles."""
        shape = np.broadcast_shapes(*map(np.shape, coordinates))
        return np.broadcast_to(self.formula(coordinates)[0], shape)

    def newton_step(self, axis: int, coordinates: Sequence[Any]) -> Floats:
        """The length |f/f'| of a step of Newton's method along an axis."""
        if axis not in self._steps:
            value = self.formula.expressions()[self.formula.outputs[0]]
            slope = self.formula.slopes(self.formula.inputs[axis])[0]
            self._steps[axis] = Formula.of(self.formula.inputs, {"value": value, "slope": slope})
        with np.errstate(all="ignore"):
            return np.asarray(np.abs(np.divide(*self._steps[axis](coordinates))))

    @cached_property
    def _steps(self) -> dict[int, Formula]:
        return {}


@dataclass(frozen=True, eq=False)
class PolynomialLocus(Locus):
    polynomial: fmpq_mpoly
    """The polynomial is irreducible, or zero if the grid lies inside it. Its ring has eps and I too."""

    @cached_property
    def formula(self) -> Formula:  # type: ignore[override]
        names = self.polynomial.context().names()[:-2]
        return Formula.of(names, {"re": polynomial_of(self.polynomial, [*map(Complex, symbols(*names))]).re})

    @property
    def is_everywhere(self) -> bool:
        return bool(self.polynomial.is_zero())

    def depends_on(self, axis: int) -> bool:
        return bool(self.polynomial.degrees()[axis] > 0)

    def has(self, place: Place) -> bool:
        return not self.polynomial(*map(rational, (*place, 0, 0)))

    def roots(self, axis: int, place: Place) -> list[complex]:
        restricted = self.on_line(axis, place)
        if restricted.degree() == 1:
            root = -restricted[0] / restricted[1]
            return [complex(int(root.p) / int(root.q))]
        with ctx.workprec(128):
            return [complex(root) for root, _ in restricted.complex_roots()] if restricted else []

    def on_line(self, axis: int, place: Place) -> fmpq_poly:
        ends = (tuple(map(Exact.of, moved(place, axis, end))) for end in (0, 1))
        return Contour.line(*ends).restrict(self.polynomial).re


@dataclass(frozen=True, eq=False)
class FormulaLocus(Locus):
    formula: Formula
    """The real part, the imaginary part, and the sum of the sizes of the terms, which tells what cancels."""
    box: Box
    planes: tuple[tuple[int, complex], ...] = ()
    """The zeros that lie at one value of one coordinate. They are curves of their own, and no roots here."""
    _known: dict[tuple[int, Place], list[complex]] = field(default_factory=dict)

    is_everywhere = False

    @staticmethod
    def of(coordinates: Sequence[str], terms: Sequence[Complex], box: Box) -> FormulaLocus:
        """The zeros of a sum."""
        total = sum(terms, Complex(ZERO))
        size = sum((abs(term.re) + abs(term.im) for term in terms), ZERO)
        return FormulaLocus(Formula.of(coordinates, {"re": total.re, "im": total.im, "size": size}), box)

    def depends_on(self, axis: int) -> bool:
        return self.formula.inputs[axis] in self.formula.dependence["size"]

    def has(self, place: Place) -> bool:
        with ctx.workprec(BITS):
            return not abs(self._precisely(place)) > 0

    def roots(self, axis: int, place: Place) -> list[complex]:
        """The roots near the range of the axis. Those of a complex function come with their conjugates."""
        own = [zero for k, zero in self.planes if k == axis]
        return [z for z in self._all_roots(axis, place) if not any(self._is_same(axis, z, x) for x in own)]

    def split(self) -> tuple[list[tuple[int, complex]], FormulaLocus | None]:
        """The planes x_k = constant among the zeros, and the rest unless there is none."""
        planes: list[tuple[int, complex]] = []
        axes, has_rest = [k for k in range(len(self.box)) if self.depends_on(k)], False
        places = [typical_place(self.box, turn) for turn in range(len(SHARES))]
        for axis in axes:
            lines = [self._all_roots(axis, place) for place in places]
            for zero in (zero for line in lines for zero in line):
                if not all(any(self._is_same(axis, zero, other) for other in line) for line in lines):
                    has_rest = True
                elif not any(k == axis and self._is_same(axis, zero, other) for k, other in planes):
                    planes.append(
                        (axis, sharpened(self._on_line(axis, places[0]), zero, *map(float, self.box[axis])))
                    )
        is_done = len(axes) < 2 or (planes and not has_rest)
        return planes, None if is_done else replace(self, planes=tuple(planes))

    def _is_same(self, axis: int, zero: complex, other: complex) -> bool:
        return is_same(zero, other, *map(float, self.box[axis]))

    def _all_roots(self, axis: int, place: Place) -> list[complex]:
        line = tuple(x if k != axis and self.depends_on(k) else self.box[k][0] for k, x in enumerate(place))
        if (axis, line) not in self._known:
            self._known[axis, line] = self._found(axis, line) if self.depends_on(axis) else []
        return self._known[axis, line]

    def _on_line(self, axis: int, line: Place) -> Function:
        def through(x: Any) -> list[Any]:
            return [*line[:axis], x, *line[axis + 1 :]]

        def roughly(x: Floats) -> np.ndarray:
            re, im, size = np.broadcast_arrays(*self.formula(through(x), LONG_DOUBLES), x)[:3]
            values = (re + 1j * im).astype(complex)
            for piece in np.flatnonzero(size.max(axis=1) > _CANCELLED * np.abs(values).max(axis=1)):
                exact = (self._precisely(through(node)) for node in x[piece].tolist())
                values[piece] = [0 if ball.contains(0) else complex(ball) for ball in exact]
            return values

        return Function(roughly, lambda z: self._precisely(through(z)))

    def _found(self, axis: int, line: Place) -> list[complex]:
        low, high = self.box[axis]
        if low == high or all(self.has(moved(line, axis, low + (high - low) * s)) for s in SHARES):
            return []
        zeros = zeros_near(self._on_line(axis, line), float(low), float(high))
        return zeros + [
            z.conjugate()
            for z in zeros
            if not any(self._is_same(axis, z.conjugate(), other) for other in zeros)
        ]

    @cached_property
    def _parts(self) -> Formula:
        return self.formula.only(["re", "im"])

    def _precisely(self, arguments: Sequence[Any]) -> acb:
        re, im = self._parts(arguments, _COMPLEX_BALLS)
        return re + im * 1j
