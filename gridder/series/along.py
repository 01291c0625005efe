"""What ``System.series`` does: cut a contour into pieces, and match a series to the transport on each."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from flint import fmpq

from gridder.errors import InputError
from gridder.reading.numbers import real_number
from gridder.serial import one_at_a_time
from gridder.series import pieces
from gridder.series.ends import contour_between
from gridder.series.piecewise import PiecewiseSeries
from gridder.series.pullback import pull_back
from gridder.series.segment import Segment, expand_piece
from gridder.systems.exact import rational
from gridder.systems.model import System
from gridder.systems.selection import select
from gridder.transport.contour import Contour
from gridder.transport.evaluate import check_digits
from gridder.transport.paths import Traveller
from gridder.transport.precision import GUARD_DIGITS, Precision, refine, report_shortfall
from gridder.transport.singular import SingularPoint, singular_points, zeros_of

_SERIES_GUARD_DIGITS = 5
"""For the error bars of many terms, which add up without cancelling."""


@one_at_a_time
def expand_along(
    system: System,
    start: Mapping[str, Any],
    end: Mapping[str, Any],
    digits: int,
    *,
    orders: Sequence[int] | None = None,
    integrals: Sequence[str] | None = None,
    card: str | os.PathLike[str] | None = None,
    around: Any = None,
) -> PiecewiseSeries:
    """Warns if the boundary has too few digits."""
    check_digits(digits)
    selection = select(system, integrals, orders)
    contour, ends = contour_between(system, start, end, card)
    points = singular_points(system, contour, selection.denominators)
    breaks = sorted([*points, *_cut_crossings(system, contour, points)], key=lambda point: point.location.re)
    if around is None:
        chosen = pieces.cover(breaks)
    elif 0 <= (centre := real_number(around, "around")) <= 1:
        chosen = pieces.around(rational(centre), breaks)
    else:
        raise InputError(f"around must lie on the contour, from t = 0 to 1, and {around} does not")
    t_seed = fmpq(0) if all(point.location for point in points) else pieces.around(fmpq(0), breaks)[0].far_end
    pullback = pull_back(system, contour, selection.counts)
    segments: dict[int, Segment] = {}
    reached = np.full((len(chosen), len(selection.names)), np.nan)

    def attempt(precision: Precision) -> tuple[None, np.ndarray]:
        traveller = Traveller(system, selection.counts, precision)
        walker = traveller.walker(contour, points, may_bypass=True)
        t, state = t_seed, traveller.state_at(contour.at(t_seed))
        for index, piece in enumerate(chosen):
            if not (reached[index] >= digits).all():
                t, state = piece.far_end, walker.state_at(state, t, piece.far_end)
                segments[index] = expand_piece(pullback, selection, piece, state, precision.digits)
                # Judged at two points, since an integral may happen to vanish at one.
                samples = map(segments[index]._outputs, (piece.far_end, (piece.low + piece.high) / 2))
                reached[index] = np.max(
                    [replace(outputs, scale=state.scale).digits(digits) for outputs in samples], axis=0
                )
        return None, reached

    first = Precision(digits + GUARD_DIGITS + _SERIES_GUARD_DIGITS)
    _, fewest = refine(attempt, digits, first, Traveller(system, selection.counts, first).boundary_digits())
    report_shortfall(fewest, digits, "some series on the contour")
    return PiecewiseSeries(selection, ends, list(segments.values()), digits)


def _cut_crossings(system: System, contour: Contour, points: Sequence[SingularPoint]) -> list[SingularPoint]:
    """Where a complex contour crosses the cut of a root, and the integrals that are odd in it change sign."""
    crossings = {}
    for root in system.field.roots if system.parities is not None else ():
        radicand = contour.restrict(system.field.radicand(root))
        for point in zeros_of(radicand.im):
            t = point.location.re
            is_new = all(point.minimal != known.minimal for known in points)
            if point.is_real and is_new and radicand.re(t) * radicand.denominator(t) < 0:
                crossings[point.location] = point
    return list(crossings.values())
