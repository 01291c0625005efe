"""The singular points τ on a contour (section 3.3): D(x(τ)) = 0 for a denominator or a radicand D."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from gridder.algebra.exact import Exact, midpoint
from gridder.errors import InputError
from gridder.solver.contour.curve import Contour, Curve
from gridder.systems.curves import singular_curves
from gridder.systems.model import SystemModel

_LOCATION_BITS = 160
"""An irrational singular point has so many bits, three doubles, beyond what its polynomial asks."""

_Key = tuple[int, ...]


class SingularContour(InputError):
    """A whole contour lies inside a singular curve."""


@dataclass(frozen=True, eq=False)
class SingularPoint:
    location: Exact
    """The location is exact if it is rational, and else far more precise than the contour's coefficients."""
    minimal: fmpq_poly
    """A real polynomial in t with a simple zero here. For a real point it is irreducible."""
    curves: tuple[tuple[fmpq_mpoly, int], ...]
    """The singular curves that the contour meets here, each with the order of its zero."""
    at_infinity: bool
    """Whether a variable has a pole here."""
    is_mirror: bool = False
    """Whether the point only mirrors a singular one, so that it may be passed on either side."""
    factor: Curve | None = None
    """The complex polynomial that vanishes here but not at the mirror image, if there is one."""

    @property
    def is_real(self) -> bool:
        return not self.location.im

    @property
    def exact(self) -> fmpq | None:
        return self.location.re if self.minimal.degree() == 1 else None

    @property
    def is_rational(self) -> bool:
        """Whether the location is exact."""
        return self.minimal.degree() == (1 if self.factor is None else 2)

    def ball(self) -> acb:
        """The location at flint's working precision."""
        if self.is_rational:
            return self.location.ball()
        own = self.factor or Curve(self.minimal)
        with ctx.extraprec(_LOCATION_BITS + 2 * self.minimal.numer().height_bits()):
            polynomial, zero = acb_poly(own.re) + acb_poly(own.im) * acb(0, 1), self.location.ball().mid()
            slope = polynomial.derivative()
            # Newton's method. A polynomial of degree n has a zero within n of its steps.
            for _ in range((ctx.prec // _LOCATION_BITS).bit_length() + 1):
                zero = (zero - polynomial(zero) / slope(zero)).mid()
            radius = arb(0, (polynomial.degree() * abs(polynomial(zero) / slope(zero))).upper())
        return zero + acb(radius, 0 if self.is_real else radius)


def singular_points(system: SystemModel, contour: Contour, also: Iterable[int] = ()) -> list[SingularPoint]:
    """All singular points in the t plane, by real part. ``also`` adds factors, such as outputs' poles.

    On a complex contour the mirror image of each point is listed too: power series clear their
    denominators of i, and must keep away from it.
    """
    minimals: dict[_Key, fmpq_poly] = {}
    met: dict[_Key, list[tuple[fmpq_mpoly, int]]] = {}
    poles, points = set(), []
    for index in sorted({*singular_curves(system, contour.moving), *also}):
        polynomial = system.field.factors[index]
        curve = contour.restrict(polynomial)
        if not curve:
            raise SingularContour(f"the contour lies inside the singular curve {polynomial} = 0")
        factors = _factors(shared := curve.re.gcd(curve.im) if curve.im else curve.re)
        if curve.im:
            rest = Curve(curve.re // shared, curve.im // shared)
            norm = rest.re**2 + rest.im**2
            if norm.degree() > 0 and norm.gcd(norm.derivative()).is_one():
                points += _complex_points(rest, norm, polynomial)
            else:
                factors += _factors(norm)
        for minimal, order in factors:
            minimals[key := _key(minimal)] = minimal
            met.setdefault(key, []).append((polynomial, order))
    for curve in contour.curves:
        for minimal, _ in _factors(curve.denominator):
            minimals[key := _key(minimal)] = minimal
            poles.add(key)
    points += [
        SingularPoint(location, minimal, tuple(met.get(key, ())), key in poles)
        for key, minimal in minimals.items()
        for location in _locations(minimal)
    ]
    return sorted(points, key=lambda point: (point.location.re, point.location.im))


def zeros_of(polynomial: fmpq_poly) -> list[SingularPoint]:
    """The zeros of any polynomial in t, located as singular points are."""
    return [
        SingularPoint(t, minimal, (), False)
        for minimal, _ in _factors(polynomial)
        for t in _locations(minimal)
    ]


def _complex_points(curve: Curve, norm: fmpq_poly, polynomial: fmpq_mpoly) -> list[SingularPoint]:
    """The simple zeros of a complex polynomial, of which none is real or mirrors another; and their mirrors.

    The real ``norm`` has them all, but in pairs that may lie too close for a root finder.
    """
    if norm.degree() == 2:
        zeros = [-Exact(curve.re[0], curve.im[0]) / Exact(curve.re[1], curve.im[1])]
    else:
        zeros = _complex_zeros(curve, norm)
    return [
        SingularPoint(Exact(z.re, sign * z.im), norm, ((polynomial, 1),), False, sign < 0, factor)
        for z in zeros
        for sign, factor in ((1, curve), (-1, curve.conjugate()))
    ]


def _complex_zeros(curve: Curve, norm: fmpq_poly) -> list[Exact]:
    """The zeros of a complex polynomial, precise enough that their imaginary parts have the right sign."""
    bits = _LOCATION_BITS + norm.numer().height_bits()
    with ctx.workprec(3 * bits):
        polynomial, zeros = acb_poly(curve.re) + acb_poly(curve.im) * acb(0, 1), []
        if polynomial.degree() == 2:
            c, b, a = polynomial.coeffs()
            spread = (b * b - 4 * a * c).mid().sqrt()
            zeros = [(sign * spread - b) / (2 * a) for sign in (1, -1)]
        else:
            with suppress(ValueError):  # Flint gives up on tight clusters.
                zeros = polynomial.roots(tol=arb((1, -bits)), maxprec=3 * bits)
        if not zeros or not all(abs(z.imag) > z.rad() for z in zeros):
            pairs = [(z.mid(), z.mid().conjugate()) for z in _roots(norm / norm[norm.degree()]) if z.imag > 0]
            zeros = [min(pair, key=lambda z: abs(polynomial(z)).mid()) for pair in pairs]
    with ctx.workprec(bits):
        return [Exact(midpoint(+z.real), midpoint(+z.imag)) for z in zeros]


def _key(minimal: fmpq_poly) -> _Key:
    """A key for a monic polynomial. Polynomials do not hash, and to print one is slow."""
    return tuple(map(int, minimal.numer().coeffs()))


def _factors(polynomial: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    if polynomial.degree() < 1:
        return []
    factors = [(polynomial, 1)] if polynomial.degree() == 1 else polynomial.factor()[1]
    return [(factor / factor[factor.degree()], int(order)) for factor, order in factors]


def _locations(minimal: fmpq_poly) -> list[Exact]:
    if minimal.degree() == 1:
        return [Exact(-minimal[0])]
    # A rational point can lie only about as close to a root as the coefficients are long.
    with ctx.workprec(_LOCATION_BITS + 2 * minimal.numer().height_bits()):
        return [Exact(midpoint(root.real), midpoint(root.imag)) for root in _roots(minimal)]


def _roots(minimal: fmpq_poly) -> list[acb]:
    """The roots of a monic polynomial. Real ones have an imaginary part that is exactly zero."""
    if minimal.degree() != 2:
        return [root for root, _ in minimal.complex_roots()]
    centre = -minimal[1] / 2
    with ctx.extraprec(2 * minimal.numer().height_bits()):
        spread = acb(centre**2 - minimal[0]).sqrt()
        return [centre - spread, centre + spread]
