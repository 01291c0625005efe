"""The last stage of the outputs: terms, formed from the linear combinations that the solver has given."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Exact, Point, rational
from gridder.algebra.functions import Algebraic
from gridder.errors import InputError
from gridder.solver.chebyshev.limbs import LIMB_BITS, split_complex
from gridder.solver.contour.sheets import precise_roots
from gridder.solver.series.generalised import ball_around_zero
from gridder.systems.model import SystemModel
from gridder.systems.selection import FormedSelection
from gridder.systems.terms.selected import formed, former_of
from gridder.systems.terms.values import AtPoint, Place

_ZERO = arb(0)
_LEAST_ERROR = 1e-300
"""A term that underflows is not known to be zero."""


class OnSheet(AtPoint):
    """A point of a system, where the roots are those nearest to the phases ``sheets``."""

    def __init__(self, system: SystemModel, point: Point, sheets: Sequence[complex]) -> None:
        roots = cache(lambda: precise_roots(system, point, sheets))
        super().__init__(system.variables, point, lambda index: roots()[index])


class Rounded(OnSheet):
    """A point that is known by the limbs [variable, re or im, limb] of its coordinates."""

    def __init__(self, system: SystemModel, limbs: np.ndarray, sheets: Sequence[complex]) -> None:
        point = tuple(Exact(*(sum(map(rational, part), fmpq()) for part in x)) for x in limbs.tolist())
        super().__init__(system, point, sheets)
        last_bit = fmpq(1, 2 ** (LIMB_BITS * limbs.shape[-1]))
        shaken = tuple(x * (1 + last_bit * (-1) ** k * (k + 1)) for k, x in enumerate(point))
        self._shaken = OnSheet(system, shaken, sheets)

    def value(self, function: Algebraic) -> acb:
        value = super().value(function)
        return value + ball_around_zero(abs(value - self._shaken.value(function)).upper())


def formed_balls(
    selection: FormedSelection, linear: Sequence[Sequence[acb]], place: Place
) -> list[list[acb]]:
    """The outputs at a regular point. One that more digits may decide has an infinite error."""
    outputs = formed(selection, linear, place)
    return [
        decided(name, own, place, len(selection.orders))
        for name, own in zip(selection.names, outputs, strict=True)
    ]


def decided(name: str, output: Any, place: Place, count: int, may_refuse: bool = True) -> list[acb]:
    """The ``count`` orders of a term. An exact zero in a divisor is refused, and a doubt asks for digits."""
    if isinstance(output, ZeroDivisionError) and may_refuse:
        raise InputError(
            f"{name} has no value at {place.name}: it divides by zero, or holds a logarithm of zero"
        )
    return [ball_around_zero(arb.pos_inf())] * count if isinstance(output, Exception) else output


def formed_limbs(
    selection: FormedSelection,
    linear: tuple[np.ndarray, np.ndarray],
    places: Sequence[Place],
    may_refuse: bool = True,
) -> tuple[np.ndarray, np.ndarray]:
    """Limbs [point, integral, order, re or im, limb] and errors [point, integral], from the linear ones.

    Plain outputs are only copied.
    """
    (limbs, bounds), former = linear, former_of(selection)
    is_term, count = np.array([name in selection.terms for name in selection.names]), len(former.parts)
    plain = slice(count, count + int((~is_term).sum()))
    values = np.zeros((len(places), len(is_term), len(selection.orders), *limbs.shape[-2:]))
    errors = np.zeros(values.shape[:2])
    columns = [selection.linear.orders.index(order) for order in selection.orders]
    values[:, ~is_term], errors[:, ~is_term] = limbs[:, plain][:, :, columns], bounds[:, plain]
    lengths = [former.last[part] - former.first[part] + 1 for part in former.parts]
    sound = np.isfinite(bounds[:, :count]).all(axis=1) & np.isfinite(limbs[:, :count]).all(axis=(1, 2, 3, 4))
    errors[np.ix_(~sound, is_term)] = np.nan  # An overflow.
    pieces = limbs[:, :count, :, 0] + 1j * limbs[:, :count, :, 1]
    found: list[tuple[list[acb], arb]] = []
    with ctx.workprec(64 * (limbs.shape[-1] + 1)):
        for index in np.flatnonzero(sound).tolist():
            place, radii = places[index], map(ball_around_zero, bounds[index].tolist())
            own = zip(pieces[index].tolist(), lengths, radii, strict=False)
            parts = [[sum(number, radius) for number in part[-length:]] for part, length, radius in own]
            terms = zip(selection.terms, former.form(parts, place, selection.orders), strict=True)
            found += (
                without_noise(decided(name, term, place, len(columns), may_refuse)) for name, term in terms
            )
    rows, shape = np.ix_(sound, is_term), (sound.sum(), is_term.sum())
    centres = split_complex([c for term, _ in found for c in term], limbs.shape[-1])
    values[rows] = centres.reshape(*shape, *values.shape[2:])
    errors[rows] = np.reshape(
        [max(float(error), _LEAST_ERROR) if error else 0.0 for _, error in found], shape
    )
    return values, errors + np.abs(values[..., -1]).max(axis=(2, 3)) * np.finfo(float).eps * is_term


def without_noise(series: Sequence[acb]) -> tuple[list[acb], arb]:
    """The centres of some balls, and their largest error. A part that may be zero, like Im |M|², is zero."""
    centres, errors = [], []
    for ball in series:
        re, im = (arb(0, x.abs_upper()) if x.contains(_ZERO) else x for x in (ball.real, ball.imag))
        centres.append(acb(re.mid(), im.mid()))
        errors.append((re.rad() + im.rad()).upper())
    return centres, max(errors)
