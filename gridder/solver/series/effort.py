"""How many terms and bits an expansion gets, and when it needs more.

After n terms the remainder is about (reach / radius)^n (section 3.3).
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Exact
from gridder.errors import PrecisionError
from gridder.solver.contour.singular import SingularPoint
from gridder.solver.series.chart import Imprecise, distance

Result = TypeVar("Result")

FARTHEST = 2**20
"""A series with no other singular point is given this radius, in units of its reach."""

_ROUNDS = 6
_SPARE_BITS, _GUARD_BITS = 12, 128
"""The truncation gets spare bits, since the terms are not exactly geometric. The balls get guard bits, since
their radii overstate the error.
"""
_FEW_BITS = 8
"""A series with fewer good bits has not begun to converge."""


def radius_around(centre: Exact, points: Sequence[SingularPoint], largest: fmpq) -> fmpq:
    """The distance to the nearest other singular point."""
    return min([largest, *(distance(centre, p.location) for p in points if p.location != centre)])


def binary_logarithm(number: fmpq) -> float:
    return math.log2(int(number.p)) - math.log2(int(number.q))


def first_effort(digits: int, reach: fmpq, radius: fmpq) -> tuple[int, int]:
    """The terms and the working bits of a first attempt."""
    bits = math.ceil(digits * math.log2(10))
    guard = _GUARD_BITS + bits // 4 + 4 * math.ceil(abs(binary_logarithm(reach)))
    return math.ceil((bits + _SPARE_BITS) / _gain(reach, radius)) + 2, bits + guard


def _gain(reach: fmpq, radius: fmpq) -> float:
    """The number of bits that each further term gains."""
    return max(binary_logarithm(radius / reach), 0.5)


def with_enough_terms(
    attempt: Callable[[int], tuple[Result, float]], digits: int, reach: fmpq, radius: fmpq
) -> Result:
    """Repeat an expansion with more terms and bits until it has the digits, or gains no more.

    ``attempt(terms)`` runs at the working precision, and returns its result and the bits that it lacks.
    """
    bits = math.ceil(digits * math.log2(10))
    terms, working = first_effort(digits, reach, radius)
    gain, guard = _gain(reach, radius), working - bits
    best: tuple[Result, float] | None = None
    for _ in range(_ROUNDS):
        try:
            with ctx.workprec(bits + guard):
                result, lacking = attempt(terms)
        except Imprecise:
            guard += bits + guard
            continue
        # A series that has not begun to converge lacks all its bits, however many terms were added.
        if lacking <= 0 or (best and bits - _FEW_BITS > lacking > best[1] - 1):
            return result
        best = result, lacking
        terms += terms if lacking > bits - _FEW_BITS else math.ceil(1.25 * lacking / gain) + 2
        guard += guard // 2 + math.ceil(min(lacking, bits))
    if best is None:
        raise PrecisionError(f"a series could not be formed even with {bits + guard} bits")
    return best[0]


def lacking_bits(values: Sequence[Sequence[acb]], errors: Sequence[Sequence[arb]], digits: int) -> float:
    """The number of bits by which the worst error misses ``digits`` digits of its master's largest order."""
    sizes = [(_largest(own), _largest(error)) for own, error in zip(values, errors, strict=True)]
    largest = max((size for size, _ in sizes), default=arb(0))
    lacking = -math.inf
    for size, error in sizes:
        if not error.is_zero():
            # A master that vanishes has no digits of its own.
            scale = size if size > 4 * error else max(largest, error)
            lacking = max(lacking, float((error / scale).log()) / math.log(2))
    return lacking + digits * math.log2(10)


def _largest(numbers: Sequence[acb] | Sequence[arb]) -> arb:
    return max((abs(number.mid()).mid() for number in numbers), default=arb(0))
