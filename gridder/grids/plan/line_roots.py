"""The zeros of an analytic function f near a real interval.

The interval is cut until a short Chebyshev series Σ c_k T_k stands for f on each piece. The zeros of a series
are the eigenvalues of its colleague matrix (Boyd, SIAM Review 55 (2013) 375). Those that doubles leave in
doubt, such as the pair of a narrow resonance, are then polished with many digits.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import acb, ctx
from numpy.polynomial import chebyshev

from gridder.grids.store.axes import Floats

BITS = 320
_NODES = chebyshev.chebpts1(32)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_TAIL, _END = 6, 5
"""The last terms, which show whether a series has converged, and the nodes that stand for an end."""
_NOISE = 1e-14
"""The error of a series, as a share of the function's largest value on its piece."""
_RANGE = 1e-6
"""A piece is cut if the function falls below this share at one end, where its zeros would drown."""
_PARTS, _DEPTH, _MOST_PIECES = 4, 12, 256
_TRUSTED = 1e-5
"""A series stands for the function as far from its piece as its error stays below this share."""
_ROUGH = 1e-6
"""A zero is left unpolished if its error is this share of its distance from the whole interval."""
_REAL = 1e-13
"""A zero is real if its imaginary part is below this share of it, since doubles cannot tell."""
_STEPS = 60


class Function(NamedTuple):
    roughly: Callable[[Floats], np.ndarray]
    """The complex values [piece, node], each right to a double's precision of the largest on its piece."""
    precisely: Callable[[acb], acb]


def zeros_near(function: Function, low: float, high: float) -> list[complex]:
    """The zeros on an interval and near it, by real part. Real ones have no imaginary part."""
    found: list[complex] = []
    with ctx.workprec(BITS):
        ends = [x for x, inward in ((low, 1), (high, -1)) if _vanishes_at(function, x, high - low, inward)]
        for zero, error in _candidates(function, low, high):
            if any(abs(zero - x) < 10 * error for x in ends):
                continue
            if error < _ROUGH * abs(zero - min(max(zero.real, low), high)):
                found.append(zero if abs(zero.imag) > 10 * error else complex(zero.real))
            else:
                found += _polished(function, zero, error, high - low)
    distinct = list(map(complex, ends))
    for zero in found:
        if not any(is_same(zero, other, low, high) for other in distinct):
            distinct.append(zero)
    return sorted(distinct, key=lambda z: (z.real, z.imag))


def sharpened(function: Function, zero: complex, low: float, high: float) -> complex:
    """A zero of `zeros_near` to the last bit, also if it is far from the interval."""
    error = _ROUGH * abs(zero - min(max(zero.real, low), high))
    with ctx.workprec(BITS):
        return next(iter(_polished(function, zero, error, high - low)), zero) if error else zero


def is_same(zero: complex, other: complex, low: float, high: float) -> bool:
    """Whether two zeros near an interval differ by no more than their errors."""
    distance = abs(zero - min(max(zero.real, low), high))
    return abs(zero - other) <= 10 * _ROUGH * distance + _REAL * abs(zero)


def _vanishes_at(function: Function, x: float, width: float, inward: int) -> bool:
    """Whether a zero lies within rounding of x. It may be a branch point, at which no series converges."""
    step = inward * max(_REAL * abs(x), 1e-30 * width)
    at, beside, further = (function.precisely(acb(x) + step * k) for k in (0, 1, 1000))
    if at.is_finite():
        return bool(at.contains(0) or 10 * abs(at) < abs(beside))
    return bool(10 * abs(beside) < abs(further))


