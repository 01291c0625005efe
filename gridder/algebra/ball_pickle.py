"""Pickling and copying of python-flint's balls, bit for bit. The library has none of its own."""

import copyreg
from typing import Any

from flint import acb, acb_poly, arb, ctx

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


def _polynomial(coefficients: list[acb]) -> acb_poly:
    return acb_poly(coefficients)


REDUCERS: dict[type, Any] = {
    arb: lambda ball: (_real, (_parts(ball),)),
    acb: lambda ball: (_complex, (_parts(ball.real), _parts(ball.imag))),
    acb_poly: lambda polynomial: (_polynomial, (polynomial.coeffs(),)),
}


def allow_pickling() -> None:
    for kind, reducer in REDUCERS.items():
        copyreg.pickle(kind, reducer)
