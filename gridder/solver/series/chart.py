"""Functions on a contour as series Σ_n a_n x^(n/2) in the distance x from one of its points (section 3.1)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from flint import acb, acb_poly, acb_series, fmpq, fmpq_poly

from gridder.algebra.exact import Exact, describe_point
from gridder.algebra.flint_state import analytic
from gridder.solver.contour.curve import Contour, Curve
from gridder.solver.contour.singular import SingularPoint
from gridder.solver.series.generalised import EXACT, Series, combine, dot, fractional_part
from gridder.solver.series.pullback import OnContour
from gridder.systems.model import SystemModel

Centre = Exact | SingularPoint

_SIGN_LENGTHS, _SIGN_TOLERANCE = (8, 32, 128, 512), 2**-6
"""The series of a root is summed with ever more terms, until it is this near one of its two values."""

_SPARE_TERMS = 3
"""A series gets this many terms beyond each request, since the next one is often a little longer."""


class Imprecise(ArithmeticError):
    """The working precision is too low to decide a question, such as whether a coefficient vanishes."""


class LazySeries:
    """A function that starts at x^valuation or later, with its value at the chart's ``reach``.

    Its series is computed as far as it is asked for, and has half-integer powers only if it ``branches``.
    """

    __slots__ = ("_compute", "_known", "branches", "valuation", "value")

    def __init__(
        self, valuation: int, value: acb, compute: Callable[[int], Series], branches: bool = False
    ) -> None:
        self.valuation, self.value, self._compute, self.branches = valuation, value, compute, branches
        self._known = Series({}, valuation, valuation)

    def up_to(self, order: int) -> Series:
        """The series with a remainder of at most x^order."""
        if order > self._known.order:
            self._known = self._compute(order + _SPARE_TERMS)
        return self._known

    def __mul__(self, other: LazySeries) -> LazySeries:
        def compute(order: int) -> Series:
            return dot([(self.up_to(order - other.valuation), other.up_to(order - self.valuation))], order)

        branches = self.branches or other.branches
        return LazySeries(self.valuation + other.valuation, self.value * other.value, compute, branches)

    @staticmethod
    def sum(pairs: Sequence[tuple[Any, LazySeries]]) -> LazySeries:
        """The linear combination Σ number·function."""

        def compute(order: int) -> Series:
            return combine([(number, term.up_to(order)) for number, term in pairs], order).cleaned()

        valuation = min(term.valuation for _, term in pairs)
        value = sum((number * term.value for number, term in pairs), acb(0))
        total = LazySeries(valuation, value, compute, any(term.branches for _, term in pairs))
        if valuation < 0 and len(pairs) > 1:  # Poles often cancel on the sheet that we are on.
            total.valuation = total.up_to(0).shift
        return total


class Chart:
    """The coordinate x = direction·(t - centre). The roots have the given sheets at x = ``reach``.

    It belongs to the working precision at which it is made. If the centre is singular, then the reach is
    positive; or all but so, if that centre is complex. Its ``factor`` must then be irreducible.
    """

    def __init__(
        self, system: SystemModel, contour: Contour, centre: Centre, t_reach: Exact, sheets: Sequence[complex]
    ) -> None:
        self.system, self.contour, self._sheets = system, contour, sheets
        self.centre, self.location = centre, location_of(centre)
        self._minimal = centre.minimal if isinstance(centre, SingularPoint) and centre.exact is None else None
        self._factor = centre.factor if isinstance(centre, SingularPoint) else None
        self._ball = centre.ball()
        self._t_reach = t_reach
        self.direction = -1 if t_reach.re < self.location.re else 1
        offset = t_reach.ball() - self._ball if self._minimal else (t_reach - self.location).ball()
        self.reach = offset * self.direction
        self._inverses: dict[str, LazySeries] = {}
        self._roots: dict[tuple[int, ...], LazySeries] = {}

    def anew(self) -> Chart:
        """The same chart at the present working precision."""
        return Chart(self.system, self.contour, self.centre, self._t_reach, self._sheets)

    def describe(self) -> str:
        """The centre, for messages."""
        try:
            return describe_point(self.system.variables, self.contour.at(self.location))
        except ZeroDivisionError:
            return f"the point at infinity (t = {self.location} of the contour)"

    def expand(self, function: OnContour, differential: bool = False) -> LazySeries | None:
        """Expand a function, with None for zero. A ``differential`` g·dt becomes the coefficient of dx/x."""
        terms = []
        for roots, curve in function.items():
            term = self.rational(curve, differential)
            terms.append((1, term * self.roots(roots) if roots else term))
        if len(terms) > 1:
            return LazySeries.sum(terms)
        return terms[0][1] if terms else None

    def rational(self, curve: Curve, differential: bool = False) -> LazySeries:
        curve, denominator = self._without_mirror(curve)
        power, numerator = self._shifted(curve.re, curve.im)
        if differential:
            power, numerator = power + 1, numerator * self.direction
        series = Series({(0, 0): numerator}, power, EXACT)
        above = LazySeries(power, numerator(self.reach) * self.reach**power, lambda _: series)
        return above * self._inverse(denominator)

    def roots(self, indices: tuple[int, ...]) -> LazySeries:
        """A product of square roots."""
        if indices not in self._roots:
            if len(indices) == 1:
                self._roots[indices] = self._root(indices[0])
            else:
                self._roots[indices] = reduce(LazySeries.__mul__, (self.roots((i,)) for i in indices))
        return self._roots[indices]

    def _root(self, index: int) -> LazySeries:
        field = self.system.field
        radicand = self.rational(self.contour.restrict(field.radicand(field.roots[index])))
        whole, odd = divmod(radicand.valuation, 2)
        leading = radicand.up_to(radicand.valuation + 1).coefficient(radicand.valuation)
        if leading.contains(0) or radicand.value.contains(0):
            raise Imprecise

        def unsigned(order: int) -> Series:
            length = order - whole
            part = radicand.up_to(radicand.valuation + length).parts[0, 0] * (1 / leading)
            root = analytic(acb_series.sqrt, part, length) * _square_root(leading)
            return Series({(fractional_part(Fraction(odd, 2)), 0): root}, whole, order)

        value = _square_root(radicand.value)
        if (value * self._sheets[index].conjugate()).real < 0:
            value = -value
        for length in _SIGN_LENGTHS:
            ratio = unsigned(whole + length)(self.reach) / value
            for sign in (1, -1):
                if abs(ratio - sign) < _SIGN_TOLERANCE:
                    return LazySeries.sum([(sign, LazySeries(whole, value * sign, unsigned, bool(odd)))])
        raise Imprecise

    def _without_mirror(self, curve: Curve) -> tuple[Curve, Curve]:
        """Split a curve into numerator and denominator, and cancel their zero at a complex centre's mirror
        image, which a real denominator has too.
        """
        above, below = Curve(curve.re, curve.im), Curve(curve.denominator)
        while self._factor is not None and (rest := below.divided(self._factor.conjugate())):
            cancelled = above.divided(self._factor.conjugate())
            assert cancelled is not None
            above, below = cancelled, rest
        return above, below

    def _inverse(self, polynomial: Curve) -> LazySeries:
        key = f"{polynomial.re} {polynomial.im}"
        if key not in self._inverses:
            power, shifted = self._shifted(polynomial.re, polynomial.im)
            if shifted[0].contains(0):
                raise Imprecise

            def compute(order: int) -> Series:
                return Series({(0, 0): analytic(acb_series.inv, shifted, order + power)}, -power, order)

            self._inverses[key] = LazySeries(-power, 1 / (shifted(self.reach) * self.reach**power), compute)
        return self._inverses[key]

    def _shifted(self, re: fmpq_poly, im: fmpq_poly) -> tuple[int, acb_poly]:
        """Write re + i·im as x^power times a polynomial in x. The power is found exactly."""
        if self._minimal is None and not self.location.im:
            line = fmpq_poly([self.location.re, self.direction])
            re, im = re(line), im(line)
            power = next(n for n in range(EXACT) if re[n] or im[n])
            return power, _complex(re, im).right_shift(power)
        power = 0
        if self._factor is not None:
            quotient = Curve(re, im).divided(self._factor)
            while quotient:
                power, quotient = power + 1, quotient.divided(self._factor)
        elif self._minimal is not None:
            rest = re.gcd(im)
            while (rest % self._minimal).is_zero():
                power, rest = power + 1, rest // self._minimal
        return power, _complex(re, im)(acb_poly([self._ball, self.direction])).right_shift(power)


def location_of(centre: Centre) -> Exact:
    return centre.location if isinstance(centre, SingularPoint) else centre


def distance(a: Exact, b: Exact) -> fmpq:
    """The distance |a - b| to a few digits and never too large, at any size."""
    gap = a - b
    size = max(abs(gap.re), abs(gap.im))
    if not gap.im or not gap.re:
        return size
    return size * fmpq(int(abs(complex(gap / size)) * 1024), 1024)


def _complex(re: fmpq_poly, im: fmpq_poly) -> acb_poly:
    return acb_poly(re) if im.is_zero() else acb_poly(re) + acb_poly(im) * acb(0, 1)


def _square_root(value: acb) -> acb:
    """One of the two roots, also for a ball that straddles the negative axis."""
    return (-value).sqrt() * acb(0, 1) if value.real.mid() < 0 else value.sqrt()