def _candidates(function: Function, first: float, last: float) -> Iterator[tuple[complex, float]]:
    """The zeros of the series, each with its error."""
    # Over many decades, a power of x would hide the zeros at the small end.
    decades = math.ceil(abs(math.log10(last / first))) if first * last > 0 else 1
    pieces = np.array([*pairwise(np.geomspace(first, last, decades + 1) if decades > 1 else (first, last))])
    for depth in range(_DEPTH + 1):
        middles, halves = pieces.mean(axis=1), np.diff(pieces)[:, 0] / 2
        values = function.roughly(middles[:, None] + halves[:, None] * _NODES)
        sizes, series, finer = np.abs(values), values @ _FIT.T, list[tuple[float, float]]()
        for (low, high), size, terms in zip(pieces, sizes, series, strict=True):
            largest, tail = size.max(), np.abs(terms[-_TAIL:]).max()
            if not 0 < largest < math.inf:
                continue
            # The nodes are doubles, so on a short piece they lie a little beside their places.
            noise = largest * (_NOISE + 4 * math.ulp(max(-low, high)) / (high - low))
            is_even = min(size[:_END].max(), size[-_END:].max()) > _RANGE * largest
            if (tail > noise or not is_even) and depth < _DEPTH and len(pieces) < _MOST_PIECES:
                finer += pairwise(np.linspace(low, high, _PARTS + 1))
                continue
            half = (high - low) / 2
            for unit, error in _zeros_of_series(terms / largest, max(noise, tail) / largest):
                if (unit.real > -1.01 or low == first) and (unit.real < 1.01 or high == last):
                    yield complex(low + half * (1 + unit)), float(half * error)
        if not finer:
            return
        pieces = np.array(finer)


def _zeros_of_series(terms: np.ndarray, noise: float) -> Iterator[tuple[complex, float]]:
    terms = chebyshev.chebtrim(terms if terms.imag.any() else terms.real, noise)
    zeros = chebyshev.chebroots(terms).astype(complex)
    ellipses = np.exp(np.arccosh(np.maximum((abs(zeros - 1) + abs(zeros + 1)) / 2, 1)))
    with np.errstate(over="ignore", divide="ignore"):
        noises = noise * ellipses ** len(terms)
        is_trusted = (noises < _TRUSTED) | (ellipses < 1.01)
        if is_trusted.any():
            slopes = np.abs(chebyshev.chebval(zeros[is_trusted], chebyshev.chebder(terms)))
            # The slope vanishes at a multiple zero, which a root of the noise locates.
            errors = np.minimum(10 * noises[is_trusted] / slopes, noises[is_trusted] ** (1 / 6))
            yield from zip(zeros[is_trusted].tolist(), errors.tolist(), strict=True)


def _polished(function: Function, start: complex, error: float, width: float) -> list[complex]:
    """The zero near a start by Cauchy's method, which steps to the nearer zero of f + f' h + f'' h²/2.

    The parabola tells a close pair of zeros from a double one. The other of a pair is returned too.
    """
    zero, h = acb(start), acb(width) * 2.0**-90
    for _ in range(_STEPS):
        below, value, above = (function.precisely(zero + k * h).mid() for k in (-1, 0, 1))
        slope, bend = (above - below) / (2 * h), (above - 2 * value + below) / (2 * h * h)
        spread = (slope * slope - 4 * value * bend).mid().sqrt()
        larger = max(slope + spread, slope - spread, key=lambda z: abs(z).mid()).mid()
        step = acb(0) if value.is_zero() else (-2 * value / larger).mid()
        zero = (zero + step).mid()
        if not abs(complex(zero) - start) < 100 * error + _REAL * abs(start):
            return []
        if abs(complex(step)) < 1e-17 * abs(complex(zero)) + 1e-22 * width:
            break
    else:
        return []  # An exponential has no zero, but falls for ever.
    found = [complex(zero)]
    if abs(other := complex(-larger / (2 * bend))) < 10 * error:
        found.append(complex(zero - step) + other)
    dust = 1e-20 * width
    return [
        complex(z.real * (abs(z.real) > dust), z.imag * (abs(z.imag) > _REAL * abs(z) + dust)) for z in found
    ]
