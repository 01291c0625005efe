"""The physical sheet of a family, from the coefficients c(x) of its Symanzik polynomial F = Σ c·α^n.

Feynman's prescription is c - i0. The integrals are analytic as long as F cannot vanish for positive α, that
is while all c lie in one half plane, θ - π ≤ arg c ≤ θ with 0 ≤ θ < π. The negative axis has arg c = -π.
A path on which this holds stays on the physical sheet, whatever the variables x are.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations, pairwise

from flint import fmpq, fmpq_poly

from gridder.algebra.exact import Exact, Point, value_at
from gridder.solver.contour.curve import Contour, Curve
from gridder.solver.contour.singular import SingularPoint, zeros_of
from gridder.systems.model import Symanzik

_MARGIN = fmpq(1, 10**30)
"""Two rates differ if they do by this share, which is far above the rounding of an irrational point."""


def has_value(symanzik: Symanzik, point: Point) -> bool:
    """Whether the coefficients lie in such a half plane at a point."""
    values = [value_at(above, point) * _conjugate(value_at(below, point)) for above, below in symanzik.terms]
    return _in_half_plane(symanzik, values)


def stays_physical(symanzik: Symanzik, contour: Contour, start: fmpq, end: fmpq) -> bool:
    """Whether they do so all the way between two parameters, with none crossing the negative axis."""
    if contour.is_real:
        return True
    low, high = sorted((start, end))
    phases, marks = _phases(symanzik, contour), turning_points(symanzik, contour, low, high)
    places = [low, *((a.location.re + b.location.re) / 2 for a, b in pairwise(marks)), high]
    samples = [[phase.at(t) for phase in phases] for t in places]

    def meets_cut(phase: Curve, mark: SingularPoint) -> bool:
        # A coefficient that vanishes at an end, as a zero mass does, crosses nothing.
        return is_on_cut(phase, mark) and (low < mark.location.re < high or bool(value_at_real(phase, mark)))

    return all(_in_half_plane(symanzik, values) for values in samples) and all(
        _is_lower([*before, *after]) or not any(meets_cut(phase, mark) for phase in phases)
        for mark, (before, after) in zip(marks, pairwise(samples), strict=True)
    )


def turning_points(symanzik: Symanzik, contour: Contour, low: fmpq, high: fmpq) -> list[SingularPoint]:
    """The two ends, and between them each t at which a coefficient is real or parallel to another."""
    phases = _phases(symanzik, contour)
    marks = real_zeros([phase.im for phase in phases], low, high)
    places = ((a.location.re + b.location.re) / 2 for a, b in pairwise(marks))
    if all(phase.im(t) <= 0 for t in places for phase in phases):
        return marks
    crosses = [(a * b.conjugate()).im for a, b in combinations(phases, 2)]
    return real_zeros([*(phase.im for phase in phases), *crosses], low, high)


def real_zeros(polynomials: Iterable[fmpq_poly], low: fmpq, high: fmpq) -> list[SingularPoint]:
    """The two ends, and the zeros of some polynomials between them, in rising order."""
    zeros = (zero for polynomial in polynomials for zero in zeros_of(polynomial))
    inner = {zero.location.re: zero for zero in zeros if zero.is_real and low < zero.location.re < high}
    first, last = (zeros_of(fmpq_poly([-t, 1]))[0] for t in (low, high))
    return [first, *(inner[t] for t in sorted(inner)), last]


def is_on_cut(curve: Curve, point: SingularPoint) -> bool:
    """Whether a function of t is zero or negative at a real point."""
    value = value_at_real(curve, point)
    return not value.im and value.re <= 0


def is_lower_at(symanzik: Symanzik, contour: Contour, point: SingularPoint) -> bool:
    """Whether Im c ≤ 0 for all coefficients at a real point, as on a real contour."""
    return contour.is_real or _is_lower(value_at_real(phase, point) for phase in _phases(symanzik, contour))


def physical_side(symanzik: Symanzik, contour: Contour, point: SingularPoint, may_shift: bool) -> int:
    """The sign σ for which t = τ + σ·i0 is on the physical sheet, or 0 if F does not show one.

    There each real coefficient gains σ·i0·dc/dt, and a common phase is harmless. So it suffices that
    σ·dc/dt + λ·c < 0 for one λ and all c. If the point ``may_shift`` along the proven direction, and still be
    on its curves, the coefficients that this lowers need no more.
    """
    values = [value_at_real(phase, point) for phase in _phases(symanzik, contour)]
    if not _is_lower(values):
        top = _highest(values)
        return int(symanzik.may_turn and all(_is_behind(value, top) for value in values))
    curves = _restricted(symanzik, contour)
    if not all(curve.denominator % point.minimal for curve in curves):
        return 0
    real = [
        (curve, value.re, value_at_real(curve.derivative(), point).re)
        for curve, is_lowered in zip(curves, symanzik.lowered, strict=True)
        if curve and not (value := value_at_real(curve, point)).im and not (may_shift and is_lowered)
    ]
    for sign in (1, -1):
        if all(curve.is_constant() or sign * slope < 0 for curve, _, slope in real):
            return sign
        floors = [-sign * slope / value for _, value, slope in real if value < 0]
        ceilings = [-sign * slope / value for _, value, slope in real if value > 0]
        has_phase = not floors or not ceilings or min(ceilings) - max(floors) > _MARGIN * abs(max(floors))
        if has_phase and all(sign * slope < 0 for _, value, slope in real if not value):
            return sign
    return 0


@lru_cache(maxsize=16)
def _restricted(symanzik: Symanzik, contour: Contour) -> list[Curve]:
    """The coefficients as functions of t."""
    curves = []
    for above, below in symanzik.terms:
        divisor = contour.restrict(below)
        inverse = Curve(divisor.re, -divisor.im, divisor.re**2 + divisor.im**2) * Curve(divisor.denominator)
        curves.append((contour.restrict(above) * inverse).cancelled())
    return curves


def _phases(symanzik: Symanzik, contour: Contour) -> list[Curve]:
    """Polynomials in t with the phases of the coefficients that do not vanish on the whole contour."""
    return [Curve(c.re * c.denominator, c.im * c.denominator) for c in _restricted(symanzik, contour) if c]


def value_at_real(curve: Curve, point: SingularPoint) -> Exact:
    """The value at a real point. A part that vanishes is exactly zero, even if the location is not exact."""
    value = curve.at(point.location)
    return Exact(
        *(x if p % point.minimal else fmpq() for x, p in ((value.re, curve.re), (value.im, curve.im)))
    )


def _in_half_plane(symanzik: Symanzik, values: Sequence[Exact]) -> bool:
    if _is_lower(values):
        return True
    top = _highest(values)
    return symanzik.may_turn and all((value * _conjugate(top)).im <= 0 for value in values)


def _is_lower(values: Iterable[Exact]) -> bool:
    return all(value.im <= 0 for value in values)


def _highest(values: Iterable[Exact]) -> Exact:
    """The value in the upper half plane that has the largest argument."""
    return min((value for value in values if value.im > 0), key=lambda value: value.re / value.im)


def _is_behind(value: Exact, top: Exact) -> bool:
    """Whether a value is not zero, and its argument lies less than π below that of ``top``."""
    turned = value * _conjugate(top)
    return bool(turned.im < -_MARGIN * abs(turned.re) or (turned.im <= 0 and turned.re > 0))


def _conjugate(value: Exact) -> Exact:
    return Exact(value.re, -value.im)
