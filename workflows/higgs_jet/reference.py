"""The gg -> Hg helicity amplitudes from Feynman-parameter quadrature, with no differential equation.

The formulas are (A.8) to (A.11) of Ellis, Hinchliffe, Soldate and van der Bij, Nucl. Phys. B297 (1988)
221, as the program MCFM quotes them. Invariants are in units of the squared top mass. With h = s + t + u,
the squared matrix element summed over colours and helicities is 96 αs³ h⁴ Σ|A|² / (π v² s t u).
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import mpmath


def amplitudes(s: Any, t: Any, u: Any) -> list[complex]:
    """A4, A2(s), A2(t) and A2(u), inside the physical region."""
    with mpmath.workdps(30):
        s, t, u = map(mpmath.mpmathify, (s, t, u))
        a4 = _b4(s, t, u) + _b4(u, s, t) + _b4(t, u, s)
        a2 = [_b2(x, y, w) + _b2(x, w, y) for x, y, w in ((s, t, u), (t, u, s), (u, s, t))]
        return [complex(amplitude) for amplitude in (a4, *a2)]


def heavy_top(s: Any, t: Any, u: Any) -> list[Any]:
    """The same for an infinite top mass."""
    h = s + t + u
    return [-((x / h) ** 2) / 3 for x in (h, s, t, u)]


def _b4(s: Any, t: Any, u: Any) -> Any:
    h = mpmath.fsum([s, t, u])
    return (-mpmath.mpf(2) / 3 + (1 / h - 0.25) * (_w2(t) - _w2(h) + _w3(s, t, u))) / h


def _b2(s: Any, t: Any, u: Any) -> Any:
    h = mpmath.fsum([s, t, u])
    return (
        s * (u - s) / (s + u)
        + 2 * u * t * (u + 2 * s) / (s + u) ** 2 * (_w1(t) - _w1(h))
        + (1 - s / 4) * (_w2(s) / 2 + _w2(h) / 2 - _w2(t) + _w3(s, t, u))
        + s**2 * (2 / (s + u) ** 2 - 0.5 / (s + u)) * (_w2(t) - _w2(h))
        + u * t / (2 * s) * (_w2(h) - 2 * _w2(t))
        + (s - 12 - 4 * u * t / s) / 8 * _w3(t, s, u)
    ) / h**2


@cache
def _w1(v: Any) -> Any:
    return 2 + _with_logarithm(v, lambda y: 1)


@cache
def _w2(v: Any) -> Any:
    return _with_logarithm(v, lambda y: 1 / y)


def _w3(s: Any, t: Any, u: Any) -> Any:
    return (
        _box_term(mpmath.fsum([s, t, u]), t / (u * s)) - _box_term(s, t / (u * s)) - _box_term(u, t / (u * s))
    )


@cache
def _box_term(v: Any, shift: Any) -> Any:
    return _with_logarithm(v, lambda y: 1 / (y + shift))


def _with_logarithm(v: Any, factor: Callable[[Any], Any]) -> Any:
    """∫₀¹ dx factor(y) log(1 - v y - i0) with y = x (1 - x)."""

    def integrand(x: Any) -> Any:
        y = x * (1 - x)
        # The principal logarithm has +iπ on the cut. Its argument is zero only where a node rounds to it.
        return factor(y) * mpmath.conj(mpmath.log1p(-v * y)) if v * y != 1 else 0

    branch_point = [(1 - mpmath.sqrt(1 - 4 / v)) / 2] if v > 4 else []
    return 2 * mpmath.quad(integrand, sorted([0, *branch_point, 0.01, 0.5]))
