"""Pickling and copying of python-flint's balls and polynomials, bit for bit. The library has none."""

import copyreg
import math
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

_Parts = tuple[int, int, int, int]
"""The parts of a ball are the mantissa and exponent of its midpoint and of its radius."""

_BELOW_BITS = 40
"""A new ball's radius is rounded up, so it is given this many bits below its last one."""


def _parts(ball: arb) -> _Parts | None:
    if not ball.is_finite():
        return None
    (a, b), (c, d) = ball.mid().man_exp(), ball.rad().man_exp()
    return int(a), int(b), int(c), int(d)


def _real(parts: _Parts | None) -> arb:
    if parts is None:
        return arb.nan()
    mantissa, exponent, radius, radius_exponent = parts
    with ctx.workprec(max(mantissa.bit_length(), 2 * _BELOW_BITS)):
        if not radius:
            return arb((mantissa, exponent))
        return arb((mantissa, exponent), ((radius << _BELOW_BITS) - 1, radius_exponent - _BELOW_BITS))


def _complex(re: _Parts | None, im: _Parts | None) -> acb:
    return acb(_real(re), _real(im))


def _ring(names: tuple[str, ...], ordering: Any) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(names, ordering)


def _terms(polynomial: fmpq_mpoly) -> tuple[Any, ...]:
    """The terms over one denominator, since integers load several times as fast as fractions do."""
    denominator = math.lcm(*(int(c.q) for c in polynomial.coeffs()))
    numerators = {tuple(map(int, powers)): int((c * denominator).p) for powers, c in polynomial.terms()}
    return polynomial.context(), numerators, denominator


def _polynomial(ring: fmpq_mpoly_ctx, numerators: dict[tuple[int, ...], int], denominator: int) -> fmpq_mpoly:
    return ring.from_dict(numerators) / denominator


def allow_pickling() -> None:
    """Teach ``pickle`` and ``copy`` these types. A module that sends or keeps them calls this on import."""
    copyreg.pickle(arb, lambda ball: (_real, (_parts(ball),)))
    copyreg.pickle(acb, lambda ball: (_complex, (_parts(ball.real), _parts(ball.imag))))
    copyreg.pickle(acb_poly, lambda p: (acb_poly, (p.coeffs(),)))
    copyreg.pickle(fmpq_poly, lambda p: (fmpq_poly, (list(map(int, p.numer().coeffs())), int(p.denom()))))
    copyreg.pickle(fmpq_mpoly_ctx, lambda ring: (_ring, (ring.names(), ring.ordering().value)))
    copyreg.pickle(fmpq_mpoly, lambda p: (_polynomial, _terms(p)))
