"""The outputs along a whole contour, as one object."""

from __future__ import annotations

import os
from bisect import bisect_left
from collections.abc import Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from gridder.errors import InputError
from gridder.reading.numbers import real_number
from gridder.serial import one_at_a_time
from gridder.series.ends import Ends
from gridder.series.segment import Segment
from gridder.series.text import number_parts, sum_text
from gridder.systems.exact import rational
from gridder.systems.selection import Selection
from gridder.transport.evaluation import Evaluation
from gridder.transport.outputs import evaluation_of

if TYPE_CHECKING:
    import sympy
    from matplotlib.figure import Figure

TERMS = 6
"""The powers of x that are printed by default."""


class PiecewiseSeries:
    """The integrals along a contour that runs from t = 0 to t = 1, as generalised power series."""

    def __init__(
        self,
        selection: Selection,
        ends: Ends,
        segments: Sequence[Segment],
        digits: int,
    ) -> None:
        self.integrals, self.orders, self.segments = selection.names, selection.orders, tuple(segments)
        self._selection, self._ends, self._digits = selection, ends, digits

    def __repr__(self) -> str:
        return f"<PiecewiseSeries: {len(self.integrals)} integrals on {len(self.segments)} segments>"

    def __str__(self) -> str:
        return self.text()

    @one_at_a_time
    def __call__(self, t: Any) -> Evaluation:
        """The integrals at t, or their limits at a singular point. A float means its shortest decimal."""
        exact = real_number(t, "t")
        return evaluation_of(self._selection, self.segment_at(exact)._outputs(rational(exact)))

    def segment_at(self, t: Any) -> Segment:
        """The segment that holds t; of two that meet there, the earlier."""
        exact = real_number(t, "t")
        low, high = self.segments[0].low, self.segments[-1].high
        if not low <= exact <= high:
            raise InputError(f"t = {t} lies outside the series, which holds from t = {low} to {high}")
        return self.segments[bisect_left(self.segments, exact, key=lambda segment: segment.high)]

    @one_at_a_time
    def text(self, terms: int = TERMS, digits: int | None = None) -> str:
        """Each series with its ``terms`` lowest powers of x, and at most the digits that are known."""
        check_terms(terms)
        paragraphs = []
        for segment in self.segments:
            lines = [str(segment)]
            for name in self.integrals:
                for k in self.orders:
                    shown, remainder = segment._coefficient(name, k).leading_terms(terms)
                    lines.append(f"{name}  eps^{k}  {sum_text(shown, remainder, digits or self._digits)}")
            paragraphs.append("\n".join(lines))
        return "\n\n".join(paragraphs)

    @one_at_a_time
    def to_sympy(self, integral: str, order: int) -> sympy.Expr:
        """One order of one integral, as a ``Piecewise`` in the real symbol t."""
        import sympy

        t, branches = sympy.Symbol("t", real=True), []
        for segment in self.segments:
            x = segment.direction * (t - sympy.Rational(segment.centre))
            terms = []
            for power, log, coefficient in segment._coefficient(integral, order).terms():
                re, im = (
                    0 if part == "0" else sympy.Float(part, self._digits + 6)
                    for part in number_parts(coefficient.mid(), self._digits + 6)
                )
                # Else sympy would multiply the number into the bracket, and lose digits near x = 0.
                factors = [x ** sympy.Rational(power)] * bool(power) + [sympy.log(x) ** log] * bool(log)
                terms.append(sympy.Mul(re + sympy.I * im, *factors, evaluate=not factors))
            inside = (t >= sympy.Rational(segment.low)) & (t <= sympy.Rational(segment.high))
            branches.append((sympy.Add(*terms), inside))
        return sympy.Piecewise(*branches)

    @one_at_a_time
    def plot(
        self,
        integrals: Sequence[str] | None = None,
        order: int | None = None,
        path: str | os.PathLike[str] | None = None,
    ) -> Figure:
        """One panel for each integral, at the highest order by default. It is saved if a path is given."""
        from gridder.series.drawing import draw

        names = (
            self.integrals if integrals is None else [integrals] if isinstance(integrals, str) else integrals
        )
        if not names:
            raise InputError("no integral is selected")
        return draw(self.segments, self._ends, names, max(self.orders) if order is None else order, path)


def check_terms(terms: int) -> None:
    if not isinstance(terms, Integral) or not 1 <= terms <= 1000:
        raise InputError(f"terms must be a whole number from 1 to 1000, not {terms!r}")
